"""Running one page of the book in this process, with no kernel: its cells, and the expressions in its prose."""

import html
import re
import traceback
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from pbpd_lab.errors import InputError
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing.reader import Reader, in_system, reading, switchable, with_written_values
from pbpd_lab.teaching.drawing.unit_systems import SYSTEMS

EXPRESSION = re.compile(r"\{eval\}`([^`]+)`")
READERS = {"reader": Reader(SYSTEMS), "printed": Reader(SYSTEMS, printed=True), "fixed": Reader()}


class Task(NamedTuple):
    """All of a cell that bears on what it computes."""

    code: str
    expressions: list[str]
    units: str

    @property
    def computes(self) -> bool:
        return bool(self.code or self.expressions)


def tasks(cells: Sequence[Cell]) -> list[Task]:
    return [
        Task(cell.source, [], cell.units) if cell.is_code else Task("", EXPRESSION.findall(cell.source), cell.units)
        for cell in cells
    ]


@cache
def shell() -> Any:
    from IPython.core.interactiveshell import InteractiveShell
    from IPython.display import display
    from traitlets.config import Config

    made = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    made.enable_gui = lambda *_: None  # type: ignore[method-assign]  # pyplot asks for it
    made.display_trap.hook = lambda value: None if value is None else display(value)
    return made


def _printed(text: str) -> dict[str, str]:
    """Plain text, with markup only if it has a version for each system of units."""
    both = with_written_values(text)
    if in_system(both, "SI") == in_system(both, "US"):
        return {"text/plain": in_system(both)}
    return {"text/plain": in_system(both), "text/html": f"<pre>{switchable(html.escape(both))}</pre>"}


def _outputs(code: str) -> list[dict[str, str]]:
    from IPython.utils.capture import capture_output

    with capture_output() as captured:
        result = shell().run_cell(code, store_history=False)
    result.raise_error()
    if captured.stderr:
        raise RuntimeError(f"A page may not warn, unless inside `with cautions():`.\n{captured.stderr}")
    shown = [_printed(captured.stdout.rstrip())] if captured.stdout else []
    for data in (output.data for output in captured.outputs if output.data):
        plain = _printed(data.get("text/plain", ""))
        shown.append(plain if set(data) == {"text/plain"} else data | {"text/plain": plain["text/plain"]})
    return shown


def _value(expression: str) -> str:
    with warnings.catch_warnings(action="error", category=UserWarning):
        value = shell().ev(expression)
    return value if isinstance(value, str) else shell().display_formatter.formatters["text/plain"](value)


def run_page(name: str, page: Sequence[Task]) -> list[list[Any]]:
    """For each task, the outputs of its code, or the values of its expressions as text."""
    shell().reset(new_session=False)
    results: list[list[Any]] = []
    with warnings.catch_warnings():
        for task in page:
            try:
                with reading(READERS[task.units]):
                    results.append(_outputs(task.code) if task.code else list(map(_value, task.expressions)))
            except Exception as error:
                source = task.code or "\n".join(task.expressions)
                cause = "".join(traceback.format_exception(error, limit=-4))
                raise InputError(f"{name} does not run. Mend this code:\n\n{source}\n\n{cause}") from None
    return results
