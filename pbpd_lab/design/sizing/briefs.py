"""What the design procedures hand to a structural system."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pbpd_lab.building import Building
from pbpd_lab.calculation import Sheet, Term, total, total_above
from pbpd_lab.checks import LENGTH, Arguments
from pbpd_lab.components import ConcreteSection, section
from pbpd_lab.design.method.energy import BaseShear
from pbpd_lab.design.others.code_shear import ForceBasedShear, scaled
from pbpd_lab.design.sizing.schedule import Group, Schedule
from pbpd_lab.units import Quantity, magnitude


def _any_section(size: Any) -> Any:
    return size if isinstance(size, ConcreteSection) else section(size)


class Brief:
    """What `System.proportion` is given: the `building`, the governing base `shear` with its floor forces and story
    shears, the `yield_drift` assumed, and the largest target `drift`, which deformation limits must meet.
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
        self.base_shear, self.forces, self.levels = sheet["V"], sheet["F_i"], sheet["h_i"]
        self.heights: Term = sheet.given("Story heights", "h_si", building.si.heights, "m")
        self.story_shears = sheet.step("Story shears", "V_i", total_above(self.forces), "N")
        self.work = sheet.step("Work of the forces, per unit θ", "M_0", total(self.forces * self.levels), "N*m")

    def choose(
        self,
        kind: str,
        story: int,
        sizes: Iterable[Any],
        checks: Callable[[Any], dict[str, Any]],
        *,
        length: Quantity,
        designated: bool = False,
    ) -> Any:
        """Enter in the design, and return, the first of `sizes` that will do for one `kind` of member in a story.

        `checks` takes a section, and gives demand over capacity by name. The first must be one of strength.
        `length` is that of all these members together, and `designated` says that they are meant to yield.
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
    """The worst elastic forces in a group of members, in SI. Sagging and hogging are at its hinges."""

    axial: float = 0.0
    moment: float = 0.0
    shear: float = 0.0
    tension: float = 0.0
    compression: float = 0.0
    sagging: float = 0.0
    hogging: float = 0.0


@dataclass
class CodeBrief:
    """One round of force-based design. The last round's frame had these `demands`.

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
        """The code's forces, raised for stiffness, in place of those of the energy balance."""
        sheet, shear = self.sheet, scaled(self.shear, self.stiffening)
        if "h_i" not in sheet.values:  # only the last round has the code's own steps
            sheet.given("Floor heights", "h_i", self.building.si.levels, "m")
        h = sheet["h_i"]
        F_c = sheet.given("The code's floor forces", "F_ci", magnitude(self.shear.floor_forces, "N"), "N")
        k = sheet.given("Factor that meets the limits on drift and stability", "k_d", self.stiffening)
        F = sheet.step("Floor forces", "F_i", k * F_c, "N")
        V = sheet.step("Base shear", "V", total(F), "N")
        sheet.step("Height of the resultant", "h*", total(F * h) / V, "m")
        return Brief(self.building, shear, yield_drift, self.drift, self.schedule, sheet)
