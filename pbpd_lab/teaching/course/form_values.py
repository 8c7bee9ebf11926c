"""The form's entries that hold numbers: what each takes, and how it is read as an engineer types it.

In a message, text that can be typed into the entry stands in “curly quotation marks”.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from pbpd_lab import limits
from pbpd_lab.checks import CODE_ACCELERATION, DRIFT, LENGTH, LINE_LOAD, PORTION, STRESS, Arguments, Kind
from pbpd_lab.design.sizing.plausibility import BAY, Usual
from pbpd_lab.errors import InputError
from pbpd_lab.tables.cells import parse_unit
from pbpd_lab.tables.sources import plain_text
from pbpd_lab.teaching.course.typed import read_answer
from pbpd_lab.units import Q, Quantity

_LONGEST = 5000  # characters, which is enough for a load on each floor of the tallest building
_RESPELLINGS = {
    "(?<=[۰-۹٠-٩])/(?=[۰-۹٠-٩])": ".",  # in Persian a slash is also the decimal mark
    r"[][]": "",
    "٪|درصد": "%",
    "م[یي]ل[یي][ \u200c]?متر": "mm",
    "سانت[یي][ \u200c]?متر": "cm",
    "متر": "m",
    r"^\s*%\s*([\d.,٫]+)\s*$": r"\1%",  # as it is typed from right to left
}
# A comma separates values if a space follows it or a unit precedes it. Between two digits it may be a decimal mark.
_SEPARATOR = re.compile(r";|,\s|(?<=\D),|(?<=[a-zA-Z][23]),")
_REPEATED = re.compile(r"(\d{1,3}) ?(?:[x×*] ?(?!10 ?\^)|@ ?)(\d.*)")
_UNIT_SPELLINGS = {"'": "ft", '"': "in"} | {name.lower(): name for name in ("Pa", "kPa", "MPa", "GPa")}
_AS_FORCES = {"lb": "lbf", "lbs": "lbf", "kg": "kgf", "t": "tonf", "ton": "tonf", "tonne": "tonf"}


@dataclass(frozen=True)
class Field:
    """An entry that holds numbers.

    `usual` is the plausible range of its value, which helps to guess a missing unit and to detect a wrong one. An entry
    that takes `several` values accepts a list, and an `optional` entry may be left empty.
    """

    label: str  # markup
    kind: Kind
    example: str
    usual: Usual | None = None
    several: bool = False
    optional: bool = True


def _usual(subject: str, low: float, typical: float, high: float, *units: str) -> Usual:
    return Usual(subject, units[0], low, typical, high, units)


def _length(label: str, example: str, low: float, high: float, kind: Kind = LENGTH) -> Field:
    return Field(label, kind, example, _usual(f"The {label.lower()}", low, Q(example).m, high, *BAY.other_units))


def _ratio(label: str, example: str, low_percent: float, high_percent: float) -> Field:
    usual = _usual(f"The {label.lower()}", low_percent, 100 * float(example), high_percent, "%")
    return Field(label, PORTION, example, usual)


def _acceleration(label: str, name: str, example: str, most: float) -> Field:
    usual = _usual(name, 0.01, float(example), most, "g0", "m/s^2", "Gal")
    return Field(label, replace(CODE_ACCELERATION, bare_high=most), f"{example} g", usual, optional=False)


# Each of these gives the option of the same name to a system that has it.
OPTIONS = {
    "floor_load": Field(
        "Floor load",
        replace(STRESS.or_zero(), noun="a force per area"),
        "5 kPa",
        _usual("The floor load", 0, 6, 30, "kPa", "psf", "kgf/m^2", "Pa"),
        several=True,
    ),
    "tributary_width": _length("Tributary width", "4 m", 0.1, 20, LENGTH.or_zero()),
    "beam_loads": Field(
        "Gravity on the beams",
        LINE_LOAD,
        "10 kN/m",
        _usual("The gravity on the beams", 0, 20, 300, "kN/m", "kgf/m", "N/m"),
        several=True,
    ),
    "concrete_strength": Field(
        "Concrete strength",
        STRESS,
        "30 MPa",
        _usual("The concrete strength", 15, 30, 100, "MPa", "ksi", "psi", "kgf/cm^2"),
    ),
    "beam_depth": _length("Beam depth", "0.8 m", 0.3, 2.5),
    "wall_length": _length("Wall length", "4 m", 0.6, 15),
    "coupling_ratio": _ratio("Coupling ratio", "0.5", 10, 75),
    "link_length": _length("Link length", "1 m", 0.2, 5),
    "truss_depth": _length("Truss depth", "1.2 m", 0.4, 3),
    "segment_ratio": _ratio("Segment ratio", "0.3", 10, 50),
    "yield_length": _ratio("Yield length ratio", "0.7", 20, 100),
}
FIELDS = OPTIONS | {
    "sds": _acceleration("S<sub>DS</sub> (g)", "S_DS", "1.0", 5),
    "sd1": _acceleration("S<sub>D1</sub> (g)", "S_D1", "0.6", 5),
    "acceleration": _acceleration("Ground acceleration (g)", "The ground acceleration", "0.35", 1),
    "bays": Field("Bays, left to right", LENGTH, "8 m; 8 m; 8 m", BAY, several=True, optional=False),
    "target_drift": Field("Target drift", DRIFT, "2 %", optional=False),
}


def as_typed(values: Sequence[Quantity] | Quantity) -> str:
    """Write values as they would be typed into an entry."""
    if isinstance(values, Quantity):
        values = [Q(number, values.units) for number in np.ravel(values.magnitude)]
    return "; ".join(f"{each.magnitude:.10g} {_unit_text(each)}".strip() for each in values)


def _unit_text(value: Quantity) -> str:
    return re.sub(r"\bg_0\b", "g", f"{value.units:~C}".replace("**", "^"))


def read(field: Field, entry: str) -> list[Quantity]:
    """Read the values in an entry. If it is invalid, raise an error that suggests text which would be accepted."""
    try:
        return _read(field, entry)
    except InputError as error:
        fault = str(error)
    offers = []
    for guess in _guesses(field, entry[:_LONGEST]):
        with suppress(InputError):
            if _is_usual(field, values := _read(field, guess)):
                offers.append(f"“{as_typed(values)}”")
    if offers:
        raise InputError(f"{fault} Did you mean {' or '.join(dict.fromkeys(offers))}?")
    raise InputError(f"{fault} Type {field.kind.noun}, such as “{field.example}”.")


def _is_usual(field: Field, values: list[Quantity]) -> bool:
    return field.usual is None or all(map(field.usual.includes, values))


def _items(field: Field, entry: str) -> list[str]:
    for pattern, spelling in _RESPELLINGS.items():
        entry = re.sub(pattern, spelling, entry)
    items: list[str] = []
    for item in filter(None, map(str.strip, _SEPARATOR.split(plain_text(entry)))):
        repeated = _REPEATED.fullmatch(item) if field.usual is BAY else None
        items += [repeated[2]] * int(repeated[1]) if repeated and int(repeated[1]) else [item]
    return items


def _read(field: Field, entry: str) -> list[Quantity]:
    items = _items(field, entry) if len(entry) <= _LONGEST else None
    if items is None or len(items) > limits.STORIES:
        raise InputError("This entry is too long.")
    if not items and not field.optional:
        raise InputError("This entry is empty.")
    if len(items) > 1 and not field.several:
        raise InputError("This entry takes one value.")
    # One unit at the end of a list serves all its values.
    units = [read_answer(item)[1] for item in items]
    shared = units[-1] if items and not any(units[:-1]) else ""
    return [_value(field, item, shared) for item in items]


def _value(field: Field, item: str, shared_unit: str) -> Quantity:
    kind, (numbers, unit) = field.kind, read_answer(item)
    with suppress(InputError):
        # Try the unit exactly as typed first, because letter case can change its meaning.
        if unit and _is_valid(exact := Q(item), kind):
            return exact
    if not numbers:
        raise InputError(f"{item!r} cannot be read as {kind.noun}.")
    if numbers == [0] and not (unit or shared_unit):  # zero needs no unit
        unit = read_answer(field.example.partition(";")[0])[1]
    size = _unit(item, unit or shared_unit, kind)
    values = [number * size for number in numbers]
    valid = [value for value in values if _is_valid(value, kind)]
    if kind.bare_unit and size.unitless:
        valid = [Q(value.magnitude, kind.bare_unit) for value in valid]
    if len(valid) > 1 and field.usual:  # "8,000 mm" is not 8 mm
        valid = [value for value in valid if _is_usual(field, [value])] or valid
    if len(valid) > 1 or (field.several and re.search(r"\d,\d", item) and _could_be_a_list(field, item, size)):
        raise InputError(f"{item!r} can be read in more than one way.")
    if not valid:
        raise InputError(f"{item!r} {_range_fault(values[0], kind)}.")
    return valid[0]


def _could_be_a_list(field: Field, item: str, size: Quantity) -> bool:
    """Whether text such as "6,5 m" could mean two bays of 6 m and 5 m, as well as one bay of 6.5 m."""
    numbers = re.findall(r"\d+", re.split(r"[^\d,]", item)[0])
    return field.usual is BAY and all(BAY.includes(float(number) * size) for number in numbers)


def _unit(item: str, text: str, kind: Kind) -> Quantity:
    """The quantity that the number 1 stands for."""
    if not text:
        if kind.si_unit and not kind.bare_unit:
            raise InputError(f"{item!r} has no unit.")
        return Q(1.0)
    if kind.bare_unit and re.fullmatch("% ?g?", text):
        return Q(0.01, kind.bare_unit)
    with suppress(InputError):
        size = Q(1.0, parse_unit(_UNIT_SPELLINGS.get(text, text.removesuffix(".")), kind))
        if size.dimensionality == Q(1.0, kind.si_unit).dimensionality:
            return size
    raise InputError(f"{item!r} cannot be read as {kind.noun}.")


def _is_valid(value: Quantity, kind: Kind) -> bool:
    with suppress(InputError):
        with Arguments() as check:
            check.scalar("value", value, kind)
        return True
    return False


def _range_fault(value: Quantity, kind: Kind) -> str:
    if value.magnitude <= 0:
        return "must not be negative" if kind.low_allowed else "must be greater than zero"
    if kind.bare_unit:
        return f"has no unit, so it is read in g, and the limit for that is {kind.bare_high:g} g"
    if not kind.si_unit and value.m_as("") > kind.high:
        return f"is read as {100 * value.m_as(''):.6g} %, and the limit is {100 * kind.high:g} %"
    return f"is not {kind.noun}"


def _guesses(field: Field, entry: str) -> Iterator[str]:
    """Yield the entries that the user may have meant: each reading of the numbers, with a plausible unit."""
    items = _items(field, entry)
    listed = [part for item in items for part in re.split(r",|(?<=[\w%])\s+(?=\d)", item)]
    for parts in (items, listed) if field.several else (items,):
        answers = [read_answer(part) for part in parts]
        if not 0 < len(answers) <= limits.STORIES or not all(numbers for numbers, _ in answers):
            continue
        written = [unit or answers[-1][1] for _, unit in answers]
        units = [re.sub("^[a-z]+", lambda name: _AS_FORCES.get(name[0], name[0]), unit) for unit in written]
        for reading in (0, -1):
            numbers = [each[reading] for each, _ in answers]
            if min(numbers) > 0:
                guessed = field.usual.likely_unit(numbers) if field.usual else "%"
                yield "; ".join(f"{n:.10g} {unit or guessed}" for n, unit in zip(numbers, units, strict=True))
