"""What the concrete members of a design share: cover, ties, strength in shear, and names that can be read back.

Everything is in SI, and names are in whole millimeters. The rules of detailing are ACI 318-19's or stricter. Each is
given as a ratio, which is over 1 if the rule is broken.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar, NamedTuple, Self, TypeAlias, TypeVar

from pbpd_lab.checks import describe
from pbpd_lab.components.concrete import ConcreteSection
from pbpd_lab.components.sections import STEEL_DENSITY, Section
from pbpd_lab.components.strain_compatibility import Materials, Rectangle
from pbpd_lab.errors import InputError
from pbpd_lab.units import UnitSystem

Rules: TypeAlias = dict[str, float]
Stock: TypeAlias = tuple[float, ...]  # the available bar diameters
Item = TypeVar("Item")

CONCRETE_DENSITY = 2400.0  # kg/m³
SHEAR_FACTOR = 0.75  # φ for shear, which is a brittle failure
COVER = 0.04  # to the outside of a hoop
LARGEST_HOOP = 0.016
TO_BARS = COVER + LARGEST_HOOP  # from the face to the outside of the main bars
SMALLEST_MAIN_BAR = 0.016
METRIC = "mm", UnitSystem("kN", "m")
_DIAMETER = re.compile(r"(?:ø|⌀|∅|φ|ϕ|phi|[dot])(?=\d)")


def bar_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def mm(length: float) -> int:
    return round(1000 * length)


def round_up(length: float) -> float:
    """Round a length up to the next 50 mm."""
    return math.ceil(20 * length - 1e-6) / 20


def steps(least: float, most: float) -> list[float]:
    """The multiples of 50 mm from `least` to `most`. If `least` is the larger, it alone is returned, rounded up."""
    first = round(20 * round_up(least))
    return [n / 20 for n in range(first, max(round(20 * round_up(most)), first) + 1)]


def by_steel_ratio(items: Iterable[Item], ratio: Callable[[Item], float], least: float, most: float) -> Iterator[Item]:
    """Yield the items within a range of steel ratios, each with at least 6% more steel than the one before."""
    for item in sorted(items, key=ratio):
        if least <= ratio(item) <= most:
            yield item
            least = 1.06 * ratio(item)


def met(rules: Rules) -> bool:
    """Whether every rule is satisfied."""
    return max(rules.values()) <= 1 + 1e-9


def pass_or_fail(kept: bool) -> float:
    """The ratio for a pass-or-fail rule: 1 if it is satisfied, and 2 if it is not."""
    return 1.0 if kept else 2.0


def against_buckling(materials: Materials, diameter: float, *, yielding: bool = True) -> float:
    """The greatest hoop spacing that prevents a bar from buckling, in a plastic hinge or away from one."""
    away, in_hinge = (8, 6) if materials.yield_stress <= 420.5e6 else (6, 5)
    return (in_hinge if yielding else away) * diameter


def smallest_bar(depth: float) -> float:
    """The least bar diameter in a beam or column. In a large one, thinner bars would need hoops closer than 100 mm."""
    return SMALLEST_MAIN_BAR if depth < 0.5 else 0.018


def hoop_size_rules(hoop: float, bar: float) -> Rules:
    """A hoop must keep its cover, and be thick enough for the bar that it encloses (ACI 318-19, 25.7.2.2)."""
    return {"cover": hoop / LARGEST_HOOP, "hoop diameter": (0.012 if bar > 0.032 else 0.010) / hoop}


def confining_spacing(between_legs: float) -> float:
    """s₀ of ACI 318-19, 18.7.5.3."""
    return min(max(0.1 + (0.35 - between_legs) / 3, 0.1), 0.15)


def confining_ratio(materials: Materials, width: float, depth: float) -> float:
    """The least A_sh/(s b_c) with which the confined core carries the load after the cover has spalled."""
    core = (width - 2 * COVER) * (depth - 2 * COVER)
    share = max(0.3 * (width * depth / core - 1), 0.09)
    return share * materials.concrete_strength / min(materials.yield_stress, 690e6)


class Ties(NamedTuple):
    """Bars at a spacing: stirrups, hoops, or the curtains of a wall."""

    legs: int
    diameter: float
    spacing: float

    def __str__(self) -> str:
        return f"{self.legs}Ø{mm(self.diameter)}@{mm(self.spacing)}"

    @property
    def area_per_length(self) -> float:
        return self.legs * bar_area(self.diameter) / self.spacing

    @classmethod
    def of(cls, legs: int, diameter: int, spacing: int) -> "Ties":
        """Make ties from a diameter and a spacing in millimeters."""
        if diameter < 4 or spacing < max(diameter, 25):
            raise InputError(f"Bars of {diameter} mm cannot be placed {spacing} mm apart. Give both in millimeters.")
        return cls(legs, diameter / 1000, spacing / 1000)


@lru_cache(maxsize=256)
def tie_sizes(stock: Stock, legs: tuple[int, ...], largest: float, widest: float) -> list[Ties]:
    """The available ties, lightest first. Those closer than 100 mm come last, since they make casting difficult."""
    spacings = [n / 40 for n in range(2, round(40 * widest) + 1)]
    sizes = (Ties(n, d, s) for n in legs for d in stock if d <= largest for s in spacings)
    return sorted(sizes, key=lambda ties: (-min(ties.spacing, 0.1), round(ties.area_per_length, 12), ties.legs))


def numbers_in(size: object, example: str, meaning: str) -> list[int]:
    """The numbers of a size that is written like the `example`. Ø may be typed as D, T or O."""

    def plain(text: str) -> str:
        spaced = " ".join(text.lower().replace("×", "x").split())
        return _DIAMETER.sub("ø", re.sub(" ?([x+@]) ?", r"\1", spaced))

    pattern = re.sub(r"\d+", lambda _: "([1-9][0-9]{0,4})", re.escape(plain(example)))
    if not (found := re.fullmatch(pattern, plain(str(size)))):
        raise InputError(
            f"{describe(str(size))} is not written like {example!r}: {meaning}, in whole millimeters. "
            "You may type D for Ø."
        )
    return [int(number) for number in found.groups()]


def require_room(size: object, has_room: bool) -> None:
    """Refuse a size whose bars lie outside the concrete. Bars that are only too close fail a rule instead."""
    if not has_room:
        raise InputError(f"{describe(str(size))} has no room for its bars and their cover. Give sizes in millimeters.")


def holds(shape: Rectangle) -> bool:
    """Whether the section is large enough to contain its bars and their cover."""
    return min(shape.width, shape.depth) > 2 * TO_BARS and shape.depth > 2 * shape.cover and shape.steel_ratio < 0.5


@dataclass(frozen=True)
class ConcreteMember(ConcreteSection):
    """A concrete section with the `ties` that carry its shear. Its name ends with them."""

    ties: Ties = Ties(0, 0.0, 1.0)  # noqa: RUF009 - a tuple

    tie_directions: ClassVar[int] = 1

    @property
    def outline(self) -> tuple[float, float]:
        return self.si.width, self.si.depth

    def shear_strength(self, steel_stress: float) -> float:
        """The shear strength, without the concrete's share, since a plastic hinge is cracked through its depth."""
        return steel_stress * self.si.width * (self.si.depth - self.si.cover)

    @property
    def web_strength(self) -> float:
        """The shear at which the web crushes, however many ties it has."""
        return self.shear_strength(0.66 * self.si.materials.shear_root)

    @property
    def tied_strength(self) -> float:
        return self._strength_with(self.ties)

    def _strength_with(self, ties: Ties) -> float:
        return self.shear_strength(ties.area_per_length * self.si.materials.tie_stress / self.si.width)

    def with_ties(self, ties: Ties) -> Self:
        return replace(self, name=f"{self.name} {ties}", ties=ties)

    def tied_for(self, shear: float, stock: Stock) -> Self:
        """Return the member with the first ties that carry the nominal `shear` and meet the rules, or the heaviest."""
        sizes = self.tie_sizes(stock)
        needed = min(shear, self.web_strength)
        enough = (ties for ties in sizes if self._strength_with(ties) >= needed and met(self.tie_rules(ties)))
        return self.with_ties(next(enough, sizes[-1]))

    def tie_sizes(self, stock: Stock) -> Sequence[Ties]:
        raise NotImplementedError

    def tie_rules(self, ties: Ties) -> Rules:
        raise NotImplementedError

    def bar_rules(self) -> Rules:
        raise NotImplementedError

    def rules(self) -> Rules:
        return self.bar_rules() | self.tie_rules(self.ties)

    @property
    def diameters(self) -> set[float]:
        return {self.si.bar_diameter, self.ties.diameter}

    @property
    def steel_volume(self) -> float:
        """The volume of steel per unit length, with the ties spaced everywhere as they are at the ends."""
        return self.si.steel_area + self.tie_directions * self.ties.area_per_length * self.si.depth

    def masses(self) -> tuple[float, float]:
        """The masses of steel and of concrete per unit length."""
        return STEEL_DENSITY * self.steel_volume, CONCRETE_DENSITY * (self.si.area - self.steel_volume)


def section_masses(size: Section | ConcreteSection) -> tuple[float, float]:
    """The masses of steel and of concrete per unit length, for a steel shape or a concrete section without ties."""
    if isinstance(size, Section):
        return size.si.mass, 0.0
    return STEEL_DENSITY * size.si.steel_area, CONCRETE_DENSITY * (size.si.area - size.si.steel_area)
