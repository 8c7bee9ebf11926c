"""Figures for the chapter on incremental analysis and fragility."""

import math
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from scipy.special import ndtr

from pbpd_lab.assess import Fragility, IncrementalAnalysis
from pbpd_lab.demand import Spectrum
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, DASHES, GRAY, GREEN, INK, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.units import Array

_INTENSITY = "Intensity, $x = S_a$ / design $S_a$"
_TOP = 6.3
_GRID = np.linspace(0, _TOP, 127)
_COLORS = (RED, BLUE, GREEN)


def _levels(study: IncrementalAnalysis, spectrum: Spectrum) -> Array:
    return (study.intensities / spectrum(study.period)).m_as("")


def _curves_panel(title: str) -> Panel:
    alt = "Intensity against the peak drift that it causes. The curves fan out, and turn flat at collapse."
    return Panel(title, ("Largest story drift (%)", 0, 10), (_INTENSITY, 0, _TOP), alt)


def _curve(panel: Panel, levels: Array, drifts: Array, color: str, width: float, dash: str = "-") -> Mark:
    """Draw one IDA curve. After the last intensity without collapse, it continues as a horizontal line."""
    drifts, levels = 100 * np.append(0, drifts), np.append(0, levels)
    standing = np.isfinite(drifts)
    x, y = drifts[standing], levels[standing]
    if np.isinf(drifts).any():
        x, y = np.append(x, panel.axes.get_xlim()[1]), np.append(y, y[-1])
    return panel.line(x, y, color, width, dash)


def _probability_panel(title: str, alt: str) -> Panel:
    return Panel(title, (_INTENSITY, 0, _TOP), ("Probability", -0.03, 1.03), alt)


def single_records(study: IncrementalAnalysis, spectrum: Spectrum, rows: list[int]) -> Figure:
    panel, levels = _curves_panel("One frame, three records"), _levels(study, spectrum)
    for row, color, dash in zip(rows, _COLORS, DASHES, strict=False):
        drifts = study.peak_drifts[row]
        panel.add(_curve(panel, levels, drifts, color, 2, dash), panel.dots(100 * drifts, levels, color, 3))
        panel.key(study.record_names[row], color, dash)
    panel.legend("upper left")
    return Figure(panel, caption="Each dot is a time history. A flat line means that the next one ended in collapse.")


def all_records(studies: Mapping[str, IncrementalAnalysis], spectrum: Spectrum) -> Figure:
    panels = []
    for (name, study), color in zip(studies.items(), _COLORS, strict=False):
        panel, levels = _curves_panel(name), _levels(study, spectrum)
        panel.add(_curve(panel, levels, drifts, PALE, 0.8) for drifts in study.peak_drifts)
        medians = study.median_drifts  # with no flat end, which would be misread as the median capacity
        panel.add(_curve(panel, levels, np.where(np.isinf(medians), np.nan, medians), color, 3))
        panels.append(panel)
    return Figure(*panels, caption="A gray line for each record. The median is in color, while most records stand.")


def two_cuts() -> Figure:
    """Sketch five IDA curves, intersected once at a fixed intensity and once at a fixed drift."""
    reach, heights = np.linspace(0, 10, 60), np.array([2.6, 3.5, 4.4, 5.6, 7.4])
    panels = []
    for title, alt in (
        ("Fix the intensity", "A level line cuts five curves. Two of the five points lie beyond the drift limit."),
        ("Fix the drift", "An upright line cuts the same curves. Two of the five points lie below the intensity."),
    ):
        panel = Panel(title, ("", -1.2, 11), ("", -1, 7.6), alt, height=260, sketch=True)
        panel.add(panel.arrow((0, 0), (10.6, 0), GRAY, 1), panel.arrow((0, 0), (0, 7.2), GRAY, 1))
        panel.add(panel.line(reach, height * (1 - np.exp(-reach / 4)), PALE) for height in heights)
        panel.add(panel.text(9.8, -0.55, "drift"), panel.text(0.25, 6.9, "intensity", align="start"))
        panel.add(panel.text(4, -0.55, "limit"), panel.text(-0.5, 2.35, "x", size=13))
        panels.append(panel)
    stripe, capacity = panels
    drifts, intensities = -4 * np.log(1 - 2.35 / heights), heights * (1 - math.exp(-1))
    stripe.add(stripe.line([0, 10], 2.35, INK, 1.5), stripe.line(4, [0, 6.3], GRAY, 1, ":"))
    capacity.add(capacity.line(4, [0, 6.3], INK, 1.5), capacity.line([0, 10], 2.35, GRAY, 1, ":"))
    for part, color, hollow in ((slice(2), RED, False), (slice(2, None), BLUE, True)):
        stripe.add(stripe.dots(drifts[part], 2.35, color, hollow=hollow))
        capacity.add(capacity.dots(4, intensities[part], color, hollow=hollow))
    return Figure(*panels, caption="Either way, two of these five records have passed the limit at intensity x.")


def laws(study: IncrementalAnalysis, spectrum: Spectrum, step: int, limit: float) -> Figure:
    drifts, levels = 100 * np.sort(study.peak_drifts[:, step]), _levels(study, spectrum)
    alt = "The share of the records above each drift. The lognormal law follows the points better than the normal one."
    y = ("Probability of more", -0.03, 1.03)
    stripe = Panel(f"The stripe at {levels[step]:g} times design", ("Largest story drift (%)", 0, 10), y, alt)
    stripe.axes.plot(drifts, 1 - (np.arange(len(drifts)) + 0.5) / len(drifts), "o", color=INK, markersize=3)
    x, standing = np.linspace(0.01, 10, 200), drifts[np.isfinite(drifts)]
    for values, edges, color, dash in ((standing, x, GREEN, "--"), (np.log(standing), np.log(x), BLUE, "-")):
        # A collapse exceeds every drift, so the distribution is fitted only to the analyses without collapse.
        under = len(standing) / len(drifts) * ndtr((edges - values.mean()) / values.std(ddof=1))
        stripe.axes.plot(x, 1 - under, dash, color=color, linewidth=2)
    stripe.axes.axvline(100 * limit, color=GRAY, linestyle=":", linewidth=1)

    every = _probability_panel(f"Every stripe, for {limit:.0%} drift", "The count and both laws rise close together.")
    every.axes.plot(levels, study.exceedance(limit), "o", color=INK, markersize=4, label="Counted", zorder=3)
    every.axes.plot(levels, study.exceedance(limit, "normal"), "--", color=GREEN, linewidth=2, label="Normal")
    every.axes.plot(levels, study.exceedance(limit, "lognormal"), color=BLUE, linewidth=2, label="Lognormal")
    every.legend("lower right")
    return Figure(stripe, every, caption="The first panel's dotted line gives one point of each curve in the second.")


def two_limits(
    studies: Mapping[str, IncrementalAnalysis],
    curves: Sequence[Fragility],
    spectrum: Spectrum,
    step: int,
    drift: float,
    acceleration: float,
) -> Figure:
    """Show a drift limit and an acceleration limit together.

    `curves` are the fragilities for exceeding either limit, in multiples of the design intensity. `acceleration` is in
    g.
    """
    levels = _levels(next(iter(studies.values())), spectrum)
    alt = "Each record's peak floor acceleration against its peak drift. Within both limits is a shaded rectangle."
    axes = ("Largest story drift (%)", 0, 4), ("Largest floor acceleration (g)", 0, 2.5)
    stripe = Panel(f"The stripe at x = {levels[step]:g}", *axes, alt)
    stripe.axes.fill_between([0, 100 * drift], acceleration, color=PALE, alpha=0.5, linewidth=0)
    alt = "The chance of passing either limit. The force-based frame's curve rises first."
    chances = Panel("Either limit", (_INTENSITY, 0, 2.6), ("Probability", -0.03, 1.03), alt)
    grid = np.linspace(0, 2.6, 100)
    for (name, study), curve, color, dash, marker in zip(studies.items(), curves, _COLORS, DASHES, "os", strict=False):
        drifts, floors = study.peak_drifts, study.peak_accelerations.m_as("g0")
        stripe.axes.plot(100 * drifts[:, step], floors[:, step], marker, color=color, markersize=3.5, label=name)
        counted = ((drifts >= drift) | (floors >= acceleration)).mean(axis=0)
        chances.axes.plot(levels, counted, marker, color=color, markersize=4)
        chances.axes.plot(grid, curve.probability(grid), dash, color=color, linewidth=2, label=name)
    stripe.legend("upper left")
    chances.legend("lower right")
    return Figure(stripe, chances, caption="A building stays in use only if its point lies in the shaded rectangle.")


def collapse(studies: Mapping[str, IncrementalAnalysis], spectrum: Spectrum, rare: float) -> Figure:
    alt = "The probability of collapse against intensity, for each frame. The force-based frame's rises first."
    panel = _probability_panel("Collapse fragility", alt)
    for (name, study), color, dash, marker in zip(studies.items(), _COLORS, DASHES, "os^", strict=False):
        chances = study.fragility().probability(_GRID * spectrum(study.period))
        panel.axes.plot(_GRID, chances, dash, color=color, linewidth=2)
        panel.axes.plot(_levels(study, spectrum), study.exceedance(), marker, color=color, markersize=4)
        panel.key(name, color, dash, marker=marker, markersize=4)
    panel.axes.axvline(rare, color=GRAY, linestyle=":", linewidth=1)
    panel.legend("lower right")
    return Figure(panel, caption="Points are counted, and curves fitted. The dotted line is the rare earthquake.")


def explorer(studies: Mapping[str, IncrementalAnalysis], spectrum: Spectrum) -> Explorer:
    curves = _curves_panel("The analyses")
    chances = _probability_panel("The fragility", "The fitted curve for the chosen limit, and the counted points.")
    levels = _levels(next(iter(studies.values())), spectrum)

    @cache
    def backdrop(study: IncrementalAnalysis, limit: float) -> tuple[Fragility, Array, list[Mark]]:
        counted = study.exceedance(limit)
        marks = [_curve(curves, levels, drifts, PALE, 0.8) for drifts in study.peak_drifts]
        marks += [curves.line(100 * limit, [0, _TOP], INK, 1.5, ":"), chances.dots(levels, counted, GRAY, 3)]
        return study.fragility(limit), counted, marks

    def draw(study: IncrementalAnalysis, limit: float, level: float, doubt: float) -> View:
        fit, counted, marks = backdrop(study, limit)
        step, design = np.abs(levels - level).argmin(), spectrum(study.period)
        curve = Fragility((fit.median / design).m_as(""), math.hypot(fit.dispersion, doubt))
        drifts, chance = np.minimum(study.peak_drifts[:, step], study.collapse_drift), curve.probability(level)
        moving = [
            curves.dots(100 * drifts[drifts < limit], level, BLUE, 3, hollow=True),
            curves.dots(100 * drifts[drifts >= limit], level, RED, 3.5),
            chances.line(_GRID, curve.probability(_GRID)),
            chances.dots(level, chance),
        ]
        values = {
            "Median": show(curve.median, 2),
            "Dispersion": show(curve.dispersion, 2),
            "Counted": percent(counted[step]),
            "From the curve": percent(chance),
        }
        return View(marks + moving, values)

    controls = [
        Choice("study", "Frame", studies),
        Slider("limit", "Drift limit", [0.01, 0.02, 0.04, 0.1], 0.1, "{:.0%}"),
        Slider("level", "Intensity", levels, 1.5, "× {:g}"),
        Slider("doubt", "Model's β_m", [0, 0.2, 0.4], 0, "{:.1f}"),
    ]
    caption = "A limit of 10% is collapse. Records past the limit are red; all collapses share one dot."
    return Explorer("From analyses to a probability", [curves, chances], controls, draw, caption)
