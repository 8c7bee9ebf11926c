"""Figures for the design base shear and its distribution."""

from functools import cache

import numpy as np

from pbpd_lab import analysis, components, demand, design
from pbpd_lab.building import Building
from pbpd_lab.components import Section
from pbpd_lab.examples.office import OFFICE
from pbpd_lab.teaching.drawing import frames, mechanisms
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, COLORS, GRAY, INK, ORANGE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import bare, show
from pbpd_lab.units import Q, Quantity

_SPECTRUM = demand.asce7(sds=1.0, sd1=0.6)
_BAYS, _YIELD_STRESS, _MODULUS = Q([30, 30, 30], "ft"), Q(50, "ksi"), Q(29_000, "ksi")
_PERIOD, _YIELD_DRIFT, _TARGET_DRIFT = 0.81, 0.01, 0.02
_BEHAVIOR_FACTOR = 8
_PERIODS = (0.3, 0.4, 0.5, 0.6, 0.7, _PERIOD, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2.0)

Shapes = tuple[Section, ...]


def building_of(stories: int) -> tuple[Building, Quantity]:
    """Make a building like the office with any number of stories. Its period is proportional to height to the power
    0.8.
    """
    building = Building(Q([14] + [13] * (stories - 1), "ft"), Q([519] * (stories - 1) + [518], "kip"))
    return building, Q(_PERIOD * float(building.height / OFFICE.height) ** 0.8, "s")


@cache
def _office_shear(target_drift: float, period: float) -> design.BaseShear:
    return design.base_shear(OFFICE, Q(period, "s"), _SPECTRUM, _YIELD_DRIFT, target_drift)


def _lightest(moments: Quantity) -> Shapes:
    return tuple(components.lightest_section(moment, _YIELD_STRESS) for moment in moments)


def _first_sizes(shear: design.BaseShear) -> tuple[Shapes, Shapes, Shapes]:
    """The office's beams, exterior columns and interior columns, for bending alone."""
    base = design.column_base_moment(OFFICE, shear.force, _BAYS)
    beams = _lightest(design.beam_strengths(OFFICE, shear.floor_forces, _BAYS, base))
    provided = Q([beam.plastic_moment(_YIELD_STRESS) for beam in beams])
    trees = (design.column_tree(OFFICE, shear.floor_forces, _BAYS, provided, base, line=line) for line in (1, 2))
    exterior, interior = (_lightest(tree.moments) for tree in trees)
    return beams, exterior, interior


def _frame(beams: Shapes, exterior: Shapes, interior: Shapes) -> analysis.Frame:
    columns = [[outer, inner, inner, outer] for outer, inner in zip(exterior, interior, strict=True)]
    return analysis.moment_frame(OFFICE, _BAYS, beams, columns, _YIELD_STRESS, _MODULUS)


def _office_frame() -> analysis.Frame:
    return _frame(*_first_sizes(_office_shear(_TARGET_DRIFT, _PERIOD)))


def work_of_the_push() -> Figure:
    alt = "A three-bay frame tilts as one, with hinges at all beam ends and column bases."
    mechanism = mechanisms.sway_mechanism(_office_frame(), (1, 2, 3, 4), "The chosen mechanism", alt)
    alt = "Base shear against drift: an elastic triangle up to the yield drift, then a plastic rectangle."
    curve = Panel("The work of the push", ("Drift", 0, 2.4), ("Base shear", 0, 1.45), alt, height=320)
    curve.axes.set_xticks([1, 2], [r"$\theta_y$", r"$\theta_u$"])
    curve.axes.set_yticks([1], ["$V$"])
    curve.add(curve.area([0, 1, 1], [0, 1, 0], ORANGE, 0.4), curve.area([1, 1, 2, 2], [0, 1, 1, 0]))
    curve.add(curve.line([0, 1, 2], [0, 1, 1], INK), curve.dots(2, 1, INK))
    curve.add(curve.text(0.68, 0.3, "E_e", size=15), curve.text(1.5, 0.5, "E_p", size=15))
    curve.add(
        curve.arrow((1.5, 1.1), (1, 1.1)), curve.arrow((1.5, 1.1), (2, 1.1)), curve.text(1.5, 1.19, "θ_p", size=13)
    )
    caption = "The frame bends until its hinges (blue dots) have formed, and then tilts through a further θ = θ_p."
    return Figure(mechanism, curve, caption=caption)


def distributions() -> Figure:
    panels = []
    for stories in (4, 20):
        building, period = building_of(stories)
        alt = f"Story shears of a {stories}-story frame. Near the roof they are larger than the code's."
        title = f"{stories} stories, T = {show(period, 2)}"
        panel = Panel(title, ("Story shear / base shear", 0, 1.05), ("Floor", 0, 1.03 * stories), alt)
        for name, rule, color, dash in (
            ("PBPD", design.force_distribution, BLUE, "-"),
            ("Code", design.code_distribution, RED, "--"),
        ):
            shape = rule(building, period)
            shears, floors = np.repeat(shape.beta / shape.beta[0], 2), np.repeat(np.arange(stories + 1), 2)[1:-1]
            label = f"{name}: roof takes {shape.shares[-1]:.0%}"
            panel.axes.plot(shears, floors, dash, color=color, linewidth=2, label=label)
        panel.axes.set_yticks(range(0, stories + 1, stories // 4))
        panel.legend("lower left")
        panels.append(panel)
    return Figure(*panels, caption="The same base shear, shared in two ways.")


def _elevation(panel: Panel, frame: analysis.Frame, sizes: tuple[Shapes, Shapes, Shapes]) -> list[Mark]:
    """Draw the members with a line width that grows with their weight, and label each size once in each story."""
    lines, levels = np.append(0, np.cumsum(_BAYS.m_as("m"))), np.append(0, OFFICE.si.levels)
    marks, beam_names, column_names = [], {}, dict[str, str]()
    for story, (beam, outer, inner) in enumerate(zip(*sizes, strict=True), 1):
        for x, shape in zip(lines, (outer, inner, inner, outer), strict=True):
            marks.append(panel.line(x, levels[story - 1 : story + 1], INK, _thickness(shape)))
        marks.append(panel.line(lines[[0, -1]], levels[story], BLUE, _thickness(beam)))
        beam_names[f"beam {story}-3"] = beam.name
        column_names |= {f"column {story}-1": outer.name, f"column {story}-2": inner.name}
    return [*marks, *frames.labels(panel, frame, beam_names, BLUE), *frames.labels(panel, frame, column_names)]


def _thickness(shape: Section) -> float:
    return round((shape.si.mass / 9) ** 0.5 - 0.8, 1)


def _steel_weight(beams: Shapes, exterior: Shapes, interior: Shapes) -> Quantity:
    per_length = [Q([shape.weight for shape in shapes]) for shapes in (beams, exterior, interior)]
    columns = 2 * (per_length[1] + per_length[2]) * OFFICE.story_heights
    return Q(per_length[0].sum() * _BAYS.sum() + columns.sum(), "kip")


def explorer() -> Explorer:
    period_axis, periods = ("Period T (s)", 0.2, 2.1), Q(np.linspace(0.2, 2.1, 191), "s")
    gamma = Panel("1. Energy factor", period_axis, ("γ", 0, 1.1), "The energy factor against period.", height=230)
    alt = "The design base shear against period, between the elastic and the force-based ones."
    coefficient = Panel("2. Base shear", period_axis, ("V/W", 0, 1.1), alt, height=230)
    elastic = _SPECTRUM(periods).m
    coefficient.axes.plot(periods.m, elastic, "--", color=GRAY, label="Elastic")
    coefficient.key("PBPD", BLUE)
    coefficient.axes.plot(periods.m, elastic / _BEHAVIOR_FACTOR, ":", color=INK, label=f"Code, R = {_BEHAVIOR_FACTOR}")
    coefficient.legend("upper right")
    alt = "The lateral force at each floor."
    forces = Panel("3. Floor forces", ("Force (kip)", 0, 1200), ("Floor", 0.4, 4.6), alt, height=250)
    forces.axes.set_yticks([1, 2, 3, 4])
    outline, alt = _office_frame(), "The frame's elevation, with the shape of each beam and column."
    elevation = frames.frame_panel(outline, "4. Member sizes", alt, left=0.04, right=0.04, height=250)

    @cache
    def sized(*sizes: Shapes) -> View:
        beams, exterior, interior = sizes
        period = analysis.modes(_frame(*sizes)).periods[0]
        readout = {"Steel": show(_steel_weight(*sizes), 1), "Sized frame's T": show(period, 2)}
        return View(_elevation(elevation, outline, (beams, exterior, interior)), readout)

    @cache
    def curves(target_drift: float) -> list[Mark]:
        return [
            gamma.line(periods.m, design.energy_factor(periods, target_drift / _YIELD_DRIFT)),
            coefficient.line(_PERIODS, [_office_shear(target_drift, period).coefficient for period in _PERIODS]),
        ]

    def draw(target_drift: float, period: float) -> View:
        shear = _office_shear(target_drift, period)
        members = sized(*_first_sizes(shear))
        marks = [*curves(target_drift), *members.marks]
        marks += [gamma.dots(period, shear.energy_factor), coefficient.dots(period, shear.coefficient)]
        for floor, force in enumerate(shear.floor_forces.m, 1):
            label = bare(shear.floor_forces[floor - 1], 0)
            marks += [forces.area([0, force, force, 0], floor + np.array([-0.25, -0.25, 0.25, 0.25]), RED, 0.75)]
            marks += [forces.text(force, floor, label, align="start", shift=(5, 0))]
        readout = {
            "μ": f"{shear.ductility:.2f}",
            "γ": f"{shear.energy_factor:.3f}",
            "α": f"{shear.alpha:.2f}",
            "V/W": f"{shear.coefficient:.3f}",
            "V": show(shear.force, 0),
        }
        return View(marks, {**readout, **members.readout})

    controls = [
        Slider("target_drift", "Target drift", np.linspace(0.01, 0.03, 9), _TARGET_DRIFT, "{:.2%}"),
        Slider("period", "Assumed period T", _PERIODS, _PERIOD, "{:.2f} s"),
    ]
    caption = (
        "The yield drift is 1%, and S_a is read from the spectrum. Beams are named in blue, and a column's name is "
        "on its right. These are first sizes, the lightest of each story for bending alone, with no "
        "gravity load, no overstrength and no thought yet for splices."
    )
    return Explorer("Design the office", [gamma, coefficient, forces, elevation], controls, draw, caption)


def family() -> Figure:
    buildings = [building_of(stories) for stories in range(2, 21)]
    periods = np.array([period.m for _, period in buildings])
    by_code = [design.force_based_shear(*each, _SPECTRUM, _BEHAVIOR_FACTOR, minimum=True) for each in buildings]
    code = np.array([shear.coefficient for shear in by_code])
    alt = "The base shear falls with period, and falls faster as more plastic drift is allowed."
    shears = Panel("Frames of 2 to 20 stories", ("Period T (s)", 0, 3), ("V/W", 0, 1.05), alt, height=330)
    alt = "The PBPD base shear over the force-based one, lower for more plastic drift and for tall frames."
    y = ("PBPD shear / force-based shear", 0, 8.6)
    ratios = Panel("Beside force-based design", ("Stories", 1, 21), y, alt, height=330)
    ratios.axes.set_xticks([2, 4, 8, 12, 16, 20])
    for plastic, color, marker in zip((0, 0.005, 0.01, 0.015, 0.02), COLORS, "os^Dv", strict=False):
        values = np.array(
            [
                design.base_shear(*each, _SPECTRUM, _YIELD_DRIFT, _YIELD_DRIFT + plastic).coefficient
                for each in buildings
            ]
        )
        label = f"{100 * plastic:g}%"
        shears.axes.plot(periods, values, color=color, marker=marker, markevery=2, ms=4, label=rf"$\theta_p$ = {label}")
        ratios.axes.plot(range(2, 21), values / code, color=color, marker=marker, markevery=2, ms=4)
    shears.axes.plot(periods, code, "--", color=INK, label=f"Force-based, R = {_BEHAVIOR_FACTOR}")
    ratios.axes.plot([2, 20], [1, 1], "--", color=INK)
    shears.legend("upper right")
    return Figure(
        shears, ratios, caption="The markers are at 2, 4, 6, … 20 stories, and the legend serves both. θ_y is 1%."
    )
