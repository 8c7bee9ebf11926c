"""The ASCII files of Japan's K-NET and KiK-net, which hold the recorder's counts."""

import re

from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component, Facts
from pbpd_lab.demand.readers.header import stated_peaks
from pbpd_lab.errors import InputError
from pbpd_lab.units import unit

SIGNATURE = r"^[ \t]*(?:Scale Factor[ \t]+[\d.]+ ?\(gal\)|Sampling Freq\(Hz\)(?s:.*)^[ \t]*Memo\.)"

_POSITIVE = r"((?=[\d.]*[1-9])\d{1,12}(?:\.\d{0,12})?)"


def read(lines: list[str]) -> list[Component]:
    def field(name: str, value: str) -> tuple[int, re.Match[str]]:
        return blocks.first(rf"^\s*{re.escape(name)}\s*{value}\s*$", f"K-NET's {name!r}", lines, 0, len(lines))

    rate = float(field("Sampling Freq(Hz)", rf"{_POSITIVE}\s*(?:Hz)?")[1][1])
    count_at, duration = field("Duration Time(s)", _POSITIVE)
    count = blocks.announced(float(duration[1]) * rate, count_at)
    _, scale = field("Scale Factor", rf"{_POSITIVE} ?\(gal\) ?/ ?{_POSITIVE}")
    _, direction = field("Dir.", r"(\S+)")
    start = field("Memo.", ".*")[0] + 1
    counts = blocks.series(lines, start, blocks.data_end(lines, start, len(lines)), count, count_at)
    if count < 2 or (counts % 1).any():
        raise InputError(
            f"The numbers from line {start + 1} are not the whole counts that K-NET's header describes. "
            "Download the file again, or remove that header if you converted them."
        )
    # The counts have an arbitrary offset. The header's own peak is measured from their mean.
    samples = (counts - counts.mean()) * float(scale[1]) / float(scale[2])
    codes = blocks.matches(r"^\s*Station Code\s+(\S+)", lines, 0, start)
    facts = Facts(station=next((code[1] for code in codes.values()), None))
    return [Component(direction[1], samples, 1 / rate, unit("Gal"), facts=facts, peaks=stated_peaks(lines, 0, start))]
