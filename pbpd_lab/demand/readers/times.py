"""The step of a record, from the time of each sample."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from pbpd_lab.errors import InputError
from pbpd_lab.units import Array

LONGEST_STEP = 0.2  # s; a longer step with no unit is in milliseconds or counts the samples
_JITTER = 0.002  # of a step; times computed in single precision are this far off before they are rounded


def rises(values: Array) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).sum() > 4 * (steps < 0).sum())  # even_step reports the few steps that fall


def rises_evenly(values: Array) -> bool:
    """Whether at least 90% of the steps are nearly equal and positive, as those of times or row numbers are."""
    if len(values) < 4:
        return False
    steps = np.diff(values)
    usual = np.median(steps)
    return bool(usual > 0 and np.mean(np.abs(steps - usual) <= 0.35 * usual) >= 0.9)


def is_time_or_index(values: Array) -> bool:
    """Whether a column holds times or a count, even if rounding makes some of them repeat."""
    if rises_evenly(values):
        return True
    if len(values) < 20 or np.diff(values).min() < 0:
        return False
    return bool(np.abs(_deviations_from_line(values)).max() < 0.05 * np.ptp(values))


def even_step(times: Array, lines: Sequence[int]) -> float:
    """The time step. Times must be evenly spaced to within their rounding. `lines` has the line number of each."""
    if len(times) < 2:
        raise InputError("It has fewer than two samples. A record needs at least two.")
    dt, errors = float(times[-1] - times[0]) / (len(times) - 1), np.abs(_deviations_from_line(times))
    if dt > 0 and errors.max() <= 1e-6 * dt:
        return dt
    last_decimal, last_digits = _last_decimal(times), _last_significant_digits(times)
    steps = np.diff(times)
    usual = np.median(steps)
    if dt > 0 and not _is_interleaved(times):
        # With fixed decimals, one missing line also fits a slightly longer step. Rounding makes many steps uneven.
        uneven = np.count_nonzero(np.abs(steps - usual) > 0.01 * dt)
        is_rounded = last_decimal <= 0.3 * dt or uneven >= max(5, 0.05 * len(steps))
        roundings: list[Array | float] = [last_digits, last_decimal] if is_rounded else [last_digits]
        for step, rounding in product(_round_steps(dt), roundings):
            starts, allowed = times - step * np.arange(len(times)), rounding / 2 + _JITTER * dt
            if (starts - allowed).max() <= (starts + allowed).min():
                return step
        if errors.max() <= max(0.01 * dt, min(last_decimal, 0.15 * dt)):
            return dt
    # Report the step with the largest error beyond rounding or, if there is none, the time farthest from even.
    departures = np.abs(steps - usual)
    excess = np.where(departures > 0.01 * abs(usual), departures - 0.99 * last_digits[1:], -np.inf)
    worst = int(excess.argmax()) if excess.max() > 0 else max(int(errors.argmax()) - 1, 0)
    raise InputError(
        f"Time goes from {times[worst]:g} to {times[worst + 1]:g} on line {lines[worst + 1]}, where the "
        f"usual step is {usual or dt:g}. Times must rise evenly: correct the line, or resample the record."
    )


def _deviations_from_line(values: Array) -> Array:
    return values - np.linspace(values[0], values[-1], len(values))


def _round_steps(dt: float) -> list[float]:
    """The steps near `dt` that have few digits, or whose sampling rate has, from the simplest on."""
    return [step for n in range(1, 5) for step in (1 / float(f"{1 / dt:.{n}g}"), float(f"{dt:.{n}g}"))]


def _last_decimal(times: Array) -> float:
    """The place value of the last digit, if the times are printed with a fixed number of decimals."""
    return next((10.0**-n for n in range(7) if np.allclose(times, times.round(n), rtol=0, atol=1e-9)), 0.0)


def _last_significant_digits(times: Array) -> Array:
    """The place value of each last digit, if the times are printed with a fixed number of significant digits."""
    first = 10 ** np.floor(np.log10(np.maximum(np.abs(times), 1e-30)) + 1e-12)
    scaled = times / first
    fitting = (n for n in range(2, 9) if np.allclose(scaled, scaled.round(n), rtol=0, atol=1e-11))
    return first * 10.0 ** -next(fitting, 16)


def _is_interleaved(times: Array) -> bool:
    """Whether every time has the same number of lines, as when the components are interleaved."""
    counts = np.unique(times, return_counts=True)[1]
    return bool(counts[0] > 1 and (counts[:-1] == counts[0]).all())


def same_step(one: float, other: float) -> bool:
    """Whether two steps agree, though one may be rounded, as 1/128 s is to 0.0078."""
    if abs(one - other) <= 1e-3 * max(one, other):
        return True
    rounded = float(f"{one:.2g}")
    is_round = rounded == float(f"{one:.1g}")  # 0.01 is exact, and no rounding of 0.0102
    return rounded == float(f"{other:.2g}") and rounded in (one, other) and not is_round
