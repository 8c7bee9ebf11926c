"""Coupled walls against statics, hand calculations and OpenSees."""

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, demand, design
from pbpd_lab.design.iteration import model_yield_drift
from pbpd_lab.design.systems.coupled_walls.walls import shear_amplification
from pbpd_lab.errors import AssumptionWarning
from tests.marks import any_assumptions

BUILDING = Building(Q([3.3] * 8, "m"), Q([2000] * 8, "kN"))
OBJECTIVE = design.Objective(demand.asce7(sds=1.0, sd1=0.6), 0.015)
WALLS = {"bays": Q([7.0], "m"), "wall_length": Q(4.5, "m"), "beam_depth": Q(1, "m")}


def designed(**options):
    return design.pbpd(BUILDING, design.CoupledWalls(**WALLS | options), OBJECTIVE)


def beam_shear(result, opening=2.5):
    beam = result.of_kind("coupling beam")[0].size
    return 2 * beam.bars * np.pi * beam.diameter**2 / 4 * 420e3 * 0.75 / np.hypot(0.75, opening)


def base_moments(result, axial):
    return np.array([result.of_kind("wall")[0].size.nominal_moment(Q(force, "kN")).m for force in axial])


@pytest.fixture(scope="module")
def result():
    return designed()


@pytest.mark.parametrize(("bays", "ratio"), [([7.0], 0.2), ([7.0], 0.7), ([7.0, 8.5], 0.5)])
def test_limit_analysis_finds_the_work_equation(bays, ratio):
    result = designed(bays=Q(bays, "m"), coupling_ratio=ratio)
    forces, spans = result.base_shear.floor_forces.m, np.array(bays)
    lift, work = 8 * beam_shear(result, spans - 4.5), forces @ BUILDING.floor_heights.m
    gravity, pressed = 8 * 30 * (np.append(0, spans) + np.append(spans, 0)), np.append(0, lift) - np.append(lift, 0)
    walls = min(base_moments(result, gravity + sign * pressed).sum() for sign in (1, -1))
    found = analysis.limit_load(result.frame, forces)
    assert found.base_shear.m == pytest.approx((walls + lift @ spans) / work * forces.sum())
    assert found.story_drifts == pytest.approx(np.ones(8))
    assert 1 <= 0.9 * lift @ spans / (ratio * work) < 1.3


def test_the_beams_lift_one_wall_and_press_the_other(result):
    elastic_plastic = designed(hardening=0)
    state = analysis.pushover(elastic_plastic.frame, result.base_shear.floor_forces, 0.03).state_at(0.03)
    tensions = [state.member(name).axial_force.m for name in ("wall 1-1", "wall 1-2")]
    assert tensions == pytest.approx(8 * (beam_shear(elastic_plastic) * np.array([1, -1]) - 210))


def test_a_beam_turns_by_the_bay_over_the_opening(result):
    push = analysis.pushover(designed(hardening=0).frame, result.base_shear.floor_forces, 0.04)
    before, after = ({h.member: abs(h.rotation) for h in push.hinges_at(drift)}["beam 4-1"] for drift in (0.03, 0.04))
    assert after - before == pytest.approx(0.01 * 7 / 2.5)
    assert result.of_kind("coupling beam")[0].checks["rotation"] == pytest.approx(0.015 * 7 / 2.5 / 0.06)


def test_the_compressed_wall_is_designed_for_its_share_of_the_amplified_shear(result):
    lift, wall = 8 * beam_shear(result), result.of_kind("wall")[0]
    moments, shear = base_moments(result, [1680 + lift, 1680 - lift]), result.base_shear
    lever = shear.floor_forces.m @ BUILDING.floor_heights.m / shear.force.m  # of all the forces, P-Δ's included
    probable = max(1.25 * (moments.sum() + 7 * lift) / lever, 1.5 * shear.force.m)
    needed = (1.3 + 8 / 30) * probable * moments[0] / moments.sum()
    assert wall.checks["web crushing"] == pytest.approx(needed / (0.75 * 0.83 * 30**0.5 * 4.5 * wall.size.width.m))


@pytest.mark.parametrize(
    ("stories", "height", "length", "expected"),
    [
        (4, 13, 4, 1.3),
        (6, 20, 4, 1.5),
        (12, 40, 4, 1.7),
        (20, 66, 4, 1.8),
        (4, 13, 7, 1.0),  # under twice as tall as long
        (4, 14, 7, 1.3),
        (2, 28.0416, 8.5, 1.3 + 7.728 / 30),  # 1104 in counts as 7.728 stories
    ],
)
def test_shear_amplification_is_that_of_aci_318(stories, height, length, expected):
    assert shear_amplification(stories, height, length) == pytest.approx(expected)


@any_assumptions
@pytest.mark.parametrize("strength", [25, 40, 90])
@pytest.mark.parametrize(("bays", "ratio"), [([7.0], 0.1), ([7.0], 0.2), ([7.0], 0.6), ([7.0, 7.0, 7.0], 0.3)])
def test_the_walls_of_a_story_together_stay_under_their_cap(bays, ratio, strength):
    """With weak coupling the walls share alike, so this cap is reached before any one wall's."""
    heavy = Building(BUILDING.story_heights, 1.5 * len(bays) * BUILDING.floor_weights)
    options = {"bays": Q(bays, "m"), "coupling_ratio": ratio, "concrete_strength": Q(strength, "MPa")}
    result = design.pbpd(heavy, design.CoupledWalls(**WALLS | options), OBJECTIVE)
    forces, root = result.base_shear.floor_forces.m, min(strength**0.5, 8.3)
    least = (1.3 + 8 / 30) * 1.5 * np.cumsum(forces[::-1])[::-1]
    shears = next(step.result.value for step in result.si.steps if step.result.symbol == "V_w") / 1e3
    assert (shears >= least * (1 - 1e-9)).all()
    for wall, shear in zip(result.of_kind("wall"), shears, strict=True):
        stress = shear / 0.75 / ((len(bays) + 1) * 4.5 * wall.size.width.m)
        assert stress <= 0.66 * root
        assert wall.checks["shear of all walls"] == pytest.approx(stress / (0.66 * root))


def test_squat_walls_get_a_warning():
    low = Building(Q([3.3] * 2, "m"), Q([2000] * 2, "kN"))
    with pytest.warns(AssumptionWarning) as caught:
        design.pbpd(low, design.CoupledWalls(**WALLS), OBJECTIVE)
    assert any("1.47 times as tall" in str(each.message) for each in caught)


def test_the_yield_curvature_is_within_15_percent_of_the_sections(result):
    curve = result.of_kind("wall")[0].size.moment_curvature(Q(1680, "kN"))
    corner = curve.yield_curvature * curve.plastic_moment / curve.yield_moment
    assert corner.m_as("1/m") == pytest.approx(2 * 0.0021 / 4.5, rel=0.15)


@pytest.mark.parametrize("ratio", [0.2, 0.4, 0.6, 0.75])
def test_the_yield_drift_estimate_is_within_a_quarter_of_the_pushovers_at_any_coupling(ratio):
    """Without the walls' stretching, it would be half the pushover's at strong coupling."""
    result = designed(coupling_ratio=ratio)
    pushed = model_yield_drift(result.frame, result.base_shear.floor_forces.m, 0.015)
    assert result.base_shear.yield_drift == pytest.approx(pushed, rel=0.25)


def test_rigid_arms_against_opensees_joint_offsets(opensees, result):
    ops, members = opensees.ops, {member.name: member for member in result.frame.si.members}
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.geomTransf("Linear", 2, "-jntOffset", 2.25, 0.0, -2.25, 0.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for level in range(9):
        for line in (1, 2):
            ops.node(node := 10 * level + line, 7.0 * (line - 1), 3.3 * level)
            if not level:
                ops.fix(node, 1, 1, 1)
                continue
            wall = members[f"wall {level}-{line}"]
            stiffnesses = wall.axial_stiffness, wall.flexural_stiffness, wall.shear_stiffness
            ops.element("ElasticTimoshenkoBeam", node, node - 10, node, 1.0, 1.0, *stiffnesses, 1)
            ops.load(node, 50e3, 0.0, 0.0)
        if level:
            # V a³/12EI is the sway at which the diagonals yield, 2 εy a/sin 2α.
            flexural = 1e3 * beam_shear(result) * 2.5**2 / 12 * np.sin(2 * np.arctan(0.3)) / (2 * 0.0021)
            ops.element("elasticBeamColumn", 100 + level, node - 1, node, 1e12, 1.0, flexural, 2)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ours = analysis.elastic(result.frame, Q([100] * 8, "kN")).floor_displacements.m
    assert ours == pytest.approx([ops.nodeDisp(10 * level + 1, 1) for level in range(1, 9)], rel=0.002)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"coupling_ratio": 50}, r"coupling_ratio = 50: .* write 0\.5"),
        ({"wall_length": Q(7, "m")}, "wall_length = 7 m: .* opening"),
        ({"wall_length": Q(6, "m")}, "coupling beam of story 1.* rotation.* shorten wall_length"),
        ({"beam_depth": Q(4, "m")}, "beam_depth = 4 m leaves no opening"),
        ({"beam_depth": Q(10, "cm")}, "beam_depth = 10 cm"),
        ({"bays": Q([30], "in"), "wall_length": None}, "bays = .* centroids"),
        ({"bays": [7]}, "bays = .* no unit"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        designed(**options)
