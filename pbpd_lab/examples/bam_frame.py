"""The frame in Bam as a model: its members, its loads, and the braces of our retrofit."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pbpd_lab import analysis, assess, components
from pbpd_lab.building import Building
from pbpd_lab.checks import FACTOR, LENGTH, Arguments
from pbpd_lab.components.concrete_members import METRIC, ConcreteMember, Ties
from pbpd_lab.components.sections import AREA
from pbpd_lab.units import Q, Quantity

# Printed, with the factors that turn the specified strengths into expected ones.
STORY = Q(3, "m")
CONCRETE, BARS = Q(25, "MPa"), Q(420, "MPa")
_EXPECTED_CONCRETE, _EXPECTED_BARS = 1.25 * CONCRETE, 1.15 * BARS
LIVE_LOAD = Q(10, "kN/m")
_COVER = Q(60, "mm")  # to the bars' centers

# Inferred.
BAY = Q(5, "m")
_UNIT_WEIGHT = Q(23.563, "kN/m**3")

# Our own assumption: mild steel at its expected strength, in a core that yields over this fraction of the brace.
CORE_STRESS, YIELD_LENGTH = 1.2 * Q(235, "MPa"), 0.7


def _square(side: int, bars: list[int], diameter: float, tie_spacing: int) -> ConcreteMember:
    """A square section, from dimensions in millimeters. Its ties have two legs of 10 mm, which make 157 mm²."""
    size = Q(side, "mm")
    plain = components.concrete_section(size, size, bars, Q(diameter, "mm"), _COVER, _EXPECTED_CONCRETE, _EXPECTED_BARS)
    return ConcreteMember(plain.name, plain.si, *METRIC, ties=Ties.of(2, 10, tie_spacing))


# The sections are printed, and their places are inferred from the DCRs. Stories run from the bottom up.
_RING = [4, 2, 2, 4]
_LARGE, _LOWER, _UPPER = _square(500, _RING, 22, 140), _square(400, _RING, 18, 110), _square(400, _RING, 16, 110)
COLUMNS = ((_LOWER, _LARGE, _LARGE, _LOWER), (_LOWER,) * 4, (_UPPER,) * 4, (_UPPER,) * 4)
BEAMS = (_square(400, [5, 2], 22, 85),) * 2 + (_square(400, [5, 2], 20, 85),) * 2
# A section has one size of bar. The lower beams' top has four of 22 mm and one of 25, so take five of that area.
_TOPS = (_square(400, [5, 2], math.sqrt((4 * 22**2 + 25**2) / 5), 85),) * 2 + BEAMS[2:]
BEAM_STRENGTHS = tuple(  # sagging and hogging
    Q([beam.nominal_moment(), top.nominal_moment(hogging=True)]) for beam, top in zip(BEAMS, _TOPS, strict=True)
)

DEAD_LOAD = Q(30, "kN/m") + (_UNIT_WEIGHT * BEAMS[0].width * BEAMS[0].depth).to("kN/m")
# Half of each column goes to the joint at either end, so that half of the first story's rests on the ground.
_HALVES = _UNIT_WEIGHT * STORY / 2 * Q([[column.si.area for column in row] for row in COLUMNS] + [[0] * 4], "m**2")
JOINT_WEIGHTS = (_HALVES[:-1] + _HALVES[1:]).to("kN")
BUILDING = Building(STORY * np.ones(4), JOINT_WEIGHTS.sum(axis=1) + 3 * BAY * (DEAD_LOAD + 0.2 * LIVE_LOAD))


def shear_shares(member: ConcreteMember, *, expected: bool = True) -> Quantity:
    """Vc = √f′c b d/6, in MPa, and Vs = Av fy d/s. The source adds them, and takes the `expected` strengths."""
    concrete, bars = (_EXPECTED_CONCRETE, _EXPECTED_BARS) if expected else (CONCRETE, BARS)
    root, depth = Q(math.sqrt(concrete.m_as("MPa")), "MPa"), member.depth - _COVER
    shares = root * member.width * depth / 6, Q(member.ties.area_per_length, "m") * bars * depth
    return Q([share.to("kN") for share in shares])


def with_tie_spacing(member: ConcreteMember, spacing: Quantity) -> ConcreteMember:
    with Arguments() as check:
        apart = check.scalar("tie_spacing", spacing, LENGTH)
    return replace(member, ties=Ties.of(2, 10, round(1000 * apart)))


def model(
    *,
    dead: float = 1.0,
    live: float = 0.2,
    tie_spacing: Quantity | None = None,
    cores: Sequence[Quantity] | Quantity | None = None,
) -> analysis.Model:
    """The frame with its expected strengths, under these factors on the `dead` and the `live` load.

    `tie_spacing` replaces that of the columns. `cores` are the areas, from the bottom up, of one buckling-restrained
    diagonal in the middle bay of each story. They zigzag, and a story with an area of zero has none.
    """
    with Arguments() as check:
        dead, live = check.scalar("dead", dead, FACTOR), check.scalar("live", live, FACTOR.or_zero())
        areas = np.zeros(4) if cores is None else check.per_floor("cores", cores, AREA.or_zero(), 4)
    frame = analysis.Model(BUILDING, CORE_STRESS, Q(200, "GPa"))
    joints = [[frame.joint(line * BAY, level) for line in range(4)] for level in range(5)]
    load = dead * DEAD_LOAD + live * LIVE_LOAD
    for story, (below, above) in enumerate(pairwise(joints)):
        for foot, head, column, weight in zip(below, above, COLUMNS[story], JOINT_WEIGHTS[story], strict=True):
            frame.column(foot, head, column if tie_spacing is None else with_tie_spacing(column, tie_spacing))
            frame.load(head, dead * weight)
        for left, right in pairwise(above):
            frame.beam(left, right, BEAMS[story], load=load, strength=BEAM_STRENGTHS[story])
        if areas[story]:
            frame.brace(
                below[1 + story % 2],
                above[2 - story % 2],
                _uniform_bar(float(areas[story])),
                buckles=False,
                yield_stress=YIELD_LENGTH * CORE_STRESS,
                hardening=0.02,
            )
    return frame


def _uniform_bar(core: float) -> components.Section:
    """A uniform bar as stiff as a core with rigid ends. It is pinned and cannot buckle, so only its area matters."""
    area = Q(core / YIELD_LENGTH, "m**2")
    return components.custom_section(f"core of {1e6 * core:.0f} mm²", area, area**2 / 12, area**1.5 / 4)


def in_concrete(found: assess.Performance) -> assess.Performance:
    """The performance of the concrete members alone. Braces have strains, not rotations, and their own limit."""
    return replace(found, hinges=tuple(hinge for hinge in found.hinges if not hinge.member.startswith("brace")))
