"""The distribution of the lateral forces over the height (Goel and Chao, section 3.2.2)."""

from pbpd_lab.calculation import ByFloor, at_first_floor, at_floor_above, at_roof, total, total_above


def shear_ratios(*, weights: ByFloor, levels: ByFloor, period: ByFloor | float, exponent: float = 0.75) -> ByFloor:
    """βᵢ = (Σ wⱼ hⱼ / wₙ hₙ)^(0.75 T^−0.2), summed over j ≥ i: each story's shear over that of the top story.

    Source: Goel and Chao, equation 3-3. The translation prints the sum from j = 1, which would make every βᵢ equal.

    - `weights`: wᵢ, the weight of each floor, in N.
    - `levels`: hᵢ, the height of each floor above the base, in m.
    - `period`: T, in s.
    - `exponent`: the 0.75 of the equation, without unit.
    """
    return (total_above(weights * levels) / (at_roof(weights) * at_roof(levels))) ** (exponent * period**-0.2)


def force_distribution(*, shear_ratios: ByFloor) -> ByFloor:
    """λᵢ = (βᵢ − βᵢ₊₁)/β₁: each floor's force over the base shear.

    Source: Goel and Chao, equation 3-2, whose last factor is 1/β₁.

    - `shear_ratios`: βᵢ, without unit. Any values in proportion to the story shears give the same result.
    """
    return (shear_ratios - at_floor_above(shear_ratios)) / at_first_floor(shear_ratios)


def effective_height(*, shares: ByFloor, levels: ByFloor) -> ByFloor:
    """h* = Σ λᵢ hᵢ: the height of the resultant of the lateral forces, in m.

    Source: the first two factors of Goel and Chao's equation 3-14. The name and the symbol are our own.

    - `shares`: λᵢ, each floor's force over the base shear, without unit.
    - `levels`: hᵢ, the height of each floor above the base, in m.
    """
    return total(shares * levels)


def floor_forces(*, shares: ByFloor, base_shear: ByFloor | float) -> ByFloor:
    """Fᵢ = λᵢ V: the lateral force at each floor, in N.

    Source: Goel and Chao, equation 3-1.

    - `shares`: λᵢ, each floor's force over the base shear, without unit.
    - `base_shear`: V, in N.
    """
    return shares * base_shear


def p_delta_forces(*, weights: ByFloor, drift: ByFloor | float) -> ByFloor:
    """wᵢ θ: the lateral forces, in N, that have the same overturning effect as the weights on the swayed frame.

    Source: Akbari and Mikhdooz (2019), who add these forces to those of Goel and Chao.

    - `weights`: wᵢ, the weight at each floor, in N.
    - `drift`: θ, the target drift, without unit.
    """
    return weights * drift
