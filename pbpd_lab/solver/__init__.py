"""The equations of a structure, and their solution, on arrays in SI units. `model.structure` defines "slip".

The modules here import scipy or numba, which is slow, so the analyses import them only when they run.
"""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from pbpd_lab.model.structure import Structure

if TYPE_CHECKING:
    from pbpd_lab.solver.condensation import Condensed

_matrices: "WeakKeyDictionary[Structure, Condensed]" = WeakKeyDictionary()


def condensed(structure: Structure) -> "Condensed":
    """Return the structure's matrices. They are computed once, cached while it exists, and not pickled with it."""
    if structure not in _matrices:
        from pbpd_lab.solver.condensation import Condensed

        _matrices[structure] = Condensed(structure)
    return _matrices[structure]
