"""The book's labels and numbers, counted by Sphinx's rules, so that notebooks can be exported without Sphinx."""

import json
import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pbpd_lab
from pbpd_lab.errors import InputError
from pbpd_lab.publishing.prose import as_myst
from pbpd_lab.teaching.course import sources
from pbpd_lab.teaching.course.markup import Block, all_blocks

TABLES = ("table", "list-table", "csv-table")
LISTINGS = ("code-block", "sourcecode", "literalinclude")

_PREFIXES = {"fig": "Figure", "tab": "Table"}
_BEFORE_LABEL = r"""(?:label|name)"?: *["']?|figure-md\} |\$ \(|\((?=\S*\)=)"""
_Number = tuple[int, ...]


class Item(NamedTuple):
    page: Path
    kind: str  # "Chapter", "Section", "Figure", "Table", "Equation", "Listing", "Exercise" or "Target"
    label: str = ""
    number: str = ""  # a heading below the numbered levels has the number of the section around it
    title: str = ""
    heading: str = ""  # the text of a heading as it is shown, with its number if it has its own

    @property
    def name(self) -> str:
        return f"{self.kind}\N{NO-BREAK SPACE}{self.number}" if self.number else self.title or self.kind


def numbered_kind(block: Block) -> str:
    """What Sphinx counts a block as, if anything."""
    counted = {
        "Figure": block.kind in ("figure", "figure-md", "glue:figure") and block.body.strip(),
        "Table": block.kind in TABLES and block.argument,
        "Equation": block.kind == "math" and block.label,
        "Listing": block.kind in LISTINGS and "caption" in block.options,
        "Exercise": block.kind in ("exercise", "exercise-start") and "nonumber" not in block.options,
    }
    return next((kind for kind, applies in counted.items() if applies), "")


def cell_figure(cell: sources.Cell) -> dict[str, str]:
    """The name and the caption that a code cell gives its output in MyST-NB's way."""
    return {name: str(value) for name, value in (cell.metadata.get("mystnb", {}).get("figure") or {}).items()}


def _slug(heading: str) -> str:
    """The anchor that MyST gives a heading, which leaves out its mathematics."""
    return re.sub(r"[^\w\- ]", "", re.sub(r"\$[^$]*\$", "", heading).lower().replace(" ", "-"))


def _with_targets(text: str) -> Iterator[tuple[Block, list[str]]]:
    """Each block with the names of the targets just before it. A target before a paragraph stands for itself."""
    lines, names = text.split("\n"), []
    for block in all_blocks(text):
        if block.kind == "target":
            names.append(block.argument)
            following = next((line for line in lines[block.end :] if line.strip()), "")
            if following.lstrip().startswith(("#", "```", ":::", "$$")) or following.endswith(")="):
                continue
        yield block, names
        names = []


class _Count:
    """One pass through the book in reading order."""

    def __init__(self, root: Path, front: sources.Entry) -> None:
        self.root = root
        self.counts: Counter[tuple[str, _Number]] = Counter()
        self.placed: dict[Path, list[list[Item]]] = defaultdict(list)
        self.labels: dict[Path, dict[str, Item]] = defaultdict(dict)
        self.headings: dict[Path, dict[str, Item]] = defaultdict(dict)
        self._page(front, (), 0)

    def _next(self, kind: str, within: _Number) -> _Number:
        self.counts[kind, within] += 1
        return (*within, self.counts[kind, within])

    def _numbered(self, page: Path, kind: str, label: str, section: _Number, title: str = "") -> Item:
        return Item(page, kind, label, ".".join(map(str, self._next(kind, section[:1]))), title)

    def _place(self, page: Path, label: str) -> str:
        """The page, and the last line that defines this label."""
        defines = re.compile(rf"(?:{_BEFORE_LABEL}){re.escape(label)}(?![\w-])")
        lines = sources.page_text(page, self.root).split("\n")
        return f"{page.as_posix()}:{max((n for n, line in enumerate(lines, 1) if defines.search(line)), default=1)}"

    def _name(self, item: Item, *labels: str) -> None:
        for label in filter(None, labels):
            if self.labels[item.page].setdefault(label.lower(), item) is not item:
                raise InputError(
                    f"{self._place(item.page, label)}: The page has the label {label!r} twice. Rename one."
                )

    def _heading(self, page: Path, title: str, number: _Number, is_own: bool) -> Item:
        slug, count, text = _slug(title), 0, ".".join(map(str, number))
        while slug in self.headings[page]:
            slug = f"{slug}-{(count := count + 1)}"
        kind = "Section" if self.headings[page] or len(number) > 1 else "Chapter"
        item = self.headings[page][slug] = Item(page, kind, "", text, title, f"{text}. {title}" if is_own else title)
        self.headings[page].setdefault("", item)
        return item

    def _output(self, page: Path, cell: sources.Cell, section: _Number) -> list[Item]:
        own, figure = str(cell.metadata.get("label", "")), cell_figure(cell)
        if own and own.partition("-")[0] not in _PREFIXES:
            raise InputError(f"{self._place(page, own)}: A cell has the label {own!r}. Begin it with fig- or tab-.")
        if not ((label := own or figure.get("name", "")) or figure.get("caption")):
            return []
        kind, title = _PREFIXES.get(label.partition("-")[0], "Figure"), (cell.metadata | figure).get("caption", "")
        self._name(item := self._numbered(page, kind, label, section, str(title)), label)
        return [item]

    def _page(self, entry: sources.Entry, parent: _Number, depth: int) -> None:
        """`parent` is the number of the page above, and `depth` is how many more levels have numbers."""
        page = entry.page
        sections = [(0, parent)]  # the level and the number of each open section
        for cell in sources.cells(page, self.root):
            self.placed[page].append(placed := self._output(page, cell, sections[-1][1]) if cell.is_code else [])
            for block, targets in () if cell.is_code else _with_targets(as_myst(cell.source)):
                if block.level:
                    sections = [section for section in sections if section[0] < block.level]
                    is_own, number = len(sections) <= depth, sections[-1][1]
                    sections.append((block.level, number := self._next("Section", number) if is_own else number))
                    placed.append(item := self._heading(page, block.argument, number, is_own))
                elif kind := numbered_kind(block):
                    title = block.body.strip().partition("\n\n")[0] if kind == "Figure" else block.argument
                    placed.append(item := self._numbered(page, kind, block.label, sections[-1][1], title))
                else:
                    item = Item(page, "Target", block.label, title=block.argument)
                self._name(item, block.label, *targets)
        self.headings[page].setdefault("", Item(page, "Chapter", title=page.stem))
        number = sections[:2][-1][1]
        for part in entry.parts:
            for child in part.entries:
                self._page(child, number, max(depth - 1, 0) if number else part.numbered)


class Outline:
    """The pages of the book under `root`, and what a reference on each of them leads to."""

    def __init__(self, root: Path | None = None) -> None:
        self.root = root or sources.book_root()
        self._front = sources.contents(self.root)
        self.pages, self.settings = self._front.pages(), sources.settings(root=self.root)
        self.sphinx_settings = (self.settings.get("sphinx") or {}).get("config") or {}
        self.warnings: dict[str, None] = {}  # of the export, in order and without repeats

    def place(self, page: Path, cell: str, *written: str) -> str:
        """The page and the line of the last of these texts. They follow one another in the text of `cell`."""
        source, end = sources.page_text(page, self.root), 0
        for text in written:
            end = found + len(text) if (found := cell.find(text, end)) >= 0 else end
        position = max(source.find(cell), 0)
        for line in filter(None, cell[:end].split("\n")):  # an .ipynb file stores each line as a JSON string
            stored = json.dumps(line, ensure_ascii=False)[1:-1] if page.suffix == ".ipynb" else line
            position = found + len(stored) if (found := source.find(stored, position)) >= 0 else position
        number = source.count("\n", 0, position) + 1
        return f"{page.as_posix()}:{number}"

    def warn(self, place: str, message: str) -> None:
        self.warnings[f"{place}: warning: {message}"] = None

    @cached_property
    def _count(self) -> _Count:
        return _Count(self.root, self._front)

    @property
    def chapters(self) -> list[Path]:
        """The pages that have numbers."""
        return [page for page in self.pages if self._count.headings[page][""].number]

    def placed(self, page: Path) -> list[list[Item]]:
        """For each cell, its headings and its numbered items, in order."""
        return self._count.placed[page]

    def labels(self, page: Path) -> dict[str, Item]:
        return self._count.labels[page]

    def file(self, page: Path, name: str) -> Path:
        """A file that a page names. A leading slash means the book's root, and /pbpd_lab/ the installed package."""
        if name.startswith("/pbpd_lab/"):
            return Path(pbpd_lab.__file__).parents[1] / name[1:]
        return self.root / name[1:] if name.startswith("/") else self.root / page.parent / name

    def owners(self, label: str) -> list[Path]:
        """The pages that define a label. Earlier releases had no numref or eq, and let pages share a label."""
        found = [page for page in self.pages if label.lower() in self.labels(page)]
        if len(found) < 2:
            return found
        return sorted(found, key=lambda page: not re.search(r"\{(numref|eq)\}`", sources.page_text(page, self.root)))

    def labeled(self, page: Path, label: str) -> Item | None:
        """The item with this label on `page`, or else anywhere in the book."""
        owners = [page] if label.lower() in self.labels(page) else self.owners(label)
        return self.labels(owners[0])[label.lower()] if owners else None

    def find(self, page: Path, link: str) -> Item | None:
        """The item that a link on `page` leads to: a page, a heading or a label."""
        file, _, anchor = link.partition("#")
        name = posixpath.normpath(posixpath.join("/", page.parent.as_posix(), file) if file else page.as_posix())
        names = (name.lstrip("/") + suffix for suffix in ("", *sources.SUFFIXES))
        if (target := next((Path(each) for each in names if Path(each) in self.pages), None)) is None:
            return None if anchor else self.labeled(page, file)
        aliases = {short_label(item): item for item in self.labels(target).values() if item.label}
        found = (aliases | self._count.headings[target] | self.labels(target)).get(anchor)
        return found or (None if file else self.labeled(page, anchor))


def short_label(item: Item) -> str:
    """A label without its page's name: fig-explorer for fig-base-shear-explorer. Earlier releases link to this."""
    return item.label.replace(f"-{item.page.stem.replace('_', '-')}-", "-", 1)


def missing(place: str, link: str) -> InputError:
    return InputError(f"{place} links to {link}, which is not in the book. Correct the link.")
