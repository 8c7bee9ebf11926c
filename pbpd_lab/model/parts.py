"""The members of a user's own model, in SI units, and the slips that each adds to the builder."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pbpd_lab.components import ConcreteSection, Section
from pbpd_lab.components.steel_members import Steel, bow_strain
from pbpd_lab.errors import InputError
from pbpd_lab.model.builder import Builder
from pbpd_lab.model.rules import Buckling, Takeda
from pbpd_lab.model.structure import Member


@dataclass(frozen=True)
class Part:
    """An elastic `member`, and the data for its slips. `strengths` are its sagging and hogging plastic moments."""

    member: Member
    section: Section | ConcreteSection
    steel: Steel
    hardening: float
    designated: bool | None
    strengths: Sequence[float] = ()
    interacts: bool = False  # whether axial force reduces a steel column's plastic moment
    offset: tuple[float, float] = (0.0, 0.0)
    reduction: tuple[float, float] = (1.0, 1.0)
    deterioration: object = None  # the rule that its hinges will be given
    in_span: bool = False
    residual: float | None = None  # the post-buckling strength of a brace over its buckling load

    @property
    def needs_axial_force(self) -> bool:
        return self.member.role == "column" and not self.strengths

    def under(self, compression: float) -> "Part":
        """Return the part with its strengths under this gravity compression, if they depend on the axial force."""
        return replace(self, strengths=self._concrete_strengths(compression)) if self.needs_axial_force else self

    def add_slips(self, builder: Builder, index: int) -> None:
        builder.hardening, designated = self.hardening, self.designated is not False
        if self.member.role == "brace":
            return self._add_axial(builder, index, designated)
        sagging, hogging = self.strengths
        rule = Takeda(builder.sway_stiffness(index)) if isinstance(self.section, ConcreteSection) else None
        if self.member.role == "beam":
            return builder.beam_hinges(
                index,
                sagging,
                hogging=hogging,
                offset=self.offset,
                reduction=self.reduction,
                in_span=self.in_span,
                designated=designated,
                rule=rule,
            )
        squash_load = (
            self.steel.squash_load(self.section) if self.interacts and isinstance(self.section, Section) else None
        )
        if squash_load and all(self.member.pinned):
            return builder.axial_yield(index, squash_load, squash_load, bool(self.designated))
        count, base = len(builder.slips), designated and bool(builder.nodes[self.member.start].support)
        builder.column_hinges(index, sagging, base=base, hogging=hogging, squash_load=squash_load, rule=rule)
        if self.designated:
            builder.slips[count:] = [slip._replace(designated=True) for slip in builder.slips[count:]]

    def _concrete_strengths(self, compression: float) -> tuple[float, float]:
        assert isinstance(self.section, ConcreteSection)
        shape = self.section.si
        if not -shape.tensile_strength < compression <= shape.axial_strength:
            ratio = max(compression / shape.axial_strength, -compression / shape.tensile_strength)
            raise InputError(
                f"Gravity alone loads {self.member.name!r} to {ratio:.2f} times its axial strength. Check the loads, "
                "or give it a larger section."
            )
        return shape.moment(compression), shape.flipped.moment(compression)

    def _add_axial(self, builder: Builder, index: int, designated: bool) -> None:
        if isinstance(self.section, ConcreteSection):
            return builder.axial_yield(
                index, self.section.si.tensile_strength, self.section.si.axial_strength, designated
            )
        strength, length = self.steel.squash_load(self.section), builder.length(index)
        if self.residual is None:
            return builder.axial_yield(index, strength, strength, designated)
        rule = Buckling(bow_strain(self.section, length), self.residual)
        builder.axial_yield(index, strength, self.steel.buckling_load(self.section, length), designated, rule)


def has_weak_axis(section: Section) -> bool:
    return math.isfinite(section.si.weak_inertia + section.si.weak_plastic_modulus)
