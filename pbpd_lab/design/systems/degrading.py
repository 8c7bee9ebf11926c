"""The energy balance of a structure with degrading loops, as Akbari and Mikhdooz apply it to concrete frames."""

import numpy as np

from pbpd_lab.analysis.linear import natural_modes
from pbpd_lab.building import Building, sum_above
from pbpd_lab.calculation import Sheet, larger, sqrt
from pbpd_lab.checks import DUCTILITY, PERIOD, Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.design.hazard import checked_reduction
from pbpd_lab.design.method.energy import base_shear_coefficient, ductility
from pbpd_lab.design.shears import Balance, DesignData, Distribution, energy_balance, energy_terms
from pbpd_lab.units import Array, Q, Quantity


def degradation_factor(period: Quantity, reduction_factor: float) -> float:
    """C2: the peak displacement of a system with degrading loops, over that of one with full loops.

    - `period`: T, a time.
    - `reduction_factor`: R, the elastic strength demand over the yield strength, a number.

    For R from 3 to 6 it is 4.5 − 7.5 T up to 0.4 s, 1.9 − T up to 0.8 s, and then 1.136 − 0.045 T. For R = 2 it is
    3.8 − 6.5 T up to 0.4 s, and then 1.1308 − 0.077 T. It is never below 1. We interpolate in R, down to C2 = 1 for
    an elastic system, and hold the last value below 0.2 s and above R = 6.
    """
    with Arguments() as check:
        t = max(check.scalar("period", period, PERIOD), 0.2)
        r = check.scalar("reduction_factor", reduction_factor, DUCTILITY)
    for_r_2 = 3.8 - 6.5 * t if t < 0.4 else 1.1308 - 0.077 * t
    for_r_3_to_6 = 4.5 - 7.5 * t if t < 0.4 else 1.9 - t if t < 0.8 else 1.136 - 0.045 * t
    return float(np.interp(r, [1, 2, 3], [1, max(for_r_2, 1), max(for_r_3_to_6, 1)]))


def _with_reduced_target(sheet: Sheet, data: DesignData, relation: Relation) -> DesignData:
    """Divide the target drift by C2, which gives the equivalent target of a system with full loops."""
    period, theta_y, theta_u = Q(data.period.value, "s"), data.yield_drift, data.target_drift
    mu = ductility(target_drift=theta_u.value, yield_drift=theta_y.value)
    reduction = max(float(checked_reduction(relation, period, max(mu, 1.0))), 1.0)
    C_2 = sheet.given("Extra displacement of degrading loops", "C_2", degradation_factor(period, reduction))
    return data._replace(target_drift=sheet.step("Target drift for full loops", "θ*", larger(theta_u / C_2, theta_y)))


def degrading_balance(sheet: Sheet, data: DesignData, distribution: Distribution, relation: Relation) -> Balance:
    """Goel and Chao's balance for the target drift over C2. The design keeps the true target, as for P-Δ."""
    return energy_balance(sheet, _with_reduced_target(sheet, data, relation), distribution, relation)._replace(
        data=data
    )


def modal_energy_ratio(building: Building, shares: Array, period: float, spectrum: Spectrum) -> float:
    """The input energy of all modes, Σ ½ Mn* Svn², over ½ M Sv1².

    No member is known yet, so the modes are those of a shear building that drifts evenly under the design forces.
    """
    difference = np.eye(building.stories) - np.eye(building.stories, k=-1)
    stiffness = difference.T @ ((sum_above(shares) / building.si.heights)[:, None] * difference)
    masses = building.si.weights / building.si.weights.sum()
    frequencies, shapes = natural_modes(masses, stiffness)
    periods = period * frequencies[0] / frequencies
    velocities = spectrum.si.at(periods) * periods
    return float((masses @ shapes) ** 2 @ (velocities / velocities[0]) ** 2)


def multi_mode_balance(
    building: Building,
    spectrum: Spectrum,
    hardening: float,
    sheet: Sheet,
    data: DesignData,
    distribution: Distribution,
    relation: Relation,
) -> Balance:
    """Solve Ee + η Ep = γ λ Σ ½ Mn* Svn² for V/W, with the η of the large Takeda loops that beams have."""
    terms = energy_terms(sheet, _with_reduced_target(sheet, data, relation), distribution, relation)
    period, (mu, _, gamma, alpha) = data.period.value, terms
    ratio = modal_energy_ratio(building, distribution.shares.value, period, spectrum)
    e = sheet.given("Energy of all modes, over ½ M Sv²", "e", ratio)
    xi, r = sheet.given("Damping ratio", "ξ", 0.05), sheet.given("Hardening ratio", "r", hardening)
    undamped_share = sheet.step(
        "Share of the energy that damping leaves", "λ_ξ", 1 / (1 + 3 * xi + 1.2 * sqrt(xi)) ** 2
    )
    c = sheet.given("Loop coefficient, at this period", "c", max(1.15 - 0.5 * period, 0.65))
    eta = sheet.step("Factor on the plastic work", "η", c * (1 + r * (mu - 1)) / (2 * (1 - r)))
    coefficient = base_shear_coefficient(
        alpha=eta * alpha, energy_factor=gamma * undamped_share * e, spectral_acceleration=data.spectral_acceleration
    )
    return Balance(data, distribution, terms, sheet.step("Base shear coefficient", "C_s", coefficient))
