"""A value that a message offers works, a limit has its unit, and a warning concerns the result alone."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest

from pbpd_lab import AssumptionWarning, Building, InputError, Q, analysis, assess, components, demand, design
from tests.design.test_systems import SYSTEMS

BUILDING = Building(Q([4.1, 3.7, 3.7], "m"), Q([1500] * 3, "kN"))
SPECTRUM, BAYS, STEEL = demand.asce7(1.0, 0.6), Q([7.3], "m"), (Q(345, "MPa"), Q(200, "GPa"))
FRAME = analysis.moment_frame(BUILDING, BAYS, "IPE500", "HEB400", *STEEL)
CURVE = analysis.CapacityCurve(Q([0, 0.1, 2 / 3], "m"), Q([0, 2000 / 3, 2000 / 3], "kN"))
CONCRETE = components.concrete_section(
    Q(300, "mm"), Q(500, "mm"), [4, 2], Q(20, "mm"), Q(50, "mm"), Q(30, "MPa"), Q(420, "MPa")
)


def design_for(system, drift):
    return design.pbpd(BUILDING, system(BAYS), design.Objective(SPECTRUM, drift))


# A call of one value, a value that it refuses, and what precedes the limit in the message.
LIMITS = {
    **{each.name: (lambda drift, each=each: design_for(each, drift), 0.0005, "below the") for each in SYSTEMS},
    "base shear": (lambda x: design.base_shear(BUILDING, Q(1, "s"), SPECTRUM, 0.01 / 3, x), 0.001, "yield_drift ="),
    "floor load": (lambda x: design.MomentFrame(BAYS, floor_load=x), Q(5, "MPa"), "at most"),
    "floor load in psf": (lambda x: design.MomentFrame(BAYS, floor_load=x), Q(5000, "psf"), "at most"),
    "drift": (lambda x: design.Objective(SPECTRUM, x), Q(25, "%"), "at most"),
    "curve": (CURVE.shear_at, Q(1, "m"), "ends at"),
    "pushover": (lambda x: analysis.pushover(FRAME, [1, 2, 3], 0.02 / 3).state_at(x), 0.1, "of the curve,"),
    "peak": (lambda x: assess.behavior_factor(CURVE, period=Q(1, "s"), first_yield_shear=x), Q(1, "MN"), "peaks at"),
    "compression": (CONCRETE.nominal_moment, Q(1e6, "kN"), r"\(tension\) and"),
    "tension": (CONCRETE.nominal_moment, Q(1e6, "kN"), "between"),
    "plateau": (lambda x: demand.asce7(0.9, 0.3, x), Q(0.1, "s"), "sd1/sds ="),
    "backbone": (lambda x: analysis.with_backbone(FRAME, cap_rotation=0.1 / 3, ultimate_rotation=x), 0.01, "rotation,"),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", LIMITS)
def test_the_limit_that_a_refusal_prints_is_accepted(name):
    call, wrong, before = LIMITS[name]
    with pytest.raises(InputError, match=before) as refusal:
        call(wrong)
    number, unit = re.search(rf"{before} (-?\d+(?:\.\d+)?) ?(%|(?:MPa|psf|kN|m|s)\b|)", str(refusal.value)).groups()
    assert call(Q(float(number), unit)) is not None


def warnings_of(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call()
    return result, [str(each.message) for each in caught]


def assert_no_repeats(messages):
    kinds = [re.sub(r"[\d.]+", "", message) for message in messages]
    assert len(kinds) == len(set(kinds)), messages


TOWER = Building(Q([3.6] * 12, "m"), Q([2500] * 12, "kN"))
EUROCODE = design.Objective(demand.eurocode8(0.2, "B"), 0.02)


@pytest.mark.parametrize("stories", [6, 12])
def test_a_force_based_design_warns_only_of_its_own_period(stories):
    building = Building(TOWER.story_heights[:stories], TOWER.floor_weights[:stories])
    system = design.MomentFrame(Q([7] * 3, "m"), region="europe")
    result, messages = warnings_of(lambda: design.force_based(building, system, EUROCODE))
    period = analysis.modes(result.frame).periods.m[0]
    assert messages == [f"Eurocode 8's spectrum ends at 4 s; the value at {period:.3g} s is extrapolated."] * int(
        period > 4
    )


@pytest.mark.parametrize("method", [design.force_based, design.displacement_based, design.pbpd])
def test_a_fault_that_every_trial_has_is_reported_once(method):
    system = design.ConcreteMomentFrame(Q([3.0, 6], "m"), beam_depth=Q(800, "mm"))
    options = {"iterate": True} if method is design.pbpd else {}
    _, messages = warnings_of(lambda: method(BUILDING, system, design.Objective(SPECTRUM, 0.02), **options))
    assert sum("stockiest beam" in message for message in messages) == 1
    assert_no_repeats(messages)


@pytest.mark.parametrize(
    "call",
    [
        lambda frame, spectrum: assess.adaptive_pushover(frame, spectrum, 0.03),
        lambda frame, spectrum: assess.modal_pushover(frame, spectrum),
        lambda frame, spectrum: assess.linear_static(frame, spectrum),
        lambda frame, spectrum: assess.n2_method(analysis.pushover(frame, range(1, 13), 0.03), spectrum),
        lambda frame, spectrum: assess.energy_method(analysis.pushover(frame, range(1, 13), 0.03), spectrum),
    ],
)
def test_an_assessment_warns_once_of_a_period_past_the_spectrum(call):
    frame = analysis.moment_frame(TOWER, Q([7] * 3, "m"), "IPE400", "HEB400", *STEEL, hardening=0.05)
    _, messages = warnings_of(lambda: call(frame, EUROCODE.spectrum))
    assert sum("ends at 4 s" in message for message in messages) == 1


def test_a_warning_points_at_the_line_that_called():
    with pytest.warns(AssumptionWarning) as caught:
        design.pbpd(BUILDING, design.MomentFrame(BAYS), design.Objective(SPECTRUM, 0.02), period=Q(0.1, "s"))
    assert {each.filename for each in caught} == {__file__}


@pytest.mark.parametrize("method", ["shear_at", "bilinear"])
def test_past_the_end_of_its_strength_a_curve_does_not_ask_for_a_longer_push(method):
    fallen = analysis.CapacityCurve(Q([0, 0.1, 0.5], "m"), Q([0, 800, -200], "kN"))
    with pytest.raises(InputError, match=r"ends at 0.42 m. The structure has lost all its strength there"):
        getattr(fallen, method)(Q(0.45, "m"))
    with pytest.raises(InputError, match="Push further"):
        getattr(CURVE, method)(Q(1, "m"))


def test_a_pushover_that_ended_early_says_why_it_goes_no_further():
    weak = analysis.moment_frame(BUILDING, BAYS, "IPE300", "HEB300", *STEEL)
    push, _ = warnings_of(lambda: analysis.pushover(weak, [1, 2, 3], 0.2, p_delta=True))
    with pytest.raises(InputError, match="because the frame has lost all its lateral strength"):
        push.state_at(0.2)


@pytest.mark.parametrize("system", SYSTEMS)
def test_replace_keeps_a_value_that_is_named_even_if_it_was_the_default(system):
    us = system(BAYS)
    assert replace(us, region="europe", yield_stress=us.yield_stress).yield_stress == us.yield_stress
    moved = replace(us, bays=us.bays, region="europe", buildable=True, yield_stress=us.yield_stress)
    assert moved.yield_stress == us.yield_stress != replace(us, region="europe").yield_stress
    assert replace(moved, region="iran").yield_stress == us.yield_stress
    assert moved.elastic_modulus == system(BAYS, region="europe").elastic_modulus


def test_an_objective_that_is_changed_is_named_again_unless_it_was_given_a_name():
    assert replace(design.Objective(SPECTRUM, 0.02), target_drift=0.03).name.startswith("3% drift")
    assert replace(design.Objective(SPECTRUM, 0.02, "rare"), target_drift=0.03).name == "rare"


@pytest.mark.parametrize("method", [assess.n2_method, assess.energy_method, assess.capacity_spectrum_method])
def test_a_target_before_the_first_hinge_is_called_elastic(method):
    post = Building(Q([4], "m"), Q([200], "kN"))
    push = analysis.pushover(analysis.moment_frame(post, BAYS, "IPE500", "HEB400", *STEEL), [1], 0.05)
    found, first = method(push, SPECTRUM), push.events[0].base_shear
    assert "elastic" in repr(found) and found.state == "elastic" == assess.coefficient_method(push, SPECTRUM).state
    assert found.ductility == pytest.approx(float(found.base_shear / first)) and found.ductility < 0.5
    if method is assess.n2_method:
        assert [found.yield_shear.m, found.strength_ratio] == pytest.approx([first.m, found.ductility])
    assert warnings_of(lambda: method(push, SPECTRUM.scaled(6)))[0].state == "yielded"


def test_a_cloud_warns_below_its_data_as_it_does_above():
    cloud = assess.fit_cloud([0.2, 0.4, 0.8], [0.01, 0.021, 0.04])
    with pytest.warns(AssumptionWarning, match=r"0.10% is extrapolated.*smallest drift is 1.00%"):
        cloud.fragility(0.001)
    assert cloud.fragility(0.015).median == pytest.approx(0.3, rel=0.05)


@pytest.mark.parametrize("name", ["story_heights", "floor_weights"])
def test_a_collapse_margin_refuses_the_frame_of_another_building(name):
    result, _ = warnings_of(lambda: design_for(design.MomentFrame, 0.02))
    other = replace(BUILDING, **{name: getattr(BUILDING, name) * np.array([1, 1, 0.8])})
    with pytest.raises(InputError, match=rf"frame = .*Its {name} are"):
        assess.collapse_margin(
            result, [demand.el_centro()], frame=analysis.moment_frame(other, BAYS, "IPE500", "HEB400", *STEEL)
        )


def test_verifying_a_frame_whose_column_would_buckle_brings_a_warning():
    result, _ = warnings_of(lambda: design_for(design.BucklingRestrainedFrame, 0.02))
    weak, _ = warnings_of(lambda: result.with_sizes({("exterior column", 1): "W8x24"}))
    _, messages = warnings_of(lambda: assess.verify(weak, [demand.el_centro()]))
    assert sum("times its strength in compression" in message for message in messages) == 1


def test_a_percentage_is_offered_only_if_it_would_be_accepted():
    with pytest.raises(InputError, match="at most") as refusal:
        design.CoupledWalls(BAYS, coupling_ratio=0.9)
    assert "write" not in str(refusal.value)


@pytest.mark.parametrize(("drift", "is_offered"), [(0.02, True), (0.06, False)])
def test_a_longer_link_is_offered_only_if_it_fits_the_bay(drift, is_offered):
    def designed(length):
        system = design.EccentricBracedFrame(BAYS, link_length=length)
        return warnings_of(lambda: design.pbpd(BUILDING, system, design.Objective(SPECTRUM, drift)))[0]

    with pytest.raises(InputError, match="cannot take the rotation") as refusal:
        designed(Q(0.5, "m"))
    offered = re.findall(r"link_length at least ([\d.]+ m)", str(refusal.value))
    assert [designed(Q(length)).adequate for length in offered] == [True] * is_offered


@pytest.mark.parametrize("name", ["story_heights", "floor_weights"])
def test_a_design_cannot_be_moved_to_another_building(name):
    result, _ = warnings_of(lambda: design_for(design.MomentFrame, 0.02))
    with pytest.raises(InputError, match="Design again"):
        replace(result, building=replace(BUILDING, **{name: 1.2 * getattr(BUILDING, name)}))


def test_an_exponent_is_not_taken_for_a_percentage():
    with pytest.raises(InputError, match="exponent") as refusal:
        assess.ViscousDamper(0.1, exponent=5)
    assert "5%" not in str(refusal.value)
