"""Writing to a user's folder: recording the options that it was made with, and keeping copies of replaced files."""

import hashlib
import itertools
import json
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pbpd_lab.errors import InputError
from pbpd_lab.saving import replace_file

RECORD = ".pbpd-lab.json"

# The first releases wrote only a digest for each file name. They preserve entries that they do not know, so all the
# options are stored under this one key.
_OPTIONS = "pbpd-lab"
_VERSION = 1


class Record(NamedTuple):
    """The options that a folder was made with, and the digest of each file as it was written."""

    options: dict[str, object]
    digests: dict[str, str]


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def as_mapping(value: object) -> dict[str, object]:
    """Return a part of a record that should be a mapping, or an empty mapping if that part is damaged."""
    return value if isinstance(value, dict) else {}


def read_record(folder: Path) -> Record:
    """Read the folder's record. If the file is missing or damaged, return an empty record."""
    try:
        entries = as_mapping(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, RecursionError):
        entries = {}
    options = as_mapping(entries.pop(_OPTIONS, None))
    if isinstance(version := options.pop("version", None), int) and version > _VERSION:
        raise InputError(f"{folder} was written by a later release of pbpd-lab. Upgrade, or choose another folder.")
    return Record(options, {name: value for name, value in entries.items() if isinstance(value, str)})


def write_record(folder: Path, options: Mapping[str, object], digests: Mapping[str, str] | None = None) -> None:
    entries = {_OPTIONS: {"version": _VERSION, **options}, **(digests or {})}
    update_file(folder / RECORD, json.dumps(entries, indent=1).encode())


def differs(path: Path, content: bytes) -> bool:
    """Whether the file exists and has a content other than `content`."""
    return path.exists() and path.read_bytes() != content


def update_file(path: Path, content: bytes) -> None:
    """Write a file, unless it has this content already."""
    if differs(path, content) or not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(path, content)


def check_writable(paths: Iterable[Path]) -> None:
    """Fail before anything is changed, if one of these files is read-only or is locked by another program."""
    for path in paths:
        with suppress(FileNotFoundError):
            path.open("r+b").close()


def set_aside(folder: Path, paths: Iterable[Path]) -> Path:
    """Copy these files of `folder` to a new folder, earlier/1 or the next number that is free, and return it."""
    (folder / "earlier").mkdir(exist_ok=True)
    for number in itertools.count(1):
        with suppress(FileExistsError):
            (place := folder / "earlier" / str(number)).mkdir()
            break
    for path in paths:
        update_file(copy := place / path.relative_to(folder), path.read_bytes())
        with suppress(OSError):  # some drives keep no modes or dates
            shutil.copystat(path, copy)
    return place
