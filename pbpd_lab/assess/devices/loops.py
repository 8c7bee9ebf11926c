"""Measures of hysteresis loops, cycle by cycle."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.checks import FRACTION, Arguments, Kind, own_kind
from pbpd_lab.errors import InputError
from pbpd_lab.units import Array, Q, Quantity, Ratio, with_units

_SERIES = Kind("a list of readings, with a unit or without", "", 'Q([0, 20, -20, 0], "mm")').signed()
_STIFFNESS = Kind("a force over a displacement, as the loops were given", "", 'Q(12, "kN/mm")')


@dataclass(frozen=True, eq=False)
class LoopMeasures:
    """Measures of hysteresis loops, with one value for each cycle, in the units of the readings.

    - `amplitude`, `strength`: half the range of the displacement, and half the range of the force.
    - `secant_stiffness`: the slope from one extreme of displacement to the other.
    - `energy`: the work done in the cycle, which is the area of a closed loop.
    - `equivalent_damping`: `energy`/(2π `secant_stiffness` `amplitude`²). It is infinite if there is no stiffness.
    - `pinching`: 1 minus the loop's height at zero displacement over its greatest height. It is 0 for an ellipse.
    - `stiffness_ratio`, `strength_ratio`: the secant stiffness and the strength, each over its largest value so far.
    """

    amplitude: Array | Quantity
    strength: Array | Quantity
    secant_stiffness: Array | Quantity
    energy: Array | Quantity
    equivalent_damping: Array
    pinching: Array
    stiffness_ratio: Array
    strength_ratio: Array
    _stiffness_unit: str = field(repr=False)

    def fullness(self, elastic_stiffness: float | Quantity) -> Array:
        """Return each cycle's energy over that of an elastoplastic loop.

        That loop has the cycle's amplitude, and the largest strength so far.

        - `elastic_stiffness`: the elastic slope of that loop, as a force over a displacement.

        The ratio is NaN for a cycle in which that loop would not yield. It is not the `eta` of `design.base_shear`,
        which is a calibrated factor. Used as `eta`, a pinched loop's ratio can demand more than the elastic strength.
        """
        with Arguments() as check:
            k = check.scalar("elastic_stiffness", elastic_stiffness, replace(_STIFFNESS, si_unit=self._stiffness_unit))
        amplitude, strength = Q(self.amplitude).magnitude, np.maximum.accumulate(Q(self.strength).magnitude)
        plastic = amplitude - strength / k
        return Q(self.energy).magnitude / (4 * strength * np.where(plastic > 1e-9 * amplitude, plastic, np.nan))


def measure_loops(
    displacement: ArrayLike | Quantity, force: ArrayLike | Quantity, *, noise: Ratio = 0.01
) -> LoopMeasures:
    """Measure each cycle of a test or of an analysis, and return the `LoopMeasures`.

    A cycle leaves zero displacement, goes to both sides, and returns to zero. Incomplete cycles at either end of the
    readings are ignored.

    - `displacement`, `force`: the readings, in pairs. They may also be rotations and moments, or plain numbers.
    - `noise`: the fraction of the largest displacement below which an excursion is ignored.
    """
    with Arguments() as check:
        across, up = own_kind(check, "displacement", displacement, _SERIES), own_kind(check, "force", force, _SERIES)
        u, f = check.vector("displacement", displacement, across), check.vector("force", force, up)
        band = check.scalar("noise", noise, replace(FRACTION, high=0.5, example="0.01"))
    if len(u) != len(f):
        raise InputError(f"displacement has {len(u)} readings but force has {len(f)}. Give them in pairs.")
    cycles = _cycles(u, f, max(band, 1e-9) * np.abs(u).max())
    if not cycles:
        raise InputError(
            "displacement holds no whole cycle. Give readings that leave zero, go to both sides of it and come back."
        )
    amplitude, strength, stiffness, energy, pinching = np.transpose([_measure(*cycle) for cycle in cycles])
    if not strength.all():
        raise InputError("force does not change during a cycle. Give the force that goes with each displacement.")
    if energy.sum() < -0.05 * (strength * amplitude).sum():
        raise InputError("The loops give out energy. Swap displacement and force, or change the sign of the force.")
    length, load = across.si_unit, up.si_unit
    work, slope = (f"({load or 1}){sign}({length or 1})" if load or length else "" for sign in "*/")
    stiff = stiffness * amplitude > 1e-9 * strength
    best = np.maximum.accumulate(stiffness * stiff)
    return LoopMeasures(
        amplitude=with_units(amplitude, length),
        strength=with_units(strength, load),
        secant_stiffness=with_units(stiffness, slope),
        energy=with_units(energy, work),
        equivalent_damping=np.where(stiff, energy / np.where(stiff, 2 * np.pi * stiffness * amplitude**2, 1), np.inf),
        pinching=pinching,
        stiffness_ratio=stiffness / np.where(best > 0, best, np.nan),
        strength_ratio=strength / np.maximum.accumulate(strength),
        _stiffness_unit=slope,
    )


def _cycles(u: Array, f: Array, band: float) -> list[tuple[Array, Array]]:
    """Divide the readings into cycles at zero displacement. Cycles that start on the negative side are mirrored."""
    clear = np.flatnonzero(np.abs(u) > band)
    if not len(clear):
        return []
    sides = np.sign(u[clear])
    cuts = [0.0] if clear[0] else []  # as positions between the readings
    for entry in clear[1:][sides[1:] != sides[:-1]]:
        last = entry - 1
        while u[last] * u[entry] >= 0:  # of several readings at zero, the first ends the cycle
            last -= 1
        cuts.append(last + u[last] / (u[last] - u[last + 1]))
    if clear[-1] < len(u) - 1:
        cuts.append(len(u) - 1.0)
    index, sign = np.arange(len(u)), sides[0] if clear[0] else -sides[0]
    places = (np.r_[start, index[int(start) + 1 : int(np.ceil(end))], end] for start, end in pairwise(cuts[::2]))
    return [(sign * np.interp(at, index, u), sign * np.interp(at, index, f)) for at in places]


def _measure(u: Array, f: Array) -> tuple[float, ...]:
    # The force may change while the displacement stays at an extreme, so take the first reading there.
    right, left = u.argmax(), u.argmin()
    amplitude, strength = np.ptp(u) / 2, np.ptp(f) / 2
    energy = (f[1:] + f[:-1]) @ np.diff(u) / 2

    # Noise may reverse a branch briefly, so interpolate each on its running maximum of displacement.
    grid = np.linspace(u[left], u[right], 201)[1:-1]
    grid, down = np.append(0, grid), slice(right, left + 1)
    lower = np.interp(-grid, np.maximum.accumulate(-u[down]), f[down])
    opening = np.interp(grid, np.maximum.accumulate(u[: right + 1]), f[: right + 1])
    closing = np.interp(grid, np.maximum.accumulate(u[left:]), f[left:])
    heights = np.where(grid > 0, opening, closing) - lower
    pinching = 1 - max(heights[0], 0) / heights.max() if heights.max() > 1e-9 * strength else 0.0
    return amplitude, strength, (f[right] - f[left]) / (2 * amplitude), energy, pinching
