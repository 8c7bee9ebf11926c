"""Mathematics in Markdown, written so that JupyterLab, its extension for MyST, and VS Code all show it alike."""

import re

# Code and escaped characters come first, so that a dollar sign in them opens no formula.
_MARKUP = re.compile(
    r"(?P<ticks>`+).+?(?P=ticks)|\\.|\$\$(?P<display>.+?)\$\$|(?P<inline>\$(?:\\.|[^$\\])+\$)", re.DOTALL
)
_TOUCHING = re.compile(r"[\w$]", re.ASCII)
_JOINER = "&#8288;"  # the word joiner, which has no width and allows no line break


def _portable(match: re.Match[str]) -> str:
    if match["display"] and not re.search(r"\\begin\{(equation|align|gather)\*\}", match["display"]):
        # MyST gives every equation a number of its own, unless it is in a starred environment.
        return rf"$$\begin{{equation*}}{match['display']}\end{{equation*}}$$"
    if not match["inline"]:
        return match[0]
    # VS Code takes a dollar sign for text if a letter, a digit or another dollar sign touches it, as in "$i$th".
    before, after = match.string[: match.start()][-1:], match.string[match.end() :][:1]
    opening, closing = (_JOINER if _TOUCHING.match(neighbor) else "" for neighbor in (before, after))
    return f"{opening}{match[0]}{closing}"


def plain_math(markdown: str) -> str:
    return _MARKUP.sub(_portable, markdown)
