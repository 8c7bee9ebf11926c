"""Quantities on pint's application registry, in the spellings that engineers use."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias, TypeGuard, TypeVar

import numpy as np
import pint
from numpy.typing import ArrayLike, NDArray
from pint.facets.plain import PlainUnit

from pbpd_lab.errors import InputError

Quantity: TypeAlias = pint.Quantity
Unit: TypeAlias = PlainUnit
Ratio: TypeAlias = float | Quantity
Array: TypeAlias = NDArray[Any]  # of floats, indices or flags
Numbers = TypeVar("Numbers", float, Array)

GRAVITY = 9.80665  # m/s²

_DEFINITIONS = {
    "ksf": "kip / foot ** 2",
    "psf": "force_pound / foot ** 2",
    "klf": "kip / foot",
    "plf": "force_pound / foot",
    "tonf": "1000 * force_kilogram",
    "kNm": "kilonewton * meter",  # pint would otherwise read kNm as a unit of yarn count
}
_FORCE, _LENGTH = r"[kM]?N|kips?|lbf|kgf|tonf|tf", r"[cm]?m|ft|foot|feet|in|inch"
_MOMENT = re.compile(rf"\b(?:({_FORCE})[-.]({_LENGTH})|({_LENGTH})-({_FORCE})|(M?N)(m)|([kM]?N)([cm]m))\b")
_POWER = re.compile(rf"\b({_LENGTH}|s|sec)([2-4])\b")
# Pint drops a comma, and a factor of 1: it would read "12 ft 1" as 12 ft.
_IGNORED_BY_PINT = re.compile(r",|\w\s+\d")
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FEET_AND_INCHES = re.compile(rf"""([-+]?)({_NUMBER})\s*(?:ft|feet|')[\s-]*({_NUMBER})\s*(?:in|inch|inches|")""")
_NUMBER_AND_UNIT = re.compile(rf"([-+]?{_NUMBER})\s*([^\d\s,.].*)?")


def _respell(text: str) -> str:
    """Rewrite spellings such as kip-ft, Nmm and cm2 in the form that pint reads."""
    text = _MOMENT.sub(lambda match: f"({'*'.join(filter(None, match.groups()))})", text)
    return _POWER.sub(r"\1**\2", text)


def registry() -> pint.UnitRegistry:
    """Return pint's application registry, after adding our units to it. The user may have just replaced it."""
    current = pint.get_application_registry().get()
    if _respell not in current.preprocessors:
        current.preprocessors.append(_respell)
        for name, definition in _DEFINITIONS.items():
            if name == "kNm" or name not in current:
                current.define(f"{name} = {definition}")
    return current


@cache
def _parse_unit(owner: pint.UnitRegistry, text: str) -> Unit:
    unknown = InputError(f"{text!r} is not a known unit. Write one such as 'm', 'kN', 'kip-ft', 'kgf/cm^2' or 'g0'.")
    if _IGNORED_BY_PINT.search(text):
        raise unknown
    try:
        return owner.parse_units(text)
    except Exception as error:  # pint's parser raises half a dozen unrelated types
        raise unknown from error


def unit(name: str | Unit) -> Unit:
    """Return the unit of that name."""
    # The user may have set pint's default format to one that it cannot read back, such as LaTeX.
    return _parse_unit(registry(), f"{name:D}" if isinstance(name, PlainUnit) else str(name))


def _parse_quantity(text: str) -> tuple[float, str]:
    text = text.strip().replace("−", "-")
    if match := _FEET_AND_INCHES.fullmatch(text):
        sign, feet, inches = match.groups()
        return float(f"{sign}1") * (float(feet) + float(inches) / 12), "ft"
    if match := _NUMBER_AND_UNIT.fullmatch(text):
        return float(match[1]), match[2] or ""
    if re.search(r"\d,\d", text):
        raise InputError(
            f"The comma in {text!r} could mark decimals or thousands. Use a decimal point and no separators: '1.5 m'."
        )
    raise InputError(f"{text!r} is not one number followed by a unit. Write it like '3.5 m' or '12 ft 6 in'.")


def Q(value: object, units: str | Unit | None = None) -> Quantity:
    """Make a quantity: ``Q(3.5, "m")``, ``Q([14, 13], "ft")``, ``Q("12 ft 6 in")``.

    Beyond pint's own units it knows ``ksf``, ``psf``, ``klf``, ``plf``, ``tonf`` (1000 kgf), moments written as
    ``kip-ft``, ``kN-m`` or ``kNm``, and powers written as ``cm2``. The acceleration of gravity is ``g0``.

    - `value`: a number, a list of numbers or of quantities, a quantity, or text that holds a number and its unit.
    - `units`: the unit of plain numbers, or the unit to which a quantity is converted.

    Returns the quantity, on pint's application registry.
    """
    if isinstance(value, str):
        number, written = _parse_quantity(value)
        value = registry().Quantity(number, unit(written)) if written else number
    if isinstance(value, Quantity):
        quantity = _adopt(value)
    elif _holds_quantities(value):
        items = [Q(item, units) for item in value]
        quantity = registry().Quantity(_numbers([_convert(item, items[0].units).m for item in items]), items[0].units)
    else:
        return registry().Quantity(_numbers(value), unit(units or ""))
    return quantity if units is None else _convert(quantity, unit(units))


def _holds_quantities(value: object) -> TypeGuard[Sequence[object]]:
    """Whether a list holds a quantity or text at any depth. Numpy would silently drop their units."""
    return isinstance(value, list | tuple) and any(
        isinstance(item, Quantity | str) or _holds_quantities(item) for item in value
    )


def _numbers(value: object) -> float | Array:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    _refuse_masked(value)
    try:
        numbers = np.array(value)
    except ValueError:
        numbers = np.array(None)
    if numbers.dtype.kind not in "iuf":
        raise InputError(f"{value!r} is not a number or an even list of numbers. Write, for example, Q([4, 3], 'm').")
    return numbers.astype(float)[()]


def _refuse_masked(value: object) -> None:
    """Refuse masked values, because numpy would drop the mask and use the numbers that it hides."""
    for part in value if isinstance(value, list | tuple) else [value]:
        if isinstance(part, list | tuple):
            _refuse_masked(part)
        elif isinstance(part, np.ma.MaskedArray) and np.ma.is_masked(part):
            masked = np.flatnonzero(np.ma.getmaskarray(part))
            raise InputError(
                f"The value {np.ravel(part.data)[masked[0]]} at index {masked[0]} is masked ({len(masked)} in all). "
                "Fill masked values with .filled(...), or leave them out with .compressed()."
            )


def _convert(quantity: Quantity, target: Unit | pint.Unit) -> Quantity:
    try:
        return quantity.to(target)
    except pint.DimensionalityError:
        wanted = f"{target:~P}" or "plain numbers"
        raise InputError(f"{quantity:~P} cannot be expressed in {wanted}. Give all values one dimension.") from None


def _adopt(quantity: Quantity) -> Quantity:
    """Move a quantity to the application registry, since pint cannot mix registries."""
    _refuse_masked(quantity.magnitude)
    ours = registry()
    if isinstance(quantity, ours.Quantity):
        return quantity
    # Go through root units: the other registry may give a name another meaning, or one that ours lacks.
    root = quantity.to_root_units()
    adopted = ours.Quantity(root.magnitude, ours.UnitsContainer(dict(root.unit_items())))
    try:
        return adopted.to(ours.parse_units(f"{quantity.units:D}"))
    except pint.PintError:
        return adopted


@cache
def _conversion(kind: type[Quantity], source: Unit, target: str) -> float:
    """The factor from `source` to `target`. `kind` keeps the cache apart by registry, since each has its own class."""
    return float(kind(1.0, source).m_as(unit(target)))


def magnitude(quantity: Quantity, units: str) -> Any:
    """Return the bare numbers of a quantity in `units`. Pint's own conversion is too slow for inner loops.

    The result is a number or an array, as the quantity is. Pint does not type its magnitudes, so neither can this.
    """
    kind: Any = type(quantity)
    return quantity.magnitude * _conversion(kind, quantity.units, units)


def from_si(value: ArrayLike, si_unit: str, units: str) -> Quantity:
    """Turn numbers in `si_unit` into a quantity in `units`."""
    owner, target = registry(), unit(units)
    return owner.Quantity(np.asarray(value, dtype=float)[()] / _conversion(owner.Quantity, target, si_unit), target)


def with_units(numbers: Numbers, units: str) -> Numbers | Quantity:
    """A quantity, or the plain numbers if there is no unit."""
    return Q(numbers, units) if units else numbers


@dataclass(frozen=True)
class UnitSystem:
    """The user's units of force and length. Its methods turn SI numbers into results in those units."""

    force_unit: str
    length_unit: str

    def force(self, newtons: ArrayLike) -> Quantity:
        return from_si(newtons, "N", self.force_unit)

    def length(self, meters: ArrayLike) -> Quantity:
        return from_si(meters, "m", self.length_unit)

    def moment(self, newton_meters: ArrayLike) -> Quantity:
        return from_si(newton_meters, "N*m", f"({self.force_unit})*({self.length_unit})")


registry()
