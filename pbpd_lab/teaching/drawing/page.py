"""Helpers for all HTML output: detecting a book build, adding the style sheet, and escaping text."""

import html
import os
import re
from dataclasses import dataclass
from importlib.resources import files

from pbpd_lab.teaching.drawing.reader import in_system, switchable, with_written_values

STATIC_VARIABLE = "PBPD_LAB_STATIC"

_SUBSCRIPT = re.compile(r"(?<![^\W\d_])([^\W\d_])_([^\W_²³]{1,3})(?![^\W²³])")


def is_static() -> bool:
    """Whether this kernel runs for the built book, whose readers have no kernel."""
    return os.environ.get(STATIC_VARIABLE) == "1"


def asset(name: str, owner: str = "teaching") -> str:
    return files(f"pbpd_lab.{owner}").joinpath("static", name).read_text(encoding="utf-8")


def document(title: str, body: str) -> str:
    """Wrap `body` in a complete HTML page that needs no other file."""
    page = "body { font: 15px/1.45 system-ui, sans-serif; max-width: 54rem; margin: 2em auto; padding: 0 1em }"
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f'<title>{html.escape(title)}</title><style>{page}{asset("pbpd.css")}</style><body class="pbpd">{body}</html>'
    )


def style() -> str:
    """The style sheet, for a notebook. The built book links to it once."""
    return "" if is_static() else f"<style>{asset('pbpd.css')}</style>"


def escape(text: object, subscript: str = r"<sub>\2</sub>", tag: str = "span") -> str:
    """Make text safe for a page, in the reader's units. A symbol such as ``M_pc`` gets its subscript."""
    return switchable(_SUBSCRIPT.sub(rf"\1{subscript}", html.escape(with_written_values(str(text)))), tag)


def attribute(text: str, system: str = "SI") -> str:
    """Escape text for an HTML attribute. An attribute cannot hold markup, so only one system of units is kept."""
    return html.escape(in_system(with_written_values(text), system))


def folded(title: str, content: str) -> str:
    return f"<details><summary>{escape(title)}</summary>{content}</details>"


@dataclass(frozen=True, repr=False)
class Output:
    """Something that a notebook shows as HTML, and a terminal as plain text."""

    html: str
    text: str

    def __repr__(self) -> str:
        return in_system(self.text)

    def _repr_html_(self) -> str:
        # The classes keep MathJax from reading a dollar sign in the text as mathematics.
        return f'{style()}<div class="pbpd tex2jax_ignore mathjax_ignore">{self.html}</div>'
