"""The work equation and the column trees, against statics and against the frame solver."""

import numpy as np
import pytest

from pbpd_lab import Building, Q, analysis, components, design
from pbpd_lab.examples import office

BUILDING = Building(Q([5, 3, 4], "m"), Q([1000, 900, 600], "kN"))
LEVELS, FORCES, BAYS = np.array([5, 8, 12]), Q([100, 200, 300], "kN"), Q([6, 9], "m")
FY, E = Q(300, "MPa"), Q(200, "GPa")


def shape_of_strength(moment):
    """A rectangle 0.4 m deep whose plastic moment is exactly this."""
    width = (4 * moment / FY / Q(0.4, "m") ** 2).to("m")
    return components.plate_section(Q(0.4, "m"), width, Q(0.1, "m"), width)


def test_a_soft_first_story_is_psi_times_stronger_than_the_design_shear():
    base = design.column_base_moment(BUILDING, FORCES.sum(), BAYS, psi=1.2)
    first, strong = [shape_of_strength(n * base) for n in (1, 2, 1)], shape_of_strength(50 * base)
    frame = analysis.moment_frame(BUILDING, BAYS, strong, [first, strong, strong], FY, E)
    assert analysis.limit_load(frame, FORCES).base_shear.m == pytest.approx(1.2 * 600)


def test_beams_from_the_work_equation_give_a_frame_of_the_design_strength():
    base = design.column_base_moment(BUILDING, FORCES.sum(), BAYS)
    beams = design.beam_strengths(BUILDING, FORCES, BAYS, base)
    first, strong = [shape_of_strength(n * base) for n in (1, 2, 1)], shape_of_strength(50 * base)
    frame = analysis.moment_frame(BUILDING, BAYS, list(map(shape_of_strength, beams)), [first, strong, strong], FY, E)
    limit = analysis.limit_load(frame, FORCES)
    assert beams.m / beams.m[0] == pytest.approx([1, 5 / 6, 1 / 2])
    assert limit.base_shear.m == pytest.approx(600)
    assert all(hinge.designated for hinge in limit.hinges)


def test_hinges_away_from_the_columns_turn_more():
    beams = design.beam_strengths(BUILDING, FORCES, BAYS, Q(400, "kNm"), hinge_offset=Q(0.5, "m"))
    assert 4 * 400 + beams.m.sum() * 2 * (6 / 5 + 9 / 8) == pytest.approx(FORCES.m @ LEVELS)


def test_one_story_tree_by_hand():
    # L′ = 5 m: the hinge's shear is 2 × 220/5 = 88 from sway, and 50 from gravity. The stub carries 10 more.
    building = Building(Q(4, "m"), Q(1000, "kN"))
    options = {"overstrength": 1.1, "beam_loads": Q(20, "kN/m"), "hinge_offset": Q(0.5, "m"), "drift": 0.02}
    for line, joint, axial in [(1, 220 + 38 * 0.5 - 10 * 0.25, 60 - 88), (2, 220 + 138 * 0.5 + 10 * 0.25, 60 + 88)]:
        tree = design.column_tree(building, [1], Q(6, "m"), Q(200, "kNm"), Q(150, "kNm"), line=line, **options)
        found = [tree.top_moments.m, tree.bottom_moments.m, tree.axial_forces.m, tree.lateral_forces.m]
        assert np.ravel(found) == pytest.approx([joint, 150, axial, (joint + 150) / 4 - 500 * 0.02])


@pytest.mark.parametrize("drift", [0, 0.02])
def test_the_trees_balance_and_add_up_to_the_frame(drift):
    base, offset = Q(400, "kNm"), Q(0.4, "m")
    beams = design.beam_strengths(BUILDING, FORCES, BAYS, base, hinge_offset=offset)
    options = {"beam_loads": Q([30, 30, 20], "kN/m"), "hinge_offset": offset, "drift": drift}
    trees = [design.column_tree(BUILDING, FORCES, BAYS, beams, base, line=line, **options) for line in (1, 2, 3)]
    for tree, share in zip(trees, (1, 2, 1), strict=True):
        assert tree.bottom_moments.m[0] == pytest.approx(400 * share)
        assert tree.top_moments.m + np.append(tree.bottom_moments.m[1:], 0) == pytest.approx(tree.joint_moments.m)
        assert (tree.top_moments + tree.bottom_moments).m == pytest.approx(tree.shears.m * [5, 3, 4])
    left = 1 - drift * (BUILDING.floor_weights.m @ LEVELS) / (FORCES.m @ LEVELS)
    assert sum(tree.lateral_forces.m for tree in trees) == pytest.approx(left * FORCES.m)
    assert sum(tree.axial_forces.m for tree in trees) == pytest.approx(15 * np.array([80, 50, 20]))


def test_a_tree_has_the_column_forces_of_a_symmetric_frame_at_its_mechanism():
    beams, base, bay = Q([300, 250, 150], "kNm"), Q(600, "kNm"), Q(6, "m")
    frame = analysis.moment_frame(BUILDING, bay, list(map(shape_of_strength, beams)), shape_of_strength(base), FY, E)
    state = analysis.pushover(frame, FORCES, 0.15).state_at(0.15)
    tree = design.column_tree(BUILDING, FORCES, bay, beams, base, line=2)
    columns = [state.member(f"column {story}-2") for story in (1, 2, 3)]
    assert [column.peak_moment.m for column in columns] == pytest.approx(tree.moments.m)
    assert [-column.axial_force.m for column in columns] == pytest.approx(tree.axial_forces.m)


def test_no_force_based_column_is_weaker_than_the_one_above():
    for kind in ("exterior column", "interior column"):
        moduli = [member.size.plastic_modulus for member in office.designs()["Force-based"].of_kind(kind)]
        assert moduli == sorted(moduli, reverse=True)
