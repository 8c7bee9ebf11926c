"""Links: short lengths of I-section that yield between the braces of an eccentric frame. Everything is in SI."""

import math
from dataclasses import dataclass
from itertools import product

from pbpd_lab.components.sections import Section, lightest_first
from pbpd_lab.components.steel_members import Steel
from pbpd_lab.components.welded import welded

# Lengths in units of Mp/Vp, and the plastic rotation that AISC 341 allows at each.
SHEAR_LENGTH, FLEXURAL_LENGTH = 1.6, 2.6
SHEAR_ROTATION, FLEXURAL_ROTATION = 0.08, 0.02

_WEBS = (5, 6, 8, 10, 12, 15, 20, 25, 30, 40)  # mm
_FLANGES = (8, 10, 12, 15, 20, 25, 30, 35, 40, 50, 60)
_SHALLOWEST_WEB, _NARROWEST_FLANGE = 100, 100


def web_area(shape: Section) -> float:
    """The web's area, (d − 2 tf) tw."""
    return (shape.si.depth - 2 * shape.si.flange_thickness) * shape.si.web_thickness


@dataclass(frozen=True)
class Link:
    """A link bent in double curvature, with no axial force."""

    shape: Section
    steel: Steel
    length: float

    @property
    def plastic_shear(self) -> float:
        """The plastic shear Vp = 0.6 Fy (d − 2 tf) tw."""
        return 0.6 * self.steel.yield_stress * web_area(self.shape)

    @property
    def strength(self) -> float:
        """Vn: the shear at which the web yields, or both ends hinge."""
        return min(self.plastic_shear, 2 * self.steel.plastic_moment(self.shape) / self.length)

    @property
    def length_ratio(self) -> float:
        """The normalized length ρ = e Vp/Mp."""
        return self.length * self.plastic_shear / self.steel.plastic_moment(self.shape)

    @property
    def behavior(self) -> str:
        """The link's classification by its length: shear, intermediate or flexural."""
        ratio = self.length_ratio
        return "shear" if ratio <= SHEAR_LENGTH else "intermediate" if ratio < FLEXURAL_LENGTH else "flexural"

    @property
    def rotation_capacity(self) -> float:
        """The plastic rotation that AISC 341 allows. It is interpolated linearly for an intermediate link."""
        along = min(max((self.length_ratio - SHEAR_LENGTH) / (FLEXURAL_LENGTH - SHEAR_LENGTH), 0), 1)
        return SHEAR_ROTATION + along * (FLEXURAL_ROTATION - SHEAR_ROTATION)


def _round_up(millimeters: float, least: int) -> int:
    return max(10 * math.ceil(millimeters / 10), least)


def welded_links(steel: Steel, shear: float, length: float) -> list[Section]:
    """Welded sections, lightest first, with the least web for `shear` and the least flanges for a shear link."""
    area = 1e6 * shear / (steel.resistance_factor * 0.6 * steel.yield_stress)  # mm²
    shapes = []
    for tw, tf in ((tw, tf) for tw, tf in product(_WEBS, _FLANGES) if tw <= tf):
        web = _round_up(area / tw, _SHALLOWEST_WEB)
        modulus = 0.6 * web * tw * 1e3 * length / SHEAR_LENGTH
        bf = _round_up((modulus - tw * web**2 / 4) / (tf * (web + tf)), max(_NARROWEST_FLANGE, 8 * tf))
        shapes.append(welded("I", web + 2 * tf, bf, tf, tw))
    return lightest_first(shapes)
