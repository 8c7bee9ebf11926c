"""The book's Sphinx extension. It hands Sphinx each page already run and numbered, and adds notebooks and search."""

import hashlib
import json
import re
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from sphinx.addnodes import toctree
from sphinx.application import Sphinx

from pbpd_lab.publishing import web
from pbpd_lab.publishing.notebooks import notebook_name, notebook_text
from pbpd_lab.publishing.outline import Outline
from pbpd_lab.publishing.results import page_results
from pbpd_lab.publishing.search_index import index_script, page_index
from pbpd_lab.saving import replace_file

_NOTEBOOKS = {"SI": Path("_notebooks"), "US": Path("_notebooks", "US")}  # static/notebook.js knows these folders
_SCRIPTS = ("units", "saving", "explorer", "figures", "exercises", "notebook", "keyboard", "paper")


@dataclass
class _Book:
    outline: Outline
    results: dict[Path, Any]
    sources: dict[str, str]


def _configure(app: Any, config: Any) -> None:
    config.html_static_path += [str(files(f"pbpd_lab.{owner}") / "static") for owner in ("teaching", "publishing")]
    config.templates_path = [*config.templates_path, str(files("pbpd_lab.publishing") / "templates")]
    config.nb_execution_mode = "off"
    config.nb_custom_formats = {".md": ["nbformat.reads", {"as_version": 4}, False]}
    config.nb_code_prompt_show, config.nb_code_prompt_hide = "Show the code", "Hide the code"


def _publishing_code() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))


def _changed_pages(app: Any, environment: Any, *_: object) -> list[str]:
    """A page also changes with the package that runs and publishes it, and with the numbers of what it refers to."""
    outline = Outline(Path(app.srcdir))
    results = page_results(outline.root, outline.pages)
    sources = {page.with_suffix("").as_posix(): web.page_source(outline, page, results[page]) for page in results}
    app.pbpd_book = _Book(outline, results, sources)
    before, code = getattr(environment, "pbpd_digests", {}), _publishing_code()
    environment.pbpd_digests = {name: hashlib.sha256(code + text.encode()).digest() for name, text in sources.items()}
    return [name for name, digest in environment.pbpd_digests.items() if before.get(name) != digest]


def _read(app: Any, name: str, source: list[str]) -> None:
    source[0] = app.pbpd_book.sources.get(name, source[0])


def _list_the_index(app: Any, doctree: Any) -> None:
    """The table of contents takes only files, and the index is not one."""
    if app.env.docname == app.config.root_doc and (parts := list(doctree.findall(toctree))):
        parts[-1]["entries"].append((None, "genindex"))


def binder_address(repository: str, branch: str, notebook: Path) -> str | None:
    """Where Binder runs a notebook, if the book has a home on GitHub."""
    if match := re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?", repository):
        return f"https://mybinder.org/v2/gh/{match[1]}/{branch}?urlpath=lab/tree/notebooks/{notebook.as_posix()}"
    return None


def _write(file: Path, text: str) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    replace_file(file, text.encode())


def _write_notebooks(site: Path, book: _Book, page: Path) -> None:
    """One for each system of units, and each again as a script, which a page opened from disk may load."""
    for units, folder in _NOTEBOOKS.items():
        text = notebook_text(book.outline, page, book.results[page], units=units)
        _write(file := site / folder / notebook_name(page), text)
        _write(file.with_suffix(".ipynb.js"), f"document.currentScript.notebook = {json.dumps(text)};\n")


def _page_index_file(app: Sphinx, name: str) -> Path:
    """A rebuild writes only the pages that changed, so each page's part of the search index is kept."""
    return Path(app.doctreedir, "search", f"{name}.json")


def _index_page(app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: object) -> None:
    if doctree is not None:
        _write(_page_index_file(app, name), json.dumps(page_index(context["body"], f"{name}.html")))


def _write_search_index(app: Any, error: Exception | None) -> None:
    if error is None:
        pages = (json.loads(_page_index_file(app, name).read_bytes()) for name in app.pbpd_book.sources)
        _write(Path(app.outdir, "_static", "search_index.js"), index_script(pages))


def _add_buttons(app: Any, name: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Offer the page as a notebook, and link to the repository and to Binder only if they exist."""
    if (page := Path(f"{name}.md")) not in app.pbpd_book.results:
        return
    _write_notebooks(Path(app.outdir), app.pbpd_book, page)
    file = _NOTEBOOKS["SI"] / notebook_name(page)
    options = app.config.html_theme_options
    repository, branch = options.get("repository_url", ""), options.get("repository_branch", "main")
    links = {
        "repository": (repository, "Source repository", "fa-code-branch"),
        "binder": (binder_address(repository, branch, notebook_name(page)), "Run this page on Binder", "fa-rocket"),
        "notebook": (context["pathto"](file.as_posix(), 1), "Download this page as a notebook", "fa-download"),
    }
    context["header_buttons"][:0] = [
        {"type": "link", "url": url, "tooltip": tooltip, "icon": f"fas {icon}", "label": f"{label}-button", "text": ""}
        for label, (url, tooltip, icon) in links.items()
        if url
    ]


def setup(app: Any) -> dict[str, Any]:
    app.connect("config-inited", _configure, priority=100)
    app.connect("env-get-outdated", _changed_pages)
    app.connect("source-read", _read, priority=100)
    app.connect("doctree-read", _list_the_index, priority=400)
    app.connect("html-page-context", _add_buttons, priority=900)
    app.connect("html-page-context", _index_page)
    app.connect("build-finished", _write_search_index)
    for name in ("pbpd.css", "book.css", "paper.css", "summary.css"):
        app.add_css_file(name)
    for name in _SCRIPTS:
        app.add_js_file(f"{name}.js")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
