"""Choosing a line of steel columns that can be spliced, and beams that fit them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import TypeAlias

import numpy as np

from pbpd_lab.building import Building
from pbpd_lab.calculation import over
from pbpd_lab.components import Section
from pbpd_lab.components.catalogs import depth_series
from pbpd_lab.components.welded import is_welded
from pbpd_lab.design.sizing.schedule import Checks, Schedule, broken, steel_shape
from pbpd_lab.design.system import Plan
from pbpd_lab.errors import NoSizeError
from pbpd_lab.units import Array

Columns: TypeAlias = Mapping[str, Sequence[Section]]  # by kind, bottom up

_TIER = 2  # stories between splices
_MAX_BEAM_DEPTH = 1 / 3  # the largest depth of a beam, over the height of its story
_MAX_COLUMN_DEPTH = 1 / 4  # the largest depth of a column, over the width of a bay


def half_depths(plan: Plan, columns: Columns) -> Array:
    """Half of each column's depth, by floor and line. The lower column runs through each joint."""
    return np.array([[shape.si.depth / 2 for shape in columns[kind]] for kind in plan.kinds]).T


def headroom(plan: Plan, beam: Section, height: float) -> Checks:
    """The rule on a beam's depth in a story of this height, if it is broken."""
    return broken({"headroom": over(beam.si.depth, _MAX_BEAM_DEPTH * height, "d/d_max", "m")}) if plan.buildable else {}


def tiers(stories: int) -> list[range]:
    """The stories between column splices, counted from 1. An odd story is added to the top tier."""
    starts = range(1, max(stories - _TIER + 2, 2), _TIER)
    return [range(start, end) for start, end in zip(starts, [*starts[1:], stories + 1], strict=True)]


@dataclass(frozen=True)
class ColumnLine:
    """One `kind` of column, from the ground to the roof, that the `beams` of each floor frame into.

    `strength` takes a story and a shape. `hinge_force` is the compression at the base, if the base is to hinge.
    """

    schedule: Schedule
    building: Building
    plan: Plan
    kind: str
    beams: Sequence[Section]
    strength: Callable[[int, Section], Checks]
    hinge_force: float | None = None

    def choose(self, shapes: Sequence[Section], read: Callable[[object], Section] = steel_shape) -> list[Section]:
        """Choose the lightest adequate sections, from the bottom up, or check those that the user gave."""
        stories = range(1, self.building.stories + 1)
        if self.schedule.given:
            line = [self.schedule.read((self.kind, story), read) for story in stories]
        else:
            line = self._kept_sizes() or self._lightest(shapes)
        count, splices = len(self.plan.lines[self.kind]), _splice_rules(line)
        for story, shape, height, rules in zip(stories, line, self.building.si.heights, splices, strict=True):
            ratios = self._checks(story, shape) | (broken(rules) if self.plan.buildable else {})
            self.schedule.enter((self.kind, story), shape, ratios, (count * height * shape.si.mass, 0.0))
        return line

    def _checks(self, story: int, shape: Section) -> Checks:
        ratios = self.strength(story, shape)
        if not self.plan.buildable:
            return ratios
        if story == 1 and self.hinge_force is not None:
            gravity = self.plan.column_gravity(self.building)[0, self.plan.lines[self.kind]].max()
            ratios["axial load at the hinge"] = self.plan.steel.hinge_axial(shape, self.hinge_force, gravity)
        ratios["beam's width"] = over(self.beams[story - 1].si.flange_width, shape.si.flange_width, "b_fb/b_fc", "m")
        return ratios | broken(
            {"opening": over(shape.si.depth, _MAX_COLUMN_DEPTH * min(self.plan.spans), "d/d_max", "m")}
        )

    def _passes(self, story: int, shape: Section) -> bool:
        return self.schedule.passes((self.kind, story), self._checks(story, shape))

    def _previous_sizes(self) -> list[Section]:
        """The sizes of the previous round, if the schedule allows sizes only to grow."""
        members = [self.schedule.members.get((self.kind, story + 1)) for story in range(self.building.stories)]
        return [member.size for member in members if member and self.schedule.only_grow]

    def _kept_sizes(self) -> list[Section]:
        """The sizes of the previous round, if they must be kept and all still pass."""
        line = self._previous_sizes()
        return line if all(self._passes(story, shape) for story, shape in enumerate(line, 1)) else []

    def _lightest(self, shapes: Sequence[Section]) -> list[Section]:
        least = [shape.si.mass for shape in self._previous_sizes()] or [0.0] * self.building.stories

        def lightest_in_story(story: int) -> Section:
            heavy_enough = (shape for shape in shapes if shape.si.mass >= least[story - 1])
            return self.schedule.first((self.kind, story), heavy_enough, partial(self._checks, story))

        if self.plan.buildable:
            for welded in (False, True):
                if line := self._best_series((shape for shape in shapes if is_welded(shape) == welded), least):
                    return line
        line = [lightest_in_story(story) for story in range(1, self.building.stories + 1)]
        if self.plan.buildable:
            raise NoSizeError(f"No size is adequate for the {self.kind}s in any one depth series.")
        return line

    def _best_series(self, shapes: Iterable[Section], least: Sequence[float]) -> list[Section]:
        """The lightest column line within one depth series. `least` has the least mass per length in each story."""
        by_series = defaultdict(list)
        for shape in shapes:
            by_series[depth_series(shape)].append(shape)
        best: list[Section] = []
        lightest, heights = math.inf, self.building.si.heights
        for series in by_series.values():
            line = self._size_tiers(series, least, lightest)
            if line and (mass := float(heights @ [shape.si.mass for shape in line])) < lightest:
                best, lightest = line, mass
        return best

    def _size_tiers(self, series: list[Section], least: Sequence[float], mass_limit: float) -> list[Section]:
        """Each tier gets the lightest shape that passes in all its stories, and that can carry the tier above."""
        line: list[Section] = []
        for tier in reversed(tiers(self.building.stories)):
            # No tier below is lighter, so this bounds the whole line's mass.
            most = mass_limit / self.building.si.levels[tier[-1] - 1]
            floor = max(least[story - 1] for story in tier)
            series = [shape for shape in series if floor <= shape.si.mass < most]
            shape = next((each for each in series if all(self._passes(story, each) for story in tier)), None)
            if shape is None:
                return []
            line[:0] = [shape] * len(tier)
            mass_limit -= shape.si.mass * sum(self.building.si.heights[story - 1] for story in tier)
            series = [below for below in series if max(_splice_fit(below, shape).values()) <= 1]
        return line


def _splice_fit(below: Section, above: Section) -> Checks:
    """At a splice, the upper column may be neither deeper nor heavier than the lower one."""
    return {
        "deeper than below": over(above.si.depth, below.si.depth, "d/d_below", "m"),
        "heavier than below": over(above.si.area, below.si.area, "A/A_below", "m**2"),
    }


def _splice_rules(line: Sequence[Section]) -> list[Checks]:
    runs = [length for _, run in groupby(line) for length in [len(list(run))] for _ in range(length)]
    rules: list[Checks] = [{"splice spacing": over(min(_TIER, len(line)), run, "n_min/n")} for run in runs]
    for story in range(1, len(line)):
        below, above = line[story - 1 : story + 1]
        count = len({depth_series(below), depth_series(above)})
        rules[story] |= _splice_fit(below, above) | {"depth series at the splice": float(count)}
    return rules
