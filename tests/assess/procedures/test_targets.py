"""Target displacements, against closed forms for bilinear curves."""

import math
from functools import partial

import numpy as np
import pytest

from pbpd_lab import Building, InputError, Q, analysis, assess, demand, design
from pbpd_lab.errors import AnalysisWarning, AssumptionWarning, RangeWarning
from tests.shear_frames import STIFFNESS, H, W, shear_frame

G = 9.80665
SPECTRUM = demand.asce7(sds=1.0, sd1=0.6)
FEMA_356 = partial(assess.coefficient_method, version="FEMA 356")
ATC_40 = partial(assess.capacity_spectrum_method, version="ATC-40")
METHODS = [assess.coefficient_method, FEMA_356, assess.capacity_spectrum_method, ATC_40, assess.energy_method]


def elastic(period, spectrum=SPECTRUM):
    return spectrum(Q(period, "s")).m * G * (period / (2 * math.pi)) ** 2


def shaped(period, ratio, ductilities, shears, gamma=1.0, mass_ratio=1.0):
    """A structure of 1000 kN, `ratio` times too weak to stay elastic. The points are multiples of the yield point."""
    d_y, v_y = gamma * elastic(period) / ratio, 1000 * mass_ratio * SPECTRUM(Q(period, "s")).m / ratio
    curve = analysis.CapacityCurve(Q(ductilities, "m") * d_y, Q(shears, "kN") * v_y)
    return assess.EquivalentOscillator(curve, Q(period, "s"), Q(1000, "kN"), gamma, mass_ratio)


def bilinear(period, ratio, slope=0.0, reach=30, **modal):
    return shaped(period, ratio, [0, 1, reach], [0, 1, 1 + slope * (reach - 1)], **modal)


@pytest.mark.parametrize("method", [*METHODS[:-1], partial(assess.energy_method, modal_mass=True)])
@pytest.mark.parametrize("period", [0.3, 1.2])
def test_an_elastic_structure_moves_gamma_times_the_spectral_displacement(method, period):
    found = method(bilinear(period, 0.8, gamma=1.3, mass_ratio=0.8), SPECTRUM)
    # The fitted damping factors are 0.998 at 5%, not 1.
    assert found.roof_displacement.m == pytest.approx(1.3 * elastic(period), rel=2.5e-3)
    assert found.base_shear.m == pytest.approx(800 * SPECTRUM(Q(period, "s")).m, rel=2.5e-3)


@pytest.mark.parametrize(
    ("period", "site", "c1", "c2"),
    [
        (0.15, "D", 2.25, 1.28125),
        (0.5, "D", 1.2, 1.045),
        (0.5, "B", 1 + 12 / 130, 1.045),
        (0.8, "C", 1 + 3 / 57.6, 1),
        (1.5, "D", 1, 1),
    ],
)
def test_fema_440_coefficients(period, site, c1, c2):
    found = assess.coefficient_method(bilinear(period, 4, 0.03, gamma=1.3, mass_ratio=0.8), SPECTRUM, site_class=site)
    assert (found.strength_ratio, found.c0, found.c1, found.c2, found.c3) == pytest.approx((4, 1.3, c1, c2, 1))
    assert found.roof_displacement.m == pytest.approx(1.3 * c1 * c2 * elastic(period))
    assert found.strength_limit == math.inf


@pytest.mark.parametrize(
    ("period", "slope", "c1", "c3"), [(0.5, 0.05, 1.1, 1), (0.55, 0, 1.05, 1), (1, -0.02, 1, 1 + 0.02 * 3**1.5)]
)
def test_fema_356_coefficients(period, slope, c1, c3):
    found = FEMA_356(bilinear(period, 4, slope), SPECTRUM, c2=1.1)  # C1 is at its cap
    assert found.roof_displacement.m == pytest.approx(c1 * 1.1 * c3 * elastic(period))


def test_fema_356_below_its_cap():
    assert FEMA_356(bilinear(0.4, 1.25), SPECTRUM).c1 == pytest.approx((1 + 0.25 * 1.5) / 1.25)


def test_the_effective_period_follows_the_secant():
    # The curve has an area of 0.04 above the secant through (1, 0.6), and as much below the corner at Vy = 1.
    found = FEMA_356(shaped(1.0, 4, [0, 0.2, 1, 28 / 15, 9], [0, 0.2, 0.6, 1, 1]), SPECTRUM)
    assert found.effective_period.m == pytest.approx(0.6**-0.5)
    assert found.roof_displacement.m == pytest.approx(elastic(0.6**-0.5))


def test_the_strength_limit():
    falling = bilinear(1.0, 2, -0.1, reach=9)
    assert assess.coefficient_method(falling, SPECTRUM).strength_limit == pytest.approx(1 + 1 / 0.08 / 4)
    all_p_delta = assess.coefficient_method(falling, SPECTRUM, p_delta_slope=-0.1)
    assert all_p_delta.strength_limit == pytest.approx(1 + 10 / 4)
    split = assess.coefficient_method(falling, SPECTRUM, p_delta_slope=-0.05, near_field_factor=0.2)
    assert split.strength_limit == pytest.approx(1 + 1 / 0.06 / 4)
    longer = assess.coefficient_method(bilinear(2.0, 2, -0.1, reach=9), SPECTRUM)
    assert longer.strength_limit == pytest.approx(1 + 12.5 ** (1 + 0.15 * math.log(2)) / 4)
    with pytest.warns(RangeWarning, match="strength is left"), pytest.warns(RangeWarning, match="dynamically unstable"):
        assess.coefficient_method(bilinear(1.0, 4.2, -0.1, reach=9), SPECTRUM)


def test_the_strength_limit_holds_for_fema_356_too():
    with pytest.warns(RangeWarning, match="strength is left"), pytest.warns(RangeWarning, match="4.20, is above"):
        FEMA_356(bilinear(1.0, 4.2, -0.1, reach=9), SPECTRUM)


def test_a_verdict_that_rests_on_an_unknown_p_delta_slope_warns():
    doubt = r"3.80, is within its limit of 4.1\d only if .* 3.50.* Give p_delta_slope"
    with pytest.warns(RangeWarning, match="strength is left"), pytest.warns(AssumptionWarning, match=doubt):
        assess.coefficient_method(bilinear(1.0, 3.8, -0.1, reach=9), SPECTRUM)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("near_field", [0.2, 0.8])
def test_a_fall_that_p_delta_causes_counts_in_full(sign, near_field):
    # The first of two stories yields. Its shear then falls by 2W/h, and the second story unloads as it does.
    push = analysis.pushover(shear_frame(2, [1, 9]), [sign, 2 * sign], 0.04, p_delta=True)
    first, second = STIFFNESS - 2 * W / H, STIFFNESS - W / H
    elastic_flexibility, falling_flexibility = 1 / first + 2 / 3 / second, -H / (2 * W) + 2 / 3 / second
    found = assess.coefficient_method(push, SPECTRUM, near_field_factor=near_field)
    power = 1 + 0.15 * math.log(found.effective_period.m)
    assert found.strength_limit == pytest.approx(
        1 + (-falling_flexibility / elastic_flexibility) ** power / 4, rel=0.01
    )


def test_a_site_class_that_the_spectrum_contradicts_warns():
    soft = demand.asce7(sds=1.0, sd1=1.2)
    with pytest.warns(AssumptionWarning, match="'B' is rock or dense soil, but .* reaches 1.2 s"):
        assess.coefficient_method(bilinear(0.5, 3), soft, site_class="B")
    with pytest.warns(AssumptionWarning, match="1.1 s is on this spectrum's plateau, which reaches 1.2 s"):
        assess.coefficient_method(bilinear(1.1, 2), soft)
    assert assess.coefficient_method(bilinear(0.5, 3), soft, site_class="E").c1 == pytest.approx(1 + 2 / 15)


def test_pinched_loops_in_a_structure_that_stays_elastic_warn():
    with pytest.warns(AssumptionWarning, match="still elastic at the target, which it makes 1.41 times"):
        assess.energy_method(bilinear(1.0, 0.5), SPECTRUM, eta=0.5)


@pytest.mark.parametrize(
    ("behavior", "ductility", "damping"),
    [("A", 1.25, 5 + 12.74), ("A", 2, 5 + 31.85 * 0.875), ("B", 2, 5 + 31.85 * 0.622), ("C", 2, 5 + 31.85 * 0.33)],
)
def test_atc_40_backward_from_a_chosen_ductility(behavior, ductility, damping):
    # Elastoplastic, so x = 1 − 1/μ and the secant period is T √μ. On the 1/T branch, μ = R SRV √μ.
    ratio = math.sqrt(ductility) / ((2.31 - 0.41 * math.log(damping)) / 1.65)
    point = ATC_40(bilinear(1.0, ratio), SPECTRUM, behavior=behavior)
    found = (point.ductility, point.effective_period.m, 100 * point.effective_damping)
    assert found == pytest.approx((ductility, math.sqrt(ductility), damping))
    assert point.reduced_spectrum(point.effective_period).m == pytest.approx(point.spectral_acceleration.m)


def test_atc_40_on_the_plateau_and_at_its_floor():
    sra = (3.21 - 0.68 * math.log(5 + 12.74)) / 2.12
    assert ATC_40(bilinear(0.3, 1 / sra), SPECTRUM).ductility == pytest.approx(1.25)
    assert ATC_40(bilinear(1.0, 6), SPECTRUM).ductility == pytest.approx((6 * 0.5) ** 2)


@pytest.mark.parametrize(
    ("ductility", "lengthening", "damping"), [(2, 1.162, 8.8), (5, 1.8, 20.28), (8, 2.17522, 20.5877)]
)
def test_fema_440_linearization_backward_from_a_chosen_ductility(ductility, lengthening, damping):
    ratio = ductility / lengthening * 4 / (5.6 - math.log(damping))
    point = assess.capacity_spectrum_method(bilinear(1.0, ratio, 0.05), SPECTRUM)
    found = (point.ductility, point.effective_period.m, 100 * point.effective_damping)
    assert found == pytest.approx((ductility, lengthening, damping), rel=1e-4)


@pytest.mark.parametrize(("period", "ductility"), [(1.0, 3), (0.2, 5)])
def test_the_energy_balance_gives_equal_displacement_and_equal_energy(period, ductility):
    found = assess.energy_method(bilinear(period, 3), SPECTRUM)
    assert found.ductility == pytest.approx(ductility)
    assert found.work.m == pytest.approx(found.energy_factor * found.elastic_energy.m)


@pytest.mark.parametrize("relation", [demand.newmark_hall, demand.nassar_krawinkler, demand.miranda])
@pytest.mark.parametrize("period", [0.45, 0.9])
def test_the_energy_balance_undoes_the_design_equation(period, relation):
    building, t = Building(story_heights=Q([8], "m"), floor_weights=Q([1000], "kN")), Q(period, "s")
    site = {"corner_period": Q(0.6, "s")} if relation is demand.newmark_hall else {}
    d_y = elastic(period) / relation(t, 4, **site)  # so that period, strength and yield drift describe one structure
    shear = design.base_shear(building, t, SPECTRUM, d_y / 8, 4 * d_y / 8, relation=relation).force
    curve = analysis.CapacityCurve(Q([0, d_y, 1], "m"), shear * np.array([0, 1, 1]))
    found = assess.energy_method(
        assess.EquivalentOscillator(curve, t, building.weight, 1, 1), SPECTRUM, relation=relation
    )
    assert found.roof_displacement.m == pytest.approx(4 * d_y)


def test_pinched_loops_and_the_whole_mass_raise_the_energy_target():
    found = assess.energy_method(bilinear(1.0, 3, gamma=1.3, mass_ratio=0.8), SPECTRUM, eta=0.5)
    assert found.roof_displacement.m == pytest.approx(1.3 * elastic(1.0) / math.sqrt(0.8 * 0.5))


@pytest.mark.parametrize("method", METHODS)
def test_a_pushover_and_its_exported_table_agree(method):
    building = Building(story_heights=Q([4, 3, 3], "m"), floor_weights=Q([700, 700, 500], "kN"))
    steel = {"yield_stress": Q(345, "MPa"), "elastic_modulus": Q(200, "GPa")}
    frame = analysis.moment_frame(building, bays=Q([6, 6], "m"), beams="IPE400", columns="HEB300", **steel)
    push, mode = analysis.pushover(frame, [4, 7, 7], 0.05, p_delta=True), analysis.modes(frame, p_delta=True)
    drifts = np.linspace(0, 0.05, 101)
    shears = np.interp(drifts, push.roof_drift, push.base_shear.m_as("kip"))
    rows = "".join(f"{0.3 - 1000 * drift:.3f},{shear:.2f}\n" for drift, shear in zip(drifts, shears, strict=True))
    curve = analysis.CapacityCurve.from_table(f"Displacement (cm),Base force (kip)\n{rows}")
    modal = mode.participation_factors[0], mode.mass_ratios[0]
    exported = method(assess.EquivalentOscillator(curve, mode.periods[0], building.weight, *modal), SPECTRUM)
    assert exported.roof_displacement.units == Q(1, "cm").units
    assert exported.roof_displacement.m / 100 == pytest.approx(method(push, SPECTRUM).roof_displacement.m, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("ductilities", "shears", "message"),
    [
        ([0, 1, 1.5], [0, 1, 1], "(ends before the target|no performance point).*Push further"),
        ([0, 1, 2], [0, 1, 0], "(ends before the target|no performance point).*expect collapse"),
        ([0, 1, 1.5, 1.5], [0, 1, 1, 0], "expect collapse"),
        ([0, 4, 8], [0, 4, 8], "never yields"),
        ([0, 8], [0, 8], "too few points"),
    ],
)
def test_curves_that_cannot_answer(method, ductilities, shears, message):
    with pytest.raises(InputError, match=message):
        method(shaped(1.0, 4, ductilities, shears), SPECTRUM)


@pytest.mark.parametrize("method", METHODS)
def test_a_drop_beyond_the_target_does_not_move_it(method):
    whole = method(bilinear(1.2, 2.5), SPECTRUM).roof_displacement.m
    edge = 1.001 * whole / (elastic(1.2) / 2.5)
    dropping = shaped(1.2, 2.5, [0, 1, edge, edge, 30], [0, 1, 1, 0.7, 0.7])
    assert method(dropping, SPECTRUM).roof_displacement.m == pytest.approx(whole)


def test_a_frame_that_snaps_back_is_not_told_to_push_further():
    with pytest.warns(AnalysisWarning, match="snaps back"):
        push = analysis.pushover(
            shear_frame(8, [0.2] + [9] * 7, weight=STIFFNESS * H / 20), [1] * 8, 0.05, p_delta=True
        )
    with pytest.raises(InputError, match=r"snaps back.*expect collapse"):
        assess.coefficient_method(push, SPECTRUM)


def test_a_huge_ductility_warns():
    with pytest.warns(RangeWarning, match="extrapolated"):
        assess.capacity_spectrum_method(bilinear(1.0, 12), SPECTRUM)


def test_a_period_that_belongs_to_another_model_warns():
    with pytest.warns(RangeWarning, match=r"period = 0.45 s, but .* imply 0.987 s"):
        assess.EquivalentOscillator(bilinear(0.987, 3).curve, Q(0.45, "s"), Q(1000, "kN"), 1, 1)


def test_a_spectrum_without_a_plateau_needs_its_corner():
    peaked = demand.site_spectrum(Q([0, 0.3, 3], "s"), Q([0.4, 1, 0.1], "g0"))
    with pytest.raises(InputError, match="corner_period is needed"):
        FEMA_356(bilinear(0.4, 4), peaked)
    assert FEMA_356(bilinear(0.4, 4), peaked, corner_period=Q(0.7, "s")).c1 == pytest.approx(1.25)


def test_bad_arguments_are_named():
    good = bilinear(1.0, 3)
    calls = {
        "structure": lambda: assess.energy_method(good.curve, SPECTRUM),
        "spectrum": lambda: ATC_40(good, Q(0.6, "g0")),
        "version": lambda: assess.coefficient_method(good, SPECTRUM, version="ATC-40"),
        "site_class": lambda: assess.coefficient_method(good, SPECTRUM, site_class="III"),
        "p_delta_slope": lambda: assess.coefficient_method(good, SPECTRUM, p_delta_slope=0.05),
        "behavior": lambda: ATC_40(good, SPECTRUM, behavior="D"),
        "relation": lambda: assess.energy_method(good, SPECTRUM, relation="miranda"),
        "weight": lambda: assess.EquivalentOscillator(good.curve, good.period, Q(100, "t"), 1.3, 0.8),
        "mass_ratio": lambda: assess.EquivalentOscillator(good.curve, good.period, good.weight, 1.3, 80),
        "participation_factor": lambda: assess.EquivalentOscillator(good.curve, good.period, good.weight, 14, 0.8),
    }
    for name, call in calls.items():
        with pytest.raises(InputError, match=f"^{name} = "):
            call()
