"""The SMC files of the US Geological Survey."""

import re

from pbpd_lab.checks import describe
from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component
from pbpd_lab.demand.readers.header import refuse_other_motion
from pbpd_lab.errors import InputError
from pbpd_lab.units import unit

# Converters do not always fill in the type on the first line, so the blocks of integers and reals also show the format.
_TYPE = r"\A\d (?:(?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA) *$"
_BLOCKS = r"^(?:(?:[ \t]*+-?\d++){8}[ \t]*\n){6}(?:(?:[ \t]*+-?\d*+\.\d++(?:[ED][-+]?\d++)?){5}[ \t]*\n){10}"
SIGNATURE = f"{_TYPE}|{_BLOCKS}"

_TEXT_LINES = 11
_NONE = 1e30  # 1.7e38 stands for a real that is not given
_COMMENTS, _COUNT, _STRUCTURE, _FLOOR = 15, 16, 18, 24  # places among the integers
_BUILDING = 1


def read(lines: list[str]) -> list[Component]:
    top = "\n".join(line[:200] for line in lines[: blocks.HEADER_LINES])
    found = re.search(_BLOCKS, top, re.IGNORECASE | re.MULTILINE)
    at = top.count("\n", 0, found.start()) if found else _TEXT_LINES
    title_at = max(at - _TEXT_LINES, 0)
    title = lines[title_at].strip().upper()
    refuse_other_motion(lines[title_at], title_at + 1)
    if re.match(r"[3-9]\b", title):
        raise InputError(
            f"Line {title_at + 1} gives the SMC type {describe(title)}, but accelerograms have type 1 or 2. "
            "Give the file of accelerations."
        )
    integers, reals = blocks.values(lines, at, at + 6), blocks.values(lines, at + 6, at + 16)
    if (len(integers), len(reals)) != (48, 50) or not 1 / _NONE < reals[1] < _NONE:
        raise InputError(f"Lines {at + 1} to {at + 16} do not give an even sampling rate. Use the corrected SMC file.")
    count = blocks.announced(integers[_COUNT], at + 2)
    start = min(at + 16 + max(int(integers[_COMMENTS]), 0), len(lines))
    samples = blocks.series(lines, start, blocks.data_end(lines, start, len(lines)), count, at + 2, width=10)
    location = f"floor {integers[_FLOOR]:.0f}" if integers[_STRUCTURE] == _BUILDING and integers[_FLOOR] > 0 else ""
    if not re.match(r"[12]\b|.*ACCELEROGRAM", title):  # only the type fixes the unit
        return [Component("1", samples, 1 / reals[1], None, location=location)]
    peaks = tuple(abs(extreme) / 100 for extreme in reals[[29, 31]] if abs(extreme) < _NONE)
    uncorrected = "UNCORRECTED" in title or title.startswith("1")
    return [Component("1", samples, 1 / reals[1], unit("cm/s**2"), uncorrected, peaks=peaks, location=location)]
