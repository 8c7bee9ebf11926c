"""The concrete frame against hand calculations, limit analysis and the steel frame's column tree."""

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, demand, design
from pbpd_lab.design.systems.concrete_frame.model import Layout
from pbpd_lab.design.systems.degrading import modal_energy_ratio
from pbpd_lab.errors import AssumptionWarning
from pbpd_lab.model.rules import Takeda
from tests.marks import any_assumptions

BUILDING = Building(Q([4.0, 3.2, 3.2, 3.2], "m"), Q([1100, 1100, 1100, 950], "kN"))
BAYS = Q([6.0, 5.0, 7.0], "m")
OBJECTIVE = design.Objective(demand.asce7(sds=1.0, sd1=0.6), 0.02)


def designed(**options):
    return design.pbpd(BUILDING, design.ConcreteMomentFrame(bays=BAYS, **options), OBJECTIVE)


def strengths(result):
    beams = [member.size for member in result.of_kind("beam")]
    return np.array([[beam.nominal_moment(hogging=way).m for beam in beams] for way in (False, True)])


def faces(result):
    """From each column's centerline, by floor and line."""
    lines = result.of_kind("exterior column"), result.of_kind("interior column")
    outer, inner = ([column.size.depth.m_as("m") / 2 for column in line] for line in lines)
    return np.transpose([outer, inner, inner, outer])


@pytest.fixture(scope="module")
def result():
    return designed()


@pytest.mark.parametrize(
    ("period", "reduction", "expected"),
    [(0.1, 4, 3), (0.3, 4, 2.25), (0.6, 8, 1.3), (2, 3, 1.046), (4, 4, 1), (0.3, 2, 1.85), (1, 2, 1.0538), (0.3, 1, 1)],
)
def test_c2(period, reduction, expected):
    assert design.degradation_factor(Q(period, "s"), reduction) == pytest.approx(expected)


def test_p_delta_uses_the_true_target(result):
    assert result.base_shear.ductility < 0.02 / result.base_shear.yield_drift
    assert result.base_shear.p_delta_forces.m == pytest.approx(0.02 * BUILDING.floor_weights.m)


@any_assumptions
def test_a_short_period_with_little_ductility_is_designed_to_stay_elastic():
    frame = design.ConcreteMomentFrame(bays=BAYS)
    shear = design.pbpd(BUILDING, frame, OBJECTIVE, period=Q(0.2, "s"), yield_drift=0.012, p_delta=False).base_shear
    assert (shear.ductility, shear.coefficient) == pytest.approx((1, 1))


def test_the_multi_mode_shear_closes_its_energy_balance():
    frame = design.ConcreteMomentFrame(bays=BAYS, multi_mode=True)
    shear = design.pbpd(BUILDING, frame, OBJECTIVE, period=Q(0.8, "s"), p_delta=False).base_shear
    mass, V, mu = BUILDING.weight.m / 9.80665, shear.force.m, shear.ductility
    eta = (1.15 - 0.5 * 0.8) * (1 + 0.02 * (mu - 1)) / (2 * 0.98)
    elastic = mass / 2 * (0.8 / (2 * np.pi) * V / mass) ** 2
    plastic = V * shear.distribution.effective_height.m * (mu - 1) * shear.yield_drift
    first = mass / 2 * (0.75 * 9.80665 * 0.8 / (2 * np.pi)) ** 2
    modes = modal_energy_ratio(BUILDING, shear.distribution.shares, 0.8, OBJECTIVE.spectrum)
    assert elastic + eta * plastic == pytest.approx(shear.energy_factor * modes * first / (1.15 + 1.2 * 0.05**0.5) ** 2)


def test_the_modal_energy_of_two_equal_stories():
    """Forces of 1 and 2 are the first mode's own, so the modes hold 9/10 and 1/10 of the mass and T2 = T1/√6."""
    building = Building(Q([3, 3], "m"), Q([1, 1], "kN"))
    ratios = [modal_energy_ratio(building, np.array([1, 2]) / 3, period, OBJECTIVE.spectrum) for period in (0.5, 3)]
    assert ratios == pytest.approx([0.9 + 0.1 / 6, 1])


@pytest.mark.parametrize("ratio", [1.0, 2.0])
def test_limit_analysis_finds_the_work_equation(ratio):
    result = designed(hogging_ratio=ratio)
    beams, forces, offsets = strengths(result), result.base_shear.floor_forces.m, faces(result)
    left, right = offsets[:, :-1], offsets[:, 1:]
    clear = BAYS.m - left - right
    lift = (beams.sum(axis=0)[:, None] / clear).sum(axis=0)
    # Of 8 kPa over 4 m, 20 kN/m lies on the beams and 12 comes straight to the columns.
    on_left, on_right = (20 * (clear / 2 + stub).sum(axis=0) for stub in (left, right))
    axial = 4 * 12 * np.array([3, 5.5, 6, 3.5]) + np.append(0, on_right + lift) + np.append(on_left - lift, 0)
    outer, inner = (result.of_kind(kind)[0].size for kind in ("exterior column", "interior column"))
    bases = sum(c.nominal_moment(Q(p, "kN")).m for c, p in zip((outer, inner, inner, outer), axial, strict=True))
    # A beam's left hinge drops and its right one rises, so gravity does work where the two columns differ.
    gravity = (20 * (left - right) * BAYS.m / 2).sum()
    work = bases + beams.sum(axis=0) @ (BAYS.m / clear).sum(axis=1) - gravity
    expected = work / (forces @ BUILDING.floor_heights.m) * forces.sum()
    assert analysis.limit_load(result.frame, forces).base_shear.m == pytest.approx(expected)
    assert beams[1].sum() / beams[0].sum() == pytest.approx(ratio, rel=0.2)


@pytest.mark.parametrize("depth", [0.6, 0.8, 1.0])
def test_rounding_to_whole_bars_leaves_half_the_hogging_strength_in_sagging(depth):
    sagging, hogging = strengths(designed(beam_depth=Q(depth, "m")))
    assert (hogging <= 2 * sagging).all()


def test_the_unit_of_the_depth_does_not_change_the_bars():
    """700 mm converts to a hair over 0.7 m, which is just where a larger bar is allowed."""
    assert designed(beam_depth=Q(700, "mm")).frame.sections == designed(beam_depth=Q(0.7, "m")).frame.sections


def test_equal_strengths_give_the_steel_frames_tree():
    moments = np.array([500.0, 450, 350, 200])
    layout = Layout(BAYS.m, np.full(4, 20.0), offsets=np.full((4, 4), 0.35), point_loads=np.zeros((4, 4)))
    options = {"beam_loads": Q(20, "kN/m"), "hinge_offset": Q(0.35, "m")}
    for line in range(4):
        tree = design.column_tree(BUILDING, [1] * 4, BAYS, Q(moments, "kNm"), Q(1, "kNm"), line=line + 1, **options)
        assert layout.joint_moments(np.array([moments] * 2), line, 1) == pytest.approx(tree.joint_moments.m)
        assert layout.axial_range(np.array([moments] * 2), line, 1)[1] == pytest.approx(tree.axial_forces.m)


def test_stirrups_carry_the_shear_of_the_probable_moments(result):
    beam, clear = result.of_kind("beam")[0], 5 - 2 * faces(result)[0, 1]
    shear = 1.25 * strengths(result)[:, 0].sum() / clear + 20 * clear / 2
    legs, diameter, spacing = map(int, str(beam.size).split()[-1].replace("Ø", "@").split("@"))
    bar = 1e3 * beam.size.si.bar_diameter
    depth = beam.size.depth.m_as("mm") - 40 - 16 - bar - max(bar, 25) / 2  # to the middle of two layers
    strength = 0.75 * legs * np.pi * diameter**2 / 4 * 420 * depth / spacing / 1e3
    assert beam.checks["ties"] == pytest.approx(shear / strength)


@any_assumptions
@pytest.mark.parametrize(("depth", "grade", "bar_diameters"), [(0.4, 420, 6), (0.55, 420, 6), (0.9, 550, 5)])
def test_hoops_and_webs_are_within_the_limits_of_aci_318(depth, grade, bar_diameters):
    light = Building(BUILDING.story_heights, depth * BUILDING.floor_weights)
    system = design.ConcreteMomentFrame(bays=Q([5, 5], "m"), beam_depth=Q(depth, "m"), yield_stress=Q(grade, "MPa"))
    for member in design.pbpd(light, system, OBJECTIVE).members:
        outline, bars, hoops = str(member.size).split()
        (b, h), bar = map(int, outline.split("x")), int(bars.split("Ø")[1])
        legs, diameter, spacing = map(int, hoops.replace("Ø", "@").split("@"))
        if member.kind == "beam":
            assert spacing <= (h - 50 - 1.5 * bar) / 4
        else:
            assert spacing <= min(h / 4, 100 + (350 - (b - 100 - bar) / (legs - 1)) / 3)
        assert spacing <= min(bar_diameters * bar, 150)
        # Both checks divide one shear: by 0.66 √f′c b d, and by Av fy d/s with no more than 420 MPa.
        supplied = legs * np.pi * diameter**2 / 4 * 420 / spacing
        assert member.checks["web crushing"] / member.checks["ties"] == pytest.approx(supplied / (0.66 * 30**0.5 * b))


@pytest.mark.parametrize("method", [design.pbpd, design.force_based])
def test_a_beam_shorter_than_four_depths_gets_a_warning(method):
    with pytest.warns(AssumptionWarning) as caught:
        result = method(BUILDING, design.ConcreteMomentFrame(bays=Q([8, 3, 8], "m")), OBJECTIVE)
    depths = [member.size.si.depth - member.size.si.cover for member in result.of_kind("beam")]
    least = min((3 - 2 * faces(result)[:, 1]) / depths)
    assert any(f"{least:.2f} times its effective depth" in str(each.message) for each in caught)


def test_the_model_is_cracked_and_degrades(result):
    for member in (result.frame.si.members[0], result.frame.si.members[-1]):
        width, depth = map(int, member.section.split()[0].split("x"))
        gross = 4700 * 30**0.5 * width * depth**3 / 12 / 1e6
        assert member.flexural_stiffness == pytest.approx({"beam": 0.35, "column": 0.7}[member.role] * gross)
    assert all(isinstance(slip.rule, Takeda) for slip in result.frame.si.slips)


def test_what_the_model_leaves_out_does_not_happen_in_a_pushover(result):
    """It has no hinges inside spans, and no failure in shear."""
    state = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.02).state_at(0.02)
    sizes = {(member.kind, member.story): member.size for member in result.members}
    for member, moments in zip(
        result.frame.si.members, state.si.moments(np.linspace(0.15, 0.85, 15)[None]), strict=True
    ):
        size, forces = sizes[member.kind, member.story], state.member(member.name)
        assert abs(forces.end_shear.m_as("N")) < size.tied_strength
        assert member.role != "beam" or moments.max() < size.si.moment()


def test_a_force_based_frame_meets_its_rules():
    result = design.force_based(BUILDING, design.ConcreteMomentFrame(bays=BAYS), OBJECTIVE)
    forces, beams = result.base_shear.floor_forces, strengths(result)
    push = analysis.pushover(result.frame, forces, 0.01)
    assert push.events[0].base_shear > result.base_shear.force
    at_period = design.force_based_shear(BUILDING, analysis.modes(result.frame).periods[0], OBJECTIVE.spectrum, 8)
    assert 5.5 * analysis.elastic(result.frame, at_period.floor_forces).story_drifts.max() < 0.02
    columns = [
        member.size.nominal_moment(Q(120 * (5 - member.story), "kN")).m for member in result.of_kind("interior column")
    ]
    assert (np.add(columns, [*columns[1:], 0]) > 1.2 * beams.sum(axis=0)).all()


def test_akbari_and_mikhdoozs_finding_on_a_frame_of_our_own():
    """The energy design drifts more evenly, and only the force design hinges its columns above the base.

    Each story has its lightest members. Columns that carry their bars down from the roof have more than the code asks.
    """
    building, records = Building(Q([4.0] + [3.2] * 6, "m"), Q([1200] * 7, "kN")), demand.far_field_records()[1::4]
    system = design.ConcreteMomentFrame(Q([6, 6, 6], "m"), beam_depth=Q(700, "mm"), multi_mode=True, buildable=False)
    objective = design.Objective(demand.standard_2800(0.35, "II"), 0.016)
    energy, force = (
        assess.verify(method(building, system, objective), records, progress=False)
        for method in (design.pbpd, design.force_based)
    )
    assert np.median(energy.unintended_rotations) == 0 < np.median(force.unintended_rotations)
    spreads = [each.median_drifts.max() / each.median_drifts.mean() for each in (energy, force)]
    assert spreads[0] < spreads[1] and energy.drift_ratio < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hogging_ratio": 3}, "hogging_ratio = 3: It must be at most 2"),
        ({"beam_depth": Q(600, "cm")}, "beam_depth = 600 cm: Give a depth"),
        ({"hinge_offset": Q(3, "m")}, "hinge_offset .* half the bay"),
        ({"concrete_strength": Q(30, "kPa")}, "concrete_strength = 30 kPa: .* unit"),
        ({"multi_mode": "perhaps"}, "multi_mode = 'perhaps'"),
        ({"beam_loads": Q(5000, "kN/m")}, "beam of story 1.* Check the units"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        designed(**options)
