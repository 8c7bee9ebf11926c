"""The response history of an SDOF system with a damper, or on isolators."""

import math
from dataclasses import dataclass

import numpy as np

from pbpd_lab import limits
from pbpd_lab.assess.devices.dampers import Device, Isolator, Link, TunedMassDamper, ViscousDamper
from pbpd_lab.checks import FRACTION, PERIOD, Arguments
from pbpd_lab.demand import Energy
from pbpd_lab.demand.oscillators import STRENGTH, cumulative_work, divide_step
from pbpd_lab.demand.records import Record, require_record
from pbpd_lab.demand.response_spectra import check_period_range, length_unit
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio, from_si

_STEPS_PER_PERIOD = 500  # a rigid slider's force is accurate only to first order in the step
_STEPS_PER_SHORTEST_PERIOD = 60
_LONGEST_STEP = 0.002  # s
_DAMPING_MISMATCH = 2  # the factor by which a damper may miss its damping ratio without a warning


@dataclass(frozen=True, eq=False)
class DampedHistory:
    """The response of an SDOF system with a device, at every step of the analysis.

    - `time`: the time of each step.
    - `displacement`, `force`: the deformation of the structure's own spring, and its force over the weight.
    - `stroke`, `device_force`: the deformation of the device, and its force over the weight.
    - `acceleration`: the total acceleration of the structure's mass, which includes the ground's.
    - `energy`: the terms of the energy balance. `energy.hysteretic` belongs to the structure alone.
    - `device_energy`: the work done on the device. It is included in `energy.damping`.
    """

    time: Quantity
    displacement: Quantity
    force: Array
    stroke: Quantity
    device_force: Array
    acceleration: Quantity
    energy: Energy
    device_energy: Quantity

    @property
    def peak_displacement(self) -> Quantity:
        """The largest deformation of the structure."""
        return _peak(self.displacement)

    @property
    def peak_stroke(self) -> Quantity:
        """The largest deformation of the device."""
        return _peak(self.stroke)

    @property
    def peak_acceleration(self) -> Quantity:
        """The largest total acceleration of the structure's mass."""
        return _peak(self.acceleration)


def _peak(history: Quantity) -> Quantity:
    return Q(np.abs(history.magnitude).max(), history.units)


def _layout(device: Device | None) -> tuple[Array, Array, Array]:
    """The masses, the matrix from their displacements to the structure's and device's deformations, and its inverse."""
    if isinstance(device, TunedMassDamper):
        masses, deforms = [1, device.mass_ratio], [[1, 0], [-1, 1]]
    elif isinstance(device, Isolator):
        masses, deforms = [1, device.mass_ratio], [[1, -1], [0, 1]]
    else:
        masses, deforms = [1], [[1], [1]]
    return np.array(masses, float), np.array(deforms, float), np.linalg.pinv(np.array(deforms, float))


def _substeps(record: Record, period: float, shortest: float) -> int:
    """Into how many parts to cut the record's step. `shortest` is the period of the fastest vibration."""
    for_structure, for_device = min(period / _STEPS_PER_PERIOD, _LONGEST_STEP), shortest / _STEPS_PER_SHORTEST_PERIOD
    parts = divide_step(record, for_structure, limits.DEVICE_STEPS)
    try:
        return max(parts, divide_step(record, for_device, limits.DEVICE_STEPS))
    except InputError as error:
        raise InputError(
            f"period = {period:g} s with this device vibrates at {shortest:.2g} s. For a rigid device, leave out its "
            f"stiffness. {error}"
        ) from None


def _warn_if_sized_for_another_stroke(damper: ViscousDamper, stroke: Quantity) -> None:
    """A nonlinear damper's damping ratio is proportional to its amplitude to the power α − 1."""
    if damper.amplitude is None or stroke.magnitude == 0:
        return
    amplitude = damper.amplitude.to(stroke.units)
    factor = float(stroke / amplitude) ** (damper.exponent - 1)
    if not 1 / _DAMPING_MISMATCH <= factor <= _DAMPING_MISMATCH:
        warn(
            f"The damper was sized to add {damper.damping:.0%} of damping at amplitude = {amplitude:.3g~P}, but its "
            f"stroke peaks at {stroke:.3g~P}, where on a rigid brace it adds {damper.damping * factor:.0%}. "
            "To get the damping that you asked for, give an amplitude near the stroke.",
            AssumptionWarning,
        )


def damped_oscillator(
    record: Record,
    period: Quantity,
    device: Device | None,
    *,
    damping: Ratio = 0.05,
    yield_strength: Ratio | None = None,
    hardening: Ratio = 0.0,
) -> DampedHistory:
    """Compute the response of a bilinear SDOF system that has a damper or an isolator. Returns a `DampedHistory`.

    - `record`: the ground motion, a `Record`.
    - `period`: the elastic period of the structure without the device, on a fixed base.
    - `device`: a `ViscousDamper`, `HystereticDamper`, `TunedMassDamper` or `Isolator`, or None for comparison.
    - `damping`: the structure's own viscous damping ratio.
    - `yield_strength`: the structure's V_y/W. Without it the structure stays elastic.
    - `hardening`: the structure's post-yield stiffness over its elastic stiffness.

    It warns if a nonlinear damper, at the stroke that it reaches, adds under half or over twice its intended damping.
    """
    require_record(record)
    with Arguments() as check:
        t = check.scalar("period", period, PERIOD)
        check_period_range(check, "period", t)
        if not isinstance(device, Device | None):
            check.fail("device", device, "Give a ViscousDamper, HystereticDamper, TunedMassDamper, Isolator or None.")
        xi = check.scalar("damping", damping, FRACTION)
        strength = math.inf if yield_strength is None else check.scalar("yield_strength", yield_strength, STRENGTH)
        slope = check.scalar("hardening", hardening, FRACTION)
    from pbpd_lab.assess.devices.kernels import integrate  # numba is slow to import

    omega = 2 * math.pi / t
    link = Link() if device is None else device.si(omega)
    masses, deforms, moves = _layout(device)
    mobility, dashpots = deforms / masses @ deforms.T, np.array([2 * xi * omega, link.dashpot])
    stiffnesses = [omega**2, link.spring + (link.brace if link.brace < math.inf else 0)]
    shortest = 2 * math.pi / math.sqrt(np.linalg.eigvals(mobility * stiffnesses).real.max())
    parts = _substeps(record, t, shortest)
    samples, dt = record.si.samples, record.si.dt / parts
    time = np.arange((len(samples) - 1) * parts + 1) * dt
    ground = np.interp(time, time[::parts], samples)

    drag = dt / 2 * mobility * dashpots
    keep = np.linalg.solve(np.eye(2) + drag, np.eye(2) - drag)
    push = np.linalg.solve(np.eye(2) + drag, dt * np.column_stack([mobility, deforms.sum(axis=1)]))
    structure = np.array([omega**2, strength * GRAVITY, slope])
    out = integrate(ground, dt, np.ascontiguousarray(keep), np.ascontiguousarray(push), structure, np.array(link))
    (u, stroke), rates, (spring, _) = out[:2], out[2:4], out[4:]
    totals = out[4:] + dashpots[:, None] * rates

    strain, absorbed = spring**2 / (2 * omega**2), cumulative_work(totals[1], stroke)
    energies = (
        cumulative_work(-ground, masses @ moves @ out[:2]),
        masses @ (moves @ rates) ** 2 / 2,
        cumulative_work(totals[0] - spring, u) + absorbed,
        strain,
        cumulative_work(spring, u) - strain,
        absorbed,
    )
    length = length_unit(record)
    *terms, device_energy = (from_si(energy, "m**2/s**2", f"{length}**2/s**2") for energy in energies)
    history = DampedHistory(
        time=Q(time, "s"),
        displacement=from_si(u, "m", length),
        force=spring / GRAVITY,
        stroke=from_si(np.zeros_like(stroke) if device is None else stroke, "m", length),
        device_force=totals[1] / GRAVITY,
        acceleration=from_si(-deforms[:, 0] @ totals, "m/s**2", "g0"),
        energy=Energy(*terms),
        device_energy=device_energy,
    )
    if isinstance(device, ViscousDamper):
        _warn_if_sized_for_another_stroke(device, history.peak_stroke)
    return history
