"""The book's sources: beside the package in a checkout, and inside it in an installed wheel."""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pbpd_lab
from pbpd_lab.errors import InputError

SUFFIXES = (".md", ".ipynb")

_UNITS = re.compile(r"^ ?units: (reader|printed|fixed) *$", re.MULTILINE)
_ALL_LEVELS = 999  # what `numbered: true` means to Sphinx


def book_root() -> Path:
    """The folder that holds _config.yml, _toc.yml and book/."""
    package = Path(pbpd_lab.__file__).parent
    return package / "_sources" if (package / "_sources").is_dir() else package.parent


def settings(name: str = "_config.yml", root: Path | None = None) -> dict[str, Any]:
    import yaml

    try:
        return dict(yaml.safe_load(((root or book_root()) / name).read_text(encoding="utf-8")))
    except yaml.YAMLError as error:
        raise InputError(f"{name} is not valid YAML. Check its indentation and its brackets:\n{error}") from None


class Part(NamedTuple):
    """One list of pages in _toc.yml: a part, the chapters of a book without parts, or the sections of a page."""

    caption: str
    numbered: int  # how many levels of headings have numbers
    entries: list["Entry"]


class Entry(NamedTuple):
    page: Path  # relative to the book's root
    parts: list[Part]

    def pages(self) -> list[Path]:
        """This page and those under it, in reading order."""
        return [self.page, *(page for part in self.parts for entry in part.entries for page in entry.pages())]


def _page_file(root: Path, name: str) -> Path:
    for file in (Path(name), *(Path(name + suffix) for suffix in SUFFIXES)):
        if file.suffix in SUFFIXES and (root / file).is_file():
            return file
    raise InputError(f"_toc.yml lists {name}, but {root} has no such .md or .ipynb file. Correct the entry.")


def _matching(root: Path, pattern: str) -> list[str]:
    from sphinx.util.matching import patmatch

    folder = root / re.split(r"[*?[]", pattern)[0].rpartition("/")[0]
    files = (file.relative_to(root) for file in folder.rglob("*") if file.suffix in SUFFIXES)
    names = {file.with_suffix("").as_posix() for file in files if not any(part[0] == "." for part in file.parts)}
    return sorted(name for name in names if patmatch(name, pattern))


def contents(root: Path | None = None) -> Entry:
    """The front page, with all other pages under it. Links to other sites are left out."""
    from sphinx_external_toc.parsing import MalformedError, parse_toc_data

    folder = root or book_root()
    try:
        site = parse_toc_data({"format": "jb-book"} | settings("_toc.yml", folder))
    except MalformedError as error:
        raise InputError(f"_toc.yml is not a valid table of contents: {error}") from None

    def entry(name: str) -> Entry:
        found = []
        for tree in site[name].subtrees if name in site else []:
            names = [str(item) for item in tree.items if isinstance(item, str)]
            names = [each for item in names for each in (_matching(folder, item) if item in tree.globs() else [item])]
            entries = [entry(each) for each in names[:: -1 if tree.reversed else 1] if each != name]
            found.append(Part(tree.caption or "", _ALL_LEVELS if tree.numbered is True else tree.numbered, entries))
        return Entry(_page_file(folder, name), found)

    return entry(site.root.docname)


def parts(root: Path | None = None) -> dict[str, list[Path]]:
    """The pages of each part, relative to `book_root`. The front page comes first, in a part with no name."""
    front = contents(root)
    found = {"": [front.page]}
    for part in front.parts:
        # A part without a caption continues the one before it.
        pages = found.setdefault(part.caption or list(found)[-1], [])
        pages += [page for entry in part.entries for page in entry.pages()]
    return found


def pages(root: Path | None = None) -> list[Path]:
    """The book's pages in reading order."""
    return contents(root).pages()


def page_text(page: Path, root: Path | None = None) -> str:
    return ((root or book_root()) / page).read_text(encoding="utf-8")


class Cell(NamedTuple):
    is_code: bool
    source: str
    metadata: dict[str, Any]
    solves: str  # the label of the exercise whose solution this is part of, if any
    units: str  # "reader", "printed" or "fixed"
    opening: str = ""  # the solution-start directive that it follows, if any


def cells(page: Path, root: Path | None = None) -> list[Cell]:
    """A page's cells. Text is cut after an exercise, around a solution, and where the kind of units changes."""
    import yaml
    from jupytext.myst import MystMetadataParsingError

    try:
        return [
            cell._replace(source=page_text(page.parent / str(name), root))
            if (name := cell.metadata.get("load"))
            else cell
            for cell in _cut(page_text(page, root), page.suffix)
        ]
    except (OSError, ValueError, yaml.YAMLError, MystMetadataParsingError) as error:
        raise InputError(f"{page.as_posix()} cannot be read as a page: {error}") from None


def _pieces(text: str) -> Iterator[tuple[str, str, str]]:
    """The kind, the argument and the source of each piece of a Markdown cell. Other text has no kind."""
    from pbpd_lab.teaching.course.markup import blocks

    lines, position = text.split("\n"), 0
    for block in (block for block in blocks(text) if not block.prefix):
        units = _UNITS.findall(block.body) if block.kind == "comment" else []
        if block.kind in ("exercise", "exercise-end"):
            yield "", "", "\n".join(lines[position : block.end])
        elif units or block.kind in ("solution", "solution-start", "solution-end"):
            yield "", "", "\n".join(lines[position : block.start])
            yield block.kind, units[-1] if units else block.argument, "\n".join(lines[block.start : block.end])
        else:
            continue
        position = block.end
    yield "", "", "\n".join(lines[position:])


@lru_cache
def _cut(text: str, suffix: str) -> list[Cell]:
    import jupytext

    label, units, opening, found = "", "reader", "", []
    for cell in jupytext.reads(text, fmt="ipynb" if suffix == ".ipynb" else "md:myst").cells:
        if cell.cell_type == "code":
            found.append(Cell(True, cell.source, dict(cell.metadata), label, units, opening))
        for name, data in cell.get("attachments", {}).items():  # pictures that were pasted into a notebook
            kind = next(iter(data))
            cell.source = cell.source.replace(f"(attachment:{name})", f"(data:{kind};base64,{data[kind].strip()})")
        for kind, argument, source in _pieces(cell.source) if cell.cell_type == "markdown" else ():
            if kind == "comment":
                units = argument
            elif kind in ("solution-start", "solution-end"):
                label, opening = (argument, source) if kind == "solution-start" else ("", "")
            elif source.strip():
                found.append(Cell(False, source.strip(), {}, argument or label, units, opening))
    return found
