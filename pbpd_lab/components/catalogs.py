"""Catalogs of steel shapes: looking one up, and choosing the lightest adequate one."""

import csv
import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import product
from typing import TypeAlias

from pbpd_lab.checks import FORCE, LENGTH, MOMENT, STRESS, Arguments, describe
from pbpd_lab.components.sections import (
    STEEL_DENSITY,
    Properties,
    Section,
    lightest_first,
    properties_from_plates,
    tube_properties,
)
from pbpd_lab.components.steel_members import interaction_ratio
from pbpd_lab.components.welded import welded_named, welded_stock
from pbpd_lab.errors import InputError, UnknownShapeError
from pbpd_lab.units import Q, Quantity, from_si

Family: TypeAlias = str | Iterable[str | Section]

_INCH, _POUND_PER_FOOT = 0.0254, 0.45359237 / 0.3048
_SERIES = "W, C, MC, HSS, IPE, HEA, HEB, HEM, UPN and SHS"
# Hot-finished square tubes: the sides, and the walls that each may have, in millimeters.
_TUBE_SIDES = (60, 70, 80, 90, 100, 120, 140, 150, 160, 180, 200, 220, 250, 300, 350, 400)
_TUBE_WALLS = (4, 5, 6.3, 8, 10, 12.5, 16, 20)


def _rows(filename: str) -> Iterator[tuple[str, list[float]]]:
    lines = files("pbpd_lab.components").joinpath("data", filename).read_text(encoding="ascii").splitlines()
    for name, *numbers in csv.reader(lines[1:]):
        yield name, [float(number) for number in numbers]


def _from_inches(dimensions: Iterable[float], *tabulated: float) -> Properties:
    weight, area, inertia, z, s, ry, *weak = tabulated
    iy, zy = weak or (inertia, z)  # a square tube is the same both ways
    converted = area * _INCH**2, inertia * _INCH**4, z * _INCH**3, s * _INCH**3, ry * _INCH, weight * _POUND_PER_FOOT
    return Properties._make([*(value * _INCH for value in dimensions), *converted, iy * _INCH**4, zy * _INCH**3, "I"])


def _channel(*millimeters: float) -> Properties:
    powers = (1, 1, 1, 1, 1, 2, 4, 3, 4, 3)
    d, bf, tw, tf, r, area, inertia, z, iy, zy = (n / 1000**power for n, power in zip(millimeters, powers, strict=True))
    s, ry, mass = 2 * inertia / d, math.sqrt(iy / area), STEEL_DENSITY * area
    return Properties(d, bf, tw, tf, r, area, inertia, z, s, ry, mass, iy, zy, "channel")


@cache
def _shapes() -> dict[str, Section]:
    """Every shape by its key, lightest first."""
    shapes = []
    for name, (weight, area, d, bf, tw, tf, k, *rest) in (*_rows("aisc_w.csv"), *_rows("aisc_channels.csv")):
        properties = _from_inches((d, bf, tw, tf, k - tf), weight, area, *rest)
        shapes.append(Section(name, properties._replace(form="I" if name.startswith("W") else "channel"), "inch"))
    for name, (weight, area, width, wall, *rest) in _rows("aisc_hss.csv"):
        properties = _from_inches((width, width, wall, wall, wall / 2), weight, area, *rest)
        shapes.append(Section(name, properties._replace(form="tube"), "inch"))
    for name, millimeters in _rows("european.csv"):
        shapes.append(Section(name, properties_from_plates(*(value / 1000 for value in millimeters)), "centimeter"))
    shapes += [Section(name, _channel(*numbers), "centimeter") for name, numbers in _rows("european_channels.csv")]
    for side, wall in product(_TUBE_SIDES, _TUBE_WALLS):
        if 10 <= side / wall <= 40 and (wall < 20 or side == 400):
            properties = tube_properties(side / 1000, wall / 1000, rounded=True)
            shapes.append(Section(f"SHS{side}x{side}x{wall}", properties, "centimeter"))
    return {_key(shape.name): shape for shape in lightest_first(shapes)}


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    key = "".join(str(unicodedata.digit(letter, letter)) for letter in name).upper()
    key = re.sub(r"[\s_-]", "", key).replace("×", "X").replace("*", "X")
    key = re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", key)
    for alias, name in (("IPBL", "HEA"), ("IPBV", "HEM"), ("IPB", "HEB"), ("UNP", "UPN")):
        key = re.sub(f"^{alias}", name, key)
    return key


def section(name: str | Section) -> Section:
    """Look up a steel shape, and return it as a `Section`.

    - `name`: such as ``"W24x62"``, ``"w24×62"``, ``"IPE 400"``, ``"HE 300 B"``, ``"HSS6x6x1/2"`` or ``"C10x30"``.

    Only square HSS are included. Metric square tubes are named like ``"SHS200x200x10"``. IPB, IPBl, IPBv and UNP are
    other names for HEB, HEA, HEM and UPN. Welded sections are named by their plates in millimeters: ``"BOX400x25"``,
    and ``"I600x300x25x12"`` or the channel ``"U500x150x25x15"`` (depth, flange width, flange thickness, web thickness).
    """
    if isinstance(name, Section):
        return name
    if not isinstance(name, str):
        raise InputError(f"{describe(name)} is not the name of a shape. Give one such as 'W24x62' or 'IPE400'.")
    if shape := _shapes().get(_key(name)) or welded_named(_key(name)):
        return shape
    near = [shape.name for shape in _near(_key(name))]
    advice = f"Did you mean {', '.join(near)}?" if near else f"The catalogs hold {_SERIES} shapes."
    raise UnknownShapeError(f"There is no shape {name!r}. {advice}", near)


def _near(key: str) -> list[Section]:
    """The nearest sizes of the same series, or else the nearest spellings."""
    if match := re.fullmatch(r"((?:W|M?C)\d+X|IPE|UPN|HE[ABM])(\d+(?:\.\d+)?)", key):
        series, size = match[1], float(match[2])
        if same := [name for name in _shapes() if name.startswith(series)]:
            same.sort(key=lambda name: abs(float(name.removeprefix(series)) - size))
            return [_shapes()[name] for name in same[:3]]
    return [_shapes()[name] for name in difflib.get_close_matches(key, _shapes())]


@cache
def _series(family: str) -> tuple[Section, ...]:
    if "," in family:
        return tuple(lightest_first({shape: None for part in family.split(",") for shape in _series(part)}))
    key = _key(family)
    if key in ("I", "U", "BOX"):
        return welded_stock(key)
    pattern = re.compile(re.escape(key) + (r"\d.*" if key.isalpha() else r"(X.*)?"))
    if shapes := tuple(shape for name, shape in _shapes().items() if pattern.fullmatch(name)):
        return shapes
    raise InputError(f"family = {family!r} is not a series. There are {_SERIES}, and single depths: 'W14'.")


def catalog(family: Family = "W") -> tuple[Section, ...]:
    """Return the shapes of a series, lightest first.

    - `family`: ``"W"``, ``"C"``, ``"MC"``, ``"HSS"``, ``"IPE"``, ``"HEA"``, ``"HEB"``, ``"HEM"``, ``"UPN"`` or
      ``"SHS"``; or ``"I"``, ``"U"`` or ``"BOX"`` for welded sections. One depth, such as ``"W14"``, is a series too,
      and commas join several series. A list of shapes makes a catalog of your own.
    """
    if isinstance(family, str):
        return _series(family)
    if not isinstance(family, Iterable) or not (shapes := [section(name) for name in family]):
        raise InputError(f"family = {describe(family)} holds no shapes. Give a series such as 'W14', or a list.")
    if bare := [shape.name for shape in shapes if shape.si.form == "custom section"]:
        raise InputError(f"{bare[0]!r} has no plates to check, so it cannot be chosen. Make it with plate_section.")
    return tuple(lightest_first(shapes))


def depth_series(shape: Section) -> str:
    """``"W14"`` or ``"HE300"``. The flanges of one series line up well enough to bear on each other at a splice."""
    return re.sub("^HE[ABM]", "HE", shape.name.partition("x")[0])


def first_adequate(shapes: Iterable[Section], stress: float, moment: float, axial: float = 0.0) -> Section | None:
    """The first shape whose cross-section carries this moment and axial force, all in SI."""
    for shape in shapes:
        ratio = interaction_ratio(axial / (shape.si.area * stress), moment / (shape.si.plastic_modulus * stress))
        if ratio <= 1 + 1e-12:  # a demand of exactly Mp must not fail by rounding
            return shape
    return None


def lightest_section(
    moment: Quantity,
    yield_stress: Quantity,
    family: Family = "W",
    *,
    axial_force: Quantity | None = None,
    max_depth: Quantity | None = None,
) -> Section:
    """Return the lightest shape with Z Fy ≥ `moment`. Of two equally light shapes, the stronger is chosen.

    - `moment`: the required plastic moment, such as ``Q(400, "kip-ft")``.
    - `yield_stress`: the steel's yield stress Fy, such as ``Q(50, "ksi")``.
    - `family`: the series to choose from, as in `catalog`.
    - `axial_force`: a force that the cross-section must carry together with the moment. Buckling is not checked.
    - `max_depth`: the greatest depth allowed.
    """
    with Arguments() as check:
        demand = abs(check.scalar("moment", moment, MOMENT.signed()))
        stress = check.scalar("yield_stress", yield_stress, STRESS)
        axial = 0.0 if axial_force is None else abs(check.scalar("axial_force", axial_force, FORCE.signed()))
        depth = float("inf") if max_depth is None else check.scalar("max_depth", max_depth, LENGTH)
    shapes = [shape for shape in catalog(family) if shape.si.depth <= depth * (1 + 1e-12)]
    if not shapes:
        raise InputError(f"max_depth = {describe(max_depth)} rules out every shape of the family. Allow more depth.")
    if shape := first_adequate(shapes, stress, demand, axial):
        return shape
    strongest = max(shapes, key=lambda shape: shape.si.plastic_modulus)
    capacity = from_si(strongest.si.plastic_modulus * stress, "N*m", f"{Q(moment).units:D}")
    with_axial = f" with axial_force = {describe(axial_force)}" if axial else ""
    raise InputError(
        f"No shape carries moment = {describe(moment)}{with_axial}. The strongest allowed, {strongest}, has "
        f"Mp = {capacity:.4g~P}. Use a larger family or a stronger steel, or share the demand among more members."
    )
