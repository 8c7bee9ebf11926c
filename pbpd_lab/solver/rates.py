"""The rates of the slips and of their forces: a linear complementarity problem, solved by principal pivoting.

For a slip that does not flow, the unknown is the rate of its force. For one that flows, it is the rate of slip. When a
slip starts or stops flowing, one principal pivot exchanges the two and updates the solution.
"""

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from pbpd_lab.units import Array

ROUNDING = 1e-9


class _Tableau:
    """The pivot tableau. Row k holds the decrease in each unknown per unit of the known rate k.

    It is stored as a matrix minus a low-rank product, which is multiplied out only when its storage is full.
    """

    def __init__(self, relief: Array) -> None:
        self._base, self._rank = relief, 0
        self._left, self._right = np.empty((2, 16 + len(relief) // 8, len(relief)))

    def row(self, k: int) -> Array:
        return self._base[k] - self._left[: self._rank, k] @ self._right[: self._rank]

    def pivot(self, k: int, row: Array) -> None:
        column = self._base[:, k] - self._right[: self._rank, k] @ self._left[: self._rank]
        column[k] += 1
        if self._rank == len(self._left):
            self._base, self._rank = self._base - self._left.T @ self._right, 0
        self._left[self._rank], self._right[self._rank] = column / row[k], row
        self._right[self._rank, k] -= 1
        self._rank += 1

    def pivot_all(self, slips: Array, factors: Array, swaps: Array) -> None:
        """Make the first pivots together. `factors` and `swaps` are the LU factors of their block, transposed."""
        each = np.arange(len(slips))
        columns, rows = self._base[:, slips].T, self._base[slips]
        columns[each, slips] += 1
        rows[each, slips] -= 1
        columns = dgetrs(factors, swaps, columns)[0]
        if len(slips) > len(self._left):
            self._base = self._base - columns.T @ rows
        else:
            self._left[each], self._right[each], self._rank = columns, rows, len(slips)


class Rates:
    """`elastic` holds the force rates if no slip flows. Row k of `relief` is their decrease per unit of slip k."""

    def __init__(self, elastic: Array, relief: Array) -> None:
        self.force, self.slip = elastic, np.zeros_like(elastic)
        self.flowing = np.zeros(0, dtype=int)
        self._relief, self._tableau = relief, _Tableau(relief)
        self._resumed: tuple[Array, Array, Array] | None = None  # pivots that wait until they are needed

    def resume(self, slips: Array, signs: Array) -> None:
        """Start at once all of these slips that can keep flowing in the same direction. That is faster than `admit`."""
        while slips.size:
            rows = self._relief[slips]
            factors, swaps, _ = dgetrf(rows[:, slips].T)
            diagonal, swapped = factors.diagonal(), np.count_nonzero(swaps != np.arange(len(slips)))
            if np.abs(diagonal).min() < 1e-6 or (swapped + np.count_nonzero(diagonal < 0)) % 2:
                return  # together they are a mechanism, or unstable
            rates = dgetrs(factors, swaps, self.force[slips])[0]
            if (onward := rates * signs > 0).all():
                self.flowing, self.slip[slips], self._resumed = slips, rates, (slips, factors, swaps)
                self.force -= rates @ rows
                self.force[slips] = 0
                return
            slips, signs = slips[onward], signs[onward]

    def admit(self, new: int) -> bool:
        """Increase the rate of a slip until its force rate is zero, and stop any other slip that would reverse.

        Returns False if no rate achieves that.
        """
        if self._resumed:
            self._tableau.pivot_all(*self._resumed)
            self._resumed = None
        sign = 1.0 if self.force[new] > 0 else -1.0
        while True:
            row, flowing = self._tableau.row(new), self.flowing
            needed = sign * self.force[new] / row[new] if row[new] > ROUNDING else np.inf
            rates, fall = self.slip[flowing], sign * row[flowing]
            (slowing,) = (fall * np.sign(rates) > ROUNDING).nonzero()
            allowed = rates[slowing] / fall[slowing]
            amount = min(needed, allowed.min()) if slowing.size else needed
            if amount == np.inf:
                return False
            self.slip[flowing] = rates - amount * fall
            self.slip[new] += sign * amount
            self.force -= sign * amount * row
            self.force[flowing] = 0
            if amount == needed:
                self._tableau.pivot(new, row)
                self.flowing, self.force[new] = np.concatenate((flowing, (new,))), 0
                return True
            stopped = int(flowing[slowing[allowed.argmin()]])
            self._tableau.pivot(stopped, self._tableau.row(stopped))
            self.flowing, self.slip[stopped] = flowing[flowing != stopped], 0
