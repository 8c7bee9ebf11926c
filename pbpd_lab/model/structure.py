"""The plane frame: linear elastic members, and the plastic deformations that can occur in them.

This package calls each plastic deformation a *slip*. It is a generalized plastic strain: the plastic rotation of a
hinge, the plastic shear strain of a link, or the plastic axial strain of a brace. The *force on a slip* is the
generalized stress that does work on it, such as the moment at the hinge. A slip changes only while that force is at a
limit, and it is then said to *flow*.

Everything here is in SI units. Builders such as `moment_frame` take quantities with units.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from pbpd_lab.components import ConcreteSection, Section
from pbpd_lab.model.rules import Rule
from pbpd_lab.units import Array

Support: TypeAlias = Literal["", "fixed", "pinned"]
SUPPORTS: tuple[Support, ...] = ("fixed", "pinned")


class Node(NamedTuple):
    x: float
    y: float
    floor: int | None = None  # the rigid floor, counted from 0, whose sway it shares
    support: Support = ""
    load: float = 0.0  # gravity, downward


class SectionDetails(NamedTuple):
    """A member's section and material, from which the regressions find its deterioration parameters."""

    section: Section | ConcreteSection
    yield_stress: float = 0.0  # of a steel section
    weak_axis: bool = False
    reduced: bool = False  # whether it has reduced beam sections at its hinges
    length: float = 0.0  # the length of the whole member, if this is one piece of it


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
    details: SectionDetails | None = None
    # If it shares one set of hinges with collinear members, these are the indices of all of them, in order.
    pieces: tuple[int, ...] = ()


class Slip(NamedTuple):
    """One plastic deformation. Its force is `axial` N + `moment` M + `shear` V, at `position` along the member.

    The force stays between `low` and `high`, which both move by `hardening` per unit of slip (kinematic hardening).
    Slips with the same member and `location` form one hinge: they are the faces of its yield surface, or the stations
    at which a hinge in the span can form. For a brace `axial` is the member's length, and for a link `shear` is the
    length, so that every slip is dimensionless.
    """

    member: int
    location: str
    position: float
    low: float
    high: float
    designated: bool  # whether the design intends it to yield
    hardening: float = 0.0
    axial: float = 0.0
    moment: float = 0.0
    shear: float = 0.0
    rule: Rule = None
    fracture: float = math.inf  # the deformation at which it fractures

    @property
    def can_yield(self) -> bool:
        return math.isfinite(self.high)

    @property
    def weight(self) -> float:
        """The factor by which this slip contributes to its hinge's deformation."""
        return self.moment or 1.0


@dataclass(frozen=True, eq=False)
class Structure:
    """The solver's whole input. The floor `weights` give the masses, and the `leaning` loads give the P-Δ effect."""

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
        """The indices of the pieces that form one continuous member with this one, in order."""
        return self.members[member].pieces or (member,)

    def hinge(self, slip: Slip) -> tuple[int, str]:
        """The key that identifies a slip's hinge. A hinge in the span can move from one piece of a beam to the next."""
        return self.pieces(slip.member)[0] if slip.location == "span" else slip.member, slip.location

    def distance(self, slip: Slip) -> float:
        """How far a slip is from the start of the first of its member's `pieces`."""
        pieces = self.pieces(slip.member)
        return sum(map(self.length, pieces[: pieces.index(slip.member)])) + slip.position * self.length(slip.member)
