"""A code cell's outputs as the site shows them, and as an exported notebook stores them. Both are nbformat outputs."""

import html
import json
import re
from collections.abc import Iterator, Sequence

from nbformat import NotebookNode, from_dict

from pbpd_lab.publishing.execution import READERS
from pbpd_lab.publishing.plain_outputs import plain_outputs
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing.reader import in_system, reading, switchable, with_written_values

_JSON = "application/json"
_OVERWRITTEN = re.compile(r"[^\n]*\r(?=[^\n])")  # as by a progress bar


def _tags(cell: Cell) -> set[str]:
    return {tag.replace("_", "-") for tag in cell.metadata.get("tags", [])}


def _display(data: dict[str, object], metadata: object = None) -> NotebookNode:
    return from_dict({"output_type": "display_data", "data": data, "metadata": metadata or {}})


def _shown(cell: Cell, outputs: Sequence[NotebookNode]) -> Iterator[tuple[NotebookNode, str]]:
    """Each output that the cell's tags keep. If it is only text, with it comes that text in both systems of units."""
    tags = _tags(cell)
    for output in outputs:
        if tags & {"remove-cell", "remove-output", f"remove-{output.get('name')}"}:
            continue
        data, text = dict(output.get("data", {})), _OVERWRITTEN.sub("", output.get("text", ""))
        if _JSON in data:  # its own text is only the name of its class
            data["text/plain"] = json.dumps(data[_JSON], indent=2, ensure_ascii=False)
        elif set(data) == {"text/plain"}:
            text = data["text/plain"]
        with reading(READERS[cell.units]):
            both = with_written_values(text)
        if data or output["output_type"] in ("stream", "error"):
            yield _display(data, output["metadata"]) if data else from_dict(output), both


def _with_text(output: NotebookNode, text: str) -> NotebookNode:
    return from_dict(output | ({"text": text} if "text" in output else {"data": {"text/plain": text}}))


def _in_system(data: dict[str, object], system: str) -> dict[str, object]:
    return {kind: in_system(each, system) if isinstance(each, str) else each for kind, each in data.items()}


def site_outputs(cell: Cell, outputs: Sequence[NotebookNode]) -> list[NotebookNode]:
    """The outputs for Sphinx. Text that differs between the systems of units becomes markup that holds both."""
    found = []
    for output, text in _shown(cell, outputs):
        if in_system(text, "SI") != in_system(text, "US") and output.get("name") != "stderr":
            markup = f"<pre>{switchable(html.escape(text.rstrip()))}</pre>"
            found.append(_display({"text/plain": in_system(text.rstrip()), "text/html": markup}))
        elif "data" in output and not text:
            output.data.pop(_JSON, None)  # Sphinx cannot show it, and shows its text instead
            found.append(_display(_in_system(output.data, "SI"), output.metadata))
        else:
            found.append(_with_text(output, in_system(text)) if text else output)
    return found


def notebook_outputs(cell: Cell, outputs: Sequence[NotebookNode], system: str) -> list[NotebookNode]:
    """The outputs for a notebook in one system of units."""
    found = []
    for output, text in _shown(cell, outputs):
        if "data" not in output or text:
            found.append(_with_text(output, in_system(text, system)) if text else output)
        elif (markup := output.data.get("text/html", "")).startswith('<div class="pbpd'):
            found += [_display(data, data.pop("metadata", None)) for data in plain_outputs(markup, system)]
        else:
            found.append(_display(_in_system(output.data, system), output.metadata))
    return found


def notebook_metadata(cell: Cell) -> dict[str, object]:
    """The metadata of a code cell in a notebook. A removed cell is only folded, since later cells may need it."""
    tags, metadata = _tags(cell), dict[str, object]()
    if tags & {"hide-input", "hide-cell", "remove-cell"}:
        metadata["jupyter"] = {"source_hidden": True}
    if for_jupyter := sorted(tags & {"raises-exception", "skip-execution"}):
        metadata["tags"] = for_jupyter
    return metadata
