"""The checks on a concrete frame's beams, columns and joints, whichever method found their forces. All in SI."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from pbpd_lab.building import Building
from pbpd_lab.calculation import Check, over
from pbpd_lab.components.concrete_beams import Beam, beam_sizes, read_beam
from pbpd_lab.components.concrete_columns import JOINT_FACTOR, Column, column_sizes, read_column
from pbpd_lab.design.sizing.schedule import Checks, Schedule, broken
from pbpd_lab.design.systems.concrete import ConcretePlan, Sizing
from pbpd_lab.design.systems.concrete_frame.model import Layout
from pbpd_lab.units import Array

WIDEST_COLUMN = 0.8  # of the narrowest bay
_MOST_COMPRESSION = 0.3  # of f′c A_g. Above it, a hinge needs more hoops than are designed here


def _no_checks(story: int, column: Column) -> Checks:
    return {}


def worst_bending(moments: Array, strengths: Array, symbols: str) -> Check:
    """The check of the load case with the largest moment over strength."""
    case = np.argmax(moments / strengths)
    return over(float(moments[case]), float(strengths[case]), symbols, "N*m")


@dataclass(frozen=True)
class Members:
    """One round of sizing, with the hinges where the `layout` has them.

    `probable` is the probable strength over the nominal one. No column is smaller than in `least_sides`.
    """

    schedule: Schedule
    plan: ConcretePlan
    building: Building
    layout: Layout
    probable: float
    least_sides: dict[str, list[float]]

    def cases(self, kind: str) -> list[tuple[int, int]]:
        """The load cases of one kind of column: each of its lines, with each direction of sway."""
        return [(line, sway) for line in self.plan.lines[kind] for sway in (1, -1)]

    def beams(self, depth: float, ratio: float, sagging: Array, hogging: Array, inertias: Array) -> list[Beam]:
        """Choose beams at least `depth` deep. Where gravity governs, hogging strength is `ratio` times sagging."""
        plan, phi, loads, clear = self.plan, self.plan.steel.resistance_factor, self.layout.loads, self.layout.clear
        # With end moments that add up to this, the largest sagging moment is at the hinge and not in the span.
        gravity = loads * clear.max(axis=1) ** 2 / 2

        def strength(story: int, beam: Beam) -> Checks:
            below, above = (phi * moment for moment in beam.moments)
            return {
                "sagging": over(sagging[story - 1], below, "M_u/φM_n", "N*m"),
                "hogging": over(hogging[story - 1], above, "M_u/φM_n", "N*m"),
                "gravity": over(gravity[story - 1], below + above, "M_g/φΣM_n", "N*m"),
            }

        def others(story: int, beam: Beam) -> Checks:
            drift = {"drift": inertias[story - 1] / beam.si.inertia} if inertias[story - 1] else {}
            return drift | broken({"depth": beam.si.depth / self.building.si.heights[story - 1]})

        def shear(story: int, beam: Beam) -> float:
            spans = clear[story - 1]
            return float(max(self.probable * sum(beam.moments) / spans + loads[story - 1] * spans / 2))

        stories = range(1, self.building.stories + 1)
        sizing = Sizing(
            schedule=self.schedule,
            plan=plan,
            kind="beam",
            strength=strength,
            others=others,
            shear=shear,
            read=partial(read_beam, plan.materials),
            lengths=[plan.spans.sum()] * len(stories),
            designated=stories,
        )
        least = gravity / (1 + ratio)
        needed = np.transpose([np.maximum(sagging, least), np.maximum(hogging, ratio * least)]) / phi
        beams = []
        for story, moments in zip(stories, needed.tolist(), strict=True):
            sizes = beam_sizes(plan.materials, plan.region.bars, depth, *moments)
            beams += sizing.choose(range(story, story + 1), ([size] for size in sizes))
        return beams

    def joint_shears(self, beams: Sequence[Beam], interior: bool) -> Array:
        """The shear in each joint: the force of the beams' bars, less the shear of columns inflected at mid-height."""
        heights = self.building.si.heights
        areas = np.array([np.array(beam.si.bars[::-1]) * beam.si.bar_area for beam in beams]).T
        between = np.append((heights[:-1] + heights[1:]) / 2, np.inf)  # no column stands on the roof
        each_beam = self.probable * (areas * self.plan.materials.yield_stress - self.layout.strengths(beams) / between)
        return each_beam.sum(axis=0) if interior else each_beam.max(axis=0)

    def columns(
        self,
        kind: str,
        beams: Sequence[Beam],
        axial: Array,
        moments: Array,
        shears: Array,
        more_strength: Callable[[int, Column], Checks] = _no_checks,
        stiffness: Callable[[int, Column], Checks] = _no_checks,
    ) -> list[Column]:
        """Choose one kind of column. Each column's checks include the joint at its top.

        `moments` is indexed by load case and story, and `axial` by load case, the two ends of its range, and story.
        """
        plan, phi, interior = self.plan, self.plan.steel.resistance_factor, kind == "interior column"
        joints, probable = self.joint_shears(beams, interior), self.probable * self.layout.strengths(beams)
        mechanism = [self.layout.axial_range(probable, *case) for case in self.cases(kind)]
        compression = np.max([*axial, *mechanism], axis=(0, 1))
        stress = _MOST_COMPRESSION * plan.materials.concrete_strength

        def strength(story: int, column: Column) -> Checks:
            strengths = phi * column.si.least_moment(axial[..., story - 1] / phi)
            bending = worst_bending(moments[:, story - 1], strengths, "M_u/φM_n")
            return {"axial and bending": bending} | more_strength(story, column)

        def others(story: int, column: Column) -> Checks:
            beam = beams[story - 1]
            joint = JOINT_FACTOR * column.joint_strength(beam, interior=interior, roof=story == len(beams))
            rules = column.joint_rules(beam, interior=interior)
            rules["clear span"] = column.si.depth / (WIDEST_COLUMN * plan.spans.min())
            if plan.buildable:
                rules["beam width"] = beam.si.width / column.si.width
            return {
                "compression": over(compression[story - 1], stress * column.si.area, "P_u/P_max", "N"),
                "joint shear": over(joints[story - 1], joint, "V_j/φV_n", "N"),
                **stiffness(story, column),
                **broken(rules),
            }

        def shear(story: int, column: Column) -> float:
            if story > 1:
                return float(shears[story - 1])
            # The base delivers its own probable moment, which may be well above the one asked of it.
            # The surplus dies out over the lowest two stories.
            surplus = self.probable * np.interp(axial[..., 0], *column.si.interaction).max() - moments[:, 0].max()
            return float(shears[0] + max(surplus, 0) / self.building.si.levels[:2].max())

        sizing = Sizing(
            schedule=self.schedule,
            plan=plan,
            kind=kind,
            strength=strength,
            others=others,
            shear=shear,
            read=partial(read_column, plan.materials),
            lengths=(len(plan.lines[kind]) * self.building.si.heights).tolist(),
        )
        return self._choose_from_roof(sizing)

    def _choose_from_roof(self, sizing: Sizing[Column]) -> list[Column]:
        """Choose the columns from the roof down, so that none has less concrete or steel than the one above."""
        plan, sides = self.plan, self.least_sides[sizing.kind]
        columns: list[Column] = []
        for run in reversed(plan.runs(self.building.stories, odd_first=True)):
            side, steel = (columns[0].si.width, columns[0].si.steel_area) if columns and plan.buildable else (0, 0)
            outlines = column_sizes(plan.materials, plan.region.bars, max(side, sides[run[0] - 1]))
            columns[:0] = sizing.choose(run, ([c for c in each if c.si.steel_area >= steel] for each in outlines))
        if any(self.schedule.is_amplified((sizing.kind, story)) for story in run[1:]):
            # With the bars of the stories above, the base is so strong that they yield. It gets its own bars.
            outline = next(column_sizes(plan.materials, plan.region.bars, columns[0].si.width))
            columns[:1] = sizing.choose(range(1, 2), [outline])
        sizing.check_stack(columns)
        return columns
