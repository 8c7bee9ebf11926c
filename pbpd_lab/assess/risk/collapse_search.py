"""The search for the lowest intensity at which each record collapses a frame.

A frame can collapse at one intensity and survive a higher one. So the search starts far below collapse, raises the
intensity in steps that shrink as the drift grows, and bisects only below the lowest collapse that it has found.
"""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import pairwise

from pbpd_lab.analysis import Frame, SuiteResponse
from pbpd_lab.analysis.nonlinear_dynamic import Settings
from pbpd_lab.analysis.suites import run_all
from pbpd_lab.demand import Record

# The peak story drift for each scale factor of one record. It is infinite for a collapse, and NaN if not converged.
Runs = Mapping[float, float]

TOLERANCE = 1.05  # the greatest ratio of the first factor that collapses the frame to the last that does not
_FIRST, _LOWEST, _HIGHEST = 0.75, 0.01, 50.0
_FAR = 0.35  # no collapse is sought below a run whose drift is under this fraction of the collapse drift
_SHORTEST_STEP, _LONGEST_STEP = 1.12, 2.0
_MOST_FAILURES = 5


def next_factor(runs: Runs, collapse_drift: float) -> float | None:
    """The next scale factor to try, or None if the search has ended."""
    if not runs:
        return _FIRST
    if sum(map(math.isnan, runs.values())) >= _MOST_FAILURES:
        return None
    _, collapsed = bracket(runs)
    tried = sorted(factor for factor in runs if factor <= collapsed)
    if not runs[tried[0]] < _FAR * collapse_drift and tried[0] / 2 >= _LOWEST:
        return tried[0] / 2

    def step(factor: float) -> float:
        room = collapse_drift / max(runs[factor], 1e-12) if math.isfinite(runs[factor]) else 1.0
        return min(max(room**0.4, _SHORTEST_STEP), _LONGEST_STEP)

    for low, high in pairwise(tried):
        if high / low > (TOLERANCE if high == collapsed else step(low)) * (1 + 1e-9):
            return math.sqrt(low * high)
    if math.isinf(collapsed) and tried[-1] < _HIGHEST:
        return tried[-1] * step(tried[-1])
    return None


def bracket(runs: Runs) -> tuple[float, float]:
    """The highest factor survived below the lowest collapse, and that collapse. Failed runs are ignored."""
    collapsed = min((factor for factor, drift in runs.items() if drift == math.inf), default=math.inf)
    survived = max(
        (factor for factor, drift in runs.items() if factor < collapsed and math.isfinite(drift)), default=0.0
    )
    return survived, collapsed


def search(
    frame: Frame, records: Sequence[Record], settings: Settings, executor: Executor | None, progress: bool
) -> list[Runs]:
    """Run the search in rounds, with one analysis of each unfinished record. `records` are scaled to the MCE."""
    from tqdm import tqdm

    found: list[dict[float, float]] = [{} for _ in records]
    with tqdm(desc="Time histories", unit=" runs", leave=False, delay=0.5, disable=not progress) as bar:
        while trials := [
            (runs, record, factor)
            for runs, record in zip(found, records, strict=True)
            if (factor := next_factor(runs, settings.collapse_drift))
        ]:
            scaled = [
                replace(record, acceleration=record.acceleration * factor, name=f"{record.name} at {factor:.3g} × MCE")
                for _, record, factor in trials
            ]
            drifts = SuiteResponse(run_all(frame, scaled, settings, executor, False)).peak_story_drifts.max(axis=1)
            for (runs, _, factor), drift in zip(trials, drifts.tolist(), strict=True):
                runs[factor] = drift
            bar.set_postfix_str(f"{len(trials)} of {len(records)} records left", refresh=False)
            bar.update(len(trials))
    return [dict(sorted(runs.items())) for runs in found]
