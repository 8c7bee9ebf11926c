"""What the book's pages compute. They run side by side, once, and the book and its notebooks share the results."""

import atexit
import hashlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

import pbpd_lab
from pbpd_lab.errors import writing_to
from pbpd_lab.publishing.execution import Task, tasks
from pbpd_lab.publishing.workers import run_pages
from pbpd_lab.saving import replace_file
from pbpd_lab.teaching.course.sources import cells

CACHE_VARIABLE = "PBPD_LAB_CACHE"

_PACKAGE = Path(pbpd_lab.__file__).parent
_FIGURES = _PACKAGE / "teaching" / "chapters"
_LIBRARIES = ("numpy", "scipy", "pint", "matplotlib")
_MOST_FILES = 1500  # about three editions of the book, with their pictures


@cache
def _package_digest() -> str:
    """A fingerprint of all code and data that any page's results could rest on."""
    digest = hashlib.sha256(repr([sys.version, *map(version, _LIBRARIES)]).encode())
    for path in sorted(_PACKAGE.rglob("*")):
        folders = set(path.relative_to(_PACKAGE).parts[:-1])
        idle = folders & {"__pycache__", "_sources", "static", "chapters", "publishing"}
        if path.is_file() and (not idle or path.name in ("execution.py", "manual.py", "process_state.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def _folder(chosen: str | None) -> Path:
    """Nothing here is needed. What is missing is computed again."""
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


def _keep(key: str, content: Any) -> Any:
    """If it cannot be kept, as on a full disk, it is computed again the next time."""
    text = json.dumps(content).encode()
    with suppress(OSError):
        _file(key).unlink()  # it may be read-only
    with suppress(OSError):
        replace_file(_file(key), _checksum(key, text) + b"\n" + text)
    return content


def remembered(key: str, make: Callable[[], str]) -> str:
    return str(_recall(key) or _keep(key, make()))


def _key(page: Sequence[Task]) -> str:
    """No chapter's figures import another's, so a page rests only on those that it names."""
    code = "".join(task.code for task in page)
    figures = [path.read_text(encoding="utf-8") for path in sorted(_FIGURES.glob("*.py")) if path.stem in code]
    return json.dumps([_package_digest(), figures, page])


def page_results(
    root: Path, pages: Sequence[Path], progress: Callable[[float], object] = lambda _: None
) -> dict[Path, list[list[Any]]]:
    """For each cell of each page, its outputs or the values in its prose. `progress` is told the share that is done."""
    every = {page: tasks(cells(page, root)) for page in pages}
    work = {page: [task for task in each if task.computes] for page, each in every.items()}
    keys = {page: _key(each) for page, each in work.items()}
    found: dict[Path, Any] = {page: _recall(keys[page]) if each else [] for page, each in work.items()}
    # The long chapters are the late ones, and are best begun first.
    if missing := {page.as_posix(): work[page] for page in reversed(pages) if found[page] is None}:
        progress(0)
        for count, (name, results) in enumerate(run_pages(missing), 1):
            found[Path(name)] = _keep(keys[Path(name)], results)
            progress(count / len(missing))
    remaining = {page: iter(results) for page, results in found.items()}
    return {page: [next(remaining[page]) if task.computes else [] for task in each] for page, each in every.items()}
