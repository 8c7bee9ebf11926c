"""Figures for the chapter on eccentric bracing."""

from dataclasses import replace

import numpy as np

from pbpd_lab import design
from pbpd_lab.assess import Verification
from pbpd_lab.components.links import FLEXURAL_LENGTH, FLEXURAL_ROTATION, SHEAR_LENGTH, SHEAR_ROTATION
from pbpd_lab.errors import DeformationLimitError, InputError, NoSizeError
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, PALE, RED, Figure, Panel
from pbpd_lab.units import Array, Q

_BAY, _HEIGHT, _LINK, _DRIFT = 8.0, 4.0, 1.8, 0.09
_NO_DESIGN = {DeformationLimitError: "The link is too short for the drift", NoSizeError: "No shape is large enough"}
_SIDE = (_BAY - _LINK) / 2
_LONGEST = 3.5  # in units of Mp/Vp


def _mechanism() -> Panel:
    alt = "One story sways. Each half of the bay tilts as a rigid triangle, and the link between them turns steeply."
    panel = Panel("The mechanism", ("", -1.6, 9.1), ("", -1.4, 5.4), alt, height=260, sketch=True)
    panel.add(frames.ground(panel, -0.5, _BAY + 0.5, 0.2))
    for drift, color, link_color in ((0, PALE, PALE), (_DRIFT, INK, BLUE)):
        tips = []
        for foot, way in ((0, 1), (_BAY, -1)):
            corners = foot + np.array([0, 1j * _HEIGHT, way * _SIDE + 1j * _HEIGHT, 0]) * (1 - 1j * drift)
            panel.add(panel.line(corners.real, corners.imag, color), panel.dots(foot, 0, color, 3, hollow=True))
            tips.append(corners[2])
        panel.add(panel.line(np.real(tips), np.imag(tips), link_color, 5 if drift else 2))
    panel.add(frames.dimension(panel, (0, -0.75), (_BAY, -0.75), "L"))
    panel.add(frames.dimension(panel, (_SIDE, 4.85), (_SIDE + _LINK, 4.85), "e", above=True))
    panel.add(frames.dimension(panel, (-0.8, 0), (-0.8, _HEIGHT), "h_s"))
    panel.add(panel.text(_BAY + 0.65, 3, "θ", size=13), panel.text(4.3, 2.9, "γ_p = θL/e", BLUE, size=13))
    return panel


def _free_body() -> Panel:
    alt = "The left half of the bay, cut at the middle of the link, where there is shear and no moment."
    panel = Panel("Half a bay", ("", -2.6, 6.6), ("", -1.4, 5.4), alt, height=260, sketch=True)
    x, y = [0, _SIDE, _BAY / 2], _HEIGHT + np.array([0, 0.9, 0])
    panel.add(panel.area(x, y, GREEN, 0.25), panel.text(_SIDE - 0.2, 5.15, "moment V_L e/2", GREEN))
    panel.add(panel.line([0, 0, _SIDE, 0], [0, _HEIGHT, _HEIGHT, 0], INK), panel.line(x[1:], _HEIGHT, BLUE, 5))
    panel.add(panel.dots([0, 0], [0, _HEIGHT], INK, 3, hollow=True))
    panel.add(panel.arrow((4.05, 2.6), (4.05, 3.9), RED), panel.text(4.25, 3.1, "V_L", RED, align="start", size=13))
    panel.add(panel.arrow((-1.9, 4), (-0.15, 4), RED), panel.text(-1.1, 4.45, "V_i/2", RED, size=13))
    panel.add(frames.dimension(panel, (0, -0.75), (_BAY / 2, -0.75), "L/2"))
    panel.add(panel.text(1.2, 3.6, "beam", GRAY), panel.text(1.7, 1.6, "brace", GRAY, align="start"))
    return panel


def mechanism() -> Figure:
    caption = "The link is blue. Rings are pins. The forces at the column's foot are left out of the free body."
    return Figure(_mechanism(), _free_body(), caption=caption)


def _class_panel(title: str, label: str, top: float, alt: str) -> Panel:
    panel = Panel(title, ("Link length, ρ = e Vp/Mp", 0, _LONGEST), (label, 0, top), alt)
    panel.axes.axvspan(SHEAR_LENGTH, FLEXURAL_LENGTH, color=PALE, alpha=0.3, linewidth=0)
    for at, name in ((0.8, "shear"), (2.1, "intermediate"), (3.08, "flexural")):
        panel.add(panel.text(at, 0.95 * top, name, GRAY, size=10.5))
    return panel


def _rotation_panel() -> Panel:
    alt = "The rotation allowed is 0.08 up to a length ratio of 1.6, and falls to 0.02 at 2.6."
    panel = _class_panel("Rotation allowed", "Plastic rotation (rad)", 0.12, alt)
    limits = [SHEAR_ROTATION, SHEAR_ROTATION, FLEXURAL_ROTATION, FLEXURAL_ROTATION]
    panel.axes.plot([0, SHEAR_LENGTH, FLEXURAL_LENGTH, _LONGEST], limits, color=INK, linewidth=2)
    return panel


def classes() -> Figure:
    alt = "The strength is Vp up to a length ratio of 2, and then falls as 2 Mp/e."
    strength = _class_panel("Strength", "Vn / Vp", 1.25, alt)
    ratios = np.linspace(0.01, _LONGEST, 200)
    strength.axes.plot(ratios, np.minimum(1, 2 / ratios), color=INK, linewidth=2)
    return Figure(strength, _rotation_panel(), caption="Past ρ = 1.6 a link loses rotation much faster than strength.")


def link_rotations(checked: Verification) -> Array:
    """The largest plastic rotation of a link, with a row for each record and a column for each story."""
    rotations = np.zeros_like(checked.suite.peak_story_drifts)
    stories = {member.name: member.story for member in checked.design.frame.si.members if member.role == "link"}
    for row, response in zip(rotations, checked.suite.responses, strict=True):
        # The shear distortion of the web and the rotation of the end hinges are in series, so they add.
        for name, story in stories.items():
            turns = {hinge.location: abs(hinge.rotation) for hinge in response.hinges if hinge.member == name}
            total = turns.pop("web", 0.0) + sum(turns.values()) / 2
            row[story - 1] = max(row[story - 1], total)
    return rotations


def rotations(checks: dict[str, Verification]) -> Figure:
    panels = []
    for name, checked in checks.items():
        each, stories = link_rotations(checked), checked.design.building.stories
        alt = f"{name}: the plastic rotation of each story's link under the records, beside the limit."
        panel = Panel(name, ("Plastic rotation of the link (rad)", 0, 0.13), ("Story", 0.5, stories + 0.5), alt)
        panel.add(panel.line(SHEAR_ROTATION, [0.5, stories + 0.5], RED, 1.5, ":"))
        panel.add(designs.profile(panel, np.median(each, axis=0), BLUE, 2.5))
        panel.add(designs.profile(panel, np.percentile(each, 84, axis=0), BLUE, 1.5, "--"))
        panel.key("Median", BLUE, linewidth=2.5)
        panel.key("84%", BLUE, "--")
        panel.key("Limit", RED, ":")
        panel.legend("center right")
        panels.append(panel)
    return Figure(*panels, caption="What the records ask of the links. The limit is that of a shear link.")


def explorer(result: design.Design) -> Explorer:
    limits, stories = _rotation_panel(), result.building.stories
    alt = "The strength of each story's link, over the shear that the work equation asks of it."
    spare = Panel("Strength of the links", ("Vn over the demand", 0, 6), ("Story", 0.5, stories + 0.5), alt)
    spare.axes.axvline(1, color=GRAY, linestyle="--", linewidth=1)

    def draw(links: str | None, target: float, length: float) -> View:
        system = replace(result.system, links=links, link_length=Q(length, "m"))  # type: ignore[call-arg]
        try:
            trial = design.pbpd(result.building, system, design.Objective(result.governing.spectrum, target))
        except InputError as error:
            why = designs.why_no_design(error, _NO_DESIGN)
            return View([limits.text(_LONGEST / 2, 0.097, why, RED)], dict.fromkeys(("V/W", "Rotation", "Steel"), "–"))
        sheet = trial.si.values
        marks = [limits.dots(sheet["ρ"], sheet["γ_p"], BLUE), designs.profile(spare, sheet["V_n"] / sheet["V_u"])]
        rotation = f"{sheet['γ_p']:.3f} rad"
        return View(marks, {"V/W": trial.base_shear.coefficient, "Rotation": rotation, "Steel": trial.steel_weight})

    controls = [
        Choice("links", "Links", {"Rolled W shapes": "W", "Welded from plates": None}),
        Slider("target", "Target drift", [0.01, 0.0125, 0.015, 0.0175, 0.02], 0.015, "{:.2%}"),
        Slider("length", "Link length e", np.arange(0.8, 2.3, 0.2), 1.2, "{:.1f} m"),
    ]
    caption = "Every setting is a new design of the six-story frame. Each blue dot is one story's link."
    return Explorer("Find a link that fits", [limits, spare], controls, draw, caption)
