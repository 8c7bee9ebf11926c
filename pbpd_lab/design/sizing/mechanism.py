"""A moment frame whose beams have all hinged, and the tree of each of its column lines. Values are in SI."""

from typing import NamedTuple

import numpy as np

from pbpd_lab.building import Building, sum_above
from pbpd_lab.design.method.column_trees import Tree, column_tree, hinge_shear, joint_moment
from pbpd_lab.design.method.forces import p_delta_forces
from pbpd_lab.design.method.yielding_members import overturning_moment
from pbpd_lab.units import Array


def clear_spans(spans: Array, offsets: Array) -> Array:
    """The distance between each beam's hinges, by floor and bay. The `offsets` are by floor and column line."""
    return spans - offsets[:, :-1] - offsets[:, 1:]


def beams_beside(line: int, sway: int, bays: int) -> list[tuple[int, int]]:
    """The bay of each beam at a column line, and a sign: 1 if the beam hogs there, and −1 if it sags.

    When the frame sways to the right, the beam on the left hogs and pushes the column down. The other lifts it.
    """
    return [(bay, sign) for bay, sign in ((line - 1, sway), (line, -sway)) if 0 <= bay < bays]


def tree_of(building: Building, forces: Array, joint_moments: Array, base_moment: float, p_delta: Array) -> Tree[Array]:
    """The tree of one column line of this building, balanced by lateral forces in proportion to `forces`."""
    return column_tree(
        forces=forces,
        overturning=overturning_moment(forces=forces, levels=building.si.levels),
        levels=building.si.levels,
        story_heights=building.si.heights,
        joint_moments=joint_moments,
        base_moment=base_moment,
        p_delta_forces=p_delta,
    )


class BeamActions(NamedTuple):
    """What the beams and the point loads apply to one column line, by floor."""

    joint_moments: Array
    axial_forces: Array  # compression in the story under each floor


class Mechanism(NamedTuple):
    """The hinges' `offsets` from the centerlines and the `column_loads` are by floor and column line.

    Column lines are counted from 0. `sway` is 1 to the right, and −1 to the left.
    """

    building: Building
    spans: Array
    offsets: Array
    beam_moments: Array
    beam_loads: Array
    column_loads: Array

    def beam_actions(self, line: int, sway: int) -> BeamActions:
        """The moments and axial forces that the hinged beams and gravity apply to a column line."""
        moment, offset, clear = self.beam_moments, self.offsets[:, line], clear_spans(self.spans, self.offsets)
        joints, downward = np.zeros(len(moment)), self.column_loads[:, line].copy()
        for bay, sign in beams_beside(line, sway, len(self.spans)):
            load = sign * self.beam_loads
            shear = hinge_shear(end_moments=2 * moment, clear_span=clear[:, bay], load=load)
            joints += joint_moment(moment=moment, shear=shear, offset=offset, load=load)
            downward += sign * shear + self.beam_loads * offset
        return BeamActions(joints, sum_above(downward))

    def p_delta_forces(self, line: int, drift: float) -> Array:
        """The forces for P-Δ on a column line, from its tributary share of the floor weights."""
        share = self.spans[max(line - 1, 0) : line + 1].sum() / (2 * self.spans.sum())
        return p_delta_forces(weights=share * self.building.si.weights, drift=drift)

    def tree(
        self, line: int, sway: int, forces: Array, base_moment: float, drift: float
    ) -> tuple[BeamActions, Tree[Array]]:
        """The loads on a column line, and its tree. An interior line has twice the `base_moment`."""
        actions, base = self.beam_actions(line, sway), base_moment * (2 if 0 < line < len(self.spans) else 1)
        return actions, tree_of(self.building, forces, actions.joint_moments, base, self.p_delta_forces(line, drift))

    def compression(self, line: int) -> Array:
        """The largest axial force in each story of a column line, for sway in either direction."""
        return np.abs([self.beam_actions(line, sway).axial_forces for sway in (1, -1)]).max(axis=0)


def probable_shear(moment: float, clear: float, load: float) -> float:
    """The shear at the hogging hinge of a beam with this `moment` at both hinges. With −w, at the sagging hinge."""
    return hinge_shear(end_moments=2 * moment, clear_span=clear, load=load)


def projected_moment(moment: float, clear: float, load: float, distance: float) -> float:
    """The moment in that beam at a `distance` from the hinge toward the column."""
    return joint_moment(moment=moment, shear=probable_shear(moment, clear, load), offset=distance, load=load)
