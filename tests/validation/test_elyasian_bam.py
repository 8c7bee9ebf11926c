"""The frame in Bam: the reasons that we give where the source differs, and the options of our model."""

import numpy as np
import pytest

from pbpd_lab import InputError, Q, analysis
from pbpd_lab.examples import bam, bam_members
from tests.plane_frame import PlaneFrame
from tests.published import pins_of

# The frame typed a second time, in kN and m, so that the pins do not come from the package.
SIDES = np.array([[0.4, 0.5, 0.5, 0.4]] + [[0.4] * 4] * 3)
MODULUS, DEAD = 4700e3 * 31.25**0.5, 30 + 23.563 * 0.4**2
JOINTS = 23.563 * 1.5 * (SIDES**2 + np.vstack([SIDES[1:] ** 2, np.zeros(4)]))
WEIGHTS = JOINTS.sum(axis=1) + 15 * (DEAD + 0.2 * 10)
MASSES = WEIGHTS / 9.80665
C1 = 1 + (0.7 - 0.07 * 12**0.75) / (2 * 0.7 - 0.2)
SQUASH = 0.8 * (0.85 * 31.25 * 400**2 + (483 - 0.85 * 31.25) * 12 * np.pi * 8**2) / 1e3  # of the upper columns


def separate_frame(base_spring=None):
    beams, columns = [0.35 * MODULUS * 0.4**4 / 12] * 4, 0.7 * MODULUS * SIDES**4 / 12
    return PlaneFrame([3] * 4, 5, beams, columns, MODULUS * SIDES**2, base_spring)


def pseudo_forces(base_acceleration):
    shares = WEIGHTS * [3, 6, 9, 12]
    return C1 * 0.9 * 2.75 * base_acceleration * WEIGHTS.sum() * shares / shares.sum()


def test_the_pinned_modes_and_stiffness_are_those_of_a_separate_analysis():
    periods, shapes = separate_frame().modes(MASSES)
    ratios = (shapes @ MASSES) ** 2 / (shapes**2 @ MASSES) / MASSES.sum()
    assert pins_of(bam.vibration) == pytest.approx([periods[3], *ratios[2:]], abs=5e-6)
    ours, required = (MASSES @ shapes[0] * (2 * np.pi / period) ** 2 for period in (periods[0], 0.987))
    assert pins_of(bam.pushover_factors) == pytest.approx([ours], abs=0.5)
    assert required == pytest.approx(5850, abs=5)


def test_the_pinned_drift_and_shears_are_those_of_a_separate_analysis():
    pushed = separate_frame().solve(pseudo_forces(0.3))
    assert pins_of(bam.story_drifts) == pytest.approx([1e3 * pushed["sways"][0]], abs=0.005)
    shears = np.abs([*pushed["beams"][0, :2, 0], pushed["columns"][0, 0, 0]])
    assert pins_of(bam_members.member_shears) == pytest.approx(shears, abs=0.005)


def test_bases_that_turn_a_little_bring_every_drift_within_two_percent():
    sways = 1e3 * separate_frame(base_spring=1e6).solve(pseudo_forces(0.3))["sways"]
    assert np.diff(sways, prepend=0) == pytest.approx([60.6, 114.4, 102.4, 66], rel=0.02)


def test_the_misprinted_strength_explains_one_axial_dcr_and_most_of_two_others():
    frame, loads = separate_frame(), (1.1 * (DEAD + 10), 1.1 * JOINTS)
    compression = np.max([frame.solve(way * pseudo_forces(0.4), *loads)["compression"] for way in (1, -1)], axis=0)
    forces = compression[[2, 2, 3], [0, 1, 1]]
    assert pins_of(bam_members.capacities) == pytest.approx([SQUASH], abs=0.05)
    assert pins_of(bam_members.member_dcrs)[-3:] == pytest.approx(forces / SQUASH, abs=5e-6)
    assert np.round(100 * (forces[:2] / 3446 / [0.20, 0.15] - 1)).tolist() == [3, 4]
    assert f"{forces[2] / 3446:.2f}" == "0.08"


def test_the_printed_mean_dcr_has_two_columns_swapped():
    shears = [264.9, 258.7, 264.9, 261.5, 776.6, 776.6, 261.5]
    right = np.average([3.39, 3.32, 3.39, 4.42, 5.80, 5.80, 4.42], weights=shears)
    swapped = np.average([3.39, 3.32, 3.39, 5.80, 4.42, 5.80, 4.42], weights=shears)
    assert pins_of(bam.story_means) == pytest.approx([right], abs=5e-5)
    assert swapped == pytest.approx(4.628, abs=0.005)


def test_the_dcrs_that_the_source_leaves_out_match_an_independent_calculation():
    assert bam_members.dcrs()["sagging"][:, 0] == pytest.approx([6.6, 7.8, 6.7, 3.6], abs=0.05)
    assert bam_members.dcrs(share=0.413)["shear"].max() == pytest.approx(0.97, abs=0.005)


def test_the_printed_dcrs_do_not_belong_to_the_smaller_hazard():
    assert (bam_members.dcrs(0.3)["bending"] < 0.85 * bam_members.PRINTED["bending"]).all()


@pytest.mark.parametrize(("dead", "live"), [(1, 0.2), (0.9, 0), (1.1, 1.1)])
def test_the_bases_carry_all_the_gravity(dead, live):
    state = analysis.elastic(bam.model(dead=dead, live=live).frame())
    carried = -sum(state.member(f"column 1-{line}").axial_force.m_as("kN") for line in range(1, 5))
    concrete = 0.16 * 60 + 3 * 0.16 * 12 + 1.5 * (2 * 0.25 + 2 * 0.16)  # m³, less half of the first story's columns
    assert carried == pytest.approx(dead * (30 * 60 + 23.563 * concrete) + live * 10 * 60)


def test_a_brace_has_the_stiffness_and_the_strength_of_its_core():
    frame = bam.model(cores=Q([1200, 0, 0, 0], "mm**2")).frame()
    assert [name for name in frame.sections if "brace" in name] == ["brace 1-1"]
    sway = analysis.elastic(frame, Q([0, 0, 0, 100], "kN"))
    force = (sway.member("brace 1-1").axial_force - analysis.elastic(frame).member("brace 1-1").axial_force).m_as("kN")
    moved = (sway.floor_displacements - analysis.elastic(frame).floor_displacements)[0].m_as("mm")
    assert force == pytest.approx(200 * 1200 / (0.7 * 5831) * moved * 5000 / 5831, rel=0.05)  # the column shortens too
    (slip,) = (slip for slip in frame.si.slips if frame.si.members[slip.member].role == "brace")
    assert (slip.high / slip.axial, slip.low / slip.axial) == pytest.approx((282 * 1200, -282 * 1200))


def test_the_hinges_know_the_printed_ties():
    rule = analysis.Deterioration.of(analysis.with_deterioration(bam.model().frame()), "column 1-2")
    load, hoops = 766 / (0.25 * 31_250), 157 / (500 * 140)
    assert rule.post_cap_rotation == pytest.approx(0.76 * 0.031**load * (0.02 + 40 * hoops) ** 1.02, rel=2e-3)


@pytest.mark.parametrize(
    "options",
    [{"dead": 0}, {"live": -1}, {"tie_spacing": 250}, {"cores": Q([900] * 3, "mm**2")}, {"cores": Q([9] * 4, "mm")}],
    ids=str,
)
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        bam.model(**options)
