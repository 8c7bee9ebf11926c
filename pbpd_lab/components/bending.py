"""Moment against curvature, from the stresses in thin layers of a section."""

from dataclasses import dataclass

import numpy as np

from pbpd_lab.checks import CURVATURE, FRACTION, Arguments
from pbpd_lab.components import catalogs
from pbpd_lab.components.sections import Properties, Section, moment_unit
from pbpd_lab.errors import InputError
from pbpd_lab.units import Array, Q, Quantity, from_si


@dataclass(frozen=True, eq=False)
class MomentCurvature:
    """The moment-curvature curve of a section.

    - `curvature`, `moment`: the points of the curve.
    - `yield_curvature`, `yield_moment`: the point of first yield.
    - `plastic_moment`: Mp of a steel section, or the nominal moment Mn of a concrete one.
    """

    curvature: Quantity
    moment: Quantity
    yield_curvature: Quantity
    yield_moment: Quantity
    plastic_moment: Quantity

    @property
    def shape_factor(self) -> float:
        """The shape factor Mp/My, which for a steel section is Z/S."""
        return float(self.plastic_moment / self.yield_moment)


def _layers(shape: Properties, count: int = 400) -> tuple[Array, Array]:
    """Distance from the neutral axis, and area, of layers through half the section."""
    under_flange, radius = shape.depth / 2 - shape.flange_thickness, shape.root_radius
    bounds = np.unique([0.0, under_flange - radius, under_flange, shape.depth / 2])
    edges = np.unique(np.linspace(bounds[:-1], bounds[1:], count + 1))
    y = (edges[1:] + edges[:-1]) / 2
    into_fillet = np.clip(y - (under_flange - radius), 0, radius)
    web = shape.web_thickness + 2 * (radius - np.sqrt(radius**2 - into_fillet**2))
    return y, np.where(y > under_flange, shape.flange_width, web) * np.diff(edges)


def moment_curvature(
    section: str | Section,
    yield_stress: Quantity,
    elastic_modulus: Quantity,
    curvature: Quantity | None = None,
    *,
    hardening: float = 0.0,
) -> MomentCurvature:
    """Find the moment-curvature curve of a steel I-section: M = ∫ σ(φ y) y dA.

    Plane sections remain plane, and there is no residual stress. The yield and plastic moments come from the same
    layers as the curve, so for a W shape they differ from the catalog's rounded S Fy and Z Fy by about 1% at most.

    - `section`: a `Section`, or the name of a shape.
    - `yield_stress`: the steel's yield stress Fy, such as ``Q(50, "ksi")``.
    - `elastic_modulus`: the steel's modulus of elasticity E.
    - `curvature`: the curvatures φ, such as ``Q([0.01, 0.02], "1/m")``. By default they reach ten times first yield.
    - `hardening`: the slope of the bilinear stress-strain curve after yield, as a fraction of E.

    Returns a `MomentCurvature`.
    """
    with Arguments() as check:
        fy, modulus = check.steel(yield_stress, elastic_modulus)
        ratio = check.scalar("hardening", hardening, FRACTION)
        asked = None if curvature is None else check.array("curvature", curvature, CURVATURE)
    chosen = catalogs.section(section)
    if chosen.si.form != "I":
        raise InputError(f"section = {chosen} is a {chosen.si.form}. Give an I-shape, or make one with plate_section.")
    shape = chosen.si
    y, area = _layers(shape)
    first_yield = fy / modulus / (shape.depth / 2)
    phi = np.linspace(0, 10, 201) * first_yield if asked is None else asked
    elastic = modulus * np.multiply.outer(phi, y)
    stress = ratio * elastic + (1 - ratio) * np.clip(elastic, -fy, fy)
    units = moment_unit(Q(yield_stress))
    per_length = f"{Q(curvature).units:D}" if curvature is not None else "1/in" if units == "kip*ft" else "1/m"
    return MomentCurvature(
        curvature=from_si(phi, "1/m", per_length),
        moment=from_si(2 * stress @ (y * area), "N*m", units),
        yield_curvature=from_si(first_yield, "1/m", per_length),
        yield_moment=from_si(2 * modulus * first_yield * y**2 @ area, "N*m", units),
        plastic_moment=from_si(2 * fy * y @ area, "N*m", units),
    )
