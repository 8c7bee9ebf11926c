"""A class's answers.csv. The instructor may have added grades, sorted it, or saved it again from a spreadsheet."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Collection, Mapping
from decimal import Decimal

from pbpd_lab.teaching.course.sheets import csv_text

_STUDENT = "Student"
_UNIT = re.compile(r" \((m|ft|kN|kip|kN.m|kip.ft)\)$")
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
# A spreadsheet may have read an ID as a number, and saved 007 as 7 or 402110000123 as 4.0211E+11.
_NUMERIC_ID = re.compile(r"(0|[1-9]\d{0,30})([.,]\d+)?(E\+\d\d)?", re.ASCII)


def _decoded(content: bytes) -> tuple[str, str]:
    """Decode the file. Return its text, and an encoding that turns the text back into the same bytes."""
    if content.startswith(codecs.BOM_UTF16_LE) and len(content) % 2 == 0:
        return content.decode("utf-16-le", "replace"), "utf-16-le"
    try:
        return content.decode(), "utf-8"
    except UnicodeDecodeError:
        return content.decode("cp1252", "surrogateescape"), "cp1252"


def _is_id(cell: str, student: str) -> bool:
    return student.casefold() in (text := cell.strip().casefold(), text.removeprefix("'"))


def _may_be_id(cell: str, student: str) -> bool:
    if not (_NUMERIC_ID.fullmatch(cell) and re.fullmatch(r"[0-9]{1,30}", student)):
        return _is_id(cell, student)
    shown = Decimal(cell.replace(",", "."))
    return 2 * abs(shown - int(student)) <= Decimal(10) ** int(shown.as_tuple().exponent)


def _same_value(cell: str, value: str) -> bool:
    """Whether they differ at most in their decimal mark, their thousands separators or their trailing zeros."""
    if not re.fullmatch(r"[\d,]+\.?\d*", value):
        return cell.strip() == value
    readings = (cell.strip().replace(",", mark) for mark in (".", ""))
    return any(re.fullmatch(r"\d+\.?\d*", text) and float(text) == float(value.replace(",", "")) for text in readings)


class AnswerTable:
    """The table in answers.csv. `content` is the file's bytes, and `students` are all who have an assignment."""

    def __init__(self, content: bytes, students: Collection[str]) -> None:
        self._students = students
        text, self._encoding = _decoded(content)
        for self._delimiter in ",;\t":
            lines = io.StringIO(text.removeprefix("\N{BYTE ORDER MARK}"), newline="")
            try:
                rows = list(csv.reader(lines, delimiter=self._delimiter))
            except csv.Error:
                continue
            if header := next((row for row in rows if _STUDENT in row and len(row) > 1), None):
                break
        else:
            text, rows, self._encoding, self._delimiter = "", [header := [_STUDENT]], "utf-8", ","
        self._text, self._rows, self._header = text, rows, header
        self._original = [list(row) for row in rows] if text else []
        self._has_decimal_commas = self._delimiter != "," and any(
            _DECIMAL_COMMA.fullmatch(cell) for row in rows for cell in row
        )

    def _body(self) -> list[list[str]]:
        return self._rows[self._rows.index(self._header) + 1 :]

    @staticmethod
    def _cell(row: list[str], column: int | None) -> str:
        return row[column] if column is not None and column < len(row) else ""

    def _id(self, row: list[str]) -> str:
        return self._cell(row, self._header.index(_STUDENT))

    def _columns(self, headings: Collection[str]) -> dict[str, int]:
        """Find the column of each heading. A file that was not saved as Unicode has lost its Greek letters."""
        found: dict[str, int] = {}
        written = [unicodedata.normalize("NFKC", cell).strip() for cell in self._header]
        for heading in headings:
            spellings = (heading, heading.encode("ascii", "replace").decode(), heading.replace("α", "a"))
            places = (at for each in spellings for at, cell in enumerate(written) if cell == each)
            if (place := next((at for at in places if at not in found.values()), None)) is not None:
                found[heading] = place
        return found

    def _agrees(self, row: list[str], answers: Mapping[str, str]) -> bool:
        columns = self._columns(answers)
        return bool(columns) and all(
            _same_value(self._cell(row, columns[heading]), value) if heading in columns else not _UNIT.search(heading)
            for heading, value in answers.items()
        )

    def may_list(self, student: str) -> bool:
        return any(_may_be_id(self._id(row), student) for row in self._body())

    def _row_of(self, student: str, answers: Mapping[str, str]) -> list[str] | None:
        """Find the row with this ID and these answers, or else a row whose ID cannot be that of any other student."""
        rows = [row for row in self._body() if _may_be_id(self._id(row), student)]
        if same := [row for row in rows if self._agrees(row, answers)]:
            return same[0]
        rows = [row for row in rows if _is_id(self._id(row), student)] or rows
        ids = [self._id(row) for row in self._body()]
        unlisted = [other for other in self._students if not any(_is_id(cell, other) for cell in ids)]
        is_shared = any(_may_be_id(self._id(row), other) for row in rows for other in unlisted if other != student)
        if is_shared or not rows or (len(rows) > 1 and not _is_id(self._id(rows[0]), student)):
            return None
        return rows[0]

    def put(self, answers_by_student: Mapping[str, Mapping[str, str]]) -> None:
        """Give each student a row with these answers. All other rows and columns stay as they are."""
        found = {student: self._row_of(student, answers) for student, answers in answers_by_student.items()}
        changed = []
        for student, answers in answers_by_student.items():
            if (row := found[student]) is None:
                self._rows.append(row := [""] * len(self._header))
                (safe,) = next(csv.reader(io.StringIO(csv_text([[student]])[1:], newline="")))
                row[self._header.index(_STUDENT)] = safe
            elif self._agrees(row, answers):
                continue
            for column in (column for heading in answers for column in self._in_any_unit(heading)):
                if column < len(row):
                    row[column] = ""
            changed.append((row, answers))
        for row, answers in changed:
            for heading in [heading for heading in answers if heading not in self._columns(answers)]:
                self._add_column(heading)
            row.extend([""] * (len(self._header) - len(row)))
            for heading, column in self._columns(answers).items():
                value = answers[heading]
                row[column] = value.replace(",", "").replace(".", ",") if self._has_decimal_commas else value

    def _in_any_unit(self, heading: str) -> list[int]:
        symbol = _UNIT.sub("", heading)
        return [at for at, cell in enumerate(self._header) if _UNIT.search(cell) and _UNIT.sub("", cell) == symbol]

    def _add_column(self, heading: str) -> None:
        """Reuse an empty column of the same quantity in other units. Otherwise append a column, so that none moves."""
        for column in self._in_any_unit(heading):
            if not any(self._cell(row, column) for row in self._body()):
                self._header[column] = heading
                return
        width = max(map(len, self._rows))
        for row in (self._header, *self._body()):
            row.extend([""] * (width + 1 - len(row)))
        self._header[width] = heading

    def content(self) -> bytes:
        """Return the file's bytes in its original format. If rows were only added, the earlier bytes are unchanged."""
        count = len(self._original)
        if count and self._rows[:count] == self._original:
            start, rows = self._text, self._rows[count:]
            if rows and not start.endswith(("\r", "\n")):
                start += "\r\n"
        else:
            start, rows = "" if self._encoding == "cp1252" else "\N{BYTE ORDER MARK}", self._rows
        csv.writer(file := io.StringIO(), delimiter=self._delimiter).writerows(rows)
        try:
            return (start + file.getvalue()).encode(self._encoding, "surrogateescape")
        except UnicodeEncodeError:
            return (start + file.getvalue()).encode("utf-8-sig", "replace")
