"""The ASCII files of the Engineering Strong-Motion database."""

import re

from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component, Facts
from pbpd_lab.demand.readers.header import read_unit, refuse_other_motion, stated_peaks
from pbpd_lab.units import Q

SIGNATURE = r"^[ \t]*SAMPLING_INTERVAL_S[ \t]*:"

_STORY, _TALLEST = 2.5, 900  # m; a depth of -999 stands for one that is not known


def read(lines: list[str]) -> list[Component]:
    at, count = blocks.first(r"^\s*NDATA\s*:\s*(\d+)\s*$", "NDATA", lines, 0, len(lines))
    top = range(at, min(len(lines), blocks.HEADER_LINES))
    end = next((line for line in top if blocks.is_numeric(lines[line])), top.stop)
    fields = blocks.matches(r"^\s*([A-Z][\w/^]*)\s*:(.*)", lines, 0, end)
    header = {match[1].upper(): match[2].strip() for match in fields.values()}
    for line, match in fields.items():
        if match[1].upper() == "DATA_TYPE":
            refuse_other_motion(match[2], line + 1)
    step = rf"^\s*SAMPLING_INTERVAL_S\s*:\s*{blocks.WHOLE_FIELD}"
    dt = blocks.number(blocks.first(step, "SAMPLING_INTERVAL_S", lines, 0, len(lines))[1][1])
    start = max(fields) + 1
    samples = blocks.series(lines, start, blocks.data_end(lines, start, len(lines)), blocks.announced(count[1], at), at)
    facts: Facts = {"event": header.get("EVENT_NAME") or None, "station": header.get("STATION_NAME") or None}
    if re.fullmatch(blocks.NUMBER, header.get("MAGNITUDE_W", "")):
        facts["magnitude"] = blocks.number(header["MAGNITUDE_W"])
    if re.fullmatch(blocks.NUMBER, header.get("VS30_M/S", "")):
        facts["vs30"] = Q(blocks.number(header["VS30_M/S"]), "m/s")
    written = read_unit(header["UNITS"]) if header.get("UNITS") else None
    uncorrected = "NOT REMOVED" in header.get("BASELINE_CORRECTION", "").upper()
    label = header.get("STREAM") or "1"
    peaks, location = stated_peaks(lines, 0, start), ""
    if re.fullmatch(r"-\d+\.?\d*", depth := header.get("SENSOR_DEPTH_M", "")) and -_TALLEST < float(depth) <= -_STORY:
        location = f"{-float(depth):g} m above the ground"
    return [Component(label, samples, dt, written, uncorrected, facts, peaks, location=location)]
