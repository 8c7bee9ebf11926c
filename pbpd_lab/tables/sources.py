"""From a file or pasted text to numbered rows of cells."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, TypeAlias

from pbpd_lab.checks import describe
from pbpd_lab.errors import InputError
from pbpd_lab.limits import FILE_BYTES
from pbpd_lab.tables.cells import is_measure, is_number
from pbpd_lab.tables.sizes import LINES, RowLimit, check_bytes, check_cells, check_lines, check_workbook

Source: TypeAlias = str | os.PathLike[str]

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = (
    str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩٫٬،؛−–’يك", "01234567890123456789.',;--'یک")
    | {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width forms
    | dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f\u3000"), " ")
    | dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c\x1a"))  # invisible marks
)
_PADDING = "\0\x1a\u1a1a\u1a00\ufffd \t\r\n"  # NUL and Ctrl-Z bytes, also as UTF-16 decodes them
# NUL bytes before a line of text, as between joined files, or fewer than a disk block at the end of a line.
_INNER_PADDING = re.compile(r"(?<=\n)\0++(?=\s*+[*#]? ?[^\W\d]{3})|(?<=[^\0\r\n])\0{1,255}+(?=[\r\n])")
# A unit in brackets stays with its name.
_ALIGNED, _SPACED = r"(?<!\s)\s{2,}+(?![(\[])", r"(?<!\s)\s++(?![(\[])"


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        return self.cell(0).startswith("# ")


class Sheet(NamedTuple):
    """The rows that hold anything, and what separated their cells: "," ";" "|", a tab, a space or nothing."""

    rows: list[Row]
    delimiter: str


Content: TypeAlias = str | list[Sheet]


def name_of(source: Source) -> str:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"source = {describe(source)}: Give a file's path, or the lines of a table as text.")
    return "Pasted text" if _is_pasted(source) else Path(source).name or str(source)


def _is_pasted(source: Source) -> bool:
    return isinstance(source, str) and "\n" in source


@contextmanager
def reading(source: Source, limit: RowLimit = LINES) -> Iterator[Content]:
    """Give the text of a file, or the sheets of a workbook. Errors in the block are prefixed with the file's name."""
    name = name_of(source)
    try:
        yield _load(source, limit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _load(source: Source, limit: RowLimit) -> Content:
    check_bytes(len(str(source)))
    data = str(source).encode(errors="replace") if _is_pasted(source) else _read(Path(source))
    check_bytes(len(data))
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, limit)
    text = _without_padding(_decode(data))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"Line {line} holds binary data. Save it as CSV, or as .xlsx (not .xls) without a password.")
    if not text.strip():
        raise InputError("It is empty.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    check_lines(text, limit)
    return plain_text(text)


def plain_text(text: str) -> str:
    """Convert Persian and full-width digits and punctuation to ASCII, and remove invisible characters."""
    return text.translate(_PLAIN)


def _read(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            check_bytes(os.fstat(file.fileno()).st_size)
            return file.read(FILE_BYTES + 1)  # a pipe states no size
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{cause}. Check the path, which leads to {str(path.absolute())!r}.") from None


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    top = data[:400].rstrip(b"\0\x1a")
    even, odd = top[0::2].count(0), top[1::2].count(0)
    if abs(even - odd) > len(top) / 4:  # UTF-16 without its mark
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages agree on digits and units, so a wrong choice can only garble a name.
        return data.decode("cp1256" if re.search(rb"[\xc0-\xff]{3}", data) else "cp1252", errors="replace")


def _without_padding(text: str) -> str:
    """Drop the NUL bytes that pad a file or a line. Those between numbers may replace lost data, so they stay."""
    if text.rstrip()[-1:] in _PADDING:
        text = text.rstrip(_PADDING) + "\n"
    return _INNER_PADDING.sub("", text) if "\0" in text else text


def _workbook(data: bytes, limit: RowLimit) -> list[Sheet]:
    import openpyxl

    sheets, count = [], 0
    try:
        check_workbook(zipfile.ZipFile(io.BytesIO(data)), limit)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                if sheet.sheet_state != "visible":
                    continue
                sheet.reset_dimensions()  # programs often declare them wrongly
                rows: list[Row] = []
                for line, values in enumerate(sheet.values, 1):
                    count += max(len(values), 1)
                    check_cells(count)
                    rows += trimmed([Row(line, [_cell_text(value) for value in values])]) if values else []
                    if len(rows) > limit.most:  # enough to refuse this sheet, should it be the one that is needed
                        break
                sheets.append(Sheet(rows, ""))
    except InputError:
        raise
    except Exception:  # a damaged workbook raises zip, XML and key errors alike
        raise InputError("It is an archive or a damaged workbook. Unpack it, or save it as .xlsx or CSV.") from None
    return sheets


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        # A numeric cell is written with no decimal mark (35e-1), so that only text cells decide which mark is used.
        sign, digits, exponent = Decimal(repr(value)).normalize().as_tuple()
        minus = "-" if sign else ""
        return f"{value:.0f}" if value.is_integer() else f"{minus}{''.join(map(str, digits))}e{exponent}"
    return "" if value is None else " ".join(str(value).translate(_PLAIN).split())


def trimmed(rows: list[Row]) -> list[Row]:
    """Drop empty cells at the ends of rows, then empty rows and ruled lines."""
    for _, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return [row for row in rows if row.cells and not re.fullmatch(r"[-=_:+]{3,}|```\w*", "".join(row.cells))]


def _split(lines: list[str], delimiter: str) -> list[Row]:
    if delimiter in (_ALIGNED, _SPACED):
        pattern = re.compile(delimiter)
        rows = [Row(n, pattern.split(line.strip().removeprefix("# "))) for n, line in enumerate(lines, 1)]
        rows = trimmed([Row(n, [cell.strip('"') for cell in cells]) for n, cells in rows])
        # Above the numbers, a comment may be the header. Below them, it keeps its mark.
        start = next(
            (n for n, cells in rows if "#" not in lines[n - 1] and all(map(is_measure, cells[1:] or cells))), 0
        )
        for n, cells in rows:
            if 0 < start < n and lines[n - 1].lstrip().startswith("# "):
                cells[0] = f"# {cells[0]}"
        return _align_columns(rows, lines)
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        return trimmed([Row(reader.line_num, [" ".join(cell.split()) for cell in cells]) for cells in reader])
    except csv.Error:
        raise InputError(f"The cell that reaches line {reader.line_num} is too long. Is a quote left open?") from None


def _align_columns(rows: list[Row], lines: list[str]) -> list[Row]:
    """Assign cells to columns in a space-separated table, where names may hold spaces and empty cells leave no mark."""
    first = next((at for at, row in enumerate(rows) if sum(map(is_number, row.cells)) > len(row.cells) / 2), 0)
    if not first:
        return rows
    width, above = len(rows[first].cells), rows[first - 1]
    if all(re.fullmatch(r"[(\[].*[)\]]", word) for word in " ".join(above.cells).split()):
        above = rows[first - 1] = Row(above.line, " ".join(above.cells).split())  # units in brackets, with no names
    names = re.split(r"(?<=[)\]]) (?![(\[])", " ".join(above.cells))
    if len(above.cells) > width == len(names) > 1:  # each name ends with its unit
        rows[first - 1] = Row(above.line, names)
    elif first > 1 and len(above.cells) < width == len(rows[first - 2].cells):  # a row of units with gaps
        placed = _placed_under(rows[first - 2], above, lines)
        rows[first - 1] = above if any(map(is_measure, placed.cells)) else placed
    # Beside a shorter table, rows have fewer cells. They can be placed if the columns line up under their headings.
    header = rows[first - 1]
    if len(header.cells) == width > 3 and _columns_of_cells(header, rows[first], lines) == list(range(width)):
        for at in range(first + 1, len(rows)):
            if rows[at].line > rows[at - 1].line + 1 or not any(map(is_measure, rows[at].cells)):
                break
            if len(rows[at].cells) < width:
                rows[at] = _placed_under(header, rows[at], lines)
    return rows


def _placed_under(header: Row, row: Row, lines: list[str]) -> Row:
    """Put each cell under the one heading that it overlaps. If that fails, leave the row as it is."""
    placed = dict(zip(_columns_of_cells(header, row, lines), row.cells, strict=True))
    if None in placed or len(placed) < len(row.cells):
        return row
    return Row(row.line, [placed.get(at, "") for at in range(len(header.cells))])


def _columns_of_cells(header: Row, row: Row, lines: list[str]) -> list[int | None]:
    """The position of the heading over each cell, where there is just one."""
    headings = _spans(header, lines)
    over = (
        [at for at, (left, right) in enumerate(headings) if left < end and start < right]
        for start, end in _spans(row, lines)
    )
    return [found[0] if len(found) == 1 else None for found in over]


def _spans(row: Row, lines: list[str]) -> list[tuple[int, int]]:
    """Where each cell starts and ends on its line."""
    spans, end = [], 0
    for cell in row.cells:
        start = lines[row.line - 1].find(cell, end)
        end = start + len(cell)
        spans.append((start, end))
    return spans


def _data_rows(rows: list[Row]) -> list[int]:
    return [i for i, (_, cells) in enumerate(rows) if sum(map(bool, cells)) > 1 and any(map(is_measure, cells))]


def _commas_are_decimal(lines: list[str]) -> bool:
    """Tell "0,25" in a column of its own, or among spaces, from the two cells of a CSV file."""
    lines = [line for line in lines if line.strip()]
    numeric = [i for i, line in enumerate(lines) if re.fullmatch(r"[-+\d\s.,eE]+", line)]
    if not numeric or (numeric[0] and "," in lines[numeric[0] - 1]):
        return False
    return all("." not in word and is_number(word) for i in numeric for word in lines[i].split())


def _delimiter(sample: list[str]) -> str:
    """Choose the first delimiter that yields at least half as many rows of numbers as the best one."""
    candidates = ["\t", ";", "|", *([] if _commas_are_decimal(sample) else [","])]
    scores = {delimiter: len(_data_rows(_split(sample, delimiter))) for delimiter in candidates}
    lone = sum(is_number(line.strip(' \t,;"')) for line in sample)
    spaced = sum(len(row.cells) > 1 and is_number(row.cells[-1]) for row in _split(sample, _SPACED))
    for delimiter, score in scores.items():
        if score and score >= max(*scores.values(), spaced, lone) / 2:
            return delimiter
    if lone >= spaced:  # no numbers, or one column, perhaps with empty ones beside it
        return next((mark for mark in candidates if sum(mark in line for line in sample) >= max(lone, 1)), "\t")
    rows = _split(sample, _ALIGNED)
    data = _data_rows(rows)
    # Rows of bare numbers may be shorter beside another table, and a table below may have another width.
    first = [rows[at] for place, at in enumerate(data) if at == data[0] + place]
    widths = {len(row.cells) for row in first if row is first[0] or not all(map(is_number, row.cells))}
    aligned = data and widths == {len(rows[max(data[0] - 1, 0)].cells)} == {max(len(row.cells) for row in first)}
    return _ALIGNED if aligned and len(data) >= spaced else _SPACED


def sheets_of(content: Content) -> list[Sheet]:
    """Split what `reading` gave into cells."""
    if not isinstance(content, str):
        return content
    check_cells(sum(map(content.count, "\t;|,")))
    lines = content.split("\n")
    delimiter = _delimiter([line[:2000] for line in lines[:500]])
    return [Sheet(_split(lines, delimiter), delimiter if len(delimiter) == 1 else " ")]
