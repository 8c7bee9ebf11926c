"""Locates the mechanism of an unstable structure."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pbpd_lab.errors import InputError
from pbpd_lab.model.structure import Structure
from pbpd_lab.solver.assembly import Assembly


def unstable(structure: Structure, model: Assembly, stiffness: sparse.csr_array) -> InputError:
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
