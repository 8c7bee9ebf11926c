"""Figures for objectives, hinge states and the linear procedures."""

from bisect import bisect
from collections.abc import Mapping

import numpy as np

from pbpd_lab import analysis, assess
from pbpd_lab.analysis.nonlinear_static import push as push_quietly
from pbpd_lab.assess.objectives import LEVELS
from pbpd_lab.errors import AssumptionWarning
from pbpd_lab.examples import office
from pbpd_lab.teaching.drawing import designs
from pbpd_lab.teaching.drawing.explorer import Choice, Explorer, Slider, View
from pbpd_lab.teaching.drawing.hinge_states import abbreviation, state_marks, state_panel
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, GREEN, INK, ORANGE, PALE, RED, SKY, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent, show
from pbpd_lab.teaching.drawing.warned import collected
from pbpd_lab.units import Q

_STYLES = {"Force-based": (RED, "--"), "PBPD": (BLUE, "-")}


def backbone() -> Figure:
    alt = "A hinge's moment rises from A to B, hardens to C, drops to D, and vanishes at E."
    panel = Panel("The backbone of a hinge", ("Plastic rotation (rad)", -0.008, 0.079), ("$M/M_p$", 0, 1.35), alt)
    corners = {"A": (0, 0), "B": (0, 1), "C": (0.04, 1.08), "D": (0.04, 0.4), "E": (0.07, 0.4)}
    x, y = np.array([*corners.values(), (0.07, 0)]).T
    panel.add(panel.line(x, y, INK, 2.2))
    shifts = {"A": (-10, 10), "B": (-10, 0), "C": (15, -4), "D": (-10, 0), "E": (10, 4)}
    panel.add([panel.text(*corners[name], name, shift=shift, size=13) for name, shift in shifts.items()])
    for level, color in zip(LEVELS[1:], (SKY, BLUE, ORANGE), strict=True):
        at = (float(level.plastic_rotation), 1 + 2 * float(level.plastic_rotation))
        panel.add(panel.dots(*at, color, 5.5), panel.text(*at, abbreviation(level.name), shift=(0, 15)))
    return Figure(panel, caption="The elastic rotation belongs to the member, so the hinge is rigid from A to B.")


def pushovers(pushes: Mapping[str, analysis.Pushover]) -> Figure:
    alt = "Pushover curves of both frames, which fall in steps as hinges lose strength."
    end = 100 * max(push.roof_drift[-1] for push in pushes.values())
    panel = Panel("Through the drops", ("Roof drift (%)", 0, end), ("Base shear (kip)", 0, 800), alt)
    for name, push in pushes.items():
        color, dash = _STYLES[name]
        panel.axes.plot(100 * push.roof_drift, push.base_shear.m, dash, color=color, linewidth=2, label=name)
    panel.legend("lower center")
    return Figure(panel)


def pseudo_force() -> Figure:
    alt = "An elastic line and a yielding curve reach the same displacement, at very different forces."
    panel = Panel("Wrong force, right displacement", ("Displacement", 0, 4.3), ("Force", 0, 3.5), alt, height=260)
    panel.axes.set(xticks=[], yticks=[])
    panel.add(panel.line([1, 1], [0, 1], GRAY, 1, ":"))
    panel.add(panel.text(x, 0, name, align="start", shift=(4, 10)) for x, name in ((1, "Δ_y"), (3, "μ Δ_y")))
    panel.add(panel.line([3, 3], [0, 3], GRAY, 1, ":"), panel.line([0, 3], [0, 3], RED, 2, "--"))
    panel.add(panel.line([0, 1, 3], [0, 1, 1], BLUE, 2.5), panel.dots(3, 3, RED), panel.dots(3, 1, BLUE))
    panel.add(panel.text(3, 3, "elastic model", RED, align="end", shift=(-14, 3)))
    panel.add(panel.text(2, 1, "real frame", BLUE, shift=(0, -13)))
    panel.add(panel.text(3, 3, "demand", align="start", shift=(9, 0)))
    panel.add(panel.text(3, 1, "capacity", align="start", shift=(9, 0)))
    return Figure(panel, caption="The triangles are similar, so demand over capacity equals the ductility, here 3.")


def modal_shears(found: analysis.SpectrumAnalysis) -> Figure:
    stories, most = found.frame.building.stories, float(found.base_shear.m)
    alt = "Story shears of each mode, with their signs, and the combined peaks."
    panel = Panel("Story shears", ("Shear (kip)", -0.5 * most, 1.3 * most), ("Story", 0.5, stories + 0.5), alt)
    panel.axes.set_yticks(range(1, stories + 1))
    styles = ((BLUE, "--"), (RED, "-."), (GREEN, ":"))
    for n, (shears, (color, dash)) in enumerate(zip(found.modal_story_shears.m, styles, strict=False), 1):
        panel.add(designs.profile(panel, shears, color, 1.8, dash))
        panel.key(f"Mode {n}", color, dash)
    panel.add(designs.profile(panel, found.story_shears.m, INK, 2.2))
    panel.key("CQC", INK)
    panel.legend("upper right")
    return Figure(panel, caption="The second mode pushes the top of the frame against the bottom.")


def _last_drift_within(push: analysis.Pushover, level: assess.PerformanceLevel) -> float:
    drifts = np.linspace(0, push.roof_drift[-1], 1000)[1:]
    return drifts[bisect(drifts, False, key=lambda drift: not assess.performance(push, drift).meets(level)) - 1]


def explorer() -> Explorer:
    building = office.OFFICE
    levels = {level.name.capitalize(): level for level in (LEVELS[2], LEVELS[1], LEVELS[3])}
    scales = np.linspace(0.2, 1.8, 17).round(1)
    cases, curves, sketches = {}, {}, {}
    for name, result in office.designs().items():
        with collected(AssumptionWarning):  # the readout marks each case in which the procedure is not applicable
            linear = {scale: assess.linear_static(result.frame, office.SPECTRUM.scaled(scale)) for scale in scales}
        forces = linear[1.0].pseudo_force.floor_forces.m
        push = push_quietly(analysis.with_backbone(result.frame), forces / forces.sum(), 0.045, True)
        cases[name] = (linear, push, {level: 100 * _last_drift_within(push, level) for level in levels.values()})
        alt = f"{name}: the pushover curve, and the elastic line up to the pseudo force."
        curves[name] = Panel(name, ("Roof drift (%)", 0, 4.5), ("Base shear (kip)", 0, 2000), alt, height=230)
        curves[name].axes.plot(100 * push.roof_drift, push.base_shear.m, color=PALE, linewidth=2.5)
        sketches[name] = state_panel(result.frame, f"{name}: hinge states", LEVELS, 260)

    def draw(scale: float, level: assess.PerformanceLevel) -> View:
        marks: list[Mark] = []
        readout: dict[str, str] = {}
        for name, (linear, push, limits) in cases.items():
            found, curve = linear[scale], curves[name]
            drift, force = found.story_drifts @ building.si.heights / building.si.levels[-1], found.pseudo_force.force.m
            state, shear = assess.performance(push, drift), np.interp(drift, push.roof_drift, push.base_shear.m)
            marks += [
                curve.line([limits[level]] * 2, [0, 2000], GREEN, 1.4, "-."),
                curve.text(limits[level], 2000, abbreviation(level.name), GREEN, align="end", shift=(-4, -10)),
                curve.line([0, 100 * drift], [0, force], RED, 1.8, "--"),
                curve.line([100 * drift] * 2, [shear, force], GRAY, 1, ":"),
                curve.dots(100 * drift, force, RED, hollow=True),
                curve.dots(100 * drift, shear, BLUE),
                *state_marks(sketches[name], state),
            ]
            worst = max(found.acceptance(level).values())
            verdict = "passes" if worst <= 1 else "fails"
            if found.objections:
                verdict += " (not applicable)"
            readout[f"{name}: largest DCR"] = show(max(found.dcrs.values()), 2)
            readout[f"{name}: linear check"] = f"{worst:.2f}, {verdict}"
            rotation = f"{state.plastic_rotation:.3f} rad"
            readout[f"{name}: real shear"] = show(Q(shear, "kip"), 0)
            readout[f"{name}: pushover"] = f"{rotation}, story drift {percent(state.story_drift)}"
        return View(marks, readout)

    return Explorer(
        "The linear estimate beside the yielding frame",
        [*curves.values(), *sketches.values()],
        [Slider("scale", "Intensity", scales, 1.0, "{:.1f} ×"), Choice("level", "Check for", levels)],
        draw,
        "The intensity multiplies the design spectrum. The red ring is the pseudo force on the elastic model. The blue "
        "dot and the hinges belong to the yielding frame, pushed to the same roof drift by forces of the same shape. "
        "Past the dash-dotted line, it exceeds the drift or the rotation of the chosen level.",
    )
