"""What a column of an accelerogram's table holds, by its heading or by its values."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from pbpd_lab.checks import ACCELERATION, PERIOD
from pbpd_lab.demand.readers.header import read_header
from pbpd_lab.demand.readers.times import is_time_or_index
from pbpd_lab.errors import InputError
from pbpd_lab.tables import Column, Table
from pbpd_lab.tables.cells import is_number, measures, parse_numbers, split_measure
from pbpd_lab.tables.table import split_heading
from pbpd_lab.units import Array

TIME = Column("time (s)", "time|t|زمان", PERIOD.signed())
MOTION = Column("acceleration (g)", "(?:ground ?)?acc(?:el(?:eration)?)?|ag?|شتاب", ACCELERATION.signed())
_NO_HISTORY = re.compile(r"\b(?:p?sa|pga|peak|max\w*|spectr\w*)\b", re.IGNORECASE)


def is_time(table: Table, index: int) -> bool:
    return TIME.unit_in(table.header.cell(index)) is not None or measures(written_unit(table, index), PERIOD)


def is_other_axis(table: Table, index: int) -> bool:
    """Whether a column holds the periods, frequencies or depths of another table."""
    is_constant = len({row.cell(index) for row in table.rows[:3]}) == 1
    if is_constant or is_acceleration(table, index):  # "Depth 5 m (g)" heads a motion
        return False
    name = split_heading(table.header.cell(index))[0]
    return bool(re.match("period|freq|depth|layer", name, re.IGNORECASE)) or written_unit(table, index).lower() == "hz"


def is_acceleration(table: Table, index: int) -> bool:
    written = written_unit(table, index)
    is_named = MOTION.unit_in(table.header.cell(index)) is not None
    return is_named or measures(written, ACCELERATION) or bool(read_header({1: f"({written})"}).mentioned_units)


def is_other_table(table: Table, columns: Sequence[int]) -> bool:
    """Whether these columns hold a spectrum, a profile or a summary, though it may have a unit of acceleration."""
    headings = [table.header.cell(index) for index in columns if is_acceleration(table, index)]
    return is_other_axis(table, columns[0]) or (bool(headings) and all(map(_NO_HISTORY.search, headings)))


def leading_times(table: Table, index: int) -> Array:
    """The first values of a column if they rise as times do, and otherwise an empty array."""
    cells = (split_measure(row.cell(index))[0] for row in table.rows[:500])
    try:
        values = parse_numbers([(0, cell) for cell in takewhile(is_number, cells)], table.delimiter)
    except InputError:
        return np.array([])
    return values if (np.abs(values) < 1e100).all() and is_time_or_index(values) else np.array([])


def written_unit(table: Table, index: int) -> str:
    return split_heading(table.header.cell(index))[1] or table.units.cell(index).strip("()[]")
