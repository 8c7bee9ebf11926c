import numpy as np
import pytest
from scipy import signal

from pbpd_lab import demand
from pbpd_lab.examples import el_centro
from tests.published import rows_of


def test_the_pins_are_those_of_an_exact_solution():
    record = demand.el_centro()

    def exact_peak(period, steps_per_sample):
        omega = 2 * np.pi / period
        time = np.linspace(0, record.time.m[-1], (len(record.time) - 1) * steps_per_sample + 1)
        ground = np.interp(time, record.time.m, record.acceleration.m_as("in/s^2"))
        return np.abs(signal.lsim(([1], [1, 2 * 0.02 * omega, omega**2]), ground, time)[1]).max()

    rounding, between_samples = (row.pin for row in rows_of(el_centro.elastic_peaks) if row.pin)
    assert f"{exact_peak(2, 1):.5f}" in rounding.note
    assert rounding.value == pytest.approx(exact_peak(2, 1), abs=5e-6)
    assert between_samples.value == pytest.approx(exact_peak(0.5, 20), abs=1e-4)
    assert f"{exact_peak(0.5, 1):.2f}" == "2.67"
