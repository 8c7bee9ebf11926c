"""The built book as one PDF, printed by a browser."""

import html
import io
import posixpath
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bs4 import BeautifulSoup, Tag
from pypdf import PdfReader

from pbpd_lab.errors import InputError, writing_to
from pbpd_lab.publishing.plain_outputs import default_text
from pbpd_lab.saving import replace_file
from pbpd_lab.teaching.course.sources import parts, settings
from pbpd_lab.teaching.drawing.page import asset

if TYPE_CHECKING:
    from playwright.sync_api import Browser

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge")
_QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
_SCREEN_ONLY = ".headerlink, script, style, details.above-input, summary[aria-label], .screen-only"
_TEXT_WIDTH = 642  # in CSS pixels, the 170 mm between the margins of print.css
_FOOTER = '<div style="width: 100%; text-align: center; font: 9px sans-serif"><span class="pageNumber"></span></div>'


@contextmanager
def browser() -> Iterator["Browser"]:
    """Start Chromium, Chrome or Edge without a window: one on PATH, or else one where its installer puts it."""
    from playwright.sync_api import Error, sync_playwright

    found: list[dict[str, Any]] = [{"executable_path": path} for path in map(shutil.which, _BROWSERS) if path]
    with sync_playwright() as playwright:
        for where in [*found, {"channel": "chrome"}, {"channel": "msedge"}]:
            try:
                started = playwright.chromium.launch(args=_QUIET, **where)
            except Error:
                continue
            yield started
            return
    raise InputError("Needs Chrome, Edge or Chromium, and none would start. Install one, or put it on PATH.")


def _article(site: Path, name: str) -> Tag:
    """A page's content. Its ids get its own name in front, so that all pages can share one file."""
    soup = BeautifulSoup((site / f"{name}.html").read_text(encoding="utf-8"), "html.parser")
    (article,) = soup.select("article.bd-article")
    for element in article.select(_SCREEN_ONLY):
        element.decompose()
    for element in article.select("[id]"):
        element["id"] = f"{_anchor(name)}-{element['id']}"
    for element in article.select("[data-frames]"):
        del element["data-frames"]
    for element in article.select("details"):
        element["open"] = ""
    for image in article.select("img[src]:not([src*=':'])"):
        image["src"] = f"{(site / name).parent.as_uri()}/{image['src']}"
    for link in article.select("a[href]:not([href*=':'])"):
        target, _, fragment = str(link["href"]).partition("#")
        other = posixpath.normpath(posixpath.join(posixpath.dirname(name), target)).removesuffix(".html")
        link["href"] = f"#{_anchor(other if target else name)}{'-' * bool(fragment)}{fragment}"
    article["id"] = _anchor(name)
    return article


def _title(article: Tag) -> str:
    return article.h1.get_text() if article.h1 else ""


def _page_number(anchor: str, words: str = "") -> str:
    """A link that gets its page's number once the book has been laid out."""
    return f'<a class="page" href="#{anchor}">{words}<output></output></a>'


def _take_solutions(article: Tag) -> str:
    """Move a chapter's solutions out, and leave their pages under the exercises."""
    solutions = [solution.extract() for solution in article.select(".solution")]
    for solution in solutions:
        link = solution.select_one(".admonition-title a")
        if link and (exercise := article.find(id=str(link["href"])[1:])):  # it may be on another page
            solution["id"] = anchor = f"{exercise['id']}-solution"
            note = f'<p class="where">{_page_number(anchor, "Solution on page ")}</p>'
            exercise.append(BeautifulSoup(note, "html.parser"))
    return f"<h2>{html.escape(_title(article))}</h2>{''.join(map(str, solutions))}" if solutions else ""


def _set_controls(article: Tag, units: str) -> None:
    """No script runs in print to put the controls in these units."""
    for control in article.select("[data-texts]"):
        if shown := control.option or control.find_next_sibling("output"):
            shown.string = default_text(control, units)


def _index(site: Path, book: str) -> str:
    entries = []
    for entry in _article(site, "genindex").select(".indextable li"):
        links = entry.select("a")
        places = sorted((str(link["href"])[1:] for link in links), key=lambda place: book.find(f'id="{place}"'))
        pages = map(_page_number, places)
        entries.append(f"<p>{html.escape(links[0].get_text())}, {', '.join(pages)}</p>")
    return f'<article id="index"><h1>Index</h1><div class="index">{"".join(entries)}</div></article>'


def _anchor(name: str) -> str:
    return name.replace("/", "-")


def _contents_line(anchor: str, title: str) -> str:
    return _page_number(anchor, f"<span>{html.escape(title)}</span>")


def _whole_book(site: Path, units: str, root: Path | None) -> str:
    contents, articles, solutions = [], [], []
    for part, pages in parts(root).items():
        contents.append(f'<p class="part">{html.escape(part)}</p>')
        for article in (_article(site, page.with_suffix("").as_posix()) for page in pages):
            _set_controls(article, units)
            contents.append(_contents_line(str(article["id"]), _title(article)))
            solutions.append(_take_solutions(article))
            articles.append(str(article))
    index = _index(site, "".join(articles))
    articles += [f'<article id="solutions"><h1>Solutions</h1>{"".join(solutions)}</article>', index]
    contents += ['<p class="part"></p>', _contents_line("solutions", "Solutions"), _contents_line("index", "Index")]
    title, author = (html.escape(str(settings(root=root).get(name, ""))) for name in ("title", "author"))
    mathjax = '<script>MathJax = {options: {processHtmlClass: "math"}}</script>'
    mathjax += f'<script src="{(site / "_static/mathjax/tex-chtml.js").as_uri()}"></script>'
    styles = (site / "_static/pygments.css").read_text(encoding="utf-8") + asset("pbpd.css")
    styles += "".join(asset(name, "publishing") for name in ("print.css", "paper.css", "summary.css"))
    return (
        f'<!doctype html><html lang="en" data-theme="light" data-units="{units}"><meta charset="utf-8">'
        f"<title>{title}</title><style>{styles}</style>{mathjax}"
        f"<script>{asset('paper.js', 'publishing')}</script><body>"
        f'<header><p class="title">{title}</p><p>{author}</p></header>'
        f"<nav><h1>Contents</h1>{''.join(contents)}</nav>{''.join(articles)}</html>"
    )


def print_book(site: Path, file: Path, units: str = "SI", root: Path | None = None) -> int:
    """Print the site built in `site`, from the sources in `root`, to `file`. Returns the number of pages."""
    with writing_to(site):
        replace_file(source := site.parent / "print.html", _whole_book(site, units, root).encode())
    with browser() as started:
        page = started.new_page(offline=True, viewport={"width": _TEXT_WIDTH, "height": 1000})
        page.emulate_media(media="print")
        page.goto(source.as_uri(), timeout=0)
        # One table that is too wide would make the browser reduce every page.
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(fitToPaper)")
        footer = partial(page.pdf, display_header_footer=True, header_template="<span></span>", footer_template=_FOOTER)
        printed = partial(footer, prefer_css_page_size=True, print_background=True)
        # Only a first printing can tell on which page each chapter, solution and term stands.
        draft = PdfReader(io.BytesIO(printed()))
        numbers = {
            name.lstrip("/"): draft.get_destination_page_number(to) for name, to in draft.named_destinations.items()
        }
        fill = "n => document.querySelectorAll('a.page').forEach(a => a.lastChild.value = n[a.hash.slice(1)] + 1)"
        page.evaluate(fill, numbers)
        content = printed(outline=True, tagged=True)
    with writing_to(file):
        replace_file(file, content)
    return len(draft.pages)
