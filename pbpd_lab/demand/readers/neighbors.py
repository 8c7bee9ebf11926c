"""Parts a record from the tables beside it and below it, such as its spectrum or another component."""

import re
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from pbpd_lab.demand.readers.blocks import HEADER_LINES
from pbpd_lab.demand.readers.column_kinds import (
    OTHER_AXIS,
    is_acceleration,
    is_other_axis,
    is_other_table,
    is_rising,
    is_time,
)
from pbpd_lab.errors import InputError
from pbpd_lab.tables import Table
from pbpd_lab.tables.cells import is_measure
from pbpd_lab.tables.extent import column_groups, down_to_last, second_table
from pbpd_lab.tables.sources import Row
from pbpd_lab.units import Array

_OTHER_QUANTITY = re.compile(rf"{OTHER_AXIS}|vel|disp|spectr|\bp?sa\b", re.IGNORECASE)


def record_tables(table: Table, filled: list[int], named: list[int]) -> list[tuple[Table, list[int]]]:
    """The rows and the columns of each record among the `filled` columns. The `named` are headed as accelerations."""
    groups = _side_by_side(table, filled)
    if len(groups) == 1:
        return [(table, filled)]
    records = [group for group in groups if not is_other_table(table, group)]
    records = [group for group in records if set(group) & set(named)] or records or groups
    tables = [(own_rows(table, group), group) for group in records]
    _refuse_continued_times(tables)
    return tables


def refuse_more_of_the_record(following: list[Row]) -> None:
    """Refuse the tables below a record, unless they hold other quantities, such as its spectrum or its velocity."""
    if following and not _OTHER_QUANTITY.search(" ".join(following[0].cells)):
        raise second_table(following[0])
    for row in islice((row for row in following if not any(map(is_measure, row.cells))), HEADER_LINES):
        table, filled = Table(row, Row(0, []), [], ""), [at for at, cell in enumerate(row.cells) if cell]
        if any(is_acceleration(table, at) for at in filled) and not is_other_table(table, filled):
            raise second_table(row)


def _side_by_side(table: Table, filled: list[int]) -> list[list[int]]:
    """Part the columns into tables. A new one starts with its own times, periods or frequencies, or after a gap."""
    is_headed = any(is_time(table, index) or is_acceleration(table, index) for index in filled)
    starts = [group.start for group in column_groups([table.header, *table.rows])] if is_headed else []
    lengths = {index: len(down_to_last(table.rows, [index])) for index in filled}

    def is_axis(index: int) -> bool:
        if not is_headed:
            return len(filled) > 3 and is_rising(table, index)
        is_named = is_time(table, index) or re.match(r"(?i)t(?:ime)?(?![a-z])", table.header.cell(index))
        return is_other_axis(table, index) or (bool(is_named) and is_rising(table, index))

    groups, axes = [filled[:1]], set(filter(is_axis, filled))
    for before, index in pairwise(filled):
        is_whole = before not in axes and (bool(axes & set(groups[-1])) or is_other_axis(table, index))
        follows_gap = any(before < start <= index for start in starts) and lengths[before] != lengths[index]
        is_linked = is_acceleration(table, index) and (before in axes or is_acceleration(table, before))
        if (index in axes and is_whole and index != filled[-1]) or (follows_gap and not is_linked):
            groups.append([])
        groups[-1].append(index)
    return groups


def own_rows(table: Table, group: list[int]) -> Table:
    """The rows down to the end of one table. With no headings, a short column may have lost its end."""
    return replace(table, rows=(down_to_last(table.rows, group) if table.header.cells else []) or table.rows)


def _refuse_continued_times(tables: list[tuple[Table, list[int]]]) -> None:
    timed = [(table, group[0]) for table, group in tables if len(tables) > 1 and is_rising(table, group[0])]
    for (left, one), (right, other) in pairwise(timed):
        times, others = left.numbers(one)[0], right.numbers(other)[0]
        if others[0] >= times[-1] or is_shifted(times, others):
            raise times_differ(left, one, other)


def times_differ(table: Table, one: int, other: int) -> InputError:
    return InputError(
        f"Line {table.rows[0].line} has times in columns {one + 1} and {other + 1}, and they differ. "
        "Put all the times in one column, and all the accelerations in another."
    )


def is_shifted(times: Array, others: Array) -> bool:
    """Whether two columns of times have one step but start apart, so that one continues the other."""
    same_span = np.isclose(np.ptp(times), np.ptp(others), rtol=0.05)
    return bool(same_span and abs(times[0] - others[0]) > 0.05 * np.ptp(times) / len(times))
