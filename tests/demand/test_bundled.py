import numpy as np
import pytest

from pbpd_lab import InputError, Q, demand


def test_el_centro_is_chopras():
    record = demand.el_centro()
    assert record.dt == Q(0.02, "s")
    assert record.pga.m_as("g0") == pytest.approx(0.319, abs=5e-4)


def test_far_field_set_is_that_of_p695():
    records = demand.far_field_records()
    assert len({record.name for record in records}) == 44
    assert len({record.event for record in records}) == 14
    assert [record.site_class for record in records].count("C") == 12
    assert all((record.vs30 > Q(360, "m/s")) == (record.site_class == "C") for record in records)
    assert (min(record.magnitude for record in records), max(record.magnitude for record in records)) == (6.5, 7.6)


@pytest.mark.parametrize(("normalized", "least", "most"), [(False, 0.21, 0.82), (True, 0.18, 0.58)])
def test_peak_accelerations_of_the_pairs_span_the_range_in_p695(normalized, least, most):
    peaks = np.reshape([record.pga.m_as("g0") for record in demand.far_field_records(normalized)], (22, 2)).max(axis=1)
    assert (peaks.min(), peaks.max()) == pytest.approx((least, most), abs=0.005)


def test_scaling_keeps_the_facts_and_leaves_the_shared_record_alone():
    record = demand.far_field_records()[0]
    assert record.scaled(2).event == "Northridge 1994"
    with pytest.raises(ValueError, match="read-only"):
        record.acceleration.magnitude[0] = 1


def test_normalized_is_true_or_false():
    with pytest.raises(InputError, match="True or False"):
        demand.far_field_records("no")
