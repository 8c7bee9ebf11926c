"""Tuning: the search on drifts that are known in closed form, and then on every system."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

from pbpd_lab import AssumptionWarning, Building, InputError, Q, analysis, assess, demand, design
from pbpd_lab.assess.tuning_search import Search, Sized, Trial
from pbpd_lab.teaching import calculation_sheet
from tests.design import audit_concrete, audit_steel
from tests.design.test_systems import every_system
from tests.marks import any_assumptions

SPECTRUM = demand.asce7(sds=1.0, sd1=0.6)
GOAL = design.Objective(SPECTRUM, 0.015)
SHED = Building(Q([4.2], "m"), Q([1500], "kN"))
BAYS = Q([8], "m")


@cache
def records():
    """The three shortest, to be quick."""
    return sorted(demand.far_field_records(), key=lambda record: len(record.acceleration) * record.dt)[:3]


def ratio(result, objective=None, **options):
    checked = assess.verify(result, records(), objective=objective, progress=False, **options)
    return checked.median_drifts.max() / checked.target_drift


def searched(needed, size=lambda factors: factors, collapses=np.zeros_like):
    """A building whose stories reach the target with the `needed` factors, and drift as 1/√k."""

    def sized(factors):
        made = size(factors)
        return Sized(made, tuple(made), made.sum(), made.sum())

    search = Search(np.array([4.0, 3, 2, 1]), sized, lambda made: (np.sqrt(needed / made), collapses(made)))
    return search, search.run(np.ones(4))


@pytest.mark.parametrize("needed", [[0.1] * 4, [0.4, 0.5, 0.6, 0.8], [0.6, 0.8, 1.2, 1.5], [4, 3, 3, 2]])
def test_the_search_nears_the_lightest_design(needed):
    search, best = searched(np.array(needed))
    assert 0.9 <= best.ratio <= 1 and len(search.trials) <= 12
    assert best.weight <= sum(needed) / 0.9**2  # what it would weigh with every story at the foot of the band


def test_a_step_between_sizes_that_jumps_the_band_leaves_the_safe_side():
    search, best = searched(np.full(4, 0.3), size=lambda factors: 2 ** np.ceil(np.log2(factors)))
    assert list(best.sized.design) == [0.5] * 4 and search.lighter_miss().ratio > 1


def test_a_far_heavier_design_is_not_preferred_for_drifting_more():
    search = Search(np.ones(1), lambda k: Sized(k[0], k[0], k[0], k[0]), None)
    for weight, reached in ((1.0, 1.4), (1.4, 0.74), (1.8, 0.97)):
        factors = np.array([weight])
        search.trials[weight] = Trial(factors, search.size(factors), np.array([reached]), np.zeros(1))
    assert search.best.weight == 1.4


def test_the_search_prefers_a_design_that_does_not_collapse():
    _, best = searched(np.full(4, 0.5), collapses=lambda made: np.array([0.3 * (made[0] < 0.7), 0, 0, 0]))
    assert 0.9 <= best.ratio <= 1 and best.factors[0] >= 0.7


@every_system
@any_assumptions
@pytest.mark.slow
def test_every_system_meets_its_target_and_keeps_its_mechanism_and_its_rules(system):
    # Walls need more weight, or their least sizes govern. Plates are slow to shake, so they get one story.
    weights = {design.PlateShearWall: [60000], design.CoupledWalls: [9000] * 2}.get(system, [2500] * 2)
    building = Building(Q([4.2, 3.6][: len(weights)], "m"), Q(weights, "kN"))
    plain = design.pbpd(building, system(bays=BAYS), GOAL)
    tuned = assess.tune(plain, records(), progress=False)
    reached, forces = ratio(tuned), tuned.base_shear.floor_forces
    # One stock plate can be half as strong again as the last, and so jump the band.
    jumps = system is design.PlateShearWall and "because of the steps between sizes" in tuned.notes[2]
    assert (0 if jumps else 0.9) <= reached <= 1
    assert f"{reached:.2f} of the target" in tuned.notes[1]
    audit = audit_concrete if tuned.weight > tuned.steel_weight else audit_steel
    assert tuned.adequate and audit.faults(tuned) == [] and forces.m.min() > 0
    for sign in (1, -1):
        assert sign * analysis.limit_load(tuned.frame, sign * forces).base_shear >= tuned.base_shear.force
        assert {event.designated for event in analysis.pushover(tuned.frame, sign * forces, 0.015).events} == {True}
    factor = tuned.si["k_ti"].value[0]  # which leaves the forces for P-Δ alone
    assert tuned.base_shear.coefficient == pytest.approx(factor * (plain.base_shear.coefficient - 0.015) + 0.015)
    first = tuned.members[0]
    assert tuned.with_sizes({(first.kind, first.story): first.size}).weight.m == pytest.approx(tuned.weight.m)
    page = calculation_sheet(tuned).html
    assert "Factors on the story shears" in page and "Tuned to 3 records" in page


@any_assumptions
def test_a_second_tuning_replaces_the_factors_of_the_first():
    plain = design.pbpd(SHED, design.EccentricBracedFrame(bays=BAYS), GOAL)
    once = assess.tune(plain, records(), progress=False)
    twice = assess.tune(once, records(), damping=0.02, p_delta=False, progress=False)
    assert 0.9 <= ratio(twice, damping=0.02, p_delta=False) <= 1
    expected = twice.si["k_ti"].value[0] * (plain.base_shear.coefficient - 0.015) + 0.015
    assert twice.base_shear.coefficient == pytest.approx(expected)


@any_assumptions
def test_every_objective_is_met_on_the_executor_that_is_given(capsys):
    class Counting(ThreadPoolExecutor):
        count = 0

        def submit(self, *arguments):
            self.count += 1
            return super().submit(*arguments)

    goals = [GOAL, design.Objective(SPECTRUM.scaled(1.5), 0.02)]
    plain = design.pbpd(SHED, design.EccentricBracedFrame(bays=BAYS), goals)
    with Counting(2) as executor:
        tuned = assess.tune(plain, records(), executor=executor, progress=False)
    assert 0.9 <= max(ratio(tuned, goal) for goal in goals) <= 1
    assert f"in {executor.count // 6} trials" in tuned.notes[0] and not capsys.readouterr().err


def test_progress_is_shown(capsys, monkeypatch):
    import tqdm

    bar = tqdm.tqdm
    monkeypatch.setattr(tqdm, "tqdm", lambda **options: bar(**options | {"delay": 0, "mininterval": 0}))
    assess.tune(design.pbpd(SHED, design.MomentFrame(bays=BAYS), design.Objective(SPECTRUM, 0.02)), records()[:1])
    assert "of the target" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (design.MomentFrame(bays=BAYS, beam_loads=Q(80, "kN/m")), "gravity governs the beam of story 1"),
        (design.BucklingRestrainedFrame(bays=BAYS), "a minimum or stock size governs the brace of story 1"),
    ],
)
@any_assumptions
def test_it_says_what_keeps_a_design_under_its_target(system, cause):
    light = Building(Q([4.2], "m"), Q([100], "kN"))
    tuned = assess.tune(design.pbpd(light, system, GOAL), records()[:1], progress=False)
    assert ratio(tuned) < 0.9 and any(cause in note for note in tuned.notes)


@any_assumptions
def test_it_warns_if_no_size_is_strong_enough():
    system = design.MomentFrame(bays=BAYS, beams=["W18x35"], beam_loads=Q(1, "kN/m"))
    weak = design.pbpd(Building(Q([4.2], "m"), Q([2500], "kN")), system, GOAL, period=Q(5, "s"))
    with pytest.warns(AssumptionWarning, match=r"None of the \d+ designs tried meets the target.*Add bays"):
        tuned = assess.tune(weak, records(), progress=False)
    assert ratio(tuned) > 1


@any_assumptions
def test_it_says_if_the_records_fall_short_of_the_spectrum():
    plain = design.pbpd(SHED, design.EccentricBracedFrame(bays=BAYS), GOAL)
    # A burst at 0.2 s has little to give at the longer periods.
    time = np.arange(300) * 0.01
    burst = [demand.Record(Q(np.sin(2 * np.pi * time / 0.2) * np.sin(np.pi * time / 3), "g0"), Q(0.01, "s"))]
    tuned = assess.tune(plain, burst, progress=False)
    reach = assess.verify(tuned, burst, progress=False).spectral_ratio
    assert reach < 0.9 and any(f"reach only {reach:.2f} of the spectrum" in note for note in tuned.notes)


def test_a_force_based_design_is_refused():
    with pytest.raises(InputError, match=r"force-based design.*design.pbpd"):
        assess.tune(design.force_based(SHED, design.MomentFrame(bays=BAYS), GOAL), records())
