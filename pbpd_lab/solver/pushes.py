"""Pushover analysis under control of the roof displacement."""

from typing import NamedTuple

import numpy as np

from pbpd_lab.checks import describe
from pbpd_lab.errors import InputError
from pbpd_lab.solver.condensation import Condensed
from pbpd_lab.solver.plastic_path import Path, under_gravity
from pbpd_lab.units import Array


class Push(NamedTuple):
    """A row for each corner of the path. `starts` and `stops` are (corner, slip) pairs, as in `Path`."""

    drifts: Array  # of the roof, measured from its position under gravity
    forces: Array
    sways: Array
    slips: Array
    starts: list[tuple[int, int]]
    stops: list[tuple[int, int]]
    stopped: str | None

    @property
    def shears(self) -> Array:
        return self.forces.sum(axis=1)

    def until_strength_ends(self, shears: Array, complete: bool) -> "Push":
        """Cut the curve where the `shears`, positive in the direction of loading, fall permanently to zero."""
        if not (end := end_of_strength(np.abs(self.drifts), shears, complete)):
            return self
        drifts, forces, sways, slips = (_cut(values, *end) for values in self[:4])
        return Push(
            drifts, forces, sways, slips, self.starts, self.stops, "the frame has lost all its lateral strength"
        )


def follow_push(model: Condensed, shape: Array, target: float, p_delta: bool) -> Push:
    """Apply gravity, and then lateral forces of one `shape` up to a roof drift of `target`."""
    rest, rest_slips, gravity_hinges = under_gravity(model, p_delta)

    # u = λ `by_load` + `by_slip` p. Prescribing the roof's displacement eliminates the load factor λ.
    flexibility = np.linalg.inv(model.lateral_stiffness(p_delta))
    by_load, by_slip = flexibility @ shape, flexibility @ model.coupling.T
    if abs(by_load[-1]) < 1e-9 * np.abs(by_load).max():
        raise InputError(f"pattern = {describe(shape)} does not move the roof. Give one that does.")
    elastic_factor = target * model.heights.sum() / abs(by_load[-1])
    factor_by_slip = -by_slip[-1] / by_load[-1]
    sway_by_slip = by_slip + np.outer(by_load, factor_by_slip)
    at_rest = model.slip_forces(rest, rest_slips)
    path = Path(model, sway_by_slip, model.coupling @ by_load * elastic_factor, at_rest, rest_slips, model.hardening)

    control, slips = np.array(path.control), np.array(path.slips)
    factors = control * elastic_factor + (slips - rest_slips) @ factor_by_slip
    sways = rest + np.outer(factors, by_load) + (slips - rest_slips) @ by_slip.T
    _verify(model.slip_forces(sways[-1], slips[-1]), path.last_forces, model.high)
    drifts = np.copysign(target, by_load[-1]) * control
    starts = [(0, slip) for slip in gravity_hinges] + path.starts
    whole = Push(drifts, np.outer(factors, shape), sways, slips, starts, path.stops, path.stopped)
    return whole.until_strength_ends(factors, path.complete)


def end_of_strength(control: Array, shears: Array, complete: bool) -> tuple[int, float] | None:
    """The step in which the shear falls permanently to zero, and the fraction of that step. None if it never does.

    A loss of strength at a fixed roof displacement can reverse the shear. That is not the end if further displacement
    raises the shear again.
    """
    rounding = 1e-9 * np.abs(shears).max()
    pushed = np.diff(control) > 1e-9 * np.ptp(control)
    spent = (shears[1:] <= rounding) & pushed & (np.diff(shears) <= rounding)
    spent[-1:] |= not complete and shears[-1] < 0
    if not spent.any() or not (held := np.flatnonzero(shears[: spent.argmax() + 1] > rounding)).size:
        return None
    last = int(held[-1]) + 1
    return last, min(shears[last - 1] / (shears[last - 1] - shears[last]), 1.0)


def _cut(values: Array, last: int, part: float) -> Array:
    """End a history `part` of the way along the step that leads to point `last`."""
    return np.concatenate([values[:last], [(1 - part) * values[last - 1] + part * values[last]]])


def _verify(recomputed: Array, accumulated: Array, strengths: Array) -> None:
    """Compare the accumulated forces on the slips with recomputed ones, to detect accumulated rounding error."""
    weakest = strengths.min(initial=np.inf)  # the measure when every hinge has broken, and no force is left
    scale = np.abs(accumulated).max(initial=weakest if np.isfinite(weakest) else 1.0)
    if not np.abs(recomputed - accumulated).max(initial=0) <= 1e-5 * scale:
        raise InputError(
            "frame has members whose stiffnesses differ too much for an accurate pushover. Check the units of its "
            "sections, and make any very short or very stiff member less so."
        )
