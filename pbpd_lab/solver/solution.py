"""A structure's displacements and member forces, from its floors' sways and its slips."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pbpd_lab.model.structure import Structure
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array

if TYPE_CHECKING:
    from pbpd_lab.solver.condensation import Condensed


@dataclass(frozen=True, eq=False)
class Solution:
    """The state of a structure at one instant, including the effects of gravity."""

    structure: Structure
    sways: Array
    slips: Array

    @property
    def model(self) -> "Condensed":
        return condensed(self.structure)

    @property
    def slip_forces(self) -> Array:
        return self.model.slip_forces(self.sways, self.slips)

    @cached_property
    def _solution(self) -> tuple[Array, Array]:
        return self.model.recover(self.sways, self.slips)

    @property
    def forces(self) -> Array:
        """The tension and the two counterclockwise end moments of each member."""
        return self._solution[1]

    def moments(self, at: Array) -> Array:
        """Moments at fractions of each member's length: one row for each member."""
        model = self.model
        simple_span = (model.member_loads * model.lengths**2 / 2)[:, None]
        return self.forces[:, 1:2] * (at - 1) + self.forces[:, 2:3] * at + simple_span * at * (1 - at)

    @cached_property
    def peak_moments(self) -> Array:
        model = self.model
        total = model.member_loads * model.lengths**2
        shift = np.divide(self.forces[:, 1:].sum(axis=1), total, out=np.zeros_like(total), where=total != 0)
        zero_shear = np.clip(0.5 + shift, 0, 1)
        return np.abs(self.moments(np.column_stack([0 * total, zero_shear, 0 * total + 1]))).max(axis=1)

    def displacements(self, at: Array) -> Array:
        """(x, y) displacements at fractions of each member's length, shaped (members, points, 2)."""
        model = self.model
        ends = np.append(self._solution[0], 0.0)[model.freedoms[model.ends, :2]]
        chord = ends[:, :1] * (1 - at)[:, None] + ends[:, 1:] * at[:, None]
        length, ei = model.lengths[:, None], model.flexural_stiffness[:, None]
        bending = at * (1 - at) * (self.forces[:, 1:2] * (2 - at) - self.forces[:, 2:3] * (1 + at)) / 6
        bending -= model.member_loads[:, None] * length**2 * at * (1 - 2 * at**2 + at**3) / 24
        across = np.divide(bending * length**2, ei, out=np.zeros_like(bending), where=ei > 0)
        for index in np.flatnonzero(self.slips):
            slip = self.structure.slips[index]
            kink = np.minimum(at * (1 - slip.position), slip.position * (1 - at))
            across[slip.member] -= self.slips[index] * slip.moment * length[slip.member] * kink
        normals = model.directions @ [[0, 1], [-1, 0]]
        return chord + across[:, :, None] * normals[:, None, :]
