"""A page's MyST as the plain Markdown that every notebook viewer shows."""

import base64
import csv
import mimetypes
import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

from pbpd_lab.errors import InputError
from pbpd_lab.publishing.citations import Citations
from pbpd_lab.publishing.data_files import is_in_book
from pbpd_lab.publishing.outline import LISTINGS, TABLES, Item, Outline, missing, numbered_kind
from pbpd_lab.publishing.plain_math import plain_math
from pbpd_lab.publishing.prose import INLINE
from pbpd_lab.teaching.course.markup import Block, all_blocks, rewritten
from pbpd_lab.teaching.course.sources import Cell
from pbpd_lab.teaching.drawing import pictures

_NOTES = ("attention", "caution", "danger", "error", "hint", "important", "note", "seealso", "tip", "warning")
_UNSHOWN = ("target", "comment", "index", "tableofcontents", "exercise-end", "solution-start", "solution-end")
_ROLES = {"math": "${}$", "sub": "<sub>{}</sub>", "sup": "<sup>{}</sup>", "code": "`{}`", "kbd": "<kbd>{}</kbd>"}
# A notebook loses nothing but the style of these roles and directives, if it shows only their text.
_TEXT_ROLES = re.compile(
    r"py:\w+|func|class|meth|mod|term|abbr|index|guilabel|menuselection|file|command|fixed|nominal"
)
_UNTITLED = ("div", "container", "grid", "only")
_TEXT_BLOCKS = (*_UNTITLED, "tab-set", "tab-item", "card", "grid-item", "grid-item-card", "topic", "rubric", "glossary")
_TITLED = re.compile(r"(.*?)\s*<([^<>]+)>", re.DOTALL)


def notebook_name(page: Path) -> Path:
    return (page.relative_to("book") if page.is_relative_to("book") else page).with_suffix(".ipynb")


def linked_path(outline: Outline, page: Path, name: str) -> str:
    """The path from a page to a file that can be delivered, or nothing. A page's source cannot: it holds solutions."""
    file, root = outline.file(page, name).resolve(), outline.root.resolve()
    if not (os.path.isfile(file) and is_in_book(root, file)) or file.suffix == ".ipynb":  # noqa: PTH113
        return ""
    return "" if file.relative_to(root) in outline.pages else Path(os.path.relpath(file, root / page.parent)).as_posix()


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(part.strip("\n") for part in parts if part.strip())


def _table(block: Block) -> str:
    """A list-table or a csv-table as a Markdown table."""
    if block.kind == "csv-table":
        lines = filter(None, [block.options.get("header", ""), *block.body.split("\n")])
        rows = list(csv.reader(lines, skipinitialspace=True))
    else:
        listed = re.split(r"^[*-] ", block.body, flags=re.MULTILINE)[1:]
        rows = [re.split(r"^ *[*-](?: |$)", row, flags=re.MULTILINE)[1:] for row in listed]
    head = rows.pop(0) if rows and {"header", "header-rows"} & set(block.options) else [""] * len(rows and rows[0])
    return "\n".join(
        f"| {' | '.join(' '.join(cell.split()) for cell in row)} |" for row in [head, ["---"] * len(head), *rows]
    )


class PlainMarkdown:
    """Converts the cells of one page. The images of the last cell are in `attachments`."""

    def __init__(self, outline: Outline, page: Path, with_solutions: bool) -> None:
        self._outline, self._page, self._with_solutions = outline, page, with_solutions
        self._citations = Citations(outline, page)
        self._footnotes: dict[str, int] = {}
        self._items: Iterator[Item] = iter([])
        self._solves = self._source = ""
        self.attachments: dict[str, dict[str, str]] = {}

    def cell(self, cell: Cell, text: str, items: list[Item]) -> str:
        """`text` is the cell's finished prose, and `items` are its headings and numbered items."""
        self._items, self._solves, self._source, self.attachments = iter(items), cell.solves, cell.source, {}
        return self._blocks(text)

    def _place(self, *written: str) -> str:
        return self._outline.place(self._page, self._source, *written)

    def _unshown(self, shown: str, *written: str) -> str:
        """Warn of markup that a notebook cannot show. Returns `shown`, which takes its place."""
        markup = " ".join(" ".join(written).split())
        self._outline.warn(self._place(*written), f"The notebook cannot show {markup} as the site does.")
        return shown

    def _blocks(self, text: str, is_outermost: bool = True) -> str:
        return rewritten(text, lambda block: self._block(block._replace(level=block.level * is_outermost)), self.inline)

    def inline(self, text: str) -> str:
        return plain_math(INLINE.sub(self._span, text))

    def _span(self, match: re.Match[str]) -> str:
        if match["role"]:
            return self._role(match["role"], match["content"])
        if match["footnote"]:
            return self._footnote(match["footnote"])
        if match.string.startswith("\\begin{", match.start()):
            place = self._place(match.string[match.start() :].splitlines(keepends=True)[0])
            self._outline.warn(place, "The site shows this LaTeX environment as text. Put it between $$ and $$.")
        if match["img"]:
            if self._outline.file(self._page, unquote(match["source"])).is_file():
                return match["img"] + self._attached(match["source"])
            return self._unshown(match[0], match["source"])
        if match["image"]:
            return self._image(match["address"], match["text"])
        if not match["address"] or ":" in match["address"]:
            return match[0]
        if item := self._outline.find(self._page, match["address"]):
            return self._link(item, match["text"] or item.name)
        if not match["text"]:
            raise missing(self._place(match[0]), match["address"])
        return self._file_link(match["text"], unquote(match["address"]), match[0])

    def _file_link(self, text: str, name: str, written: str) -> str:
        """A link to a file, which is then delivered with the notebook."""
        if ":" in name:
            return f"[{text}]({name})"
        if not (path := linked_path(self._outline, self._page, name)):
            return self._unshown(text, written)
        return f"[{text}]({quote(path)})"

    def _footnote(self, name: str) -> str:
        return f"<sup>{name if name.isdigit() else self._footnotes.setdefault(name, len(self._footnotes) + 1)}</sup>"

    def _link(self, item: Item, text: str) -> str:
        here, there = (f"/{notebook_name(page).as_posix()}" for page in (self._page, item.page))
        address = posixpath.relpath(there, posixpath.dirname(here)).replace(" ", "%20") * (here != there)
        if item.kind == "Section":
            address += "#" + re.sub(r"[()]", lambda mark: f"%{ord(mark[0]):x}", item.heading.replace(" ", "-"))
        return f"[{text}]({address})" if address else text

    def _role(self, role: str, content: str) -> str:
        if role.startswith(("cite", "footcite")):
            return self._citations.citation(role, content)
        text, target = titled.groups() if (titled := _TITLED.fullmatch(content)) else ("", content)
        written = f"{{{role}}}`{content}`"
        if role == "download":
            return self._file_link(text or target, target, written)
        if role in _ROLES or _TEXT_ROLES.fullmatch(role):
            return _ROLES[role].format(content) if role in _ROLES else text or content
        if role not in ("doc", "ref", "numref", "eq"):
            return self._unshown(written, written)
        if not (item := (self._outline.find if role == "doc" else self._outline.labeled)(self._page, target)):
            if role == "ref":  # Sphinx has labels of its own, such as genindex, and reports any that is unknown
                return text or target
            raise missing(self._place(written), target)
        settings = self._outline.sphinx_settings
        if role == "eq":
            text = settings.get("math_eqref_format", "({number})")
        elif role == "numref":
            text = text or settings.get("numfig_format", {}).get(item.kind.lower().replace("chapter", "section"), "")
        text = re.sub(r"%s|\{number\}", item.number, text).replace("{name}", item.title)
        return self._link(item, text or (item.name if role == "numref" else item.title or item.name))

    def _read(self, name: str) -> Path:
        if not (file := self._outline.file(self._page, name)).is_file():
            raise missing(self._place(name), name)
        return file

    def _image(self, address: str, description: str) -> str:
        return f"![{description}]({address if ':' in address else self._attached(address)})"

    def _attached(self, address: str) -> str:
        file = self._read(unquote(address))
        kind, content = mimetypes.guess_type(file)[0] or "image/png", file.read_bytes()
        if kind == "image/svg+xml":  # JupyterLab shows no attached SVG
            with suppress(ImportError):
                kind, content = "image/png", pictures.png(content.decode(), 1.5)
        name = f"image-{len(self.attachments) + 1}{mimetypes.guess_extension(kind)}"
        self.attachments[name] = {kind: base64.b64encode(content).decode()}
        return f"attachment:{name}"

    def _include(self, block: Block) -> str:
        """The outline does not count what an included file holds, so a file with numbered items is not shown."""
        text = self._read(block.argument).read_text(encoding="utf-8", errors="replace")
        if block.options or any(numbered_kind(inner) or inner.kind == "include" for inner in all_blocks(text)):
            return self._unshown(f"*See the book for {block.argument}.*", "{include}", block.argument)
        return self._blocks(text, is_outermost=False)

    def _listing(self, block: Block) -> str:
        code, language = block.body, block.argument
        if block.kind == "literalinclude":
            code, language = (
                _included(self._read(block.argument), block.options),
                block.options.get("language", "python"),
            )
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
        return f"{fence}{language}\n{code.rstrip()}\n{fence}"

    def _block(self, block: Block) -> str:
        item = next(self._items) if block.level or numbered_kind(block) else None
        kind, number = block.kind, f"**{item.name}.** " if item else ""
        if kind == "solution-start" and not self._with_solutions:
            raise InputError(
                f"{self._place('{solution-start}', block.argument)}: This solution cannot be left out, since it starts "
                "inside a directive, a list or an included file. Move it out, or use the solution directive."
            )
        if kind == "solution" and (not self._with_solutions or "hidden" in block.options):
            attachments = dict(self.attachments)
            self._blocks(block.body, is_outermost=False)  # its figures and equations still take their numbers
            self.attachments = attachments
            return ""
        if kind in _UNSHOWN:
            return ""
        if kind == "heading":
            return self.inline(f"{'#' * block.level} {item.heading}" if item else f"**{block.argument}**")
        if kind == "math":
            latex = " ".join(f"{block.argument} {block.body}".split()) if "%" not in block.body else f"{block.body}\n"
            return plain_math(f"$$ {latex} " + (f"\\tag{{{item.number}}} $$" if item else "$$"))
        if kind in ("bibliography", "footbibliography"):
            return self._citations.bibliography(block)
        if kind == "include":
            return self._include(block)
        if kind in ("eval-rst", "glue:figure") or "file" in block.options or "url" in block.options:
            self._unshown("", f"{{{kind}}}", block.argument)
        if kind in ("listing", "code", "eval-rst", *LISTINGS):
            return _paragraphs(number + self.inline(block.options.get("caption", "")), self._listing(block))
        if block.is_literal:
            return block.body if block.argument == "html" else ""
        title, body = self.inline(block.argument), self._blocks(block.body, is_outermost=False)
        if kind in ("figure", "image"):
            return _paragraphs(self._image(block.argument, block.options.get("alt", "")), number + body)
        if kind in ("figure-md", "glue:figure"):
            image, _, caption = body.partition("\n\n") if kind == "figure-md" else ("", "", body)
            return _paragraphs(image, number + caption)
        if kind in TABLES:
            return _paragraphs(number + title, body if kind == "table" else self.inline(_table(block)))
        if kind in ("exercise", "exercise-start"):
            return _paragraphs(
                f"### Exercise {item.number if item else ''}".strip() + f" ({title})" * bool(title), body
            )
        if kind == "solution":
            return _paragraphs("**Solution**" * (not self._solves), body)
        if kind == "footnote":
            return f"{self._footnote(block.argument)} {body}"
        if kind in ("dropdown", "toggle"):
            summary = f"<b>{title or 'Details'}</b> (click to show)"  # JupyterLab's MyST extension draws no arrow
            return _paragraphs(f"<details>\n<summary>{summary}</summary>", body, "</details>")
        if kind in _NOTES:
            title, body = kind.replace("seealso", "see also").capitalize(), _paragraphs(title, body)
        if kind in (*_NOTES, "admonition", "margin", "sidebar", "epigraph"):
            return "> " + _paragraphs(f"**{title}**" * bool(title), body).replace("\n", "\n> ")
        text = _paragraphs(f"**{title}**" * bool(title and kind not in _UNTITLED), body)
        return text if kind in _TEXT_BLOCKS else self._unshown(text, f"{{{kind}}}", block.argument)


def _included(file: Path, options: dict[str, str]) -> str:
    """The lines that a literalinclude selects. Sphinx is slow to import, and few pages need it."""
    from sphinx.config import Config
    from sphinx.directives.code import LiteralInclude, LiteralIncludeReader
    from sphinx.pycode import ModuleAnalyzer

    ModuleAnalyzer.cache.pop(("file", str(file)), None)  # the file may have changed
    try:
        typed = {name: LiteralInclude.option_spec[name](value) for name, value in options.items()}
        return LiteralIncludeReader(str(file), typed, Config()).read()[0]
    except (KeyError, ValueError) as error:
        raise InputError(f"The literalinclude of {file} cannot be read: {error}") from None
