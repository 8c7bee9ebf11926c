"""Seeded fuzzing: whatever a file holds, the reader gives the right record or an InputError."""

import random
import re
import warnings

import numpy as np
import pytest

from pbpd_lab import InputError, Q, demand
from pbpd_lab.demand import read_record
from tests.demand.readers.motion import DT, FILES, text_of, wrapped
from tests.demand.readers.test_headers import REMARKS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SEEDS = range(4)
ROUNDS = 60
OPTIONS = {
    "leading_count.txt": {"dt": DT, "unit": "g"},
    "series.txt": {"dt": DT, "unit": "gal"},
    "pairs_per_line.txt": {"unit": "g"},
    "deepsoil.txt": {"unit": "g"},
    "touching_columns.txt": {"unit": "gal"},
    "one_space_late.txt": {"unit": "gal"},
}
NAMES = sorted(path.name for path in FILES.iterdir())
COUNTED = [name for name in NAMES if re.search("csmip|cosmos|geonet|knet|three|count|deepsoil", name)]
JUNK = [*'0123456789.,;-+eED \t\n"|#/():=%\x00é۵²', "nan", "inf", "1e999", "1e308", "-1", "9" * 400, "NPTS", "dt=", "g"]


def outcome(text, **options):
    """The record, or None if it is refused. Any other exception, or a warning from numpy, fails the test."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            return read_record(f"{text}\n", **options)
        except InputError:
            return None


def written_at_random(rng):
    """A part of El Centro in a random plain layout: its text, the arguments that it needs, and what it holds."""
    start, count = rng.randrange(400), rng.randrange(30, 120)
    unit, dt = rng.choice(["g", "cm/s2", "m/s2", "gal"]), rng.choice([0.005, 0.01, 0.02])
    form = rng.choice(["12.5f", ".5f", "13.5E", ".6g"])
    exact = demand.el_centro().acceleration.m_as({"g": "g0", "gal": "Gal"}.get(unit, unit))[start : start + count]
    values = np.array([float(format(value, form)) for value in exact])
    times, gap = dt * np.arange(count), rng.choice([" ", "   ", "\t", "\t\t", ",", ", ", ";"])
    layout = rng.choice(["column", "timed", "pairs", "wrapped"])
    numbers = values if layout in ("column", "wrapped") else np.column_stack([times, values]).ravel()
    per_line = {"column": 1, "timed": 2, "pairs": rng.choice([4, 6, 8]), "wrapped": rng.randrange(2, 9)}[layout]
    header, options = rng.sample([line for line in REMARKS if "PGA" not in line], rng.randrange(3)), {}
    if rng.random() < 0.5:
        header.append(rng.choice([f"Units: {unit}", f"values in {unit}"]))
    else:
        options["unit"] = unit
    if rng.random() < 0.5:
        header.append(rng.choice([f"dt = {dt}", f"Time step: {1000 * dt:g} ms", f"Sampling rate: {1 / dt:g} Hz"]))
    elif layout in ("column", "wrapped"):
        options["dt"] = Q(dt, "s")
    rng.shuffle(header)
    counted = rng.choice(["", f"{count}", f"{count} {dt}", f"Number of points: {count}"])
    text = "\n".join([*header, counted, wrapped(numbers, form, per_line, gap)])
    return text, options, Q(values, {"g": "g0", "gal": "Gal"}.get(unit, unit)), dt


@pytest.mark.parametrize("seed", SEEDS)
def test_plain_layouts_are_read_rightly_or_refused(seed):
    rng, read = random.Random(seed), 0
    for _ in range(ROUNDS):
        text, options, values, dt = written_at_random(rng)
        if record := outcome(text, **options):
            read += 1
            assert record.dt.m_as("s") == pytest.approx(dt), text
            assert record.acceleration.m_as(values.units) == pytest.approx(values.m), text
    assert read > 0.75 * ROUNDS  # a wrapped series with no count is refused


@pytest.mark.parametrize("seed", SEEDS)
def test_lost_or_repeated_lines_never_change_a_counted_record(seed):
    rng, read = random.Random(seed), 0
    for _ in range(ROUNDS):
        name = rng.choice(COUNTED)
        lines, options = text_of(name).splitlines(), OPTIONS.get(name, {})
        whole = outcome(text_of(name), **options)
        at = rng.randrange(2, len(lines))
        edited = rng.choice([lines[:at], lines[:at] + lines[at + 1 :], lines[: at + 1] + lines[at:]])
        if record := outcome("\n".join(edited), **options):
            read += 1
            assert record.dt.m == pytest.approx(whole.dt.m), (name, at)
            assert record.acceleration.m_as("g0") == pytest.approx(whole.acceleration.m_as("g0")), (name, at)
    assert read >= 3  # most edits change the count, and are refused


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_files_give_a_finite_record_or_an_input_error(seed):
    rng, read = random.Random(seed), 0
    for _ in range(2 * ROUNDS):
        name = rng.choice(NAMES)
        text = text_of(name)
        for _ in range(rng.randrange(1, 4)):
            at = rng.randrange(min(len(text), rng.choice([30, 1500, 10_000])))
            text = text[:at] + rng.choice(JUNK) + text[at + rng.choice([0, 1, 1, 6]) :]
        if record := outcome(text, baseline=rng.choice([None, True]), **OPTIONS.get(name, {})):
            read += 1
            assert np.isfinite(record.acceleration.m).all() and 0 < record.dt.m < np.inf
    assert read >= 20


@pytest.mark.parametrize("seed", SEEDS)
def test_scraps_are_refused_with_input_errors(seed):
    rng, refused = random.Random(seed), 0
    for _ in range(4 * ROUNDS):
        text = "".join(rng.choices([*JUNK, *["\n", "0.01", "5", " "] * 6], k=rng.randrange(1, 25)))
        refused += outcome(text, dt=DT, unit="g", component=rng.choice([None, 1])) is None
    assert refused >= 0.95 * 4 * ROUNDS  # a few scraps happen to be columns of numbers
