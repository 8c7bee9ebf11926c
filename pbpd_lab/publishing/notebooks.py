"""The book as .ipynb files to work in, with plain Markdown and stored outputs, so that they read the same anywhere."""

import json
import posixpath
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

from pbpd_lab.errors import writing_to
from pbpd_lab.publishing import prose
from pbpd_lab.publishing.captions import captioned
from pbpd_lab.publishing.data_files import unpacking_code
from pbpd_lab.publishing.execution import task
from pbpd_lab.publishing.notebook_folder import NotebookFolder, Options
from pbpd_lab.publishing.outline import Outline
from pbpd_lab.publishing.outputs import notebook_metadata, notebook_outputs
from pbpd_lab.publishing.plain_markdown import PlainMarkdown, linked_path, notebook_name
from pbpd_lab.publishing.results import PageResults, data_files, new_results, page_results, pages_to_run
from pbpd_lab.publishing.web import as_text, code_cell, markdown_cell
from pbpd_lab.teaching.course.exercises import answer_names
from pbpd_lab.teaching.course.markup import blocks
from pbpd_lab.teaching.course.sources import Cell, cells, settings
from pbpd_lab.teaching.drawing.reader import checked_system, in_system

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
_UNFINISHED = (
    "> **This notebook has not been run yet.** Its figures and tables are missing, and so are the computed numbers in "
    "its text. In the JupyterLab that `pbpd-lab lab` starts, choose *Run > Run All Cells* to compute them. If you "
    "leave the notebook unchanged, that command adds them when you run it again in a few minutes."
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


def _work_cell(label: str, solution: list[Cell]) -> NotebookNode:
    """Room to work in, ending with the call that checks the answer."""
    names = answer_names(cell.source for cell in solution if cell.is_code)
    blanks = "".join(f", {name}=..." for name in names)
    checking = f'from pbpd_lab.teaching import check\n\ncheck("{label}"{blanks})' if names else ""
    return code_cell(f"# Your work\n\n{checking}")


def _cells(
    outline: Outline, page: Path, results: PageResults, with_solutions: bool, system: str
) -> Iterator[NotebookNode]:
    """Jupyter cannot keep a solution's output folded, so the solutions go to the end, out of sight."""
    source, placed = cells(page, outline.root), outline.placed(page)
    plain, units = PlainMarkdown(outline, page, with_solutions), next((c.units for c in source if c.is_code), None)
    if units:
        yield code_cell(_setup(outline.root, system, units))

    def converted(index: int) -> NotebookNode:
        nonlocal units
        cell, result = source[index], results[index]
        if not cell.is_code:
            made = markdown_cell(plain.cell(cell, in_system(prose.finished(cell, result), system), placed[index]))
            return NotebookNode(made, attachments=plain.attachments) if plain.attachments else made
        code, units = f"{_CHOICES[cell.units]}\n" * (cell.units != units) + cell.source, cell.units
        for item in placed[index]:
            result = captioned(cell, result, item, lambda caption: plain.inline(prose.finished(caption, [])))
        return code_cell(code, notebook_outputs(cell, result, system), **notebook_metadata(cell))

    solutions: dict[str, list[int]] = {}
    for index, cell in enumerate(source):
        if cell.solves:
            solutions.setdefault(cell.solves, []).append(index)
        for block in blocks(cell.source) if cell.opening and not cell.is_code else ():
            if block.level or block.kind in ("exercise", "exercise-start"):
                outline.warn(
                    outline.place(page, cell.source, "\n".join(cell.source.split("\n")[: block.start + 1])),
                    f"This {block.kind} is inside the solution of {cell.solves}, and is folded or left out with it. "
                    "Add the solution-end that is missing before it.",
                )
    for index, cell in enumerate(source):
        if not cell.solves:
            yield converted(index)
            if any(item.kind == "Exercise" and item.label not in solutions for item in placed[index][-1:]):
                yield _work_cell("", [])
        elif index == solutions[cell.solves][0]:
            yield _work_cell(cell.solves, [source[n] for n in solutions[cell.solves]])
    if with_solutions and solutions:
        yield markdown_cell("## Solutions", **{"jp-MarkdownHeadingCollapsed": True})
        for label, indices in solutions.items():
            exercise = outline.labeled(page, label)
            yield markdown_cell(f"### Solution {exercise.number if exercise else ''}".strip())
            yield from map(converted, indices)


def notebook_text(outline: Outline, page: Path, results: PageResults, solutions: bool = True, units: str = "SI") -> str:
    """One page, with what it has computed, as the text of an .ipynb file."""
    return as_text(_cells(outline, page, results, solutions, units))


def linked_files(outline: Outline, page: Path, text: str) -> dict[str, bytes]:
    """The files that the text of a notebook links to, by their paths from its folder."""
    paths = (linked_path(outline, page, unquote(address)) for address in re.findall(r"\]\(([\w%./~-]+)\)", text))
    return {path: outline.file(page, path).read_bytes() for path in paths if path}


def with_data(text: str, files: Mapping[str, bytes]) -> str:
    """The text of a notebook, with a first cell that writes these data files."""
    if not files:
        return text
    return as_text([code_cell(unpacking_code(files), jupyter={"source_hidden": True}), *json.loads(text)["cells"]])


def _unfinished_text(outline: Outline, page: Path, options: Options) -> str:
    """The notebook of a page that has not run. It says so, and its prose keeps the expressions of its values."""
    roles: list[str] = []

    def placeholder(expression: str) -> str:
        roles.append(f"{{eval}}`{expression}`")
        return f"pbpdvalue{len(roles) - 1}x"

    results = [[*map(placeholder, task(cell).expressions)] for cell in cells(page, outline.root)]
    text = notebook_text(outline, page, results, *options)
    text = re.sub(r"pbpdvalue(\d+)x", lambda match: json.dumps(roles[int(match[1])])[1:-1], text)
    return as_text([markdown_cell(_UNFINISHED), *json.loads(text)["cells"]])


def _warn_of_solution_files(outline: Outline, page: Path, files: Iterable[str]) -> None:
    """An exercise may need a file that only its solution reads, so the file is delivered, and the user decides."""
    source = cells(page, outline.root)
    work = [task(cell) for cell in source if not cell.solves]
    shown = "\n".join(code for each in work for code in (each.code, *each.expressions))
    for file in files if any(cell.solves for cell in source) else ():
        name = re.escape(posixpath.basename(file).removesuffix(".py"))
        if not re.search(rf"(?<![\w.-]){name}(?![\w-])", shown):
            advice = "is delivered, but no code outside the solutions names it. Remove it if it gives away an answer."
            outline.warn(page.as_posix(), f"{file} {advice}")


def _files(outline: Outline, page: Path, results: PageResults | None, options: Options) -> dict[str, bytes]:
    """A page's notebook and data files, by their paths in the folder. Data from outside it go into the notebook."""
    name, data = notebook_name(page), data_files(outline.root, page)
    if not options.solutions:
        _warn_of_solution_files(outline, page, data)
    text = (
        _unfinished_text(outline, page, options) if results is None else notebook_text(outline, page, results, *options)
    )
    data |= linked_files(outline, page, text)
    places = {file: posixpath.normpath(f"{name.parent.as_posix()}/{file}") for file in data}
    outside = {file: data.pop(file) for file, place in places.items() if place.startswith("../")}
    beside = {places[file]: content for file, content in data.items() if not file.endswith(".ipynb")}
    return beside | {name.as_posix(): with_data(text, outside).encode()}


def export(
    folder: Path,
    solutions: bool | None = None,
    units: str | None = None,
    progress: Callable[[float], object] = lambda _: None,
    tell: Callable[[str], object] = lambda _: None,
    runs_pages: bool = True,
) -> list[Path]:
    """Write every page under `folder`, and `tell` what was done. An option that is None stays as the folder has it.

    Without `runs_pages`, the pages whose results are not cached are written without them, and are returned.
    """
    system, outline = None if units is None else checked_system(units), Outline()
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        target = NotebookFolder(folder, [notebook_name(page).as_posix() for page in outline.pages])
        before = target.options or Options(solutions=True, units="SI")
        options = Options(before.solutions if solutions is None else solutions, system or before.units)
        target.remember(options)  # now, since the long wait for the pages may be interrupted
    if target.options and options != before:
        tell(f"The notebooks in {folder} were {before}. From now on they are {options}.")
    unfinished = [] if runs_pages else pages_to_run(outline.root, outline.pages)
    results = page_results(outline.root, [page for page in outline.pages if page not in unfinished], progress)
    contents: dict[str, bytes] = {}
    for page in [*results, *unfinished]:
        contents |= _files(outline, page, results.get(page), options)
    with writing_to(folder):
        target.write(contents, options, tell)
    for warning in outline.warnings:
        tell(warning)
    return unfinished


def complete(folder: Path, pages: Sequence[Path]) -> None:
    """Run these pages while JupyterLab has `folder` open, and write the results into the notebooks as they come.

    A notebook that was ever opened may have changes that are not saved yet, so it is left for the next export.
    """
    outline = Outline()
    for page, results in new_results(outline.root, pages):
        file, options = folder / notebook_name(page), NotebookFolder(folder, []).options
        if not options:
            return
        contents = _files(outline, page, results, options)
        if not file.exists() or (file.parent / ".ipynb_checkpoints" / f"{file.stem}-checkpoint.ipynb").exists():
            del contents[notebook_name(page).as_posix()]
        with writing_to(folder):
            if (target := NotebookFolder(folder, [])).options == options:
                target.write(contents, options, lambda _: None)
