"""Figures for the chapter on steel moment frames."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pbpd_lab import Building, analysis, design
from pbpd_lab.assess import Verification
from pbpd_lab.design.objectives import allowed_drift
from pbpd_lab.design.results import target_drift
from pbpd_lab.errors import ColumnFaceError, InputError, NoSizeError
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, DASHES, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.text import show
from pbpd_lab.units import Array, Q, Quantity

_PEAK_STRENGTH_FACTOR = 1.1  # C_pr
_NO_DESIGN: dict[type[InputError], str] = {
    ColumnFaceError: "The column face yields first",
    NoSizeError: "No shape will do",
}


def objectives(building: Building, period: Quantity, goals: Sequence[design.Objective]) -> Figure:
    alt = "Base shear falls as the target drift grows. The two objectives lie on two curves, at nearly one height."
    panel = Panel("What each objective needs", ("Target drift (%)", 1, 4), ("V/W", 0, 0.5), alt)

    def needed(goal: design.Objective, drift: float) -> float:
        return design.base_shear(building, period, goal.spectrum, 0.01, drift, p_delta=True).coefficient

    drifts = np.linspace(0.0102, 0.04, 40)
    for goal, color, dash in zip(goals, (BLUE, ORANGE), DASHES, strict=False):
        panel.axes.plot(100 * drifts, [needed(goal, drift) for drift in drifts], dash, color=color, label=goal.name)
        panel.add(panel.dots(100 * allowed_drift(goal, 0.01), needed(goal, allowed_drift(goal, 0.01)), color))
    panel.legend("upper right")
    return Figure(panel, caption="Each curve is one hazard, and its dot is the target. The higher dot governs.")


def mechanism() -> Figure:
    alt = "One floor sways. The beam of the short middle bay tilts backward more steeply than those of the long bays."
    panel = Panel("One floor of the mechanism", ("", -1.4, 25.4), ("", -5.4, 4.2), alt, height=200, sketch=True)
    lines, theta, e = np.array([0, 9, 15, 24]), 0.3, 1.3
    for at in lines:
        panel.add(panel.line(at, [-3, 3], PALE, 1), panel.line(at + theta * np.array([-2.5, 2.5]), [-2.5, 2.5], INK, 3))
    for left, right, label in zip(lines, lines[1:], ("L₁", "L₂", "L₃"), strict=False):
        x, y = [left, left + e, right - e, right], [0, -theta * e, theta * e, 0]
        panel.add(
            panel.line(x, y, INK),
            panel.dots(x[1:3], y[1:3], BLUE, 4),
            frames.dimension(panel, (left, -3.6), (right, -3.6), label),
        )
    panel.add(panel.text(0.45, 3.2, "θ", size=13), frames.dimension(panel, (e, -1.4), (9 - e, -1.4), "L′₁"))
    panel.add(panel.text(12.4, 1.7, "θL₂/L′₂", BLUE))
    return Figure(panel, caption="The stubs (drawn too long) are equal, so the short beam turns furthest.")


def reduced_section() -> Figure:
    face, hinge, half, ratio, clear = 0.32, 0.72, 0.26, 0.7, 4.56
    x = np.linspace(face, 1.5, 120)
    scoop = np.clip(1 - ((x - hinge) / half) ** 2, 0, None)

    alt = "A beam's flange seen from above. An arc is cut from each edge, a little way from the column."
    plan = Panel("The flange, from above", ("", -0.42, 1.55), ("", -0.62, 0.4), alt, height=250, sketch=True)
    edge = 0.14 - 0.065 * scoop
    outline = np.concatenate([x, x[::-1]]), np.concatenate([edge, -edge[::-1]])
    plan.add(plan.area(*outline, BLUE, 0.2), plan.line(*outline, BLUE, 1.5), plan.dots(hinge, 0, BLUE))
    plan.add([plan.line(at, [-0.19, 0.19], INK, 6) for at in (0.02 - face, face - 0.02)])
    plan.add(plan.line([-face, face], 0, INK, 4), plan.line(0, [-0.48, 0.25], GRAY, 1, "-."))
    plan.add(
        frames.dimension(plan, (face, -0.26), (hinge, -0.26), "s"),
        frames.dimension(plan, (0, -0.45), (hinge, -0.45), "e"),
    )
    plan.add(
        plan.line([hinge - half, hinge + half], 0.14, GRAY, 1, ":"), plan.arrow((hinge, 0.27), (hinge, 0.08), GRAY)
    )
    plan.add(plan.text(hinge, 0.33, "cut c", size=13), plan.text(0, 0.33, "column", GRAY))

    alt = "The moment rises from the hinge toward the column, and stays just under the full beam's strength there."
    axes = ("Distance from the column's center (m)", 0, 1.5), ("Moment / Ry Z Fy", 0.4, 1.15)
    moments = Panel("Demand and strength", *axes, alt, height=250)
    moments.axes.axvspan(0, face, color=PALE, alpha=0.5, linewidth=0)
    moments.axes.plot(x, 1 - (1 - ratio) * scoop, color=BLUE, linewidth=2, label="Strength")
    demand = _PEAK_STRENGTH_FACTOR * ratio * (1 + 2 * (hinge - x) / clear)
    moments.axes.plot(x, demand, "--", color=RED, linewidth=2, label="Moment")
    moments.add(moments.text(face / 2, 0.78, "column", GRAY), moments.dots(hinge, _PEAK_STRENGTH_FACTOR * ratio, RED))
    moments.legend("upper right", ncols=2, borderaxespad=0)
    caption = "The short bay, with r = 0.7. The moment passes the strength only in the cut, which yields and hardens."
    return Figure(plan, moments, caption=caption)


def history(result: design.Design) -> Figure:
    rounds = np.arange(1, len(result.history) + 1)
    series = {
        "Period (s)": [(each.period.m_as("s"), each.model_period.m_as("s")) for each in result.history],
        "Yield drift (%)": [(100 * each.yield_drift, 100 * each.model_yield_drift) for each in result.history],
    }
    panels = []
    for label, pairs in series.items():
        name, (assumed, found) = label.partition(" (")[0], np.transpose(pairs)
        alt = f"{name} in each round: the value assumed and that of the model draw together."
        y = (label, 0.8 * np.min(pairs), 1.1 * np.max(pairs))
        panel = Panel(name, ("Round", 0.7, len(rounds) + 0.3), y, alt, height=240)
        panel.axes.set_xticks(rounds)
        panel.axes.plot(rounds, assumed, "o--", color=GRAY, markerfacecolor="white", label="Assumed")
        panel.axes.plot(rounds, found, "s-", color=BLUE, label="The model's")
        panel.legend("lower right")
        panels.append(panel)
    return Figure(*panels, caption="Each round is a whole new design.")


def drifts(checks: Mapping[str, Sequence[Verification]]) -> Figure:
    """A panel for each objective, with a line for each design."""
    panels = []
    for column in zip(*checks.values(), strict=True):
        panel = designs.drift_panel(column[0].design.building.stories, 0.05, column[0].objective.name)
        for name, checked, color, dash in zip(checks, column, (GREEN, BLUE, ORANGE), ("--", "-", "-."), strict=False):
            panel.add(designs.profile(panel, 100 * checked.median_drifts, color, 2.2, dash))
            panel.key(name, color, dash)
        panel.add(panel.line(100 * column[0].target_drift, panel.axes.get_ylim(), RED, 1.5, ":"))
        panel.key("Target", RED, ":")
        panel.legend("lower right")
        panels.append(panel)
    return Figure(*panels, caption="The median peak drift of each story.")


def largest_reduction(bay: Array, offset: float, column_depth: float) -> Array:
    """The r at which the column's face reaches its expected plastic moment, without gravity. Lengths are in meters."""
    return 1 / (_PEAK_STRENGTH_FACTOR * (1 + (2 * offset - column_depth) / (bay - 2 * offset)))


def explorer(result: design.Design) -> Explorer:
    system, bays = result.system, np.linspace(3, 9.5, 40)
    assert isinstance(system, design.MomentFrame)
    depth = result.of_kind("exterior column")[0].size.si.depth
    alt = "The largest r that protects the column's face grows with the bay. A dot marks the present choice."
    window = Panel(
        "Is the cut deep enough?", ("Middle bay (m)", 3, 9.5), ("Strength left at the hinge, r", 0.55, 0.9), alt
    )
    limit = largest_reduction(bays, system.si.offset, depth)
    window.axes.fill_between(bays, limit, 1, color=RED, alpha=0.12, linewidth=0)
    window.axes.plot(bays, limit, color=RED)
    window.add(window.text(3.2, 0.87, "The face yields", RED, align="start"))
    sizes = designs.elevation_panel(result, "The design")

    def draw(target: float, middle: float, reduction: float) -> View:
        trial = replace(
            system, bays=Q([system.si.spans[0], middle, system.si.spans[-1]], "m"), reduced_section=reduction
        )
        scale = target / target_drift(result, result.objectives[0])
        goals = [replace(goal, target_drift=scale * target_drift(result, goal)) for goal in result.objectives]
        dot = window.dots(middle, reduction, BLUE, 5.5)
        try:
            sized = design.pbpd(result.building, trial, goals)
        except InputError as error:
            why = designs.why_no_design(error, _NO_DESIGN)
            note = sizes.text(0.5, result.building.si.levels[-1] / 2, why, RED, size=14)
            return View([dot, note], dict.fromkeys(("V/W", "Governed by", "Steel", "Period of the model"), "–"))
        readout = {
            "V/W": sized.base_shear.coefficient,
            "Governed by": sized.governing.name,
            "Steel": sized.steel_weight,
            "Period of the model": show(analysis.modes(sized.frame).periods[0], 2),
        }
        return View([dot, *designs.elevation(sizes, sized)], readout)

    controls = [
        Slider("target", "Target drift", (0.0175, 0.02, 0.025), 0.02, "{:.2%}"),
        Slider("middle", "Middle bay", (4, 5, 6, 9), 6, "{} m"),
        Slider("reduction", "Strength left, r", (0.6, 0.65, 0.7, 0.75), 0.7, "{:.2f}"),
    ]
    caption = (
        "Each setting is a new design from the estimated period and yield drift. The maximum earthquake's target stays "
        "1.5 times the one shown. The red curve leaves out gravity, which lowers it a little."
    )
    return Explorer("Cut the beams, and move the columns", [window, sizes], controls, draw, caption)
