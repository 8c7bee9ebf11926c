"""The R-μ-T relation follows the corner of the spectrum, in design and in assessment."""

from functools import partial

import numpy as np
import pytest

from pbpd_lab import Building, Q, RangeWarning, analysis, assess, demand, design
from tests.marks import any_assumptions

SOFT = demand.standard_2800(0.35, "IV")  # its plateau ends at 1 s
ONE_STORY, T = Building(Q([4], "m"), Q([1000], "kN")), Q(0.6, "s")


@pytest.mark.parametrize(
    ("period", "expected"), [(0.09, 1), (0.25, 7**0.5), (0.6, 7**0.5), (0.8, 3.2), (1.0, 4), (2.0, 4)]
)
def test_newmark_halls_branches_move_with_the_corner(period, expected):
    assert demand.newmark_hall(Q(period, "s"), 4, corner_period=Q(1.0, "s")) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("spectrum", "corner"),
    [
        (demand.asce7(1.0, 0.6), 0.6),
        (SOFT, 1.0),
        (SOFT.scaled(1.5), 1.0),
        (demand.standard_2800(0.35, "III", edition=3), 0.7),
        (demand.eurocode8(0.3, "D"), 0.8),
        (demand.site_spectrum(Q([0, 0.2, 1.2, 3], "s"), Q([0.4, 1, 1, 0.3], "g0")), 1.2),
        (demand.site_spectrum(Q([0, 1, 2], "s"), Q([0.4, 1, 0.5], "g0")), 1.2),  # no plateau: 90% of the peak
    ],
)
def test_a_spectrum_knows_its_corner(spectrum, corner):
    assert spectrum.corner_period.m_as("s") == pytest.approx(corner)


def test_the_base_shear_on_soft_soil_by_hand():
    """At 0.6 s and μ = 4 the frame is on the shelf of equal energy, γ = 1. The firm-ground corner would give 7/16."""
    shear = design.base_shear(ONE_STORY, T, SOFT, 0.005, 0.02)
    alpha, sa = 8 * np.pi**2 * 4 * 0.015 / (0.36 * 9.80665), 0.35 * 2.75
    assert (shear.energy_factor, shear.coefficient) == pytest.approx((1, (np.sqrt(alpha**2 + 4 * sa**2) - alpha) / 2))
    assert design.base_shear(ONE_STORY, T, SOFT(T), 0.005, 0.02).energy_factor == pytest.approx(7 / 16)


def test_a_corner_is_never_taken_below_newmark_and_halls_own():
    rock = demand.standard_2800(0.35, "I")  # 0.4 s
    assert design.base_shear(ONE_STORY, Q(0.5, "s"), rock, 0.005, 0.02).reduction_factor == pytest.approx(2 / 0.57)


@any_assumptions
@pytest.mark.parametrize(
    ("relation", "keyword"),
    [
        (demand.vidic, "corner_period"),
        (demand.arias_hidalgo, "ground_period"),
        (partial(demand.miranda, site="soft"), "ground_period"),
    ],
)
def test_each_relation_that_needs_the_sites_period_gets_it_unless_it_was_given(relation, keyword):
    for seconds, passed in ((1.0, relation), (1.4, partial(relation, **{keyword: Q(1.4, "s")}))):
        shear = design.base_shear(ONE_STORY, T, SOFT, 0.005, 0.02, relation=passed)
        assert shear.reduction_factor == pytest.approx(relation(T, 4, **{keyword: Q(seconds, "s")}))


@pytest.mark.parametrize("relation", [demand.nassar_krawinkler, demand.miranda, demand.lai_biggs])
def test_a_relation_for_firm_ground_warns_on_soft_soil(relation):
    with pytest.warns(RangeWarning, match="firm ground.*reaches 1 s"):
        design.base_shear(ONE_STORY, T, SOFT, 0.005, 0.02, relation=relation)


@any_assumptions
@pytest.mark.parametrize("system", [design.MomentFrame, design.ConcentricBracedFrame, design.ConcreteMomentFrame])
def test_each_objective_brings_its_own_corner(system):
    building = Building(Q([3.5] * 3, "m"), Q([600] * 3, "kN"))
    goals = [design.Objective(spectrum, 0.02) for spectrum in (SOFT, demand.standard_2800(0.35, "II"))]
    result = design.pbpd(building, system(bays=Q([6, 6], "m")), goals, period=T, yield_drift=0.005)
    soft, firm = result.base_shears
    assert (soft.energy_factor, firm.reduction_factor) == pytest.approx((1, firm.ductility))


def test_assessment_uses_the_same_corner():
    """A third of the elastic strength needs μ = 5 by equal energy, and only 3 by equal displacement."""
    strength = 0.35 * 2.75 / 3
    at_yield = strength * 9.80665 * (0.6 / 2 / np.pi) ** 2
    curve = analysis.CapacityCurve(Q([0, at_yield, 1], "m"), Q([0, 1, 1], "kN") * 1000 * strength)
    system = assess.EquivalentOscillator(curve, T, ONE_STORY.weight, 1, 1)
    assert assess.energy_method(system, SOFT).ductility == pytest.approx(5)
    found = assess.behavior_factor(
        curve,
        period=T,
        first_yield_shear=curve.base_shear[1],
        ultimate_displacement=Q(5 * at_yield, "m"),
        spectrum=SOFT,
    )
    assert found.reduction_factor == pytest.approx(3)
