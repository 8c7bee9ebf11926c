"""The numbers and captions of the figures and tables that cells show."""

import re
from collections.abc import Sequence

from nbformat import NotebookNode, from_dict

from pbpd_lab.errors import InputError
from pbpd_lab.publishing.execution import READERS
from pbpd_lab.publishing.outline import Item
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing.page import escape
from pbpd_lab.teaching.drawing.reader import reading

_CAPTION = '<p class="pbpd-caption">'
_TITLE = '<p class="pbpd-title">'
_TABLE = '<div class="pbpd-table"'
_END_OF_PANELS = re.compile(r'class="pbpd-panels".*?</div></div>(?:<dl class="pbpd-readout".*?</dl>)?', re.DOTALL)


def _numbered(markup: str, item: Item, caption: str) -> str | None:
    number = f'<strong class="pbpd-number">{item.name}.</strong> {caption}{" " * bool(caption)}'
    if item.kind == "Table" and _TABLE in markup:
        if not caption and _TITLE in markup:
            return markup.replace(_TITLE, _TITLE + number, 1)
        return markup.replace(_TABLE, f'<p class="pbpd-caption pbpd-above">{number}</p>{_TABLE}', 1)
    if item.kind == "Figure" and (panels := _END_OF_PANELS.search(markup)):
        before, after = markup[: panels.end()], markup[panels.end() :]
        own = after.removeprefix(_CAPTION) if after.startswith(_CAPTION) else f"</p>{after}"
        return f"{before}{_CAPTION}{number}{own}"
    return None


def captioned(cell: Cell, outputs: Sequence[NotebookNode], items: dict[str, Item]) -> list[NotebookNode]:
    """Give the first figure or table of a labeled cell its number, and the cell's `caption` before its own."""
    if not (label := cell.metadata.get("label")) or not outputs:  # a cell that has not run has no outputs
        return list(outputs)
    with reading(READERS[cell.units]):
        caption = escape(cell.metadata.get("caption", ""))
    for index, output in enumerate(outputs):
        if markup := _numbered(output.get("data", {}).get("text/html", ""), items[label], caption):
            numbered = from_dict(output | {"data": output.data | {"text/html": markup}})
            return [*outputs[:index], numbered, *outputs[index + 1 :]]
    raise InputError(f"The cell labeled {label} shows no {items[label].kind.lower()}. Change or remove the label.")
