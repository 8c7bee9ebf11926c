"""Data that may be of any dimension, or plain numbers, and so are kept in the unit they came in."""

from dataclasses import replace
from typing import TypeVar

from pbpd_lab.checks import Arguments, Kind
from pbpd_lab.errors import InputError
from pbpd_lab.units import Array, Q, Quantity

Numbers = TypeVar("Numbers", float, Array)


def own_kind(check: Arguments, name: str, value: object, kind: Kind) -> Kind:
    """Return `kind` with the unit of `value` in place of an SI unit, for data that may have any dimension or none."""
    try:
        given = Q(value)
    except InputError:
        return kind  # the check of the value itself reports this
    if given.check("[mass]"):
        check.fail(name, value, "That is a mass. The acceleration of gravity is 'g0'; forces are 'kgf', 'tonf', 'lbf'.")
    return replace(kind, si_unit="" if str(given.units) == "dimensionless" else f"{given.units:D}")


def with_units(numbers: Numbers, units: str) -> Numbers | Quantity:
    """A quantity, or the plain numbers if there is no unit."""
    return Q(numbers, units) if units else numbers
