"""A concrete wall with a boundary element at each end, in SI.

A boundary element is as thick as the wall. Its bars stand in rows across it, and a hoop or a crosstie holds every one.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pbpd_lab.components.concrete_members import (
    COVER,
    LARGEST_HOOP,
    METRIC,
    SMALLEST_MAIN_BAR,
    TO_BARS,
    ConcreteMember,
    Rules,
    Stock,
    Ties,
    against_buckling,
    bar_area,
    by_steel_ratio,
    confining_ratio,
    confining_spacing,
    holds,
    hoop_size_rules,
    met,
    mm,
    numbers_in,
    require_room,
    round_up,
    steps,
    tie_sizes,
)
from pbpd_lab.components.strain_compatibility import Materials, Rectangle
from pbpd_lab.errors import InputError

THICKEST = 1.2
_WEB_STEEL = 0.0025  # the least reinforcement ratio of the web, in each direction
_MOST_STEEL = 0.04  # in a boundary element
_END_SHARES = (0.15, 0.2, 0.25, 0.3, 0.35, 0.4)  # of the wall's length


class Boundary(NamedTuple):
    thickness: float
    length: float
    bars: int
    diameter: float

    @property
    def widest_pitch(self) -> float:
        """h_x of ACI 318-19, 18.10.6.4."""
        return min(0.35, 2 * self.thickness / 3)

    @property
    def across(self) -> int:
        """The number of bars in the first row, and in the last."""
        return math.ceil((self.thickness - 2 * TO_BARS) / self.widest_pitch - 1e-6) + 1

    @property
    def curtains(self) -> int:
        """The number of bars in each inner row, and in each row of the web."""
        return max(math.ceil(self.thickness / 0.3 - 1e-6), 2)

    @property
    def rows(self) -> int:
        return (self.bars - 2 * self.across) // self.curtains + 2

    @property
    def layout(self) -> tuple[int, ...]:
        return self.across, *[self.curtains] * (self.rows - 2), self.across

    @property
    def pitches(self) -> tuple[float, float]:
        """The spacing of the bars along the wall, and across it."""
        edges = 2 * TO_BARS + self.diameter
        return (self.length - edges) / (self.rows - 1), (self.thickness - edges) / (self.across - 1)

    @property
    def steel_ratio(self) -> float:
        return self.bars * bar_area(self.diameter) / (self.thickness * self.length)

    def hoop_rules(self, materials: Materials, hoops: Ties, confined: bool) -> Rules:
        """The rules for hoops. They prevent bar buckling everywhere, and also confine the concrete in a hinge."""
        widest = min(against_buckling(materials, self.diameter, yielding=confined), 0.15)
        rules = hoop_size_rules(hoops.diameter, self.diameter)
        if confined:
            widest = min(widest, min(self.thickness, self.length) / 3, confining_spacing(max(self.pitches)))
            core_per_leg = max((self.length - 2 * COVER) / self.rows, (self.thickness - 2 * COVER) / self.across)
            needed = confining_ratio(materials, self.thickness, self.length) * core_per_leg
            rules["confinement"] = needed / hoops.area_per_length
        return rules | {"hoop spacing": hoops.spacing / widest}


@dataclass(frozen=True, kw_only=True)
class Wall(ConcreteMember):
    """``400x5500 ends 900 14Ø25 Ø12@100 web 2Ø12@225 2Ø16@150`` has a boundary element 900 mm long at each `end`,
    with 14 bars in `hoops`. Its `web` has two curtains of vertical bars, and its `ties` are the horizontal ones.
    """

    end: Boundary
    hoops: Ties  # one leg of them
    web: Ties

    def shear_strength(self, steel_stress: float) -> float:
        return (0.17 * self.si.materials.shear_root + steel_stress) * self.si.area

    def _curtain_rules(self, bars: Ties, way: str) -> Rules:
        fit = (2 * TO_BARS + (2 * bars.legs - 1) * max(bars.diameter, 0.025)) / self.si.width
        return {
            f"least {way} steel": _WEB_STEEL * self.si.width / bars.area_per_length,
            f"{way} curtains": max(2 / bars.legs, bars.spacing / 0.45, 3 * bars.diameter / bars.spacing, fit),
        }

    def bar_rules(self) -> Rules:
        """The ends have at least 0.5 √f′c/fy over 0.15 of the length (18.10.2.4), so that cracks spread."""
        end, materials = self.end, self.si.materials
        needed = end.diameter + max(1.5 * end.diameter, 0.04)
        return self._curtain_rules(self.web, "vertical") | {
            "bars fit": needed / min(end.pitches),
            "bar spacing": max(end.pitches) / end.widest_pitch,
            "least steel": _least_ratio(materials) / end.steel_ratio,
            "most steel": end.steel_ratio / _MOST_STEEL,
            "end length": _END_SHARES[0] * self.si.depth / end.length,
        }

    def tie_sizes(self, stock: Stock) -> list[Ties]:
        """The available horizontal bars. Large, widely spaced ones are left out, since they control cracks poorly."""
        sizes = tie_sizes(stock, (self.web.legs,), 0.025, 0.3)
        return [ties for ties in sizes if 0.1 <= ties.spacing <= (0.3 if ties.diameter <= 0.012 else 0.2)]

    def tie_rules(self, ties: Ties) -> Rules:
        return self._curtain_rules(ties, "horizontal")

    def boundary_needs(self, compression: float) -> tuple[float, float]:
        """The least length and thickness of a hinge's boundary element, by ACI 318-19, 18.10.6.4 and 18.10.6.2."""
        c, length = self.si.neutral_axis(compression), self.si.depth
        return max(c - 0.1 * length, c / 2), max(math.sqrt(0.025 * c * length), 0.3 * (c >= 3 / 8 * length))

    @property
    def diameters(self) -> set[float]:
        return super().diameters | {self.hoops.diameter, self.web.diameter}

    @property
    def steel_volume(self) -> float:
        legs = self.end.rows * (self.end.thickness - 2 * COVER) + self.end.across * (self.end.length - 2 * COVER)
        return super().steel_volume + 2 * legs * self.hoops.area_per_length


def _least_ratio(materials: Materials) -> float:
    return 0.5 * materials.root / materials.yield_stress


@lru_cache(maxsize=2048)
def _shape(materials: Materials, length: float, end: Boundary, web: Ties) -> Rectangle:
    cover, between = TO_BARS + end.diameter / 2, length - 2 * end.length
    count = math.ceil(between / web.spacing - 1e-6)
    first = np.linspace(cover, end.length - cover, end.rows)
    places = np.concatenate([first, end.length + (np.arange(count) + 0.5) * between / count, length - first[::-1]])
    bars, diameters = end.layout, (end.diameter,) * end.rows
    return Rectangle(
        width=end.thickness,
        depth=length,
        bars=(*bars, *[web.legs] * count, *bars),
        bar_diameter=end.diameter,
        cover=cover,
        materials=materials,
        places=tuple(places.tolist()),
        diameters=(*diameters, *[web.diameter] * count, *diameters),
    )


def _wall(materials: Materials, length: float, end: Boundary, hoops: Ties, web: Ties) -> Wall:
    ends = f"{mm(end.length)} {end.bars}Ø{mm(end.diameter)} Ø{mm(hoops.diameter)}@{mm(hoops.spacing)}"
    name = f"{mm(end.thickness)}x{mm(length)} ends {ends} web {web}"
    return Wall(name, _shape(materials, length, end, web), *METRIC, end=end, hoops=hoops, web=web)


def read_wall(materials: Materials, length: float, size: object) -> Wall:
    meaning = "thickness by length; each end's length, bars and hoops; and the web's vertical and horizontal bars"
    thickness, long, reach, bars, diameter, *rest = numbers_in(
        size, "400x5500 ends 900 14Ø25 Ø12@100 web 2Ø12@225 2Ø16@150", meaning
    )
    if long != mm(length):
        raise InputError(f"These walls are {mm(length)} mm long. For {long} mm, design again with that wall_length.")
    require_room(size, min(thickness, reach) > mm(2 * TO_BARS) + diameter and 2 * reach < long and bars <= 400)
    end = Boundary(thickness / 1000, reach / 1000, bars, diameter / 1000)
    if sum(end.layout) != bars:
        counts = ", ".join(str(2 * end.across + rows * end.curtains) for rows in range(3))
        raise InputError(f"{bars} bars do not make whole rows in an end {thickness} mm thick. Give {counts} or so on.")
    wall = _wall(materials, length, end, Ties.of(1, *rest[:2]), Ties.of(*rest[2:5]))
    require_room(size, holds(wall.si))
    return wall.with_ties(Ties.of(*rest[5:]))


@lru_cache(maxsize=512)
def _walls(
    materials: Materials, stock: Stock, length: float, outline: tuple[float, float], confined: bool, hinge: bool
) -> list[Wall]:
    thickness, reach = outline
    curtains = tie_sizes(stock, (Boundary(*outline, 0, 0).curtains,), 0.025, 0.3)
    web = next(each for each in curtains if each.spacing >= 0.15 and each.area_per_length >= _WEB_STEEL * thickness)
    # The hinge is allowed less steel, which makes it ductile and leaves room for more above it.
    in_end, in_all = (0.03, 0.018) if hinge else (_MOST_STEEL, 0.025)
    most = min(in_end, _WEB_STEEL + (in_all - _WEB_STEEL) * length / (2 * reach))
    closest = 0.05 if materials.concrete_strength > 60e6 else 0.075  # strong concrete is brittle, and needs more
    hoop_sizes = [each for each in tie_sizes(stock, (1,), LARGEST_HOOP, 0.15) if each.spacing >= closest]

    def ends(diameter: float) -> Iterator[Boundary]:
        bare, span = Boundary(thickness, reach, 0, diameter), reach - 2 * TO_BARS - diameter
        for gaps in range(math.ceil(span / bare.widest_pitch), int(span / 0.1) + 1):
            yield bare._replace(bars=2 * bare.across + (gaps - 1) * bare.curtains)

    diameters = [d for d in stock if SMALLEST_MAIN_BAR <= d <= thickness / 10]
    # A hoop must be clearly thinner than the bars that it encloses.
    hoops = {d: [each for each in hoop_sizes if each.diameter <= 0.76 * d] for d in diameters}
    every = (end for d in diameters for end in ends(d))
    tied = (end for end in every if met(end.hoop_rules(materials, hoops[end.diameter][-1], confined)))
    walls = []
    for end in by_steel_ratio(tied, lambda each: each.steel_ratio, _least_ratio(materials), most):
        lightest = next(each for each in hoops[end.diameter] if met(end.hoop_rules(materials, each, confined)))
        walls.append(_wall(materials, length, end, lightest, web))
    return walls


def wall_sizes(
    materials: Materials, stock: Stock, length: float, *, least: tuple[float, float], confined: bool, hinge: bool
) -> Iterator[list[Wall]]:
    """For each thickness and boundary length, from the pair `least` upward, yield the walls by increasing steel."""
    reaches = sorted({max(round_up(share * length), least[1], 0.25) for share in _END_SHARES})
    for thickness in steps(min(max(least[0], 0.25), THICKEST), THICKEST):
        for reach in reaches:
            yield _walls(materials, stock, length, (thickness, reach), confined, hinge)
