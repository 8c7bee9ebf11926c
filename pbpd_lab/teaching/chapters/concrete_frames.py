"""Figures for the chapter on concrete moment frames."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pbpd_lab import analysis, demand, design
from pbpd_lab.assess import Verification
from pbpd_lab.components import ConcreteSection
from pbpd_lab.teaching.drawing import designs, frames
from pbpd_lab.teaching.drawing.designs import interaction_panel
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, DASHES, GRAY, GREEN, INK, ORANGE, PALE, RED, Figure, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.units import Array, Q, Quantity

_PERIODS = Q([0.2, 0.3, 0.4, 0.6, 0.8, 1.2], "s")
_REDUCTION = 4


def extra_displacements(records: Sequence[demand.Record]) -> dict[str, Array]:
    """Return each hysteresis rule's median peak displacement, relative to an equally strong bilinear oscillator."""

    def peaks(rule: str) -> Array:
        spectra = (demand.constant_strength_spectrum(each, _PERIODS, _REDUCTION, hysteresis=rule) for each in records)
        return np.array([spectrum.ductility for spectrum in spectra])

    full = peaks("bilinear")
    return {rule: np.median(peaks(rule) / full, axis=0) for rule in ("takeda", "pinched")}


def degradation(records: Sequence[demand.Record]) -> Figure:
    alt = "A bilinear loop is a full parallelogram. Takeda's loops are leaner, and soften as they grow."
    loops = Panel("The same cycles", ("Displacement over yield", -4.5, 4.5), ("Force over yield", -1.7, 1.2), alt)
    for rule, color, dash in (("bilinear", GRAY, "--"), ("takeda", BLUE, "-")):
        loop = demand.hysteresis_loop([2, -2, 4, -4, 4], rule)
        loops.axes.plot(loop.displacement, loop.force, dash, color=color, label=rule.capitalize())
    loops.legend("lower center", ncols=2)

    alt = "C2 falls from 3 at 0.2 s to 1.1 at 0.8 s. The records give less at short periods, and about as much after."
    cost = Panel(f"What they cost, at Rμ = {_REDUCTION}", ("Period (s)", 0, 1.4), ("C₂", 0.8, 3.2), alt)
    periods = np.linspace(0.2, 1.4, 25)
    formula = [design.degradation_factor(Q(period, "s"), _REDUCTION) for period in periods]
    cost.axes.plot(periods, formula, color=INK, linewidth=2, label="Formula")
    for (rule, ratios), color, marker in zip(extra_displacements(records).items(), (BLUE, ORANGE), "os", strict=True):
        cost.axes.plot(_PERIODS.magnitude, ratios, marker, color=color, markersize=5, label=rule.capitalize())
    cost.legend("upper right")
    return Figure(loops, cost, caption=f"Each marker is a median over {len(records)} records.")


def _sway() -> Panel:
    alt = "A frame sways to the right. Each beam sags at its left hinge and hogs at its right, and the bases hinge."
    panel = Panel("The mechanism", ("", -2.4, 8.2), ("", -1.5, 6.9), alt, height=270, sketch=True)
    panel.add(frames.ground(panel, -0.6, 6.6, 0.2))
    panel.add(panel.line([0, 0, 6, 6, np.nan, 0, 6], [0, 6, 6, 0, np.nan, 3, 3], PALE, 1))
    panel.add([panel.line([x, x + 0.9], [0, 6], INK) for x in (0, 6)], panel.dots([0.04, 6.04], 0.25, BLUE, 5))
    for floor, y in enumerate((3, 6), 1):
        left = 0.15 * y
        panel.add(panel.line([left, left + 6], y, INK), panel.dots([left + 0.55, left + 5.45], y, BLUE, 5))
        panel.add(
            panel.text(left + 0.9, y + 0.5, "M⁺", BLUE, size=13), panel.text(left + 5.1, y + 0.5, "M⁻", BLUE, size=13)
        )
        tail = left - 0.4 - 0.3 * y
        panel.add(panel.arrow((tail, y), (left - 0.1, y), RED), panel.text(tail - 0.4, y, f"F_{floor}", RED, size=13))
    panel.add(panel.text(1.0, 0.5, "M_pc", BLUE, size=13), panel.text(6.75, 1.6, "θ", size=13))
    panel.add(
        frames.dimension(panel, (0, -0.65), (6, -0.65), "L"), frames.dimension(panel, (1.0, 2.45), (5.9, 2.45), "L′")
    )
    return panel


def _beam_free_body() -> Panel:
    alt = (
        "The beam between its hinges. Bottom bars yield at the left and top bars at the right, where shear is largest."
    )
    panel = Panel("A beam between its hinges", ("", -1.6, 7.6), ("", -2.6, 3.2), alt, height=270, sketch=True)
    panel.add(panel.area([0, 6, 6, 0], [0, 0, 1.1, 1.1], GRAY, 0.2))
    panel.add(panel.line([0, 6], 0.92, INK, 3), panel.line([0, 6], 0.18, INK, 1.5))
    panel.add(panel.line([0, 1], 0.18, BLUE, 4), panel.line([5, 6], 0.92, BLUE, 6))
    panel.add([panel.arrow((x, 1.95), (x, 1.2), GRAY, 1) for x in np.linspace(0.3, 5.7, 7)])
    panel.add(panel.text(3, 2.3, "w", GRAY, size=13))
    for x, way, label in ((0, -1, "M⁺"), (6, 1, "M⁻")):
        arc = x + 0.55j + way * 0.75 * np.exp(1j * np.linspace(1.0, -1.0, 12))  # both are clockwise
        panel.add(
            panel.line(arc.real[:-1], arc.imag[:-1], BLUE, 1.6), panel.text(x + way * 1.2, 0.55, label, BLUE, size=13)
        )
        panel.add(panel.arrow((arc[-4].real, arc[-4].imag), (arc[-1].real, arc[-1].imag), BLUE))
    panel.add(panel.arrow((0.05, -0.1), (0.05, -0.9), RED), panel.arrow((5.95, -1.4), (5.95, -0.1), RED))
    panel.add(
        panel.text(5.7, -0.8, "V_h", RED, align="end", size=13), frames.dimension(panel, (0, -1.8), (6, -1.8), "L′")
    )
    return panel


def mechanism() -> Figure:
    return Figure(
        _sway(), _beam_free_body(), caption="Hinges and yielding bars are blue. Sway to the left swaps the two ends."
    )


def strain_compatibility() -> Figure:
    alt = "A hogging section with its straight line of strain, and the forces in the bars and in the concrete block."
    panel = Panel("A hogging hinge at its strength", ("", -1.3, 11), ("", -1.7, 6.3), alt, height=260, sketch=True)
    top, upper, lower, axis, block = 5.0, 4.4, 0.6, 1.7, 1.4
    panel.add(panel.area([0, 2.6, 2.6, 0], [0, 0, top, top], GRAY, 0.2), panel.line([0, 8], axis, GRAY, 1, ":"))
    panel.add(panel.dots(np.linspace(0.4, 2.2, 5), upper, INK, 4), panel.dots([0.4, 1.3, 2.2], lower, INK, 4))
    panel.add(
        frames.dimension(panel, (-0.4, 0), (-0.4, upper), "d"), frames.dimension(panel, (0, -0.45), (2.6, -0.45), "b")
    )
    strain = [5, 5 - 0.8, 5 + 0.8 * (top - axis) / axis, 5], [0, 0, top, top]
    panel.add(panel.area(*strain, GREEN), panel.line(*strain, GREEN), panel.line(5, [0, top], INK, 1))
    panel.add(frames.dimension(panel, (3.7, 0), (3.7, axis), "c"), panel.text(4.6, -0.45, "0.003", GREEN))
    panel.add(panel.line(8.4, [0, top], INK, 1), panel.area([8.4, 9.2, 9.2, 8.4], [0, 0, block, block], RED))
    panel.add(panel.arrow((8.4, upper), (10.4, upper), BLUE), panel.text(9.5, upper + 0.45, "A_s f_y", BLUE, size=13))
    panel.add(panel.arrow((10.4, lower), (8.45, lower), BLUE), panel.text(10.0, lower + 0.45, "bars", BLUE))
    panel.add(panel.text(9.1, -0.45, "0.85 f′c", RED), panel.text(8.3, 0.7, "a", RED, align="end", size=13))
    panel.add([panel.text(x, 5.7, name, GRAY) for x, name in ((1.3, "Section"), (5.6, "Strain"), (9.3, "Forces"))])
    return Figure(panel, caption="The dotted line is the neutral axis. Above it the concrete has cracked.")


def column(section: ConcreteSection, axial_forces: Quantity, confined_strain: float) -> Figure:
    diagram = section.interaction_diagram()
    moments, forces = diagram.moment.m_as("MN*m"), diagram.axial_force.m_as("MN")
    alt = "The column's strength rises with compression up to the balanced point, and then falls."
    strength = interaction_panel("Strength", alt, 1.15 * moments.max(), -1.1 * forces.min(), 1.05 * forces.max())
    strength.axes.plot(moments, forces, color=INK, linewidth=2)

    curves = [section.moment_curvature(force, crushing_strain=confined_strain) for force in axial_forces]
    x = ("Curvature (1/m)", 0, 1.05 * max(curve.curvature[-1].m_as("1/m") for curve in curves))
    alt = "Moment against curvature. More compression gives a higher curve that ends much sooner."
    ductility = Panel("Ductility", x, ("Moment (MN·m)", 0, 1.15 * moments.max()), alt)
    for force, curve, color, dash in zip(axial_forces, curves, (BLUE, GREEN, RED), DASHES, strict=False):
        label, bare = show(force.to("MN"), 1), section.moment_curvature(force)
        ductility.axes.plot(curve.curvature.m_as("1/m"), curve.moment.m_as("MN*m"), dash, color=color, label=label)
        ductility.add(ductility.dots(bare.curvature[-1].m_as("1/m"), bare.moment[-1].m_as("MN*m"), color, 4, True))
        strength.add(strength.dots(curve.plastic_moment.m_as("MN*m"), force.m_as("MN"), color))
    ductility.legend("lower right", title="Compression")
    caption = f"Rings mark a concrete strain of 0.003. The curves end at {confined_strain:g}, which needs close hoops."
    return Figure(strength, ductility, caption=caption)


def drift_concentration(checked: Verification) -> float:
    """Return the median ratio of the largest story drift to the roof drift. It is 1 if all stories drift equally."""
    return float(np.median([each.peak_story_drifts.max() / each.peak_roof_drift for each in checked.suite.responses]))


def _hinge_counts(checked: Verification) -> Counter[analysis.Hinge]:
    return Counter(replace(hinge, rotation=0.0) for response in checked.suite.responses for hinge in response.hinges)


def usual_hinges(checked: Verification) -> list[analysis.Hinge]:
    """List the hinges that form under more than half of the records."""
    return [hinge for hinge, count in _hinge_counts(checked).items() if count > len(checked.records) / 2]


def comparison(checks: Mapping[str, Verification]) -> Figure:
    """Show the hinges and the median story drifts of up to three designs of one building."""
    first = next(iter(checks.values()))
    drifts = designs.drift_panel(first.design.building.stories, 1.9 * first.target_drift, "Median peak drifts")
    drifts.add(drifts.line(100 * first.target_drift, drifts.axes.get_ylim(), GRAY, 1))
    panels = []
    for (name, checked), color, dash in zip(checks.items(), (BLUE, RED, GREEN), DASHES, strict=False):
        frame, unintended = checked.design.frame, [hinge for hinge in _hinge_counts(checked) if not hinge.designated]
        hinges = [hinge for hinge in usual_hinges(checked) if hinge.designated] + unintended
        alt = f"{name}: {len(unintended)} column hinges above the base form in one record or more."
        panel = frames.frame_panel(frame, name, alt, height=290)
        panel.add(frames.members(panel, frame, GRAY, 1.2), frames.hinge_dots(panel, frame, hinges, 3.5))
        panels.append(panel)
        drifts.add(designs.profile(drifts, 100 * checked.median_drifts, color, 2, dash))
        drifts.key(name, color, dash)
    drifts.legend("upper right")
    caption = (
        "Blue dots are the intended hinges that form in most of the records. Red rings are the other hinges that form "
        "in any record. Gray marks the target."
    )
    return Figure(*panels, drifts, caption=caption)


def explorer(result: design.Design) -> Explorer:
    building = result.building
    alt = "The frame's pushover curve, beside the elastoplastic curve that the design assumed."
    curve = Panel("Pushover", ("Roof drift (%)", 0, 2.6), ("Base shear over weight", 0, 0.5), alt)
    curve.key("Model", INK)
    curve.key("Assumed", GRAY, "--")
    curve.legend("upper left")
    alt = "The hogging moment that the work equation asks of each floor's beams, and the strength of the bars chosen."
    beams = Panel("Hogging hinges", ("Moment (kN·m)", 0, 2200), ("Floor", 0.5, building.stories + 0.5), alt)
    beams.key("Chosen", BLUE)
    beams.key("Needed", GRAY, "--")
    beams.legend("upper right")

    def draw(multi_mode: bool, target: float, depth: float) -> View:
        system = replace(result.system, multi_mode=multi_mode, beam_depth=Q(depth, "m"))  # type: ignore[call-arg]
        trial = design.pbpd(building, system, design.Objective(result.governing.spectrum, target))
        sheet, shear = trial.si.values, trial.base_shear
        push = analysis.pushover(trial.frame, shear.floor_forces, target)
        marks = [
            curve.line([0, 100 * sheet["θ_y"], 100 * target], np.array([0, 1, 1]) * shear.coefficient, GRAY, 2, "--"),
            curve.line(100 * push.roof_drift, (push.base_shear / building.weight).m_as(""), INK),
            designs.profile(beams, sheet["M_hog"] / 1e3, GRAY, 2, "--"),
            designs.profile(beams, sheet["M_nh"] / 1e3),
        ]
        values = {"θ_y": percent(sheet["θ_y"], 2), "V/W": shear.coefficient, "Bars": trial.steel_weight}
        return View(marks, values | {"Concrete": trial.weight - trial.steel_weight})

    controls = [
        Choice("multi_mode", "Energy balance", {"Single-mode": False, "Multi-mode": True}),
        Slider("target", "Target drift", [0.015, 0.02, 0.025], 0.02, "{:.1%}"),
        Slider("depth", "Beam depth h_b", [0.6, 0.7, 0.8, 0.9], 0.7, "{:.1f} m"),
    ]
    caption = "Every setting is a new design of the seven-story frame. The pushover leaves out P-Δ."
    return Explorer("How deep a beam?", [curve, beams], controls, draw, caption)
