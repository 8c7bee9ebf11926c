"""Tuning a design until recorded earthquakes take it to its target drift."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import cast

import numpy as np

from pbpd_lab.analysis import SuiteResponse, modes, run_suite
from pbpd_lab.analysis.damping import Rayleigh, check_damping
from pbpd_lab.analysis.suites import check_executor, percentile_of
from pbpd_lab.assess.tuning_search import BAND, LEAST_FACTOR, TRIALS, Search, Sized, Trial
from pbpd_lab.assess.verification import scaled_for, spectral_ratio
from pbpd_lab.building import sum_above
from pbpd_lab.checks import Arguments
from pbpd_lab.demand import Record
from pbpd_lab.demand.records import check_records
from pbpd_lab.design import BaseShear, Design, ForceBasedShear
from pbpd_lab.design.procedure import design_members
from pbpd_lab.design.results import SystemT, require_design, target_drift
from pbpd_lab.design.shears import with_story_factors
from pbpd_lab.design.sizing.schedule import Group, ratio_text
from pbpd_lab.design.systems.joints import warn_of_joints
from pbpd_lab.errors import AssumptionWarning, Held, InputError, RangeWarning, holding_warnings, release, warn
from pbpd_lab.units import Array, Ratio

_WEAK_RECORDS = 0.9  # a note is added if the records' Sa is below this fraction of the spectrum's


def tune(
    result: Design[SystemT, BaseShear | ForceBasedShear],
    records: Iterable[Record],
    *,
    damping: Ratio | Rayleigh = 0.05,
    p_delta: bool = True,
    executor: Executor | None = None,
    progress: bool = True,
) -> Design[SystemT, BaseShear]:
    """Resize a design until its largest median story drift under records is between 0.9 and 1.0 of the target.

    - `result`: a design from `design.pbpd`. A force-based design cannot be tuned, and sizes from `with_sizes` are not
      kept.
    - `records`: the ground motions. They are scaled as in `verify`.
    - `damping`: the damping ratio of every mode of the elastic frame, or an `analysis.Rayleigh`.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.
    - `executor`: any `concurrent.futures` executor, such as a Dask client's ``get_executor()``. It is left open. By
      default, threads use all cores.
    - `progress`: whether a run of over half a second shows a progress bar.

    Returns the lightest `Design` found that meets every objective. The drift that is tuned is ``verify(tuned,
    records).median_drifts.max()``. The verification's `drift_ratio` is larger, and may exceed 1, because it takes the
    worst story of each record before the median.

    Each story's design shear gets a factor, and the members are sized again, with the same mechanism and rules. The
    forces for P-Δ stay as they are. About a dozen designs are analyzed, so a lighter one may exist.

    The result's `notes` give the drift reached, the number of records that collapse it, and the reason if it stays
    under 0.9. If no design meets the target, it warns and returns the nearest. A median does not show collapses. So a
    design that collapses under more records than before, and under over a tenth of them, is the last choice within the
    range, and gets a warning.

    The design is fitted to these records, so test it with others: they can take a tall braced frame far past the
    target. The notes say if the records fall well short of the spectrum at its first period. No code's minimum base
    shear is applied, and wind is not checked.
    """
    from tqdm import tqdm

    require_design(result)
    with Arguments() as check:
        if not isinstance(result.base_shear, BaseShear):
            check.fail("result", result, "A force-based design has no mechanism to keep. Give one from design.pbpd.")
        suite = check_records(check, records)
        check_damping(check, damping)
        p_delta = check.flag("p_delta", p_delta)
        check_executor(check, executor)
        progress = check.flag("progress", progress)
    responses: dict[Design, list[SuiteResponse]] = {}
    scaling_warnings: dict[Design, Held] = {}

    def analyze(trial: Design) -> tuple[Array, Array]:
        with holding_warnings() as scaling_warnings[trial]:
            scaled = [scaled_for(trial.frame, suite, goal.spectrum) for goal in trial.objectives]
        responses[trial] = [
            run_suite(trial.frame, each, damping=damping, p_delta=p_delta, executor=executor, progress=False)
            for each in scaled
        ]
        ratios = _ratios(trial, responses[trial]).max(axis=0)
        bar.total = max(bar.total, bar.n + 1)
        bar.set_postfix_str(f"{ratios.max():.2f} of the target", refresh=False)
        bar.update()
        return ratios, max(map(_collapses, responses[trial]), key=np.sum)

    def size(factors: Array) -> Sized[Design[SystemT, BaseShear]]:
        trial = _resized(result, factors)
        return Sized(trial, tuple(_sizes(trial).items()), trial.weight.magnitude, trial.steel_weight.magnitude)

    sheet = cast(BaseShear, result.base_shear).si
    search = Search(sum_above((sheet.untuned or sheet).balance.distribution.shares.value), size, analyze)
    bar = tqdm(desc="Designs", total=TRIALS, leave=False, delay=0.5, disable=not progress)
    with bar, holding_warnings():  # these warnings concern trial designs that are discarded
        best = search.run(np.ones(result.building.stories) if sheet.story_factors is None else sheet.story_factors)
        tuned = best.sized.design
        notes = _outcome(result, tuned, responses[tuned], len(search.trials))
        if best.ratio < BAND:
            notes.append(_why_under(search, best))
        elif best.in_band:
            notes.append("It is fitted to these records, and others may take it well past the target.")
    with holding_warnings() as held:
        notes += _weak_records_note(tuned, suite, best.ratio)
    release(each for each in [*scaling_warnings[tuned], *held] if each[1] is RangeWarning)
    if _sizes(result) != _sizes(search.first.sized.design):
        notes.append("The sizes that were given with with_sizes are not kept.")
    if best.ratio > 1:
        notes.append(_why_over(search, best))
        warn(notes[-1], AssumptionWarning)
    elif search.is_fragile(best):
        notes.append(_why_fragile(search, best))
        warn(notes[-1], AssumptionWarning)
    warn_of_joints(tuned)
    return replace(tuned, notes=tuple(notes))


def _resized(result: Design[SystemT, BaseShear | ForceBasedShear], factors: Array) -> Design[SystemT, BaseShear]:
    shears = tuple(with_story_factors(result.building, cast(BaseShear, shear), factors) for shear in result.base_shears)
    return design_members(result.building, result.system, result.objectives, shears)


def _sizes(result: Design) -> dict[Group, tuple[str, float]]:
    """Each member's size and weight. The weight distinguishes sizes whose names are the same."""
    return {(m.kind, m.story): (str(m.size), round(float(m.steel_weight.magnitude), 9)) for m in result.members}


def _ratios(result: Design, responses: list[SuiteResponse]) -> Array:
    """Median drift over target, by objective and story. An analysis that did not converge counts as a collapse."""
    peaks = (np.where(np.isnan(each.peak_story_drifts), np.inf, each.peak_story_drifts) for each in responses)
    targets = [[target_drift(result, goal)] for goal in result.objectives]
    return np.array([percentile_of(each, 50) for each in peaks]) / targets


def _collapses(suite: SuiteResponse) -> Array:
    """The share of the records that end in the collapse of each story."""
    stories = [int(each.peak_story_drifts.argmax()) for each in suite.responses if each.collapsed]
    return np.bincount(np.array(stories, int), minlength=suite.peak_story_drifts.shape[1]) / len(suite.responses)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}s" if count > 1 else f"{count} {noun}"


def _outcome(start: Design, tuned: Design, responses: list[SuiteResponse], trials: int) -> list[str]:
    count, change = len(responses[0].responses), f"{float(tuned.weight / start.weight) - 1:+z.0%}"
    if tuned.weight > tuned.steel_weight:
        change += f" (the steel's by {float(tuned.steel_weight / start.steel_weight) - 1:+z.0%})"
    notes = [
        f"Tuned to {_counted(count, 'record')} in {_counted(trials, 'trial')}. V/W went from "
        f"{start.base_shear.coefficient:.3f} to {tuned.base_shear.coefficient:.3f}, and the weight changed by {change}."
    ]
    for goal, ratios, suite in zip(tuned.objectives, _ratios(tuned, responses), responses, strict=True):
        text = f"{goal.name}: the median record collapses it."
        if np.isfinite(ratios).all():
            text = (
                f"{goal.name}: the largest median story drift is {ratio_text(ratios.max())} of the target, "
                f"in story {ratios.argmax() + 1}."
            )
        if suite.collapses:
            text += f" It collapses under {suite.collapses} of the {count} records."
        if lost := sum(response.outcome == "unconverged" for response in suite.responses):
            text += f" The analysis does not converge under {lost}, which count as collapses."
        notes.append(text)
    return notes


def _weak_records_note(tuned: Design, records: Sequence[Record], ratio: float) -> list[str]:
    """A note if the records are weak at the first period. The search can favor designs with such a period."""
    period, spectra = modes(tuned.frame).periods[0], (goal.spectrum for goal in tuned.objectives)
    reach = min(spectral_ratio(scaled_for(tuned.frame, records, each), each, period) for each in spectra)
    if round(reach, 2) >= _WEAK_RECORDS or not reach < ratio <= 1:
        return []
    return [
        f"At its first period, {period:.2f~P}, the records reach only {reach:.2f} of the spectrum, so the spectrum "
        "itself may take it past the target. Check that with assess.n2_method."
    ]


def _why_over(search: Search[Design[SystemT, BaseShear]], best: Trial[Design[SystemT, BaseShear]]) -> str:
    reached = f"reaches {ratio_text(best.ratio)} times it" if np.isfinite(best.ratio) else "collapses"
    limit = f" A stronger one could not be made: {search.refusal}" if search.refusal else ""
    return (
        f"None of the {len(search.trials)} designs tried meets the target, and the nearest {reached}.{limit} "
        "Add bays or frames, choose a stiffer system, or raise the target drift."
    )


def _why_fragile(search: Search[Design[SystemT, BaseShear]], best: Trial[Design[SystemT, BaseShear]]) -> str:
    return (
        f"The median meets the target, but {best.collapses.sum():.0%} of the records collapse the tuned design, "
        f"against {search.first.collapses.sum():.0%} before. Keep the design that you had, or add an objective for a "
        "rarer earthquake and tune again."
    )


def _why_under(search: Search[Design[SystemT, BaseShear]], best: Trial[Design[SystemT, BaseShear]]) -> str:
    """Explain a drift under the range, by sizing without seismic forces, then P-Δ, and then floor loads."""
    lead, tuned = f"It stays under {BAND} of the target", best.sized.design
    if miss := search.lighter_miss():
        reached = f"reaches {ratio_text(miss.ratio)} of it" if np.isfinite(miss.ratio) else "collapses"
        saving = 1 - miss.weight / best.weight
        return (
            f"{lead} because of the steps between sizes: the next design tried is {saving:.1%} lighter, and {reached}."
        )
    least = np.full(tuned.building.stories, LEAST_FACTOR)
    shears = cast(tuple[BaseShear, ...], tuned.base_shears)
    upright = replace(tuned, base_shears=tuple(replace(each, p_delta_forces=0 * each.floor_forces) for each in shears))
    bare = replace(tuned.system, beam_loads=0 * tuned.system.beam_loads, floor_load=None, tributary_width=None)
    try:
        if _resized(tuned, least).weight < 0.98 * tuned.weight:
            return f"{lead}, where the search ended. {search.refusal or 'Tune it again.'}"
        relieved = {
            "gravity leaning at the target drift (P-Δ) governs": _sizes(_resized(upright, least)),
            "gravity governs": _sizes(_resized(replace(upright, system=bare), least)),
        }
    except InputError as error:
        return f"{lead}, and smaller forces give no design: {error}"
    causes: dict[str, list[Group]] = {}
    for group in [(member.kind, member.story) for member in tuned.members if member.designated]:
        name, weight = _sizes(tuned)[group]
        lighter = (cause for cause, sizes in relieved.items() if sizes[group][0] != name and sizes[group][1] < weight)
        causes.setdefault(next(lighter, "a minimum or stock size governs"), []).append(group)
    found = "; ".join(f"{cause} {_named(groups)}" for cause, groups in causes.items())
    return f"{lead}, since smaller forces give no lighter design: {found}."


def _named(groups: list[Group]) -> str:
    stories = {kind: sorted(story for each, story in groups if each == kind) for kind, _ in groups}
    return " and ".join(
        f"the {kind} of {'stories' if len(each) > 1 else 'story'} {', '.join(map(str, each))}"
        for kind, each in stories.items()
    )
