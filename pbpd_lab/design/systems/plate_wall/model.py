"""A steel plate shear wall as a frame crossed by strips that carry only tension. Everything is in SI.

The strips are the diagonals of a grid. So those of both directions, and of the stories above and below a beam,
meet at the same nodes, and two equal plates leave the beam between them unbent, as real plates do.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import mode
from typing import NamedTuple

import numpy as np

from pbpd_lab.building import Building
from pbpd_lab.components import Section
from pbpd_lab.model.builder import Builder
from pbpd_lab.model.frame import Frame
from pbpd_lab.model.rules import Buckling
from pbpd_lab.model.structure import Member

_HINGE_ZONE = 0.15  # of a beam's length. Yielding this near an end is the end hinge spreading.


class Story(NamedTuple):
    """The plate of every bay, the beam above it, and a column for each line.

    `faces` are the distances from the columns' centerlines to the plates' edges and the beams' hinges, and
    `column_loads` are point loads at the floor. Each has a value for each line, or none for zeros.
    """

    thickness: float
    beam: Section
    columns: Sequence[Section]
    load: float = 0.0
    faces: Sequence[float] = ()
    column_loads: Sequence[float] = ()


class Strip(NamedTuple):
    """Its ends are fractions of the panel's width and height, and `width` is its area over the plate's thickness."""

    start: tuple[float, float]
    end: tuple[float, float]
    width: float


def _grid_size(span: float, height: float, angle: float, strips: int) -> tuple[int, int]:
    """The columns and rows of the grid that comes nearest to this angle with about this many strips."""

    def misfit(grid: tuple[int, int]) -> float:
        slope = span / grid[0] * grid[1] / height
        return 2 * abs(math.log(slope / math.tan(angle))) + abs(math.log(sum(grid) / strips))

    most = strips + math.ceil(span / height / math.tan(angle))
    return min(((n, max(round(n * height * math.tan(angle) / span), 1)) for n in range(1, most + 1)), key=misfit)


def _diagonals(across: int, up: int) -> Iterator[tuple[tuple[float, float], tuple[float, float]]]:
    """Lines up and to the right, from the middle of a cell's edge on the boundary to the middle of another."""
    for offset in np.arange(0.5 - up, across).tolist():
        bottom, top = max(-offset, 0), min(across - offset, up)
        yield ((offset + bottom) / across, bottom / up), ((offset + top) / across, top / up)


def lay_strips(span: float, heights: Sequence[float], angle: float, strips: int) -> list[list[Strip]]:
    """The strips of one bay that lean to the right, story by story. A panel's shear strength is ½ Fy t L sin 2α.

    The commonest story height sets the grid. Another height may need a fraction of a row. It then gets two sets of
    strips, one steeper and one flatter, which together pull on the beams as the grid's own angle would.
    """
    usual = mode(heights)
    across, up = _grid_size(span, usual, angle, strips)
    while up * min(heights) < usual * (1 - 1e-9):
        across, up = 2 * across, 2 * up
    panels = []
    for height in heights:
        rows = round(up * height / usual, 6)
        fewer = math.floor(rows)
        share = fewer * (fewer + 1 - rows) / rows
        panel = []
        for count, part in ((fewer, share), (fewer + 1, 1 - share)):
            lean = math.atan2(span / across, height / count)
            width = part * span / across * math.cos(lean) * math.sin(2 * angle) / math.sin(2 * lean)
            panel += [Strip(*ends, width) for ends in _diagonals(across, count) if part > 1e-4]
        panels.append(panel)
    return panels


class _WallBuilder(Builder):
    """Beams and columns come in pieces, with a node wherever a strip lands."""

    def pieces(
        self,
        name: str,
        role: str,
        story: int,
        nodes: Sequence[int],
        shape: Section,
        *,
        load: float = 0.0,
        kind: str = "",
    ) -> list[int]:
        """Add one member between each pair of successive nodes, and join them as one."""
        made = [
            self.steel(f"{name}.{number}", role, story, *ends, shape, load=load, kind=kind or role)
            for number, ends in enumerate(pairwise(nodes), 1)
        ]
        self.clear_lengths |= dict.fromkeys(made, self.join(made))
        return made

    def point(self, x: float, story: int, up: float) -> int:
        """The node at a fraction of a story's height."""
        if up in (0, 1):
            return self.joint(x, story - 1 + round(up))
        return self.node(x, self.levels[story - 1] + up * (self.levels[story] - self.levels[story - 1]))


def _strip_positions(strips: Sequence[Strip], axis: int) -> list[float]:
    """Where strips land along a beam (axis 0) or a column (axis 1), with its two ends."""
    places = {round(end[axis], 12) for strip in strips for end in strip[:2]}
    return sorted(places | {0.0, 1.0})


def strip_model(
    building: Building,
    spans: Sequence[float],
    stories: Sequence[Story],
    *,
    angle: float,
    strips: int,
    plate_stress: float,
    frame_stress: float,
    modulus: float,
    hardening: float = 0.0,
) -> Frame:
    """About `strips` strips each way in each panel, at `angle` from the vertical. The ground anchors the lowest.

    Pieces are named ``"beam 2-1.3"`` (floor 2, bay 1, third from the left), and columns and strips likewise.
    The floors are rigid, so the beams carry no axial force. The strips do not harden.
    They run to the centerlines, and are thinned to have the strength of a plate of the clear width.
    """
    builder, lines = _WallBuilder(building, modulus, hardening, frame_stress), np.append(0, np.cumsum(spans)).tolist()
    heights = building.si.heights.round(6).tolist()
    layouts = zip(*(lay_strips(span, heights, angle, strips) for span in spans), strict=True)
    for number, (story, panels) in enumerate(zip(stories, layouts, strict=True), 1):
        for bay, panel in enumerate(panels):
            place, left, span = f"{number}-{bay + 1}", lines[bay], spans[bay]
            first, last = (face / span for face in story.faces[bay : bay + 2] or (0, 0))
            for count, (strip, mirrored) in enumerate(((s, m) for m in (False, True) for s in panel), 1):
                start, end = (builder.point(left + span * abs(mirrored - x), number, y) for x, y in strip[:2])
                area = strip.width * story.thickness * (1 - first - last)
                size = f"{1000 * story.thickness:.4g} mm"
                tie = Member(f"strip {place}.{count}", "strip", number, start, end, modulus * area, 0.0, size)
                member = builder.add(tie._replace(pinned=(True, True), kind="plate"))
                builder.axial_yield(member, plate_stress * area, 0, True, Buckling(0, 0))

            along = _strip_positions(panel, 0)
            nodes = [builder.joint(left + span * x, number) for x in along]
            pieces = builder.pieces(f"beam {place}", "beam", number, nodes, story.beam, load=story.load)
            strength = frame_stress * story.beam.si.plastic_modulus
            for location, x in (("left end", first), ("right end", 1 - last)):
                piece = min(bisect_right(along, x), len(pieces)) - 1
                at = (x - along[piece]) / (along[piece + 1] - along[piece])
                builder.hinge(pieces[piece], location, at, strength, True)
            for piece, x in zip(pieces, along, strict=False):
                if first + _HINGE_ZONE < x < 1 - last - _HINGE_ZONE:
                    builder.hinge(piece, "span", 0.0, strength, False)

        for x, load in zip(lines, story.column_loads, strict=False):
            builder.add_load(builder.joint(x, number), load)
        for line, shape in enumerate(story.columns):
            along = _strip_positions([strip for panel in panels[max(line - 1, 0) : line + 1] for strip in panel], 1)
            nodes = [builder.point(lines[line], number, y) for y in along]
            kind = "interior column" if 0 < line < len(spans) else "exterior column"
            pieces = builder.pieces(f"column {number}-{line + 1}", "column", number, nodes, shape, kind=kind)
            places = [(pieces[0], "bottom", 0.0, number == 1), (pieces[-1], "top", 1.0, False)]
            if kind == "exterior column":  # only these are pulled from one side
                places.append((pieces[(len(pieces) - 1) // 2], "span", 1.0, False))
            strength, squash_load = frame_stress * shape.si.plastic_modulus, frame_stress * shape.si.area
            for piece, location, at, designated in places:
                builder.hinge(piece, location, at, strength, designated, squash_load=squash_load)
    return builder.frame()
