"""A frame as arrays: its degrees of freedom, compatibility, member stiffness and gravity loads.

Each member has three basic forces q = (N, Mi, Mj): the tension and the two counterclockwise end moments.
Displacements d give their deformations B d, and equilibrium is Bᵀ q = P. The floors' sways come first in d.
"""

import numpy as np
from scipy import sparse

from pbpd_lab.model.structure import Member, Node, Slip, Structure
from pbpd_lab.units import Array


def _columns(rows: tuple[tuple, ...], names: tuple[str, ...]) -> dict[str, tuple]:
    return dict(zip(names, zip(*rows, strict=True) if rows else [()] * len(names), strict=True))


def _sparse_rows(values: Array, columns: Array, width: int) -> sparse.csr_array:
    """A matrix from the same number of entries in each row. Entries past the last column are dropped."""
    kept = (columns < width) & (values != 0)
    starts = np.append(0, kept.sum(axis=1).cumsum())
    matrix = sparse.csr_array((values[kept], columns[kept], starts), shape=(len(values), width))
    matrix.sum_duplicates()  # both ends of a beam share their floor's sway
    return matrix


def _basic_columns(members: Array) -> Array:
    return 3 * members[:, None] + np.arange(3)


class Assembly:
    """The arrays that elastic, plastic and limit analysis share."""

    def __init__(self, structure: Structure) -> None:
        nodes, members = _columns(structure.nodes, Node._fields), _columns(structure.members, Member._fields)
        self.floors = len(structure.heights)
        self.ends = np.array([members["start"], members["end"]]).T
        self.pinned = np.array(members["pinned"])
        self.member_loads = np.array(members["load"])
        self.coordinates = np.array([nodes["x"], nodes["y"]], dtype=float).T
        chords = self.coordinates[self.ends[:, 1]] - self.coordinates[self.ends[:, 0]]
        self.lengths = np.hypot(*chords.T)
        self.directions = chords / self.lengths[:, None]

        self._number_freedoms(structure.nodes)
        self.compatibility = self._compatibility()
        self.loads = self._nodal_loads(np.array(nodes["load"]))
        self._member_stiffness(members)
        self._locate_slips(structure)

    def _number_freedoms(self, nodes: tuple[Node, ...]) -> None:
        """Number each node's (x, y, rotation). All restrained ones get the last number, which is then dropped."""
        free = np.array([(not node.support, not node.support, node.support != "fixed") for node in nodes])
        # A node at which only pinned ends meet has no rotational degree of freedom.
        free[:, 2] &= np.bincount(self.ends[~self.pinned], minlength=len(nodes)) > 0
        floor = np.array([-1 if node.floor is None else node.floor for node in nodes])
        free[floor >= 0, 0] = False
        self.size = self.floors + int(free.sum())
        self.freedoms = np.full(free.shape, self.size)
        self.freedoms[free] = np.arange(self.floors, self.size)
        self.freedoms[floor >= 0, 0] = floor[floor >= 0]

    def _compatibility(self) -> sparse.csr_array:
        cos, sin = self.directions.T
        s, c, zero, one = sin / self.lengths, cos / self.lengths, np.zeros_like(cos), np.ones_like(cos)
        local = np.array([[-cos, -sin, zero, cos, sin, zero], [-s, c, one, s, -c, zero], [-s, c, zero, s, -c, one]])
        columns = np.repeat(self.freedoms[self.ends].reshape(-1, 6), 3, axis=0)
        return _sparse_rows(local.transpose(2, 0, 1).reshape(-1, 6), columns, self.size)

    def _nodal_loads(self, node_loads: Array) -> Array:
        """The gravity loads at the nodes, including each member's reactions as a simply supported beam."""
        loads = np.zeros(self.size + 1)
        reactions = self.member_loads * self.lengths / 2
        cos, sin = self.directions.T
        np.add.at(loads, self.freedoms[:, 1], -node_loads)
        np.add.at(loads, self.freedoms[self.ends, 0], (reactions * sin)[:, None])
        np.add.at(loads, self.freedoms[self.ends, 1], (-reactions * cos)[:, None])
        return loads[:-1]

    def _member_stiffness(self, members: dict[str, tuple]) -> None:
        """q = `fixed_end_forces` + `stiffness` × deformation."""
        length = self.lengths
        self.flexural_stiffness = ei = np.array(members["flexural_stiffness"], dtype=float)
        first, last = np.array(members["rigid"]).T / length
        part = 1 - first - last  # the fraction of the length that deforms
        # Two Gauss points give EI times the end rotations exactly, under the end moments and under the load.
        at = (first + part / 2)[:, None] + part[:, None] * np.array([-1, 1]) / (2 * np.sqrt(3))
        moments, shear = np.stack([at - 1, at], axis=1), ei / np.array(members["shear_stiffness"]) * part / length
        bending = moments * (part * length / 2)[:, None, None]
        inverse = np.linalg.inv(bending @ moments.transpose(0, 2, 1) + shear[:, None, None])
        by_load = (bending @ (at * (1 - at) / 2)[:, :, None])[:, :, 0] + (shear * (last - first) / 2)[:, None]

        k, fixed = np.zeros((len(length), 3, 3)), np.zeros((len(length), 3))
        k[:, 0, 0] = np.array(members["axial_stiffness"]) / (part * length)
        k[:, 1:, 1:] = ei[:, None, None] * inverse
        fixed[:, 1:] = -(self.member_loads * length**2)[:, None] * (inverse @ by_load[:, :, None])[:, :, 0]
        for end in (1, 2):
            released = np.flatnonzero(self.pinned[:, end - 1] & (ei > 0))
            carry_over = k[released, :, end] / k[released, end, end][:, None]
            fixed[released] -= carry_over * fixed[released, end][:, None]
            k[released] -= carry_over[:, :, None] * k[released, end][:, None, :]
        # Rounding must not leave a pinned end any stiffness.
        fixed[:, 1:][self.pinned] = k[:, 1:][self.pinned] = k.transpose(0, 2, 1)[:, 1:][self.pinned] = 0
        self.stiffness = _sparse_rows(k.reshape(-1, 3), _basic_columns(np.arange(len(k)).repeat(3)), fixed.size)
        self.fixed_end_forces = fixed.ravel()

    def _locate_slips(self, structure: Structure) -> None:
        """The force on a slip is `slip_normals` q, plus `slip_loads` from the load on its member."""
        slips = _columns(structure.slips, Slip._fields)
        self.slip_members = np.array(slips["member"], dtype=int)
        self.slip_names = np.array([member.name for member in structure.members], dtype=object)[self.slip_members]
        at, axial, moment, shear, self.low, self.high, self.hardening = np.array(
            [slips[name] for name in ("position", "axial", "moment", "shear", "low", "high", "hardening")], dtype=float
        )
        length, load = self.lengths[self.slip_members], self.member_loads[self.slip_members]
        normals = np.array([axial, moment * (at - 1) + shear / length, moment * at + shear / length]).T
        self.slip_normals = _sparse_rows(normals, _basic_columns(self.slip_members), self.fixed_end_forces.size)
        self.slip_loads = load * length * (moment * length * at * (1 - at) / 2 + shear * (0.5 - at))
        self.slip_weights = np.where(moment != 0, moment, 1.0)
        hinges: dict[tuple[int, str], int] = {}
        places = map(structure.hinge, structure.slips)
        self.slip_hinges = np.array([hinges.setdefault(place, len(hinges)) for place in places], dtype=int)
        self.rules = {index: rule for index, rule in enumerate(slips["rule"]) if rule}
        self.fracture = np.array(slips["fracture"], dtype=float)
        self.tension_only = self.low == 0
