"""What must hold for every structural system. A new one is tested as soon as `design` exports it."""

import inspect
import pickle

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, demand, design
from pbpd_lab.calculation import OPERATIONS
from pbpd_lab.examples.office import OFFICE, SPECTRUM
from tests.marks import any_assumptions

SYSTEMS = [
    value
    for value in map(vars(design).get, design.__all__)
    if inspect.isclass(value) and issubclass(value, design.System) and not inspect.isabstract(value)
]
every_system = pytest.mark.parametrize("system", SYSTEMS, ids=lambda system: system.__name__)


def random_case(stories, length="m", force="kN"):
    random = np.random.default_rng(stories)
    heights = np.append(random.uniform(3.6, 5.0), np.full(stories - 1, random.uniform(3.2, 4.0)))
    bays = random.uniform(6.5, 9.0, size=1 + stories // 8 + random.integers(2))
    weights = random.uniform(500, 900) * len(bays) * random.uniform(0.85, 1.15, size=stories)
    building = Building(Q(heights, "m").to(length), Q(weights, "kN").to(force))
    objective = design.Objective(SPECTRUM.scaled(random.uniform(0.7, 1.2)), random.uniform(0.016, 0.022))
    return building, Q(bays, "m").to(length), objective


@every_system
@pytest.mark.parametrize("stories", [2, 3, 5, 8, 13, 20])
@any_assumptions
@pytest.mark.slow
def test_the_mechanism_is_strong_enough_and_only_intended_members_yield(system, stories):
    building, bays, objective = random_case(stories, *(("ft", "kip") if stories % 2 else ("m", "kN")))
    result = design.pbpd(building, system(bays=bays), objective)
    forces = result.base_shear.floor_forces
    for sign in (1, -1):
        assert sign * analysis.limit_load(result.frame, sign * forces).base_shear >= result.base_shear.force
        events = analysis.pushover(result.frame, sign * forces, objective.target_drift).events
        assert events and all(event.designated for event in events)
    assert all(ratio <= 1 + 1e-9 for member in result.members for ratio in member.checks.values())
    assert {(m.kind, m.story) for m in result.frame.si.members} >= {(m.kind, m.story) for m in result.members}


@every_system
@any_assumptions
def test_units_do_not_change_the_design(system):
    cases = [random_case(4, *units) for units in (("m", "kN"), ("ft", "kip"), ("cm", "tonf"))]
    first, *others = (design.pbpd(building, system(bays=bays), goal) for building, bays, goal in cases)
    for other in others:
        assert other.frame.sections == first.frame.sections
        assert other.weight.units == other.building.weight.units
        assert other.weight.m_as("kN") == pytest.approx(first.weight.m)


@every_system
@pytest.mark.slow
def test_the_office_meets_its_target_from_bays_alone(system):
    result = design.pbpd(OFFICE, system(bays=Q([30], "ft")), [design.Objective(SPECTRUM, 0.015)])
    checked = assess.verify(pickle.loads(pickle.dumps(result)), demand.far_field_records()[::4], progress=False)
    assert checked.strength_ratio >= 1 and not checked.unintended_yielding
    assert checked.median_drifts.max() <= 0.015
    assert str(result.members[0].size) in result._repr_html_() and "Collapses" in checked._repr_html_()


@every_system
def test_iteration_ends_within_five_percent_of_the_models_own_period_and_yield_drift(system):
    building, bays, objective = random_case(6)
    result = design.pbpd(building, system(bays=bays), objective, iterate=True)
    assert result.history[-1].base_shear == result.base_shear.force
    # The steps between sizes can leave a gap wider than the 3% that is asked.
    assert analysis.modes(result.frame).periods[0].m == pytest.approx(result.base_shear.period.m, rel=0.05)
    assert result.measured.model_yield_drift == pytest.approx(result.base_shear.yield_drift, rel=0.05)


@every_system
@any_assumptions
def test_every_formula_on_the_sheet_has_the_unit_that_it_claims(system):
    def dimension(term):
        if not term.operation:
            return Q(1.0, term.unit)
        first, *rest = map(dimension, term.operands)
        if term.operation == "^":
            return first if first.dimensionless else first ** term.operands[1].value
        if term.operation in ("*", "/", "sqrt"):
            return OPERATIONS[term.operation](first, *rest)
        assert all(other.dimensionality == first.dimensionality for other in rest)
        return first

    building, bays, objective = random_case(3)
    steps = [step for step in design.pbpd(building, system(bays=bays), objective).si.steps if step.formula]
    assert len(steps) > 15
    for step in steps:
        assert dimension(step.formula).m_as(step.result.unit) == pytest.approx(1), step.title


@every_system
def test_a_hopeless_design_names_a_member_and_a_story(system):
    heavy = Building(OFFICE.story_heights, 1000 * OFFICE.floor_weights)
    with pytest.raises(InputError, match=r"the (beam|brace|coupling beam|link|plate|segment) of story \d"):
        design.pbpd(heavy, system(bays=Q([30], "ft")), design.Objective(SPECTRUM, 0.015))


@every_system
def test_a_target_below_the_yield_drift_is_refused(system):
    with pytest.raises(InputError, match=r"target_drift = 0\.05%, below"):
        design.pbpd(OFFICE, system(bays=Q([30], "ft")), design.Objective(SPECTRUM, 0.0005))


# R and Cd, from ASCE 7's table of systems.
CODE_FACTORS = {
    design.MomentFrame: (8, 5.5),
    design.ConcreteMomentFrame: (8, 5.5),
    design.TrussMomentFrame: (7, 5.5),
    design.EccentricBracedFrame: (8, 4),
    design.ConcentricBracedFrame: (6, 5),
    design.BucklingRestrainedFrame: (8, 5),
    design.PlateShearWall: (7, 6),
    design.CoupledWalls: (8, 8),
}


@every_system
@pytest.mark.parametrize("stories", [2, 5, 9])
@any_assumptions
def test_a_force_based_design_has_the_codes_strength_and_stiffness(system, stories):
    building, bays, objective = random_case(stories)
    result, (r, cd) = design.force_based(building, system(bays=bays), objective), CODE_FACTORS[system]
    own = analysis.modes(result.frame).periods[0]
    period = np.clip(own, result.system.estimate_period(building) / 1.4, result.system.estimate_period(building))
    least = design.force_based_shear(building, period, objective.spectrum, r, minimum=True)
    assert 0.999 * least.coefficient <= result.base_shear.coefficient <= 1.2 * least.coefficient
    assert analysis.limit_load(result.frame, result.base_shear.floor_forces).base_shear >= result.base_shear.force
    forces = design.force_based_shear(building, own, objective.spectrum, r).floor_forces
    drifts = analysis.elastic(result.frame, forces).story_drifts - analysis.elastic(result.frame).story_drifts
    assert cd * drifts.max() <= objective.target_drift
