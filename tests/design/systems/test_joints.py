"""Joints against hand calculations, statics and the closed form of Krawinkler's strength."""

import math
import warnings
from dataclasses import replace

import pytest

from pbpd_lab import Building, InputError, Q, components, design
from pbpd_lab.errors import AssumptionWarning
from pbpd_lab.examples.office import OBJECTIVE, OFFICE, SYSTEM
from tests.design.audit_steel import sizes
from tests.marks import any_assumptions

# From the AISC tables, in inches: a W24x76 beam and a W14x145 column.
D_B, B_BF, T_BF, Z_B, R_Y = 23.9, 8.99, 0.68, 200, 1.92
D_C, B_CF, T_CF, T_CW, K, Z_C, A_C = 14.8, 15.5, 1.09, 0.68, 1.69, 260, 42.7
M_PR = 1.21 * 50 * Z_B


def joint(**changes):
    given = {
        "beam": "W24x76",
        "columns": "W14x145",
        "bays": Q([360, 360], "in"),
        "story_heights": Q([156, 156], "in"),
        "yield_stress": Q(50, "ksi"),
        "elastic_modulus": Q(29_000, "ksi"),
    }
    return design.check_joint(**given | changes)


def test_panel_shear_is_the_flange_forces_less_the_columns_shear():
    checked = joint(bays=Q([360, 240], "in"), story_heights=Q([180, 140], "in"))
    column_shear = (M_PR * 360 / (360 - D_C) + M_PR * 240 / (240 - D_C)) / 160
    assert checked.panel_shear.m_as("kip") == pytest.approx(2 * M_PR / (0.95 * D_B) - column_shear)


def test_nothing_relieves_the_panel_at_the_roof():
    checked = joint(bays=Q([360], "in"), story_heights=Q([156], "in"))
    assert checked.panel_shear.m_as("kip") == pytest.approx(M_PR / (0.95 * D_B))
    assert checked.checks["strong column"] == pytest.approx(M_PR * 360 / (360 - D_C) / (50 * Z_C))


def test_each_column_counts_with_its_own_axial_force():
    checked = joint(columns=["W14x145", "W14x132"], axial_force=Q([400, -200], "kip"))
    resisting = Z_C * (50 - 400 / A_C) + 234 * (50 - 200 / 38.8)
    assert checked.checks["strong column"] == pytest.approx(2 * M_PR * 360 / (360 - D_C) / resisting)


def test_a_reduced_section_by_hand():
    checked = joint(bays=Q([360], "in"), hinge_offset=Q(20, "in"), reduced_section=0.7, beam_load=Q(0.1, "kip/in"))
    shear, stub = 2 * 0.7 * M_PR / 320 + 0.1 * 160, 20 - D_C / 2
    face = 0.7 * M_PR + shear * stub + 0.1 * stub**2 / 2
    assert checked.hinge_shear.m_as("kip") == pytest.approx(shear)
    assert checked.face_moment.m_as("kip*in") == pytest.approx(face)
    assert checked.checks["column face"] == pytest.approx(face / (1.1 * 50 * Z_B))


def test_the_cut_leaves_the_plastic_modulus_that_was_asked_for():
    def plates(width):
        return components.plate_section(Q(600, "mm"), width, Q(20, "mm"), Q(12, "mm"))

    full = plates(Q(240, "mm"))
    checked = joint(beam=full, hinge_offset=Q(0.6, "m"), reduced_section=0.7)
    left = plates(Q(240, "mm") - 2 * checked.flange_cut)
    assert float(left.plastic_modulus / full.plastic_modulus) == pytest.approx(0.7)
    assert checked.checks["flange cut"] == pytest.approx(checked.flange_cut.m_as("mm") / 60)


def cut_joint(beam="W24x76", column="W14x145", bay=360.0, stub=None, reduction=0.7):
    """In inches. The cut is in the middle of its allowed range, unless `stub` moves it."""
    shape, depth = components.section(beam), components.section(column).depth
    stub = 0.625 * shape.flange_width + 0.375 * shape.depth if stub is None else Q(stub, "in")
    return joint(
        beam=beam, columns=column, bays=Q([600, bay], "in"), hinge_offset=depth / 2 + stub, reduced_section=reduction
    )


@pytest.mark.parametrize(
    ("inside", "outside", "message"),
    [
        ({"bay": 7 * D_B + D_C + 0.1}, {"bay": 6.9 * D_B + D_C}, "6.90 times its depth, and needs 7"),
        ({"beam": "W36x150"}, {"beam": "W40x149"}, "beam W40x149 is deeper than a W36"),
        ({"column": "W36x652"}, {"column": "W40x199"}, "column W40x199 is deeper"),
        ({"column": "HEB900"}, {"column": "HEB1000"}, "column HEB1000 is deeper"),
        ({"beam": "W36x302"}, {"beam": "W33x318"}, "W33x318 has 47. kg/m"),
        ({"beam": "W24x229"}, {"beam": "W24x250"}, "48.0 mm thick"),
        # c = 0.1 bf leaves 1 − 2 × 0.899 × 0.68 × 23.22/200 = 0.858 of Z.
        ({"reduction": 0.855}, {"reduction": 0.86}, "under 0.1"),
        # a + b/2 runs from 0.5 × 8.99 + 0.325 × 23.9 = 12.26 in to 0.75 × 8.99 + 0.425 × 23.9 = 16.90 in.
        ({"stub": 12.3}, {"stub": 12.2}, "outside 311 to 429 mm"),
        ({"stub": 16.85}, {"stub": 16.95}, "outside 311 to 429 mm"),
    ],
)
def test_each_limit_of_prequalification_warns_just_outside_it(inside, outside, message):
    cut_joint(**inside)  # a warning here would be an error
    with pytest.warns(AssumptionWarning, match=message):
        cut_joint(**outside)


def test_a_frame_gets_one_warning_and_none_once_it_is_mended():
    building = Building(Q([4.5] + [3.6] * 5, "m"), Q([2400] * 5 + [1900], "kN"))
    system = design.MomentFrame(bays=Q([8, 5, 8], "m"), columns="W24", hinge_offset=Q(0.7, "m"), reduced_section=0.7)
    with warnings.catch_warnings(action="ignore"):
        stocky = design.pbpd(building, system, OBJECTIVE)
    column, beam = (stocky.of_kind(kind)[0].size for kind in ("interior column", "beam"))
    slenderness = float((Q(5, "m") - column.depth) / beam.depth)
    with pytest.warns(AssumptionWarning, match=f"{beam} has a clear span of {slenderness:.2f} times") as caught:
        design.check_joints(stocky)
    assert len(caught) == 1
    mended = replace(system, bays=Q([9, 6, 9], "m"), beams="W24", hinge_offset=Q(0.69, "m"))
    assert len(design.check_joints(design.pbpd(building, mended, OBJECTIVE, iterate=True))) == 24


def test_gravity_cancels_between_equal_bays_only():
    def growth(*bays):
        options = {"bays": Q(list(bays), "in"), "hinge_offset": Q(20, "in")}
        return float(joint(**options, beam_load=Q(2, "kip/ft")).panel_shear / joint(**options).panel_shear)

    assert growth(360, 360) == pytest.approx(1)
    assert growth(360, 200) == pytest.approx(growth(200, 360)) and growth(360, 200) > 1.001


def test_the_strength_is_krawinklers_closed_form():
    checked = joint()
    web = T_CW + checked.doubler.m_as("in")
    yield_shear = 0.55 * 50 * D_C * web
    assert checked.panel_yield_shear.m_as("kip") == pytest.approx(yield_shear)
    gain = float(checked.panel_strength / checked.panel_yield_shear) - 1
    assert gain == pytest.approx(3.45 * B_CF * T_CF**2 / (D_B * D_C * web), rel=0.003)  # 3.45 is rounded
    assert checked.yield_distortion == pytest.approx(50 / (math.sqrt(3) * 29_000 / 2.6), rel=0.003)  # and so is 0.55


def test_axial_force_lowers_the_yield_shear_by_von_mises():
    loaded, free = joint(axial_force=Q(0.6 * 50 * A_C, "kip"), panel_zone="strong"), joint(panel_zone="strong")
    assert (T_CW + free.doubler.m_as("in")) / (T_CW + loaded.doubler.m_as("in")) == pytest.approx(0.8)


def test_each_philosophy_reaches_its_own_distortion():
    strong, middle, weak = (joint(panel_zone=name) for name in ("strong", "intermediate", "weak"))
    assert strong.panel_distortion == pytest.approx(strong.yield_distortion)
    assert middle.panel_distortion == pytest.approx(4 * middle.yield_distortion)
    assert float(weak.panel_strength / weak.panel_shear) == pytest.approx(0.8 / 1.21)
    beyond = float((weak.panel_shear - weak.panel_strength) / weak.panel_yield_shear) / 0.03
    assert weak.panel_distortion == pytest.approx((4 + beyond) * weak.yield_distortion)


def test_a_heavy_column_needs_no_plates():
    checked = joint(columns="W14x550")
    assert checked.doubler.m == 0 and not checked.needs_continuity_plates
    assert checked.panel_distortion < checked.yield_distortion


def test_the_bare_column_by_hand():
    force, checked = M_PR / (0.95 * D_B), joint()
    crippling = 0.8 * T_CW**2 * (1 + 3 * T_BF / D_C * (T_CW / T_CF) ** 1.5) * math.sqrt(29_000 * 50 * T_CF / T_CW)
    assert checked.continuity_checks == pytest.approx(
        {
            "flange bending": force / (0.9 * 6.25 * T_CF**2 * 50),
            "web yielding": force / ((5 * K + T_BF) * T_CW * 50),
            "web crippling": force / (0.75 * crippling),
            "flange thickness": B_BF / 6 / T_CF,
        }
    )
    assert checked.needs_continuity_plates
    roof = joint(story_heights=Q([156], "in")).continuity_checks
    assert roof["flange bending"] == pytest.approx(2 * checked.continuity_checks["flange bending"])
    assert roof["web yielding"] == pytest.approx(force / ((2.5 * K + T_BF) * T_CW * 50))


def test_compactness_and_bracing():
    assert joint().checks["beam compactness"] == pytest.approx(B_BF / (2 * T_BF) / (0.3 * math.sqrt(580)))
    assert joint().brace_spacing.m_as("in") == pytest.approx(0.086 * R_Y * 580)


def test_answers_come_in_the_units_of_the_stress():
    metric, customary = joint(yield_stress=Q(50, "ksi").to("MPa")), joint()
    assert (metric.doubler.units, metric.panel_shear.units) == (Q(1, "mm").units, Q(1, "kN").units)
    assert metric.doubler.m_as("in") == pytest.approx(customary.doubler.m)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bays": Q([8, 8, 8], "m")}, "one or two bays"),
        ({"bays": Q([0.3], "m")}, "would meet"),
        ({"story_heights": Q([13, 13], "in")}, "twice the beam's depth"),
        ({"columns": ["W14x145"] * 3}, "one for each"),
        ({"columns": "HSS6x6x1/2"}, "needs diaphragms.*I-sections"),
        ({"columns": ["W14x145", "BOX400x25"]}, "needs diaphragms.*I-sections"),
        ({"beam": "UPN300"}, "I-sections"),
        ({"beam": "W24x77"}, "beam = "),
        ({"reduced_section": 0.7}, "beyond the column's face"),
        ({"hinge_offset": Q(2, "in")}, "beyond the column's face"),
        ({"axial_force": Q(3000, "kip")}, "yields the column"),
        ({"panel_zone": "balanced"}, "Choose one of"),
    ],
)
def test_bad_input_names_its_fix(changes, message):
    with pytest.raises(InputError, match=message):
        joint(**changes)


@pytest.mark.parametrize("buildable", [True, False])
def test_a_frames_joints_are_those_checked_one_by_one(buildable):
    building = Building(Q([4, 3.5], "m"), Q([900, 700], "kN"))
    system = design.MomentFrame(bays=Q([8, 5], "m"), columns="W14", beam_loads=Q(0, "kN/m"), buildable=buildable)
    result = design.pbpd(building, system, OBJECTIVE)
    joints = design.check_joints(result)
    assert list(joints) == [(floor, line) for floor in (1, 2) for line in (1, 2, 3)]
    beams, outer, inner = (sizes(result, kind) for kind in ("beam", "exterior column", "interior column"))
    # With no gravity, the right-hand column carries the sway shears of the 5 m beams, which hinge at the faces.
    clear = [Q(5, "m") - (a.depth + b.depth) / 2 for a, b in zip(outer, inner, strict=True)]
    shears = [2 * 1.21 * beam.plastic_moment(Q(50, "ksi")) / span for beam, span in zip(beams, clear, strict=True)]
    expected = joint(
        beam=beams[0],
        columns=outer,
        bays=Q([clear[0] + outer[0].depth]),
        story_heights=building.story_heights,
        axial_force=Q([shears[0] + shears[1], shears[1]]),
    )
    assert joints[1, 3].checks == pytest.approx(expected.checks)
    assert joints[1, 3].panel_shear.m == pytest.approx(expected.panel_shear.m_as("kN"))


@any_assumptions
@pytest.mark.parametrize(("region", "probable"), [("europe", 1.1 * 1.25 * 355e6), ("iran", 1.1 * 1.2 * 235e6)])
def test_a_regions_joint_between_columns_of_two_depths_by_hand(region, probable):
    building = Building(Q([4, 3.5], "m"), Q([900, 700], "kN"))
    system = design.MomentFrame(bays=Q([8, 5], "m"), region=region, beam_loads=Q(0, "kN/m"))
    given = {"beam": "I500x200x20x10", "exterior column": "HEB400", "interior column": "I800x400x30x15"}
    mine = {(kind, story): size for kind, size in given.items() for story in (1, 2)}
    joints = design.check_joints(design.pbpd(building, system, OBJECTIVE).with_sizes(mine))
    moment = probable * (0.2 * 0.02 * 0.48 + 0.01 * 0.46**2 / 4)
    long, short = 2 * moment / (8 - 0.2 - 0.4), 2 * moment / (5 - 0.2 - 0.4)
    assert [joints[1, line].hinge_shear.m_as("N") for line in (1, 2, 3)] == pytest.approx([long, short, short])
    column_shear = (2 * moment + (long + short) * 0.4) / 3.75
    assert joints[1, 2].panel_shear.m_as("N") == pytest.approx(2 * moment / 0.475 - column_shear)
    # A welded column spreads the force through its flange alone. An HEB400 has 24 mm of flange and 27 of fillet.
    pull = moment / 0.475 / system.yield_stress.m_as("Pa")
    assert joints[1, 2].continuity_checks["web yielding"] == pytest.approx(pull / ((5 * 0.03 + 0.02) * 0.015))
    assert joints[1, 1].continuity_checks["web yielding"] == pytest.approx(pull / ((5 * 0.051 + 0.02) * 0.0135))


def test_a_deep_panel_is_thickened_against_buckling():
    checked = joint(beam="I700x250x15x12", columns="I1200x400x25x18", bays=Q([8], "m"))
    assert checked.doubler.m_as("mm") == pytest.approx((670 + 1150) / 90 - 18)
    assert checked.panel_distortion < checked.yield_distortion


def test_continuity_plates_match_two_flanges_and_half_of_one():
    joints = joint(), joint(bays=Q([360], "in")), joint(columns="W14x550")
    assert [each.continuity_plate.m_as("in") for each in joints] == pytest.approx([T_BF, T_BF / 2, 0])


@pytest.mark.parametrize(
    ("heights", "load", "waived"), [([156], 0.29, True), ([156], 0.31, False), ([156] * 2, 0, False)]
)
def test_only_a_lightly_loaded_roof_is_excused_from_the_strong_column_rule(heights, load, waived):
    checked = joint(story_heights=Q(heights, "in"), axial_force=Q(load * 50 * A_C, "kip"))
    assert checked.strong_column_waived is waived


def test_a_beam_wider_than_its_column_fails():
    assert joint(beam="HEA400", columns="HEM240").checks["beam's width"] == pytest.approx(300 / 248)
    assert "beam's width" not in joint(beam="HEA400", columns="HEM400").checks


def test_a_frame_whose_joints_cannot_be_checked_is_told_where():
    system = replace(SYSTEM, hinge_offset=Q(27, "in"), reduced_section=0.7)
    result = design.pbpd(OFFICE, system, OBJECTIVE)
    with pytest.warns(AssumptionWarning, match="may be outside .* BOX600x40 is a box"):
        boxed = result.with_sizes({("interior column", 2): "BOX600x40"})
    with pytest.raises(InputError, match=r"interior column of story 2, BOX600x40, .* needs diaphragms"):
        design.check_joints(boxed)
    with warnings.catch_warnings(action="ignore"):
        crushed = result.with_sizes({("exterior column", 1): "W6x9"})
    with pytest.raises(InputError, match=r"(?s)floor 1, line 1 cannot be checked.*yields the column"):
        design.check_joints(crushed)


@any_assumptions
@pytest.mark.parametrize("reduction", [0.6, 0.65, 0.7])
def test_a_design_with_reduced_sections_passes_its_joint_checks(reduction):
    system = replace(SYSTEM, bays=Q([30, 20, 26], "ft"), hinge_offset=Q(27, "in"), reduced_section=reduction)
    result = design.pbpd(OFFICE, system, OBJECTIVE)
    joints = design.check_joints(result)
    assert all(ratio <= 1 for each in joints.values() for ratio in each.checks.values())
    for beam in result.of_kind("beam"):
        faces = [each.checks["column face"] for (floor, _), each in joints.items() if floor == beam.story]
        assert max(faces) <= beam.checks["column face"] + 1e-9


@pytest.mark.parametrize(
    ("offset", "reduction", "message"),
    [
        (27, 0.9, "story 1, .* column face"),
        (10, 0.7, "story 1 lies inside"),
        (27, 0.3, r"fails on flange cut.* It can be designed with reduced_section = (1|0\.[5-9])"),
    ],
)
def test_a_reduced_section_that_cannot_work_is_refused(offset, reduction, message):
    with pytest.raises(InputError, match=message):
        design.pbpd(OFFICE, replace(SYSTEM, hinge_offset=Q(offset, "in"), reduced_section=reduction), OBJECTIVE)


def test_only_steel_moment_frames_have_these_joints():
    with pytest.raises(InputError, match="MomentFrame"):
        design.check_joints(design.pbpd(OFFICE, design.EccentricBracedFrame(bays=Q([30, 30], "ft")), OBJECTIVE))
