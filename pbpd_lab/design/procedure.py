"""Performance-based plastic design: the steps of Goel and Chao's procedure, in order."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from pbpd_lab.building import Building, require_building
from pbpd_lab.calculation import Sheet, Term
from pbpd_lab.checks import DRIFT, PERIOD, Arguments, rounded_down, rounded_up
from pbpd_lab.demand import newmark_hall
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.demand.sites import on_site
from pbpd_lab.design.iteration import Assumed, iterate_design, measure, warn_if_far
from pbpd_lab.design.objectives import Objective, allowed_drift, check_objectives
from pbpd_lab.design.others.code_rules import Site, state_period_limits
from pbpd_lab.design.results import Design, SystemT
from pbpd_lab.design.shears import (
    BaseShear,
    design_forces,
    distribute_forces,
    state_floors,
    state_objective,
    warn_if_above_elastic,
)
from pbpd_lab.design.sizing.protection import proportion
from pbpd_lab.design.sizing.remedies import with_remedy
from pbpd_lab.design.sizing.schedule import Group
from pbpd_lab.design.system import System, balance_method, check_fit
from pbpd_lab.design.systems.joints import warn_of_joints
from pbpd_lab.errors import InputError, each_warning_once
from pbpd_lab.units import Q, Quantity, Ratio


@each_warning_once()
def pbpd(
    building: Building,
    system: SystemT,
    objectives: Objective | Iterable[Objective],
    *,
    period: Quantity | None = None,
    yield_drift: Ratio | None = None,
    iterate: bool = False,
    p_delta: bool = True,
    relation: Relation = newmark_hall,
) -> Design[SystemT, BaseShear]:
    """Design a system by performance-based plastic design, for the largest base shear that any objective needs.

    Yielding members are sized from the mechanism, and all others to stay elastic up to the largest target drift.

    - `building`: the story heights, and the floor weights that this frame braces.
    - `system`: a `MomentFrame` or another `System`. It sets the yield mechanism.
    - `objectives`: one `Objective`, or several.
    - `period`, `yield_drift`: a time and a ratio, in place of the system's own estimates. The estimate of the period is
      ASCE 7's Cu Ta.
    - `iterate`: redesign with the model's period and yield drift until they are within 3% of those assumed. If the
      steps between sizes leave no such design, the stiffer of the two nearest is kept.
    - `p_delta`: add the forces of the floor weights leaning at the target drift.
    - `relation`: the R-μ-T relation in the energy factor. It is given the corner of each objective's spectrum.

    It warns if the model's period differs from the one assumed by a factor of 2, or its yield drift by 1.75, if the
    base shear is above the elastic one, and if a reduced beam section is outside its prequalified sizes and spans.
    """
    require_building(building)
    with Arguments() as check:
        check.instance("system", system, System, "design.MomentFrame(bays=...) or another system")
        goals = check_objectives(check, objectives)
        t = None if period is None else check.scalar("period", period, PERIOD)
        theta_y = None if yield_drift is None else check.scalar("yield_drift", yield_drift, DRIFT)
        iterate, p_delta = check.flag("iterate", iterate), check.flag("p_delta", p_delta)

    def flowchart(building: Building, system: SystemT, revised: Assumed | None = None) -> Design[SystemT, BaseShear]:
        """One pass through Goel and Chao's section 3.1. An iteration repeats it with `revised` assumptions."""
        check_fit(system, building)
        assumed = revised or _first_assumptions(building, system, goals, t, theta_y)
        shears = []
        for goal in goals:
            sheet = Sheet()
            floors = state_floors(sheet, building)

            # The system sets the mechanism and the yield drift, and the objective sets the target drift and Sa.
            T, yields_at = _state_assumptions(sheet, building, system, goals, assumed)
            data = state_objective(sheet, floors, T, yields_at, _target_drift(goal, system, assumed), goal.spectrum)

            # The period gives the distribution of the lateral forces.
            distribution = distribute_forces(sheet, floors, assumed.period)

            # The balance of work and energy gives V/W. A system whose loops are not full modifies it.
            energy_balance = balance_method(system, building, goal.spectrum)
            balance = energy_balance(sheet, data, distribution, on_site(relation, goal.spectrum))
            shears.append(design_forces(sheet, building, balance, p_delta))

        # Plastic design gives the yielding members, and capacity design gives the others.
        return design_members(building, system, goals, tuple(shears))

    attempt: Callable[..., Design[SystemT, BaseShear]] = partial(iterate_design, flowchart) if iterate else flowchart
    result = with_remedy(attempt, building, system)
    if result.measured:
        warn_if_far(result.measured, iterate)
    warn_if_above_elastic(result.base_shear)
    warn_of_joints(result)
    return result


def design_members(
    building: Building,
    system: SystemT,
    goals: tuple[Objective, ...],
    shears: tuple[BaseShear, ...],
    given: Mapping[Group, object] | None = None,
) -> Design[SystemT, BaseShear]:
    """Size the members for the largest base shear and the largest target drift. `given` sizes are only checked."""
    governing, drift = max(shears, key=lambda shear: shear.coefficient), max(each.target_drift for each in shears)
    brief, frame, push = proportion(building, system, governing, drift, given)
    members, measured = tuple(brief.schedule.members.values()), push and measure(frame, governing, push)
    notes = tuple(brief.schedule.notes.values())
    return Design(building, system, goals, shears, members, frame, (), brief.sheet, measured, notes, _recheck)


def _recheck(result: Design[SystemT, BaseShear], sizes: Mapping[Group, object]) -> Design[SystemT, BaseShear]:
    checked = design_members(result.building, result.system, result.objectives, result.base_shears, sizes)
    warn_of_joints(checked)
    return checked


def _first_assumptions(
    building: Building, system: System, goals: tuple[Objective, ...], period: float | None, yield_drift: float | None
) -> Assumed:
    """The values that the user gave, or else the system's estimates."""
    with Arguments() as check:  # the system may be the user's own
        estimates = (system.estimate_period(building, goal.spectrum) for goal in goals)
        t = period or min(check.scalar("the result of estimate_period", each, PERIOD) for each in estimates)
        theta_y = yield_drift or check.scalar(
            "the result of estimate_yield_drift", system.estimate_yield_drift(building), DRIFT
        )
    return Assumed(t, theta_y, "given" if period else "estimated", "given" if yield_drift else "estimated")


def _state_assumptions(
    sheet: Sheet, building: Building, system: System, goals: tuple[Objective, ...], assumed: Assumed
) -> tuple[Term, Term]:
    """List the period and the yield drift, each with its source. An estimate that equals Cu Ta is worked out."""
    sources = {
        "given": "as given",
        "estimated": "by the system's own estimate",
        "iterated": "from the last round of the iteration",
    }
    rule, longest = Sheet(), None
    if assumed.period_source == "estimated":
        cap = min(Site.of(goal.spectrum).period_cap for goal in goals)
        _, longest = state_period_limits(rule, building, system.period_rule, cap)
    if longest and math.isclose(longest.value, assumed.period):
        sheet.steps += rule.steps
        period = sheet.step("Period", "T", longest, "s")
    else:
        period = sheet.given(f"Period, {sources[assumed.period_source]}", "T", assumed.period, "s")
    return period, sheet.given(f"Yield drift, {sources[assumed.yield_drift_source]}", "θ_y", assumed.yield_drift)


def _target_drift(goal: Objective, system: System, assumed: Assumed) -> float:
    """The objective's drift. It is refused if the system would still be elastic there."""
    target = allowed_drift(goal, assumed.yield_drift)
    if target >= assumed.yield_drift * (1 - 1e-12):
        return target
    asked = f"The objective {goal.name!r} has target_drift = {rounded_down(Q(100 * target, '%'))}"
    if assumed.yield_drift_source == "iterated":  # that yield drift depends on the target, so it is not quoted
        raise InputError(
            f"{asked}, and the iteration reaches a {system.name} that is still elastic there. Design with "
            "iterate=False, raise the target, or choose a stiffer system."
        )
    raise InputError(
        f"{asked}, below the {rounded_up(Q(100 * assumed.yield_drift, '%'), 3)} at which this {system.name} is taken "
        "to yield. Raise the target, or choose a stiffer system."
    )
