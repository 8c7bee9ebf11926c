"""Finds the numbers of a file in no network's format, and works out their layout."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, repeat

import numpy as np

from pbpd_lab.demand.readers.blocks import HEADER_LINES, LINE_LENGTH, announced, check_magnitudes
from pbpd_lab.demand.readers.component import check_size
from pbpd_lab.demand.readers.header import Header
from pbpd_lab.demand.readers.times import LONGEST_STEP, rises_evenly
from pbpd_lab.errors import InputError
from pbpd_lab.tables.cells import is_number, parse_numbers
from pbpd_lab.units import Array

_SEPARATORS = ' \t,;|"'
_NUMERIC = re.compile(r"""[\s,;|"]*+[-+]?[.,]?\d[-+\d\s.,;|"'eEdD]*""")
_TOUCHING = re.compile(r"(\.\d++(?:[eEdD][-+]?\d++)?)(?=[-+]\d*\.)")
# Matches a row of samples that an empty cell separates from a table of text beside it.
_CELLS = r"[-+\d.,eE]++[;\t][-+\d.,eE]++|[-+\d.eE]++,[-+\d.eE]++"
_BESIDE_TEXT = re.compile(rf"^(?:{_CELLS})(?:[,;\t][-+\d.eE]++)*+[,;\t]{{2}}|[,;\t]{{2}}(?:{_CELLS})[-+\d.,;\teE]*$")
_SAMPLE = 50  # lines that show the layout


def _is_numeric(line: str) -> bool:
    return bool(_NUMERIC.fullmatch(line[:LINE_LENGTH])) and any(map(is_number, _words(line[:LINE_LENGTH], True)))


def _words(line: str, commas_separate: bool) -> list[str]:
    return re.findall(r'[^\s,;|"]+' if commas_separate else r'[^\s;|"]+', _TOUCHING.sub(r"\1 ", line))


@dataclass(frozen=True)
class Body:
    """The lines of a file, and the indices of its non-blank lines from the first row of numbers to the last."""

    lines: list[str]
    rows: list[int]

    @cached_property
    def _commas_separate(self) -> bool:
        sample = (self.lines[at][:LINE_LENGTH] for at in self.rows[:_SAMPLE])
        return any("," in word and not is_number(word) for line in sample for word in _words(line, False)[:_SAMPLE])

    def words(self, at: int) -> list[str]:
        return _words(self.lines[at], self._commas_separate)

    @cached_property
    def width(self) -> int:
        """The count of values on the first row."""
        if not self.rows:
            return 0
        line = self.lines[self.rows[0]]
        if len(line) > 1e6:  # a record on one line is measured before it is split
            density = len(_words(line[:100_000], self._commas_separate)) / 100_000
            check_size(0.95 * density * len(line), f"Line {self.rows[0] + 1} holds about")
        return len(self.words(self.rows[0]))

    @property
    def size(self) -> int:
        """The count of values, if every row but the last is as long as the first."""
        return self.width * (len(self.rows) - 1) + len(self.words(self.rows[-1])) if self.rows else 0

    def numbers(self, rows: list[int]) -> tuple[Array, list[int]]:
        """The values on some rows in the order of reading, and the line of each."""
        cells = [(at + 1, word) for at in rows for word in self.words(at)]
        for line, word in cells:
            if not is_number(word):
                raise InputError(f"Line {line} has {word[:30]!r} among its values. Give a number.")
        numbers = parse_numbers(cells, ",")
        if cells:
            check_magnitudes([np.abs(numbers).max()], cells[np.abs(numbers).argmax()][0])
        return numbers, [line for line, _ in cells]

    def sample(self, rows: list[int]) -> Array:
        """The values on a few rows, or none if they cannot be read."""
        try:
            return self.numbers([at for at in rows if len(self.lines[at]) <= 10 * LINE_LENGTH])[0]
        except InputError:
            return np.array([])

    def holds_pairs(self) -> bool:
        """Whether each line has several times, each followed by its acceleration."""
        if self.width < 4 or self.width % 2 or not rises_evenly(self.sample(self.rows[:_SAMPLE])[::2]):
            return False
        # Where the rows get shorter, one of two tables has ended.
        return all(len(self.words(at)) == self.width for at in self.rows[:-1][:_SAMPLE])

    def texts(self) -> dict[int, str]:
        """The lines of text above and below the numbers, by their numbers."""
        start, stop = (self.rows[0], self.rows[-1] + 1) if self.rows else (len(self.lines), len(self.lines))
        around = [*range(min(start, HEADER_LINES)), *range(stop, min(stop + _SAMPLE, len(self.lines)))]
        return {at + 1: self.lines[at] for at in around if not _is_numeric(self.lines[at])}


def find_body(lines: list[str]) -> Body:
    filled = list(compress(range(len(lines)), map(str.strip, lines, repeat(_SEPARATORS))))
    # Rows with remarks or units in them are not all numbers, but they begin with one and follow each other.
    for is_row in (_is_numeric, re.compile(r"""[\s"|]*[-+]?[.,]?\d""").match):
        top, bottom = filled[:HEADER_LINES], filled[-HEADER_LINES:]
        start = next((place for place, at in enumerate(top) if is_row(lines[at])), None)
        notes = next((place for place, at in enumerate(reversed(bottom)) if is_row(lines[at])), 0)
        if start is not None:
            return Body(lines, filled[start : len(filled) - notes])
    return Body(lines, [])


def take_preamble(body: Body) -> tuple[Body, Header]:
    """Separate the samples from the unlabeled count and step that many programs write above them."""
    for length in (2, 1):
        rest = body.rows[length:]
        headings = next((place for place, at in enumerate(rest[:_SAMPLE]) if _is_numeric(body.lines[at])), 0)
        data = Body(body.lines, rest[headings:])
        if len(data.rows) < 2 or any(len(body.lines[at]) > LINE_LENGTH for at in body.rows[:length]):
            continue
        words = [(at + 1, word) for at in body.rows[:length] for word in _preamble_words(body.lines[at])]
        if stated := _count_and_step(words, data):
            return data, stated
    _refuse_stray_first_value(body)
    return body, Header()


def _preamble_words(line: str) -> list[str]:
    words = _words(line, False)
    return [word.replace(",", ".") for word in words] if all(map(is_number, words)) else _words(line, True)


def _count_and_step(words: list[tuple[int, str]], data: Body) -> Header | None:
    if not 1 <= len(words) <= 2 or not all(re.fullmatch(r"\d*\.?\d*(?<=[\d.])(?:[eE][-+]?\d+)?", w) for _, w in words):
        return None
    ordered = sorted((float(word), line) for line, word in words if word != ".")
    (count, count_line), steps = ordered[-1], dict(ordered[:-1])
    sizes = (len(data.rows), data.size, data.size / 2 if data.holds_pairs() else 0)
    if count < 5 or count not in sizes or not all(0 < step <= LONGEST_STEP for step in steps):
        return None
    top = data.sample(data.rows[:4])
    if data.width == 2 and len(top) == 8 and steps:
        step, times = next(iter(steps)), top[::2]
        if words[0][1] != words[-1][1] and float(words[0][1]) == step and rises_evenly(np.array([step, *times])):
            return None  # a first time and its acceleration
    if data.width == 1:
        values = data.sample(data.rows[:5000])
        second = values[0] if len(values) else 0
        if len(values) and not steps and abs(count - second) <= np.abs(np.diff(values)).max(initial=0):
            raise InputError(
                f"Line {count_line} could be a sample, or the count of the {count:.0f} that follow. "
                "Remove it if it is the count; if not, write 'samples:' and their number on a line above."
            )
    return Header(steps=steps, counts={announced(count, count_line - 1): count_line})


def _refuse_stray_first_value(body: Body) -> None:
    """Refuse a first line whose format differs from the samples', if it could be a step or an incorrect count."""
    if len(body.rows) < 10 or body.width > 2:
        return
    line, (word, *others) = body.rows[0] + 1, body.words(body.rows[0])
    following = [body.words(at)[:1] for at in body.rows[1:5000]]
    decimals = {
        len(re.split("[.,]", words[0], maxsplit=1)[1]) if re.search("[.,]", words[0]) else 0
        for words in following
        if words
    }
    values = Body(body.lines, body.rows).sample(body.rows[1:5000])
    if not len(values) or not is_number(word):
        return
    if word.isdigit() and float(word) >= 20 and decimals != {0}:
        column = values[:: len(body.words(body.rows[1]))]
        if abs(float(word) - column[0]) > 1.5 * np.abs(np.diff(column)).max(initial=0):
            announced(word, line - 1)
            raise InputError(
                f"Line {line} seems to announce {word} points, but {len(body.rows) - 1} lines follow. "
                "Download the file again, or correct that line."
            )
    step = re.fullmatch(r"0?[.,](0{1,2}(?:1|2|25|4|5)0*)", word)
    if step and not others and len(decimals) == 1 and decimals != {len(step[1])}:
        raise InputError(
            f"Line {line}, {word!r}, is written unlike the samples, and could be the time step. "
            "If it is, write 'dt =' before it; if not, give it as many decimals as the others."
        )


def table_text(body: Body, replaced: dict[int, str]) -> str:
    """The file with uniform column separators. `replaced` maps line numbers to the text that replaces them."""
    lines = list(body.lines)
    for line, text in replaced.items():
        if not _BESIDE_TEXT.search(lines[line - 1][:LINE_LENGTH]):
            lines[line - 1] = text
    rows = [lines[at] for at in body.rows]
    if body.width > 1 and not any(re.search("[;|]", row) for row in rows[:_SAMPLE]):
        if any("\t" in row.strip() for row in rows[:_SAMPLE]):
            return "\n".join(_single_tabs(lines, body))
        for at, row in zip(body.rows, _split_fixed_width(rows, body.width), strict=True):
            lines[at] = row
    return "\n".join(lines)


def _single_tabs(lines: list[str], body: Body) -> list[str]:
    """Close runs of tabs that only align the columns. Elsewhere a run marks an empty cell."""
    rows = [lines[at] for at in body.rows]
    above = lines[: body.rows[0]]
    patterns = {re.sub(r"[^\t]+", "x", row.strip()) for row in rows}
    named = max((len(re.findall(r"[^\t]+", line.strip())) for line in above), default=0)
    is_aligned = patterns <= {re.sub(r"[^\t]+", "x", line.strip()) for line in above}
    if is_aligned or patterns == {"\t".join("x" * body.width)} or named > body.width:
        return lines
    if len(patterns) > 1 and (body.width > 2 or any(len(row.split()) != 2 for row in rows)):
        return lines
    for at in body.rows:
        lines[at] = "\t".join(lines[at].split())
    return [re.sub(r"\t+", "\t", line.strip()) for line in lines]


def _split_fixed_width(rows: list[str], width: int) -> list[str]:
    """Separate numbers of fixed width by two spaces, where the gap between them narrows or closes."""
    ends = [word.end() for word in re.finditer(r"\S+", rows[0])]
    fields = list(zip([0, *ends], ends, strict=False))
    parted = []
    for row in rows:
        words = row.split()
        if len(words) != width:
            words = _TOUCHING.sub(r"\1 ", row).split()
        if len(words) < width == len(fields) and len(row.rstrip()) == ends[-1]:
            cut = [row[start:end].strip() for start, end in fields]
            words = cut if all(map(is_number, cut)) else words
        if len(words) != width:
            return rows  # commas, cells with spaces in them or empty cells, which the table reader handles
        parted.append(words)
    gap = "  " if any("  " in row.strip() for row in rows[:_SAMPLE]) else " "
    return [gap.join(words) for words in parted]
