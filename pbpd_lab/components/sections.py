"""Steel sections."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pbpd_lab.checks import LENGTH, STRESS, Arguments, Kind
from pbpd_lab.errors import InputError
from pbpd_lab.units import GRAVITY, Q, Quantity, from_si, magnitude

STEEL_DENSITY = 7850.0  # kg/m³
AREA = Kind("an area", "m**2", 'Q(30, "in**2")')
_INERTIA = Kind("a moment of inertia", "m**4", 'Q(3600, "in**4")')
_MODULUS = Kind("a length cubed", "m**3", 'Q(305, "in**3")')


class Properties(NamedTuple):
    """A section's numbers in SI. Those that a custom section lacks are NaN."""

    depth: float
    flange_width: float
    web_thickness: float
    flange_thickness: float
    root_radius: float
    area: float
    inertia: float
    plastic_modulus: float
    section_modulus: float
    weak_radius: float
    mass: float  # per length
    weak_inertia: float
    weak_plastic_modulus: float
    form: Literal["I", "channel", "tube", "custom section"] = "I"


def _fillet(r: float) -> tuple[float, float, float]:
    """The area of a fillet of radius r, its centroid's distance from the corner, and its own moment of inertia."""
    area, offset = (1 - math.pi / 4) * r**2, r * (10 - 3 * math.pi) / (12 - 3 * math.pi)
    return area, offset, (1 - 5 * math.pi / 16) * r**4 - area * offset**2


def properties_from_plates(d: float, bf: float, tw: float, tf: float, r: float) -> Properties:
    """Add up two flanges, a web and four root fillets."""
    web = d - 2 * tf
    fillet, offset, own = _fillet(r)
    area = 2 * bf * tf + web * tw + 4 * fillet
    inertia = (bf * d**3 - (bf - tw) * web**3) / 12 + 4 * (own + fillet * (web / 2 - offset) ** 2)
    weak = (2 * tf * bf**3 + web * tw**3) / 12 + 4 * (own + fillet * (tw / 2 + offset) ** 2)
    plastic = bf * tf * (d - tf) + tw * web**2 / 4 + 4 * fillet * (web / 2 - offset)
    weak_plastic = tf * bf**2 / 2 + web * tw**2 / 4 + 4 * fillet * (tw / 2 + offset)
    radius, mass = math.sqrt(weak / area), STEEL_DENSITY * area
    return Properties(d, bf, tw, tf, r, area, inertia, plastic, 2 * inertia / d, radius, mass, weak, weak_plastic)


def tube_properties(side: float, wall: float, rounded: bool) -> Properties:
    """A square tube. The corners of a `rounded` one have radii of 1.5 t outside and t inside."""

    def square(width: float, radius: float) -> tuple[float, float, float]:
        corner, offset, own = _fillet(radius * rounded)
        arm = width / 2 - offset
        return width**2 - 4 * corner, width**4 / 12 - 4 * (own + corner * arm**2), width**3 / 4 - 4 * corner * arm

    outer, inner = square(side, 1.5 * wall), square(side - 2 * wall, wall)
    area, inertia, plastic = (whole - hole for whole, hole in zip(outer, inner, strict=True))
    return Properties(
        depth=side,
        flange_width=side,
        web_thickness=wall,
        flange_thickness=wall,
        root_radius=wall / 2 * rounded,  # so that a wall is flat over B − 3t
        area=area,
        inertia=inertia,
        plastic_modulus=plastic,
        section_modulus=2 * inertia / side,
        weak_radius=math.sqrt(inertia / area),
        mass=STEEL_DENSITY * area,
        weak_inertia=inertia,
        weak_plastic_modulus=plastic,
        form="tube",
    )


def channel_properties(d: float, bf: float, tw: float, tf: float) -> Properties:
    """The properties of a channel of three plates. About the strong axis they equal those of an I-section."""
    same = properties_from_plates(d, bf, tw, tf, 0.0)
    # Across the weak axis it is two strips: the web's, of the full depth, and the flanges' beyond it.
    strips = [(0.0, tw, d), (tw, bf, 2 * tf)]
    centroid = sum(depth * (b**2 - a**2) / 2 for a, b, depth in strips) / same.area
    weak = sum(depth * (b**3 - a**3) / 3 for a, b, depth in strips) - same.area * centroid**2
    half = same.area / 2 / d if 2 * tw * d >= same.area else bf - same.area / (4 * tf)
    plastic = sum(depth * ((b - half) * abs(b - half) - (a - half) * abs(a - half)) / 2 for a, b, depth in strips)
    radius = math.sqrt(weak / same.area)
    return same._replace(weak_inertia=weak, weak_radius=radius, weak_plastic_modulus=plastic, form="channel")


@dataclass(frozen=True)
class Section:
    """A steel shape. Get one from `section`, `lightest_section`, `plate_section` or `custom_section`.

    - `name`: its designation, such as ``"W24x62"``.
    """

    name: str
    si: Properties = field(repr=False)
    _length_unit: str = field(repr=False)

    def __str__(self) -> str:
        return self.name

    def _measure(self, value: float, power: int = 1) -> Quantity:
        if math.isnan(value):
            raise InputError(f"{self.name!r} was made from its properties, and has no such dimension.")
        return from_si(value, f"m**{power}", f"({self._length_unit})**{power}")

    @property
    def depth(self) -> Quantity:
        """The overall depth d."""
        return self._measure(self.si.depth)

    @property
    def flange_width(self) -> Quantity:
        """The flange width bf."""
        return self._measure(self.si.flange_width)

    @property
    def flange_thickness(self) -> Quantity:
        """The flange thickness tf."""
        return self._measure(self.si.flange_thickness)

    @property
    def web_thickness(self) -> Quantity:
        """The web thickness tw."""
        return self._measure(self.si.web_thickness)

    @property
    def area(self) -> Quantity:
        """The cross-sectional area A."""
        return self._measure(self.si.area, 2)

    @property
    def moment_of_inertia(self) -> Quantity:
        """The moment of inertia I about the strong axis."""
        return self._measure(self.si.inertia, 4)

    @property
    def section_modulus(self) -> Quantity:
        """The elastic section modulus S, which gives the moment at first yield."""
        return self._measure(self.si.section_modulus, 3)

    @property
    def plastic_modulus(self) -> Quantity:
        """The plastic section modulus Z, which gives the plastic moment."""
        return self._measure(self.si.plastic_modulus, 3)

    @property
    def weight(self) -> Quantity:
        """The weight per length."""
        return from_si(self.si.mass * GRAVITY, "N/m", "lbf/ft" if self._length_unit == "inch" else "kgf/m")

    def plastic_moment(self, yield_stress: Quantity) -> Quantity:
        """Return the plastic moment Mp = Z Fy, in kip·ft, tonf·m or kN·m to suit the unit of the stress.

        - `yield_stress`: the steel's yield stress Fy, such as ``Q(50, "ksi")``.
        """
        with Arguments() as check:
            stress = check.scalar("yield_stress", yield_stress, STRESS)
        return from_si(self.si.plastic_modulus * stress, "N*m", moment_unit(Q(yield_stress)))


def lightest_first(shapes: Iterable[Section]) -> list[Section]:
    """Sort shapes by weight. Of two equally light shapes, the stronger comes first."""
    return sorted(shapes, key=lambda shape: (shape.si.mass, -shape.si.plastic_modulus))


def moment_unit(stress: Quantity) -> str:
    """The customary unit of moment for someone who gives a stress in these units."""
    names = " ".join(name for name, _ in stress.unit_items())
    if any(word in names for word in ("kip", "pound", "ksf", "psf")):
        return "kip*ft"
    return "tonf*m" if "force_" in names or "tonf" in names else "kN*m"


def plate_section(
    depth: Quantity, flange_width: Quantity, flange_thickness: Quantity, web_thickness: Quantity
) -> Section:
    """Make an I-section of three plates, and return it as a `Section`.

    - `depth`: the overall depth d. The section's properties are given in its unit.
    - `flange_width`, `flange_thickness`: the dimensions bf and tf of each flange.
    - `web_thickness`: the thickness tw. A web as wide as the flanges makes a rectangle.
    """
    with Arguments() as check:
        d = check.scalar("depth", depth, LENGTH)
        bf = check.scalar("flange_width", flange_width, LENGTH)
        tf = check.scalar("flange_thickness", flange_thickness, LENGTH)
        tw = check.scalar("web_thickness", web_thickness, LENGTH)
    if 2 * tf >= d:
        raise InputError(f"flange_thickness = {Q(flange_thickness):~P} leaves no web. Keep it under half the depth.")
    if tw > bf * (1 + 1e-12):
        raise InputError(f"web_thickness = {Q(web_thickness):~P} is wider than the flanges. Reduce it.")
    length_unit = f"{Q(depth).units:D}"
    size = "x".join(f"{magnitude(Q(value, 'm'), length_unit):g}" for value in (d, bf, tf, tw))
    return Section(f"I{size}", properties_from_plates(d, bf, tw, tf, 0.0), length_unit)


def custom_section(
    name: str,
    area: Quantity,
    inertia: Quantity,
    plastic_modulus: Quantity,
    *,
    weak_inertia: Quantity | None = None,
    weak_plastic_modulus: Quantity | None = None,
) -> Section:
    """Make a steel `Section` from its properties, for a model. A design cannot choose it, having no plates to check.

    - `name`: any text that identifies it.
    - `area`: the cross-sectional area A.
    - `inertia`, `plastic_modulus`: I and Z about the strong axis.
    - `weak_inertia`, `weak_plastic_modulus`: I and Z about the weak axis. They are needed only to bend the section
      about that axis, or to let it buckle as a brace.
    """
    with Arguments() as check:
        if not isinstance(name, str) or not name.strip():
            check.fail("name", name, "Give some text, such as 'B1'.")
        a, i = check.scalar("area", area, AREA), check.scalar("inertia", inertia, _INERTIA)
        z = check.scalar("plastic_modulus", plastic_modulus, _MODULUS)
        iy = math.nan if weak_inertia is None else check.scalar("weak_inertia", weak_inertia, _INERTIA)
        zy = math.nan
        if weak_plastic_modulus is not None:
            zy = check.scalar("weak_plastic_modulus", weak_plastic_modulus, _MODULUS)
        # Z = ∫|y| dA cannot pass √(A I). Two thin flanges reach that, so allow for rounding.
        moduli = {"plastic_modulus": (plastic_modulus, z, i), "weak_plastic_modulus": (weak_plastic_modulus, zy, iy)}
        for argument, (given, modulus, second_moment) in moduli.items():
            if modulus > 1.02 * math.sqrt(a * second_moment):
                check.fail(argument, given, "No shape of this area and inertia has so much. Check the three units.")
    unknown = Properties._make([*[math.nan] * (len(Properties._fields) - 1), "custom section"])
    properties = unknown._replace(
        area=a,
        inertia=i,
        plastic_modulus=z,
        weak_inertia=iy,
        weak_plastic_modulus=zy,
        weak_radius=math.sqrt(iy / a),
        mass=STEEL_DENSITY * a,
    )
    return Section(name, properties, f"{(Q(area) ** 0.5).units:D}")
