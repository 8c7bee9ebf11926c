"""The files of the California Strong Motion Instrumentation Program: V2, which is corrected, and V1, which is not."""

import re

from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component
from pbpd_lab.demand.readers.header import read_unit, stated_peaks
from pbpd_lab.demand.readers.locations import stated_location
from pbpd_lab.demand.readers.times import even_step
from pbpd_lab.errors import InputError
from pbpd_lab.units import unit

SIGNATURE = r"POINTS OF ACCEL DATA EQUALLY|ACCELEROGRAM POINTS AT|UNITS OF UNCOR"

_BY_STEP = rf"POINTS OF ACCEL DATA EQUALLY SPACED AT\s+{blocks.WHOLE_FIELD}\s*SEC"
_BY_RATE = r"ACCELEROGRAM POINTS AT\s+([1-9][\d]*(?:\.\d*)?)\s*PTS/SEC"
_DESCRIPTOR = rf"(?<!\d)(\d++)\s+(?:{_BY_STEP}|{_BY_RATE})"
_COUNT = r"NO\. OF POINTS\s*=\s*(\d+)"
_END = r"POINTS OF|^\s*/&"
_NUMERIC_HEADER = 14  # lines: seven of integers and seven of reals


def read(lines: list[str]) -> list[Component]:
    blocks.check_counts(_DESCRIPTOR, lines)
    blocks.check_counts(_COUNT, lines)
    components, start = [], 0
    descriptors = blocks.matches(_DESCRIPTOR, lines)
    for at, match in descriptors.items():
        stop = _block_end(lines, at + 1, len(lines))
        components.append(_described(lines, start, at, stop, match))
        start = stop
    if descriptors:
        return components
    if unread := blocks.matches(r"POINTS OF ACCEL DATA|ACCELEROGRAM POINTS", lines, 0, blocks.HEADER_LINES):
        raise InputError(f"Line {min(unread) + 1} does not give the points and the step. Download the file again.")
    for at in blocks.matches(r"UNITS OF UNCOR", lines):
        stop = _block_end(lines, at + 1, len(lines))
        components.append(_pairs(lines, start, at, stop))
        start = stop
    return components


def _block_end(lines: list[str], start: int, stop: int) -> int:
    ends = (at for at in range(start, stop) if not blocks.is_numeric(lines[at]) and blocks.matches(_END, [lines[at]]))
    return next(ends, None) or blocks.data_end(lines, start, stop)


def _label(lines: list[str], start: int, stop: int) -> str:
    labels = blocks.matches(r"^\s*CHAN\s+\d+:\s*(\w+(?: DEG)?)", lines, start, stop)
    return next((label[1] for label in labels.values()), "1")


def _described(lines: list[str], start: int, at: int, stop: int, descriptor: re.Match[str]) -> Component:
    """A channel whose data follow a line that gives their count, step and unit."""
    count, step, rate = descriptor.groups()
    # A V2 file names its V1 source on its second line, so only the first title counts.
    titles = blocks.matches(r"\b(UN)?CORRECTED ACCELEROGRAM", lines, start, at)
    uncorrected = next((bool(title[1]) for title in titles.values()), bool(rate))
    written = re.search(r"(?i)(?:UNITS(?::| OF)|\bIN(?! UNITS))\s+([\w/^*]+)", descriptor.string)
    in_tenths = written is not None and written[1].upper() == "G/10"
    width = blocks.field_width(descriptor.string, 9 if uncorrected else 10)
    samples = blocks.series(lines, at + 1, stop, blocks.announced(count, at), at, width)
    return Component(
        _label(lines, start, at),
        samples / 10 if in_tenths else samples,
        blocks.number(step) if step else 1 / float(rate),
        read_unit("g" if in_tenths else written[1]) if written else None,
        uncorrected,
        peaks=stated_peaks(lines, max(titles, default=start), at),
        location=stated_location(lines, min(titles, default=start), at),
    )


def _pairs(lines: list[str], start: int, units_at: int, stop: int) -> Component:
    """A channel of the older V1, which gives each sample's time before it."""
    at, stated = blocks.first(_COUNT, "the number of points", lines, start, units_at)
    count = blocks.announced(stated[1], at)
    _, written = blocks.first(r"\bSEC AND G(/10)?(?![\w/])", "the unit G or G/10", lines, units_at, units_at + 1)
    text_end = next((line for line in range(units_at, stop) if blocks.is_numeric(lines[line])), stop)
    rows = blocks.filled(lines, text_end, stop)[_NUMERIC_HEADER:]
    numbers = blocks.series(lines, min(rows, default=stop), stop, count, at, width=7, each=2)
    line_of_pair = [rows[min(pair // 5, len(rows) - 1)] + 1 for pair in range(count)]
    dt = even_step(numbers[::2], line_of_pair)
    samples = numbers[1::2] / (10 if written[1] else 1)
    peaks = stated_peaks(lines, units_at, text_end)
    label, location = _label(lines, start, units_at), stated_location(lines, start, text_end)
    return Component(label, samples, dt, unit("g0"), uncorrected=True, peaks=peaks, location=location)
