"""Fragility fits against closed forms, known parameters and scipy's own fit of censored data."""

import numpy as np
import pytest
from scipy import stats

from pbpd_lab import AssumptionWarning, InputError, Q, assess
from pbpd_lab.assess.risk.fragility import fit_brackets

SAMPLE = stats.lognorm(0.4, scale=1.5).rvs(4000, random_state=1)


def test_without_censoring_the_median_is_the_geometric_mean():
    assert assess.fit_fragility([0.8, 1.1, 1.4]).median == pytest.approx((0.8 * 1.1 * 1.4) ** (1 / 3))
    assert isinstance(assess.fit_fragility([0.8, 1.1, 1.4]).median, float)
    for nothing in (None, [], np.array([]), Q([], "g0")):
        fit = assess.fit_fragility(Q([1, 1, 4, 4], "g0"), censored=nothing)
        assert (fit.median.m_as("g0"), fit.dispersion) == pytest.approx((2, np.log(2)))


def test_the_curve_and_its_inverse():
    curve = assess.Fragility(Q(2, "g0"), 0.5)
    assert curve.probability(Q([0, 2, 2 * np.exp(0.5)], "g0")) == pytest.approx([0, 0.5, 0.841345])
    assert curve.probability(Q(2 * 980.665, "cm/s**2")) == pytest.approx(0.5)
    assert curve.intensity(Q(10, "%")).m_as("g0") == pytest.approx(2 * np.exp(-1.281552 * 0.5))


def test_censoring_recovers_what_dropping_the_survivors_loses():
    reached, survivors = SAMPLE[SAMPLE < 1.5], np.full((SAMPLE >= 1.5).sum(), 1.5)
    fit = assess.fit_fragility(Q(reached, "g0"), censored=Q(survivors, "g0").to("m/s**2"))
    assert (fit.median.m_as("g0"), fit.dispersion) == pytest.approx((1.5, 0.4), abs=0.025)  # two standard errors
    assert assess.fit_fragility(reached).median < 1.15


def test_every_kind_of_censoring_agrees_with_scipy():
    low = np.array([0.9, 1.3, 1.4, 1.0, 1.5, 0.0, 2.0, 2.5])
    high = np.array([0.9, 1.3, 1.4, 1.5, 2.0, 0.8, np.inf, np.inf])
    logs = stats.CensoredData(
        np.log(low[:3]), left=np.log([0.8]), right=np.log(low[6:]), interval=np.log([[1, 1.5], [1.5, 2]])
    )
    mean, deviation = stats.norm.fit(logs)
    fit = fit_brackets(low, high, np.ones(8), "")
    assert (np.log(fit.median), fit.dispersion) == pytest.approx((mean, deviation), abs=2e-4)


@pytest.mark.parametrize("size", [1e-6, 1, 1e6])
def test_two_stripes_are_fitted_exactly(size):
    fit = assess.fit_stripes(np.array([1, 2]) * size, [4, 30], [40, 50])
    assert fit.probability(np.array([1, 2]) * size) == pytest.approx([0.1, 0.6], abs=1e-6)


def test_stripes_recover_known_parameters():
    levels = np.array([0.05, 0.6, 1.0, 1.4, 2.2, 40])
    counts = np.random.default_rng(2).binomial(4000, stats.lognorm(0.4, scale=1.5).cdf(levels))
    fit = assess.fit_stripes(Q(levels, "g0"), counts, 4000)
    assert (fit.median.m_as("g0"), fit.dispersion) == pytest.approx((1.5, 0.4), abs=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: assess.fit_fragility([1, 4]), r"only 2 of 2 .*0\.69.*Add records"),
        (lambda: assess.fit_stripes([1, 2, 3], [1, 0, 1], [9, 1, 1]), "only 2 of 11"),
        # Through 10% and 20%, the median is 2^(1.2816/(1.2816 − 0.8416)).
        (lambda: assess.fit_stripes(Q([1, 2], "g0"), [4, 8], 40), r"7\.53 g_0, is extrapolated.* to 2 g_0.*higher"),
        (lambda: assess.fit_stripes([1, 2], [32, 36], 40), r"0\.266, is extrapolated.*from 1 .*lower"),
        (lambda: assess.fit_fragility([0.6, 0.8, 0.9], censored=[1] * 41), "extrapolated.* to 1.*higher"),
        (lambda: assess.fit_stripes([1, 2, 3, 4], [2, 30, 5, 38], 40), "of 3, 5 of 40 .*not follow a lognormal"),
    ],
)
def test_a_curve_that_its_data_do_not_support_gets_a_warning(call, message):
    with pytest.warns(AssumptionWarning, match=message):
        call()


@pytest.mark.parametrize(("records", "shortfall"), [(3, 0.28), (10, 0.08)])
def test_few_records_understate_the_dispersion(records, shortfall):
    samples = SAMPLE[: 400 * records].reshape(400, records)
    dispersions = [assess.fit_fragility(sample).dispersion for sample in samples]
    assert 1 - stats.chi(records - 1).mean() / records**0.5 == pytest.approx(shortfall, abs=0.005)
    assert np.mean(dispersions) == pytest.approx(0.4 * (1 - shortfall), abs=2 * stats.sem(dispersions))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: assess.fit_fragility([1.1]), "dispersion is unknown"),
        (lambda: assess.fit_fragility([1.1, 1.1], censored=[0.9]), "dispersion is unknown"),
        (lambda: assess.fit_fragility([]), "intensities = .*empty"),
        (lambda: assess.fit_fragility([1, 0]), "intensities = .*greater than 0"),
        (lambda: assess.fit_fragility([1, 2, np.inf]), "intensities = .*infinity"),
        (lambda: assess.fit_fragility("nonsense"), "intensities = "),
        (lambda: assess.fit_fragility(Q([1, 2], "g")), "'g0'"),
        (lambda: assess.fit_fragility(Q([1, 2], "g0"), censored=[3]), "censored = .*no unit"),
        (lambda: assess.fit_stripes([1, 2], [0, 0], 10), "higher intensities"),
        (lambda: assess.fit_stripes([1, 2], [10, 10], 10), "lower intensities"),
        (lambda: assess.fit_stripes([1, 2, 3], [0, 4, 10], 10), "closer together"),
        (lambda: assess.fit_stripes([1, 2], [6, 3], 10), "does not rise"),
        (lambda: assess.fit_stripes([1, 2], [3, 3], 10), "rise"),
        (lambda: assess.fit_stripes([1, 2], [0.1, 0.6], 10), "exceedances = .*whole"),
        (lambda: assess.fit_stripes([1, 2], [3, 12], 10), "exceedances = .*larger"),
        (lambda: assess.fit_stripes([1, 2], [3, 5], [9, 9, 9]), "trials = "),
        (lambda: assess.Fragility(1.0, 40), "dispersion = .*write 0.4"),
        (lambda: assess.Fragility(Q(1, "g0"), 0.4).probability(0.5), "intensity = .*no unit"),
        (lambda: assess.Fragility(1.0, 0.4).intensity(1), "probability = "),
    ],
)
def test_data_that_fix_no_curve_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
