import numpy as np
import pytest
from scipy.stats import norm

from pbpd_lab import AssumptionWarning, InputError, Q, assess

# The line is 0.01 x^0.8. The scatter sums to zero, and has no trend, so least squares must find the line.
X = np.array([0.5, 1, 2, 4])
DRIFTS = 0.01 * X**0.8 * np.exp([0.1, -0.1, -0.1, 0.1])
BETA = (4 * 0.1**2 / 2) ** 0.5


def test_it_finds_a_known_line():
    cloud = assess.fit_cloud(X, DRIFTS)
    assert [cloud.exponent, cloud.dispersion, cloud.median_drift(3)] == pytest.approx([0.8, BETA, 0.01 * 3**0.8])


def test_its_fragility_is_the_chance_that_the_drift_passes_the_limit():
    cloud = assess.fit_cloud(Q(X, "g0"), Q(100 * DRIFTS, "%"))
    chance = cloud.fragility(0.02).probability(Q(2 * 9.80665, "m/s**2"))
    assert chance == pytest.approx(norm.sf(np.log(0.02), np.log(0.01 * 2**0.8), BETA))
    assert cloud.median_drift(Q(980.665, "cm/s**2")) == pytest.approx(0.01)


def test_a_limit_beyond_the_cloud_brings_a_warning():
    with pytest.warns(AssumptionWarning, match="extrapolated"):
        assess.fit_cloud(X, DRIFTS).fragility(0.1)


@pytest.mark.parametrize(
    ("intensities", "drifts", "message"),
    [
        (X, [0.01, 0.02, 0.03, np.inf], "collapse or a failed analysis"),
        (X, [0.01, 0.02, 0.03, np.nan], "collapse or a failed analysis"),
        (X[:2], DRIFTS[:2], "three or more"),
        ([1, 1, 1, 1], DRIFTS, "not all alike"),
        (X, DRIFTS[:3], "each of the 4"),
        (X, DRIFTS[::-1], "hardly rises"),
        (X, 100 * DRIFTS, "at most 0.2"),
    ],
)
def test_bad_input(intensities, drifts, message):
    with pytest.raises(InputError, match=message):
        assess.fit_cloud(intensities, drifts)
