"""`Model`, against closed forms. Numbers are in kN and m."""

import pickle
from itertools import pairwise

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, components, design

E, FY, H, L, G = 200e6, 300e3, 4.0, 6.0, 9.80665
A, INERTIA, Z = 0.01, 2e-4, 1.2e-3
SHAPE = components.custom_section("S", Q(A, "m**2"), Q(INERTIA, "m**4"), Q(Z, "m**3"))
RIGID = components.custom_section("R", Q(1e3, "m**2"), Q(1e3, "m**4"), Q(10, "m**3"))
BEAM = components.concrete_section(
    Q(0.3, "m"), Q(0.5, "m"), [5, 2], Q(20, "mm"), Q(60, "mm"), Q(30, "MPa"), Q(420, "MPa")
)
COLUMN = components.concrete_section(
    Q(0.5, "m"), Q(0.5, "m"), [4, 2, 4], Q(25, "mm"), Q(60, "mm"), Q(30, "MPa"), Q(420, "MPa")
)


def start(stories=1, **options):
    building = Building(Q([H] * stories, "m"), Q([500] * stories, "kN"))
    model = analysis.Model(building, Q(FY, "kPa"), Q(E, "kPa"), **options)
    return model, lambda x, level=None, **more: model.joint(Q(x, "m"), level, **more)


def stiffness(model):
    frame, push = model.frame(), Q([1], "kN")
    return 1 / (analysis.elastic(frame, push).floor_displacements - analysis.elastic(frame).floor_displacements).m[0]


def strength(model, sign=1):
    return abs(analysis.limit_load(model.frame(), [sign]).base_shear.m)


def portal(columns=SHAPE, beam=SHAPE, support=None, column_options=(), **beam_options):
    model, at = start()
    for x in (0, L):
        model.column(at(x, 0, support=support), at(x, 1), columns, **dict(column_options))
    model.beam(at(0, 1), at(L, 1), beam, **beam_options)
    return model


def test_it_builds_the_very_frame_that_moment_frame_does():
    model, at = start(3, hardening=0.02, axial_interaction=True)
    options = {"hinge_offset": Q(0.5, "m"), "reduced_section": 0.8}
    for story in (1, 2, 3):
        for x in (0, 6, 14):
            model.column(at(x, story - 1), at(x, story), "HEB300")
        for left, right in pairwise((0, 6, 14)):
            model.beam(at(left, story), at(right, story), "IPE400", load=Q(40, "kN/m"), **options)
    regular = analysis.moment_frame(
        model.building, Q([6, 8], "m"), "IPE400", "HEB300", Q(FY, "kPa"), Q(E, "kPa"),
        beam_loads=Q(40, "kN/m"), hardening=0.02, axial_interaction=True, **options,
    )  # fmt: skip
    ours, theirs = (analysis.pushover(frame, [1, 2, 3], 0.05, p_delta=True) for frame in (model.frame(), regular))
    assert model.frame().sections == regular.sections
    assert ours.base_shear.m == pytest.approx(theirs.base_shear.m)
    assert [(e.member, e.location, e.designated) for e in ours.events] == [
        (e.member, e.location, e.designated) for e in theirs.events
    ]


@pytest.mark.parametrize(("support", "factor", "hinges"), [("fixed", 24, 4), ("pinned", 6, 2)])
def test_supports(support, factor, hinges):
    model = portal(
        beam=RIGID,
        support=support,
        columns=components.custom_section("C", Q(1e3, "m**2"), Q(INERTIA, "m**4"), Q(Z, "m**3")),
    )
    assert stiffness(model) == pytest.approx(factor * E * INERTIA / H**3, rel=1e-5)
    assert strength(model) == pytest.approx(hinges * Z * FY / H)


def test_a_pinned_beam_leaves_two_cantilevers_and_a_simple_span():
    model = portal(pinned=True, load=Q(20, "kN/m"))
    assert stiffness(model) == pytest.approx(6 * E * INERTIA / H**3)
    assert analysis.elastic(model.frame()).member("beam 1-1").peak_moment.m == pytest.approx(20 * L**2 / 8)


def test_pins_and_rigid_ends_follow_a_member_that_is_given_backward():
    model, at = start()
    model.column(at(0, 1), at(0, 0), SHAPE, pinned=(True, False), rigid_ends=Q([0, 1], "m"))
    assert stiffness(model) == pytest.approx(3 * E * INERTIA / (H - 1) ** 3)
    assert strength(model) == pytest.approx(Z * FY / (H - 1))


def test_the_weak_axis_has_the_manuals_values():
    model, at = start()
    model.column(at(0, 0), at(0, 1), "W14x68", weak_axis=True)
    assert stiffness(model) == pytest.approx(3 * E * Q(121, "in**4").m_as("m**4") / H**3)
    assert strength(model) == pytest.approx(FY * Q(36.9, "in**3").m_as("m**3") / H)


def test_a_loaded_beam_between_unequal_rigid_ends_is_a_shorter_fixed_beam():
    a, b, w = 0.4, 1.0, 30
    forces = analysis.elastic(portal(RIGID, load=Q(w, "kN/m"), rigid_ends=Q([a, b], "m")).frame()).member("beam 1-1")
    clear = L - a - b
    at_centerline = [-(w * clear**2 / 12 + w * clear * arm / 2 + w * arm**2 / 2) for arm in (a, b)]
    assert [forces.start_moment.m, forces.end_moment.m] == pytest.approx(at_centerline, rel=1e-5)


def test_hinges_at_the_faces_turn_further():
    model = portal(RIGID, support="pinned", rigid_ends=Q(0.5, "m"))
    assert strength(model) == pytest.approx(2 * Z * FY * L / (L - 1) / H)


@pytest.mark.parametrize(("sign", "moment"), [(1, 100), (-1, 250)])
def test_sagging_and_hogging_strengths(sign, moment):
    """Swaying right sags the left end, and the right end is pinned."""
    model = portal(RIGID, support="pinned", pinned=(False, True), strength=Q([100, 250], "kN*m"))
    assert strength(model, sign) == pytest.approx(moment / H)


def test_concrete_is_cracked_and_its_columns_feel_their_gravity_load():
    model, at = start()
    model.column(at(0, 0), at(0, 1), COLUMN)
    model.load(at(0, 1), Q(900, "kN"))
    model.load(at(0, 1), Q(600, "kN"))
    assert stiffness(model) == pytest.approx(3 * 4700e3 * 30**0.5 * 0.7 * 0.5**4 / 12 / H**3)
    assert strength(model) == pytest.approx(COLUMN.nominal_moment(Q(1500, "kN")).m / H)
    both = BEAM.nominal_moment() + BEAM.nominal_moment(hogging=True)
    assert strength(portal(RIGID, BEAM, "pinned")) == pytest.approx(both.m / H)
    model.load(at(0, 1), Q(9000, "kN"))
    with pytest.raises(InputError, match=r"Gravity alone loads 'column 1-1' to 1."):
        model.frame()


def braced(section, **options):
    model, at = start()
    for x in (0, L):
        model.column(at(x, 0, support="pinned"), at(x, 1), RIGID, pinned=True)
    model.brace(at(0, 0), at(L, 1), section, **options)
    return model


def test_braces():
    length = np.hypot(H, L)
    model = braced(SHAPE, buckles=False)
    assert stiffness(model) == pytest.approx(E * A * L**2 / length**3, rel=1e-5)
    assert [strength(model, 1), strength(model, -1)] == pytest.approx([A * FY * L / length] * 2)
    slender = components.custom_section(
        "T",
        Q(A, "m**2"),
        Q(INERTIA, "m**4"),
        Q(Z, "m**3"),
        weak_inertia=Q(2e-5, "m**4"),
        weak_plastic_modulus=Q(3e-4, "m**3"),
    )
    euler = 0.877 * np.pi**2 * E * 2e-5 / length**2
    assert analysis.pushover(braced(slender).frame(), [-1], 0.03).strength.m == pytest.approx(euler * L / length)
    assert strength(braced(slender, residual_strength=0.4), -1) == pytest.approx(0.4 * euler * L / length)
    concrete = [COLUMN.steel_area.m_as("m**2") * 420e3, COLUMN.axial_strength.m]
    assert [strength(braced(COLUMN), sign) * length / L for sign in (1, -1)] == pytest.approx(concrete)


def test_the_leaning_weight_softens_the_frame_and_adds_no_mass():
    model, at = start(leaning_weights=Q([3000], "kN"))
    model.column(at(0, 0), at(0, 1), SHAPE)
    k = 3 * E * INERTIA / H**3
    periods = [analysis.modes(model.frame(), p_delta=leaning).periods.m[0] for leaning in (False, True)]
    assert periods == pytest.approx(2 * np.pi * np.sqrt(500 / G / np.array([k, k - 3000 / H])))


def test_a_point_load_on_a_beam_and_a_stepped_foundation():
    model, at = start()
    model.column(at(0, 0), at(0, 1), SHAPE)
    model.column(at(L, height=Q(1, "m"), support="fixed"), at(L, 1), SHAPE)
    model.beam(at(0, 1), at(2, 1), SHAPE, pinned=(True, False))
    model.beam(at(2, 1), at(L, 1), SHAPE, pinned=(False, True))
    model.load(at(2, 1), Q(90, "kN"))
    assert analysis.elastic(model.frame()).member("beam 1-2").start_moment.m == pytest.approx(90 * 2 * 4 / L)
    assert stiffness(model) == pytest.approx(3 * E * INERTIA * (1 / H**3 + 1 / (H - 1) ** 3))


def test_a_frame_is_not_changed_by_later_members_and_can_be_pickled():
    model = portal()
    frame = model.frame()
    model.brace(model.joint(Q(0, "m"), 0), model.joint(Q(L, "m"), 1), SHAPE, buckles=False)
    model.load(model.joint(Q(0, "m"), 1), Q(1, "kN"))
    assert pickle.loads(pickle.dumps(frame)).si.nodes == portal().frame().si.nodes and len(frame.sections) == 3


def test_it_draws_itself_at_any_stage_and_names_stay_text():
    model, at = start()
    assert "no joints" in model._repr_html_()
    at(0, 0)
    assert "<img" in model._repr_html_()
    model.column(at(0, 0), at(0, 1), SHAPE, name="<script>")
    for page in (model._repr_html_(), model.frame()._repr_html_()):
        assert "&lt;script&gt;" in page and "<script" not in page


def test_a_triangle_on_one_pin_is_a_mechanism():
    model, at = start()
    a, b, c = at(0, 0, support="pinned"), at(0, 1), at(L, 1)
    model.column(a, b, "W14x132")
    model.beam(b, c, SHAPE, pinned=True)
    model.brace(a, c, SHAPE, buckles=False)
    named = "story 1 can sway .* the joint of 'beam 1-1' and 'brace 1-1'"
    with pytest.warns(UserWarning, match=named):
        frame = model.frame()
    assert "floor_nodes" in analysis.to_opensees(frame)
    for analyze in (analysis.modes, analysis.elastic, lambda frame: analysis.pushover(frame, [1], 0.01)):
        with pytest.raises(InputError, match=named):
            analyze(frame)


def spoiled(change):
    model, at = start(2)
    for story in (1, 2):
        model.column(at(0, story - 1), at(0, story), SHAPE)
    change(model, at)
    return analysis.modes(model.frame())


@pytest.mark.filterwarnings("ignore:This frame is unstable")
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m, at: at(5, 1), "joint at x = 5 m, level 1 has no member"),
        (lambda m, at: m.beam(at(5, 1), at(9, 1), SHAPE), "'beam 1-1', from the joint at x = 5 m, level 1, is disconn"),
        (lambda m, at: m.beam(at(0, 1), at(5, 1), SHAPE, pinned=True), "the end of 'beam 1-1' can move"),
        (lambda m, at: m.beam(at(0, 2), at(5, 2), SHAPE, pinned=(True, False)), "the end of 'beam 2-1' can move"),
        (lambda m, at: m.beam(at(-3, 1), at(3, 1), SHAPE), "'beam 1-1' runs past the joint at x = 0 m, level 1"),
        (lambda m, at: m.column(at(0, 1), at(0, 0), SHAPE), "'column 1-1' already joins"),
        (lambda m, at: m.column(at(0, 1), at(5, 1), SHAPE), "is level. Add it as a beam"),
        (lambda m, at: m.beam(at(5, 0), at(5, 1), SHAPE), "is upright"),
        (lambda m, at: m.beam(at(0, 1), at(0, 1), SHAPE), "Give two joints"),
        (lambda m, at: m.beam(at(0, 1), start()[1](5, 1), SHAPE), "end = .*Give a joint of this model"),
        (lambda m, at: m.beam(at(0, 1), 3, SHAPE), "end = 3"),
        (lambda m, at: m.beam(at(0, 1), at(5, 2), SHAPE, load=Q(9, "kN/m")), "not level"),
        (lambda m, at: m.beam(at(0, 1), at(5, 1), SHAPE, load=9), "load = 9: It has no unit"),
        (lambda m, at: m.beam(at(0, 1), at(5, 1), SHAPE, name="column 1-1"), "Another member has it"),
        (lambda m, at: m.beam(at(0, 1), at(5, 1), SHAPE, pinned="left"), "pinned = 'left'"),
        (lambda m, at: m.beam(at(0, 1), at(5, 1), SHAPE, rigid_ends=Q(2.5, "m")), "nine tenths"),
        (lambda m, at: m.beam(at(0, 1), at(5, 1), SHAPE, weak_axis=True), "weak_inertia"),
        (lambda m, at: m.beam(at(0, 1), at(5, 1), BEAM, weak_axis=True), "swapped"),
        (lambda m, at: m.beam(at(0, 1), at(5, 1), "W24x63"), "Did you mean W24x62"),
        (lambda m, at: m.brace(at(0, 1), at(5, 0), SHAPE), "buckles=False"),
        (lambda m, at: m.column(at(5, 0), at(5, 1), SHAPE, strength=Q([1, 2], "kN*m")), "one strength"),
        (lambda m, at: at(5, 3), "level = 3: Choose one of 0, 1, 2"),
        (lambda m, at: at(5), "level = None"),
        (lambda m, at: at(5, 1, support="fixed"), "whole floor"),
        (lambda m, at: at(0, 0, support="pinned"), "given before"),
        (lambda m, at: at(0, height=Q(H, "m")), "given before"),
    ],
)
def test_a_fault_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        spoiled(change)


def test_a_floor_with_no_joint_and_a_model_with_no_steel_are_refused():
    model, at = start(2)
    with pytest.raises(InputError, match="no members"):
        model.frame()
    model.column(at(0, 0), at(0, 2), SHAPE)
    with pytest.raises(InputError, match="Level 1 has no joint"):
        model.frame()
    bare = analysis.Model(model.building)
    with pytest.raises(InputError, match="give the Model a yield_stress"):
        bare.column(bare.joint(Q(0, "m"), 0), bare.joint(Q(0, "m"), 1), "HEB300")


def test_a_custom_section_has_no_dimensions_to_check():
    assert SHAPE.plastic_moment(Q(FY, "kPa")).m == pytest.approx(Z * FY) and SHAPE.area == Q(A, "m**2")
    for use, message in (
        (lambda: SHAPE.depth, "no such dimension"),
        (lambda: design.MomentFrame(Q([6], "m"), beams=[SHAPE]), "no plates to check"),
        (lambda: components.moment_curvature(SHAPE, Q(FY, "kPa"), Q(E, "kPa")), "is a custom section"),
        (lambda: components.custom_section("B", Q(30, "in**2"), Q(3600, "cm**4"), Q(305, "in**3")), "three units"),
    ):
        with pytest.raises(InputError, match=message):
            use()
