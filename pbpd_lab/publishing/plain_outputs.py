"""The built book's outputs in forms that every notebook viewer shows: PNG, Markdown and bare tables.

A viewer strips styles, scripts, SVG and MathML from a notebook that it has not run.
"""

import base64
import json
import re
from collections.abc import Iterator

from bs4 import BeautifulSoup, PageElement, Tag

from pbpd_lab.publishing.plain_math import plain_math
from pbpd_lab.publishing.results import remembered
from pbpd_lab.teaching.drawing import pictures
from pbpd_lab.teaching.drawing.panels import marks_in
from pbpd_lab.teaching.drawing.reader import in_system

_LATEX = {"mfrac": r"\frac{%s}{%s}", "msup": "{%s}^{%s}", "msub": "{%s}_{%s}", "msqrt": r"\sqrt{%s}"}
_SIGNS = {
    "(": r"\left(",
    ")": r"\right)",
    "−": "-",
    "×": r"\times ",
    "·": r"\cdot ",
    "⋯": r"\cdots ",
    "′": "'",
    "*": "^*",
}
_ZOOM = 1.5


def _latex(element: Tag) -> str:
    text, parts = element.get_text(), [_latex(child) for child in element.children if isinstance(child, Tag)]
    if element.name in _LATEX:
        return _LATEX[element.name] % tuple(parts)
    if element.name == "mtext" or (element.name == "mi" and len(text.rstrip("*′")) > 1):
        words = text.replace("\N{NO-BREAK SPACE}", " ").replace("·", r"}{\cdot}\text{").replace("%", r"}\%\text{")
        return rf"\text{{{words}}}"
    return "".join(parts) or "".join(_SIGNS.get(letter, letter) for letter in text)


def _markdown(element: PageElement | str | None) -> str:
    if not isinstance(element, Tag):
        return re.sub(r"([\\`*_$<\[\]])", r"\\\1", str(element))
    if element.name == "math":
        return rf"$\displaystyle {_latex(element).strip()}$"
    inner = "".join(map(_markdown, element.children))
    forms = {"sub": "<sub>{}</sub>", "strong": "**{}**", "br": ". ", "dt": "- {}: ", "dd": "{}\n", "li": "\n- {}"}
    return forms.get(element.name, "{}").format(inner)


def _picture(panels: Tag, system: str) -> dict[str, object]:
    drawn, descriptions = [], []
    for panel in panels.select(".pbpd-panel"):
        (image,) = panel.select("img", limit=1)
        svg = base64.b64decode(str(image["src"]).partition(",")[2]).decode()
        marks = panel.svg.decode_contents().replace("viewbox", "viewBox") if panel.svg else ""
        drawn.append(f"{svg.removesuffix('</svg>')}{marks_in(marks, system)}</svg>")
        descriptions.append(str(image["alt"]))
    svg = pictures.joined(drawn)
    try:
        png = remembered(svg, lambda: base64.b64encode(pictures.png(svg, _ZOOM)).decode())
    except ImportError:  # fewer viewers show an SVG, but that is no reason to stop the book
        return {"image/svg+xml": svg, "text/plain": " ".join(descriptions)}
    size = {"image/png": {"width": pictures.WIDTH * min(len(drawn), 2)}}
    return {"image/png": png, "text/plain": " ".join(descriptions), "metadata": size}


def default_text(control: Tag, system: str) -> str:
    """What a slider or a menu shows before it is moved."""
    return str(json.loads(str(control["data-texts"]))[system][int(str(control.get("value", "0")))])


def _setting(controls: Tag, system: str) -> str:
    """The values of the controls that the picture was drawn with."""
    values = [(label.span, default_text(label.select("[data-texts]")[0], system)) for label in controls.select("label")]
    setting = "; ".join(f"{_markdown(name)}: {_markdown(value)}" for name, value in values)
    return f"{setting}. *Run this cell to move the controls.*"


def _blocks(element: Tag, system: str) -> Iterator[str | dict[str, object]]:
    """Markdown as text, and all else as an output."""
    classes = element.get_attribute_list("class")
    if "pbpd-panels" in classes:
        yield _picture(element, system)
    elif "pbpd-controls" in classes:
        yield _setting(element, system)
    elif element.name == "table" or "pbpd-manual" in classes:
        for part in element.select("span"):
            part.unwrap()
        yield {"text/html": str(element), "text/plain": element.get_text(" ")}
    elif element.name == "pre":
        yield {"text/plain": element.get_text()}
    elif "pbpd-caution" in classes:
        yield "> " + _markdown(element).replace("\n", "\n> ")
    elif element.name in ("div", "details", "section", "[document]"):
        for child in element.find_all(recursive=False):
            yield from _blocks(child, system)
    elif "pbpd-title" in classes or element.name == "summary":
        yield f"**{_markdown(element).replace('**', '').strip()}**"
    else:
        yield _markdown(element).strip()


def plain_outputs(markup: str, system: str) -> list[dict[str, object]]:
    """The data of the outputs that replace the package's own HTML, in one system of units."""
    soup = BeautifulSoup(in_system(re.sub(r' data-frames="[^"]*"', "", markup), system), "html.parser")
    for other in soup.select(".pbpd-si" if system == "US" else ".pbpd-us"):
        other.decompose()
    joined: list[str | dict[str, object]] = []
    for block in filter(None, _blocks(soup, system)):
        if isinstance(block, str) and joined and isinstance(joined[-1], str):
            joined[-1] += f"\n\n{block}"
        else:
            joined.append(block)
    return [
        {"text/markdown": plain_math(each), "text/plain": each} if isinstance(each, str) else each for each in joined
    ]
