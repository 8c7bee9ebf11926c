"""The seismic hazard curve, and the weights of the risk integral."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.checks import Arguments, Kind, own_kind
from pbpd_lab.units import Array, Q, Quantity, with_units

_INTENSITY = Kind("intensities in one unit, or all as plain numbers", "", 'Q([0.4, 0.6], "g0") or [1, 1.5]')
_YEARS = Kind("a time for each intensity", "year", 'Q([475, 2475], "year")')


@dataclass(frozen=True, eq=False)
class HazardCurve:
    """A seismic hazard curve: the mean annual rate at which each intensity is exceeded at a site.

    - `intensities`: two or more, in increasing order, all in one unit or all as plain numbers.
    - `return_periods`: the return period of each, such as ``Q([475, 2475], "year")``.

    On logarithmic axes the curve is straight between these points, and continues straight beyond them. So two points
    define a power law.
    """

    intensities: Array | Quantity
    return_periods: Quantity

    if TYPE_CHECKING:  # a list is accepted, and stored as an array

        def __init__(self, intensities: ArrayLike | Quantity, return_periods: Quantity) -> None: ...

    def __post_init__(self) -> None:
        with Arguments() as check:
            kind = own_kind(check, "intensities", self.intensities, _INTENSITY)
            levels = _rising(check, "intensities", self.intensities, kind)
            years = _rising(check, "return_periods", self.return_periods, _YEARS)
        with Arguments() as check:
            if len(years) != len(levels):
                check.fail(
                    "return_periods", self.return_periods, f"Give one for each of the {len(levels)} intensities."
                )
        object.__setattr__(self, "intensities", with_units(levels, kind.si_unit))
        object.__setattr__(self, "return_periods", Q(years, "year"))

    def annual_rate(self, intensity: ArrayLike | Quantity) -> float | Array:
        """Return the mean annual rate of exceedance.

        - `intensity`: one intensity or several, with the dimension of the curve's.
        """
        with Arguments() as check:
            levels = check.array("intensity", intensity, own_kind(check, "intensities", self.intensities, _INTENSITY))
        rates = self._rates(levels)
        return rates if rates.ndim else float(rates)

    def band_rates(self, intensities: ArrayLike | Quantity) -> Array:
        """Return the mean annual rate of earthquakes in the band around each intensity.

        - `intensities`: two or more, in increasing order.

        Neighboring bands meet at the geometric mean of their intensities. The first band extends as far down as it does
        up, and weaker shaking is left out. The last has no upper limit. The risk integral of any consequence that is
        known at these intensities is then ``consequences @ band_rates``. It is an approximation: keep neighbors within
        a factor of about 1.4, and cover the range from no damage to certain loss.
        """
        with Arguments() as check:
            kind = own_kind(check, "intensities", self.intensities, _INTENSITY)
            levels = _rising(check, "intensities", intensities, kind)
        below = np.append(levels[0] ** 2 / levels[1], levels[:-1])
        return -np.diff(self._rates(np.sqrt(below * levels)), append=0)

    def _rates(self, levels: Array) -> Array:
        known, years = np.log(Q(self.intensities).magnitude), np.log(self.return_periods.magnitude)
        piece = np.searchsorted(known[1:-1], np.log(levels))
        slopes = np.diff(years) / np.diff(known)
        return np.exp(-years[piece] - slopes[piece] * (np.log(levels) - known[piece]))


def _rising(check: Arguments, name: str, value: object, kind: Kind) -> Array:
    numbers = check.vector(name, value, kind)
    if np.isfinite(numbers).all() and (len(numbers) < 2 or (np.diff(numbers) <= 0).any()):
        check.fail(name, value, "Give two or more, in rising order, each once.")
    return numbers
