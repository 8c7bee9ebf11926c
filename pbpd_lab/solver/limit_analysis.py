"""The lower-bound theorem as a linear program."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from pbpd_lab.errors import InputError
from pbpd_lab.model.rules import Buckling
from pbpd_lab.model.structure import Structure
from pbpd_lab.solver import condensed
from pbpd_lab.solver.plastic_path import under_gravity
from pbpd_lab.units import Array


def weakest_mechanism(structure: Structure, shape: Array) -> tuple[float, Array, Array]:
    """The limit load factor on `shape`, and the slips and story drifts of its mechanism, scaled to a drift of 1."""
    model = condensed(structure)
    under_gravity(model, p_delta=False)  # refuses a frame that cannot stand

    # The unknowns are the basic forces and then the load, in a unit that brings them near 1.
    count, slips = model.fixed_end_forces.size, len(model.low)
    low = model.low * [slip.rule.residual if isinstance(slip.rule, Buckling) else 1 for slip in structure.slips]
    limits = np.concatenate([model.high - model.slip_loads, model.slip_loads - low])
    bounded = np.isfinite(limits)
    unit = np.abs(limits[bounded]).mean() if bounded.any() else 1.0
    lateral = np.append(shape, np.zeros(model.size - model.floors))
    equilibrium = sparse.hstack([model.compatibility.T, sparse.csr_array(-lateral[:, None])])
    normals = sparse.hstack([model.slip_normals, sparse.csr_array((slips, 1))])
    released = np.append(np.column_stack([np.zeros(count // 3, dtype=bool), model.pinned]), False)
    solution = linprog(
        c=np.append(np.zeros(count), -1.0),
        A_ub=sparse.vstack([normals, -normals], format="csr")[bounded],
        b_ub=limits[bounded] / unit,
        A_eq=equilibrium,
        b_eq=model.loads / unit,
        bounds=np.where(released[:, None], 0.0, [-np.inf, np.inf]),
        method="highs-ds",  # the simplex method returns one mechanism, not a blend of those that tie
    )
    if solution.status == 3:
        raise InputError("frame has no mechanism for this pattern, so no limit load. Let more of its members yield.")
    if solution.status == 2 or (solution.success and solution.x[-1] < -1e-9):  # it stood while its braces were straight
        raise InputError(
            "frame collapses under gravity alone once its braces have buckled, so it has no limit load. Use beams and "
            "columns that carry the gravity loads without the braces."
        )
    if not solution.success:
        raise InputError(
            "frame has strengths or loads that differ too much for limit analysis. Check their units. The linear "
            f"program reports: {solution.message}"
        )

    flows = np.zeros(2 * slips)
    flows[bounded] = -solution.ineqlin.marginals
    drifts = model.drifts @ solution.eqlin.marginals[: model.floors]
    size = np.abs(drifts).max()
    return solution.x[-1] * unit, (flows[:slips] - flows[slips:]) / size, drifts / size
