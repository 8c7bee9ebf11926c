"""The search for the factors on the story shears that bring a design to its target drift.

Drift is not a smooth function of the factors: sizes change in steps, and the median jumps from record to record. So the
search uses no derivatives. It keeps every trial, and always continues from the most promising one. Response-history
analysis takes much longer than sizing, so the budget counts the designs analyzed, and the same sizes are never analyzed
twice.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from pbpd_lab.errors import InputError
from pbpd_lab.units import Array

Candidate = TypeVar("Candidate")  # a design, which the search only passes on

BAND = 0.9  # the accepted drift lies between this fraction of the target and the target
TRIALS = 12
LEAST_FACTOR, _MOST_FACTOR = 0.02, 20.0
_SPARE_TRIALS = 8  # extra trials, used only while no acceptable design has been found
_PATIENCE = 5  # after this many trials that save under 1%, any design with an accepted drift is kept
_AIM = 0.97
_FAR_HEAVIER = 1.15
_COLLAPSES = 0.1  # the share of the records that may collapse a design, unless more collapse the first one
_SPREAD = 3.0  # the limit on the largest factor over the smallest, which keeps the force pattern realistic
_LEAST_SHARE = 0.1  # each floor's force keeps at least this fraction of its original share of its story's shear
_LONGEST_STEP = 0.7  # in the logarithm of a factor


class _Move(NamedTuple):
    """A move's gains on a story's own error, if it is under or over the aim, and on the worst story's error."""

    under: float
    over: float
    worst: float


# The moves to try from one design, in turn. Drift varies about as 1/√V, so gains that sum to 2 remove a uniform error.
_MOVES = (_Move(0.5, 0.6, 1.1), _Move(0, 0.6, 1.4), _Move(0.2, 0.3, 0.6), _Move(-0.2, 0, 1.3), _Move(0.1, 1.5, 0.2))


class Sized(NamedTuple, Generic[Candidate]):
    """A design that is sized but not analyzed. Designs with the same `sizes` are taken to have equal drifts."""

    design: Candidate
    sizes: Hashable
    weight: float
    steel: float


@dataclass(eq=False)
class Trial(Generic[Candidate]):
    """A design that has been analyzed. `ratios` are its story drifts over the target, and may be infinite."""

    factors: Array
    sized: Sized[Candidate]
    ratios: Array
    collapses: Array  # the share of the records that collapse it in each story
    moves: int = 0  # how many have been made from it

    @property
    def ratio(self) -> float:
        return float(self.ratios.max())

    @property
    def weight(self) -> float:
        return self.sized.weight

    @property
    def in_band(self) -> bool:
        """Whether its drift is accepted: between 90% and 100% of the target."""
        return BAND <= self.ratio <= 1


@dataclass
class Search(Generic[Candidate]):
    """`shears` are the story shears that the factors multiply. `size` makes a design, and `analyze` tests it.

    `analyze` returns a trial's ratios and collapses. Either function may raise an `InputError`.
    """

    shears: Array
    size: Callable[[Array], Sized[Candidate]]
    analyze: Callable[[Candidate], tuple[Array, Array]]
    trials: dict[Hashable, Trial[Candidate]] = field(default_factory=dict)
    refusal: str = ""  # the message of the latest InputError

    def run(self, start: Array) -> Trial[Candidate]:
        """The best design found. The first to be tried has the factors `start`."""
        self._enter(start)
        self._explore()
        self._bracket()
        self._bisect()
        self._reshape()
        return self.best

    @property
    def first(self) -> Trial[Candidate]:
        return next(iter(self.trials.values()))

    @property
    def best(self) -> Trial[Candidate]:
        """The lightest trial with an accepted drift, or else with a smaller one, or else the nearest to the target.

        If the first design meets the target, a heavier one is never chosen.
        """
        trials, heaviest = self.trials.values(), self.first.weight if self.first.ratio <= 1 else math.inf
        if meeting := [trial for trial in trials if trial.ratio <= 1 and trial.weight <= heaviest]:
            meeting = [trial for trial in meeting if not any(self._is_far_lighter(other, trial) for other in meeting)]
            return min(meeting, key=lambda trial: (not trial.in_band, self.is_fragile(trial), trial.weight))
        return min(trials, key=lambda trial: (trial.ratio, -trial.weight))

    def is_fragile(self, trial: Trial) -> bool:
        """Whether too many records collapse the design. Its median drift does not show that."""
        return bool(trial.collapses.sum() > max(_COLLAPSES, self.first.collapses.sum()) + 1e-9)

    def _is_far_lighter(self, other: Trial, trial: Trial) -> bool:
        """Whether `other` is so much lighter that it is better, even if only `trial` has an accepted drift."""
        return _FAR_HEAVIER * other.weight <= trial.weight and self.is_fragile(other) <= self.is_fragile(trial)

    def lighter_miss(self) -> Trial[Candidate] | None:
        """Of the designs that are lighter than the best and miss the target, the nearest in weight."""
        best = self.best
        misses = [trial for trial in self.trials.values() if trial.ratio > 1 and trial.weight < best.weight]
        return max(misses, key=lambda trial: trial.weight, default=None)

    def _rank(self, trial: Trial) -> float:
        """A trial's rank: about the logarithm of the weight that it would have at the target. Lower is better.

        It uses the geometric mean of the total and the steel weights, since concrete's weight would hide the bars'.
        """
        size, error = math.log(trial.weight * trial.sized.steel) / 2, math.log(trial.ratio)
        if math.isinf(error):
            return 1e3 - size
        return size + error * (2.0 if error > 0 else 0.4) + trial.collapses.sum() * self.is_fragile(trial)

    def _explore(self) -> None:
        weight, since = math.inf, 1
        for _ in range(TRIALS + len(_MOVES)):
            if self._has_converged and self.best.weight < 0.99 * weight:
                weight, since = self.best.weight, len(self.trials)
            if len(self.trials) >= (min(TRIALS, since + _PATIENCE) if self._has_converged else TRIALS):
                return
            self._move(self._rank)

    def _bracket(self) -> None:
        """Change all the factors, in steps of increasing size, until there is a design on each side of the target."""
        stride = 0.05
        for _ in range(_SPARE_TRIALS):
            best = self.best
            if self._is_done or best.in_band or (best.ratio <= 1 and self.lighter_miss()):
                return
            stride *= 2
            step = np.where(best.ratios > BAND, stride, stride / 2) if best.ratio > 1 else -stride
            if self._try(self._admissible(best.factors * np.exp(step))) is None:
                stride /= 5

    def _bisect(self) -> None:
        if self.best.ratio >= BAND or not (miss := self.lighter_miss()):
            return
        ends = [self.best.factors, miss.factors]
        while not (self._is_done or self.best.in_band or np.allclose(ends[0], ends[1], rtol=0.01)):
            middle = np.sqrt(ends[0] * ends[1])
            found = self._try(self._admissible(middle))
            ends[found is None or found.ratio > 1] = middle

    def _reshape(self) -> None:
        """Try other patterns, if no size gives an accepted drift, or the design that does is fragile or heavy."""
        for _ in range(_SPARE_TRIALS):
            if not self._is_done and (self.best.in_band or self.lighter_miss()):
                self._move(lambda trial: self._rank(trial) + abs(math.log(trial.ratio / _AIM)) / 2)

    @property
    def _has_converged(self) -> bool:
        """Whether the best has an accepted drift and is not fragile, and none that meets the target is far lighter."""
        best = self.best
        lightest = min((trial.weight for trial in self.trials.values() if trial.ratio <= 1), default=0)
        return best.in_band and not self.is_fragile(best) and best.weight < _FAR_HEAVIER * lightest

    @property
    def _is_done(self) -> bool:
        return self._has_converged or len(self.trials) >= TRIALS + _SPARE_TRIALS

    def _move(self, rank: Callable[[Trial], float]) -> None:
        """Make the next move from the trial of lowest rank. Each move already made from a trial raises its rank."""
        if not (parents := [trial for trial in self.trials.values() if trial.moves < len(_MOVES)]):
            return
        parent = min(parents, key=lambda trial: rank(trial) + 0.015 * trial.moves)
        move, errors = _MOVES[parent.moves], np.log(parent.ratios / _AIM).clip(-1, 1)
        parent.moves += 1
        step = np.where(errors > 0, move.over, move.under) * errors + move.worst * errors.max()
        if self.is_fragile(parent):  # the stories that collapse need more strength, whatever their medians
            step = np.where(parent.collapses > 0, np.maximum(step, 0) + (3 * parent.collapses).clip(0.15, 0.4), step)
        step, last = step * _LONGEST_STEP / max(np.abs(step).max(), _LONGEST_STEP), parent.factors
        for _ in range(3):  # lengthen the step while it changes no size, and shorten it while no design is possible
            factors = self._admissible(parent.factors * np.exp(step))
            if np.allclose(factors, last) or (found := self._try(factors)) not in (None, parent):
                return
            step, last = step * (2.5 if found else 0.4), factors

    def _admissible(self, factors: Array) -> Array:
        """The least factors at or above these that keep within the limits, and give every floor a positive force."""
        factors = factors.clip(LEAST_FACTOR, _MOST_FACTOR)
        shears = np.maximum(factors, factors.max() / _SPREAD) * self.shears
        growth = 1 + _LEAST_SHARE * (self.shears[:-1] / self.shears[1:] - 1)
        for story in reversed(range(len(growth))):
            shears[story] = max(shears[story], growth[story] * shears[story + 1])
        return shears / self.shears

    def _try(self, factors: Array) -> Trial | None:
        try:
            return self._enter(factors)
        except InputError as error:
            self.refusal = str(error)
            return None

    def _enter(self, factors: Array) -> Trial:
        sized = self.size(factors)
        if sized.sizes not in self.trials:
            self.trials[sized.sizes] = Trial(factors, sized, *self.analyze(sized.design))
        return self.trials[sized.sizes]
