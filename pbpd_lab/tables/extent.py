"""Finds the rows and columns of one table, when other tables stand beside it or below it."""

import re
from collections.abc import Sequence
from itertools import groupby

from pbpd_lab.checks import LENGTH, describe
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.tables.cells import is_data, is_measure, is_unit, measures
from pbpd_lab.tables.headings import Clue, Column, bare_unit, split_heading
from pbpd_lab.tables.sources import Row, trimmed


def column_groups(rows: list[Row]) -> list[range]:
    """Group the columns, splitting at empty ones. A single column is not a table, so it joins the group beside it."""
    filled = {index for row in rows for index, cell in enumerate(row.cells) if cell}
    runs = [list(run) for used, run in groupby(range(max(filled, default=0) + 1), filled.__contains__) if used]
    groups: list[range] = []
    for run in runs:
        if groups and (len(groups[-1]) == 1 or len(run) == 1):
            groups[-1] = range(groups[-1].start, run[-1] + 1)
        else:
            groups.append(range(run[0], run[-1] + 1))
    return groups


def own_columns(rows: list[Row], required: Sequence[Column], label: re.Pattern[str] | None) -> list[Row]:
    """A header and the rows below it, without any table that stands beside the one with the `required` columns.

    `label` matches the heading of a column that names the rows. That column is kept, wherever it stands.
    """
    groups = column_groups(rows)
    if len(groups) == 1:
        return rows
    tops = {group: top for group in groups if (top := _within(rows[:2], group)) and top[0].line == rows[0].line}
    by_clue = ([group for group, top in tops.items() if all(find_columns(top, required, clue))] for clue in Clue)
    own, *rivals = next(filter(None, by_clue), [range(groups[-1].stop)])
    if rivals:
        raise InputError(
            f"Line {rows[0].line} heads two tables, in columns {own.start + 1} to {own.stop} and "
            f"{rivals[0].start + 1} to {rivals[0].stop}. Keep only the table that you need."
        )
    kept = set(own)
    if label:
        # An empty column may also be a gap within one table, whose row names or elevations must not be lost.
        lines, is_labeled = _lines_of_numbers(rows, own), _has_label(rows[0], own, label)
        for group in groups:
            has_label, its_lines = _has_label(rows[0], group, label), _lines_of_numbers(rows, group)
            if (not has_label and its_lines == lines) if is_labeled else (has_label or its_lines <= lines):
                kept.update(group)
    return _within(rows, kept)


def find_columns(rows: list[Row], required: Sequence[Column], clue: Clue = Clue.HINT) -> list[list[int]]:
    """The positions of each `required` column in the first row. The second row may hold their units."""
    below = rows[1].cells if len(rows) > 1 and not any(map(is_data, rows[1].cells)) else []
    return [column.found_in(rows[0].cells, below, clue) for column in required]


def down_to_last(rows: list[Row], indices: Sequence[int]) -> list[Row]:
    """The rows down to the last that has anything in these columns. Those after it belong to a longer table."""
    stop = len(rows)
    while stop and not any(map(rows[stop - 1].cell, indices)):
        stop -= 1
    return rows[:stop]


def next_table(header: Row, rows: list[Row], known: Sequence[Column]) -> int | None:
    """The position of the header of a second table, among the rows below a first `header`.

    A row of words could also be a row of data that lacks its numbers. It counts as a header only if it has units,
    `known` names, or a different number of columns.
    """
    first = next((at for at, row in enumerate(rows) if _has_number(row)), len(rows))
    for at in range(first + 1, len(rows) - 1):
        if _has_number(row := rows[at]) or rows[at + 1].is_comment:
            continue
        has_units = not _has_number(rows[at + 1]) and all(map(_is_unit, filter(None, rows[at + 1].cells)))
        data = next(iter(rows[at + 1 + has_units : at + 2 + has_units]), Row(0, []))
        headings = list(filter(None, row.cells))
        if not _has_number(data) or len(headings) < min(2, len(data.cells)):
            continue
        if row.is_comment:
            if _comment_is_header(row, rows[first:at], data, known):
                return at
            continue
        is_named = sum(column.unit_in(cell) is not None for column in known for cell in headings) > 1
        if has_units or is_named or any(_is_unit(split_heading(cell)[1]) for cell in headings):
            return at
        is_apart = any(rows[above].line - rows[above - 1].line > 1 for above in range(max(at - 1, first + 1), at + 1))
        if is_apart and len(set(headings)) == len(data.cells) and not any(map(is_data, headings)):
            if len(data.cells) != len(header.cells or rows[first].cells):
                return at
            raise second_table(row)
    return None


def _comment_is_header(comment: Row, above: list[Row], below: Row, known: Sequence[Column]) -> bool:
    """Whether a comment heads each column below it, one with a unit of another quantity, and the rows start again."""
    units = [written for cell in comment.cells if _is_unit(written := split_heading(cell)[1])]
    is_other = any(not any(measures(written, column.kind) for column in known) for written in units)
    if not is_other or len(comment.cells) != len(below.cells):
        return False
    if len(below.cells) == 1:
        return bool(re.search("(?i)vel|disp", comment.cells[0]))
    try:
        *before, after = (float(row.cells[0].replace(",", ".")) for row in (*above, below) if not row.is_comment)
    except ValueError:
        return len(below.cells) != len(above[0].cells)
    return before == sorted(before) and after < max(before, default=after)


def without_title(rows: list[Row], *, are_named: bool) -> list[Row]:
    """The rows above a second table's header, less its title. If rows `are_named`, a lone name may be a row."""
    stop = len(rows)
    while stop > 1 and (not any(map(is_data, rows[stop - 1].cells)) or rows[stop - 1].cells[0].lower() == "table"):
        stop -= 1
    while are_named and stop < len(rows) and rows[stop].line == rows[stop - 1].line + 1:
        stop += 1
    return rows[:stop]


def second_table(header: Row) -> InputError:
    return InputError(
        f"A second table starts on line {header.line}, with the header {describe(header.cells)}. "
        "Delete that header if its rows continue the first table. Otherwise keep only the table that you need."
    )


def warn_of_joined_series(line: int) -> None:
    warn(
        f"Line {line} is a comment between rows of numbers, which were read as one series. "
        "If a second series starts there, keep only the one that you need.",
        AssumptionWarning,
    )


def _has_number(row: Row) -> bool:
    return any(map(is_measure, row.cells))


def _is_unit(text: str) -> bool:
    return text == "-" or is_unit(bare_unit(text), LENGTH)


def _has_label(header: Row, group: range, label: re.Pattern[str]) -> bool:
    return any(label.fullmatch(split_heading(header.cell(index))[0]) for index in group)


def _lines_of_numbers(rows: list[Row], group: range) -> set[int]:
    return {row.line for row in rows if sum(is_measure(row.cell(index)) for index in group) > 1}


def _within(rows: list[Row], kept: range | set[int]) -> list[Row]:
    """The rows that have anything in some columns, with their other cells emptied."""
    return trimmed([Row(line, [cell if at in kept else "" for at, cell in enumerate(cells)]) for line, cells in rows])
