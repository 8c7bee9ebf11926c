"""What the package raises and warns."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeAlias

Held: TypeAlias = list[tuple[str, type[Warning]]]
_held: ContextVar[Held | None] = ContextVar("held warnings", default=None)


class ArgumentFault(NamedTuple):
    """An invalid argument: its name, a description of its value, and how to correct it."""

    name: str
    value: str
    fix: str

    def __str__(self) -> str:
        return f"{self.name} = {self.value}: {self.fix}"


class InputError(ValueError):
    """An argument that cannot be used. The message names it, what was given, and the fix."""

    # Filled in by `checks.Arguments`, so that the design form can show each fault beside its own entry.
    faults: tuple[ArgumentFault, ...] = ()


class NoSizeError(InputError):
    """No available member size satisfies a design. The design procedure adds a remedy to the message."""


class ColumnFaceError(NoSizeError):
    """A beam with a reduced section would yield at the face of the column."""


class DeformationLimitError(InputError):
    """At the target drift, a designated yielding member would exceed its limit on rotation or strain."""


class CouplingRotationError(DeformationLimitError, NoSizeError):
    """A coupling beam would exceed its rotation limit. As for any `NoSizeError`, the procedure looks for a remedy."""


class UnknownShapeError(InputError):
    """No catalog has a shape of that name. `suggestions` holds the names that are most similar."""

    def __init__(self, message: str, suggestions: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.suggestions = tuple(suggestions)


class UnusableSizeError(InputError):
    """The size that was given for a member cannot be read. `cause` is the error from reading it."""

    def __init__(self, message: str, cause: InputError | None = None) -> None:
        super().__init__(message)
        self.cause = cause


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
