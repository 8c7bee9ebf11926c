"""Testing a design: by limit analysis, by pushover, and with recorded earthquakes."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pbpd_lab.analysis import Event, Frame, LimitLoad, Pushover, SuiteResponse, limit_load, modes, pushover, run_suite
from pbpd_lab.analysis.damping import Rayleigh
from pbpd_lab.analysis.suites import percentile_of
from pbpd_lab.assess.unmodeled_failures import why_no_analysis
from pbpd_lab.checks import FACTOR, Arguments
from pbpd_lab.demand import Record, Spectrum, scale_to_spectrum
from pbpd_lab.demand.oscillators import elastic_strengths
from pbpd_lab.demand.records import check_records
from pbpd_lab.design import Design, Objective
from pbpd_lab.design.results import require_design, target_drift
from pbpd_lab.display import shown_by
from pbpd_lab.errors import AssumptionWarning, warn
from pbpd_lab.units import Array, Quantity, Ratio

_SCALING_RANGE = np.array([0.2, 1.5])  # times the first period
_SPECTRUM_DAMPING = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class Verification:
    """The verification of one design, by limit analysis, pushover and response-history analysis.

    - `design`, `objective`, `target_drift`: the design, the objective that it was tested against, and that objective's
      drift.
    - `period`: the model's first period.
    - `limit_load`, `pushover`: the two static analyses, under the design's own force pattern.
    - `records`: the records, as they were scaled.
    - `suite`: the peak responses to them.
    """

    design: Design
    objective: Objective
    target_drift: float
    period: Quantity
    limit_load: LimitLoad
    pushover: Pushover
    records: tuple[Record, ...]
    suite: SuiteResponse
    _intensity: float = 1.0

    _repr_html_ = shown_by("designs:verification_html")

    def __repr__(self) -> str:
        drifts = f"median peak drift {self.median_peak_drift:.2%} for a target of {self.target_drift:.2%}"
        reach = f"records at {self.spectral_ratio:.2f} of the spectrum at T1"
        return f"Verification(strength {self.strength_ratio:.2f} times the design shear, {drifts}, {reach})"

    @cached_property
    def spectral_ratio(self) -> float:
        """The scaled records' median Sa at the first period, over the Sa that they were scaled to.

        They are fitted over a range of periods, so it is not 1. Below 1, the records are weaker than the hazard there.
        """
        return spectral_ratio(self.records, self.objective.spectrum, self.period) / self._intensity

    @property
    def strength_ratio(self) -> float:
        """The limit load over the design base shear."""
        return float(self.limit_load.base_shear / self.design.base_shear.force)

    @property
    def unintended_yielding(self) -> tuple[Event, ...]:
        """The hinges that the pushover forms outside the designated yielding members, up to the target drift."""
        return tuple(event for event in self.pushover.events if not event.designated)

    @property
    def unintended_rotations(self) -> Array:
        """For each record, the largest plastic rotation or strain outside the designated yielding members."""
        hinges = (response.hinges for response in self.suite.responses)
        return np.array([max((abs(h.rotation) for h in each if not h.designated), default=0.0) for each in hinges])

    @property
    def median_drifts(self) -> Array:
        """The median over the records of each story's peak drift."""
        return self.suite.median_drifts

    @property
    def percentile_84_drifts(self) -> Array:
        """The 84th percentile over the records of each story's peak drift."""
        return self.suite.drift_percentile(84)

    @property
    def median_peak_drift(self) -> float:
        """The median over the records of the largest drift in any story. It is at least the largest story median."""
        return float(percentile_of(self.suite.peak_story_drifts.max(axis=1), 50))

    @property
    def drift_ratio(self) -> float:
        """`median_peak_drift` over the target."""
        return self.median_peak_drift / self.target_drift


def scaled_for(frame: Frame, records: Iterable[Record], spectrum: Spectrum) -> tuple[Record, ...]:
    return tuple(scale_to_spectrum(records, spectrum, _SCALING_RANGE * modes(frame).periods[0]))


def spectral_ratio(records: Iterable[Record], spectrum: Spectrum, period: Quantity) -> float:
    t = np.array([period.m_as("s")])
    median = np.median([elastic_strengths(record, t, _SPECTRUM_DAMPING) for record in records])
    return float(median / spectrum.si.at(t[0]))


def verify(
    result: Design,
    records: Iterable[Record],
    *,
    objective: Objective | None = None,
    intensity: float = 1.0,
    damping: Ratio | Rayleigh = 0.05,
    p_delta: bool = True,
    executor: Executor | None = None,
    progress: bool = True,
) -> Verification:
    """Test a design by limit analysis, by pushover and under records, and return the `Verification`.

    - `result`: the design. Limit analysis and the pushover use its own force pattern.
    - `records`: the ground motions. Each is scaled to the objective's spectrum, over 0.2 to 1.5 times the model's first
      period.
    - `objective`: the objective to test against. By default it is the governing one.
    - `intensity`: a factor on that objective's spectrum.
    - `damping`: the damping ratio of every mode of the elastic frame, or an `analysis.Rayleigh`.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.
    - `executor`: any `concurrent.futures` executor, such as a Dask client's ``get_executor()``. It is left open. By
      default, threads use all cores.
    - `progress`: whether a run of over half a second shows a progress bar.

    It warns if a member is loaded past its strength in compression, since no column of the model can buckle.
    """
    require_design(result)
    objective = result.governing if objective is None else objective
    with Arguments() as check:
        suite = check_records(check, records)
        check.instance("objective", objective, Objective, "design.Objective, or result.objectives")
        intensity = check.scalar("intensity", intensity, FACTOR)
        p_delta, progress = check.flag("p_delta", p_delta), check.flag("progress", progress)
    frame, forces, target = result.frame, result.base_shear.floor_forces, target_drift(result, objective)
    period = modes(frame).periods[0]
    limit = limit_load(frame, forces)
    if reason := why_no_analysis(result):
        warn(f"{reason} These analyses therefore say nothing about its safety. Use larger members.", AssumptionWarning)
    scaled = scaled_for(frame, suite, objective.spectrum.scaled(intensity))
    return Verification(
        design=result,
        objective=objective,
        target_drift=target,
        period=period,
        limit_load=limit,
        pushover=pushover(frame, forces, target, p_delta=p_delta),
        records=scaled,
        suite=run_suite(frame, scaled, damping=damping, p_delta=p_delta, executor=executor, progress=progress),
        _intensity=intensity,
    )
