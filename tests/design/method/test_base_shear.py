import warnings

import numpy as np
import pytest

from pbpd_lab import AssumptionWarning, Building, Q, demand, design

BUILDING = Building(Q([5, 3, 4], "m"), Q([1000, 900, 600], "kN"))
LEVELS, WEIGHTS, G = np.array([5, 8, 12]), np.array([1000, 900, 600]), 9.80665
SECOND, SA = Q(1, "s"), Q(0.6, "g0")


@pytest.mark.parametrize("exponent", [0.75, 0.5])
def test_force_distribution_by_hand(exponent):
    beta = (np.array([19400, 14400, 7200]) / 7200) ** (exponent / 0.5**0.2)
    shares = np.array([beta[0] - beta[1], beta[1] - 1, 1]) / beta[0]
    found = design.force_distribution(BUILDING, Q(0.5, "s"), exponent)
    assert (found.beta, found.shares) == (pytest.approx(beta), pytest.approx(shares))
    assert found.effective_height.m == pytest.approx(shares @ LEVELS)


@pytest.mark.parametrize(("period", "k"), [(0.3, 1), (1.5, 1.5), (3, 2)])
def test_force_based_shear_by_hand(period, k):
    found = design.force_based_shear(BUILDING, Q(period, "s"), SA, 8, importance=1.2)
    assert found.coefficient == pytest.approx(0.09)
    assert found.floor_forces.m == pytest.approx(225 * WEIGHTS * LEVELS**k / (WEIGHTS @ LEVELS**k))


@pytest.mark.parametrize("seed", range(10))
def test_the_base_shear_closes_the_energy_balance(seed):
    period, sa, theta_y, mu, eta = np.random.default_rng(seed).uniform([0.1, 0.1, 0.003, 1, 0.3], [3, 2, 0.01, 5, 1])
    options = {"eta": eta, "relation": demand.miranda}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shear = design.base_shear(BUILDING, Q(period, "s"), Q(sa, "g0"), theta_y, mu * theta_y, **options)
    assert [each.category for each in caught] == [AssumptionWarning] * bool(shear.coefficient > sa)
    mass, omega = WEIGHTS.sum() / G, 2 * np.pi / period
    elastic = shear.force.m**2 / (2 * mass * omega**2)
    plastic = shear.floor_forces.m @ LEVELS * theta_y * (mu - 1)
    gamma = (2 * mu - 1) / demand.miranda(Q(period, "s"), mu) ** 2
    assert eta * (elastic + plastic) == pytest.approx(gamma * mass * (sa * G / omega) ** 2 / 2)


def test_with_no_plastic_drift_the_base_shear_is_the_elastic_one():
    assert design.base_shear(BUILDING, SECOND, SA, 0.01, Q(1, "%")).coefficient == pytest.approx(0.6)


def test_p_delta_adds_the_leaning_weights():
    plain, leaning = (design.base_shear(BUILDING, SECOND, SA, 0.01, 0.03, p_delta=flag) for flag in (False, True))
    assert (leaning.floor_forces - plain.floor_forces).m == pytest.approx(0.03 * WEIGHTS)
    assert leaning.coefficient - plain.coefficient == pytest.approx(0.03)
    assert leaning.story_shears[[0, -1]].m == pytest.approx([leaning.force.m, leaning.floor_forces.m[-1]])


def test_a_spectrum_is_read_at_the_period():
    shear = design.base_shear(BUILDING, Q(2, "s"), demand.asce7(1.0, 0.6), 0.01, 0.02)
    assert shear.spectral_acceleration.m_as("g0") == pytest.approx(0.3)


def test_a_pattern_may_be_weights_times_heights():
    building = Building(Q([4, 4], "m"), Q([900, 900], "kN"))
    pattern = building.floor_weights * building.floor_heights
    shear = design.base_shear(building, Q(0.6, "s"), Q(1, "g0"), 0.01, 0.02, pattern=pattern)
    assert shear.distribution.shares == pytest.approx([1 / 3, 2 / 3])
