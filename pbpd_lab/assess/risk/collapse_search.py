"""Hunting for the lowest intensity at which each record brings a frame down.

A frame can fall under one intensity and stand under a higher one. So the search climbs from a run that is far from
collapse, in steps that shrink as the drift grows, and bisects only below the lowest collapse that it has met.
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

# One record's runs: for each factor on it, the peak story drift. A collapse is infinite, and a solver's failure NaN.
Runs = Mapping[float, float]

TOLERANCE = 1.05  # between the last factor that stands and the first that collapses
_FIRST, _LOWEST, _HIGHEST = 0.75, 0.01, 50.0
_FAR = 0.35  # of the collapse drift: no collapse is looked for below a run that stays under it
_SHORTEST_STEP, _LONGEST_STEP = 1.12, 2.0
_MOST_FAILURES = 5


def next_factor(runs: Runs, collapse_drift: float) -> float | None:
    """What to try next, or None if there is no more to learn."""
    if not runs:
        return _FIRST
    if sum(map(math.isnan, runs.values())) >= _MOST_FAILURES:
        return None
    _, fell = bracket(runs)
    tried = sorted(factor for factor in runs if factor <= fell)
    if not runs[tried[0]] < _FAR * collapse_drift and tried[0] / 2 >= _LOWEST:
        return tried[0] / 2

    def step(factor: float) -> float:
        room = collapse_drift / max(runs[factor], 1e-12) if math.isfinite(runs[factor]) else 1.0
        return min(max(room**0.4, _SHORTEST_STEP), _LONGEST_STEP)

    for low, high in pairwise(tried):
        if high / low > (TOLERANCE if high == fell else step(low)) * (1 + 1e-9):
            return math.sqrt(low * high)
    if math.isinf(fell) and tried[-1] < _HIGHEST:
        return tried[-1] * step(tried[-1])
    return None


def bracket(runs: Runs) -> tuple[float, float]:
    """The lowest collapse, after the last factor below it that stood. A failed run is neither."""
    fell = min((factor for factor, drift in runs.items() if drift == math.inf), default=math.inf)
    stood = max((factor for factor, drift in runs.items() if factor < fell and math.isfinite(drift)), default=0.0)
    return stood, fell


def search(
    frame: Frame, records: Sequence[Record], settings: Settings, executor: Executor | None, progress: bool
) -> list[Runs]:
    """In each round, every record that is not yet settled is run once. `records` are at the MCE."""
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
