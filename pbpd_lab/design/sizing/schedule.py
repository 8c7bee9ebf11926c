"""Choosing the members of a design, and keeping the checks that each one passed."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, TypeAlias, TypeVar

from pbpd_lab.components import Section, catalog
from pbpd_lab.components.concrete_members import section_masses
from pbpd_lab.errors import InputError, NoSizeError, UnusableSizeError
from pbpd_lab.units import GRAVITY, Quantity, UnitSystem

Size = TypeVar("Size")
Checks: TypeAlias = dict[str, float]
Group: TypeAlias = tuple[str, int]  # a kind of member, and a story

PASSES = 1 + 1e-9  # a demand that equals its capacity must not fail by rounding


@dataclass(frozen=True, eq=False)
class MemberDesign:
    """The members of one kind in one story, which share a size.

    - `kind`, `story`: the name of the group, such as ``"beam"``, and its story. The lowest story is 1.
    - `size`: the section, plate or brace that was chosen. Its type depends on the kind.
    - `designated`: whether these members are meant to yield in the mechanism.
    - `checks`: demand over capacity, by name. A detailing rule, such as that on splices, appears only if it fails.
    - `steel_weight`, `concrete_weight`: the weights of the whole group, as forces.
    """

    kind: str
    story: int
    size: Any
    designated: bool
    checks: Mapping[str, float]
    steel_weight: Quantity
    concrete_weight: Quantity

    @property
    def governing_check(self) -> str:
        """The name of the check with the largest demand over capacity."""
        return max(self.checks, key=self.checks.__getitem__)

    @property
    def adequate(self) -> bool:
        """Whether it passes every check."""
        return all(ratio <= PASSES for ratio in self.checks.values())


def broken(rules: Checks) -> Checks:
    """Return only the checks that fail: those whose ratio of demand to capacity is over 1.

    Detailing rules are reported only when they fail. Most have a ratio of exactly 1 when they are met, and would
    otherwise be listed as the member's governing check.
    """
    return {name: ratio for name, ratio in rules.items() if not ratio <= PASSES}


def ratio_text(ratio: float) -> str:
    """Two decimals, or as many as show that a failing ratio is over 1. A huge one has no meaningful digits."""
    if ratio > 1000:
        return "over 1000"
    return f"{ratio:.{max(2, math.ceil(-math.log10(ratio - 1))) if PASSES < ratio < 2 else 2}f}"


def steel_shape(size: Any, forms: tuple[str, ...] = ("I", "tube")) -> Section:
    """Read a size that a user gave for a steel member."""
    (shape,) = catalog([size])
    if shape.si.form not in forms:
        wanted = " or ".join({"I": "an I-shape", "tube": "a tube"}[form] for form in forms)
        raise InputError(f"{shape} has the wrong form for it. Give {wanted}.")
    return shape


class Schedule:
    """The member schedule of a design, as it is being chosen.

    `amplifications` multiply the first check of each group that a pushover has shown to be too weak. A group that is
    `given` a size gets that size, whether it passes or not. While `only_grow` is set, a group keeps its size if that
    still passes, and otherwise takes a heavier one. That makes any loop of resizing end.
    """

    def __init__(
        self,
        units: UnitSystem,
        amplifications: Mapping[Group, float] | None = None,
        given: Mapping[Group, object] | None = None,
    ) -> None:
        self.members: dict[Group, MemberDesign] = {}
        self.notes: dict[str, str] = {}  # the design's notes by subject, so that a later round can replace one
        self.given, self.only_grow = given or {}, False
        self._units, self._amplifications = units, amplifications or {}

    def choose(
        self,
        kind: str,
        story: int,
        sizes: Iterable[Size],
        checks: Callable[[Size], Checks],
        *,
        length: float,
        designated: bool = False,
        masses: Callable[[Any], tuple[float, float]] = section_masses,
        read: Callable[[Any], Any] = steel_shape,
    ) -> Size:
        """Take the first of `sizes` that passes all its `checks`, the first of which must be one of strength.

        `length` is that of all the group's members together, in m. `masses` gives a size's steel and concrete in
        kg/m. `read` converts what a user gave into a size. Choosing again replaces the choice.
        """
        group = kind, story
        if group in self.given:
            size = self.read(group, read)
        else:
            if self.only_grow and (held := self.members.get(group)):
                least = sum(masses(held.size))
                sizes = chain([held.size], (size for size in sizes if sum(masses(size)) > least))
            size = self.first(group, sizes, checks)
        self.enter(group, size, checks(size), [mass * length for mass in masses(size)], designated)
        return size

    def enter(
        self, group: Group, size: object, ratios: Checks, masses: Iterable[float], designated: bool = False
    ) -> None:
        """Record a choice, with the whole group's masses of steel and of concrete."""
        steel, concrete = (self._units.force(mass * GRAVITY) for mass in masses)
        self.members[group] = MemberDesign(*group, size, designated, _as_floats(ratios), steel, concrete)

    def read(self, group: Group, read: Callable[[Any], Any] = steel_shape) -> Any:
        """The size that the user gave for a group, converted by `read`."""
        try:
            return read(self.given[group])
        except InputError as error:
            message = f"The size for the {group[0]} of story {group[1]} cannot be used. {error}"
            raise UnusableSizeError(message, error) from None

    def passes(self, group: Group, ratios: Checks) -> bool:
        """Whether these checks all pass, with the group's amplification if it has one."""
        return max(self._with_pushover_check(group, ratios).values()) <= PASSES

    def is_amplified(self, group: Group) -> bool:
        """Whether a pushover has shown this group to be too weak."""
        return group in self._amplifications

    def add_checks(self, group: Group, ratios: Checks) -> None:
        """Add checks that could be made only after other members were chosen."""
        member = self.members[group]
        self.members[group] = replace(member, checks={**member.checks, **_as_floats(ratios)})

    def _with_pushover_check(self, group: Group, ratios: Checks) -> Checks:
        factor = self._amplifications.get(group)
        return ratios | {"pushover": factor * next(iter(ratios.values()))} if factor else ratios

    def first(self, group: Group, sizes: Iterable[Size], checks: Callable[[Size], Checks]) -> Size:
        """The first size that passes, or an error that names the nearest."""
        nearest: tuple[float, Size | None, Checks] = (math.inf, None, {})
        for size in sizes:
            ratios = self._with_pushover_check(group, checks(size))
            if (worst := max(ratios.values())) <= PASSES:
                return size
            if worst < nearest[0]:
                nearest = (worst, size, ratios)
        worst, closest, ratios = nearest
        failed = " and ".join(broken(ratios))
        why = f" The nearest, {closest}, fails on {failed}, with {ratio_text(worst)} times its capacity."
        raise NoSizeError(f"No size is adequate for the {group[0]} of story {group[1]}.{why if ratios else ''}")


def _as_floats(ratios: Checks) -> Checks:
    """The same ratios as Python floats, since numpy's print with their type. A `Check` keeps its parts."""
    return {name: ratio if hasattr(ratio, "parts") else float(ratio) for name, ratio in ratios.items()}
