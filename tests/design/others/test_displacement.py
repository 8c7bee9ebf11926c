"""Direct displacement-based design, against closed forms and an independent program."""

import math

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, demand, design
from pbpd_lab.examples.office import OBJECTIVE, OFFICE, SPECTRUM, SYSTEM
from pbpd_lab.teaching import calculation_sheet
from tests.design import audit_concrete, audit_steel

G = 9.80665
PORTAL = Building(Q([5], "m"), Q([2000], "kN"))
STEEL = design.MomentFrame(bays=Q([7, 7], "m"))


def test_a_concrete_frame_as_eqdes_designs_it():
    """The expected values, and their tolerance, are from that program's test_ddbd_frame_fixed_small."""
    building = Building(Q([3.4] * 6, "m"), Q([40 / 3 * G] * 6, "kN"))
    goal = design.Objective(demand.asce7(sds=1.0, sd1=0.3 * 0.55 * 4), 0.02)
    system = design.ConcreteMomentFrame(bays=Q([6] * 3, "m"))
    result = design.displacement_based(building, system, goal, yield_drift=0.0099, p_delta=False)
    theirs = {"Δ_d": 0.24, "W_e": 67841.581 * G, "H_e": 14.34915, "μ": 1.689, "ξ": 0.123399, "T_e": 2.09646}
    assert {symbol: result.si[symbol].value for symbol in theirs} == pytest.approx(theirs, rel=1e-3)
    assert audit_concrete.faults(result) == []


@pytest.mark.parametrize(("target", "damping"), [(0.025, 0.05 + 0.577 * 1.5 / (2.5 * math.pi)), (0.008, 0.05)])
def test_one_story_is_its_own_substitute(target, damping):
    goal = design.Objective(demand.asce7(sds=1.5, sd1=0.4), target)
    shear = design.displacement_based(PORTAL, STEEL, goal, yield_drift=0.01, p_delta=False).base_shear
    # With T_e taken out, V/W = η² SD1² g/(4π² Δ).
    assert shear.coefficient == pytest.approx(0.07 / (0.02 + damping) * 0.4**2 * G / (4 * math.pi**2 * 5 * target))


def test_on_the_plateau_the_strength_is_the_damped_acceleration():
    goal = design.Objective(SPECTRUM, 0.01)
    shear = design.displacement_based(PORTAL, STEEL, goal, yield_drift=0.005, p_delta=False).base_shear
    assert shear.coefficient == pytest.approx(math.sqrt(0.07 / (0.07 + 0.577 / (2 * math.pi))))


@pytest.mark.parametrize(("stories", "allowance"), [(6, 1), (11, 0.925), (17, 0.85)])
def test_the_shape_and_the_forces(stories, allowance):
    building = Building(Q([3] * stories, "m"), Q([900] * stories, "kN"))
    result = design.displacement_based(building, STEEL, OBJECTIVE)
    floors = np.arange(1, stories + 1)
    shape = floors * (4 * stories - floors) / (4 * stories - 1)
    assert result.si["Δ_i"].value == pytest.approx(allowance * 0.02 * 3 * shape)
    forces = result.base_shear.floor_forces.m_as("kN") - 0.02 * 900
    assert forces / forces.sum() == pytest.approx(0.9 * shape / shape.sum() + 0.1 * (floors == stories))


def test_it_is_a_design_like_any_other():
    rare = design.Objective(SPECTRUM.scaled(1.5), 0.03)
    result = design.displacement_based(OFFICE, SYSTEM, [OBJECTIVE, rare])
    forces = result.base_shear.floor_forces
    assert result.governing is rare and result.adequate and audit_steel.faults(result) == []
    assert analysis.limit_load(result.frame, forces).base_shear >= result.base_shear.force
    assert {event.designated for event in analysis.pushover(result.frame, forces, 0.03).events} == {True}
    assert not result.with_sizes({("beam", 1): "W18x35"}).adequate
    page = calculation_sheet(result).html
    assert "Equivalent damping" in page and "Energy factor" not in page and ">nan<" not in page.lower()


def test_a_displacement_that_the_spectrum_never_reaches_is_refused():
    goal = design.Objective(demand.asce7(sds=0.2, sd1=0.05, long_period=Q(4, "s")), 0.02)
    with pytest.raises(InputError, match=r"No period gives that drift.*Lower the target drift"):
        design.displacement_based(OFFICE, SYSTEM, goal)


def test_other_systems_are_sent_to_pbpd():
    with pytest.raises(InputError, match=r"system = .*MomentFrame.*design.pbpd"):
        design.displacement_based(OFFICE, design.PlateShearWall(bays=Q([6], "m")), OBJECTIVE)
