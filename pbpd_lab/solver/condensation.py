"""The frame reduced to its floor displacements u and its slips p.

With the gravity loads on it, the frame obeys two linear equations, which every analysis shares:

    lateral forces    f = f₀ + K u − Gᵀ p
    forces on slips   s = s₀ + G u − H p
"""

import copy

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from pbpd_lab.building import sum_above
from pbpd_lab.errors import InputError
from pbpd_lab.model.structure import Structure
from pbpd_lab.solver.assembly import Assembly
from pbpd_lab.solver.blas import one_thread
from pbpd_lab.units import GRAVITY, Array

_LOST = 1e-11  # a pivot below this fraction of its original diagonal term is rounding error
_BY_SLIP = (
    "coupling",
    "gravity_forces",
    "slip_stiffness",
    "slip_hinges",
    "slip_names",
    "slip_weights",
    "low",
    "high",
    "hardening",
    "fracture",
    "tension_only",
)


def _is_stable(matrix: Array, diagonal: Array) -> bool:
    try:
        return bool((np.diag(np.linalg.cholesky(matrix)) ** 2 > _LOST * diagonal).all())
    except np.linalg.LinAlgError:
        return False


def _factorize(matrix: sparse.csr_array) -> SuperLU | None:
    """Factorize a stiffness matrix with diagonal pivots. Returns None if it is singular."""
    try:
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    return factors if (factors.U.diagonal()[factors.perm_c] > _LOST * matrix.diagonal()).all() else None


def _instability_error(structure: Structure, model: Assembly, stiffness: sparse.csr_array) -> InputError:
    """The error for a singular `stiffness`. Inverse iteration finds the mechanism."""
    scale = 1 / np.sqrt(np.where(stiffness.diagonal() > 0, stiffness.diagonal(), 1.0))
    scaling = sparse.diags_array(scale)
    factors = splu((scaling @ stiffness @ scaling + 1e-13 * sparse.eye_array(model.size)).tocsc())
    shape = np.random.default_rng(0).uniform(0.5, 1.5, model.size)
    for _ in range(4):
        shape = factors.solve(shape)
        shape /= np.abs(shape).max()
    moves = np.abs(np.append(scale * shape, 0.0)[model.freedoms])
    travel, turn = np.hypot(moves[:, 0], moves[:, 1]), moves[:, 2] * model.lengths.min()
    drifts = np.abs(np.diff((scale * shape)[: model.floors], prepend=0))

    only_turns = travel.max() < 1e-3 * turn.max()
    node = int((turn if only_turns else travel).argmax())
    names = [repr(member.name) for member in structure.members if node in (member.start, member.end)]
    joint = f"the joint of {' and '.join(names[:3])}" if len(names) > 1 else f"the end of {''.join(names)}"
    if not only_turns and drifts.max() > 1e-3 * travel.max():
        motion = f"story {drifts.argmax() + 1} can sway without resistance, and takes along {joint}"
    else:
        motion = f"{joint} can {'turn' if only_turns else 'move'} without resistance"
    return InputError(f"frame is unstable: {motion}. Fix a base or a pinned end, or add a member there.")


class Condensed(Assembly):
    """K is `lateral`, G is `coupling`, H is `relaxation`, f₀ is `gravity_sway_forces` and s₀ is `gravity_forces`."""

    @one_thread()
    def __init__(self, structure: Structure) -> None:
        super().__init__(structure)
        n, equilibrium = self.floors, self.compatibility.T.tocsr()
        by_displacements = self.stiffness @ self.compatibility
        full, on_slips = equilibrium @ by_displacements, self.slip_normals @ by_displacements
        unbalanced = self.loads - equilibrium @ self.fixed_end_forces
        within_members = self.slip_normals @ self.stiffness @ self.slip_normals.T
        # This is each slip's stiffness with its member's ends fixed. It is used only for scaling, so where it is zero,
        # as in the span of a beam between two pins, the member's EI/L is used instead.
        held, bending = within_members.diagonal(), (self.flexural_stiffness / self.lengths)[self.slip_members]
        self.slip_stiffness = np.where(held > 0, held, bending)

        # Solve for the other degrees of freedom under each unit floor displacement, each unit slip, and gravity.
        if (inner := _factorize(full[n:, n:])) is None:
            raise _instability_error(structure, self, full)
        self._inner = inner
        on_floors, on_slips_by_inner = full[:n].toarray(), on_slips[:, n:]
        by_sway, by_gravity = -self._inner.solve(on_floors[:, n:].T), self._inner.solve(unbalanced[n:])
        by_slip = self._inner.solve(on_slips_by_inner.toarray().T)

        self.lateral = on_floors[:, :n] + on_floors[:, n:] @ by_sway
        self.coupling = on_slips[:, :n].toarray() + on_slips_by_inner @ by_sway
        self.relaxation = within_members.toarray(order="C")
        self.relaxation -= on_slips_by_inner @ by_slip
        self.gravity_sway_forces = on_floors[:, n:] @ by_gravity - unbalanced[:n]
        self.gravity_forces = (
            self.slip_loads + self.slip_normals @ self.fixed_end_forces + on_slips_by_inner @ by_gravity
        )
        if not _is_stable(self.lateral, np.diag(on_floors)):
            raise _instability_error(structure, self, full)

        self.heights = heights = structure.heights
        self.masses = structure.weights / GRAVITY
        self.drifts = (np.eye(n) - np.eye(n, k=-1)) / heights[:, None]  # story drift ratios from u
        self.leaning = self.drifts.T @ ((sum_above(structure.leaning) * heights)[:, None] * self.drifts)

    def only(self, kept: Array) -> "Condensed":
        """Return the equations for a pushover in which only the slips `kept` can yield."""
        part = copy.copy(self)
        for name in _BY_SLIP:
            setattr(part, name, getattr(self, name)[kept])
        part.relaxation = self.relaxation[np.ix_(kept, kept)]
        part.rules = {index: self.rules[slip] for index, slip in enumerate(kept.tolist()) if slip in self.rules}
        return part

    def lateral_stiffness(self, p_delta: bool) -> Array:
        """Return K, less the geometric stiffness of the leaning column if `p_delta` is set."""
        if not p_delta:
            return self.lateral
        softened = self.lateral - self.leaning
        if not _is_stable(softened, np.diag(self.lateral)):
            raise InputError(
                "frame is unstable with p_delta=True: it buckles sideways under its floor weights alone. "
                "Stiffen it, or check that floor_weights, or leaning_weights, are this one frame's share."
            )
        return softened

    def initial_stiffness(self, p_delta: bool) -> Array:
        """The stiffness in a small sway, in which half of any tension-only strips are slack."""
        return self.slackened(self.lateral_stiffness(p_delta), self.masses)[0]

    def slackened(self, stiffness: Array, forces: Array) -> tuple[Array, Array]:
        """Release the strips that these lateral forces would compress. Returns the remaining stiffness, and ∂p/∂u."""
        slack = self.tension_only & (self.coupling @ np.linalg.solve(stiffness, forces) < 0)
        slips = np.zeros_like(self.coupling)
        slips[slack] = np.linalg.solve(self.relaxation[np.ix_(slack, slack)], self.coupling[slack])
        return stiffness - self.coupling.T @ slips, slips

    def slip_forces(self, sways: Array, slips: Array) -> Array:
        """The forces s on the slips, for one state or for several states in rows."""
        moved = np.flatnonzero(np.atleast_2d(slips).any(axis=0))
        return self.gravity_forces + sways @ self.coupling.T - slips[..., moved] @ self.relaxation[moved]

    def under_gravity_alone(self) -> Array:
        """The elastic basic forces of all members."""
        return self.recover(np.linalg.solve(self.lateral, -self.gravity_sway_forces), np.zeros(len(self.low)))[1]

    def recover(self, sways: Array, slips: Array) -> tuple[Array, Array]:
        """All displacements, and the basic forces of all members, for these floor displacements and slips."""
        n, plastic = self.floors, self.slip_normals.T @ slips
        displacements = np.append(sways, np.zeros(self.size - n))

        def forces() -> Array:
            return self.fixed_end_forces + self.stiffness @ (self.compatibility @ displacements - plastic)

        displacements[n:] = self._inner.solve((self.loads - self.compatibility.T @ forces())[n:])
        return displacements, forces().reshape(-1, 3)
