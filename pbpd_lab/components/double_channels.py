"""Two channels back to back, as the chords of a truss. Everything is in SI."""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from pbpd_lab.components.catalogs import section
from pbpd_lab.components.sections import STEEL_DENSITY, Section
from pbpd_lab.components.welded import PLATES
from pbpd_lab.errors import InputError

_GUSSET = 0.02  # the gap between the two backs
_INCH = 25.4  # mm
_INCH_PLATES = tuple(_INCH * sixteenths / 16 for sixteenths in (4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48))
_PLATE = re.compile(r"(?P<mm>\d{1,3}(?:\.\d+)?) ?mm|(?:(?P<whole>\d)-)?(?P<inches>\d{1,2}(?:/[1-9]\d?|\.\d+)?) ?in")
_EXAMPLES = "such as '2C10x30', '2C10x30+3/8in' or '2UPN300+10mm'"


@dataclass(frozen=True)
class DoubleChannel(Section):
    """Two channels. Its flange width and web thickness are those of both, with any web plates spread over the depth."""

    channel: Section = field(kw_only=True, repr=False)


@cache
def double_channel(channel: Section, plate: float = 0) -> DoubleChannel:
    """Make a pair of channels, with a `plate` of this thickness in millimeters on the flat part of each web."""
    one, t = channel.si, plate / 1000
    height, tw = one.depth - 2 * one.flange_thickness, one.web_thickness
    flat = height - 2 * one.root_radius
    flanges, web, added = 2 * one.flange_width * one.flange_thickness, height * tw, flat * t
    arm = _GUSSET / 2 + (flanges * one.flange_width + web * tw) / 2 / (flanges + web)  # to a channel's centroid
    weak = one.area * (one.weak_radius**2 + arm**2) + added * (t**2 / 12 + (_GUSSET / 2 + tw + t / 2) ** 2)
    area, inertia = one.area + added, one.inertia + added * flat**2 / 12
    pair = one._replace(
        flange_width=2 * one.flange_width,
        web_thickness=2 * (tw + added / one.depth),
        area=2 * area,
        inertia=2 * inertia,
        plastic_modulus=2 * (one.plastic_modulus + added * flat / 4),
        section_modulus=4 * inertia / one.depth,
        weak_radius=math.sqrt(min(weak, inertia) / area),
        weak_inertia=2 * weak,
        weak_plastic_modulus=2 * (one.area * arm + added * (_GUSSET / 2 + tw + t / 2)),
        mass=2 * (one.mass + STEEL_DENSITY * added),
    )
    name = f"2{channel}" + (f"+{_plate_name(plate)}" if plate else "")
    return DoubleChannel(name, pair, f"{channel.depth.units:D}", channel=channel)


def _plate_name(plate: float) -> str:
    if not math.isclose(sixteenths := 16 * plate / _INCH, round(sixteenths)):
        return f"{plate:g}mm"
    return "-".join(str(part) for part in divmod(Fraction(round(sixteenths), 16), 1) if part) + "in"


def _fits(channel: Section, plate: float) -> bool:
    return plate / 1000 <= channel.si.flange_width - channel.si.web_thickness


def plated_pairs(channel: Section) -> list[DoubleChannel]:
    """The pair with plates of every stock thickness that fits inside its flanges, in the channel's own units."""
    stock = _INCH_PLATES if channel.depth.units == "inch" else PLATES
    return [double_channel(channel, plate) for plate in stock if _fits(channel, plate)]


def read_pair(size: str | Section) -> DoubleChannel:
    """Read a name such as ``"2C10x30+3/8in"`` or ``"2UPN300+10mm"``. The first 2 may be left out."""
    if isinstance(size, DoubleChannel):
        return size
    plate = 0.0
    if isinstance(size, str):
        size, plus, thickness = size.strip().removeprefix("2").partition("+")
        plate = _read_plate(thickness.strip()) if plus else 0.0
    channel = section(size)
    if channel.si.form != "channel":
        raise InputError(f"{channel} is not a channel. Give a pair, {_EXAMPLES}.")
    if not _fits(channel, plate):
        raise InputError(
            f"A plate of {_plate_name(plate)} does not fit inside the flanges of a {channel}. Give a thinner one."
        )
    return double_channel(channel, plate)


def _read_plate(text: str) -> float:
    if not (match := _PLATE.fullmatch(text)):
        raise InputError(f"{text!r} is not a plate's thickness. Give it in mm or in, in a name {_EXAMPLES}.")
    return float(match["mm"] or _INCH * (int(match["whole"] or 0) + Fraction(match["inches"])))
