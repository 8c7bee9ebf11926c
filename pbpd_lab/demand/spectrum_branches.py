"""The branches of the spectrum shape that the codes share. Periods are in s, and accelerations in any one unit.

They accept the terms of `calculation.py` too, so that a calculation sheet shows the formula that was used.
"""

from pbpd_lab.calculation import Value


def rising_branch(
    *, period: Value, start: Value | float, plateau: Value | float, plateau_start: Value | float
) -> Value:
    """A straight line from the acceleration `start` at T = 0 to the `plateau`."""
    return start + (plateau - start) * period / plateau_start


def falling_branch(
    *, period: Value, plateau: Value | float, plateau_end: Value | float, decay: Value | float | None = None
) -> Value:
    """Beyond the plateau, the acceleration falls as 1/T, or as 1/T to the power `decay`."""
    return plateau * plateau_end / period if decay is None else plateau * (plateau_end / period) ** decay


def long_period_branch(
    *, period: Value, plateau: Value | float, plateau_end: Value | float, long_period: Value | float
) -> Value:
    """Beyond the `long_period`, the acceleration falls as 1/T²."""
    return plateau * plateau_end * long_period / period**2
