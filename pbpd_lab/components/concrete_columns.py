"""The columns of a concrete moment frame, and the joints at their tops, in SI."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from pbpd_lab.components.concrete_beams import Beam
from pbpd_lab.components.concrete_members import (
    COVER,
    LARGEST_HOOP,
    METRIC,
    TO_BARS,
    ConcreteMember,
    Rules,
    Stock,
    Ties,
    against_buckling,
    by_steel_ratio,
    confining_ratio,
    confining_spacing,
    holds,
    hoop_size_rules,
    met,
    mm,
    numbers_in,
    pass_or_fail,
    require_room,
    smallest_bar,
    steps,
    tie_sizes,
)
from pbpd_lab.components.strain_compatibility import Materials, Rectangle
from pbpd_lab.errors import InputError

JOINT_FACTOR = 0.85  # φ
_LEAST_STEEL, _MOST_STEEL = 0.01, 0.04
_PAIRS_FROM = 1.2  # the side of the smallest column whose bars may be bundled


@dataclass(frozen=True)
class Column(ConcreteMember):
    """``600x600 16Ø25 5Ø12@100`` has five bars along each face, and hoops with five legs each way.

    ``1500x1500 40x2Ø36 11Ø12@100`` has 40 pairs of bars, one behind the other.
    """

    tie_directions = 2

    @property
    def _per_face(self) -> int:
        return len(self.si.bars)

    @property
    def _bundle_diameter(self) -> float:
        """The diameter of one bar with the area of a bundle."""
        return self.si.bar_diameter * math.sqrt(self.si.bars[0] / self._per_face)

    def _pitch(self, side: float) -> float:
        return (side - 2 * self.si.cover) / (self._per_face - 1)

    def bar_rules(self) -> Rules:
        shape, diameter = self.si, self._bundle_diameter
        needed = 2 * shape.cover + (self._per_face - 1) * (diameter + max(1.5 * diameter, 0.04))
        return {
            "bars fit": needed / min(self.outline),
            "least steel": _LEAST_STEEL / shape.steel_ratio,
            "most steel": shape.steel_ratio / _MOST_STEEL,
            "width": max(0.3, 0.4 * max(self.outline)) / min(self.outline),
        }

    def _legs(self) -> tuple[int, ...]:
        """The numbers of hoop legs that support at least every second bar, in a symmetric pattern."""
        bars = self._per_face
        return tuple(legs for legs in range(bars // 2 + 1, bars + 1) if bars % 2 or not legs % 2)

    def tie_sizes(self, stock: Stock) -> list[Ties]:
        return tie_sizes(stock, self._legs(), LARGEST_HOOP, 0.15)

    def tie_rules(self, ties: Ties) -> Rules:
        """The rules for hoops at a column's ends, by ACI 318-19, 18.7.5."""
        shape, pitch = self.si, self._pitch(max(self.outline))
        skips = ties.legs < self._per_face
        between, unheld = (2 * pitch, pitch - shape.bar_diameter) if skips else (pitch, 0.0)
        buckling = against_buckling(shape.materials, shape.bar_diameter)
        needed = confining_ratio(shape.materials, *self.outline) * (max(self.outline) - 2 * COVER)
        return {
            "hoop spacing": ties.spacing / min(min(self.outline) / 4, buckling, confining_spacing(between)),
            "hoop legs": max(pass_or_fail(ties.legs in self._legs()), between / 0.35, unheld / 0.15),
            "confinement": needed / ties.area_per_length,
            **hoop_size_rules(ties.diameter, self._bundle_diameter),
        }

    def joint_strength(self, beam: Beam, *, interior: bool, roof: bool) -> float:
        """V_n = γ √f′c A_j by ACI 318-19, Table 18.8.4.3, where no cross beams confine the joint.

        In psi, γ is 15 if both the column and the beam go on past the joint, 12 if one does, and 8 if neither.
        """
        gamma = (8, 12, 15)[interior + (not roof)] / 12
        return gamma * self.si.materials.root * self.si.depth * min(self.si.width, beam.si.width + self.si.depth)

    def joint_rules(self, beam: Beam, *, interior: bool) -> Rules:
        """The beam's bars need the column's depth, to pass through (18.8.2.3) or to end in hooks (18.8.5.1)."""
        materials, diameter = self.si.materials, beam.si.bar_diameter
        if interior:
            needed = (20 if materials.yield_stress <= 420.5e6 else 26) * diameter
        else:
            needed = TO_BARS + max(materials.yield_stress / (5.4 * materials.shear_root), 8) * diameter
        return {"anchorage": needed / self.si.depth, "joint depth": beam.si.depth / 2 / self.si.depth}


def _column(
    materials: Materials, width: float, depth: float, per_face: int, diameter: float, bundle: int = 1
) -> Column:
    rows = (per_face, *[2] * (per_face - 2), per_face)
    bars = tuple(bundle * count for count in rows)
    shape = Rectangle(width, depth, bars, diameter, TO_BARS + bundle * diameter / 2, materials)
    pairs = f"x{bundle}" if bundle > 1 else ""
    return Column(f"{mm(width)}x{mm(depth)} {sum(rows)}{pairs}Ø{mm(diameter)}", shape, *METRIC)


def read_column(materials: Materials, size: object) -> Column:
    meaning = "width by depth, the bars, and the hoops' legs, diameter and spacing"
    if re.search(r"\s\d+[x×]\d+\D+\d+\s", str(size).lower().strip()):
        width, depth, bars, bundle, diameter, *ties = numbers_in(size, "1500x1500 40x2Ø36 11Ø12@100", meaning)
    else:
        bundle, (width, depth, bars, diameter, *ties) = 1, numbers_in(size, "600x600 16Ø25 5Ø12@100", meaning)
    if bundle > 2:
        raise InputError(f"Bundles of {bundle} bars are not covered. Give single bars or pairs.")
    if bars % 4 or bars > 400:
        raise InputError(f"{bars} bars cannot be shared by four equal faces. Give a multiple of 4, up to 400.")
    column = _column(materials, width / 1000, depth / 1000, bars // 4 + 1, diameter / 1000, bundle)
    require_room(size, holds(column.si) and column.si.width > 2 * column.si.cover)
    return column.with_ties(Ties.of(*ties))


@lru_cache(maxsize=128)
def _columns(materials: Materials, stock: Stock, side: float) -> list[Column]:
    def counts(diameter: float) -> range:
        """The possible numbers of bars along one face, from 250 mm apart to as close as a lap splice allows."""
        reach = side - 2 * TO_BARS - diameter
        return range(max(math.ceil(reach / 0.25) + 1, 3), int(reach / max(3 * diameter, 0.08)) + 2)

    diameters = [d for d in stock if max(min(side / 45, stock[-2]), smallest_bar(side)) <= d <= side / 14]
    columns = [_column(materials, side, side, n, d) for d in diameters for n in counts(d)]
    if side >= _PAIRS_FROM:
        # In a large column, one ring of single bars cannot reach the greatest steel ratio, so add pairs.
        singles = counts(stock[-1])
        pairs = (_column(materials, side, side, n, stock[-1], 2) for n in singles if n > singles[-1] / 2 + 0.5)
        columns += [column for column in pairs if met(column.bar_rules())]
    return list(by_steel_ratio(columns, lambda column: column.si.steel_ratio, _LEAST_STEEL, _MOST_STEEL))


def column_sizes(materials: Materials, stock: Stock, least: float) -> Iterator[list[Column]]:
    """For each square size, from the side `least` upward, yield its columns in order of increasing steel."""
    return (_columns(materials, stock, side) for side in steps(max(least, 0.35), 2.0))
