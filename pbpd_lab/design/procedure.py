"""The procedure that every system shares: from a building and its hazard to members and a model."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pbpd_lab.analysis import Frame, modes
from pbpd_lab.analysis.nonlinear_static import push
from pbpd_lab.building import Building, require_building
from pbpd_lab.calculation import Sheet
from pbpd_lab.checks import DRIFT, PERIOD, Arguments, rounded_down, rounded_up
from pbpd_lab.demand import newmark_hall
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.demand.sites import on_site
from pbpd_lab.design.method.energy import BaseShear, close_sheet, open_sheet, warn_if_above_elastic
from pbpd_lab.design.objectives import Objective, allowed_drift
from pbpd_lab.design.results import Design, Iteration
from pbpd_lab.design.sizing.protection import proportion
from pbpd_lab.design.sizing.remedies import with_remedy
from pbpd_lab.design.sizing.schedule import Group
from pbpd_lab.design.system import System, check_fit
from pbpd_lab.design.systems.joints import frame_breaches
from pbpd_lab.design.systems.prequalification import warn_if_unqualified
from pbpd_lab.design.workings import estimated_period
from pbpd_lab.errors import AssumptionWarning, InputError, each_warning_once, holding_warnings, release, warn
from pbpd_lab.model.rules import Buckling
from pbpd_lab.model.structure import Slip
from pbpd_lab.units import Array, Q, Quantity, Ratio

if TYPE_CHECKING:
    from pbpd_lab.solver.pushes import Push

_AGREEMENT = 0.03
_ROUNDS = 25
# The factors by which a model may differ from its assumptions, either way, before that gets a warning.
_FAR_PERIOD, _FAR_YIELD_DRIFT = 2.0, 1.75


@each_warning_once()
def pbpd(
    building: Building,
    system: System,
    objectives: Objective | Iterable[Objective],
    *,
    period: Quantity | None = None,
    yield_drift: Ratio | None = None,
    iterate: bool = False,
    p_delta: bool = True,
    relation: Relation = newmark_hall,
) -> Design:
    """Design `system` for the largest base shear that any of the `objectives` needs.

    Yielding members are sized from the mechanism, and all others to stay elastic up to the largest target drift.

    - `period`, `yield_drift`: in place of the system's own estimates. That of the period is ASCE 7's Cu Ta.
    - `iterate`: redesign with the model's period and yield drift until they are within 3% of those assumed.
      If the steps between sizes leave no such design, the stiffer of the two nearest is kept.
    - `p_delta`: add the forces of the floor weights leaning at the target drift.
    - `relation`: the R-μ-T relation in the energy factor. It is given the corner of each objective's spectrum.

    It warns if the model's period differs from the one assumed by a factor of 2, or its yield drift by 1.75, if the
    base shear is above the elastic one, and if a reduced beam section is outside its prequalified sizes and spans.
    """
    require_building(building)
    goals = tuple(objectives) if isinstance(objectives, Iterable) else (objectives,)
    with Arguments() as check:
        check.instance("system", system, System, "design.MomentFrame(bays=...) or another system")
        if not goals or not all(isinstance(goal, Objective) for goal in goals):
            check.fail("objectives", objectives, "Give one or more of design.Objective(spectrum, target_drift).")
        t = None if period is None else check.scalar("period", period, PERIOD)
        theta_y = None if yield_drift is None else check.scalar("yield_drift", yield_drift, DRIFT)
        iterate, p_delta = check.flag("iterate", iterate), check.flag("p_delta", p_delta)
    attempt = partial(_design, goals=goals, assumed=(t, theta_y), iterate=iterate, p_delta=p_delta, relation=relation)
    result = with_remedy(attempt, building, system)
    _warn_if_far(cast(Iteration, result.measured), iterate)
    warn_if_above_elastic(cast(BaseShear, result.base_shear))
    warn_of_joints(result)
    return result


def _design(
    building: Building,
    system: System,
    goals: tuple[Objective, ...],
    assumed: tuple[float | None, float | None],
    iterate: bool,
    p_delta: bool,
    relation: Relation,
) -> Design:
    check_fit(system, building)

    def shear_for(goal: Objective, t: float, theta_y: float, origins: Sheet) -> BaseShear:
        if (target := allowed_drift(goal, theta_y)) < theta_y * (1 - 1e-12):
            asked = f"The objective {goal.name!r} has target_drift = {rounded_down(Q(100 * target, '%'))}"
            if (t, theta_y) != first:  # a trial's yield drift moves with the target, so it is no value to offer
                raise InputError(
                    f"{asked}, and the iteration reaches a {system.name} that is still elastic there. Design with "
                    "iterate=False, raise the target, or choose a stiffer system."
                )
            raise InputError(
                f"{asked}, below the {rounded_up(Q(100 * theta_y, '%'), 3)} at which this {system.name} is taken to "
                "yield. Raise the target, or choose a stiffer system."
            )
        sheet = open_sheet(building, t, goal.spectrum, theta_y, target, None, origins)
        system.balance_energy(sheet, building, goal.spectrum, on_site(relation, goal.spectrum))
        return close_sheet(building, sheet, p_delta)

    def design_for(t: float, theta_y: float) -> Design:
        origins, is_first = Sheet(), (t, theta_y) == first
        source = "from the last round of the iteration"
        if is_first and not assumed[0]:
            origins = estimated_period(building, system.period_rule, (goal.spectrum for goal in goals), t)
        else:
            origins.given(f"Period, {'as given' if is_first else source}", "T", t, "s")
        if is_first:
            source = "as given" if assumed[1] else "by the system's own estimate"
        origins.given(f"Yield drift, {source}", "θ_y", theta_y)
        return design_for_shears(building, system, goals, tuple(shear_for(goal, t, theta_y, origins) for goal in goals))

    t, theta_y = assumed
    with Arguments() as check:  # the system may be the user's own
        estimates = (system.estimate_period(building, goal.spectrum) for goal in goals)
        t = t or min(check.scalar("the result of estimate_period", each, PERIOD) for each in estimates)
        theta_y = theta_y or check.scalar(
            "the result of estimate_yield_drift", system.estimate_yield_drift(building), DRIFT
        )
    first = t, theta_y
    return _iterate(design_for, t, theta_y) if iterate else design_for(t, theta_y)


def design_for_shears(
    building: Building,
    system: System,
    goals: tuple[Objective, ...],
    shears: tuple[BaseShear, ...],
    given: Mapping[Group, Any] | None = None,
) -> Design:
    """The members for the largest of the `shears`, protected up to the largest drift. Those `given` are checked."""
    governing, drift = max(shears, key=lambda shear: shear.coefficient), max(each.target_drift for each in shears)
    brief, frame, push = proportion(building, system, governing, drift, given)
    members, measured = tuple(brief.schedule.members.values()), push and _measure(frame, governing, push)
    notes = tuple(brief.schedule.notes.values())
    return Design(building, system, goals, shears, members, frame, (), brief.sheet, measured, notes, _recheck)


def _recheck(result: Design, sizes: Mapping[Group, Any]) -> Design:
    shears = cast(tuple[BaseShear, ...], result.base_shears)
    checked = design_for_shears(result.building, result.system, result.objectives, shears, sizes)
    warn_of_joints(checked)
    return checked


def warn_of_joints(result: Design) -> None:
    # One hinge offset serves beams of every depth, so placing each cut is left to `check_joints`.
    warn_if_unqualified({k: text for k, text in joint.items() if k != "position"} for joint in frame_breaches(result))


def _measure(frame: Frame, shear: BaseShear, known: "Push") -> Iteration:
    """The design's `known` push serves again, unless it has another length."""
    reach = max(shear.target_drift, 2 * shear.yield_drift)
    if math.isclose(known.drifts[-1], reach):
        model_drift = _corner(known, [slip for slip in frame.si.slips if slip.designated])
    else:
        model_drift = model_yield_drift(frame, shear.floor_forces.magnitude, reach)
    return Iteration(shear.period, shear.yield_drift, shear.force, modes(frame).periods[0], model_drift)


def _warn_if_far(found: Iteration, iterated: bool) -> None:
    gaps = []
    if not 1 / _FAR_PERIOD <= found.model_period / found.period <= _FAR_PERIOD:
        gaps.append(f"period = {found.period:.3g~P}, but its model has {found.model_period:.3g~P}")
    if not 1 / _FAR_YIELD_DRIFT <= found.model_yield_drift / found.yield_drift <= _FAR_YIELD_DRIFT:
        gaps.append(f"yield_drift = {found.yield_drift:.2%}, but its model yields at {found.model_yield_drift:.2%}")
    if gaps:
        remedy = (
            "No size comes nearer. Try other sections"
            if iterated
            else "Pass iterate=True to design with the model's own values"
        )
        warn(
            f"The design assumed {'; and '.join(gaps)}. So its base shear may not hold it to the target drift. "
            f"{remedy}, and test the result with assess.verify.",
            AssumptionWarning,
        )


def _iterate(design_for: Callable[[float, float], Design], period: float, yield_drift: float) -> Design:
    """Move the assumed pair toward the model's own, in steps that halve each time that it is overshot."""
    assumed, pace, last_gap = np.array([period, yield_drift]), np.ones(2), np.zeros(2)
    rounds: list[Design] = []
    warnings_of = {}
    for _ in range(_ROUNDS):
        t, theta_y = assumed.tolist()
        with holding_warnings() as held:
            result = design_for(t, theta_y)
        entry = cast(Iteration, result.measured)
        rounds.append(replace(result, history=(*(rounds[-1].history if rounds else ()), entry)))
        warnings_of[rounds[-1]] = held
        gap = np.array([entry.model_period.magnitude, entry.model_yield_drift]) / assumed - 1
        if np.abs(gap).max() <= _AGREEMENT:
            release(held)
            return rounds[-1]
        pace[gap * last_gap < 0] /= 2
        if np.abs(pace * gap).max() <= _AGREEMENT / 6:
            # The answer lies in a step between two sizes. The shorter period belongs to the stronger side.
            stiffer = min(reversed(rounds[-3:]), key=lambda each: each.history[-1].model_period)
            release(warnings_of[stiffer])
            return stiffer
        assumed, last_gap = assumed * (1 + pace * gap), gap
    periods = ", ".join(f"{each.model_period.magnitude:.2f}" for each in rounds[-1].history[-3:])
    raise InputError(
        f"The iteration has not settled after {_ROUNDS} rounds: the last periods were {periods} s, and the yield "
        f"drift {theta_y:.2%}. Design with iterate=False, and give period and yield_drift yourself."
    )


def model_yield_drift(frame: Frame, pattern: Array, reach: float) -> float:
    """The corner of the elastoplastic curve with the pushover's elastic slope, and its area up to `reach`."""
    return _corner(push(frame, pattern / pattern.sum(), reach, p_delta=False).si, frame.si.slips)


def _corner(path: "Push", slips: Sequence[Slip]) -> float:
    drifts, shears = path.drifts, path.shears
    buckles = [corner for corner, slip in path.starts if isinstance(slips[slip].rule, Buckling) and drifts[corner] > 0]
    # Strips that go slack make the very first slope too steep, so take the secant at 60% of the strength.
    # Slender braces buckle sooner. A secant past that point is not the stiffness that the period belongs to.
    level = min([0.6 * shears.max(), *shears[buckles[:1]]])
    rising = int(np.argmax(shears >= level)) + 1
    slope = level / np.interp(level, shears[:rising], drifts[:rising])
    return float(drifts[-1] - math.sqrt(max(drifts[-1] ** 2 - 2 * np.trapezoid(shears, drifts) / slope, 0)))
