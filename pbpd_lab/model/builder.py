"""Assembles a frame member by member, in SI units."""

import math
from collections.abc import Sequence
from typing import TypeAlias, TypedDict, Unpack

import numpy as np

from pbpd_lab import limits
from pbpd_lab.building import Building
from pbpd_lab.components import Section
from pbpd_lab.components.steel_members import INTERACTION_FACES
from pbpd_lab.errors import InputError
from pbpd_lab.model.frame import Frame
from pbpd_lab.model.rules import Rule
from pbpd_lab.model.structure import Member, Node, SectionDetails, Slip, Structure, Support
from pbpd_lab.units import Array

Ends: TypeAlias = tuple[bool, bool]
AtEnds: TypeAlias = float | tuple[float, float]  # the same at both ends, or one for each
BOTH = (True, True)
_SPAN_DIVISIONS = 20


class NodeOptions(TypedDict, total=False):
    """The optional fields of a `Node`."""

    floor: int | None
    support: Support
    load: float


class MemberOptions(TypedDict, total=False):
    """The fields of a `Member` that a caller of `Builder.steel` may set."""

    axial_stiffness: float
    flexural_stiffness: float
    section: str
    load: float
    pinned: Ends
    shear_stiffness: float
    kind: str
    rigid: tuple[float, float]
    details: SectionDetails | None


class HingeOptions(TypedDict, total=False):
    """The keyword arguments of `Builder.hinge`."""

    hogging: float | None
    squash_load: float | None
    rule: Rule


def column_kinds(bays: int) -> list[str]:
    return ["exterior column", *["interior column"] * (bays - 1), "exterior column"]


def _both(value: AtEnds) -> tuple[float, float]:
    return value if isinstance(value, tuple) else (value, value)


class Builder:
    """Collects nodes, members and slips. If two slips reach their limits together, the one added first yields.

    `hardening` is the ratio of a member's post-yield stiffness to its elastic stiffness, for the slips added next.
    """

    def __init__(self, building: Building, modulus: float, hardening: float = 0.0, yield_stress: float = 0.0) -> None:
        self.building, self.modulus, self.levels = building, modulus, [0.0, *building.si.levels.tolist()]
        self.nodes: list[Node] = []
        self.members: list[Member] = []
        self.slips: list[Slip] = []
        self.hardening, self.yield_stress = hardening, yield_stress
        self.clear_lengths: dict[int, float] = {}  # by member: the clear length of the whole, if it is given in pieces
        self._places: dict[tuple[float, float], int] = {}

    def frame(self, leaning: Array | None = None) -> Frame:
        """Return the frame. Its leaning column carries the floor weights, unless `leaning` gives other loads."""
        self._check_size()
        heights, _, weights = self.building.si
        parts = tuple(self.nodes), tuple(self.members), tuple(self.slips)
        return Frame(self.building, Structure(heights, weights, weights if leaning is None else leaning, *parts))

    @property
    def _slope(self) -> float:
        """The ratio of a slip's hardening stiffness to the stiffness of the elastic member in series with it."""
        return self.hardening / (1 - self.hardening)

    def _check_size(self) -> None:
        if len(self.slips) > limits.SLIPS:
            raise InputError(
                f"This frame of {self.building.stories} stories has more places that can yield than the limit of "
                f"{limits.SLIPS:,}. Model fewer stories or bays."
            )

    def node(self, x: float, y: float, **properties: Unpack[NodeOptions]) -> int:
        """Return the index of the node at a point. The first call creates the node, with the given `properties`."""
        index = self._places.setdefault((round(x, 6), round(y, 6)), len(self.nodes))
        if index == len(self.nodes):
            self.nodes.append(Node(x, y, **properties))
        return index

    def joint(self, x: float, level: int, support: Support = "fixed") -> int:
        """Return the index of a node on a rigid floor, or of a support if `level` is 0."""
        return self.node(x, self.levels[level], floor=level - 1) if level else self.node(x, 0.0, support=support)

    def add_load(self, node: int, load: float) -> None:
        """Add a downward gravity load at a node."""
        self.nodes[node] = self.nodes[node]._replace(load=self.nodes[node].load + load)

    def grid(self, lines: list[float], support: Support = "fixed") -> list[list[int]]:
        """Create a joint on every column line at every level. Returns their indices, by level and then by line."""
        return [[self.joint(x, level, support) for x in lines] for level in range(len(self.levels))]

    def add(self, member: Member) -> int:
        self._check_size()
        self.members.append(member if member.kind else member._replace(kind=member.role))
        return len(self.members) - 1

    def steel(
        self, name: str, role: str, story: int, start: int, end: int, shape: Section, **options: Unpack[MemberOptions]
    ) -> int:
        """Add an elastic member of a steel shape, with any other fields of `Member`."""
        usual: MemberOptions = {
            "axial_stiffness": self.modulus * shape.si.area,
            "flexural_stiffness": self.modulus * shape.si.inertia,
            "section": shape.name,
            "kind": role,
            "details": SectionDetails(shape, self.yield_stress),
        }
        return self.add(Member(name, role, story, start, end, **usual | options))

    def join(self, pieces: Sequence[int]) -> float:
        """Mark these members as the pieces of one continuous member, and return its length."""
        whole = sum(map(self.length, pieces))
        for index in pieces:
            if details := self.members[index].details:
                self.members[index] = self.members[index]._replace(details=details._replace(length=whole))
        return whole

    def length(self, member: int) -> float:
        return math.dist(self.nodes[self.members[member].start][:2], self.nodes[self.members[member].end][:2])

    def sway_stiffness(self, member: int) -> float:
        """6EI/L: the end moment for a unit rotation in double curvature."""
        clear = self.clear_lengths.get(member) or self.length(member) - sum(self.members[member].rigid)
        return 6 * self.members[member].flexural_stiffness / clear

    def hinge(
        self,
        member: int,
        location: str,
        position: float,
        strength: float,
        designated: bool,
        *,
        hogging: float | None = None,
        squash_load: float | None = None,
        rule: Rule = None,
    ) -> None:
        """Add a plastic hinge whose plastic moment is `strength`, or `hogging` in negative bending if that is given.

        With a `squash_load`, the axial force reduces the plastic moment.
        """
        slope = self._slope * self.sway_stiffness(member)
        plain = Slip(
            member, location, position, -(hogging or strength), strength, designated, slope, 0.0, 1.0, 0.0, rule
        )
        if not squash_load:
            self.slips.append(plain)
            return
        for a, b in INTERACTION_FACES:
            self.slips += [plain._replace(axial=sign * a * strength / squash_load, moment=b) for sign in (1, -1)]
        # This slip has no limit. A time history reads the moment from it, and a backbone can limit that moment.
        self.slips.append(plain._replace(low=-math.inf, high=math.inf, rule=None))

    def _faces(self, member: int, offset: AtEnds = 0.0) -> tuple[float, float]:
        """The positions of the end hinges, from 0 to 1: `offset` from the nodes, or at a longer rigid zone's end."""
        offsets = _both(offset)
        rigid, length = self.members[member].rigid, self.length(member)
        return max(rigid[0], offsets[0]) / length, 1 - max(rigid[1], offsets[1]) / length

    def column_hinges(
        self, member: int, strength: float, *, base: bool, ends: Ends = BOTH, **options: Unpack[HingeOptions]
    ) -> None:
        """Add a hinge at each of the `ends` that is not pinned. With `base`, the bottom one is designated to yield."""
        for end, (location, at) in enumerate(zip(("bottom", "top"), self._faces(member), strict=True)):
            if ends[end] and not self.members[member].pinned[end]:
                self.hinge(member, location, at, strength, base and not end, **options)

    def beam_hinges(
        self,
        member: int,
        strength: float,
        *,
        hogging: float | None = None,
        offset: AtEnds = 0.0,
        reduction: AtEnds = 1.0,
        in_span: bool = False,
        designated: bool = True,
        rule: Rule = None,
    ) -> None:
        """Add a hinge of `reduction` times the strength near each unpinned end, and with `in_span` one in the span."""
        beam, faces, factors = self.members[member], self._faces(member, offset), _both(reduction)
        if min(factors) < 1 and beam.details:
            self.members[member] = beam._replace(details=beam.details._replace(reduced=True))
        for location, at, factor, pinned in zip(("left end", "right end"), faces, factors, beam.pinned, strict=True):
            if not pinned:
                back = factor * (hogging or strength)
                self.hinge(member, location, at, factor * strength, designated, hogging=back, rule=rule)
        if in_span and beam.load:
            self._span_hinge(member, strength, min(factors) * (hogging or strength), faces, designated)

    def _span_hinge(
        self, member: int, strength: float, end_strength: float, faces: tuple[float, float], designated: bool
    ) -> None:
        """A sagging hinge that can form at stations along a loaded beam, between the end hinges.

        In a sway mechanism it lies √(2 (M + M_end)/w) from the hogging hinge. Two stations are moved there, which
        makes that mechanism exact. Anywhere else the moment between stations exceeds M by less than w L²/1400.
        """
        first, last = faces
        clear = (last - first) * self.length(member)
        stations = np.arange(1, _SPAN_DIVISIONS) / _SPAN_DIVISIONS
        exact = 1 - math.sqrt(2 * (strength + end_strength) / self.members[member].load) / clear
        if 1e-3 < exact < 0.5 - 0.5 / _SPAN_DIVISIONS:
            nearest = np.abs(stations - exact).argmin()
            # Close to the end, moving a station would leave a gap, so add one instead.
            keep = np.ones(len(stations), dtype=bool)
            keep[[nearest, -1 - nearest]] = exact < 0.5 / _SPAN_DIVISIONS
            stations = np.sort(np.append(stations[keep], [exact, 1 - exact]))
        slope, places = self._slope * self.sway_stiffness(member), first + stations * (last - first)
        self.slips += [
            Slip(member, "span", at, -math.inf, strength, designated, slope, moment=1.0) for at in places.tolist()
        ]

    def axial_yield(self, member: int, tension: float, compression: float, designated: bool, rule: Rule = None) -> None:
        """Let a member yield or buckle along its length. With a `rule` it does not harden."""
        length = self.length(member)
        slope = 0.0 if rule else self._slope * self.members[member].axial_stiffness * length
        low, high = -compression * length, tension * length
        self.slips.append(Slip(member, "length", 0.5, low, high, designated, slope, axial=length, rule=rule))

    def shear_yield(self, member: int, strength: float, designated: bool) -> None:
        """Let a member's web yield in shear."""
        length, properties = self.length(member), self.members[member]
        flexibility = length**2 / (12 * properties.flexural_stiffness) + 1 / properties.shear_stiffness
        limit, slope = strength * length, self._slope * length / flexibility
        self.slips.append(Slip(member, "web", 0.5, -limit, limit, designated, slope, shear=length))
