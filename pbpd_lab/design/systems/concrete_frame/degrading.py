"""The energy balance of a structure that softens as it cycles, as Akbari and Mikhdooz apply it to concrete frames."""

import numpy as np

from pbpd_lab.analysis.linear import natural_modes
from pbpd_lab.building import Building, sum_above
from pbpd_lab.calculation import Sheet, larger, sqrt
from pbpd_lab.checks import DUCTILITY, PERIOD, Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.design.method.energy import checked_reduction, energy_terms
from pbpd_lab.units import Array, Q, Quantity


def degradation_factor(period: Quantity, reduction_factor: float) -> float:
    """C2: the peak displacement of a system with degrading loops, over that of one with full loops.

    For R from 3 to 6 it is 4.5 − 7.5 T up to 0.4 s, 1.9 − T up to 0.8 s, and then 1.136 − 0.045 T. For R = 2 it is
    3.8 − 6.5 T up to 0.4 s, and then 1.1308 − 0.077 T. It is never below 1. We interpolate in R, down to C2 = 1 for
    an elastic system, and hold the last value below 0.2 s and above R = 6.
    """
    with Arguments() as check:
        t = max(check.scalar("period", period, PERIOD), 0.2)
        r = check.scalar("reduction_factor", reduction_factor, DUCTILITY)
    strong = 3.8 - 6.5 * t if t < 0.4 else 1.1308 - 0.077 * t
    weak = 4.5 - 7.5 * t if t < 0.4 else 1.9 - t if t < 0.8 else 1.136 - 0.045 * t
    return float(np.interp(r, [1, 2, 3], [1, max(strong, 1), max(weak, 1)]))


def degraded_terms(sheet: Sheet, relation: Relation) -> None:
    """Work out γ and α for the smaller drift that a system with full loops would have to aim at."""
    period, theta_y, theta_u = Q(sheet["T"].value, "s"), sheet["θ_y"], sheet["θ_u"]
    reduction = max(float(checked_reduction(relation, period, max(theta_u.value / theta_y.value, 1.0))), 1.0)
    C_2 = sheet.given("Extra displacement of degrading loops", "C_2", degradation_factor(period, reduction))
    energy_terms(sheet, sheet.step("Target drift for full loops", "θ*", larger(theta_u / C_2, theta_y)), relation)


def modal_energy_ratio(building: Building, shares: Array, period: float, spectrum: Spectrum) -> float:
    """Σ ½ Mn* Svn² over ½ M Sv1².

    No member is known yet, so the modes are those of a shear building that drifts evenly under the design forces.
    """
    difference = np.eye(building.stories) - np.eye(building.stories, k=-1)
    stiffness = difference.T @ ((sum_above(shares) / building.si.heights)[:, None] * difference)
    masses = building.si.weights / building.si.weights.sum()
    frequencies, shapes = natural_modes(masses, stiffness)
    periods = period * frequencies[0] / frequencies
    velocities = spectrum.si.at(periods) * periods
    return float((masses @ shapes) ** 2 @ (velocities / velocities[0]) ** 2)


def multi_mode_balance(sheet: Sheet, building: Building, spectrum: Spectrum, hardening: float) -> None:
    """Ee + η Ep = γ λ Σ ½ Mn* Svn², with the η of the large Takeda loops that beams have."""
    period, alpha, gamma, S_a, mu = sheet["T"].value, sheet["α"], sheet["γ"], sheet["S_a"], sheet["μ"]
    ratio = modal_energy_ratio(building, sheet["λ_i"].value, period, spectrum)
    e = sheet.given("Energy of all modes, over ½ M Sv²", "e", ratio)
    xi, r = sheet.given("Damping ratio", "ξ", 0.05), sheet.given("Hardening ratio", "r", hardening)
    left = sheet.step("Share of the energy that damping leaves", "λ_ξ", 1 / (1 + 3 * xi + 1.2 * sqrt(xi)) ** 2)
    c = sheet.given("Loop coefficient, at this period", "c", max(1.15 - 0.5 * period, 0.65))
    eta = sheet.step("Factor on the plastic work", "η", c * (1 + r * (mu - 1)) / (2 * (1 - r)))
    root = sqrt((eta * alpha) ** 2 + 4 * gamma * left * e * S_a**2)
    sheet.step("Base shear coefficient", "C_s", (root - eta * alpha) / 2)
