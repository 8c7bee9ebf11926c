"""The pbpd-lab command."""

import argparse
import io
import os
import signal
import subprocess
import sys
import webbrowser
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from pbpd_lab.errors import InputError

# These make JupyterLab draw every cell at once. In a cell not yet drawn, Run All leaves the prose without its numbers.
_LAB_SETTINGS = Path(__file__).parent / "publishing" / "jupyterlab"


def _run(*arguments: str | Path) -> int:
    # Jupyter finds its kernel on PATH, where this environment is missing unless it was activated.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    with subprocess.Popen([sys.executable, *arguments], env=os.environ | {"PATH": path, "PYTHONUTF8": "1"}) as process:
        try:
            return process.wait()
        except KeyboardInterrupt:
            # Jupyter must have time to finish saving, and to stop its kernels. On Windows, Ctrl+C has asked it to.
            if os.name != "nt":
                process.terminate()
            process.wait()
            raise


@contextmanager
def _progress(title: str) -> Iterator[Callable[[float], object]]:
    """A bar that appears when it is first told what share of the work is done."""
    from tqdm import tqdm

    with ExitStack() as stack:
        form = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
        bar = cache(lambda: stack.enter_context(tqdm(desc=title, total=100, bar_format=form, miniters=1)))
        yield lambda share: bar().update(max(0, round(100 * share) - bar().n))


def _tell(line: str) -> None:
    """Print a line without breaking a progress bar."""
    from tqdm import tqdm

    tqdm.write(line)
    sys.stdout.flush()


def _build(folder: Path) -> Path | None:
    from pbpd_lab.publishing.building import build

    with _progress("Building the book") as progress:
        return build(folder, progress)


def _book(folder: Path, options: argparse.Namespace) -> int:
    if not (site := _build(folder)):
        return 1
    print(f"The book is at {site / 'index.html'}")
    if not options.no_browser:
        webbrowser.open((site / "index.html").as_uri())
    return 0


def _pdf(folder: Path, options: argparse.Namespace) -> int:
    from pbpd_lab.publishing.book_folder import BookFolder
    from pbpd_lab.publishing.printing import browser, print_book
    from pbpd_lab.teaching.drawing.reader import checked_system

    units = BookFolder(folder).printed_units if options.units is None else checked_system(options.units)
    with browser():
        pass  # if there is none, say so before the long build
    if not (site := _build(folder)):
        return 1
    print(f"Printing in {units} units. This takes a few minutes.", flush=True)
    target = BookFolder(folder)
    pages = print_book(site, target.draft, units)
    target.take_draft(units, _tell)
    print(f"Wrote {pages} pages to {target.pdf}")
    return 0


def _notebooks(folder: Path, options: argparse.Namespace) -> int:
    from pbpd_lab.publishing.notebooks import export

    with _progress("Running the chapters, this once") as progress:
        export(folder, options.solutions, options.units, progress, _tell)
    return 0


def _lab(folder: Path, options: argparse.Namespace) -> int:
    from pbpd_lab.publishing.notebooks import export

    unfinished = export(folder, options.solutions, options.units, tell=_tell, runs_pages=False)
    flags = [f"--LabApp.app_settings_dir={_LAB_SETTINGS}"] + ["--no-browser"] * options.no_browser
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        flags.append("--allow-root")
    front_page = "--LabApp.default_url=/lab/tree/index.ipynb"
    with ExitStack() as stack:
        if unfinished:
            _tell(f"Notebooks without their results: {len(unfinished)}. They are being run, which takes a few minutes.")
            # In a process of its own, the work can be stopped as soon as JupyterLab is.
            code = f"import sys; sys.path[:] = {sys.path!a}; from {__name__} import _complete; _complete(*sys.argv[1:])"
            command = [sys.executable, "-c", code, str(folder), *map(str, unfinished)]
            stack.callback(_stop, subprocess.Popen(command, stdin=subprocess.DEVNULL))
        return _run("-m", "jupyterlab", f"--ServerApp.root_dir={folder}", front_page, *flags)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Give a process a few seconds to remove its temporary files, and then kill it."""
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(5)
    process.kill()
    process.wait()


def _complete(folder: str, *pages: str) -> None:
    """Add their results to the notebooks that `lab` wrote without them."""
    if hasattr(os, "nice"):
        os.nice(5)  # JupyterLab and the reader's own kernels come first
    with suppress(KeyboardInterrupt):
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        from pbpd_lab.publishing.notebooks import complete

        try:
            complete(Path(folder), [*map(Path, pages)])
            _tell("The notebooks that you have not opened now have their results.")
        except InputError as error:
            print(f"pbpd-lab: {error}", file=sys.stderr)


def _assignments(folder: Path, options: argparse.Namespace) -> int:
    from pbpd_lab.teaching.course.class_folder import write_assignments

    write_assignments(folder, options.students, options.course, options.units, _tell)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pbpd-lab", description="A textbook on performance-based plastic design.")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(run: object, name: str, purpose: str, folder: str | None) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        added.set_defaults(run=run)
        if folder:
            added.add_argument("folder", metavar="DIR", nargs="?", default=folder, help=f"default: {folder}")
        else:
            added.add_argument("folder", metavar="DIR")
        return added

    book = command(_book, "book", "build the HTML book in DIR/_build/html and open it", ".")
    pdf = command(_pdf, "pdf", "build the book and print it to DIR/pbpd-lab.pdf", ".")
    notebooks = command(_notebooks, "notebooks", "write the chapters as notebooks, keeping any that you edited", None)
    lab = command(_lab, "lab", "write the notebooks and start JupyterLab there", "notebooks")
    assignments = command(_assignments, "assignments", "write a design assignment for each student, and a key", None)
    for each in (book, lab):
        each.add_argument("--no-browser", action="store_true", help="do not open a browser")
    for each in (notebooks, lab):
        each.add_argument(
            "--solutions",
            action=argparse.BooleanOptionalAction,
            help="include or leave out the solutions to the exercises (default: as before in DIR, or else included)",
        )
    assignments.add_argument("students", metavar="ID", nargs="+")
    assignments.add_argument("--course", help="any phrase; another phrase gives other data (default: as before in DIR)")
    for each in (notebooks, lab, pdf, assignments):
        each.add_argument("--units", help="SI or US (default: as before in DIR, or else SI)")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    # Redirected output on Windows has a narrow encoding, which may lack the letters of a folder's name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        return int(options.run(Path(options.folder).expanduser().resolve(), options))
    except InputError as error:
        print(f"pbpd-lab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
