"""Figures for the chapter on ductile joints."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pbpd_lab import design
from pbpd_lab.components import section
from pbpd_lab.design.systems.joints import PANEL_HARDENING
from pbpd_lab.teaching.drawing import frames
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.units import Array

_MAX_DISTORTION = 0.03  # the distortion to which panel curves are drawn
_BARS = ("strong column", "column face", "flange bending", "web yielding", "web crippling", "flange thickness")


def _cruciform() -> Panel:
    alt = "A column and two beams, cut where they have no moment. Shears at the four cuts balance one another."
    panel = Panel("Cut where the moment is zero", ("", -5, 5), ("", -3.3, 3.3), alt, height=270, sketch=True)
    panel.add(panel.line(0, [-2.6, 2.6], INK, 5), panel.line([-4.2, 4.2], 0, INK, 3), panel.dots([-0.9, 0.9], 0, BLUE))
    for way in (1, -1):
        panel.add(panel.arrow((-1.7 * way, 2.6 * way), (-0.15 * way, 2.6 * way), RED))
        panel.add(panel.text(-2.1 * way, 2.6 * way, "V_c", RED, size=13))
        panel.add(panel.arrow((4.2 * way, -1.4 * way), (4.2 * way, -0.1 * way), RED))
        panel.add(panel.text(4.2 * way, -1.8 * way, "V_h", RED, size=13))
        panel.add(panel.text(1.1 * way, -0.55, "M_pr", BLUE, size=13))
    panel.add([panel.arrow((2.8, 0), (2.8, tip), GRAY, 1) for tip in (-2.6, 2.6)], panel.text(3.2, 1.3, "h_s", size=13))
    return panel


def _panel_forces() -> Panel:
    alt = "The column's web between the beams' flanges. Both top flanges drive it one way and both bottom ones back."
    panel = Panel("The panel zone", ("", -5, 5), ("", -3.3, 3.3), alt, height=270, sketch=True)
    panel.add(panel.area([-1, 1, 1, -1], [-1.4, -1.4, 1.4, 1.4], ORANGE, 0.35))
    panel.add([panel.line(x, [-2.5, 2.5], INK, 4) for x in (-1, 1)], panel.text(0, 0, "V_pz", size=13))
    for way in (1, -1):
        y = 1.4 * way
        panel.add(
            panel.line([-1, 1], y, GRAY, 1, "--"), panel.arrow((-0.7 * way, 2.3 * way), (0.7 * way, 2.3 * way), RED)
        )
        panel.add(
            panel.arrow((3.2 * way, y), (1.15 * way, y), BLUE, 2),
            panel.arrow((-1.15 * way, y), (-3.2 * way, y), BLUE, 2),
        )
        panel.add(panel.text(0, 2.8 * way, "V_c", RED, size=13), panel.text(2.3 * way, 1.85, "P_f", BLUE, size=13))
    panel.add([panel.arrow((3.5, 0), (3.5, tip), GRAY, 1) for tip in (-1.4, 1.4)])
    panel.add(panel.text(3.35, 0, "0.95 d_b", align="end", size=13))
    return panel


def free_bodies() -> Figure:
    caption = (
        "An interior joint as the frame sways to the right. The beams' moments add, and so do their flange forces."
    )
    return Figure(_cruciform(), _panel_forces(), caption=caption)


def backbone(joint: design.Joint) -> tuple[Array, Array]:
    """Return the corners of Krawinkler's trilinear panel zone model: distortions in percent, and shears in kN."""
    gamma, first, second = joint.yield_distortion, joint.panel_yield_shear.m_as("kN"), joint.panel_strength.m_as("kN")
    last = second + PANEL_HARDENING * first * (_MAX_DISTORTION / gamma - 4)
    return 100 * np.array([0, gamma, 4 * gamma, _MAX_DISTORTION]), np.array([0, first, second, last])


def _curve_panel(top: float) -> Panel:
    alt = "Panel shear against distortion: steep until the web yields, then two flatter lines. The demand is level."
    return Panel("Krawinkler's model", ("Distortion (%)", 0, 100 * _MAX_DISTORTION), ("Panel shear (kN)", 0, top), alt)


def panels(joints: Mapping[str, design.Joint]) -> Figure:
    alt = "The panel sheared into a parallelogram. The column's flanges kink at its four corners."
    sketch = Panel("After the web yields", ("", -3, 3), ("", -2.9, 2.9), alt, sketch=True)
    lean = 0.35
    sketch.add(sketch.area([-1 + lean, 1 + lean, 1 - lean, -1 - lean], [-1.4, -1.4, 1.4, 1.4], ORANGE, 0.35))
    for x in (-1, 1):
        sketch.add(sketch.line(x + lean * np.array([1, 1, -1, -1]), [-2.6, -1.4, 1.4, 2.6], INK, 4))
        sketch.add(sketch.dots([x + lean, x - lean], [-1.4, 1.4], GREEN, 6, hollow=True))
    sketch.add(sketch.line(1 + lean, [-1.4, 1.2], GRAY, 1, "--"), sketch.text(1.08, 0.8, "γ_j", size=13))
    sketch.add(sketch.text(1.6, -1.4, "spring", GREEN, align="start"))

    demand = next(iter(joints.values())).panel_shear.m_as("kN")
    curves = _curve_panel(1.4 * demand)
    for (name, joint), color, dash in zip(joints.items(), (GREEN, BLUE, ORANGE), ("-.", "-", "--"), strict=False):
        curves.axes.plot(*backbone(joint), dash, color=color, linewidth=2, label=name.capitalize())
        curves.add(
            curves.dots(100 * joint.panel_distortion, demand, color) if joint.panel_distortion < _MAX_DISTORTION else []
        )
    curves.axes.axhline(demand, color=RED, linestyle=":", label="Demand")
    curves.legend("lower right")
    return Figure(sketch, curves, caption="One column with three doublers. The demand is that of the probable moments.")


def flange_force() -> Figure:
    alt = "Seen from above, a beam's flange pulls on a column's flange, whose edges bend toward it."
    plan = Panel("Pull, from above", ("", -3, 4), ("", -2.6, 2.6), alt, height=230, sketch=True)
    y = np.linspace(-1.8, 1.8, 31)
    plan.add(plan.line(0, [-1.8, 1.8], PALE, 5), plan.line([-2.8, 0], 0, INK, 4))
    bent, welded = 0.25 * y**2, np.abs(y) <= 1.21
    plan.add(plan.area([*bent[welded], 2.6, 2.6], [*y[welded], 1.2, -1.2], BLUE, 0.2), plan.line(bent, y, INK, 5))
    plan.add(plan.arrow((2.6, 0), (3.8, 0), BLUE, 2), plan.text(3.2, 0.45, "P_f", BLUE, size=13))
    plan.add(plan.text(-1.6, 0.4, "column web", GRAY), plan.text(0.3, 2.25, "column flange", GRAY))

    alt = "Seen from the side, a beam's flange pushes on the column, and its force fans out into the web."
    side = Panel("Push, from the side", ("", -3, 4), ("", -2.6, 2.6), alt, height=230, sketch=True)
    side.add(side.area([0, -0.7, -0.7, 0], [0.12, 1.87, -1.87, -0.12], ORANGE, 0.45))
    side.add([side.line(x, [-2.4, 2.4], color, 1.5) for x, color in ((0, INK), (-0.45, INK), (-0.7, PALE))])
    side.add(side.area([0, 2.4, 2.4, 0], [0.12, 0.12, -0.12, -0.12], BLUE, 0.6))
    side.add(side.arrow((3.8, 0), (2.5, 0), BLUE, 2), side.text(3.2, 0.45, "P_f", BLUE, size=13))
    side.add([side.arrow((-1, 0), (-1, tip), GRAY, 1) for tip in (-1.87, 1.87)])
    side.add(side.text(-1.15, 0, "5k + t_bf", align="end", size=13), side.text(1.2, -0.5, "beam flange", GRAY))
    return Figure(
        plan, side, caption="A flange force arrives along one line, and the column has only its web behind it."
    )


def frame_joints(result: design.Design, joints: Mapping[tuple[int, int], design.Joint]) -> Figure:
    alt = "The frame, with a ring at each joint that needs continuity plates and each doubler's thickness beside it."
    panel = frames.frame_panel(result.frame, "What the joints need", alt, left=0.08, right=0.08, height=340)
    panel.add(frames.members(panel, result.frame, GRAY, 1.2))
    lines = np.append(0, np.cumsum(result.system.si.spans))
    for (floor, line), joint in joints.items():
        x, y = lines[line - 1], result.building.si.levels[floor - 1]
        if joint.needs_continuity_plates:
            panel.add(panel.dots(x, y, RED, 5, hollow=True))
        if joint.doubler.magnitude:
            panel.add(panel.text(x, y, show(joint.doubler.to("mm"), 0), BLUE, align="start", shift=(6, -11), size=11))
    return Figure(panel, caption="Red rings need continuity plates. Blue numbers are doublers, before rounding up.")


def explorer(**joint: Any) -> Explorer:
    """Explore one joint. `joint` holds the arguments of `check_joint`, and the controls replace three of them."""
    stub = joint["hinge_offset"] - section(joint["columns"]).depth / 2
    curves = _curve_panel(6000)
    curves.key("Panel with its doubler", BLUE, linewidth=2)
    curves.key("Demand", RED, ":")
    curves.legend("upper left")
    alt = "A bar for each check, beside the limit of 1. Those that exceed it are red."
    bars = Panel("The other checks", ("Demand over capacity", 0, 2.2), ("", len(_BARS) - 0.55, -0.75), alt)
    bars.axes.set_yticks([])
    bars.axes.axvline(1, color=INK, linewidth=1, linestyle="--")
    bars.add([bars.text(0.03, row - 0.37, name, align="start", size=11) for row, name in enumerate(_BARS)])

    def bar(row: int, ratio: float) -> list[Mark]:
        box = [0, ratio, ratio, 0], row + np.array([-0.17, -0.17, 0.25, 0.25])
        value = bars.text(2.2, row + 0.04, f"{ratio:.2f}", align="end", size=11)
        return [bars.area(*box, RED if ratio > 1 else BLUE, 0.6), value]

    def draw(column: str, panel_zone: str, reduction: float) -> View:
        changes: dict[str, Any] = {"columns": column, "reduced_section": reduction, "panel_zone": panel_zone}
        checked = design.check_joint(**joint | changes | {"hinge_offset": stub + section(column).depth / 2})
        ratios, demand = {**checked.checks, **checked.continuity_checks}, checked.panel_shear.m_as("kN")
        marks = [curves.line(*backbone(checked)), curves.line([0, 100 * _MAX_DISTORTION], demand, RED, 1.5, ":")]
        marks += [mark for row, name in enumerate(_BARS) for mark in bar(row, ratios[name])]
        readout = {
            "Doubler": show(checked.doubler, 1),
            "Distortion at the demand": percent(checked.panel_distortion, 2),
            "Continuity plates": checked.needs_continuity_plates,
        }
        return View(marks, readout)

    columns = [f"W14x{weight}" for weight in (145, 176, 211, 257, 311, 370)] + ["W24x146", "W24x207", "W24x250"]
    controls = [
        Choice("column", "Column", {name: name for name in columns}),
        Choice("panel_zone", "Panel", {name.capitalize(): name for name in ("intermediate", "strong", "weak")}),
        Slider("reduction", "Strength left, r", (0.65, 0.7, 0.75, 0.8, 0.85, 0.9), 0.7, "{:.2f}"),
    ]
    caption = (
        "A shape's second number is its weight in lb/ft. The hinge keeps its distance from the column's face. "
        "The last four bars are for the column without plates."
    )
    return Explorer("Plates, or a heavier column?", [curves, bars], controls, draw, caption)
