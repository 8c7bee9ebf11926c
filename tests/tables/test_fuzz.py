"""Random tables: a sound one gives its right values, and a damaged one never any error but an InputError."""

import random
import warnings
from itertools import accumulate

import numpy as np
import pytest

from pbpd_lab import AssumptionWarning, Building, InputError, Q
from pbpd_lab.analysis import CapacityCurve
from pbpd_lab.demand import Spectrum

JUNK = ["", "-", "nan", "inf", "#REF!", "?", "n/a", "1e999", "3..5", "x", "--1", "(", '"']
ODD = [*JUNK, "0", "-1", "1e-320", "1e99", "9" * 400, "Base", "Roof", "Ground", "Total", "PGA", "B1", "2 m", "1,250"]
ODD += ["w (kN)", "Elevation (ft)", "hx (m)", "h (°C)", "Sa (dB)", "U1", "mm", "\0", "\t", ";", "\n", "²", "٣"]


def story_table(rng):
    count = rng.randint(3, 9)
    heights = [round(rng.uniform(2.8, 3.9), 2) for _ in range(count)]
    heights[0] += rng.choice([0, 1, 4])
    weights = [rng.randint(700, 1500) for _ in range(count)]
    pattern = rng.choice(["{}", "Story{}", "L{}", "{}F"])
    names = [pattern.format(n) for n in range(1, count)] + [rng.choice(["Roof", "PH1", pattern.format(count)])]
    datum = rng.choice([0, 0, -3, 100])
    rows = [list(row) for row in zip(names, heights, [datum + z for z in accumulate(heights)], weights, strict=True)]
    if datum or rng.random() < 0.3:
        rows.insert(0, ["Base", 0, datum, rng.choice([0, 60])])
    rows = rows[:: rng.choice([1, -1])]
    if rng.random() < 0.5:
        rows.append([rng.choice(["Gesamt", "∑", "Total", "合計"]), sum(heights), datum + sum(heights), sum(weights)])
    kept = rng.choice([(0, 1, 3), (0, 2, 3), (0, 1, 2, 3), (0, 3, 2, 1)])
    headings = [("Story", ""), ("Height", "m"), ("Elevation", "m"), ("Weight", "kN")]
    return [headings[i] for i in kept], [[row[i] for i in kept] for row in rows], [*heights, *weights]


def curve_table(rng):
    steps = [rng.randint(5, 60) for _ in range(rng.randint(2, 9))]
    steps[-1] *= rng.choice([1, 1, 3])
    slopes = accumulate((rng.uniform(0.4, 0.9) for _ in steps), lambda slope, share: slope * share)
    d = [0, *accumulate(steps)]
    v = [0, *accumulate(round(20 * step * slope, 1) for step, slope in zip(steps, slopes, strict=True))]
    offset, push, reaction = rng.choice([0, 1.5]), rng.choice([1, -1]), rng.choice([1, -1])
    names = rng.choice([("Displacement", "Shear"), ("DispX", "ReactionX"), ("Spostamento", "Taglio")])
    rows = [[n, offset + push * x, reaction * y] for n, (x, y) in enumerate(zip(d, v, strict=True))]
    return [("Step", ""), (names[0], "mm"), (names[1], "kN")], rows, [*d, *v]


def spectrum_table(rng):
    periods = [0, 0.2, 0.5, 1, 2, 4]
    values = [round(rng.uniform(0.1, 2), 2) for _ in periods]
    rows = [[period or rng.choice([0, "PGA"]), value] for period, value in zip(periods, values, strict=True)]
    rng.shuffle(rows)
    return [(rng.choice(["T", "Periodo"]), "s"), (rng.choice(["Sa", "UHS"]), rng.choice(["g", "g_0"]))], rows, values


def read_building(text):
    building = Building.from_table(text)
    return [*building.story_heights.m_as("m"), *building.floor_weights.m_as("kN")]


def read_curve(text):
    curve = CapacityCurve.from_table(text)
    return [*curve.roof_displacement.m_as("mm"), *curve.base_shear.m_as("kN")]


def read_spectrum(text):
    return list(Spectrum.from_table(text)(Q([0, 0.2, 0.5, 1, 2, 4], "s")).m_as("g0"))


def written(rng, headings, rows):
    """The table as text, in one of the ways in which programs save it."""
    delimiter, mark = rng.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", "."), ("   ", ".")])
    top = [[f"{name} ({unit})" if unit else name for name, unit in headings]]
    if delimiter.strip(" ") and rng.random() < 0.3:
        top = list(zip(*headings, strict=True))
    cells = [[c if isinstance(c, str) else f"{round(c, 6):g}".replace(".", mark) for c in row] for row in rows]
    lines = [*rng.choice([[], ["Block A", ""]]), *map(delimiter.join, [*top, *cells])]
    return rng.choice(["\n", "\r\n"]).join(lines) + "\n"


each_reader = pytest.mark.parametrize(
    ("make", "read"), [(story_table, read_building), (curve_table, read_curve), (spectrum_table, read_spectrum)]
)
RUNS = 80


@each_reader
def test_a_sound_table_is_read(make, read):
    for seed in range(RUNS):
        headings, rows, expected = make(rng := random.Random(seed))
        text = written(rng, headings, rows)
        assert read(text) == pytest.approx(expected), text


@each_reader
def test_a_spoiled_number_is_refused_unless_it_is_not_needed(make, read):
    refused = 0
    for seed in range(RUNS):
        headings, rows, expected = make(rng := random.Random(seed))
        rng.choice(rows)[rng.choice([at for at, (_, unit) in enumerate(headings) if unit])] = rng.choice(JUNK)
        text = written(rng, headings, rows)
        try:
            values = read(text)
        except InputError:
            refused += 1
        else:
            assert values == pytest.approx(expected), text
    assert refused >= 0.9 * RUNS  # the cells of a story table's base and totals are not needed


@each_reader
def test_any_damage_gives_finite_values_or_an_input_error(make, read):
    count = 0
    for seed in range(2 * RUNS):
        headings, rows, _ = make(rng := random.Random(seed))
        rows = rows[: rng.choice([1, 2, 99, 99])]
        for _ in range(rng.randint(0, 3)):
            rng.choice(rows)[rng.randrange(len(headings))] = rng.choice(ODD)
        text = written(rng, headings, rows)
        for _ in range(rng.randint(0, 2)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(ODD) + text[at + rng.choice([0, 1, 9]) :]
        with warnings.catch_warnings(action="ignore", category=AssumptionWarning):
            try:
                values = read(text + "\n")
            except InputError:
                continue
        count += 1
        assert np.isfinite(values).all() and min(values) >= 0, text
    assert count >= 8  # the rest are refused
