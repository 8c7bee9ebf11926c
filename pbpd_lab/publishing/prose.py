"""A page's Markdown with its computed values in place, and with the values that it writes out in the reader's units."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from pbpd_lab.publishing.execution import EXPRESSION, READERS
from pbpd_lab.teaching.course.markup import all_blocks
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing.reader import SPACE, kept, nominal, reading, with_written_values
from pbpd_lab.teaching.drawing.unit_systems import WRITTEN_UNIT

# Fences (but not a table's caption), headings, options, inline code, mathematics and addresses.
VERBATIM = re.compile(
    r"(^ *[`:]{3,}\{[a-z-]*table\}|^ *```[^\n]*|^#[^\n]*|^ *:[^\n]*"
    r"|`[^`\n]+`|\$\$.*?\$\$|(?<!\\)\$[^$]+\$|\]\([^)]*\))",
    re.MULTILINE | re.DOTALL,
)
# Roles, links, images and footnotes. Fences, escapes, code and mathematics match too, so that they are skipped.
INLINE = re.compile(
    r"^ *```.*|\\.|(?:\{(?P<role>[\w:-]+)\})?(?P<ticks>`+)(?P<content>(?:.|\n(?!\n))+?)(?P=ticks)|\$[^$`]+\$"
    r'|(?P<image>!)?\[(?P<text>[^\[\]]*)\]\((?P<address>[^\s()]+)(?: "[^"]*")?\)|\[\^(?P<footnote>[^\]\s]+)\]'
    r"""|(?P<img><img\b[^>]*?\ssrc=["'])(?P<source>[^"':]+)(?=["'])""",
    re.MULTILINE,
)
_ROLE = re.compile(r"\{(fixed|nominal)\}`([^`]+)`")
_VALUE_IN_MATHEMATICS = re.compile(rf"(?<=[=<>]) ?(\d[\d.]*)\$(?=\s{WRITTEN_UNIT})(?!\sin(?:\s|$))")
_EXERCISE_DIGITS = 4  # so that rounded data still give an answer within 1%
_TITLED_TABLE = re.compile(r"^\((tab-[\w-]+)\)= (.+)\n+(.+(?:\n.+)*)", re.MULTILINE)
_EQUATION = re.compile(r"(^ *)?\$\$(?:(?!\$\$).)*\$\$( \(eq-[\w-]+\))?", re.MULTILINE | re.DOTALL)


def passages(text: str) -> Iterator[tuple[str, str]]:
    """Runs of whole lines, each with its kind: "literal" for code and the like, "exercise", or else "prose"."""
    lines = text.split("\n")
    kinds = ["prose"] * len(lines)
    for block in all_blocks(text):
        if block.is_literal or block.kind == "exercise":
            kinds[block.start : block.end] = ["literal" if block.is_literal else "exercise"] * (block.end - block.start)
    for kind, run in groupby(zip(kinds, lines, strict=False), key=lambda pair: pair[0]):
        yield kind, "\n".join(line for _, line in run)


def outside_listings(text: str, change: Callable[[str], str]) -> str:
    """Apply `change` to all but code, displayed mathematics and comments."""
    return "\n".join(part if kind == "literal" else change(part) for kind, part in passages(text))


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


def as_myst(text: str) -> str:
    """Rewrite two forms that earlier releases allowed: a titled table, and a numbered equation inside a paragraph."""

    def change(part: str) -> str:
        part = _EQUATION.sub(lambda match: f"\n\n{match[0]}\n\n" if match[2] else match[0], part)
        return _TITLED_TABLE.sub(r":::{table} \2\n:name: \1\n\n\3\n:::", part)

    return outside_listings(text, change)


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
        return "\n".join(
            part
            if kind == "literal"
            else with_written_values(part, _EXERCISE_DIGITS if kind == "exercise" else 3, VERBATIM)
            for kind, part in passages(as_myst(prepared(cell.source, values)))
        )
