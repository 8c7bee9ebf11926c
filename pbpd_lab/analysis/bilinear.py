"""The bilinear idealization of a capacity curve, with the same area and the same secant stiffness at 0.6 V_y."""

from dataclasses import dataclass

import numpy as np

from pbpd_lab.units import Array, Quantity

SECANT_LEVEL = 0.6
_STRAIGHT = 0.005  # as a fraction of the strength; a smaller bend may be the rounding of an exported table


@dataclass(frozen=True)
class Bilinear:
    """A bilinear idealization of a capacity curve, from `CapacityCurve.bilinear`.

    - `yield_displacement`, `yield_shear`: the yield point, where the first line ends.
    - `ultimate_displacement`, `ultimate_shear`: the end of the second line.
    - `convention`: the rule by which the lines were fitted, as text.
    """

    yield_displacement: Quantity
    yield_shear: Quantity
    ultimate_displacement: Quantity
    ultimate_shear: Quantity
    convention: str

    @property
    def stiffness(self) -> Quantity:
        """The slope of the first line, K_e."""
        return self.yield_shear / self.yield_displacement

    @property
    def hardening(self) -> float:
        """The slope of the second line over that of the first. It is negative if the curve softens."""
        return (float(self.ultimate_shear / self.yield_shear) - 1) / (self.ductility - 1)

    @property
    def ductility(self) -> float:
        """The ultimate displacement over the yield displacement."""
        return float(self.ultimate_displacement / self.yield_displacement)


def cut(d: Array, v: Array, end: float) -> tuple[Array, Array]:
    """The curve as far as the displacement `end`. At a vertical drop it stops at the top."""
    # Rounding in a change of units must not move the end past a vertical drop.
    last = min(max(int(np.searchsorted(d, end * (1 - 1e-12))), 1), len(d) - 1)
    step = slice(last - 1, last + 1)
    return np.append(d[:last], end), np.append(v[:last], np.interp(end, d[step], v[step]))


def first_reaching(d: Array, v: Array, shear: float) -> float:
    """The displacement at which the curve first carries `shear`."""
    last = max(int(np.argmax(v >= shear)), 1)
    return float(np.interp(shear, v[last - 1 : last + 1], d[last - 1 : last + 1]))


def bends(d: Array, v: Array) -> bool:
    """Whether the curve rises above its own chord, as one that has yielded does."""
    return bool((v - v[-1] * d / d[-1]).max() > _STRAIGHT * v.max() and 2 * np.trapezoid(v, d) > v[-1] * d[-1])


def yield_point(d: Array, v: Array, hardening: bool) -> tuple[float, float, bool]:
    """The yield displacement and shear of a curve that `bends`, and whether V_y was limited to the peak shear."""
    from scipy.optimize import brentq  # scipy is slow to import

    area, peak = np.trapezoid(v, d), float(v.max())

    def corner(shear: float) -> float:
        return first_reaching(d, v, SECANT_LEVEL * shear) / SECANT_LEVEL

    def surplus(shear: float) -> float:
        last, d_y = v[-1] if hardening else shear, corner(shear)
        return float((shear * d_y + (shear + last) * (d[-1] - d_y)) / 2 / area - 1)

    # The excess area can have several zeros. The first is the one that leaves a bilinear curve unchanged.
    low = 0.0
    for high in np.linspace(0, peak, 11)[1:]:
        if surplus(high) >= 0:
            shear = brentq(surplus, low, high, xtol=1e-14 * peak)
            return corner(shear), shear, False
        low = high
    return corner(peak), peak, surplus(peak) < -1e-9
