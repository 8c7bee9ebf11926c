import warnings
from functools import partial

import numpy as np
import pytest

from pbpd_lab import AnalysisWarning, AssumptionWarning, InputError, Q, RangeWarning, analysis, assess, demand
from pbpd_lab.examples import office
from tests.shear_frames import PARTICIPATION, SQUARES, STIFFNESS, STRENGTH, G, H, W, flat, shear_frame

YIELD_DRIFT = STRENGTH / STIFFNESS / H


def equal_displacements(period, ductility):
    return ductility


def equal_energies(period, ductility):
    return (2 * ductility - 1) ** 0.5


@pytest.mark.parametrize("p_delta", [False, True])
def test_while_elastic_modal_pushover_is_spectrum_analysis(p_delta):
    frame, weak = office.designs()["PBPD"].frame, office.SPECTRUM.scaled(0.2)
    expected = analysis.spectrum_analysis(frame, weak, modes=4, combination="SRSS", p_delta=p_delta)
    found = assess.modal_pushover(frame, weak, modes=4, p_delta=p_delta)
    assert found.story_drifts == pytest.approx(expected.story_drifts)
    assert found.story_shears.m == pytest.approx(expected.story_shears.m)
    assert found.roof_drift * frame.building.height.m == pytest.approx(expected.floor_displacements.m[-1])
    assert [(mode.ductility, mode.roof_reverses) for mode in found.modes] == [(1, False)] * 4


@pytest.mark.parametrize(("relation", "ductility"), [(equal_displacements, 3), (equal_energies, 5)])
def test_one_story_is_its_own_oscillator(relation, ductility):
    found = assess.modal_pushover(shear_frame(1), flat(3 * STRENGTH / W), relation=relation)
    assert found.modes[0].ductility == pytest.approx(ductility, rel=1e-4)
    assert found.story_drifts == pytest.approx([ductility * YIELD_DRIFT], rel=1e-4)
    assert found.story_shears.m == pytest.approx([STRENGTH])


def test_a_relation_warns_of_its_range_only_if_the_answer_is_outside_it():
    def up_to_five(period, ductility):
        if ductility > 5:
            warnings.warn("extrapolated", RangeWarning, stacklevel=1)
        return ductility

    assess.modal_pushover(shear_frame(1), flat(4.5 * STRENGTH / W), relation=up_to_five)
    with pytest.warns(RangeWarning):
        assess.modal_pushover(shear_frame(1), flat(5.5 * STRENGTH / W), relation=up_to_five)


def soft_soil(period, reduction):
    """One story with this period, and a spectrum with its corner at 1 s that asks `reduction` times its strength."""
    weight = STIFFNESS * G * (period / (2 * np.pi)) ** 2
    spectrum = demand.standard_2800(0.35, "IV")
    return shear_frame(1, weight=weight), spectrum.scaled(reduction * STRENGTH / weight / (0.35 * 2.75))


@pytest.mark.parametrize(
    ("relation", "ductility"),
    [
        (demand.newmark_hall, 3 / 0.8),  # R = μ T/T₁
        (demand.vidic, 1 + 2 / 0.8),  # R = 1 + (μ − 1) T/T₀
        (partial(demand.vidic, corner_period=Q(0.5, "s")), 3),
    ],
)
def test_the_corner_of_the_spectrum_reaches_the_relation(relation, ductility):
    found = assess.modal_pushover(*soft_soil(0.8, 3), relation=relation)
    assert found.modes[0].ductility == pytest.approx(ductility, rel=1e-3)


def test_a_relation_for_firm_ground_warns_on_soft_soil():
    with pytest.warns(RangeWarning, match="firm ground.* 1 s"):
        assess.modal_pushover(*soft_soil(0.8, 3), relation=demand.nassar_krawinkler)


def test_a_reduction_beyond_mirandas_reach_is_refused_without_blaming_a_trial_ductility():
    with pytest.raises(InputError, match=r"No ductility up to 9\.5 gives R_μ = 6 .*another relation"):
        assess.modal_pushover(shear_frame(1), flat(6 * STRENGTH / W), relation=demand.miranda)


def test_too_few_modes_get_a_warning():
    """The first mode of N equal stories has the shape sin(π i/(2N + 1))."""
    shape = np.sin(np.pi * np.arange(1, 6) / 11)
    held = shape.sum() ** 2 / (5 * shape @ shape)
    with pytest.warns(AssumptionWarning, match=f"modes = 1 holds {held:.1%} .* 90%.*modes=2"):
        assess.modal_pushover(shear_frame(5), flat(0.01), modes=1)


def test_a_mode_that_has_lost_strength_gets_a_warning():
    frame = analysis.with_backbone(shear_frame(1), cap_rotation=0.01)
    with pytest.warns(AssumptionWarning, match=f"from A = {STRENGTH / W:.3g} g to {0.4 * STRENGTH / W:.3g} g"):
        assess.modal_pushover(frame, flat(4 * STRENGTH / W), relation=equal_displacements)


def test_the_second_mode_gets_through_a_reversal_of_the_roof():
    """The weak first story yields and carries the roof with it, against the roof's own force."""
    frame, pattern = shear_frame(2, [0.01, 1]), PARTICIPATION[1]
    at_yield = 0.01 * STRENGTH / (W * pattern.sum())
    with pytest.warns(AnalysisWarning, match="snaps back"):
        analysis.pushover(frame, pattern, 0.01)
    second = assess.modal_pushover(frame, flat(1.5 * at_yield), modes=2, relation=equal_displacements).modes[1]
    # The mechanism moves both floors alike, so D grows by just as much.
    elastic = at_yield * G / SQUARES[1]
    assert second.roof_reverses
    assert second.ductility == pytest.approx(1.5, rel=1e-4)
    assert second.state.floor_displacements.m == pytest.approx((pattern + 0.5) * elastic, rel=1e-4)


def test_a_frame_that_falls_before_its_target_is_refused():
    with pytest.raises(InputError, match=r"mode 1 .* ends before the target"):
        assess.modal_pushover(shear_frame(1, weight=2e4), flat(0.5), p_delta=True)
    with pytest.raises(InputError, match="No ductility"):
        assess.modal_pushover(shear_frame(1), flat(3), relation=lambda period, ductility: 1)


def test_the_elastic_shapes_of_both_adaptive_pushovers():
    by_force = assess.adaptive_pushover(shear_frame(2), flat(1), 0.001, basis="force")
    forces = by_force.floor_forces.m[-1]
    assert forces[0] / forces[1] == pytest.approx(np.divide(*np.hypot(*PARTICIPATION)), rel=1e-5)
    drifts = np.hypot(*np.diff(PARTICIPATION, prepend=0) / SQUARES[:, None])
    by_displacement = assess.adaptive_pushover(shear_frame(2), flat(1), 0.001)
    assert by_displacement.state_at(0.001).story_drifts == pytest.approx(0.001 * drifts / drifts.mean(), rel=1e-5)


@pytest.mark.parametrize("basis", ["force", "displacement"])
def test_the_shape_follows_the_tangent_stiffness(basis):
    """Once the first story has yielded, the stories are springs of 0.1 k and k."""
    push = assess.adaptive_pushover(shear_frame(2, [1, 9], hardening=0.1), flat(1), 0.03, basis=basis)
    squares, shapes = np.linalg.eigh([[1.1, -1], [-1, 1]])
    modal = (shapes * shapes.sum(axis=0)).T
    if basis == "force":
        added, expected = np.diff(push.floor_forces.m[-2:], axis=0)[0], np.hypot(*modal)
    else:
        added = push.state_at(0.03).story_drifts - push.state_at(0.029).story_drifts
        expected = np.hypot(*np.diff(modal, prepend=0) / squares[:, None])
    assert added[1] / added[0] == pytest.approx(expected[1] / expected[0], rel=1e-4)
    assert push.frozen_at is None


@pytest.mark.parametrize("basis", ["force", "displacement"])
def test_one_story_keeps_its_losses_from_step_to_step(basis):
    frame = analysis.with_backbone(shear_frame(1), cap_rotation=0.01)
    push = assess.adaptive_pushover(frame, flat(1), 0.04, basis=basis, p_delta=True)
    assert push.base_shear.m[-1] == pytest.approx(0.4 * STRENGTH - W * 0.04, rel=1e-5)
    assert push.frozen_at == pytest.approx(np.ceil(YIELD_DRIFT / 0.001) * 0.001)
    assert [event.roof_drift for event in push.events] == pytest.approx([YIELD_DRIFT] * 4, rel=1e-4)


def test_the_force_based_push_ends_when_its_strength_is_gone():
    with pytest.warns(AnalysisWarning, match="lost all"):
        push = assess.adaptive_pushover(shear_frame(1, weight=2e4), flat(1), 0.05, basis="force", p_delta=True)
    assert push.roof_drift[-1] == pytest.approx(STRENGTH / 2e4)


def test_the_displacement_based_push_warns_when_only_its_hold_keeps_the_frame_up():
    with pytest.warns(AssumptionWarning, match=f"base shear is {STRENGTH - 2e4 * 0.05:.4g} kN"):
        assess.adaptive_pushover(shear_frame(1, weight=2e4), flat(1), 0.05, p_delta=True)


@pytest.mark.parametrize("basis", ["force", "displacement"])
def test_the_columns_balance_the_adapted_forces(basis):
    frame = office.designs()["Force-based"].frame
    push = assess.adaptive_pushover(frame, office.SPECTRUM, 0.03, basis=basis, p_delta=True)
    state = push.state_at(0.03)
    shears = [sum(state.member(f"column {story}-{n}").start_shear.m for n in (1, 2, 3, 4)) for story in (1, 2, 3, 4)]
    above = np.triu(np.ones((4, 4)))
    leaning = above @ frame.building.floor_weights.m * state.story_drifts
    assert shears == pytest.approx(above @ push.floor_forces.m[-1] + leaning)
    assert len(push.events) > 10


def test_the_error_is_relative_to_the_time_history():
    assert assess.drift_error([0.013, -0.012], [0.01, 0.02]) == pytest.approx(((0.3**2 + 0.4**2) / 2) ** 0.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: assess.drift_error([0.01], [0.01, 0.02]), "Match them"),
        (lambda: assess.drift_error([0.01], [np.inf]), "infinity"),
        (lambda: assess.drift_error([0.01], [0]), "greater than 0"),
        (lambda: assess.adaptive_pushover(shear_frame(1), flat(1), 2), "write 0.02"),
        (lambda: assess.adaptive_pushover(shear_frame(1), flat(1), 0.02, basis="DAP"), "'displacement', 'force'"),
        (lambda: assess.adaptive_pushover(shear_frame(1), flat(1), 0.02, steps=0), "whole number"),
        (lambda: assess.modal_pushover(shear_frame(1), flat(1), modes=2), "at most 1"),
        (lambda: assess.modal_pushover(shear_frame(1), flat(0.1), relation="miranda"), "Give a function"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
