"""The end of a spectrum's plateau, T_s, below which a yielding structure moves further than an elastic one."""

import numpy as np

from pbpd_lab.checks import PERIOD, Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.errors import InputError
from pbpd_lab.units import Quantity

_RIGID = 0.1  # seconds


def check_corner(check: Arguments, corner_period: Quantity | None) -> float | None:
    """Check a corner period, which may be left out."""
    if corner_period is None:
        return None
    if (corner := check.scalar("corner_period", corner_period, PERIOD)) <= _RIGID:
        check.fail("corner_period", corner_period, "Give the period at which the plateau ends, above 0.1 s.")
    return corner


def short_period_factor(period: float, corner: float) -> float:
    """A line from 1.5 at 0.1 s to 1 at T_s. It is C₁ in the linear procedure, and the cap on C₁ in FEMA 356."""
    return 1.0 if period >= corner else float(np.interp(period, [_RIGID, max(corner, _RIGID)], [1.5, 1.0]))


def plateau_end(spectrum: Spectrum, given: float | None) -> float:
    """T_s as `given`, or the period at which the spectrum's flat top ends."""
    if given is not None:
        return given
    if not spectrum.si.is_flat:
        raise InputError(
            f"corner_period is needed, since {spectrum.name!r} shows no plateau. Give the period at which it starts "
            f"to fall. It is last at 90% of its peak at {spectrum.corner_period:.2g~P}."
        )
    return float(spectrum.corner_period.magnitude)
