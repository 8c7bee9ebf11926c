"""Sphinx's numbering, extended to the figures and tables that cells show."""

import re
from typing import ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.writers.html5 import HTML5Translator

_PENDING = re.compile("\ue010(\\w+) (.*?)\ue011")
_CAPTION_NUMBER = re.compile(r'(<span class="caption-number">(?!Exercise)[^<]*\d) (?=</span>)')


class FigureAnchor(nodes.General, nodes.Element):
    """An empty node before a cell. Sphinx counts it as a figure."""


class TableAnchor(nodes.General, nodes.Element):
    """An empty node before a cell. Sphinx counts it as a table."""


_ANCHORS = {"figure": FigureAnchor, "table": TableAnchor}


class _AnchorDirective(SphinxDirective):
    required_arguments, has_content = 1, True
    option_spec: ClassVar = {"name": directives.unchanged}

    def run(self) -> list[nodes.Node]:
        self.add_name(node := _ANCHORS[self.arguments[0]](title=" ".join(self.content) or self.arguments[0]))
        return [node]


def _visit(writer: HTML5Translator, node: nodes.Element) -> None:
    writer.body.append(writer.starttag(node, "div", "</div>\n", CLASS="pbpd-anchor"))
    raise nodes.SkipNode


def _fill_numbers(app: Sphinx, name: str, template: str, context: dict[str, str], doctree: object) -> None:
    """Put Sphinx's numbers into the captions of cells, and end the numbers of other captions with a period too."""

    def number(match: re.Match[str]) -> str:
        _, anchor = app.env.domaindata["std"]["anonlabels"][match[2]]
        return ".".join(map(str, app.env.toc_fignumbers[name][match[1]][anchor]))

    if doctree is not None:
        context["body"] = _CAPTION_NUMBER.sub(r"\1. ", _PENDING.sub(number, context["body"]))


def setup(app: Sphinx) -> None:
    for kind, anchor in _ANCHORS.items():
        app.add_enumerable_node(anchor, kind, lambda node: node["title"], html=(_visit, None))  # type: ignore[arg-type]
    app.add_directive("pbpd-numbered", _AnchorDirective)
    app.connect("html-page-context", _fill_numbers, priority=400)
