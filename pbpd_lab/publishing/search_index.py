"""What the search page reads: the prose of each section in both systems of units, and where the glossary leads."""

import json
import posixpath
import re
from collections.abc import Iterable, Iterator
from typing import TypedDict

from bs4 import BeautifulSoup, Tag

# Most of a page's markup has no words. Dropping it first makes the page much quicker to parse.
_WORDLESS = re.compile(r'<(svg|math|style|script)\b.*?</\1>|<img [^>]*>| data-frames="[^"]*"', re.DOTALL)
_LISTING = re.compile(r"<pre>.*?</pre>", re.DOTALL)
_HEADINGS = ["h1", "h2", "h3"]
_SYSTEMS = ("pbpd-si", "pbpd-us")
# A result never quotes these. A solution would give an exercise away.
_UNQUOTED = {"solution", "admonition-title", "pbpd-steps", "pbpd-table", "pbpd-controls", "pbpd-readout"}


class Section(TypedDict):
    address: str
    page: str  # the title of its page
    title: str  # empty for the text before a page's first section
    terms: list[str]  # those that it defines in bold
    name: str  # the full Python name, for an entry of the API page
    passages: list[list[str]]  # each in SI, and then in US units if that differs
    words: str  # of code, results and solutions, which are searched but not quoted


class Term(TypedDict):
    names: list[str]  # the first is the one that the book uses
    address: str


class PageIndex(TypedDict):
    sections: list[Section]
    glossary: list[Term]


def _classes(element: Tag) -> set[str]:
    return set(element.get_attribute_list("class"))


def _text(element: Tag, hidden: str = "pbpd-us") -> str:
    def parts(parent: Tag) -> Iterator[str]:
        for child in parent.children:
            if not isinstance(child, Tag):
                yield str(child)
            elif not _classes(child) & {hidden, "headerlink"}:
                yield from parts(child)

    cells = element.find_all(["td", "th"], recursive=False) or [element]
    return " · ".join(filter(None, (re.sub(r"[ \n]+", " ", "".join(parts(cell))).strip() for cell in cells)))


def _contents(parent: Tag) -> Iterator[tuple[Tag, bool]]:
    """The blocks of a section, without its subsections, and whether each may be quoted."""
    for child in parent.find_all(recursive=False):
        if child.name in _HEADINGS or "pbpd-manual" in _classes(child) or child.find(_HEADINGS, recursive=False):
            continue
        if child.name in ("pre", "thead", "summary") or _classes(child) & {*_UNQUOTED, "math"}:
            yield child, False
        elif child.name in ("p", "tr", "caption") or (child.name in ("li", "dt", "dd") and not child.p):
            yield child, True
        elif not (child.name == "dl" and child.select_one("dt[id]")):
            yield from _contents(child)


def _section(body: Tag, address: str, page: str, title: str, name: str = "", signature: str = "") -> Section:
    blocks = list(_contents(body))
    quoted = [block for block, is_quoted in blocks if is_quoted]
    versions = (list(dict.fromkeys(_text(block, hidden) for hidden in reversed(_SYSTEMS))) for block in quoted)
    unquoted = " ".join([signature, *(block.get_text(" ") for block, is_quoted in blocks if not is_quoted)])
    return Section(
        address=address,
        page=page,
        title=title,
        terms=[_text(bold) for block in quoted for bold in block.find_all("strong") if bold.find(class_="target")],
        name=name,
        passages=[passage for passage in versions if passage[0]],
        words=" ".join(dict.fromkeys(re.findall(r"[^\W\d]\w+", unquoted))),
    )


def _sections(soup: BeautifulSoup, file: str) -> Iterator[Section]:
    page = ""
    for heading in soup.find_all(_HEADINGS):
        if (body := heading.parent) is None or body.name != "section":
            continue
        if heading.name == "h1":
            page = _text(heading)
            yield _section(body, file, page, "")
        else:
            yield _section(body, f"{file}#{body['id']}", page, _text(heading))
    for entry in soup.select(".pbpd-manual dt[id]"):
        if description := entry.find_next_sibling("dd"):
            name = str(entry["id"])
            yield _section(description, f"{file}#{name}", page, name.removeprefix("pbpd_lab."), name, _text(entry))


def _glossary(soup: BeautifulSoup, file: str) -> Iterator[Term]:
    """A row is "Term (other names) | Persian | meaning | link". Commas separate names."""
    for row in soup.select("section#glossary tbody tr"):
        english, persian, *_ = map(_text, row.find_all("td"))
        names = [english.partition(" (")[0], english, persian, *re.split(r"[(),،]", f"{english},{persian}")]
        for link in row.select("td:last-child a"):
            address = posixpath.normpath(posixpath.join(posixpath.dirname(file), str(link["href"])))
            yield Term(names=list(dict.fromkeys(filter(None, map(str.strip, names)))), address=address)


def page_index(markup: str, file: str) -> PageIndex:
    """The index of one page, from its HTML. `file` is its address within the site."""
    light = _LISTING.sub(lambda listing: re.sub(r"</?span[^>]*>", "", listing[0]), _WORDLESS.sub("", markup))
    soup = BeautifulSoup(light, "html.parser")
    return PageIndex(sections=list(_sections(soup, file)), glossary=list(_glossary(soup, file)))


def index_script(pages: Iterable[PageIndex]) -> str:
    """The whole index, as a script, which is all that a page opened from disk may load."""
    whole = PageIndex(sections=[], glossary=[])
    for page in pages:
        whole["sections"] += page["sections"]
        whole["glossary"] += page["glossary"]
    return f"const SEARCH_INDEX = {json.dumps(whole, separators=(',', ':'))};\n"
