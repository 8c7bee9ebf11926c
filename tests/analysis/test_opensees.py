"""The exported script, run in OpenSees, as the independent check of all eight systems."""

import ast
import importlib
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from pbpd_lab import Building, Q, analysis, components, demand, design
from pbpd_lab.examples import bam, research_frames
from tests.analysis.test_modeling import BEAM, COLUMN, start
from tests.design.test_systems import SYSTEMS

BUILDING = Building(Q([4.2, 3.6, 3.6], "m"), Q([1500] * 3, "kN"))
GOAL = design.Objective(demand.asce7(sds=1.0, sd1=0.6), target_drift=0.018)
RECORD = replace(demand.el_centro(), acceleration=2 * demand.el_centro().acceleration[:300])


def irregular():
    """A setback, steel and concrete, pins, rigid ends, and a weight of its own to lean."""
    model, at = start(2, hardening=0.02, axial_interaction=True, leaning_weights=Q([1500, 900], "kN"))
    for x in (0, 7):
        model.column(at(x, 0), at(x, 1), COLUMN, rigid_ends=Q([0, 0.3], "m"), strength=Q(260, "kN*m"))
        model.column(at(x, 1), at(x, 2), "HEB160")
    model.column(at(12, height=Q(0.8, "m"), support="pinned"), at(12, 1), "HEB200", weak_axis=True)
    model.beam(at(0, 1), at(7, 1), BEAM, load=Q(15, "kN/m"), rigid_ends=Q([0.25, 0.6], "m"))
    model.beam(at(0, 2), at(7, 2), "IPE240", load=Q(18, "kN/m"), strength=Q([80, 120], "kN*m"))
    model.beam(at(12, 1), at(7, 1), "IPE200", load=Q(10, "kN/m"), pinned=(True, False))
    model.brace(at(7, 0), at(12, 1), "HSS2x2x1/8", buckles=False)
    model.load(at(12, 1), Q(150, "kN"))
    return model.frame()


OWN = {
    "irregular": irregular,
    "SAC": lambda: research_frames.sac_three_story().frame(),
    "Bam": lambda: bam.model().frame(),
}
CASES = [*SYSTEMS, *OWN]
every_frame = pytest.mark.parametrize("case", CASES, ids=lambda case: getattr(case, "__name__", case))


@cache
def frame_of(case):
    return OWN[case]() if case in OWN else design.pbpd(BUILDING, case(Q([8], "m")), GOAL).frame


@pytest.fixture
def run(opensees):
    def run_script(frame, p_delta=True):
        names = {}
        exec(analysis.to_opensees(frame, p_delta=p_delta), names)
        return names

    return run_script


def gaps(run, frame, drift):
    """The difference at each step of OpenSees' pushover, over the strength."""
    pattern = frame.building.floor_heights.m
    drifts, shears = run(frame)["pushover"](pattern, drift, 100)
    ours = analysis.pushover(frame, pattern, drift, p_delta=True)
    assert drifts[-1] == pytest.approx(drift) and len(drifts) > 90 and len(ours.events) >= 3
    return np.abs(shears - np.interp(drifts, ours.roof_drift, ours.base_shear.m_as("N"))) / ours.strength.m_as("N")


@every_frame
@pytest.mark.parametrize("p_delta", [False, True])
def test_periods_within_one_percent(run, case, p_delta):
    frame, ops = frame_of(case), importlib.import_module("openseespy.opensees")
    floors = run(frame, p_delta)["floor_nodes"]
    assert [ops.nodeMass(node, 1) for node in floors] == pytest.approx(frame.building.floor_weights.m_as("N") / 9.80665)
    periods = 2 * np.pi / np.sqrt(ops.eigen(len(floors)))
    assert periods == pytest.approx(analysis.modes(frame, p_delta=p_delta).periods.m, rel=0.01)


@every_frame
def test_pushover_within_two_percent(run, case):
    assert gaps(run, frame_of(case), 0.025).max() < 0.02


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(("stories", "bays"), [(6, [8]), (4, [6, 6])])
def test_the_script_pushes_other_sizes_to_the_end(run, system, stories, bays):
    """The very step at which a brace buckles may differ, so one point in twenty is left out."""
    building = Building(Q([4.2] + [3.6] * (stories - 1), "m"), Q([1500] * stories, "kN"))
    frame = design.pbpd(building, system(Q(bays, "m")), GOAL).frame
    assert np.percentile(gaps(run, frame, 0.025), 95) < 0.02


def peak_drifts(run, frame):
    """OpenSees' and ours, under a record that makes the frame yield."""
    theirs = np.array(run(frame)["time_history"](RECORD.acceleration.m_as("m/s**2"), RECORD.dt.m))
    ours = analysis.time_history(frame, RECORD, p_delta=True)
    assert len(ours.hinges) >= 3
    return theirs, ours.peak_story_drifts


@pytest.mark.parametrize("case", [case for case in CASES if case is not design.ConcentricBracedFrame])
def test_peak_drifts_within_five_percent_where_no_brace_buckles(run, case):
    theirs, ours = peak_drifts(run, frame_of(case))
    assert theirs == pytest.approx(ours, rel=0.05)


def test_concentric_bracing_has_its_largest_drift_within_twenty_percent_and_each_within_thirty(run):
    """A buckled brace follows another rule in cycles, and the script says so."""
    frame = frame_of(design.ConcentricBracedFrame)
    theirs, ours = peak_drifts(run, frame)
    assert "straighten" in analysis.to_opensees(frame)
    assert theirs.max() == pytest.approx(ours.max(), rel=0.2)
    assert theirs == pytest.approx(ours, rel=0.3)


def test_hinges_that_lose_strength(run):
    """The drops come a little later in OpenSees, so compare before the beams drop, and once they all have."""
    frame = analysis.with_backbone(frame_of("SAC"), cap_rotation=0.015, ultimate_rotation=0.2)
    differences = gaps(run, frame, 0.04)
    drifts = np.linspace(0, 0.04, len(differences))
    assert differences[(drifts < 0.019) | (drifts > 0.033)].max() < 0.01
    curve = analysis.pushover(frame, frame.building.floor_heights.m, 0.04, p_delta=True)
    assert curve.base_shear[-1] < 0.6 * curve.strength


def test_one_story_has_a_period_with_the_default_solver(run):
    model, at = start()
    model.column(at(0, 0), at(0, 1), "HEB300")
    run(frame := model.frame(), p_delta=False)
    (square,) = importlib.import_module("openseespy.opensees").eigen(1)
    assert 2 * np.pi / square**0.5 == pytest.approx(analysis.modes(frame).periods.m[0], rel=1e-5)


@pytest.mark.parametrize("name", ["')\nraise SystemExit #", '"""\\', "تیر\r\u2028\x00", "$differences", "#: tail"])
def test_names_stay_text(name):
    def script(name):
        model, at = start()
        shape = components.custom_section(name, Q(30, "in**2"), Q(3600, "in**4"), Q(305, "in**3"))
        model.column(at(0, 0), at(0, 1), shape, name=name)
        return analysis.to_opensees(model.frame())

    assert script(name).isascii()
    assert ast.dump(ast.parse(script(name))).replace(repr(name), "'plain'") == ast.dump(ast.parse(script("plain")))


@every_frame
def test_the_script_imports_nothing_of_ours_and_only_six_named_functions_may_be_unused(case):
    tree = ast.parse(analysis.to_opensees(frame_of(case)))
    imported = {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    assert imported == {"itertools", "math", "openseespy.opensees"}
    defined = {node.name for node in tree.body if isinstance(node, ast.FunctionDef)}
    called = {node.func.id for node in ast.walk(tree) if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)}
    assert defined - called <= {"pushover", "time_history", "hinge", "bilinear", "with_twin", "section"}
