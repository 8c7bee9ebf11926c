"""Numbers and units as they are written in cells."""

import re
from contextlib import suppress

import numpy as np
from pint import PintError

from pbpd_lab.checks import Kind, describe
from pbpd_lab.errors import InputError
from pbpd_lab.units import Array, Unit, unit


def _number(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+(?:[{decimal}]\d*)?"
    return rf"[-+]?(?:{grouped}|(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eEdD][-+]?\d+)?)"


_WITH_POINT, _WITH_COMMA = re.compile(_number(".", ",")), re.compile(_number(",", "."))
_NUMBER = re.compile(f"{_WITH_POINT.pattern}|{_WITH_COMMA.pattern}")
_MEASURE = re.compile(rf"({_NUMBER.pattern}) ?([a-zA-Z][a-zA-Z/^²_]*[02]?)?")
DAMAGED_NUMBER = re.compile(r"[-+]?(?:[.,]?\d\S*|nan|inf)|#?n/a|#\S+[!?]", re.IGNORECASE)
_FROM_POINT, _FROM_COMMA = str.maketrans("dD", "ee", ", '"), str.maketrans("dD,", "ee.", ". '")
_SPELLINGS = {"n": "N", "kn": "kN", "mn": "MN", "dan": "daN", "hz": "Hz", "gal": "Gal", "متر": "m", "ثانیه": "s"}


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def is_measure(text: str) -> bool:
    """Whether this is a number, with or without a unit after it."""
    return bool(_MEASURE.fullmatch(text))


def is_data(cell: str) -> bool:
    """Whether a cell belongs among a table's values, and not in a header or a title."""
    return is_measure(cell) or bool(DAMAGED_NUMBER.fullmatch(cell)) or cell.lower() in ("base", "roof")


def split_measure(text: str) -> tuple[str, str]:
    """Separate "3.5 m" into number and unit. Any other text comes back whole."""
    match = _MEASURE.fullmatch(text)
    return (match[1], match[2] or "") if match else (text, "")


def parse_numbers(cells: list[tuple[int, str]], delimiter: str) -> Array:
    """Read (line, number) pairs with the one decimal mark that suits them all."""
    needs_comma = next((cell for cell in cells if not _WITH_POINT.fullmatch(cell[1])), None)
    needs_point = next((cell for cell in cells if not _WITH_COMMA.fullmatch(cell[1])), None)
    if needs_comma and needs_point:
        raise InputError(
            f"{needs_comma[1]!r} on line {needs_comma[0]} has a decimal comma, but {needs_point[1]!r} on line "
            f"{needs_point[0]} has a decimal point. Use one of them throughout."
        )
    if not needs_comma and not needs_point:
        # A point marks decimals, unless semicolons or whole numbers beside it suggest a format that groups with it.
        doubtful = delimiter == ";" or (delimiter != "," and any(text.isdigit() for _, text in cells))
        for line, text in cells:
            if "," in text or ("." in text and doubtful):
                raise InputError(
                    f"The mark in {text!r} on line {line} could separate decimals or thousands. "
                    f"Write {re.sub('[.,]', '', text)} for thousands, or {text}0 for decimals."
                )
    spelling = _FROM_COMMA if needs_comma else _FROM_POINT
    return np.array([float(text.translate(spelling)) for _, text in cells])


def parse_unit(text: str, kind: Kind) -> Unit:
    """Read any unit that Q takes, and the usual ones in any letter case. For an acceleration, "g" is gravity."""
    spellings = _SPELLINGS | ({"g": "g0", "g₀": "g0"} if kind.si_unit == "m/s**2" else {})
    written = text.strip()
    folded = re.sub(r"[^\W\d²]+0?", lambda word: spellings.get(word[0], word[0]), written.lower())
    # A capital after a small letter is deliberate (mN is not MN). Otherwise case is ignored, so MM means mm.
    readings = (written, folded) if re.search("[a-z][A-Z]", written) else (folded, written)
    dimensions = {}
    for reading in readings:
        with suppress(InputError, PintError):  # pint parses a product with decibels, but cannot give its dimension
            dimensions[reading] = unit(reading).dimensionality
    for reading, dimension in dimensions.items():
        if dimension == unit(kind.si_unit).dimensionality:
            return unit(reading)
    if folded in dimensions:
        return unit(folded)  # the caller says what is wrong with its dimension
    raise InputError(f"{describe(text)} is not a known unit. Write one such as 'm', 'kN', 's' or 'g'.")


def is_unit(text: str, kind: Kind) -> bool:
    try:
        return bool(text) and parse_unit(text, kind) is not None
    except InputError:
        return False


def measures(text: str, kind: Kind) -> bool:
    """Whether this is a unit with the dimension of `kind`."""
    return is_unit(text, kind) and parse_unit(text, kind).dimensionality == unit(kind.si_unit).dimensionality
