"""The energy balance, which turns a target drift into a design base shear (Goel and Chao, chapter 3)."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.calculation import PI, Sheet, Term, sqrt, total
from pbpd_lab.checks import ACCELERATION, DRIFT, FACTOR, PERIOD, Arguments, rounded_up
from pbpd_lab.demand import Spectrum, newmark_hall
from pbpd_lab.demand.reduction import Factors, Relation, period_and_ductility
from pbpd_lab.demand.sites import on_site
from pbpd_lab.design.method.forces import ForceDistribution, distribution_of, shear_ratios
from pbpd_lab.design.workings import reduction_steps, spectral_steps
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio


def checked_reduction(relation: Relation, period: Quantity, ductility: ArrayLike) -> Array:
    with Arguments() as check:
        if not callable(relation):
            check.fail("relation", relation, "Give a function of period and ductility, such as demand.miranda.")
    factors = relation(period, ductility)
    with Arguments() as check:
        return check.array("the result of relation", factors, FACTOR)


def _gamma(ductility: Any, reduction: Any) -> Any:
    return (2 * ductility - 1) / reduction**2


def energy_factor(period: Quantity, ductility: ArrayLike, relation: Relation = newmark_hall) -> Factors:
    """γ = (2μ − 1)/R_μ²: the work to push a yielding system to its peak, over the energy of the elastic one.

    `relation` is any function of period and ductility that gives R_μ.
    """
    with Arguments() as check:
        _, mu = period_and_ductility(check, period, ductility)
    gamma = _gamma(mu, checked_reduction(relation, Q(period, "s"), Q(ductility).m_as("")))
    return float(gamma) if gamma.ndim == 0 else gamma


@dataclass(frozen=True, eq=False)
class BaseShear:
    """A design base shear, with each step that led to it. It is the strength of the mechanism, not first yield.

    `coefficient` is V/W and `force` is V. They and `floor_forces` include the `p_delta_forces`, if any.
    """

    coefficient: float
    force: Quantity
    floor_forces: Quantity
    story_shears: Quantity
    p_delta_forces: Quantity
    distribution: ForceDistribution
    period: Quantity
    spectral_acceleration: Quantity
    yield_drift: float
    target_drift: float
    ductility: float
    reduction_factor: float
    energy_factor: float
    alpha: float
    si: Sheet = field(repr=False)  # each step of the calculation, and its result by symbol


def spectral_ordinate(check: Arguments, value: Any, period: float) -> float:
    """Check `spectral_acceleration`, a value or a spectrum to read at the period, and return it in g."""
    if isinstance(value, Spectrum):
        return float(value.si.at(period)) / GRAVITY if math.isfinite(period) else math.nan
    return check.scalar("spectral_acceleration", value, ACCELERATION) / GRAVITY


def base_shear(
    building: Building,
    period: Quantity,
    spectral_acceleration: Quantity | Spectrum,
    yield_drift: Ratio,
    target_drift: Ratio,
    *,
    relation: Relation = newmark_hall,
    eta: float = 1.0,
    p_delta: bool = False,
    pattern: ArrayLike | Quantity | None = None,
) -> BaseShear:
    """V/W = (−α + √(α² + 4 (γ/η) Sa²))/2, with α = 8π² h* θp/(T² g) and θp the target less the yield drift.

    - `spectral_acceleration`: Sa at the period, or a design spectrum, whose corner then goes to the `relation`.
      With Sa alone the site is unknown, and Newmark and Hall's relation is that of firm ground.
    - `eta`: a calibrated factor for pinched loops, about 0.5 for braces that buckle. It is not a loop's measured area.
    - `p_delta`: add a force w θu at each floor, for the weights leaning at the target drift.
    - `pattern`: the shape of the lateral forces, if not that of `force_distribution`.
    """
    require_building(building)
    with Arguments() as check:
        t = check.scalar("period", period, PERIOD)
        sa = spectral_ordinate(check, spectral_acceleration, t)
        p_delta = check.flag("p_delta", p_delta)
        theta_y = check.scalar("yield_drift", yield_drift, DRIFT)
        theta_u = check.scalar("target_drift", target_drift, DRIFT)
        eta = check.scalar("eta", eta, replace(FACTOR, high=1.0, example="0.5"))
        shape = None if pattern is None else check.design_pattern("pattern", pattern, building.stories)
    if theta_u < theta_y * (1 - 1e-12):
        raise InputError(
            f"target_drift = {theta_u:g} is below yield_drift = {rounded_up(theta_y, 6)}, so the frame would stay "
            "elastic. Raise the target, or choose a stiffer system with a smaller yield drift."
        )
    spectrum = spectral_acceleration if isinstance(spectral_acceleration, Spectrum) else None
    relation = on_site(relation, spectrum) if spectrum else relation
    sheet = open_sheet(building, t, spectrum or sa, theta_y, theta_u, shape)
    energy_terms(sheet, sheet["θ_u"], relation)
    balance(sheet, eta)
    shear = close_sheet(building, sheet, p_delta)
    warn_if_above_elastic(shear)
    return shear


def warn_if_above_elastic(shear: BaseShear) -> None:
    """A frame stronger than the elastic demand would not yield, and the balance assumes that it does."""
    sheet = shear.si
    needed, elastic = sheet["C_s"].value, sheet["S_a"].value
    if needed > 1.001 * elastic:
        warn(
            f"The energy balance gives V/W = {needed:.3g}, above the elastic demand Sa = {elastic:.3g} g. So strong a "
            f"frame would not yield, yet the balance assumed a ductility of {shear.ductility:.3g}. Design it to stay "
            "elastic under Sa W, or raise the target drift; and check eta, period and yield_drift.",
            AssumptionWarning,
        )


def balance(sheet: Sheet, eta: float = 1.0) -> None:
    """η (Ee + Ep) = γ ½ M Sv²."""
    alpha, gamma, S_a = sheet["α"], sheet["γ"], sheet["S_a"]
    factor = gamma if eta == 1 else gamma / sheet.given("Factor for pinched loops", "η", eta)
    sheet.step("Base shear coefficient", "C_s", (sqrt(alpha**2 + 4 * factor * S_a**2) - alpha) / 2)


def open_sheet(
    building: Building,
    t: float,
    sa: float | Spectrum,
    theta_y: float,
    theta_u: float,
    shape: Array | None,
    origins: Sheet | None = None,
) -> Sheet:
    """State the data, and share the forces among the floors. `origins` has the steps that found T and θ_y."""
    sheet, weights, levels = Sheet(), building.si.weights, building.si.levels
    w, h = sheet.given("Floor weights", "w_i", weights, "N"), sheet.given("Floor heights", "h_i", levels, "m")
    sheet.step("Total weight", "W", total(w), "N")
    if origins:
        sheet.steps += origins.steps
    else:
        sheet.given("Period", "T", t, "s")
        sheet.given("Yield drift", "θ_y", theta_y)
    sheet.given("Target drift", "θ_u", theta_u)
    if isinstance(sa, Spectrum):
        spectral_steps(sheet, sa)
    else:
        sheet.given("Spectral acceleration, in g", "S_a", sa)
    if shape is None:
        roof = Term(weights[-1], "w_n", "N") * Term(levels[-1], "h_n", "m")
        beta = sheet.step("Story shear ratios", "β_i", shear_ratios(w, h, roof, Term(t, "T")))
        above, first = Term(np.append(beta.value[1:], 0), "β_i+1"), Term(beta.value[0], "β_1")
        shares = sheet.step("Share of each floor", "λ_i", (beta - above) / first)
    else:
        shares = sheet.given("Share of each floor", "λ_i", shape)
    sheet.step("Height of the resultant", "h*", total(shares * h), "m")
    return sheet


def energy_terms(sheet: Sheet, theta_u: Term, relation: Relation) -> None:
    """Work out γ and α for a push to `theta_u`."""
    T, theta_y, g = sheet["T"], sheet["θ_y"], Term(GRAVITY, "g", "m/s**2")
    mu = sheet.step("Ductility", "μ", theta_u / theta_y)
    theta_p = sheet.step("Plastic drift", "θ_p", theta_u - theta_y)
    reduction = float(
        checked_reduction(relation, Q(T.value, "s"), max(mu.value, 1.0))
    )  # rounding may leave μ just under 1
    R_mu = reduction_steps(sheet, relation, mu, reduction)
    sheet.step("Energy factor", "γ", _gamma(mu, R_mu))
    sheet.step("Plastic work term", "α", 8 * PI**2 * sheet["h*"] * theta_p / (T**2 * g))


def close_sheet(building: Building, sheet: Sheet, p_delta: bool) -> BaseShear:
    """Turn the coefficient C_s into forces."""
    w, W, C_s, shares, theta_u = (sheet[symbol] for symbol in ("w_i", "W", "C_s", "λ_i", "θ_u"))
    V = sheet.step("Base shear" + ", with P-Δ" * p_delta, "V", (C_s + theta_u) * W if p_delta else C_s * W, "N")
    F = sheet.step("Floor forces", "F_i", shares * C_s * W + w * theta_u if p_delta else shares * V, "N")
    units = building.units
    return BaseShear(
        coefficient=float(V.value / W.value),
        force=units.force(V.value),
        floor_forces=units.force(F.value),
        story_shears=units.force(sum_above(F.value)),
        p_delta_forces=units.force(w.value * theta_u.value * p_delta),
        distribution=distribution_of(building, shares.value),
        period=Q(sheet["T"].value, "s"),
        spectral_acceleration=Q(sheet["S_a"].value, "g0"),
        yield_drift=sheet["θ_y"].value,
        target_drift=theta_u.value,
        ductility=max(sheet["μ"].value, 1.0),
        reduction_factor=sheet["R_μ"].value,
        energy_factor=sheet.values.get("γ", math.nan),
        alpha=max(float(sheet.values.get("α", math.nan)), 0.0),  # displacement-based design has neither
        si=sheet,
    )
