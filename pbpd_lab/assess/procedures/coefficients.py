"""Target displacement by the coefficient method: an elastic displacement, times a factor for each neglected effect."""

import math
from dataclasses import dataclass, replace

from pbpd_lab.analysis import Pushover
from pbpd_lab.assess.procedures.equivalent import EquivalentOscillator, search_on, spectral_displacement
from pbpd_lab.assess.procedures.plateau import check_corner, plateau_end, short_period_factor
from pbpd_lab.assess.procedures.target_search import State, TargetSearch
from pbpd_lab.checks import FACTOR, PORTION, Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.demand.design_spectra import require_spectrum
from pbpd_lab.errors import AssumptionWarning, RangeWarning, each_warning_once, warn
from pbpd_lab.units import Q, Quantity, Ratio, from_si

_SITE_FACTORS = {"A": 130, "B": 130, "C": 90, "D": 60, "E": 60, "F": 60}
_SOFT_CORNER = 0.75  # s; a longer plateau indicates soft ground
_LONG_PERIOD = 1.0  # s; beyond it FEMA 440's C1 is 1, whatever the site
_SLOPE = replace(FACTOR, low=-1.0, high=0.0, example="-0.05")


@dataclass(frozen=True)
class CoefficientTarget:
    """The target displacement by the coefficient method.

    - `roof_displacement`: the target, C0 C1 C2 C3 Sa (Te/2π)².
    - `base_shear`: the base shear at the target.
    - `effective_period`, `spectral_acceleration`: Te, and Sa at that period.
    - `yield_shear`: V_y of the bilinear fit.
    - `strength_ratio`: the elastic strength demand over `yield_shear`.
    - `strength_limit`: FEMA 440's limit on that ratio. Above it the structure may be dynamically unstable, and the
      method does not apply. It is infinite if the curve does not fall.
    - `c0`, `c1`, `c2`, `c3`: the coefficients.
    - `state`: ``"elastic"`` if the target lies before the first bend of the curve, and otherwise ``"yielded"``.
    """

    roof_displacement: Quantity
    base_shear: Quantity
    effective_period: Quantity
    spectral_acceleration: Quantity
    yield_shear: Quantity
    strength_ratio: float
    strength_limit: float
    c0: float
    c1: float
    c2: float
    c3: float
    state: State = "yielded"


@each_warning_once()
def coefficient_method(
    structure: Pushover | EquivalentOscillator,
    spectrum: Spectrum,
    *,
    version: str = "FEMA 440",
    site_class: str = "D",
    c2: float | None = None,
    corner_period: Quantity | None = None,
    p_delta_slope: Ratio | None = None,
    near_field_factor: float = 0.8,
) -> CoefficientTarget:
    """Find the target displacement by the coefficient method, and return it as a `CoefficientTarget`.

    The bilinear fit is repeated until it ends at the target, but FEMA 440's goes no further than the curve's peak. In
    the strength ratio, Cm is the first mode's mass ratio.

    - `structure`: a `Pushover`, or an `EquivalentOscillator` for a capacity curve from elsewhere.
    - `spectrum`: the elastic spectrum, at 5% damping.
    - `version`: ``"FEMA 440"`` or ``"FEMA 356"``.
    - `site_class`: A to F, for FEMA 440's C1. D, E and F all give the same value, which is the largest.
    - `c2`: a value in place of FEMA 440's formula, which is meant for degrading hysteresis, or in place of 1 in FEMA
      356.
    - `corner_period`: T_s for FEMA 356's C1. By default it is the end of the spectrum's plateau.
    - `p_delta_slope`: α_PΔ, the slope due to P-Δ alone over K_e. A pushover supplies it, and otherwise it is 0 by
      default. The strength limit uses α_e = α_PΔ + λ (α_2 − α_PΔ), where α_2 is the whole falling slope over K_e.
    - `near_field_factor`: λ, which is 0.8 near a fault, and 0.2 far from one.
    """
    system = search_on(structure)
    require_spectrum(spectrum)
    with Arguments() as check:
        is_440 = check.choice("version", version, ("FEMA 440", "FEMA 356")) == "FEMA 440"
        site_class = check.choice("site_class", site_class, _SITE_FACTORS)
        given_c2 = None if c2 is None else check.scalar("c2", c2, FACTOR)
        corner = check_corner(check, corner_period)
        leaning = None if p_delta_slope is None else check.scalar("p_delta_slope", p_delta_slope, _SLOPE)
        near_field = check.scalar("near_field_factor", near_field_factor, PORTION)
    curve, c0 = system.curve, system.participation_factor
    peak, t_s = curve.si.d[curve.si.v.argmax()], math.nan if is_440 else plateau_end(spectrum, corner)

    def terms(trial: float) -> tuple[float, float, float, float, tuple[float, float, float]]:
        d_y, v_y, t_e = system.fit(min(trial, peak) if is_440 else trial, hardening=True)
        s_a = float(spectrum.si.at(t_e))
        ratio = s_a * system.modal_mass / v_y
        if is_440:
            c1, c2, c3 = _fema_440(max(ratio, 1), t_e, _SITE_FACTORS[site_class])
        else:
            slope = (system.part(trial)[1][-1] / v_y - 1) / (trial / d_y - 1) if trial > d_y * (1 + 1e-9) else 0.0
            c1, c2, c3 = _fema_356(max(ratio, 1), t_e, t_s, float(slope))
        return v_y, t_e, s_a, ratio, (c1, given_c2 or c2, c3)

    def demand(trial: float) -> float:
        _, t_e, s_a, _, factors = terms(trial)
        return c0 * math.prod(factors) * spectral_displacement(s_a, t_e)

    target = system.meet(demand, "The curve ends before the target displacement")
    v_y, t_e, s_a, ratio, factors = terms(target)
    limit, whole_slope_limit = _strength_limits(system, min(target, peak), leaning, near_field)
    if is_440 and ratio > 1:
        _check_site(site_class, float(spectrum.corner_period.magnitude), t_e)
    if ratio > limit:
        warn(
            f"The strength ratio, {ratio:.2f}, is above FEMA 440's limit of {limit:.2f}. The structure may be "
            "dynamically unstable, and the target is not to be trusted. Run time histories.",
            RangeWarning,
        )
    elif ratio > whole_slope_limit and leaning is None and system.p_delta_stiffness is None:
        warn(
            f"The strength ratio, {ratio:.2f}, is within its limit of {limit:.2f} only if P-Δ has no part in the "
            f"curve's fall. If it causes all of it, the limit is {whole_slope_limit:.2f}, and the structure may be "
            "dynamically unstable. Give p_delta_slope.",
            AssumptionWarning,
        )
    length, force = curve.units.length, curve.units.force
    point = length(target), force(system.part(target)[1][-1])
    demanded = Q(t_e, "s"), from_si(s_a, "m/s**2", "g0")
    return CoefficientTarget(*point, *demanded, force(v_y), ratio, limit, c0, *factors, system.state(target))


def _fema_440(ratio: float, period: float, site: float) -> tuple[float, float, float]:
    """FEMA 440's C1, C2 and C3, for a strength `ratio`, a `period` in seconds and the `site` factor a."""
    held = max(period, 0.2)
    c1 = 1 + (ratio - 1) / (site * held**2) if period <= _LONG_PERIOD else 1.0
    c2 = 1 + ((ratio - 1) / held) ** 2 / 800 if period <= 0.7 else 1.0
    return c1, c2, 1.0


def _fema_356(ratio: float, period: float, corner: float, slope: float) -> tuple[float, float, float]:
    """FEMA 356's C1, C2 and C3, for a strength `ratio`, periods in seconds and the post-yield `slope` over K_e."""
    c1 = min((1 + (ratio - 1) * max(corner / period, 1)) / ratio, short_period_factor(period, corner))
    return c1, 1.0, 1 + max(-slope, 0) * (ratio - 1) ** 1.5 / period


def _check_site(site_class: str, corner: float, period: float) -> None:
    """Warn if the spectrum disagrees with the site class, which is all that FEMA 440's C1 uses of the site."""
    if _LONG_PERIOD < period < corner:
        warn(
            f"FEMA 440 takes equal displacement above 1 s, but the period of {period:.3g} s is on this spectrum's "
            f'plateau, which reaches {corner:.3g} s. Compare with version="FEMA 356" or energy_method.',
            AssumptionWarning,
        )
    elif period <= _LONG_PERIOD and corner > _SOFT_CORNER and site_class in "ABC":
        warn(
            f"site_class = {site_class!r} is rock or dense soil, but this spectrum's plateau reaches {corner:.3g} s, "
            "as on soft ground. Give the class of the spectrum's site.",
            AssumptionWarning,
        )


def _strength_limits(
    system: TargetSearch, reach: float, leaning: float | None, near_field: float
) -> tuple[float, float]:
    """FEMA 440's limit Δd/Δy + |α|^(−t)/4 on the strength ratio, for α_e and for the whole slope α_2.

    The falling line runs from `reach`, Δd, to 0.6 Vy or else to the end of the curve.
    """
    curve, (d_y, v_y, t_e) = system.curve, system.fit(reach, hardening=True)
    reach = max(reach, d_y)
    fallen = curve.si.falls_to(0.6 * v_y / curve.si.v.max())
    d_end, v_end = (curve.si.d[-1], curve.si.v[-1]) if fallen is None else (fallen, 0.6 * v_y)
    loss = system.part(min(reach, curve.si.d[-1]))[1][-1] - v_end
    if loss <= 1e-9 * v_y:
        return math.inf, math.inf
    whole = -loss / v_y * d_y / max(d_end - reach, 1e-12 * d_y)
    if leaning is None:
        leaning = (system.p_delta_stiffness or 0.0) * d_y / v_y
    effective = leaning + near_field * (whole - leaning)

    def limit(slope: float) -> float:
        return float(reach / d_y + abs(slope) ** -(1 + 0.15 * math.log(t_e)) / 4)

    return limit(effective), limit(whole)
