"""The strength of the designated yielding members: the column bases and the beams (Goel and Chao, section 3.2.4)."""

import numpy as np

from pbpd_lab.calculation import ByFloor, Value, total, weighted_total
from pbpd_lab.units import Array


def column_base_moment(*, psi: Value, base_shear: Value, bays: Value, story_height: Value) -> Value:
    """M_pc = ψ V h₁/(4n): the plastic moment at the base of an exterior column, in N·m. An interior one has twice this.

    Source: Goel and Chao, equation 3-18, with V/n for the base shear of one bay.

    - `psi`: ψ, the margin against a soft first story, without unit. They use 1.1.
    - `base_shear`: V, in N.
    - `bays`: n, the number of bays.
    - `story_height`: h₁, the height of the first story, in m.
    """
    return psi * base_shear * story_height / (4 * bays)


def overturning_moment(*, forces: ByFloor, levels: ByFloor) -> ByFloor:
    """Σ Fᵢ hᵢ, in N·m. It is also the work of the forces when the mechanism turns through a unit angle.

    Source: the left side of Goel and Chao's equation 3-17.

    - `forces`: Fᵢ, the lateral force at each floor, in N.
    - `levels`: hᵢ, the height of each floor above the base, in m.
    """
    return total(forces * levels)


def hinge_rotation(*, spans: Array, clear_spans: Array) -> Array:
    """Θ = Σ 2L/L′: the rotation of all the beam hinges of one floor, for a unit drift of a moment frame.

    Source: our own, from the geometry of the mechanism. It is the Θᵢ of Goel and Chao's equation 3-17.

    - `spans`: L, the width of each bay, in m.
    - `clear_spans`: L′, the distance between the two hinges of each beam, in m. It may have a row for each floor.
    """
    return np.sum(2 * spans / clear_spans, axis=-1)


def beam_strengths(
    *, overturning: ByFloor, bays: ByFloor | int, base_moment: ByFloor | float, story_shears: ByFloor, rotation: ByFloor
) -> ByFloor:
    """Mᵢ = (Σ F h − 2n M_pc) Vᵢ / Σ Θⱼ Vⱼ: the plastic moment of each floor's beams, in N·m.

    The beams absorb the work that the column bases do not, and their strengths are in proportion to the story shears.

    Source: Goel and Chao, equation 3-17, written for n bays and solved for the strengths.

    - `overturning`: Σ F h, in N·m.
    - `bays`: n, the number of bays.
    - `base_moment`: M_pc, in N·m.
    - `story_shears`: Vᵢ, in N.
    - `rotation`: Θ, the rotation of one floor's hinges for a unit drift: one value, or one for each floor.
    """
    return (overturning - 2 * bays * base_moment) * story_shears / weighted_total(rotation, story_shears)
