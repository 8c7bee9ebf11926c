"""Elastic response spectra."""

import math
from dataclasses import dataclass

import numpy as np

from pbpd_lab.checks import FRACTION, PERIOD, Arguments
from pbpd_lab.demand.records import Record, require_record
from pbpd_lab.units import Array, Q, Quantity, Ratio, from_si, unit

_LONGEST_PERIOD = 1000.0  # s; beyond it, rounding spoils the exact solution


@dataclass(frozen=True, eq=False)
class ResponseSpectrum:
    """The elastic response spectrum of a record.

    - `periods`: the periods T.
    - `displacement`: the peak displacement D of an elastic SDOF system at each period.
    - `pseudo_velocity`, `pseudo_acceleration`: ωD and ω²D.
    """

    periods: Quantity
    displacement: Quantity
    pseudo_velocity: Quantity
    pseudo_acceleration: Quantity


def length_unit(record: Record) -> str:
    """The unit of length within a record's unit of acceleration, or meters if it names none."""
    names = [name for name, _ in record.acceleration.unit_items()]
    lengths = [name for name in names if unit(name).dimensionality == unit("m").dimensionality]
    return lengths[0] if lengths else "cm" if "galileo" in names else "m"


def check_period_range(check: Arguments, name: str, seconds: Array | float, shortest: float = 0.0) -> None:
    """Refuse periods that the solvers cannot follow."""
    for period in np.ravel(seconds):
        if period < shortest or period > _LONGEST_PERIOD:
            check.fail(name, Q(period, "s"), f"Give periods from {shortest:g} to {_LONGEST_PERIOD:g} s.")
            return


def pseudo_accelerations(record: Record, seconds: Array | float, damping: float) -> Array:
    """ω²D in m/s², in the shape of `seconds`."""
    from pbpd_lab.demand.oscillator_kernels import elastic_peak

    samples, dt = record.si.samples, record.si.dt
    pga = np.abs(samples).max()
    peaks = [elastic_peak(samples, 2 * math.pi * dt / t, damping) if t > 1e-12 else pga for t in np.ravel(seconds)]
    return np.reshape(peaks, np.shape(seconds))


def response_spectrum(record: Record, periods: Quantity, damping: Ratio = 0.05) -> ResponseSpectrum:
    """The elastic spectrum, exact for a ground acceleration that is linear between samples.

    Peaks between samples count, so values can be slightly above those of programs that look only at the samples.
    Oscillators start at rest and are followed to the end of the record. T = 0 gives the PGA, and short
    periods tend to it unless the record starts with a large jump, which makes them overshoot.
    Lengths are in the record's own unit, or in meters for a record in g0.

    - `record`: the ground motion, a `Record`.
    - `periods`: one elastic period or several, such as ``Q([0.2, 0.5, 1], "s")``.
    - `damping`: the viscous damping ratio ξ, such as 0.05.

    Returns a `ResponseSpectrum`.
    """
    require_record(record)
    with Arguments() as check:
        t = check.array("periods", periods, PERIOD.or_zero())
        check_period_range(check, "periods", t)
        xi = check.scalar("damping", damping, FRACTION)
    sa, per_radian, length = pseudo_accelerations(record, t, xi), t / (2 * math.pi), length_unit(record)
    return ResponseSpectrum(
        periods=Q(t, "s"),
        displacement=from_si(sa * per_radian**2, "m", length),
        pseudo_velocity=from_si(sa * per_radian, "m/s", f"{length}/s"),
        pseudo_acceleration=from_si(sa, "m/s**2", f"{record.acceleration.units:D}"),
    )
