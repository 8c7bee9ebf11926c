"""Mexico's standard acceleration file (Archivo Estándar de Aceleración), version 2.0: a column for each channel."""

import re
from typing import NamedTuple

import numpy as np

from pbpd_lab.checks import describe
from pbpd_lab.demand.readers import blocks
from pbpd_lab.demand.readers.component import Component, check_size, wrong_count
from pbpd_lab.demand.readers.header import read_unit
from pbpd_lab.demand.readers.times import same_step
from pbpd_lab.errors import InputError
from pbpd_lab.units import Array

SIGNATURE = r"^\W*(?:ARCHIVO EST.NDAR DE ACELERACI.N|INTERVALO DE MUESTREO,? *C1-C6(?s:.*)^\W*DATOS DE ACELERACI.N)"

_WIDTH = 10  # of a field, unless the header gives another


class Entry(NamedTuple):
    """What the header says of one channel, and the position of that line."""

    text: str
    at: int

    @property
    def number(self) -> float:
        if not re.fullmatch(blocks.NUMBER, self.text, re.IGNORECASE) or not 0 < blocks.number(self.text) < 1e100:
            raise InputError(f"Line {self.at + 1} has {describe(self.text)} for a channel. Give a positive number.")
        return blocks.number(self.text)


def read(lines: list[str]) -> list[Component]:
    end, _ = blocks.first(r"^\W*DATOS DE ACELERACI.N", "the line 'DATOS DE ACELERACION'", lines, 0, len(lines))
    header = lines[:end]
    counts = _per_channel(r"NUM\W*TOTAL DE MUESTRAS", header)
    if not counts:
        raise InputError("Its header does not give 'NUM. TOTAL DE MUESTRAS'. Download the file again.")
    names = ("ORIENTACI.N", "INTERVALO DE MUESTREO", r"VEL\W*DE MUESTREO")
    labels, intervals, rates = (_per_channel(name, header, len(counts)) for name in names)
    peaks = [each.text for each in _per_channel(r"ACEL\W*MAX\W*\(Gal\)", header)]
    written = _field("UNIDADES DE LOS DATOS", header).partition("(")[0]
    stated_width = re.search(r"(?i)[FE]([1-9]\d?)\.", _field("FORMATO DATOS", header))
    columns = _columns(lines, end, counts, int(stated_width[1]) if stated_width else _WIDTH)
    return [
        Component(
            labels[channel].text if labels else str(channel + 1),
            samples,
            _step(intervals[channel] if intervals else None, rates[channel] if rates else None),
            read_unit(written) if written else None,
            facts={"station": _field("NOMBRE DE LA ESTACI.N", header) or None},
            peaks=tuple(abs(float(text)) / 100 for text in peaks if re.fullmatch(r"-?\d*\.?\d+", text)),
        )
        for channel, samples in enumerate(columns)
    ]


def _field(name: str, header: list[str]) -> str:
    return next((found[1].strip() for found in blocks.matches(rf"^\W*{name}[^:]*:(.*)", header).values()), "")


def _per_channel(name: str, header: list[str], channels: int | None = None) -> list[Entry]:
    """The values after slashes, for channels 1 to 6 on one line and 7 to 12 on another."""
    found = blocks.matches(rf"^\W*{name}[^:]*:(.*)", header)
    entries = [Entry(text.strip(), at) for at, match in found.items() for text in match[1].split("/") if text.strip()]
    if entries and channels and len(entries) != channels:
        raise InputError(
            f"Line {entries[0].at + 1} describes {len(entries)} channels, but the header counts the samples of "
            f"{channels}. Download the file again."
        )
    return entries


def _step(interval: Entry | None, rate: Entry | None) -> float | None:
    """A channel's step. The rate gives it more exactly, since the interval may be rounded."""
    if rate is None:
        return interval.number if interval else None
    dt = 1 / rate.number
    if interval and not same_step(dt, interval.number) and interval.number != round(dt, 3):
        raise InputError(
            f"Line {interval.at + 1} gives a step of {interval.text} s, and line {rate.at + 1} a rate of "
            f"{rate.text} samples per second. Correct the wrong one."
        )
    return dt


def _columns(lines: list[str], start: int, counts: list[Entry], width: int) -> list[Array]:
    """The samples of each channel. A channel that ends before the others leaves its field blank."""
    sizes = [blocks.announced(count.number, count.at) for count in counts]
    check_size(sum(sizes), "Its channels hold")
    stop = blocks.data_end(lines, start, len(lines))
    start = next((at for at in range(start + 1, stop) if "." in lines[at] and blocks.is_numeric(lines[at])), stop)
    rows = blocks.filled(lines, start, stop)
    check_size(len(rows), "It holds")
    columns: list[list[float]] = [[] for _ in sizes]
    for sample, at in enumerate(rows):
        numbers = blocks.on_line(lines, at, width)
        filled = [
            column for column, size in zip(columns, sizes, strict=True) if sample < size or len(numbers) == len(sizes)
        ]
        if len(numbers) != len(filled):
            raise InputError(
                f"Line {at + 1} has {len(numbers)} values, but the header describes {len(filled)} channels there. "
                "Download the file again."
            )
        for column, number in zip(filled, numbers, strict=True):
            column.append(number)
    for count, size, column in zip(counts, sizes, columns, strict=True):
        # Published files may repeat their last row past the count.
        if len(column) < size or not set(column[size:]) <= {0.0, *column[size - 1 : size]}:
            raise wrong_count(count.at + 1, size, len(column))
    return [np.array(column[:size]) for size, column in zip(sizes, columns, strict=True)]
