"""The steel systems against the rules of practice, as `audit_steel` states them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from pbpd_lab import Building, Q, demand, design
from tests.design import audit_steel
from tests.design.test_systems import SYSTEMS
from tests.marks import any_assumptions

pytestmark = any_assumptions

STEEL = [system for system in SYSTEMS if system not in (design.ConcreteMomentFrame, design.CoupledWalls)]
REGIONS = ["us", "europe", "iran"]
every_steel_system = pytest.mark.parametrize("system", STEEL, ids=lambda system: system.__name__)
GOAL = design.Objective(demand.asce7(1.0, 0.6), 0.02)


def ordinary(system, region, seed):
    """3 to 12 stories, in a moderate to severe hazard."""
    random = np.random.default_rng([seed, STEEL.index(system), REGIONS.index(region)])
    stories = int(random.integers(*[(3, 6), (6, 10), (10, 13)][seed % 3]))
    count = int(random.integers(2, 6) if system is design.MomentFrame else random.integers(1, 3))
    bays = random.uniform(*((8, 12) if system is design.TrussMomentFrame else (5, 8)), size=count)
    heights = [random.uniform(3.6, 4.8), *[random.uniform(3.2, 3.9)] * (stories - 1)]
    building = Building(Q(heights, "m"), Q([random.uniform(500, 900) * count] * stories, "kN"))
    objective = design.Objective(GOAL.spectrum.scaled(random.uniform(0.5, 1.3)), random.uniform(0.017, 0.025))
    return building, system(Q(bays, "m"), region=region), objective


@every_steel_system
@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_an_ordinary_building_can_be_built(system, region, seed):
    result = design.pbpd(*ordinary(system, region, seed))
    assert audit_steel.faults(result) == [] and result.adequate


@every_steel_system
@pytest.mark.parametrize("region", REGIONS)
def test_so_can_the_codes_design(system, region):
    result = design.force_based(*ordinary(system, region, seed=3))
    assert audit_steel.faults(result) == [] and result.adequate


@cache
def eight_stories(system, **options):
    building = Building(Q([4.2] + [3.6] * 7, "m"), Q([1500] * 8, "kN"))
    return design.pbpd(building, system(Q([7, 7], "m"), **options), GOAL)


@every_steel_system
def test_the_lightest_choice_for_each_story_is_lighter_and_fails_the_audit(system):
    lightest = eight_stories(system, buildable=False)
    assert list(audit_steel.splices(lightest))
    assert lightest.steel_weight < eight_stories(system).steel_weight


@pytest.mark.parametrize(
    ("line", "fault", "check"),
    [
        (["W14x370"] * 6 + ["W12x170"] * 2, "more than one depth series", "depth series at the splice"),
        (["W14x370"] * 6 + ["W14x398"] * 2, "stands on a smaller one", "deeper than below"),
        (["W14x370"] * 7 + ["W14x342"], "a size lasts for one story", "splice spacing"),
        (["W14x38"] * 8, "wider than its column", "beam's width"),
    ],
)
def test_the_audit_and_the_package_both_find_a_planted_fault(line, fault, check):
    sizes = {("exterior column", story): name for story, name in enumerate(line, 1)}
    result = eight_stories(design.MomentFrame).with_sizes(sizes)
    assert any(fault in found for found in audit_steel.faults(result))
    assert max(member.checks.get(check, 0) for member in result.members) > 1


def test_the_audit_finds_centerlines_foreign_shapes_and_plates_off_the_list():
    frame, wall = (eight_stories(system, buildable=False) for system in (design.MomentFrame, design.PlateShearWall))
    assert list(audit_steel.hinges_at_faces(frame)) and list(audit_steel.clear_plates(wall))
    assert list(audit_steel.stock(wall))
    assert list(audit_steel.stock(replace(frame, system=replace(frame.system, region="iran"))))
