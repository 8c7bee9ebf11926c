"""The blocks of MyST Markdown that give a page its structure, as markdown-it finds them."""

import re
import textwrap
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import yaml
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

_KINDS = {
    "heading_open": "heading",
    "math_block": "math",
    "math_block_label": "math",
    "myst_target": "target",
    "myst_line_comment": "comment",
    "footnote_reference_open": "footnote",
    "code_block": "listing",
    "fence": "listing",
    "colon_fence": "div",
}
_LITERAL = {"listing", "math", "code", "code-block", "sourcecode", "literalinclude", "raw", "eval-rst", "bibliography"}
_DIRECTIVE = re.compile(r"\s*\{([\w:-]+)\}(.*)")
_OPTIONS = re.compile(r"(?:---+\n(?P<yaml>(?:.*\n)*?)---+\n|(?: *:[\w-]+:.*\n)*)")
_OPTION = re.compile(r"^ *:([\w-]+): *([\"']?)(.*?)\2 *$", re.MULTILINE)


class Block(NamedTuple):
    kind: str  # the name of a directive, or one of the values of _KINDS
    start: int  # its first line, counted from 0
    end: int  # the line after its last
    prefix: str  # the indentation, or the marker of a list or a quotation, on its first line
    argument: str  # also the text of a heading, the name of a target or footnote, or the language of a listing
    options: dict[str, str]
    body: str = ""
    body_start: int = 0
    level: int = 0  # of a heading that begins a section

    @property
    def is_literal(self) -> bool:
        """Whether its body is something other than Markdown."""
        return self.kind in _LITERAL or self.kind == "comment"

    @property
    def label(self) -> str:
        return self.options.get("label") or self.options.get("name", self.argument * (self.kind == "figure-md"))


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable("table").use(myst_block_plugin).use(colon_fence_plugin)
    return parser.use(dollarmath_plugin).use(footnote_plugin).disable(["inline", "footnote_tail"])


def _with_directive(block: Block, token: Token) -> Block:
    if not ((named := _DIRECTIVE.match(token.info)) and (head := _OPTIONS.match(token.content))):
        return block._replace(argument=token.info.strip(), body_start=block.start + 1)
    written = {name: value for name, _, value in _OPTION.findall(head[0])}
    options = yaml.load(head["yaml"], yaml.BaseLoader) if head["yaml"] else written
    body, body_start = token.content[head.end() :].rstrip(), block.start + 1 + head[0].count("\n")
    return block._replace(kind=named[1], argument=named[2].strip(), options=options, body=body, body_start=body_start)


@lru_cache(maxsize=8192)
def blocks(text: str) -> list[Block]:
    """The outermost blocks. Paragraphs, lists, quotations and tables are not listed, but the blocks in them are."""
    lines, tokens = text.split("\n"), _parser().parse(f"{text}\n")
    found: list[Block] = []
    for index, token in enumerate(tokens):
        if token.type not in _KINDS or not token.map or (found and token.map[0] < found[-1].end):
            continue
        start, end = token.map[0], min(token.map[1], len(lines))
        prefix = re.split(r"[^\s>*+.)\d-]", lines[start])[0] if token.level else ""
        block = Block(_KINDS[token.type], start, end, prefix, "", {}, token.content.strip("\n"), start)
        if token.type in ("fence", "colon_fence"):
            block = _with_directive(block, token)
        elif block.kind == "heading":
            block = block._replace(argument=tokens[index + 1].content, level=int(token.tag[1]))
        elif block.kind == "math":
            block = block._replace(options={"label": token.info})
        elif block.kind == "target":
            block = block._replace(argument=token.content, body="")
        elif block.kind == "footnote":
            first, rest = lines[start].partition("]:")[2].strip(), textwrap.dedent("\n".join(lines[start + 1 : end]))
            block = block._replace(argument=token.meta["label"], body=f"{first}\n{rest}")
        found.append(block)
    return found


def all_blocks(text: str) -> Iterator[Block]:
    """Every block, each followed by those in its body. A heading inside a directive begins no section."""
    for block in blocks(text):
        yield block
        for inner in all_blocks(block.body) if block.body and not block.is_literal else ():
            yield inner._replace(start=inner.start + block.body_start, end=inner.end + block.body_start, level=0)


def rewritten(text: str, for_block: Callable[[Block], str], for_rest: Callable[[str], str]) -> str:
    """Replace each outermost block, and the text between them. A block keeps its place in a list or a quotation."""
    lines, position = text.split("\n"), 0
    parts: list[str] = []
    for block in blocks(text):
        parts.append(for_rest("\n".join(lines[position : block.start])))
        indentation, position = re.sub(r"[^>]", " ", block.prefix), block.end
        parts.append(block.prefix + for_block(block).replace("\n", f"\n{indentation}"))
    parts.append(for_rest("\n".join(lines[position:])))
    return "\n\n".join(part.strip("\n") for part in parts if part.strip())
