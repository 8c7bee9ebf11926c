"""Building the HTML book: the pages run first, and then Sphinx, whose output goes to a log."""

import os
import re
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

from pbpd_lab.errors import InputError, writing_to
from pbpd_lab.publishing.book_folder import BookFolder
from pbpd_lab.publishing.downloads import WRITTEN_ELSEWHERE, write_downloads
from pbpd_lab.publishing.execution import COLOR
from pbpd_lab.publishing.outline import Outline
from pbpd_lab.publishing.results import page_results
from pbpd_lab.publishing.unconverted import unconverted_warnings

_RUNNING = 0.85  # the share of a first build that goes to running the pages
_LAST_PAGES = 0.95  # from this share of the pages on, a first build has a core and memory to spare for Sphinx
_STAGE = re.compile(r"(reading sources|writing output)\.\.\. \[ *(\d+)%\]")
_COMPLAINT = re.compile(r"WARNING:|ERROR:|^[\w.]+Error: (?!Handler <).")  # a handler's error repeats its cause
# Sphinx takes seconds to get ready, so it can do that while the pages run, and then waits for a line.
_START = """
import gc, pathlib, sys
gc.set_threshold(200_000)
import pbpd_lab.publishing
from jupyter_book.cli.main import main
import myst_nb.sphinx_ext, pydata_sphinx_theme, sphinx.builders.html, pbpd_lab.publishing.sphinx
from pbpd_lab.teaching.course.sources import cells, pages
for page in pages(root := pathlib.Path(sys.argv[2])):
    cells(page, root)
if sys.stdin.readline():
    main()
"""


def _start_sphinx(root: Path, folder: BookFolder, is_first: bool) -> subprocess.Popen[str]:
    options = ["build", str(root), "--path-output", str(folder.path), "--warningiserror", "--keep-going"]
    if not folder.is_finished:
        options.append("--all")  # Sphinx would take the pages that it had read for written, and forget their faults
    return subprocess.Popen(
        [sys.executable, "-u", "-c", _START, *options],
        env=os.environ | {"PYTHONUTF8": "1", WRITTEN_ELSEWHERE: "1" if is_first else ""},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )


def _follow(sphinx: subprocess.Popen[str], log: Path, progress: Callable[[float], object]) -> int:
    """Tell Sphinx to start, and log its output. Returns its exit status."""
    assert sphinx.stdin and sphinx.stdout
    with suppress(OSError):  # if it has stopped already, its output says why
        sphinx.stdin.write("go\n")
        sphinx.stdin.close()
    with log.open("w", encoding="utf-8") as file:
        for line in (COLOR.sub("", colored) for colored in sphinx.stdout):
            file.write(line)
            if stage := _STAGE.search(line):
                share = (int(stage[2]) / 100 + stage[1].startswith("writing")) / 2
                progress(_RUNNING + (0.99 - _RUNNING) * share)
    return sphinx.wait()


def _faults(outline: Outline, folder: BookFolder, log: Path, progress: Callable[[float], object]) -> list[str]:
    """Build the site. Returns what went wrong, if anything did."""
    is_first = not folder.site.exists()
    with ExitStack() as stack:
        sphinx = cache(lambda: stack.enter_context(_start_sphinx(outline.root, folder, is_first)))

        def running(share: float) -> None:
            progress(_RUNNING * share)
            if share >= _LAST_PAGES:
                sphinx()

        if not is_first:
            sphinx()
        try:
            results = page_results(outline.root, outline.pages, running)
        except InputError as error:
            log.write_text(str(error), encoding="utf-8")
            return [str(error)]
        # Sphinx uses one core. The other looks for unconverted values, and writes a first build's notebooks.
        stack.callback((thread := ThreadPoolExecutor(1)).shutdown, cancel_futures=True)
        started = sphinx()  # its options depend on how the last build ended
        folder.note_build(is_finished=False)
        pages = results if is_first else {}
        downloads = [thread.submit(write_downloads, folder.site, outline, page, results[page]) for page in pages]
        values = thread.submit(unconverted_warnings, outline.root, results)
        if not (failed := _follow(started, log, progress)):
            for each in downloads:
                each.result()
        folder.note_build(is_finished=not failed)
        lines = log.read_text(encoding="utf-8").splitlines()
        own = [] if failed else [*(line for line in outline.warnings if line not in lines), *values.result()]
    with log.open("a", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in own)
    if warnings := [*(line for line in lines if ": warning: " in line), *own]:
        print("", *warnings, sep="\n", file=sys.stderr)
    causes = list(dict.fromkeys(filter(_COMPLAINT.search, lines)))[:20] or lines[-20:] or ["Sphinx was stopped."]
    return causes if failed else []


def build(folder: Path, progress: Callable[[float], object], root: Path | None = None) -> Path | None:
    """Build the site in `folder`, running only the pages that have changed. Returns its folder, or says why not."""
    with writing_to(folder):
        target = BookFolder(folder)
        log = target.new_log()
        progress(0)
        faults = _faults(Outline(root), target, log, progress)
    if faults:
        print("", *faults, f"The book did not build. The whole log is in {log}", sep="\n", file=sys.stderr)
        return None
    progress(1)
    return target.site
