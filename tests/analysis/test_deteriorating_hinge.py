"""One deteriorating hinge, cycle by cycle, beside OpenSees' IMKBilin and IMKPeakOriented."""

import importlib

import numpy as np
import pytest

from pbpd_lab import Building, Q, analysis, components, demand

KE, MY = 1e6, 1000.0  # kN·m
STEEL = components.custom_section("S", Q(1, "m**2"), Q(KE / 3 / 200e6, "m**4"), Q(MY / 250e3, "m**3"))
CONCRETE = components.concrete_section(
    Q(1, "m"), Q(1, "m"), [4, 4], Q(25, "mm"), Q(60, "mm"), Q(25, "MPa"), Q(400, "MPa")
)
both_loops = pytest.mark.parametrize("loop", ["IMKBilin", "IMKPeakOriented"])


def cycled(loop, rule, peaks):
    """Turn a cantilever 1 m tall through these peaks. Its mass is so large that the ground alone moves.

    Returns its rotations, its moments, and the step at which it reaches each peak.
    """
    model = analysis.Model(Building(Q([1], "m"), Q([1e14], "kN")), Q(250, "MPa"), Q(200, "GPa"))
    base, top = (model.joint(Q(0, "m"), level) for level in (0, 1))
    options = {"strength": Q(MY, "kN*m"), "pinned": (False, True), "deterioration": rule}
    if loop == "IMKBilin":
        model.column(base, top, STEEL, **options)
    else:
        model.column(base, top, CONCRETE, stiffness_factor=KE / 3 / (23.5e6 / 12), **options)
    # Each leg takes 4 s, and starts and ends at rest.
    pulse = np.sin(2 * np.pi * np.arange(400) / 400) * 2 * np.pi / 4**2
    ground = np.append(-np.outer(np.diff(peaks, prepend=0), pulse), 0)
    record = demand.Record(Q(ground, "m/s**2"), Q(0.01, "s"))
    history = analysis.time_history(model.frame(), record, damping=0, collapse_drift=0.2)
    return history.story_drifts[:, 0], history.story_shears.m_as("kN")[:, 0], 400 * np.arange(1, len(peaks) + 1)


def theirs(loop, rule, rotations):
    """OpenSees measures its branches in total rotation, and ours are in plastic rotation."""
    ops = importlib.import_module("openseespy.opensees")
    ratio, capacity = rule.capping_ratio, rule.cyclic_capacity or 0.0
    cap, post_cap = rule.cap_rotation + (ratio - 1) * MY / KE, rule.post_cap_rotation - ratio * MY / KE
    side = [cap, post_cap, rule.ultimate_rotation + rule.residual_strength * MY / KE, MY, ratio, rule.residual_strength]
    modes = [capacity, capacity, *[0.0] * (1 if loop == "IMKBilin" else 2)]
    ops.wipe()
    ops.uniaxialMaterial(loop, 1, KE, *side, *side, *modes, *[1.0] * len(modes), 1.0, 1.0)
    ops.testUniaxialMaterial(1)
    moments = []
    for rotation in rotations.tolist():
        ops.setStrain(rotation)
        moments.append(ops.getStress())
    return np.array(moments)


GROWING = np.outer(np.repeat([0.005, 0.01, 0.02, 0.03, 0.04, 0.06], 2), [1, -1]).ravel()
HISTORIES = {
    "growing": GROWING,
    "to one side": np.cumsum(np.tile([0.02, -0.008], 8)),
    "irregular": np.random.default_rng(0).normal(0, 0.018, 24),
    "with inner loops": [0.03, -0.03, 0.01, 0.0, 0.02, 0.0195, 0.025, -0.01, 0.005, -0.02, -0.005, -0.04, 0.05],
}


@both_loops
@pytest.mark.parametrize("capacity", [None, 1.5, 0.6])
@pytest.mark.parametrize("history", HISTORIES)
def test_within_one_percent_of_the_strength_outside_the_special_cases_of_imk_bilin(opensees, loop, capacity, history):
    rule = analysis.Deterioration(cap_rotation=0.02, post_cap_rotation=0.1, cyclic_capacity=capacity)
    rotations, moments, peaks = cycled(loop, rule, HISTORIES[history])
    gaps = np.abs(moments - theirs(loop, rule, rotations))
    if loop == "IMKBilin":
        # It has two special cases. At its residual strength it halves its elastic stiffness, which a rigid hinge has
        # not. And once it is worn down to near that strength, it stays there, where ours breaks as its energy runs out.
        is_unloading = np.abs(rotations[1:] - np.repeat(rotations[peaks - 400], 400)) < 3 * MY / KE
        is_spent = np.cumsum(moments[1:] * np.diff(rotations)) > 2 / 3 * (capacity or np.inf) * MY
        gaps = gaps[1:][~is_unloading & ~is_spent]
    assert len(gaps) > len(rotations) / 4
    assert gaps.max() < 0.01 * MY


@pytest.mark.parametrize(
    ("loop", "expected"), [("IMKBilin", [1095, -1073.0, 1052.2, -1030.3]), ("IMKPeakOriented", [1095, -1073.0])]
)
def test_equal_cycles_by_hand(loop, expected):
    """The first excursion absorbs 19.80, so β = 19.80/(1000 − 19.80), and the next peak is 1095 (1 − β).

    The later peaks are those of OpenSees with all its modes of deterioration on.
    """
    rule = analysis.Deterioration(cap_rotation=0.0199, post_cap_rotation=0.1, cyclic_capacity=1)
    _, moments, peaks = cycled(loop, rule, [0.02, -0.02, 0.02, -0.02])
    assert moments[peaks][: len(expected)] == pytest.approx(expected, rel=0.002)


@both_loops
def test_a_hinge_breaks_at_its_ultimate_rotation_and_stays_broken(loop):
    rule = analysis.Deterioration(cap_rotation=0.02, post_cap_rotation=0.05, ultimate_rotation=0.08)
    _, moments, peaks = cycled(loop, rule, [0.075, 0.085, -0.02])
    assert moments[peaks] == pytest.approx([400, 0, 0], abs=0.5)


@both_loops
def test_a_hinge_breaks_when_its_energy_is_spent(loop):
    rotations, moments, _ = cycled(loop, analysis.Deterioration(cyclic_capacity=0.2), [0.02, -0.02] * 15)
    assert np.abs(moments[-400:]).max() < 0.5
    assert 0.8 * 0.2 * MY < np.trapezoid(moments, rotations) < 1.1 * 0.2 * MY
