"""When no size will do, finding a change that does work."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from pbpd_lab.building import Building
from pbpd_lab.checks import describe
from pbpd_lab.design.system import System
from pbpd_lab.errors import InputError, NoSizeError

Result = TypeVar("Result")


def with_remedy(attempt: Callable[[Building, System], Result], building: Building, system: System) -> Result:
    """Design. If that finds no size, try other designs, and name the first that succeeds in the error."""
    try:
        return attempt(building, system)
    except NoSizeError as error:
        fault = str(error)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for words, frames, options in _changes(system):
            try:
                attempt(replace(building, floor_weights=building.floor_weights / frames), replace(system, **options))
            except InputError:
                continue
            raise NoSizeError(f"{fault} It can be designed {words}.")
    raise NoSizeError(
        f"{fault} Neither other options nor a sixteenth of the weight would mend it. Check the units of the loads, "
        "the lengths and the materials."
    )


def _changes(system: System) -> Iterator[tuple[str, int, dict[str, Any]]]:
    """Each in words, with the number of frames that share the building, and the system's new options."""
    for options in system.alternatives():
        yield " and ".join(_in_words(name, value) for name, value in options.items()), 1, options
    for frames in (2, 4, 16):
        yield f"as {frames} frames, each with 1/{frames} of floor_weights", frames, {}


def _in_words(name: str, value: Any) -> str:
    return f"with the default {name}" if value is None else f"with {name} = {describe(value)}"
