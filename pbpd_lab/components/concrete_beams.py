"""The beams of a concrete moment frame, in SI."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from pbpd_lab.components.concrete_members import (
    LARGEST_HOOP,
    METRIC,
    TO_BARS,
    ConcreteMember,
    Rules,
    Stock,
    Ties,
    against_buckling,
    bar_area,
    holds,
    hoop_size_rules,
    mm,
    numbers_in,
    require_room,
    round_up,
    smallest_bar,
    steps,
    tie_sizes,
)
from pbpd_lab.components.strain_compatibility import Materials, Rectangle

_MOST_STEEL = 0.02  # the greatest reinforcement ratio on one face


@dataclass(frozen=True)
class Beam(ConcreteMember):
    """``400x900 5+3Ø25 2Ø10@125`` has five bars on top, three below, and two-leg stirrups."""

    @cached_property
    def moments(self) -> tuple[float, float]:
        """The nominal moments in sagging and in hogging."""
        return self.si.moment(), self.si.flipped.moment()

    def congestion_rules(self) -> Rules:
        """The checks that the bars of a face fit in two layers and do not exceed the largest reinforcement ratio."""
        shape, most = self.si, max(self.si.bars)
        width = _layer_width(math.ceil(most / 2), shape.bar_diameter)
        ratio = most * shape.bar_area / (shape.width * (shape.depth - shape.cover))
        return {"bars fit": width / shape.width, "most steel": ratio / _MOST_STEEL}

    def bar_rules(self) -> Rules:
        """The bottom bars keep a hogging hinge ductile, so the sagging strength is at least half the hogging one."""
        shape, (sagging, hogging) = self.si, self.moments
        least = _least_ratio(shape.materials) * shape.width * (shape.depth - shape.cover)
        return self.congestion_rules() | {
            "least steel": max(least / shape.bar_area, 2) / min(shape.bars),
            "bottom bars": hogging / (2 * sagging),
            "width": min(0.3 * shape.depth, 0.25) / shape.width,
        }

    def tie_sizes(self, stock: Stock) -> list[Ties]:
        return tie_sizes(stock, (_legs(self.si.width),), LARGEST_HOOP, 0.15)

    def tie_rules(self, ties: Ties) -> Rules:
        """The rules for hoops in a plastic hinge, by ACI 318-19, 18.6.4.4. Each leg must enclose a bar."""
        shape = self.si
        widest = min((shape.depth - shape.cover) / 4, against_buckling(shape.materials, shape.bar_diameter), 0.15)
        least_legs = max(1 + (shape.width - 2 * TO_BARS) / 0.35, 2)
        return {
            "hoop spacing": ties.spacing / widest,
            "hoop legs": max(ties.legs / min(shape.bars), least_legs / ties.legs),
            **hoop_size_rules(ties.diameter, shape.bar_diameter),
        }


def _legs(width: float) -> int:
    return math.ceil(width / 0.2 - 1e-6)


def _least_ratio(materials: Materials) -> float:
    return max(0.25 * materials.root, 1.4e6) / materials.yield_stress


def _layer_width(bars: int, diameter: float) -> float:
    return 2 * TO_BARS + bars * diameter + (bars - 1) * max(diameter, 0.025)


@lru_cache(maxsize=2048)
def _beam(materials: Materials, width: float, depth: float, diameter: float, top: int, bottom: int) -> Beam:
    # The cover is to the middle of two layers, and errs on the safe side for one.
    cover = TO_BARS + diameter + max(diameter, 0.025) / 2
    shape = Rectangle(width, depth, (top, bottom), diameter, cover, materials)
    return Beam(f"{mm(width)}x{mm(depth)} {top}+{bottom}Ø{mm(diameter)}", shape, *METRIC)


def read_beam(materials: Materials, size: object) -> Beam:
    meaning = "width by depth, top and bottom bars, and the stirrups' legs, diameter and spacing"
    width, depth, top, bottom, diameter, *ties = numbers_in(size, "400x700 7+4Ø28 2Ø12@100", meaning)
    beam = _beam(materials, width / 1000, depth / 1000, diameter / 1000, top, bottom)
    require_room(size, holds(beam.si))
    return beam.with_ties(Ties.of(*ties))


def _reinforced(materials: Materials, stock: Stock, width: float, depth: float, sagging: float, hogging: float) -> Beam:
    """Start from too few bars, and add one at a time until strain compatibility gives both moments."""
    lever = depth - TO_BARS
    least = _least_ratio(materials) * width * lever
    areas = [max(moment / (materials.yield_stress * lever), least) for moment in (hogging, sagging)]
    diameters = [d for d in stock if smallest_bar(depth) <= d <= max(depth / 25, 0.02) + 1e-9]
    in_one_layer = (d for d in diameters if _layer_width(math.ceil(max(areas) / bar_area(d)), d) <= width)
    diameter = next(in_one_layer, diameters[-1])
    top, bottom = (max(math.ceil(area / bar_area(diameter)), _legs(width)) for area in areas)
    while max((beam := _beam(materials, width, depth, diameter, top, bottom)).congestion_rules().values()) <= 1:
        below, above = beam.moments
        more_above, more_below = above < hogging, below < max(sagging, above / 2)
        if not (more_above or more_below):
            break
        top, bottom = top + more_above, bottom + more_below
    return beam


def beam_sizes(materials: Materials, stock: Stock, depth: float, sagging: float, hogging: float) -> Iterator[Beam]:
    """Yield wider and then deeper beams, each with bars for the two nominal moments, or as many as fit."""
    outlines = [(width, mm(depth) / 1000) for width in steps(max(0.4 * depth, 0.25), 0.7 * depth)]
    outlines += [(round_up(0.7 * deeper), deeper) for deeper in steps(depth + 0.01, 2.0) if deeper <= 2.0]
    return (_reinforced(materials, stock, *outline, sagging, hogging) for outline in outlines)
