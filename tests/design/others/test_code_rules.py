"""Force-based design against ASCE 7's equations, worked by hand."""

import numpy as np
import pytest

from pbpd_lab import AssumptionWarning, Building, InputError, Q, analysis, demand, design

FRAME = design.MomentFrame(bays=Q([30] * 3, "ft"), columns="W24")


def building(stories, weight=500):
    return Building(Q([13] * stories, "ft"), Q([weight] * stories, "kip"))


def designed(stories, spectrum, weight=500, **options):
    return design.force_based(building(stories, weight), FRAME, design.Objective(spectrum, 0.02), **options)


@pytest.mark.parametrize(
    ("sds", "sd1", "options", "expected"),
    [
        (1.0, 0.5, {}, 0.044),
        (1.0, 0.5, {"importance": 1.5}, 0.066),
        (0.15, 0.06, {}, 0.01),
        (1.0, 0.9, {}, 0.5 * 0.9 / 8),
        (1.0, 0.9, {"s1": 0.59}, 0.044),
        (1.0, 0.5, {"s1": 0.75, "importance": 1.25}, 0.5 * 0.75 * 1.25 / 8),
        (0.6, 0.6, {}, 0.5 * 0.6 / 8),
        (0.3, 0.45, {}, 0.45 / 4 / 8),  # the plateau runs past 1 s, and no minimum governs
    ],
)
def test_the_minimum_shear(sds, sd1, options, expected):
    shear = design.force_based_shear(building(3), Q(4, "s"), demand.asce7(sds, sd1), 8, minimum=True, **options)
    assert shear.coefficient == pytest.approx(expected)


def test_the_minimum_is_left_out_unless_asked_for():
    assert design.force_based_shear(building(3), Q(4, "s"), demand.asce7(1, 0.5), 8).coefficient == pytest.approx(
        1 / 64
    )
    with pytest.raises(InputError, match="whole spectrum"):
        design.force_based_shear(building(3), Q(4, "s"), Q(0.2, "g0"), 8, minimum=True)


def test_cs_has_no_rising_branch():
    spectrum = demand.asce7(0.5, 1.0)  # it rises until 0.4 s
    assert design.force_based_shear(building(1), Q(0.1, "s"), spectrum, 8).coefficient == pytest.approx(0.5 / 8)
    assert designed(1, spectrum).base_shear.coefficient == pytest.approx(0.5 / 8)


@pytest.mark.parametrize(("sd1", "cu"), [(0.08, 1.7), (0.15, 1.6), (0.2, 1.5), (0.25, 1.45), (0.3, 1.4), (0.6, 1.4)])
def test_cu_follows_sd1(sd1, cu):
    spectrum, period = demand.asce7(2.5 * sd1, sd1), cu * 0.028 * 39**0.8
    assert designed(3, spectrum).base_shear.coefficient == pytest.approx(sd1 / period / 8)
    assert FRAME.estimate_period(building(3), spectrum).m == pytest.approx(period)


def test_a_stiff_frame_is_designed_at_its_own_period():
    result = designed(4, demand.asce7(1.0, 0.5), weight=20)
    own, approximate = analysis.modes(result.frame).periods[0].m, 0.028 * 52**0.8
    assert own < 1.4 * approximate
    assert result.base_shear.coefficient == pytest.approx(0.5 / max(own, approximate) / 8)


def test_a_period_longer_than_the_code_allows():
    with pytest.warns(AssumptionWarning, match=r"period = 2 s gives V/W = 0\.044, but .* at most 0\.735 s"):
        designed(3, demand.asce7(1.0, 0.6), period=Q(2, "s"))


@pytest.mark.parametrize(("cd", "limit"), [(5.5, 0.5 / 5.5), (4, 0.125)])
def test_the_stability_coefficient_is_held_to_its_limit(cd, limit):
    """Where the hazard is low, stability sizes the frame."""
    result = designed(8, demand.asce7(0.25, 0.1), drift_amplification=cd)
    shear = result.base_shear
    drifts = analysis.elastic(result.frame, shear.floor_forces).story_drifts
    stability = 500 * np.arange(8, 0, -1) * drifts / shear.story_shears.m_as("kip")
    assert 0.85 * limit < stability.max() <= limit


def test_drift_is_cured_in_the_beams_where_the_columns_are_already_stiff():
    """By the portal formula a story's drift goes as 1/Σ(I/L) of its beams plus 1/Σ(I/h) of its columns."""
    result = designed(8, demand.asce7(0.25, 0.1))
    beam, outer, inner = (
        result.of_kind(kind)[1].size.moment_of_inertia for kind in ("beam", "exterior column", "interior column")
    )
    in_beams, in_columns = 30 / (3 * beam), 13 / (2 * outer + 2 * inner)
    assert in_columns / (in_beams + in_columns) > 0.15


def test_the_columns_stiffen_where_the_beams_have_run_out():
    frame = design.MomentFrame(bays=Q([30] * 3, "ft"), beams=["W21x50", "W24x62"])
    result = design.force_based(building(4), frame, design.Objective(demand.asce7(1.0, 0.6), 0.02))
    assert result.adequate and result.of_kind("beam")[1].size.name == "W24x62"
