"""The results of a response-history analysis."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from pbpd_lab.analysis.hinges import Hinge, peak_hinges
from pbpd_lab.checks import Arguments
from pbpd_lab.demand import Energy
from pbpd_lab.model.frame import Frame, story_maxima
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array, Q, Quantity, from_si

if TYPE_CHECKING:
    from pbpd_lab.solver.dynamics import HistoryInput, HistoryOutput


@dataclass(frozen=True, eq=False)
class Response:
    """The peak responses of a frame to one record, as absolute values.

    - `frame`: the frame that was analyzed.
    - `record_name`: the name of the record.
    - `outcome`: ``"finished"``, ``"collapsed"`` or ``"unconverged"``. After the last two, the peaks are those reached
      so far, and the residual drifts are NaN.
    - `peak_story_drifts`, `peak_roof_drift`: the drift ratios of each story and of the roof.
    - `residual_story_drifts`: the drift ratios, with their signs, that remain if the frame is unloaded at the end.
    - `peak_story_shears`: the sums of the lateral forces above each story, without the shear due to P-Δ.
    - `peak_floor_accelerations`: the total accelerations, which include the ground's.
    """

    frame: Frame = field(repr=False)
    record_name: str
    outcome: Literal["finished", "collapsed", "unconverged"]
    peak_story_drifts: Array
    residual_story_drifts: Array
    peak_roof_drift: float
    peak_story_shears: Quantity
    peak_floor_accelerations: Quantity
    _input: "HistoryInput" = field(repr=False)
    _peak_forces: Array = field(repr=False)  # by slip
    _extremes: Array = field(repr=False)  # by hinge

    @property
    def collapsed(self) -> bool:
        """Whether the frame collapsed: a story passed the collapse drift, or a member failed under gravity."""
        return self.outcome == "collapsed"

    @cached_property
    def hinges(self) -> tuple[Hinge, ...]:
        """Every place that yielded, with its largest plastic rotation."""
        return peak_hinges(self.frame, self._extremes)

    def peak_moments(self, role: str) -> Quantity:
        """Return the largest moment in each story among the members of one role.

        - `role`: the kind of member, such as ``"beam"`` or ``"column"``.
        """
        peaks = np.zeros(len(self.frame.si.members))
        for slip, force in zip(self.frame.si.slips, self._peak_forces.tolist(), strict=True):
            if slip.moment and not slip.axial:
                peaks[slip.member] = max(peaks[slip.member], force / slip.moment)
        return self.frame.building.units.moment(story_maxima(self.frame, role, peaks))

    def peak_axial_forces(self, role: str, sense: str = "either") -> Quantity:
        """Return the largest axial force in each story among the members of one role, including gravity's share.

        - `role`: the kind of member, such as ``"beam"`` or ``"column"``.
        - `sense`: ``"tension"``, ``"compression"`` or ``"either"``.

        The first call runs the analysis once more.
        """
        with Arguments() as check:
            sense = check.choice("sense", sense, ("either", "tension", "compression"))
        least, most = self._axial_ranges.T
        peaks = {"either": np.maximum(most, -least), "tension": most, "compression": -least}[sense]
        return self.frame.building.units.force(story_maxima(self.frame, role, peaks))

    @cached_property
    def _axial_ranges(self) -> Array:
        from pbpd_lab.solver.dynamics import axial_ranges

        return axial_ranges(self.frame.si, self._input)


@dataclass(frozen=True, eq=False)
class TimeHistory(Response):
    """The response of a frame to one record, with its history. It has all the fields of a `Response`.

    Each history has a row for each step of the analysis, which may be finer than the record's.
    """

    _ground: Array = field(repr=False)
    _sways: Array = field(repr=False)
    _velocities: Array = field(repr=False)
    _forces: Array = field(repr=False)
    _hysteretic: Array = field(repr=False)
    _slip_work: Array = field(repr=False)

    @property
    def time(self) -> Quantity:
        """The time of each step."""
        return Q(np.arange(len(self._sways)) * self._input.dt, "s")

    @property
    def floor_displacements(self) -> Quantity:
        """The lateral displacement of each floor, relative to the ground."""
        return self.frame.building.units.length(self._sways)

    @property
    def floor_accelerations(self) -> Quantity:
        """The total acceleration of each floor."""
        return from_si(_accelerations(self.frame, self._input, self._forces, self._velocities), "m/s**2", "g0")

    @property
    def story_drifts(self) -> Array:
        """The drift ratio of each story."""
        return self._sways @ condensed(self.frame.si).drifts.T

    @property
    def story_shears(self) -> Quantity:
        """The shear in each story."""
        return self.frame.building.units.force(self._forces[:, ::-1].cumsum(axis=1)[:, ::-1])

    @property
    def energy(self) -> Energy:
        """The energy terms. `strain` includes gravity's potential energy, so it can be negative as the frame sways."""
        model = condensed(self.frame.si)
        steps, velocities = np.diff(self._sways, axis=0), self._velocities
        supplied = -(self._ground[1:] + self._ground[:-1]) / 2 * (steps @ model.masses)
        damped = (steps @ self._input.damping * steps).sum(axis=1) / self._input.dt
        stored = ((self._forces + model.gravity_sway_forces) * self._sways).sum(axis=1) / 2 - self._slip_work
        moment = self.frame.building.units.moment
        return Energy(
            input=moment(np.append(0, supplied.cumsum())),
            kinetic=moment(velocities**2 @ model.masses / 2),
            damping=moment(np.append(0, damped.cumsum())),
            strain=moment(stored - stored[0]),
            hysteretic=moment(self._hysteretic),
        )


def _accelerations(frame: Frame, given: "HistoryInput", forces: Array, velocities: Array) -> Array:
    return -(forces + velocities @ given.damping) / condensed(frame.si).masses


def history_of(frame: Frame, record_name: str, given: "HistoryInput", output: "HistoryOutput") -> TimeHistory:
    model, out = condensed(frame.si), output.history
    stiffness = model.lateral_stiffness(given.p_delta)
    unloaded = out.sways[-1] - np.linalg.solve(stiffness, out.forces[-1])
    accelerations = np.ascontiguousarray(_accelerations(frame, given, out.forces, out.velocities).T)
    return TimeHistory(
        frame,
        record_name,
        output.outcome,
        np.abs(model.drifts @ out.sways.T).max(axis=1),
        model.drifts @ unloaded * (1 if output.outcome == "finished" else math.nan),
        float(np.abs(out.sways[:, -1]).max() / frame.building.si.levels[-1]),
        frame.building.units.force(np.abs(np.triu(np.ones_like(stiffness)) @ out.forces.T).max(axis=1)),
        from_si(np.abs(accelerations).max(axis=1), "m/s**2", "g0"),
        given,
        output.slips.peak_force,
        output.slips.extremes,
        output.ground,
        *out,
    )
