"""The capacity spectrum method: the target displacement by equivalent linearization."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.analysis import Pushover
from pbpd_lab.analysis.bilinear import bends
from pbpd_lab.assess.procedures.equivalent import EquivalentOscillator, search_on, spectral_displacement
from pbpd_lab.assess.procedures.plateau import check_corner, plateau_end
from pbpd_lab.assess.procedures.target_search import State
from pbpd_lab.checks import Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.demand.design_spectra import Shape, require_spectrum
from pbpd_lab.errors import RangeWarning, each_warning_once, warn
from pbpd_lab.units import Array, Q, Quantity, from_si

# Type of behavior: (κ for small loops, the damping in percent up to which it holds, κ = a − b x beyond, floors).
_BEHAVIORS = {
    "A": (1.0, 16.25, (1.13, 0.51), (0.33, 0.50)),
    "B": (0.67, 25.0, (0.845, 0.446), (0.44, 0.56)),
    "C": (0.33, math.inf, (0.33, 0.0), (0.56, 0.67)),
}
_LARGEST_DUCTILITY = 10
_LARGEST_X = 0.9  # beyond this x the formulas for κ x decrease, and the minimum reduction factors govern anyway


@dataclass(frozen=True)
class PerformancePoint:
    """The performance point, where the capacity spectrum meets the reduced demand spectrum.

    - `roof_displacement`, `base_shear`: the point on the building's capacity curve.
    - `spectral_displacement`, `spectral_acceleration`: the same point for the equivalent SDOF system.
    - `ductility`: the ductility at that point. It is below 1 if the structure is elastic.
    - `effective_period`, `effective_damping`: the period and the damping ratio of the equivalent linear system.
    - `reduced_spectrum`: the demand spectrum at that damping.
    - `state`: ``"elastic"`` if the target lies before the first bend of the curve, and otherwise ``"yielded"``.
    """

    roof_displacement: Quantity
    base_shear: Quantity
    spectral_displacement: Quantity
    spectral_acceleration: Quantity
    ductility: float
    effective_period: Quantity
    effective_damping: float
    reduced_spectrum: Spectrum = field(repr=False)
    state: State = "yielded"


@each_warning_once()
def capacity_spectrum_method(
    structure: Pushover | EquivalentOscillator,
    spectrum: Spectrum,
    *,
    version: str = "FEMA 440",
    behavior: str = "A",
    corner_period: Quantity | None = None,
) -> PerformancePoint:
    """Find the `PerformancePoint` by the capacity spectrum method. If there are several, the first is returned.

    - `structure`: a `Pushover`, or an `EquivalentOscillator` for a capacity curve from elsewhere.
    - `spectrum`: the elastic spectrum, at 5% damping.
    - `version`: ``"ATC-40"`` takes the secant period, and the damping of one full cycle. ``"FEMA 440"`` takes both from
      the ductility, by the formulas that it gives for any shape of loop.
    - `behavior`: ATC-40's type: ``"A"`` for full loops, ``"B"`` for moderately pinched ones, and ``"C"`` for poor ones.
    - `corner_period`: T_s for ATC-40. By default it is the end of the spectrum's plateau.
    """
    system = search_on(structure)
    require_spectrum(spectrum)
    with Arguments() as check:
        is_440 = check.choice("version", version, ("FEMA 440", "ATC-40")) == "FEMA 440"
        behavior = check.choice("behavior", behavior, _BEHAVIORS)
        corner = check_corner(check, corner_period)
    t_s = math.nan if is_440 else plateau_end(spectrum, corner)

    def linearized(d: Array, v: Array) -> tuple[float, float, Callable[[ArrayLike], Array]]:
        if is_440:
            lengthening, damping = _fema_440(_ductility(d, v, system.stiffness))
            reduced = partial(_divided, spectrum, 4 / (5.6 - math.log(damping)))
            return lengthening * system.period_at(system.stiffness), damping, reduced
        # The bilinear curve has the same area as the real one, so its loop's area follows without fitting it.
        damping, factors = _atc_40(2 * float(np.trapezoid(v, d) / (v[-1] * d[-1])) - 1, behavior)
        return system.period_at(v[-1] / d[-1]), damping, partial(_reduced, spectrum, t_s, *factors)

    def demand(trial: float) -> float:
        d, v = system.part(trial)
        if v[-1] <= 1e-9 * v.max():
            return math.inf
        period, _, reduced = linearized(d, v)
        return system.participation_factor * spectral_displacement(float(reduced(period)), period)

    d, v = system.part(system.meet(demand, "There is no performance point on the curve"))
    period, damping, reduced = linearized(d, v)
    ductility, units = _ductility(d, v, system.stiffness), system.curve.units
    if (state := system.state(d[-1])) == "elastic":
        ductility = system.elastic_ductility(float(d[-1]))
    if is_440 and ductility > _LARGEST_DUCTILITY:
        warn(
            f"The ductility is {ductility:.3g}. Past {_LARGEST_DUCTILITY}, FEMA 440's fit is extrapolated. "
            "Run time histories.",
            RangeWarning,
        )
    return PerformancePoint(
        roof_displacement=units.length(d[-1]),
        base_shear=units.force(v[-1]),
        spectral_displacement=units.length(d[-1] / system.participation_factor),
        spectral_acceleration=from_si(v[-1] / system.modal_mass, "m/s**2", "g0"),
        ductility=ductility,
        effective_period=Q(period, "s"),
        effective_damping=damping / 100,
        reduced_spectrum=Spectrum(f"{spectrum.name}, at {damping:.1f}% damping", Shape(reduced)),
        state=state,
    )


def _ductility(d: Array, v: Array, stiffness: float) -> float:
    """The ductility of ATC-40's bilinear curve, which has the same first slope, last point and area."""
    if not bends(d, v):
        return 1.0
    return max(float(d[-1] * (stiffness * d[-1] - v[-1]) / (2 * np.trapezoid(v, d) - v[-1] * d[-1])), 1.0)


def _atc_40(fullness: float, behavior: str) -> tuple[float, tuple[float, float]]:
    """The damping in percent, and the factors SRA and SRV, for x = (ay dp − dy ap)/(ap dp)."""
    kappa, limit, (a, b), (least_sra, least_srv) = _BEHAVIORS[behavior]
    x = min(max(fullness, 0.0), _LARGEST_X)
    damping = 5 + 63.7 * x * (kappa if 63.7 * x <= limit else a - b * x)
    sra, srv = (3.21 - 0.68 * math.log(damping)) / 2.12, (2.31 - 0.41 * math.log(damping)) / 1.65
    return damping, (max(sra, least_sra), max(srv, least_srv))


def _reduced(spectrum: Spectrum, corner: float, sra: float, srv: float, period: ArrayLike) -> Array:
    """The reduced spectrum of ATC-40. SRA reduces the plateau more than SRV does the rest, so the plateau lengthens."""
    return np.minimum(sra * spectrum.si.at(np.minimum(period, corner)), srv * spectrum.si.at(period))


def _divided(spectrum: Spectrum, divisor: float, period: ArrayLike) -> Array:
    return spectrum.si.at(period) / divisor


def _fema_440(ductility: float) -> tuple[float, float]:
    """FEMA 440's effective period over the initial period, and its effective damping in percent."""
    plastic = ductility - 1
    if ductility < 4:
        return 1 + 0.20 * plastic**2 - 0.038 * plastic**3, 5 + 4.9 * plastic**2 - 1.1 * plastic**3
    if ductility <= 6.5:
        return 1.28 + 0.13 * plastic, 19 + 0.32 * plastic
    lengthening = 1 + 0.89 * (math.sqrt(plastic / (1 + 0.05 * (ductility - 2))) - 1)
    return lengthening, 5 + 19 * (0.64 * plastic - 1) / (0.64 * plastic) ** 2 * lengthening**2
