"""Drawing frames: their members, hinges, forces and moment diagrams. Coordinates are in meters."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from pbpd_lab.analysis import Event, Frame, FrameState, Hinge
from pbpd_lab.solver import condensed
from pbpd_lab.teaching.drawing.panels import BLUE, GRAY, INK, PALE, RED, Mark, Panel
from pbpd_lab.teaching.drawing.text import show
from pbpd_lab.units import Array, Quantity

_ALONG = np.linspace(0, 1, 21)


def frame_panel(
    frame: Frame, title: str, alt: str, *, left: float = 0.15, right: float = 0.15, top: float = 0.07, height: int = 320
) -> Panel:
    """A sketch that fits the frame and its ground, with margins given as fractions of the frame's larger side."""
    width, roof = condensed(frame.si).coordinates.max(axis=0)
    size = max(width, roof)
    x, y = ("", -left * size, width + right * size), ("", -0.07 * size, roof + top * size)
    panel = Panel(title, x, y, alt, height=height, sketch=True)
    panel.add(ground(panel, -0.06 * size, width + 0.06 * size, 0.025 * size))
    return panel


def ground(panel: Panel, start: float, end: float, depth: float) -> list[Mark]:
    return [
        panel.area([start, end, end, start], [0, 0, -depth, -depth], GRAY, 0.3),
        panel.line([start, end], [0, 0], GRAY, 1.2),
    ]


def dimension(
    panel: Panel, start: tuple[float, float], end: tuple[float, float], label: str, above: bool = False
) -> list[Mark]:
    """A double arrow, labeled on its left if it is upright, and otherwise below it or `above`."""
    x, y = np.mean([start, end], axis=0)
    shift = (-12, 0) if start[0] == end[0] else (0, 10 if above else -10)
    return [*(panel.arrow((x, y), tip, GRAY, 1) for tip in (start, end)), panel.text(x, y, label, shift=shift, size=13)]


def _points(frame: Frame, at: Array, state: FrameState | None = None, magnify: float = 1.0) -> Array:
    """Points along every member, shaped (members, points, 2)."""
    model = condensed(frame.si)
    ends = model.coordinates[model.ends]
    points = ends[:, :1] * (1 - at)[:, None] + ends[:, 1:] * at[:, None]
    return points if state is None else points + magnify * state.si.displacements(at)


def broken(points: Array) -> tuple[Array, Array]:
    """Join several lines into one pair of x and y arrays, with NaN between the lines."""
    x, y = np.concatenate([points, np.full((len(points), 1, 2), np.nan)], axis=1).reshape(-1, 2).T
    return x, y


def members(panel: Panel, frame: Frame, color: str = INK, width: float = 2) -> Mark:
    """Draw the undeformed frame."""
    x, y = broken(_points(frame, np.array([0.0, 1.0])))
    return panel.line(x, y, color, width)


def deformed(panel: Panel, state: FrameState, magnify: float) -> Mark:
    """Draw the deformed frame, with its displacements multiplied by `magnify`."""
    x, y = broken(_points(state.frame, _ALONG, state, magnify))
    return panel.line(x, y, INK, 2)


def hinge_points(
    frame: Frame,
    places: Iterable[Hinge | Event],
    state: FrameState | None = None,
    magnify: float = 1.0,
    *,
    beam_spread: float = 1.0,
) -> list[tuple[float, float]]:
    """Find the points at which to draw hinges. Each is offset from its joint, to show which member it belongs to.

    The offset of a beam's hinge is multiplied by `beam_spread`, so that large markers do not overlap at a joint.
    """
    index = {member.name: (n, member.role) for n, member in enumerate(frame.si.members)}
    model, lines = condensed(frame.si), _points(frame, _ALONG, state, magnify)
    gap = 0.042 * model.coordinates.max()
    points = []
    for place in places:
        n, role = index[place.member]
        spread = beam_spread if role == "beam" else 1.0
        inset = min(spread * gap / model.lengths[n], 0.22)
        at = float(np.clip(place.position, inset, 1 - inset))
        points.append((float(np.interp(at, _ALONG, lines[n, :, 0])), float(np.interp(at, _ALONG, lines[n, :, 1]))))
    return points


def hinge_color(hinge: Hinge | Event) -> str:
    return BLUE if hinge.designated else RED


def hinge_dots(panel: Panel, frame: Frame, hinges: Sequence[Hinge | Event], radius: float = 5) -> list[Mark]:
    """Designated hinges as blue dots, and all others as red rings."""
    return [
        panel.dots(x, y, hinge_color(hinge), radius, hollow=not hinge.designated)
        for hinge, (x, y) in zip(hinges, hinge_points(frame, hinges), strict=True)
    ]


def badge(panel: Panel, x: float, y: float, number: int, event: Event, locked: bool = False) -> list[Mark]:
    """Draw a hinge's number: on a disk if the hinge is designated, in a ring if not, and in gray if it has unloaded."""
    color, hollow = GRAY if locked else hinge_color(event), not event.designated
    digits = panel.text(x, y, number, color if hollow else "white", size=9.5 if number < 10 else 8.5)
    return [panel.dots(x, y, color, 7.5, hollow), digits]


def labels(panel: Panel, frame: Frame, texts: Mapping[str, str], color: str = INK) -> list[Mark]:
    """Write above the middle of beams, and to the right of the middle of columns."""
    middles = _points(frame, np.array([0.5]))[:, 0]
    return [
        panel.text(x, y, texts[member.name], color, shift=(0, 9), size=11)
        if member.role == "beam"
        else panel.text(x, y, texts[member.name], color, align="start", shift=(6, 0), size=11)
        for member, (x, y) in zip(frame.si.members, middles, strict=True)
        if member.name in texts
    ]


def section_labels(panel: Panel, frame: Frame) -> list[Mark]:
    """Label the beams of the first bay and the columns of the last line with the names of their sections."""
    last_line = frame.si.members[-1].name.rpartition("-")[2]
    wanted = {"beam": "1", "column": last_line}
    texts = {m.name: m.section for m in frame.si.members if m.name.rpartition("-")[2] == wanted.get(m.role)}
    return labels(panel, frame, texts)


def force_arrows(panel: Panel, frame: Frame, forces: Quantity, longest: float) -> list[Mark]:
    """Lateral forces on the left of the frame, the largest `longest` meters long."""
    marks = []
    for level, force in zip(frame.building.si.levels, forces, strict=True):
        tail = -longest * (0.08 + float(force / forces.max()))
        marks += [
            panel.arrow((tail, level), (-0.08 * longest, level), RED),
            panel.text(-0.1 * longest, level, show(force, 1), RED, align="end", shift=(0, 11), size=11),
        ]
    return marks


def moment_diagram(panel: Panel, state: FrameState, scale: float) -> list[Mark]:
    """Draw the bending moments on the tension side. `scale` is the length in meters that represents 1 N·m."""
    frame = state.frame
    axis = _points(frame, _ALONG)
    tension_side = condensed(frame.si).directions @ [[0, -1], [1, 0]]
    curve = axis + scale * state.si.moments(_ALONG[None])[:, :, None] * tension_side[:, None, :]
    outlines = np.concatenate([axis[:, :1], curve, axis[:, -1:]], axis=1)
    marks = []
    for role, color in (("beam", BLUE), ("column", RED)):
        x, y = broken(outlines[[member.role == role for member in frame.si.members]])
        marks += [panel.area(x, y, color, 0.2), panel.line(x, y, color, 1)]
    return [*marks, members(panel, frame, GRAY, 1.4)]


def at_rest(panel: Panel, frame: Frame) -> Mark:
    return members(panel, frame, PALE, 1)
