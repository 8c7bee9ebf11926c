"""Chevron frames, with braces that buckle and braces that cannot, against statics and closed forms."""

import math

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, components, demand, design
from pbpd_lab.components.steel_members import bow_strain
from pbpd_lab.design.systems.bracing import column_forces
from pbpd_lab.examples.office import OFFICE, SPECTRUM
from tests.marks import any_assumptions

RESTRAINED, CONCENTRIC = design.BucklingRestrainedFrame, design.ConcentricBracedFrame
both = pytest.mark.parametrize("system", [RESTRAINED, CONCENTRIC], ids=["restrained", "concentric"])

# A bay of 32 ft gives braces 20 ft long, with a cosine of 0.8 and a sine of 0.6.
STORY = Building(Q([12], "ft"), Q([500], "kip"))
UNLOADED = {"beam_loads": Q(0, "kip/ft"), "hardening": 0}
TUBE = "HSS6x6x1/2"  # tabulated: A = 9.74 in², r = 2.23 in and Z = 19.8 in³
P_Y = 50 * 9.74
P_CR = P_Y * 0.658 ** (50 * (240 / 2.23) ** 2 / (math.pi**2 * 29_000))


def designed(system, building=STORY, bays=(32,), target=0.015, **options):
    return design.pbpd(building, system(bays=Q(bays, "ft"), **options), design.Objective(SPECTRUM, target))


def on_sheet(result, symbol, unit=""):
    (term,) = (step.result for step in result.si.steps if step.result.symbol == symbol)
    return Q(term.value, term.unit).m_as(unit)


def pair_strength(size, feet):
    """In kip: two yielded cores, or one yielded brace and 0.3 of the other's buckling load."""
    if not isinstance(size, components.Section):
        return 2 * 42 * size.core_area.m_as("in**2")
    euler = math.pi**2 * 29_000 / (0.3048 * feet / size.si.weak_radius) ** 2
    return size.area.m_as("in**2") * (50 + 0.3 * (50 * 0.658 ** (50 / euler) if euler > 50 / 2.25 else 0.877 * euler))


@both
@pytest.mark.parametrize("bays", [(30,), (30, 22)])
@pytest.mark.parametrize("way", [1, -1])
@any_assumptions
def test_limit_analysis_confirms_the_work_equation(system, bays, way):
    result = designed(system, OFFICE, bays, columns=["W14x730"])  # strong enough to make every brace yield
    work = 0
    for brace, height in zip(result.of_kind("brace"), OFFICE.story_heights.m_as("ft"), strict=True):
        for bay in bays:
            length = math.hypot(height, bay / 2)
            work += pair_strength(brace.size, length) * bay / 2 / length * height
    forces = result.base_shear.floor_forces.m_as("kip")
    limit = analysis.limit_load(result.frame, way * forces)
    expected = work * forces.sum() / (forces @ OFFICE.floor_heights.m_as("ft"))
    assert way * limit.base_shear.m_as("kip") == pytest.approx(expected)
    assert expected >= forces.sum() / 0.9
    assert all(hinge.designated for hinge in limit.hinges)


def test_a_core_its_strain_and_its_adjusted_strengths_by_hand():
    result = designed(RESTRAINED, **UNLOADED)
    (brace,) = result.of_kind("brace")
    area = math.ceil(4 * result.base_shear.force.m_as("kip") / (2 * 0.9 * 42 * 0.8)) / 4
    assert brace.size.core_area == Q(area, "in**2")
    assert brace.checks["core strain"] == pytest.approx(0.015 * 0.6 * 0.8 / 0.7 / 0.025)
    pull = 1.4 * 1.1 * 42 * area
    assert on_sheet(result, "Q_b", "kip") == pytest.approx(-0.1 * pull * 0.6)
    assert on_sheet(result, "M_b", "kip*ft") == pytest.approx(0.1 * pull * 0.6 * 32 / 4)
    assert on_sheet(result, "N_b", "kip") == pytest.approx(2.1 * pull * 0.8 / 2)
    euler = math.pi**2 * 29_000 * brace.size.casing.moment_of_inertia.m_as("in**4") / 240**2
    assert brace.checks["casing"] == pytest.approx(1.1 * pull / (0.9 * euler))


@pytest.mark.parametrize("part", [0.4, 0.7, 1])
def test_a_story_yields_at_its_racking_drift_and_the_estimate_adds_bending(part):
    result = designed(RESTRAINED, yield_length=part, **UNLOADED)
    racking = part * 42 / 29_000 / (0.6 * 0.8)
    assert analysis.pushover(result.frame, [1], 0.01).events[0].roof_drift == pytest.approx(racking)
    bending = 0.9 * 50 / 29_000 / (1.1 * 1.4 * 1.05) * 12 / 32
    assert result.base_shear.yield_drift == pytest.approx(racking + bending)


def test_column_forces_by_hand():
    # Two stories with T sin = 60 and 30, C sin = 12 and 6, and 10 on each beam: its ends carry 29 and 17.
    pull, push = np.array([[100.0], [50]]), np.array([[20.0], [10]])
    forces = column_forces(pull, push, np.full((2, 1), 0.6), np.full((2, 1), 10.0))
    from_the_right, from_the_left = forces
    assert from_the_right == pytest.approx(np.array([[29 + 17 - 30, 0], [17, 0]]))
    assert from_the_left == pytest.approx(np.array([[0, 29 + 17 + 6], [0, 17]]))


@both
def test_column_forces_are_those_of_the_pushed_frame(system):
    bays = np.array([30.0, 22])
    result = designed(system, OFFICE, bays)
    state = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.015).state_at(0.015)

    def tensions(name, count):
        places = [[name.format(story, n) for n in range(1, count + 1)] for story in range(1, 5)]
        return np.array([[state.member(place).axial_force.m_as("kip") for place in row] for row in places])

    rise = OFFICE.story_heights.m_as("ft")[:, None]
    braces = tensions("brace {}-{} left", 2), -tensions("brace {}-{} right", 2)
    statics = column_forces(*braces, rise / np.hypot(rise, bays / 2), np.tile(bays, (4, 1)))
    # Of the 15 ft of floor, 10 ft bear on the beams, and 5 ft at 100 psf reach the columns directly.
    points = 0.5 * np.outer([4, 3, 2, 1], [15, 26, 11])
    assert statics.sum(axis=0) + points == pytest.approx(-tensions("column {}-{}", 3))


# Two stories like STORY, in two bays of 32 ft: 1 kip/ft on each beam, and 16 kip on the interior column at each floor.
TWO_STORIES = Building(Q([12, 12], "ft"), Q([500, 500], "kip"))
INTERIOR_GRAVITY = np.array([2, 1]) * (32 + 16)


def test_the_interior_column_between_restrained_braces_by_hand():
    """With equal bays the braces' feet cancel there. It is worst with one bay adjusted and the other just yielding."""
    result = designed(RESTRAINED, TWO_STORIES, (32, 32))
    lower, upper = (42 * brace.size.core_area.m_as("in**2") * 0.6 for brace in result.of_kind("brace"))  # P_y sin
    strong, weak = 1.4 * 1.1, 1
    lifts = 0.1 * (strong + weak) / 2 * np.array([lower + upper, upper])  # half of each beam's unbalanced force
    feet = (1.1 * strong - weak) * upper
    # In the top story no foot bears on it, and the least lift is the worst.
    expected = INTERIOR_GRAVITY + np.array([feet - lifts[0], -0.1 * weak * upper])
    assert on_sheet(result, "P_int", "kip") == pytest.approx(expected)
    assert feet > lifts[0]


def test_the_interior_column_between_buckling_braces_by_hand():
    """It is worst with the expected strengths in the bay that pushes on it, and the nominal ones in the other."""
    result = designed(CONCENTRIC, TWO_STORIES, (32, 32), braces=[TUBE])
    pull, push = 0.6 * 1.1 * P_Y, 0.6 * 0.3 * P_CR
    # A bay's two beams each give it half their unbalanced force, and the upper brace adds its foot.
    pushing, pulling = (pull - push) + push, (pull - push) - pull
    weaker = pulling / 1.1  # the pulling bay relieves it least without R_y
    expected = INTERIOR_GRAVITY + np.array([pushing + weaker, pull - push])
    assert on_sheet(result, "P_int", "kip") == pytest.approx(expected)


def test_a_wide_core_does_not_decide_its_casing():
    """Of 47 cm², the only plate is 20x235, which needs a 350 mm tube. One of 48 cm² is 40x120."""
    system, goal = RESTRAINED(Q([32], "ft"), region="iran"), design.Objective(SPECTRUM, 0.015)
    scale = 46.5 / on_sheet(design.pbpd(STORY, system, goal), "A_req", "cm**2").item()
    result = design.pbpd(Building(STORY.story_heights, scale * STORY.floor_weights), system, goal)
    (brace,) = result.of_kind("brace")
    assert on_sheet(result, "A_req", "cm**2") == pytest.approx([46.5])
    assert brace.size.plate == "40x120"
    assert brace.size.casing.depth <= Q(250, "mm")


def test_a_wide_flange_does_not_decide_the_columns():
    building = Building(Q([4.5] + [3.5] * 5, "m"), Q([2000] * 5 + [1500], "kN"))
    lightest, built = (designed(CONCENTRIC, building, (24.6,), buildable=each) for each in (False, True))
    wide, narrow = (each.of_kind("beam")[0].size for each in (lightest, built))
    assert wide.flange_width > Q(16, "in") > Q(12.5, "in") > narrow.flange_width
    assert narrow.area < 1.1 * wide.area
    assert built.of_kind("exterior column")[0].checks["axial and bending"] > 0.8


def test_a_chevron_buckles_and_then_ends_at_its_mechanism():
    result = designed(CONCENTRIC, braces=[TUBE], **UNLOADED)
    push = analysis.pushover(result.frame, [1], 0.03)
    assert [event.member for event in push.events] == ["brace 1-1 right", "brace 1-1 left"]
    assert push.events[0].base_shear.m_as("kip") == pytest.approx(2 * P_CR * 0.8)
    assert push.base_shear[-1].m_as("kip") == pytest.approx((P_Y + 0.3 * P_CR) * 0.8)
    moment = push.state_at(0.03).peak_moments("beam").m_as("kip*ft")
    assert moment == pytest.approx((P_Y - 0.3 * P_CR) * 0.6 * 32 / 4)


def test_the_beam_is_sized_for_the_expected_unbalanced_force_and_gravity():
    result = designed(CONCENTRIC, braces=[TUBE])
    moment = (1.1 * P_Y - 0.3 * P_CR) * 0.6 * 32 / 4 + 32**2 / 8
    assert on_sheet(result, "M_b", "kip*ft") == pytest.approx(moment)
    assert on_sheet(result, "N_b", "kip") == pytest.approx(1.1 * (P_Y + P_CR / 0.877) * 0.8 / 2)
    assert 0.9 * result.of_kind("beam")[0].size.plastic_moment(Q(50, "ksi")) > Q(moment, "kip*ft")


def test_eta_divides_the_energy_factor():
    shear = designed(CONCENTRIC, OFFICE, eta=0.4).base_shear
    c = shear.coefficient - 0.015  # without P-Δ
    assert c**2 + shear.alpha * c == pytest.approx(shear.energy_factor / 0.4 * shear.spectral_acceleration.m**2)


def test_a_brace_too_large_for_any_tube_is_a_w_shape():
    result = designed(CONCENTRIC, Building(Q([12], "ft"), Q([4000], "kip")), (12,), beams=["W36x925"], eta=0.3)
    assert result.of_kind("brace")[0].size.name.startswith("W")


def test_the_weak_plastic_modulus_and_the_fold():
    # The tabulated Z_y of a W14x90 is 75.6 in³, with its fillets.
    assert Q(components.section("W14x90").si.weak_plastic_modulus, "m**3").m_as("in**3") == pytest.approx(
        75.6, rel=0.01
    )
    offset = 9 / 8 * 19.8 / 9.74
    chord = 2 * math.sqrt(120**2 - offset**2)
    assert bow_strain(components.section(TUBE), 240 * 0.0254) == pytest.approx(1 - chord / 240, rel=1e-3)


@both
@pytest.mark.parametrize(("stories", "bays"), [(3, 1), (9, 2)])
def test_other_buildings_meet_their_target(system, stories, bays):
    building = Building(Q([4.2] + [3.8] * (stories - 1), "m"), Q([1100 * bays] * stories, "kN"))
    result = design.pbpd(building, system(bays=Q([8] * bays, "m")), design.Objective(demand.asce7(1.0, 0.6), 0.015))
    assert assess.verify(result, demand.far_field_records()[::2], progress=False).drift_ratio <= 1


def test_the_core_strain_is_checked_at_the_largest_target():
    goals = [design.Objective(SPECTRUM, 0.01), design.Objective(SPECTRUM, 0.04)]
    with pytest.raises(InputError, match=r"brace of story 1 would be strained 2\.74%.*Raise yield_length"):
        design.pbpd(STORY, RESTRAINED(bays=Q([32], "ft")), goals)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"braces": ["HSS3x3x1/4"]}, r"brace of story 1.*slenderness.*can be designed with .*braces"),
        ({"braces": ["HSS10x10x1/4"]}, r"brace of story 1.*fails on compactness"),
        ({"beams": ["W12x26"]}, r"beam of story 1.*W12x26, fails on axial and bending.*can be designed with .*beams"),
        ({"columns": ["W6x9"]}, r"column of story 1.*W6x9, fails on axial.*can be designed with .*columns"),
    ],
)
def test_a_member_that_cannot_be_found_is_named(options, message):
    with pytest.raises(InputError, match=message):
        designed(CONCENTRIC, **options)
    assert designed(CONCENTRIC, **dict.fromkeys(options)).adequate


@pytest.mark.parametrize(
    ("system", "name", "value"),
    [
        (RESTRAINED, "core_yield_stress", 42),
        (RESTRAINED, "core_yield_stress", Q(42_000, "ksi")),
        (RESTRAINED, "core_step", Q(1, "cm")),
        (RESTRAINED, "core_step", Q(0, "cm**2")),
        (RESTRAINED, "yield_length", 70),
        (RESTRAINED, "yield_length", 0),
        (RESTRAINED, "yield_length", Q(3, "m")),
        (RESTRAINED, "core_strain_limit", 2.5),
        (RESTRAINED, "strain_hardening", 0.02),
        (RESTRAINED, "compression_adjustment", 0.9),
        (RESTRAINED, "beams", "no such family"),
        (CONCENTRIC, "eta", 0),
        (CONCENTRIC, "eta", 50),
        (CONCENTRIC, "eta", math.nan),
        (CONCENTRIC, "residual_strength", 1.3),
        (CONCENTRIC, "braces", "no such family"),
        (CONCENTRIC, "braces", []),
        (CONCENTRIC, "braces", ["C12x30"]),
    ],
)
def test_bad_options_are_named(system, name, value):
    with pytest.raises(InputError, match=name):
        system(bays=Q([30], "ft"), **{name: value})


def test_options_may_be_percentages_or_text():
    plain = designed(RESTRAINED, yield_length=0.6)
    typed = designed(RESTRAINED, yield_length=Q(60, "%"), core_yield_stress="42 ksi", core_step="0.25 in**2")
    assert typed.frame.sections == plain.frame.sections


def test_the_yield_drift_of_slender_braces_lies_on_the_elastic_slope():
    # Gravity and a small shear buckle these braces, long before the frame has 60% of its strength.
    result = designed(CONCENTRIC, bays=(32, 32))
    push = analysis.pushover(result.frame, [1], 0.015, p_delta=False)
    assert push.events[0].base_shear < 0.4 * push.strength
    stiffness = 4 * math.pi**2 * Q(500, "kip") / Q(1, "g0") / result.measured.model_period**2
    corner, reach = (drift * Q(12, "ft") for drift in (result.measured.model_yield_drift, 0.015))
    area = stiffness * corner * (reach - corner / 2)
    assert area.m_as("kip*ft") == pytest.approx(push.work[-1].m_as("kip*ft"), rel=0.01)


@pytest.mark.parametrize(
    ("stories", "bays", "weight"),
    [(1, [8], 1000), (2, [6, 6], 500), (3, [8], 1000), (4, [9] * 3, 2300), (8, [8], 2200)],
)
def test_concentric_bracing_yields_at_60_to_120_percent_of_its_estimated_yield_drift(stories, bays, weight):
    building = Building(Q([4.2] + [3.7] * (stories - 1), "m"), Q([weight] * stories, "kN"))
    found = design.pbpd(building, CONCENTRIC(Q(bays, "m")), design.Objective(SPECTRUM, 0.015)).measured
    assert 0.6 < found.model_yield_drift / found.yield_drift < 1.2
