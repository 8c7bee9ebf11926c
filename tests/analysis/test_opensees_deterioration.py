"""Deteriorating frames of all eight systems, exported and run in OpenSees."""

import ast
import builtins
import importlib
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from pbpd_lab import Building, Q, analysis, demand, design
from pbpd_lab.model.frame import changed
from tests.analysis.test_deteriorating_hinge import CONCRETE
from tests.analysis.test_opensees import CASES, RECORD, frame_of
from tests.collapse_search import bracket, here, in_opensees, run_script
from tests.design.test_systems import SYSTEMS

pytestmark = [
    pytest.mark.usefixtures("opensees"),
    pytest.mark.filterwarnings("ignore::pbpd_lab.errors.AnalysisWarning"),  # these frames are meant to fall
    pytest.mark.filterwarnings("ignore::pbpd_lab.errors.AssumptionWarning"),
    pytest.mark.filterwarnings("ignore::pbpd_lab.errors.RangeWarning"),
]
# Brittle, so that a few seconds of shaking take the hinges past their cap.
RULE = analysis.Deterioration(
    cap_rotation=0.01, post_cap_rotation=0.08, residual_strength=0.2, ultimate_rotation=0.12, cyclic_capacity=0.5
)
PULSE = replace(RECORD, acceleration=RECORD.acceleration[:170])
SCALES = {
    design.BucklingRestrainedFrame: 3,
    design.ConcentricBracedFrame: 3,
    design.ConcreteMomentFrame: 4,
    design.CoupledWalls: 4,
    design.EccentricBracedFrame: 1.5,
    design.MomentFrame: 4,
    design.PlateShearWall: 4,
    design.TrussMomentFrame: 3,
}


@cache
def brittle(case):
    """The frames that are not designed keep their default rules."""
    if case not in SYSTEMS:
        return analysis.with_deterioration(frame_of(case))
    return analysis.with_deterioration(frame_of(case), beams=RULE, columns=RULE, fracture={"plate": 0.009})


def shaken(names, record, **options):
    return np.array(names["time_history"](record.acceleration.m_as("m/s**2"), record.dt.m, **options))


def cantilever(rule, concrete=False):
    """The concrete one is stronger one way than the other."""
    model = analysis.Model(Building(Q([3], "m"), Q([300], "kN")), Q(250, "MPa"), Q(200, "GPa"))
    base, top = (model.joint(Q(0, "m"), level) for level in (0, 1))
    options = {"strength": Q(300, "kN*m"), "pinned": (False, True), "deterioration": rule}
    if not concrete:
        model.column(base, top, "HEB300", **options)
        return model.frame()
    model.column(base, top, CONCRETE, stiffness_factor=0.05, **options)
    frame = model.frame()
    return changed(frame, slips=[slip._replace(low=2 * slip.low) for slip in frame.si.slips])


@pytest.mark.parametrize("case", CASES)
def test_the_springs_leave_the_periods_alone(case):
    frame, ops = brittle(case), importlib.import_module("openseespy.opensees")
    squares = ops.eigen(len(run_script(frame)["floor_nodes"]))
    assert 2 * np.pi / np.sqrt(squares) == pytest.approx(analysis.modes(frame, p_delta=True).periods.m, rel=0.001)


@pytest.mark.parametrize("case", CASES)
def test_pushover_past_the_peak_within_two_percent_allowing_for_the_timing_of_a_fall(case):
    """A fall can come a step sooner in OpenSees, or three later, so a point may match any of ours on that stretch."""
    frame = brittle(case)
    pattern = frame.building.floor_heights.m
    drift = 0.016 if case is design.PlateShearWall else 0.05 if case in SYSTEMS else 0.07
    ours = analysis.pushover(frame, pattern, drift, p_delta=True)
    strength, end = ours.strength.m_as("N"), ours.roof_drift[-1]
    drifts, shears = run_script(frame)["pushover"](pattern, end, 80)
    stretches = np.subtract.outer(drifts, np.linspace(-1, 3, 401) * end / 80)
    near = np.interp(stretches, ours.roof_drift, ours.base_shear.m_as("N"))
    assert drifts[-1] == pytest.approx(end) and len(drifts) > 70
    assert ours.base_shear[-1] < 0.9 * ours.strength
    assert np.abs(near.T - shears).min(axis=0).max() < 0.02 * strength


@pytest.mark.parametrize("system", SYSTEMS)
def test_peak_drifts_within_five_percent(system):
    frame, record = brittle(system), PULSE.scaled(SCALES[system])
    theirs = shaken(run_script(frame), record, longest_step=0.005, collapse_drift=0.1)
    ours, sound = (analysis.time_history(each, record, p_delta=True) for each in (frame, frame_of(system)))
    assert ours.peak_story_drifts != pytest.approx(sound.peak_story_drifts, rel=0.1)
    assert (theirs.max() >= 0.1) == ours.collapsed
    assert theirs == pytest.approx(ours.peak_story_drifts, rel=0.05)


@pytest.mark.parametrize("concrete", [False, True])
@pytest.mark.parametrize(
    "change",
    [
        {"residual_strength": 0, "post_cap_rotation": 0.03},
        {"residual_strength": 0.999, "cyclic_capacity": None},
        {"capping_ratio": 1.0},
        {"ultimate_rotation": 0.0203},
    ],
    ids=str,
)
def test_rules_at_the_ends_of_their_range(change, concrete):
    frame = cantilever(replace(RULE, **change), concrete)
    for sign in (1, -1):
        ours = analysis.pushover(frame, [sign], 0.06, p_delta=True)
        drifts, shears = run_script(frame)["pushover"]([sign], ours.roof_drift[-1], 40)
        expected = np.interp(np.abs(drifts), np.abs(ours.roof_drift), ours.base_shear.m_as("N"))
        gaps = np.abs(shears - expected)[:-1]  # ours may end with a fracture
        assert len(drifts) == 41 and gaps.max() < 0.005 * ours.strength.m_as("N")


def test_a_hinge_of_two_strengths_has_the_energy_of_their_mean():
    frame = cantilever(replace(RULE, cap_rotation=0.05, cyclic_capacity=0.15), concrete=True)
    record = demand.Record(Q(4.5 * np.sin(2 * np.pi * np.arange(300) / 60), "m/s**2"), Q(0.01, "s"))
    tougher = cantilever(replace(RULE, cap_rotation=0.05, cyclic_capacity=0.225), concrete=True)
    ours, other = (analysis.time_history(each, record, p_delta=True).peak_story_drifts for each in (frame, tougher))
    assert shaken(run_script(frame), record) == pytest.approx(ours, rel=0.01)
    assert abs(other[0] / ours[0] - 1) > 0.05


def test_the_time_history_stops_at_the_collapse_drift():
    ops = importlib.import_module("openseespy.opensees")
    (peak,) = shaken(run_script(cantilever(RULE)), PULSE.scaled(4), collapse_drift=0.02)
    assert 0.02 <= peak < 0.022 and ops.getTime() < 3


def test_a_step_that_does_not_converge_is_no_collapse(monkeypatch):
    monkeypatch.setattr(importlib.import_module("openseespy.opensees"), "analyze", lambda steps, dt=None: -bool(dt))
    frame = cantilever(RULE)
    with pytest.raises(RuntimeError, match="does not converge"):
        shaken(run_script(frame), PULSE, collapse_drift=0.1)
    assert bracket(in_opensees(frame), PULSE, 0.02) == (0, np.inf)


def test_steps_that_fail_and_are_taken_again_leave_no_trace():
    ops, record = importlib.import_module("openseespy.opensees"), replace(PULSE, acceleration=PULSE.acceleration[:90])
    frame = brittle(design.MomentFrame)
    expected = shaken(run_script(frame), record.scaled(4), longest_step=0.01)
    names = run_script(frame)
    converges, failed = names["converges"], []

    def fails_first(dt):
        ops.test("NormDispIncr", 0.0, 1)
        ops.algorithm("Newton")
        failed.append(ops.analyze(1, dt) < 0)
        return converges(dt)

    names["converges"] = fails_first
    assert shaken(names, record.scaled(4), longest_step=0.01) == pytest.approx(expected, rel=1e-4)
    assert len(failed) > 100 and all(failed)


@pytest.mark.parametrize("system", [design.MomentFrame, design.ConcreteMomentFrame])
def test_collapse_intensity_within_five_percent(system):
    """The benchmark `collapse_agreement` does this with whole records."""
    frame, record = brittle(system), PULSE.scaled(4)
    stood, fell = bracket(here(frame), record, 0.005)
    collapses = in_opensees(frame)
    assert collapses(record.scaled(0.95 * fell)) is False and collapses(record.scaled(1.05 * stood)) is True


@pytest.mark.parametrize("case", CASES)
def test_the_script_defines_all_that_it_calls_and_names_its_hinge_model(case):
    tree = ast.parse(analysis.to_opensees(brittle(case)))
    nodes = list(ast.walk(tree))
    known = {node.name for node in nodes if isinstance(node, ast.FunctionDef)} | {"fracture", *dir(builtins)}
    assert {node.func.id for node in nodes if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)} <= known
    assert "IMK" in ast.get_docstring(tree)
