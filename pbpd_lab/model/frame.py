"""A structure, together with the building in whose units its results are given."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from pbpd_lab.building import Building
from pbpd_lab.checks import Arguments, require
from pbpd_lab.display import shown_by
from pbpd_lab.errors import InputError
from pbpd_lab.model.structure import Member, Slip, Structure
from pbpd_lab.units import Array


@dataclass(frozen=True, eq=False)
class Frame:
    """A plane frame to analyze, from `moment_frame`, a `Model` or a design. Its mass is lumped at the floors.

    - `building`: the story heights, the floor weights, and the units of the results.
    """

    building: Building
    si: Structure = field(repr=False)

    _repr_html_ = shown_by("models:model_html")

    def __post_init__(self) -> None:
        heights, _, weights = self.building.si
        for given, built in ((heights, self.si.heights), (weights, self.si.weights)):
            if len(given) != len(built) or not np.allclose(given, built):
                raise InputError("building has other heights or weights than this frame. Build the frame again for it.")

    @property
    def sections(self) -> dict[str, str]:
        """The name of each member's section, by the member's name."""
        return {member.name: member.section for member in self.si.members}


def require_frame(frame: object) -> None:
    require("frame", frame, Frame, "analysis.moment_frame, or a Model's frame()")


def changed(frame: Frame, *, members: Iterable[Member] | None = None, slips: Iterable[Slip] | None = None) -> Frame:
    """A copy with other `members` or `slips`."""
    members = frame.si.members if members is None else members
    slips = frame.si.slips if slips is None else slips
    return Frame(frame.building, replace(frame.si, members=tuple(members), slips=tuple(slips)))


def member_index(frame: Frame, name: str) -> int:
    names = [member.name for member in frame.si.members]
    if name not in names:
        near = ", ".join(map(repr, difflib.get_close_matches(str(name), names, cutoff=0)))
        raise InputError(f"name = {name!r} is not a member. Try {near}; frame.sections lists them all.")
    return names.index(name)


def story_maxima(frame: Frame, role: str, by_member: Array) -> Array:
    """The largest value in each story among the members of one role."""
    with Arguments() as check:
        role = check.choice("role", role, sorted({member.role for member in frame.si.members}))
    maxima = np.zeros(frame.building.stories)
    for member, value in zip(frame.si.members, by_member, strict=True):
        if member.role == role:
            maxima[member.story - 1] = max(maxima[member.story - 1], value)
    return maxima
