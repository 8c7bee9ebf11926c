"""A coupling beam with two crossing groups of bars, in SI.

A group has two to four equal layers. Where the groups cross, the bars of one pass between those of the other.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pbpd_lab.components.concrete_members import (
    CONCRETE_DENSITY,
    TO_BARS,
    Rules,
    Stock,
    bar_area,
    met,
    mm,
    numbers_in,
    require_room,
    steps,
)
from pbpd_lab.components.sections import STEEL_DENSITY
from pbpd_lab.errors import InputError

USUAL_RISE = 0.75  # of the beam's depth, between the centers of a group's two ends
_LEAST_RISE = 0.4
_GAP = 0.025  # clear, for the concrete to pass


class CouplingBeam(NamedTuple):
    """``300x1200 X4Ø25`` has four `bars` in each group."""

    width: float
    depth: float
    bars: int
    diameter: float

    def __str__(self) -> str:
        return f"{mm(self.width)}x{mm(self.depth)} X{self.bars}Ø{mm(self.diameter)}"

    @property
    def diagonal_area(self) -> float:
        return self.bars * bar_area(self.diameter)

    @property
    def diameters(self) -> set[float]:
        return {self.diameter}

    def _width_for(self, layers: int) -> float:
        return 2 * TO_BARS + self.bars // layers * (2 * self.diameter + _GAP) - _GAP / 2

    @property
    def layers(self) -> int:
        """The fewest layers that fit the width, or the most layers if none fits."""
        equal = _layerings(self.bars)
        return next((layers for layers in equal if self._width_for(layers) <= self.width + 1e-9), equal[-1])

    def _room(self, opening: float) -> float:
        """The greatest rise of a diagonal group that keeps its cover."""
        height = self.layers * self.diameter + (self.layers - 1) * max(self.diameter, _GAP)
        return self.depth - 2 * TO_BARS - height * math.hypot(1, USUAL_RISE * self.depth / opening)

    def slope(self, opening: float) -> float:
        """The inclination α of the diagonals. Each rises by three quarters of the depth if there is room."""
        return math.atan(min(max(self._room(opening), 0.1 * self.depth), USUAL_RISE * self.depth) / opening)

    def rules(self, opening: float) -> Rules:
        in_depth = 1 + _LEAST_RISE - self._room(opening) / self.depth
        return {
            "bars fit": max(self._width_for(self.layers) / self.width, in_depth),
            "most steel": self.diagonal_area / (0.02 * self.width * self.depth),
        }

    def masses(self) -> tuple[float, float]:
        steel = 2 * self.diagonal_area
        return STEEL_DENSITY * steel, CONCRETE_DENSITY * (self.width * self.depth - steel)


def _layerings(bars: int) -> list[int]:
    return [layers for layers in (2, 3, 4) if not bars % layers and bars >= 2 * layers]


def read_coupling_beam(size: object) -> CouplingBeam:
    width, depth, bars, diameter = numbers_in(size, "300x1000 X6Ø25", "width by depth, and the bars of one diagonal")
    if not _layerings(bars):
        raise InputError(f"{bars} bars do not make two, three or four equal layers. Give 4, 6, 8, 9, 10, 12 or so on.")
    beam = CouplingBeam(width / 1000, depth / 1000, bars, diameter / 1000)
    require_room(size, min(width, depth) > mm(2 * TO_BARS) and 4 * beam.diagonal_area < beam.width * beam.depth)
    return beam


def coupling_beam_sizes(stock: Stock, depth: float, opening: float) -> Iterator[CouplingBeam]:
    """Yield beams by increasing width, and then by increasing steel. Surplus strength adds to the walls' forces."""
    counts = [bars for bars in range(4, 41) if _layerings(bars)]
    for width in steps(0.25, 1.0):
        beams = (CouplingBeam(width, depth, n, d) for d in stock if d >= 0.012 for n in counts if n <= 40 * width)
        yield from sorted((beam for beam in beams if met(beam.rules(opening))), key=lambda beam: beam.diagonal_area)
