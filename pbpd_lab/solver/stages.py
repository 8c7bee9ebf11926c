"""A pushover in stages, each with its own load pattern and control. The hinges keep their state between stages."""

import numpy as np

from pbpd_lab.solver.blas import one_thread
from pbpd_lab.solver.condensation import Condensed
from pbpd_lab.solver.plastic_path import Path, under_gravity
from pbpd_lab.units import Array


class Stages(Path):
    """Starts under gravity. `sways`, `forces` and `slips` then get a row for each corner of the path."""

    def __init__(self, model: Condensed, p_delta: bool) -> None:
        rest, slips, yielded = under_gravity(model, p_delta)
        held = np.zeros((model.floors, len(slips)))
        super().__init__(model, held, np.zeros_like(slips), model.slip_forces(rest, slips), slips, model.hardening)
        self.control, self.slips, self.starts = [0.0], [slips], [(0, slip) for slip in yielded]
        self.sways, self.forces = [rest], [np.zeros(model.floors)]
        self._stiffness, self._sway = model.lateral_stiffness(p_delta), held
        self._coupling = model.coupling / self._scale[:, None]

    def load(self, pattern: Array, gauge: Array, amount: float) -> None:
        """Add forces in the shape of `pattern`, until the displacement `gauge` · u has grown by `amount`."""
        by_load = np.linalg.solve(self._stiffness, pattern)
        by_slip = np.linalg.solve(self._stiffness, self._model.coupling.T)
        unit = by_load / (gauge @ by_load)
        self._follow(amount * unit, by_slip - np.outer(unit, gauge @ by_slip))

    def displace(self, increment: Array) -> None:
        """Move every floor by its `increment`, with whatever forces that takes."""
        self._follow(increment, np.zeros_like(self._sway))

    @one_thread()
    def tangent(self) -> Array:
        """The lateral stiffness, with the slips that flowed last still flowing."""
        if len(self.slips) == 1:
            return self._model.slackened(self._stiffness, self._model.masses)[0]
        flowing = np.flatnonzero(self.slips[-1] != self.slips[-2])
        scale, coupling = self._scale[flowing], self._coupling[flowing]
        block = self._model.relaxation[np.ix_(flowing, flowing)] + np.diag(self._hardening[flowing])
        # Where every member at a joint has hinged, the joint is free to spin and the block is singular.
        return self._stiffness - coupling.T @ np.linalg.lstsq(block / np.outer(scale, scale), coupling, 1e-10)[0]

    @one_thread()
    def _follow(self, elastic: Array, sway: Array) -> None:
        """Run one stage, in which the floors move by `elastic` if nothing yields, and by `sway` per unit of slip."""
        if (change := sway - self._sway).any():
            self._relief -= (change / self._scale).T @ self._coupling.T
        self._sway, self.control[-1], first = sway, 0.0, len(self.slips)
        while self.complete and (self.control[-1] < 1 or self._shed.any()):
            self.complete = self._advance(self._coupling @ elastic)
        sways, slips, forces = self.sways[-1], self.slips[first - 1], self.forces[-1]
        for control, slipped in zip(self.control[first:], self.slips[first:], strict=True):
            moved = control * elastic + sway @ (slipped - slips)
            self.sways.append(sways + moved)
            self.forces.append(forces + self._stiffness @ moved - (slipped - slips) @ self._model.coupling)
