"""A ground motion."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pbpd_lab.checks import ACCELERATION, FACTOR, PERIOD, Arguments, require
from pbpd_lab.errors import InputError
from pbpd_lab.limits import SAMPLES
from pbpd_lab.units import Array, Q, Quantity, magnitude


class Motion(NamedTuple):
    """A record in SI."""

    samples: Array
    dt: float


@dataclass(frozen=True, eq=False)
class Record:
    """A ground motion: accelerations at equal time steps, taken as linear between samples.

    - `acceleration`: the samples, such as ``Q([0, 0.01, -0.02], "g0")``.
    - `dt`: the time step.
    - `name`: the text that identifies it in figures and messages.
    - `event`, `station`: the names of the earthquake and of the recording station.
    - `magnitude`: the earthquake's magnitude.
    - `site_class`: the site's NEHRP letter.
    - `vs30`: the mean shear-wave velocity of the top 30 m.

    The last five are None where they are unknown.
    """

    acceleration: Quantity
    dt: Quantity
    name: str = "Record"
    _: KW_ONLY
    event: str | None = None
    station: str | None = None
    magnitude: float | None = None
    site_class: str | None = None
    vs30: Quantity | None = None

    def __post_init__(self) -> None:
        _check_length(self.acceleration)
        with Arguments() as check:
            samples = check.vector("acceleration", self.acceleration, ACCELERATION.signed())
            dt = check.scalar("dt", self.dt, PERIOD)
        if len(samples) < 2:
            raise InputError("acceleration has one value. A record needs at least two.")
        given = Q(self.acceleration)
        copy = Q(given.magnitude, given.units)
        copy.magnitude.setflags(write=False)
        object.__setattr__(self, "acceleration", copy)
        object.__setattr__(self, "dt", Q(dt, "s"))

    @property
    def time(self) -> Quantity:
        """The time of each sample, from zero."""
        return Q(np.arange(len(self.acceleration)) * self.si.dt, "s")

    @property
    def pga(self) -> Quantity:
        """The peak ground acceleration."""
        return Q(np.abs(self.acceleration.magnitude).max(), self.acceleration.units)

    def scaled(self, factor: float) -> "Record":
        """Return the record with all its accelerations multiplied.

        - `factor`: the multiplier. A negative one reverses the motion.
        """
        with Arguments() as check:
            factor = check.scalar("factor", factor, FACTOR.signed())
        return replace(self, acceleration=self.acceleration * factor)

    @cached_property
    def si(self) -> Motion:
        return Motion(magnitude(self.acceleration, "m/s**2"), float(self.dt.magnitude))


def _check_length(acceleration: object) -> None:
    """Count the samples as they were given, before anything copies them."""
    values = acceleration.magnitude if isinstance(acceleration, Quantity) else acceleration
    count = values.size if isinstance(values, np.ndarray) else len(values) if isinstance(values, Sequence) else 1
    if count > SAMPLES:
        raise InputError(
            f"acceleration has {count:,} samples, over the limit of {SAMPLES:,}. "
            "Keep only the strong part of the motion, or take a longer step."
        )


def require_record(record: object) -> None:
    require("record", record, Record, "demand.read_record, el_centro or far_field_records")


def check_records(check: Arguments, records: Record | Iterable[Record]) -> list[Record]:
    """Check one record or several."""
    suite = list(records) if isinstance(records, Iterable) else [records]
    if not suite or not all(isinstance(record, Record) for record in suite):
        check.fail("records", records, "Give a Record or a list of them, as from demand.far_field_records.")
    return suite
