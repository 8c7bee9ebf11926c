"""What the book's pages compute. They run side by side, once, and the book and its notebooks share the results."""

import atexit
import hashlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypedDict, TypeVar

from nbformat import NotebookNode, from_dict
from platformdirs import user_cache_path

import pbpd_lab
from pbpd_lab.errors import InputError, writing_to
from pbpd_lab.publishing.data_files import fingerprint, input_names, is_in_book
from pbpd_lab.publishing.execution import Task, task
from pbpd_lab.saving import replace_file
from pbpd_lab.teaching.course.sources import cells

CACHE_VARIABLE = "PBPD_LAB_CACHE"

_PACKAGE = Path(pbpd_lab.__file__).parent
_FIGURES = _PACKAGE / "teaching" / "chapters"
_LIBRARIES = ("numpy", "scipy", "pint", "matplotlib")
_MOST_FILES = 1500  # about three editions of the book, with their pictures

# For each cell of a page, the nbformat outputs of its code, or the values of the expressions in its prose as text.
PageResults = list[list[Any]]
_Content = TypeVar("_Content")


class _Computed(TypedDict):
    results: list[list[NotebookNode] | list[str]]  # of the cells that compute
    inputs: dict[str, str]  # the fingerprint of each data file


@cache
def _package_digest() -> str:
    """A fingerprint of all code and data that any page's results could rest on."""
    digest = hashlib.sha256(repr([sys.version, *map(version, _LIBRARIES)]).encode())
    for path in sorted(_PACKAGE.rglob("*")):
        folders = set(path.relative_to(_PACKAGE).parts[:-1])
        idle = folders & {"__pycache__", "_sources", "static", "chapters", "publishing"}
        if path.is_file() and (not idle or path.name in ("execution.py", "manual.py", "kernel.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def _folder(chosen: str | None) -> Path:
    """The folder of the cache, or a temporary one if that cannot be written. The oldest files are removed."""
    folder = Path(chosen or user_cache_path("pbpd-lab", appauthor=False), "results")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        with writing_to("a temporary folder"):
            folder = Path(tempfile.mkdtemp(), "results")
            folder.mkdir()
        os.environ[CACHE_VARIABLE] = str(folder.parent)  # Sphinx runs in a process of its own
        atexit.register(shutil.rmtree, folder.parent, ignore_errors=True)
    with suppress(OSError):  # another build may be removing the same files
        for old in sorted(folder.glob(f"{'[0-9a-f]' * 32}.kept"), key=os.path.getmtime)[:-_MOST_FILES]:
            old.unlink()
    return folder


def _file(key: str) -> Path:
    return _folder(os.environ.get(CACHE_VARIABLE)) / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.kept"


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).hexdigest().encode()


def _recall(key: str) -> Any:
    """What was kept under this key, or None. The first line of a file shows that the rest is whole, and this key's."""
    try:
        checksum, _, content = _file(key).read_bytes().partition(b"\n")
    except OSError:
        return None
    with suppress(OSError):
        os.utime(_file(key))  # the files that were used last are removed last
    return json.loads(content) if checksum == _checksum(key, content) else None


def _keep(key: str, content: _Content) -> _Content:
    """If it cannot be kept, as on a full disk, it is computed again the next time."""
    text = json.dumps(content).encode()
    with suppress(OSError):
        _file(key).unlink()  # it may be read-only
    with suppress(OSError):
        replace_file(_file(key), _checksum(key, text) + b"\n" + text)
    return content


def remembered(key: str, make: Callable[[], str]) -> str:
    return str(_recall(key) or _keep(key, make()))


def _work(root: Path, page: Path) -> list[Task]:
    return [each for each in map(task, cells(page, root)) if each.computes]


def _code(work: Sequence[Task]) -> str:
    return "\n".join(line for each in work for line in (each.code, *each.expressions))


def _key(page: Path, work: Sequence[Task]) -> str:
    """No chapter's figures import another's, so a page depends only on those that it names."""
    code = _code(work)
    figures = [path.read_text(encoding="utf-8") for path in sorted(_FIGURES.glob("*.py")) if path.stem in code]
    return json.dumps([_package_digest(), figures, page.parent.as_posix(), work])


def _cached(root: Path, page: Path) -> _Computed | None:
    """What the page computed when it last ran, unless its code, its data files or the package have changed."""
    work = _work(root, page)
    found: _Computed | None = _recall(_key(page, work)) if work else {"results": [], "inputs": {}}
    if found and all(fingerprint(root / page.parent / name) == known for name, known in found["inputs"].items()):
        return found
    return None


def _computed(root: Path, pages: Sequence[Path]) -> Iterator[tuple[Path, _Computed]]:
    """Run pages and cache their results. Yields each when it is finished."""
    from pbpd_lab.publishing.workers import run_pages  # slow to import, and most builds run no page

    work = {page: _work(root, page) for page in pages}
    keys = {page: _key(page, work[page]) for page in pages}
    for page, run in run_pages(root, work):
        names = input_names(root, page, _code(work[page]), run.inputs)
        inputs = {name: fingerprint(root / page.parent / name) for name in names}
        yield page, _keep(keys[page], _Computed(results=run.results, inputs=inputs))


def _by_cell(root: Path, page: Path, computed: _Computed) -> PageResults:
    """A result for every cell. Raises an error if the page has warned, and its metadata forbid that."""
    remaining, results = iter(computed["results"]), []
    for cell in cells(page, root):
        results.append(result := from_dict(next(remaining)) if task(cell).computes else [])
        warned = cell.is_code and "".join(output.text for output in result if output.get("name") == "stderr")
        if warned and "remove-stderr" not in cell.metadata.get("tags", []) and _forbids_warnings(root / page):
            raise InputError(
                f"{page.as_posix()} may not warn, since it sets `output_stderr: error`. Mend this code, put it inside "
                f"`with cautions():`, or tag the cell `remove-stderr`:\n\n{cell.source}\n\n{warned}"
            )
    return results


def _forbids_warnings(file: Path) -> bool:
    import jupytext

    notebook = jupytext.read(file, fmt="md:myst" if file.suffix == ".md" else None)
    return notebook.metadata.get("mystnb", {}).get("output_stderr") in ("error", "severe")


def pages_to_run(root: Path, pages: Sequence[Path]) -> list[Path]:
    """The pages whose results are not in the cache."""
    return [page for page in pages if _cached(root, page) is None]


def new_results(root: Path, pages: Sequence[Path]) -> Iterator[tuple[Path, PageResults]]:
    """Run pages, starting them in order, and yield the results of each when it is finished."""
    for page, computed in _computed(root, pages):
        yield page, _by_cell(root, page, computed)


def page_results(
    root: Path, pages: Sequence[Path], progress: Callable[[float], object] = lambda _: None
) -> dict[Path, PageResults]:
    """For each cell of each page, its outputs or the values in its prose. `progress` is told the share that is done."""
    found = {page: _by_cell(root, page, computed) for page in pages if (computed := _cached(root, page))}
    # The long chapters are the late ones, and are best begun first.
    if missing := [page for page in reversed(pages) if page not in found]:
        progress(0)
        for count, (page, results) in enumerate(new_results(root, missing), 1):
            found[page] = results
            progress(count / len(missing))
    return {page: found[page] for page in pages}


def data_files(root: Path, page: Path) -> dict[str, bytes]:
    """The files that a page reads, by their paths from its folder. Until it has run, those that it names."""
    computed, folder = _cached(root, page), (root / page.parent).resolve()
    names = computed["inputs"] if computed else input_names(root, page, _code(_work(root, page)))
    paths = {name: folder / name for name in names if not Path(name).is_absolute()}
    return {name: path.read_bytes() for name, path in paths.items() if path.is_file() and is_in_book(root, path)}
