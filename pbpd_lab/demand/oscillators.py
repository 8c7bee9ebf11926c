"""The response history of an elastic or inelastic single-degree-of-freedom (SDOF) system, or oscillator."""

import math
from dataclasses import dataclass

import numpy as np

from pbpd_lab import limits
from pbpd_lab.checks import FACTOR, FRACTION, PERIOD, Arguments, Kind
from pbpd_lab.demand.hysteresis import Rule, check_rule
from pbpd_lab.demand.records import Record, require_record
from pbpd_lab.demand.response_spectra import check_period_range, length_unit, pseudo_accelerations
from pbpd_lab.errors import InputError
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio, from_si

SHORTEST_PERIOD = 0.001  # s; the number of steps grows as 1/T
_STEPS_PER_PERIOD = 60
_LONGEST_STEP = 0.005  # s; a long-period system must still resolve the ground motion's high frequencies
STRENGTH = Kind("the yield force over the weight", "", "0.2")
_ELASTIC = Rule(1.0, 0.0, 0.0)  # bilinear, with no change of slope


@dataclass(frozen=True, eq=False)
class Energy:
    """The terms of the energy balance over time, for motion relative to the ground. For an SDOF system, per unit mass.

    - `input`: the input energy, which is the sum of the other four.
    - `kinetic`: the kinetic energy.
    - `damping`: the energy dissipated by viscous damping.
    - `strain`: the elastic strain energy, which unloading would recover.
    - `hysteretic`: the energy dissipated by yielding.
    """

    input: Quantity
    kinetic: Quantity
    damping: Quantity
    strain: Quantity
    hysteretic: Quantity


@dataclass(frozen=True, eq=False)
class OscillatorHistory:
    """The response of an SDOF system at every step of the analysis, which may be finer than the record's.

    - `time`, `displacement`: the time of each step, and the displacement relative to the ground.
    - `force`: the restoring force over the weight.
    - `energy`: the terms of the energy balance.
    - `peak_displacement`: the largest absolute displacement.
    - `residual_displacement`: the displacement, with its sign, that remains if the spring is unloaded at the end.
    - `yield_strength`, `yield_displacement`, `ductility`: V_y/W, u_y and the peak displacement over u_y. They are None
      for an elastic system.
    """

    time: Quantity
    displacement: Quantity
    force: Array
    energy: Energy
    peak_displacement: Quantity
    residual_displacement: Quantity
    yield_strength: float | None
    yield_displacement: Quantity | None
    ductility: float | None


def substeps(record: Record, period: float) -> int:
    """The number of an oscillator's steps in each step of a record."""
    return divide_step(record, min(period / _STEPS_PER_PERIOD, _LONGEST_STEP))


def divide_step(record: Record, longest: float, most: int = limits.TIME_STEPS) -> int:
    """Into how many parts the record's step must be cut to be no longer than `longest`, within `most` steps in all."""
    samples, dt = record.si
    parts = math.ceil(dt / longest * (1 - 1e-9))
    if (steps := parts * (len(samples) - 1)) > most:
        raise InputError(
            f"record = {record.name!r} has {len(samples):,} samples at dt = {dt:g} s. To follow it in "
            f"steps of {longest:.2g} s would take {steps:,} steps, and the limit is {most:,}. "
            "Check dt and its unit, or use a shorter record or a longer period."
        )
    return parts


def elastic_strengths(record: Record, seconds: Array | float, damping: float) -> Array:
    """The elastic strength demand per unit mass, in m/s²."""
    if not record.si.samples.any():
        raise InputError(
            f"record = {record.name!r} is zero throughout, so it demands no strength. Give one that moves."
        )
    return pseudo_accelerations(record, seconds, damping)


def cumulative_work(force: Array, displacement: Array) -> Array:
    return np.append(0.0, np.cumsum((force[1:] + force[:-1]) / 2 * np.diff(displacement)))


def oscillator(
    record: Record,
    period: Quantity,
    *,
    damping: Ratio = 0.05,
    reduction_factor: float | None = None,
    yield_strength: Ratio | None = None,
    hysteresis: str = "bilinear",
    hardening: Ratio = 0.0,
) -> OscillatorHistory:
    """Compute the response of a single-degree-of-freedom (SDOF) system from rest: ü + 2ξω u̇ + f(u)/m = −ü_g.

    The damping coefficient keeps its elastic value. Time steps are at most T/60 and 0.005 s.

    - `record`: the ground motion, a `Record`.
    - `period`: the elastic period T, such as ``Q(0.5, "s")``.
    - `damping`: the viscous damping ratio ξ, such as 0.05.
    - `reduction_factor`: R, the elastic strength demand over the yield force.
    - `yield_strength`: V_y/W, in place of `reduction_factor`. With neither, the system stays elastic.
    - `hysteresis`: the hysteresis rule: ``"bilinear"``, ``"takeda"`` or ``"pinched"``, as defined in `hysteresis_loop`.
    - `hardening`: the post-yield stiffness over the elastic stiffness.

    Returns an `OscillatorHistory`.
    """
    require_record(record)
    with Arguments() as check:
        t = check.scalar("period", period, PERIOD)
        check_period_range(check, "period", t, SHORTEST_PERIOD)
        xi = check.scalar("damping", damping, FRACTION)
        rule = check_rule(check, hysteresis, hardening)
        if reduction_factor is not None:
            reduction_factor = check.scalar("reduction_factor", reduction_factor, FACTOR)
        if yield_strength is not None:
            yield_strength = check.scalar("yield_strength", yield_strength, STRENGTH)
            if reduction_factor is not None:
                check.fail("yield_strength", yield_strength, "reduction_factor also sets it. Give only one of the two.")
    parts = substeps(record, t)
    from pbpd_lab.demand.oscillator_kernels import follow, peak_ductilities

    if reduction_factor is not None:
        yield_strength = float(elastic_strengths(record, t, xi)) / reduction_factor / GRAVITY
    if yield_strength is None:
        rule = _ELASTIC
    omega, strength = 2 * math.pi / t, GRAVITY * (yield_strength or 1.0)
    load, dt, uy = -record.si.samples, record.si.dt, strength / omega**2
    x = np.zeros((len(load) - 1) * parts + 1)
    ductility = float(peak_ductilities(load, parts, omega * dt, xi, np.array([1 / strength]), x, *rule)[0])
    force, stiffness = follow(x, *rule)

    time = np.arange(len(x)) * dt / parts
    u, spring, springback = x * uy, force * strength, force / stiffness * uy
    velocity = np.append(0.0, np.gradient(u, dt / parts)[1:])
    strain = spring * springback / 2
    energies = (
        cumulative_work(np.interp(time, time[::parts], load), u),
        velocity**2 / 2,
        cumulative_work(2 * xi * omega * velocity, u),
        strain,
        cumulative_work(spring, u) - strain,
    )
    length = length_unit(record)
    return OscillatorHistory(
        time=Q(time, "s"),
        displacement=from_si(u, "m", length),
        force=spring / GRAVITY,
        energy=Energy(*(from_si(energy, "m**2/s**2", f"{length}**2/s**2") for energy in energies)),
        peak_displacement=from_si(ductility * uy, "m", length),
        residual_displacement=from_si(u[-1] - springback[-1], "m", length),
        yield_strength=yield_strength,
        yield_displacement=from_si(uy, "m", length) if yield_strength else None,
        ductility=ductility if yield_strength else None,
    )
