"""Spectra of yielding oscillators, at constant strength and at constant ductility."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.checks import DUCTILITY, FRACTION, PERIOD, Arguments
from pbpd_lab.compiled import cores
from pbpd_lab.demand.hysteresis import Rule, check_rule
from pbpd_lab.demand.oscillators import SHORTEST_PERIOD, elastic_strengths, substeps
from pbpd_lab.demand.records import Record, require_record
from pbpd_lab.demand.response_spectra import check_period_range, length_unit
from pbpd_lab.errors import InputError
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio, from_si


@dataclass(frozen=True, eq=False)
class InelasticSpectrum:
    """Peak responses of inelastic SDOF systems, with a column for each period and a row for each value held constant.

    - `periods`: the elastic periods.
    - `reduction_factor`: R, the elastic strength demand over the yield force.
    - `ductility`: μ, the peak displacement over the yield displacement.
    - `yield_strength`: V_y/W, the yield force over the weight.
    - `displacement`: the peak displacement.
    """

    periods: Quantity
    reduction_factor: Array
    ductility: Array
    yield_strength: Array
    displacement: Quantity

    @property
    def energy_factor(self) -> Array:
        """γ = (2μ − 1)/R²: the work to push an elastoplastic spring to its peak, over the elastic energy."""
        return (2 * self.ductility - 1) / self.reduction_factor**2


def _at_period(record: Record, damping: float, rule: Rule, held: str, levels: Array, period: float) -> Array:
    """The elastic strength demand, and then μ for each level of R, or R for each level of μ, as `held` says."""
    from pbpd_lab.demand.oscillator_kernels import LANES, LARGEST_REDUCTION, least_reductions, peak_ductilities

    motion = (record.si.samples, substeps(record, period), 2 * math.pi * record.si.dt / period, damping)
    elastic = float(elastic_strengths(record, period, damping))
    if held == "reduction_factor":
        batches = (levels[i : i + LANES] / elastic for i in range(0, len(levels), LANES))
        return np.concatenate([[elastic], *(peak_ductilities(*motion, gains, np.empty(0), *rule) for gains in batches)])
    factors = least_reductions(motion, elastic, levels, (rule[0], rule[1], rule[2]))
    if math.isnan(factors.sum()):
        raise InputError(
            f"ductility = {levels.max():g} is not reached at 1/{LARGEST_REDUCTION:g} of the elastic strength. "
            "Give a lower ductility."
        )
    return np.append(elastic, factors)


def _on_all_cores(at_period: Callable[[float], Array], periods: list[float]) -> list[Array]:
    """Compute the periods on all cores. One task for each period would cost too much, so threads share a queue."""
    waiting, found = iter(enumerate(periods)), dict[int, Array]()

    def work() -> None:
        for index, period in waiting:
            found[index] = at_period(period)

    with ThreadPoolExecutor(cores()) as pool:
        helping = [pool.submit(work) for _ in range(min(cores(), len(periods)) - 1)]
        work()
        for each in helping:
            each.result()
    return [found[index] for index in range(len(periods))]


def _spectrum(
    record: Record, periods: Quantity, held: str, values: ArrayLike, damping: Ratio, hysteresis: str, hardening: Ratio
) -> InelasticSpectrum:
    require_record(record)
    with Arguments() as check:
        t = check.array("periods", periods, PERIOD)
        check_period_range(check, "periods", t, SHORTEST_PERIOD)
        levels = check.array(held, values, DUCTILITY)
        xi = check.scalar("damping", damping, FRACTION)
        rule = check_rule(check, hysteresis, hardening)
    substeps(record, t.min())  # refuses too long an analysis before any is begun
    at_period = partial(_at_period, record, xi, rule, held, levels.flatten())
    columns = np.transpose(_on_all_cores(at_period, t.ravel().tolist()))
    elastic, found = columns[0].reshape(t.shape), columns[1:].reshape(levels.shape + t.shape)[()]
    given = np.multiply.outer(levels, np.ones_like(t))
    factor, ductility = (found, given) if held == "ductility" else (given, found)
    strength = elastic / factor
    displacement = from_si(ductility * strength * (t / (2 * math.pi)) ** 2, "m", length_unit(record))
    return InelasticSpectrum(Q(t, "s"), factor, ductility, strength / GRAVITY, displacement)


def constant_strength_spectrum(
    record: Record,
    periods: Quantity,
    reduction_factor: ArrayLike,
    *,
    damping: Ratio = 0.05,
    hysteresis: str = "bilinear",
    hardening: Ratio = 0.0,
) -> InelasticSpectrum:
    """Find the ductility demands of SDOF systems of a given strength, and return them as an `InelasticSpectrum`.

    - `record`: the ground motion, a `Record`.
    - `periods`: one elastic period or several, such as ``Q([0.2, 0.5, 1], "s")``.
    - `reduction_factor`: R, the elastic strength demand over the yield force. A list gives a row for each value.
    - `damping`: the viscous damping ratio ξ, such as 0.05.
    - `hysteresis`: the hysteresis rule: ``"bilinear"``, ``"takeda"`` or ``"pinched"``, as defined in `hysteresis_loop`.
    - `hardening`: the post-yield stiffness over the elastic stiffness.
    """
    return _spectrum(record, periods, "reduction_factor", reduction_factor, damping, hysteresis, hardening)


def constant_ductility_spectrum(
    record: Record,
    periods: Quantity,
    ductility: ArrayLike,
    *,
    damping: Ratio = 0.05,
    hysteresis: str = "bilinear",
    hardening: Ratio = 0.0,
) -> InelasticSpectrum:
    """Find the highest strength at which each SDOF system reaches a ductility, and return an `InelasticSpectrum`.

    Strengths are scanned downward from the elastic demand in steps of 2%, and the first step that passes the target is
    refined. A ductility that reaches the target and falls back within one step is missed. It runs on all cores.

    - `record`: the ground motion, a `Record`.
    - `periods`: one elastic period or several, such as ``Q([0.2, 0.5, 1], "s")``.
    - `ductility`: the target ductility μ. A list gives a row for each value, from one scan.
    - `damping`: the viscous damping ratio ξ, such as 0.05.
    - `hysteresis`: the hysteresis rule: ``"bilinear"``, ``"takeda"`` or ``"pinched"``, as defined in `hysteresis_loop`.
    - `hardening`: the post-yield stiffness over the elastic stiffness.
    """
    return _spectrum(record, periods, "ductility", ductility, damping, hysteresis, hardening)
