"""Elastic and modal analysis."""

from dataclasses import dataclass

import numpy as np

from pbpd_lab.analysis.state import FrameState, state_of
from pbpd_lab.checks import FORCE, Arguments, flag
from pbpd_lab.model.frame import Frame, require_frame
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array, Q, Quantity


def elastic(frame: Frame, floor_forces: Quantity | None = None, *, p_delta: bool = False) -> FrameState:
    """Analyze a frame elastically under gravity and lateral forces, and return its `FrameState`.

    - `frame`: the `Frame` to analyze.
    - `floor_forces`: the force at each floor, bottom up and positive to the right. By default there is only gravity.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.
    """
    require_frame(frame)
    floors = frame.building.stories
    with Arguments() as check:
        forces = 0.0 if floor_forces is None else check.per_floor("floor_forces", floor_forces, FORCE.signed(), floors)
        p_delta = check.flag("p_delta", p_delta)
    model = condensed(frame.si)
    stiffness, slack = model.slackened(model.lateral_stiffness(p_delta), forces + np.zeros(floors))
    sways = np.linalg.solve(stiffness, forces - model.gravity_sway_forces)
    return state_of(frame, sways, slack @ sways)


@dataclass(frozen=True, eq=False)
class Modes:
    """The natural modes of vibration, longest period first.

    - `periods`: the natural periods.
    - `shapes`: a row for each mode, bottom up, scaled to 1 at the roof.
    - `participation_factors`: Γ of each of those shapes.
    - `mass_ratios`: each mode's effective modal mass over the total mass.
    """

    periods: Quantity
    shapes: Array
    participation_factors: Array
    mass_ratios: Array


def natural_modes(masses: Array, stiffness: Array) -> tuple[Array, Array]:
    """Circular frequencies, and shapes of unit modal mass as columns."""
    root = np.sqrt(masses)
    squares, vectors = np.linalg.eigh(stiffness / np.outer(root, root))
    return np.sqrt(squares), vectors / root[:, None]


def modes(frame: Frame, *, p_delta: bool = False) -> Modes:
    """Solve K φ = ω² M φ, and return the `Modes`. There is one mode for each floor.

    - `frame`: the `Frame` to analyze.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.
    """
    require_frame(frame)
    model = condensed(frame.si)
    frequencies, shapes = natural_modes(model.masses, model.initial_stiffness(flag("p_delta", p_delta)))
    excitation = model.masses @ shapes
    # A high mode of a tall frame can leave the roof still; scale that one by its largest value.
    largest = np.abs(shapes).max(axis=0)
    scale = np.where(np.abs(shapes[-1]) > 1e-12 * largest, shapes[-1], largest)
    return Modes(
        periods=Q(2 * np.pi / frequencies, "s"),
        shapes=(shapes / scale).T,
        participation_factors=excitation * scale,
        mass_ratios=excitation**2 / model.masses.sum(),
    )
