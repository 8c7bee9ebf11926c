"""The uncorrected V1 files of Iran's strong-motion network."""

from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component
from pbpd_lab.errors import InputError
from pbpd_lab.units import unit

SIGNATURE = r"^[^\w\n]*VOL1DS\b"

_LABEL = r"^\s*COMP\s+([A-Z]+)"
_SIZE = rf"POINTS\s*=\s*(\d+)\s+DURATION\s*=\s*{blocks.WHOLE_FIELD}"
_NUMERIC_HEADER = 14  # lines: seven of integers and seven of reals


def read(lines: list[str]) -> list[Component]:
    blocks.check_counts(_SIZE, lines)
    sections = blocks.sections(_LABEL, lines)
    if not sections:
        raise InputError("Its header describes no component, as a line like 'COMP L1' does. Download the file again.")
    return [_component(lines, start, stop) for start, stop in sections]


def _component(lines: list[str], start: int, stop: int) -> Component:
    _, label = blocks.first(_LABEL, "the component", lines, start, stop)
    at, size = blocks.first(_SIZE, "points and duration", lines, start, stop)
    count = blocks.announced(size[1], at)
    units_at, _ = blocks.first(r"UNITS ARE SECONDS AND G/10\b", "the unit G/10", lines, start, stop)
    stop = min(blocks.matches(r"^\s*/&", lines, start, stop), default=stop)
    rows = blocks.filled(lines, units_at + 1, stop)[_NUMERIC_HEADER:]
    samples = blocks.series(lines, min(rows, default=stop), stop, count, at)
    return Component(label[1], samples / 10, blocks.number(size[2]) / max(count, 1), unit("g0"), uncorrected=True)
