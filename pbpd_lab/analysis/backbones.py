"""Hinges that lose strength."""

import math

import numpy as np

from pbpd_lab.checks import PORTION, Arguments, Kind, rounded_up
from pbpd_lab.errors import InputError
from pbpd_lab.model.frame import Frame, changed, require_frame
from pbpd_lab.model.rules import Backbone
from pbpd_lab.solver import condensed
from pbpd_lab.units import Ratio

ROTATION = Kind("a plastic rotation in radians", "", "0.04", high=0.5)


def with_backbone(
    frame: Frame, *, cap_rotation: Ratio = 0.04, ultimate_rotation: Ratio = 0.07, residual_strength: Ratio = 0.4
) -> Frame:
    """Return a copy of a frame whose steel flexural hinges follow the A-B-C-D-E backbone curve.

    A hinge yields at B and hardens as before up to C. Its moment then drops to D, and at E to zero. A loss of strength
    is permanent, and holds in both directions. The defaults are illustrative.

    - `frame`: the frame to copy.
    - `cap_rotation`: the plastic rotation at C, in radians.
    - `ultimate_rotation`: the plastic rotation at E.
    - `residual_strength`: the moment from D to E, as a fraction of the yield moment.

    Only bending strength is lost, so a column still carries its axial load. A beam that can no longer carry its own
    load stops a pushover, and ends a time history as a collapse.
    """
    require_frame(frame)
    with Arguments() as check:
        cap = check.scalar("cap_rotation", cap_rotation, ROTATION)
        ultimate = check.scalar("ultimate_rotation", ultimate_rotation, ROTATION)
        residual = check.scalar("residual_strength", residual_strength, PORTION.or_zero())
        if ultimate < cap:
            check.fail("ultimate_rotation", ultimate_rotation, f"It must be at least cap_rotation, {rounded_up(cap)}.")
    slips, hinges = list(frame.si.slips), yield_moments(frame)
    if not hinges:
        raise InputError(
            "frame has no steel flexural hinge to give a backbone. Concrete hinges follow Takeda's rule, and those "
            "that deteriorate have a backbone already. For concrete, use with_deterioration."
        )
    for index, (low, high) in hinges.items():
        rule = Backbone(cap, ultimate, residual * low if math.isfinite(low) else low, residual * high)
        slips[index] = slips[index]._replace(rule=rule)
    return changed(frame, slips=slips)


def yield_moments(frame: Frame) -> dict[int, tuple[float, float]]:
    """The limits of each slip that carries only moment. If axial force reduces them, they are taken under gravity."""
    reduced: dict[tuple[int, str], float] = {}
    if faces := [slip for slip in frame.si.slips if slip.axial and slip.moment]:
        model = condensed(frame.si)
        axial_forces = model.recover(np.zeros(model.floors), np.zeros(len(frame.si.slips)))[1][:, 0]
        for face in faces:
            strength = (face.high - abs(face.axial * axial_forces[face.member])) / face.moment
            reduced[face[:2]] = min(reduced.get(face[:2], math.inf), max(strength, 0.0))
    kept = {slip[:2] for slip in frame.si.slips if not isinstance(slip.rule, Backbone | None)}
    return {
        index: (-reduced[slip[:2]], reduced[slip[:2]]) if slip[:2] in reduced else (slip.low, slip.high)
        for index, slip in enumerate(frame.si.slips)
        if slip.moment and not slip.axial and slip[:2] not in kept and (slip.can_yield or slip[:2] in reduced)
    }
