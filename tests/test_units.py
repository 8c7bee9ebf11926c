import pickle
import subprocess
import sys

import numpy as np
import pint
import pytest

from pbpd_lab import Building, InputError, Q, analysis, components, demand, design

LBF, FOOT, INCH, G = 4.4482216152605, 0.3048, 0.0254, 9.80665
BUILDING = Building(Q([14, 13, 13, 13], "ft"), Q([519, 519, 519, 518], "kip"))
CHECK_VALUE = pytest.approx(0.2284, abs=5e-5)


def coefficient(building=BUILDING, **changes):
    given = {"period": Q(0.81, "s"), "spectral_acceleration": Q(0.74, "g0"), "yield_drift": 0.01, "target_drift": 0.02}
    return design.base_shear(building, **given | changes).coefficient


@pytest.mark.parametrize(
    ("spelling", "si_unit", "size"),
    [
        ("ksf", "Pa", 1000 * LBF / FOOT**2),
        ("psf", "Pa", LBF / FOOT**2),
        ("klf", "N/m", 1000 * LBF / FOOT),
        ("plf", "N/m", LBF / FOOT),
        ("kip-ft", "N*m", 1000 * LBF * FOOT),
        ("ft-kips", "N*m", 1000 * LBF * FOOT),
        ("kip-inch", "N*m", 1000 * LBF * INCH),
        ("kip-ft/ft", "N", 1000 * LBF),
        ("kNm", "N*m", 1000),
        ("kN-m", "N*m", 1000),
        ("kN.m", "N*m", 1000),
        ("Nm", "N*m", 1),
        ("kNmm", "N*m", 1),
        ("N/Nmm", "1/m", 1000),
        ("tonf", "N", 1000 * G),
        ("tonf-m", "N*m", 1000 * G),
        ("kgf/cm^2", "Pa", G * 1e4),
        ("kgf/cm2", "Pa", G * 1e4),
        ("in4", "m**4", INCH**4),
        ("g0", "m/s**2", G),
    ],
)
def test_engineers_spellings_work_in_both_directions(spelling, si_unit, size):
    assert Q(1, spelling).m_as(si_unit) == pytest.approx(size)
    assert Q(f"2 {spelling}").m_as(si_unit) == pytest.approx(2 * size)
    assert Q(size, si_unit).to(spelling).m == pytest.approx(1)


@pytest.mark.parametrize(("text", "feet"), [("12 ft 6 in", 12.5), ("12'-6\"", 12.5), ("-0 ft 6 in", -0.5)])
def test_feet_and_inches_add(text, feet):
    assert Q(text).m_as("ft") == pytest.approx(feet)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5 m", "decimals or thousands"),
        ("1,500 kN", "decimals or thousands"),
        ("1 500 kN", "not one number"),
        ("12 ft 1", "not a known unit"),
        ("3 m 1 cm", "not a known unit"),
        ("2 m,s", "not a known unit"),
        ("3 furlongz", "not a known unit"),
        ("", "not one number"),
    ],
)
def test_text_that_pint_would_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Q(text)


def test_a_decimal_comma_is_traced_to_its_argument():
    with pytest.raises(InputError, match=r"story_heights = .*'1,5 m'.*decimal point"):
        Building(["1,5 m"], Q([100], "kN"))


def test_lists_of_quantities_keep_their_units_at_any_depth():
    assert Q([Q(1, "m"), "50 cm"]).m_as("m") == pytest.approx([1, 0.5])
    assert Q([[Q(20, "mm/m")], [Q(1, "%")]]).m_as("") == pytest.approx(np.array([[0.02], [0.01]]))


@pytest.mark.parametrize("value", [[Q(1, "m"), Q(1, "s")], [Q(1, "m"), 2], [Q([1, 2], "m"), Q(1, "m")], [1, None]])
def test_an_uneven_list_is_refused(value):
    with pytest.raises(InputError, match=r"one dimension|an even list"):
        Q(value)


@pytest.mark.parametrize(
    ("name", "value", "fix"),
    [
        ("spectral_acceleration", Q(0.4, "g"), "gram.*'g0'"),
        ("spectral_acceleration", "0.4 g", "gram.*'g0'"),
        ("spectral_acceleration", 0.4, "no unit.*g0"),
        ("spectral_acceleration", Q(40, "%"), "ratio.*g0"),
        ("target_drift", 2, "For 2%, write 0.02"),
        ("target_drift", Q(25, "%"), r"at most 20%\. Give"),
        ("target_drift", Q(1, "degree"), "angle"),
        ("target_drift", Q(80, "mm"), "drift ratio"),
        ("period", Q(2, "Hz"), "frequency.*1/f"),
        ("period", Q(6, "rad/s"), "frequency.*2π/ω"),
        ("period", 0.8, "no unit"),
    ],
)
def test_a_trap_names_the_argument_and_the_fix(name, value, fix):
    with pytest.raises(InputError, match=f"{name} = .*{fix}"):
        coefficient(**{name: value})


@pytest.mark.parametrize("mass", ["kg", "lb", "t", "ton"])
def test_a_mass_is_not_a_weight(mass):
    with pytest.raises(InputError, match=r"floor_weights = .*mass.*kgf"):
        Building(Q([3], "m"), Q([500], mass))


@pytest.mark.parametrize("drift", [Q(80, "mm") / Q(4, "m"), Q(2, "%"), "2%", Q(0.02, "rad"), np.float32(0.02)])
def test_a_drift_in_any_form(drift):
    assert coefficient(target_drift=drift) == CHECK_VALUE


def test_a_pattern_in_any_form():
    forms = ([1, 2, 3, 4], Q([1, 2, 3, 4], "kN"), ["1 kN", "2000 N", "3 kN", "4 kN"], ["10%", "20%", "30%", "40%"])
    assert [coefficient(pattern=form) for form in forms[1:]] == pytest.approx([coefficient(pattern=forms[0])] * 3)


def test_quantities_from_a_second_registry():
    other = pint.UnitRegistry()
    other.define("storey = 13 * foot")
    building = Building(other.Quantity([14 / 13, 1, 1, 1], "storey"), other.Quantity([519, 519, 519, 518], "kip"))
    drift = other.Quantity(80, "mm") / other.Quantity(4, "m")
    assert coefficient(building, period=other.Quantity(810, "ms"), target_drift=drift) == CHECK_VALUE
    assert building.height.m_as("ft") == pytest.approx(53)


def test_pickles_load_in_a_process_that_replaced_its_registry():
    script = """
import pickle, sys, pint
from pbpd_lab import Q, design
pint.set_application_registry(pint.UnitRegistry())
Q(1, "m")
building, moment = pickle.loads(sys.stdin.buffer.read())
print(design.base_shear(building, Q(0.81, "s"), Q(0.74, "g0"), 0.01, 0.02).coefficient, moment.m_as("N*m"))
"""
    sent = pickle.dumps((Building(BUILDING.story_heights, BUILDING.floor_weights.to("tonf")), Q(2, "kNm")))
    found, moment = map(float, subprocess.check_output([sys.executable, "-c", script], input=sent).split())
    assert (found, moment) == (CHECK_VALUE, pytest.approx(2000))


def design_and_push(force, length, stress):
    """Each result of a whole design, with the unit that it should come back in."""
    building = Building(Q([4.2, 3.6, 3.6], "m").to(length), Q([2000, 1900, 1500], "kN").to(force))
    bays, fy, modulus = Q([7, 9], "m").to(length), Q(345, "MPa").to(stress), Q(200, "GPa").to(stress)
    loads, offset = Q(25, "kN/m").to(f"{force}/{length}"), Q(0.4, "m").to(length)
    spectrum = demand.asce7(Q(1, "g0").to(f"{length}/s**2"), 0.6)
    shear = design.base_shear(building, Q(0.7, "s"), spectrum, 0.01, 0.02, p_delta=True)
    base = design.column_base_moment(building, shear.force, bays)
    beams = design.beam_strengths(building, shear.floor_forces, bays, base, hinge_offset=offset)
    tree = design.column_tree(
        building, shear.floor_forces, bays, beams, base, line=2, beam_loads=loads, hinge_offset=offset, drift=0.02
    )
    shapes = [[components.lightest_section(moment, fy) for moment in moments] for moments in (beams, tree.moments)]
    frame = analysis.moment_frame(building, bays, *shapes, fy, modulus, beam_loads=loads, hardening=0.02)
    push, moment = analysis.pushover(frame, shear.floor_forces, 0.03, p_delta=True), f"{force}*{length}"
    return [
        (shear.floor_forces, force),
        (design.force_based_shear(building, Q(0.7, "s"), spectrum, 8).floor_forces, force),
        (beams, moment),
        (tree.moments, moment),
        (tree.axial_forces, force),
        (analysis.modes(frame).periods, "s"),
        (analysis.elastic(frame, shear.floor_forces).floor_displacements, length),
        (analysis.limit_load(frame, shear.floor_forces).base_shear, force),
        (push.base_shear, force),
        (push.roof_displacement, length),
        (push.work, moment),
    ]


@pytest.mark.parametrize(
    "system", [("kip", "ft", "ksi"), ("lbf", "in", "psi"), ("tonf", "m", "kgf/cm^2"), ("N", "mm", "MPa")], ids=str
)
def test_same_answer_in_every_system_and_in_its_own_units(system):
    for (found, unit), (in_si, _) in zip(design_and_push(*system), design_and_push("kN", "m", "MPa"), strict=True):
        assert found.units == Q(1, unit).units
        assert found.m_as(in_si.units) == pytest.approx(in_si.m, rel=1e-7)


def test_the_users_format_for_printing_units_changes_no_result(monkeypatch):
    monkeypatch.setattr(pint.get_application_registry().get().formatter, "default_format", "~L")
    assert Q(Q(2, "kN*m"), Q(1, "N*m").units).magnitude == 2000
