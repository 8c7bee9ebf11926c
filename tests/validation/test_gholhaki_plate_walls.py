"""The six plate walls: each pin worked out by hand, in kN and m, and each note checked against its number."""

from dataclasses import replace

import numpy as np
import pytest

from pbpd_lab import components
from pbpd_lab.examples import plate_wall_iteration, plate_walls
from pbpd_lab.examples.plate_wall_iteration import found_again
from pbpd_lab.examples.plate_walls import WALLS
from tests.published import pins_of, rows_of

G = 9.80665
FY = 24_000 * G


def weights_and_levels(stories):
    return np.array([333] * (stories - 1) + [283.5]) * G / {5: 2, 10: 4}[stories], 3.5 * np.arange(1, stories + 1)


def by_hand(stories, ductility, period, yield_drift):
    """α, V/W and the story shears of one wall."""
    weights, levels = weights_and_levels(stories)
    shares = weights * levels / (weights @ levels)
    sa, gamma = 0.35 * 2.5 * (0.5 / period) ** (2 / 3), (2 * ductility - 1) / ductility**2
    alpha = shares @ levels * (ductility - 1) * yield_drift * 8 * np.pi**2 / (period**2 * G)
    coefficient = (np.sqrt(alpha**2 + 4 * gamma * sa**2) - alpha) / 2
    return alpha, coefficient, coefficient * weights.sum() * np.cumsum(shares[::-1])[::-1]


def plates(shears, beam, column):
    """In mm."""
    beam, column = (components.section(name).si.plastic_modulus for name in (beam, column))
    share = 1 - 2 * FY * (len(shears) * beam + column) / (3.5 * shears.sum())
    return 1e3 * 2 * share * shears / (FY * 5 * 0.95)


def column_ratio(shears, plate, column):
    """`shears` are those of the column's story and of the stories above it."""
    shape = components.section(column).si
    return 3.5 * shears.sum() / 5 / (FY * shape.area) + 8 / 9 * plate * 3.5**2 / 16 / shape.plastic_modulus


def printed_terms(stories, ductility):
    wall = WALLS[stories, ductility]
    return by_hand(stories, ductility, float(wall.period), float(wall.yield_displacement) / (350 * stories))


def test_the_pinned_alpha_and_plates_follow_from_the_printed_yield_displacements():
    alpha, _, shears = printed_terms(10, 3)
    top_plate = plates(printed_terms(5, 2)[2], "IPE400", "IPB900")[4]
    assert pins_of(plate_walls.base_shears) == pytest.approx([alpha], abs=5e-6)
    assert pins_of(plate_walls.plates) == pytest.approx([top_plate, *plates(shears, "IPE300", "IPB450")[2:6]], abs=5e-6)
    assert f"{0.965 - top_plate:.4f}" == "0.0001"


def test_a_yield_drift_of_0_0066_gives_the_printed_alpha_and_all_plates_but_the_misprinted_one():
    alpha, _, shears = by_hand(10, 3, 2.329, 0.0066)
    assert f"{alpha:.3f}" == "0.474"
    expected = WALLS[10, 3].plates.replace("0.82", "0.83").split()
    assert [f"{t:.2f}" for t in plates(shears, "IPE300", "IPB450")] == expected


def test_the_pinned_columns_follow_from_the_sources_check():
    wall, shears = WALLS[5, 2], printed_terms(5, 2)[2]
    ratios = [column_ratio(shears[n:], wall.thicknesses[n].m_as("m"), wall.columns[n].name) for n in range(5)]
    base = {size: column_ratio(printed_terms(10, 4)[2], 0.69e-3, f"IPB{size}") for size in (280, 300, 320)}
    lightest = min(size for size, ratio in base.items() if ratio <= 1)
    assert (f"{ratios[3]:.4f}", f"{base[320]:.2f}") == ("1.0001", "0.88")
    assert pins_of(plate_walls.columns) == [sum(ratio <= 1 for ratio in ratios), lightest]


def test_p_delta_on_a_straight_mode_shape_explains_the_shorter_period_within_one_percent():
    weights, levels = weights_and_levels(10)
    without = 2 * np.pi / np.sqrt((2 * np.pi / 2.834) ** 2 + G * (weights @ levels) / (weights @ levels**2))
    assert pins_of(plate_walls.strip_models)[2] == pytest.approx(without, rel=0.01)


@pytest.mark.parametrize(("first", "percentages"), [(0, [4, 6]), (2, [-6, -7])])
def test_the_periods_account_for_the_stated_part_of_the_ductilities(first, percentages):
    period, ductility = [row for row in rows_of(plate_walls.strip_models) if row.pin][first : first + 2]
    from_period = (1 + period.difference) ** (4 / 3) - 1
    assert [round(100 * from_period), round(100 * ductility.difference)] == percentages


@pytest.mark.parametrize("printed", [WALLS[10, 2], WALLS[10, 4]], ids=str)
def test_the_printed_columns_bring_the_iterated_yield_displacement_within_one_percent(printed):
    heavier = replace(found_again(printed), column_sizes=printed.column_sizes)
    assert heavier.model_yield_drift == pytest.approx(printed.yield_drift, rel=0.01)


def test_the_larger_yield_displacement_explains_the_shear_the_plate_and_the_ductility():
    *_, displacement, coefficient, plate, _, ductility = pins_of(plate_wall_iteration.iterations)
    ours, theirs = (by_hand(10, 4, 2.852, each / 3500) for each in (displacement, 21.43))  # at the iterated period
    assert coefficient == pytest.approx(ours[1], abs=5e-6)
    assert plate == round(plates(ours[2], "IPE270", "IPB300")[0], 2)
    assert f"{theirs[1]:.3f}" == "0.065"
    assert plates(theirs[2], "IPE270", "IPB320")[0] == pytest.approx(0.69, abs=0.01)
    assert ductility * displacement == pytest.approx(3.836 * 21.43, rel=0.02)
