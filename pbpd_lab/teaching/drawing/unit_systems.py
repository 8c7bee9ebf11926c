"""The SI and the US counterpart of each unit, and how a unit is written."""

import math
import re
from functools import cache
from typing import cast

from pbpd_lab.units import Q, Quantity, Unit, unit

SYSTEMS = ("SI", "US")

# A unit that is not listed whole is converted factor by factor. Each factor stays as it is unless it is listed.
_COUNTERPARTS = {
    "SI": {
        **{"kip": "kN", "lbf": "N", "tonf": "kN", "ft": "m", "in": "mm", "mi": "km", "lb": "kg"},
        **{"ksi": "MPa", "psi": "MPa", "psf": "kPa", "ksf": "kPa", "klf": "kN/m", "plf": "N/m"},
        **{"in**2": "cm**2", "in**3": "cm**3", "in**4": "cm**4", "in/s": "cm/s", "kip*in": "kN*m", "kgf*m": "kN*m"},
        **{"kgf": "kN", "kgf/cm**2": "MPa", "kip/in**2": "MPa", "lbf/ft**2": "kPa", "kip*s/in": "kN*s/m"},
    },
    "US": {
        **{"MN": "kip", "kN": "kip", "N": "lbf", "tonf": "kip", "kg": "lb", "t": "ton"},
        **{"km": "mi", "m": "ft", "cm": "in", "mm": "in", "MJ": "kip*ft", "kJ": "kip*ft", "J": "lbf*ft"},
        **{"GPa": "ksi", "MPa": "ksi", "kPa": "psf", "Pa": "psf", "kN/m**2": "psf", "kgf/m**2": "psf"},
        **{"N/mm**2": "ksi", "kgf/cm**2": "ksi", "kN/m**3": "lbf/ft**3", "kgf": "kip", "kgf*m": "kip*ft"},
        **{"kN*s/m": "kip*s/in", "N*mm": "lbf*in"},
    },
}
SYMBOL = "kips?|lbf|tonf|kgf|[kM]?N|[kMG]?Pa|[kp]s[if]|[kp]lf|[kM]?J|[kcm]?m|ft|inch(?:es)?|in|kg|lb|t"
_POWERS = str.maketrans({"²": "**2", "³": "**3", "⁴": "**4", "·": "*"})
WRITTEN_UNIT = rf"(?:{SYMBOL})[²³⁴]?(?:[·/](?:{SYMBOL}|s|rad)[²³⁴]?)*(?![\w/·])"


def unit_label(quantity: Quantity) -> str:
    """The unit as engineers write it: kip·ft, not ft·kip, and g for gravity."""
    return _label(quantity.units)


@cache
def _label(units: Unit) -> str:
    label = f"{units:~P}".replace("g_0", "g").replace("⋅", "·")
    label = "years" if label == "a" else label
    first, dot, second = label.partition("·")
    return f"{second}·{first}" if dot and re.fullmatch("(ft|in|[cm]?m)[²³]?", first) and "/" not in label else label


def dimension_powers(units: Unit) -> tuple[float, ...]:
    """Return the powers of length, mass and time in a unit."""
    return tuple(cast(float, units.dimensionality[name]) for name in ("[length]", "[mass]", "[time]"))


def _read_unit(text: str) -> Unit:
    """Parse the text of a unit that matches `WRITTEN_UNIT`."""
    return unit(text.translate(_POWERS))


def split_label(label: str) -> tuple[str, Unit | None]:
    """Split ``"Base shear (kip)"`` into its name and its unit. If the unit cannot be converted, return it as None."""
    match = re.fullmatch(rf"(.*?) ?\(((?:1/)?{WRITTEN_UNIT})\)", label, re.DOTALL)
    return (match[1], _read_unit(match[2])) if match else (label, None)


@cache
def _counterpart(units: Unit, system: str) -> Unit:
    known = {unit(own): unit(other) for own, other in _COUNTERPARTS[system].items()}
    if units in known:
        return known[units]
    factors = [known.get(unit(name), unit(name)) ** power for name, power in Q(1, units).unit_items()]
    return math.prod(factors, start=unit(""))


def converted(quantity: Quantity, system: str) -> Quantity:
    """The quantity in the units of that system. One that has them already is returned as it is."""
    target = _counterpart(quantity.units, system)
    return quantity if target == quantity.units else quantity.to(target)


def is_customary(quantity: Quantity) -> bool:
    """Whether the quantity is in US units."""
    return converted(quantity, "US") is quantity and converted(quantity, "SI") is not quantity


def beside(quantity: Quantity, system: str) -> Quantity:
    """Convert a quoted value to the unit that is shown in parentheses after it.

    That is the unit of `system`, or the unit of the other system if the value is in `system` already.
    """
    own = converted(quantity, system)
    return converted(quantity, "US" if system == "SI" else "SI") if own is quantity else own
