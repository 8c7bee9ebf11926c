"""The N2 method, against closed forms."""

import math

import numpy as np
import pytest

from pbpd_lab import InputError, Q, RangeWarning, analysis, assess, demand
from pbpd_lab.examples import office

G = 9.80665
SPECTRUM = demand.asce7(sds=1.0, sd1=0.6)
GAMMA, W_STAR = 1.25, 3000.0  # kN


def oscillator(meters, kilonewtons):
    curve = analysis.CapacityCurve(Q(meters, "m"), Q(kilonewtons, "kN"))
    period = Q(period_of(meters[1], kilonewtons[1]), "s")
    return assess.EquivalentOscillator(curve, period, Q(W_STAR * GAMMA / 0.8, "kN"), GAMMA, 0.8)


def period_of(d_y, v_y):
    return 2 * math.pi * math.sqrt(W_STAR * d_y / (G * v_y))


def equal_displacement(period):
    """Γ Sd, where Sa = 0.6/T."""
    return GAMMA * 0.6 * G * period / (4 * math.pi**2)


def test_past_the_plateau_it_moves_as_far_as_an_elastic_frame():
    found = assess.n2_method(oscillator([0, 0.1, 1], [0, 800, 800]), SPECTRUM)
    period = period_of(0.1, 800)
    assert found.effective_period.m == pytest.approx(period)
    assert found.spectral_acceleration.m_as("g0") == pytest.approx(0.6 / period)
    assert found.roof_displacement.m_as("m") == pytest.approx(equal_displacement(period))
    assert [found.ductility, found.strength_ratio] == pytest.approx([0.6 / period * W_STAR * GAMMA / 800] * 2)
    assert [found.yield_displacement.m, found.yield_shear.m, found.base_shear.m] == pytest.approx([0.1, 800, 800])


@pytest.mark.parametrize(("corner", "ductility"), [(None, 3.2433), (Q(0.8, "s"), 3.9911), (Q(0.3, "s"), 2.5)])
def test_on_the_plateau_it_moves_further(corner, ductility):
    # T* = 0.40119 s, R = 3000 × 1.25/1500 = 2.5, and μ = 1 + 1.5 Tc/T*.
    found = assess.n2_method(oscillator([0, 0.02, 1], [0, 1500, 1500]), SPECTRUM, corner_period=corner)
    assert found.roof_displacement.m_as("m") == pytest.approx(0.02 * ductility, rel=2e-4)


def test_a_frame_that_does_not_yield_has_its_elastic_displacement():
    found = assess.n2_method(oscillator([0, 0.08, 1], [0, 6000, 6000]), SPECTRUM)
    elastic_shear = 1.0 * W_STAR * GAMMA
    assert found.base_shear.m == pytest.approx(elastic_shear)
    assert found.roof_displacement.m == pytest.approx(0.08 * elastic_shear / 6000)


def test_a_rounded_curve_is_fitted_by_its_area_up_to_the_mechanism():
    found = assess.n2_method(oscillator([0, 0.05, 0.15, 1], [0, 500, 800, 800]), SPECTRUM)
    d_y = 2 * (0.15 - (0.05 * 250 + 0.1 * 650) / 800)
    assert found.yield_displacement.m == pytest.approx(d_y)
    assert found.roof_displacement.m == pytest.approx(equal_displacement(period_of(d_y, 800)))


def test_a_rising_curve_is_fitted_up_to_its_own_target():
    target = 0.2
    for _ in range(40):
        v_y = 800 + 400 * (target - 0.1)
        d_y = 2 * (target - (40 + (800 + v_y) / 2 * (target - 0.1)) / v_y)
        target = equal_displacement(period_of(d_y, v_y))
    found = assess.n2_method(oscillator([0, 0.1, 1.1], [0, 800, 1200]), SPECTRUM)
    assert [found.roof_displacement.m, found.yield_shear.m] == pytest.approx([target, v_y])


def test_a_falling_curve_keeps_its_peak_and_warns_if_it_has_failed():
    with pytest.warns(RangeWarning, match="strength is left"):
        found = assess.n2_method(oscillator([0, 0.1, 0.3], [0, 800, 400]), SPECTRUM)
    assert found.roof_displacement.m == pytest.approx(equal_displacement(period_of(0.1, 800)))


def test_a_pushover_brings_its_own_mode_and_units():
    result = office.designs()["PBPD"]
    w, phi = result.building.floor_weights.m_as("kip"), analysis.modes(result.frame).shapes[0]
    found = assess.n2_method(analysis.pushover(result.frame, w * phi, 0.03), SPECTRUM)
    flexibility = (found.yield_displacement / found.yield_shear).m_as("m/kip")
    period = 2 * np.pi * np.sqrt(w @ phi * flexibility / G)
    assert found.roof_displacement.m_as("m") == pytest.approx(w @ phi / (w @ phi**2) * 0.6 * G * period / 4 / np.pi**2)
    assert found.yield_shear.units == result.building.weight.units


def test_a_curve_that_ends_too_soon_is_refused():
    with pytest.raises(InputError, match=r"ends before the target displacement.*Push further"):
        assess.n2_method(oscillator([0, 0.1, 0.15], [0, 800, 800]), SPECTRUM)
