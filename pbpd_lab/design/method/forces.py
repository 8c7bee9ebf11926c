"""How the base shear is shared among the floors."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.calculation import total_above
from pbpd_lab.checks import FACTOR, PERIOD, Arguments
from pbpd_lab.units import Array, Quantity


@dataclass(frozen=True, eq=False)
class ForceDistribution:
    """`beta` is each story's shear over the top story's, and `shares` each floor's force over the base shear.

    `effective_height`, h*, is where the resultant of the forces acts.
    """

    beta: Array
    shares: Array
    effective_height: Quantity


def distribution_of(building: Building, forces: Array) -> ForceDistribution:
    shares = forces / forces.sum()
    return ForceDistribution(sum_above(shares) / shares[-1], shares, building.units.length(shares @ building.si.levels))


def shear_ratios(weights: Any, levels: Any, roof: Any, period: Any, exponent: float = 0.75) -> Any:
    """β, from numbers or from the terms of a calculation sheet. `roof` is wₙ hₙ, and `period` is in seconds."""
    return (total_above(weights * levels) / roof) ** (exponent * period**-0.2)


def force_distribution(building: Building, period: Quantity, exponent: float = 0.75) -> ForceDistribution:
    """The story shears of a yielding frame (Chao et al. 2007): βᵢ = (Σ wⱼ hⱼ / wₙ hₙ)^(0.75 T^−0.2), over j ≥ i.

    Heights h are measured from the base. Lee and Goel first used an `exponent` of 0.5 in place of 0.75.
    """
    require_building(building)
    with Arguments() as check:
        t = check.scalar("period", period, PERIOD)
        exponent = check.scalar("exponent", exponent, FACTOR)
    weights, levels = building.si.weights, building.si.levels
    beta = shear_ratios(weights, levels, weights[-1] * levels[-1], t, exponent)
    return distribution_of(building, beta - np.append(beta[1:], 0))


def code_distribution(building: Building, period: Quantity) -> ForceDistribution:
    """The forces of force-based codes: Fᵢ ∝ wᵢ hᵢᵏ, with k = 0.5 T + 0.75 kept between 1 and 2."""
    require_building(building)
    with Arguments() as check:
        t = check.scalar("period", period, PERIOD)
    return distribution_of(building, building.si.weights * building.si.levels ** np.clip(0.5 * t + 0.75, 1, 2))
