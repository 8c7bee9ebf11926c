"""The explorers of the assessment chapters show what their prompts lead a reader to expect."""

import math

import pytest

from pbpd_lab import AssumptionWarning, Q, analysis, assess, demand
from pbpd_lab.examples import office
from pbpd_lab.teaching.chapters import behavior_factor, higher_modes, linear_procedures, target_displacement
from pbpd_lab.teaching.drawing import hinge_states
from tests.shear_frames import STIFFNESS, STRENGTH, H, shear_frame


def number(text):
    return float(text.split()[0].rstrip("%,"))


def test_the_pseudo_force_grows_but_the_real_shear_does_not():
    draw = linear_procedures.explorer().draw
    design, stronger = (draw(scale, assess.LIFE_SAFETY).readout for scale in (1.0, 1.5))
    for name in office.designs():
        dcr, shear = f"{name}: largest DCR", f"{name}: real shear"
        assert number(stronger[dcr]) / number(design[dcr]) == pytest.approx(1.5, abs=0.05)  # gravity does not grow
        assert number(stronger[shear]) == pytest.approx(number(design[shear]), rel=0.05)


def test_the_linear_check_is_tightest_where_the_lighter_columns_begin():
    result = office.designs()["Force-based"]
    with pytest.warns(AssumptionWarning, match="does not apply"):
        found = assess.linear_static(result.frame, office.SPECTRUM.scaled(1.5))
    ratios, sections = found.acceptance(assess.COLLAPSE_PREVENTION), result.frame.sections
    worst = max(ratios, key=ratios.get)
    assert worst.startswith("column 3-") and ratios[worst] < 1
    assert sections[worst] != sections[worst.replace("3-", "2-")]


def test_the_linear_check_fails_before_the_yielding_frame_reaches_a_limit():
    draw, level = linear_procedures.explorer().draw, assess.COLLAPSE_PREVENTION
    for scale, past_the_drift_limit in ((1.6, False), (1.8, True)):
        shown = draw(scale, level).readout
        rotation, drift = shown["Force-based: pushover"].split("story drift")
        assert "fails" in shown["Force-based: linear check"]
        assert number(rotation) < level.plastic_rotation
        assert (number(drift) / 100 > level.drift) == past_the_drift_limit


def test_each_hinge_gets_the_dot_of_its_state():
    push = analysis.pushover(shear_frame(1), [1], 0.06)
    for rotation, radius in ((0.01, 4.3), (0.03, 5.6), (0.045, 7.0)):
        found = assess.performance(push, STRENGTH / STIFFNESS / H + rotation)
        (panel,) = hinge_states.states_figure({"Portal": found}).panels
        assert panel.svg.count(f'r="{radius}"') == 4 + 1  # and one in the key
    assert "beyond collapse prevention" in found._repr_html_()
    assert hinge_states.abbreviation(found.state) == "> CP"


def test_the_second_line_trades_ductility_for_overstrength_and_leaves_r():
    result = office.designs()["Force-based"]
    push = analysis.pushover(result.frame, result.base_shear.floor_forces, 0.041, p_delta=True)
    draw = behavior_factor.explorer({"Force-based": push}).draw
    level, sloped = (draw("Force-based", demand.newmark_hall, hardening, 0.015).readout for hardening in (False, True))
    assert number(sloped["μ"]) > number(level["μ"])
    assert number(sloped["Ω"]) < number(level["Ω"])
    assert sloped["R"] == level["R"]


def test_the_performance_point_leaves_the_elastic_line_and_then_the_curve():
    draw = target_displacement.explorer().draw
    weak, design = (draw("ATC-40", 0.6, intensity).readout for intensity in (0.25, 1.0))
    assert float(weak["μ"]) < 1 and weak["ξ_eff"] == "5.0%"
    mu = number(design["μ"])
    assert number(design["T_eff"]) == pytest.approx(0.6 * math.sqrt(mu / (1 + 0.03 * (mu - 1))), abs=0.015)
    assert any("beyond the end" in mark.svg for mark in draw("ATC-40", 0.3, 1.75).marks)


def test_a_collapse_runs_off_the_plot_of_the_scatter():
    peaks, targets = {"Case": Q([1, 2, 3, math.inf], "cm")}, {"Case": Q([1, 2, 3, 4, 5], "cm")}
    (panel,) = target_displacement.scatter(["Case"], peaks, targets, "ABCDE").panels
    steps = panel.axes.lines[0].get_xdata()
    assert steps[:4] == pytest.approx([0, 10, 20, 30])
    assert panel.axes.get_xlim()[1] < steps[4] < math.inf


def test_the_table_of_errors_agrees_with_the_explorer():
    checked = {"PBPD": assess.verify(office.designs()["PBPD"], demand.far_field_records()[::8], progress=False)}
    errors = higher_modes.errors(checked)["PBPD"]
    shown = higher_modes.explorer(checked).draw(checked["PBPD"], "Uniform", 3).readout
    assert number(shown["Single run: error"]) == round(100 * errors["Uniform"])
    assert number(shown["MPA: error"]) == round(100 * errors["MPA"])
    assert errors["MPA"] < errors["Uniform"]
