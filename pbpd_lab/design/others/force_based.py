"""A structure designed as force-based codes have it, to compare with."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import numpy as np

from pbpd_lab.analysis import Frame, elastic, modes
from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.calculation import Sheet
from pbpd_lab.checks import CODE_ACCELERATION, FACTOR, PERIOD, Arguments
from pbpd_lab.components import ConcreteSection, Section
from pbpd_lab.design.objectives import Objective, allowed_drift
from pbpd_lab.design.others.code_rules import Site, stability_limit
from pbpd_lab.design.others.code_shear import ForceBasedShear, distribute
from pbpd_lab.design.procedure import warn_of_joints
from pbpd_lab.design.results import Design
from pbpd_lab.design.sizing.briefs import CodeBrief, Demands
from pbpd_lab.design.sizing.remedies import with_remedy
from pbpd_lab.design.sizing.schedule import Group, Schedule
from pbpd_lab.design.system import System, approximate_period, check_fit
from pbpd_lab.design.workings import code_period, code_steps
from pbpd_lab.errors import AssumptionWarning, Held, NoSizeError, each_warning_once, holding_warnings, release, warn
from pbpd_lab.solver import condensed
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio, magnitude

_ROUNDS = 60
_FREE_ROUNDS = 4  # after these, demands may only grow, so that the loop must end
_STIFF_COLUMNS = 3  # their Σ EI/L over the beams', at which columns cause only a quarter of a story's drift


@each_warning_once()
def force_based(
    building: Building,
    system: System,
    objective: Objective,
    *,
    behavior_factor: float | None = None,
    drift_amplification: float | None = None,
    period: Quantity | None = None,
    s1: Ratio | None = None,
) -> Design:
    """Design for the elastic force V = Sa W/R, repeated until the sizes stop changing.

    The rules follow ASCE 7 and AISC 341, whatever the spectrum. R (`behavior_factor`) and Cd (`drift_amplification`)
    are ASCE 7's for the system, unless they are given.

    - V is that of `force_based_shear` with its minimum, where `s1` is explained. The period is the model's, but no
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
        r, cd = _factors(check, system, behavior_factor=behavior_factor, drift_amplification=drift_amplification)
        t = None if period is None else check.scalar("period", period, PERIOD)
        mapped = None if s1 is None else check.scalar("s1", s1, CODE_ACCELERATION) / GRAVITY
    result = with_remedy(_Code(objective, Site.of(objective.spectrum, mapped), r, cd, t).design, building, system)
    warn_of_joints(result)
    return result


@dataclass(frozen=True)
class _Code:
    """The code's rules for one design. `period` is the user's, if there is one."""

    objective: Objective
    site: Site
    r: float
    cd: float
    period: float | None

    def shear(self, building: Building, period: float) -> ForceBasedShear:
        return distribute(building, period, max(self.site.acceleration(period) / self.r, self.site.minimum(self.r)))

    def excess(self, frame: Frame) -> Array:
        """How many times too flexible each story is, under the forces at the frame's own period."""
        own = _period(frame)
        coefficient = max(self.site.acceleration(own) / self.r, self.site.near_fault_minimum(self.r))
        forces, limit = distribute(frame.building, own, coefficient).floor_forces, allowed_drift(self.objective, 0)
        return _flexibility(frame, forces, limit / self.cd, stability_limit(self.cd))

    def design(self, building: Building, system: System) -> Design:
        check_fit(system, building)
        with holding_warnings():  # those of the trial frames
            result, held = self._search(building, system)
        release(held)
        return result

    def _search(self, building: Building, system: System) -> tuple[Design, Held]:
        """The first design that passes its checks, and the warnings that those gave."""
        shortest = approximate_period(system, building)
        allowed = longest = float(system.estimate_period(building, self.objective.spectrum).m_as("s"))
        limit, previous = allowed_drift(self.objective, 0), None
        brief = CodeBrief(building, self.shear(building, self.period or allowed), limit, Schedule(building.units))
        for number in range(_ROUNDS):
            is_late = number > _FREE_ROUNDS
            frame = system.proportion_for_code(brief)
            allowed = min(max(_period(frame), shortest), allowed if is_late else longest)
            shear, excess = self.shear(building, self.period or allowed), self.excess(frame)
            if frame.sections == previous and excess.max() <= 1:
                sizes = {group: member.size for group, member in brief.schedule.members.items()}
                draft = Design(building, system, (self.objective,), (shear,), (), frame)
                with holding_warnings() as held:
                    result = self.check(allowed, brief.stiffening, draft, sizes)
                    _warn_if_too_long(self.period, shear, allowed, self.shear(building, allowed))
                if result.adequate:
                    return result, held
            for group, found in _elastic_forces(frame, shear.floor_forces).items():
                worst = np.maximum(found, brief.demands[group]) if is_late else found
                brief.demands[group] = Demands(*worst.tolist())
            if is_late:
                _stiffen(brief, frame, excess)
            brief = replace(brief, shear=shear, schedule=Schedule(building.units), sheet=Sheet())
            previous = frame.sections
        raise NoSizeError(f"Story {excess.argmax() + 1} still drifts too far after {_ROUNDS} rounds of stiffening.")

    @each_warning_once()
    def check(self, longest: float, stiffening: float, result: Design, sizes: Mapping[Group, Any]) -> Design:
        """`result` with these sizes. The first pass gives their model, and the second checks them for its forces."""
        building, system, limit = result.building, result.system, allowed_drift(self.objective, 0)
        schedule = Schedule(building.units, given=sizes)
        brief = CodeBrief(building, cast(ForceBasedShear, result.base_shear), limit, schedule, stiffening=stiffening)
        draft = system.proportion_for_code(brief)
        own = _period(draft)
        period = self.period or min(max(own, approximate_period(system, building)), longest)
        sheet = code_period(building, system.period_rule, self.site, own, period, given=bool(self.period))
        brief = replace(brief, shear=self.shear(building, period), sheet=sheet)
        code_steps(sheet, building, self.site, self.r, brief.shear.floor_forces)
        sheet.given("Amplification of the elastic drifts, for the drift check", "C_d", self.cd)
        for group, found in _elastic_forces(draft, brief.shear.floor_forces).items():
            brief.demands[group] = Demands(*found.tolist())
        frame = system.proportion_for_code(brief)
        excess = self.excess(frame)
        for group, member in schedule.members.items():
            if member.designated or "drift" in member.checks:
                schedule.add_checks(group, {"drift": excess[member.story - 1]})
        members, recheck = tuple(schedule.members.values()), partial(self.check, longest, stiffening)
        checked = Design(building, system, result.objectives, (brief.shear,), members, frame, si=brief.sheet)
        return replace(checked, notes=tuple(schedule.notes.values()), _recheck=recheck)


def _period(frame: Frame) -> float:
    return float(modes(frame).periods[0].m_as("s"))


def _factors(check: Arguments, system: System, **given: float | None) -> list[float]:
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


def _stiffen(brief: CodeBrief, frame: Frame, excess: Array) -> None:
    """Ask more of the stories that are too flexible, in small steps, to stay economical."""
    if excess.max() > 1:
        brief.stiffening *= max(excess.max() ** 0.5, 1.03)
    spared = _stiff_enough(brief, frame)
    for (kind, story), member in brief.schedule.members.items():
        # A beam restrains the stories below and above it.
        ratio = excess[story - 1 : story + (kind == "beam")].max()
        if ratio > 1 and isinstance(member.size, Section | ConcreteSection) and (kind == "beam" or story not in spared):
            grown = max(brief.inertias[kind, story], 0.9 * member.size.si.inertia)
            brief.inertias[kind, story] = grown * max(ratio**0.5, 1.03)


def _stiff_enough(brief: CodeBrief, frame: Frame) -> set[int]:
    """The stories where steel is better spent on the beams than on the columns, as long as the beams can grow."""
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


def _flexibility(frame: Frame, floor_forces: Quantity, elastic_drift: float, stable: float) -> Array:
    """How many times too flexible each story is, for its drift or for its stability."""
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
