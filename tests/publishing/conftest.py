"""The book, built once with warnings fatal. To test an existing build instead, set PBPD_LAB_HTML to its html folder."""

import os
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from filelock import FileLock

from pbpd_lab import InputError
from pbpd_lab.publishing import printing
from pbpd_lab.teaching.course.sources import pages
from tests.browser import open_built_page
from tests.publishing.installing import build_wheel, install

EXISTING = os.environ.get("PBPD_LAB_HTML")
# The theme declares these twice.
_HARMLESS = ("THEBE_JS_URL", "togglebuttonSelector")
_UNFOLD = """() => {
    for (const folded of document.querySelectorAll('article details')) folded.open = true;
    for (const folded of document.querySelectorAll('article .toggle-hidden')) folded.classList.remove('toggle-hidden');
}"""


def pytest_generate_tests(metafunc):
    if "page_name" in metafunc.fixturenames:
        found = (
            [path.relative_to(EXISTING) for path in sorted(Path(EXISTING).glob("book/**/*.html"))]
            if EXISTING
            else pages()
        )
        assert found, f"PBPD_LAB_HTML = {EXISTING} holds no book/ folder with pages."
        metafunc.parametrize("page_name", [path.with_suffix("").as_posix() for path in found])


@pytest.fixture(scope="session")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    return install(build_wheel(folder), folder / "site")


@pytest.fixture(scope="session")
def html(request, shared_folder):
    """The folder of the site, as an installed wheel builds it. The first worker builds it, and the others wait."""
    if EXISTING:
        return Path(EXISTING).resolve()
    folder = shared_folder / "book"
    with FileLock(shared_folder / "book.lock"):
        if not folder.exists():
            folder.mkdir()
            request.getfixturevalue("from_wheel").run("pbpd-lab", "book", folder, "--no-browser")
            (folder / "built").touch()
    assert (folder / "built").exists(), "The book did not build. The first test that needed it says why."
    return folder / "_build" / "html"


@pytest.fixture(scope="session")
def served(html):
    """The address of the site on a web server of this machine."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=html)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    with ExitStack() as stack:
        try:
            started = stack.enter_context(printing.browser())
        except InputError as error:
            pytest.skip(str(error))
        yield started


@pytest.fixture
def visit(browser, html):
    """Opens a page offline with everything unfolded. Returns it, and a list that collects its faults."""
    context = browser.new_context(offline=True, viewport={"width": 1300, "height": 900})
    context.set_default_timeout(90_000)

    def open_page(name):
        path, page, faults = html / f"{name}.html", context.new_page(), []
        if EXISTING and not path.exists():
            pytest.skip(f"Needs {name} in the build at PBPD_LAB_HTML.")

        def note(message):
            if not any(word in message for word in _HARMLESS):
                faults.append(message)

        page.on("pageerror", lambda error: note(f"script error: {error}"))
        page.on(
            "console", lambda entry: entry.type == "error" and note(f"console: {entry.text} {entry.location['url']}")
        )
        page.on(
            "request", lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or note(f"request: {sent.url}")
        )
        open_built_page(page, path)
        page.evaluate(_UNFOLD)
        return page, faults

    yield open_page
    context.close()
