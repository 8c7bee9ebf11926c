"""Viscous damping of a frame."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from pbpd_lab.checks import FRACTION, PERIOD, Arguments
from pbpd_lab.errors import InputError
from pbpd_lab.units import Array, Q, Quantity, Ratio


@dataclass(frozen=True, eq=False)
class Rayleigh:
    """Rayleigh damping, proportional to the mass and to the elastic stiffness. Give it as a time history's `damping`.

    - `ratio`: the damping ratio in two modes, or at two periods.
    - `modes`: the two modes, counted from 1. By default they are the first and the third, or the last if there are
      fewer.
    - `periods`: two periods, in place of `modes`.

    The stiffness is the lateral stiffness of the floors, so yielding hinges get no spurious damping moments.
    """

    ratio: Ratio = 0.05
    modes: tuple[int, int] | None = None
    _: KW_ONLY
    periods: Quantity | None = None

    def __post_init__(self) -> None:
        with Arguments() as check:
            object.__setattr__(self, "ratio", check.scalar("ratio", self.ratio, FRACTION))
            if self.modes is not None:
                if not isinstance(self.modes, list | tuple | np.ndarray) or len(self.modes) != 2:
                    raise InputError(f"modes = {self.modes!r}: Give the numbers of two modes, such as (1, 3).")
                object.__setattr__(self, "modes", tuple(check.count("modes", mode) for mode in self.modes))
            if self.periods is not None:
                periods = check.vector("periods", self.periods, PERIOD)
                object.__setattr__(self, "periods", Q(periods, "s"))
                if len(periods) != 2 or self.modes is not None:
                    check.fail("periods", self.periods, "Give two periods, or else two modes.")


def check_damping(check: Arguments, damping: object) -> float | Rayleigh:
    return damping if isinstance(damping, Rayleigh) else check.scalar("damping", damping, FRACTION)


def modal_ratios(damping: float | Rayleigh, frequencies: Array) -> Array:
    """The damping ratio of each mode. For Rayleigh's a M + b K it is a/2ω + bω/2."""
    if not isinstance(damping, Rayleigh):
        return np.full(len(frequencies), damping)
    if damping.periods is not None:
        low, high = 2 * np.pi / damping.periods.magnitude
    elif max(modes := damping.modes or (1, min(3, len(frequencies)))) > len(frequencies):
        raise InputError(
            f"damping names mode {max(modes)}, but the frame has only {len(frequencies)}. Name a lower one."
        )
    else:
        low, high = frequencies[np.subtract(modes, 1)]
    return float(damping.ratio) * (low * high / frequencies + frequencies) / (low + high)
