"""The names of a file's columns, where a line of its header lists them in place of a row of headings."""

import re
from dataclasses import replace
from itertools import takewhile

from pbpd_lab.demand.readers.blocks import LINE_LENGTH
from pbpd_lab.demand.readers.column_kinds import TIME, is_acceleration, is_time, leading_times
from pbpd_lab.tables import Table
from pbpd_lab.tables.cells import is_measure
from pbpd_lab.tables.headings import split_heading
from pbpd_lab.tables.sources import Row

_KNOWN = re.compile(
    r"time|secs?|seconds|[nsewudvxyzltr]|n-?s|e-?w|u-?d|h[12]|[hbe][hnlg][enz12]|[ns]\d\d[ew]|up(?:-down)?|down"
    r"|vert(?:ical)?|north(?:-south)?|south|east(?:-west)?|west|long(?:itudinal)?|trans(?:verse)?|radial",
    re.IGNORECASE,
)
_KEY = re.compile(
    r"[a-z _]*?(?:order|sequence|col(?:umn)?s?|components?|channels?|fields|format|layout|data|orientations?)"
    r"(?: of [a-z ]+?| ?\([a-z ]+\))? ?(?:[:=]|\s(?:is|are)\b:?)",
    re.IGNORECASE,
)
_NUMBERING = re.compile(
    r"(?i)\b(?:col(?:umn)?|ch(?:an(?:nel)?)?|comp(?:onent)?)\.? ?#?(\d)[-:=) ]+|(?<![\w.:^/])(\d) ?[:=)]"
)
# A comment mark, a polarity such as "(+)", the remark "(UTC)", and the prefix of "acc_N".
_IGNORED = re.compile(
    r"(?i)^(?:c|rem)\s|^\W+| ?[(\[](?:[a-z ]*(?:[-+](?!\d)|positive|utc)[a-z ]*)[)\]]|\bacc[a-z]*_(?!g)"
)
_SEPARATORS = (r"\s*(?:[,;|\t]\s*(?:and\s+)?|\sand\s+)", r"\s*/\s*", r"[\s,;|]++(?![(\[])")


def listed_names(texts: dict[int, str]) -> list[Row]:
    """Each list that could name the columns, among lines of text that are keyed by their numbers."""
    lines = {line: _IGNORED.sub("", text[:LINE_LENGTH]).strip(' \t,;.*/>-"') for line, text in texts.items()}
    # Statements such as "Column 2: Up" form one list, on one line or on several.
    numbered = {
        int(number[1] or number[2]): (line, _NUMBERING.split(text[number.end() :])[0])
        for line, text in lines.items()
        for number in _NUMBERING.finditer(text)
    }
    lists = [Row(line, _names(text)) for line, text in lines.items() if not _NUMBERING.search(text)]
    if numbered and min(numbered) <= 2 and max(numbered) - min(numbered) < len(numbered):
        places, names = zip(*(numbered[number] for number in sorted(numbered)), strict=True)
        lists.append(Row(places[-1], _names("Columns: " + ",".join(names))))
    return [row for row in lists if row.cells]


def with_listed_names(table: Table, lists: list[Row]) -> Table:
    """Head the columns with a list from the header, if just one fits them and they have no headings of their own."""
    headings, first = table.header.cells, table.rows[0].cells
    known = sum(_is_known(cell) or is_time(table, at) or is_acceleration(table, at) for at, cell in enumerate(headings))
    if known > 1 or (known and table.delimiter != " "):  # split at spaces, a title may have one such word by chance
        lists = [names for names in lists if names.line == table.header.line]
    if not lists or not all(map(is_measure, first)):
        return table
    # A list of the components alone leaves out the times and any count of rows, which come first.
    leading = len(list(takewhile(lambda index: len(leading_times(table, index)), range(len(first) - 1))))
    fitting = {}
    for line, names in lists:
        lacking = len(first) - len(names)
        has_time = TIME.unit_in(names[0]) is not None and (names[0] != "T" or not lacking)
        if (0 <= lacking < leading) if has_time and leading else lacking == leading:
            padded = [""] * lacking + names
            fitting[tuple(split_heading(name)[0].lower() for name in padded[leading:])] = Row(line, padded)
    return replace(table, header=fitting.popitem()[1]) if len(fitting) == 1 and len(first) > leading + 1 else table


def _is_known(heading: str) -> bool:
    """Whether this names a direction or the time."""
    return bool(_KNOWN.fullmatch(split_heading(heading)[0]))


def _names(text: str) -> list[str]:
    """The names after a word such as "Columns:". With no such word, they must all be directions or the time."""
    key = _KEY.match(text)
    listed = re.sub(r"\s+in\s+(\S+)$", r" (\1)", text[key.end() if key else 0 :].strip())
    splits = [
        [name.strip('" ') for name in re.split(rf"{gap}(?![^()\[\]]*[)\]])", listed) if name] for gap in _SEPARATORS
    ]
    fitting = [names for names in splits if all(map(_is_known, names))]
    fitting += [names for names in splits if key and any(map(_is_known, names))]
    names = next((names for names in fitting if len(names) > 1), [])
    # The unit at the end of a list such as "U N E (gal)" is that of each direction.
    if names and (written := split_heading(names[-1])[1]):
        return [
            f"{name} ({written})" if _KNOWN.fullmatch(name) and (at or TIME.unit_in(name) is None) else name
            for at, name in enumerate(names)
        ]
    return names
