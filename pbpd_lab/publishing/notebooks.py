"""The book as .ipynb files to work in, with plain Markdown and stored outputs, so that they read the same anywhere."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from pbpd_lab.errors import InputError, writing_to
from pbpd_lab.publishing import prose
from pbpd_lab.publishing.captions import captioned
from pbpd_lab.publishing.notebook_folder import NotebookFolder, Options
from pbpd_lab.publishing.outline import EQUATION, HEADING, TABLE_TITLE, Item, Outline, slug
from pbpd_lab.publishing.plain_math import plain_math
from pbpd_lab.publishing.plain_outputs import plain_outputs
from pbpd_lab.publishing.results import page_results
from pbpd_lab.publishing.web import as_text, code_cell, markdown_cell
from pbpd_lab.teaching.course.exercises import answer_names
from pbpd_lab.teaching.course.sources import Cell, cells, settings
from pbpd_lab.teaching.drawing.reader import checked_system, in_system

_ADMONITION = re.compile(r"^```\{admonition\} ([^\n]*)\n(?::class: [^\n]*\n)?(.*?)\n```$", re.MULTILINE | re.DOTALL)
_TARGET = re.compile(r"^\([\w-]+\)=\n", re.MULTILINE)
_SETUP = """\
# Run this first. It {purpose}, and chooses the units: "SI" or "US".
import importlib.util

if importlib.util.find_spec("pbpd_lab") is None:
    {remedy}

from pbpd_lab.teaching import use_units

UNITS = "{system}"
{choice}"""
_HOW = (
    "raise ModuleNotFoundError(\n"
    '        "This notebook needs pbpd-lab. Get the book\'s folder, run  %pip install path/to/that/folder  "\n'
    '        "in a new cell, and then run this cell again."\n'
    "    )"
)
_CHOICES = {"reader": "use_units(UNITS)", "printed": "use_units(UNITS, printed=True)", "fixed": "use_units(None)"}


def _setup(root: Path, system: str, units: str) -> str:
    repository = settings(root=root).get("repository") or {}
    if not repository.get("url"):
        purpose, remedy = "checks that the book's package is installed", _HOW
    else:
        source = f"git+{repository['url'].rstrip('/')}@{repository.get('branch', 'main')}"
        purpose = "installs the book's package if it is missing"
        remedy = f'%pip install --quiet "{source}"\n    importlib.invalidate_caches()'
    return _SETUP.format(purpose=purpose, remedy=remedy, system=system, choice=_CHOICES[units])


def _heading(item: Item) -> str:
    numbered = item.number and item.level < 3
    return f"{item.number}. {item.title}" if numbered else item.title


def _markdown(outline: Outline, page: Path, cell: Cell, values: Sequence[str], system: str) -> str:
    items = outline.items(page)

    def link(match: re.Match[str]) -> str:
        file = match[2].partition("#")[0].replace(".md", ".ipynb")
        try:
            target, _, item = outline.find(page, match[2])
        except InputError:
            if not match[1]:
                raise
            return f"[{match[1]}]({file})" if file else match[1]  # a target of MyST's own, which Sphinx checks
        place = re.sub(r"[()]", lambda mark: f"%{ord(mark[0]):x}", _heading(item).replace(" ", "-"))
        address = f"{file}#{place}" if item.kind == "Section" else file * (target != page)
        return f"[{match[1] or item.name}]({address})" if address else match[1] or item.name

    def heading(match: re.Match[str]) -> str:
        return f"{match[1]} {_heading(items[slug(match[2]) * (match[1] != '#')])}"

    def equation(match: re.Match[str]) -> str:
        return f"$${match[1]}\\tag{{{items[match[2]].number}}} $$" if match[2] else match[0]

    def plain(text: str) -> str:
        text = HEADING.sub(heading, text)
        text = prose.EXERCISE.sub(lambda match: f"### Exercise {items[match[2]].number}\n\n{match[3]}", text)
        text = _ADMONITION.sub(lambda match: f"> **{match[1]}**\n\n{match[2]}".replace("\n", "\n> "), text)
        text = TABLE_TITLE.sub(lambda match: f"**{items[match[1]].name}.** {match[2]}", _TARGET.sub("", text))
        return plain_math(EQUATION.sub(equation, prose.LINK.sub(link, text)))

    return prose.outside_listings(in_system(prose.finished(cell, values), system), plain).strip()


def _work_cell(label: str, solution: list[Cell]) -> dict[str, Any]:
    """Room to work in, ending with the call that checks the answer."""
    names = answer_names(cell.source for cell in solution if cell.is_code)
    blanks = "".join(f", {name}=..." for name in names)
    checking = f'from pbpd_lab.teaching import check\n\ncheck("{label}"{blanks})' if names else ""
    return code_cell(f"# Your work\n\n{checking}")


def _cells(outline: Outline, page: Path, results: Sequence[Any], with_solutions: bool, system: str) -> Iterator[Any]:
    """Jupyter cannot keep a solution's output folded, so the solutions go to the end, out of sight."""
    source, items = list(zip(cells(page, outline.root), results, strict=True)), outline.items(page)
    units = next((cell.units for cell, _ in source if cell.is_code), None)
    if units:
        yield code_cell(_setup(outline.root, system, units))

    def converted(cell: Cell, result: Any) -> dict[str, Any]:
        nonlocal units
        if not cell.is_code:
            return markdown_cell(_markdown(outline, page, cell, result, system))
        code, units = f"{_CHOICES[cell.units]}\n" * (cell.units != units) + cell.source, cell.units
        outputs = [plain for output in captioned(cell, result, items) for plain in plain_outputs(output, system)]
        hidden = {"jupyter": {"source_hidden": True}} if "hide-input" in cell.metadata.get("tags", []) else {}
        return code_cell(code, outputs, **hidden)

    solutions: dict[str, list[tuple[Cell, Any]]] = {}
    for cell, result in source:
        if not cell.solves:
            yield converted(cell, result)
        elif cell.solves not in solutions:
            solutions[cell.solves] = [pair for pair in source if pair[0].solves == cell.solves]
            yield _work_cell(cell.solves, [part for part, _ in solutions[cell.solves]])
    if with_solutions and solutions:
        yield markdown_cell("## Solutions", **{"jp-MarkdownHeadingCollapsed": True})
        for label, solution in solutions.items():
            yield markdown_cell(f"### Solution {items[label].number}".strip())
            yield from (converted(*pair) for pair in solution)


def notebook_name(page: Path) -> Path:
    return page.relative_to("book").with_suffix(".ipynb")


def notebook_text(
    outline: Outline, page: Path, results: Sequence[Any], solutions: bool = True, units: str = "SI"
) -> str:
    """One page, with what it has computed, as the text of an .ipynb file."""
    return as_text(_cells(outline, page, results, solutions, units))


def export(
    folder: Path,
    solutions: bool | None = None,
    units: str | None = None,
    progress: Callable[[float], object] = lambda _: None,
    tell: Callable[[str], object] = lambda _: None,
) -> None:
    """Write every page under `folder`, and `tell` what was done. An option that is None stays as the folder has it."""
    system, outline = None if units is None else checked_system(units), Outline()
    names = {page: notebook_name(page).as_posix() for page in outline.pages}
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        target = NotebookFolder(folder, names.values())
        before = target.options or Options(solutions=True, units="SI")
        options = Options(before.solutions if solutions is None else solutions, system or before.units)
        target.remember(options)  # now, since the long wait for the pages may be interrupted
    if target.options and options != before:
        tell(f"The notebooks in {folder} were {before}. From now on they are {options}.")
    results = page_results(outline.root, outline.pages, progress)
    contents = {names[page]: notebook_text(outline, page, results[page], *options).encode() for page in results}
    with writing_to(folder):
        target.write(contents, options, tell)
