"""A finished design."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, Self, TypeVar

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Sheet
from pbpd_lab.checks import Arguments, require
from pbpd_lab.design.objectives import Objective, allowed_drift
from pbpd_lab.design.others.code_rules import ForceBasedShear
from pbpd_lab.design.shears import BaseShear
from pbpd_lab.design.sizing.schedule import Group, MemberDesign, broken, ratio_text
from pbpd_lab.design.system import System
from pbpd_lab.display import shown_by
from pbpd_lab.errors import InputError
from pbpd_lab.units import Q, Quantity

SystemT = TypeVar("SystemT", bound=System)

if TYPE_CHECKING:  # the defaults give a plain `Design` its widest types; `typing` accepts them only from Python 3.13
    import typing_extensions

    System_co = typing_extensions.TypeVar("System_co", bound=System, covariant=True, default=System)
    Shear_co = typing_extensions.TypeVar(
        "Shear_co", bound=BaseShear | ForceBasedShear, covariant=True, default=BaseShear | ForceBasedShear
    )
else:
    System_co, Shear_co = TypeVar("System_co", covariant=True), TypeVar("Shear_co", covariant=True)


@dataclass(frozen=True)
class Iteration:
    """One round of a design, with the values that it assumed and those that its model then had.

    - `period`, `yield_drift`: the time and the ratio that were assumed.
    - `base_shear`: the force that they gave.
    - `model_period`, `model_yield_drift`: the first period of the model, and its yield drift in a pushover.
    """

    period: Quantity
    yield_drift: float
    base_shear: Quantity
    model_period: Quantity
    model_yield_drift: float


@dataclass(frozen=True, eq=False, repr=False)
class Design(Generic[System_co, Shear_co]):
    """A finished design. In a notebook it shows its elevation and its checks. Printed, it gives its member schedule.

    - `building`, `system`, `objectives`: what it was designed for.
    - `base_shears`: one for each objective. The largest belongs to the `governing` objective.
    - `members`: a `MemberDesign` for each kind of member in each story.
    - `frame`: the analysis model of those members.
    - `history`: the rounds of an iterated design, the last of which is this design.
    - `si`: the steps of the calculation in SI units, from which the calculation sheet is made.
    - `measured`: for a PBPD design, the period and yield drift that it assumed, beside those of its model.
    - `notes`: remarks on this design from the procedure that made it.
    """

    building: Building
    system: System_co
    objectives: tuple[Objective, ...]
    base_shears: tuple[Shear_co, ...]
    members: tuple[MemberDesign, ...]
    frame: Frame
    history: tuple[Iteration, ...] = ()
    si: Sheet = field(default_factory=Sheet)
    measured: Iteration | None = None
    notes: tuple[str, ...] = ()
    _recheck: Callable[[Self, Mapping[Group, object]], Self] | None = None  # redoes the checks for `with_sizes`

    _repr_html_ = shown_by("designs:design_html")

    def __post_init__(self) -> None:
        heights, modeled, shear = self.building.si.heights, self.frame.si.heights, self.base_shear
        same_heights = len(heights) == len(modeled) and np.allclose(heights, modeled)
        if not same_heights or not math.isclose(shear.force / self.building.weight, shear.coefficient, rel_tol=1e-6):
            raise InputError("building is not the one that these members were designed for. Design again for it.")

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

    def with_sizes(self, sizes: Mapping[tuple[str, int], object]) -> Self:
        """This design with other sizes, as in ``{("beam", 2): "IPE400"}``. Nothing else is resized.

        Every check and the model are redone.

        - `sizes`: a size for each (kind, story) to change. A size is a name as the schedule prints it, or a member's
          `size`. A plate may be given by its thickness, a length, and a restrained brace by the area of its core.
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
    def base_shear(self) -> Shear_co:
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
        """The members of one `kind`, such as ``"beam"`` or ``"exterior column"``, bottom up."""
        with Arguments() as check:
            kind = check.choice("kind", kind, dict.fromkeys(member.kind for member in self.members))
        return tuple(sorted((member for member in self.members if member.kind == kind), key=lambda m: m.story))


def target_drift(result: Design, objective: Objective) -> float:
    """The drift that an objective allows this design."""
    shear = result.base_shear
    return allowed_drift(objective, shear.yield_drift if isinstance(shear, BaseShear) else 0.0)


def require_design(result: object) -> None:
    """Refuse an argument named `result` that is not a design."""
    require("result", result, Design, "design.pbpd")
