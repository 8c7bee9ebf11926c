"""When a design fails, naming a length that cannot be right, or finding a change that does work."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from pbpd_lab.building import Building
from pbpd_lab.checks import describe
from pbpd_lab.design.sizing.plausibility import BAY, STORY, WEIGHT, doubt
from pbpd_lab.design.system import System
from pbpd_lab.errors import AssumptionWarning, DeformationLimitError, InputError, NoSizeError, warn
from pbpd_lab.units import Q, Quantity

Result = TypeVar("Result")

NO_REMEDY = (
    "Neither other options nor a sixteenth of the weight would mend it. Check the units of the loads, the lengths and "
    "the materials."
)


class Remedy(NamedTuple):
    """A change with which a design succeeds: the number of `frames` that share the building, and new `options`."""

    frames: int
    options: Mapping[str, object]

    def __str__(self) -> str:
        if self.frames > 1:
            return f"as {self.frames} frames, each with 1/{self.frames} of floor_weights"
        return " and ".join(_in_words(name, value) for name, value in self.options.items())


class DiagnosedError(NoSizeError):
    """Its `fault` and its `remedy` are kept apart, so that the design form can word the remedy in its own syntax."""

    cause: NoSizeError
    fault: str
    remedy: Remedy | None


def with_remedy(attempt: Callable[[Building, System], Result], building: Building, system: System) -> Result:
    """Design. If that finds no size, try other designs, and name the first that succeeds in the error."""
    bays = Q(np.ravel(Q(system.bays).magnitude), Q(system.bays).units)
    lengths = [each for each in (doubt(building.story_heights, STORY), doubt(bays, BAY)) if each]
    far = " ".join(each.text for each in lengths if each.is_far)
    try:
        result = attempt(building, system)
    except (ValueError, ArithmeticError) as error:  # such lengths can also defeat the solver
        if far:
            kind = type(error) if isinstance(error, NoSizeError | DeformationLimitError) else InputError
            raise kind(f"{far} {error}") from None
        if not isinstance(error, NoSizeError):
            raise
        cause, fault = error, str(error)
    else:
        if far:
            warn(far, AssumptionWarning)
        return result
    doubts = "".join(f"{each.text} " for each in (*lengths, doubt(building.floor_weights, WEIGHT)) if each)
    remedy = _first_that_works(attempt, building, system)
    diagnosed = DiagnosedError(f"{doubts}{fault} " + (f"It can be designed {remedy}." if remedy else NO_REMEDY))
    diagnosed.cause, diagnosed.fault, diagnosed.remedy = cause, fault, remedy
    raise diagnosed


def _first_that_works(
    attempt: Callable[[Building, System], object], building: Building, system: System
) -> Remedy | None:
    with warnings.catch_warnings(action="ignore"):
        for remedy in _changes(system):
            try:
                share = replace(building, floor_weights=building.floor_weights / remedy.frames)
                attempt(share, replace(system, **remedy.options))  # type: ignore[arg-type]
            except InputError:
                continue
            return remedy
    return None


def _changes(system: System) -> Iterator[Remedy]:
    yield from (Remedy(1, options) for options in system.alternatives())
    yield from (Remedy(frames, {}) for frames in (2, 4, 16))


def _in_words(name: str, value: object) -> str:
    if isinstance(value, Quantity) and np.ndim(value.magnitude):  # `describe` would cut a long list short
        return f"with {name} = [{', '.join(map(describe, value.magnitude))}] {value.units:~P}"
    return f"with the default {name}" if value is None else f"with {name} = {describe(value)}"
