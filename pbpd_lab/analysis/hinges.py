"""Plastic hinges as results. A hinge gathers the slips at one place of a member."""

from dataclasses import dataclass

import numpy as np

from pbpd_lab.model.frame import Frame
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array


@dataclass(frozen=True)
class Hinge:
    """A plastic hinge, or any other place that has yielded.

    - `member`: the member's name.
    - `location`: the place in words, such as ``"left end"``, ``"span"`` or ``"bottom"``.
    - `position`: the same place, from 0 to 1 along the member.
    - `designated`: whether the design intends it to yield. In a moment frame, the beams and the column bases are.
    - `rotation`: the plastic rotation in radians. For a brace or a strip, it is the plastic strain.
    """

    member: str
    location: str
    position: float
    designated: bool
    rotation: float


def yielded_hinges(frame: Frame, slips: Array) -> tuple[Hinge, ...]:
    """Gather the nonzero slips into hinges. A hinge that moved along a span is placed where it rotated most."""
    places: dict[tuple[int, str], list[int]] = {}
    slips = np.where(condensed(frame.si).tension_only, np.maximum(slips, 0), slips)  # going slack is not yielding
    for index in np.flatnonzero(np.abs(slips) > 1e-9 * np.abs(slips).max(initial=0)):
        places.setdefault(frame.si.hinge(frame.si.slips[index]), []).append(int(index))
    hinges = []
    for indices in places.values():
        main = frame.si.slips[max(indices, key=lambda index: abs(slips[index]))]
        total = sum(slips[index] * frame.si.slips[index].weight for index in indices)
        name = frame.si.members[main.member].name
        hinges.append(Hinge(name, main.location, main.position, main.designated, float(total)))
    return tuple(hinges)


def peak_hinges(frame: Frame, extremes: Array) -> tuple[Hinge, ...]:
    """The hinges that have yielded, each with its largest rotation in either direction. A span hinge is at midspan."""
    hinges = []
    places = {frame.si.hinge(slip): slip for slip in frame.si.slips}
    for slip, (forward, backward) in zip(places.values(), extremes.tolist(), strict=True):
        if rotation := forward if forward >= backward or slip.low == 0 else -backward:
            member, position = _midspan(frame, slip.member) if slip.location == "span" else (slip.member, slip.position)
            hinges.append(Hinge(frame.si.members[member].name, slip.location, position, slip.designated, rotation))
    return tuple(hinges)


def _midspan(frame: Frame, member: int) -> tuple[int, float]:
    """The piece of a beam that holds its middle, and the position along that piece."""
    pieces = frame.si.pieces(member)
    edges = np.cumsum([0, *map(frame.si.length, pieces)])
    number, position = divmod(float(np.interp(edges[-1] / 2, edges, range(len(edges)))), 1)
    return pieces[int(number)], round(position, 12)
