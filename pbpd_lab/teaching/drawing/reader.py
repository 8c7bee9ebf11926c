"""Text in the reader's units.

The built book holds both systems of units, and its switch hides one. Until it becomes markup, such text is a plain
string that holds both versions between private-use Unicode characters, so that it can pass through any f-string.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from pbpd_lab.checks import flag
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.drawing.unit_systems import SYSTEMS, beside, converted, unit_label
from pbpd_lab.teaching.drawing.written import Doubt, Value, doubts_in, values_in
from pbpd_lab.units import Q, Quantity

SPACE = "\N{NO-BREAK SPACE}"
KEPT = "\N{WORD JOINER}"  # between a number and its unit, it keeps them from being converted

_OPEN, _MIDDLE, _CLOSE = "\ue000\ue001\ue002"
_VERSIONS = re.compile(f"{_OPEN}([^{_MIDDLE}]*){_MIDDLE}([^{_CLOSE}]*){_CLOSE}")


class Reader(NamedTuple):
    """The units in which values are displayed.

    - `systems`: ``"SI"``, ``"US"`` or both. If it is empty, every value keeps its own unit.
    - `printed`: keep each value's own unit, as for values quoted from a publication, and add the other in parentheses.
    """

    systems: tuple[str, ...] = ()
    printed: bool = False


_reader = Reader()


def current() -> Reader:
    return _reader


def use_units(system: str | None, *, printed: bool = False) -> None:
    """Choose the units of all later tables, readouts and figures of a notebook. No computed result changes.

    - `system`: ``"SI"`` or ``"US"``. With None, as at the start, each value keeps its own unit.
    - `printed`: keep each value's own unit, and add the value in the other system in parentheses.
    """
    global _reader
    printed = flag("printed", printed)
    _reader = Reader() if system is None else Reader((checked_system(system),), printed)


def checked_system(system: object) -> str:
    if str(system).upper() not in SYSTEMS:
        raise InputError(f"units = {system!r} is not a system of units. Choose 'SI' or 'US'.")
    return str(system).upper()


@contextmanager
def reading(reader: Reader) -> Iterator[None]:
    global _reader
    before, _reader = _reader, reader
    try:
        yield
    finally:
        _reader = before


def either(versions: Sequence[str]) -> str:
    """Combine the SI and the US version of a text into one string. Equal versions are returned as plain text."""
    return versions[0] if len(set(versions)) == 1 else f"{_OPEN}{_MIDDLE.join(versions)}{_CLOSE}"


def each_for_reader(quantity: Quantity, write: Callable[[Quantity], Sequence[str]]) -> list[str]:
    """The texts that `write` makes of a quantity, in the reader's units."""

    def version(system: str) -> Sequence[str]:
        if not _reader.printed:
            return write(converted(quantity, system))
        if (other := beside(quantity, system)) is quantity:
            return write(quantity)
        pairs = zip(write(quantity), write(other), strict=True)
        return [f"{own} ({second})".replace(SPACE, KEPT + SPACE) for own, second in pairs]

    versions = [version(system) for system in _reader.systems] or [write(quantity)]
    return [either(texts) for texts in zip(*versions, strict=True)]


def for_reader(quantity: Quantity, write: Callable[[Quantity], str]) -> str:
    return each_for_reader(quantity, lambda each: [write(each)])[0]


def _rounded(value: float, digits: int) -> str:
    decimals = digits - 1 - math.floor(math.log10(value)) if value else 0
    separator = "," if value >= 1e4 else ""
    text = f"{round(value, decimals):{separator}.{max(decimals, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _rewritten(text: str, value: Value, digits: int) -> str:
    """Rewrite a value such as "3 to 12 ft" in the reader's units, with at least `digits` significant digits."""
    own = Q(1.0, value.unit)

    def write(one: Quantity) -> str:
        if one is own:
            return re.sub(r"(?<=\d)\s+(?=\D[^\s]*$)", SPACE, text[value.start : value.end])
        parts = [
            part if isinstance(part, str) else _rounded(part.size * one.magnitude, max(digits, part.digits))
            for part in value.parts
        ]
        sign = re.search(r"(?<!\w)[-−±]?$", text[: value.start]) if _reader.printed else None  # repeat the sign
        return f"{sign[0] if sign else ''}{''.join(parts)}{SPACE}{unit_label(one)}"

    return for_reader(own, write)


def _skipped_pattern(verbatim: re.Pattern[str] | None) -> re.Pattern[str]:
    """Return a pattern for the text that must not be converted: matches of `verbatim`, and text already converted."""
    return re.compile(f"{_VERSIONS.pattern}|{verbatim.pattern}", verbatim.flags) if verbatim else _VERSIONS


def with_written_values(text: str, digits: int = 3, verbatim: re.Pattern[str] | None = None) -> str:
    """Put the values that are written out in `text`, such as "30 ft", in the reader's units.

    A value that could be misread stays as it is written, as does all that matches `verbatim`.
    """
    if not _reader.systems:
        return text
    pieces, position = [], 0
    for value in values_in(text, _skipped_pattern(verbatim)):
        if isinstance(value, Value):
            pieces += [text[position : value.start], _rewritten(text, value, digits)]
            position = value.end
    return "".join(pieces) + text[position:]


def unconverted_in(text: str, verbatim: re.Pattern[str] | None = None) -> list[Doubt]:
    """The values that `with_written_values` leaves as they are written."""
    return doubts_in(text, _skipped_pattern(verbatim))


def kept(text: str) -> str:
    """Keep the values in `text` from being converted."""
    return re.sub(r"(?<=[\d¼-¾⅐-⅞])(?![\d.,])", KEPT, text)


def nominal(text: str) -> str:
    """Keep the unit of a standard size or a code limit, and add the value in the reader's unit if that is different."""
    both = with_written_values(text)
    if _reader.printed or not _reader.systems:
        return both
    versions = [in_system(both, system) for system in _reader.systems]
    return either([kept(each if each.split() == text.split() else f"{text} ({each})") for each in versions])


def in_system(text: str, system: str = "SI") -> str:
    """Keep only the version for `system` of every value in `text`."""
    return _VERSIONS.sub(lambda match: match[1 + SYSTEMS.index(system)], text).replace(KEPT, "")


def switchable(markup: str, tag: str = "span") -> str:
    """Wrap the SI and the US version of each value in separate elements, which the book's switch shows or hides."""
    both = rf'<{tag} class="pbpd-si">\1</{tag}><{tag} class="pbpd-us">\2</{tag}>'
    return _VERSIONS.sub(both, markup).replace(KEPT, "")
