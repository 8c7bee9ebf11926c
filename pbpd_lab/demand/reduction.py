"""Ductility reduction factors R_μ(T, μ): elastic strength demand over the strength that gives ductility μ.

Every relation is called as ``relation(period, ductility)``. The `period` is a time, and the `ductility` μ is a number
of 1 or more. Either may be an array, if the two broadcast. To pass a relation that has options, bind them first:
``functools.partial(miranda, site="alluvium")``. Functions that take both a relation and a spectrum fill in a
`corner_period` or `ground_period` that you leave out.
"""

import math
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.calculation import Value, log10, sqrt
from pbpd_lab.checks import DUCTILITY, FACTOR, FRACTION, PERIOD, Arguments, describe
from pbpd_lab.errors import InputError, RangeWarning, warn
from pbpd_lab.units import Array, Quantity, Ratio

Factors: TypeAlias = Any  # a float for scalar input and otherwise an array, which a type checker cannot tell in advance
Relation: TypeAlias = Callable[[Quantity, ArrayLike], Factors]

FIRM_CORNER = 0.57  # s, Newmark and Hall's corner on firm ground
_NASSAR_KRAWINKLER = {0.0: (1.0, 0.42), 0.02: (1.0, 0.37), 0.10: (0.8, 0.29)}  # hardening: (a, b)
# (a, b) for 0.1-0.5 s, 0.5-0.7 s and 0.7-4 s; a row for each μ from 1 to 5.
_LAI_BIGGS = np.array(
    [
        [(1.0, 0.0), (1.0, 0.0), (1.0, 0.0)],
        [(1.6791, 0.3291), (2.0332, 1.5055), (1.8409, 0.2645)],
        [(2.2296, 0.7296), (2.7722, 2.5320), (2.4823, 0.6605)],
        [(2.6587, 1.0585), (3.3700, 3.4217), (2.9853, 0.9380)],
        [(3.1107, 1.4307), (3.8336, 3.8323), (3.4180, 1.1493)],
    ]
)
# (R*, T*) for each μ from 1 to 8.
_RIDDELL = np.array([(1, 0.1), (2, 0.1), (3, 0.2), (4, 0.3), (5, 0.4), (5.6, 0.4), (6.2, 0.4), (6.8, 0.4)])


def period_and_ductility(check: Arguments, period: Quantity, ductility: ArrayLike) -> tuple[Array, Array]:
    """Check the two arguments that all relations share, and broadcast them together."""
    t, mu = check.array("period", period, PERIOD.or_zero()), check.array("ductility", ductility, DUCTILITY)
    try:
        t, mu = np.broadcast_arrays(t, mu)
    except ValueError:
        check.fail("ductility", ductility, f"It has shape {mu.shape} and period has {t.shape}. Make them match.")
    # Several formulas divide by T. A microsecond gives their limit at T = 0.
    return np.maximum(t, 1e-6), mu


def _site_period(check: Arguments, name: str, value: Quantity | None, relation: str) -> float:
    if value is None:
        check.fail(name, value, f'It is required. As a relation, pass partial({relation}, {name}=Q(0.5, "s")).')
        return math.nan
    return check.scalar(name, value, PERIOD)


def _warn_outside(relation: str, name: str, values: Array, low: float, high: float) -> None:
    outside = values[(values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9))]
    if outside.size:
        warn(
            f"{relation} covers {name} from {low:g} to {high:g}; the result at {outside[0]:.3g} is extrapolated.",
            RangeWarning,
        )


def _interpolate_rows(table: Array, mu: Array) -> Array:
    """Interpolate a table whose rows are μ = 1, 2, ...; past its end, continue the last slope."""
    row = np.clip(mu.astype(int) - 1, 0, len(table) - 2)
    part = (mu - 1 - row).reshape(mu.shape + (1,) * (table.ndim - 1))
    return table[row] * (1 - part) + table[row + 1] * part


def _float_or_array(factors: Array) -> Factors:
    return float(factors) if np.ndim(factors) == 0 else factors


class Branch(NamedTuple, Generic[Value]):
    """One range of periods, in words, with the period in s at which it ends and its R_μ."""

    name: str
    end: Value | float
    factor: Value | float


def newmark_hall_branches(*, period: Value, ductility: Value, corner_period: Value | float) -> list[Branch[Value]]:
    """The five branches of Newmark and Hall's R_μ. The first that ends beyond the period applies.

    Source: Newmark and Hall (1982), as in Goel and Chao, Table 3-1.

    - `period`: T, in s.
    - `ductility`: μ, without unit.
    - `corner_period`: T_c, in s, where the plateau of the spectrum ends. It is their T₁.
    """
    equal_energy = sqrt(2 * ductility - 1)
    transition = equal_energy * (corner_period / (4 * period)) ** (2.513 * log10(1 / equal_energy))
    return [
        Branch("T < T_c/10", corner_period / 10, 1.0),
        Branch("T_c/10 ≤ T < T_c/4", corner_period / 4, transition),
        Branch("T_c/4 ≤ T < T_c′", corner_period * equal_energy / ductility, equal_energy),
        Branch("T_c′ ≤ T < T_c", corner_period, ductility * period / corner_period),
        Branch("T ≥ T_c", math.inf, ductility),
    ]


def newmark_hall(period: Quantity, ductility: ArrayLike, corner_period: Quantity | None = None) -> Factors:
    """Newmark and Hall (1982): R = 1 when rigid, √(2μ − 1) for short periods, and μ beyond T_c.

    - `period`, `ductility`: T, a time, and μ, a number. Either may be an array.
    - `corner_period`: T_c, the time at which the plateau of the spectrum ends. Unless given it is their 0.57 s, for
      firm ground. Design and assessment use the larger of that and their spectrum's own corner.

    Between T_c/10 and T_c/4, R = √(2μ − 1) (T_c/4T)^(2.513 log₁₀(1/√(2μ − 1))). Between T_c′ = T_c √(2μ − 1)/μ
    and T_c, R = μ T/T_c. Past μ = 31.5, T_c′ falls below T_c/4 and the branches no longer meet.
    """
    with Arguments() as check:
        t, mu = period_and_ductility(check, period, ductility)
        t1 = FIRM_CORNER if corner_period is None else check.scalar("corner_period", corner_period, PERIOD)
    _warn_outside("Newmark-Hall", "ductility", mu, 1, 31.5)
    branches = newmark_hall_branches(period=t, ductility=mu, corner_period=t1)
    return _float_or_array(np.select([t < branch.end for branch in branches], [branch.factor for branch in branches]))


def nassar_krawinkler(period: Quantity, ductility: ArrayLike, hardening: Ratio = 0.0) -> Factors:
    """Nassar and Krawinkler: R = [c (μ − 1) + 1]^(1/c), with c = T^a/(1 + T^a) + b/T.

    - `period`, `ductility`: T, a time, and μ, a number. Either may be an array. A ductility above 8 gets a warning;
      that limit is our own.
    - `hardening`: the stiffness after yield over the elastic one. (a, b) were fitted for 0, 2 and 10%. They are
      interpolated between those, and keep their last values above 10%.
    """
    with Arguments() as check:
        t, mu = period_and_ductility(check, period, ductility)
        ratio = check.scalar("hardening", hardening, FRACTION)
    _warn_outside("Nassar-Krawinkler", "hardening", np.array([ratio]), 0, 0.10)
    _warn_outside("Nassar-Krawinkler", "ductility", mu, 1, 8)
    a, b = (np.interp(ratio, list(_NASSAR_KRAWINKLER), fit) for fit in zip(*_NASSAR_KRAWINKLER.values(), strict=True))
    c = t**a / (1 + t**a) + b / t
    return _float_or_array((c * (mu - 1) + 1) ** (1 / c))


def miranda(
    period: Quantity, ductility: ArrayLike, site: str = "rock", ground_period: Quantity | None = None
) -> Factors:
    """Miranda: R = (μ − 1)/Φ + 1 ≥ 1, fitted to 124 records for μ up to 6.

    - `period`, `ductility`: T, a time, and μ, a number. Either may be an array.
    - `site`: ``"rock"``, ``"alluvium"`` or ``"soft"``. Each has its own Φ.
    - `ground_period`: the predominant period of the soil, a time. Only a soft site needs it.

    Φ has a pole at μ = 10 on rock and at μ = 12 on alluvium. From there on, the relation is refused.
    """
    with Arguments() as check:
        t, mu = period_and_ductility(check, period, ductility)
        site = check.choice("site", site, ("rock", "alluvium", "soft"))
        tg = _site_period(check, "ground_period", ground_period, 'miranda, site="soft"') if site == "soft" else 0.0
    pole = {"rock": 10, "alluvium": 12}.get(site, math.inf)
    if mu.max() >= pole:
        raise InputError(
            f"ductility = {describe(ductility)}: Miranda's formula for {site} breaks down at {pole}, and was fitted "
            "only up to 6. Use a lower ductility or another relation."
        )
    _warn_outside("Miranda", "ductility", mu, 1, 6)
    if site == "rock":
        phi = 1 + 1 / ((10 - mu) * t) - np.exp(-1.5 * (np.log(t) - 0.6) ** 2) / (2 * t)
    elif site == "alluvium":
        phi = 1 + 1 / ((12 - mu) * t) - 2 * np.exp(-2 * (np.log(t) - 0.2) ** 2) / (5 * t)
    else:
        phi = 1 + tg / (3 * t) - 3 * tg * np.exp(-3 * (np.log(t / tg) - 0.25) ** 2) / (4 * t)
    return _float_or_array(np.maximum(1.0, (mu - 1) / phi + 1))


def lai_biggs(period: Quantity, ductility: ArrayLike) -> Factors:
    """Lai and Biggs: R = a + b log₁₀ T in three ranges of period, for T from 0.1 to 4 s and μ up to 5.

    - `period`, `ductility`: T, a time, and μ, a number. Either may be an array.

    Between the tabulated ductilities R is interpolated, and it is never less than 1.
    """
    with Arguments() as check:
        t, mu = period_and_ductility(check, period, ductility)
    _warn_outside("Lai-Biggs", "period (s)", t, 0.1, 4)
    _warn_outside("Lai-Biggs", "ductility", mu, 1, 5)
    lines = _interpolate_rows(_LAI_BIGGS, mu)
    short, middle, long = (lines[..., part, 0] + lines[..., part, 1] * np.log10(t) for part in range(3))
    return _float_or_array(np.maximum(1.0, np.select([t < 0.5, t < 0.7], [short, middle], long)))


def riddell_hidalgo_cruz(period: Quantity, ductility: ArrayLike) -> Factors:
    """Riddell, Hidalgo and Cruz: R = 1 + (R* − 1) T/T* up to T*, then R*, for μ up to 8.

    - `period`, `ductility`: T, a time, and μ, a number. Either may be an array.

    R* and T* are interpolated between the tabulated ductilities.
    """
    with Arguments() as check:
        t, mu = period_and_ductility(check, period, ductility)
    _warn_outside("Riddell-Hidalgo-Cruz", "ductility", mu, 1, 8)
    plateau, corner = np.moveaxis(_interpolate_rows(_RIDDELL, mu), -1, 0)
    return _float_or_array(1 + (plateau - 1) * np.minimum(t / corner, 1))


def arias_hidalgo(
    period: Quantity, ductility: ArrayLike, ground_period: Quantity | None = None, k: float = 1.0
) -> Factors:
    """Arias and Hidalgo: R = 1 + T/(k T₀ + T/(μ − 1)).

    - `period`, `ductility`: T, a time, and μ, a number. Either may be an array.
    - `ground_period`: T₀, the predominant period of the soil, a time.
    - `k`: a number. The default of 1 is the form in Elyasian's notes. A smaller k makes R approach μ at shorter
      periods. Chile's NCh433 has k = 0.1, with its R₀ in place of μ − 1.
    """
    with Arguments() as check:
        t, mu = period_and_ductility(check, period, ductility)
        t0 = _site_period(check, "ground_period", ground_period, "arias_hidalgo")
        k = check.scalar("k", k, FACTOR)
    return _float_or_array(1 + t * (mu - 1) / (k * t0 * (mu - 1) + t))


def vidic(period: Quantity, ductility: ArrayLike, corner_period: Quantity | None = None) -> Factors:
    """Vidic's relation in its simple form: R = (μ − 1) T/T_c + 1 up to T_c, then μ.

    - `period`, `ductility`: T, a time, and μ, a number. Either may be an array.
    - `corner_period`: T_c, the time at which the plateau of the spectrum ends.
    """
    with Arguments() as check:
        t, mu = period_and_ductility(check, period, ductility)
        t0 = _site_period(check, "corner_period", corner_period, "vidic")
    return _float_or_array(1 + (mu - 1) * np.minimum(t / t0, 1))
