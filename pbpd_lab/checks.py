"""The boundary of the package: arguments come in with units, and go on as checked SI numbers."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from types import TracebackType
from typing import Self, TypeVar

import numpy as np

from pbpd_lab import limits
from pbpd_lab.errors import ArgumentFault, InputError
from pbpd_lab.units import Array, Q, Quantity, magnitude, unit

T = TypeVar("T")
_NOISE = 1e-12  # the relative error that a change of units can leave


@dataclass(frozen=True)
class Kind:
    """What an argument must be: its dimension, and the range of its SI value."""

    noun: str
    si_unit: str
    example: str
    low: float = 0.0
    low_allowed: bool = False
    high: float = math.inf
    bare_unit: str = ""  # the unit of a plain number, where engineers customarily omit it
    bare_high: float = math.inf  # a plain number above this is taken as a mistake of units

    def or_zero(self) -> Self:
        return replace(self, low_allowed=True)

    def signed(self) -> Self:
        return replace(self, low=-math.inf)


LENGTH = Kind("a length", "m", 'Q(3.5, "m")')
FORCE = Kind("a force", "N", 'Q(500, "kN")')
MOMENT = Kind("a moment", "N*m", 'Q(400, "kip-ft")')
STRESS = Kind("a stress", "Pa", 'Q(50, "ksi")')
LINE_LOAD = Kind("a force per length", "N/m", 'Q(25, "kN/m")', low_allowed=True)
CURVATURE = Kind("a curvature", "1/m", 'Q(0.01, "1/m")').signed()
PERIOD = Kind("a time", "s", 'Q(0.8, "s")')
ACCELERATION = Kind("an acceleration", "m/s**2", 'Q(0.4, "g0")')
CODE_ACCELERATION = Kind("an acceleration", "m/s**2", '0.4 (in g) or Q(0.4, "g0")', bare_unit="g0", bare_high=5.0)
FACTOR = Kind("a plain number", "", "1.1")
DUCTILITY = Kind("a plain number", "", "4", low=1.0, low_allowed=True)
FRACTION = Kind("a ratio", "", '0.05 or Q(5, "%")', low_allowed=True, high=0.99)
PORTION = Kind("a ratio", "", '0.9 or Q(90, "%")', high=1.0)
# No building stands at 20% drift, so a larger number is a percentage typed as a ratio.
DRIFT = Kind("a drift ratio", "", '0.02 or Q(2, "%")', high=0.2)


def describe(value: object) -> str:
    """Show a value in a message, briefly."""
    if isinstance(value, Quantity):
        return f"{describe(value.magnitude)} {value.units:~P}".strip()
    if isinstance(value, np.ndarray) and value.size > 100:
        value = value.flat[:100]  # more than the message has room for, and quick to write out
    text = repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)
    if not isinstance(value, str):
        text = re.sub(r"\d+\.\d{7,}", lambda match: f"{float(match[0]):.7g}", text)
    return text if len(text) <= 70 else f"{text[:66]} ..."


def rounded_up(least: float | Quantity, digits: int = 4) -> str:
    """Show a lower limit so that the value shown is itself allowed."""
    return _rounded(least, Context(digits, ROUND_CEILING))


def rounded_down(most: float | Quantity, digits: int = 4) -> str:
    """Show an upper limit so that the value shown is itself allowed."""
    return _rounded(most, Context(digits, ROUND_FLOOR))


def _rounded(limit: float | Quantity, context: Context) -> str:
    given = Q(limit)
    number = float(context.plus(Decimal(f"{given.magnitude:.13g}")))  # without the noise of a change of units
    symbol = f"{given.units:~P}"
    return f"{number:.12g}{'' if symbol in ('', '%') else ' '}{symbol}"


def _dimension_fix(given: Quantity, kind: Kind) -> str:
    wanted = unit(kind.si_unit)
    if given.dimensionless:
        return "It has no unit." if given.units == unit("") else "That is a ratio."
    if wanted == unit("m/s**2") and given.units == unit("gram"):
        return "To pint, 'g' is a gram; the acceleration of gravity is 'g0'."
    if (given.units * unit("g0")).dimensionality == wanted.dimensionality:
        return "That unit holds a mass. Use kgf, tonf or lbf in place of kg, t or lb, or multiply by Q(1, 'g0')."
    if given.check("1/[time]") and wanted == unit("s"):
        return "That is a frequency; the period is 1/f, or 2π/ω."
    return f"Its dimension is {given.dimensionality}."


def _to_si(value: object, kind: Kind) -> Array:
    if value is None:
        raise InputError("It is required.")
    given = Q(value)
    if kind.bare_unit and given.units == unit(""):
        if np.any(given.magnitude > kind.bare_high):
            raise InputError(f"A plain number is read in {kind.bare_unit}, and this is too large. State its unit.")
        given = Q(given.magnitude, kind.bare_unit)
    if given.dimensionality != unit(kind.si_unit).dimensionality:
        raise InputError(_dimension_fix(given, kind))
    if not kind.si_unit and any(name in ("degree", "arcminute", "turn", "grade") for name, _ in given.unit_items()):
        raise InputError("That is an angle, not a ratio.")
    numbers = np.asarray(magnitude(given, kind.si_unit), dtype=float)
    if not numbers.size:
        raise InputError("It is empty.")
    least, most = numbers.min(), numbers.max()
    if not (math.isfinite(least) and math.isfinite(most)):
        raise InputError("It holds NaN or infinity.")
    if least < kind.low - _NOISE * abs(kind.low) or (least <= kind.low and not kind.low_allowed):
        low = rounded_up(Q(kind.low, kind.si_unit).to(given.units), 6) if kind.low else "0"
        raise InputError(f"It must be {'at least' if kind.low_allowed else 'greater than'} {low}.")
    if most > kind.high + _NOISE * abs(kind.high):
        is_bare_ratio = given.units == unit("") and (kind.noun != FACTOR.noun or most >= 10)
        looks_like_percent = is_bare_ratio and kind.low <= most / 100 <= kind.high
        percent = f" For {most:g}%, write {most / 100:g}." if looks_like_percent else ""
        raise InputError(f"It must be at most {rounded_down(Q(kind.high, kind.si_unit).to(given.units), 6)}.{percent}")
    return np.asarray(numbers.clip(kind.low, kind.high)) if least < kind.low or most > kind.high else numbers


class Arguments:
    """Checks a call's arguments, and raises one error that lists every bad one when the block ends.

    A bad argument comes back as NaN, so the block should hold checks only.
    """

    def __init__(self) -> None:
        self._faults: list[ArgumentFault] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._faults and error is None:
            combined = InputError("\n".join(map(str, self._faults)))
            combined.faults = tuple(self._faults)
            raise combined

    def fail(self, name: str, value: object, fix: str) -> None:
        self._faults.append(ArgumentFault(name, describe(value), fix))

    def array(self, name: str, value: object, kind: Kind) -> Array:
        """Check numbers of any shape."""
        try:
            return _to_si(value, kind)
        except InputError as error:
            self.fail(name, value, f"{error} Give {kind.noun}, such as {kind.example}.")
            return np.array(math.nan)

    def scalar(self, name: str, value: object, kind: Kind) -> float:
        """Check a single number."""
        numbers = self.array(name, value, kind)
        if numbers.size != 1:
            self.fail(name, value, f"Give one value, such as {kind.example}.")
        return float(numbers.flat[0])

    def vector(self, name: str, value: object, kind: Kind) -> Array:
        """Check a flat list. A single number is a list of one."""
        numbers = self.array(name, value, kind)
        if numbers.ndim > 1:
            self.fail(name, value, "Give a flat list.")
        return numbers.ravel()

    def bays(self, value: object) -> Array:
        """Check the widths of a frame's bays."""
        spans = self.vector("bays", value, LENGTH)
        if len(spans) > limits.BAYS:
            self.fail("bays", value, f"It lists {len(spans):,} bays, and the limit is {limits.BAYS}. Model fewer.")
        return spans

    def per_floor(self, name: str, value: object, kind: Kind, floors: int, *, one_for_all: bool = False) -> Array:
        """Check a list with one value for each floor."""
        numbers = self.array(name, value, kind)
        if numbers.ndim == 0 and (one_for_all or floors == 1 or np.isnan(numbers)):
            return np.full(floors, numbers)
        if numbers.shape != (floors,):
            self.fail(name, value, f"It has {numbers.size} values for {floors} floors. Give one each, bottom up.")
            return np.full(floors, math.nan)
        return numbers

    def pattern(self, name: str, value: object, floors: int) -> Array:
        """Check a pattern of lateral forces, as forces, weights times heights or plain numbers. It sums to 1."""
        try:
            given = Q(value)
        except InputError:
            given = Q(1)  # the check below reports it
        in_units = MOMENT if given.is_compatible_with("N*m") else FORCE
        kind = in_units if not given.dimensionless else Kind("a number for each floor", "", "[1, 2, 3, 4]")
        numbers = self.per_floor(name, value, kind.signed(), floors)
        if abs(numbers.sum()) <= 1e-12 * np.abs(numbers).sum():
            self.fail(name, value, "The forces sum to zero. Give a pattern that has a base shear.")
            return np.full(floors, math.nan)
        return numbers / abs(numbers.sum())

    def design_pattern(self, name: str, value: object, floors: int) -> Array:
        """Check a pattern to design for, in which every floor is pushed to the right."""
        shape = self.pattern(name, value, floors)
        if (shape < 0).any() or shape[-1] == 0:
            self.fail(name, value, "Give forces of zero or more, with a positive one at the roof.")
        return shape

    def steel(self, yield_stress: object, elastic_modulus: object) -> tuple[float, float]:
        """Check Fy and E, which are easily swapped or given in the wrong multiple."""
        fy = self.scalar("yield_stress", yield_stress, STRESS)
        modulus = self.scalar("elastic_modulus", elastic_modulus, STRESS)
        if fy > modulus / 20:
            self.fail("yield_stress", yield_stress, "That is over 5% of elastic_modulus. Check both values' units.")
        return fy, modulus

    def count(self, name: str, value: object, most: float = math.inf) -> int:
        """Check a whole number from 1 to `most`."""
        if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < 1:
            self.fail(name, value, "Give a whole number of at least 1.")
            return 1
        if value > most:
            self.fail(name, value, f"The limit is {most:,}. Give fewer.")
        return int(value)

    def flag(self, name: str, value: object) -> bool:
        """Check a True or False argument. Python would take any text, even "no", for True."""
        number = value[()] if isinstance(value, np.ndarray) else value
        if not isinstance(number, int | float | np.bool_ | np.number) or number not in (0, 1):
            self.fail(name, value, "Give True or False.")
            return False
        return bool(number)

    def choice(self, name: str, value: object, options: Iterable[T]) -> T:
        """Check one of a few named options, in any letter case."""
        by_name = {str(option).casefold(): option for option in options}
        if (key := str(value).strip().casefold()) not in by_name:
            self.fail(name, value, f"Choose one of {', '.join(map(repr, by_name.values()))}.")
            return next(iter(by_name.values()))
        return by_name[key]

    def instance(self, name: str, value: object, expected: type, source: str) -> None:
        """Check an object's type. `source` says how to get one."""
        if not isinstance(value, expected):
            self.fail(name, value, f"Give a {expected.__name__}, from {source}.")


def flag(name: str, value: object) -> bool:
    """Check one True or False argument, and raise the error immediately."""
    with Arguments() as check:
        return check.flag(name, value)


def require(name: str, value: object, expected: type, source: str) -> None:
    """Check the type of an object that other checks depend on, and raise the error immediately."""
    with Arguments() as check:
        check.instance(name, value, expected, source)


def own_kind(check: Arguments, name: str, value: object, kind: Kind) -> Kind:
    """Return `kind` with the unit of `value` in place of an SI unit, for data that may have any dimension or none."""
    try:
        given = Q(value)
    except InputError:
        return kind  # the check of the value itself reports this
    if given.check("[mass]"):
        check.fail(name, value, "That is a mass. The acceleration of gravity is 'g0'; forces are 'kgf', 'tonf', 'lbf'.")
    return replace(kind, si_unit="" if str(given.units) == "dimensionless" else f"{given.units:D}")
