"""Pushover analysis, from event to event."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.analysis.capacity import CapacityCurve
from pbpd_lab.analysis.hinges import Hinge, yielded_hinges
from pbpd_lab.analysis.state import FrameState, state_of
from pbpd_lab.checks import DRIFT, Arguments, rounded_down
from pbpd_lab.errors import AnalysisWarning, InputError, warn
from pbpd_lab.model.frame import Frame, require_frame
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array, Quantity, Ratio, UnitSystem

if TYPE_CHECKING:
    from pbpd_lab.solver.pushes import Push


@dataclass(frozen=True)
class Event:
    """A hinge starting or ceasing to turn, and the point of the curve where it does. See `Hinge` for the fields."""

    member: str
    location: str
    position: float
    designated: bool
    roof_drift: float
    _shear: float = field(repr=False)
    _units: UnitSystem = field(repr=False)

    @property
    def base_shear(self) -> Quantity:
        """The base shear at the event."""
        return self._units.force(self._shear)


@dataclass(frozen=True, eq=False)
class Pushover:
    """A capacity curve with a point at every event, so that straight lines between the points are exact.

    `events` lists each hinge once, as it first forms, and `unloadings` lists hinges as they lock again.
    Drift is measured from where gravity leaves the roof. If the curve ends early, `stopped` says why.
    """

    frame: Frame = field(repr=False)
    roof_drift: Array
    base_shear: Quantity
    events: tuple[Event, ...] = field(repr=False)
    unloadings: tuple[Event, ...] = field(repr=False)
    stopped: str | None
    si: "Push" = field(repr=False)
    p_delta: bool = False

    @property
    def roof_displacement(self) -> Quantity:
        """The roof's sway at each point."""
        building = self.frame.building
        return building.units.length(self.roof_drift * building.si.levels[-1])

    @property
    def curve(self) -> CapacityCurve:
        """Base shear against roof displacement, to fit and to assess."""
        curve = CapacityCurve(self.roof_displacement, self.base_shear)
        object.__setattr__(curve, "si", curve.si._replace(stopped=self.stopped))
        return curve

    @property
    def strength(self) -> Quantity:
        """The largest base shear on the curve."""
        return self.frame.building.units.force(self._shears_forward.max())

    @property
    def work(self) -> Quantity:
        """The work of the lateral forces up to each point."""
        return self._integrate(self.si.forces, self.si.sways)

    @property
    def plastic_work(self) -> Quantity:
        """The work absorbed by the hinges up to each point, after gravity."""
        return self._integrate(condensed(self.frame.si).slip_forces(self.si.sways, self.si.slips), self.si.slips)

    @property
    def _shears_forward(self) -> Array:
        """Positive as they are when the push begins."""
        shears = self.si.shears
        return shears * np.sign(shears[np.argmax(shears != 0)])

    def _integrate(self, forces: Array, displacements: Array) -> Quantity:
        steps = ((forces[1:] + forces[:-1]) / 2 * np.diff(displacements, axis=0)).sum(axis=1)
        return self.frame.building.units.moment(np.append(0, np.cumsum(steps)))

    def state_at(self, roof_drift: Ratio) -> FrameState:
        """The displacements and member forces at any drift on the curve."""
        with Arguments() as check:
            drift = abs(check.scalar("roof_drift", roof_drift, DRIFT.signed()))
        reached = np.abs(self.roof_drift)
        if drift > reached[-1] * (1 + 1e-9):
            advice = f"It ends because {self.stopped}." if self.stopped else "Push further."
            end = rounded_down(reached[-1], 6)
            raise InputError(f"roof_drift = {drift:g} is past the end of the curve, {end}. {advice}")
        place = np.interp(drift, reached, np.arange(len(reached)))
        weights = np.maximum(0, 1 - np.abs(place - np.arange(len(reached))))
        return state_of(self.frame, weights @ self.si.sways, weights @ self.si.slips)

    def hinges_at(self, roof_drift: Ratio) -> tuple[Hinge, ...]:
        """The hinges that have turned by this drift, with their plastic rotations."""
        return yielded_hinges(self.frame, self.state_at(roof_drift).si.slips)


def pushover(frame: Frame, pattern: ArrayLike | Quantity, roof_drift: Ratio, *, p_delta: bool = False) -> Pushover:
    """Apply gravity, then push with lateral forces of a fixed `pattern` until the roof reaches `roof_drift`.

    Only the pattern's shape counts; a negative one pushes to the left, and gives a negative curve. With `p_delta`
    the floor weights lean on the frame. The curve then ends early, with a warning, if the frame loses all its
    strength or snaps back. Where a hinge loses strength, the curve falls at a fixed roof drift.
    """
    require_frame(frame)
    with Arguments() as check:
        shape = check.pattern("pattern", pattern, frame.building.stories)
        target = check.scalar("roof_drift", roof_drift, DRIFT)
        p_delta = check.flag("p_delta", p_delta)
    result = push(frame, shape, target, p_delta)
    if result.stopped:
        ending = f"a roof drift of {result.roof_drift[-1]:.2%}, where {result.stopped}"
        warn(f"The pushover ends at {ending}.", AnalysisWarning)
    return result


def push(frame: Frame, shape: Array, target: float, p_delta: bool) -> Pushover:
    """`pushover`, without its checks and its warning."""
    from pbpd_lab.solver.pushes import follow_push  # scipy is slow to import

    return Pushover(
        frame, **curve_fields(frame, follow_push(condensed(frame.si), shape, target, p_delta)), p_delta=p_delta
    )


def curve_fields(frame: Frame, push: "Push") -> dict[str, Any]:
    """What a `Pushover` shows of a push."""
    events, unloadings = _events(frame, push)
    curve = {"roof_drift": push.drifts, "base_shear": frame.building.units.force(push.shears)}
    return curve | {"events": events, "unloadings": unloadings, "stopped": push.stopped, "si": push}


def _events(frame: Frame, push: "Push") -> tuple[tuple[Event, ...], tuple[Event, ...]]:
    """Turn slips that start and stop into hinges that form and lock. A hinge flows while any of its slips does."""
    formed: dict[tuple[int, str], Event] = {}
    flowing: dict[tuple[int, str], set[int]] = {}
    locked, units = [], frame.building.units
    drifts, shears = push.drifts.tolist(), push.shears.tolist()
    for corner, stopping, index in sorted(
        [(corner, False, index) for corner, index in push.starts]
        + [(corner, True, index) for corner, index in push.stops],
        key=lambda change: change[:2],
    ):
        if corner >= len(drifts) - 1:
            break
        slip = frame.si.slips[index]
        place = (frame.si.members[slip.member].name, slip.location, slip.position, slip.designated)
        event = Event(*place, drifts[corner], shears[corner], units)
        group = flowing.setdefault(frame.si.hinge(slip), set())
        if stopping:
            group.discard(index)
            if not group:
                locked.append(event)
        else:
            group.add(index)
            formed.setdefault(frame.si.hinge(slip), event)
    return tuple(formed.values()), tuple(locked)
