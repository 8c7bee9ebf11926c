"""Lines and blocks of numbers as Fortran programs write them. Positions count from 0, and lines in messages from 1."""

import re

import numpy as np

from pbpd_lab.checks import describe
from pbpd_lab.demand.readers.component import check_size, wrong_count
from pbpd_lab.errors import InputError
from pbpd_lab.limits import SAMPLES
from pbpd_lab.units import Array

NUMBER = r"[-+]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[ED][-+]?\d++)?"
WHOLE_FIELD = rf"({NUMBER})(?![,.]?\d)"  # not the front of "0,005"
HEADER_LINES = 200
LINE_LENGTH = 500  # of a header's line; the rest is not searched

_VALUE = re.compile(NUMBER, re.IGNORECASE)
# Fortran lets a sign touch the number before it. "0.12-100" is its spelling of an exponent, not two values.
_VALUES = re.compile(rf"\s*+(?:{NUMBER}(?:\s+|$|(?=[-+]\d*\.)))*+", re.IGNORECASE)
_SURPLUS = 1000  # values counted beyond those announced, to say how many there are
_LARGEST = 1e100  # sums and squares of larger numbers overflow


def number(text: str) -> float:
    return float(text.upper().replace("D", "E"))


def is_numeric(line: str) -> bool:
    return bool(line.strip()) and not line[:LINE_LENGTH].strip(" \t0123456789.+-eEdD")


def matches(pattern: str, lines: list[str], start: int = 0, stop: int | None = None) -> dict[int, re.Match[str]]:
    """The lines of text that match, by position."""
    search = re.compile(pattern, re.IGNORECASE).search
    texts = ((at, line) for at, line in enumerate(lines[start:stop], start) if not is_numeric(line))
    return {at: match for at, line in texts if (match := search(line[:LINE_LENGTH]))}


def first(pattern: str, what: str, lines: list[str], start: int, stop: int) -> tuple[int, re.Match[str]]:
    """The position and match of the first matching line. If there is none, the error names `what` is missing."""
    for found in matches(pattern, lines, start, min(stop, start + HEADER_LINES)).items():
        return found
    raise InputError(f"The header from line {start + 1} does not give {what}. Download the file again.")


def sections(pattern: str, lines: list[str]) -> list[tuple[int, int]]:
    """The start and stop of each part of a file that opens with a matching line."""
    starts = list(matches(pattern, lines))
    return list(zip(starts, [*starts, len(lines)][1:], strict=True))


def filled(lines: list[str], start: int, stop: int) -> list[int]:
    """The positions of the lines that are not blank."""
    return [at for at in range(start, stop) if lines[at].strip()]


def data_end(lines: list[str], start: int, stop: int) -> int:
    """The position after the last line of numbers, which leaves out any closing remark."""
    while stop > start and not is_numeric(lines[stop - 1]) and not re.match(r"[-+\s]*+\d*+\.\d", lines[stop - 1]):
        stop -= 1
    return stop


def announced(count: str | float, at: int) -> int:
    """The count of samples that a line states."""
    check_size(float(count), f"Line {at + 1} announces")
    return max(round(float(count)), 0)


def check_counts(pattern: str, lines: list[str]) -> None:
    """Check the count that the first header states, before the whole file is searched for its parts."""
    for at, match in matches(pattern, lines, 0, HEADER_LINES).items():
        announced(match[1], at)


def field_width(line: str, otherwise: int) -> int:
    """The width in a Fortran format such as (8F10.4)."""
    stated = re.search(r"\(\s*\d{0,3}\s*[FEI]([1-9]\d?)(?:\.\d+)?E?\s*\)", line, re.IGNORECASE)
    return int(stated[1]) if stated else otherwise


def values(lines: list[str], start: int, stop: int, width: int = 0) -> Array:
    """The numbers on some lines. With `width`, they may fill their fields and touch."""
    return np.array([value for at in range(start, min(stop, len(lines))) for value in on_line(lines, at, width)])


def series(lines: list[str], start: int, stop: int, count: int, count_at: int, width: int = 0, each: int = 1) -> Array:
    """The numbers on some lines, which must be `count` points of `each` numbers. Zeros may pad the end."""
    found: list[float] = []
    wanted = count * each
    if stop - start > _SURPLUS and len(lines[start].split(maxsplit=20)) * (stop - start) > 1.1 * SAMPLES * each:
        rows = sum(map(bool, lines[start:stop]))
        check_size(len(on_line(lines, start, width)) * (rows - 1) // each, f"Line {count_at + 1} is followed by")
    for at in range(start, stop):
        if len(lines[at]) > 100 * (wanted + _SURPLUS):
            raise wrong_count(count_at + 1, count, "more")
        numbers = on_line(lines, at, width)
        found += numbers
        if len(found) > wanted + _SURPLUS and any(numbers):
            raise wrong_count(count_at + 1, count, "more")
    if len(found) < wanted or any(found[wanted:]):
        raise wrong_count(count_at + 1, count, len(found) // each)
    return np.array(found[:wanted])


def check_magnitudes(numbers: Array | list[float], line: int) -> None:
    if max(map(abs, numbers), default=0) > _LARGEST:
        raise InputError(f"Line {line} holds a number above {_LARGEST:g}. Correct it.")


def on_line(lines: list[str], at: int, width: int) -> list[float]:
    line = lines[at].rstrip()
    if _VALUES.fullmatch(line):
        words = _VALUE.findall(line)
    else:
        words = [line[i : i + width].strip() for i in range(0, len(line), width)] if width else [line]
        if not width or len(line) % width or not all(map(_VALUE.fullmatch, words)):
            raise InputError(f"Line {at + 1}, {describe(line.strip())}, should hold only numbers like -.25E-01.")
    numbers = [number(word) for word in words]
    check_magnitudes(numbers, at + 1)
    return numbers
