"""A page as the finished notebook that Sphinx turns into HTML."""

import posixpath
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_notebook

from pbpd_lab.publishing import prose
from pbpd_lab.publishing.captions import captioned
from pbpd_lab.publishing.outline import Item, Outline, missing
from pbpd_lab.publishing.outputs import site_outputs
from pbpd_lab.publishing.results import PageResults
from pbpd_lab.teaching.course.markup import all_blocks
from pbpd_lab.teaching.course.sources import Cell, cells
from pbpd_lab.teaching.drawing.reader import switchable

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}

# A term is in bold where it is defined. A run-in heading ends with a stop or a colon.
_TERM = re.compile(r"(?<!\S)\*\*(\d*[^\W\d][\w\s'’-]*\w)\*\*")
_NOT_WORDS = re.compile(r"`[^`]*`|\(\S*\)|:(?:label|name): \S+")
_NUMBERED = ("Figure", "Table", "Equation", "Listing", "Exercise")


def _indexed(whole: str, match: re.Match[str]) -> str:
    term = " ".join(match[1].split())
    # A capital is a name's, unless the page also has the word without one.
    is_name = not re.search(rf"\b{re.escape(term.split()[0].lower())}\b", whole)
    entry = term if is_name or not term[1:2].islower() else term[0].lower() + term[1:]
    return f"**{{index}}`{term} <single: {entry}>`**"


def sphinx_label(outline: Outline, item: Item) -> str:
    """The item's label, made unique if it has none or if another page has the same."""
    if item.label and (item.kind == "Exercise" or outline.owners(item.label)[0] == item.page):
        return item.label
    return f"{item.label or item.kind}-{item.number}".lower()


def _reference(outline: Outline, page: Path, cell: Cell, match: re.Match[str]) -> str:
    """A link without text gets the number of what it leads to. Sphinx resolves all other references."""
    if match["role"] in ("numref", "eq", "ref"):
        before, label, after = match[0].rpartition(match["content"].split("<")[-1].rstrip(">"))
        if (own := outline.labels(page).get(label)) and own.kind in _NUMBERED and own.label:
            return before + sphinx_label(outline, own) + after
    if not (address := match["address"]) or match["image"] or ":" in address:
        return match[0]
    if (item := outline.find(page, address)) is None:
        if match["text"]:
            return match[0]
        raise missing(outline.place(page, cell.source, match[0]), address)
    if item.kind not in _NUMBERED or not item.label:
        return match[0] if match["text"] else f"[{item.name}]({address})"
    if not match["text"]:
        return f"{{{'eq' if item.kind == 'Equation' else 'numref'}}}`{sphinx_label(outline, item)}`"
    file = posixpath.relpath(f"/{item.page.with_suffix('.html').as_posix()}", f"/{page.parent.as_posix()}")
    return f'<a class="reference internal" href="{file}#{item.label}">{match["text"]}</a>'


def _with_sphinx_names(outline: Outline, page: Path, text: str) -> str:
    """Make labels unique, and give the path of each included file of the package."""
    lines = text.split("\n")
    for block in all_blocks(text):
        if block.kind == "literalinclude" and block.argument.startswith("/pbpd_lab/"):
            path = outline.file(page, block.argument).as_posix()
            lines[block.start] = lines[block.start].replace(block.argument, f"/{path}")
        if (item := outline.labels(page).get(block.label)) and item.kind in _NUMBERED:
            written = rf"(?:(?<=:name: )|(?<=:label: )|(?<=\$ \()){re.escape(block.label)}(?=\)?\s*$)"
            for n in range(block.start, block.end):
                lines[n] = re.sub(written, sphinx_label(outline, item), lines[n])
    return "\n".join(lines)


def _markdown(outline: Outline, page: Path, cell: Cell, values: Sequence[str] = (), page_words: str = "") -> str:
    """Terms in bold go into the index if `page_words`, the prose of the whole page, is given."""

    def change(text: str) -> str:
        text = prose.unbroken(text)
        if page_words and not cell.solves:
            text = prose.in_words(text, partial(_TERM.sub, partial(_indexed, page_words)))
        return prose.INLINE.sub(partial(_reference, outline, page, cell), text)

    return switchable(_with_sphinx_names(outline, page, prose.outside_listings(prose.finished(cell, values), change)))


def markdown_cell(source: str, **metadata: object) -> NotebookNode:
    return NotebookNode(cell_type="markdown", source=source, metadata=metadata)


def code_cell(source: str, outputs: Sequence[NotebookNode] = (), **metadata: object) -> NotebookNode:
    return NotebookNode(cell_type="code", source=source, metadata=metadata, execution_count=None, outputs=[*outputs])


def as_text(listed: Iterable[NotebookNode], **metadata: object) -> str:
    """Cells as an .ipynb file. Random ids would make every export look like an edit."""
    numbered = [nbformat.from_dict(cell | {"id": f"cell-{index}"}) for index, cell in enumerate(listed)]
    return nbformat.writes(new_notebook(cells=numbered, metadata={"kernelspec": KERNEL, **metadata})) + "\n"


def _code(outline: Outline, cell: Cell, outputs: list[NotebookNode], items: list[Item]) -> Iterator[NotebookNode]:
    options = {name: value for name, value in cell.metadata.get("mystnb", {}).items() if name != "figure"}
    if {"hide-input", "hide-output", "hide-cell"} & set(cell.metadata.get("tags", [])) == {"hide-output"}:
        options = {"code_prompt_show": "Show the output", "code_prompt_hide": "Hide the output"} | options
    for item in items:  # numbering.py defines the directive, and replaces the marks with the number
        kind, label, finish = item.kind.lower(), sphinx_label(outline, item), partial(_markdown, outline, item.page)
        yield markdown_cell(f"````{{pbpd-numbered}} {kind}\n:name: {label}\n\n{item.title}\n````")
        pending = item._replace(number=f"\ue010{kind} {label.lower()}\ue011")
        outputs = captioned(cell, outputs, pending, lambda text: f"````{{div}} pbpd-cell-caption\n{finish(text)}\n````")  # noqa: B023
        options["markdown_format"] = "myst"
    yield code_cell(cell.source, site_outputs(cell, outputs), tags=cell.metadata.get("tags", []), mystnb=options)


def _cells(outline: Outline, page: Path, results: PageResults) -> Iterator[NotebookNode]:
    source, opening = cells(page, outline.root), ""
    words = "\n".join(
        _NOT_WORDS.sub("", cell.source) for cell in source if not cell.is_code and page in outline.chapters
    )
    for cell, result, items in zip(source, results, outline.placed(page), strict=True):
        if opening and cell.opening != opening:
            yield markdown_cell("```{solution-end}\n```")
        if cell.opening and cell.opening != opening:
            yield markdown_cell(cell.opening.replace("\n", "\n:class: dropdown\n", ":class:" not in cell.opening))
        opening = cell.opening
        if cell.is_code:
            yield from _code(outline, cell, result, items)
        else:
            yield markdown_cell(_markdown(outline, page, cell, result, words))
    if opening:
        yield markdown_cell("```{solution-end}\n```")


def page_source(outline: Outline, page: Path, results: PageResults) -> str:
    # Python's own lexer warns of a shell command such as !pip, and a warning stops the build.
    return as_text(_cells(outline, page, results), language_info={"name": "python", "pygments_lexer": "ipython3"})
