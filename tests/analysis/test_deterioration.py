"""Frames that lose their strength: pushovers against closed forms, fracture, the default rules, and bad input."""

import pickle
from functools import cache

import numpy as np
import pytest

from pbpd_lab import (
    AnalysisWarning,
    AssumptionWarning,
    Building,
    InputError,
    Q,
    RangeWarning,
    analysis,
    components,
    demand,
    design,
)
from pbpd_lab.analysis import Deterioration, with_deterioration
from pbpd_lab.components import hinge_regressions
from tests.design.test_systems import every_system

RULE = Deterioration(capping_ratio=1.2, cap_rotation=0.02, post_cap_rotation=0.06, ultimate_rotation=0.09)
STIFF = components.custom_section("stiff", Q(10, "m**2"), Q(10, "m**4"), Q(1, "m**3"))
any_range = pytest.mark.filterwarnings("ignore::pbpd_lab.RangeWarning")
may_fall = pytest.mark.filterwarnings("ignore::pbpd_lab.AnalysisWarning")


def one_bay(**options):
    """4 m tall and 8 m wide, on pins."""
    model = analysis.Model(Building(Q([4], "m"), Q([500], "kN")), Q(350, "MPa"), Q(200, "GPa"), **options)
    feet = [model.joint(Q(x, "m"), 0, support="pinned") for x in (0, 8)]
    heads = [model.joint(Q(x, "m"), 1) for x in (0, 8)]
    return model, feet, heads


def portal(column=STIFF, beam=STIFF, **options):
    model, feet, heads = one_bay()
    for ends in zip(feet, heads, strict=True):
        model.column(*ends, column)
    model.beam(*heads, beam, **options)
    return model.frame()


def shears(frame, drifts, sign=1):
    push = analysis.pushover(frame, [sign], max(drifts))
    return sign * np.interp(drifts, sign * push.roof_drift, push.base_shear.m_as("kN"), right=0)


@may_fall
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("strengths", [(200, 200), (100, 300)])
def test_a_rigid_portal_draws_the_backbone(sign, strengths):
    """V = (M⁺ + M⁻)/h = 100 kN at yield. The residual is reached at 0.02 + 0.06 (1.2 − 0.4)/1.2 = 0.06."""
    frame = portal(strength=Q(strengths, "kN*m"), deterioration=RULE)
    drifts = [0.01, 0.02, 0.04, 0.06, 0.089, 0.095]
    assert shears(frame, drifts, sign) == pytest.approx([110, 120, 80, 40, 40, 0], abs=0.01)


def test_a_rule_for_all_beams_is_the_same_as_one_for_each_and_is_kept():
    each = portal(strength=Q(200, "kN*m"), deterioration=RULE)
    at_once = with_deterioration(portal(strength=Q(200, "kN*m")), beams=RULE, columns=Deterioration())
    kept = with_deterioration(each, columns=Deterioration())
    assert [*shears(at_once, [0.04]), *shears(each, [0.04])] == pytest.approx([80, 80], abs=0.01)
    assert Deterioration.of(kept, "beam 1-1") == RULE and Deterioration.of(kept, "column 1-1") == Deterioration()


def braced(buckles):
    model, feet, heads = one_bay()
    for ends in zip(feet, heads, strict=True):
        model.column(*ends, STIFF, pinned=True)
    model.brace(feet[0], heads[1], "SHS100x100x5", buckles=buckles)
    return model.frame()


@may_fall
@pytest.mark.parametrize(("buckles", "kind"), [(True, "brace"), (False, "core")])
def test_a_brace_fractures_at_its_plastic_strain(buckles, kind):
    """Its strain is 0.4 of the drift, and it yields at 0.00175."""
    drift, strength = (0.01 + 0.00175) / 0.4, 350e3 * components.section("SHS100x100x5").si.area * 8 / 80**0.5
    frame = with_deterioration(braced(buckles), fracture={kind: 0.01})
    assert shears(frame, [0.999 * drift, 1.001 * drift]) == pytest.approx([strength, 0], abs=0.1)
    assert shears(with_deterioration(frame, fracture={kind: None}), [0.15]) == pytest.approx(strength, abs=0.1)


def test_a_fractured_core_carries_nothing_for_the_rest_of_the_earthquake():
    frame, record = with_deterioration(braced(False), fracture={"core": 0.001}), demand.el_centro().scaled(4)
    with pytest.warns(AnalysisWarning, match="collapses"):
        history = analysis.time_history(frame, record, p_delta=True)
    leaning = -500 * history.story_drifts[-5:, 0]
    assert history.story_shears.m_as("kN")[-5:, 0] == pytest.approx(leaning, abs=0.1)
    assert not analysis.time_history(braced(False), record, p_delta=True).collapsed


def test_a_column_keeps_its_strength_under_gravity_and_can_be_squashed():
    model, feet, heads = one_bay(axial_interaction=True)
    shape = components.section("HEB300")
    squash, moment = 350e3 * shape.si.area, 350e3 * shape.si.plastic_modulus
    for foot, head in zip(feet, heads, strict=True):
        model.column(foot, head, shape)
        model.load(head, Q(0.4 * squash, "kN"))
    model.beam(*heads, STIFF)
    frame = with_deterioration(model.frame(), beams=RULE, columns=RULE)
    assert analysis.limit_load(frame, [1]).base_shear.m_as("kN") == pytest.approx(2 * 9 / 8 * 0.6 * moment / 4)
    assert [slip.high / slip.axial for slip in frame.si.slips if slip.axial] == pytest.approx([1e3 * squash] * 2)


def test_the_default_rules_come_from_the_members_own_slenderness():
    """An IPE600 has 514 mm of flat web, and an HEB400 has 298 mm and ry = 74 mm."""
    frame = with_deterioration(portal("HEB400", "IPE600"))
    beam = hinge_regressions.steel_beam(514 / 12, 220 / 38, 0.086 * 200e3 / 350, 4 / 0.6, 0.6, 350e6, reduced=False)
    column = hinge_regressions.steel_column(298 / 13.5, 4000 / 74, 0)
    for name, fit in (("beam 1-1", beam), ("column 1-2", column)):
        assert tuple(vars(Deterioration.of(frame, name)).values()) == pytest.approx(fit[:6], rel=0.002)


def test_a_reduced_section_has_its_own_regression():
    frame = with_deterioration(portal("HEB400", "IPE600", hinge_offset=Q(0.4, "m"), reduced_section=0.7))
    fit = hinge_regressions.steel_beam(514 / 12, 220 / 38, 0.086 * 200e3 / 350, 3.6 / 0.6, 0.6, 350e6, reduced=True)
    assert Deterioration.of(frame, "beam 1-1").cap_rotation == pytest.approx(fit.cap_rotation)


def test_warnings():
    with pytest.warns(RangeWarning, match=r"'beam 1-1' has L/d = 13\.3 \(tested from 2\.5 to 7\)"):
        with_deterioration(portal("HEB400", "IPE300"))
    with pytest.warns(RangeWarning, match="not an I"):
        with_deterioration(portal("BOX250x20", "IPE600"))
    concrete = components.concrete_section(*Q([0.4, 0.4], "m"), [3, 3], *Q([20, 50], "mm"), *Q([25, 400], "MPa"))
    with pytest.warns(AssumptionWarning, match="hoops of 3 concrete members"):
        with_deterioration(portal(concrete, concrete))
    # The sagging hinge would be √(2 × 400/25) = 5.66 m from the hogging one.
    with pytest.warns(AssumptionWarning, match="inside its span, and resist 17% less"):
        portal(strength=Q(200, "kN*m"), load=Q(25, "kN/m"), deterioration=RULE)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Deterioration(cap_rotation=2.5), "cap_rotation = 2.5"),
        (lambda: Deterioration(capping_ratio=0.9), "capping_ratio"),
        (lambda: Deterioration(ultimate_rotation=0.01), "at least cap_rotation"),
        (lambda: Deterioration(cyclic_capacity=0), "cyclic_capacity.*None"),
        (lambda: Deterioration.of(portal(), "beam 1-1"), "no hinge that deteriorates"),
        (lambda: with_deterioration(portal()), r"plates are not known.*beams=analysis\.Deterioration"),
        (lambda: with_deterioration(portal(), beams=0.02), "beams = 0.02"),
        (lambda: with_deterioration(braced(True), fracture={"bracing": 0.02}), "bracing.*brace"),
        (lambda: with_deterioration(braced(True), fracture={"brace": 2}), r"fracture\['brace'\]"),
        (lambda: with_deterioration(braced(True), fracture=0.02), "fracture = 0.02"),
        (lambda: portal(deterioration="steel"), "deterioration = 'steel'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@cache
def designed(system):
    building = Building(Q([4.2, 3.6, 3.6], "m"), Q([1500] * 3, "kN"))
    return design.pbpd(building, system(Q([8], "m")), design.Objective(demand.asce7(1.0, 0.6), 0.018))


@every_system
@any_range
@may_fall
def test_every_system_keeps_its_strength_at_first_and_then_loses_it(system):
    result = designed(system)
    frame, forces = pickle.loads(pickle.dumps(with_deterioration(result.frame))), result.base_shear.floor_forces
    assert analysis.modes(frame).periods.m == pytest.approx(analysis.modes(result.frame).periods.m)
    push = analysis.pushover(frame, forces, 0.2)
    assert np.interp(0.018, push.roof_drift, push.base_shear.m) > result.base_shear.force.m
    assert push.base_shear[-1] < 0.1 * push.strength


@every_system
@any_range
@may_fall
def test_every_system_balances_its_energy_up_to_collapse(system):
    frame, record = with_deterioration(designed(system).frame), demand.far_field_records()[0]
    history = analysis.time_history(frame, record.scaled(30), p_delta=True)
    energy = history.energy
    assert history.collapsed and history.peak_story_drifts.max() >= 0.1
    stored = energy.kinetic + energy.damping + energy.strain + energy.hysteretic
    assert stored.m == pytest.approx(energy.input.m, abs=0.01 * energy.input.m.max())
