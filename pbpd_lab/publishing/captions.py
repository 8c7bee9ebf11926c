"""The numbers and captions of the figures and tables that cells show."""

import re
from collections.abc import Callable, Sequence

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_output

from pbpd_lab.errors import InputError
from pbpd_lab.publishing.execution import READERS
from pbpd_lab.publishing.outline import Item, cell_figure
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing.page import escape
from pbpd_lab.teaching.drawing.reader import reading

_CAPTION = '<p class="pbpd-caption">'
_TITLE = '<p class="pbpd-title">'
_TABLE = '<div class="pbpd-table"'
_END_OF_PANELS = re.compile(r'class="pbpd-panels".*?</div></div>(?:<dl class="pbpd-readout".*?</dl>)?', re.DOTALL)


def _numbered(markup: str, item: Item, caption: str) -> str | None:
    """The package's own figure or table, with the number and `caption` before any caption that it has."""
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


def _shows(item: Item, data: dict[str, str]) -> bool:
    if item.kind == "Table":
        return "<table" in data.get("text/html", "") or "|" in data.get("text/markdown", "")
    return bool(set(data) - {"text/plain"})


def captioned(
    cell: Cell, outputs: Sequence[NotebookNode], item: Item, finish: Callable[[Cell], str]
) -> list[NotebookNode]:
    """Number the first figure or table of a cell. `finish` converts a caption that is in Markdown."""
    with reading(READERS[cell.units]):
        caption = escape(item.title)
    for index, data in enumerate(output.get("data", {}) for output in outputs):
        if not cell_figure(cell) and (markup := _numbered(data.get("text/html", ""), item, caption)):
            numbered = from_dict(outputs[index] | {"data": data | {"text/html": markup}})
            return [*outputs[:index], numbered, *outputs[index + 1 :]]
    if shown := [index for index, output in enumerate(outputs) if _shows(item, output.get("data", {}))]:
        text = finish(cell._replace(is_code=False, source=f"**{item.name}.** {item.title}".strip()))
        place = shown[0] + (item.kind == "Figure")
        return [*outputs[:place], new_output("display_data", {"text/markdown": text}), *outputs[place:]]
    if outputs:  # a cell that has not run has none
        labeled = f"{item.page.as_posix()}: The cell labeled {item.label}"
        raise InputError(f"{labeled} shows no {item.kind.lower()}. Change or remove the label.")
    return []
