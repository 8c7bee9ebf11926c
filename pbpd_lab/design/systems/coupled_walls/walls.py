"""The walls of a coupled system: the forces that the mechanism gives them, and their checks. All in SI."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from pbpd_lab.building import sum_above
from pbpd_lab.calculation import larger, over, total
from pbpd_lab.components.concrete_members import SHEAR_FACTOR
from pbpd_lab.components.concrete_walls import Wall, read_wall, wall_sizes
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.schedule import Checks, broken
from pbpd_lab.design.systems.concrete import ConcretePlan, Sizing
from pbpd_lab.design.systems.coupled_walls.model import Coupling
from pbpd_lab.units import Array

SLENDER = 2 - 1e-9  # a wall's height over its length, from which it bends more than it shears
_MOST_COMPRESSION = 0.35  # of f′c A_g


def shear_amplification(stories: int, height: float, length: float) -> float:
    """ω: how far higher modes raise a wall's shear after its base has hinged. ACI 318-19, 18.10.3.1.3, in meters."""
    if height / length < SLENDER:
        return 1.0
    n = max(stories, 0.007 * height / 0.0254)  # tall stories count for more than one
    return min(0.9 + n / 10, 1.3 + n / 30, 1.8)


def least_overstrength(height: float, length: float) -> float:
    """The least Ω for a wall's shear, from ACI 318-19, Table 18.10.3.1.2."""
    return 1.5 if height / length > 1.5 else 1.0


def _overstrength(probable: Any, beam_moments: Any, base_moments: Any, work: Any) -> Any:
    return probable * (total(beam_moments) + base_moments) / work


@dataclass(frozen=True)
class Walls:
    """The walls of a story resist moment and shear together, each in proportion to its strength.

    `probable` is the probable strength over the nominal one. The lowest `hinging` stories are meant to yield.
    """

    brief: Brief
    plan: ConcretePlan
    coupling: Coupling
    probable: float
    hinging: int

    def choose(self) -> list[Wall]:
        """The base sets the forces on the walls above. If those come out larger, it starts again as large."""
        lowest, *others = self.plan.runs(self.brief.building.stories, odd_first=False)
        upper: list[Wall] = []
        while True:
            walls, upper = self._run(lowest, None, *self._footprint(upper)), []
            for run in reversed(others):
                upper[:0] = self._run(run, walls[0], *self._footprint(upper))
            thickness, end = self._footprint(upper)
            if ("wall", 1) in self.brief.schedule.given or (
                thickness <= walls[0].si.width and end <= walls[0].end.length
            ):
                break
        self._sizing(walls[0]).check_stack(walls + upper)
        self._record(walls[0])
        return walls + upper

    def _footprint(self, above: list[Wall]) -> tuple[float, float]:
        """The least thickness, and length of the ends, for a wall under these."""
        return (above[0].si.width, above[0].end.length) if above and self.plan.buildable else (0.0, 0.0)

    def _run(self, run: range, base: Wall | None, least: float, end: float) -> list[Wall]:
        """With no `base`, each wall tried is the base, unless that is given."""
        plan, schedule, length, first = self.plan, self.brief.schedule, self.coupling.layout.length, run[0] - 1
        if ("wall", 1) in schedule.given:
            base = schedule.read(("wall", 1), self._sizing(None).read)
        # No thinner wall could pass, so the search starts here.
        shear = self._shears(base)[first] if base else self._amplification * self._least * self.brief.base_shear.value
        compression = self._axial[..., first].max() / (_MOST_COMPRESSION * plan.materials.concrete_strength)
        least = max(least, compression / length, shear / (self._mean_stress * self._count * length))
        outlines = wall_sizes(
            plan.materials,
            plan.region.bars,
            length,
            least=(least, end),
            confined=self._is_confined(run[0]),
            hinge=run[0] == 1,
        )
        return self._sizing(base).choose(run, outlines)

    def _sizing(self, base: Wall | None) -> Sizing[Wall]:
        return Sizing(
            schedule=self.brief.schedule,
            plan=self.plan,
            kind="wall",
            strength=partial(self._strength, base),
            others=partial(self._others, base),
            shear=partial(self._largest_share, base),
            read=partial(read_wall, self.plan.materials, self.coupling.layout.length),
            lengths=(self._count * self.brief.heights.value).tolist(),
            designated=range(1, self.hinging + 1),
        )

    def _strength(self, base: Wall | None, story: int, wall: Wall) -> Checks:
        phi, tension = self.plan.steel.resistance_factor, max(-self._axial[..., story - 1].min(), 0)
        moment, strength = self._moments(base or wall)[story - 1], self.coupling.strengths(wall, story).sum()
        return {
            "bending": over(moment, phi * strength, "M_u/φΣM_n", "N*m"),
            "tension": over(tension, phi * wall.si.tensile_strength, "T_u/φT_n", "N"),
        }

    def _others(self, base: Wall | None, story: int, wall: Wall) -> Checks:
        materials, area, confined = self.plan.materials, wall.si.area, self._is_confined(story)
        compression, shear = self._axial[..., story - 1].max(), self._shears(base or wall)[story - 1]
        checks: Checks = {
            "compression": over(compression, _MOST_COMPRESSION * materials.concrete_strength * area, "P_u/P_max", "N"),
            "shear of all walls": over(shear, self._mean_stress * self._count * area, "V_w/φV_max", "N"),
        }
        if confined:
            length, width = wall.boundary_needs(compression)
            checks["boundary length"] = over(length, wall.end.length, "ℓ_min/ℓ_be", "m")
            checks["boundary width"] = over(width, wall.si.width, "b_min/b", "m")
        rules = wall.end.hoop_rules(materials, wall.hoops, confined)
        rules["slenderness"] = self.brief.heights.value[story - 1] / 16 / wall.si.width
        rules["beam width"] = self.coupling.beams[story - 1].width / wall.si.width
        return checks | broken(rules)

    def _largest_share(self, base: Wall | None, story: int, wall: Wall) -> float:
        strengths = self.coupling.strengths(wall, story)
        return float(self._shears(base or wall)[story - 1] * strengths.max() / strengths.sum())

    def _is_confined(self, story: int) -> bool:
        """Up to the larger of the wall's length and M/4V, by ACI 318-19, 18.10.6.2."""
        brief = self.brief
        reach = max(self.coupling.layout.length, brief.work.value / brief.base_shear.value / 4)
        return story <= self.hinging or brief.levels.value[story - 2] < reach - 1e-9

    @property
    def _count(self) -> int:
        return len(self.plan.spans) + 1

    @property
    def _mean_stress(self) -> float:
        """ACI 318-19, 18.10.4.4 allows 0.83 √f′c in any one wall, but less in all together."""
        return SHEAR_FACTOR * 0.66 * self.plan.materials.shear_root

    @cached_property
    def _axial(self) -> Array:
        return self.coupling.axial_forces(self.probable)

    @cached_property
    def _amplification(self) -> float:
        levels = self.brief.levels.value
        return shear_amplification(len(levels), levels[-1], self.coupling.layout.length)

    @cached_property
    def _least(self) -> float:
        return least_overstrength(self.brief.levels.value[-1], self.coupling.layout.length)

    def _mechanism(self, base: Wall) -> tuple[float, float]:
        """The nominal moments of all the bases, and Ω."""
        moment = float(self.coupling.strengths(base, 1).sum())
        return moment, _overstrength(self.probable, self.coupling.floor_moments, moment, self.brief.work.value)

    def _shears(self, base: Wall) -> Array:
        return self._amplification * max(self._mechanism(base)[1], self._least) * self.brief.story_shears.value

    def _free_body(self, overstrength: float, floor_moments: Any) -> Array:
        """The moments on all the walls, at the bottom of each story and at its top."""
        within = overstrength * self.brief.story_shears.value * self.brief.heights.value
        bottom = sum_above(within - floor_moments)
        return np.array([bottom, bottom - within])

    @cached_property
    def _static(self) -> Array:
        return np.abs(self._free_body(1.0, self.brief.sheet["M_b"].value)).max(axis=0)

    def _moments(self, base: Wall) -> Array:
        """Where the walls hinge, those of the design forces, unless the beams bend them back harder.

        Above, the larger of the mechanism's and a straight line from base to roof, which allows for higher modes.
        """
        (moment, overstrength), levels = self._mechanism(base), self.brief.levels.value
        ends = self._free_body(overstrength, self.probable * self.coupling.floor_moments)
        line = self.probable * moment * (1 - (levels - self.brief.heights.value) / levels[-1])
        moments = np.maximum(np.abs(ends).max(axis=0), line)
        moments[: self.hinging] = np.maximum(self._static, -ends[1])[: self.hinging]
        return moments

    def _record(self, base: Wall) -> None:
        brief, sheet = self.brief, self.brief.sheet
        factor = sheet.given("Probable over nominal strength", "Ω_b", self.probable)
        M_nb = sheet.given("Σ V_n L of the beams chosen", "M_nb", self.coupling.floor_moments, "N*m")
        M_nw = sheet.given("Base moments of the walls chosen", "M_nw", self._mechanism(base)[0], "N*m")
        Omega = sheet.step("Overstrength of the mechanism", "Ω", _overstrength(factor, M_nb, M_nw, brief.work))
        Omega_v = sheet.step("Overstrength for shear", "Ω_v", larger(Omega, self._least))
        omega = sheet.given("Dynamic amplification of shear", "ω", self._amplification)
        sheet.step("Shears on all the walls", "V_w", omega * Omega_v * brief.story_shears, "N")
        sheet.given("Envelope of the moments on all the walls", "M_e", self._moments(base), "N*m")
        sheet.given("Largest compression in a wall", "P_w", self._axial.max(axis=(0, 1)), "N")
        sheet.given("Least compression in a wall", "N_w", self._axial.min(axis=(0, 1)), "N")
