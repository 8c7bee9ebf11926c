"""The design brief: the forces and limits that a procedure gives to a structural system, for sizing its members."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, SupportsFloat

from pbpd_lab.building import Building
from pbpd_lab.calculation import Sheet, Term, total, total_above
from pbpd_lab.checks import LENGTH, Arguments
from pbpd_lab.components import ConcreteSection, Section, section
from pbpd_lab.design.method.yielding_members import overturning_moment
from pbpd_lab.design.others.code_rules import ForceBasedShear, scaled
from pbpd_lab.design.shears import BaseShear
from pbpd_lab.design.sizing.schedule import Group, Schedule
from pbpd_lab.units import Quantity, magnitude


def _any_section(size: Any) -> Section | ConcreteSection:
    """Check a steel or concrete section that a user gave."""
    return size if isinstance(size, ConcreteSection) else section(size)


class Brief:
    """What `System.proportion` is given.

    - `building`: the story heights and floor weights.
    - `shear`: the governing base shear, with its `floor_forces` and `story_shears`.
    - `yield_drift`: the yield drift that was assumed, a ratio.
    - `drift`: the largest target drift, a ratio. Limits on deformation must be met there.
    - `schedule`: the members chosen so far. `choose` adds to it.
    - `sheet`: the steps of the calculation in SI units, to which a system may add its own.
    """

    def __init__(
        self,
        building: Building,
        shear: BaseShear | ForceBasedShear,
        yield_drift: float,
        drift: float,
        schedule: Schedule,
        sheet: Sheet,
    ) -> None:
        self.building, self.shear, self.yield_drift, self.drift = building, shear, yield_drift, drift
        self.schedule, self.sheet = schedule, sheet
        self.p_delta = isinstance(shear, BaseShear) and bool(shear.p_delta_forces.magnitude.any())
        self.base_shear = Term(magnitude(shear.force, "N"), "V", "N")
        self.forces = Term(magnitude(shear.floor_forces, "N"), "F_i", "N")
        self.levels = Term(building.si.levels, "h_i", "m")
        self.heights: Term = sheet.given("Story heights", "h_si", building.si.heights, "m")
        self.story_shears = sheet.step("Story shears", "V_i", total_above(self.forces), "N")
        overturning = overturning_moment(forces=self.forces, levels=self.levels)
        self.work = sheet.step("Work of the forces, per unit θ", "M_0", overturning, "N*m")

    def choose(
        self,
        kind: str,
        story: int,
        sizes: Iterable[str | Section | ConcreteSection],
        checks: Callable[[Any], Mapping[str, SupportsFloat]],
        *,
        length: Quantity,
        designated: bool = False,
    ) -> Any:
        """Choose the first adequate section for one kind of member in one story, record it, and return it.

        - `kind`: the name of this group of members, such as ``"brace"``.
        - `story`: its number. The lowest is 1.
        - `sizes`: the sections, or their names, in the order in which to try them.
        - `checks`: takes a section, and returns demand over capacity by name. The first check must be one of strength.
        - `length`: the total length of all the members of the group.
        - `designated`: whether they are meant to yield.
        """
        with Arguments() as check:
            story = check.choice("story", story, range(1, self.building.stories + 1))
            meters = check.scalar("length", length, LENGTH)
            designated = check.flag("designated", designated)
        return self.schedule.choose(
            kind,
            story,
            map(_any_section, sizes),
            lambda size: {name: float(ratio) for name, ratio in checks(size).items()},
            length=meters,
            designated=designated,
            read=_any_section,
        )


class Demands(NamedTuple):
    """The largest elastic forces in a group of members, in N and N·m. `sagging` and `hogging` are at its hinges."""

    axial: float = 0.0
    moment: float = 0.0
    shear: float = 0.0
    tension: float = 0.0
    compression: float = 0.0
    sagging: float = 0.0
    hogging: float = 0.0


@dataclass
class CodeBrief:
    """The brief for one round of force-based design. `demands` are the member forces in the previous round's frame.

    If that frame was too flexible, there are two ways to stiffen it: give each group its least moment of inertia in
    `inertias`, or design all for `stiffening` times the forces.
    """

    building: Building
    shear: ForceBasedShear
    drift: float
    schedule: Schedule
    demands: dict[Group, Demands] = field(default_factory=lambda: defaultdict(Demands))
    inertias: dict[Group, float] = field(default_factory=lambda: defaultdict(float))
    stiffening: float = 1.0
    sheet: Sheet = field(default_factory=Sheet)

    def for_mechanism(self, yield_drift: float) -> Brief:
        """A brief for plastic design under the code's forces, multiplied by `stiffening`."""
        sheet, shear = self.sheet, scaled(self.shear, self.stiffening)
        h = Term(self.building.si.levels, "h_i", "m")
        F_c = sheet.given("The code's floor forces", "F_ci", magnitude(self.shear.floor_forces, "N"), "N")
        k = sheet.given("Factor that meets the limits on drift and stability", "k_d", self.stiffening)
        F = sheet.step("Floor forces", "F_i", k * F_c, "N")
        V = sheet.step("Base shear", "V", total(F), "N")
        sheet.step("Height of the resultant", "h*", total(F * h) / V, "m")
        return Brief(self.building, shear, yield_drift, self.drift, self.schedule, sheet)
