"""Figures made of panels, which are side by side on a wide screen and stacked on a narrow one.

Matplotlib draws a panel's axes and fixed curves once. A redraw would take 0.1 s, which is too long for a slider, so
everything that moves is a `Mark`: a fragment of SVG that is laid over the panel.
"""

import io
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from typing import Any, NamedTuple, TypeAlias

import matplotlib
import matplotlib.figure
import numpy as np
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike

from pbpd_lab.checks import flag
from pbpd_lab.errors import InputError
from pbpd_lab.teaching.drawing import axis_units, pictures
from pbpd_lab.teaching.drawing.page import Output, attribute, escape
from pbpd_lab.teaching.drawing.reader import current, in_system, reading
from pbpd_lab.teaching.drawing.text import Numbers, simplify, with_unit
from pbpd_lab.units import Array, Q

# After Okabe and Ito's palette, which people with any common color blindness can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#cc3311", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
INK, GRAY, PALE = "#222222", "#6b6b6b", "#c4c4c4"
COLORS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, INK)
DASHES = ("-", "--", "-.", ":")

Axis: TypeAlias = tuple[str, float, float]

_WIDTH = pictures.WIDTH
_STYLE: Any = {
    "font.size": 11,
    "axes.titlesize": 11.5,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.labelpad": 2.5,
    "ytick.major.pad": 2,
    "grid.color": "#ececec",
    "legend.fontsize": 10,
    "svg.hashsalt": "pbpd",  # the same figure gives the same file
}
_VALUE_IN_PARENTHESES = re.compile(r" (\(−?\d[^()]*\))(?=</tspan>|$)")
_DASH_ARRAYS = {"-": "", "--": "6 4", "-.": "8 3 2 3", ":": "2 3"}


class Mark(NamedTuple):
    panel: "Panel"
    svg: str


class Panel:
    """One plot with fixed axes. Draw on its `axes` with matplotlib, or make marks with its methods and `add` them.

    - `title`: the heading above the plot.
    - `x`, `y`: each axis, as (label, lower limit, upper limit).
    - `alt`: a description of the plot for readers who cannot see it.
    - `height`: the height in pixels. Every panel is 360 pixels wide.
    - `sketch`: hide the axes, and use the same scale in both directions.
    """

    def __init__(self, title: str, x: Axis, y: Axis, alt: str, *, height: int = 290, sketch: bool = False) -> None:
        self.alt, self.height = alt, height
        self._fixed: list[str] = []
        self._reader, self._drawn = current(), dict[tuple[str, ...], str]()
        above, beside = (24 if axis_units.has_second_scale(axis[0]) else 0 for axis in (x, y))
        left, right, bottom, top = (4, 4, 4, 28) if flag("sketch", sketch) else (58, 14 + beside, 42, 28 + above)
        self._box = (left, top, _WIDTH - left - right, height - top - bottom)
        with matplotlib.rc_context(_STYLE):
            self._figure = matplotlib.figure.Figure(figsize=(_WIDTH / 72, height / 72), dpi=72, facecolor="white")
            self.axes = self._figure.add_axes(
                (left / _WIDTH, bottom / height, self._box[2] / _WIDTH, self._box[3] / height),
                xlabel=x[0],
                xlim=x[1:],
                ylabel=y[0],
                ylim=y[1:],
                axisbelow=True,
            )
            self.axes.set_title(title, y=1.0, pad=9 + above)
            self.axes.grid(True)
        if sketch:
            self.axes.set_axis_off()
            spans = np.array([x[2] - x[1], y[2] - y[1]])
            spare = ((spans / self._box[2:]).max() * np.array(self._box[2:]) - spans) / 2
            self.axes.set(xlim=(x[1] - spare[0], x[2] + spare[0]), ylim=(y[1] - spare[1], y[2] + spare[1]))

    def key(self, label: str, color: str, dash: str = "-", **style: Any) -> None:
        """Add a legend entry for something that is drawn as a mark.

        - `label`: the text of the entry.
        - `color`, `dash`: the color and the line style of its sample, as in matplotlib.
        - `style`: other options of matplotlib's ``plot``, such as ``marker`` or ``linewidth``.
        """
        self.axes.plot([], [], color=color, linestyle=dash, label=label, **style)

    def legend(self, where: str | tuple[float, float] = "best", **options: Any) -> None:
        """Show a legend with the labeled curves and the entries that were added by `key`.

        - `where`: a location such as ``"upper right"``, or (x, y) as fractions of the axes.
        - `options`: other options of matplotlib's ``legend``, such as ``ncols``.
        """
        with matplotlib.rc_context(_STYLE):
            self.axes.legend(edgecolor="none", framealpha=0.85, labelspacing=0.3, **{"loc": where, **options})

    def add(self, *marks: Mark | Iterable[Mark]) -> None:
        """Make marks a fixed part of the panel.

        - `marks`: single marks, or lists of marks.
        """
        for group in marks:
            self._fixed += [group.svg] if isinstance(group, Mark) else [mark.svg for mark in group]

    def _pixels(self, x: ArrayLike, y: ArrayLike) -> Array:
        points = np.column_stack(np.broadcast_arrays(np.ravel(x), np.ravel(y))).astype(float)
        return (self.axes.transData.transform(points) * (1, -1) + (0, self.height)).round(1)

    def _path(self, x: ArrayLike, y: ArrayLike, attributes: str) -> Mark:
        """A path that breaks at each NaN. The inner <svg> clips it to the axes."""
        points = " ".join([f"{a:g} {b:g}" for a, b in self._pixels(x, y).tolist()])
        pieces = "".join(f"M{piece.strip()}" for piece in points.split("nan nan") if piece.strip())
        box = '<svg x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}">'.format(*self._box)
        return Mark(self, f'{box}<path d="{pieces}" {attributes}/></svg>')

    def line(self, x: ArrayLike, y: ArrayLike, color: str = BLUE, width: float = 2, dash: str = "-") -> Mark:
        """Return a mark that is a line through points.

        - `x`, `y`: the coordinates of the points. Either may be one number for all points. A NaN breaks the line.
        - `color`: a CSS color, such as ``"red"`` or ``"#0072b2"``.
        - `width`: the line width in pixels.
        - `dash`: ``"-"``, ``"--"``, ``"-."`` or ``":"``.
        """
        dashes = f' stroke-dasharray="{_DASH_ARRAYS[dash]}"' if dash != "-" else ""
        return self._path(x, y, f'fill="none" stroke="{color}" stroke-width="{width}" stroke-linejoin="round"{dashes}')

    def area(self, x: ArrayLike, y: ArrayLike, color: str = BLUE, opacity: float = 0.25) -> Mark:
        """Return a mark that is a filled polygon.

        - `x`, `y`: the coordinates of its corners.
        - `color`: a CSS color.
        - `opacity`: from 0 for transparent to 1 for opaque.
        """
        return self._path(x, y, f'fill="{color}" fill-opacity="{opacity}"')

    def dots(self, x: ArrayLike, y: ArrayLike, color: str = RED, radius: float = 4.5, hollow: bool = False) -> Mark:
        """Return a mark that has a dot at each point.

        - `x`, `y`: the coordinates of the points. A point with a NaN gets no dot.
        - `color`: a CSS color.
        - `radius`: the radius in pixels.
        - `hollow`: draw rings instead of filled dots.
        """
        points = self._pixels(x, y)
        points = points[np.isfinite(points).all(axis=1)]
        circles = "".join(f'<circle cx="{a:g}" cy="{b:g}" r="{radius:.1f}"/>' for a, b in points.tolist())
        fill, stroke, width = ("white", color, 1.6) if flag("hollow", hollow) else (color, "white", 0.6)
        return Mark(self, f'<g fill="{fill}" stroke="{stroke}" stroke-width="{width}">{circles}</g>')

    def text(
        self,
        x: float,
        y: float,
        words: object,
        color: str = INK,
        *,
        align: str = "middle",
        shift: tuple[float, float] = (0, 0),
        size: float = 11.5,
    ) -> Mark:
        """Return a mark that is text at a point.

        - `x`, `y`: the coordinates of the point.
        - `words`: the text. A symbol such as ``M_p`` gets a subscript.
        - `color`: a CSS color.
        - `align`: whether the ``"start"``, the ``"middle"`` or the ``"end"`` of the text is at the point.
        - `shift`: an offset to the right and upward, in pixels.
        - `size`: the font size in pixels.
        """
        a, b = self._pixels(x, y)[0] + (shift[0], 0.35 * size - shift[1])
        content = escape(words, r'<tspan dy="3" font-size="75%">\2</tspan><tspan dy="-3">&#8203;</tspan>', "tspan")
        if (
            self._reader.printed and align != "middle" and _VALUE_IN_PARENTHESES.search(content)
        ):  # too long for one line
            content = _VALUE_IN_PARENTHESES.sub(rf'<tspan x="{a:.1f}" dy="{size}" font-size="88%">\1</tspan>', content)
            b -= 0.7 * size if shift[1] > 0 else 0.5 * size
        halo = (
            "" if color == "white" else ' stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke"'
        )
        font = f'font-family="DejaVu Sans,Verdana,sans-serif" font-size="{size}" text-anchor="{align}"'
        return Mark(self, f'<text x="{a:.1f}" y="{b:.1f}" fill="{color}" {font}{halo}>{content}</text>')

    def arrow(self, start: tuple[float, float], end: tuple[float, float], color: str = INK, width: float = 1.6) -> Mark:
        """Return a mark that is an arrow.

        - `start`, `end`: the (x, y) coordinates of its tail and of its head.
        - `color`: a CSS color.
        - `width`: the width of its shaft in pixels.
        """
        tail, tip = (complex(*point) for point in self._pixels(*zip(start, end, strict=True)))
        back = (tail - tip) / max(abs(tail - tip), 7) * 7
        points = (tail, tip + back, tip, tip + back * (1 + 0.45j), tip + back * (1 - 0.45j))
        shaft_start, shaft_end, *head = (f"{point.real:.1f} {point.imag:.1f}" for point in points)
        shaft = f'<path d="M{shaft_start} {shaft_end}" stroke="{color}" stroke-width="{width}"/>'
        return Mark(self, f'{shaft}<path d="M{" ".join(head)}z" fill="{color}"/>')

    def _axes_svg(self, system: str) -> str:
        """Render the axes with matplotlib. The closing tag of the SVG is omitted, so that marks can be appended."""
        file = io.StringIO()
        with matplotlib.rc_context(_STYLE), axis_units.in_units(self.axes, system) if system else nullcontext():
            self._figure.savefig(file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        drawn = file.getvalue()
        return re.sub(r"\s+", " ", drawn[drawn.index("<svg") : drawn.rindex("</svg>")])

    def versions(self, marks: Iterable[str] = ()) -> dict[str, str]:
        """Return the SVG of the whole panel for each of the reader's systems of units.

        - `marks`: the ``svg`` of any marks to draw in addition to the fixed ones.
        """
        versions, marked = {}, "".join([*self._fixed, *marks])
        with reading(self._reader):
            for system in self._reader.systems or ("",):
                wording = tuple(axis_units.wording(self.axes, system)) if system else ()
                if wording not in self._drawn:
                    self._drawn[wording] = self._axes_svg(system)
                versions[system] = f"{self._drawn[wording]}{marks_in(marked, system)}</svg>"
        return versions

    @property
    def svg(self) -> str:
        """The SVG of the panel with its fixed marks. Finish drawing on `axes` before you read it."""
        return next(iter(self.versions().values()))


def marks_in(marks: str, system: str) -> str:
    """Remove the text in the other system of units, because an image has no switch that could hide it."""
    other = "si" if system == "US" else "us"
    return re.sub(rf'<tspan class="pbpd-{other}">(?:[^<]|<tspan[^>]*>[^<]*</tspan>)*</tspan>', "", marks)


def image_html(panel: Panel) -> str:
    """One image, or one for each system of units if they differ."""
    versions = panel.versions()
    if len(set(versions.values())) > 1:
        images = [(f"dark-light pbpd-{system.lower()}", system, svg) for system, svg in versions.items()]
    else:
        images = [("dark-light", *next(iter(versions.items())))]
    return "".join(
        f'<img class="{classes}" alt="{attribute(panel.alt, system or "SI")}" '
        f'width="{_WIDTH}" height="{panel.height}" src="{pictures.data_address(svg)}">'
        for classes, system, svg in images
    )


def overlay_html(panel: Panel, marks: Iterable[str]) -> str:
    return f'<svg class="pbpd-marks" viewBox="0 0 {_WIDTH} {panel.height}" aria-hidden="true">{"".join(marks)}</svg>'


def caption_html(caption: str) -> str:
    return f'<p class="pbpd-caption">{escape(caption)}</p>' if caption else ""


class Figure:
    """Panels and a caption, which a notebook displays together.

    - `panels`: the `Panel` objects, in reading order.
    - `caption`: the text below the panels.
    """

    def __init__(self, *panels: Panel, caption: str = "") -> None:
        self.panels, self.caption = panels, caption

    def __repr__(self) -> str:
        return in_system(f"Figure: {' '.join(panel.alt for panel in self.panels)}")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the panels as one picture.

        - `path`: the file to write. Its name must end in ``.svg`` or ``.png``.
        """
        pictures.save([panel.svg for panel in self.panels], path)

    @property
    def html(self) -> str:
        """The markup, for use inside other output."""
        panels = "".join(f'<div class="pbpd-panel">{image_html(panel)}</div>' for panel in self.panels)
        return f'<div class="pbpd-panels">{panels}</div>{caption_html(self.caption)}'

    def _repr_html_(self) -> str:
        return Output(self.html, "")._repr_html_()


def _axis(label: str, series: list[Numbers]) -> tuple[Axis, list[Array]]:
    first = simplify(Q(series[0]))
    numbers = [np.ravel(Q(Q(values), first.units).magnitude) for values in series]
    everything = np.concatenate([[0.0], *numbers])
    finite = everything[np.isfinite(everything)]
    low, high = 1.05 * finite.min(), 1.05 * finite.max()
    return (with_unit(label, first), low, high if high > low else 1.0), numbers


def plot(curves: Mapping[str, tuple[Numbers, Numbers]], x: str, y: str, title: str = "") -> Figure:
    """Plot curves on one pair of axes, in the units of the first curve.

    - `curves`: the name of each curve, mapped to its x values and its y values, as numbers or quantities.
    - `x`, `y`: the labels of the axes. The units are added to them.
    - `title`: the heading above the plot.
    """
    x_axis, xs = _axis(x, [curve[0] for curve in curves.values()])
    y_axis, ys = _axis(y, [curve[1] for curve in curves.values()])
    panel = Panel(title, x_axis, y_axis, alt=f"{y} against {x}, for {', '.join(curves)}.")
    for index, name in enumerate(curves):
        if len(xs[index]) != len(ys[index]):
            raise InputError(f"The curve {name!r} has {len(xs[index])} x and {len(ys[index])} y. Give them in pairs.")
        panel.axes.plot(xs[index], ys[index], DASHES[index % len(DASHES)], label=name, linewidth=2)
    panel.legend()
    return Figure(panel)
