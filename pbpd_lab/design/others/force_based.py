"""Force-based design by the rules of ASCE 7, for comparison with PBPD."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pbpd_lab.analysis import Frame, elastic, modes
from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.calculation import Sheet
from pbpd_lab.checks import CODE_ACCELERATION, FACTOR, PERIOD, Arguments
from pbpd_lab.components import ConcreteSection, Section
from pbpd_lab.design.objectives import Objective, allowed_drift
from pbpd_lab.design.others.code_rules import (
    ForceBasedShear,
    Site,
    bounded_period,
    code_shear,
    stability_limit,
    state_code_forces,
    state_code_period,
)
from pbpd_lab.design.results import Design, SystemT
from pbpd_lab.design.sizing.briefs import CodeBrief, Demands
from pbpd_lab.design.sizing.remedies import with_remedy
from pbpd_lab.design.sizing.schedule import Group, Schedule
from pbpd_lab.design.system import System, approximate_period, check_fit
from pbpd_lab.design.systems.joints import warn_of_joints
from pbpd_lab.errors import AssumptionWarning, Held, NoSizeError, each_warning_once, holding_warnings, release, warn
from pbpd_lab.solver import condensed
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio, magnitude

_ROUNDS = 60
_FREE_ROUNDS = 4  # after these, demands may only grow, so that the loop must end
# Σ EI/L of the columns over that of the beams, at which the columns cause only a quarter of a story's drift.
_STIFF_COLUMNS = 3


@each_warning_once()
def force_based(
    building: Building,
    system: SystemT,
    objective: Objective,
    *,
    behavior_factor: float | None = None,
    drift_amplification: float | None = None,
    period: Quantity | None = None,
    s1: Ratio | None = None,
) -> Design[SystemT, ForceBasedShear]:
    """Design for the elastic force V = Sa W/R, repeated until the sizes stop changing.

    - `building`, `system`: as for `pbpd`.
    - `objective`: its spectrum gives Sa, and its `target_drift` is the drift limit.
    - `behavior_factor`, `drift_amplification`: R and Cd, as numbers. By default they are ASCE 7's for the system.
    - `period`: a time, in place of the model's period.
    - `s1`: the mapped acceleration at 1 s, in g. Unless given it is taken as S_D1, as on site class D.

    The rules follow ASCE 7 and AISC 341, whatever the spectrum:

    - V is that of `force_based_shear` with its minimum. The period is the model's, but no
      less than Ta = Ct hˣ and no more than Cu Ta. A `period` that gives less shear than that one gets a warning.
    - The elastic drifts, with P-Δ and times Cd, stay within the objective's target. As the code
      allows, that check uses the forces at the model's own period, and of the minimums only 0.5 S1/R.
    - No story's stability coefficient exceeds min(0.5/(β Cd), 0.25), with β = 1.

    A moment frame's members are sized by elastic analysis. Below the roof, the steel columns at a joint are stronger
    than the beams' probable moments, and none is weaker than the one above it. The increased axial loads that codes
    add for columns are left out. A story that drifts too far gets stiffer beams, and stiffer columns too if those
    cause over a quarter of its drift.

    In a concrete frame, the columns at every joint have 1.2 times the beams' nominal moments, and a beam's sagging
    strength is at least its hogging demand over `hogging_ratio`.

    In any other system, the yielding members are sized for the code's forces by equilibrium, and the rest for what
    those can deliver, as in `pbpd`. If that is too flexible, all the forces are raised together. That way is our own.
    """
    require_building(building)
    with Arguments() as check:
        check.instance("system", system, System, "design.MomentFrame(bays=...) or another system")
        if not isinstance(objective, Objective) or objective.target_drift is None:
            check.fail("objective", objective, "Give a design.Objective whose target_drift is the drift limit.")
        r, cd = _code_factors(check, system, behavior_factor=behavior_factor, drift_amplification=drift_amplification)
        t = None if period is None else check.scalar("period", period, PERIOD)
        mapped = None if s1 is None else check.scalar("s1", s1, CODE_ACCELERATION) / GRAVITY
    code = _CodeDesign(objective, Site.of(objective.spectrum, mapped), r, cd, t)
    attempt: Callable[..., Design[SystemT, ForceBasedShear]] = code.design
    result = with_remedy(attempt, building, system)
    warn_of_joints(result)
    return result


@dataclass(frozen=True)
class _CodeDesign:
    """The code's rules for one design. `period` is the user's, if there is one."""

    objective: Objective
    site: Site
    r: float
    cd: float
    period: float | None

    def shear(self, building: Building, period: float) -> ForceBasedShear:
        """The base shear for strength."""
        sa, least = self.site.acceleration(period), self.site.minimum(self.r)
        return code_shear(building, period, acceleration=sa, behavior_factor=self.r, minimum=least)

    def drift_ratios(self, frame: Frame) -> Array:
        """Each story's drift or stability coefficient over its limit, under the forces at the frame's own period."""
        own = _period(frame)
        sa, least = self.site.acceleration(own), self.site.drift_minimum(self.r)
        forces = code_shear(frame.building, own, acceleration=sa, behavior_factor=self.r, minimum=least).floor_forces
        limit = allowed_drift(self.objective, 0)
        return _drift_over_limit(frame, forces, limit / self.cd, stability_limit(self.cd))

    def design(self, building: Building, system: SystemT) -> Design[SystemT, ForceBasedShear]:
        """Size the members again and again, until the sizes and the period stop changing."""
        check_fit(system, building)
        with holding_warnings():  # the warnings about trial frames are dropped
            result, held = self._search(building, system)
        release(held)
        return result

    def _search(self, building: Building, system: SystemT) -> tuple[Design[SystemT, ForceBasedShear], Held]:
        """The first design that passes its checks, and the warnings that those gave."""
        shortest = approximate_period(system, building)
        allowed = longest = float(system.estimate_period(building, self.objective.spectrum).m_as("s"))
        limit, previous = allowed_drift(self.objective, 0), None
        brief = CodeBrief(building, self.shear(building, self.period or allowed), limit, Schedule(building.units))
        for number in range(_ROUNDS):
            only_grow = number > _FREE_ROUNDS
            frame = system.proportion_for_code(brief)
            cap = allowed if only_grow else longest
            allowed = float(bounded_period(model=_period(frame), shortest=shortest, longest=cap))
            shear, drift_ratios = self.shear(building, self.period or allowed), self.drift_ratios(frame)
            if frame.sections == previous and drift_ratios.max() <= 1:
                sizes = {group: member.size for group, member in brief.schedule.members.items()}
                draft = Design(building, system, (self.objective,), (shear,), (), frame)
                with holding_warnings() as held:
                    result = self.check(allowed, brief.stiffening, draft, sizes)
                    _warn_if_too_long(self.period, shear, allowed, self.shear(building, allowed))
                if result.adequate:
                    return result, held
            for group, found in _elastic_forces(frame, shear.floor_forces).items():
                worst = np.maximum(found, brief.demands[group]) if only_grow else found
                brief.demands[group] = Demands(*worst.tolist())
            if only_grow:
                _stiffen(brief, frame, drift_ratios)
            brief = replace(brief, shear=shear, schedule=Schedule(building.units), sheet=Sheet())
            previous = frame.sections
        raise NoSizeError(
            f"Story {drift_ratios.argmax() + 1} still drifts too far after {_ROUNDS} rounds of stiffening."
        )

    @each_warning_once()
    def check(
        self, longest: float, stiffening: float, result: Design[SystemT, ForceBasedShear], sizes: Mapping[Group, object]
    ) -> Design[SystemT, ForceBasedShear]:
        """Check `result` with these sizes. One pass builds their model, and a second checks them for its forces."""
        building, system, limit = result.building, result.system, allowed_drift(self.objective, 0)
        schedule = Schedule(building.units, given=sizes)
        brief = CodeBrief(building, result.base_shear, limit, schedule, stiffening=stiffening)
        draft = system.proportion_for_code(brief)
        sheet = Sheet()
        if self.period:
            period = sheet.given("Period, as given", "T", self.period, "s")
        else:
            period = state_code_period(sheet, building, system.period_rule, self.site, _period(draft), longest)
        brief = replace(brief, shear=self.shear(building, float(period.value)), sheet=sheet)
        state_code_forces(sheet, building, self.site, self.r, period)
        sheet.given("Amplification of the elastic drifts, for the drift check", "C_d", self.cd)
        for group, found in _elastic_forces(draft, brief.shear.floor_forces).items():
            brief.demands[group] = Demands(*found.tolist())
        frame = system.proportion_for_code(brief)
        drift_ratios = self.drift_ratios(frame)
        for group, member in schedule.members.items():
            if member.designated or "drift" in member.checks:
                schedule.add_checks(group, {"drift": drift_ratios[member.story - 1]})
        members, recheck = tuple(schedule.members.values()), partial(self.check, longest, stiffening)
        checked = Design(building, system, result.objectives, (brief.shear,), members, frame, si=brief.sheet)
        return replace(checked, notes=tuple(schedule.notes.values()), _recheck=recheck)


def _period(frame: Frame) -> float:
    return float(modes(frame).periods[0].m_as("s"))


def _code_factors(check: Arguments, system: System, **given: float | None) -> list[float]:
    """R and Cd, as given or else the system's own."""
    factors, own = [], getattr(system, "code_factors", (1, 1)) or (None, None)
    for (name, value), usual in zip(given.items(), own, strict=True):
        if value is None and usual is None:
            check.fail(name, value, "This system has no code_factors, so give a number.")
        factors.append(check.scalar(name, (usual or 1) if value is None else value, FACTOR))
    return factors


def _warn_if_too_long(period: float | None, shear: ForceBasedShear, allowed: float, least: ForceBasedShear) -> None:
    if period and shear.coefficient < 0.995 * least.coefficient:
        warn(
            f"period = {period:.3g} s gives V/W = {shear.coefficient:.3f}, but ASCE 7 allows this frame at most "
            f"{allowed:.3g} s, which gives {least.coefficient:.3f}. Leave period out to meet it.",
            AssumptionWarning,
        )


def _stiffen(brief: CodeBrief, frame: Frame, drift_ratios: Array) -> None:
    """Raise the stiffness required of the stories that drift too far. Small steps keep the design economical."""
    if drift_ratios.max() > 1:
        brief.stiffening *= max(drift_ratios.max() ** 0.5, 1.03)
    stiff_columns = _stories_with_stiff_columns(brief, frame)
    for (kind, story), member in brief.schedule.members.items():
        # A beam restrains the stories below and above it.
        ratio = drift_ratios[story - 1 : story + (kind == "beam")].max()
        if (
            ratio > 1
            and isinstance(member.size, Section | ConcreteSection)
            and (kind == "beam" or story not in stiff_columns)
        ):
            grown = max(brief.inertias[kind, story], 0.9 * member.size.si.inertia)
            brief.inertias[kind, story] = grown * max(ratio**0.5, 1.03)


def _stories_with_stiff_columns(brief: CodeBrief, frame: Frame) -> set[int]:
    """The stories whose columns are much stiffer than their beams, and whose beams can still be made stiffer."""
    sums: dict[Group, float] = defaultdict(float)
    for member, length in zip(frame.si.members, condensed(frame.si).lengths, strict=True):
        sums[member.role, member.story] += member.flexural_stiffness / length
    return {
        story
        for (kind, story), beam in brief.schedule.members.items()
        if kind == "beam"
        and isinstance(beam.size, Section | ConcreteSection)
        and beam.size.si.inertia >= brief.inertias[kind, story]
        and sums["column", story] > _STIFF_COLUMNS * sums["beam", story]
    }


def _drift_over_limit(frame: Frame, floor_forces: Quantity, elastic_drift: float, stable: float) -> Array:
    """For each story, the larger of its drift and its stability coefficient, each over its limit."""
    drifts = elastic(frame, floor_forces).story_drifts - elastic(frame).story_drifts
    stability = sum_above(frame.si.leaning) * drifts / sum_above(magnitude(floor_forces, "N"))
    return np.maximum(drifts / elastic_drift + stability, stability / stable)


def _elastic_forces(frame: Frame, floor_forces: Quantity) -> dict[Group, Array]:
    """The fields of `Demands` for each group, with the lateral forces acting either way."""
    worst: dict[Group, Array] = {}
    for state in (elastic(frame, floor_forces), elastic(frame, Q(-floor_forces))):
        axial, start, end = state.si.forces.T
        model, at_hinges = condensed(frame.si), np.zeros((len(axial), 2))
        np.maximum.at(at_hinges, model.slip_members, np.outer(state.si.slip_forces, [1, -1]))
        sizes = np.abs([axial, state.si.peak_moments, (start + end) / model.lengths]).T
        rows = np.column_stack([sizes, axial, -axial, at_hinges])
        for member, row in zip(frame.si.members, rows, strict=True):
            worst[member.kind, member.story] = np.maximum(row, worst.get((member.kind, member.story), 0))
    return worst
