"""Reading the folders that the commands write, and stopping a command part of the way."""

import csv
import functools
import io
import itertools
from pathlib import Path

from pbpd_lab import cli
from pbpd_lab.publishing import notebooks
from pbpd_lab.teaching import assignment
from pbpd_lab.teaching.course import class_folder
from pbpd_lab.teaching.drawing.page import Output

PAGES = ("four_story", "hinges", "members")
_solved_once = functools.cache(assignment)


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def rows(folder):
    """The rows of a class's answers.csv, by student."""
    found = list(csv.DictReader(io.StringIO((folder / "key/answers.csv").read_text(encoding="utf-8-sig"))))
    assert len({row["Student"] for row in found}) == len(found)
    return {row["Student"]: row for row in found}


def without_running(monkeypatch):
    """Export three pages, each as one line that names its options, and start no JupyterLab."""
    monkeypatch.setattr(notebooks, "page_results", lambda _, pages, __: {p: [] for p in pages if p.stem in PAGES})
    monkeypatch.setattr(notebooks, "notebook_text", lambda _, page, __, *options: f"{page.stem} {options}\n")
    monkeypatch.setattr(notebooks, "pages_to_run", lambda *_: [])
    monkeypatch.setattr(cli, "_run", lambda *_: 0)


def with_short_keys(monkeypatch):
    """Solve each assignment once for all tests, and give it a key of one line, since a whole sheet takes a second."""
    monkeypatch.setattr(class_folder, "assignment", _solved_once)
    monkeypatch.setattr(class_folder, "calculation_sheet", lambda result, **_: Output(str(result), "Answer key"))


def interrupted(arguments, step, monkeypatch):
    """Run a command, and press Ctrl+C as it replaces its file number `step`. Returns whether it came that far."""
    count, replace = itertools.count(), Path.replace

    def replace_or_stop(draft, target):
        if next(count) == step:
            raise KeyboardInterrupt
        return replace(draft, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace_or_stop)
        return cli.main(list(map(str, arguments))) == 130
