"""Building the book, and how quickly its sliders answer in the built pages and in JupyterLab."""

import os
import shutil
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks import Row, run_measured
from pbpd_lab import InputError
from pbpd_lab.publishing import printing
from pbpd_lab.teaching.course.sources import book_root
from tests.browser import jupyterlab, open_built_page, run_notebook

CHAPTER = Path("book/plastic/four_story.md")
SLOWEST = Path("book/assessment/collapse.md")
BUILD = """
import pathlib, sys
from pbpd_lab.publishing.building import build
sys.exit(not build(folder := pathlib.Path(sys.argv[1]), lambda _: None, root=folder))
"""
# Milliseconds from moving an explorer's first slider by one step until the new picture has been painted.
LATENCIES = """async (explorer) => {
    const slider = explorer.querySelector('input[type=range], [role=slider]'), times = [];
    if (!slider) return times;
    explorer.scrollIntoView();
    // The readout is the last thing to change. A widget replaces it whole.
    const readout = explorer.querySelector('.pbpd-readout'), last = readout.closest('.widget-html') ?? readout;
    const direction = slider.value === '0' ? 1 : -1;
    for (let n = 0; n < 20; n++) {
        await new Promise((done) => setTimeout(done, 100));
        const step = n % 2 ? -direction : direction, start = performance.now();
        await new Promise((done) => {
            const observer = new MutationObserver(() => { observer.disconnect(); done(); });
            observer.observe(last, {childList: true, subtree: true});
            if (slider.stepUp) {
                slider.stepUp(step);
                slider.dispatchEvent(new Event('input', {bubbles: true}));
            } else {
                slider.dispatchEvent(new KeyboardEvent('keydown', {key: step > 0 ? 'ArrowRight' : 'ArrowLeft'}));
            }
        });
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
        times.push(performance.now() - start);
    }
    return times;
}"""


def build(folder: Path) -> tuple[float, int]:
    """Empty caches make the first build compile, and run every page."""
    return run_measured(BUILD, folder, NUMBA_CACHE_DIR=str(folder / ".numba"))


def rebuild(folder: Path, page: Path, addition: str) -> float:
    with (folder / page).open("a", encoding="utf-8") as chapter:
        chapter.write(f"\n{addition}\n")
    return build(folder)[0]


def static_sliders(browser: Any, pages: list[Path]) -> Row:
    medians = []
    for path in pages:
        with browser.new_page(offline=True) as page:
            open_built_page(page, path)
            for explorer in page.locator(".pbpd-explorer:visible").all():
                if times := explorer.evaluate(LATENCIES):
                    medians.append((statistics.median(times), path.stem))
    slowest, name = max(medians)
    result = f"median {statistics.median(median for median, _ in medians):.0f} ms; slowest {slowest:.0f} ms, in {name}"
    return f"A slider in the built book, input to paint, over {len(medians)} explorers", result, "under 50 ms"


def live_slider(browser: Any, folder: Path) -> Row:
    with jupyterlab(folder) as server, browser.new_page() as page:
        explorer = run_notebook(page, server, CHAPTER.relative_to("book").with_suffix(".ipynb").as_posix())
        times = explorer.evaluate(LATENCIES)
    result = f"median {statistics.median(times):.0f} ms; slowest {max(times):.0f} ms"
    return f"The slider of {CHAPTER.stem} in JupyterLab, key to paint", result, "under 150 ms"


def first_lab(browser: Any, folder: Path) -> Row:
    """From typing the command, with empty caches, until JupyterLab shows the front page."""
    start, empty = time.perf_counter(), {name: str(folder / name) for name in ("PBPD_LAB_CACHE", "NUMBA_CACHE_DIR")}
    with jupyterlab(folder, empty) as (address, token), browser.new_page() as page:
        page.route(lambda url: not url.startswith(f"{address}/"), lambda route: route.abort())
        page.goto(f"{address}/lab/tree/index.ipynb?token={token}", timeout=0)
        page.locator(".jp-Notebook h1").wait_for(timeout=180_000)
        seconds = time.perf_counter() - start
        # The server may not stop while a kernel is starting.
        is_idle = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
        page.wait_for_function(is_idle, timeout=180_000)
    return "Opening JupyterLab with no build before it", f"{seconds:.0f} s", "under 30 s"


def measure(source: Path | None = None) -> list[Row]:
    """Works on a copy of `source`, which is the whole book unless given."""
    source = source or book_root()
    with tempfile.TemporaryDirectory() as temporary, patch.dict(os.environ, PBPD_LAB_CACHE=temporary):
        folder = Path(temporary) / "copy"
        shutil.copytree(source / "book", folder / "book")
        for name in ("_config.yml", "_toc.yml"):
            shutil.copy(source / name, folder)
        cold, memory = build(folder)
        edits = [(CHAPTER, "One more sentence."), (CHAPTER, "{eval}`1`"), (SLOWEST, "{eval}`1`")]
        again = [rebuild(folder, page, addition) for page, addition in edits]
        exporting, _ = run_measured("from pbpd_lab.cli import main; main()", "notebooks", folder / "notebooks")
        pages = sorted((folder / "_build/html/book").rglob("*.html"), key=lambda path: path.stat().st_size)
        rows = [
            (
                f"Cold build of {len(pages)} pages",
                f"{cold:.0f} s; peak memory {memory / 1e9:.1f} GB",
                "under 4 min and 2 GB",
            ),
            ("Rebuild after editing a chapter's prose", f"{again[0]:.0f} s", "under 20 s"),
            (
                f"The same, its code: {CHAPTER.stem}; {SLOWEST.stem}",
                f"{again[1]:.0f} s; {again[2]:.0f} s",
                "under 30 s",
            ),
            ("Exporting the notebooks after a build", f"{exporting:.0f} s", ""),
            ("Largest page", f"{pages[-1].stat().st_size / 1e6:.2f} MB, {pages[-1].stem}", "under 2 MB"),
        ]
        try:
            with printing.browser() as browser:
                rows.append(first_lab(browser, Path(temporary) / "first"))
                return [*rows, static_sliders(browser, pages), live_slider(browser, Path(temporary) / "lab")]
        except InputError as error:
            return [*rows, ("JupyterLab and the sliders", f"not measured. {error}", "")]
