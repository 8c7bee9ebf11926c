"""Smooth elastic spectra for design."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.checks import (
    ACCELERATION,
    CODE_ACCELERATION,
    FACTOR,
    FRACTION,
    PERIOD,
    Arguments,
    describe,
    require,
    rounded_down,
    rounded_up,
)
from pbpd_lab.demand.reduction import FIRM_CORNER
from pbpd_lab.demand.spectrum_branches import falling_branch, long_period_branch, rising_branch
from pbpd_lab.errors import InputError, RangeWarning, warn
from pbpd_lab.tables import Source, read_table
from pbpd_lab.tables.spectra import ACCELERATIONS, PERIODS, read_spectrum
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio, from_si

# A plain number above 1 is far more likely to be in m/s² or in percent than in g.
_GROUND_ACCELERATION = replace(CODE_ACCELERATION, bare_high=1.0)
# Soil: (T0, Ts, S, S0). Soil IV amplifies weak shaking more.
_STANDARD_2800 = {
    "I": (0.1, 0.4, 1.5, 1.0),
    "II": (0.1, 0.5, 1.5, 1.0),
    "III": (0.15, 0.7, 1.75, 1.1),
    "IV": (0.15, 1.0, 1.75, 1.1),
}
_SOIL_IV_LOW_HAZARD = (0.15, 1.0, 2.25, 1.3)
# Spectrum type, then ground type: (S, TB, TC, TD).
_EUROCODE_8 = {
    1: {
        "A": (1.0, 0.15, 0.4, 2.0),
        "B": (1.2, 0.15, 0.5, 2.0),
        "C": (1.15, 0.2, 0.6, 2.0),
        "D": (1.35, 0.2, 0.8, 2.0),
        "E": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.0, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.5, 0.1, 0.25, 1.2),
        "D": (1.8, 0.1, 0.3, 1.2),
        "E": (1.6, 0.05, 0.25, 1.2),
    },
}


class Shape(NamedTuple):
    """A spectrum in SI units. It starts to fall at the period `corner`, and `is_flat` says if it has a plateau."""

    function: Callable[[Array], Array]
    corner: float = FIRM_CORNER
    is_flat: bool = True
    factor: float = 1.0

    def at(self, period: ArrayLike) -> Array:
        return self.factor * self.function(np.asarray(period))


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A design spectrum. Call it with periods to get spectral accelerations: ``spectrum(Q(0.8, "s"))``.

    - `name`: the text that identifies it in figures and messages.
    """

    name: str
    si: Shape = field(repr=False)

    @staticmethod
    def from_table(source: Source, name: str = "Site spectrum") -> "Spectrum":
        """Read a table with the columns "period (s)" and "Sa (g)", and return it as a `site_spectrum`.

        - `source`: the path of a CSV, TSV or xlsx file, or pasted text.
        - `name`: the spectrum's name.
        """
        with read_table(source, PERIODS, ACCELERATIONS) as table:
            periods, accelerations = read_spectrum(table)
            return site_spectrum(periods, accelerations, name)

    def __call__(self, period: Quantity) -> Quantity:
        with Arguments() as check:
            t = check.array("period", period, PERIOD.or_zero())
        return from_si(self.si.at(t), "m/s**2", "g0")

    @property
    def corner_period(self) -> Quantity:
        """The period at which the plateau ends. In a site spectrum with none, it is the last at 90% of the peak."""
        return Q(self.si.corner, "s")

    def scaled(self, factor: float) -> "Spectrum":
        """Return the spectrum with all its accelerations multiplied.

        - `factor`: the multiplier, a positive number.
        """
        with Arguments() as check:
            factor = check.scalar("factor", factor, FACTOR)
        return replace(self, name=f"{factor:g} × {self.name}", si=self.si._replace(factor=self.si.factor * factor))


def require_spectrum(spectrum: object) -> None:
    require("spectrum", spectrum, Spectrum, "demand.asce7, standard_2800, eurocode8 or site_spectrum")


def _plateau_shape(
    t: Array, *, start: float, plateau: float, corners: tuple[float, float, float], decay: float | None = None
) -> Array:
    """The shape that codes share: a ramp, a plateau, a fall as T^-decay, and after the last corner a faster fall."""
    ramp_end, plateau_end, last = corners
    rising = rising_branch(period=t, start=start, plateau=plateau, plateau_start=ramp_end)
    beyond = np.maximum(t, plateau_end)  # the falling branches divide by the period
    falling = falling_branch(period=beyond, plateau=plateau, plateau_end=plateau_end, decay=decay)
    longest = long_period_branch(period=beyond, plateau=plateau, plateau_end=plateau_end, long_period=last)
    return np.where(t <= plateau_end, np.where(t < ramp_end, rising, plateau), np.where(t <= last, falling, longest))


def asce7(sds: Ratio, sd1: Ratio, long_period: Quantity | None = None) -> Spectrum:
    """Return the two-period design `Spectrum` of ASCE 7.

    It rises from 0.4 S_DS to the plateau S_DS, then falls as S_D1/T, and beyond T_L as S_D1 T_L/T².

    - `sds`, `sd1`: the design spectral accelerations S_DS and S_D1. Plain numbers are in g.
    - `long_period`: the long-period transition period T_L, which is 8 s by default.
    """
    with Arguments() as check:
        short = check.scalar("sds", sds, CODE_ACCELERATION)
        at_one_second = check.scalar("sd1", sd1, CODE_ACCELERATION)
        tl = 8.0 if long_period is None else check.scalar("long_period", long_period, PERIOD)
    ts = at_one_second / short
    if tl < ts * (1 - 1e-12):
        end = rounded_up(Q(ts, "s"))
        raise InputError(f"long_period = {tl:g} s lies on the plateau, which ends at sd1/sds = {end}. Increase it.")
    shape = partial(_plateau_shape, start=0.4 * short, plateau=short, corners=(0.2 * ts, ts, tl))
    return Spectrum(f"ASCE 7, SDS = {short / GRAVITY:g} g, SD1 = {at_one_second / GRAVITY:g} g", Shape(shape, ts))


def _with_near_field(t: Array, *, shape: Callable[[Array], Array], ts: float, most: float) -> Array:
    return shape(t) * np.interp(t, [ts, 4.0], [1.0, most])


def standard_2800(base_acceleration: Ratio, soil: str | int, edition: int = 4) -> Spectrum:
    """Return the design `Spectrum` of Iran's Standard 2800, Sa = A B.

    Beyond the plateau, where B = S + 1, the 3rd edition falls as T^(−2/3). The 4th falls as 1/T, times a factor N that
    grows to 1.7 at 4 s (1.4 where A < 0.30).

    - `base_acceleration`: the design base acceleration A. A plain number is in g.
    - `soil`: the soil type, ``"I"`` to ``"IV"``, or 1 to 4.
    - `edition`: 3 or 4.
    """
    with Arguments() as check:
        a = check.scalar("base_acceleration", base_acceleration, _GROUND_ACCELERATION)
        numeral = dict(zip("1234", _STANDARD_2800, strict=True)).get(str(soil), soil)
        soil = check.choice("soil", numeral, _STANDARD_2800)
        edition = check.choice("edition", edition, (3, 4))
    high_hazard = round(a / GRAVITY, 9) >= 0.30
    t0, ts, s, s0 = _SOIL_IV_LOW_HAZARD if soil == "IV" and not high_hazard else _STANDARD_2800[soil]
    common = partial(_plateau_shape, plateau=a * (s + 1), corners=(t0, ts, math.inf))
    if edition == 3:
        shape = partial(common, start=a, decay=2 / 3)
    else:
        shape = partial(_with_near_field, shape=partial(common, start=a * s0), ts=ts, most=1.7 if high_hazard else 1.4)
    return Spectrum(f"Standard 2800, edition {edition}, A = {a / GRAVITY:g}, soil {soil}", Shape(shape, ts))


def _up_to_four_seconds(t: Array, *, shape: Callable[[Array], Array]) -> Array:
    if t.max() > 4 + 1e-9:
        warn(f"Eurocode 8's spectrum ends at 4 s; the value at {t.max():.3g} s is extrapolated.", RangeWarning)
    return shape(t)


def eurocode8(ground_acceleration: Ratio, ground_type: str, spectrum_type: int = 1, damping: Ratio = 0.05) -> Spectrum:
    """Return the horizontal elastic `Spectrum` of Eurocode 8.

    The plateau is 2.5 a_g S η, with η = √(10/(5 + 100 ξ)) ≥ 0.55. A national annex may set other corner periods.

    - `ground_acceleration`: the design ground acceleration a_g. A plain number is in g.
    - `ground_type`: ``"A"`` to ``"E"``.
    - `spectrum_type`: 1 or 2.
    - `damping`: the viscous damping ratio ξ, such as 0.05.
    """
    with Arguments() as check:
        ag = check.scalar("ground_acceleration", ground_acceleration, _GROUND_ACCELERATION)
        ground_type = check.choice("ground_type", ground_type, "ABCDE")
        spectrum_type = check.choice("spectrum_type", spectrum_type, _EUROCODE_8)
        xi = check.scalar("damping", damping, FRACTION)
    s, tb, tc, td = _EUROCODE_8[spectrum_type][ground_type]
    eta = max(math.sqrt(10 / (5 + 100 * xi)), 0.55)
    shape = partial(_plateau_shape, start=ag * s, plateau=2.5 * ag * s * eta, corners=(tb, tc, td))
    name = f"Eurocode 8, type {spectrum_type}, ag = {ag / GRAVITY:g} g, ground {ground_type}"
    return Spectrum(name, Shape(partial(_up_to_four_seconds, shape=shape), tc))


def _between_points(t: Array, *, periods: Array, accelerations: Array) -> Array:
    outside = t[(t < periods[0] * (1 - 1e-9)) | (t > periods[-1] * (1 + 1e-9))]
    if outside.size:
        raise InputError(
            f"period = {outside[0]:g} s is outside the site spectrum, which runs from {rounded_up(periods[0], 6)} to "
            f"{rounded_down(periods[-1], 6)} s. Add points that cover it."
        )
    return np.interp(t, periods, accelerations)


def _corner_of(periods: Array, accelerations: Array) -> tuple[float, bool]:
    """The end of the flat top if there is one, or else the last period at 90% of the peak."""
    peak = accelerations.max()
    top = periods[accelerations >= peak * (1 - 1e-6)]
    if top[-1] > 1.2 * top[0]:  # anything shorter is a rounded peak
        return float(top[-1]), True
    last = np.flatnonzero(accelerations >= 0.9 * peak)[-1]
    falling = slice(last, last + 2)
    return float(np.interp(-0.9 * peak, -accelerations[falling], periods[falling])), False


def site_spectrum(periods: Quantity, accelerations: Quantity, name: str = "Site spectrum") -> Spectrum:
    """Return a `Spectrum` through your own points, joined by straight lines. It is never extrapolated.

    - `periods`: two or more periods, in any order.
    - `accelerations`: the spectral acceleration at each, such as ``Q([0.4, 1.0, 0.3], "g0")``.
    - `name`: the spectrum's name.
    """
    with Arguments() as check:
        t = check.vector("periods", periods, PERIOD.or_zero())
        sa = check.vector("accelerations", accelerations, ACCELERATION)
    if len(t) != len(sa) or len(t) < 2:
        raise InputError(f"periods has {len(t)} values and accelerations has {len(sa)}. Give two or more pairs.")
    order = np.argsort(t)
    if (np.diff(t[order]) == 0).any():
        raise InputError(f"periods = {describe(periods)} repeats a value. Give each period once.")
    corner, is_flat = _corner_of(t[order], sa[order])
    shape = partial(_between_points, periods=t[order], accelerations=sa[order])
    return Spectrum(name, Shape(shape, corner, is_flat))
