"""A page as the finished notebook that Sphinx turns into HTML."""

import html
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_notebook

from pbpd_lab.publishing import prose
from pbpd_lab.publishing.captions import captioned
from pbpd_lab.publishing.outline import EQUATION, TABLE_TITLE, Outline
from pbpd_lab.publishing.outputs import site_outputs
from pbpd_lab.teaching.course.sources import Cell, cells, page_text
from pbpd_lab.teaching.drawing.reader import switchable

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}

# A term is in bold where it is defined. A run-in heading ends with a stop or a colon.
_TERM = re.compile(r"(?<!\S)\*\*(\d*[^\W\d][\w\s'’-]*\w)\*\*")
_NOT_WORDS = re.compile(r"```\{code-cell\}.*?```|`[^`]*`|\(\S*\)|:label: \S+", re.DOTALL)


def _indexed(whole: str, match: re.Match[str]) -> str:
    term = " ".join(match[1].split())
    # A capital is a name's, unless the page also has the word without one.
    is_name = not re.search(rf"\b{re.escape(term.split()[0].lower())}\b", _NOT_WORDS.sub("", whole))
    entry = term if is_name or not term[1:2].islower() else term[0].lower() + term[1:]
    return f"**{{index}}`{term} <single: {entry}>`**"


def _anchor(label: str) -> str:
    return f'<div id="{label}" class="pbpd-anchor"></div>\n\n'


def _markdown(outline: Outline, page: Path, cell: Cell, values: Sequence[str]) -> str:
    items = outline.items(page)

    def link(match: re.Match[str]) -> str:
        if match[1] and not re.search("#(fig|tab|eq)-", match[2]):
            return match[0]
        _, _, item = outline.find(page, match[2])
        if item.kind in ("Chapter", "Section"):
            return f"[{item.name}]({match[2]})"
        return f'<a class="reference internal" href="{match[2].replace(".md", ".html")}">{match[1] or item.name}</a>'

    def equation(match: re.Match[str]) -> str:
        if not match[2]:
            return match[0]
        # As markup, since Sphinx would wrap one of several lines in an environment that takes no tag.
        latex = html.escape(f"{' '.join(match[1].split())} \\tag{{{items[match[2]].number}}}")
        return f'<div id="{match[2]}" class="math notranslate nohighlight pbpd-anchor">\\[{latex}\\]</div>\n\n'

    def table_title(match: re.Match[str]) -> str:
        return f"{_anchor(match[1])}```{{div}} pbpd-table-title\n**{items[match[1]].name}.** {match[2]}\n```"

    def numbered(text: str) -> str:
        return TABLE_TITLE.sub(table_title, EQUATION.sub(equation, prose.LINK.sub(link, text)))

    text = prose.unbroken(prose.finished(cell, values))
    if page in outline.chapters and not cell.solves:
        text = prose.in_words(text, partial(_TERM.sub, partial(_indexed, page_text(page, outline.root))))
    return switchable(prose.outside_listings(text, numbered))


def markdown_cell(source: str, **metadata: Any) -> dict[str, Any]:
    return {"cell_type": "markdown", "source": source, "metadata": metadata}


def code_cell(source: str, outputs: Sequence[dict[str, Any]] = (), **metadata: Any) -> dict[str, Any]:
    return {"cell_type": "code", "source": source, "metadata": metadata, "execution_count": None, "outputs": [*outputs]}


def as_text(listed: Iterator[dict[str, Any]]) -> str:
    """Cells as an .ipynb file. Random ids would make every export look like an edit."""
    numbered = [nbformat.from_dict(cell | {"id": f"cell-{index}"}) for index, cell in enumerate(listed)]
    return nbformat.writes(new_notebook(cells=numbered, metadata={"kernelspec": KERNEL})) + "\n"


def _cells(outline: Outline, page: Path, results: Sequence[Any]) -> Iterator[dict[str, Any]]:
    solving = ""
    for cell, result in zip(cells(page, outline.root), results, strict=True):
        if solving and cell.solves != solving:
            yield markdown_cell("```{solution-end}\n```")
        if cell.solves and cell.solves != solving:
            yield markdown_cell(f"```{{solution-start}} {cell.solves}\n:class: dropdown\n```")
        solving = cell.solves
        if not cell.is_code:
            yield markdown_cell(_markdown(outline, page, cell, result))
            continue
        if label := cell.metadata.get("label"):
            yield markdown_cell(_anchor(label))
        outputs = site_outputs(cell, captioned(cell, result, outline.items(page)))
        yield code_cell(cell.source, outputs, tags=cell.metadata.get("tags", []))
    if solving:
        yield markdown_cell("```{solution-end}\n```")


def page_source(outline: Outline, page: Path, results: Sequence[Any]) -> str:
    return as_text(_cells(outline, page, results))
