"""Finds a table's header among titles and notes, and reads its columns as quantities."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from pbpd_lab.checks import Arguments, describe
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.tables.cells import (
    DAMAGED_NUMBER,
    is_data,
    is_measure,
    is_number,
    parse_numbers,
    parse_unit,
    split_measure,
)
from pbpd_lab.tables.extent import (
    down_to_last,
    find_columns,
    next_table,
    own_columns,
    second_table,
    warn_of_joined_series,
    without_title,
)
from pbpd_lab.tables.headings import Clue, Column, bare_unit, split_heading
from pbpd_lab.tables.sizes import ROWS, RowLimit, check_words
from pbpd_lab.tables.sources import Content, Row, Sheet, Source, reading, sheets_of
from pbpd_lab.units import Array, Q, Quantity, Unit, magnitude, unit

_HEADER_DEPTH = 200  # rows searched for a header
_NOTE = re.compile(r"[#*]|[^\W\d]\D*:|(?:[^\W\d]\S* ){3}[^\W\d]")  # a mark, a colon or four words
_LARGEST = 1e100  # a larger number would overflow when it is squared, as would the inverse of a tiny one


@dataclass(frozen=True)
class Table:
    """Rows of data under a header and a row of units. Either of those may have no cells."""

    header: Row
    units: Row
    rows: list[Row]
    delimiter: str

    def find(self, column: Column) -> int | None:
        """The position of a column, if it is there."""
        found = column.found_in(self.header.cells, self.units.cells)
        if len(found) > 1:
            both = " and ".join(repr(self.header.cells[i]) for i in found[:2])
            raise InputError(f"Both {both} on line {self.header.line} could be meant. Remove or rename one.")
        return found[0] if found else None

    def unit(self, index: int, column: Column) -> Unit | None:
        """The unit in a column's heading, below it, or after each of its numbers."""
        heading, below = self.header.cell(index), bare_unit(self.units.cell(index))
        written = {column.stated_unit(heading): self.header.line, below: self.units.line}
        written |= {split_measure(row.cell(index))[1]: row.line for row in reversed(self.rows)}
        units: dict[Unit, str] = {}
        for text, line in written.items():
            with _on_line(line):
                units |= {parse_unit(text, column.kind): f"{text!r} on line {line}"} if text else {}
        if len(units) > 1:
            raise InputError(f"One column has the units {' and '.join(units.values())}. Use one throughout.")
        return next(iter(units), None)

    def require_numbers(self, index: int) -> None:
        """Refuse the first cell of a column that holds no number."""
        for row in self.rows:
            if not is_number(text := split_measure(row.cell(index))[0]):
                place = f"under {self.header.cell(index)!r}" if self.header.cell(index) else f"in column {index + 1}"
                raise InputError(f"Line {row.line} has {describe(text) if text else 'nothing'} {place}. Give a number.")

    def numbers(self, *indices: int) -> Array:
        """The bare numbers of some columns. They are read together, since one may show the other's decimal mark."""
        for index in indices:
            self.require_numbers(index)
        cells = [(row.line, split_measure(row.cell(i))[0]) for i in indices for row in self.rows]
        return self._parsed(cells).reshape(len(indices), -1)

    def _parsed(self, cells: list[tuple[int, str]]) -> Array:
        numbers = parse_numbers(cells, self.delimiter)
        if (huge := np.abs(numbers) > _LARGEST).any():
            line, text = cells[int(huge.argmax())]
            raise InputError(
                f"Line {line} has {describe(text)}, which is out of all scale. Correct or delete the line."
            )
        return np.where(np.abs(numbers) < 1 / _LARGEST, 0.0, numbers)

    def with_gaps(self, *columns: Column) -> list[Array]:
        """Columns in SI units, with NaN where a cell holds no number. Only their units are checked."""
        indices = [index for column in columns if (index := self.find(column)) is not None]
        cells = [(row.line, split_measure(row.cell(i))[0]) for i in indices for row in self.rows]
        numbers = np.array([0.0 if text == "0" else np.nan for _, text in cells])
        to_read = [at for at, (_, text) in enumerate(cells) if text != "0" and is_number(text)]
        numbers[to_read] = self._parsed([cells[at] for at in to_read])  # zeros do not show the decimal mark
        each = zip(columns, indices, numbers.reshape(len(indices), -1), strict=True)
        return [
            magnitude(self._with_unit(column, index, values), column.kind.si_unit) for column, index, values in each
        ]

    def quantities(self, *columns: Column) -> list[Quantity]:
        """Read columns that `read_table` has found, and check each against its kind."""
        indices = [index for column in columns if (index := self.find(column)) is not None]
        return [self._checked(*each) for each in zip(columns, indices, self.numbers(*indices), strict=True)]

    def _with_unit(self, column: Column, index: int, numbers: Array) -> Quantity:
        heading, written = self.header.cell(index), self.unit(index, column)
        if written is None:
            raise InputError(
                f"{heading!r} on line {self.header.line} has no unit. Add the unit of its numbers, in brackets."
            )
        if written.dimensionality != unit(column.kind.si_unit).dimensionality:
            with _on_line(self.header.line), Arguments() as check:
                check.array(repr(heading), Q(numbers, written), column.kind)  # raises, naming the wrong dimension
        return Q(numbers, written)

    def _checked(self, column: Column, index: int, numbers: Array) -> Quantity:
        values = self._with_unit(column, index, numbers)
        for extreme in (np.argmin(numbers), np.argmax(numbers)):
            with _on_line(self.rows[extreme].line), Arguments() as check:
                check.scalar(repr(self.header.cell(index)), values[extreme], column.kind)
        return values


@contextmanager
def _on_line(line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"On line {line}, {error}") from None


@contextmanager
def read_table(
    source: Source, *required: Column, limit: RowLimit = ROWS, label: re.Pattern[str] | None = None
) -> Iterator[Table]:
    """Open the first table that has the `required` columns. Errors in the block are prefixed with the file's name.

    `label` matches the heading of a column that names the rows, if the table may have one.

    ``with read_table(source, A, B) as table: a, b = table.quantities(A, B)``
    """
    with reading(source, limit) as content:
        if isinstance(content, str):
            check_words(content)
        yield _named_table(sheets_of(content), required, limit, label)


def _named_table(
    sheets: list[Sheet], required: tuple[Column, ...], limit: RowLimit, label: re.Pattern[str] | None
) -> Table:
    best, missing = None, list(required)
    for clue, (rows, delimiter) in product(Clue, sheets):
        for at, row in enumerate(rows[:_HEADER_DEPTH]):
            found = find_columns(rows[at : at + 2], required, clue)
            if all(found) and len({each[0] for each in found}) == len(found):  # a title may mention them all
                limit.check(len(rows))
                return _isolate_table(rows, at, delimiter, required, label)
            absent = [column for column, each in zip(required, found, strict=True) if not each]
            if 0 < len(absent) < len(missing):
                best, missing = row, absent
    wanted = " and ".join(f"{column.example!r}{column.otherwise}" for column in missing)
    own = "with the unit of your own numbers"
    if best:
        raise InputError(
            f"The header on line {best.line}, {describe(best.cells)}, needs a column like {wanted}, {own}."
        )
    raise InputError(f"No header was found. Above the numbers, put a row of names like {wanted}, each {own}.")


def _isolate_table(
    sheet: list[Row], at: int, delimiter: str, required: tuple[Column, ...], label: re.Pattern[str] | None
) -> Table:
    """The table whose header is the row `at`, without the tables beside it and below it."""
    header, rows = sheet[at], sheet[at + 1 :]
    # A table that stands beside this one may reach below the start of the next, so the columns are split first.
    header, *rows = own_columns([header, *rows], required, label)
    stop = next_table(header, rows, required)
    below = [] if stop is None else _matching_headers(rows[stop:], required)
    if stop is not None:
        header, *rows = own_columns([header, *without_title(rows[:stop], are_named=bool(label))], required, label)
    used = [index for found in find_columns([header, *rows[:1]], required) for index in found]
    for other in below:
        if label or {header.cell(index).lower() for index in used} <= {cell.lower() for cell in other.cells}:
            raise second_table(other)  # it may continue this one
    for row in rows[1:-1]:
        if row.is_comment and all(find_columns([row], required)):
            warn_of_joined_series(row.line)
    if others := _matching_headers(sheet[:at], required) + below:
        warn(
            f"The table under line {header.line} was read, but the one under line {others[0].line} also has such "
            "columns. If you need that one, delete the other.",
            AssumptionWarning,
        )
    if label:
        named = [index for index, cell in enumerate(header.cells) if label.fullmatch(split_heading(cell)[0])]
        used += named or range(min(used))
    return _table(header, down_to_last(rows, used), delimiter)


def _matching_headers(rows: list[Row], required: tuple[Column, ...]) -> list[Row]:
    """The headers that have each `required` column once. A single row of totals is not another table."""
    texts = (at for at, row in enumerate(rows) if not any(map(is_measure, row.cells)))
    found = []
    for at in islice(texts, _HEADER_DEPTH):
        each = find_columns(rows[at : at + 2], required)
        if all(len(indices) == 1 for indices in each) and len({indices[0] for indices in each}) == len(each):
            numbers = sum(all(is_measure(row.cell(index)) for (index,) in each) for row in rows[at + 1 : at + 4])
            is_named = all(column.found_in(rows[at].cells, [], Clue.NAME) for column in required)
            if numbers > 1 or (numbers and is_named and not re.match("(?i)total|sum", rows[at].cells[0])):
                found.append(rows[at])
    return found


def numeric_table(content: Content, *expected: Column) -> tuple[Table, list[Row]]:
    """The first block of numbers, and the rows of any tables that follow it."""
    for sheet in sheets_of(content):
        if (found := _first_numbers(sheet, expected)) is not None:
            header, rows = found
            if (stop := next_table(header, rows, expected)) is None:
                return _table(header, rows, sheet.delimiter), []
            return _table(header, without_title(rows[:stop], are_named=False), sheet.delimiter), rows[stop:]
    raise InputError("It has no row of numbers.")


def _first_numbers(sheet: Sheet, expected: tuple[Column, ...]) -> tuple[Row, list[Row]] | None:
    """The header of the first block of numbers, which may be empty, and the rows below it."""
    rows, delimiter = sheet
    top = rows[:_HEADER_DEPTH]
    starts = [at for at, row in enumerate(top) if all(is_number(cell) for cell in row.cells if cell)]
    starts = starts or [at for at, row in enumerate(top) if any(map(is_measure, row.cells))]
    if not starts:
        return None
    start, width = starts[0], len(rows[starts[0]].cells)
    for at, row in reversed(list(enumerate(rows[:start]))):
        if len(row.cells) == 1 < width:  # a header typed with spaces, over delimited numbers
            row = Row(row.line, re.split(r" (?![(\[])", row.cells[0]))
            if not all(split_heading(cell)[1] for cell in row.cells):
                continue
        # Past an empty column, the numbers may be those of a table whose header is on another line.
        is_beside = 1 < len(row.cells) < width and not rows[start].cells[len(row.cells)]
        fits = len(row.cells) == width or (len(row.cells) > width and delimiter != " ") or is_beside
        if fits and any(column.unit_in(cell) is not None for column in expected for cell in row.cells):
            return row, rows[at + 1 :]
    if not start or len(rows[start - 1].cells) != width:
        return Row(0, []), rows[start:]
    if DAMAGED_NUMBER.fullmatch(rows[start - 1].cells[0]):
        return Row(0, []), rows[start - 1 :]
    return rows[start - 1], rows[start:]


def _is_note(row: Row) -> bool:
    """Whether a row is a sentence, not data with cells left empty."""
    text = " ".join(filter(None, row.cells))
    return bool(_NOTE.match(text)) and not DAMAGED_NUMBER.fullmatch(text) and not any(map(is_number, row.cells))


def _table(header: Row, rows: list[Row], delimiter: str) -> Table:
    units = Row(header.line, [])
    rows = [row for row in rows if not row.is_comment]
    if header.cells and rows and not any(map(is_data, rows[0].cells)):
        units = rows.pop(0)
    while rows and _is_note(rows[-1]):
        rows.pop()
    if not rows:
        raise InputError(f"There are no numbers below the header on line {header.line}.")
    first = header if header.cells else rows[0]
    for row in rows:
        # A stray comma shifts the cells after it, past the last heading or into the empty column before another table.
        last = len(row.cells) - 1
        is_in_gap = not first.cell(last) and not rows[0].cell(last) and 0 < last < len(first.cells)
        if delimiter == "," and is_in_gap and first.cells[last - 1] and is_number(row.cells[last]):
            raise InputError(
                f"Line {row.line} has a number in column {last + 1}, which has no heading. "
                "If a comma within a number put it there, remove that comma. Otherwise give the column a heading."
            )
        beyond = row.cells[len(first.cells) :]
        is_long = any(map(is_measure, beyond)) and (not header.cells or (beyond[0] and delimiter in (",", " ")))
        if is_long or (delimiter == " " and len(row.cells) < len(first.cells)):  # spaces cannot mark an empty cell
            raise InputError(
                f"Line {row.line} has {len(row.cells)} cells, but line {first.line} has {len(first.cells)}. "
                "Give each row one cell per column, with semicolons or tabs between if commas or spaces occur within."
            )
    return Table(header, units, rows, delimiter)
