"""What the package raises and warns."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Held: TypeAlias = list[tuple[str, type[Warning]]]
_held: ContextVar[Held | None] = ContextVar("held warnings", default=None)


class InputError(ValueError):
    """An argument that cannot be used. The message names it, what was given, and the fix."""


class NoSizeError(InputError):
    """No available member size satisfies a design. The design procedure adds a remedy to the message."""


class RangeWarning(UserWarning):
    """An empirical relation was used outside the range that it was fitted to."""


class AnalysisWarning(UserWarning):
    """An analysis ended before the point asked for. Its result says where and why."""


class AssumptionWarning(UserWarning):
    """A result contradicts something that was assumed to reach it. The message gives both values, and the remedy."""


@contextmanager
def writing_to(place: object) -> Iterator[None]:
    """Turn a failure to write into an error that says what to do."""
    try:
        yield
    except OSError as error:
        where = error.filename or place
        raise InputError(
            f"Cannot write to {where}: {error.strerror}. Choose another folder, or close the file."
        ) from error


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the user's own line, however deep in the package the cause was found."""
    if (held := _held.get()) is not None:
        held.append((message, category))
        return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("pbpd_lab.", "contextlib")):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def holding_warnings() -> Iterator[Held]:
    """Collect the warnings of a trial calculation. If the trial becomes the result, pass them to `release`."""
    held: Held = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


def release(held: Iterable[tuple[str, type[Warning]]]) -> None:
    """Issue each distinct warning once."""
    for message, category in dict.fromkeys(held):
        warn(message, category)


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Issue each distinct warning of a calculation once, when it ends. If it fails, issue none."""
    with holding_warnings() as held:
        yield
    release(held)
