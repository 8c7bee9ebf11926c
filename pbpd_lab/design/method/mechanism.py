"""The strength that a moment frame's yielding members need: its column bases and its beams."""

from typing import Any

import numpy as np

from pbpd_lab.analysis.moment_frames import hinge_spans
from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.calculation import total
from pbpd_lab.checks import FACTOR, FORCE, MOMENT, Arguments, describe
from pbpd_lab.errors import InputError
from pbpd_lab.units import Quantity


def soft_story_moment(psi: Any, base_shear: Any, bays: Any, height: Any) -> Any:
    return psi * base_shear * height / (4 * bays)


def beam_share(work: Any, bays: Any, base_moment: Any, story_shears: Any, rotation: Any) -> Any:
    """What the column bases leave of the forces' `work`, shared by story shear among floors that turn by `rotation`."""
    return (work - 2 * bays * base_moment) * story_shears / _weighted(rotation, story_shears)


def _weighted(rotation: Any, story_shears: Any) -> Any:
    """Σ Θ V. A rotation that all floors share stands before the sum."""
    if np.ndim(getattr(rotation, "value", rotation)):
        return total(rotation * story_shears)
    return rotation * total(story_shears)


def column_base_moment(building: Building, base_shear: Quantity, bays: Quantity, psi: float = 1.1) -> Quantity:
    """M_pc = ψ V′ h₁/4, the plastic moment at the base of an exterior column; an interior one takes twice this.

    V′ is the base shear for one bay. With ψ above 1, a soft first story is stronger than the design shear.
    """
    require_building(building)
    with Arguments() as check:
        shear = check.scalar("base_shear", base_shear, FORCE)
        count = len(check.bays(bays))
        psi = check.scalar("psi", psi, FACTOR)
    return building.units.moment(soft_story_moment(psi, shear, count, building.si.heights[0]))


def beam_strengths(
    building: Building,
    floor_forces: Quantity,
    bays: Quantity,
    base_moment: Quantity,
    *,
    hinge_offset: Quantity | None = None,
) -> Quantity:
    """The plastic moment of the beams at each floor, in proportion to the story shear.

    For n bays the work equation is Σ Fᵢ hᵢ = 2 n M_pc + Σ βᵢ Mₙ Σ 2 L/L′, where `base_moment` is M_pc and
    L′ is the bay less twice the `hinge_offset`. Gravity does no work in this mechanism.
    """
    require_building(building)
    with Arguments() as check:
        forces = check.per_floor("floor_forces", floor_forces, FORCE.or_zero(), building.stories)
        spans, clear = hinge_spans(check, bays, hinge_offset)
        base = check.scalar("base_moment", base_moment, MOMENT.or_zero())
    work = forces @ building.si.levels
    if work <= 2 * len(spans) * base:
        raise InputError(
            f"base_moment = {describe(base_moment)} resists the whole overturning moment of floor_forces, and leaves "
            "nothing for the beams. Reduce it."
        )
    return building.units.moment(beam_share(work, len(spans), base, sum_above(forces), np.sum(2 * spans / clear)))
