"""The shape of a truss with an open panel at midspan, and the analysis model of a frame of them."""

import math
from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pbpd_lab.components import Section
from pbpd_lab.components.steel_members import Steel
from pbpd_lab.model.builder import Builder


class Truss(NamedTuple):
    """On each side of the special `segment`, diagonals zigzag down from the top chord and up again, near 45°."""

    span: float
    depth: float
    segment: float

    @property
    def side(self) -> float:
        """The length from a column to the special segment."""
        return (self.span - self.segment) / 2

    @property
    def diagonals(self) -> int:
        """The number of diagonals on each side of the segment."""
        return 2 * max(round(self.side / (2 * self.depth)), 1)

    @property
    def run(self) -> float:
        """The horizontal length of a diagonal."""
        return self.side / self.diagonals

    @property
    def diagonal(self) -> float:
        """The length of a diagonal."""
        return math.hypot(self.run, self.depth)


class TrussSizes(NamedTuple):
    """The sections of one floor's trusses."""

    segment: Section
    chord: Section
    post: Section
    diagonal: Section


class TrussModel:
    """Chords are continuous, and pinned to the columns. Diagonals are pinned, posts are not, and bases are fixed.

    Members are named ``"segment 2-1 top"`` (floor 2, bay 1), ``"post 2-1 left"``, ``"diagonal 2-1 left 1"``,
    ``"chord 2-1 left bottom 1"`` (counted from the column), ``"column 2-1"`` and, beside the truss, ``"panel 2-1"``.
    """

    def __init__(self, builder: Builder, steel: Steel, trusses: Iterable[Truss]) -> None:
        self.builder, self.steel, self.trusses = builder, steel, list(trusses)
        self.lines = np.cumsum([0, *(truss.span for truss in self.trusses)]).tolist()
        self.joints = builder.grid(self.lines)

    def add_trusses(self, story: int, sizes: TrussSizes, load: float) -> None:
        """Add the truss of every bay of one floor, under a gravity `load` in N/m."""
        for bay, truss in enumerate(self.trusses):
            place = f"{story}-{bay + 1}"
            left = self._add_side(f"{place} left", story, truss, sizes, load, self.lines[bay], 1)
            right = self._add_side(f"{place} right", story, truss, sizes, load, self.lines[bay + 1], -1)
            for chord, start, end in zip(("top", "bottom"), left, right, strict=True):
                member = self.builder.steel(f"segment {place} {chord}", "segment", story, start, end, sizes.segment)
                self.builder.beam_hinges(member, self.steel.plastic_moment(sizes.segment))

    def _add_side(
        self, place: str, story: int, truss: Truss, sizes: TrussSizes, load: float, column: float, way: int
    ) -> tuple[int, int]:
        """Add the braced part, from the `column` toward the segment. Returns the two nodes that it ends at."""
        builder, steel, count, level = self.builder, self.steel, truss.diagonals, self.builder.levels[story]

        def node(step: int, on_top: bool) -> int:
            return builder.node(column + way * step * truss.run, level - (0 if on_top else truss.depth))

        top = [node(step, True) for step in range(0, count + 1, 2)]
        bottom = [node(step, False) for step in (0, *range(1, count, 2), count)]
        # The floor's beams frame into the top chord's nodes.
        widths = [truss.run, *[2 * truss.run] * (len(top) - 2), truss.run + truss.segment / 2]
        for index, width in zip(top, widths, strict=True):
            builder.add_load(index, load * width)

        chord_buckling = steel.buckling_load(sizes.chord, truss.run)
        for chord, nodes in (("top", top), ("bottom", bottom)):
            for number, ends in enumerate(pairwise(nodes), 1):
                name, pinned = f"chord {place} {chord} {number}", (number == 1 and way > 0, number == 1 and way < 0)
                left, right = ends[::way]
                member = builder.steel(name, "chord", story, left, right, sizes.chord, pinned=pinned)
                # The axial force is largest at the column, and the moment at the segment.
                if number == 1:
                    builder.axial_yield(member, steel.squash_load(sizes.chord), chord_buckling, False)
                if number == len(nodes) - 1:
                    location, position = ("right end", 1.0) if way == 1 else ("left end", 0.0)
                    moment = steel.plastic_moment(sizes.chord)
                    builder.hinge(member, location, position, moment, False, squash_load=chord_buckling)

        limits = steel.squash_load(sizes.diagonal), steel.buckling_load(sizes.diagonal, truss.diagonal)
        for number, ends in enumerate(pairwise(node(step, step % 2 == 0) for step in range(count + 1)), 1):
            name = f"diagonal {place} {number}"
            builder.axial_yield(
                builder.steel(name, "diagonal", story, *ends, sizes.diagonal, pinned=(True, True)), *limits, False
            )

        post = builder.steel(f"post {place}", "post", story, bottom[-1], top[-1], sizes.post)
        builder.column_hinges(post, steel.plastic_moment(sizes.post), base=False)
        return top[-1], bottom[-1]

    def add_columns(self, story: int, columns: Iterable[tuple[str, Section]]) -> None:
        """Add one story of columns. `columns` has a kind and a shape for each line."""
        builder, steel = self.builder, self.steel
        for line, (kind, shape) in enumerate(columns):
            under_truss = builder.node(self.lines[line], builder.levels[story] - self.trusses[0].depth)
            add = partial(builder.steel, role="column", story=story, shape=shape, kind=kind)
            column = add(f"column {story}-{line + 1}", start=self.joints[story - 1][line], end=under_truss)
            add(f"panel {story}-{line + 1}", start=under_truss, end=self.joints[story][line])
            strength, squash_load = steel.plastic_moment(shape), steel.squash_load(shape)
            builder.column_hinges(column, strength, base=story == 1, squash_load=squash_load)
