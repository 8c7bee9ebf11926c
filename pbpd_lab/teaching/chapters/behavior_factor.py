"""Figures for the behavior factor."""

from collections.abc import Mapping

import numpy as np

from pbpd_lab import analysis, assess, demand
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.examples import office
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import show, with_unit
from pbpd_lab.units import Array, Q, Quantity

_CODE_FACTOR = 8


def _corners(fit: analysis.Bilinear) -> tuple[Array, Array]:
    d = [0, fit.yield_displacement.m, fit.ultimate_displacement.m]
    return np.array(d), np.array([0, fit.yield_shear.m, fit.ultimate_shear.m])


def anatomy() -> Figure:
    curve = analysis.CapacityCurve(Q([0, 2, 3, 4.4, 7, 9, 10.5], "m"), Q([0, 2, 2.7, 3.2, 3.35, 3.1, 2.2], "N"))
    d, v = _corners(curve.bilinear(hardening=False))
    levels = {"V_d": 1.2, "V_s": 2.0, "V_y": v[1], "V_e": 7.0}
    alt = "A pushover curve under the elastic line, with the three steps from the elastic shear down to the design one."
    panel = Panel("From the elastic shear to the design shear", ("", -1.2, 13.4), ("", -1.1, 8.2), alt, sketch=True)
    panel.add(panel.arrow((0, 0), (11.5, 0), GRAY), panel.arrow((0, 0), (0, 8), GRAY))
    for name, level in levels.items():
        panel.add(panel.line([0, 12], level, PALE, 0.8), panel.text(0, level, name, align="end", shift=(-5, 0)))
    for name, x, top in (("Δ_d", 1.2, 1.2), ("Δ_y", d[1], v[1]), ("Δ_u", d[2], v[1])):
        panel.add(panel.line(x, [0, top], PALE, 0.8), panel.text(x, 0, name, shift=(0, -12)))
    panel.add(panel.line([0, 7], [0, 7], GRAY, 1.5, ":"), panel.line(d, v, BLUE, 2, "--"))
    panel.add(panel.line(curve.roof_displacement.m, curve.base_shear.m, INK), panel.dots(2, 2))
    panel.add(panel.text(5.0, 5.6, "if it stayed elastic", GRAY, align="end", size=10.5))
    panel.add(panel.text(2, 2, "first hinge", RED, align="start", shift=(4, -10), size=10.5))
    shears = list(levels.values())
    for name, low, high in zip(("Y", "Ω", "R_μ"), shears, shears[1:], strict=False):
        panel.add(panel.arrow((11.6, high), (11.6, low), BLUE))
        panel.add(panel.text(12.1, (low + high) / 2, name, BLUE, align="start"))
    return Figure(panel, caption="Base shear against roof displacement. Each arrow divides the shear by one factor.")


def fits(curve: analysis.CapacityCurve) -> Figure:
    x, y = curve.roof_displacement, curve.base_shear
    axes = (with_unit("Roof displacement", x), 0, x.m[-1]), (with_unit("Base shear", y), 0, 1.15 * y.m.max())
    panels = []
    for title, hardening in (("Level second line", False), ("Second line to the curve", True)):
        d, v = _corners(curve.bilinear(hardening=hardening))
        panel = Panel(title, *axes, f"The curve and its bilinear fit. {title}.")
        grid = np.linspace(0, d[-1], 200)
        real, fitted = np.interp(grid, x.m, y.m), np.interp(grid, d, v)
        panel.axes.fill_between(grid, real, np.maximum(real, fitted), color=ORANGE, lw=0, label="Area gained")
        panel.axes.fill_between(grid, real, np.minimum(real, fitted), color=GREEN, lw=0, label="Area lost")
        panel.add(panel.line(x.m, y.m, INK), panel.line(d, v, BLUE, 2, "--"), panel.dots(0.6 * d[1], 0.6 * v[1], BLUE))
        panel.add(panel.text(0.6 * d[1], 0.6 * v[1], "0.6 V_y", BLUE, align="start", shift=(8, 0)))
        panel.legend("lower center")
        panels.append(panel)
    return Figure(*panels, caption="The two conventions, on one curve. Both end where it is down to 80% of its peak.")


def _curve_panel(pushes: Mapping[str, analysis.Pushover], title: str) -> Panel:
    top = 1.15 * max(push.strength.m for push in pushes.values())
    end = 104 * max(push.roof_drift[-1] for push in pushes.values())
    alt = "Base shear against roof drift, with the bilinear fit and the design shear."
    return Panel(title, ("Roof drift (%)", 0, end), ("Base shear (kip)", 0, top), alt)


def _fit_marks(panel: Panel, push: analysis.Pushover, found: assess.BehaviorFactor) -> list[Mark]:
    d, v = _corners(found.fit)
    first, right = found.first_yield_shear.m, panel.axes.get_xlim()[1]
    design_shear = first / found.design_margin
    return [
        panel.line([0, right], design_shear, GRAY, 1, "--"),
        panel.text(right / 2, design_shear, "design shear", GRAY, shift=(0, -10)),
        panel.line(100 * push.roof_drift, push.base_shear.m, INK),
        panel.line(100 * d / push.frame.building.height.m, v, BLUE, 2, "--"),
        panel.dots(100 * push.events[0].roof_drift, first),
        panel.dots(100 * d[-1] / push.frame.building.height.m, v[-1], BLUE),
    ]


def two_frames(pushes: Mapping[str, analysis.Pushover], factors: Mapping[str, assess.BehaviorFactor]) -> Figure:
    panels = [_curve_panel(pushes, name) for name in pushes]
    for panel, name in zip(panels, pushes, strict=True):
        panel.add(_fit_marks(panel, pushes[name], factors[name]))
    return Figure(*panels, caption="The red dot is the first hinge. The dashed fit ends at the blue one, at Δ_u.")


def explorer(pushes: Mapping[str, analysis.Pushover]) -> Explorer:
    drifts, curve = np.linspace(0.015, 0.04, 11), _curve_panel(pushes, "The fit")
    alt = "The behavior factor against the roof drift that is taken as ultimate."
    trend = Panel("The factor", ("Ultimate roof drift (%)", 1.4, 4.1), ("R", 0, 12), alt)
    trend.axes.axhline(_CODE_FACTOR, color=GRAY, linestyle="--", linewidth=1)
    trend.add(trend.text(1.45, _CODE_FACTOR, "the code's R", GRAY, align="start", shift=(0, 9)))
    lines: dict[tuple[str, Relation, bool], list[assess.BehaviorFactor]] = {}

    def factors(name: str, relation: Relation, hardening: bool, ends: Quantity) -> list[assess.BehaviorFactor]:
        push, shear = pushes[name], office.designs()[name].base_shear.force
        return [
            assess.behavior_factor(
                push,
                ultimate_displacement=end,
                design_shear=shear,
                relation=relation,
                hardening=hardening,
                spectrum=office.SPECTRUM,
            )
            for end in ends
        ]

    def draw(name: str, relation: Relation, hardening: bool, drift: float) -> View:
        key = name, relation, hardening
        if key not in lines:
            lines[key] = factors(*key, Q(drifts * office.OFFICE.height))
        found = lines[key][int(np.abs(drifts - drift).argmin())]
        marks = [trend.line(100 * drifts, [each.value for each in lines[key]]), trend.dots(100 * drift, found.value)]
        values = {"μ": found.ductility, "R_μ": found.reduction_factor, "Ω": found.overstrength}
        values |= {"Y": found.design_margin, "R": found.value, "C_d": found.drift_amplification}
        return View(_fit_marks(curve, pushes[name], found) + marks, {k: show(v, 2) for k, v in values.items()})

    relations = {"Newmark-Hall": demand.newmark_hall, "Nassar-Krawinkler": demand.nassar_krawinkler}
    controls = [
        Choice("name", "Frame", {name: name for name in pushes}),
        Choice("relation", "Relation", relations | {"Miranda, rock": demand.miranda}),
        Choice("hardening", "Second line", {"Level": False, "To the curve": True}),
        Slider("drift", "Ultimate roof drift", drifts, 0.025, "{:.2%}"),
    ]
    return Explorer("Which choice decides R?", [curve, trend], controls, draw)
