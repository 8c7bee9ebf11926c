import math
from dataclasses import replace

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, components, demand, design
from pbpd_lab.building import sum_above
from pbpd_lab.components.plates import flexural_drift, tension_field_angle
from pbpd_lab.examples.office import OFFICE, SPECTRUM
from pbpd_lab.examples.plate_wall_iteration import iterate
from pbpd_lab.examples.plate_walls import WALLS
from pbpd_lab.model.frame import changed
from tests.marks import any_assumptions

OBJECTIVE = design.Objective(SPECTRUM, 0.015)
MILD, FRAME = Q(36, "ksi"), Q(50, "ksi")


def designed(bays=(20,), **options):
    result = design.pbpd(OFFICE, design.PlateShearWall(bays=Q(bays, "ft"), **options), OBJECTIVE)
    return result, result.si.values


def depths(result, story):
    """Of each column line."""
    outer = result.of_kind("exterior column")[story - 1].size.depth
    inner = [result.of_kind("interior column")[story - 1].size.depth for _ in result.system.bays[1:]]
    return Q([outer, *inner, outer])


def clear_bays(result):
    """In meters, by story and bay."""
    lines = np.array([depths(result, story).m_as("m") for story in range(1, result.building.stories + 1)])
    return result.system.bays.m_as("m") - result.system.buildable * (lines[:, :-1] + lines[:, 1:]) / 2


def values(result, kind, name, unit):
    return np.array([getattr(member.size, name).m_as(unit) for member in result.of_kind(kind)])


@pytest.mark.parametrize(("bays", "buildable"), [((20,), True), ((20,), False), ((14, 22, 18), True)])
def test_the_required_strengths_satisfy_the_work_equation(bays, buildable):
    result, sheet = designed(bays, strips=3, buildable=buildable)
    work, clear = (result.base_shear.floor_forces * OFFICE.floor_heights).sum().m_as("N*m"), clear_bays(result)
    flow = 0.9 * MILD.m_as("Pa") * sheet["t_req"] * math.sin(2 * math.radians(sheet["α_t"])) / 2
    plates = flow * clear.sum(axis=1) @ OFFICE.si.heights
    turns = (Q(bays, "ft").m_as("m") / clear).sum(axis=1)
    frame = 2 * sheet["κ"] * sheet["M_b"] @ turns + 2 * len(bays) * sheet["M_pc"]
    assert plates + frame == pytest.approx(work)
    assert plates / work == pytest.approx(sheet["κ"])


@pytest.mark.parametrize("bays", [(20,), (18, 18)])
def test_the_mechanism_takes_every_stock_plate_and_has_the_strength_of_the_work_equation(bays):
    result, sheet = designed(bays, strips=3)
    forces, clear = result.base_shear.floor_forces, clear_bays(result)
    # Without the axial force in the base hinges, the work equation is exact.
    plain = changed(result.frame, slips=(s._replace(axial=0.0) if s.moment else s for s in result.frame.si.slips))
    flow = MILD.m_as("Pa") * values(result, "plate", "thickness", "m") * math.sin(2 * math.radians(sheet["α_t"])) / 2
    beams = values(result, "beam", "plastic_modulus", "m**3") @ (2 * Q(bays, "ft").m_as("m") / clear).sum(axis=1)
    kinds = ["exterior column"] * 2 + ["interior column"] * (len(bays) - 1)
    bases = sum(values(result, kind, "plastic_modulus", "m**3")[0] for kind in kinds)
    absorbed = flow * clear.sum(axis=1) @ OFFICE.si.heights + FRAME.m_as("Pa") * (beams + bases)
    ratio = analysis.limit_load(plain, forces).base_shear / forces.sum()
    assert ratio.m_as("") == pytest.approx(absorbed / (forces * OFFICE.floor_heights).sum().m_as("N*m"))
    limit = analysis.limit_load(result.frame, forces)
    assert all(hinge.designated for hinge in limit.hinges)
    assert limit.story_drifts == pytest.approx(1, abs=0.02)  # the base hinges shorten a little as they turn


def test_the_trees_with_the_weakest_base_and_the_probable_one_bracket_the_limit_load():
    result, sheet = designed(buildable=False)
    limit = analysis.limit_load(result.frame, result.base_shear.floor_forces)
    assert all(hinge.designated for hinge in limit.hinges)
    assert sheet["Ω"] / 1.1**2 < limit.base_shear / result.base_shear.force < sheet["Ω′"]


def test_the_roof_beam_by_hand():
    result, sheet = designed()
    t, beam = result.of_kind("plate")[-1].size.thickness, result.of_kind("beam")[-1]
    alpha, L = math.radians(sheet["α_t"]), Q(clear_bays(result)[-1, 0], "m")
    pull = 1.1 * MILD * t
    moment = (pull * math.cos(alpha) ** 2 + Q(1, "kip/ft")) * L**2 / 4
    axial = pull * (math.sin(alpha) ** 2 * Q(13, "ft") / 2 + math.sin(2 * alpha) * L / 4)
    p, m = (
        (force / (0.9 * FRAME * size)).m_as("")
        for force, size in ((axial, beam.size.area), (moment, beam.size.plastic_modulus))
    )
    assert beam.checks["axial and bending"] == pytest.approx(p + 8 / 9 * m if p > 0.2 else p / 2 + m)


@any_assumptions
def test_the_column_of_one_story_by_hand():
    """Its top takes the beam's probable moment and end shear at the face, and it carries the plate's drag."""
    h, span, load = 3.0, 7.0, 20e3
    wall = design.PlateShearWall(bays=Q([span], "m"), region="europe", beam_loads=Q(load, "N/m"), strips=3)
    result = design.pbpd(Building(Q([h], "m"), Q([3000], "kN")), wall, OBJECTIVE)
    sheet, clear = result.si.values, clear_bays(result)[0, 0]
    alpha, pull = math.radians(sheet["α_t"]), 1.25 * 235e6 * 0.003
    hinge = 1.1 * 1.25 * 355e6 * values(result, "beam", "plastic_modulus", "m**3")[0]
    end_shear, face = 2 * hinge / clear + (pull * math.cos(alpha) ** 2 + load) * clear / 2, (span - clear) / 2
    assert sheet["M_ext"] == pytest.approx([hinge + end_shear * face])
    assert sheet["P_ext"] == pytest.approx([end_shear + load * face + pull * math.sin(2 * alpha) / 2 * h])


def test_the_columns_are_sized_for_the_plates_chosen_and_not_for_those_needed():
    """The columns and the yielded plates carry Ω times each story's shear, and the base matches the worst moment."""
    result, sheet = designed()
    flow = 1.1 * MILD.m_as("Pa") * values(result, "plate", "thickness", "m") * sheet["s"] / 2
    shears = sum_above(result.base_shear.floor_forces.m_as("N"))
    assert 2 * sheet["V_c′"] + flow * clear_bays(result)[:, 0] == pytest.approx(sheet["Ω′"] * shears)
    assert sheet["M_bot′"][0] == pytest.approx(sheet["M_top′"][:-1].max())
    assert sheet["M_bot′"][0] > sheet["M_pc"]


def test_plates_come_from_the_stock_and_weigh_what_steel_does():
    stock = 1 / 8, 1 / 16, 3 / 32
    result, sheet = designed(plates=Q(stock, "in"))
    plates, needed = result.of_kind("plate"), Q(sheet["t_req"], "m").m_as("in")
    assert values(result, "plate", "thickness", "in") == pytest.approx(
        [min(t for t in stock if t >= n) for n in needed]
    )
    assert str(plates[-1].size) == "0.0625 in"
    clear = Q(clear_bays(result)[-1, 0], "m").m_as("ft")
    assert plates[-1].steel_weight.m == pytest.approx(0.490 * clear * 13 / 16 / 12, rel=0.002)


def test_the_schedule_says_where_the_thinnest_plate_in_stock_governs():
    result, _ = designed(plates=Q([1 / 16, 1 / 8], "in"))
    names = [plate.governing_check for plate in result.of_kind("plate")]
    assert (names[0], names[-1]) == ("mechanism", "mechanism (thinnest in stock)")
    assert "thinnest in stock" in str(result) and "stock" not in str(designed(buildable=False)[0])


def test_a_plate_that_is_given_thinner_than_stock_fails():
    result, _ = designed()
    plate = result.with_sizes({("plate", 4): "0.1 in"}).of_kind("plate")[-1]
    assert plate.checks["mechanism"] < 1 and plate.checks["thinner than stock"] == pytest.approx(1.25)


def test_columns_that_fill_the_bay_are_refused():
    result, _ = designed()
    with pytest.raises(InputError, match="no room for a plate"):
        result.with_sizes({("exterior column", 1): "I7000x900x100x100"})


@pytest.mark.parametrize("buildable", [True, False])
def test_the_plates_are_of_mild_steel_unless_a_steel_is_given(buildable):
    wall = design.PlateShearWall(bays=Q([6], "m"), region="europe", buildable=buildable)
    assert (wall.yield_stress, wall.plate_yield_stress) == (Q(355, "MPa"), Q(235, "MPa"))
    assert replace(wall, yield_stress=Q(275, "MPa")).plate_yield_stress is None


def test_a_softer_plate_steel_gives_thicker_plates_and_a_smaller_yield_drift():
    usual, soft = (designed(buildable=False, plate_yield_stress=each)[0] for each in (MILD, Q(100, "MPa")))
    assert soft.base_shear.yield_drift < usual.base_shear.yield_drift
    # The smaller yield drift lowers the base shear, so compare the plates for each unit of it.
    thick, thin = (each.members[0].size.thickness / each.base_shear.force for each in (soft, usual))
    assert (thick / thin).m_as("") == pytest.approx(MILD.m_as("MPa") / 100, rel=0.03)
    assert analysis.limit_load(soft.frame, soft.base_shear.floor_forces).base_shear >= soft.base_shear.force


def test_a_target_ductility_multiplies_the_models_own_yield_drift():
    wall = design.PlateShearWall(bays=Q([20], "ft"), strips=4)
    result = design.pbpd(OFFICE, wall, design.Objective(SPECTRUM, target_ductility=3), iterate=True)
    assert result.base_shear.target_drift == pytest.approx(3 * result.history[-1].model_yield_drift, rel=0.03)


@any_assumptions
def test_one_story():
    shed = Building(Q([4], "m"), Q([3000], "kN"))
    result = design.pbpd(shed, design.PlateShearWall(bays=Q([4, 5], "m")), OBJECTIVE)
    assert analysis.limit_load(result.frame, [1]).base_shear >= result.base_shear.force


def test_the_tension_field_lies_at_45_degrees_in_a_rigid_frame_and_steeper_in_a_real_one():
    beam, column = components.section("IPE360"), components.section("HEB450")
    assert tension_field_angle(1e-9, 5, 3.5, beam, column) == pytest.approx(math.pi / 4, rel=1e-5)
    # In cm, with the tabulated Ab = 72.7, Ac = 218 and Ic = 79,890.
    fourth_power = (1 + 0.176 * 500 / 436) / (1 + 0.176 * 350 * (1 / 72.7 + 350**3 / (360 * 79_890 * 500)))
    assert math.tan(tension_field_angle(1.76e-3, 5, 3.5, beam, column)) ** 4 == pytest.approx(fourth_power, rel=1e-3)


def test_the_flexural_drift_is_that_of_a_cantilever():
    drift = flexural_drift(np.full(3, 1e6), np.array([5.0, 3.0, 4.0]), np.full(3, 0.02), 6.0, 200e9)
    assert drift == pytest.approx(1e6 * 12**2 / (3 * 200e9 * 0.02 * 6**2 / 2))


@pytest.mark.parametrize("wall", WALLS.values(), ids=str)
def test_counting_the_overturning_brings_the_estimate_nearer_the_printed_yield_drift(wall):
    without, counted = (wall.approximate_yield_drift(overturning=flag) / wall.yield_drift - 1 for flag in (False, True))
    assert without < 0 and abs(counted) < abs(without)


def test_the_four_loops_find_the_published_wall_from_a_guess():
    printed, loops = WALLS[5, 3], iterate(5, 3, 360)
    ours = loops.pushover
    # Only the top column differs, and the lighter one passes under the printed forces too.
    assert ours.columns[:-1] == printed.columns[:-1]
    assert ours.columns[-1] == printed.lightest_column(5) != printed.columns[-1]
    assert ours.thicknesses.m == pytest.approx(printed.thicknesses.m, abs=0.0101)
    assert analysis.modes(ours.model, p_delta=True).periods[0].m == pytest.approx(1.078, rel=0.005)
    # It is a fixed point: its model has the period and the yield drift that it assumed.
    assert analysis.modes(ours.model).periods[0].m == pytest.approx(float(ours.period), rel=0.005)
    assert ours.model_yield_drift == pytest.approx(ours.yield_drift, rel=0.005)
    # The loops without a pushover stop well short of it.
    assert loops.modal_period.yield_drift < 0.8 * printed.yield_drift


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((7, 3, 360), "stories = 7"), ((5, 3, 365), "beam_size = 365"), ((10, 4, 600), "no shear. Try a lighter beam")],
)
def test_the_loops_refuse_what_they_cannot_design(arguments, message):
    with pytest.raises(InputError, match=message):
        iterate(*arguments)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"plates": [2, 3]}, "plates = .*no unit"),
        ({"plates": Q([2, 3], "m")}, "plates = .*Check the unit"),
        ({"plates": Q([0, 3], "mm")}, "plates = .*greater than 0"),
        ({"plate_yield_stress": Q(250, "GPa")}, "plate_yield_stress = .*5%"),
        ({"plate_yield_stress": Q(250, "kN")}, "plate_yield_stress = .*stress"),
        ({"strips": 2.5}, "strips = .*whole number"),
        ({"strips": 500}, "strips = .*at most 50"),
        ({"psi": 2.5}, "psi = .*at most"),
        ({"plates": Q(0.1, "mm")}, r"plate of story 1.*0\.1 mm.*with the default plates"),
        ({"plates": Q(20, "mm")}, r"(beam|column) of story \d.*with the default plates"),
        ({"beams": "W8"}, r"beam of story \d.*with the default beams"),
        ({"columns": "W8"}, "exterior column of story 1.*with the default columns"),
    ],
)
def test_the_message_says_what_to_do(options, message):
    with pytest.raises(InputError, match=message):
        designed(**options)


@pytest.mark.filterwarnings("ignore::pbpd_lab.AssumptionWarning")
@pytest.mark.parametrize("method", [design.pbpd, design.force_based])
def test_a_wall_says_when_the_thinnest_plate_in_stock_is_far_too_strong(method):
    building, goal = Building(Q([3.5] * 2, "m"), Q([500] * 2, "kN")), design.Objective(demand.asce7(1.0, 0.6), 0.02)
    stock, free = (design.PlateShearWall(Q([5], "m"), region="europe", buildable=each) for each in (True, False))
    assert "times as thick as it need be" in str(method(building, stock, goal))
    assert not method(building, free, goal).notes
