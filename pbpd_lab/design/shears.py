"""The steps from a building and a hazard to the design forces, in SI.

Each step applies equations of `method/`, lists them on a calculation sheet, and returns its results.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from pbpd_lab.building import Building, sum_above
from pbpd_lab.calculation import Sheet, Term, at_first_floor, total, total_above
from pbpd_lab.demand import Spectrum
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.design.hazard import read_reduction_factor, read_spectrum
from pbpd_lab.design.method import energy, forces
from pbpd_lab.errors import AssumptionWarning, warn
from pbpd_lab.units import Array, Q, Quantity


class Floors(NamedTuple):
    """The weight and the height above the base of each floor, and the total weight."""

    weights: Term
    levels: Term
    weight: Term


class DesignData(NamedTuple):
    """What the base shear depends on. The spectral acceleration is in g."""

    floors: Floors
    period: Term
    yield_drift: Term
    target_drift: Term
    spectral_acceleration: Term


class Distribution(NamedTuple):
    """Each floor's force over the base shear, and the height of the resultant."""

    shares: Term
    effective_height: Term


class EnergyTerms(NamedTuple):
    """μ, R_μ, γ and α. A method that has no energy balance leaves out the last two."""

    ductility: Term
    reduction_factor: Term
    energy_factor: Term = Term(math.nan)
    alpha: Term = Term(math.nan)


class Balance(NamedTuple):
    """V/W without P-Δ, with the values from which it was found."""

    data: DesignData
    distribution: Distribution
    terms: EnergyTerms
    coefficient: Term


BalanceMethod: TypeAlias = Callable[[Sheet, DesignData, Distribution, Relation], Balance]


@dataclass(kw_only=True)
class ShearSheet(Sheet):
    """The steps of a base shear, and their `balance`. A tuned one also has its story factors and its original sheet."""

    balance: Balance
    story_factors: Array | None = None
    untuned: "ShearSheet | None" = None


@dataclass(frozen=True, eq=False)
class ForceDistribution:
    """How a base shear is distributed over the floors. Arrays run from the bottom up.

    - `beta`: each story's shear over that of the top story.
    - `shares`: each floor's force over the base shear.
    - `effective_height`: h*, the height at which the resultant of the forces acts, a length.
    """

    beta: Array
    shares: Array
    effective_height: Quantity


@dataclass(frozen=True, eq=False)
class BaseShear:
    """A design base shear, with each step that led to it. It is the strength of the mechanism, not first yield.

    - `coefficient`: V/W, a number.
    - `force`, `floor_forces`, `story_shears`: V, Fᵢ and Vᵢ, as forces. Arrays run from the bottom up.
    - `p_delta_forces`: the forces for P-Δ, or zeros. The four values above include them.
    - `distribution`: the `ForceDistribution`, without P-Δ.
    - `period`, `spectral_acceleration`: T, a time, and Sa at that period, an acceleration.
    - `yield_drift`, `target_drift`: θy and θu, as ratios.
    - `ductility`, `reduction_factor`, `energy_factor`, `alpha`: μ, R_μ, γ and α, as numbers.
    - `si`: the steps of the calculation, in SI units.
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
    si: ShearSheet = field(repr=False)


def state_floors(sheet: Sheet, building: Building) -> Floors:
    """List the building's floor weights and heights, and its total weight."""
    weights = sheet.given("Floor weights", "w_i", building.si.weights, "N")
    levels = sheet.given("Floor heights", "h_i", building.si.levels, "m")
    return Floors(weights, levels, sheet.step("Total weight", "W", total(weights), "N"))


def state_objective(
    sheet: Sheet, floors: Floors, period: Term, yield_drift: Term, target_drift: float, hazard: Spectrum | float
) -> DesignData:
    """State the target drift, and Sa at the period. The `hazard` is a spectrum, or Sa itself in g."""
    target = sheet.given("Target drift", "θ_u", target_drift)
    if isinstance(hazard, Spectrum):
        acceleration = read_spectrum(sheet, hazard, period).acceleration
    else:
        acceleration = sheet.given("Spectral acceleration, in g", "S_a", hazard)
    return DesignData(floors, period, yield_drift, target, acceleration)


def distribute_forces(sheet: Sheet, floors: Floors, period: float, exponent: float = 0.75) -> Distribution:
    """Find each floor's share of the base shear. The `period` is in s."""
    seconds = Term(period, "T")  # the formula is empirical, and takes the period as a plain number
    ratios = forces.shear_ratios(weights=floors.weights, levels=floors.levels, period=seconds, exponent=exponent)
    beta = sheet.step("Story shear ratios", "β_i", ratios)
    shares = sheet.step("Share of each floor", "λ_i", forces.force_distribution(shear_ratios=beta))
    return locate_resultant(sheet, floors, shares)


def locate_resultant(
    sheet: Sheet, floors: Floors, shares: Term, title: str = "Height of the resultant"
) -> Distribution:
    """Find the height of the resultant, from each floor's share of the base shear."""
    return Distribution(
        shares, sheet.step(title, "h*", forces.effective_height(shares=shares, levels=floors.levels), "m")
    )


def energy_terms(sheet: Sheet, data: DesignData, distribution: Distribution, relation: Relation) -> EnergyTerms:
    """Find μ, R_μ, γ and α for a push to the target drift."""
    theta_u, theta_y, height = data.target_drift, data.yield_drift, distribution.effective_height
    mu = sheet.step("Ductility", "μ", energy.ductility(target_drift=theta_u, yield_drift=theta_y))
    theta_p = sheet.step("Plastic drift", "θ_p", energy.plastic_drift(target_drift=theta_u, yield_drift=theta_y))
    R_mu = read_reduction_factor(sheet, relation, data.period, mu)
    gamma = sheet.step("Energy factor", "γ", energy.energy_factor(ductility=mu, reduction_factor=R_mu))
    alpha = energy.plastic_work_term(effective_height=height, plastic_drift=theta_p, period=data.period)
    return EnergyTerms(mu, R_mu, gamma, sheet.step("Plastic work term", "α", alpha))


def energy_balance(
    sheet: Sheet, data: DesignData, distribution: Distribution, relation: Relation, eta: float = 1.0
) -> Balance:
    """Solve η (Ee + Ep) = γ ½ M Sv² for V/W."""
    terms = energy_terms(sheet, data, distribution, relation)
    gamma = terms.energy_factor
    if eta != 1:
        gamma = energy.pinched_energy_factor(energy_factor=gamma, eta=sheet.given("Factor for pinched loops", "η", eta))
    coefficient = energy.base_shear_coefficient(
        alpha=terms.alpha, energy_factor=gamma, spectral_acceleration=data.spectral_acceleration
    )
    return Balance(data, distribution, terms, sheet.step("Base shear coefficient", "C_s", coefficient))


def design_forces(sheet: Sheet, building: Building, balance: Balance, p_delta: bool) -> BaseShear:
    """Turn V/W into the base shear and the floor forces, and add the forces for P-Δ if asked."""
    data, (shares, _), terms, C_s = balance
    W, theta_u, units = data.floors.weight, data.target_drift, building.units
    added = forces.p_delta_forces(weights=data.floors.weights, drift=theta_u if p_delta else 0.0)
    if p_delta:
        V = sheet.step("Base shear, with P-Δ", "V", (C_s + theta_u) * W, "N")
        F = sheet.step("Floor forces", "F_i", forces.floor_forces(shares=shares, base_shear=C_s * W) + added, "N")
    else:
        V = sheet.step("Base shear", "V", C_s * W, "N")
        F = sheet.step("Floor forces", "F_i", forces.floor_forces(shares=shares, base_shear=V), "N")
    return BaseShear(
        coefficient=float(V.value / W.value),
        force=units.force(V.value),
        floor_forces=units.force(F.value),
        story_shears=units.force(sum_above(F.value)),
        p_delta_forces=units.force(added.value),
        distribution=distribution_of(building, shares.value),
        period=Q(data.period.value, "s"),
        spectral_acceleration=Q(data.spectral_acceleration.value, "g0"),
        yield_drift=data.yield_drift.value,
        target_drift=theta_u.value,
        ductility=max(terms.ductility.value, 1.0),
        reduction_factor=terms.reduction_factor.value,
        energy_factor=terms.energy_factor.value,
        alpha=max(float(terms.alpha.value), 0.0),
        si=ShearSheet(sheet.steps, balance=balance),
    )


def distribution_of(building: Building, pattern: Array) -> ForceDistribution:
    """The public form of a distribution, from values in proportion to the floor forces."""
    shares = pattern / pattern.sum()
    height = forces.effective_height(shares=shares, levels=building.si.levels)
    return ForceDistribution(sum_above(shares) / shares[-1], shares, building.units.length(height))


def with_story_factors(building: Building, shear: BaseShear, factors: Array) -> BaseShear:
    """Multiply each story's shear by its factor, in place of any earlier factors. The forces for P-Δ stay the same."""
    untuned = shear.si.untuned or shear.si
    sheet, (data, (shares, _), terms, C_s) = Sheet(list(untuned.steps)), untuned.balance
    k = sheet.given("Factors on the story shears, found by shaking trial designs", "k_ti", factors)
    W = data.floors.weight
    V_t = sheet.step("Tuned story shears, without P-Δ", "V_ti", k * total_above(shares) * C_s * W, "N")
    C_s = sheet.step("Tuned base shear coefficient", "C_s", at_first_floor(V_t) / W)
    shares = sheet.step("Tuned share of each floor", "λ_i", forces.force_distribution(shear_ratios=V_t))
    balance = Balance(data, locate_resultant(sheet, data.floors, shares, "Height of the tuned resultant"), terms, C_s)
    tuned = design_forces(sheet, building, balance, p_delta=bool(shear.p_delta_forces.magnitude.any()))
    tuned.si.story_factors, tuned.si.untuned = factors, untuned
    return tuned


def warn_if_above_elastic(shear: BaseShear) -> None:
    """A frame stronger than the elastic demand would not yield, and the balance assumes that it does."""
    needed, elastic = shear.si.balance.coefficient.value, shear.si.balance.data.spectral_acceleration.value
    if needed > 1.001 * elastic:
        warn(
            f"The energy balance gives V/W = {needed:.3g}, above the elastic demand Sa = {elastic:.3g} g. So strong a "
            f"frame would not yield, yet the balance assumed a ductility of {shear.ductility:.3g}. Design it to stay "
            "elastic under Sa W, or raise the target drift; and check eta, period and yield_drift.",
            AssumptionWarning,
        )
