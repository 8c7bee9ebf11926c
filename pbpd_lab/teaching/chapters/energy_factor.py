"""Figures for the energy factor."""

from functools import partial

import numpy as np

from pbpd_lab import demand, design
from pbpd_lab.demand.sites import on_site, site_period
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, ORANGE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.relations import (
    FITTED_PERIODS,
    MAIN_RELATIONS,
    OTHER_RELATIONS,
    REDUCTION,
    add_curves,
    elastic_spring,
    period_panel,
    spring_sketch,
    yielding_spring,
)
from pbpd_lab.units import Q, Quantity

_GAMMA = "Energy factor γ, log scale"
_YIELD_DRIFT = 0.01

RELATIONS = MAIN_RELATIONS | OTHER_RELATIONS


def _logarithmic(panel: Panel) -> Panel:
    """Make the γ axis logarithmic, because γ ranges from less than 1 to 2μ − 1."""
    low, high = panel.axes.get_ylim()
    ticks = [tick for tick in (0.2, 0.3, 0.5, 1, 2, 5, 10) if low <= tick <= high]
    panel.axes.set_yscale("log")
    panel.axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.axes.minorticks_off()
    return panel


def housner(spectrum: demand.Spectrum, period: Quantity) -> Figure:
    periods = Q(np.append(np.linspace(0, 3, 151), period.m_as("s")), "s")
    acceleration = spectrum(periods)
    drop = ((acceleration * periods / (2 * np.pi)) ** 2 / Q(2, "g0")).m_as("in")
    panels = []
    for title, label, values, alt in (
        ("Force depends on the period", r"$S_a$ (g)", acceleration.m, "The design spectrum falls past its plateau."),
        ("Energy, past the corner, does not", "$E_I/W$ (in)", drop, "The elastic energy rises, and then stays level."),
    ):
        panel = Panel(title, ("Period T (s)", 0, 3), (label, 0, 1.15 * values.max()), alt, height=230)
        panel.axes.plot(periods.m[:-1], values[:-1], linewidth=2)
        point = (periods.m[-1], values[-1])
        panel.add(panel.dots(*point), panel.text(*point, "office", RED, align="start", shift=(6, 10)))
        panels.append(panel)
    return Figure(*panels, caption="One design earthquake, read as a force and as an energy, each over the weight.")


def two_areas() -> Figure:
    alt = "The triangle under the elastic spring's line."
    elastic = spring_sketch("The elastic twin stores $E_I$", alt, {r"\Delta_e": 1}, {"V_e": 1})
    elastic.add(
        elastic.area([0, 1, 1], [0, 1, 0], GRAY), elastic_spring(elastic), elastic.text(0.68, 0.3, "E_I", size=15)
    )

    y = 1 / np.sqrt(5)
    alt = "The area under the yielding spring's curve, cut into five equal triangles."
    ticks = {r"\Delta_y": y, r"\Delta_u = \mu\Delta_y": 3 * y}
    yielding = spring_sketch("The yielding spring takes $\\gamma E_I$", alt, ticks, {"V_y": y, "V_e": 1})
    yielding.add(yielding.area([0, y, y], [0, y, 0], ORANGE, 0.4))
    yielding.add(yielding.area([y, y, 3 * y, 3 * y], [0, y, y, 0]))
    yielding.add(yielding.line(y * np.array([1, 1, 2, 2, 3, 3]), y * np.array([1, 0, 1, 0, 1, 0]), BLUE, 0.8))
    yielding.add(elastic_spring(yielding), yielding_spring(yielding, 1 / y, 3))
    yielding.add(yielding.text(y * (0.7 + n // 2 + 0.6 * (n % 2)), y * (0.3 + 0.4 * (n % 2)), n + 1) for n in range(5))
    caption = "At μ = 3 the work is 2μ − 1 = 5 equal triangles: one elastic (orange) and four plastic (blue)."
    return Figure(elastic, yielding, caption=caption)


def explorer() -> Explorer:
    x, y = ("Displacement / elastic peak", 0, 2.3), ("Force / elastic peak", 0, 1.55)
    alt = "The area under the yielding spring's curve, and a triangle of the same area on the elastic line."
    areas = Panel("Two equal areas", x, y, alt)
    areas.key("$E_I$", GRAY, "--")
    areas.key("$\\gamma E_I$", ORANGE, linewidth=7, alpha=0.5)
    areas.key("Work", BLUE, linewidth=7, alpha=0.4)
    areas.legend("upper left")
    alt = "The energy factor against period."
    curve = _logarithmic(Panel("Newmark-Hall, firm ground", ("Period T (s)", 0, 1.05), (_GAMMA, 0.35, 9), alt))
    curve.axes.axhline(1, color=GRAY, linestyle="--", linewidth=1)
    periods = Q(np.linspace(0, 1.05, 211), "s")

    def draw(target_drift: float, period: float) -> View:
        mu = target_drift / _YIELD_DRIFT
        factor, gamma = demand.newmark_hall(Q(period, "s"), mu), design.energy_factor(Q(period, "s"), mu)
        side, strength = np.sqrt(gamma), 1 / factor
        marks = [
            areas.area([0, side, side], [0, side, 0], ORANGE, 0.45),
            areas.area([0, strength, mu * strength, mu * strength], [0, strength, strength, 0], BLUE, 0.3),
            areas.line(1, [0, 1], GRAY, 1.5, "--"),
            *elastic_spring(areas),
            *yielding_spring(areas, factor, mu),
            curve.line(periods.m, design.energy_factor(periods, mu)),
            curve.dots(period, gamma),
        ]
        readout = {"μ": f"{mu:.2f}", "2μ − 1": f"{2 * mu - 1:.2f}", "R_μ": f"{factor:.3f}", "γ": f"{gamma:.3f}"}
        return View(marks, readout)

    controls = [
        Slider("target_drift", "Target drift", np.linspace(0.01, 0.04, 13), 0.02, "{:.2%}"),
        Slider("period", "Period T", np.linspace(0.1, 1, 19), 0.8, "{:.2f} s"),
    ]
    caption = (
        "The yield drift is 1%. The orange triangle is the dashed one, scaled to the area γ E_I. It overlaps the blue "
        "area of the push, and what sticks out of each is equal."
    )
    return Explorer("Balance the areas", [areas, curve], controls, draw, caption)


def newmark_hall_curves() -> Figure:
    periods = Q(np.linspace(0, 1, 401), "s")
    panels = []
    for title, y, function, legend in (
        ("Reduction factor", (REDUCTION, 0, 6.5), demand.newmark_hall, "upper left"),
        ("Energy factor", (_GAMMA, 0.25, 14), design.energy_factor, "upper right"),
    ):
        panel = Panel(title, ("Period T (s)", 0, 1), y, f"{title} against period, for ductilities from 2 to 6.")
        add_curves(panel, periods.m, {f"μ = {mu}": function(periods, mu) for mu in range(2, 7)}, legend)
        panels.append(panel)
    _logarithmic(panels[1])
    caption = "Newmark and Hall's relation on firm ground, and its energy factor. At T = 0, γ reaches 2μ − 1."
    return Figure(*panels, caption=caption)


def corner_explorer() -> Explorer:
    """Compare Newmark and Hall's γ for the corner period of the site's spectrum with that for firm ground."""
    ductility = 4
    alt = "A design spectrum whose plateau ends at the chosen corner."
    site = Panel("The site's spectrum", ("Period T (s)", 0, 1.5), (r"$S_a$ (g)", 0, 1.2), alt)
    alt = "The energy factor against period. The shelf at 1 stretches to the right as the corner moves."
    factors = Panel(f"Energy factor at μ = {ductility}", ("Period T (s)", 0, 1.5), (_GAMMA, 0.35, 9), alt)
    _logarithmic(factors)
    periods = Q(np.linspace(0, 1.5, 301), "s")
    factors.key("With the site's corner", BLUE, linewidth=2)
    factors.axes.plot(periods.m, design.energy_factor(periods, ductility), "--", color=GRAY, label="With 0.57 s")
    factors.legend("upper right")

    def draw(corner: float, period: float) -> View:
        spectrum, at = demand.asce7(sds=1.0, sd1=corner), Q(period, "s")
        relation = on_site(demand.newmark_hall, spectrum)
        gamma, firm = design.energy_factor(at, ductility, relation), design.energy_factor(at, ductility)
        outline = Q(np.concatenate([[0, 0.2 * corner], np.linspace(corner, 1.5, 30)]), "s")
        marks = [
            site.line([corner, corner], [0, 1], GRAY, 1.2, ":"),
            site.line(outline.m, spectrum(outline).m),
            site.text(corner, 1, "corner", GRAY, shift=(0, 13)),
            site.dots(period, spectrum(at).m),
            factors.line(periods.m, design.energy_factor(periods, ductility, relation)),
            factors.dots(period, firm, GRAY, hollow=True),
            factors.dots(period, gamma),
        ]
        readout = {
            "T₁ in design": f"{site_period(relation):.2f} s",
            "γ with it": f"{gamma:.3f}",
            "γ with 0.57 s": f"{firm:.3f}",
            "Share of the work that 0.57 s finds": f"{firm / gamma:.0%}",
        }
        return View(marks, readout)

    controls = [
        Slider("corner", "End of the plateau", np.linspace(0.4, 1.2, 9), 1.0, "{:.1f} s"),
        Slider("period", "Period T", np.linspace(0.1, 1.4, 14), 0.6, "{:.1f} s"),
    ]
    caption = "The spectrum has ASCE 7's shape. Only the end of its plateau moves."
    return Explorer("Move the corner", [site, factors], controls, draw, caption)


def all_relations() -> Figure:
    soft = {"Miranda, soft soil": partial(demand.miranda, site="soft", ground_period=Q(1.5, "s"))}
    panels = []
    for title, relations in (("The three main relations", MAIN_RELATIONS | soft), ("The other four", OTHER_RELATIONS)):
        alt = f"{title}: the energy factor falls from above 1 at short periods to below 1 at long ones."
        panel = _logarithmic(period_panel(title, (_GAMMA, 0.18, 12), alt, 0.1))
        panel.axes.axhline(1, color=GRAY, linewidth=1)
        curves = {name: design.energy_factor(FITTED_PERIODS, 4, relation) for name, relation in relations.items()}
        add_curves(panel, FITTED_PERIODS.m, curves, "upper right")
        panels.append(panel)
    caption = (
        "γ at μ = 4. Newmark-Hall is drawn for firm ground, and Arias-Hidalgo and Vidic for T₀ = 0.6 s. The soft soil "
        "has a period of 1.5 s. The plots span 0.1 to 4 s, which is the range of Lai-Biggs."
    )
    return Figure(*panels, caption=caption)


def one_push_and_many_cycles(history: demand.OscillatorHistory) -> Figure:
    """The loops of an elastoplastic oscillator, in units of its yield point."""
    mu, strength, at_yield = history.ductility, history.yield_strength, history.yield_displacement
    assert mu and strength and at_yield is not None
    x, force = (history.displacement / at_yield).m_as(""), history.force / strength
    side = np.sign(x[np.abs(x).argmax()])  # draw the peak to the right
    alt = "Many force-displacement loops, with the area of one push to the peak shaded."
    loops = Panel(
        "One push, and many cycles",
        (r"$\Delta/\Delta_y$", (side * x).min() - 0.4, mu + 0.4),
        ("$V/V_y$", -1.2, 1.2),
        alt,
    )
    loops.axes.fill([0, 1, mu, mu], [0, 1, 1, 0], color=BLUE, alpha=0.3, linewidth=0)
    loops.axes.plot(side * x, side * force, color=INK, linewidth=0.8)

    work = Q(strength, "g0") * at_yield * (mu - 0.5)
    ratio, time = (history.energy.hysteretic / work).m_as(""), history.time.m_as("s")
    alt = "The hysteretic energy climbs in steps, well past the work of one push."
    y = ("Energy / work of one push", 0, 1.2 * max(ratio.max(), 1))
    energy = Panel("Energy dissipated by yielding", ("Time (s)", 0, time[-1]), y, alt)
    energy.axes.plot(time, ratio, color=RED, linewidth=2)
    energy.axes.axhline(1, color=BLUE, linestyle="--")
    energy.add(energy.text(time[-1], 1, "one push", BLUE, align="end", shift=(0, -11)))
    return Figure(loops, energy, caption="The energy factor counts the blue area. The steel has to survive every loop.")
