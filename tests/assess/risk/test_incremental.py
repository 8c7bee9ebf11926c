"""Incremental analysis: an elastic closed form, and what each outcome of an analysis counts as."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from pbpd_lab import Building, InputError, Q, analysis, assess, demand
from pbpd_lab.analysis import suites
from pbpd_lab.errors import AnalysisWarning, AssumptionWarning

STEEL = Q(345, "MPa"), Q(200, "GPa")
PORTAL = analysis.moment_frame(Building(Q([4], "m"), Q([1500], "kN")), Q([6], "m"), "IPE400", "HEB300", *STEEL)
RECORDS = demand.far_field_records()[:6]
INF, NAN = np.inf, np.nan


def outcome(drifts, reached=None):
    """A result with these drifts at 1, 2 and 3 g."""
    drifts = np.array(drifts)
    reached = drifts if reached is None else np.where(np.isnan(drifts), reached, drifts)
    return assess.IncrementalAnalysis(Q(1, "s"), Q([1, 2, 3], "g0"), 0.1, ("",) * len(drifts), drifts, reached)


def assert_fits(fit, exact=(), right=(), interval=None):
    interval = None if interval is None else np.log(interval)
    expected = stats.norm.fit(stats.CensoredData(np.log(exact), right=np.log(right), interval=interval))
    assert (np.log(fit.median.m_as("g0")), fit.dispersion) == pytest.approx(expected, abs=2e-4)


def test_an_elastic_story_drifts_by_the_spectral_displacement():
    result = assess.incremental_analysis(PORTAL, RECORDS, Q([0.02, 0.05], "g0"), p_delta=False)
    drifts = result.intensities.m_as("m/s**2") * (result.period.m_as("s") / 2 / np.pi) ** 2 / 4
    assert result.peak_drifts == pytest.approx(np.tile(drifts, (6, 1)), rel=0.01)
    assert result.median_drifts == pytest.approx(drifts, rel=0.01)


def test_a_period_of_zero_scales_by_the_peak_ground_acceleration():
    result = assess.incremental_analysis(PORTAL, RECORDS[0], Q(0.5, "g0"), period=Q(0, "s"), damping=0.02)
    direct = analysis.time_history(PORTAL, RECORDS[0].scaled(0.5 / RECORDS[0].pga.m), damping=0.02, p_delta=True)
    assert result.peak_drifts[0] == pytest.approx(direct.peak_story_drifts)


def test_a_record_stops_at_its_first_collapse_and_the_executor_stays_open():
    class Counting(ThreadPoolExecutor):
        count = 0

        def submit(self, *arguments):
            self.count += 1
            return super().submit(*arguments)

    with Counting(1) as pool:
        result = assess.incremental_analysis(PORTAL, RECORDS, Q([0.1, 20, 30], "g0"), executor=pool)
        assert (pool.count, pool.submit(abs, -1).result()) == (12, 1)
    assert result.exceedance().tolist() == [0, 1, 1]


def test_a_failure_to_converge_is_not_a_collapse(monkeypatch):
    run_history = suites.run_history
    monkeypatch.setattr(suites, "run_history", lambda *given: replace(run_history(*given), outcome="unconverged"))
    with pytest.warns(AnalysisWarning, match="MUL009 at 0.[12] g"):
        result = assess.incremental_analysis(PORTAL, RECORDS[0], Q([0.1, 0.2], "g0"))
    assert np.isnan(result.peak_drifts).all()
    with pytest.warns(AnalysisWarning), pytest.raises(InputError, match="No record reaches"):
        result.fragility()


def test_crossings_are_interpolated_collapses_bracketed_and_survivors_censored():
    result = outcome([[0.02, 0.06, 0.03], [0.08, INF, INF], [0.01, 0.03, INF], [0.01, 0.02, 0.03]])
    assert_fits(result.fragility(0.04), exact=[1.5, 0.5], right=[3], interval=[[2, 3]])
    with pytest.warns(AssumptionWarning, match="only 2 of 4"):
        assert_fits(result.fragility(), right=[3, 3], interval=[[1, 2], [2, 3]])


def test_a_median_far_below_the_lowest_intensity_gets_a_warning():
    result = outcome([[0.02, INF, INF], [0.04, INF, INF], [0.08, INF, INF]])
    with pytest.warns(AssumptionWarning, match=r"median is 0\.25 g, but the lowest intensity is 1 g"):
        assert_fits(result.fragility(0.01), exact=[0.5, 0.25, 0.125])


def test_a_limit_at_the_collapse_drift_is_collapse_under_any_law():
    result = outcome([[0.03, 0.06, 0.09], [0.02, 0.09, INF], [0.01, 0.02, 0.04]])
    assert result.exceedance(0.1, "lognormal") == pytest.approx([0, 0, 1 / 3])


def test_a_failed_analysis_tells_only_what_it_had_reached():
    drifts = [[0.02, 0.06, INF], [0.01, NAN, INF], [0.01, 0.02, NAN], [0.01, 0.02, NAN]]
    result = outcome(drifts, reached=[[0], [0.03], [0.03], [0.05]])
    with pytest.warns(AnalysisWarning, match="2 of the 4"):
        assert_fits(result.fragility(0.04), exact=[1.5], right=[2], interval=[[1, 3], [2, 3]])
    with pytest.warns(AnalysisWarning, match="3 analyses"):
        assert result.exceedance(0.04) == pytest.approx([0, 1 / 3, 1])


def test_the_laws_at_each_intensity():
    result = outcome([[0.01, 0.01, INF], [0.02, 0.02, INF], [0.03, 0.04, INF], [INF, INF, INF]])
    one_deviation = 0.25 + 0.75 * 0.158655
    assert result.exceedance(0.03, "normal")[[0, 2]] == pytest.approx([one_deviation, 1], abs=1e-6)
    assert result.exceedance(0.04, "lognormal")[1] == pytest.approx(one_deviation, abs=1e-6)
    assert result.exceedance(0.025).tolist() == [0.5, 0.5, 1]
    assert result.exceedance(law="normal").tolist() == [0.25, 0.25, 1]


@pytest.mark.parametrize(
    "bad",
    [
        {"frame": None},
        {"records": []},
        {"intensities": [0.5, 1]},
        {"intensities": Q([1, 0.5], "g0")},
        {"period": Q(1, "Hz")},
        {"collapse_drift": 10},
        {"executor": 2},
    ],
)
def test_bad_input(bad):
    with pytest.raises(InputError, match=f"{next(iter(bad))} = "):
        assess.incremental_analysis(**{"frame": PORTAL, "records": RECORDS, "intensities": Q(1, "g0")} | bad)


def test_a_limit_beyond_collapse_is_refused():
    with pytest.raises(InputError, match=r"stop at 0\.1"):
        outcome([[0.01, 0.02, INF]]).fragility(0.15)


def test_a_floor_of_one_elastic_story_accelerates_by_about_the_intensity_and_a_collapse_has_no_peak():
    result = assess.incremental_analysis(PORTAL, RECORDS, Q([0.05, 30], "g0"))
    assert result.peak_accelerations.m_as("g0")[:, 0] == pytest.approx(0.05, rel=0.1)
    assert np.isinf(result.peak_accelerations.m[:, 1]).all()
