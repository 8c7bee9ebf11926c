"""Beams between two pins, and members that are given in pieces. All numbers are in kN and m."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from pbpd_lab import AnalysisWarning, Building, InputError, Q, analysis, assess, components, demand

SPECTRUM, STEEL = demand.asce7(1.0, 0.6), (Q(345, "MPa"), Q(200, "GPa"))
RECORD = demand.Record(demand.el_centro().acceleration[:200], demand.el_centro().dt)


def portal(*, cuts=(), column_cuts=(), point_load=0, beam=None, **options):
    model = analysis.Model(Building(Q([4], "m"), Q([400], "kN")), *STEEL, **options)
    for x in Q([0, 6], "m"):
        joints = [model.joint(x, 0), *(model.joint(x, height=Q(y, "m")) for y in column_cuts), model.joint(x, 1)]
        for ends in pairwise(joints):
            model.column(*ends, "HEB240")
    joints = [model.joint(Q(x, "m"), 1) for x in (0, *cuts, 6)]
    for ends in pairwise(joints):
        model.beam(*ends, "IPE300", **beam or {})
    model.load(joints[1], Q(point_load, "kN"))
    return model.frame()


def pinned(load, **options):
    return portal(beam={"load": Q(load, "kN/m"), "pinned": True}, **options)


ANALYSES = {
    "limit load": lambda frame: analysis.limit_load(frame, [1]).base_shear.m,
    "pushover": lambda frame: analysis.pushover(frame, [1], 0.05).base_shear.m,
    "modal": lambda frame: assess.modal_pushover(frame, SPECTRUM).story_drifts,
    "adaptive": lambda frame: assess.adaptive_pushover(frame, SPECTRUM, 0.05).base_shear.m,
    "history": lambda frame: analysis.time_history(frame, RECORD).peak_story_drifts,
    "suite": lambda frame: analysis.run_suite(frame, [RECORD]).peak_story_drifts,
}


@pytest.mark.parametrize("hardening", [0, 0.02])
@pytest.mark.parametrize("name", ANALYSES)
def test_a_loaded_beam_between_pins_is_a_strut_until_it_is_overloaded(name, hardening):
    run = ANALYSES[name]
    assert run(pinned(20, hardening=hardening)) == pytest.approx(
        run(pinned(20, hardening=hardening, span_hinges=False))
    )
    share = 345e3 * components.section("IPE300").plastic_modulus.m_as("m**3") / (60 * 6**2 / 8)
    with pytest.raises(InputError, match=rf"collapses under gravity alone, at {share:.0%} of its loads.*'beam 1-1'"):
        run(pinned(60, hardening=hardening))


def test_the_linear_procedure_does_not_accept_a_beam_that_falls_under_its_load():
    with pytest.raises(InputError, match="collapses under gravity alone"):
        assess.linear_static(pinned(60), SPECTRUM)


@pytest.mark.parametrize("column_cuts", [[2], [0.2], [1, 2.5, 3.9]])
def test_joints_along_the_columns_do_not_change_the_hardening(column_cuts):
    split, whole = (portal(column_cuts=cuts, hardening=0.02) for cuts in (column_cuts, ()))
    assert ANALYSES["pushover"](split) == pytest.approx(ANALYSES["pushover"](whole))


@pytest.mark.parametrize("beam", [{}, {"hinge_offset": Q(0.4, "m"), "reduced_section": 0.7}])
def test_a_small_point_load_along_a_beam_changes_its_strength_little(beam):
    loaded, whole = portal(cuts=[1.5], point_load=1e-3, hardening=0.01, beam=beam), portal(hardening=0.01, beam=beam)
    assert ANALYSES["pushover"](loaded)[-1] == pytest.approx(ANALYSES["pushover"](whole)[-1], rel=1e-4)


def test_a_beam_can_hinge_under_a_point_load():
    with pytest.raises(InputError, match="gravity alone") as refusal:
        analysis.limit_load(portal(cuts=[3], point_load=400), [1])
    strength = 345e3 * components.section("IPE300").plastic_modulus.m_as("m**3")
    assert f"at {8 * strength / 6 / 400:.0%}" in str(refusal.value)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_pieces_share_the_rule_and_the_demand_of_the_whole():
    beam = {"load": Q(10, "kN/m"), "hinge_offset": Q(0.3, "m")}
    split, whole = portal(cuts=[1, 2.5], column_cuts=[1], beam=beam), portal(beam=beam)
    for role in ("beam", "column"):
        rules = [analysis.Deterioration.of(analysis.with_deterioration(each), f"{role} 1-1") for each in (split, whole)]
        assert list(vars(rules[0]).values()) == pytest.approx(list(vars(rules[1]).values()))
    first, second = (assess.linear_static(each, SPECTRUM) for each in (split, whole))
    assert [first.dcrs[f"beam 1-{n}"] for n in (1, 2, 3)] == pytest.approx([second.dcrs["beam 1-1"]] * 3)
    assert first.story_dcrs == pytest.approx(second.story_dcrs)


@pytest.mark.filterwarnings("ignore::pbpd_lab.AssumptionWarning")
def test_a_softened_beam_that_falls_under_its_load_is_a_collapse():
    """Its ends soften to a tenth of Mp, and then the span cannot carry w L²/8 = 1.25 Mp."""
    rule = analysis.Deterioration(cap_rotation=0.002, post_cap_rotation=0.05, residual_strength=0.1)
    frame = portal(beam={"load": Q(60, "kN/m"), "deterioration": rule, "strength": Q([217, 217], "kN*m")})
    with pytest.warns(AnalysisWarning, match="can no longer carry its gravity load"):
        history = analysis.time_history(frame, RECORD.scaled(4))
    assert history.collapsed and np.max(history.peak_story_drifts) < 0.1


def test_a_frame_that_needs_its_braces_unbuckled_has_no_limit_load():
    model = analysis.Model(Building(Q([4], "m"), Q([400], "kN")), *STEEL)
    apex = model.joint(Q(3, "m"), 1)
    for x in Q([0, 6], "m"):
        model.brace(model.joint(x, 0), apex, "HSS6x6x3/8")
    model.load(apex, Q(1000, "kN"))
    assert analysis.pushover(model.frame(), [1], 1e-4).events == ()
    with pytest.raises(InputError, match="gravity alone once its braces have buckled"):
        analysis.limit_load(model.frame(), [1])


def test_a_frame_takes_its_building_in_other_units_but_no_other_building():
    frame = portal()
    in_us_units = replace(frame, building=Building(Q([4], "m").to("ft"), Q([400], "kN").to("kip")))
    assert ANALYSES["limit load"](in_us_units) == pytest.approx(Q(ANALYSES["limit load"](frame), "kN").m_as("kip"))
    with pytest.raises(InputError, match="Build the frame again"):
        replace(frame, building=Building(Q([4], "m"), Q([800], "kN")))


@pytest.mark.parametrize("cut", [0.3, 0.9, 5.5])
def test_a_piece_may_be_shorter_than_the_offset_of_the_hinges(cut):
    beam = {"hinge_offset": Q(0.5, "m"), "reduced_section": 0.7}
    assert ANALYSES["limit load"](portal(cuts=[cut], beam=beam)) == pytest.approx(
        ANALYSES["limit load"](portal(beam=beam))
    )
    with pytest.raises(InputError, match=r"hinges of 'beam 1-1' would meet.*hinge_offset"):
        portal(cuts=[cut], beam={"hinge_offset": Q(3, "m")})
