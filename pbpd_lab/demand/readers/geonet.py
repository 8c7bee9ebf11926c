"""The V1A and V2A files of New Zealand's GeoNet."""

import math

from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component, wrong_count
from pbpd_lab.demand.readers.header import read_unit, stated_peaks
from pbpd_lab.demand.readers.times import same_step
from pbpd_lab.errors import InputError

_TITLE = r"^[ \t]*(un)?corrected accelerogram\b"
SIGNATURE = rf"{_TITLE}.*(?:\n.*){{1,20}}?\n[ \t]*Number of points +\d+ +Duration"

_COUNT = r"Number of points\s+(\d+)"
_PER_LINE, _WIDTH = 10, 8
_NUMERIC_HEADER = 10  # lines: four of integers and six of reals
_TOTAL, _LENGTHS, _INTERVAL = 30, slice(33, 36), 65  # places among those numbers


def read(lines: list[str]) -> list[Component]:
    blocks.check_counts(_COUNT, lines)
    return [_component(lines, start, stop) for start, stop in blocks.sections(_TITLE, lines)]


def _component(lines: list[str], start: int, stop: int) -> Component:
    _, title = blocks.first(_TITLE, "its title", lines, start, stop)
    _, label = blocks.first(r"^\s*Component\s+(\S+)", "the component", lines, start, stop)
    peak_at, written = blocks.first(r"^\s*Acceleration:\s*peak\s+\S+\s+(\S+)", "the unit", lines, start, stop)
    text_end = next((at for at in range(peak_at, stop) if blocks.is_numeric(lines[at])), stop)
    rows = blocks.filled(lines, text_end, blocks.data_end(lines, text_end, stop))
    numeric, rows = rows[:_NUMERIC_HEADER], rows[_NUMERIC_HEADER:]
    numbers = blocks.values(lines, text_end, max(numeric, default=0) + 1, _WIDTH)
    if len(numbers) != _NUMERIC_HEADER * _PER_LINE:
        raise InputError(f"The header from line {start + 1} lacks some of its 100 numbers. Download the file again.")

    # The velocities and displacements follow the accelerations with no mark between, so only the counts separate them.
    count_at = numeric[3]
    count, *others = (blocks.announced(length, count_at) for length in numbers[_LENGTHS])
    count = count or blocks.announced(numbers[_TOTAL], count_at)
    own_rows, *other_rows = (math.ceil(length / _PER_LINE) for length in (count, *others))
    if not rows or len(rows) != own_rows + sum(other_rows):
        found = len(blocks.values(lines, min(rows, default=0), max(rows, default=-1) + 1, _WIDTH))
        raise wrong_count(count_at + 1, count + sum(others), found)
    samples = blocks.series(lines, rows[0], rows[own_rows - 1] + 1, count, count_at, _WIDTH)

    dt = float(numbers[_INTERVAL])
    stated = rf"at intervals of\s+({blocks.NUMBER})|({blocks.NUMBER})\s+sec intervals"
    for at, interval in blocks.matches(stated, lines, start, text_end).items():
        if not same_step(in_text := blocks.number(interval[1] or interval[2]), dt) and in_text != round(dt, 3):
            raise InputError(
                f"Line {at + 1} gives a step of {in_text:g} s, and line {numeric[6] + 1} one of {dt:g} s. "
                "Download the file again."
            )
    for reading in blocks.matches(rf"readings in units of\s+({blocks.NUMBER})", lines, start, text_end).values():
        if blocks.number(reading[1]) != 1:
            raise InputError(f"Its readings are in units of {reading[1]} {written[1]}. Use the GeoNet V2A file.")
    peaks = stated_peaks(lines, peak_at, peak_at + 1)
    return Component(label[1], samples, dt, read_unit(written[1]), bool(title[1]), peaks=peaks)
