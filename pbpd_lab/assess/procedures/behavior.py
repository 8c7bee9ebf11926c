"""The response modification coefficient R (the behavior factor) that a structure's own capacity curve implies."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.analysis import Bilinear, CapacityCurve, Pushover, modes
from pbpd_lab.analysis.capacity import USABLE, check_on_curve
from pbpd_lab.checks import ACCELERATION, FACTOR, FORCE, PERIOD, Arguments, describe, rounded_down
from pbpd_lab.demand import Spectrum, newmark_hall
from pbpd_lab.demand.design_spectra import require_spectrum
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.demand.sites import on_site
from pbpd_lab.design.hazard import checked_reduction
from pbpd_lab.errors import AnalysisWarning, AssumptionWarning, InputError, warn
from pbpd_lab.units import Array, Q, Quantity, magnitude

_SAME_REDUCTION = 0.1  # the relative change in R_μ that a given period may cause without a warning


@dataclass(frozen=True)
class BehaviorFactor:
    """The response modification coefficient R, or behavior factor, in Uang's form.

    - `value`: R = R_μ Ω Y.
    - `drift_amplification`: the deflection amplification factor Cd = μ Ω Y.
    - `ductility`, `reduction_factor`: μ of the bilinear fit, and the ductility reduction factor R_μ.
    - `overstrength`: Ω, the yield shear of the fit over the shear at first yield.
    - `design_margin`: Y, the shear at first yield over the design shear.
    - `period`: the period at which R_μ was found.
    - `first_yield_shear`: the base shear at the first hinge.
    - `fit`: the bilinear idealization of the capacity curve.
    """

    value: float
    drift_amplification: float
    ductility: float
    reduction_factor: float
    overstrength: float
    design_margin: float
    period: Quantity
    first_yield_shear: Quantity
    fit: Bilinear


def behavior_factor(
    capacity: Pushover | CapacityCurve,
    *,
    period: Quantity | None = None,
    first_yield_shear: Quantity | None = None,
    ultimate_displacement: Quantity | None = None,
    design_shear: Quantity | None = None,
    design_margin: float | None = None,
    relation: Relation = newmark_hall,
    hardening: bool = False,
    spectrum: Spectrum | None = None,
) -> BehaviorFactor:
    """Find R and Cd from the bilinear idealization of a capacity curve, and return them as a `BehaviorFactor`.

    - `capacity`: a `Pushover` or a `CapacityCurve`.
    - `period`, `first_yield_shear`: a pushover supplies them. With a curve alone, you give them.
    - `ultimate_displacement`: the roof displacement at failure. By default it is where the structure has lost 20% of
      its strength, or where its pushover could not continue.
    - `design_shear`, `design_margin`: the design base shear, or Y itself. Without either, Y is 1, as for a strength
      design with no reserve. For allowable stress design it is 1.4 to 1.5.
    - `relation`: the R-μ-T relation: any function of period and ductility that gives R_μ.
    - `hardening`: whether the second line of the fit may slope. By default the fit is elastoplastic.
    - `spectrum`: the site's spectrum, whose corner period is passed to `relation`. Without it the ground is taken as
      firm.
    """
    if spectrum is not None:
        require_spectrum(spectrum)
        relation = on_site(relation, spectrum)
    if isinstance(capacity, Pushover):
        curve = capacity.curve
        own_period = modes(capacity.frame, p_delta=capacity.p_delta).periods[0]
        period = own_period if period is None else period
    elif isinstance(capacity, CapacityCurve):
        curve, own_period = capacity, None
    else:
        raise InputError(f"capacity = {describe(capacity)}: Give a Pushover or an analysis.CapacityCurve.")
    if ultimate_displacement is not None:
        check_on_curve(curve, "ultimate_displacement", ultimate_displacement)
    fit = curve.bilinear(ultimate_displacement, hardening=hardening)
    if isinstance(capacity, Pushover) and first_yield_shear is None:
        first_yield_shear = _first_hinge(capacity)
    with Arguments() as check:
        t = Q(check.scalar("period", period, PERIOD), "s")
        first = check.scalar("first_yield_shear", first_yield_shear, FORCE)
        if first > curve.si.v.max() * (1 + 1e-9):
            check.fail("first_yield_shear", first_yield_shear, f"The curve peaks at {rounded_down(curve.strength)}.")
        margin = 1.0 if design_margin is None else check.scalar("design_margin", design_margin, FACTOR)
        if design_shear is not None:
            margin = first / check.scalar("design_shear", design_shear, FORCE)
            if design_margin is not None:
                check.fail("design_margin", design_margin, "It follows from design_shear. Give only one of them.")
    spent = curve.si.has_failed or (isinstance(capacity, Pushover) and capacity.stopped)
    if ultimate_displacement is None and not spent:
        warn(
            f"The curve ends at {fit.ultimate_displacement:.4g~P} before it has lost 20% of its strength, so R "
            "depends on where the push was stopped. Give ultimate_displacement.",
            AnalysisWarning,
        )
    mu, omega = fit.ductility, float(magnitude(fit.yield_shear, "N")) / first
    r_mu = float(checked_reduction(relation, t, mu))
    _check_fit(curve, fit, curve.units.force(first))
    if own_period is not None and own_period != t:
        _check_period(t, r_mu, own_period, float(checked_reduction(relation, own_period, mu)))
    reserve = omega * margin
    return BehaviorFactor(r_mu * reserve, mu * reserve, mu, r_mu, omega, margin, t, curve.units.force(first), fit)


def _check_fit(curve: CapacityCurve, fit: Bilinear, first_yield_shear: Quantity) -> None:
    if fit.ultimate_displacement > curve.ultimate_displacement * (1 + 1e-9):
        warn(
            f"ultimate_displacement = {fit.ultimate_displacement:.4g~P}, but the curve has lost 20% of its strength at "
            f"{rounded_down(curve.ultimate_displacement)}. R then counts ductility past failure. Give no more than "
            "that.",
            AssumptionWarning,
        )
    # An elastoplastic fit to a falling curve yields a little below the peak, even if all hinges form at once.
    if fit.yield_shear < USABLE * first_yield_shear:
        warn(
            f"The fit yields at {fit.yield_shear:.4g~P}, well below the first yield at {first_yield_shear:.4g~P}, so "
            "μ and Ω mean little. Check first_yield_shear, or try the other setting of hardening.",
            AssumptionWarning,
        )


def _check_period(given: Quantity, reduction: float, own: Quantity, own_reduction: float) -> None:
    if abs(reduction / own_reduction - 1) > _SAME_REDUCTION:
        warn(
            f"period = {given:.3g~P} gives R_μ = {reduction:.2f}, but the frame that was pushed has {own:.3g~P}, "
            f"which gives {own_reduction:.2f}. Leave period out, or check the model.",
            AssumptionWarning,
        )


def _first_hinge(pushover: Pushover) -> Quantity:
    if not pushover.events or not pushover.events[0].roof_drift:
        cause = "Gravity alone forms a hinge" if pushover.events else "No hinge forms"
        raise InputError(f"{cause}, so the pushover shows no first yield. Give first_yield_shear.")
    return Q(abs(pushover.events[0].base_shear))


def dynamic_behavior_factor(
    collapse_intensity: ArrayLike | Quantity, yield_intensity: ArrayLike | Quantity, overstrength: float
) -> float | Array:
    """Return Mwafy and Elnashai's R = Ω × collapse intensity/yield intensity, for one record or for each of several.

    - `collapse_intensity`, `yield_intensity`: both accelerations, or both plain scale factors.
    - `overstrength`: the base shear at your definition of yield, over the design shear. That is Ω Y for the yield point
      of the bilinear fit, and Y for the first hinge.
    """
    try:
        kind = FACTOR if Q(collapse_intensity).dimensionless else ACCELERATION
    except InputError:
        kind = ACCELERATION  # the check below reports it
    with Arguments() as check:
        collapse = check.array("collapse_intensity", collapse_intensity, kind)
        first = check.array("yield_intensity", yield_intensity, kind)
        omega = check.scalar("overstrength", overstrength, FACTOR)
        if collapse.ndim and first.ndim and collapse.shape != first.shape:
            check.fail("yield_intensity", yield_intensity, f"Give one for each of the {collapse.size} collapses.")
        elif np.any(collapse < first):
            check.fail("collapse_intensity", collapse_intensity, "It is below yield_intensity. Are they swapped?")
    factors = omega * collapse / first
    return float(factors) if factors.ndim == 0 else factors
