"""Figures for the chapter on concentric bracing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pbpd_lab import analysis, assess, design
from pbpd_lab.demand import Record
from pbpd_lab.examples.brace_experiments import STROKE, brace_cycles, fullness, with_weak_beams
from pbpd_lab.teaching.drawing import chevrons, designs
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, DASHES, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.text import bare, with_unit
from pbpd_lab.units import Q

_PUSHOVER_DRIFT = 0.02


def _buckled_brace() -> Panel:
    alt = "A pin-ended brace folded at a hinge at midlength, which stands a distance e off the line of the force."
    panel = Panel("A buckled brace", ("", -1.7, 9.7), ("", -2.4, 3.2), alt, sketch=True)
    panel.add(panel.line([0, 8], 0, GRAY, 1, "--"), panel.line([0, 4, 8], [0, 1.5, 0], BLUE, 4))
    panel.add(panel.dots([0, 8], 0, INK, 4, hollow=True), panel.dots(4, 1.5, RED, 6))
    panel.add(panel.arrow((-1.5, 0), (-0.2, 0), RED, 2), panel.arrow((9.5, 0), (8.2, 0), RED, 2))
    panel.add([panel.text(x, 0.5, "P", RED, size=13) for x in (-0.9, 8.9)])
    panel.add([panel.arrow((4, 0.65), (4, y), GRAY, 1) for y in (0, 1.3)], panel.text(4.35, 0.6, "e", size=13))
    panel.add([panel.arrow((4, -0.9), (x, -0.9), GRAY, 1) for x in (0, 8)], panel.text(4, -1.3, "L_b − δ", size=13))
    panel.add(panel.text(4, 2.2, "hinge: M = P e", RED, size=13))
    return panel


def buckling() -> Figure:
    alt = "The brace buckles, sheds most of its force, is pulled straight, yields, and buckles again."
    cycle = chevrons.loop_panel("Pushed, pulled and pushed", alt, 6)
    stretch, force = brace_cycles(80, [-5, 4, -5])
    cycle.add(chevrons.loop(cycle, stretch, force))
    steps = ((-1.4, -0.78, "1 buckles"), (-3.9, -0.4, "2 folds"), (-2.7, 0.62, "3 straightens"), (3, 1.12, "4 yields"))
    cycle.add([cycle.text(*step) for step in steps], cycle.text(3.3, -0.78, "5 buckles again"))
    return Figure(
        _buckled_brace(), cycle, caption="The loop is that of our model, for a square tube of slenderness 80."
    )


def loop_explorer() -> Explorer:
    one = chevrons.loop_panel("One brace", "The force in one brace over two cycles, with tension upward.", 11)
    alt = "The shear of a pair of braces. Its second loop is pinched, and fills only part of a full loop."
    pair = chevrons.loop_panel("A chevron", alt, 11, "Story shear / (Py cos αb)", 2.1)

    def draw(slenderness: float, reach: float) -> View:
        # Under a rigid beam, one brace shortens as much as the other stretches.
        peaks = [reach, -reach, reach, -reach, reach]
        (stretch, force), (_, other) = (brace_cycles(slenderness, [way * at for at in peaks]) for way in (1, -1))
        shear = force - other
        last, top = slice(-2 * STROKE - 1, None), shear[-1]
        corners = np.array([reach, reach - top, -reach, top - reach, reach]), top * np.array([1, -1, -1, 1, 1])
        marks = [
            chevrons.loop(one, stretch, force, GRAY, 1),
            chevrons.loop(one, stretch[last], force[last]),
            pair.line(*corners, ORANGE, 1.5, "--"),
            pair.area(stretch[last][::4], shear[last][::4]),
            chevrons.loop(pair, stretch, shear, GRAY, 1),
            chevrons.loop(pair, stretch[last], shear[last]),
        ]
        buckling_load, full = -other.min(), fullness(stretch, shear, 2)
        values = {"P_cr/P_y": buckling_load, "Peak shear": shear.max(), "Shear that lasts": top, "Fullness": full}
        return View(marks, {name: f"{value:.2f}" for name, value in values.items()})

    controls = [
        Slider("slenderness", "Slenderness L_b/r", [40, 60, 80, 120, 160, 200], 80),
        Slider("reach", "Stroke / yield", [2, 4, 6, 8, 10], 4),
    ]
    caption = "The first cycle is gray and the second blue. Fullness is the blue area over that in the dashed loop."
    return Explorer("A brace in the testing machine", [one, pair], controls, draw, caption)


def mechanism() -> Figure:
    caption = "Braces are blue, and rings are pins. The buckled brace no longer holds the beam up against the other."
    return Figure(chevrons.mechanism_panel(buckled=True), chevrons.beam_panel("T", "C", 0.4), caption=caption)


def weak_beams(story: design.Design) -> Figure:
    """Plot the pushovers of a one-story chevron frame with its beam as designed, and with weaker beams."""
    shares = (1, 0.5, 0.25)
    pushes = [analysis.pushover(with_weak_beams(story.frame, share), [1], _PUSHOVER_DRIFT) for share in shares]
    x, top = ("Drift (%)", 0, 100 * _PUSHOVER_DRIFT), 1.15 * pushes[0].strength.magnitude
    alt = "The shear peaks as a brace buckles. With a strong beam it recovers, and with a weak one it stays low."
    shears = Panel("The story", x, (with_unit("Shear", pushes[0].base_shear), 0, top), alt)
    alt = "The pushed brace buckles in every case. The pulled one reaches yield only under the strong beam."
    braces = Panel("Its braces", x, ("Force / Py", -1, 1.25), alt)
    braces.axes.axhline(0, color=GRAY, linewidth=0.8)
    braces.axes.set_yticks([-1, -0.5, 0, 0.5, 1])
    squash_load = story.of_kind("brace")[0].size.area * story.system.yield_stress
    for share, push, color, dash in zip(shares, pushes, (BLUE, GREEN, RED), DASHES, strict=False):
        shears.add(shears.line(100 * push.roof_drift, push.base_shear.magnitude, color, 2, dash))
        shears.key(f"Beam at {share:.0%}", color, dash, linewidth=2)
        states = [push.state_at(drift) for drift in push.roof_drift]
        for side in ("left", "right"):
            forces = [float(state.member(f"brace 1-1 {side}").axial_force / squash_load) for state in states]
            braces.add(braces.line(100 * push.roof_drift, forces, color, 2, dash))
    shears.legend("lower right")
    braces.add(braces.text(1.5, 1.12, "pulled", GRAY), braces.text(1.5, -0.42, "pushed", GRAY))
    return Figure(shears, braces, caption="The beam keeps its stiffness, and has these parts of its designed strength.")


def design_explorer(result: design.Design, records: Sequence[Record]) -> Explorer:
    drifts = designs.drift_panel(result.building.stories, 0.03)
    designs.drift_legend(drifts)
    kinds, unit = ("brace", "beam", "column"), result.steel_weight.units
    y = (with_unit("Weight", result.steel_weight), 0, 0.9 * result.steel_weight.magnitude)
    steel = Panel("Where the steel goes", ("", -0.6, 2.6), y, "The weights of the braces, the beams and the columns.")
    steel.axes.set_xticks(range(3), [f"{kind.capitalize()}s" for kind in kinds])

    def draw(eta: float, target: float) -> View:
        system = replace(result.system, eta=eta)  # type: ignore[call-arg]
        trial = design.pbpd(result.building, system, design.Objective(result.governing.spectrum, target))
        checked = assess.verify(trial, records, progress=False)
        marks = designs.drift_profiles(drifts, checked, records=False)
        for at, kind in enumerate(kinds):
            weight = sum(member.steel_weight.m_as(unit) for member in trial.members if member.kind.endswith(kind))
            sides = at + 0.35 * np.array([-1, -1, 1, 1])
            marks.append(steel.area(sides, [0, weight, weight, 0], PALE if at else BLUE, 1))
            marks.append(steel.text(at, weight, bare(Q(weight, unit), 0), INK, shift=(0, 9)))
        shear, ratio = trial.base_shear.coefficient, f"{checked.drift_ratio:.2f}"
        return View(marks, {"V/W": shear, "Steel": trial.steel_weight, "Drift over target": ratio})

    controls = [
        Slider("eta", "η in the design", [0.5, 0.75, 1.0], 0.5, "{:.2f}"),
        Slider("target", "Target drift", [0.0125, 0.015, 0.02], 0.015, "{:.2%}"),
    ]
    caption = f"Every setting is a new design, shaken with {len(records)} records. η does not enter the analysis."
    return Explorer("What does η buy?", [drifts, steel], controls, draw, caption)
