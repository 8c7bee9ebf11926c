"""The plane frame: linear elastic members, plus slips where they can yield.

A slip is one plastic deformation: a hinge's rotation, a link's shear, a brace's strain. It does not move until the
force that works on it reaches a limit. Everything here is in SI; builders such as `moment_frame` take units.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pbpd_lab.components import ConcreteSection, Section
from pbpd_lab.model.rules import Rule
from pbpd_lab.units import Array


class Node(NamedTuple):
    x: float
    y: float
    floor: int | None = None  # the rigid floor, counted from 0, whose sway it shares
    support: Literal["", "fixed", "pinned"] = ""
    load: float = 0.0  # gravity, downward


class Makeup(NamedTuple):
    """What a member is made of, which says how it deteriorates."""

    section: Section | ConcreteSection
    yield_stress: float = 0.0  # of a steel section
    weak_axis: bool = False
    reduced: bool = False  # whether the flanges are cut at the hinges
    length: float = 0.0  # of the whole, if the member is one piece of it


class Member(NamedTuple):
    """A straight member. Beams run left to right and columns upward, so a positive moment sags a beam."""

    name: str
    role: str  # "beam", "column", "brace", ...
    story: int  # counted from 1; a beam belongs to the story below it
    start: int
    end: int
    axial_stiffness: float  # EA
    flexural_stiffness: float  # EI
    section: str = ""
    load: float = 0.0  # uniform and transverse, downward on a beam
    pinned: tuple[bool, bool] = (False, False)
    shear_stiffness: float = math.inf  # G Av
    kind: str = ""  # members of one kind in a story share a size: "exterior column"
    rigid: tuple[float, float] = (0.0, 0.0)  # the lengths at its two ends that do not deform
    makeup: Makeup | None = None
    pieces: tuple[
        int, ...
    ] = ()  # if it shares one set of hinges with the members that continue it: all of them, in order


class Slip(NamedTuple):
    """The force on a slip is `axial` N + `moment` M + `shear` V, taken at `position` along the member.

    It stays between `low` and `high`, both of which move by `hardening` per unit of slip. Slips that share a
    member and a `location` are one hinge: the faces of its yield surface, or the stations that it travels along.
    In a brace `axial` is the length, and in a link `shear` is, which makes every slip a pure number.
    """

    member: int
    location: str
    position: float
    low: float
    high: float
    designated: bool  # whether the design means it to yield
    hardening: float = 0.0
    axial: float = 0.0
    moment: float = 0.0
    shear: float = 0.0
    rule: Rule = None
    fracture: float = math.inf  # the slip past which it carries nothing

    @property
    def can_yield(self) -> bool:
        return math.isfinite(self.high)

    @property
    def weight(self) -> float:
        """What a unit of this slip adds to its hinge's deformation."""
        return self.moment or 1.0


@dataclass(frozen=True, eq=False)
class Structure:
    """All that the solver is told. The floors' `weights` give the mass, and the `leaning` ones give P-Δ."""

    heights: Array
    weights: Array
    leaning: Array
    nodes: tuple[Node, ...]
    members: tuple[Member, ...]
    slips: tuple[Slip, ...]

    def length(self, member: int) -> float:
        start, end = (self.nodes[node] for node in (self.members[member].start, self.members[member].end))
        return math.hypot(end.x - start.x, end.y - start.y)

    def pieces(self, member: int) -> tuple[int, ...]:
        """The members that yield as one with this one, in order."""
        return self.members[member].pieces or (member,)

    def hinge(self, slip: Slip) -> tuple[int, str]:
        """What the slips of one hinge have in common. A hinge in the span travels from one piece to the next."""
        return self.pieces(slip.member)[0] if slip.location == "span" else slip.member, slip.location

    def distance(self, slip: Slip) -> float:
        """How far a slip is from the start of the first of its member's `pieces`."""
        pieces = self.pieces(slip.member)
        return sum(map(self.length, pieces[: pieces.index(slip.member)])) + slip.position * self.length(slip.member)
