"""Axes and sketches for R-μ-T relations, and the relations that the book compares."""

from collections.abc import Mapping
from functools import partial
from itertools import cycle

import numpy as np

from pbpd_lab import demand
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.teaching.drawing.panels import (
    BLUE,
    COLORS,
    DASHES,
    GRAY,
    Axis,
    Mark,
    Panel,
)
from pbpd_lab.units import Array, Q

FITTED_PERIODS = Q(np.geomspace(0.1, 4, 140), "s")  # the range that all seven relations cover
MAIN_RELATIONS: dict[str, Relation] = {
    "Newmark-Hall": demand.newmark_hall,
    "Nassar-Krawinkler": demand.nassar_krawinkler,
    "Miranda, rock": demand.miranda,
}
OTHER_RELATIONS: dict[str, Relation] = {
    "Lai-Biggs": demand.lai_biggs,
    "Riddell-Hidalgo-Cruz": demand.riddell_hidalgo_cruz,
    "Arias-Hidalgo, k = 1": partial(demand.arias_hidalgo, ground_period=Q(0.6, "s")),
    "Vidic": partial(demand.vidic, corner_period=Q(0.6, "s")),
}
REDUCTION = r"Reduction factor $R_\mu$"


def period_panel(title: str, y: Axis, alt: str, shortest: float = 0.03) -> Panel:
    """Make axes with a logarithmic period scale, which expands the short periods where the relations change most."""
    panel = Panel(title, ("Period T (s), log scale", shortest, 4), y, alt)
    ticks = [tick for tick in (0.05, 0.1, 0.2, 0.5, 1, 2, 4) if tick >= shortest]
    panel.axes.set_xscale("log")
    panel.axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.axes.minorticks_off()
    return panel


def add_curves(panel: Panel, periods: Array, curves: Mapping[str, Array], legend: str) -> None:
    for (name, values), color, dash in zip(curves.items(), COLORS, cycle(DASHES)):
        panel.axes.plot(periods, values, color=color, linestyle=dash, linewidth=2, label=name)
    panel.legend(legend)


def spring_sketch(title: str, alt: str, ticks: Mapping[str, float], forces: Mapping[str, float]) -> Panel:
    """Make axes of force against displacement, each divided by its elastic peak, with symbols as tick labels."""
    panel = Panel(title, ("Displacement", 0, 1.8), ("Force", 0, 1.2), alt, height=230)
    panel.axes.set_xticks(list(ticks.values()), [rf"${name}$" for name in ticks])
    panel.axes.set_yticks(list(forces.values()), [rf"${name}$" for name in forces])
    return panel


def yielding_spring(panel: Panel, reduction: float, ductility: float, color: str = BLUE, dash: str = "-") -> list[Mark]:
    """Draw the elastoplastic curve up to its peak, normalized by the peak of the corresponding elastic system."""
    y = 1 / reduction
    return [panel.line([0, y, ductility * y], [0, y, y], color, 2.2, dash), panel.dots(ductility * y, y, color)]


def elastic_spring(panel: Panel) -> list[Mark]:
    return [panel.line([0, 1], [0, 1], GRAY, 1.5, "--"), panel.dots(1, 1, GRAY)]
