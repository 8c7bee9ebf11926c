"""Figures that compare the published reduction factors with those computed from recorded ground motions.

An array of `factors` has a row for each record and a column for each period.
"""

from collections.abc import Mapping, Sequence
from typing import TypedDict

import numpy as np

from pbpd_lab import demand
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, COLORS, DASHES, GRAY, INK, PALE, RED, Axis, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent
from pbpd_lab.units import Array, Q, Quantity

_BAND = "16th to 84th percentile"


class _LoopOptions(TypedDict, total=False):
    hysteresis: str
    hardening: float


def _period_panel(title: str, y: Axis, alt: str) -> Panel:
    panel = Panel(title, ("Period T (s)", 0.1, 3), y, alt)
    panel.axes.set_xscale("log")
    panel.axes.set_xticks([0.1, 0.2, 0.5, 1, 2, 3], ["0.1", "0.2", "0.5", "1", "2", "3"])
    panel.axes.minorticks_off()
    return panel


def _band(panel: Panel, periods: Quantity, low: Array, high: Array, color: str = BLUE) -> Mark:
    return panel.area(np.append(periods.m, periods.m[::-1]), np.append(low, high[::-1]), color, 0.2)


def _median_and_band(panel: Panel, periods: Quantity, values: Array) -> list[Mark]:
    low, median, high = np.percentile(values, [16, 50, 84], axis=0)
    return [_band(panel, periods, low, high), panel.line(periods.m, median, BLUE, 2.5)]


def _band_keys(panel: Panel) -> None:
    panel.key("Median of the records", BLUE, linewidth=2.5)
    panel.key(_BAND, BLUE, linewidth=8, alpha=0.2)


def one_trial(history: demand.OscillatorHistory, elastic: demand.OscillatorHistory) -> Figure:
    u, u_elastic = history.displacement.m_as("cm"), elastic.displacement.m_as("cm")
    at, at_elastic = np.abs(u).argmax(), np.abs(u_elastic).argmax()
    reach, top = 1.2 * abs(u_elastic[at_elastic]), 1.2 * np.abs(elastic.force).max()
    alt = "The elastic oscillator moves along a steep line. The yielding one loops between two flat limits."
    loops = Panel("Force and displacement", ("Δ (cm)", -reach, reach), ("V/W", -top, top), alt)
    loops.axes.plot(u_elastic, elastic.force, color=PALE, linewidth=2, label="Elastic")
    loops.axes.plot(u, history.force, color=BLUE, linewidth=1, label="Yielding")
    loops.add(loops.dots(u[at], history.force[at]), loops.dots(u_elastic[at_elastic], elastic.force[at_elastic], GRAY))
    loops.axes.locator_params(axis="y", nbins=5)
    loops.legend("upper left")
    alt = "The elastic oscillator swings about zero. The yielding one swings less, about a center that shifts."
    motion = Panel("Displacement in time", ("Time (s)", 0, history.time.m[-1]), ("Δ (cm)", -reach, reach), alt)
    motion.axes.plot(elastic.time.m, u_elastic, color=PALE, linewidth=1)
    motion.axes.plot(history.time.m, u, color=BLUE, linewidth=1)
    motion.add(
        motion.dots(history.time.m[at], u[at]), motion.dots(elastic.time.m[at_elastic], u_elastic[at_elastic], GRAY)
    )
    return Figure(loops, motion, caption="Two oscillators that differ only in strength. The dots are their peaks.")


def search(trials: Array, ductilities: Array, target: float) -> Figure:
    crossings = trials[np.flatnonzero(np.diff(ductilities >= target))]
    alt = f"Ductility rises, falls and rises again with R, and so crosses {target:g} at {len(crossings)} strengths."
    x = ("Elastic demand over strength, R (weaker →)", trials[0], trials[-1])
    panel = Panel("Ductility against strength", x, ("Ductility μ", 0, 1.15 * ductilities.max()), alt)
    panel.axes.plot(trials, ductilities, linewidth=2)
    panel.axes.axhline(target, color=GRAY, linestyle="--", linewidth=1)
    panel.add(panel.dots(crossings[1:], target, hollow=True), panel.dots(crossings[0], target))
    panel.add(panel.text(crossings[0], target, "R_μ", RED, align="end", shift=(-5, 13), size=13))
    panel.add(panel.text(trials[0], target, "target", GRAY, align="start", shift=(6, 10)))
    return Figure(panel, caption="Each dot is a strength that gives the target ductility. We take the solid one.")


def all_records(periods: Quantity, factors: Array, ductility: float) -> Figure:
    alt = "The reduction factors of single records zigzag widely. Their median rises with period toward the ductility."
    single = _period_panel(f"Each record, μ = {ductility:g}", (r"$R_\mu$", 0, 12), alt)
    single.axes.plot(periods.m, factors.T, color=PALE, linewidth=0.6)
    single.axes.plot(periods.m, factors[0], color=INK, linewidth=1.5, label="One of them")
    single.legend("upper left")
    summary = _period_panel(f"All together, μ = {ductility:g}", (r"$R_\mu$", 0, 12), alt)
    summary.axes.axhline(ductility, color=GRAY, linestyle="--", linewidth=1, label=r"$R_\mu = \mu$")
    summary.add(_median_and_band(summary, periods, factors))
    _band_keys(summary)
    summary.legend("upper left")
    return Figure(
        single, summary, caption="The band holds about two thirds of the records. The period axis is logarithmic."
    )


def explorer(periods: Quantity, factors: Mapping[int, Array], relations: Mapping[str, Relation]) -> Explorer:
    alt = "{} against period: the records' median and scatter, with the chosen formula."
    reduction = _period_panel("Reduction factor", (r"$R_\mu$", 0, 8.5), alt.format("Reduction factor"))
    energy = _period_panel("Energy factor", (r"$\gamma$, log scale", 0.1, 10), alt.format("Energy factor"))
    energy.axes.set_yscale("log")
    energy.axes.set_yticks([0.2, 0.5, 1, 2, 5], ["0.2", "0.5", "1", "2", "5"])
    energy.axes.minorticks_off()
    _band_keys(energy)
    energy.key("Formula", RED, "--", linewidth=2)
    energy.legend("upper right")
    smooth = Q(np.geomspace(0.1, 3, 120), "s")

    def draw(relation: Relation, ductility: int) -> View:
        found, formula, work = factors[ductility], relation(smooth, ductility), 2 * ductility - 1
        marks = [
            *_median_and_band(reduction, periods, found),
            *_median_and_band(energy, periods, work / found**2),
            reduction.line(smooth.m, formula, RED, 2, "--"),
            energy.line(smooth.m, work / formula**2, RED, 2, "--"),
        ]
        predicted = relation(periods, ductility)
        error = predicted / np.median(found, axis=0) - 1
        worst = np.abs(error).argmax()
        readout = {
            "Largest miss of the median R_μ": f"{percent(error[worst], 0)} at {periods.m[worst]:g} s",
            "Cases where the formula gives too little strength": percent((predicted > found).mean(), 0),
        }
        return View(marks, readout)

    controls = [Choice("relation", "Relation", relations), Slider("ductility", "Ductility μ", factors, 4)]
    caption = "A formula is unsafe where its R_μ is too high, and so its γ too low. A case is one record at one period."
    return Explorer("A formula against 44 records", [reduction, energy], controls, draw, caption)


def ductility_demands(periods: Quantity, ductilities: Array, target: float) -> Figure:
    alt = "The median ductility stays near the target. The scatter is wide, and widest at short periods."
    panel = _period_panel(f"Designed for μ = {target:g}", ("Ductility reached", 0, 16), alt)
    panel.axes.axhline(target, color=RED, linestyle="--", linewidth=1.5, label="Target")
    panel.add(_median_and_band(panel, periods, ductilities))
    _band_keys(panel)
    panel.legend("upper right")
    return Figure(panel, caption="What the records do to oscillators whose strength came from a formula.")


def _ratio_panel(title: str, label: str, periods: Quantity, ratios: Mapping[str, Array]) -> Panel:
    panel = _period_panel(title, (label, 0.6, 1.6), f"{title}: {label} against period, for {', '.join(ratios)}.")
    panel.axes.axhline(1, color=GRAY, linewidth=1)
    for (name, values), color, dash in zip(ratios.items(), COLORS, DASHES, strict=False):
        panel.axes.plot(periods.m, np.median(values, axis=0), dash, color=color, linewidth=2, label=name)
    panel.legend("upper right")
    return panel


def damping(periods: Quantity, elastic: Mapping[str, Array], yielding: Mapping[str, Array]) -> Figure:
    label = "Strength over that at 5%"
    return Figure(
        _ratio_panel("To stay elastic", label, periods, elastic),
        _ratio_panel("To hold μ = 4", label, periods, yielding),
        caption="How damping changes the strength needed. Each curve is the median of 44 ratios.",
    )


def hysteresis(periods: Quantity, rules: Mapping[str, _LoopOptions], ratios: Mapping[str, Array]) -> Figure:
    alt = "Takeda's loop is slimmer than the elastoplastic one, and the pinched loop is slimmest."
    loops = Panel("One cycle at μ = 4", (r"$\Delta/\Delta_y$", -4.5, 4.5), ("$V/V_y$", -1.5, 1.5), alt)
    styles = [(_LoopOptions(), PALE, "-"), *zip(rules.values(), COLORS, DASHES, strict=False)]
    for options, color, dash in styles:
        loop = demand.hysteresis_loop([4, -4, 4, -4, 4], **options)
        settled = np.flatnonzero(loop.displacement == 4)[1]
        loops.axes.plot(loop.displacement[settled:], loop.force[settled:], dash, color=color, linewidth=1.8)
    return Figure(
        loops,
        _ratio_panel("To hold μ = 4", "Strength over elastoplastic", periods, ratios),
        caption="Three rules beside the elastoplastic one (gray), and the median strength that each needs.",
    )


def site_classes(periods: Quantity, groups: Mapping[str, Array], ratio: Array, chance: Sequence[Array]) -> Figure:
    alt = "The median reduction factors of the two site classes run close together."
    medians = _period_panel("Medians, μ = 4", (r"$R_\mu$", 0, 6), alt)
    for (name, factors), dash in zip(groups.items(), DASHES, strict=False):
        medians.axes.plot(periods.m, np.median(factors, axis=0), dash, linewidth=2, label=name)
    medians.legend("lower right")
    alt = "The ratio of the two medians wanders about 1, within the band that chance alone would fill."
    ratios = _period_panel("Is the difference real?", ("Class C over class D", 0.4, 1.6), alt)
    ratios.axes.axhline(1, color=GRAY, linewidth=1)
    ratios.add(_band(ratios, periods, chance[0], chance[1], GRAY), ratios.line(periods.m, ratio, INK))
    ratios.key("True classes", INK, linewidth=2)
    ratios.key("95% of shuffled classes", GRAY, linewidth=8, alpha=0.2)
    ratios.legend("lower left")
    return Figure(medians, ratios, caption="Two site classes, and the difference that chance alone would give.")
