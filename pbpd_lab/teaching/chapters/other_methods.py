"""Figures for the comparison of force-based, plastic, displacement-based and tuned designs."""

from collections.abc import Mapping

import numpy as np

from pbpd_lab import design
from pbpd_lab.analysis import Pushover
from pbpd_lab.assess import EquivalentOscillator, N2Target, Verification
from pbpd_lab.building import Building
from pbpd_lab.design.others.displacement_based import displacement_shear
from pbpd_lab.errors import InputError
from pbpd_lab.examples.office import SPECTRUM, SYSTEM
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.units import Array, Q, magnitude

_STYLES = {"Force-based": (GRAY, "-."), "PBPD": (BLUE, "-"), "DDBD": (ORANGE, "--"), "Tuned": (GREEN, "-")}
_INCH = 0.0254


def _displacements(periods: Array) -> Array:
    """Return the spectral displacements of the design spectrum, in inches."""
    return np.asarray(SPECTRUM.si.at(periods) * (periods / (2 * np.pi)) ** 2 / _INCH)


def substitute_structure() -> Figure:
    alt = "A swaying frame, whose floors move by Δ i, beside one mass on a stick that moves by Δ d at the height H e."
    sketch = Panel("The frame, and its substitute", ("", -0.6, 8.6), ("", -0.7, 5.2), alt, sketch=True)
    levels = np.arange(5.0)
    sway = 0.36 * levels * (16 - levels) / 15
    height, moved = sway @ levels / sway.sum(), sway @ sway / sway.sum()
    sketch.add(frames.ground(sketch, -0.4, 8.2, 0.18))
    for x in (0, 2.4):
        sketch.add(sketch.line(x, [0, 4], PALE, 1), sketch.line(x + sway, levels, INK), sketch.dots(x, 0.12, BLUE, 3.5))
    for level, shift in zip(levels[1:], sway[1:], strict=True):
        sketch.add(
            sketch.line([shift, shift + 2.4], level, INK), sketch.dots(shift + np.array([0.2, 2.2]), level, BLUE, 3.5)
        )
    sketch.add(
        frames.dimension(sketch, (0, 4.3), (sway[-1], 4.3), "Δ_i", above=True),
        sketch.line(6, [0, height], PALE, 1),
        sketch.line([6, 6 + moved], [0, height], INK),
        sketch.dots(6 + moved, height, GRAY, 13),
        sketch.text(6 + moved, height, "W_e", align="start", shift=(17, 0), size=13),
        frames.dimension(sketch, (6, height + 0.6), (6 + moved, height + 0.6), "Δ_d", above=True),
        frames.dimension(sketch, (5.4, 0), (5.4, height), "H_e"),
    )

    alt = "An elastoplastic loop, with the secant from the origin to its tip. The loop's area stands for damping."
    loop = Panel("The spring, and its substitute", ("", -2.6, 2.9), ("", -2.0, 2.0), alt, sketch=True)
    sways, forces = [2, 0, -2, 0, 2], [1.3, -1.3, -1.3, 1.3, 1.3]
    loop.add(
        loop.area(sways, forces, BLUE, 0.12),
        loop.line(sways, forces, BLUE, 1),
        loop.arrow((-2.4, 0), (2.7, 0), GRAY, 1),
        loop.arrow((0, -1.7), (0, 1.9), GRAY, 1),
        loop.line([0, 1, 2], [0, 1.3, 1.3], INK, 2.2),
        loop.line([0, 2], [0, 1.3], RED, 2.2, "--"),
        loop.line([1, 1, np.nan, 2, 2], [0, 1.3, np.nan, 0, 1.3], GRAY, 1, ":"),
        loop.text(0, 1.3, "V", align="end", shift=(-8, 6), size=13),
        loop.text(1, 0, "Δ_y", shift=(8, -12), size=13),
        loop.text(2, 0, "Δ_d", shift=(0, -12), size=13),
        loop.text(2, 1.3, "slope K_e", RED, shift=(4, 13), size=13),
        loop.text(-0.65, -0.65, "area gives ξ", BLUE),
    )
    return Figure(sketch, loop, caption="DDBD describes the frame as it is at its target, not as it is at rest.")


def _spectrum_panel(longest: float, most: float) -> Panel:
    alt = "Spectral displacement rises with the period. A line from the design displacement meets the damped curve."
    panel = Panel("Reading the spectrum backward", ("Period (s)", 0, longest), ("Displacement (in)", 0, most), alt)
    periods = np.linspace(0, longest, 121)
    panel.axes.plot(periods, _displacements(periods), color=GRAY, label="5% damping")
    panel.key("The substitute's damping", ORANGE, linewidth=2)
    panel.legend("upper left")
    return panel


def _spectrum_marks(panel: Panel, values: Mapping[str, float]) -> list[Mark]:
    periods, period, moved = np.linspace(*panel.axes.get_xlim(), 61), values["T_e"], values["Δ_d"] / _INCH
    return [
        panel.line(periods, values["η_ξ"] * _displacements(periods), ORANGE),
        panel.line([0, period, period], [moved, moved, 0], RED, 1.3, "--"),
        panel.dots(period, moved),
        panel.text(0, moved, "Δ_d", RED, align="start", shift=(5, 10)),
        panel.text(period, 0, "T_e", RED, align="start", shift=(5, 10)),
    ]


def reading(result: design.Design) -> Figure:
    panel = _spectrum_panel(3, 20)
    panel.add(_spectrum_marks(panel, result.si.values))
    return Figure(panel, caption="Other methods enter a spectrum with a period. DDBD enters it with a displacement.")


def _compare(panel: Panel, profiles: Mapping[str, Array], where: str) -> Panel:
    for name, values in profiles.items():
        color, dash = _STYLES[name]
        width = 3.0 if name == "Tuned" else 1.7
        panel.axes.plot(values, np.arange(1, len(values) + 1), dash, color=color, linewidth=width, label=name)
    panel.legend(where)
    return panel


def shears(results: Mapping[str, Mapping[str, design.Design]]) -> Figure:
    panels = []
    for title, group in results.items():
        profiles = {name: each.base_shear.story_shears.m_as("kip") for name, each in group.items()}
        stories, most = len(profiles["PBPD"]), max(each[0] for each in profiles.values())
        alt = "Design shear of each story by the four methods. The force-based ones are the smallest."
        panel = Panel(title, ("Design story shear (kip)", 0, 1.5 * most), ("Story", 0.5, stories + 0.5), alt)
        panel.axes.set_yticks(range(1, stories + 1))
        panels.append(_compare(panel, profiles, "upper right"))
    return Figure(*panels, caption="The force-based shears are those of first yield. The others are the mechanism's.")


def drifts(checks: Mapping[str, Mapping[str, Verification]]) -> Figure:
    panels = []
    for title, group in checks.items():
        checked = group["PBPD"]
        panel = designs.drift_panel(checked.design.building.stories, 0.035, title)
        panel.alt = "Median peak drift of each story in the four designs, beside the target."
        panel.axes.axvline(100 * checked.target_drift, color=RED, linestyle=":", label="Target")
        panels.append(_compare(panel, {name: 100 * each.median_drifts for name, each in group.items()}, "lower right"))
    return Figure(*panels, caption=f"The median drift of each story, under all {len(checked.records)} records.")


def n2(push: Pushover, target: N2Target) -> Figure:
    oscillator = EquivalentOscillator.from_pushover(push)
    alt = "The elastic slope of the pushover, carried on to the spectrum, gives the displacement of the yielding frame."
    panel = Panel("N2 on the PBPD office", ("Spectral displacement (in)", 0, 14), ("Acceleration (g)", 0, 1.1), alt)
    periods, s_a = np.linspace(0.01, 3, 300), target.spectral_acceleration.m_as("g0")
    panel.axes.plot(_displacements(periods), SPECTRUM(Q(periods, "s")).m_as("g0"), color=GRAY, label="Spectrum")
    curve = oscillator.spectral_displacement.m_as("inch"), oscillator.spectral_acceleration.m_as("g0")
    panel.axes.plot(*curve, color=INK, linewidth=2, label="Pushover")
    d_y, d_t = (
        each.m_as("inch") / oscillator.participation_factor
        for each in (target.yield_displacement, target.roof_displacement)
    )
    a_y, d_e = s_a / target.strength_ratio, d_y * target.strength_ratio
    panel.axes.plot([0, d_y, d_t], [0, a_y, a_y], color=BLUE, linewidth=1.5, label="Elastoplastic fit")
    panel.axes.plot([d_y, d_e, d_t], [a_y, s_a, a_y], "--", color=RED, linewidth=1.2)
    panel.axes.plot(d_t, a_y, "o", color=RED, label="Target")
    panel.legend("upper right")
    return Figure(panel, caption="To suit the axes, the roof's sway is divided by Γ, and the base shear by Γ W*.")


def n2_profiles(checks: Mapping[str, Verification], profiles: Mapping[str, Array]) -> Figure:
    panels = []
    for name, checked in checks.items():
        panel = designs.drift_panel(checked.design.building.stories, 0.04, name)
        panel.alt = "N2's drifts peak at or below the tower's mid-height and fall to the top. The records' do not fall."
        panel.axes.axvline(100 * checked.target_drift, color=RED, linestyle=":", label="Target")
        for label, values, color, dash in (
            ("Records", checked.median_drifts, BLUE, "-"),
            ("N2", profiles[name], INK, "--"),
        ):
            panel.add(designs.profile(panel, 100 * values, color, 2, dash))
            panel.key(label, color, dash)
        panel.legend("upper right")
        panels.append(panel)
    return Figure(*panels, caption="Story drifts at N2's target, beside the records' medians.")


def explorer() -> Explorer:
    spectrum = _spectrum_panel(10, 60)
    alt = "Story shear against height, by PBPD and by DDBD."
    profile = Panel("Design story shears", ("Story shear (kip)", 0, 1450), ("Height / roof height", 0, 1), alt)
    for name in ("PBPD", "DDBD"):
        profile.key(name, *_STYLES[name])
    profile.legend("upper right")

    def draw(stories: int, target: float) -> View:
        building = Building(Q([14] + [13] * (stories - 1), "ft"), Q([519] * (stories - 1) + [518], "kip"))
        period, yield_drift = SYSTEM.estimate_period(building, SPECTRUM), SYSTEM.estimate_yield_drift(building)
        found = {"PBPD": design.base_shear(building, period, SPECTRUM, yield_drift, target, p_delta=True)}
        marks: list[Mark] = []
        readout = {"PBPD: V/W": show(found["PBPD"].coefficient, 3)}
        try:
            found["DDBD"] = displacement_shear(building, SYSTEM, design.Objective(SPECTRUM, target), yield_drift, True)
        except InputError:
            readout["DDBD: V/W"] = show("none: the spectrum never reaches the displacement")
        else:
            values = found["DDBD"].si.values
            marks += _spectrum_marks(spectrum, values)
            readout["DDBD: V/W"] = show(found["DDBD"].coefficient, 3)
            readout |= {"μ": show(values["μ"], 2), "ξ": percent(values["ξ"]), "T_e": show(Q(values["T_e"], "s"), 2)}
            top = found["PBPD"].story_shears[-1] / found["DDBD"].story_shears[-1]
            readout["Top story's shear, PBPD / DDBD"] = show(top, 2)
        edges = np.repeat(np.append(0, building.si.levels) / building.si.levels[-1], 2)[1:-1]
        for name, shear in found.items():
            color, dash = _STYLES[name]
            marks.append(profile.line(np.repeat(magnitude(shear.story_shears, "kip"), 2), edges, color, 2, dash))
        return View(marks, readout)

    controls = [
        Slider("stories", "Stories", range(2, 21, 2), 4),
        Slider("target", "Target drift", (0.015, 0.0175, 0.02, 0.025, 0.03), 0.02, "{:.2%}"),
    ]
    caption = (
        "The office's floors and spectrum, with a yield drift of 1%. Both methods include the same forces for P-Δ."
    )
    return Explorer("Two formulas for one drift", [spectrum, profile], controls, draw, caption)
