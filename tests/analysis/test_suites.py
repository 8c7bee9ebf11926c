import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from pbpd_lab import InputError, analysis, demand
from pbpd_lab.examples import four_story

FRAME = four_story.plastic_frame()
RECORDS = [demand.el_centro().scaled(factor) for factor in (1, 3, 2)]


def assert_same_as_one_at_a_time(suite):
    for response, record in zip(suite.responses, RECORDS, strict=True):
        alone = analysis.time_history(FRAME, record)
        assert response.peak_story_drifts == pytest.approx(alone.peak_story_drifts)
        assert (response.peak_story_shears / alone.peak_story_shears).m_as("") == pytest.approx(1)
        assert [hinge.member for hinge in response.hinges] == [hinge.member for hinge in alone.hinges]


def test_threads():
    assert_same_as_one_at_a_time(analysis.run_suite(FRAME, iter(RECORDS)))


@pytest.mark.slow
def test_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert_same_as_one_at_a_time(analysis.run_suite(FRAME, RECORDS, executor=executor))


@pytest.mark.slow
def test_dask():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_same_as_one_at_a_time(analysis.run_suite(FRAME, RECORDS, executor=client.get_executor()))


def test_a_collapse_ranks_above_every_drift():
    suite = analysis.run_suite(FRAME, [*RECORDS[:2], RECORDS[0].scaled(40)], p_delta=True)
    assert suite.collapses == 1
    assert suite.median_drifts == pytest.approx(suite.peak_story_drifts[:2].max(axis=0))
    assert np.isinf(suite.drift_percentile(51)).all()


def test_bad_arguments():
    with pytest.raises(InputError, match=r"(?s)records = \[\].*executor = 4"):
        analysis.run_suite(FRAME, [], executor=4)
