"""A folder of exported notebooks. It keeps its units, its choice of solutions, and every file that was edited."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from statistics import mode
from typing import NamedTuple

import nbformat

from pbpd_lab.folders import as_mapping, digest, read_record, update_file, write_record
from pbpd_lab.publishing.web import KERNEL
from pbpd_lab.teaching.drawing.unit_systems import SYSTEMS

# Every release has written these lines, except that the first had no choice of units.
_UNITS = re.compile(r"""^UNITS = ["'](SI|US)["']""", re.MULTILINE)
_EXERCISE = re.compile(r"^### Exercise\b|^# Your work$", re.MULTILINE)
_SOLUTION = re.compile(r"^### Solution\b", re.MULTILINE)
_UNREADABLE = (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError)


class Options(NamedTuple):
    solutions: bool
    units: str

    def __str__(self) -> str:
        return f"in {self.units} units, {'with' if self.solutions else 'without'} solutions"


def _source(notebook: Path) -> str:
    """The text of all its cells, or none if it cannot be read."""
    try:
        return "\n".join("".join(cell["source"]) for cell in json.loads(notebook.read_bytes())["cells"])
    except _UNREADABLE:
        return ""


def _earlier_forms(content: bytes) -> Iterator[bytes]:
    """The forms that a file may have been written in, if nobody has edited it."""
    yield content
    yield content.replace(b"\r\n", b"\n")  # Git may change the ends of lines
    # Jupyter saves a notebook that was only opened, with a description of its kernel.
    notebook = json.loads(content)
    notebook["metadata"].pop("language_info")
    if notebook["metadata"]["kernelspec"]["name"] == KERNEL["name"]:
        notebook["metadata"]["kernelspec"] = KERNEL
        yield f"{nbformat.v4.writes(nbformat.from_dict(notebook))}\n".encode()


def _digest_of_all(digests: Mapping[str, str]) -> str:
    return digest(json.dumps(digests, sort_keys=True).encode())


class NotebookFolder:
    """`names` are the notebooks of this edition, relative to `path`. `options` is None if the folder is new."""

    def __init__(self, path: Path, names: Iterable[str]) -> None:
        self.path = path
        recorded, self._digests = read_record(path)
        self._pending = as_mapping(recorded.get("pending"))
        self._names = sorted({*names, *self._digests})
        solutions, units = recorded.get("solutions"), recorded.get("units")
        # An earlier release that has written here since has changed the digests, and left these options as they were.
        is_current = recorded.get("digests") == _digest_of_all(self._digests)
        if is_current and isinstance(solutions, bool) and units in SYSTEMS:
            self.options: Options | None = Options(solutions, str(units))
        else:
            self.options = self._inferred()

    def _unedited_digest(self, name: str) -> str | None:
        """The digest that a notebook was written with, if nobody has edited it."""
        known = (self._digests.get(name), self._pending.get(name))
        with suppress(*_UNREADABLE):
            forms = _earlier_forms((self.path / name).read_bytes())
            return next((found for found in map(digest, forms) if found in known), None)
        return None

    def _inferred(self) -> Options | None:
        """Read the options from the unedited notebooks, or else from the edited ones, or else from renamed ones."""
        own = {name: _source(self.path / name) for name in self._names}
        parts = {(self.path / name).parent for name in self._names} - {self.path}
        groups = [
            [text for name, text in own.items() if self._unedited_digest(name)],
            list(own.values()),
            [_source(notebook) for part in sorted(parts) for notebook in sorted(part.glob("*.ipynb"))],
        ]
        exercises = next(filter(None, ([text for text in group if _EXERCISE.search(text)] for group in groups)), [])
        units = next(filter(None, (_UNITS.findall("\n".join(group)) for group in groups)), [])
        if not (exercises or units or self._digests):
            return None
        # Where there is any doubt, the solutions stay out.
        return Options(bool(exercises) and all(map(_SOLUTION.search, exercises)), mode(units or ["SI"]))

    def remember(self, options: Options) -> None:
        entries: dict[str, object] = {**options._asdict(), "digests": _digest_of_all(self._digests)}
        write_record(self.path, entries | ({"pending": self._pending} if self._pending else {}), self._digests)

    def _reason_to_keep(self, name: str) -> str | None:
        file = self.path / name
        if not file.exists() or (file.is_file() and not file.stat().st_size):
            return None
        if self._unedited_digest(name):
            return None if os.access(file, os.W_OK) else f"Kept {Path(name)}, which is read-only."
        if name in self._digests:
            return f"Kept your edited {Path(name)}."
        return f"Kept your edited or older {Path(name)}, of which the folder has no record."

    def write(self, contents: Mapping[str, bytes], options: Options, tell: Callable[[str], object]) -> None:
        """Bring the notebooks and their data files up to date, and say what was done."""
        new, kept = {}, {}
        for name, content in contents.items():
            if (file := self.path / name).is_file() and file.read_bytes() == content:
                self._digests[name] = digest(content)
            elif reason := self._reason_to_keep(name):
                kept[name] = reason
            else:
                new[name] = content
        missing = [name for name in new if name in self._digests and not (self.path / name).exists()]
        # Until all are written, the record knows each notebook both as it is and as it will be.
        self._digests |= {name: found for name in contents if (found := self._unedited_digest(name))}
        self._pending = {name: digest(content) for name, content in new.items()}
        self.remember(options)
        for name, content in new.items():
            update_file(self.path / name, content)
            self._digests[name] = digest(content)
        self._pending = {}
        self.remember(options)

        notebooks = {name for name in contents if name.endswith(".ipynb")}
        tell(f"Wrote {len(notebooks & set(new))} notebooks to {self.path}, {options}.")
        if current := len(notebooks - {*new, *kept}):
            tell(f"Notebooks that were up to date already: {current}.")
        for name in missing:
            tell(f"{Path(name)} was missing, and has been written again.")
        for reason in kept.values():
            tell(f"{reason} For a fresh copy, rename it and run this again.")
        # A renamed notebook, or Jupyter's hidden checkpoint, would be handed out too.
        parts = {(self.path / name).parent for name in contents} - {self.path}
        copies = {file.relative_to(self.path).as_posix() for part in parts for file in part.rglob("*.ipynb")}
        for name in sorted({*self._names, *copies}):
            is_left_over = name in kept or name not in contents
            if is_left_over and not options.solutions and _SOLUTION.search(_source(self.path / name)):
                tell(f"{Path(name)} still has its solutions. Remove it before you hand out the folder.")
