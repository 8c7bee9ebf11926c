"""The range within which tests have qualified a reduced beam section for special moment frames: AISC 358, chapter 5.

Outside it the equations still give numbers, but nothing shows that the joint will last. Everything is in SI.
"""

import re
from collections.abc import Iterable, Mapping

from pbpd_lab.components import Section
from pbpd_lab.components.steel_joints import flange_cut
from pbpd_lab.errors import AssumptionWarning, warn

_LEAST_SPAN = 7  # the clear span over the beam's depth
_HEAVIEST = 450.0  # kg/m, which is 302 lb/ft
_THICKEST_FLANGE = 0.0445  # 1.75 in


def _deeper_than_w36(shape: Section) -> bool:
    """A W shape is judged by its nominal depth, since a heavy W36 is well over 36 in deep."""
    series = re.match(r"W(\d+)x", shape.name)
    return int(series[1]) > 36 if series else shape.depth.m_as("mm") > 920


def breaches(beam: Section, column: Section, clear_span: float, stub: float, reduction: float) -> dict[str, str]:
    """Each limit that a joint breaks, with its value and the remedy. `stub` is from the column's face to the hinge."""
    b, found = beam.si, {}
    if (slenderness := clear_span / b.depth) < _LEAST_SPAN - 1e-9:
        found["span"] = (
            f"The {beam} has a clear span of {slenderness:.2f} times its depth, and needs {_LEAST_SPAN}: "
            "widen the bay, or use shallower beams."
        )
    for role, shape in (("beam", beam), ("column", column)):
        if _deeper_than_w36(shape):
            found[f"{role} depth"] = f"The {role} {shape} is deeper than a W36: use a shallower family."
    if column.si.form != "I":
        found["box"] = f"The column {column} is a box, whose own limits are not checked: use an I-section."
    if b.mass > _HEAVIEST:
        found["weight"] = f"The {beam} has {b.mass:.0f} kg/m, over {_HEAVIEST:.0f} (302 lb/ft): use more bays."
    if b.flange_thickness > _THICKEST_FLANGE:
        found["flange"] = (
            f"The flanges of the {beam} are {1e3 * b.flange_thickness:.1f} mm thick, over "
            f"{1e3 * _THICKEST_FLANGE:g} (1.75 in): use deeper beams, or more bays."
        )
    if (cut := flange_cut(b, reduction) / b.flange_width) < 0.1:
        found["cut"] = f"The cut in the {beam} is {cut:.3f} of its flange's width, under 0.1: lower reduced_section."
    # A cut starts 0.5 to 0.75 bf from the face and is 0.65 to 0.85 d long. The hinge is at its middle.
    nearest, farthest = 0.5 * b.flange_width + 0.65 * b.depth / 2, 0.75 * b.flange_width + 0.85 * b.depth / 2
    if not nearest <= stub <= farthest:
        found["position"] = (
            f"The hinge of the {beam} is {1e3 * stub:.0f} mm from the column's face, outside {1e3 * nearest:.0f} to "
            f"{1e3 * farthest:.0f} mm: change hinge_offset, or use beams of one depth."
        )
    return found


def warn_if_unqualified(joints: Iterable[Mapping[str, str]]) -> None:
    """One warning for all the joints' `breaches`, with the first instance of each."""
    first: dict[str, str] = {}
    for joint in joints:
        for limit, message in joint.items():
            first.setdefault(limit, message)
    if first:
        verb = "may be" if list(first) == ["box"] else "is"
        lead = (
            f"The reduced beam section {verb} outside the range that AISC 358 prequalifies for special moment frames."
        )
        warn(" ".join([lead, *first.values()]), AssumptionWarning)
