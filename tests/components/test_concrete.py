"""Concrete sections against closed forms, and against strain compatibility written out afresh."""

import numpy as np
import pytest
from scipy.optimize import brentq

from pbpd_lab import InputError, Q, components
from pbpd_lab.examples.concrete import BAM_COLUMN, bam_column
from tests.published import pins_of

BEAM = {
    "width": Q(300, "mm"),
    "depth": Q(560, "mm"),
    "bars": [0, 3],
    "bar_diameter": Q(20, "mm"),
    "cover": Q(60, "mm"),
    "concrete_strength": Q(25, "MPa"),
    "yield_stress": Q(400, "MPa"),
}
STEEL = 3 * np.pi * 100  # mm²


def beam(**changes):
    return components.concrete_section(**BEAM | changes)


def bam_moment(axial, deduct=True):
    """In N and mm."""
    y, area, beta = np.linspace(60, 440, 4), np.array([4, 2, 2, 4]) * np.pi * 121, 0.85 - 0.05 * 3.25 / 7

    def forces(c):
        bars = area * (np.clip(600 * (1 - y / c), -483, 483) - deduct * 0.85 * 31.25 * (y < beta * c))
        block = 0.85 * 31.25 * 500 * beta * c
        return block + bars.sum() - axial, block * (250 - beta * c / 2) + bars @ (250 - y)

    return forces(brentq(lambda c: forces(c)[0], 1, 600))[1]


def test_a_singly_reinforced_beam_has_whitneys_moment():
    moment = STEEL * 400 * (500 - STEEL * 400 / (0.85 * 25 * 300) / 2)
    assert beam().nominal_moment().m_as("N*mm") == pytest.approx(moment, rel=1e-4)
    assert beam(bars=[3, 0]).nominal_moment(hogging=True) == beam().nominal_moment()


@pytest.mark.parametrize("axial", [-1500, 0, 1200, 3000, 6000])
def test_the_column_at_any_axial_force(axial):
    assert BAM_COLUMN.nominal_moment(Q(axial, "kN")).m_as("N*mm") == pytest.approx(bam_moment(1e3 * axial), rel=2e-4)


def test_the_printed_bam_moment_leaves_the_displaced_concrete_in():
    assert bam_moment(0, deduct=False) / 1e6 == pytest.approx(439, abs=0.5)
    assert pins_of(bam_column) == pytest.approx([bam_moment(0) / 1e6], abs=0.005)


def test_the_interaction_diagram_runs_from_tension_to_squashing_through_the_balanced_point():
    diagram = beam().interaction_diagram()
    forces = diagram.axial_force.m_as("N")
    assert forces[[0, -1]] == pytest.approx([-400 * STEEL, 0.85 * 25 * (300 * 560 - STEEL) + 400 * STEEL])
    assert (np.diff(forces) >= 0).all()
    assert diagram.balanced_force.m_as("N") == pytest.approx(0.85 * 25 * 300 * 0.85 * 300 - 400 * STEEL)


def test_moment_curvature_starts_cracked_and_ends_at_the_parabolas_closed_form():
    curve = beam().moment_curvature()
    ratio = 200_000 / (0.85 * 25 / 0.001) * STEEL / (300 * 500)
    c = 500 * (np.sqrt(ratio**2 + 2 * ratio) - ratio)
    stiffness = 200_000 * STEEL * (500 - c) * (500 - c / 3)
    assert (curve.moment[1] / curve.curvature[1]).m_as("N*mm**2") == pytest.approx(stiffness, rel=0.005)
    # At a strain of 0.003 the block is 7/9 full, with its centroid 17/42 of the way down.
    c = 400 * STEEL / (7 / 9 * 0.85 * 25 * 300)
    assert curve.curvature[-1].m_as("1/mm") == pytest.approx(0.003 / c, rel=1e-3)
    assert curve.moment[-1].m_as("N*mm") == pytest.approx(400 * STEEL * (500 - 17 / 42 * c), rel=1e-3)


def test_compression_costs_ductility_and_hoops_restore_it():
    def ductility(axial, **options):
        curve = BAM_COLUMN.moment_curvature(Q(axial, "kN"), **options)
        return float(curve.curvature[-1] / curve.yield_curvature)

    assert 1 < ductility(3000) < ductility(0) < ductility(3000, crushing_strain=0.015)


def test_results_suit_the_unit_of_the_stress():
    moment = beam(yield_stress=Q(400, "MPa").to("ksi"), depth=Q(560, "mm").to("in")).nominal_moment()
    assert moment.units == Q(1, "kip-ft").units
    assert moment.m_as("kN*m") == pytest.approx(beam().nominal_moment().m)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bars": 12}, "bars = 12: .* two or more rows"),
        ({"bars": [0, 0]}, "bars"),
        ({"bars": [2, 2.5]}, "whole number"),
        ({"bars": [2, 30]}, "overlap"),
        ({"cover": Q(60, "cm")}, "cover"),
        ({"concrete_strength": Q(4000, "ksi")}, "concrete_strength .* unit"),
        ({"yield_stress": Q(60, "psi")}, "yield_stress .* units"),
        ({"width": 300}, "width = 300: It has no unit"),
    ],
)
def test_bad_sections_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        beam(**changes)


@pytest.mark.parametrize("axial", [7000, -2300])
def test_an_axial_force_beyond_the_section_is_refused(axial):
    with pytest.raises(InputError, match=r"axial_force .* between -2203 kN \(tension\) and 6978 kN"):
        BAM_COLUMN.nominal_moment(Q(axial, "kN"))
