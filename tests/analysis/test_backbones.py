"""Pushovers through losses of strength. Closed forms are in kN and m."""

import numpy as np
import pytest

from pbpd_lab import AnalysisWarning, Building, InputError, Q, analysis, components, demand, design
from pbpd_lab.examples import office

H, L, W, FY, E = 4, 8, 1500, 300e3, 200e6
BEAM, COLUMN = components.section("IPE400"), components.section("HEB300")
EI_B, EI_C = (E * shape.moment_of_inertia.m_as("m**4") for shape in (BEAM, COLUMN))
M_B, M_C = (FY * shape.plastic_modulus.m_as("m**3") for shape in (BEAM, COLUMN))
# On pinned bases the beam's end moments are V H/2, and the drift is their elastic share plus the hinges' rotation.
DRIFT_PER_MOMENT = H / (3 * EI_C) + L / (6 * EI_B)


def portal(cap=0.02, ultimate=0.05, residual=0.4, load=0, **options):
    options = {"axial_deformation": False, "bases": "pinned", "beam_loads": Q(load, "kN/m")} | options
    building, steel = Building(Q(H, "m"), Q(W, "kN")), (Q(FY, "kPa"), Q(E, "kPa"))
    frame = analysis.moment_frame(building, Q(L, "m"), BEAM, COLUMN, *steel, **options)
    return analysis.with_backbone(frame, cap_rotation=cap, ultimate_rotation=ultimate, residual_strength=residual)


def shear_at(push, drifts):
    return np.interp(drifts, np.abs(push.roof_drift), push.base_shear.m)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("hardening", [0, 0.03])
def test_a_pinned_portal_traces_its_hinges_backbone(hardening, direction):
    peak = M_B + hardening / (1 - hardening) * 6 * EI_B / L * 0.02
    b, c, e = M_B * DRIFT_PER_MOMENT, peak * DRIFT_PER_MOMENT + 0.02, 0.4 * M_B * DRIFT_PER_MOMENT + 0.05
    with pytest.warns(AnalysisWarning, match="lost all"):
        push = analysis.pushover(portal(hardening=hardening), [direction], 0.08)
    near = 1e-8
    moments = shear_at(push, [b, c - near, c + near, e - near]) * H / 2
    assert direction * moments == pytest.approx([M_B, peak, 0.4 * M_B, 0.4 * M_B], rel=1e-5)
    assert (direction * push.roof_drift[-1], push.base_shear.m[-1]) == pytest.approx((e, 0), abs=1e-6)
    # At a fixed drift, what the members spring back goes into the hinges.
    turned = [abs(hinge.rotation) for hinge in push.hinges_at(c + near)]
    assert turned == pytest.approx([c - 0.4 * M_B * DRIFT_PER_MOMENT] * 2, rel=1e-5)


def test_a_drop_can_carry_a_hinge_past_its_ultimate_rotation():
    ultimate = 0.02 + 0.5 * M_B * DRIFT_PER_MOMENT  # the drop adds 0.6 of the yield drift
    for frame in (portal(ultimate=ultimate), portal(ultimate=0.02), portal(residual=0)):
        with pytest.warns(AnalysisWarning, match="lost all"):
            push = analysis.pushover(frame, [1], 0.08)
        assert push.roof_drift[-1] == pytest.approx(0.02 + M_B * DRIFT_PER_MOMENT)


def test_p_delta_comes_off_the_residual_strength():
    push = analysis.pushover(portal(), [1], 0.045, p_delta=True)
    assert push.base_shear.m[-1] == pytest.approx(0.8 * M_B / H - W * 0.045)


def test_a_fixed_portal_ends_with_the_residual_strength_of_its_mechanism():
    push = analysis.pushover(portal(ultimate=0.2, bases="fixed"), [1], 0.08)
    assert [push.strength.m, push.base_shear.m[-1]] == pytest.approx(np.array([1, 0.4]) * 2 * (M_B + M_C) / H)


def test_a_hinge_may_not_lose_strength_under_gravity_alone():
    frame = portal(cap=1e-4, residual=0.6, load=100, bases="fixed", span_hinges=False)
    with pytest.raises(InputError, match="cap_rotation under gravity alone"):
        analysis.pushover(frame, [1], 0.01)


def test_a_drop_that_the_frame_cannot_survive_is_named():
    """With no strength at its ends, the beam would need w L²/8 at midspan, which is more than it has."""
    frame = portal(residual=0, load=9 * M_B / L**2, bases="fixed")
    with pytest.warns(AnalysisWarning, match="cannot take up the force"):
        analysis.pushover(frame, [1], 0.1)


@pytest.mark.parametrize("seed", range(12))
def test_any_frame_stays_within_its_backbones(seed):
    random = np.random.default_rng(seed)
    stories, bays = random.integers(1, 5), random.integers(1, 4)
    building = Building(Q(random.uniform(3, 5, stories), "m"), Q(np.full(stories, 100), "kN"))
    beams = random.choice(["IPE360", "IPE450", "IPE550"], (stories, bays)).tolist()
    columns = random.choice(["HEB280", "HEB340", "HEB450"], (stories, bays + 1)).tolist()
    spans, pattern = Q(random.uniform(5, 9, bays), "m"), random.uniform(0.1, 1, stories)
    frame = analysis.moment_frame(building, spans, beams, columns, Q(FY, "kPa"), Q(E, "kPa"))
    weakening = analysis.with_backbone(frame, cap_rotation=0.01, ultimate_rotation=0.5, residual_strength=0.4)
    push, full = analysis.pushover(weakening, pattern, 0.08), analysis.limit_load(frame, pattern).base_shear.m
    assert push.stopped is None
    assert 0.4 * full * (1 - 1e-6) <= push.base_shear.m[-1] < push.strength.m <= full * (1 + 1e-6)
    assert (push.work.m >= push.plastic_work.m * (1 - 1e-9)).all()
    state = push.state_at(0.08)
    assert max(abs(hinge.rotation) for hinge in push.hinges_at(0.08)) > 0.01
    for hinge in push.hinges_at(0.08):
        strength = FY * components.section(frame.sections[hinge.member]).plastic_modulus.m_as("m**3")
        forces = state.member(hinge.member)
        moment = abs((forces.end_moment if hinge.position else forces.start_moment).m)
        assert moment <= strength * (0.4 if abs(hinge.rotation) > 0.01 else 1) * (1 + 1e-6)


def push_in_opensees(opensees, described, p_delta, roof_drift, steps, cap, ultimate, residual):
    """Push in small steps. When a spring passes C or E, hold the roof and lower its strength little by little."""
    model, ops = opensees.Model(described, p_delta), opensees.ops
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 100)
    model.pushover([1, 2, 3], 1e-9, 1)
    springs = [tag for tag in ops.getEleTags() if ops.eleType(tag) == "ZeroLength"]
    shapes = [
        name
        for beam, column in zip(described.beams, described.columns, strict=True)
        for name in [column] * 2 * (len(described.bays) + 1) + [beam] * 2 * len(described.bays)
    ]
    strengths = [opensees.FY * components.section(name).plastic_modulus.m_as("m**3") for name in shapes]
    to_come = {tag: [(cap, residual * m), (ultimate, 1e-4 * m)] for tag, m in zip(springs, strengths, strict=True)}

    stiffness = {tag: ops.eleResponse(tag, "material", "1", "tangent")[0] for tag in springs}

    def moment(tag):
        return ops.eleResponse(tag, "basicForce")[0]

    def step(size):
        ops.integrator("DisplacementControl", model.floors[-1], 1, size)
        # Any one algorithm can cycle between loading and unloading.
        for algorithm in (["Newton"], ["KrylovNewton"], ["NewtonLineSearch"], ["KrylovNewton", "-iterate", "initial"]):
            ops.algorithm(*algorithm)
            if ops.analyze(1) == 0:
                return
        pytest.fail("OpenSees did not converge")

    def due():
        turned = {tag: abs(ops.eleResponse(tag, "deformation")[0] - moment(tag) / stiffness[tag]) for tag in springs}
        return [tag for tag in springs if to_come[tag] and turned[tag] >= to_come[tag][0][0]]

    shears = [0.0]
    for _ in range(steps):
        step(roof_drift * model.height / steps)
        falling = {}  # by spring: its strength now, and the one that it is falling to
        while (tags := due()) or falling:
            if tags:
                falling |= {tag: (abs(moment(tag)), to_come[tag].pop(0)[1]) for tag in tags}
                left = 40
            for tag, (now, last) in falling.items():
                falling[tag] = (now + (last - now) / left, last)
                ops.setParameter("-val", falling[tag][0], "-ele", tag, "material", "1", "Fy")
                ops.setParameter("-val", 1e-7, "-ele", tag, "material", "1", "b")
            step(1e-7)
            left -= 1
            falling = falling if left else {}
        shears.append(ops.getLoadFactor(2))
    return np.linspace(0, roof_drift, steps + 1), np.array(shears)


@pytest.mark.parametrize("p_delta", [False, True])
def test_against_opensees(opensees, p_delta):
    sizes = ([4.5, 3.8, 3.8], [6e5, 6e5, 5e5], [9.0, 6.0], ["W24x76", "W24x62", "W21x44"], ["W14x176"] * 3)
    described = opensees.Description(*sizes, hardening=0.03)
    drifts, shears = push_in_opensees(opensees, described, p_delta, 0.054, 1000, 0.02, 0.045, 0.4)
    frame = analysis.with_backbone(described.frame(), cap_rotation=0.02, ultimate_rotation=0.045)
    push = analysis.pushover(frame, [1, 2, 3], 0.055, p_delta=p_delta)
    # OpenSees finds a drop only to the nearest step, so leave out two steps on either side of each.
    drops = np.unique(push.roof_drift[1:][np.diff(push.roof_drift) == 0])
    clear = np.abs(drifts[:, None] - drops).min(axis=1) > 2 * drifts[1]
    assert len(drops) > 15
    assert clear.mean() > 0.9
    assert shear_at(push, drifts[clear]) == pytest.approx(shears[clear], abs=0.005 * shears.max())


@pytest.mark.parametrize(
    ("options", "message"),
    [({"cap": 0.05, "ultimate": 0.03}, "at least cap_rotation"), ({"residual": 40}, "write 0.4"), ({"cap": 4}, "0.04")],
)
def test_bad_backbones(options, message):
    with pytest.raises(InputError, match=message):
        portal(**options)


def loaded_portal(**options):
    """Fixed bases. Each column carries 80 kN, and axial force reduces its plastic moment."""
    return portal(load=20, bases="fixed", span_hinges=False, axial_interaction=True, axial_deformation=True, **options)


def test_a_column_keeps_its_axial_strength_and_a_part_of_its_reduced_moment():
    reduced = M_C * (1 - 0.5 * (20 * L / 2) / (FY * COLUMN.area.m_as("m**2")))
    push = analysis.pushover(loaded_portal(cap=0.03, ultimate=0.3), [1], 0.1)
    assert push.base_shear.m[-1] == pytest.approx(0.4 * 2 * (M_B + reduced) / H)


@pytest.mark.filterwarnings("ignore::pbpd_lab.AnalysisWarning")
def test_a_frame_whose_columns_break_collapses_sideways():
    history = analysis.time_history(loaded_portal(cap=0.03), demand.el_centro().scaled(6), p_delta=True)
    assert history.outcome == "collapsed"


def test_a_beam_that_falls_in_an_earthquake_is_a_collapse():
    frame = portal(cap=0.005, residual=0, load=9 * M_B / L**2, bases="fixed")
    with pytest.warns(AnalysisWarning, match="collapses: a weakened member"):
        assert analysis.time_history(frame, demand.el_centro().scaled(3)).collapsed


@pytest.mark.parametrize("system", [design.ConcreteMomentFrame, design.CoupledWalls])
def test_a_backbone_that_would_change_nothing_is_refused(system):
    with pytest.raises(InputError, match="no steel flexural hinge"):
        analysis.with_backbone(design.pbpd(office.OFFICE, system(Q([30], "ft")), office.OBJECTIVE).frame)


def test_a_shear_that_only_passes_zero_during_a_drop_is_no_loss_of_strength():
    two = Building(Q([4, 4], "m"), Q([500, 500], "kN"))
    portal = analysis.moment_frame(two, Q([6], "m"), "W18X50", "W14X90", Q(345, "MPa"), Q(200, "GPa"))
    weak = analysis.with_backbone(portal, cap_rotation=0.02, ultimate_rotation=0.15, residual_strength=0.2)
    push = analysis.pushover(weak, [1, 2], 0.10)
    beam, column = (345e3 * Q(z, "in**3").m_as("m**3") for z in (101, 157))
    limit_load = (4 * beam + 2 * column) * 3 / (4 + 2 * 8)
    assert push.stopped is None and push.base_shear.m.min() < 0
    assert (push.roof_drift[-1], push.base_shear.m[-1]) == pytest.approx((0.10, 0.2 * limit_load))
    assert push.curve.strength == push.strength
