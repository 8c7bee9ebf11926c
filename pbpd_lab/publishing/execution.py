"""Running one page of the book with nbclient: its code cells, and the expressions in its prose."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_code_cell, new_notebook, new_output

from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing.reader import Reader
from pbpd_lab.teaching.drawing.unit_systems import SYSTEMS

if TYPE_CHECKING:
    from jupyter_client import AsyncKernelManager
    from nbclient import NotebookClient

EXPRESSION = re.compile(r"\{eval\}`([^`]+)`")
COLOR = re.compile(r"\x1b\[[\d;]*[mK]")
READERS = {"reader": Reader(SYSTEMS), "printed": Reader(SYSTEMS, printed=True), "fixed": Reader()}

_KERNEL = "__import__('sys').modules['pbpd_lab.publishing.kernel']"  # this adds no name to those of the page
_WIDGET = "application/vnd.jupyter.widget-view+json"
_WIDGET_NOTE = "To use the controls, run this cell in a notebook."


class Task(NamedTuple):
    """The parts of a cell that affect what it computes."""

    code: str
    expressions: list[str]
    units: str
    may_raise: bool = False

    @property
    def computes(self) -> bool:
        return bool(self.code or self.expressions)


class Run(NamedTuple):
    results: list[list[NotebookNode] | list[str]]  # for each task, its outputs or the values of its expressions
    inputs: list[str]  # the paths that the kernel has read


def task(cell: Cell) -> Task:
    if not cell.is_code:
        return Task("", EXPRESSION.findall(cell.source), cell.units)
    tags = cell.metadata.get("tags", [])
    return Task("" if "skip-execution" in tags else cell.source, [], cell.units, "raises-exception" in tags)


def _widget_outputs(client: "NotebookClient", model: str) -> Iterator[NotebookNode]:
    """What a widget shows, as ordinary outputs. The widget itself needs a kernel, and scripts from the network."""
    state = client.widget_state.get(model := model.removeprefix("IPY_MODEL_"), {})
    if "children" in state:
        for child in state["children"]:
            yield from _widget_outputs(client, child)
    elif "outputs" in state:
        yield from _without_widgets(client, map(from_dict, client.comm_objects[model].outputs or state["outputs"]))
    elif state.get("_model_name") in ("HTMLModel", "HTMLMathModel"):
        yield new_output("display_data", {"text/html": state["value"]})
    else:
        value, index = state.get("value"), state.get("index")
        if (labels := state.get("_options_labels")) and index is not None:
            value = ", ".join(labels[each] for each in (index if isinstance(index, list) else [index]))
        words = [str(each) for each in (state.get("description"), value) if each not in (None, "")]
        yield new_output("display_data", {"text/plain": ": ".join(words) or "A widget"})


def _without_widgets(client: "NotebookClient", outputs: Iterator[NotebookNode]) -> Iterator[NotebookNode]:
    for output in outputs:
        view = output.get("data", {}).get(_WIDGET)
        is_drawn = any(kind.startswith("image/") for kind in output.get("data", {}))
        if view and is_drawn:
            del output.data[_WIDGET]
        yield from _widget_outputs(client, view["model_id"]) if view and not is_drawn else [output]


def _outputs(client: "NotebookClient", cell: NotebookNode) -> list[NotebookNode]:
    """A cell's outputs in order. A kernel sends printed text in pieces of any size, and adjacent ones are joined."""
    has_widget = any(_WIDGET in output.get("data", {}) for output in cell.outputs)
    joined: list[NotebookNode] = []
    for output in _without_widgets(client, iter(cell.outputs)):
        if joined and output.output_type == "stream" and output.name == joined[-1].get("name"):
            joined[-1].text += output.text
        else:
            joined.append(output)
    note = new_output("display_data", {"text/markdown": f"*{_WIDGET_NOTE}*", "text/plain": _WIDGET_NOTE})
    return joined + [note] * has_widget


async def run_page(name: str, page: Sequence[Task], manager: "AsyncKernelManager") -> Run:
    """Run a page in the kernel that `manager` has started."""
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError

    client = NotebookClient(new_notebook(), manager, record_timing=False, iopub_timeout=600, startup_timeout=600)

    async def execute(code: str, is_shown: bool = False, may_raise: bool = False) -> NotebookNode:
        client.nb.cells.append(cell := new_code_cell(code, metadata={"tags": ["raises-exception"] * may_raise}))
        return await client.async_execute_cell(cell, len(client.nb.cells) - 1, store_history=is_shown)

    async def ask(call: str) -> list[str]:
        outputs = (await execute(f"{_KERNEL}.{call}")).outputs
        return [output.data["application/json"] for output in outputs if "application/json" in output.get("data", {})][
            -1
        ]

    connection = await client.async_start_new_kernel_client()
    try:
        done: list[NotebookNode | list[str]] = []
        for code, expressions, units, may_raise in page:
            connection.execute(f"{_KERNEL}.choose_units({units!r})", silent=True)
            try:
                done.append(await (execute(code, True, may_raise) if code else ask(f"show_values({expressions!r})")))
            except CellExecutionError as error:
                source, cause = code or "\n".join(expressions), COLOR.sub("", error.traceback.split("-" * 18, 2)[-1])
                raise InputError(f"{name} does not run. Mend this code:\n\n{source}\n\n{cause.strip()}") from None
        # A later cell may update a display or a widget, so the outputs are read at the end.
        results = [each if isinstance(each, list) else _outputs(client, each) for each in done]
        return Run(results, await ask("show_inputs()"))
    finally:
        connection.stop_channels()
