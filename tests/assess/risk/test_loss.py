"""The components' numbers are typed here from FEMA P-58's tables, and not read from the package."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from scipy.stats import binom, lognorm, norm, truncnorm

from pbpd_lab import Building, InputError, Q, analysis, assess, demand
from pbpd_lab.examples import office, office_contents, pelicun_case

FRAME = analysis.moment_frame(
    Building(story_heights=Q([4, 3], "m"), floor_weights=Q([900, 700], "kN")),
    bays=Q([6, 6], "m"),
    beams="IPE400",
    columns="HEB300",
    yield_stress=Q(345, "MPa"),
    elastic_modulus=Q(200, "GPa"),
)
WALLS, CHILLER = assess.Component("C.10.11.001a", [30, 20]), assess.Component("D.30.31.013e", [0, 1])
CHILLER_PRICE = lognorm(0.171056, scale=168300).mean()


@pytest.fixture(scope="module")
def run():
    return analysis.time_history(FRAME, demand.el_centro())


def cut_normal(variation):
    return truncnorm(-1 / variation, np.inf, 1, variation).mean()


def test_partitions_by_hand():
    past = norm.cdf(np.log(0.012 / np.array([0.005, 0.01, 0.021])) / [0.4, 0.3, 0.2])
    units = -50 * np.diff(past, append=0)  # over 10 in the first two states, and under 1 in the third
    prices = [1428 * cut_normal(0.48138), lognorm(0.555913, scale=3640).mean(), lognorm(0.195861, scale=10500).mean()]
    assert WALLS.cost(0.012) == pytest.approx(units @ prices)
    assert WALLS.cost(0) == 0


def test_equipment_feels_its_own_floor_in_any_direction():
    assert CHILLER.cost(Q([5, 0.72 / 1.2], "g0")) == pytest.approx(CHILLER_PRICE / 2)


def test_damage_states_share_a_limit_state_by_their_weights():
    price = 0.67 * lognorm(0.171333, scale=2200).mean() + 0.33 * lognorm(0.174419, scale=137720).mean()
    assert assess.Component("D.30.52.013h", [1]).cost(Q(1.54 / 1.2, "g0")) == pytest.approx(price / 2)


def test_curves_that_cross_give_no_negative_share():
    """Past 13% drift, the stairs' third curve lies above their second."""
    past = norm.cdf(np.log(0.2 / np.array([0.005, 0.028])) / [0.6, 0.45])
    prices = [4340 * cut_normal(0.458612), lognorm(0.0968779, scale=37600).mean()]
    assert assess.Component("C.20.11.001b", [1]).cost(0.2) == pytest.approx(-np.diff(past, append=0) @ prices, rel=1e-9)


def test_a_building_is_repaired_or_pulled_down_or_has_fallen(run):
    leaning = replace(run, residual_story_drifts=np.array([0.002, -0.01]))
    fallen = replace(run, outcome="collapsed", residual_story_drifts=np.full(2, np.nan))
    loss = assess.earthquake_loss(analysis.SuiteResponse((leaning, fallen)), [WALLS, CHILLER], 2e6)
    bills = WALLS.cost(run.peak_story_drifts), CHILLER.cost(run.peak_floor_accelerations)
    assert min(bills) > 1000
    assert loss.repairs["Partitions"] == pytest.approx([bills[0] / 2, 0])
    assert [*loss.demolition, *loss.collapse] == pytest.approx([1e6, 0, 0, 2e6])
    assert loss.total == pytest.approx([1e6 + sum(bills) / 2, 2e6])
    assert assess.earthquake_loss(leaning, [WALLS, WALLS], 2e6, demolition=None).total == pytest.approx([2 * bills[0]])


def test_nobody_pays_more_for_repairs_than_for_a_new_building(run):
    loss = assess.earthquake_loss(run, [WALLS], 500, demolition=None)
    assert [*loss.total, *loss.demolition] == [500, 500]


def test_a_real_collapse_costs_the_building():
    suite = analysis.run_suite(FRAME, [demand.el_centro().scaled(3)], collapse_drift=0.01, progress=False)
    loss = assess.earthquake_loss(suite, [WALLS], 2e6)
    assert [*loss.total, *loss.collapse] == [2e6, 2e6]


def test_a_solver_failure_is_not_a_collapse(run):
    with pytest.raises(InputError, match="does not converge under El Centro"):
        assess.earthquake_loss(replace(run, outcome="unconverged"), [WALLS], 2e6)


def test_the_total_agrees_with_pelicun_and_only_the_ceilings_do_not():
    assert [row.quantity for row in pelicun_case.office_loss().rows if not row.agrees] == ["Ceilings (1000 USD)"]


def test_the_bulk_discount_explains_the_ceilings():
    """Priced for every possible number of damaged units, and not for the mean number, they agree with pelicun."""
    past = norm.cdf(np.log(1.2 * np.array([0.6, 0.7, 0.9, 1.2]) / np.array([[1.47], [1.88], [2.03]])) / 0.3)
    factors = [cut_normal(0.550803), lognorm(0.518319).mean(), lognorm(0.202618).mean()]
    prices, units, total = [(1740, 522), (13620, 4086), (28020, 8406)], np.arange(65), np.zeros(2)
    for chances, factor, ends in zip(-np.diff(past, axis=0, append=0), factors, prices, strict=True):
        law = reduce(np.convolve, [binom.pmf(np.arange(17), 16, chance) for chance in chances])
        mean = law @ units
        costs = law @ (units * np.interp(units, [1, 10], ends)), mean * np.interp(mean, [1, 10], ends)
        total += factor * np.array(costs)
    (row,) = [row for row in pelicun_case.office_loss().rows if row.quantity.startswith("Ceilings")]
    every_number, mean_number = 0.9 * norm.sf(np.log(0.8) / 0.3) * total / 1000
    assert every_number == pytest.approx(float(row.expected), rel=0.02)
    assert mean_number == pytest.approx(row.pin.value, abs=5e-4)


def test_the_plan_suits_the_weight_that_a_frame_carries():
    load = office.OFFICE.floor_weights * (office_contents.FRAMES / 2) / office_contents.FLOOR_AREA
    assert load.m_as("psf") == pytest.approx([96] * 4, abs=0.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda run: assess.Component("walls", [1]), "Choose one of.*C.10.11.001a"),
        (lambda run: assess.Component("C.10.11.001a", [-1]), "at least 0"),
        (lambda run: WALLS.cost([1.2, 2]), "write 0.02"),
        (lambda run: CHILLER.cost([0.5, 0.5]), "no unit"),
        (lambda run: assess.earthquake_loss(run, office_contents.INVENTORY, 1e6), "each of the 2 stories"),
        (lambda run: assess.earthquake_loss(run, WALLS, 1e6), "Give a list"),
        (lambda run: assess.earthquake_loss(run, [WALLS], 1e6, demolition=0.01), "assess.Fragility"),
        (lambda run: assess.earthquake_loss(run, [WALLS], 1e6, demolition=assess.Fragility(1, 0.3)), "write 0.01"),
    ],
)
def test_bad_input(run, call, message):
    with pytest.raises(InputError, match=message):
        call(run)
