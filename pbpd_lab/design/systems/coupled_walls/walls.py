"""The walls of a coupled system: the forces that the mechanism gives them, and their checks. All in SI."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from pbpd_lab.building import sum_above
from pbpd_lab.calculation import ByFloor, larger, over, total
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


def _overstrength(
    probable: ByFloor | float, beam_moments: ByFloor, base_moments: ByFloor | float, work: ByFloor
) -> ByFloor:
    """Ω: the probable overturning strength of the mechanism, over the overturning moment of the design forces."""
    return probable * (total(beam_moments) + base_moments) / work


def _wall_shears(amplification: ByFloor | float, overstrength: ByFloor | float, story_shears: ByFloor) -> ByFloor:
    """ω Ω V: the design shear of all the walls of each story."""
    return amplification * overstrength * story_shears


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
    beam_moment: float  # the moment that the design forces require of one floor's beams

    def choose(self) -> list[Wall]:
        """Choose the base, which sets the forces above it, and then the rest. Repeat if those are larger than it."""
        lowest, *others = self.plan.runs(self.brief.building.stories, odd_first=False)
        upper: list[Wall] = []
        while True:
            walls, upper = self._choose_run(lowest, None, *self._least_outline(upper)), []
            for run in reversed(others):
                upper[:0] = self._choose_run(run, walls[0], *self._least_outline(upper))
            thickness, end = self._least_outline(upper)
            if ("wall", 1) in self.brief.schedule.given or (
                thickness <= walls[0].si.width and end <= walls[0].end.length
            ):
                break
        self._sizing(walls[0]).check_stack(walls + upper)
        self._state_forces(walls[0])
        return walls + upper

    def _least_outline(self, above: list[Wall]) -> tuple[float, float]:
        """The least thickness, and the least length of the boundary elements, for a wall under those `above`."""
        return (above[0].si.width, above[0].end.length) if above and self.plan.buildable else (0.0, 0.0)

    def _choose_run(self, run: range, base: Wall | None, least: float, end: float) -> list[Wall]:
        """Choose one section for a `run` of stories. With no `base`, this run is the base of the wall."""
        plan, schedule, length, first = self.plan, self.brief.schedule, self.coupling.layout.length, run[0] - 1
        if ("wall", 1) in schedule.given:
            base = schedule.read(("wall", 1), self._sizing(None).read)
        # No thinner wall could pass, so the search starts here.
        shear = (
            self._shears(base)[first]
            if base
            else self._amplification * self._least_overstrength * self.brief.base_shear.value
        )
        compression = self._axial_forces[..., first].max() / (_MOST_COMPRESSION * plan.materials.concrete_strength)
        least = max(least, compression / length, shear / (self._mean_stress_limit * self._wall_count * length))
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
            strength=partial(self._strength_checks, base),
            others=partial(self._outline_checks, base),
            shear=partial(self._largest_wall_shear, base),
            read=partial(read_wall, self.plan.materials, self.coupling.layout.length),
            lengths=(self._wall_count * self.brief.heights.value).tolist(),
            designated=range(1, self.hinging + 1),
        )

    def _strength_checks(self, base: Wall | None, story: int, wall: Wall) -> Checks:
        phi, tension = self.plan.steel.resistance_factor, max(-self._axial_forces[..., story - 1].min(), 0)
        moment, strength = self._moments(base or wall)[story - 1], self.coupling.strengths(wall, story).sum()
        return {
            "bending": over(moment, phi * strength, "M_u/φΣM_n", "N*m"),
            "tension": over(tension, phi * wall.si.tensile_strength, "T_u/φT_n", "N"),
        }

    def _outline_checks(self, base: Wall | None, story: int, wall: Wall) -> Checks:
        materials, area, confined = self.plan.materials, wall.si.area, self._is_confined(story)
        compression, shear = self._axial_forces[..., story - 1].max(), self._shears(base or wall)[story - 1]
        checks: Checks = {
            "compression": over(compression, _MOST_COMPRESSION * materials.concrete_strength * area, "P_u/P_max", "N"),
            "shear of all walls": over(shear, self._mean_stress_limit * self._wall_count * area, "V_w/φV_max", "N"),
        }
        if confined:
            length, width = wall.boundary_needs(compression)
            checks["boundary length"] = over(length, wall.end.length, "ℓ_min/ℓ_be", "m")
            checks["boundary width"] = over(width, wall.si.width, "b_min/b", "m")
        rules = wall.end.hoop_rules(materials, wall.hoops, confined)
        rules["slenderness"] = self.brief.heights.value[story - 1] / 16 / wall.si.width
        rules["beam width"] = self.coupling.beams[story - 1].width / wall.si.width
        return checks | broken(rules)

    def _largest_wall_shear(self, base: Wall | None, story: int, wall: Wall) -> float:
        strengths = self.coupling.strengths(wall, story)
        return float(self._shears(base or wall)[story - 1] * strengths.max() / strengths.sum())

    def _is_confined(self, story: int) -> bool:
        """Whether the ends are confined: up to the larger of the wall's length and M/4V (ACI 318-19, 18.10.6.2)."""
        brief = self.brief
        reach = max(self.coupling.layout.length, brief.work.value / brief.base_shear.value / 4)
        return story <= self.hinging or brief.levels.value[story - 2] < reach - 1e-9

    @property
    def _wall_count(self) -> int:
        return len(self.plan.spans) + 1

    @property
    def _mean_stress_limit(self) -> float:
        """The limit on the mean shear stress of all walls together (ACI 318-19, 18.10.4.4), in Pa."""
        return SHEAR_FACTOR * 0.66 * self.plan.materials.shear_root

    @cached_property
    def _axial_forces(self) -> Array:
        return self.coupling.axial_forces(self.probable)

    @cached_property
    def _amplification(self) -> float:
        levels = self.brief.levels.value
        return shear_amplification(len(levels), levels[-1], self.coupling.layout.length)

    @cached_property
    def _least_overstrength(self) -> float:
        return least_overstrength(self.brief.levels.value[-1], self.coupling.layout.length)

    def _mechanism(self, base: Wall) -> tuple[float, float]:
        """The nominal moments of all the bases, and Ω."""
        moment = float(self.coupling.strengths(base, 1).sum())
        return moment, float(_overstrength(self.probable, self.coupling.floor_moments, moment, self.brief.work.value))

    def _shears(self, base: Wall) -> Array:
        overstrength = max(self._mechanism(base)[1], self._least_overstrength)
        return _wall_shears(self._amplification, overstrength, self.brief.story_shears.value)

    def _free_body(self, overstrength: float, floor_moments: Array | float) -> Array:
        """The moments on all the walls, at the bottom of each story and at its top."""
        within = overstrength * self.brief.story_shears.value * self.brief.heights.value
        bottom = sum_above(within - floor_moments)
        return np.array([bottom, bottom - within])

    @cached_property
    def _static_moments(self) -> Array:
        return np.abs(self._free_body(1.0, self.beam_moment)).max(axis=0)

    def _moments(self, base: Wall) -> Array:
        """The design moment of all the walls of each story.

        Where the walls hinge, it is that of the design forces, or the reverse moment from the beams if that is larger.
        Above, it is the larger of the mechanism's and a straight line from base to roof, which allows for higher modes.
        """
        (moment, overstrength), levels = self._mechanism(base), self.brief.levels.value
        ends = self._free_body(overstrength, self.probable * self.coupling.floor_moments)
        line = self.probable * moment * (1 - (levels - self.brief.heights.value) / levels[-1])
        moments = np.maximum(np.abs(ends).max(axis=0), line)
        moments[: self.hinging] = np.maximum(self._static_moments, -ends[1])[: self.hinging]
        return moments

    def _state_forces(self, base: Wall) -> None:
        brief, sheet = self.brief, self.brief.sheet
        factor = sheet.given("Probable over nominal strength", "Ω_b", self.probable)
        M_nb = sheet.given("Σ V_n L of the beams chosen", "M_nb", self.coupling.floor_moments, "N*m")
        M_nw = sheet.given("Base moments of the walls chosen", "M_nw", self._mechanism(base)[0], "N*m")
        Omega = sheet.step("Overstrength of the mechanism", "Ω", _overstrength(factor, M_nb, M_nw, brief.work))
        Omega_v = sheet.step("Overstrength for shear", "Ω_v", larger(Omega, self._least_overstrength))
        omega = sheet.given("Dynamic amplification of shear", "ω", self._amplification)
        sheet.step("Shears on all the walls", "V_w", _wall_shears(omega, Omega_v, brief.story_shears), "N")
        sheet.given("Envelope of the moments on all the walls", "M_e", self._moments(base), "N*m")
        sheet.given("Largest compression in a wall", "P_w", self._axial_forces.max(axis=(0, 1)), "N")
        sheet.given("Least compression in a wall", "N_w", self._axial_forces.min(axis=(0, 1)), "N")
