"""Incremental dynamic analysis: every record, scaled up in steps until the frame collapses."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

import numpy as np

from pbpd_lab.analysis import Frame, modes
from pbpd_lab.analysis.damping import Rayleigh
from pbpd_lab.analysis.nonlinear_dynamic import check_settings
from pbpd_lab.analysis.suites import check_executor, percentile_of, run_all
from pbpd_lab.assess.risk.fragility import Fragility, fit_brackets
from pbpd_lab.checks import ACCELERATION, DRIFT, PERIOD, Arguments, rounded_down
from pbpd_lab.demand.oscillators import elastic_strengths
from pbpd_lab.demand.records import Record, check_records
from pbpd_lab.demand.response_spectra import check_period_range
from pbpd_lab.errors import AnalysisWarning, AssumptionWarning, warn
from pbpd_lab.model.frame import require_frame
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio

_SPECTRAL_DAMPING = 0.05  # the hazard is stated for this damping, whatever the frame's own


@dataclass(frozen=True, eq=False)
class IncrementalAnalysis:
    """The result of an incremental dynamic analysis (IDA).

    - `period`, `intensities`: the period at which Sa is measured, and the values of Sa to which the records were
      scaled.
    - `collapse_drift`: the story drift ratio that counts as collapse.
    - `record_names`: the name of each record.
    - `peak_drifts`: the largest drift ratio of any story, with a row for each record and a column for each intensity.
      It is infinite from a record's first collapse on, and NaN where the analysis did not converge.
    - `peak_accelerations`: the largest total acceleration of any floor, in the same form.
    """

    period: Quantity
    intensities: Quantity
    collapse_drift: float
    record_names: tuple[str, ...] = field(repr=False)
    peak_drifts: Array = field(repr=False)
    _reached: Array = field(repr=False)  # the same, but with the drift reached before an analysis failed
    peak_accelerations: Quantity = field(default_factory=lambda: Q(np.nan, "g0"), repr=False)

    @property
    def median_drifts(self) -> Array:
        """The median peak drift over the records at each intensity. A collapse counts as an infinite drift."""
        return percentile_of(self.peak_drifts, 50)

    def fragility(self, drift_limit: Ratio | None = None) -> Fragility[Quantity]:
        """Fit a `Fragility` curve to the intensity at which each record first exceeds a limit, and return it.

        - `drift_limit`: the story drift ratio that defines the limit state. By default the limit state is collapse.

        That intensity is interpolated between two finished analyses. A collapse is known only to lie between two steps,
        and a record that never exceeds the limit only to lie above the last step. The fit treats both as censored data.
        An analysis that did not converge counts only if it had already exceeded the limit.

        It warns as `fit_fragility` does, and also if the median is under half of the lowest intensity.
        """
        limit = self._limit(drift_limit)
        levels = np.append(0, self.intensities.magnitude)
        brackets, unknown = [], 0
        for drifts, reached in zip(*np.pad([self.peak_drifts, self._reached], ((0, 0), (0, 0), (1, 0))), strict=True):
            over = np.append(reached >= limit, True).argmax()
            under = np.flatnonzero(np.isfinite(drifts[:over]))[-1]
            unknown += over - under > 1
            if over - under == 1 and np.isfinite(drifts[over : over + 1]).any():
                brackets.append([np.interp(limit, drifts[[under, over]], levels[[under, over]])] * 2)
            else:
                brackets.append([levels[under], np.append(levels, np.inf)[over]])
        if unknown:
            warn(
                f"Under {unknown} of the {len(brackets)} records, an analysis fails to converge before the limit is "
                "reached. They are not counted as failures, so the curve may be on the unsafe side.",
                AnalysisWarning,
            )
        low, high = np.transpose(brackets)
        curve = fit_brackets(low, high, np.ones(len(low)), "g0")
        if curve.median < self.intensities[0] / 2:
            warn(
                f"The fitted median is {curve.median.magnitude:.3g} g, but the lowest intensity is {levels[1]:.3g} g. "
                "Below that, drift was taken to be in proportion to intensity. Add lower intensities.",
                AssumptionWarning,
            )
        return curve

    def exceedance(self, drift_limit: Ratio | None = None, law: str = "counted") -> Array:
        """Return the probability of exceeding a limit at each intensity, from that intensity's analyses alone.

        - `drift_limit`: the story drift ratio that defines the limit state. By default the limit state is collapse.
        - `law`: ``"counted"`` gives the fraction of the records. ``"normal"`` and ``"lognormal"`` fit that distribution
          to the sample mean and standard deviation of the drifts without collapse: P = P_collapse + (1 − P_collapse)
          P_law.

        Where fewer than two different drifts remain, the records are counted. Analyses that did not converge are left
        out.
        """
        limit = self._limit(drift_limit)
        with Arguments() as check:
            law = check.choice("law", law, ("counted", "normal", "lognormal"))
        if failed := np.isnan(self.peak_drifts).sum():
            warn(f"{failed} analyses did not converge, and are left out of the probabilities.", AnalysisWarning)
        if limit >= self.collapse_drift:  # only a collapse reaches this limit, so a fitted tail would mislead
            law = "counted"
        return np.array([_exceedance(stripe[~np.isnan(stripe)], limit, law) for stripe in self.peak_drifts.T])

    def _limit(self, drift_limit: Ratio | None) -> float:
        if drift_limit is None:
            return self.collapse_drift
        with Arguments() as check:
            limit = check.scalar("drift_limit", drift_limit, DRIFT)
            if limit > self.collapse_drift * (1 + 1e-12):
                check.fail(
                    "drift_limit",
                    drift_limit,
                    f"The analyses stop at {rounded_down(self.collapse_drift)}. Give no more.",
                )
        return limit


def _exceedance(drifts: Array, limit: float, law: str) -> float:
    from scipy.special import ndtr

    if not len(drifts):
        return np.nan
    standing = drifts[np.isfinite(drifts)]
    if law == "counted" or len(set(standing)) < 2:  # a distribution needs some dispersion
        return float(np.mean(drifts >= limit))
    values, edge = (standing, limit) if law == "normal" else (np.log(standing), np.log(limit))
    return float(1 - len(standing) / len(drifts) * ndtr((edge - values.mean()) / values.std(ddof=1)))


def incremental_analysis(
    frame: Frame,
    records: Iterable[Record],
    intensities: Quantity,
    *,
    period: Quantity | None = None,
    damping: Ratio | Rayleigh = 0.05,
    p_delta: bool = True,
    collapse_drift: Ratio = 0.10,
    executor: Executor | None = None,
    progress: bool = True,
) -> IncrementalAnalysis:
    """Run an incremental dynamic analysis: scale each record to each intensity. Returns an `IncrementalAnalysis`.

    - `frame`: the `Frame` to analyze.
    - `records`: the ground motions, such as `demand.far_field_records()`.
    - `intensities`: values of the record's own Sa at 5% damping, in increasing order, such as ``Q([0.5, 1, 1.5],
      "g0")``.
    - `period`: the period at which Sa is measured. By default it is the frame's first period.
    - `damping`: the damping ratio of every mode of the elastic frame, or an `analysis.Rayleigh`.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.
    - `collapse_drift`: the story drift ratio that counts as collapse.
    - `executor`: any `concurrent.futures` executor, such as a Dask client's ``get_executor()``. It is left open. By
      default, threads use all cores.
    - `progress`: whether a run of over half a second shows a progress bar.

    Once a record has collapsed the frame, it is not run at higher intensities.
    """
    from tqdm import tqdm

    require_frame(frame)
    with Arguments() as check:
        suite = check_records(check, records)
        levels = check.vector("intensities", intensities, ACCELERATION)
        if (np.diff(levels) <= 0).any():
            check.fail("intensities", intensities, "Give them in rising order, each once.")
        t = check.scalar("period", modes(frame).periods[0] if period is None else period, PERIOD.or_zero())
        check_period_range(check, "period", t)
        settings = check_settings(check, damping, p_delta, collapse_drift)
        check_executor(check, executor)
        progress = check.flag("progress", progress)
    own = [float(elastic_strengths(record, t, _SPECTRAL_DAMPING)) for record in suite]

    reached = np.full((len(suite), len(levels)), np.inf)
    failed, accelerations = np.zeros(reached.shape, bool), reached.copy()
    standing = list(range(len(suite)))
    for step, level in enumerate(tqdm(levels, "Intensities", leave=False, delay=0.5) if progress else levels):
        label = f"at {level / GRAVITY:.3g} g"  # for the warning, if one does not converge
        scaled = [replace(suite[n].scaled(level / own[n]), name=f"{suite[n].name} {label}") for n in standing]
        for n, response in zip(standing, run_all(frame, scaled, settings, executor, progress), strict=True):
            reached[n, step] = np.inf if response.collapsed else response.peak_story_drifts.max()
            accelerations[n, step] = (
                np.inf if response.collapsed else response.peak_floor_accelerations.m_as("g0").max()
            )
            failed[n, step] = response.outcome == "unconverged"
        standing = [n for n in standing if reached[n, step] < np.inf]
    return IncrementalAnalysis(
        period=Q(t, "s"),
        intensities=Q(levels / GRAVITY, "g0"),
        collapse_drift=settings.collapse_drift,
        record_names=tuple(record.name for record in suite),
        peak_drifts=np.where(failed, np.nan, reached),
        _reached=reached,
        peak_accelerations=Q(np.where(failed, np.nan, accelerations), "g0"),
    )
