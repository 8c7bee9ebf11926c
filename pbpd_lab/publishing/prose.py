"""A page's Markdown with its computed values in place, and with the values that it writes out in the reader's units."""

import re
from collections.abc import Callable, Sequence

from pbpd_lab.publishing.execution import EXPRESSION, READERS
from pbpd_lab.publishing.outline import FENCED_CODE
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing.reader import SPACE, kept, nominal, reading, with_written_values
from pbpd_lab.teaching.drawing.unit_systems import WRITTEN_UNIT

LINK = re.compile(r"\[([^\[\]]*)\]\(([\w./-]+\.md(?:#[\w-]+)?|#[\w-]+)\)")
EXERCISE = re.compile(r"^(`{3,})\{exercise\}[^\n]*\n:label: (\S+)\n(.*?)^\1$", re.MULTILINE | re.DOTALL)

# Code, mathematics, headings, options and addresses.
VERBATIM = re.compile(
    rf"({FENCED_CODE.pattern}|^```[^\n]*|^[#:][^\n]*|`[^`\n]+`|\$\$.*?\$\$|(?<!\\)\$[^$]+\$|\]\([^)]*\))",
    re.MULTILINE | re.DOTALL,
)
_ROLE = re.compile(r"\{(fixed|nominal)\}`([^`]+)`")
_VALUE_IN_MATHEMATICS = re.compile(rf"(?<=[=<>]) ?(\d[\d.]*)\$(?=\s{WRITTEN_UNIT})(?!\sin(?:\s|$))")
_EXERCISE_DIGITS = 4  # so that rounded data still give an answer within 1%


def in_words(text: str, change: Callable[[str], str]) -> str:
    """Apply `change` to the running text alone."""
    return "".join(part if n % 2 else change(part) for n, part in enumerate(VERBATIM.split(text)))


def unbroken(text: str) -> str:
    """Keep a formula on one line with the stop or the unit that follows it, and a number with its s or g."""
    parts = VERBATIM.split(text)
    for n in range(1, len(parts), 2):
        if re.fullmatch(r"\$[^$]+\$", parts[n]) and (after := re.match(r"( [sg]\b)?[.,;:?)]*", parts[n + 1])):
            opening, closing = ('<span class="pbpd-unbroken">', "</span>") if after[0] else ("", "")
            parts[n], parts[n + 1] = f"{opening}{parts[n]}{after[0]}{closing}", parts[n + 1][after.end() :]
    return in_words("".join(parts), lambda words: re.sub(r"(?<=\d) (?=[sg]\b)", SPACE, words))


def outside_listings(text: str, change: Callable[[str], str]) -> str:
    """Apply `change` to all but the fenced code."""
    parts = re.split(f"({FENCED_CODE.pattern})", text, flags=FENCED_CODE.flags)
    return "".join(part if n % 2 else change(part) for n, part in enumerate(parts))


def _with_values(text: str, values: Sequence[str]) -> str:
    # At the start of a line, a number and a period would begin a list.
    joined = re.sub(r"^([^:`\n].*)\n *(?=\{eval\})", r"\1 ", text, flags=re.MULTILINE)
    remaining = iter(values)
    return EXPRESSION.sub(lambda _: re.sub(r"([\\`*_$<\[\]|])", r"\\\1", next(remaining)), joined)


def _outside_mathematics(match: re.Match[str]) -> str:
    """In "$1 < L < 3$ m" the unit belongs to both numbers, so neither is moved."""
    formula = match.string[: match.start()].rpartition("$")[2]
    return match[0] if re.search(r"(?<![\w^{./])[\d.]+ ?(?:[<>=]|\\[lg]e)", formula) else f"{{}}$ {match[1]}"


def prepared(source: str, values: Sequence[str]) -> str:
    """The text as it is just before the values that it writes out are converted."""
    text = _ROLE.sub(lambda match: (kept if match[1] == "fixed" else nominal)(match[2]), source)
    return _VALUE_IN_MATHEMATICS.sub(_outside_mathematics, _with_values(text, values))


def finished(cell: Cell, values: Sequence[str]) -> str:
    """The text still holds a version for each system of units."""
    with reading(READERS[cell.units]):
        parts = re.split(r"(^```\{exercise\}.*?^```$)", prepared(cell.source, values), flags=re.MULTILINE | re.DOTALL)
        return "".join(
            with_written_values(part, _EXERCISE_DIGITS if n % 2 else 3, VERBATIM) for n, part in enumerate(parts)
        )
