"""Separates a record from the tables beside it and below it, such as its spectrum or another component."""

import re
from dataclasses import replace
from itertools import islice, pairwise

from pbpd_lab.demand.readers.blocks import HEADER_LINES
from pbpd_lab.demand.readers.column_kinds import is_acceleration, is_other_axis, is_other_table, is_time, leading_times
from pbpd_lab.demand.readers.times import LONGEST_STEP, same_step
from pbpd_lab.tables import Table
from pbpd_lab.tables.cells import is_measure
from pbpd_lab.tables.extent import column_groups, down_to_last, second_table
from pbpd_lab.tables.sources import Row
from pbpd_lab.units import Array

_TIME_NAME = re.compile(r"t(?:ime)?(?![a-z])", re.IGNORECASE)
_OTHER_QUANTITY = re.compile(r"period|freq|depth|layer|vel|disp|spectr|\bp?sa\b", re.IGNORECASE)


def record_tables(table: Table, filled: list[int], named: list[int]) -> list[tuple[Table, list[int]]]:
    """The rows and the columns of each record among the `filled` columns. The `named` are headed as accelerations."""
    groups = _split_columns(table, filled, named)
    records = [group for group in groups if not is_other_table(table, group)]
    headed = [group for group in records if set(group) & set(named)]
    # If the split leaves no record, a column such as "Layer" belongs to the record, and starts no other table.
    is_one_table = named and not headed and len({len(down_to_last(table.rows, group)) for group in groups}) == 1
    if len(groups) == 1 or is_one_table:
        return [(table, filled)]
    return [(own_rows(table, group), group) for group in headed or records or groups]


def refuse_more_of_the_record(following: list[Row]) -> None:
    """Refuse the tables below a record, unless they hold other quantities, such as its spectrum or its velocity."""
    if following and not _OTHER_QUANTITY.search(" ".join(following[0].cells)):
        raise second_table(following[0])
    for row in islice((row for row in following if not any(map(is_measure, row.cells))), HEADER_LINES):
        table, filled = Table(row, Row(0, []), [], ""), [at for at, cell in enumerate(row.cells) if cell]
        if any(is_acceleration(table, at) for at in filled) and not is_other_table(table, filled):
            raise second_table(row)


def _split_columns(table: Table, filled: list[int], named: list[int]) -> list[list[int]]:
    """Split the columns into tables. A new one starts with its own times, periods or frequencies, or after a gap."""
    is_headed = bool(named) or any(is_time(table, index) for index in filled)
    gaps = [group.start for group in column_groups([table.header, *table.rows])] if is_headed else []
    lengths = {index: len(down_to_last(table.rows, [index])) for index in filled}
    timed = [at for at in filled if is_time(table, at) or _TIME_NAME.match(table.header.cell(at))]
    candidates = timed if is_headed or len(filled) < 4 else filled
    times = {index: values for index in candidates if len(values := leading_times(table, index))}
    axes = {*times, *(index for index in filled if is_other_axis(table, index))}
    groups = [filled[:1]]
    for before, index in pairwise(filled):
        # Times that start elsewhere may continue the record, so they stay with it and are checked there.
        earlier = next((times[at] for at in reversed(groups[-1]) if at in times), None)
        is_offset = index in times and earlier is not None and _is_offset(times[index], earlier)
        is_complete = before not in axes and (bool(axes & set(groups[-1])) or index not in times)
        starts_table = index in axes and is_complete and not is_offset and index != filled[-1]
        follows_gap = any(before < start <= index for start in gaps) and lengths[before] != lengths[index]
        if starts_table or (follows_gap and not (index in named and (before in axes or before in named))):
            groups.append([])
        groups[-1].append(index)
    return groups


def _is_offset(times: Array, earlier: Array) -> bool:
    """Whether two columns of times start apart. With different steps, each may start at its own first step."""
    allowed = 0 if same_step(times[1] - times[0], earlier[1] - earlier[0]) else LONGEST_STEP
    return bool(abs(times[0] - earlier[0]) > allowed)


def own_rows(table: Table, group: list[int]) -> Table:
    """The rows down to the end of one table. With no header all rows are kept, since a short column may be cut off."""
    return replace(table, rows=(down_to_last(table.rows, group) if table.header.cells else []) or table.rows)
