"""Confirming capacity design with a pushover analysis.

A free body assumes that the whole mechanism has formed. On the way there, a member may be loaded more heavily.
So each design is pushed to its target drift, and any member that yields but is not meant to is made stronger.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from pbpd_lab.analysis import Frame
from pbpd_lab.building import Building
from pbpd_lab.calculation import Sheet
from pbpd_lab.checks import require
from pbpd_lab.design.shears import BaseShear
from pbpd_lab.design.sizing.briefs import Brief
from pbpd_lab.design.sizing.schedule import Group, Schedule
from pbpd_lab.design.system import System
from pbpd_lab.errors import InputError, NoSizeError, holding_warnings, release
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array

if TYPE_CHECKING:
    from pbpd_lab.solver.condensation import Condensed
    from pbpd_lab.solver.pushes import Push

_MARGIN = 1.05  # a stronger member is stiffer too, and draws a little more force
_ROUNDS = 12


def proportion(
    building: Building, system: System, shear: BaseShear, drift: float, given: Mapping[Group, object] | None = None
) -> tuple[Brief, Frame, "Push | None"]:
    """Size the members, and size them again until only the intended ones yield up to `drift`.

    The pushover that confirms this, without P-Δ, is returned too. Only the designated members yield in it.
    Sizes that are `given` are only checked. They may be too weak for gravity, and then there is no pushover.
    """
    amplifications: dict[Group, float] = {}
    for _ in range(_ROUNDS):
        schedule, sheet = Schedule(building.units, amplifications, given), Sheet(list(shear.si.steps))
        brief = Brief(building, shear, shear.yield_drift, drift, schedule, sheet)
        with holding_warnings() as held:
            frame = system.proportion(brief)
        require("the result of proportion", frame, Frame, "analysis.Model's frame()")
        designated = np.flatnonzero([slip.designated for slip in frame.si.slips])
        try:
            pushes = _pushovers(condensed(frame.si).only(designated), system, brief)
        except InputError:
            if all(member.adequate for member in schedule.members.values()):
                raise
            release(held)
            return brief, frame, None
        ratios = _elastic_member_ratios(frame, designated, pushes)
        if given or all(ratio < 1 - 1e-6 for ratio in ratios.values()):
            for group in ratios.keys() & schedule.members.keys():
                schedule.add_checks(group, {"pushover": ratios[group]})
            release(held)
            return brief, frame, pushes[0]
        overloads = {group: ratio for group, ratio in ratios.items() if ratio > 1 / _MARGIN}
        for group, ratio in overloads.items():
            if group not in schedule.members:
                raise InputError(
                    f"The {group[0]} of story {group[1]} is too weak, but was not chosen under that kind, so it cannot "
                    "be strengthened. Give it the same kind in brief.choose and in the model, or mark it as designated."
                )
            amplifications[group] = _MARGIN * ratio / next(iter(schedule.members[group].checks.values()))
    names = ", ".join(f"the {kind} of story {story}" for kind, story in overloads)
    raise NoSizeError(f"After {_ROUNDS} rounds of strengthening, {names} still yields before a drift of {drift:.2%}.")


def _pushovers(model: "Condensed", system: System, brief: Brief) -> list["Push"]:
    """Pushovers without P-Δ and with it, in both directions unless the frame is symmetric."""
    from pbpd_lab.solver.pushes import follow_push  # scipy is slow to import

    shape = brief.forces.value / brief.base_shear.value
    signs = (1,) if np.allclose(system.si.spans, system.si.spans[::-1]) else (1, -1)
    p_deltas = (False, True) if brief.p_delta else (False,)
    return [follow_push(model, sign * shape, brief.drift, p_delta) for sign in signs for p_delta in p_deltas]


def _elastic_member_ratios(frame: Frame, designated: Array, pushes: list["Push"]) -> dict[Group, float]:
    """The largest demand over strength in the pushovers, for each group of members that must stay elastic."""
    model = condensed(frame.si)
    others = np.setdiff1d(np.flatnonzero(np.isfinite(model.high)), designated)
    influence = np.vstack([model.coupling[others].T, -model.relaxation[np.ix_(designated, others)]])
    changes = [np.hstack([push.sways, push.slips]) @ influence for push in pushes]
    least = model.gravity_forces[others] + np.min([each.min(axis=0) for each in changes], axis=0)
    most = model.gravity_forces[others] + np.max([each.max(axis=0) for each in changes], axis=0)
    worst: dict[Group, float] = {}
    ratios = np.maximum(least / model.low[others], most / model.high[others])
    for index, ratio in zip(others.tolist(), ratios.tolist(), strict=True):
        member = frame.si.members[frame.si.slips[index].member]
        worst[member.kind, member.story] = max(worst.get((member.kind, member.story), 0), ratio)
    return worst
