"""Figures for the chapter on coupled walls."""

from dataclasses import replace

import numpy as np

from pbpd_lab import design
from pbpd_lab.assess import Verification
from pbpd_lab.design.systems.coupled_walls.model import Coupling
from pbpd_lab.design.systems.coupled_walls.system import wall_layout
from pbpd_lab.errors import DeformationLimitError, InputError, NoSizeError
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.designs import interaction_panel
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent
from pbpd_lab.units import Array, Q

_NO_DESIGN = {DeformationLimitError: "The beams cannot take the rotation", NoSizeError: "No size is large enough"}
_BAY, _WALL, _FLOORS, _TILT = 5.0, 3.2, (2.2, 4.4, 6.6), 0.09


def _outline(panel: Panel, corners: Array, color: str, opacity: float = 0.15) -> list[Mark]:
    closed = np.append(corners, corners[0])
    return [panel.area(closed.real, closed.imag, color, opacity), panel.line(closed.real, closed.imag, color, 1.4)]


def _wall(center: float, tilt: float = 0.0) -> Array:
    return center + (np.array([-1, 1, 1, -1]) * _WALL / 2 + np.array([0, 0, 7j, 7j])) * (1 - 1j * tilt)


def _sway() -> Panel:
    alt = "Two walls rock about their bases. Their facing edges move down and up, and shear the beams between them."
    panel = Panel("The mechanism", ("", -3.6, 8.2), ("", -2.5, 8.2), alt, height=300, sketch=True)
    panel.add(frames.ground(panel, -2.2, 7.2, 0.25))
    for center in (0, _BAY):
        panel.add(
            _outline(panel, _wall(center, _TILT), GRAY), panel.line([center, center + 7 * _TILT], [0, 7], GRAY, 1, "-.")
        )
        panel.add(panel.dots(center, 0.1, BLUE, 6))
    for y in _FLOORS:
        ends = np.array([1, 1, -1, -1]) * _WALL / 2 + 1j * (y + np.array([-0.3, 0.3, 0.3, -0.3]))
        panel.add(_outline(panel, np.array([0, 0, _BAY, _BAY]) + ends * (1 - 1j * _TILT), BLUE, 0.5))
    panel.add(frames.dimension(panel, (0, -1.7), (_BAY, -1.7), "L"), panel.text(7.3, 3.5, "θ", size=13))
    panel.add(frames.dimension(panel, (-_WALL / 2, -0.55), (_WALL / 2, -0.55), "ℓ_w"))
    panel.add(
        frames.dimension(panel, (_WALL / 2, -0.55), (_BAY - _WALL / 2, -0.55), "a"),
        panel.text(3.1, 7.7, "γ_b = θL/a", BLUE, size=13),
    )
    return panel


def _free_bodies() -> Panel:
    alt = "The walls cut apart at the middle of the beams, whose shears lift the left wall and press the right one."
    panel = Panel("Cut at the beams' midspan", ("", -3.9, 8.5), ("", -2.5, 8.2), alt, height=300, sketch=True)
    for center, way in ((0.0, 1), (_BAY + 1.1, -1)):
        panel.add(_outline(panel, _wall(center), GRAY))
        tip = center + way * _BAY / 2
        for y in _FLOORS:
            panel.add(panel.line([center + way * _WALL / 2, tip], y, BLUE, 7))
            panel.add(panel.arrow((tip + way * 0.15, y - way * 0.6), (tip + way * 0.15, y + way * 0.6), BLUE))
        arc = center + 0.2j + 0.85 * np.exp(1j * np.linspace(0.1, 3.04, 16))
        panel.add(panel.line(arc.real[:-1], arc.imag[:-1], GREEN, 1.6))
        panel.add(panel.arrow((arc[-4].real, arc[-4].imag), (arc[-1].real, arc[-1].imag), GREEN))
        panel.add(panel.text(center, 1.55, "M_1" if way > 0 else "M_2", GREEN, size=13))
        panel.add(panel.arrow((center, -0.8 + 0.7 * way), (center, -0.8 - 0.7 * way), BLUE))
        panel.add(panel.text(center + 0.3, -0.9, "N", BLUE, align="start", size=13))
    panel.add([panel.arrow((-2.1 - 0.25 * y, y), (-1.7, y), RED) for y in _FLOORS])
    panel.add(panel.text(-2.7, 7.1, "F_i", RED, size=13), panel.text(3.05, 7.7, "V_b", BLUE, size=13))
    return panel


def mechanism() -> Figure:
    caption = "What yields is blue. Gravity and the shears at the base are left out of the free bodies."
    return Figure(_sway(), _free_bodies(), caption=caption)


def diagonal_beam() -> Figure:
    alt = "A short deep beam with two crossing groups of bars. One pulls and one pushes, and their shears add up."
    panel = Panel("A diagonally reinforced beam", ("", -1.2, 8.6), ("", -1.5, 4.1), alt, height=230, sketch=True)
    panel.add(
        _outline(panel, np.array([0, 6, 6 + 3j, 3j]), GRAY),
        panel.area([-1.1, 0, 0, -1.1], [-0.5, -0.5, 3.5, 3.5], GRAY, 0.3),
    )
    low, high, slope = 0.375, 2.625, 0.375
    panel.add(
        panel.line([-0.9, 6], [low - 0.9 * slope, high], RED, 4, "--"),
        panel.line([-0.9, 6], [high + 0.9 * slope, low], BLUE, 4),
    )
    panel.add(
        panel.arrow((6.1, low - 0.04), (7.7, low - 1.7 * slope), BLUE), panel.text(7.4, 0.5, "A_d f_y", BLUE, size=13)
    )
    panel.add(
        panel.arrow((7.7, high + 1.7 * slope), (6.1, high + 0.04), RED), panel.text(7.4, 2.5, "A_d f_y", RED, size=13)
    )
    panel.add(panel.line([3, 5.6], 1.5, GRAY, 1, ":"), panel.text(4.9, 1.8, "α_d", size=13))
    panel.add(frames.dimension(panel, (0, -0.7), (6, -0.7), "a"))
    return Figure(
        panel, caption="The solid bars are in tension and the dashed ones in compression. Both forces point down."
    )


def _design_values(result: design.Design) -> dict[str, Array]:
    return result.si.values


def demands(checked: Verification) -> Figure:
    """Plot the total shear and moment of the walls under the records, with the static values and the design values."""
    sheet, stories = _design_values(checked.design), checked.design.building.stories
    responses, walls = checked.suite.responses, checked.design.system.si.spans.size + 1
    static = np.cumsum((sheet["V_i"] * sheet["h_si"] - sheet["M_b"])[::-1])[::-1]
    shears = np.array([each.peak_story_shears.m_as("N") for each in responses])
    moments = walls * np.array([each.peak_moments("wall").m_as("N*m") for each in responses])
    hinging = [wall.designated for wall in checked.design.of_kind("wall")]
    panels = []
    for title, label, from_forces, designed, found in (
        ("Shear", "Shear (MN)", sheet["V_i"], sheet["V_w"], shears),
        ("Moment", "Moment (MN·m)", np.abs(static), np.where(hinging, sheet["M_nw"], sheet["M_e"]), moments),
    ):
        alt = f"{title} in the walls of each story. The records ask for far more than the design forces give."
        panel = Panel(title, (label, 0, 1.2e-6 * designed.max()), ("Story", 0.5, stories + 0.5), alt)
        lines = {"Static": (from_forces, GRAY, "--"), "Records": (np.median(found, axis=0), BLUE, "-")}
        for name, (values, color, dash) in (lines | {"Designed for": (designed, RED, ":")}).items():
            panel.add(designs.profile(panel, values / 1e6, color, 2, dash))
            panel.key(name, color, dash)
        panel.legend("upper right")
        panels.append(panel)
    caption = (
        "Both walls together. Static values are the mechanism's, and the records' are medians. In the hinge, the "
        "moment designed for is the strength of the base."
    )
    return Figure(*panels, caption=caption)


def explorer(result: design.Design) -> Explorer:
    alt = "The interaction diagram of a wall's base, with the lifted and the pressed wall marked on it."
    base = interaction_panel("The base of a wall", alt, 120, 35, 35)
    base.axes.yaxis.labelpad = 0  # the ticks are wide in kips
    base.key("Pressed", RED, "", marker="o")
    base.key("Lifted", BLUE, "", marker="o", markerfacecolor="white")
    base.legend("lower right")
    alt = "A bar for each check on the wall of the first story, showing its demand over its capacity."
    names = ("bending", "tension", "compression", "web crushing", "shear of all walls", "boundary width")
    used = Panel("What sizes it", ("Demand over capacity", 0, 1.05), ("", 0.4, len(names) + 0.8), alt)
    used.axes.set_yticks([])
    used.add([used.text(0.02, len(names) + 0.42 - row, name, align="start") for row, name in enumerate(names)])

    def draw(ratio: float, target: float, length: float) -> View:
        system = replace(result.system, coupling_ratio=ratio, wall_length=Q(length, "m"))  # type: ignore[call-arg]
        try:
            trial = design.pbpd(result.building, system, design.Objective(result.governing.spectrum, target))
        except InputError as error:
            why = designs.why_no_design(error, _NO_DESIGN)
            return View([base.text(60, 20, why, RED)], dict.fromkeys(("θ_y", "V/W", "Thickness", "Bars"), "–"))
        wall, beams = trial.of_kind("wall")[0], [beam.size for beam in trial.of_kind("coupling beam")]
        forces, moments = np.array(wall.size.si.interaction) / 1e6
        layout = wall_layout(system, trial.building)  # type: ignore[arg-type]
        axial = Coupling(layout, beams).axial_forces()
        marks = [base.line(moments[::4], forces[::4], INK)]
        for force, color in zip(axial[0, :, 0] / 1e6, (BLUE, RED), strict=True):
            marks.append(base.dots(np.interp(force, forces, moments), force, color, 5, hollow=color == BLUE))
        for row, name in enumerate(names):
            color = ORANGE if wall.checks[name] > 0.9 else GRAY
            marks.append(used.line([0, wall.checks[name]], len(names) - row, color, 13))
        values = {"θ_y": percent(_design_values(trial)["θ_y"], 2), "V/W": trial.base_shear.coefficient}
        return View(marks, values | {"Thickness": wall.size.width, "Bars": trial.steel_weight})

    controls = [
        Slider("ratio", "Coupling ratio", [0.2, 0.3, 0.4, 0.5, 0.6, 0.7], 0.4, "{:.1f}"),
        Slider("target", "Target drift", [0.015, 0.02], 0.015, "{:.1%}"),
        Slider("length", "Wall length", [5.0, 5.5, 6.0], 5.5, "{:.1f} m"),
    ]
    caption = (
        "Every setting is a new design of the twelve-story pair. Only the lower part of the interaction diagram is "
        "drawn. Checks above 0.9 are orange."
    )
    return Explorer("How much coupling?", [base, used], controls, draw, caption)
