"""Column trees: the forces in a column line when the frame's mechanism has formed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.analysis.moment_frames import hinge_spans
from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.checks import DRIFT, FACTOR, FORCE, LINE_LOAD, MOMENT, Arguments
from pbpd_lab.units import Array, Q, Quantity, Ratio


@dataclass(frozen=True, eq=False)
class ColumnTree:
    """The free body of one column line in a frame that sways to the right, story by story from the bottom.

    `joint_moments` are what the beams apply at the centerline, and `lateral_forces` balance them. Column moments
    are positive in the sense of double curvature, and axial forces in compression.
    """

    joint_moments: Quantity
    lateral_forces: Quantity
    shears: Quantity
    bottom_moments: Quantity
    top_moments: Quantity
    axial_forces: Quantity

    @property
    def moments(self) -> Quantity:
        """The larger end moment of each story."""
        return Q(np.abs([self.bottom_moments.m, self.top_moments.m]).max(axis=0), self.top_moments.units)


def column_tree(
    building: Building,
    pattern: ArrayLike | Quantity,
    bays: Quantity,
    beam_moments: Quantity,
    base_moment: Quantity,
    *,
    line: int,
    overstrength: float = 1.0,
    beam_loads: Quantity | None = None,
    hinge_offset: Quantity | None = None,
    column_loads: Quantity | None = None,
    drift: Ratio = 0.0,
) -> ColumnTree:
    """Cut out one column `line` (1 is the leftmost) and balance it with lateral forces shaped like `pattern`.

    - `beam_moments`: the plastic moment of the beams chosen for each floor.
    - `base_moment`: M_pc, for an exterior column. An interior line takes twice this.
    - `overstrength`: the factor on the beam moments for expected strength and strain hardening.
    - `beam_loads`, `hinge_offset`: gravity on the beams, and the hinges' distance from the centerline.
    - `column_loads`: the point load on this column line, one value or one for each floor.
    - `drift`: take equilibrium at this drift, with the line's tributary share of the floor weights leaning on it.
    """
    require_building(building)
    floors = building.stories
    with Arguments() as check:
        shape = check.design_pattern("pattern", pattern, floors)
        spans, clear = hinge_spans(check, bays, hinge_offset)
        hinge = check.per_floor("beam_moments", beam_moments, MOMENT, floors)
        hinge = hinge * check.scalar("overstrength", overstrength, FACTOR)
        base = check.scalar("base_moment", base_moment, MOMENT.or_zero())
        line = check.choice("line", line, range(1, len(spans) + 2))
        theta = check.scalar("drift", drift, DRIFT.or_zero())
        loads = np.zeros(floors)
        if beam_loads is not None:
            loads = check.per_floor("beam_loads", beam_loads, LINE_LOAD, floors, one_for_all=True)
        points = np.zeros(floors)
        if column_loads is not None:
            points = check.per_floor("column_loads", column_loads, FORCE.or_zero(), floors, one_for_all=True)

    offsets = np.full((floors, len(spans) + 1), (spans[0] - clear[0]) / 2)
    mechanism = Mechanism(building, spans, offsets, hinge, loads, np.outer(points, np.ones(len(spans) + 1)))
    tree, units = mechanism.tree(line - 1, 1, shape, base, theta), building.units
    return ColumnTree(
        joint_moments=units.moment(tree.joints),
        lateral_forces=units.force(tree.lateral),
        shears=units.force(tree.shears),
        bottom_moments=units.moment(tree.bottom),
        top_moments=units.moment(tree.top),
        axial_forces=units.force(tree.axial),
    )


class Tree(NamedTuple):
    """A `ColumnTree` in SI."""

    joints: Array
    lateral: Array
    shears: Array
    bottom: Array
    top: Array
    axial: Array


def clear_spans(spans: Array, offsets: Array) -> Array:
    """Between the hinges, by floor and bay. Their `offsets` from the centerlines are by floor and line."""
    return spans - offsets[:, :-1] - offsets[:, 1:]


class Mechanism(NamedTuple):
    """A frame whose beams have all hinged, in SI. `offsets` and `column_loads` are by floor and line."""

    building: Building
    spans: Array
    offsets: Array
    beam_moments: Array
    beam_loads: Array
    column_loads: Array

    def tree(self, line: int, sway: int, shape: Array, base: float, drift: float) -> Tree:
        """Of a `line` counted from 0. `sway` is 1 to the right and −1 to the left."""
        spans, hinge, loads, offset = self.spans, self.beam_moments, self.beam_loads, self.offsets[:, line]
        # Swaying right, the beam on the left pushes the column down, and the beam on the right lifts it.
        sides = [(bay, sign) for bay, sign in ((line - 1, sway), (line, -sway)) if 0 <= bay < len(spans)]
        joints, downward = np.zeros(len(hinge)), self.column_loads[:, line].copy()
        for bay, sign in sides:
            clear = clear_spans(spans, self.offsets)[:, bay]
            sway_shear = 2 * hinge / clear
            joints += hinge + sway_shear * offset + sign * loads * offset * (clear + offset) / 2
            downward += sign * sway_shear + loads * (clear / 2 + offset)

        heights, levels, weights = self.building.si
        leaning = drift * weights * sum(spans[bay] for bay, _ in sides) / (2 * spans.sum())
        lateral = shape * (joints.sum() + base * len(sides) - leaning @ levels) / (shape @ levels)
        shears = sum_above(lateral + leaning)
        bottom = sum_above(shears * heights - joints)
        return Tree(joints, lateral, shears, bottom, shears * heights - bottom, sum_above(downward))

    def compression(self, line: int) -> Array:
        """The largest axial force in each story of a line, swaying either way."""
        shape = self.building.si.weights  # any will do, since it does not move the axial forces
        return np.abs([self.tree(line, sway, shape, 0.0, 0.0).axial for sway in (1, -1)]).max(axis=0)
