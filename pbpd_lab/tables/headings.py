"""What a column's heading says: its name and its unit."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from pbpd_lab.checks import Kind
from pbpd_lab.tables.cells import is_unit, measures

_BRACKETS = re.compile(r"(.*?) ?[(\[] ?(?:in (?=\w))?((?:[^()\[\]]|\([^()]*\))*?) ?[)\]]")
_JOINING = re.compile(r"(?!(?<=g)_0)_(?![^()\[\]]*[)\]])")  # an underscore that is no part of a unit such as g_0
_LONGEST = 200  # characters of a heading


def split_heading(heading: str) -> tuple[str, str]:
    """Separate "Height (m)" into name and unit."""
    text = " ".join(_JOINING.sub(" ", heading[:_LONGEST]).split()).strip("#*: ")
    match = _BRACKETS.fullmatch(text)
    return (match[1], match[2]) if match and match[2] != "T" else (text, "")  # "Sa(T)" has no unit


def bare_unit(cell: str) -> str:
    """The unit in a row of units, where it may stand in brackets, and a dash means none."""
    return (cell[1:-1] if cell[:1] + cell[-1:] in ("()", "[]") else cell).strip("- ")


class Clue(Enum):
    """The evidence that identifies a column, from the strongest to the weakest."""

    NAME = auto()
    UNIT = auto()
    HINT = auto()


@dataclass(frozen=True)
class Column:
    """A column to look for. `example` is a heading to show in messages, and `names` a regex of its names.

    With `hints`, a column of any other name is known by its unit. The hints are parts of names that choose among
    several such columns, and `unlike` are parts that show a column to hold something else.
    """

    example: str
    names: str
    kind: Kind
    hints: str = ""
    unlike: str = ""
    otherwise: str = ""  # follows the example, where another heading may be the right one

    def unit_in(self, heading: str) -> str | None:
        """The unit in a heading of this column: "" if it has none, and None if it heads another column."""
        name, written = split_heading(heading)
        # A symbol or a damping ratio may follow the name: "Period, T", "Sa(T)", "Sa (5%)".
        names = rf"(?:{self.names})(?:[ ,]+(?:{self.names}))?(?: ?\([a-z]{{1,2}}\)|[ ,(]+[\d.]+ ?%[ a-z]*\)?)?\.?"
        if re.fullmatch(names, name, re.IGNORECASE):
            return written
        match = re.fullmatch(rf"{names}(?: in |[ ,/-]+)(\S+)", name, re.IGNORECASE)
        return match[1] if match and not written and is_unit(match[1], self.kind) else None

    def stated_unit(self, heading: str) -> str:
        """The unit in a heading that is known to be this column's."""
        name, written = split_heading(heading)
        last = name.rpartition(" ")[2]
        ends_in_unit = self.hints and last != name and measures(last, self.kind)
        return self.unit_in(heading) or written or (last if ends_in_unit else "")

    def found_in(self, headings: list[str], below: list[str], clue: Clue = Clue.HINT) -> list[int]:
        """The positions of this column, by the best evidence that is no weaker than `clue`. Units may be `below`."""
        named = [at for at, heading in enumerate(headings) if self.unit_in(heading) is not None]
        if named or not self.hints or clue == Clue.NAME:
            return named
        hinted, fitting = [], []
        for at, heading in enumerate(headings):
            name = split_heading(heading)[0]
            if not re.search(r"[^\W\d]", name) or re.search(self.unlike, name, re.IGNORECASE):
                continue
            if re.search(self.hints, name, re.IGNORECASE):
                hinted.append(at)
            if measures(self.stated_unit(heading) or bare_unit("".join(below[at : at + 1])), self.kind):
                fitting.append(at)
        return [at for at in fitting if at in hinted] or fitting or (hinted if clue == Clue.HINT else [])
