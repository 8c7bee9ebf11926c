"""The ninth system of the Contributing page, which is written outside the package with public names only."""

import re

import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, demand, design, teaching
from pbpd_lab.teaching.course.sources import book_root

CODE = re.search(r"```python\n(.*?)```", (book_root() / "book/reference/contributing.md").read_text("utf-8"), re.S)[1]
BUILDING = Building(Q([4.2, 3.6, 3.6, 3.6], "m"), Q([2400, 2400, 2400, 2000], "kN"))
GOAL = design.Objective(demand.asce7(sds=1.0, sd1=0.6), target_drift=0.015)
BAYS = Q([8, 6], "m")
SPECTRAL = 0.6 / (1.4 * 0.03 * (15 / 0.3048) ** 0.75)  # SD1 over Cu Ta


@pytest.fixture(scope="module")
def system():
    names = {"__name__": __name__}
    exec(CODE, names)
    return names["DiagonalFrame"]


def test_it_uses_no_private_name():
    assert not re.search(r"\._|\.si\b|pbpd_lab\.", CODE)


@pytest.mark.parametrize("iterate", [False, True])
def test_it_is_designed_and_verified(system, iterate):
    result = design.pbpd(BUILDING, system(BAYS), GOAL, iterate=iterate)
    checked = assess.verify(result, demand.far_field_records()[::4], progress=False)
    assert checked.strength_ratio >= 1 / 0.9 - 1e-6 and not checked.unintended_yielding
    assert {event.member.split()[0] for event in checked.pushover.events} == {"brace"}
    assert 0.5 < checked.drift_ratio < 1.3
    assert "Diagonally braced frame".lower() in teaching.calculation_sheet(result, checked).html.lower()


def test_its_braces_carry_the_code_shear_in_a_force_based_design(system):
    result = design.force_based(BUILDING, system(BAYS), GOAL)
    assert result.base_shear.coefficient == pytest.approx(SPECTRAL / 8)
    assert analysis.limit_load(result.frame, result.base_shear.floor_forces).base_shear >= result.base_shear.force / 0.9


def test_a_column_that_would_yield_is_strengthened():
    names = {"__name__": __name__}
    exec(CODE.replace("uplift += 1.4", "uplift += 0.5"), names)
    result = design.pbpd(BUILDING, names["DiagonalFrame"](BAYS), GOAL)
    assert "pushover" in result.of_kind("column")[0].checks
    events = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.015).events
    assert events and all(event.designated for event in events)


@pytest.mark.parametrize(
    ("hooks", "message"),
    [
        ({"estimate_yield_drift": lambda *_: 0.5}, "the result of estimate_yield_drift = 0.5"),
        ({"estimate_period": lambda *_: 0.7}, "the result of estimate_period = 0.7: It has no unit"),
        ({"proportion": lambda *_: None}, "the result of proportion = None"),
    ],
)
def test_a_hook_that_returns_the_wrong_thing_is_named(system, hooks, message):
    with pytest.MonkeyPatch.context() as patch, pytest.raises(InputError, match=message):
        for name, hook in hooks.items():
            patch.setattr(system, name, hook)
        design.pbpd(BUILDING, system(BAYS), GOAL)


def test_force_based_asks_for_factors_that_a_system_lacks(system, monkeypatch):
    monkeypatch.setattr(system, "code_factors", None)
    with pytest.raises(InputError, match="behavior_factor = None: This system has no code_factors"):
        design.force_based(BUILDING, system(BAYS), GOAL)
    given = design.force_based(BUILDING, system(BAYS), GOAL, behavior_factor=4, drift_amplification=4)
    assert given.base_shear.coefficient == pytest.approx(SPECTRAL / 4)


def test_its_family_is_checked(system):
    with pytest.raises(InputError, match="columns = 'X9'"):
        system(BAYS, columns="X9")
