"""A finished design."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Sheet
from pbpd_lab.checks import Arguments, require
from pbpd_lab.design.method.energy import BaseShear
from pbpd_lab.design.objectives import Objective, allowed_drift
from pbpd_lab.design.others.code_shear import ForceBasedShear
from pbpd_lab.design.sizing.schedule import Group, MemberDesign, broken, ratio_text
from pbpd_lab.design.system import System
from pbpd_lab.display import shown_by
from pbpd_lab.errors import InputError
from pbpd_lab.units import Q, Quantity


@dataclass(frozen=True)
class Iteration:
    """One round: the period and yield drift assumed, the base shear that they gave, and what the model then had."""

    period: Quantity
    yield_drift: float
    base_shear: Quantity
    model_period: Quantity
    model_yield_drift: float


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The sized `members`, and the `frame` that models them. In a notebook it shows its elevation and its checks.

    `base_shears` has one entry for each of the `objectives`, and the largest belongs to the `governing` one.
    `history` lists the rounds of an iterated design, the last of which is this design. Iterated or not, a PBPD
    design has in `measured` the period and yield drift that it assumed, beside those of its model. `notes` are what a
    procedure has to say of this design. Printed, it gives its schedule.
    """

    building: Building
    system: System
    objectives: tuple[Objective, ...]
    base_shears: tuple[BaseShear | ForceBasedShear, ...]
    members: tuple[MemberDesign, ...]
    frame: Frame
    history: tuple[Iteration, ...] = ()
    si: Sheet = field(default_factory=Sheet)  # each step of the calculation, and its result by symbol
    measured: Iteration | None = None
    notes: tuple[str, ...] = ()
    _recheck: "Callable[[Design, Mapping[Group, Any]], Design] | None" = None  # by the procedure that made it

    _repr_html_ = shown_by("designs:design_html")

    def __repr__(self) -> str:
        size = f"{self.system.name}, {self.building.stories} stories"
        return f"Design({size}, V/W = {self.base_shear.coefficient:.3f}, weight {self.weight:.1f~P})"

    def __str__(self) -> str:
        rows = [("Story", "Member", "Size", "Governing check", "Ratio", "")]
        for member in sorted(self.members, key=lambda each: -each.story):
            ratio = ratio_text(member.checks[member.governing_check])
            verdict = "" if member.adequate else f"FAILS: {', '.join(broken(dict(member.checks)))}"
            rows.append((str(member.story), member.kind, str(member.size), member.governing_check, ratio, verdict))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([repr(self), *lines, *self.notes])

    @property
    def adequate(self) -> bool:
        """Whether every member passes every check. Only `with_sizes` can give a design that does not."""
        return all(member.adequate for member in self.members)

    def with_sizes(self, sizes: Mapping[tuple[str, int], Any]) -> "Design":
        """This design with other sizes, as in ``{("beam", 2): "IPE400"}``. Nothing else is resized.

        Every check and the model are redone. A size is a name as the schedule prints it, or a member's `size`.
        A plate may be given by its thickness, and a restrained brace by its core's area.
        """
        current = {(member.kind, member.story): member.size for member in self.members}
        with Arguments() as check:
            if not isinstance(sizes, Mapping) or not all(isinstance(key, tuple) and len(key) == 2 for key in sizes):
                check.fail("sizes", sizes, "Give a size for each kind and story, as in {('beam', 2): 'IPE400'}.")
        for (name, level), size in sizes.items():
            members = self.of_kind(name)
            with Arguments() as check:
                story = check.choice(f"the story of the {name}", level, [member.story for member in members])
            current[members[0].kind, story] = size
        if self._recheck is None:
            raise InputError(
                "This design was not made by design.pbpd or design.force_based, so it has no checks to redo."
            )
        return self._recheck(self, current)

    @property
    def base_shear(self) -> BaseShear | ForceBasedShear:
        """The governing base shear."""
        return max(self.base_shears, key=lambda shear: shear.coefficient)

    @property
    def governing(self) -> Objective:
        """The objective that needs the largest base shear."""
        return self.objectives[self.base_shears.index(self.base_shear)]

    @property
    def steel_weight(self) -> Quantity:
        """The weight of the members' steel, on centerlines and without connections."""
        return Q([member.steel_weight for member in self.members]).sum()

    @property
    def weight(self) -> Quantity:
        """The weight of the members: steel, and concrete if there is any."""
        return self.steel_weight + Q([member.concrete_weight for member in self.members]).sum()

    def of_kind(self, kind: str) -> tuple[MemberDesign, ...]:
        """The members of one kind, such as ``"beam"`` or ``"exterior column"``, bottom up."""
        with Arguments() as check:
            kind = check.choice("kind", kind, dict.fromkeys(member.kind for member in self.members))
        return tuple(sorted((member for member in self.members if member.kind == kind), key=lambda m: m.story))


def target_drift(result: Design, objective: Objective) -> float:
    """The drift that an objective allows this design."""
    return allowed_drift(objective, getattr(result.base_shear, "yield_drift", 0.0))


def require_design(result: object) -> None:
    require("result", result, Design, "design.pbpd")
