"""Coupled concrete walls: the coupling beams yield in shear, and the walls hinge at their bases."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Term, over
from pbpd_lab.checks import DRIFT, LENGTH, PORTION, Arguments
from pbpd_lab.components.concrete_members import mm, round_up
from pbpd_lab.components.coupling_beams import CouplingBeam, coupling_beam_sizes, read_coupling_beam
from pbpd_lab.design.shears import BaseShear
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.regions import usual
from pbpd_lab.design.sizing.schedule import PASSES, Checks, broken
from pbpd_lab.design.system import Options, keep_ratios
from pbpd_lab.design.systems.concrete import ConcreteSystem
from pbpd_lab.design.systems.coupled_walls.model import Coupling, WallLayout, coupled_walls
from pbpd_lab.design.systems.coupled_walls.walls import SLENDER, Walls
from pbpd_lab.errors import AssumptionWarning, CouplingRotationError, InputError, warn
from pbpd_lab.units import Q, Quantity, Ratio


@dataclass(frozen=True, eq=False, kw_only=True)
class CoupledWalls(ConcreteSystem):
    """A row of equal concrete walls, joined at each floor by diagonally reinforced beams. Sizes are in millimeters.

    `bays` are the distances between the walls' centroids, so one bay is a pair of walls. `beam_loads` act over the
    bays, include the walls' own weight, and bear on the walls. Besides the options of every `System`:

    - `concrete_strength`: f′c, a stress. The steel's options are the bars', and `expected_strength` includes hardening.
    - `coupling_ratio`: the share of the overturning moment that the beams resist, from 0.1 to 0.75.
    - `wall_length`: a length, by default 0.6 of the shortest bay.
    - `beam_depth`: a length, by default half the narrowest opening, and at most a third of the lowest story.
    - `rotation_limit`: the largest chord rotation of the beams at the target drift, in radians.

    The walls' shear and their boundary elements follow ACI 318-19. A `buildable` wall keeps its section for two
    stories or more and never thickens upward, and its hinge takes the lowest two stories. A beam is written as
    ``300x1000 X6Ø25``, and a wall as ``400x5500 ends 900 14Ø25 Ø12@100 web 2Ø12@225 2Ø16@150``: the length, bars and
    hoops of each boundary element, and then the web's vertical and horizontal bars.

    It warns of walls under twice as tall as they are long.
    """

    coupling_ratio: Ratio = 0.5
    wall_length: Quantity | None = None
    beam_depth: Quantity | None = None
    rotation_limit: Ratio = 0.06

    name = "coupled wall system"
    period_rule = (0.02, 0.75)
    code_factors = (8.0, 8.0)

    def check_options(self, check: Arguments) -> None:
        ratio = replace(PORTION, low=0.1, low_allowed=True, high=0.75, example='0.5 or Q(50, "%")')
        keep_ratios(self, check, coupling_ratio=ratio, rotation_limit=replace(DRIFT, noun="a rotation", example="0.06"))
        if self.wall_length is not None:
            length = check.scalar("wall_length", self.wall_length, LENGTH)
            if length < 0.6 or length > self.si.spans.min() - 0.3:
                fix = "Give at least 0.6 m, and leave an opening of 0.3 m in every bay. Bays run between centroids."
                check.fail("wall_length", self.wall_length, fix)
        elif self.si.spans.min() < 1:
            check.fail("bays", self.bays, "These run between the walls' centroids. Give at least 1 m.")
        if self.beam_depth is not None and check.scalar("beam_depth", self.beam_depth, LENGTH) < 0.3:
            check.fail("beam_depth", self.beam_depth, "Diagonal bars need at least 0.3 m (12 in).")

    def usual_gravity(self) -> tuple[Quantity, ...]:
        return usual(self.region, "concrete_floor_load"), Q(7.5, "m"), Q(7.5, "m")

    def alternatives(self) -> Iterator[Options]:
        """Other options to try. Less coupling lowers the forces in the beams and in the compressed wall.

        Shorter walls lower the beams' rotation, and longer walls are stronger.
        """
        ratio, length, bay = float(self.coupling_ratio), _wall_length(self), self.si.spans.min()
        if self.beam_depth is not None:
            yield {"beam_depth": None}
        for other in (0.5, 0.35, 0.2):
            if abs(other - ratio) > 0.05:
                yield {"coupling_ratio": other}
        lengths = sorted((round_up(share * bay) for share in (0.3, 0.4, 0.5, 0.6, 0.7)), key=lambda x: abs(x - length))
        for x in lengths:
            if x != length and 0.6 <= x <= bay - 0.3:
                yield {"wall_length": Q(x, "m")}
        yield from super().alternatives()

    def estimate_yield_drift(self, building: Building) -> float:
        """The mean of the yield drifts of the beams and of the walls in the `building`, weighted by strength."""
        layout, ratio, height = wall_layout(self, building), float(self.coupling_ratio), building.si.levels[-1]
        # The outer walls stretch and shorten, which tilts the floors and lowers the beams' rotation.
        stretch = (len(layout.spans) + 1) * ratio / (1 - ratio) * (layout.length / layout.spans.sum()) ** 2 / 18
        beams = np.mean(layout.yield_rotations() * layout.openings / layout.spans)
        beams += stretch * layout.yield_curvature * height
        # A cantilever under a triangular load, held back by equal moments at all floors.
        walls = layout.yield_curvature * height * (11 / 40 - ratio / 3) / (1 - ratio)
        return float(ratio * beams + (1 - ratio) * walls)

    def proportion(self, brief: Brief) -> Frame:
        plan, building, layout = self.si, brief.building, wall_layout(self, brief.building)
        beams, M_b = self._coupling_beams(brief, layout)
        coupling = Coupling(layout, beams)
        _warn_if_squat(building.si.levels[-1], layout.length)
        hinging = min(2 if plan.buildable else 1, building.stories)
        walls = Walls(brief, plan, coupling, self.expected_strength, hinging, M_b.value).choose()
        return coupled_walls(plan, building, coupling, walls, _resultant_height(brief), hinging)

    def _coupling_beams(self, brief: Brief, layout: WallLayout) -> tuple[list[CouplingBeam], Term]:
        """Choose the beams. Each floor resists an equal part of their share of the overturning, which is returned."""
        sheet, stories = brief.sheet, brief.building.stories
        ratio = sheet.given("Coupling ratio", "CR", self.coupling_ratio)
        n = sheet.given("Number of floors", "n", stories)
        M_b = sheet.step("Work of one floor's beams, Σ V_p L", "M_b", ratio * brief.work / n, "N*m")
        sheet.step("Base moments of all the walls", "M_w", (1 - ratio) * brief.work, "N*m")
        beams = [self._beam(brief, layout, 1, M_b.value, None)]
        beams += [self._beam(brief, layout, story, M_b.value, beams[0]) for story in range(2, stories + 1)]
        f_y = sheet.given("Yield stress of the bars", "f_y", self.si.materials.yield_stress, "Pa")
        phi = sheet.given("Resistance factor", "φ", self.resistance_factor)
        lever = sheet.given("Σ L sin α over the bays", "L_α", layout.spans @ np.sin(layout.angles(beams[0])), "m")
        sheet.step("Bars needed in each diagonal", "A_d", M_b / (2 * phi * f_y * lever), "m**2")
        return beams, M_b

    def _beam(
        self, brief: Brief, layout: WallLayout, story: int, moment: float, first: CouplingBeam | None
    ) -> CouplingBeam:
        plan, opening, limit = self.si, float(layout.openings.min()), float(self.rotation_limit)
        rotation = brief.drift * max(layout.spans / layout.openings)
        if rotation > limit * PASSES:
            raise CouplingRotationError(
                f"The coupling beam of story {story} cannot take the rotation: {rotation:.3f} rad at a drift of "
                f"{brief.drift:.2%}, for a rotation_limit of {limit:g}. Lower the target drift, or shorten wall_length."
            )

        crushing = 0.83 * plan.materials.shear_root  # ACI 318-19, 18.10.7.4
        phi = plan.steel.resistance_factor

        def checks(beam: CouplingBeam) -> Checks:
            shears, headroom = layout.beam_shears(beam), {"depth": beam.depth / brief.heights.value[story - 1]}
            return {
                "mechanism": over(moment, phi * float(shears @ layout.spans), "M_b/φM_nb", "N*m"),
                "web crushing": over(shears.max(), crushing * beam.width * beam.depth, "V_n/V_max", "N"),
                "rotation": over(rotation, limit, "γ_b/γ_max"),
                **broken(beam.rules(opening) | plan.stock_rule(beam.diameters) | headroom),
            }

        return brief.schedule.choose(
            "coupling beam",
            story,
            [first] if first else coupling_beam_sizes(plan.region.bars, layout.depth, opening),
            checks,
            length=layout.openings.sum(),
            designated=True,
            masses=CouplingBeam.masses,
            read=read_coupling_beam,
        )


def _resultant_height(brief: Brief) -> float:
    """h*, in m: the height of the resultant of the design forces, without those for P-Δ."""
    if isinstance(brief.shear, BaseShear):
        return float(brief.shear.distribution.effective_height.m_as("m"))
    return float(brief.work.value / brief.base_shear.value)


def _wall_length(system: CoupledWalls) -> float:
    if system.wall_length is None:
        return round_up(0.6 * system.si.spans.min() - 0.049)
    return mm(Arguments().scalar("wall_length", system.wall_length, LENGTH)) / 1000


def wall_layout(system: CoupledWalls, building: Building) -> WallLayout:
    """The geometry and the gravity loads of the walls in this building."""
    plan, lowest, length = system.si, building.si.heights.min(), _wall_length(system)
    if system.beam_depth is None:
        depth = round_up(max(min((plan.spans.min() - length) / 2, lowest / 3), 0.3))
    elif (depth := Arguments().scalar("beam_depth", system.beam_depth, LENGTH)) >= lowest:
        raise InputError(f"beam_depth = {system.beam_depth:~P} leaves no opening in the lowest story. Reduce it.")
    return WallLayout(plan.spans, length, mm(depth) / 1000, plan.column_gravity(building), plan.materials)


def _warn_if_squat(height: float, length: float) -> None:
    if height / length < SLENDER:
        warn(
            f"The walls are {height / length:.2f} times as tall as they are long, but the design assumes hinges in "
            "bending, for which ACI 318 asks ductile coupled walls to have 2. Squat walls tend to slide or to fail in "
            "shear. Shorten wall_length.",
            AssumptionWarning,
        )
