"""What the chapter on cost says in words, and its explorer's arithmetic."""

import numpy as np
import pytest

from pbpd_lab import Q, RangeWarning, analysis, assess, demand
from pbpd_lab.examples import office
from pbpd_lab.examples.office_contents import FRAMES, INVENTORY, REPLACEMENT_COST
from pbpd_lab.teaching.chapters import cost

SITE = assess.HazardCurve([0.15, 0.5, 1, 1.5], Q([10, 72, 475, 2475], "year"))


def test_the_explorer_discounts_the_saving_and_charges_for_the_steel():
    site = assess.HazardCurve([1, 2], Q([100, 200], "year"))  # the bands' rates are 0.015 and 0.005
    rule = {"Light": np.array([[1e5, 1e6]] * 4), "Heavy": np.array([[1e5, 5e5]] * 4)}
    explorer = cost.explorer(np.array([1, 4]), {"Only": rule}, lambda _: site, {"Light": 0, "Heavy": 10_000})
    view = explorer.draw(rule=rule, frequent=0.5, factor=1.5, price=4, discount=0.04)
    assert float(view.readout["Heavy: benefit/cost"]) == pytest.approx(1.5 * 10_000 * 21.617 / 40_000, abs=0.005)


@pytest.mark.slow
def test_the_steel_pays_narrowly_and_through_demolition():
    motions = demand.scale_to_spectrum(demand.far_field_records(), office.SPECTRUM, Q([0.2, 3], "s"))
    levels, yearly = 2 ** np.arange(-2.5, 1.5, 0.5), []
    for result in office.designs().values():
        with pytest.warns(RangeWarning, match="L/d"):
            frame = analysis.with_deterioration(result.frame)
        suites = [
            analysis.run_suite(frame, [m.scaled(x) for m in motions], p_delta=True, progress=False) for x in levels
        ]
        losses = [assess.earthquake_loss(suite, INVENTORY, REPLACEMENT_COST) for suite in suites]
        causes = cost.by_cause(losses, INVENTORY)
        assert causes.sum(axis=0) == pytest.approx([loss.total.mean() for loss in losses])
        assert suites[list(levels).index(1)].collapses == 0
        yearly.append(causes @ SITE.band_rates(levels))
    light, heavy = (result.steel_weight for result in office.designs().values())
    price = 4 * (FRAMES * (heavy - light) / Q(1, "g0")).m_as("kg")
    drift, acceleration, demolition, collapse = 21.6 * (yearly[0] - yearly[1]) / price
    assert acceleration < 0 < collapse < drift < demolition
    assert drift + acceleration + collapse < 1 < drift + acceleration + collapse + demolition < 2.5
