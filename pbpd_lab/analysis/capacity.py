"""Capacity curves: base shear against roof displacement, from a pushover here or in another program."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pbpd_lab.analysis.bilinear import Bilinear, bends, cut, first_reaching, yield_point
from pbpd_lab.checks import FORCE, LENGTH, Arguments, describe, flag, rounded_down
from pbpd_lab.errors import InputError
from pbpd_lab.tables import Source, read_table
from pbpd_lab.tables.curves import DISPLACEMENT, SHEAR, Steps, read_curve
from pbpd_lab.units import Array, Q, Quantity, UnitSystem

_UNLOADED = 1e-3  # as a fraction of the strength; a first shear below this is left over from gravity
_AT_REST = 1e-6  # as a fraction of the strength; a shear below this is a solver's rounding
_RETREAT = 0.05  # as a fraction of the last displacement; programs step back a little while a hinge loses strength
USABLE = 0.8  # a structure whose shear falls below this fraction of its strength has failed


class Points(NamedTuple):
    """A capacity curve in SI: displacements and shears. If its pushover ended early, `stopped` says why."""

    d: Array
    v: Array
    stopped: str | None = None

    @property
    def advice(self) -> str:
        """The advice for a user whose demand lies beyond the end of the curve."""
        if self.v[-1] <= _AT_REST * self.v.max():
            return "The structure has lost all its strength there, so expect collapse beyond it."
        if self.stopped:
            return f"There {self.stopped}, so expect collapse."
        return "It has lost strength by then, so expect collapse." if self.has_failed else "Push further."

    @property
    def has_failed(self) -> bool:
        return self.falls_to(USABLE) is not None

    def falls_to(self, share: float) -> float | None:
        """The displacement at which the shear, after its peak, first falls to this fraction of that peak."""
        peak, level = int(self.v.argmax()), share * self.v.max()
        return first_reaching(self.d[peak:], -self.v[peak:], -level) if self.v[peak:].min() <= level else None


@dataclass(frozen=True, eq=False)
class CapacityCurve:
    """A capacity curve: base shear against roof displacement, joined by straight lines.

    - `roof_displacement`, `base_shear`: the points, in the order of the analysis. Results are given in their units.

    The curve is kept in a standard form: positive, from the origin, without repeated points, and no further than zero
    strength. A small step backward counts as a vertical drop. `direction` is −1 if the roof moved in the negative
    direction, and `offset` is the roof's displacement under gravity alone.
    """

    roof_displacement: Quantity
    base_shear: Quantity
    direction: int = field(init=False)
    offset: Quantity = field(init=False)
    si: Points = field(init=False, repr=False)
    units: UnitSystem = field(init=False, repr=False)

    def __post_init__(self) -> None:
        with Arguments() as check:
            d = check.vector("roof_displacement", self.roof_displacement, LENGTH.signed())
            v = check.vector("base_shear", self.base_shear, FORCE.signed())
        if len(d) != len(v):
            raise InputError(f"roof_displacement has {len(d)} values but base_shear has {len(v)}. Give them in pairs.")
        units = UnitSystem(f"{Q(self.base_shear).units:D}", f"{Q(self.roof_displacement).units:D}")
        d, v, direction, offset = _standard_form(d, v, units)
        standard = {"roof_displacement": units.length(d), "base_shear": units.force(v), "offset": units.length(offset)}
        for name, value in (standard | {"direction": direction, "si": Points(d, v), "units": units}).items():
            object.__setattr__(self, name, value)
        for values in (self.roof_displacement, self.base_shear):
            values.magnitude.setflags(write=False)

    @classmethod
    def from_table(cls, source: Source) -> "CapacityCurve":
        """Read a table with the columns "roof displacement (mm)" and "base shear (kN)", and return its curve.

        - `source`: the path of a CSV, TSV or xlsx file, or pasted text.
        """
        with read_table(source, DISPLACEMENT, SHEAR) as table:
            return cls(*read_curve(table))

    @property
    def strength(self) -> Quantity:
        """The largest base shear."""
        return self.units.force(self.si.v.max())

    @property
    def ultimate_displacement(self) -> Quantity:
        """Where the shear, after its peak, has fallen to 80% of that peak, or else the end of the curve."""
        return self.units.length(self.si.falls_to(USABLE) or self.si.d[-1])

    def shear_at(self, roof_displacement: Quantity) -> Quantity:
        """Return the base shear at a point of the curve. At a vertical drop it is the upper value.

        - `roof_displacement`: a displacement that is not past the end of the curve.
        """
        end = check_on_curve(self, "roof_displacement", roof_displacement)
        return self.units.force(cut(self.si.d, self.si.v, end)[1][-1])

    def bilinear(self, up_to: Quantity | None = None, *, hardening: bool = True) -> Bilinear:
        """Return the `Bilinear` idealization that has the curve's area, and whose first line meets it at 0.6 V_y.

        V_y is never above the largest shear, even if the areas then differ.

        - `up_to`: the roof displacement at which the fit ends. By default it is `ultimate_displacement`.
        - `hardening`: whether the second line ends on the curve, and so may slope up or down. If False, it is
          horizontal.
        """
        hardening = flag("hardening", hardening)
        end = check_on_curve(self, "up_to", self.ultimate_displacement if up_to is None else up_to)
        d, v = cut(self.si.d, self.si.v, end)
        reach = describe(self.units.length(d[-1]))
        if not d[-1] or not bends(d, v):
            if up_to is None and self.si.has_failed:
                raise InputError(f"The curve never yields: it fails at {reach} while still straight. It is brittle.")
            few = " It has too few points to show a bend." if len(self.si.d) == 2 else ""
            advice = "Fit a longer part." if end < self.si.d[-1] else self.si.advice
            raise InputError(f"The curve never yields up to {reach}.{few} {advice}")
        d_y, v_y, capped = yield_point(d, v, hardening)
        if d_y >= d[-1]:
            raise InputError(f"The curve has no yield point before {reach}: it bends too little. Fit a longer part.")
        rule = "V_y held at the peak shear" if capped else "equal area"
        convention = f"{rule}, secant at 0.6 V_y, {'second line to the curve' if hardening else 'no hardening'}"
        length, force = self.units.length, self.units.force
        return Bilinear(length(d_y), force(v_y), length(d[-1]), force(v[-1] if hardening else v_y), convention)


def check_on_curve(curve: CapacityCurve, name: str, displacement: Quantity) -> float:
    """Check a displacement that must not be past the curve's end."""
    with Arguments() as check:
        value = abs(check.scalar(name, displacement, LENGTH.signed()))
        if value > curve.si.d[-1] * (1 + 1e-9):
            end = rounded_down(curve.roof_displacement[-1], 6)
            check.fail(name, displacement, f"The curve ends at {end}. {curve.si.advice}")
    return min(value, curve.si.d[-1])


def _standard_form(d: Array, v: Array, units: UnitSystem) -> tuple[Array, Array, int, float]:
    """The points from the origin and in the first quadrant, the direction of the push, and the gravity offset."""
    if len(d) < 2 or not np.ptp(d) or not v.any():
        raise InputError("The curve has too few points. Give the start, and points at which the roof has been pushed.")
    if (diverged := Steps(d, v).absurd).any():
        at = int(diverged.argmax())
        raise InputError(
            f"The curve's point {at + 1}, {describe(units.length(d[at]))} at {describe(units.force(v[at]))}, is out "
            "of scale with the others. If the analysis diverged there, leave out the points from it on."
        )
    loaded = np.abs(v) > _UNLOADED * np.abs(v).max()
    has_start = not loaded[0]
    # Some programs list the steps that apply gravity too. The push starts from the last of them.
    start = int(np.argmax(np.abs(v) > max(abs(v[0]), _AT_REST * np.abs(v).max()))) - 1 if has_start else 0
    offset = float(d[start]) if has_start else 0.0
    d, v, loaded = d[start:], v[start:], loaded[start:]
    # The direction is read at half the strength, where neither gravity nor later steps can confuse it.
    moved = d[np.argmax(np.abs(v) >= np.abs(v).max() / 2)] - offset
    direction = 1 if (moved or d[np.abs(d - offset).argmax()] - offset) > 0 else -1
    # A reaction has the opposite sign to its load, so the shear's sign is found on its own.
    x, y = direction * (d - offset), np.sign(v[loaded.argmax()]) * v
    furthest = np.maximum.accumulate(x)
    if (back := furthest - x > _RETREAT * furthest[-1]).any():
        at = int(back.argmax())
        raise InputError(
            f"roof_displacement turns back at point {start + at + 1}, from {describe(units.length(d[at - 1]))} to "
            f"{describe(units.length(d[at]))}. Give one push in one direction, in the order of its steps."
        )
    if has_start:
        x, y = furthest[1:], y[1:]
    elif x[0] > 0 and (y / np.maximum(x, x[0]))[:3].max() < 1.1 * y[0] / x[0]:
        x = furthest
    else:
        raise InputError(
            f"The curve starts at a base shear of {describe(units.force(v[0]))}, and does not point back to the "
            "origin. Add the first point, where the shear is zero."
        )
    if ((x <= 0) & (y > _UNLOADED * y.max())).any():
        raise InputError("base_shear rises while roof_displacement stands still. Give the displacements more digits.")
    started = (x > 0) & (np.maximum.accumulate(y) > 0)
    x, y = np.append(0.0, x[started]), np.append(0.0, y[started])
    if (y < 0).any():
        spent = int((y < 0).argmax())
        x, y = np.append(x[:spent], first_reaching(x[1:], -y[1:], 0.0)), np.append(y[:spent], 0.0)
    distinct = np.append(True, (np.diff(x) > 0) | (np.diff(y) != 0))
    return x[distinct], y[distinct], direction, offset
