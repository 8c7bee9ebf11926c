"""What must hold for any frame. All numbers are in kN and m."""

from functools import cache
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from pbpd_lab import Building, Q, analysis, components

FY, E = 345e3, 200e6
SEEDS = range(12)


@cache
def case(seed, modulus=E, **options):
    """An irregular frame, every member its own shape. Some of its beams yield under gravity."""
    random = np.random.default_rng(seed)
    stories, bays = random.integers(1, 6), random.integers(1, 4)
    heights, spans, weights = (
        random.uniform(3, 5, stories),
        random.uniform(5, 9, bays),
        random.uniform(50, 150, stories),
    )
    beams = random.choice(["IPE360", "IPE400", "IPE450", "IPE550"], (stories, bays)).tolist()
    columns = random.choice(["HEB280", "HEB340", "HEB450"], (stories, bays + 1)).tolist()
    loads = random.uniform(0, 15 * 350 / spans.max() ** 2, stories) * (seed % 3 > 0)
    options = {"bases": "pinned" if seed % 5 == 4 else "fixed", "span_hinges": seed % 4 > 0} | options
    building, steel = Building(Q(heights, "m"), Q(weights, "kN")), (Q(FY, "kPa"), Q(modulus, "kPa"))
    frame = analysis.moment_frame(
        building, Q(spans, "m"), beams, columns, *steel, beam_loads=Q(loads, "kN/m"), **options
    )
    pattern = random.uniform(0.1, 1, stories)
    return SimpleNamespace(
        frame=frame, heights=heights, spans=spans, weights=weights, loads=loads, shape=pattern / pattern.sum()
    )


def members(state, role, rows, across):
    return [[state.member(f"{role} {row + 1}-{n + 1}") for n in range(across)] for row in range(rows)]


def values(grid, name):
    return np.array([[getattr(member, name).m for member in row] for row in grid])


@pytest.mark.parametrize("seed", SEEDS)
def test_every_story_and_joint_is_in_equilibrium(seed):
    given = case(seed, hardening=0.02, axial_interaction=seed % 2 == 1)
    push = analysis.pushover(given.frame, given.shape, 0.03, p_delta=True)
    state, stories, bays = push.state_at(0.03), len(given.heights), len(given.spans)
    beams, columns = members(state, "beam", stories, bays), members(state, "column", stories, bays + 1)
    bottom, top, axial = (values(columns, name) for name in ("start_moment", "end_moment", "axial_force"))
    left, right = values(beams, "start_moment"), values(beams, "end_moment")

    def above(floors):
        return np.cumsum(floors[::-1], axis=0)[::-1]

    def at_joints(from_right, from_left):
        return np.pad(from_right, ((0, 0), (0, 1))) + np.pad(from_left, ((0, 0), (1, 0)))

    shears = above(given.shape) * push.base_shear.m[-1] + above(given.weights) * state.story_drifts
    assert (top - bottom).sum(axis=1) / given.heights == pytest.approx(shears, abs=1e-4)
    assert top - np.pad(bottom[1:], ((0, 1), (0, 0))) == pytest.approx(at_joints(left, -right), abs=1e-4)
    half, sway = np.outer(given.loads, given.spans) / 2, (right - left) / given.spans
    assert -axial == pytest.approx(above(at_joints(half + sway, half - sway)), abs=1e-4)


@pytest.mark.parametrize(("seed", "direction"), list(product(SEEDS, (1, -1))))
def test_the_plateau_is_the_limit_load(seed, direction):
    # With axial interaction the last hinges come very late. Stiffer steel brings them early, at the same load.
    given = case(seed, 1000 * E, axial_interaction=seed % 2 == 1)
    limit = analysis.limit_load(given.frame, direction * given.shape)
    push = analysis.pushover(given.frame, direction * given.shape, 0.2)
    assert push.base_shear.m[-1] == pytest.approx(limit.base_shear.m, rel=1e-6)
    assert (direction * np.diff(push.base_shear.m) > -1e-6).all()
    state = push.state_at(0.2)
    for name, shape in given.frame.sections.items():
        forces, strength = state.member(name), FY * components.section(shape).plastic_modulus.m_as("m**3")
        assert np.abs([forces.start_moment.m, forces.end_moment.m]).max() <= strength * (1 + 1e-6)
        if seed % 4:  # with span hinges, whose stations leave at most w L²/1400 between them
            assert forces.peak_moment.m <= strength * (1 + 1e-6) + given.loads.max() * given.spans.max() ** 2 / 1400


@pytest.mark.parametrize("seed", SEEDS[::3])  # the frames with no beam loads
def test_the_work_of_the_forces_is_stored_or_absorbed(seed):
    given = case(seed, hardening=0.03 * (seed % 2))
    push = analysis.pushover(given.frame, given.shape, 0.05, p_delta=True)
    state, stored = push.state_at(0.05), 0
    for name, shape in given.frame.sections.items():
        role, story, n = name.replace("-", " ").split()
        length = given.spans[int(n) - 1] if role == "beam" else given.heights[int(story) - 1]
        forces, section = state.member(name), components.section(shape)
        a, b = forces.start_moment.m, forces.end_moment.m
        stored += length * (a * a + a * b + b * b) / (6 * E * section.moment_of_inertia.m_as("m**4"))
        stored += length * forces.axial_force.m**2 / (2 * E * section.area.m_as("m**2"))
    descent = np.cumsum(given.heights * state.story_drifts**2 / 2)
    assert push.plastic_work.m[-1] > 0
    assert push.work.m[-1] + given.weights @ descent == pytest.approx(stored + push.plastic_work.m[-1])


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_modes_inertia_forces_deflect_the_frame_into_that_mode(seed):
    given = case(seed)
    modes = analysis.modes(given.frame)
    assert modes.mass_ratios.sum() == pytest.approx(1)
    assert modes.participation_factors @ modes.shapes == pytest.approx(1)
    for period, shape in zip(modes.periods.m, modes.shapes, strict=True):
        forces = Q((2 * np.pi / period) ** 2 * given.weights / 9.80665 * shape, "kN")
        assert analysis.elastic(given.frame, forces).floor_displacements.m == pytest.approx(shape, abs=1e-7)
