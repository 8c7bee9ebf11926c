"""PEER's AT2 files, with the NGA header and the older ones."""

from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component
from pbpd_lab.demand.readers.header import Scale, read_header, read_unit, refuse_other_motion

_STEP = blocks.WHOLE_FIELD
SIGNATURE = rf"\bNPTS *= *(\d++)[ \t,;]+DT *= *{_STEP}(?! *ms)|^[ \t]*(\d++)[ \t,]+{_STEP}[ \t]+NPTS[ \t,]+DT"


def read(lines: list[str]) -> list[Component]:
    at, match = blocks.first(SIGNATURE, "the points and step", lines, 0, len(lines))
    stated_count, dt = filter(None, match.groups())
    count = blocks.announced(stated_count, at)
    for line in blocks.matches(r"TIME (?:HISTORY|SERIES)|UNITS", lines, 0, at):
        refuse_other_motion(lines[line], line + 1)
    stop = blocks.data_end(lines, at + 1, len(lines))
    if _is_table(lines, at + 1, stop, count):
        return []
    header = read_header(dict(enumerate(lines[: at + 1], 1)))
    scale = header.scale()
    for stated in blocks.matches(r"\bUNITS\s+OF\s+\(?([\w/^*²]+)", lines, 0, at).values():
        scale = scale or Scale(read_unit(stated[1]))
    samples = blocks.series(lines, at + 1, stop, count, at) * (scale.factor if scale else 1)
    unit = scale.unit if scale else None
    return [Component("1", samples, blocks.number(dt), unit, header.uncorrected, peaks=header.peaks)]


def _is_table(lines: list[str], start: int, stop: int, count: int) -> bool:
    """Whether PEER's header was kept over a heading, or over a row for each sample with its time or its components."""
    rows = blocks.filled(lines, start, min(stop, start + 2 * count + blocks.HEADER_LINES))
    if not rows:
        return False
    top = lines[rows[0]][: blocks.LINE_LENGTH]
    is_heading = top.lstrip("# \t")[:1].isalpha() and top.split()[0].lower() not in ("nan", "inf")
    return is_heading or (len(rows) == count and len(top.replace(",", " ").replace(";", " ").split()) > 1)
