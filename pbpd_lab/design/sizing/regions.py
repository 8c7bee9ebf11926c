"""What is usual in each region: the materials, the sizes in stock, and the weight of a floor.

These are typical values of our own choosing. The members' checks are AISC's and ACI's in every region.
"""

from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

from pbpd_lab.units import Q, Quantity


class _Series(str):
    """The name of a region's default family. Its type distinguishes it from the same name given by a user."""


@dataclass(frozen=True, eq=False)
class Region:
    """The defaults of one region."""

    steel_stress: Quantity
    steel_modulus: Quantity
    expected_strength: float
    beams: str
    columns: str
    tubes: str
    channels: str
    deepest_rolled: float  # the depth of the deepest rolled shape in stock, in m
    plates: Quantity  # the thicknesses for a wall
    plate_stress: Quantity
    core_stress: Quantity
    core_step: Quantity
    core_plates: Quantity  # the thicknesses for a brace's core. Widths go in steps of half the thinnest
    floor_load: Quantity  # dead, with the share of live load that acts in an earthquake
    tributary_width: Quantity  # of a frame at the building's edge
    beam_strip: Quantity  # the part of that width which bears on the beam and not on the cross girders
    concrete_floor_load: Quantity  # the same in a concrete building, with the members' own weight
    concrete_strength: Quantity
    bar_stress: Quantity
    bars: tuple[float, ...]  # diameters in meters


_US = Region(
    steel_stress=Q(50, "ksi"),
    steel_modulus=Q(29_000, "ksi"),
    expected_strength=1.1,
    beams="W",
    columns="W",
    tubes="HSS",
    channels="C, MC",
    deepest_rolled=1.2,
    plates=Q([2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20], "in") / 16,
    plate_stress=Q(36, "ksi"),
    core_stress=Q(42, "ksi"),
    core_step=Q(0.25, "in**2"),
    core_plates=Q([0.5, 0.75, 1, 1.5, 2, 2.5, 3], "in"),
    floor_load=Q(100, "psf"),
    tributary_width=Q(15, "ft"),
    beam_strip=Q(10, "ft"),
    concrete_floor_load=Q(8, "kPa"),
    concrete_strength=Q(30, "MPa"),
    bar_stress=Q(420, "MPa"),
    bars=(0.010, 0.012, 0.016, 0.020, 0.022, 0.025, 0.028, 0.032, 0.036),
)
_EUROPE = Region(
    steel_stress=Q(355, "MPa"),
    steel_modulus=Q(210, "GPa"),
    expected_strength=1.25,
    beams="IPE, HEA, HEB",
    columns="HEA, HEB, HEM",
    tubes="SHS",
    channels="UPN",
    deepest_rolled=1.2,
    plates=Q([3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30], "mm"),
    plate_stress=Q(235, "MPa"),
    core_stress=Q(275, "MPa"),
    core_step=Q(1, "cm**2"),
    core_plates=Q([10, 15, 20, 30, 40, 50, 60, 80], "mm"),
    floor_load=Q(5, "kPa"),
    tributary_width=Q(4, "m"),
    beam_strip=Q(3, "m"),
    concrete_floor_load=Q(8, "kPa"),
    concrete_strength=Q(30, "MPa"),
    bar_stress=Q(500, "MPa"),
    bars=(0.010, 0.012, 0.014, 0.016, 0.020, 0.025, 0.028, 0.032),
)
_IRAN = replace(
    _EUROPE,
    steel_stress=Q(235, "MPa"),
    steel_modulus=Q(200, "GPa"),
    expected_strength=1.2,
    beams="IPE",
    columns="HEB",
    deepest_rolled=0.6,
    core_stress=Q(235, "MPa"),
    floor_load=Q(6.5, "kPa"),
    concrete_floor_load=Q(9.5, "kPa"),
    concrete_strength=Q(25, "MPa"),
    bar_stress=Q(400, "MPa"),
    bars=(0.010, 0.012, 0.014, 0.016, 0.018, 0.020, 0.022, 0.025, 0.028, 0.032),
)
REGIONS = {"us": _US, "europe": _EUROPE, "iran": _IRAN}


def regional(name: str = "") -> Any:
    """A system's field that is filled in when it is left out: with the attribute `name` of its region, if one is given.

    Like `dataclasses.field`, it passes for a value of the field's type.
    """
    return field(default=None, metadata={"regional": name})


def usual(region: str, name: str) -> Any:
    """A copy of a region's value, so that its identity shows that it was filled in."""
    value = getattr(REGIONS[region], name)
    return _Series(value) if isinstance(value, str) else copy(value)
