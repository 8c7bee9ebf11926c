"""Figures for the chapter on steel plate shear walls."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from pbpd_lab import analysis, design
from pbpd_lab.analysis import Frame, Hinge, Pushover, SuiteResponse, TimeHistory
from pbpd_lab.design.systems.plate_wall.model import lay_strips
from pbpd_lab.errors import NoSizeError
from pbpd_lab.examples.plate_wall_iteration import Loops
from pbpd_lab.examples.plate_walls import WALLS, Wall
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Player, Slider, View
from pbpd_lab.teaching.drawing.page import Output
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PALE, RED, SKY, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import bare, percent, show, table, with_unit
from pbpd_lab.units import Array, Q

_BAY, _HEIGHT, _ANGLE = 5.0, 3.5, np.radians(40)
_CORNERS = np.array([0, 1j * _HEIGHT, _BAY + 1j * _HEIGHT, _BAY])


def _tension_field() -> Panel:
    def swayed(points: Array) -> Array:
        return points + 0.12 * points.imag

    alt = "One story sways to the right. Its plate pulls along parallel diagonals, and its frame hinges."
    panel = Panel("The mechanism", ("", -1.6, 6.6), ("", -1.0, 4.6), alt, height=260, sketch=True)
    panel.add(frames.ground(panel, -0.4, _BAY + 0.4, 0.15), panel.line(_CORNERS.real, _CORNERS.imag, PALE, 1.5))
    for strip in lay_strips(_BAY, [_HEIGHT], _ANGLE, 10)[0]:
        ends = swayed(np.array(strip[:2]) @ [_BAY, 1j * _HEIGHT])
        panel.add(panel.line(ends.real, ends.imag, SKY, 2))
    frame, hinges = swayed(_CORNERS), swayed(_CORNERS + np.array([0, 0.25, -0.25, 0]))
    panel.add(panel.line(frame.real, frame.imag, INK, 3), panel.dots(hinges.real, hinges.imag, BLUE, 5))
    foot = 2.5 * _BAY / 6
    panel.add(panel.line(foot, [0, 1.5], INK, 1, "--"), panel.text(foot + 0.3, 0.8, "α_t", size=13))
    panel.add(panel.arrow((-1.3, _HEIGHT), (0.25, _HEIGHT), RED), panel.text(-0.7, 3.85, "V", RED, size=13))
    panel.add(panel.text(_BAY / 2, -0.55, "L", size=13), panel.text(-0.45, _HEIGHT / 2, "h_s", size=13))
    panel.add(panel.text(5.75, 2.6, "θ", size=13))
    return panel


def _boundary_forces() -> Panel:
    alt = "The plate pulls the beam down and the columns inward, and drags along all three."
    panel = Panel("What the frame feels", ("", -1.6, 6.6), ("", -1.0, 4.6), alt, height=260, sketch=True)
    panel.add(frames.ground(panel, -0.4, _BAY + 0.4, 0.15), panel.line(_CORNERS.real, _CORNERS.imag, INK, 3))
    panel.add(panel.arrow((x, _HEIGHT), (x, _HEIGHT - 0.55), BLUE) for x in np.linspace(0.7, 4.3, 7))
    for x, way in ((0, 1), (_BAY, -1)):
        panel.add(panel.arrow((x, y), (x + 0.5 * way, y), BLUE) for y in np.linspace(0.4, 2.6, 5))
        outside = x - 0.3 * way
        panel.add(panel.arrow((outside, 1.75 - way), (outside, 1.75 + way), GREEN))
        panel.add(panel.text(x - 0.65 * way, 1.75, "q", GREEN, size=13))
    panel.add(panel.arrow((3.7, 3.8), (1.3, 3.8), GREEN), panel.text(2.5, 4.2, "q", GREEN, size=13))
    panel.add(panel.text(2.5, 2.6, "w_b", BLUE, size=13))
    panel.add(panel.text(x, 1.5, "w_c", BLUE, size=13) for x in (0.95, 4.05))
    return panel


def mechanism() -> Figure:
    caption = "The blue lines are the tension field, whose pull is resolved along each edge. The dots are hinges."
    return Figure(_tension_field(), _boundary_forces(), caption=caption)


def _comparison(columns: Mapping[str, list[tuple[str, float]]]) -> Output:
    """Tabulate each quantity for the six walls: the published value, the computed one, and their difference."""
    cells = {"Stories, μ": [f"{stories}, {ductility}" for stories, ductility in WALLS]}
    for number, (name, pairs) in enumerate(columns.items()):
        pad = " " * number  # headings must differ
        cells[f"{name} printed"] = [printed for printed, _ in pairs]
        cells[f"Ours{pad}"] = [show(ours, len(printed.partition(".")[2])) for printed, ours in pairs]
        cells[f"Diff.{pad}"] = [percent(ours / float(printed) - 1) for printed, ours in pairs]
    return table(cells)


def design_table() -> Output:
    walls = WALLS.values()
    return _comparison(
        {
            "V/W": [(wall.shear_terms.split()[-1], wall.base_shear().coefficient) for wall in walls],
            "Bottom plate (mm)": [(wall.plates.split()[0], wall.needed_plates()[0].m) for wall in walls],
        }
    )


def model_table() -> Output:
    walls = WALLS.values()
    return _comparison(
        {
            "T (s)": [(wall.period, analysis.modes(wall.model).periods[0].m) for wall in walls],
            "θ_y (%)": [(f"{100 * wall.yield_drift:.3f}", 100 * wall.model_yield_drift) for wall in walls],
            "μ": [(wall.reached_ductility, wall.model_ductility()) for wall in walls],
        }
    )


def loops_table(loops: Loops, printed: Wall) -> Output:
    """Tabulate the wall after each design loop, and compare the last with the published wall."""

    def values(wall: Wall, coefficient: float) -> list[float]:
        return [float(wall.period), 100 * wall.yield_drift, coefficient, *wall.thicknesses.m[::-1]]

    def cells(wall: Wall, numbers: list[float]) -> list[str]:
        decimals = [3, 3, 4] + [2] * wall.stories
        return [*map(show, numbers, decimals), *reversed(wall.column_sizes.split())]

    down = range(printed.stories, 0, -1)
    names = ["T (s)", "θ_y (%)", "V/W", *(f"Plate {n} (mm)" for n in down), *(f"Column {n}, IPB" for n in down)]
    ours = [values(wall, wall.base_shear().coefficient) for wall in loops]
    theirs = values(printed, float(printed.shear_terms.split()[-1]))
    sizes = zip(loops.pushover.columns[::-1], printed.columns[::-1], strict=True)
    differences = [percent(mine / given - 1) for mine, given in zip(ours[-1], theirs, strict=True)]
    differences += [percent(mine.si.area / given.si.area - 1) for mine, given in sizes]
    by_loop = {f"Loop {n}": cells(*pair) for n, pair in enumerate(zip(loops, ours, strict=True), 1)}
    return table({"Quantity": names, **by_loop, "Printed": cells(printed, theirs), "Diff.": differences})


def yield_drifts() -> Figure:
    alt = "Yield drifts of the six walls. Only the estimate that counts all the overturning follows the printed ones."
    panel = Panel("Estimating the yield drift", ("Stories, μ", -0.5, 5.5), ("Yield drift (%)", 0, 1), alt)
    panel.axes.set_xticks(range(len(WALLS)), [f"{stories}, {ductility}" for stories, ductility in WALLS])
    printed = [100 * wall.yield_drift for wall in WALLS.values()]
    panel.axes.bar(range(len(WALLS)), printed, 0.6, color=PALE, label="Printed, from pushover")
    for counted, marker, color, label in ((True, "o", BLUE, "All overturning"), (False, "s", RED, "Story's own only")):
        drifts = [100 * wall.approximate_yield_drift(overturning=counted) for wall in WALLS.values()]
        panel.axes.plot(drifts, marker, color=color, label=label)
    panel.legend("upper left")
    return Figure(panel, caption="Both estimates are 2ε_y plus a term for the stretch of the columns.")


def _wall(panel: Panel, frame: Frame, hinges: tuple[Hinge, ...]) -> list[Mark]:
    """Draw the wall in a unit square. Only the strips that are in tension under sway to the right are drawn."""
    model, yielded = condensed(frame.si), {hinge.member for hinge in hinges}
    ends = model.coordinates[model.ends] / model.coordinates.max(axis=0)
    index = {member.name: number for number, member in enumerate(frame.si.members)}
    strip = np.array([member.role == "strip" for member in frame.si.members])
    taut, plastic = strip & (ends[:, 1, 0] > ends[:, 0, 0]), np.array([name in yielded for name in index])
    parts = ((taut & ~plastic, PALE, 1), (taut & plastic, SKY, 1.6), (~strip, INK, 1.6))
    marks = [panel.line(*frames.broken(ends[part]), color, width) for part, color, width in parts]
    for hinge in hinges:
        if not strip[number := index[hinge.member]]:
            # Away from the joint, to show which member has the hinge.
            at = hinge.position if hinge.location == "span" else 0.5
            x, y = ends[number, 0] * (1 - at) + ends[number, 1] * at
            marks.append(panel.dots(x, y, frames.hinge_color(hinge), 3.5, hollow=not hinge.designated))
    return marks


def pushover_explorer() -> Explorer:
    alt = "The wall, with the strips and hinges that have yielded."
    sketch = Panel("What has yielded", ("", 0, 1), ("", 0, 1), alt, height=320, sketch=True)
    sketch.axes.set(xlim=(-1.3, 2.3), ylim=(-0.04, 1.03))
    sketch.add(frames.ground(sketch, -0.2, 1.2, 0.02))
    alt = "Base shear against roof drift, with the elastoplastic curve of equal area and the printed yield drift."
    curve = Panel("Pushover", ("Roof drift (%)", 0, 2.5), ("Base shear over design shear", 0, 1.1), alt, height=320)
    curve.key("Our strip model", INK)
    curve.key("Equal-area fit", BLUE, "--")
    curve.key("Printed yield drift", GREEN, ":")
    curve.legend("lower right")

    @cache
    def pushed(wall: Wall) -> tuple[Pushover, Array, Array]:
        push = analysis.pushover(wall.model, wall.pattern, wall.ductility * wall.yield_drift)
        return push, 100 * push.roof_drift, (push.base_shear / wall.base_shear().force).m_as("")

    def draw(wall: Wall, part: float) -> View:
        push, drifts, shears = pushed(wall)
        drift, corner = part * push.roof_drift[-1], 100 * wall.model_yield_drift
        plateau = np.trapezoid(shears, drifts) / (drifts[-1] - corner / 2)
        shear = np.interp(100 * drift, drifts, shears)
        marks = [
            *_wall(sketch, wall.model, push.hinges_at(drift)),
            curve.line(100 * wall.yield_drift, [0, 1.1], GREEN, 1.5, ":"),
            curve.line([0, corner, drifts[-1]], [0, plateau, plateau], BLUE, 1.5, "--"),
            curve.line(drifts, shears, INK),
            curve.dots(100 * drift, shear),
        ]
        stories = push.state_at(drift).story_drifts
        worst = f"{percent(stories.max(), 2)} in story {stories.argmax() + 1}"
        values = {"Roof drift": percent(drift, 2), "Largest story drift": worst, "Over design shear": show(shear, 2)}
        return View(marks, values)

    walls = {str(wall): wall for wall in (WALLS[5, 3], *WALLS.values())}
    controls = [
        Choice("wall", "Published wall", walls),
        Player("part", "Part of the target", np.arange(1, 11) / 10, 1.0, "{:.0%}", rate=2),
    ]
    caption = (
        "Yielded strips are blue, and the slack ones are not drawn. Blue dots are intended hinges, and red rings "
        "are not. Width and height are not to one scale."
    )
    return Explorer("Push a published wall", [sketch, curve], controls, draw, caption)


def _drifts(title: str, suite: SuiteResponse, target: float) -> Panel:
    panel = designs.drift_panel(suite.peak_story_drifts.shape[1], 0.05, title)
    panel.add(panel.line(100 * target, panel.axes.get_ylim(), RED, 1.5, ":"))
    panel.add(designs.profile(panel, 100 * suite.drift_percentile(84), BLUE, 1.5, "--"))
    panel.add(designs.profile(panel, 100 * suite.median_drifts, BLUE, 2.5))
    designs.drift_legend(panel)
    return panel


def shaken(suite: SuiteResponse, target: float, history: TimeHistory, story: int) -> Figure:
    drifts, shears = 100 * history.story_drifts[:, story - 1], history.story_shears[:, story - 1]
    wide, tall = 1.1 * np.abs(drifts).max(), 1.1 * np.abs(shears.magnitude).max()
    alt = "Story shear against drift in one record. The loops are narrow where they pass through the middle."
    x, y = ("Story drift (%)", -wide, wide), (with_unit("Story shear", shears), -tall, tall)
    loops = Panel(f"Story {story} in one record", x, y, alt)
    loops.axes.plot(drifts, shears.magnitude, color=INK, linewidth=0.8)
    caption = f"The published wall under {len(suite.responses)} records, scaled to its own design spectrum."
    return Figure(_drifts("Peak story drifts", suite, target), loops, caption=caption)


def design_explorer(result: design.Design) -> Explorer:
    alt = "The pushover curve of the design, up to its target drift, and the design shear."
    curve = Panel("Pushover", ("Roof drift (%)", 0, 2.1), ("Base shear over weight", 0, 1.4), alt)
    curve.key("Design shear", GRAY, "--")
    curve.legend("upper left")
    kinds = {"plate": SKY, "beam": ORANGE, "exterior column": GRAY}
    y = (with_unit("Weight", result.weight), 0, 0.065 * result.building.weight.m_as(result.weight.units))
    bars = Panel("Where the steel goes", ("", -0.6, 2.6), y, "The weight of the plates, the beams and the columns.")
    bars.axes.set_xticks(range(3), ["Plates", "Beams", "Columns"])

    def draw(target: float, width: float, buildable: bool = False) -> View:
        system = replace(result.system, bays=Q([width], "m"), buildable=buildable)
        try:
            trial = design.pbpd(result.building, system, design.Objective(result.governing.spectrum, target))
        except NoSizeError as error:
            return View([], {"No wall": str(error)})
        push = analysis.pushover(trial.frame, trial.base_shear.floor_forces, target)
        marks = [
            curve.line([0, 2.1], trial.base_shear.coefficient, GRAY, 1, "--"),
            curve.line(100 * push.roof_drift, (push.base_shear / result.building.weight).m_as(""), INK),
        ]
        for at, (kind, color) in enumerate(kinds.items()):
            weight = sum(member.steel_weight.magnitude for member in trial.of_kind(kind))
            marks.append(bars.area(at + np.array([-0.3, -0.3, 0.3, 0.3]), [0, weight, weight, 0], color, 0.9))
            marks.append(bars.text(at, weight, bare(Q(weight, trial.steel_weight.units), 1), shift=(0, 9)))
        values = {
            "θ_y estimated": percent(trial.base_shear.yield_drift, 2),
            "V/W": trial.base_shear.coefficient,
            "Bottom plate": show(trial.of_kind("plate")[0].size.thickness, 2),
            "Steel": trial.steel_weight,
        }
        return View(marks, values)

    controls = [
        Slider("target", "Target drift", [0.01, 0.015, 0.02], 0.015, "{:.1%}"),
        Slider("width", "Width of the wall", [3, 4, 5, 7, 9], 5, "{:g} m"),
        Choice("buildable", "Sizes", {"The lightest, with any plate": False, "Buildable, with stock plates": True}),
    ]
    caption = "Every setting is a new design of the five-story wall, from the first estimates and without iterating."
    return Explorer("How wide a wall?", [curve, bars], controls, draw, caption)
