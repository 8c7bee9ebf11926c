"""Reinforced-concrete sections: their strength by strain compatibility, and their moment against curvature."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pbpd_lab.checks import FORCE, LENGTH, PORTION, STRESS, Arguments, describe, flag, rounded_down, rounded_up
from pbpd_lab.components.bending import MomentCurvature
from pbpd_lab.components.sections import moment_unit
from pbpd_lab.components.strain_compatibility import CRUSHING_STRAIN, Materials, Rectangle
from pbpd_lab.errors import InputError
from pbpd_lab.units import Q, Quantity, UnitSystem, from_si, magnitude

CRACKED = {"beam": 0.35, "column": 0.7}  # of the gross moment of inertia
_STRAIN = replace(PORTION, example="0.01", low=0.002, low_allowed=True, high=0.05)


@dataclass(frozen=True, eq=False)
class InteractionDiagram:
    """The axial force-moment interaction diagram of a concrete section, from pure tension to pure compression.

    - `axial_force`, `moment`: the points of the diagram. Compression is positive.
    - `balanced_force`, `balanced_moment`: the balanced point, where the tension bars yield just as the concrete
      crushes.
    """

    axial_force: Quantity
    moment: Quantity
    balanced_force: Quantity
    balanced_moment: Quantity


@dataclass(frozen=True)
class ConcreteSection:
    """A rectangular reinforced-concrete section with rows of bars. Get one from `concrete_section`.

    Compression is positive. Moments are taken about mid-depth.

    - `name`: its dimensions and its bars, as text.
    """

    name: str
    si: Rectangle = field(repr=False)
    _length_unit: str = field(repr=False)
    _units: UnitSystem = field(repr=False)

    def __str__(self) -> str:
        return self.name

    @property
    def width(self) -> Quantity:
        """The width b."""
        return from_si(self.si.width, "m", self._length_unit)

    @property
    def depth(self) -> Quantity:
        """The overall depth h."""
        return from_si(self.si.depth, "m", self._length_unit)

    @property
    def bars(self) -> tuple[int, ...]:
        """The number of bars in each row, from the top down."""
        return self.si.bars

    @property
    def steel_area(self) -> Quantity:
        """The area of all the bars."""
        return from_si(self.si.steel_area, "m**2", f"({self._length_unit})**2")

    @property
    def axial_strength(self) -> Quantity:
        """Pn = 0.8 (0.85 f′c (Ag − As) + fy As). The 0.8 allows for accidental eccentricity in a tied column."""
        return self._units.force(self.si.axial_strength)

    def nominal_moment(self, axial_force: Quantity | None = None, *, hogging: bool = False) -> Quantity:
        """Return the nominal moment Mn, with a crushing strain of 0.003 and a rectangular stress block of 0.85 f′c.

        - `axial_force`: the axial force, positive in compression. It is zero by default.
        - `hogging`: whether the moment compresses the bottom of the section. By default it compresses the top.
        """
        return self._units.moment(self._facing(hogging).moment(self._axial(axial_force)))

    def interaction_diagram(self, *, hogging: bool = False) -> InteractionDiagram:
        """Return the `InteractionDiagram`. It continues past `axial_strength`, to the squash load.

        - `hogging`: whether the moment compresses the bottom of the section. By default it compresses the top.
        """
        shape, units = self._facing(hogging), self._units
        balanced = (shape.depth - shape.cover) / (1 + shape.materials.yield_strain / CRUSHING_STRAIN)
        (forces, moments), (force, moment) = shape.interaction, shape.at_crushing(np.array([balanced]))
        return InteractionDiagram(
            units.force(forces), units.moment(moments), units.force(force[0]), units.moment(moment[0])
        )

    def moment_curvature(
        self, axial_force: Quantity | None = None, *, hogging: bool = False, crushing_strain: float = CRUSHING_STRAIN
    ) -> MomentCurvature:
        """Return the `MomentCurvature` of the cracked section, up to the crushing of its concrete.

        The concrete's stress follows a parabola to 0.85 f′c at a strain of 0.002, and then stays constant. The bars do
        not harden. First yield is when the tension bars yield, or when the concrete reaches 0.002 if that is sooner.

        - `axial_force`: the axial force, positive in compression. It is zero by default.
        - `hogging`: whether the moment compresses the bottom of the section. By default it compresses the top.
        - `crushing_strain`: the concrete's strain at the end of the curve. Confinement raises it above 0.003.
        """
        with Arguments() as check:
            strain = check.scalar("crushing_strain", crushing_strain, _STRAIN)
        shape, axial = self._facing(hogging), self._axial(axial_force)
        first, last = shape.yield_curvature(axial), shape.curvature_at(axial, 0.0, strain)
        curvature = np.append(np.linspace(0, first, 21), np.geomspace(first, last, 41)[1:])
        moment, per_length = shape.bend(axial, curvature), "1/in" if self._units.force_unit == "kip" else "1/m"
        return MomentCurvature(
            curvature=from_si(curvature, "1/m", per_length),
            moment=self._units.moment(moment),
            yield_curvature=from_si(first, "1/m", per_length),
            yield_moment=self._units.moment(moment[20]),
            plastic_moment=self._units.moment(shape.moment(axial)),
        )

    def _facing(self, hogging: bool) -> Rectangle:
        return self.si.flipped if flag("hogging", hogging) else self.si

    def _axial(self, axial_force: Quantity | None) -> float:
        with Arguments() as check:
            axial = 0.0 if axial_force is None else check.scalar("axial_force", axial_force, FORCE.signed())
        if not -self.si.tensile_strength < axial <= self.si.axial_strength * (1 + 1e-12):
            tension = rounded_up(self._units.force(-self.si.tensile_strength * (1 - 1e-9)))
            raise InputError(
                f"axial_force = {describe(axial_force)} is more than the section carries. Keep it between "
                f"{tension} (tension) and {rounded_down(self.axial_strength)}."
            )
        return axial


def check_materials(check: Arguments, concrete: Quantity, steel: Quantity, modulus: Quantity) -> Materials:
    """Check f′c, fy and Es."""
    strength = check.scalar("concrete_strength", concrete, STRESS)
    if strength < 5e6 or strength > 150e6:
        check.fail("concrete_strength", concrete, "Give one from 5 to 150 MPa (0.7 to 22 ksi). Check its unit.")
    materials = Materials(strength, *check.steel(steel, modulus))
    if materials.yield_stress <= strength:
        check.fail("yield_stress", steel, "That is no more than concrete_strength. Check both values' units.")
    return materials


def concrete_section(
    width: Quantity,
    depth: Quantity,
    bars: Sequence[int],
    bar_diameter: Quantity,
    cover: Quantity,
    concrete_strength: Quantity,
    yield_stress: Quantity,
    elastic_modulus: Quantity | None = None,
) -> ConcreteSection:
    """Make a rectangular reinforced-concrete section, and return it as a `ConcreteSection`.

    - `width`, `depth`: the dimensions b and h.
    - `bars`: the number in each row, from the top down. The rows are evenly spaced. A beam with five bars on top and
      three below is ``[5, 3]``, and a square column with twelve around its edge is ``[4, 2, 2, 4]``.
    - `bar_diameter`: the diameter of every bar.
    - `cover`: the distance from the faces to the centers of the outer bars.
    - `concrete_strength`: the compressive strength f′c.
    - `yield_stress`: the bars' yield stress fy. Results are in kip and ft, tonf and m, or kN and m, to suit its unit.
    - `elastic_modulus`: the bars' modulus Es, which is 200 GPa by default.
    """
    with Arguments() as check:
        lengths = {"width": width, "depth": depth, "bar_diameter": bar_diameter, "cover": cover}
        b, h, diameter, edge = (check.scalar(name, value, LENGTH) for name, value in lengths.items())
        modulus = Q(200, "GPa") if elastic_modulus is None else elastic_modulus
        materials = check_materials(check, concrete_strength, yield_stress, modulus)
        rows = tuple(bars) if isinstance(bars, list | tuple | np.ndarray) else ()
        if len(rows) < 2 or not all(isinstance(n, int | np.integer) and n >= 0 for n in rows) or not any(rows):
            check.fail("bars", bars, "Give a whole number for each of two or more rows, top down, such as [4, 2, 4].")
    with Arguments() as check:
        if not diameter / 2 <= edge < min(b, h) / 2:
            check.fail("cover", cover, "Keep it between half of bar_diameter and half the section's smaller side.")
        elif (max(rows) - 1) * diameter > b - 2 * edge or (len(rows) - 1) * diameter > h - 2 * edge:
            check.fail("bars", bars, f"Bars of {describe(bar_diameter)} would overlap. Use fewer, or a larger section.")
    length_unit = f"{Q(depth).units:D}"
    size = "x".join(f"{magnitude(Q(value, 'm'), length_unit):g}" for value in (b, h))
    shape = Rectangle(b, h, tuple(map(int, rows)), diameter, edge, materials)
    units = UnitSystem(*moment_unit(Q(yield_stress)).split("*"))
    return ConcreteSection(
        f"{size}, {sum(rows)}Ø{magnitude(Q(diameter, 'm'), length_unit):g}", shape, length_unit, units
    )
