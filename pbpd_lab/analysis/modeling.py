"""Any plane frame, put together joint by joint."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TypeAlias, TypeGuard

import numpy as np

from pbpd_lab import limits
from pbpd_lab.analysis.deterioration import Deterioration, check_rule, deteriorating
from pbpd_lab.building import Building, require_building
from pbpd_lab.checks import FACTOR, FORCE, FRACTION, LENGTH, LINE_LOAD, MOMENT, PORTION, Arguments, Kind, describe, flag
from pbpd_lab.components import ConcreteSection, Section, catalogs
from pbpd_lab.components.concrete import CRACKED
from pbpd_lab.components.steel_members import Steel
from pbpd_lab.display import shown_by
from pbpd_lab.errors import InputError, warn
from pbpd_lab.model.builder import Builder
from pbpd_lab.model.connections import NEAR, check_connections
from pbpd_lab.model.continuity import add_slips
from pbpd_lab.model.frame import Frame
from pbpd_lab.model.parts import Part, has_weak_axis
from pbpd_lab.model.structure import SUPPORTS, Member, Node, SectionDetails, Support
from pbpd_lab.solver import condensed
from pbpd_lab.units import Q, Quantity, Ratio

AnySection: TypeAlias = str | Section | ConcreteSection
Pins: TypeAlias = bool | tuple[bool, bool]


@dataclass(frozen=True, eq=False)
class ModelJoint:
    """A joint of a `Model`, as `Model.joint` returns it."""

    label: str
    index: int = field(repr=False)

    def __repr__(self) -> str:
        return self.label


class Model:
    """Builds any plane frame, from joints and the members between them. In a notebook it draws itself.

    - `building`: the levels, of which 0 is the ground, and the masses.
    - `yield_stress`, `elastic_modulus`: Fy and E of the steel, if there is any.
    - `hardening`: a member's stiffness once both ends have yielded, over its elastic stiffness. The hardening is
      kinematic.
    - `span_hinges`: whether a loaded beam can also form a hinge between its ends.
    - `axial_interaction`: whether axial force reduces the plastic moment of steel columns.
    - `leaning_weights`: the load on the leaning column at each floor with ``p_delta=True``. By default it is the floor
      weights.

    Each floor is a rigid diaphragm, so a beam between two of its joints has no axial force. The floor weights put no
    gravity load on the members: give that as loads. Concrete hinges follow Takeda's rule.

    A member may be given in pieces. Where two meet in a straight line and nothing else does, they yield as one member.
    """

    _repr_html_ = shown_by("models:model_html")

    def __init__(
        self,
        building: Building,
        yield_stress: Quantity | None = None,
        elastic_modulus: Quantity | None = None,
        *,
        hardening: Ratio = 0.0,
        span_hinges: bool = True,
        axial_interaction: bool = False,
        leaning_weights: Quantity | None = None,
    ) -> None:
        require_building(building)
        with Arguments() as check:
            if yield_stress is not None or elastic_modulus is not None:
                check.steel(yield_stress, elastic_modulus)
            self._hardening = check.scalar("hardening", hardening, FRACTION)
            self._span_hinges = check.flag("span_hinges", span_hinges)
            self._interaction = check.flag("axial_interaction", axial_interaction)
            self._leaning = None
            if leaning_weights is not None:
                self._leaning = check.per_floor("leaning_weights", leaning_weights, FORCE.or_zero(), building.stories)
        self.building, self._yield_stress, self._modulus = building, yield_stress, elastic_modulus
        self._joints: list[ModelJoint] = []
        self._nodes: list[Node] = []
        self._parts: dict[str, Part] = {}
        self._rules: dict[int, Deterioration] = {}

    def __repr__(self) -> str:
        return f"Model({len(self._joints)} joints, {len(self._parts)} members)"

    @property
    def si(self) -> tuple[list[Node], list[Member]]:
        return list(self._nodes), [part.member for part in self._parts.values()]

    def joint(
        self, x: Quantity, level: int | None = None, *, height: Quantity | None = None, support: str | None = None
    ) -> ModelJoint:
        """Return the joint at a point, and create it if it does not exist.

        - `x`: the horizontal coordinate.
        - `level`: the floor with which the joint moves, or 0 for the ground.
        - `height`: a height above the ground, in place of `level`, for a joint that is not tied to a floor.
        - `support`: ``"fixed"`` or ``"pinned"``. A joint at level 0 is fixed by default.
        """
        with Arguments() as check:
            across = check.scalar("x", x, LENGTH.signed())
            held: Support = "" if support is None else check.choice("support", support, SUPPORTS)
            if height is not None:
                node = Node(across, check.scalar("height", height, LENGTH.signed()), None, held)
                if level is not None:
                    check.fail("height", height, "Give it or level, not both.")
            elif level := check.choice("level", level, range(self.building.stories + 1)):
                node = Node(across, float(self.building.si.levels[level - 1]), level - 1)
                if held:
                    check.fail("support", support, "It would hold the whole floor. Give a height in place of level.")
            else:
                node = Node(across, 0.0, None, held or "fixed")
        place = f"level {level}" if height is None else f"height {describe(Q(height))}"
        label = f"joint at x = {describe(Q(x))}, {place}"
        for joint, other in zip(self._joints, self._nodes, strict=True):
            if math.dist(node[:2], other[:2]) < NEAR:
                if other.floor != node.floor or (held and held != other.support):
                    raise InputError(f"The {label} was given before, with another floor or support. Keep to one.")
                return joint
        _check_count(len(self._joints), "joints")
        self._nodes.append(node)
        self._joints.append(ModelJoint(label, len(self._joints)))
        return self._joints[-1]

    def load(self, joint: ModelJoint, force: Quantity) -> None:
        """Add a gravity load at a joint.

        - `joint`: a joint of this model.
        - `force`: the load, positive downward.
        """
        with Arguments() as check:
            index, weight = self._index("joint", joint), check.scalar("force", force, FORCE.signed())
        self._nodes[index] = self._nodes[index]._replace(load=self._nodes[index].load + weight)

    def column(
        self,
        start: ModelJoint,
        end: ModelJoint,
        section: AnySection,
        *,
        pinned: Pins = False,
        weak_axis: bool = False,
        strength: Quantity | None = None,
        rigid_ends: Quantity | None = None,
        stiffness_factor: float | None = None,
        deterioration: Deterioration | None = None,
        yield_stress: Quantity | None = None,
        hardening: Ratio | None = None,
        name: str | None = None,
        kind: str | None = None,
        designated: bool | None = None,
    ) -> str:
        """Add a column with a plastic hinge at each end, and return its name.

        - `start`, `end`: its two joints.
        - `section`: a shape's name, a `Section` or a `ConcreteSection`.
        - `pinned`: whether the ends are pinned: one value for both, or a pair for `start` and `end`.
        - `weak_axis`: whether a steel section bends about its weak axis.
        - `strength`: the plastic moment. By default it is the section's, which for concrete is taken under the gravity
          load.
        - `rigid_ends`: the length at the ends that does not deform: one for both, or a pair. The hinges are at its
          faces.
        - `stiffness_factor`: a factor on the moment of inertia. By default it is 0.7 for concrete, and 1 for steel.
        - `deterioration`: the rule by which its hinges lose strength, as in `with_deterioration`.
        - `yield_stress`, `hardening`: its own values, in place of the model's.
        - `name`: its name. The default is like ``"column 2-1"``, which is the first column given in story 2.
        - `kind`: for a `design.System`, the group of members that share a size in each story. By default it is the
          member's role.
        - `designated`: whether the design intends it to yield. By default only an end on a support is designated.
        """
        with Arguments() as check:
            part = self._part(check, "column", start, end, section, yield_stress, hardening, name, kind, designated)
            part = self._bending(check, part, pinned, weak_axis, strength, rigid_ends, stiffness_factor)
            if len(set(part.strengths)) > 1:
                check.fail("strength", strength, "A column has one strength. Give one value.")
            check_rule(check, "deterioration", deterioration)
        return self._add(replace(part, interacts=self._interaction), deterioration)

    def beam(
        self,
        start: ModelJoint,
        end: ModelJoint,
        section: AnySection,
        *,
        load: Quantity | None = None,
        pinned: Pins = False,
        weak_axis: bool = False,
        strength: Quantity | None = None,
        rigid_ends: Quantity | None = None,
        stiffness_factor: float | None = None,
        hinge_offset: Quantity | None = None,
        reduced_section: Ratio = 1.0,
        deterioration: Deterioration | None = None,
        yield_stress: Quantity | None = None,
        hardening: Ratio | None = None,
        name: str | None = None,
        kind: str | None = None,
        designated: bool | None = None,
    ) -> str:
        """Add a beam with a plastic hinge at each end, and return its name.

        - `start`, `end`: its two joints.
        - `section`: a shape's name, a `Section` or a `ConcreteSection`.
        - `load`: a uniform gravity load per length. Only a horizontal beam can have one.
        - `pinned`: whether the ends are pinned: one value for both, or a pair for `start` and `end`.
        - `weak_axis`: whether a steel section bends about its weak axis.
        - `strength`: the plastic moment, or a pair for sagging and hogging. By default they are the section's.
        - `rigid_ends`: the length at the ends that does not deform: one for both, or a pair. The hinges are at its
          faces.
        - `stiffness_factor`: a factor on the moment of inertia. By default it is 0.35 for concrete, and 1 for steel.
        - `hinge_offset`: the distance from the joints to the end hinges.
        - `reduced_section`: the plastic moment of the end hinges, over that of the full beam.
        - `deterioration`: the rule by which its hinges lose strength, as in `with_deterioration`.
        - `yield_stress`, `hardening`: its own values, in place of the model's.
        - `name`: its name. The default is like ``"beam 2-1"``, which is the first beam given in story 2.
        - `kind`: for a `design.System`, the group of members that share a size in each story. By default it is the
          member's role.
        - `designated`: whether the design intends it to yield. By default it does.
        """
        with Arguments() as check:
            part = self._part(check, "beam", start, end, section, yield_stress, hardening, name, kind, designated)
            part = self._bending(check, part, pinned, weak_axis, strength, rigid_ends, stiffness_factor)
            weight = 0.0 if load is None else check.scalar("load", load, LINE_LOAD)
            offset = 0.0 if hinge_offset is None else check.scalar("hinge_offset", hinge_offset, LENGTH.or_zero())
            reduction = check.scalar("reduced_section", reduced_section, PORTION)
            chord = self._chord(part.member)
            if weight and abs(chord.imag) >= NEAR:
                check.fail("load", load, "This beam is not level. Put its gravity on joints along it, with Model.load.")
            check_rule(check, "deterioration", deterioration)
        member = part.member._replace(load=weight)
        part = replace(part, member=member, offset=(offset,) * 2, reduction=(reduction,) * 2, in_span=self._span_hinges)
        return self._add(part, deterioration)

    def brace(
        self,
        start: ModelJoint,
        end: ModelJoint,
        section: AnySection,
        *,
        buckles: bool = True,
        residual_strength: Ratio = 0.3,
        yield_stress: Quantity | None = None,
        hardening: Ratio | None = None,
        name: str | None = None,
        kind: str | None = None,
        designated: bool | None = None,
    ) -> str:
        """Add a pin-ended brace that yields axially, and return its name.

        A concrete brace does not buckle. It has its bars' strength in tension, and its `axial_strength` in compression.

        - `start`, `end`: its two joints.
        - `section`: a shape's name, a `Section` or a `ConcreteSection`.
        - `buckles`: whether a steel brace buckles about its weak axis. If so, it never hardens. If not, it yields at A
          Fy in both tension and compression.
        - `residual_strength`: the strength left after buckling, as a fraction of the buckling load.
        - `yield_stress`, `hardening`: its own values, in place of the model's.
        - `name`: its name. The default is like ``"brace 2-1"``, which is the first brace given in story 2.
        - `kind`: for a `design.System`, the group of members that share a size in each story. By default it is the
          member's role.
        - `designated`: whether the design intends it to yield. By default it does.
        """
        with Arguments() as check:
            part = self._part(check, "brace", start, end, section, yield_stress, hardening, name, kind, designated)
            residual = check.scalar("residual_strength", residual_strength, replace(PORTION, example="0.3"))
            if check.flag("buckles", buckles) and isinstance(part.section, Section):
                if not has_weak_axis(part.section):
                    check.fail("buckles", True, f"{_WEAK_AXIS} Or pass buckles=False.")
                part = replace(part, residual=residual)
        return self._add(replace(part, member=part.member._replace(pinned=(True, True))))

    def frame(self) -> Frame:
        """Return the model as a `Frame`, for any analysis. It is refused if some part of it is not connected.

        An unstable model gives a warning here, and every analysis refuses it.
        """
        parts, builder = list(self._parts.values()), Builder(self.building, math.nan)
        builder.nodes, members = self.si
        check_connections(builder.nodes, members, [joint.label for joint in self._joints], self.building.stories)
        for member in members:
            builder.add(member)
        tensions = np.zeros(len(parts))
        if any(part.needs_axial_force for part in parts):
            tensions = condensed(builder.frame().si).under_gravity_alone()[:, 0]
        add_slips(builder, [part.under(-tension) for part, tension in zip(parts, tensions.tolist(), strict=True)])
        frame = builder.frame(self._leaning)
        try:
            condensed(frame.si)
        except InputError as error:
            warn(f"This {error} It can be drawn and exported, but not analyzed.", UserWarning)
            return frame
        return deteriorating(frame, self._rules) if self._rules else frame

    def _index(self, name: str, joint: object) -> int:
        if isinstance(joint, ModelJoint) and joint in self._joints[joint.index : joint.index + 1]:
            return joint.index
        raise InputError(f"{name} = {describe(joint)}: Give a joint of this model, from its joint method.")

    def _chord(self, member: Member) -> complex:
        return complex(*self._nodes[member.end][:2]) - complex(*self._nodes[member.start][:2])

    def _part(
        self,
        check: Arguments,
        role: str,
        start: ModelJoint,
        end: ModelJoint,
        section: AnySection,
        yield_stress: Quantity | None,
        hardening: Ratio | None,
        name: str | None,
        kind: str | None,
        designated: bool | None,
    ) -> Part:
        """Check the arguments that every member has, and make its part."""
        ends = self._index("start", start), self._index("end", end)
        if start is end:
            raise InputError(f"start and end are both the {start}. Give two joints.")
        if isinstance(section, ConcreteSection):
            steel = Steel(math.nan, section.si.materials.concrete_modulus, 1.0)
            if yield_stress is not None:
                check.fail("yield_stress", yield_stress, "A concrete section has its own. Leave this out.")
        else:
            section = catalogs.section(section)
            if self._modulus is None:
                raise InputError(f"{section} is of steel, so give the Model a yield_stress and an elastic_modulus.")
            steel = Steel(
                *check.steel(self._yield_stress if yield_stress is None else yield_stress, self._modulus), 1.0
            )

        levels, top = self.building.si.levels, max(self._nodes[index].y for index in ends)
        story = min(int(np.searchsorted(levels, top - NEAR)) + 1, len(levels))
        name = self._unused_name(role, story) if name is None else name
        for argument, text in (("name", name), ("kind", role if kind is None else kind)):
            if not isinstance(text, str) or not text.strip():
                raise InputError(f"{argument} = {describe(text)}: Give some text.")
        if name in self._parts:
            check.fail("name", name, "Another member has it. Give each a name of its own.")
        member = Member(name, role, story, *ends, steel.modulus * section.si.area, 0.0, section.name, kind=kind or role)
        ratio = self._hardening if hardening is None else check.scalar("hardening", hardening, FRACTION)
        return Part(member, section, steel, ratio, None if designated is None else check.flag("designated", designated))

    def _unused_name(self, role: str, story: int) -> str:
        return next(name for n in range(1, len(self._parts) + 2) if (name := f"{role} {story}-{n}") not in self._parts)

    def _bending(
        self,
        check: Arguments,
        part: Part,
        pinned: Pins,
        weak_axis: bool,
        strength: Quantity | None,
        rigid_ends: Quantity | None,
        factor: float | None,
    ) -> Part:
        """Check the further arguments of a beam or column, and add its flexural properties to the part."""
        section, role, chord = part.section, part.member.role, self._chord(part.member)
        inertia, strengths = section.si.inertia, []
        if weak_axis := check.flag("weak_axis", weak_axis):
            if isinstance(section, ConcreteSection) or not has_weak_axis(section):
                turned = "Give a concrete section with its width and depth swapped."
                raise InputError(f"weak_axis = True: {_WEAK_AXIS if isinstance(section, Section) else turned}")
            inertia, strengths = (
                section.si.weak_inertia,
                [part.steel.yield_stress * section.si.weak_plastic_modulus] * 2,
            )
        elif isinstance(section, Section):
            strengths = [part.steel.plastic_moment(section)] * 2
        elif role == "beam":
            strengths = [section.si.moment(), section.si.flipped.moment()]
        if strength is not None:
            strengths = _pair(check, "strength", strength, MOMENT)
        usual = CRACKED[role] if isinstance(section, ConcreteSection) else 1.0
        inertia *= usual if factor is None else check.scalar("stiffness_factor", factor, FACTOR)

        zones = [0.0, 0.0] if rigid_ends is None else _pair(check, "rigid_ends", rigid_ends, LENGTH.or_zero())
        if sum(zones) > 0.9 * abs(chord):
            check.fail("rigid_ends", rigid_ends, "Together they may take at most nine tenths of the member.")
        pins = list(pinned) if _is_list(pinned) else [pinned] * 2
        if len(pins) != 2:
            raise InputError(f"pinned = {describe(pinned)}: Give True, False, or a pair of them for start and end.")
        is_pinned = [flag("pinned", pin) for pin in pins]
        # The sign convention for moments assumes that beams run to the right, and columns upward.
        if abs(along := chord.real if role == "beam" else chord.imag) < NEAR:
            other = "upright. Add it as a column" if role == "beam" else "level. Add it as a beam"
            raise InputError(f"This {role}, from the {self._joints[part.member.start]}, is {other}.")
        first, last = (0, 1) if along > 0 else (1, 0)
        ends = part.member.start, part.member.end
        member = part.member._replace(
            start=ends[first],
            end=ends[last],
            flexural_stiffness=part.steel.modulus * inertia,
            pinned=(is_pinned[first], is_pinned[last]),
            rigid=(zones[first], zones[last]),
            details=SectionDetails(
                section, 0.0 if isinstance(section, ConcreteSection) else part.steel.yield_stress, weak_axis
            ),
        )
        return replace(part, member=member, strengths=strengths)

    def _add(self, part: Part, rule: Deterioration | None = None) -> str:
        _check_count(len(self._parts), "members")
        new = part.member
        for old in (each.member for each in self._parts.values()):
            if {old.start, old.end} == {new.start, new.end}:
                raise InputError(
                    f"{old.name!r} already joins the {self._joints[new.start]} and the {self._joints[new.end]}. "
                    "To change a member, run again from the line that makes the Model."
                )
        if rule:
            self._rules[len(self._parts)] = rule
        self._parts[new.name] = replace(part, deterioration=rule)
        return new.name


_WEAK_AXIS = "Give this custom_section a weak_inertia and a weak_plastic_modulus."


def _is_list(value: object) -> TypeGuard[Iterable[object]]:
    return isinstance(value, list | tuple) or bool(getattr(value, "shape", ()))


def _pair(check: Arguments, name: str, value: object, kind: Kind) -> list[float]:
    numbers = check.vector(name, value, kind).tolist()
    if len(numbers) > 2:
        check.fail(name, value, "Give one value, or two.")
    return [numbers[0], numbers[-1]]


def _check_count(count: int, what: str) -> None:
    if count >= limits.MEMBERS:
        raise InputError(f"A Model has at most {limits.MEMBERS:,} {what}. Model fewer stories or bays.")
