"""The data files of a page: finding them, noticing their changes, and putting them into a notebook."""

import base64
import os
import re
import sys
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

import pbpd_lab
from pbpd_lab.folders import digest
from pbpd_lab.teaching.course.sources import pages

_NAME = re.compile(r"""["']([^"'\n]{1,200}\.\w+)["']|^\s*[%!].*?([\w./-]+\.\w+)""", re.MULTILINE)
_UNPACK = """\
# This writes the data files that the notebook reads. A file that exists already is left as it is.
def _write_data_files(files):
    import base64, pathlib, zlib

    for name, packed in files.items():
        if not (path := pathlib.Path(name)).exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(zlib.decompress(base64.b64decode(packed)))
            print("Wrote", path)


_write_data_files({files!r})"""


def is_in_book(root: Path, path: Path) -> bool:
    """Whether a path is under `root`, and is not hidden, compiled, or part of a Python environment or the package."""
    root, path = root.resolve(), Path(os.path.normpath(path))
    if not path.is_relative_to(root) or any(
        part.startswith((".", "__pycache__")) for part in path.relative_to(root).parts
    ):
        return False
    code = [Path(sys.prefix).resolve(), Path(pbpd_lab.__file__).parent.resolve()]
    return not any(path.is_relative_to(folder) and not root.is_relative_to(folder) for folder in code)


def input_names(root: Path, page: Path, code: str, opened: Iterable[str] = ()) -> list[str]:
    """The files that a page's code names, and the paths in the book that it has `opened`, relative to its folder.

    The names in the code reveal files that are read by compiled libraries and by shell commands.
    """
    folder = (root / page.parent).resolve()
    named = [name for found in _NAME.findall(code) if os.path.isfile(folder / (name := "".join(found)))]  # noqa: PTH113
    # The package reads the book's sources to find an exercise, and an edit of prose must not run a page again.
    sources = {root.resolve() / name for name in (*pages(root), Path("_toc.yml"), Path("_config.yml"))}
    read = [os.path.relpath(path, folder) for path in {*map(Path, opened)} - sources if is_in_book(root, path)]
    return sorted({Path(name).as_posix() for name in named + read})


def fingerprint(path: Path) -> str:
    """A digest of a file's content or of a folder's names. It is empty if the path cannot be read."""
    try:
        if path.is_dir():
            return digest(repr(sorted(each.name for each in path.iterdir() if each.name != "__pycache__")).encode())
        return digest(path.read_bytes()) if path.is_file() else ""
    except OSError:
        return ""


def unpacking_code(files: Mapping[str, bytes]) -> str:
    """A code cell that writes these files, for a notebook that is delivered without them."""
    return _UNPACK.format(files={name: base64.b64encode(zlib.compress(data)).decode() for name, data in files.items()})
