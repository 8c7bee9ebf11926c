"""Response-history analyses for a suite of records, in parallel."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from pbpd_lab.analysis.damping import Rayleigh
from pbpd_lab.analysis.nonlinear_dynamic import Settings, check_settings, run_history
from pbpd_lab.analysis.responses import Response
from pbpd_lab.checks import Arguments, Kind
from pbpd_lab.compiled import cores
from pbpd_lab.demand.records import Record, check_records
from pbpd_lab.errors import AnalysisWarning, warn
from pbpd_lab.model.frame import Frame, require_frame
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array, Ratio

_PERCENTILE = Kind("a number from 0 to 100", "", "84", low_allowed=True, high=100)


@dataclass(frozen=True, eq=False)
class SuiteResponse:
    """The peak responses of a frame to a suite of records.

    - `responses`: a `Response` for each record, in the records' order.
    """

    responses: tuple[Response, ...] = field(repr=False)

    @property
    def collapses(self) -> int:
        """The number of records under which the frame collapsed."""
        return sum(response.collapsed for response in self.responses)

    @property
    def peak_story_drifts(self) -> Array:
        """A row for each record: infinite where the frame collapsed, and NaN where the analysis did not converge."""
        failed = {"finished": 0.0, "collapsed": np.inf, "unconverged": np.nan}
        return np.array([response.peak_story_drifts + failed[response.outcome] for response in self.responses])

    @property
    def median_drifts(self) -> Array:
        """The median of each story's peak drift."""
        return self.drift_percentile(50)

    def drift_percentile(self, percentile: float) -> Array:
        """Return a percentile of each story's peak drift over the records. A collapse counts as an infinite drift.

        - `percentile`: a number from 0 to 100, such as 84.
        """
        with Arguments() as check:
            percentile = check.scalar("percentile", percentile, _PERCENTILE)
        return percentile_of(self.peak_story_drifts, percentile)


def percentile_of(values: Array, percentile: float) -> Array:
    """The percentile of each column. Numpy's own function returns NaN next to an infinite value."""
    largest = np.finfo(float).max
    result = np.percentile(np.minimum(values, largest), percentile, axis=0)
    return np.where(result > 1e-20 * largest, np.inf, result)


def _peaks(frame: Frame, record: Record, settings: Settings) -> dict[str, Any]:
    """The fields of a `Response` except `frame`, which a worker need not send back."""
    history = run_history(frame, record, settings)
    return {item.name: getattr(history, item.name) for item in fields(Response) if item.name != "frame"}


def run_all(
    frame: Frame, records: Sequence[Record], settings: Settings, executor: Executor | None, progress: bool
) -> tuple[Response, ...]:
    from tqdm import tqdm

    condensed(frame.si).lateral_stiffness(settings.p_delta)  # refuse an unstable frame once, and share its matrices
    with ExitStack() as stack:
        if executor is None:
            # The kernel releases the GIL, so threads use every core with nothing to copy or start.
            executor = stack.enter_context(ThreadPoolExecutor(cores()))
        futures = [executor.submit(_peaks, frame, record, settings) for record in records]
        for future in futures:
            stack.callback(future.cancel)  # an error or Ctrl-C should not wait for the rest
        done = as_completed(futures)
        for future in tqdm(done, "Records", len(futures), leave=False, delay=0.5) if progress else done:
            future.result()
    responses = tuple(Response(frame, **future.result()) for future in futures)
    if names := [response.record_name for response in responses if response.outcome == "unconverged"]:
        warn(f"The analysis does not converge under {', '.join(names)}, whose drifts are NaN.", AnalysisWarning)
    return responses


def check_executor(check: Arguments, executor: object) -> None:
    if executor is not None:
        check.instance("executor", executor, Executor, "concurrent.futures, or a Dask client's get_executor()")


def run_suite(
    frame: Frame,
    records: Iterable[Record],
    *,
    damping: Ratio | Rayleigh = 0.05,
    p_delta: bool = False,
    collapse_drift: Ratio = 0.10,
    executor: Executor | None = None,
    progress: bool = True,
) -> SuiteResponse:
    """Run `time_history` for each record, without scaling it, and return the peaks as a `SuiteResponse`.

    - `frame`: the `Frame` to analyze.
    - `records`: the ground motions, such as `demand.far_field_records()`.
    - `damping`: the damping ratio of every mode of the elastic frame, or a `Rayleigh`.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.
    - `collapse_drift`: the story drift ratio that counts as collapse.
    - `executor`: any `concurrent.futures` executor, such as a Dask client's ``get_executor()``. It is left open. By
      default, threads use all cores.
    - `progress`: whether a run of over half a second shows a progress bar.
    """
    require_frame(frame)
    with Arguments() as check:
        suite = check_records(check, records)
        settings = check_settings(check, damping, p_delta, collapse_drift)
        check_executor(check, executor)
        progress = check.flag("progress", progress)
    return SuiteResponse(run_all(frame, suite, settings, executor, progress))
