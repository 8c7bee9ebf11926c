"""A user's system may replace or call `balance_energy`, which passes its values on the sheet."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, demand, design, teaching
from pbpd_lab.calculation import Sheet
from pbpd_lab.design.shears import with_story_factors
from tests.marks import any_assumptions

BUILDING, BAYS = Building(Q([4, 4], "m"), Q([1200, 1000], "kN")), Q([7], "m")
GOAL = design.Objective(demand.asce7(sds=1.0, sd1=0.6), 0.02)
OPTIONS = {"period": Q(0.6, "s"), "p_delta": False}
BALANCES = [
    (design.MomentFrame, {}),
    (design.ConcentricBracedFrame, {"eta": 0.6}),
    (design.ConcreteMomentFrame, {}),
    (design.ConcreteMomentFrame, {"multi_mode": True}),
]


def designed(base, hook, **options):
    system = dataclass(frozen=True, eq=False, kw_only=True)(type("Own", (base,), {"balance_energy": hook}))
    return design.pbpd(BUILDING, system(BAYS, **options), GOAL, **OPTIONS | {"yield_drift": 0.008})


def usual(base, **options):
    return designed(base, design.System.balance_energy, **options)


@any_assumptions
@pytest.mark.parametrize(("base", "options"), BALANCES)
def test_a_hook_may_extend_the_balance_that_it_inherits(base, options):
    def stronger(self, sheet, building, spectrum, relation):
        base.balance_energy(self, sheet, building, spectrum, relation)
        sheet.step("Raised for importance", "C_s", 1.25 * sheet["C_s"])

    result, plain = designed(base, stronger, **options), usual(base, **options).base_shear
    assert result.base_shear.floor_forces.m == pytest.approx(1.25 * plain.floor_forces.m)
    assert (result.base_shear.energy_factor, result.base_shear.alpha) == (plain.energy_factor, plain.alpha)
    assert result.si["V"].value == pytest.approx(1.25 * plain.force.m_as("N"))


def reduced_by_three(self, sheet, building, spectrum, relation):
    sheet.step("A third of the elastic force", "C_s", sheet["S_a"] / 3)


def test_a_hook_may_replace_the_balance():
    result = designed(design.MomentFrame, reduced_by_three)
    assert result.base_shear.force.m_as("kN") == pytest.approx(2200 / 3)
    assert result.base_shear.ductility == pytest.approx(2.5) and math.isnan(result.base_shear.energy_factor)
    assert "A third of the elastic force" in teaching.calculation_sheet(result).html


def test_the_base_shear_of_a_hook_can_be_tuned():
    tuned = with_story_factors(BUILDING, designed(design.MomentFrame, reduced_by_three).base_shear, np.full(2, 1.5))
    assert tuned.force.m_as("kN") == pytest.approx(1100)


def test_a_hook_may_change_the_inputs_on_the_sheet():
    def uniform(self, sheet, *arguments):
        shares = sheet.step("Share of each floor", "λ_i", sheet["w_i"] / sheet["W"])
        sheet.given("Height of the resultant", "h*", shares.value @ sheet["h_i"].value, "m")
        design.MomentFrame.balance_energy(self, sheet, *arguments)

    expected = design.base_shear(BUILDING, Q(0.6, "s"), GOAL.spectrum, 0.008, 0.02, pattern=BUILDING.floor_weights)
    assert designed(design.MomentFrame, uniform).base_shear.floor_forces.m == pytest.approx(expected.floor_forces.m)


def test_a_hook_may_be_called_with_the_sheet_of_a_base_shear():
    arguments = BUILDING, Q(0.6, "s"), GOAL.spectrum, 0.008, 0.02
    sheet = Sheet(list(design.base_shear(*arguments).si.steps))
    design.ConcentricBracedFrame(BAYS).balance_energy(sheet, BUILDING, GOAL.spectrum, demand.miranda)
    assert sheet["C_s"].value == pytest.approx(
        design.base_shear(*arguments, eta=0.5, relation=demand.miranda).coefficient
    )


def test_a_hook_that_gives_no_coefficient_is_named():
    with pytest.raises(InputError, match='balance_energy added no step "C_s"'):
        designed(design.MomentFrame, lambda *_: None)
