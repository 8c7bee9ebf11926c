"""Figures for the chapter on buckling-restrained bracing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pbpd_lab import assess, design
from pbpd_lab.assess import Verification
from pbpd_lab.demand import Record
from pbpd_lab.errors import DeformationLimitError, InputError, NoSizeError
from pbpd_lab.examples.brace_experiments import brace_cycles
from pbpd_lab.teaching.drawing import chevrons, designs
from pbpd_lab.teaching.drawing.explorer import Explorer, Slider, View
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, ORANGE, RED, Figure, Mark, Panel
from pbpd_lab.teaching.drawing.text import percent
from pbpd_lab.units import Array

_NO_DESIGN = {DeformationLimitError: "The core is too short", NoSizeError: "No shape is large enough"}


def _brace_section() -> Panel:
    alt = "A steel core, narrow in the middle and wide at its ends, lies in a steel tube filled with mortar."
    panel = Panel("Inside the brace", ("", -5.3, 5.3), ("", -3.3, 3.3), alt, sketch=True)
    tube = np.array([-1, 1, 1, -1, -1]) * 4.1, np.array([-1, -1, 1, 1, -1]) * 0.9
    panel.add(panel.area(*tube, ORANGE, 0.25), panel.line(*tube, INK, 2.5))
    x, half = np.array([-5, -3.9, -3.4, 3.4, 3.9, 5]), np.array([0.5, 0.5, 0.2, 0.2, 0.5, 0.5])
    outline = np.append(x, x[::-1]), np.append(half, -half)
    panel.add(panel.line(*outline, "white", 5), panel.area(*outline, BLUE, 1))
    panel.add(panel.dots([-4.6, 4.6], 0, INK, 3, hollow=True))
    for at, tip, name in ((-3.6, 0.95, "casing"), (-1.3, 0.55, "mortar"), (1.1, 0.27, "slip layer"), (3.2, 0, "core")):
        panel.add(panel.arrow((at, 1.8), (at, tip), GRAY, 1), panel.text(at, 2.15, name))
    for reach, y, name in ((3.4, -1.4, "yields: ρ L_b"), (5, -2.5, "between work points: L_b")):
        panel.add([panel.arrow((0, y), (way * reach, y), GRAY, 1) for way in (1, -1)])
        panel.add(panel.text(0, y, name, shift=(0, -11)))
    return panel


def brace() -> Figure:
    alt = "The restrained brace traces full loops. The bare one loses most of its compressive strength."
    loops, peaks = chevrons.loop_panel("Pulled and pushed", alt, 7, top=1.6), [3, -3, 6, -6, 6]
    loops.add(chevrons.loop(loops, *brace_cycles(80, peaks), RED, 1.3))
    loops.add(chevrons.loop(loops, *brace_cycles(80, peaks, restrained=True)))
    loops.key("Restrained", BLUE, linewidth=2)
    loops.key("Free to buckle", RED, linewidth=1.3)
    loops.legend("upper center", ncols=2)
    caption = "The loops are those of our two brace models, with tension upward. P_y is the yield force."
    return Figure(_brace_section(), loops, caption=caption)


def mechanism() -> Figure:
    caption = "Cores are blue, and rings are pins. The push is a little larger than the pull, so the beam is lifted."
    return Figure(chevrons.mechanism_panel(buckled=False), chevrons.beam_panel("T_max", "C_max", 1.2), caption=caption)


def _design_values(result: design.Design) -> dict[str, Array]:
    return {step.result.symbol: np.asarray(step.result.value) for step in result.si.steps}


def core_strains(checked: Verification) -> Array:
    """The largest strain of a core that yields, with a row for each record and a column for each story."""
    sheet, strains = _design_values(checked.design), np.zeros_like(checked.suite.peak_story_drifts)
    stories = {member.name: member.story for member in checked.design.frame.si.members if member.role == "brace"}
    elastic = sheet["F_ysc"] / checked.design.system.si.steel.modulus
    for row, response in zip(strains, checked.suite.responses, strict=True):
        for hinge in response.hinges:
            if story := stories.get(hinge.member):
                # The model spreads the plastic strain over the whole brace.
                row[story - 1] = max(row[story - 1], elastic + abs(hinge.rotation) / sheet["ρ"])
    return strains


def residual_drifts(checked: Verification) -> Array:
    """Return the residual drifts, with a row for each record and a column for each story. A collapse is infinite."""
    return np.nan_to_num(np.abs([each.residual_story_drifts for each in checked.suite.responses]), nan=np.inf)


def _strain_panel(result: design.Design, reach: float) -> Panel:
    alt = "The peak strain of each story's cores under the records, beside the estimate and the limit."
    stories = result.building.stories
    panel = Panel("Strain of the cores", ("Peak strain (%)", 0, reach), ("Story", 0.5, stories + 0.5), alt)
    panel.axes.axvline(100 * result.system.core_strain_limit, color=RED, linestyle=":", label="Limit")  # type: ignore[attr-defined]
    panel.key("Estimate", ORANGE, linewidth=2)
    panel.key("Median", BLUE, linewidth=2.5)
    panel.key("84%", BLUE, "--")
    panel.legend("center right")
    return panel


def _percentiles(panel: Panel, values: Array) -> list[Mark]:
    median, high = 100 * np.percentile(values.clip(max=1), [50, 84], axis=0)
    return [designs.profile(panel, median, BLUE, 2.5), designs.profile(panel, high, BLUE, 1.5, "--")]


def _strain_marks(panel: Panel, checked: Verification) -> list[Mark]:
    estimate = designs.profile(panel, 100 * _design_values(checked.design)["ε_sc"], ORANGE)
    return [estimate, *_percentiles(panel, core_strains(checked))]


def aftermath(checked: Verification) -> Figure:
    strains = _strain_panel(checked.design, 4)
    strains.add(_strain_marks(strains, checked))
    left = designs.drift_panel(checked.design.building.stories, 0.015, "Drift that stays")
    left.alt = "The drift that is left in each story when the records end."
    left.add(_percentiles(left, residual_drifts(checked)))
    left.key("Median", BLUE, linewidth=2.5)
    left.key("84%", BLUE, "--")
    left.legend("center right")
    return Figure(strains, left, caption="The estimate of strain takes every story to the target drift.")


def explorer(result: design.Design, records: Sequence[Record]) -> Explorer:
    strains, drifts = _strain_panel(result, 4), designs.drift_panel(result.building.stories, 0.04)
    designs.drift_legend(drifts, "center right")
    names = ("θ_y", "V/W", "Steel", "Drift over target", "Drift that stays")

    def draw(target: float, part: float) -> View:
        system = replace(result.system, yield_length=part)  # type: ignore[call-arg]
        try:
            trial = design.pbpd(result.building, system, design.Objective(result.governing.spectrum, target))
        except InputError as error:
            why = designs.why_no_design(error, _NO_DESIGN)
            return View([strains.text(1.25, 1, why, RED)], dict.fromkeys(names, "–"))
        checked = assess.verify(trial, records, progress=False)
        stays = np.median(residual_drifts(checked).max(axis=1))
        theta_y, shear = percent(_design_values(trial)["θ_y"], 2), trial.base_shear.coefficient
        values = theta_y, shear, trial.steel_weight, f"{checked.drift_ratio:.2f}", percent(stays, 2)
        marks = [*_strain_marks(strains, checked), *designs.drift_profiles(drifts, checked, records=False)]
        return View(marks, dict(zip(names, values, strict=True)))

    controls = [
        Slider("target", "Target drift", [0.01, 0.015, 0.02], 0.015, "{:.1%}"),
        Slider("part", "Part that yields, ρ", [0.35, 0.5, 0.7], 0.7, "{:.2f}"),
    ]
    caption = f"Every setting is a new design, shaken with {len(records)} records. The readout gives medians."
    return Explorer("How long a core?", [strains, drifts], controls, draw, caption)
