"""Behavior factors, against hand calculations."""

from dataclasses import replace

import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, demand
from pbpd_lab.errors import AnalysisWarning, AssumptionWarning

CURVE = analysis.CapacityCurve(Q([0, 50, 200, 200], "mm"), Q([0, 400, 400, 100], "kN"))
GIVEN = {"period": Q(0.3, "s"), "first_yield_shear": Q(250, "kN")}


def portal(**options):
    building = Building(story_heights=Q([12], "ft"), floor_weights=Q([1000], "kip"))
    steel = {"yield_stress": Q(50, "ksi"), "elastic_modulus": Q(29000, "ksi"), "axial_deformation": False}
    return analysis.moment_frame(building, bays=Q([24], "ft"), beams="W14x132", columns="W14x132", **steel | options)


def test_uangs_factors():
    found = assess.behavior_factor(CURVE, **GIVEN, design_margin=1.4)
    assert (found.ductility, found.reduction_factor, found.overstrength) == pytest.approx((4, 7**0.5, 1.6))
    assert (found.value, found.drift_amplification) == pytest.approx((7**0.5 * 1.6 * 1.4, 4 * 1.6 * 1.4))
    assert assess.behavior_factor(CURVE, **GIVEN, design_shear=Q(0.2, "MN")).value == pytest.approx(7**0.5 * 2)


def test_any_relation():
    found = assess.behavior_factor(CURVE, **GIVEN, relation=demand.riddell_hidalgo_cruz)
    assert found.value == pytest.approx(4 * 1.6)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_portal_supplies_its_period_and_first_hinge(sign):
    # With a beam half as stiff as a column, each base takes 5/8 of V h/2: it yields at 0.8 of the mechanism's shear.
    push = analysis.pushover(portal(), [sign], 0.06)
    found = assess.behavior_factor(push, ultimate_displacement=Q(6, "in"))
    assert found.first_yield_shear.m == pytest.approx(0.8 * 4 * 234 * 50 / 144)
    stiffness = 24 * 29000 * 1530 / 144**3 * 4 / 7
    assert found.period.m == pytest.approx(6.2832 * (1000 / 386.09 / stiffness) ** 0.5, rel=1e-4)


def test_a_curve_that_never_fails_warns():
    with pytest.warns(AnalysisWarning, match="depends on where the push was stopped"):
        assess.behavior_factor(analysis.pushover(portal(), [1], 0.06))


def test_ductility_past_failure_warns():
    curve = analysis.CapacityCurve(Q([0, 50, 200, 300], "mm"), Q([0, 400, 400, 200], "kN"))
    with pytest.warns(AssumptionWarning, match="= 280 mm, but the curve has lost 20% of its strength at 240 mm"):
        assess.behavior_factor(curve, **GIVEN, ultimate_displacement=Q(28, "cm"))


def test_a_fit_that_yields_well_before_the_first_hinge_warns():
    curve = analysis.CapacityCurve(Q([0, 20, 200, 200], "mm"), Q([0, 200, 400, 100], "kN"))
    with pytest.warns(AssumptionWarning, match="yields at 200 kN, well below the first yield at 350 kN"):
        assess.behavior_factor(curve, period=Q(1, "s"), first_yield_shear=Q(350, "kN"), hardening=True)


def test_a_period_that_is_not_the_frames_warns_if_it_matters():
    push, end = analysis.pushover(portal(), [1], 0.06), Q(6, "in")
    with pytest.warns(AssumptionWarning, match=r"period = 0.1 s gives R_μ = .* was pushed has 0.7\d+ s"):
        assess.behavior_factor(push, period=Q(0.1, "s"), ultimate_displacement=end)
    found = assess.behavior_factor(push, period=Q(2, "s"), ultimate_displacement=end)
    assert found.reduction_factor == found.ductility


def test_a_push_that_found_no_way_on_has_reached_its_end():
    push = replace(analysis.pushover(portal(), [1], 0.06), stopped="the frame snaps back")
    assert assess.behavior_factor(push).fit.ultimate_displacement.m == pytest.approx(0.06 * 12)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"period": None}, "period = None: It is required"),
        ({"first_yield_shear": None}, "first_yield_shear = None"),
        ({"first_yield_shear": Q(250, "kip")}, "peaks at 400"),
        ({"ultimate_displacement": Q(30, "cm")}, "ultimate_displacement = 30 cm: The curve ends"),
        ({"ultimate_displacement": Q(3, "cm")}, "never yields"),
        ({"design_shear": Q(200, "kN"), "design_margin": 1.4}, "only one"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        assess.behavior_factor(CURVE, **GIVEN | changes)


def test_the_dynamic_factor():
    assert assess.dynamic_behavior_factor(Q(1.2, "g0"), Q(294.1995, "cm/s^2"), 2) == pytest.approx(8)
    assert assess.dynamic_behavior_factor([3, 4], [1, 0.5], 1.5) == pytest.approx([4.5, 12])
    for collapse, first, message in [
        (1, 2, "swapped"),
        ([3, 4], [1, 1, 1], "one for each"),
        (Q(1, "g0"), 1, "no unit"),
    ]:
        with pytest.raises(InputError, match=message):
            assess.dynamic_behavior_factor(collapse, first, 2)
