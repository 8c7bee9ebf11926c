"""Nonlinear response-history (time-history) analysis."""

from typing import NamedTuple

import numpy as np

from pbpd_lab import limits
from pbpd_lab.analysis.damping import Rayleigh, check_damping, modal_ratios
from pbpd_lab.analysis.linear import natural_modes
from pbpd_lab.analysis.responses import TimeHistory, history_of
from pbpd_lab.checks import DRIFT, Arguments
from pbpd_lab.demand.oscillators import divide_step
from pbpd_lab.demand.records import Record, require_record
from pbpd_lab.errors import AnalysisWarning, warn
from pbpd_lab.model.frame import Frame, require_frame
from pbpd_lab.solver import condensed
from pbpd_lab.units import Ratio

_LONGEST_STEP = 0.01  # s
_STEPS_PER_FIRST_PERIOD = 100
_STEPS_PER_HIGHER_PERIOD = 25  # for the modes that hold 95% of the mass
_RETRIES = 3


class Settings(NamedTuple):
    """The checked options of a response-history analysis."""

    damping: float | Rayleigh
    p_delta: bool
    collapse_drift: float


def check_settings(check: Arguments, damping: Ratio | Rayleigh, p_delta: bool, collapse_drift: Ratio) -> Settings:
    return Settings(
        check_damping(check, damping),
        check.flag("p_delta", p_delta),
        check.scalar("collapse_drift", collapse_drift, DRIFT),
    )


def time_history(
    frame: Frame,
    record: Record,
    *,
    damping: Ratio | Rayleigh = 0.05,
    p_delta: bool = False,
    collapse_drift: Ratio = 0.10,
) -> TimeHistory:
    """Run a nonlinear response-history analysis: apply gravity, and then a ground motion. Returns a `TimeHistory`.

    - `frame`: the `Frame` to analyze.
    - `record`: the ground motion, a `Record`.
    - `damping`: the damping ratio of every mode of the elastic frame, or a `Rayleigh`.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.
    - `collapse_drift`: the story drift ratio that counts as collapse.

    The record's time step is divided as the frame's periods require. The analysis stops, with a warning, if a story
    reaches `collapse_drift`, if a weakened member collapses under gravity, or if a step does not converge even when
    made eight times shorter.
    """
    require_frame(frame)
    require_record(record)
    with Arguments() as check:
        settings = check_settings(check, damping, p_delta, collapse_drift)
    history = run_history(frame, record, settings)
    if history.outcome != "finished":
        drifts, why = history.peak_story_drifts, "a step does not converge"
        if drifts.max() >= settings.collapse_drift:
            why = f"the frame collapses: story {drifts.argmax() + 1} passes a drift of {settings.collapse_drift:.0%}"
        elif history.collapsed:
            why = "the frame collapses: a weakened member can no longer carry its gravity load"
        warn(f"The time history ends at {history.time[-1]:.2f~P}, where {why}.", AnalysisWarning)
    return history


def run_history(frame: Frame, record: Record, settings: Settings) -> TimeHistory:
    """Run `time_history` without its checks of the arguments and without its warning."""
    from pbpd_lab.solver.blas import one_thread  # scipy and numba are slow to import
    from pbpd_lab.solver.dynamics import HistoryInput, integrate

    model = condensed(frame.si)
    with one_thread():
        frequencies, shapes = natural_modes(model.masses, model.initial_stiffness(settings.p_delta))
        inertia = model.masses[:, None] * shapes
        damping = inertia * (2 * modal_ratios(settings.damping, frequencies) * frequencies) @ inertia.T
        periods, held = 2 * np.pi / frequencies, np.cumsum(inertia.sum(axis=0) ** 2) / model.masses.sum()
        highest = periods[np.searchsorted(held, 0.95)]
        longest = min(_LONGEST_STEP, periods[0] / _STEPS_PER_FIRST_PERIOD, highest / _STEPS_PER_HIGHER_PERIOD)
        most = min(limits.TIME_STEPS, limits.FLOOR_STEPS // model.floors)
        substeps, (samples, dt) = divide_step(record, longest, most), record.si
        for retry in range(_RETRIES + 1):
            given = HistoryInput(samples, dt, substeps * 2**retry, damping, settings.p_delta, settings.collapse_drift)
            output = integrate(frame.si, given)
            if output.outcome != "unconverged" or 2 * given.substeps * len(samples) > most:
                break
        return history_of(frame, record.name, given, output)
