"""Sections welded from stock plates, for demands beyond the rolled shapes. Names give the plates in millimeters.

``I600x300x25x12`` has a depth, a flange width, a flange thickness and a web thickness, and so has the channel
``U500x150x25x15``. ``BOX400x25`` is square.
"""

import re
from collections.abc import Iterator
from functools import cache

from pbpd_lab.components.sections import (
    Section,
    channel_properties,
    lightest_first,
    properties_from_plates,
    tube_properties,
)
from pbpd_lab.errors import InputError

PLATES = (6, 8, 10, 12, 15, 20, 25, 30, 35, 40, 50, 60, 70, 80, 100)  # mm
_DEPTHS = (300, 350, 400, 450, *range(500, 1600, 100))
_NUMBER = r"\d{1,4}(?:\.\d+)?"
_NAME = re.compile(rf"(I|U)({_NUMBER}(?:X{_NUMBER}){{3}})|(BOX)({_NUMBER}X{_NUMBER})")


def welded(form: str, *plates: float) -> Section:
    """Make a section of the form ``"I"``, ``"U"`` or ``"BOX"``, from the dimensions in its name."""
    name, meters = form + "x".join(f"{size:g}" for size in plates), [size / 1000 for size in plates]
    d, bf, tf, tw = meters if form != "BOX" else (meters[0], meters[0], meters[1], meters[1])
    if min(meters) <= 0 or 2 * tf >= d or tw > bf:
        order = "the side and the wall" if form == "BOX" else "depth, flange width, flange thickness, web thickness"
        raise InputError(f"The plates of {name} do not make a section. Give {order}, in millimeters.")
    if form == "BOX":
        return Section(name, tube_properties(d, tw, rounded=False), "millimeter")
    properties = channel_properties(d, bf, tw, tf) if form == "U" else properties_from_plates(d, bf, tw, tf, 0.0)
    return Section(name, properties, "millimeter")


def welded_named(key: str) -> Section | None:
    """The welded section with this name in capitals, or None if it is not the name of a welded section."""
    match = _NAME.fullmatch(key)
    return match and welded(match[1] or match[3], *map(float, (match[2] or match[4]).split("X")))


def _three_plates(depths: tuple[int, ...], widths: tuple[float, ...], outstands: int) -> Iterator[tuple[int, ...]]:
    """Yield plate sizes with flanges that are compact in mild steel, and webs for beams and for columns."""
    for d in depths:
        for bf in sorted({50 * round(share * d / 50) for share in widths}):
            for tf in (t for t in PLATES if 4 <= bf / outstands / t <= 8.7):
                least = [max((d - 2 * tf) / slenderness, tf / 3) for slenderness in (58, 42, 33, 22)]
                webs = {next(t for t in PLATES if t >= each) for each in least}
                yield from ((d, bf, tf, tw) for tw in sorted(webs) if tw <= tf)


@cache
def welded_stock(form: str) -> tuple[Section, ...]:
    """The sections of one form among which a design chooses, lightest first."""
    plates = {
        "I": _three_plates(_DEPTHS, (0.35, 0.5, 0.7, 0.9), outstands=2),
        "U": _three_plates(_DEPTHS[:6], (0.3, 0.4), outstands=1),
        "BOX": ((side, t) for side in (200, 250, *_DEPTHS[:-3]) for t in PLATES if 8 <= side / t <= 50),
    }
    return tuple(lightest_first(welded(form, *each) for each in plates[form]))


def is_welded(shape: Section) -> bool:
    return shape.si.root_radius == 0
