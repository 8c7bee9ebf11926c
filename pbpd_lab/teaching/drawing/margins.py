"""Pictures of a collapse margin."""

import math

import numpy as np

from pbpd_lab.assess import CollapseMargin
from pbpd_lab.teaching.drawing.page import Output
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, PALE, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, readout, show
from pbpd_lab.units import Array

OVER_MCE = "Intensity of the set / MCE"


def over_mce(margin: CollapseMargin) -> Array:
    """Return the finite collapse intensities, divided by the MCE intensity, in ascending order."""
    ratios = (margin.intensities / margin.mce_intensity).m_as("")
    return np.sort(ratios[np.isfinite(ratios)])


def counted(panel: Panel, margin: CollapseMargin, color: str, hollow: bool = False) -> Mark:
    """Draw the empirical collapse fragility, with a dot for each record that collapsed the frame."""
    ratios = over_mce(margin)
    return panel.dots(ratios, (np.arange(len(ratios)) + 0.5) / len(margin.record_names), color, 2.5, hollow=hollow)


def _curves_panel(margin: CollapseMargin, top: float) -> Panel:
    alt = "Intensity against peak drift for each record. Each curve turns flat where the frame first collapses."
    panel = Panel("The search", ("Largest story drift (%)", 0, 100 * margin.collapse_drift), (OVER_MCE, 0, top), alt)
    for (levels, drifts), found in zip(margin.curves, margin.intensities, strict=True):
        before_collapse = np.isfinite(drifts) & ~np.logical_or.accumulate(np.isinf(drifts))
        x, y = (
            [0, *drifts[before_collapse], margin.collapse_drift],
            [0, *levels.magnitude[before_collapse], found.magnitude],
        )
        panel.axes.plot(100 * np.array(x), np.array(y) / margin.mce_intensity.magnitude, color=PALE, linewidth=0.8)
    panel.axes.axhline(margin.ratio, color=BLUE, linewidth=2, label="Median collapse")
    panel.axes.axhline(1, color=INK, linestyle=":", linewidth=1.5, label="MCE")
    panel.legend("upper left")
    return panel


def margin_html(margin: CollapseMargin) -> str:
    values = {
        "Period T": margin.period,
        "MCE at T": margin.mce_intensity,
        "Overstrength": show(margin.overstrength, 2),
        "Ductility μ_T": show(margin.ductility, 2),
        "Margin ratio": show(margin.ratio, 2),
        "Spectral shape factor": show(margin.spectral_shape_factor, 2),
        "Adjusted ratio": show(margin.adjusted_ratio, 2),
        "Total dispersion": show(margin.total_dispersion, 3),
        "Acceptable, for 10%": show(margin.acceptable_ratio, 2),
        "Least, for 20%": show(margin.outlier_ratio, 2),
    }
    top = 1.05 * over_mce(margin).max(initial=2)
    alt = "The share of the records that have collapsed the frame, and the wider curve by which P695 judges it."
    fragility_panel = Panel("The fragility", (OVER_MCE, 0, top), ("Probability of collapse", -0.03, 1.03), alt)
    fragility_panel.add(counted(fragility_panel, margin, BLUE))
    fragility_panel.key("Counted", BLUE, "", marker="o", markersize=4)
    fragility_panel.axes.axvline(1, color=GRAY, linestyle=":", linewidth=1)
    if not math.isnan(margin.ratio):
        curve, grid = margin.adjusted_fragility, np.linspace(0, top, 100)
        values["Collapse in the MCE"] = percent(curve.probability(margin.mce_intensity))
        fragility_panel.axes.plot(grid, curve.probability(grid * margin.mce_intensity), color=INK, label="Adjusted")
    fragility_panel.legend("lower right")
    runs = sum(len(drifts) for _, drifts in margin.curves)
    caption = f"{len(margin.record_names)} records, scaled as one set, in {runs} time histories."
    figure = Figure(_curves_panel(margin, top), fragility_panel, caption=caption)
    return Output(readout(values).html + figure.html, "")._repr_html_()
