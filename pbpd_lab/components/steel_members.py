"""Strengths of steel members, and their checks as demand over capacity. Everything is in SI.

The equations are those of AISC 360 and 341-10. Beams are taken as braced against lateral-torsional buckling.
"""

import math
from dataclasses import dataclass

from pbpd_lab.calculation import Part, over, summed
from pbpd_lab.components.sections import Section

# The faces a |P|/Py + b |M|/Mp = 1 of the bilinear yield surface. They cross at P = 0.2 Py.
INTERACTION_FACES = ((0.5, 1.0), (1.0, 8 / 9))
_COMPRESSED_WEB = 1.49  # h/tw over √(E/Fy), for a web in uniform compression


def interaction_ratio(axial_ratio: float, moment_ratio: float) -> float:
    """Demand over capacity of an I-section under P/Py and M/Mp together."""
    return max(a * abs(axial_ratio) + b * abs(moment_ratio) for a, b in INTERACTION_FACES)


def bow_strain(shape: Section, length: float) -> float:
    """The axial shortening strain at which a buckled brace, with a plastic hinge at midlength, carries half of Py.

    A hinge that is e off the chord carries M = P e. With P/Py + (8/9) M/Mp = 1 that leaves P = Py/(1 + e/e₀),
    where e₀ = 9 Mp/(8 Py). The fold shortens the chord by 2 e²/L, which at e = e₀ is a strain of 2 (e₀/L)².
    """
    return 2 * (9 / 8 * shape.si.weak_plastic_modulus / shape.si.area / length) ** 2


@dataclass(frozen=True)
class Steel:
    """A steel, and the resistance factor φ that the checks apply to its nominal strengths."""

    yield_stress: float
    modulus: float
    resistance_factor: float

    @property
    def shear_modulus(self) -> float:
        return self.modulus / 2.6

    def plastic_moment(self, shape: Section) -> float:
        return self.yield_stress * shape.si.plastic_modulus

    def squash_load(self, shape: Section) -> float:
        return self.yield_stress * shape.si.area

    def buckling_load(self, shape: Section, length: float) -> float:
        """Flexural buckling about the weak axis: 0.658^(Fy/Fe) Fy A, or 0.877 Fe A once Fy/Fe passes 2.25."""
        slenderness = self.yield_stress / self.modulus * (length / shape.si.weak_radius / math.pi) ** 2
        return self.squash_load(shape) * (0.658**slenderness if slenderness <= 2.25 else 0.877 / slenderness)

    def axial_and_bending(self, shape: Section, compression: float, moment: float, length: float) -> float:
        """The interaction of a beam-column that can buckle over `length`."""
        strut = self.resistance_factor * self.buckling_load(shape, length)
        a, b = INTERACTION_FACES[bool(abs(compression) >= 0.2 * strut)]
        axial = Part(abs(compression), strut, "P_u/φP_n", "N", a)
        if not moment:
            return over(abs(compression), strut, "P_u/φP_n", "N")
        return summed(
            axial, Part(abs(moment), self.resistance_factor * self.plastic_moment(shape), "M_u/φM_p", "N*m", b)
        )

    def bending(self, shape: Section, moment: float) -> float:
        return over(moment, self.resistance_factor * self.plastic_moment(shape), "M_u/φM_p", "N*m")

    def hinge_axial(self, shape: Section, compression: float, gravity: float) -> float:
        """Check the axial force in a column that hinges.

        In tests, such columns failed abruptly above 0.5 Py, and deteriorated quickly under a steady 0.25 Py.
        """
        squash = self.resistance_factor * self.squash_load(shape)
        return max(
            over(compression, 0.5 * squash, "P_u/0.5φP_y", "N"), over(gravity, 0.25 * squash, "P_g/0.25φP_y", "N")
        )

    def shear(self, shape: Section, force: float) -> float:
        """Check shear against 0.6 Fy on the web, or on a tube's two flat walls, reduced for a web that buckles."""
        si = shape.si
        height = 2 * _flat(shape) if si.form == "tube" else si.depth
        stockiness = 1.10 * math.sqrt(5 * self.modulus / self.yield_stress) / _width_ratios(shape)[1]
        buckling = min(1.0, stockiness, 1.51 / 1.10**2 * stockiness**2)
        strength = 0.6 * self.yield_stress * height * si.web_thickness * buckling
        return over(abs(force), self.resistance_factor * strength, "V_u/φV_n", "N")

    def compactness(self, shape: Section, compression: float = 0.0, *, highly_ductile: bool = True) -> float:
        """Check the width-to-thickness ratios of a beam or column, as a highly or a moderately ductile member."""
        ca = abs(compression) / (self.resistance_factor * self.squash_load(shape))
        if highly_ductile:
            web_limit = 2.45 * (1 - 0.93 * ca) if ca <= 0.125 else 0.77 * (2.93 - ca)
        else:
            web_limit = 3.76 * (1 - 2.75 * ca) if ca <= 0.125 else 1.12 * (2.33 - ca)
        return self._local_buckling(shape, max(web_limit, _COMPRESSED_WEB), highly_ductile)

    def beam_column_checks(
        self, shape: Section, length: float, compression: float, moment: float, shear: float | None = None
    ) -> dict[str, float]:
        """The checks of a highly ductile beam-column that can buckle over `length`."""
        checks = {"axial and bending": self.axial_and_bending(shape, compression, moment, length)}
        if shear is not None:
            checks["shear"] = self.shear(shape, shear)
        return checks | {"compactness": self.compactness(shape, compression)}

    def brace_compactness(self, shape: Section, *, highly_ductile: bool = True) -> float:
        """Check a brace's width-to-thickness ratios. Its whole web is compressed, so no force enters the limit."""
        return self._local_buckling(shape, _COMPRESSED_WEB, highly_ductile)

    def _local_buckling(self, shape: Section, web_limit: float, highly_ductile: bool) -> float:
        (flange, web), root = _width_ratios(shape), math.sqrt(self.modulus / self.yield_stress)
        if shape.si.form == "tube":
            return over(flange, (0.55 if highly_ductile else 0.64) * root, "λ_f/λ_max")
        flange_limit = 0.30 if highly_ductile else 0.38
        if flange / flange_limit > web / web_limit:
            return over(flange, flange_limit * root, "λ_f/λ_max")
        return over(web, web_limit * root, "λ_w/λ_max")


def _flat(shape: Section) -> float:
    """The height of the web between its fillets: B − 3t in a rolled tube, and B − 2t in a welded box."""
    return shape.si.depth - 2 * shape.si.flange_thickness - 2 * shape.si.root_radius


def _width_ratios(shape: Section) -> tuple[float, float]:
    """b/t of the flange, and h/tw of the web."""
    si = shape.si
    web = _flat(shape) / si.web_thickness
    if si.form == "tube":
        return web, web
    return si.flange_width / si.flange_thickness / (1 if si.form == "channel" else 2), web
