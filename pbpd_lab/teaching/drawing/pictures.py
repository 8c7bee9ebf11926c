"""The panels of a figure as one picture, to be saved. `static/figures.js` lays them out in the same way."""

import base64
import os
import re
from collections.abc import Sequence
from pathlib import Path

import matplotlib

from pbpd_lab.errors import InputError, writing_to
from pbpd_lab.saving import replace_file

WIDTH = 360  # the width of a panel, in pixels
_ZOOM = 3


def joined(panels: Sequence[str]) -> str:
    """Combine the SVG images of the panels into one image, with two panels in each row."""
    placed, top = [], 0.0
    for row in (panels[start : start + 2] for start in range(0, len(panels), 2)):
        heights = [float(re.findall(r'viewBox="0 0 \S+ (\S+?)"', panel)[0]) for panel in row]
        for column, (panel, height) in enumerate(zip(row, heights, strict=True)):
            box = f'x="{column * WIDTH}" y="{top:g}" width="{WIDTH}" height="{height:g}"'
            placed.append(re.sub(r'width="\S+" height="\S+"', box, panel, count=1))
        top += max(heights)
    width = WIDTH * min(len(panels), 2)
    size = f'width="{width}" height="{top:g}"'
    paper = f'<rect {size} fill="white"/>'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {top:g}">{paper}{"".join(placed)}</svg>'
    )


def png(svg: str, zoom: float = _ZOOM) -> bytes:
    import resvg_py  # imported here because it is a compiled package that only PNG files need

    font = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
    return bytes(resvg_py.svg_to_bytes(svg, zoom=zoom, dpi=72, skip_system_fonts=True, font_files=[str(font)]))


def data_address(svg: str) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def save(panels: Sequence[str], path: str | os.PathLike[str]) -> None:
    file = Path(path).expanduser()
    if file.suffix.lower() not in (".svg", ".png"):
        raise InputError(f"{file.name!r} names no format that a figure can be saved in. End it with .svg or .png.")
    svg = joined(panels)
    try:
        content = png(svg) if file.suffix.lower() == ".png" else svg.encode()
    except ImportError as error:
        raise InputError(f"A PNG needs the package resvg-py ({error}). Install it, or save as .svg.") from None
    with writing_to(file):
        replace_file(file, content)
