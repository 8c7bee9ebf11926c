"""A region's defaults, and the gravity that reaches a frame."""

import pickle
from dataclasses import replace

import pytest

from pbpd_lab import Building, InputError, Q, analysis, demand, design
from tests.design import audit_steel
from tests.design.test_systems import every_system
from tests.marks import any_assumptions

BAYS = Q([6, 8], "m")
GOAL = design.Objective(demand.asce7(1.0, 0.6), 0.02)


def building(stories, weight):
    return Building(Q([3.5] * stories, "m"), Q([weight] * stories, "kN"))


@pytest.mark.parametrize(("region", "stress"), [("us", "50 ksi"), ("europe", "355 MPa"), ("Iran", "235 MPa")])
def test_the_grade_of_steel(region, stress):
    assert design.MomentFrame(BAYS, region=region).yield_stress == Q(stress)


@every_system
def test_a_system_moves_to_another_region_with_what_was_given(system):
    moved = replace(pickle.loads(pickle.dumps(system(BAYS, hardening=0.01))), region="iran")
    assert repr(moved) == repr(system(BAYS, region="iran", hardening=0.01))
    kept = replace(system(BAYS, yield_stress=Q(50, "ksi")), region="iran")
    assert kept.yield_stress == Q(50, "ksi")


def test_an_unknown_region_lists_the_known_ones():
    with pytest.raises(InputError, match=r"region.*europe.*iran"):
        design.MomentFrame(BAYS, region="japan")


@any_assumptions
@pytest.mark.parametrize("stories", [3, 12])
def test_five_bays_of_mild_steel(stories):
    result = design.pbpd(building(stories, 5000), design.MomentFrame(Q([6] * 5, "m"), region="iran"), GOAL)
    assert audit_steel.faults(result) == []


@any_assumptions
@pytest.mark.parametrize(
    "system", [design.ConcentricBracedFrame, design.EccentricBracedFrame, design.BucklingRestrainedFrame]
)
def test_two_braced_bays_in_ipe_and_heb(system):
    frame = system(Q([6, 6], "m"), region="europe", beams="IPE", columns="HEB")
    assert audit_steel.faults(design.pbpd(building(8, 2500), frame, GOAL)) == []


@any_assumptions
@pytest.mark.parametrize(
    ("options", "on_beams", "in_all"),
    [
        ({"floor_load": Q(6, "kPa"), "tributary_width": Q(5, "m")}, 18, 30),
        ({"floor_load": Q(6, "kPa"), "tributary_width": Q(2, "m")}, 12, 12),
        ({"floor_load": Q(6, "kPa"), "tributary_width": Q(5, "m"), "beam_loads": Q(7, "kN/m")}, 7, 30),
        ({"beam_loads": Q(7, "kN/m")}, 7, 7),
    ],
)
def test_the_foundations_carry_the_floor_load_on_the_tributary_area(options, on_beams, in_all):
    """In Europe 3 m of the width bears on the beams."""
    result = design.pbpd(building(3, 1000), design.MomentFrame(BAYS, region="europe", **options), GOAL)
    model, forces = result.frame.si, analysis.elastic(result.frame).si.forces
    bases = [axial for m, (axial, *_) in zip(model.members, forces, strict=True) if (m.role, m.story) == ("column", 1)]
    assert -sum(bases) == pytest.approx(3 * 14 * in_all * 1e3)
    assert [m.load for m in model.members if m.role == "beam"] == pytest.approx([on_beams * 1e3] * 6)


def test_beams_cannot_carry_more_than_the_floor_has():
    with pytest.raises(InputError, match=r"beam_loads.*floor_load"):
        design.MomentFrame(BAYS, floor_load=Q(5, "kPa"), tributary_width=Q(2, "m"), beam_loads=Q(30, "kN/m"))


def test_a_floor_load_for_each_floor_must_match_the_building():
    with pytest.raises(InputError, match="floor_load"):
        design.pbpd(building(3, 1000), design.MomentFrame(BAYS, floor_load=Q([5, 4], "kPa")), GOAL)


@any_assumptions
def test_a_family_of_boxes_gives_boxes():
    result = design.pbpd(building(3, 1000), design.MomentFrame(BAYS, region="iran", columns="BOX"), GOAL)
    assert all(column.size.name.startswith("BOX") for column in result.of_kind("interior column"))
