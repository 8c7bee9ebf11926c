"""Lognormal fragility curves, fitted by maximum likelihood."""

import math
from dataclasses import dataclass, replace
from typing import Generic, Literal, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.checks import FACTOR, Arguments, Kind, own_kind
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.units import Array, Q, Quantity, with_units

Intensity = TypeVar("Intensity", bound=float | Quantity, covariant=True)

_INTENSITY = Kind("intensities in one unit, or all as plain numbers", "", 'Q([0.8, 1.1], "g0") or [0.8, 1.1]')
_PROBABILITY = Kind("a probability", "", '0.1 or Q(10, "%")', high=1.0)
_COUNT = Kind("whole numbers", "", "[0, 4, 13]", low_allowed=True)
_FEWEST = 3  # records that reach the limit; a curve of two parameters fits any two exactly
_REACH = 1.1  # the factor by which a median may lie beyond the data without a warning
_UNLIKELY = 1e-4  # a stripe's count that is less probable than this contradicts the curve
_SEARCH = {"initial_simplex": [[0, 0], [0.5, 0], [0, 0.5]], "xatol": 1e-8, "fatol": 1e-12, "maxiter": 2000}


@dataclass(frozen=True, eq=False)
class Fragility(Generic[Intensity]):
    """A lognormal fragility curve. The probability of exceeding a limit at intensity x is Φ(ln(x/θ)/β).

    - `median`: θ, in the unit of the intensities, or as a plain number.
    - `dispersion`: β, the standard deviation of the logarithm of the intensity.
    """

    median: Intensity
    dispersion: float

    def __post_init__(self) -> None:
        with Arguments() as check:
            kind = own_kind(check, "median", self.median, _INTENSITY)
            median = check.scalar("median", self.median, kind)
            dispersion = check.scalar("dispersion", self.dispersion, replace(FACTOR, high=10.0, example="0.4"))
        object.__setattr__(self, "median", with_units(median, kind.si_unit))
        object.__setattr__(self, "dispersion", dispersion)

    @overload
    def probability(self, intensity: float) -> float: ...
    @overload
    def probability(self, intensity: Array) -> Array: ...
    @overload
    def probability(self, intensity: ArrayLike | Quantity) -> float | Array: ...
    def probability(self, intensity: ArrayLike | Quantity) -> float | Array:
        """Return the probability of exceeding the limit.

        - `intensity`: one intensity or several, with the dimension of the median.
        """
        from scipy.special import ndtr

        with Arguments() as check:
            kind = own_kind(check, "median", self.median, _INTENSITY)
            ratio = check.array("intensity", intensity, kind.or_zero()) / check.scalar("median", self.median, kind)
        with np.errstate(divide="ignore"):
            return _plain(ndtr(np.log(ratio) / self.dispersion))

    @overload
    def intensity(self: "Fragility[Quantity]", probability: ArrayLike | Quantity) -> Quantity: ...
    @overload
    def intensity(self, probability: ArrayLike | Quantity) -> float | Array | Quantity: ...
    def intensity(self, probability: ArrayLike | Quantity) -> float | Array | Quantity:
        """Return the intensity at which the curve reaches a probability, in the unit of the median.

        - `probability`: one probability or several, each between 0 and 1.
        """
        from scipy.special import ndtri

        with Arguments() as check:
            chance = check.array("probability", probability, _PROBABILITY)
            if (chance == 1).any():
                check.fail("probability", probability, "The curve never reaches 1. For 1%, write 0.01.")
        return self.median * _plain(np.exp(self.dispersion * ndtri(chance)))


def _plain(values: Array) -> float | Array:
    return values if values.ndim else float(values)


def fit_fragility(
    intensities: ArrayLike | Quantity, *, censored: ArrayLike | Quantity | None = None
) -> Fragility[float | Quantity]:
    """Fit a `Fragility` curve to the intensities at which records reached a limit, by maximum likelihood.

    - `intensities`: one for each record that reached it, all in one unit or all as plain numbers.
    - `censored`: for each record that never reached it, the highest intensity tried.

    With no censored records, the result is the mean and the standard deviation (over n, not n − 1) of the logarithms.
    Few records underestimate the dispersion: on average by 28% with three, and by 8% with ten.

    It warns if fewer than three records reach the limit, or if the median lies over 10% beyond the intensities given.
    """
    with Arguments() as check:
        kind = own_kind(check, "intensities", intensities, _INTENSITY)
        reached = check.vector("intensities", intensities, kind)
        survived = np.zeros(0) if _is_empty(censored) else check.vector("censored", censored, kind)
    low, high = np.append(reached, survived), np.append(reached, survived + np.inf)
    return fit_brackets(low, high, np.ones(len(low)), kind.si_unit)


def _is_empty(values: ArrayLike | Quantity | None) -> bool:
    return not values if isinstance(values, list | tuple | None) else np.size(values) == 0


def fit_stripes(
    intensities: ArrayLike | Quantity, exceedances: ArrayLike, trials: ArrayLike
) -> Fragility[float | Quantity]:
    """Fit a `Fragility` curve to a multiple-stripe analysis, by maximum likelihood.

    - `intensities`: the intensity of each stripe. The records may differ from one stripe to the next.
    - `exceedances`: the number of records that exceeded the limit in each stripe.
    - `trials`: the number of records run, as one number or one for each stripe.

    It warns as `fit_fragility` does, and also if one of the counts is very improbable under the curve.
    """
    with Arguments() as check:
        kind = own_kind(check, "intensities", intensities, _INTENSITY)
        levels = check.vector("intensities", intensities, kind)
        over = check.vector("exceedances", exceedances, _COUNT)
        runs = check.vector("trials", trials, replace(_COUNT, low=1.0, example="44"))
    with Arguments() as check:
        if len(over) != len(levels) or (over % 1).any():
            check.fail("exceedances", exceedances, f"Give a whole number for each of the {len(levels)} intensities.")
        if len(runs) not in (1, len(levels)) or (runs % 1).any():
            check.fail("trials", trials, f"Give one whole number, or one for each of the {len(levels)} intensities.")
        elif len(over) == len(levels) and (over > runs).any():
            check.fail("exceedances", exceedances, "A count is larger than its trials. Check the arguments' order.")
    low, high = np.append(0 * levels, levels), np.append(levels, levels + np.inf)
    curve = fit_brackets(low, high, np.append(over, runs - over), kind.si_unit)
    _warn_if_counts_disagree(curve, with_units(levels, kind.si_unit), over, np.broadcast_to(runs, over.shape))
    return curve


def _warn_if_counts_disagree(
    curve: Fragility[float | Quantity], levels: Array | Quantity, over: Array, runs: Array
) -> None:
    from scipy.special import bdtr

    chances, passed, tried = np.asarray(curve.probability(levels)), over.astype(int), runs.astype(int)
    tails = np.minimum(bdtr(passed, tried, chances), bdtr(tried - passed, tried, 1 - chances))
    if tails[worst := tails.argmin()] < _UNLIKELY:
        warn(
            f"At an intensity of {Q(levels[worst]):.3g~P}, {passed[worst]} of {tried[worst]} pass the limit, but the "
            f"fitted curve expects {chances[worst] * tried[worst]:.1f}. The counts do not follow a lognormal law. "
            "Check them and their order, or use the counted shares.",
            AssumptionWarning,
        )


@overload
def fit_brackets(low: Array, high: Array, counts: Array, units: Literal["g0"]) -> Fragility[Quantity]: ...
@overload
def fit_brackets(low: Array, high: Array, counts: Array, units: str) -> Fragility[float | Quantity]: ...
def fit_brackets(low: Array, high: Array, counts: Array, units: str) -> Fragility[float | Quantity]:
    """The maximum-likelihood curve, if `counts` records reached the limit between each `low` and `high`.

    The two are equal for a record whose intensity is known exactly.
    """
    informative = (counts > 0) & ((low > 0) | (high < np.inf))
    with np.errstate(divide="ignore"):
        low, high, counts = np.log(low[informative]), np.log(high[informative]), counts[informative]
    _require_a_maximum(low, high, counts)
    log_median, dispersion = _maximize_likelihood(low, high, counts)
    curve = Fragility(with_units(math.exp(log_median), units), dispersion)
    _warn_if_unsupported(curve, low, high, counts)
    return curve


def _warn_if_unsupported(curve: Fragility, low: Array, high: Array, counts: Array) -> None:
    """Warn if the median is extrapolated, or if too few records reach the limit. `low` and `high` are logarithms."""
    ends, median = np.append(low, high), Q(curve.median)
    known = np.exp(ends[np.isfinite(ends)])
    least, most = Q(known.min(), median.units), Q(known.max(), median.units)
    if not least / _REACH <= median <= most * _REACH:
        warn(
            f"The fitted median, {median:.3g~P}, is extrapolated: the data run only from {least:.3g~P} to "
            f"{most:.3g~P}. Add {'higher' if median > most else 'lower'} intensities, until about half of the records "
            "lie on each side of the limit.",
            AssumptionWarning,
        )
    if (reached := counts[np.isfinite(high)].sum()) < _FEWEST:
        warn(
            f"The limit is reached in only {reached:.0f} of {counts.sum():.0f} cases, and a fit needs at least "
            f"{_FEWEST}. The dispersion, {curve.dispersion:.2g}, says little. Add records or higher intensities.",
            AssumptionWarning,
        )


def _maximize_likelihood(low: Array, high: Array, counts: Array) -> tuple[float, float]:
    """The mean and the standard deviation of a normal distribution, from values known to lie within intervals."""
    from scipy.optimize import minimize

    if (low == high).all():
        mean = float(np.average(low, weights=counts))
        return mean, math.sqrt(np.average((low - mean) ** 2, weights=counts))

    ends = np.append(low, high)
    center, spread = ends[np.isfinite(ends)].mean(), ends[np.isfinite(ends)].std()
    data = ((low - center) / spread, (high - center) / spread, counts / counts.sum())
    best = minimize(_negative_log_likelihood, [0.0, 0.0], data, "Nelder-Mead", options=_SEARCH)
    dispersion = spread * math.exp(-best.x[1])
    if not best.success or dispersion > 10:
        raise InputError("The share that passes the limit hardly rises with the intensity. Cover a wider range.")
    return center + best.x[0] * dispersion, dispersion


def _require_a_maximum(low: Array, high: Array, counts: Array) -> None:
    """Refuse data whose likelihood keeps rising as the median or the dispersion goes to zero or to infinity."""
    over, under = np.isfinite(high), np.isfinite(low)
    if not over.any():
        raise InputError("No record reaches the limit, so no curve can be fitted. Add higher intensities.")
    if not under.any():
        raise InputError("Every record is past the limit at its lowest intensity. Add lower intensities.")
    if low.max() <= high.min():
        raise InputError(
            "All the records could have reached the limit at one and the same intensity, so their dispersion is "
            "unknown. Give more records, or intensities that lie closer together."
        )
    if not (over & under).any() and np.average(high[over], weights=counts[over]) <= np.average(
        low[under], weights=counts[under]
    ):
        raise InputError("The share that passes the limit does not rise with the intensity. Check the counts' order.")


def _negative_log_likelihood(parameters: Array, low: Array, high: Array, weights: Array) -> float:
    """The negative log-likelihood, for z = slope × x − shift. It is convex in those two, so it has one minimum."""
    from scipy.special import log_ndtr

    shift, log_slope = parameters
    exact = low == high
    start, end = math.exp(log_slope) * low - shift, math.exp(log_slope) * high - shift
    densities = log_slope - start[exact] ** 2 / 2
    # Mirror the upper tail, where Φ(end) − Φ(start) would round to zero.
    start, end = np.where(start > 0, [-end, -start], [start, end])[:, ~exact]
    with np.errstate(divide="ignore"):
        chances = log_ndtr(end) + np.log(-np.expm1(log_ndtr(start) - log_ndtr(end)))
    return -float(weights[exact] @ densities + weights[~exact] @ chances)
