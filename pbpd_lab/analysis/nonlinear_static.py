"""Pushover analysis, from event to event."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict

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
    """The formation or the unloading of a hinge in a pushover.

    - `member`, `location`, `position`, `designated`: the hinge's place, as in `Hinge`.
    - `roof_drift`: the roof drift ratio at the event.
    """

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
    """The result of a pushover: a capacity curve with a point at every event, so that its straight lines are exact.

    - `frame`: the frame that was analyzed.
    - `roof_drift`, `base_shear`: the points. The drift ratio is measured from the roof's position under gravity.
    - `events`: each hinge once, when it first forms.
    - `unloadings`: the hinges, each time that one unloads elastically.
    - `stopped`: why the curve ends early, or None.
    - `p_delta`: whether P-Δ was included.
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
        """The roof's lateral displacement at each point."""
        building = self.frame.building
        return building.units.length(self.roof_drift * building.si.levels[-1])

    @property
    def curve(self) -> CapacityCurve:
        """The `CapacityCurve` of base shear against roof displacement, to idealize and to assess."""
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
        """The base shears, with the first direction of loading taken as positive."""
        shears = self.si.shears
        return shears * np.sign(shears[np.argmax(shears != 0)])

    def _integrate(self, forces: Array, displacements: Array) -> Quantity:
        steps = ((forces[1:] + forces[:-1]) / 2 * np.diff(displacements, axis=0)).sum(axis=1)
        return self.frame.building.units.moment(np.append(0, np.cumsum(steps)))

    def state_at(self, roof_drift: Ratio) -> FrameState:
        """Return the `FrameState`, with its displacements and member forces, at any point of the curve.

        - `roof_drift`: the roof drift ratio at that point.
        """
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
        """Return the hinges that have yielded by a point of the curve, with their plastic rotations.

        - `roof_drift`: the roof drift ratio at that point.
        """
        return yielded_hinges(self.frame, self.state_at(roof_drift).si.slips)


def pushover(frame: Frame, pattern: ArrayLike | Quantity, roof_drift: Ratio, *, p_delta: bool = False) -> Pushover:
    """Run a pushover analysis: apply gravity, and then increase lateral forces of a fixed pattern.

    - `frame`: the `Frame` to analyze.
    - `pattern`: the relative lateral force at each floor, bottom up. A negative one pushes to the left, and gives a
      negative curve.
    - `roof_drift`: the roof drift ratio at which to stop, such as 0.02.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.

    Returns a `Pushover`. Its curve ends early, with a warning, if the frame loses all its lateral strength or snaps
    back. Where a hinge loses strength, the curve falls at a fixed roof drift.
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
    """Run `pushover` without its checks of the arguments and without its warning."""
    from pbpd_lab.solver.pushes import follow_push  # scipy is slow to import

    return Pushover(
        frame, **curve_fields(frame, follow_push(condensed(frame.si), shape, target, p_delta)), p_delta=p_delta
    )


class CurveFields(TypedDict):
    """The fields of a `Pushover` that come from the solver."""

    roof_drift: Array
    base_shear: Quantity
    events: tuple[Event, ...]
    unloadings: tuple[Event, ...]
    stopped: str | None
    si: "Push"


def curve_fields(frame: Frame, push: "Push") -> CurveFields:
    """Convert the solver's result to the fields of a `Pushover`."""
    events, unloadings = _events(frame, push)
    return CurveFields(
        roof_drift=push.drifts,
        base_shear=frame.building.units.force(push.shears),
        events=events,
        unloadings=unloadings,
        stopped=push.stopped,
        si=push,
    )


def _events(frame: Frame, push: "Push") -> tuple[tuple[Event, ...], tuple[Event, ...]]:
    """Find where hinges form and unload, from where slips start and stop. A hinge flows while any of its slips does."""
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
