from contextlib import nullcontext
from functools import partial

import numpy as np
import pytest

from pbpd_lab import AssumptionWarning, InputError, Q, analysis, assess, components, demand, design
from pbpd_lab.assess import LIFE_SAFETY
from pbpd_lab.examples import bam, office
from pbpd_lab.model.frame import changed
from tests.marks import any_assumptions
from tests.shear_frames import COLUMN, FY, STIFFNESS, STRENGTH, E, G, H, W, flat, shear_frame

LONG = Q(0.6, "s")  # at the corner, C₁ is 1
linear_static = partial(assess.linear_static, corner_period=LONG)


@pytest.mark.parametrize(("period", "c1"), [(0.05, 1.5), (0.1, 1.5), (0.4, 1.25), (0.7, 1), (2, 1)])
def test_c1_runs_from_one_and_a_half_to_one_along_the_plateau(period, c1):
    force = assess.pseudo_force(bam.BUILDING, flat(0.5), Q(period, "s"), corner_period=Q(0.7, "s"))
    assert force.force.m_as("kgf") == pytest.approx(c1 * 0.9 * 0.5 * 240_336)


@pytest.mark.parametrize(
    ("spectrum", "corner"),
    [(demand.asce7(1.0, 0.55), 0.55), (demand.standard_2800(0.35, "IV"), 1.0), (demand.eurocode8(0.3, "D"), 0.8)],
)
def test_the_corner_is_read_from_the_spectrum(spectrum, corner):
    force = assess.pseudo_force(bam.BUILDING, spectrum, Q(0.4, "s"))
    assert force.c1 == pytest.approx(1 + (corner - 0.4) / (2 * corner - 0.2))


def test_the_bam_forces_are_triangular():
    force = assess.pseudo_force(bam.BUILDING, bam.spectrum(0.3), bam.PERIOD)
    assert (force.floor_forces / force.force).m == pytest.approx([0.1, 0.2, 0.3, 0.4])


def test_a_heavy_story_is_amplified_for_p_delta():
    weight = 0.2 * STIFFNESS * H
    found = linear_static(shear_frame(1, weight=weight), flat(0.1), period=Q(2, "s"))
    assert (found.stability, found.pseudo_force.c3) == pytest.approx((0.2, 1.25), rel=1e-5)
    assert found.story_drifts == pytest.approx([1.25 * 0.1 * 0.2], rel=1e-5)


@any_assumptions
def test_a_story_dcr_is_its_shear_over_its_strength():
    found = linear_static(shear_frame(3, [1, 1, 0.5]), flat(1), period=LONG)
    shares = np.array([1, 2, 3]) ** 1.05
    shears = 0.9 * 3 * W * np.cumsum(shares[::-1])[::-1] / shares.sum()
    assert found.story_dcrs == pytest.approx(shears / STRENGTH / [1, 1, 0.5], rel=1e-5)
    assert found.peak_dcrs("column") == pytest.approx(found.story_dcrs, rel=1e-5)


@any_assumptions
def test_each_column_counts_by_its_shear():
    """Under a rigid beam the shears go as I, and so each DCR as I/Z."""
    frame = shear_frame(1)
    beam, left, right = frame.si.members
    members = (beam, left, right._replace(flexural_stiffness=3 * right.flexural_stiffness))
    uneven = changed(frame, members=members)
    found = linear_static(uneven, flat(1), period=LONG)
    assert found.story_dcrs == pytest.approx([(0.25 * 0.5 + 0.75 * 1.5) * W / STRENGTH], rel=1e-5)


def portal(beam=COLUMN):
    """On pins, so that each end of the beam and the top of each column carry V h/2."""
    steel = Q(FY, "kPa"), Q(E, "kPa")
    return analysis.moment_frame(
        shear_frame(1).building, Q(6, "m"), beam, COLUMN, *steel, bases="pinned", axial_deformation=False
    )


def test_a_beam_counts_in_the_story_mean_by_its_own_shear():
    beam = components.section("IPE300")
    found = linear_static(portal(beam), flat(0.1))
    shear = found.pseudo_force.force.m
    beam_dcr, column_dcr = (shear * H / 2 / (FY * each.plastic_modulus.m_as("m**3")) for each in (beam, COLUMN))
    assert found.story_dcrs == pytest.approx([column_dcr], rel=1e-5)
    beam_shear = shear * H / 6
    mean = (beam_dcr * beam_shear + column_dcr * shear) / (beam_shear + shear)
    assert found.story_dcrs_with_beams == pytest.approx([mean], rel=1e-5)


def test_weak_beams_in_one_story_are_an_objection_though_the_columns_are_even():
    frame = shear_frame(2, [1.5, 1])
    weak = [slip._replace(low=slip.low / 4e3, high=slip.high / 4e3) for slip in frame.si.slips]
    first_floor = [frame.si.members[slip.member].name == "beam 1-1" for slip in frame.si.slips]
    slips = tuple(new if chosen else old for old, new, chosen in zip(frame.si.slips, weak, first_floor, strict=True))
    with pytest.warns(AssumptionWarning, match=r"differ by 0% \(\d{3}% with the beams"):
        linear_static(changed(frame, slips=slips), flat(0.3), period=Q(0.5, "s"))


@pytest.mark.parametrize(
    ("level", "j"),
    [
        (assess.OPERATIONAL, 1),
        (assess.IMMEDIATE_OCCUPANCY, 1),
        (assess.PerformanceLevel("Immediate Occupancy", 0.01, 0.01, 2), 1),
        (assess.PerformanceLevel("open next day", 0.007, 0.002, 1.25), 1),
        (LIFE_SAFETY, 2),
        (assess.COLLAPSE_PREVENTION, 2),
    ],
)
def test_immediate_occupancy_takes_no_credit_for_yielding(level, j):
    found = linear_static(shear_frame(2, [0.75, 0.5]), flat(1), period=Q(0.5, "s"))
    assert found.acceptance(level)["column 2-1"] == pytest.approx(2 / 3 * 2 * W / (0.5 * STRENGTH) / j, rel=1e-5)


def test_a_j_that_the_level_does_not_allow_warns():
    found = linear_static(shear_frame(1), flat(0.1))
    with pytest.warns(AssumptionWarning, match="delivery_factor = 2, but immediate occupancy takes J = 1"):
        found.acceptance(assess.IMMEDIATE_OCCUPANCY, delivery_factor=2)


def test_a_column_that_passes_by_yielding_that_does_not_happen_warns():
    shear = 1.1 * 2 * W * 0.2 / STRENGTH  # at the base, over the usual strength
    found = linear_static(shear_frame(2, [shear / 0.8, 2 / 3 * shear / 1.5]), flat(0.2), period=Q(0.5, "s"))
    with pytest.warns(AssumptionWarning, match=r"J = 2 .* is 0.80, and column 2-1 passes only .* delivery_factor=1\."):
        found.acceptance(LIFE_SAFETY)
    assert found.acceptance(LIFE_SAFETY, delivery_factor=1)["column 2-1"] == pytest.approx(1.5 / 1.1, rel=1e-5)


@pytest.mark.parametrize("times", [0.4, 1.5])
def test_a_period_far_from_the_models_warns(times):
    frame, falling = portal(), demand.asce7(1.0, 0.3)
    own = analysis.modes(frame).periods[0]
    with pytest.warns(AssumptionWarning, match=rf"the model's own is {own.m:.3g} s.* {1 / times:.2f} times"):
        assess.linear_static(frame, falling, period=times * own)


def test_the_bam_frame_is_reported_as_printed():
    assert bam.ANALYZED_BUILDING.weight.m_as("tonf") * 1.21 * 0.9 * 0.825 == pytest.approx(211.71, abs=0.005)
    # The 4th edition: B = 2.75 (0.7/T) N, with N = 1 + 0.7 (T − 0.7)/3.3.
    assert [bam.target(a, bam.MODEL_PERIOD).m_as("mm") for a in (0.3, 0.4)] == pytest.approx([203, 270], abs=0.5)


def test_gravity_adds_to_the_beam_with_its_larger_factor():
    building, steel = shear_frame(1).building, (Q(FY, "kPa"), Q(E, "kPa"))
    options = {"bases": "pinned", "axial_deformation": False, "beam_loads": Q(20, "kN/m")}
    frame = analysis.moment_frame(building, Q(6, "m"), COLUMN, COLUMN, *steel, **options)
    hogging = 20 * 6**2 / (4 * (3 + 2 * H / 6))
    found = linear_static(frame, flat(1), period=LONG)
    assert found.dcrs["beam 1-1"] == pytest.approx((1.1 * hogging + W * H / 2) / (STRENGTH * H / 4), rel=1e-5)


def loaded_portal(shape, *, offset=0.0, line_load=0.0, point_load=0.0, leaning=W):
    """On pins, 6 m wide, of one shape throughout. The point load is on each column."""
    model = analysis.Model(
        shear_frame(1).building, Q(FY, "kPa"), Q(E, "kPa"), axial_interaction=True, leaning_weights=Q([leaning], "kN")
    )
    tops = [model.joint(Q(x, "m"), level=1) for x in (0, 6)]
    for x, top in zip((0, 6), tops, strict=True):
        model.column(model.joint(Q(x, "m"), level=0, support="pinned"), top, shape)
        model.load(top, Q(point_load, "kN"))
    model.beam(*tops, shape, load=Q(line_load, "kN/m"), hinge_offset=Q(offset, "m"))
    return model.frame()


# Z and A in m, from the tables for the rolled shape and from the plates for the welded one.
SHAPES = [
    ("HEB300", 1869e-6, 149.1e-4),
    ("I400x200x20x10", 0.2 * 0.02 * 0.38 + 0.01 * 0.36**2 / 4, 2 * 0.2 * 0.02 + 0.01 * 0.36),
]


@pytest.mark.parametrize(("shape", "z", "area"), SHAPES)
def test_a_beams_dcr_is_that_at_its_hinge_and_not_at_the_centerline(shape, z, area):
    found = linear_static(loaded_portal(shape, offset=0.5, line_load=20), flat(1), period=LONG)
    hogging = 20 * 6**2 / (4 * (3 + 2 * H / 6)) - 20 * 0.5 * 5.5 / 2
    assert found.dcrs["beam 1-1"] == pytest.approx((1.1 * hogging + W * H / 2 * 5 / 6) / (FY * z), rel=1e-3)


@pytest.mark.parametrize(("shape", "z", "area"), SHAPES)
def test_a_point_load_adds_to_its_column_with_the_larger_factor(shape, z, area):
    found = linear_static(loaded_portal(shape, point_load=1000), flat(0.2), period=LONG)
    axial, moment = 1.1 * 1000 + 0.2 * W * H / 6, 0.2 * W * H / 2
    assert found.dcrs["column 1-1"] == pytest.approx(axial / (FY * area) + 8 / 9 * moment / (FY * z), rel=1e-3)
    assert found.dcrs["beam 1-1"] == pytest.approx(moment / (FY * z), rel=1e-3)


@pytest.mark.parametrize("leaning", [0, 3 * W])
def test_the_stability_coefficient_is_of_the_weight_that_leans_on_the_frame(leaning):
    ei, ea = E * COLUMN.moment_of_inertia.m_as("m**4"), E * COLUMN.area.m_as("m**2")
    flexibility = H**3 / (6 * ei) + H**2 * 6 / (12 * ei) + 2 * H**3 / (6**2 * ea)
    found = linear_static(loaded_portal(COLUMN, leaning=leaning), flat(0.1), period=LONG)
    theta = leaning * flexibility / H
    assert (found.stability, found.pseudo_force.c3) == pytest.approx((theta, 1 + 5 * max(theta - 0.1, 0) / 0.6))


@any_assumptions
def test_acceptance_of_both_kinds_of_action():
    found = linear_static(shear_frame(2), flat(1), period=Q(0.35, "s"))
    ratios = found.acceptance(LIFE_SAFETY, knowledge_factor=0.75, delivery_factor=4)
    base = 1.25 * 2 * W / STRENGTH
    assert ratios["column 1-1"] == pytest.approx(base / 3 / 0.75, rel=1e-5)  # its base is meant to yield
    assert ratios["column 2-1"] == pytest.approx(2 / 3 * base / (1.25 * 4) / 0.75, rel=1e-5)


@pytest.mark.parametrize(
    ("dcr", "step", "objects"), [(2.1, 1.26, True), (2.1, 1 / 1.26, True), (2.1, 1.24, False), (1.9, 3, False)]
)
def test_uneven_stories_rule_it_out_only_once_a_dcr_exceeds_two(dcr, step, objects):
    strengths = np.array([1, 2 / 3 * step]) / min(step, 1) * 1.1 * 2 * W / STRENGTH / dcr
    refusal = r"does not apply. A DCR of \d.* differ by 26% .* 25% is allowed. Use a pushover"
    with pytest.warns(AssumptionWarning, match=refusal) if objects else nullcontext():
        found = linear_static(shear_frame(2, strengths.tolist()), flat(1), period=Q(0.5, "s"))
    assert found.story_dcrs.max() == pytest.approx(dcr, rel=1e-5)
    assert any("stories 1 and 2 differ by 26%" in reason for reason in found.objections) is objects
    assert len(found.objections) == objects


@pytest.mark.parametrize(("times", "objects"), [(3.49, False), (3.51, True)])
def test_the_period_must_be_under_three_and_a_half_corners(times, objects):
    corner = 2 * np.pi * np.sqrt(10 * W / G / STIFFNESS) / times
    with pytest.warns(AssumptionWarning, match="The period is 3.51 Ts") if objects else nullcontext():
        found = linear_static(shear_frame(1, weight=10 * W), flat(0.01), corner_period=Q(corner, "s"))
    assert len(found.objections) == objects


@any_assumptions
@pytest.mark.parametrize("stories", [20, 21])
def test_twenty_stories_are_the_most(stories):
    found = linear_static(shear_frame(stories, weight=W / 10), flat(0.01))
    assert ("It has 21 stories, and 20 are allowed." in found.objections) is (stories == 21)


@pytest.mark.parametrize(
    ("drifts", "objection"),
    [
        ([1.49, 1, 1], None),
        ([1.51, 1, 1], "Story 1 drifts 1.51 times as much as story 2"),
        ([1, 1, 1.6], "Story 3 drifts 1.60 times as much as story 2"),
        ([1.6, 1.6, 1], "Story 2 drifts 1.60 times as much as story 3"),
        ([1, 2, 2], None),
    ],
)
def test_a_story_may_not_drift_half_as_much_again_as_its_neighbor(drifts, objection):
    """The shears go as 6 : 5 : 3, so stiffnesses of shear over drift give these drifts."""
    frame, stiffnesses = shear_frame(3), np.array([6, 5, 3]) / drifts / 2
    members = [m._replace(flexural_stiffness=m.flexural_stiffness * stiffnesses[m.story - 1]) for m in frame.si.members]
    with pytest.warns(AssumptionWarning, match=objection) if objection else nullcontext():
        found = linear_static(changed(frame, members=members), flat(0.01), period=Q(0.5, "s"))
    assert len(found.objections) == bool(objection)


def cantilever(load):
    """One column, whose base is meant to yield, under a share of its squash load."""
    model = analysis.Model(
        shear_frame(1).building, Q(FY, "kPa"), Q(E, "kPa"), axial_interaction=True, leaning_weights=Q([0], "kN")
    )
    top = model.joint(Q(0, "m"), level=1)
    model.column(model.joint(Q(0, "m"), level=0), top, COLUMN)
    model.load(top, load * Q(FY, "kPa") * COLUMN.area)
    return model.frame()


@pytest.mark.parametrize(
    ("load", "expected"),
    [(0.1, 0.11 / 2 + 2.4 / 3), (0.45, 0.495 + 8 / 9 * 2.4 / 3), (0.46, 0.506 + 8 / 9 * 2.4 / 2)],
)
def test_m_is_for_the_moment_alone_and_only_below_half_the_squash_load(load, expected):
    acceleration = 2.4 * (STRENGTH * H / 4) / (W * H)
    found = linear_static(cantilever(load), flat(acceleration))
    assert found.acceptance(LIFE_SAFETY)["column 1-1"] == pytest.approx(expected)


@pytest.mark.parametrize(("j", "divisor"), [(2, 2), (4, 3)])
def test_overturning_takes_j_in_compression_and_m_in_tension(j, divisor):
    """On pins, each column has a moment of V h/2 at its top, and an axial force of V h/L."""
    frame = loaded_portal(COLUMN, leaning=0)
    frame = changed(frame, slips=[slip._replace(designated=True) for slip in frame.si.slips])
    found = linear_static(frame, flat(3), period=LONG)
    axial, moment = 3 * W * H / 6 / (FY * COLUMN.area.m_as("m**2")) / divisor, 3 * W * 2 / STRENGTH / 3
    ratios = found.acceptance(LIFE_SAFETY, delivery_factor=j)
    assert ratios["column 1-1"] == pytest.approx(axial / 2 + moment, rel=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda frame: linear_static(frame, flat(1), corner_period=0.6), "corner_period"),
        (lambda frame: linear_static(frame, flat(1), corner_period=Q(0.1, "s")), "plateau ends"),
        (lambda frame: linear_static(frame, flat(1), mass_factor=90), "write 0.9"),
        (lambda frame: linear_static(frame, flat(1)).acceptance(3), "PerformanceLevel"),
        (lambda frame: linear_static(shear_frame(1, weight=1e6), flat(1)), "buckles sideways"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call(shear_frame(1))


@pytest.mark.parametrize("system", [design.PlateShearWall, design.CoupledWalls])
@any_assumptions
def test_walls_take_their_own_mass_factor(system):
    frame = design.pbpd(office.OFFICE, system(Q([30], "ft")), office.OBJECTIVE).frame
    default, given = (assess.linear_static(frame, office.SPECTRUM, mass_factor=cm) for cm in (None, 0.8))
    assert default.pseudo_force.cm == 0.8
    assert default.pseudo_force.floor_forces.m == pytest.approx(given.pseudo_force.floor_forces.m)
