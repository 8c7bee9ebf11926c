"""The COSMOS format, version 1.20: V1c and V2c files."""

import re

from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component
from pbpd_lab.demand.readers.header import read_unit, refuse_other_motion, stated_peaks
from pbpd_lab.demand.readers.locations import stated_location
from pbpd_lab.errors import InputError

SIGNATURE = r"\(Format v\d+\.\d+ with +\d+ text lines\)"

_DESCRIPTOR = r"^\s*(\d++)\s+\D*?(?:pts|points)\b(?:\W*approx\.?\s*(\d+))?.*?units\s*=\s*([^\s(,]+)"
_INTERVAL, _RECORDED_INTERVAL = 61, 33  # among the reals: of this series in ms, and of the recorder in s


def read(lines: list[str]) -> list[Component]:
    blocks.check_counts(_DESCRIPTOR, lines)
    sections = blocks.sections(SIGNATURE, lines)
    # A channel's velocity and displacement may follow its acceleration.
    wanted = [
        (start, stop) for start, stop in sections if not re.search("(?i)veloc|displ|spectr", _title(lines[start]))
    ]
    if sections and not wanted:
        start = sections[0][0]
        refuse_other_motion(_title(lines[start]), start + 1)
    return [_component(lines, start, stop) for start, stop in wanted or sections]


def _title(line: str) -> str:
    return line.partition("(")[0]


def _component(lines: list[str], start: int, stop: int) -> Component:
    at, descriptor = blocks.first(_DESCRIPTOR, "the points and their unit", lines, start, stop)
    count = blocks.announced(descriptor[1], at)
    if descriptor[3].lower().startswith("count"):
        raise InputError(f"Line {at + 1} says that it holds the recorder's counts. Use the COSMOS V1c or V2c file.")
    stop = min(blocks.matches(r"^\s*End-of-data", lines, at, stop), default=blocks.data_end(lines, at + 1, stop))
    samples = blocks.series(lines, at + 1, stop, count, at, blocks.field_width(lines[at], 10))
    dt = _step(lines, start, at, count, float(descriptor[2] or "nan"))
    labels = blocks.matches(r"^\s*Sta Cha\w*\W*\d+\s*:\s*(\w+(?: deg)?)", lines, start, at)
    label = next((found[1] for found in labels.values()), "1")
    uncorrected = "uncor" in _title(lines[start]).lower()
    peaks = stated_peaks(lines, start, min(start + 13, at))
    location = stated_location(lines, start, min(start + 13, at))
    return Component(label, samples, dt, read_unit(descriptor[3]), uncorrected, peaks=peaks, location=location)


def _step(lines: list[str], start: int, stop: int, count: int, duration: float) -> float | None:
    at, block = blocks.first(r"^\s*(\d{1,4})\s+Real.header values follow", "its real values", lines, start, stop)
    end = next((line for line in blocks.filled(lines, at + 1, stop) if not blocks.is_numeric(lines[line])), stop)
    reals = blocks.values(lines, at + 1, end, blocks.field_width(lines[at], 15))
    if len(reals) != int(block[1]) or len(reals) <= _INTERVAL:
        raise InputError(
            f"Line {at + 1} announces {block[1]} values, but {len(reals)} follow. Download the file again."
        )
    if reals[_INTERVAL] > 0:
        return float(reals[_INTERVAL]) / 1000
    # The recorder's step holds only if the series was not resampled, which its rounded duration shows.
    recorded = float(reals[_RECORDED_INTERVAL])
    return recorded if recorded > 0 and abs(count * recorded - duration) <= min(1, duration / 10) else None
