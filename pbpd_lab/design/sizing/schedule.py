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
    """The members of one `kind` in one story, which share a `size`.

    `designated` says whether they are meant to yield along with the mechanism. `checks` gives demand over capacity
    for each check, and the weights are those of the whole group. A rule of detailing, such as that on splices, is
    among the checks only if it is broken.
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
        """The name of the check with the least to spare."""
        return max(self.checks, key=self.checks.__getitem__)

    @property
    def adequate(self) -> bool:
        """Whether it passes every check."""
        return all(ratio <= PASSES for ratio in self.checks.values())


def broken(rules: Checks) -> Checks:
    """The rules of detailing to report. Most stand at exactly 1 when met, and would seem to govern."""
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
    """`boosts` multiply the first check of groups that a pushover has shown to be too weak.

    Groups that are `given` a size get that one, whether it passes or not. While `holding`, a group keeps its size
    if that still passes, and otherwise grows. That brings any loop of resizing to an end.
    """

    def __init__(
        self, units: UnitSystem, boosts: Mapping[Group, float] | None = None, given: Mapping[Group, Any] | None = None
    ) -> None:
        self.members: dict[Group, MemberDesign] = {}
        self.notes: dict[str, str] = {}  # for the design's own, by subject, so that a later round replaces one
        self.given, self.holding = given or {}, False
        self._units, self._boosts = units, boosts or {}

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

        `length` is that of all the group's members together, and `masses` gives a size's steel and concrete for a
        unit of it. `read` makes a size of what a user gave. Choosing again replaces the choice.
        """
        group = kind, story
        if group in self.given:
            size = self.read(group, read)
        else:
            if self.holding and (held := self.members.get(group)):
                least = sum(masses(held.size))
                sizes = chain([held.size], (size for size in sizes if sum(masses(size)) > least))
            size = self.first(group, sizes, checks)
        self.enter(group, size, checks(size), [mass * length for mass in masses(size)], designated)
        return size

    def enter(self, group: Group, size: Any, ratios: Checks, masses: Iterable[float], designated: bool = False) -> None:
        """Record a choice, with the whole group's masses of steel and of concrete."""
        steel, concrete = (self._units.force(mass * GRAVITY) for mass in masses)
        self.members[group] = MemberDesign(*group, size, designated, _plain(ratios), steel, concrete)

    def read(self, group: Group, read: Callable[[Any], Any] = steel_shape) -> Any:
        """The size that a group is given."""
        try:
            return read(self.given[group])
        except InputError as error:
            message = f"The size for the {group[0]} of story {group[1]} cannot be used. {error}"
            raise UnusableSizeError(message, error) from None

    def passes(self, group: Group, ratios: Checks) -> bool:
        return max(self._boosted(group, ratios).values()) <= PASSES

    def is_boosted(self, group: Group) -> bool:
        return group in self._boosts

    def add_checks(self, group: Group, ratios: Checks) -> None:
        """Checks that had to wait for other members."""
        member = self.members[group]
        self.members[group] = replace(member, checks={**member.checks, **_plain(ratios)})

    def _boosted(self, group: Group, ratios: Checks) -> Checks:
        boost = self._boosts.get(group)
        return ratios | {"pushover": boost * next(iter(ratios.values()))} if boost else ratios

    def first(self, group: Group, sizes: Iterable[Size], checks: Callable[[Size], Checks]) -> Size:
        """The first size that passes, or an error that names the nearest."""
        nearest: tuple[float, Any, Checks] = (math.inf, None, {})
        for size in sizes:
            ratios = self._boosted(group, checks(size))
            if (worst := max(ratios.values())) <= PASSES:
                return size
            if worst < nearest[0]:
                nearest = (worst, size, ratios)
        worst, closest, ratios = nearest
        failed = " and ".join(broken(ratios))
        why = f" The nearest, {closest}, fails on {failed}, with {ratio_text(worst)} times its capacity."
        raise NoSizeError(f"No size is adequate for the {group[0]} of story {group[1]}.{why if ratios else ''}")


def _plain(ratios: Checks) -> Checks:
    """Without numpy's numbers, which print badly."""
    return {name: ratio if hasattr(ratio, "parts") else float(ratio) for name, ratio in ratios.items()}
