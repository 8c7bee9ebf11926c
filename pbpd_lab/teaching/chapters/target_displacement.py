"""Figures for the target displacement."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import ParamSpec, TypeVar

import numpy as np

from pbpd_lab import analysis, assess, demand, design
from pbpd_lab.demand.sites import on_site
from pbpd_lab.errors import InputError
from pbpd_lab.examples import office
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PALE, PURPLE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import bare, percent, show
from pbpd_lab.units import GRAVITY, Array, Q, Quantity

P = ParamSpec("P")
T = TypeVar("T")

_PERIODS = np.append(np.linspace(0, 0.6, 11), np.geomspace(0.63, 4, 40))
_YIELD_STRENGTH, _HARDENING = 0.3, 0.03  # of the explorer's oscillator


def _demand(spectrum: demand.Spectrum, length: str) -> tuple[Array, Array]:
    accelerations = spectrum(Q(_PERIODS, "s"))
    return (accelerations * Q(_PERIODS / (2 * np.pi), "s") ** 2).m_as(length), accelerations.m


def _performance_point_marks(panel: Panel, point: assess.PerformancePoint, color: str) -> list[Mark]:
    """Draw the reduced spectrum, the line of the equivalent linear oscillator, and the performance point."""
    d, a = point.spectral_displacement, point.spectral_acceleration.m
    linear = point.reduced_spectrum(point.effective_period).m
    return [
        panel.line(*_demand(point.reduced_spectrum, str(d.units)), color),
        panel.line([0, d.m, d.m], [0, linear, a], color, 1.2, "--"),
        panel.dots(d.m, a),
    ]


def one_oscillator() -> Figure:
    alt = "A four-story building swaying in its first mode, beside one mass on a spring."
    panel = Panel("Four floors, one coordinate", ("", -1.2, 10), ("", -0.9, 5.6), alt, height=250, sketch=True)
    levels, sway = np.linspace(0, 4.6, 5), 1.6 * np.array([0, 0.24, 0.54, 0.81, 1])
    panel.add(panel.line([-0.8, 9.6], 0, GRAY), panel.line(0, levels[[0, -1]], PALE, 1, "--"))
    panel.add(panel.line(sway, levels, INK), panel.dots(sway[1:], levels[1:], INK, 7))
    pushed = zip(sway[1:], levels[1:], strict=True)
    panel.add(panel.arrow((x + 0.3, y), (x + 0.4 + 0.9 * x, y), RED) for x, y in pushed)
    panel.add(panel.arrow((0, 5.1), (1.6, 5.1), BLUE), panel.text(0.8, 5.1, "Δ = Γ S_d", BLUE, shift=(0, 11)))
    panel.add(panel.text(2.5, 2.3, "∝ w_i φ_i", RED, align="start"), panel.text(0, -0.5, "V"))
    heights = np.linspace(0, 1, 15)
    panel.add(panel.line(6.5, [0, 3.4], PALE, 1, "--"))
    panel.add(panel.line(6.5 + 0.6 * heights**2 * (3 - heights), 3.4 * heights, INK), panel.dots(7.7, 3.4, INK, 13))
    panel.add(panel.arrow((6.5, 4.2), (7.7, 4.2), BLUE), panel.text(7.1, 4.2, "S_d", BLUE, shift=(0, 11)))
    panel.add(panel.text(8.3, 3.4, "C_m W", align="start"), panel.text(6.5, -0.5, "V = C_m W S_a"))
    panel.add(panel.text(5, 1.3, "=", size=22))
    return Figure(panel, caption="If the shape of the sway never changes, one number describes it.")


def performance_points(structure: assess.EquivalentOscillator, spectrum: demand.Spectrum) -> Figure:
    d, a = structure.spectral_displacement, structure.spectral_acceleration
    panels = []
    for version in ("ATC-40", "FEMA 440"):
        point = assess.capacity_spectrum_method(structure, spectrum, version=version)
        x, y = (f"$S_d$ ({d.units:~P})", 0, d.m[-1]), ("$S_a$ (g)", 0, 1.55)
        panel = Panel(version, x, y, f"The capacity spectrum, the demand and {version}'s performance point.")
        panel.axes.plot(*_demand(spectrum, str(d.units)), color=GRAY, label="Demand at 5%")
        panel.key(f"Demand at {percent(point.effective_damping, 0)}", BLUE)
        panel.key(f"Stand-in, T = {show(point.effective_period, 2)}", BLUE, "--")
        panel.axes.plot(d.m, a.m, color=INK, linewidth=2, label="Capacity")
        if version == "FEMA 440":
            displacements, reduced = _demand(point.reduced_spectrum, str(d.units))
            factor = point.spectral_acceleration.m / point.reduced_spectrum(point.effective_period).m
            panel.axes.plot(displacements, factor * reduced, "-.", color=GREEN, label=f"MADRS, M = {factor:.2f}")
        panel.add(_performance_point_marks(panel, point, BLUE))
        panel.legend("upper right")
        panels.append(panel)
    caption = "The red dot is the performance point. FEMA 440's stand-in has the same displacement, but not its force."
    return Figure(*panels, caption=caption)


def energy_balance(structure: assess.EquivalentOscillator, spectrum: demand.Spectrum) -> Figure:
    found, curve = assess.energy_method(structure, spectrum), structure.curve
    d = np.linspace(0, curve.roof_displacement.m[-1], 121)
    v = np.interp(d, curve.roof_displacement.m, curve.base_shear.m)
    areas = np.append(0, np.cumsum((v[1:] + v[:-1]) / 2 * np.diff(d)))
    work = (areas * curve.roof_displacement[0].units * curve.base_shear.units).m_as("kNm")
    ends = curve.roof_displacement.units * d[d > 1.2 * curve.roof_displacement.m[1]]
    mu = np.array([curve.bilinear(end, hardening=False).ductility for end in ends])
    gamma = design.energy_factor(found.effective_period, mu, on_site(demand.newmark_hall, spectrum))
    energy = found.elastic_energy.m_as("kNm")
    x = (f"Roof displacement ({ends.units:~P})", 0, d[-1])
    alt = "The work of the push rises with displacement, and crosses a demand that falls."
    panel = Panel("Work meets energy", x, ("Energy (kN·m)", 0, 1.5 * energy), alt)
    panel.axes.plot(d, work / structure.participation_factor, color=INK, linewidth=2, label="Work of the push")
    panel.axes.plot([0, *ends.m], energy * np.append(1, gamma), color=BLUE, linewidth=2, label=r"Demand, $\gamma E_I$")
    panel.add(panel.dots(found.roof_displacement.m, found.work.m_as("kNm")))
    panel.legend("lower right")
    return Figure(panel, caption="The demand is E_I while γ is 1. At larger ductilities it falls, because γ does.")


@cache
def _oscillator(period: float) -> assess.EquivalentOscillator:
    d_y = 100 * _YIELD_STRENGTH * GRAVITY * (period / (2 * np.pi)) ** 2
    end = min(10 * d_y, 30)
    shears = _YIELD_STRENGTH * np.array([0, 1, 1 + _HARDENING * (end / d_y - 1)])
    curve = analysis.CapacityCurve(Q([0, d_y, end], "cm"), Q(shears, "kN"))
    return assess.EquivalentOscillator(curve, Q(period, "s"), Q(1, "kN"), 1, 1)


def _target(method: Callable[P, T], *arguments: P.args, **options: P.kwargs) -> T | None:
    """Find the target displacement by `method`. Return None if the capacity curve ends before the target."""
    try:
        return method(*arguments, **options)
    except InputError:
        return None


def explorer() -> Explorer:
    alt = "A capacity spectrum, the elastic and the reduced demand, and the performance point."
    panel = Panel("Capacity and demand", ("$S_d$ (cm)", 0, 32), ("$S_a$ (g)", 0, 2.3), alt)
    for label, color in (("Demand at 5%", GRAY), ("Reduced demand", BLUE), ("Capacity", INK)):
        panel.key(label, color)
    panel.legend("upper right")
    bars = Panel("Four answers", ("Displacement (cm)", 0, 36), ("", -0.4, 3.9), "The target by each method.")
    bars.axes.set_yticks([])
    names = ("Elastic", "Coefficients, FEMA 440", "Capacity spectrum", "Energy balance")
    bars.add(bars.text(0, 3.5 - row, name, align="start", shift=(4, -4)) for row, name in enumerate(names))

    @cache
    def others(period: float, intensity: float) -> tuple[assess.CoefficientTarget | None, assess.EnergyTarget | None]:
        problem = _oscillator(period), office.SPECTRUM.scaled(intensity)
        return _target(assess.coefficient_method, *problem), _target(assess.energy_method, *problem)

    def draw(version: str, period: float, intensity: float) -> View:
        structure, spectrum = _oscillator(period), office.SPECTRUM.scaled(intensity)
        marks = [
            panel.line(*_demand(spectrum, "cm"), GRAY, 1.5),
            panel.line(structure.spectral_displacement.m, structure.spectral_acceleration.m, INK),
        ]
        point, shown = _target(assess.capacity_spectrum_method, structure, spectrum, version=version), ["–"] * 3
        if point:
            marks += _performance_point_marks(panel, point, BLUE)
            shown = [show(point.ductility, 1), show(point.effective_period, 2), percent(point.effective_damping)]
        coefficients, energy = others(period, intensity)
        elastic = Q(spectrum(structure.period) * (structure.period / (2 * np.pi)) ** 2, "cm").m
        ends = [elastic, *(each.roof_displacement.m if each else 0 for each in (coefficients, point, energy))]
        for row, (end, color) in enumerate(zip(ends, (GRAY, GREEN, BLUE, ORANGE), strict=True)):
            words, ink = (bare(Q(end, "cm"), 1), INK) if end else ("beyond the end of the curve", RED)
            marks.append(bars.line([0, end], 3 - row, color, 16))
            marks.append(bars.text(end, 3 - row, words, ink, align="start", shift=(5, 0)))
        return View(marks, dict(zip(("μ", "T_eff", "ξ_eff"), shown, strict=True)))

    controls = [
        Choice("version", "Version", {"ATC-40": "ATC-40", "FEMA 440": "FEMA 440"}),
        Slider("period", "Period", [0.3, 0.4, 0.5, 0.6, 0.8, 1.0], 0.6, "{:.1f} s"),
        Slider("intensity", "Intensity", np.linspace(0.25, 1.75, 13), 1.0, "{:.3g} ×"),
    ]
    caption = (
        f"One story that yields at {_YIELD_STRENGTH} W and hardens by {_HARDENING:.0%}. It is spent at a ductility of "
        "10, or at 30 cm. The intensity multiplies the office's spectrum."
    )
    return Explorer("Move the performance point", [panel, bars], controls, draw, caption)


def scatter(
    cases: Sequence[str], peaks: Mapping[str, Quantity], targets: Mapping[str, Quantity], methods: Sequence[str]
) -> Figure:
    """For each case, plot the distribution of the records' peak displacements, and each method's target."""
    panels = []
    styles = list(zip((PURPLE, GREEN, RED, BLUE, ORANGE), ("-", "--", "-.", ":", "-"), strict=True))
    for case in cases:
        moved = np.sort(peaks[case].m_as("mm"))
        end, shares = 2.8 * np.median(moved), 100 * np.arange(len(moved) + 1) / len(moved)
        alt = f"{case}: the share of records under each roof displacement, and the five targets."
        panel = Panel(case, ("Peak roof displacement (mm)", 0, end), ("Records that stay under (%)", 0, 100), alt)
        panel.axes.step(np.append(0, moved.clip(max=2 * end)), shares, where="post", color=INK, linewidth=2)
        for name, target, (color, dash) in zip(methods, targets[case].m_as("mm"), styles, strict=True):
            panel.axes.axvline(target, color=color, linestyle=dash, linewidth=1.5, label=name)
        panel.legend("lower right", fontsize=9, handlelength=1.6)
        panels.append(panel)
    return Figure(*panels, caption="The steps are the records. A line that crosses them at 50% has no error.")
