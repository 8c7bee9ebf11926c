import numpy as np
import pytest

from pbpd_lab import InputError, Q, assess

POWER_LAW = assess.HazardCurve([1, 1.5], Q([475, 2475], "year"))
K = np.log(2475 / 475) / np.log(1.5)


def test_it_is_straight_on_logarithmic_axes_between_and_beyond_its_points():
    curve = assess.HazardCurve([1, 4, 8], Q([10, 160, 1280], "year"))  # slopes of 2 and 3
    assert 1 / curve.annual_rate([0.5, 1, 2, 4, 6, 16]) == pytest.approx([2.5, 10, 40, 160, 540, 10240])


def test_units_do_not_matter():
    curve = assess.HazardCurve(Q([0.4, 0.6], "g0"), Q([5700, 29700], "month"))
    assert curve.annual_rate(Q(0.8 * 9.80665, "m/s**2")) == pytest.approx(2**-K / 475)


def test_bands_meet_at_geometric_means():
    curve = assess.HazardCurve([1, 2], Q([1, 2], "year"))
    assert curve.band_rates([1, 4, 9]) == pytest.approx([2 - 1 / 2, 1 / 2 - 1 / 6, 1 / 6])


@pytest.mark.parametrize(("median", "beta"), [(1.0, 0.3), (3.0, 0.5)])
@pytest.mark.parametrize("ratio", [1.01, 1.1, 2**0.5])
def test_the_risk_integral_meets_its_closed_form(median, beta, ratio):
    """The sum over bands of logarithmic width h is too high by the factor sinh(kh/2)/(kh/2), which tends to 1."""
    levels = np.exp(np.arange(-4, 5, np.log(ratio)))
    summed = assess.Fragility(median, beta).probability(levels) @ POWER_LAW.band_rates(levels)
    half = K * np.log(ratio) / 2
    assert summed == pytest.approx(median**-K / 475 * np.exp((K * beta) ** 2 / 2) * np.sinh(half) / half, rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: assess.HazardCurve([1], Q([475], "year")), "two or more"),
        (lambda: assess.HazardCurve([1, 2], Q([2475, 475], "year")), "return_periods.*rising order"),
        (lambda: assess.HazardCurve([1, 2, 3], Q([475, 2475], "year")), "each of the 3"),
        (lambda: assess.HazardCurve([1, 2], [0.002, 0.0004]), "return_periods.*no unit"),
        (lambda: assess.HazardCurve(Q([1, 2], "g"), Q([475, 2475], "year")), "g0"),
        (lambda: POWER_LAW.annual_rate(0), "greater than 0"),
        (lambda: POWER_LAW.annual_rate(Q(1, "g0")), "intensity = "),
        (lambda: POWER_LAW.band_rates([2, 1]), "rising order"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
