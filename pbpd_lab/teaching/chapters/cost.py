"""Figures for the chapter on what earthquakes cost."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
from matplotlib.ticker import NullLocator

from pbpd_lab.analysis import SuiteResponse
from pbpd_lab.assess import Cloud, Component, Fragility, HazardCurve, Loss
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.page import Output
from pbpd_lab.teaching.drawing.panels import (
    BLUE,
    DASHES,
    GRAY,
    GREEN,
    INK,
    ORANGE,
    PALE,
    PURPLE,
    RED,
    SKY,
    Figure,
    Mark,
    Panel,
)
from pbpd_lab.teaching.drawing.text import show, table
from pbpd_lab.units import Array, Q

CAUSES = ("Drift", "Acceleration", "Demolition", "Collapse")
_SHADES = (SKY, ORANGE, PURPLE, INK)
_COLORS = (RED, BLUE, GREEN)
_INTENSITY = ("Intensity, $x$", 0.05, 5)
_UNITS = {"1 EA": "piece", "30 SF": Q(30.0, "ft**2"), "100 LF": Q(100.0, "ft"), "600 SF": Q(600.0, "ft**2")}


def _logarithmic(panel: Panel, x: Sequence[float] = (0.1, 0.25, 0.5, 1, 2, 4), y: Sequence[float] = ()) -> Panel:
    panel.axes.set_xscale("log")
    if y:
        panel.axes.set_yscale("log")
    for axis, ticks in ((panel.axes.xaxis, x), (panel.axes.yaxis, y)):
        if ticks:
            axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
            axis.set_minor_locator(NullLocator())
    return panel


def _box(panel: Panel, x: tuple[float, float], y: tuple[float, float], color: str, opacity: float = 0.85) -> Mark:
    return panel.area(np.repeat(x, 2), [y[0], y[1], y[1], y[0]], color, opacity)


def hazard(site: HazardCurve, power_law: HazardCurve) -> Figure:
    alt = "The yearly rate of exceeding each intensity. A power law lies far above the site's curve for weak shaking."
    panel = Panel("The hazard curve", _INTENSITY, (r"Rate, $\nu$, per 1000 years", 0.01, 2000), alt)
    _logarithmic(panel, y=(0.1, 1, 10, 100, 1000))
    x = np.geomspace(0.05, 5, 200)
    panel.axes.plot(x, 1000 * power_law.annual_rate(x), "--", color=GRAY, label="Power law")
    panel.axes.plot(x, 1000 * site.annual_rate(x), color=BLUE, linewidth=2, label="Our site")
    for level, years in zip(site.intensities, site.return_periods.magnitude, strict=True):
        label = panel.text(level, 1000 / years, f"{years:.0f} years", align="end", shift=(-6, -9))
        panel.add(panel.dots(level, 1000 / years, BLUE), label)
    panel.legend("upper right")
    return Figure(panel, caption="The four points are assumed. They are not those of any real site.")


def bands() -> Figure:
    """Sketch the annual rate of one interval of intensity, and the consequence of that intensity."""
    x, axes = np.linspace(1.3, 9.6, 60), (("", -1.8, 11), ("", -1.2, 7.6))
    alt = "A falling hazard curve. Its drop across a band of intensity is the rate of earthquakes in that band."
    often = Panel("How often", *axes, alt, height=250, sketch=True)
    alt = "A rising curve of consequence. One value inside the band stands for all of it."
    bad = Panel("How bad", *axes, alt, height=250, sketch=True)
    for panel, name in ((often, "rate of exceeding"), (bad, "consequence")):
        panel.add(_box(panel, (3, 5), (0, 6), SKY, 0.25), panel.text(0.25, 6.9, name, align="start"))
        panel.add(panel.arrow((0, 0), (10.6, 0), GRAY, 1), panel.arrow((0, 0), (0, 7.2), GRAY, 1))
        panel.add(panel.text(at, -0.6, label) for at, label in ((3, "a"), (3.9, "x_i"), (5, "b"), (9.4, "intensity")))
    often.add(often.line(x, 9.5 * np.exp(-x / 3.2)))
    high, low = 9.5 * np.exp(-np.array([3, 5]) / 3.2)
    often.add(often.line([0, 3], high, GRAY, 1, ":"), often.line([0, 5], low, GRAY, 1, ":"))
    often.add(often.text(-0.2, high, "ν(a)", align="end"), often.text(-0.2, low, "ν(b)", align="end"))
    often.add(often.arrow((0.7, high), (0.7, low), RED), often.text(1, (high + low) / 2, "Δν", RED, align="start"))
    chosen = 6 / (1 + math.exp(4.6 - 3.9))
    bad.add(bad.line(x, 6 / (1 + np.exp(4.6 - x))), bad.line([0, 3], chosen, GRAY, 1, ":"))
    bad.add(bad.line([3, 5], chosen, RED), bad.dots(3.9, chosen), bad.text(-0.2, chosen, "C", RED, align="end"))
    return Figure(often, bad, caption="One band. Multiply the two red quantities, and add up the bands.")


def cloud_and_stripes(
    fit: Cloud, points: tuple[Array, Array], stripes: tuple[Array, Array], curves: Mapping[str, Fragility], limit: float
) -> Figure:
    """`points` and `stripes` are intensities and drifts. The stripes' drifts have a row for each intensity."""
    alt = "Drift against intensity on logarithmic axes. The cloud's line runs through the stripes, until they collapse."
    drifts = Panel("Two ways to spend analyses", ("Intensity, $x$", 0.15, 5), ("Largest story drift (%)", 0.3, 14), alt)
    _logarithmic(drifts, x=(0.25, 0.5, 1, 2, 4), y=(0.5, 1, 2, 5, 10))
    for level, row in zip(*stripes, strict=True):
        drifts.axes.plot([level] * len(row), 100 * row, "_", color=GRAY, alpha=0.5, markersize=6)
        if collapses := np.isinf(row).sum():
            drifts.add(drifts.text(level, 12, collapses, RED))
    x = np.array([0.15, 5])
    drifts.axes.plot(points[0], 100 * points[1], "o", color=BLUE, markersize=3.5, label="Cloud")
    drifts.axes.plot(x, 100 * fit.median_drift(x), color=BLUE)
    drifts.key("Stripes", GRAY, "", marker="_")
    drifts.legend("lower right")

    alt = "The fragility from the cloud, and the shares counted in the stripes with the curve fitted to them."
    chances = Panel(f"Passing {limit:.0%} drift", ("Intensity, $x$", 0, 2.1), ("Probability", -0.03, 1.03), alt)
    x = np.linspace(0, 2.1, 100)
    for (name, curve), color, dash in zip(curves.items(), (BLUE, GRAY), DASHES, strict=False):
        chances.axes.plot(x, curve.probability(x), dash, color=color, linewidth=2, label=name)
    chances.axes.plot(stripes[0], (stripes[1] > limit).mean(axis=1), "o", color=GRAY, markersize=4)
    chances.legend("lower right")
    return Figure(drifts, chances, caption="The force-based frame. Red numbers count the collapses in a stripe.")


def inventory(components: Sequence[Component]) -> Output:
    firsts = [item.si.states[0].median for item in components]
    return table(
        {
            "Component": [item.name for item in components],
            "In P-58": [item.code for item in components],
            "Units": [int(item.quantities.sum()) for item in components],
            "Each": [show(_UNITS[item.si.unit]) for item in components],
            "First damage, median": [
                f"{first:.1%} drift" if item.demand == "drift" else f"{first:.2f} g"
                for item, first in zip(components, firsts, strict=True)
            ],
        }
    )


def responses(levels: Array, stripes: Mapping[str, Sequence[SuiteResponse]]) -> Figure:
    x, shown = ("Intensity, $x$", 0, 2.1), levels < 2.1
    drifts = Panel("Drift", x, ("Largest story drift (%)", 0, 4.5), "Median drifts. The PBPD frame's are the least.")
    alt = "Median roof accelerations. They level off as the frames yield, and the PBPD frame's are the highest."
    roofs = Panel("Acceleration", x, ("Peak at the roof (g)", 0, 1.2), alt)
    for (name, suites), color, dash in zip(stripes.items(), _COLORS, DASHES, strict=False):
        peaks = [
            [
                (math.inf,) * 2
                if run.collapsed
                else (100 * run.peak_story_drifts.max(), run.peak_floor_accelerations[-1].m_as("g0"))
                for run in suite.responses
            ]
            for suite in suites[: shown.sum()]
        ]
        for panel, medians in zip((drifts, roofs), np.median(peaks, axis=1).T, strict=True):
            panel.axes.plot(levels[shown], medians, dash, color=color, linewidth=2, label=name)
    drifts.legend("upper left")
    return Figure(drifts, roofs, caption="Medians over the same ground motions.")


def by_cause(losses: Sequence[Loss], components: Sequence[Component]) -> Array:
    """Mean costs, with a row for each of the `CAUSES` and a column for each stripe."""
    groups = [{item.name for item in components if item.demand == demand} for demand in ("drift", "acceleration")]
    repairs = [[sum(loss.repairs[name].mean() for name in names) for loss in losses] for names in groups]
    return np.array([*repairs, [loss.demolition.mean() for loss in losses], [loss.collapse.mean() for loss in losses]])


def _cause_keys(panel: Panel, where: str, **options: object) -> None:
    for cause, shade in zip(CAUSES, _SHADES, strict=True):
        panel.key(cause, shade, "", marker="s")
    panel.legend(where, handletextpad=0, **options)


def _stack(panel: Panel, x: tuple[float, float], parts: Array) -> list[Mark]:
    tops = np.cumsum(parts)
    return [_box(panel, x, (top - part, top), shade) for top, part, shade in zip(tops, parts, _SHADES, strict=True)]


def where_it_comes_from(levels: Array, causes: Array, site: HazardCurve) -> Figure:
    alt = "The mean cost of one earthquake. It is small up to the design intensity, and then demolition takes over."
    once = Panel("If it comes", _INTENSITY, ("Mean cost (million dollars)", 0, 10.5), alt)
    alt = "Each band's share of the annual loss. It peaks near the design intensity, and collapse adds almost nothing."
    yearly = causes * site.band_rates(levels) / 1000
    weighed = Panel("Times how often", _INTENSITY, ("Thousand dollars a year", 0, 1.1 * yearly.sum(axis=0).max()), alt)
    for panel, values in ((once, causes / 1e6), (weighed, yearly)):
        _logarithmic(panel)
        for level, parts in zip(levels, values.T, strict=True):
            panel.add(_stack(panel, (level / 1.16, level * 1.16), parts))
    _cause_keys(once, "upper left")
    return Figure(once, weighed, caption="The force-based office. The second panel's bars add up to its annual loss.")


def explorer(
    levels: Array,
    causes: Mapping[str, Mapping[str, Array]],
    site: Callable[[float], HazardCurve],
    extra_steel: Mapping[str, float],
) -> Explorer:
    """Compare the designs' annual losses with the cost of their extra steel.

    `causes` holds the mean costs by demolition rule and then by design. `extra_steel` is each design's steel in kg,
    less that of the first design.
    """
    alt = "A bar for each design's annual loss, divided by cause."
    bars = Panel("Expected annual loss", ("", -0.6, len(extra_steel) - 0.4), ("Thousand dollars a year", 0, 80), alt)
    bars.axes.set_xticks(range(len(extra_steel)), list(extra_steel))
    bars.axes.grid(False, axis="x")
    _cause_keys(bars, "upper center", ncols=2)
    alt = "The present value of the losses avoided, less the price of the steel. Above zero, the steel has paid."
    account = Panel("The owner's account", ("Years", 0, 50), ("Net gain (thousand dollars)", -320, 900), alt)
    account.axes.axhline(0, color=PALE, linewidth=1.5)
    alternatives = list(zip(extra_steel, _COLORS, DASHES, strict=False))[1:]
    for name, color, dash in alternatives:
        account.key(name, color, dash)
    account.legend("upper left")
    years, rates = np.linspace(0, 50, 26), cache(lambda frequent: site(frequent).band_rates(levels))

    def draw(rule: Mapping[str, Array], frequent: float, factor: float, price: float, discount: float) -> View:
        yearly = {name: factor * rule[name] @ rates(frequent) / 1000 for name in extra_steel}
        marks = [mark for n, parts in enumerate(yearly.values()) for mark in _stack(bars, (n - 0.3, n + 0.3), parts)]
        values, first = {}, next(iter(yearly.values())).sum()
        for name, color, dash in alternatives:
            saved = (first - yearly[name].sum()) * -np.expm1(-discount * years) / discount
            paid = price * extra_steel[name] / 1000
            marks.append(account.line(years, saved - paid, color, 2, dash))
            values[f"{name}: benefit/cost"] = show(saved[-1] / paid, 2)
        return View(marks, values)

    dollars = [2, 4, 6, 8]
    prices = Slider("price", "Steel, in dollars", dollars, 4)
    prices.texts = [f"{price}/kg, {price * Q(1, 'lb').m_as('kg'):.2f}/lb" for price in dollars]
    controls = [
        prices,
        Slider("discount", "Discount rate", [0.02, 0.04, 0.07], 0.04, "{:.0%}"),
        Choice("rule", "Demolition", causes),
        Slider("frequent", "72-year intensity", [0.35, 0.5, 0.6], 0.5),
        Slider("factor", "Indirect losses", [1, 1.5, 2], 1, "× {:g}"),
    ]
    caption = "Both heavier frames are set against the force-based one. The ratios are those at 50 years."
    caption += " Indirect losses, such as rent, multiply every cost."
    return Explorer("Is the steel worth buying?", [bars, account], controls, draw, caption)
