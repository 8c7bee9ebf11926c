import numpy as np
import pytest

from pbpd_lab import Building, Q, analysis, demand, design
from pbpd_lab.solver import plastic_path


def test_braces_that_drop_together_give_nearly_the_curve_of_braces_that_drop_alone(monkeypatch):
    building = Building(Q([4.2] + [3.6] * 11, "m"), Q([2800] * 12, "kN"))
    goal = design.Objective(demand.asce7(1.0, 0.6), 0.02)
    result = design.pbpd(building, design.ConcentricBracedFrame(Q([8] * 4, "m")), goal)
    together = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.02)
    monkeypatch.setattr(plastic_path, "_FEW_BRACES", np.inf)
    alone = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.02)
    assert len(together.roof_drift) < len(alone.roof_drift) / 2
    assert (together.strength.m, together.work[-1].m) == pytest.approx((alone.strength.m, alone.work[-1].m), rel=0.015)
    assert {event.designated for event in alone.events} == {True}
