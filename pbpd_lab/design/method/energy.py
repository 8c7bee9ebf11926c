"""The balance of work and energy, which turns a target drift into a base shear (Goel and Chao, section 3.2.3)."""

from pbpd_lab.calculation import Value, pi_and_g, sqrt


def ductility(*, target_drift: Value, yield_drift: Value) -> Value:
    """μ = θu/θy, without unit.

    Source: Goel and Chao, the definition that follows equation 3-7.

    - `target_drift`: θu, without unit.
    - `yield_drift`: θy, without unit. Their Table 3-2 suggests a value for each system.
    """
    return target_drift / yield_drift


def plastic_drift(*, target_drift: Value, yield_drift: Value) -> Value:
    """θp = θu − θy: the drift that the mechanism adds after yield, without unit.

    Source: Goel and Chao, the definition that follows equation 3-12.

    - `target_drift`: θu, without unit.
    - `yield_drift`: θy, without unit.
    """
    return target_drift - yield_drift


def energy_factor(*, ductility: Value, reduction_factor: Value) -> Value:
    """γ = (2μ − 1)/R_μ²: the work to push a yielding system to its peak, over the energy of the elastic system.

    Source: Goel and Chao, equation 3-7.

    - `ductility`: μ, without unit.
    - `reduction_factor`: R_μ, the elastic strength demand over the yield strength, without unit.
    """
    return (2 * ductility - 1) / reduction_factor**2


def plastic_work_term(*, effective_height: Value, plastic_drift: Value, period: Value) -> Value:
    """α = 8π² h* θp/(T² g): the coefficient of the plastic work in the balance, without unit.

    Source: Goel and Chao, equation 3-14.

    - `effective_height`: h*, the height of the resultant of the lateral forces, in m.
    - `plastic_drift`: θp, without unit.
    - `period`: T, in s.
    """
    pi, g = pi_and_g(period)
    return 8 * pi**2 * effective_height * plastic_drift / (period**2 * g)


def base_shear_coefficient(*, alpha: Value, energy_factor: Value, spectral_acceleration: Value) -> Value:
    """V/W = (−α + √(α² + 4 γ Sa²))/2: the positive root of (V/W)² + α V/W = γ Sa².

    Source: Goel and Chao, equation 3-13.

    - `alpha`: α, the plastic work term, without unit.
    - `energy_factor`: γ, without unit.
    - `spectral_acceleration`: Sa at the period, in g.
    """
    return (sqrt(alpha**2 + 4 * energy_factor * spectral_acceleration**2) - alpha) / 2


def pinched_energy_factor(*, energy_factor: Value, eta: Value) -> Value:
    """γ/η, which replaces γ in the base shear of a system with pinched hysteresis loops.

    Source: Goel and Chao, equations 3-15 and 3-16.

    - `energy_factor`: γ, without unit.
    - `eta`: η, the fraction of the work of full loops that the system is taken to absorb, without unit.
    """
    return energy_factor / eta
