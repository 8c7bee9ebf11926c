"""The book's Sphinx extension. It hands Sphinx each page already run, and adds notebooks and search."""

import json
import os
import re
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from docutils import nodes
from sphinx.addnodes import toctree
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util.typing import ExtensionMetadata

from pbpd_lab.folders import digest, update_file
from pbpd_lab.publishing import numbering, web
from pbpd_lab.publishing.downloads import DOWNLOAD_FOLDERS, WRITTEN_ELSEWHERE, write_downloads
from pbpd_lab.publishing.outline import Outline, short_label
from pbpd_lab.publishing.plain_markdown import notebook_name
from pbpd_lab.publishing.results import PageResults, data_files, page_results
from pbpd_lab.publishing.search_index import index_script, page_index

_REFERENCE = re.compile(r"\{(?:numref|eq|ref)\}`(?:[^`<]*<)?([^`>]+)")
_SCRIPTS = ("units", "saving", "explorer", "figures", "exercises", "notebook", "keyboard", "paper")


@dataclass
class _Book:
    outline: Outline
    results: dict[Path, PageResults]
    pages: dict[str, Path]  # by Sphinx's name for each
    sources: dict[str, str]


_BOOKS: WeakKeyDictionary[Sphinx, _Book] = WeakKeyDictionary()


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path += [str(files(f"pbpd_lab.{owner}") / "static") for owner in ("teaching", "publishing")]
    config.templates_path = [*config.templates_path, str(files("pbpd_lab.publishing") / "templates")]
    config.nb_execution_mode = "off"
    config.nb_custom_formats = {".md": ["nbformat.reads", {"as_version": 4}, False]}
    config.nb_code_prompt_show, config.nb_code_prompt_hide = "Show the code", "Hide the code"


def _publishing_code() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))


def _changed_pages(app: Sphinx, environment: BuildEnvironment, *_: object) -> list[str]:
    """A page also changes with the package that runs and publishes it, and with the numbers of what it refers to."""
    outline, code = Outline(Path(app.srcdir)), _publishing_code()
    results = page_results(outline.root, outline.pages)
    pages = {page.with_suffix("").as_posix(): page for page in results}
    sources = {name: web.page_source(outline, page, results[page]) for name, page in pages.items()}
    _BOOKS[app] = _Book(outline, results, pages, sources)
    digests = {}
    for name, page in pages.items():
        targets = [outline.labeled(page, label) for label in _REFERENCE.findall(sources[name])]
        shown = f"{sources[name]}{targets}{outline.placed(page)}{data_files(outline.root, page)}"
        digests[name] = digest(code + shown.encode())
    before, vars(environment)["pbpd_digests"] = getattr(environment, "pbpd_digests", {}), digests
    return [name for name in digests if before.get(name) != digests[name]]


def _add_anchors(app: Sphinx, doctree: nodes.document) -> None:
    """Keep the addresses that earlier releases gave to figures, tables and equations."""
    book = _BOOKS[app]
    for item in book.outline.labels(book.pages.get(app.env.docname, Path())).values():
        anchor = nodes.make_id("equation-" * (item.kind == "Equation") + web.sphinx_label(book.outline, item))
        if item.label and item.number and (node := doctree.ids.get(anchor)) is not None:
            node["ids"] += [name for name in dict.fromkeys([item.label, short_label(item)]) if name not in doctree.ids]


def _read(app: Sphinx, name: str, source: list[str]) -> None:
    source[0] = _BOOKS[app].sources.get(name, source[0])


def _list_the_index(app: Sphinx, doctree: nodes.document) -> None:
    """The table of contents takes only files, and the index is not one."""
    if app.env.docname == app.config.root_doc and (parts := list(doctree.findall(toctree))):
        parts[-1]["entries"].append((None, "genindex"))


def binder_address(repository: str, branch: str, notebook: Path) -> str | None:
    """Where Binder runs a notebook, if the book has a home on GitHub."""
    if match := re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?", repository):
        return f"https://mybinder.org/v2/gh/{match[1]}/{branch}?urlpath=lab/tree/notebooks/{notebook.as_posix()}"
    return None


def _page_index_file(app: Sphinx, name: str) -> Path:
    """A rebuild writes only the pages that changed, so each page's part of the search index is kept."""
    return Path(app.doctreedir, "search", f"{name}.json")


def _index_page(app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: object) -> None:
    if doctree is not None:
        update_file(_page_index_file(app, name), json.dumps(page_index(context["body"], f"{name}.html")).encode())


def _write_search_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        pages = (json.loads(_page_index_file(app, name).read_bytes()) for name in _BOOKS[app].sources)
        update_file(Path(app.outdir, "_static", "search_index.js"), index_script(pages).encode())


def _print_warnings(app: Sphinx, error: Exception | None) -> None:
    """They are not Sphinx's warnings, since those stop the build."""
    if error is None:
        print("", *_BOOKS[app].outline.warnings, sep="\n")


def _add_buttons(app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: object) -> None:
    """Offer the page as a notebook, and link to the repository and to Binder only if they exist."""
    if (page := _BOOKS[app].pages.get(name)) is None:
        return
    if not os.environ.get(WRITTEN_ELSEWHERE):
        write_downloads(Path(app.outdir), _BOOKS[app].outline, page, _BOOKS[app].results[page])
    file = DOWNLOAD_FOLDERS["SI"] / notebook_name(page)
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


def setup(app: Sphinx) -> ExtensionMetadata:
    numbering.setup(app)
    app.connect("config-inited", _configure, priority=100)
    app.connect("env-get-outdated", _changed_pages)
    app.connect("source-read", _read, priority=100)
    app.connect("doctree-read", _list_the_index, priority=400)
    app.connect("doctree-read", _add_anchors)
    app.connect("html-page-context", _add_buttons, priority=900)
    app.connect("html-page-context", _index_page)
    app.connect("build-finished", _write_search_index)
    app.connect("build-finished", _print_warnings)
    for name in ("pbpd.css", "book.css", "paper.css", "summary.css"):
        app.add_css_file(name)
    for name in _SCRIPTS:
        app.add_js_file(f"{name}.js")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
