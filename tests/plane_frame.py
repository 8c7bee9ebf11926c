"""The direct stiffness method for a regular frame with rigid floors. It uses nothing of the package."""

import numpy as np


def _bending(rigidity, length):
    """For the transverse displacement and the rotation of one end, and then of the other."""
    a, b = 6 * length, 2 * length**2
    return rigidity / length**3 * np.array([[12, a, -12, a], [a, 2 * b, -a, b], [-12, -a, 12, -a], [a, b, -a, 2 * b]])


class PlaneFrame:
    """Equal bays, on centerlines, in any consistent units. Each table has a row for each story, from the bottom up.

    `beams` holds one EI for each floor. `columns` holds EI, and `axial` EA, for each column line. The bases are fixed,
    unless `base_spring` gives their rotational stiffness.
    """

    def __init__(self, heights, bay, beams, columns, axial, base_spring=None):
        self.stories, self.lines = np.shape(columns)
        self.bay, self.heights, self.axial = bay, np.asarray(heights), np.asarray(axial)
        joints = np.arange((self.stories + 1) * self.lines).reshape(-1, self.lines)
        self.sway = np.arange(self.stories + 1)
        self.rise, self.turn = len(self.sway) + joints, len(self.sway) + joints.size + joints
        self.stiffness = np.zeros((self.turn.max() + 1,) * 2)
        self.beams, self.columns = {}, {}
        sway_signs = np.outer([-1, 1, -1, 1], [-1, 1, -1, 1])  # a column's transverse axis points against the sway
        for story, line in np.ndindex(self.stories, self.lines):
            ends = [story, self.turn[story, line], story + 1, self.turn[story + 1, line]]
            self.columns[story, line] = ends, sway_signs * _bending(columns[story][line], heights[story])
            shortening = axial[story][line] / heights[story] * np.array([[1, -1], [-1, 1]])
            self._add(self.rise[story : story + 2, line], shortening)
            if line:
                ends = [each[story + 1, end] for end in (line - 1, line) for each in (self.rise, self.turn)]
                self.beams[story, line - 1] = ends, _bending(beams[story], bay)
        for ends, matrix in [*self.beams.values(), *self.columns.values()]:
            self._add(ends, matrix)
        self.stiffness[self.turn[0], self.turn[0]] += base_spring or 0
        held = [0, *self.rise[0], *(self.turn[0] if base_spring is None else [])]
        self.free = np.setdiff1d(np.arange(len(self.stiffness)), held)

    def _add(self, ends, matrix):
        self.stiffness[np.ix_(ends, ends)] += matrix

    def solve(self, floor_forces=0.0, beam_loads=0.0, joint_loads=0.0):
        """The floors' sways, the columns' compression, and each member's shear and moment at one end and the other."""
        loads, moved = np.zeros((2, len(self.stiffness)))
        loads[self.sway[1:]] = floor_forces
        loads[self.rise[1:]] -= joint_loads
        unit = np.array([self.bay / 2, self.bay**2 / 12, self.bay / 2, -(self.bay**2) / 12])
        fixed_end = np.outer(np.broadcast_to(beam_loads, self.stories), unit)
        for (story, _), (ends, _) in self.beams.items():
            loads[ends] -= fixed_end[story]
        moved[self.free] = np.linalg.solve(self.stiffness[np.ix_(self.free, self.free)], loads[self.free])

        def end_forces(members):
            return np.reshape([matrix @ moved[ends] for ends, matrix in members.values()], (self.stories, -1, 4))

        return {
            "sways": moved[self.sway[1:]],
            "compression": -np.diff(moved[self.rise], axis=0) * self.axial / self.heights[:, None],
            "beams": end_forces(self.beams) + fixed_end[:, None],
            "columns": end_forces(self.columns),
        }

    def modes(self, masses):
        """The periods, longest first, and a row for each mode's shape, with 1 at the roof."""
        flexibility = np.array([self.solve(force)["sways"] for force in np.eye(self.stories)])
        squares, shapes = np.linalg.eig(flexibility * masses)
        order = np.argsort(-squares)
        return 2 * np.pi * np.sqrt(squares[order]), (shapes / shapes[-1]).T[order]
