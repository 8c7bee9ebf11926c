"""What the chapters on members and on verification, and the README, say in words about the office."""

import re
from pathlib import Path

import numpy as np
import pytest

from pbpd_lab import Q, assess, demand, design
from pbpd_lab.examples import office

ROOT = Path(__file__).parents[3]


def sizes(result, kind):
    return [member.size for member in result.of_kind(kind)]


def test_the_package_follows_the_hand_formulas_for_faces_and_point_loads():
    result, span, load = office.designs()["PBPD"], Q(30, "ft"), Q(1, "kip/ft")
    outer, inner = (
        Q([shape.si.depth / 2 for shape in sizes(result, f"{kind} column")], "m") for kind in ("exterior", "interior")
    )
    clear = span - outer - inner
    probable = 1.21 * Q([beam.plastic_moment(Q(50, "ksi")) for beam in sizes(result, "beam")])
    hinge_shear = 2 * probable / clear + load * clear / 2
    by_floor = (hinge_shear + load * outer + Q(7.5, "kip")).m_as("N")
    roof_moment = (probable + hinge_shear * outer + load * outer**2 / 2)[-1]
    assert result.si["P_ext"].value == pytest.approx(np.cumsum(by_floor[::-1])[::-1])
    assert result.si["M_ext"].value[-1] == pytest.approx(roof_moment.m_as("N*m"))


def test_a_stronger_beam_fails_only_columns_and_heavier_ones_mend_it():
    swapped = office.designs()["PBPD"].with_sizes({("beam", 3): "W24x76"})
    assert {member.kind for member in swapped.members if not member.adequate} == {"exterior column", "interior column"}
    tiers = [("exterior", (3, 4), "W24x131"), ("interior", (3, 4), "W24x192"), ("interior", (1, 2), "W24x229")]
    heavier = {(f"{kind} column", story): shape for kind, stories, shape in tiers for story in stories}
    assert swapped.with_sizes(heavier).adequate


def test_the_faces_give_back_more_than_the_rules_take_in_the_office():
    lightest, ruled, built = (
        design.pbpd(office.OFFICE, design.MomentFrame(bays=office.SYSTEM.bays, **options), office.OBJECTIVE).weight
        for options in ({"buildable": False}, {"hinge_offset": Q(0, "ft")}, {})
    )
    assert built < lightest < ruled


@pytest.mark.parametrize(
    ("name", "damping", "drift", "yielding"),
    [("PBPD", 0.05, 1.7, 0), ("Force-based", 0.05, 2.2, 30), ("PBPD", 0.025, 1.9, 1), ("Force-based", 0.025, 2.4, 40)],
)
def test_the_headline_figures_are_those_that_the_readme_prints(name, damping, drift, yielding):
    checked = assess.verify(office.designs()[name], demand.far_field_records(), damping=damping, progress=False)
    assert round(100 * checked.median_peak_drift, 1) == drift
    assert (checked.unintended_rotations > 0).sum() == yielding
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    row = re.search(rf"with {100 * damping:g}% damping.*", readme)[0]
    words = re.split("force-based", row)[name == "Force-based"]
    assert f" {drift}%" in words and re.search(rf"under {yielding}\b" if yielding else "no unintended hinge", words)


def test_the_force_based_office_has_two_thirds_of_the_steel():
    usual, plastic = office.designs().values()
    assert float(usual.weight / plastic.weight) == pytest.approx(2 / 3, abs=0.02)


def test_the_exercise_states_the_yield_drift_and_period_of_the_office():
    measured = office.designs()["PBPD"].measured
    stated = (
        f"a period of {measured.model_period.m_as('s'):.2f} s and a yield drift of {measured.model_yield_drift:.2%}"
    )
    assert stated in " ".join((ROOT / "book/method/verification.md").read_text(encoding="utf-8").split())
