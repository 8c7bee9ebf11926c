"""Bad input gets an InputError that names the argument, what was given and the fix."""

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, components, demand, design

STORIES = {"story_heights": Q([4, 3], "m"), "floor_weights": Q([900, 700], "kN")}
BUILDING, PERIOD, BAYS = Building(**STORIES), Q(0.6, "s"), Q([6, 6], "m")
STEEL = {"yield_stress": Q(345, "MPa"), "elastic_modulus": Q(200, "GPa")}
SHAPES = {"building": BUILDING, "bays": BAYS, "beams": "IPE400", "columns": "HEB300", **STEEL}
FRAME = analysis.moment_frame(**SHAPES)
DEMAND = {"building": BUILDING, "period": PERIOD, "spectral_acceleration": Q(0.8, "g0")}
MECHANISM = {"building": BUILDING, "bays": BAYS, "base_moment": Q(150, "kNm"), "hinge_offset": Q(0.3, "m")}
RELATION = {"period": PERIOD, "ductility": 3}
GOAL = design.Objective(demand.asce7(sds=1.0, sd1=0.6), 0.02)
DESIGN = {"building": BUILDING, "system": design.MomentFrame(bays=BAYS), "objectives": GOAL}

GOOD_CALLS = {
    Building: STORIES,
    components.lightest_section: {"moment": Q(300, "kNm"), "yield_stress": Q(345, "MPa"), "axial_force": Q(9, "kN")},
    components.moment_curvature: {"section": "IPE400", **STEEL, "curvature": Q(0.01, "1/m"), "hardening": 0.01},
    demand.newmark_hall: RELATION,
    demand.nassar_krawinkler: RELATION | {"hardening": 0.02},
    demand.miranda: RELATION | {"site": "soft", "ground_period": Q(1, "s")},
    demand.lai_biggs: RELATION,
    demand.riddell_hidalgo_cruz: RELATION,
    demand.arias_hidalgo: RELATION | {"ground_period": Q(1, "s"), "k": 0.1},
    demand.vidic: RELATION | {"corner_period": Q(0.5, "s")},
    demand.asce7: {"sds": 1.0, "sd1": 0.6, "long_period": Q(6, "s")},
    demand.standard_2800: {"base_acceleration": 0.35, "soil": "II", "edition": 3},
    demand.eurocode8: {"ground_acceleration": 0.3, "ground_type": "B", "spectrum_type": 2, "damping": 0.02},
    demand.site_spectrum: {"periods": Q([0, 1], "s"), "accelerations": Q([1, 0.5], "g0")},
    design.energy_factor: RELATION | {"relation": demand.miranda},
    design.force_distribution: {"building": BUILDING, "period": PERIOD, "exponent": 0.5},
    design.code_distribution: {"building": BUILDING, "period": PERIOD},
    design.base_shear: DEMAND | {"yield_drift": 0.01, "target_drift": 0.02, "eta": 0.5, "pattern": [1, 2]},
    design.force_based_shear: DEMAND | {"behavior_factor": 8, "importance": 1.2},
    design.column_base_moment: {"building": BUILDING, "base_shear": Q(300, "kN"), "bays": BAYS, "psi": 1.1},
    design.beam_strengths: MECHANISM | {"floor_forces": Q([100, 200], "kN")},
    design.column_tree: MECHANISM
    | {"pattern": [1, 2], "beam_moments": Q([200, 100], "kNm"), "line": 1, "overstrength": 1.1, "drift": 0.02},
    analysis.moment_frame: SHAPES | {"beam_loads": Q(20, "kN/m"), "hardening": 0.02, "bases": "pinned"},
    analysis.elastic: {"frame": FRAME, "floor_forces": Q([1, 2], "kN")},
    analysis.modes: {"frame": FRAME},
    analysis.limit_load: {"frame": FRAME, "pattern": [1, 2]},
    analysis.pushover: {"frame": FRAME, "pattern": [1, 2], "roof_drift": 0.02},
    design.displacement_based: DESIGN | {"yield_drift": 0.01},
    assess.n2_method: {
        "structure": analysis.pushover(FRAME, [1, 2], 0.04),
        "spectrum": GOAL.spectrum,
        "corner_period": PERIOD,
    },
    assess.collapse_margin: {
        "result": design.pbpd(**DESIGN),
        "records": (demand.el_centro(),),
        "mce": GOAL.spectrum,
        "frame": FRAME,
        "period": PERIOD,
        "ratings": "BBC",
        "epsilon": 1.0,
        "damping": 0.05,
        "collapse_drift": 0.1,
        "executor": None,
    },
    assess.HazardCurve: {"intensities": Q([0.4, 0.6], "g0"), "return_periods": Q([475, 2475], "year")},
    assess.fit_cloud: {"intensities": Q([0.2, 0.3, 0.5], "g0"), "drifts": [0.01, 0.012, 0.02]},
    assess.Component: {"code": "C.10.11.001a", "quantities": [11, 11]},
    assess.earthquake_loss: {
        "response": analysis.time_history(FRAME, demand.el_centro()),
        "inventory": (assess.Component("C.10.11.001a", [11, 11]),),
        "replacement_cost": 1e6,
        "demolition": None,
    },
    assess.tune: {
        "result": design.pbpd(**DESIGN),
        "records": (demand.el_centro(),),
        "damping": 0.05,
        "executor": None,
    },
}


def spoiled(value):
    yield from (Q([1] * 7, "kelvin"), "nonsense", [], {})
    if isinstance(value, int | float | list | type(PERIOD)):
        yield from (Q(Q(value).m + bad, Q(value).units) for bad in (np.nan, np.inf))


@pytest.mark.parametrize("call", GOOD_CALLS, ids=lambda call: call.__name__)
def test_each_argument_of_a_good_call_is_checked(call):
    good = GOOD_CALLS[call]
    call(**good)
    for name, value in good.items():
        for bad in spoiled(value):
            with pytest.raises(InputError, match="shape" if name == "section" else f"{name} = "):
                call(**good | {name: bad})


@pytest.mark.parametrize(
    ("call", "changes", "message"),
    [
        (Building, {"story_heights": Q([4, 3], "kN")}, r"story_heights = \[4.0, 3.0\] kN.*Give a length"),
        (Building, {"story_heights": Q([4, 0], "m")}, "story_heights.*greater than 0"),
        (Building, {"story_heights": Q([4, 3, 3], "m")}, "story_heights has 3 values but floor_weights has 2"),
        (Building, {"floor_weights": Q([9, np.nan], "kN")}, r"floor_weights = \[9.0, nan\] kN.*NaN"),
        (demand.newmark_hall, {"period": Q(-1, "s")}, "period = -1 s.*at least 0"),
        (demand.newmark_hall, {"ductility": 0.5}, "ductility = 0.5.*at least 1"),
        (demand.newmark_hall, {"period": Q([1, 2], "s"), "ductility": [2, 3, 4]}, "ductility.*Make them match"),
        (demand.nassar_krawinkler, {"hardening": 2}, "hardening = 2.*write 0.02"),
        (demand.miranda, {"ground_period": None}, "ground_period = None.*required"),
        (demand.miranda, {"site": "rock", "ductility": 10}, "ductility = 10.*breaks down"),
        (demand.asce7, {"sds": 9.81}, "sds = 9.81.*State its unit"),
        (demand.asce7, {"long_period": Q(0.5, "s")}, "long_period = 0.5 s.*Increase"),
        (demand.eurocode8, {"ground_acceleration": 2.5}, "ground_acceleration = 2.5.*State its unit"),
        (demand.standard_2800, {"base_acceleration": 35}, "base_acceleration = 35.*State its unit"),
        (demand.site_spectrum, {"periods": Q([1, 1], "s")}, "periods = .*repeats"),
        (demand.site_spectrum, {"periods": Q([0, 1, 2], "s")}, "periods has 3 values and accelerations has 2"),
        (components.lightest_section, {"moment": Q(1e5, "kNm")}, "No shape carries moment = 100000.0 kNm.*stronger"),
        (components.moment_curvature, {"elastic_modulus": Q(200, "MPa")}, "yield_stress = 345 MPa.*units"),
        (design.energy_factor, {"relation": lambda period, ductility: -1}, "result of relation = -1"),
        (design.base_shear, {"period": Q(0, "s")}, "period = 0 s.*greater than 0"),
        (design.base_shear, {"period": Q([1, 2], "s")}, "period = .*one value"),
        (design.base_shear, {"target_drift": 0.005}, "target_drift = 0.005 is below yield_drift = 0.01.*Raise"),
        (design.base_shear, {"pattern": [2, -1]}, "pattern = .*zero or more"),
        (design.beam_strengths, {"floor_forces": Q([1, 2, 3], "kN")}, "floor_forces = .*3 values for 2 floors"),
        (design.beam_strengths, {"base_moment": Q(900, "kNm")}, "base_moment = 900 kNm.*Reduce"),
        (design.beam_strengths, {"hinge_offset": Q(3, "m")}, "hinge_offset = 3 m.*half the bay"),
        (design.column_tree, {"line": 4}, "line = 4.*1, 2, 3"),
        (analysis.moment_frame, {"beams": "W24x63"}, "beams = 'W24x63'.*Did you mean W24x62"),
        (analysis.moment_frame, {"columns": ["HEB300"] * 3}, "columns = .*3 shapes.*2 stories"),
        (analysis.pushover, {"pattern": [1, -1]}, "pattern = .*sum to zero"),
        (analysis.pushover, {"roof_drift": 4}, "roof_drift = 4.*write 0.04"),
    ],
)
def test_the_message_says_what_to_do(call, changes, message):
    with pytest.raises(InputError, match=message):
        call(**GOOD_CALLS[call] | changes)


def test_moments_in_place_of_shapes():
    with pytest.raises(InputError, match="beams = "):
        analysis.moment_frame(**SHAPES | {"beams": Q([400, 300], "kNm")})


def test_one_error_lists_every_bad_argument():
    with pytest.raises(InputError) as caught:
        design.base_shear(BUILDING, Q(2, "Hz"), Q(0.4, "g"), 0.01, 2)
    names = [line.split()[0] for line in str(caught.value).splitlines()]
    assert names == ["period", "spectral_acceleration", "target_drift"]


@pytest.mark.parametrize("hardening", [0, 0.03])
def test_a_frame_that_collapses_under_gravity(hardening):
    # A beam with fixed ends collapses at 16 Mp/L².
    collapse = 16 * components.section("IPE400").plastic_moment(STEEL["yield_stress"]) / BAYS[0] ** 2
    frame = analysis.moment_frame(**SHAPES, beam_loads=1.25 * collapse, hardening=hardening)
    for analyze in (lambda: analysis.limit_load(frame, [1, 2]), lambda: analysis.pushover(frame, [1, 2], 0.02)):
        with pytest.raises(InputError, match=r"frame collapses under gravity alone, at 80%.*stronger"):
            analyze()


def test_a_frame_that_buckles_under_its_weights():
    frame = analysis.moment_frame(**SHAPES | {"columns": "IPE100"})
    for analyze in (
        lambda: analysis.modes(frame, p_delta=True),
        lambda: analysis.pushover(frame, [1, 2], 0.02, p_delta=True),
    ):
        with pytest.raises(InputError, match=r"frame is unstable.*Stiffen"):
            analyze()
