"""Comparing the assumed period and yield drift with those of the model, and redesigning until they agree."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import numpy as np

from pbpd_lab.analysis import Frame, modes
from pbpd_lab.analysis.nonlinear_static import push
from pbpd_lab.building import Building
from pbpd_lab.design.results import Design, Iteration, SystemT
from pbpd_lab.design.shears import BaseShear
from pbpd_lab.errors import AssumptionWarning, InputError, holding_warnings, release, warn
from pbpd_lab.model.rules import Buckling
from pbpd_lab.model.structure import Slip
from pbpd_lab.units import Array

if TYPE_CHECKING:
    from pbpd_lab.solver.pushes import Push

Source: TypeAlias = Literal["given", "estimated", "iterated"]

_TOLERANCE = 0.03
_ROUNDS = 25
# The factors by which a model may differ from its assumptions, either way, before that gets a warning.
_FAR_PERIOD, _FAR_YIELD_DRIFT = 2.0, 1.75


class Assumed(NamedTuple):
    """The period, in s, and the yield drift for which a design is made, and where each comes from."""

    period: float
    yield_drift: float
    period_source: Source
    yield_drift_source: Source


def iterate_design(
    design_once: Callable[[Building, SystemT, Assumed | None], Design[SystemT, BaseShear]],
    building: Building,
    system: SystemT,
) -> Design[SystemT, BaseShear]:
    """Move the assumed period and yield drift toward the model's. A step is halved each time that it overshoots."""
    revised, relaxation, last_error = None, np.ones(2), np.zeros(2)
    rounds: list[Design[SystemT, BaseShear]] = []
    warnings_of = {}
    for _ in range(_ROUNDS):
        with holding_warnings() as held:
            result = design_once(building, system, revised)
        entry = result.measured
        assert entry is not None  # only a design with given sizes can lack it
        rounds.append(replace(result, history=(*(rounds[-1].history if rounds else ()), entry)))
        warnings_of[rounds[-1]] = held
        assumed = np.array([entry.period.magnitude, entry.yield_drift])
        error = np.array([entry.model_period.magnitude, entry.model_yield_drift]) / assumed - 1
        if np.abs(error).max() <= _TOLERANCE:
            release(held)
            return rounds[-1]
        relaxation[error * last_error < 0] /= 2
        if np.abs(relaxation * error).max() <= _TOLERANCE / 6:
            # The solution lies between two available sizes. The design with the shorter period is the stronger one.
            stiffer = min(reversed(rounds[-3:]), key=lambda each: each.history[-1].model_period)
            release(warnings_of[stiffer])
            return stiffer
        period, yield_drift = (assumed * (1 + relaxation * error)).tolist()
        revised, last_error = Assumed(period, yield_drift, "iterated", "iterated"), error
    history = rounds[-1].history
    periods = ", ".join(f"{each.model_period.magnitude:.2f}" for each in history[-3:])
    raise InputError(
        f"The iteration has not settled after {_ROUNDS} rounds: the last periods were {periods} s, and the yield "
        f"drift {history[-1].yield_drift:.2%}. Design with iterate=False, and give period and yield_drift yourself."
    )


def measure(frame: Frame, shear: BaseShear, known: "Push") -> Iteration:
    """The period and the yield drift of a model. A `known` pushover is reused if it ends at the drift needed here."""
    reach = max(shear.target_drift, 2 * shear.yield_drift)
    if math.isclose(known.drifts[-1], reach):
        model_drift = _equal_area_yield_drift(known, [slip for slip in frame.si.slips if slip.designated])
    else:
        model_drift = model_yield_drift(frame, shear.floor_forces.magnitude, reach)
    return Iteration(shear.period, shear.yield_drift, shear.force, modes(frame).periods[0], model_drift)


def model_yield_drift(frame: Frame, pattern: Array, reach: float) -> float:
    """The yield drift of the elastoplastic curve with a pushover's elastic slope, and its area up to drift `reach`."""
    return _equal_area_yield_drift(push(frame, pattern / pattern.sum(), reach, p_delta=False).si, frame.si.slips)


def _equal_area_yield_drift(path: "Push", slips: Sequence[Slip]) -> float:
    drifts, shears = path.drifts, path.shears
    buckles = [corner for corner, slip in path.starts if isinstance(slips[slip].rule, Buckling) and drifts[corner] > 0]
    # Strips that go slack make the initial slope too steep, so take the secant at 60% of the strength.
    # If a brace buckles sooner, take it there: the period is that of the frame before buckling.
    level = min([0.6 * shears.max(), *shears[buckles[:1]]])
    rising = int(np.argmax(shears >= level)) + 1
    slope = level / np.interp(level, shears[:rising], drifts[:rising])
    return float(drifts[-1] - math.sqrt(max(drifts[-1] ** 2 - 2 * np.trapezoid(shears, drifts) / slope, 0)))


def warn_if_far(found: Iteration, iterated: bool) -> None:
    """Warn if the period or the yield drift of the model is far from the one assumed."""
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
