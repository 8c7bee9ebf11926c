"""Measures of loops whose areas are known in closed form."""

import numpy as np
import pytest

from pbpd_lab import AssumptionWarning, InputError, Q, assess, demand, design
from pbpd_lab.examples.office import OFFICE

PHASE = np.linspace(0, 6 * np.pi, 1201)


def measured(path, *rule):
    loop = demand.hysteresis_loop(path, *rule)
    return assess.measure_loops(loop.displacement, loop.force)


@pytest.mark.parametrize("side", [1, -1])
def test_an_ellipse(side):
    loops = assess.measure_loops(Q(side * 20 * np.sin(PHASE), "mm"), Q(side * 300 * np.sin(PHASE + 0.5), "kN"))
    assert loops.energy.m_as("kJ") == pytest.approx([np.pi * 6 * np.sin(0.5)] * 3, rel=1e-4)
    assert loops.secant_stiffness.m_as("kN/mm") == pytest.approx([15 * np.cos(0.5)] * 3)
    assert loops.equivalent_damping == pytest.approx([np.tan(0.5) / 2] * 3, rel=1e-4)
    assert loops.pinching == pytest.approx([0] * 3, abs=1e-6)


@pytest.mark.parametrize("hardening", [0, 0.1])
def test_a_bilinear_loop(hardening):
    loops = measured([4, -4, 4, -4, 0], "bilinear", hardening)
    expected = 2 * 3 * (1 - hardening) / (np.pi * 4 * (1 + 3 * hardening))
    assert loops.equivalent_damping[1] == pytest.approx(expected, rel=1e-4)
    assert loops.pinching == pytest.approx([0, 0], abs=1e-9)


def test_fullness_of_the_elastoplastic_loop_and_of_takedas():
    assert measured([4, -4, 4, -4, 0]).fullness(1)[1] == pytest.approx(1, rel=1e-4)
    # Takeda's loop is a parallelogram through the tips and ±(μ − √μ), so its area is 2(μ − √μ).
    takeda = measured([4, -4, 4, -4, 0], "takeda")
    assert takeda.fullness(1)[1] == pytest.approx(4 / 12, rel=1e-3)
    assert takeda.equivalent_damping[1] == pytest.approx((1 - 4**-0.5) / np.pi, rel=1e-3)
    elastic = measured([0.5, -0.5, 0])
    assert np.isnan(elastic.fullness(1)[0])
    assert (elastic.energy[0], elastic.pinching[0]) == pytest.approx((0, 0))


def test_a_fullness_used_as_eta_asks_for_more_than_the_elastic_strength():
    period, fullness = Q(0.81, "s"), measured([4, -4, 4, -4, 0], "pinched").fullness(1)[1]
    with pytest.warns(AssumptionWarning, match=r"V/W = 1\.1, above the elastic demand Sa = 0\.74"):
        design.base_shear(OFFICE, period, Q(0.74, "g0"), 0.01, 0.02, eta=fullness)


@pytest.mark.parametrize("rule", ["takeda", "pinched"])
@pytest.mark.slow
def test_the_records_ask_hardly_more_strength_of_a_thin_loop(rule):
    def reduction(record, hysteresis):
        return demand.constant_ductility_spectrum(record, Q(0.81, "s"), 2, hysteresis=hysteresis).reduction_factor

    ratios = [reduction(record, "bilinear") / reduction(record, rule) for record in demand.far_field_records()]
    assert np.median(ratios) < 1.05


def test_a_bow_tie_that_degrades_given_by_its_corners():
    u, f = np.array([0, 2, 2, 0, -2, -2, 0.0]), np.array([1, 6, 2, -1, -6, -2, 1.0])
    loops = assess.measure_loops(Q(np.r_[u, 2 * u], "in"), Q(np.r_[f, 0.8 * f], "kip"))
    assert loops.energy.m_as("kip*in") == pytest.approx([12, 19.2])
    assert loops.pinching == pytest.approx([0.5, 0.5], abs=0.005)
    assert (loops.strength_ratio[1], loops.stiffness_ratio[1]) == pytest.approx((0.8, 0.4))
    assert loops.fullness(Q(72, "kip/ft")) == pytest.approx([12 / 24, 19.2 / 72])


def test_a_dashpot_has_no_stiffness():
    assert np.isinf(assess.measure_loops(np.sin(PHASE), np.cos(PHASE)).equivalent_damping).all()


def test_noise_and_loose_ends_make_no_cycles():
    phase = np.linspace(1, 8 * np.pi + 2, 20_000)
    jitter = np.random.default_rng(3).uniform(-0.005, 0.005, (2, len(phase)))
    loops = assess.measure_loops(np.sin(phase) + jitter[0], np.sin(phase + 0.5) + jitter[1])
    assert loops.energy == pytest.approx([np.pi * np.sin(0.5)] * 3, rel=0.01)
    assert loops.pinching.max() < 0.03


@pytest.mark.parametrize(
    ("displacement", "force", "message"),
    [
        ([0, 1, 2], [0, 1, 1], "no whole cycle"),
        ([0, 0, 0], [0, 1, 1], "no whole cycle"),
        ([0, 1, -1, 0], [0, 1], "in pairs"),
        ([0, 1, -1, 0], [0, 0, 0, 0], "does not change"),
        ([0, 1, np.nan, 0], [0, 1, -1, 0], "displacement = .*NaN"),
        ([0, 1, -1, 0], Q([0, 1, -1, 0], "kg"), "force = .*mass"),
        (np.sin(PHASE + 0.5), np.sin(PHASE), "Swap"),
    ],
)
def test_bad_input(displacement, force, message):
    with pytest.raises(InputError, match=message):
        assess.measure_loops(displacement, force)
