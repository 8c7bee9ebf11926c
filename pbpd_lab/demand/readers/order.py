"""The names of a file's columns, where a line of its header lists them in place of a row of headings."""

import re
from dataclasses import replace
from itertools import takewhile

from pbpd_lab.demand.readers.blocks import LINE_LENGTH
from pbpd_lab.demand.readers.column_kinds import MOTION, TIME, is_acceleration, is_rising, is_time
from pbpd_lab.tables import Table
from pbpd_lab.tables.cells import is_measure, is_unit
from pbpd_lab.tables.headings import split_heading
from pbpd_lab.tables.sources import Row

_DIRECTION = re.compile(
    r"[nsewudvxyzltr]|n-?s|e-?w|u-?d|h[12]|[hbe][hnlg][enz12]|[ns]\d\d[ew]|up(?:-down)?|down|vert(?:ical)?"
    r"|north(?:-south)?|south|east(?:-west)?|west|long(?:itudinal)?|trans(?:verse)?|radial",
    re.IGNORECASE,
)
_TIME_NAME = re.compile(r"time|t|secs?|seconds", re.IGNORECASE)
_KEY = r"(?:order|sequence|col(?:umn)?s?|components?|channels?|fields|format|layout|data|orientations?)"
_LIST = re.compile(
    rf"(?:(?:c|rem)\s)?[^\w(]*+(?:(?P<key>[a-z _]*?{_KEY}(?: of [a-z ]+?| ?\([a-z ]+\))?) ?(?:[:=]|\s(?:is|are)\b:?))?"
    r"(?P<names>[^:=]+)",
    re.IGNORECASE,
)
_NUMBERED = re.compile(
    r"(?:\b(?:col(?:umn)?|ch(?:an(?:nel)?)?|comp(?:onent)?)\.? ?#?(?=\d)|(?<![\w.:])(?=\d\d? ?[:=)]))"
    r"(\d\d?)[-:=) ]+(?=[^\W\d])",
    re.IGNORECASE,
)
_POLARITY = re.compile(r" ?[(\[](?:[-+]|[-+] ?[a-z]+|[a-z]+ ?\+|[a-z ]*positive[a-z ]*)[)\]]", re.IGNORECASE)
_GAPS = (r"\s*(?:[,;|\t]\s*(?:and\s+)?|\sand\s+)", r"\s*/\s*", r"[\s,;|]++(?![(\[])")
_OUTSIDE_BRACKETS = r"(?![^()\[\]]*[)\]])"


def listed_names(texts: dict[int, str]) -> list[Row]:
    """Each list that could name the columns, among lines of text that are keyed by their numbers."""
    lines = {line: _POLARITY.sub("", text[:LINE_LENGTH]).strip(' \t,;.*/>-"') for line, text in texts.items()}
    lists = [_numbered(lines), *(Row(line, _names(text)) for line, text in lines.items())]
    return [Row(line, _with_shared_unit(names)) for line, names in lists if len(names) > 1]


def with_listed_names(table: Table, lists: list[Row]) -> Table:
    """Head the columns with a list from the header, if just one fits them and they have no headings of their own."""
    known = sum(
        _is_known(cell) or is_time(table, index) or is_acceleration(table, index)
        for index, cell in enumerate(table.header.cells)
    )
    if known > 1 or (known and table.delimiter != " "):  # split at spaces, a title may have one such word by chance
        lists = [names for names in lists if names.line == table.header.line]
    first = table.rows[0].cells
    if not lists or not all(map(is_measure, first)):
        return table
    # A list of the components alone leaves out the times and any count of rows, which come first.
    clocks = len(list(takewhile(lambda index: is_rising(table, index), range(len(first) - 1))))
    if len(first) - clocks < 2:
        return table
    fitting = {}
    for line, names in lists:
        lacking = len(first) - len(names)
        has_time = TIME.unit_in(names[0]) is not None and (names[0] != "T" or not lacking)
        if (0 <= lacking < clocks) if has_time and clocks else lacking == clocks:
            fitting[(*[""] * lacking, *names)] = line
    if len({tuple(split_heading(name)[0].lower() for name in names[clocks:]) for names in fitting}) != 1:
        return table
    headings, line = next(iter(fitting.items()))
    return replace(table, header=Row(line, [_without_remark(heading) for heading in headings]))


def _without_remark(heading: str) -> str:
    """Drop brackets that hold no unit, as in "time (UTC)"."""
    name, written = split_heading(heading)
    is_remark = written and not is_unit(written, MOTION.kind) and not re.search(r"[\d/]|\bm?g\b", written)
    return name if is_remark else heading


def _is_known(heading: str) -> bool:
    """Whether this names a direction or the time."""
    name = split_heading(heading)[0]
    return bool(_DIRECTION.fullmatch(name) or _TIME_NAME.fullmatch(name))


def _names(text: str) -> list[str]:
    """The names after a word such as "Columns:". With no such word, they must all be directions or the time."""
    if not (found := _LIST.fullmatch(text)):
        return []
    listed = re.sub(r"\s+in\s+(\S+)$", r" (\1)", found["names"].strip())
    if found["key"]:
        listed = re.sub(rf"(?i)\bacc[a-z]*_(?=(?:{_DIRECTION.pattern})\b)", "", listed)
    splits = [[name.strip('" ') for name in re.split(gap + _OUTSIDE_BRACKETS, listed) if name] for gap in _GAPS]
    fitting = [names for names in splits if all(map(_is_known, names))]
    if found["key"]:
        fitting += [names for names in splits if any(map(_is_known, names))]
    return next((names for names in fitting if len(names) > 1), [])


def _numbered(lines: dict[int, str]) -> Row:
    """The names in statements such as "Column 2: Up", on one line or on several."""
    names, last = [], 0
    for line, text in lines.items():
        before, *parts = _NUMBERED.split(text)
        if parts and (not re.search(r"\w", before) or re.search(_KEY, before, re.IGNORECASE)):
            names += [(int(number), name.strip(" \t,;")) for number, name in zip(parts[::2], parts[1::2], strict=True)]
            last = line
    numbers, ordered = [number for number, _ in sorted(names)], [name for _, name in sorted(names)]
    in_turn = bool(numbers) and numbers[0] <= 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return Row(last, ordered if in_turn and any(map(_is_known, ordered)) else [])


def _with_shared_unit(names: list[str]) -> list[str]:
    """Give the unit at the end of a list such as "U N E (gal)" to each of its directions."""
    *others, last = names
    motions = others[1:] if _TIME_NAME.fullmatch(split_heading(names[0])[0]) else others
    if (written := split_heading(last)[1]) and all(map(_DIRECTION.fullmatch, motions)):
        return [*others[: len(others) - len(motions)], *(f"{name} ({written})" for name in motions), last]
    return names
