"""A value from a source beside the one that this package computes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from pbpd_lab.errors import InputError

_WIDEST_PIN = 0.001


@dataclass(frozen=True)
class Pin:
    """A known difference from a source. The computed value is pinned: it must stay `within` this fraction of `value`.

    `note` tells the reader what is known of the cause. Make one with `derived`, `recorded` or `unexplained`.
    """

    note: str
    value: float
    within: float
    kind: Literal["derived", "recorded", "unexplained"]

    def __post_init__(self) -> None:
        if not (self.note and math.isfinite(self.value) and 0 <= self.within <= _WIDEST_PIN):
            raise InputError(
                f"A pin needs a note, a finite value, and a tolerance from 0 to {_WIDEST_PIN:.1%}. This one has the "
                f"note {self.note!r}, the value {self.value} and the tolerance {self.within}."
            )

    def holds(self, computed: float) -> bool:
        return abs(computed - self.value) <= self.within * abs(self.value)


def derived(note: str, value: float, within: float = 1e-4) -> Pin:
    """Pin a difference whose cause is known. The `value` that it implies was worked out without this package."""
    return Pin(note, value, within, "derived")


def recorded(note: str, value: float) -> Pin:
    """Pin a difference whose cause is known, and confirmed by a test. The `value` is our own result, held to 0.1%."""
    return Pin(note, value, 1e-3, "recorded")


def unexplained(note: str, value: float) -> Pin:
    """Pin a difference whose cause is not fully known. The `value` is our own result, held to 0.1%."""
    return Pin(note, value, 1e-3, "unexplained")


@dataclass(frozen=True)
class Comparison:
    """A computed value beside an `expected` one, which is text, as printed. They agree within `tolerance`.

    `tolerance` is in the value's own unit. A row that is known not to agree has a `pin`, and must match that instead.
    An `explanation` is only shown to the reader: it never makes a row pass.
    """

    quantity: str
    expected: str
    computed: float
    tolerance: float
    explanation: str = ""
    pin: Pin | None = None

    @property
    def difference(self) -> float:
        """Computed over expected, less 1; or, where zero is expected, the computed value."""
        return self.computed / float(self.expected) - 1 if float(self.expected) else self.computed

    @property
    def decimals(self) -> int:
        return len(self.expected.partition(".")[2])

    @property
    def agrees(self) -> bool:
        gap = abs(self.computed - float(self.expected))
        return math.isfinite(gap) and gap <= self.tolerance * (1 + 1e-9)

    @property
    def passes(self) -> bool:
        """Whether the row agrees, or matches its pin. A pinned row that agrees fails, since its note is then untrue."""
        return self.agrees if self.pin is None else self.pin.holds(self.computed) and not self.agrees


def compare(
    quantity: str, expected: str, computed: float, within: float = 0.0, explanation: Pin | str | None = None
) -> Comparison:
    """Ask for agreement to the last printed digit, or `within` a fraction of the value if that is looser.

    For a value that is known to differ, give a `Pin` as the `explanation`. With text alone, it must still agree.
    """
    rounding = 0.5 * 10.0 ** -len(expected.partition(".")[2])
    note, pin = (explanation.note, explanation) if isinstance(explanation, Pin) else (explanation or "", None)
    return Comparison(quantity, expected, float(computed), max(rounding, within * abs(float(expected))), note, pin)


def compare_each(
    label: str, expected: str, computed: Iterable[float], within: float = 0.0, pins: dict[int, Pin] | None = None
) -> list[Comparison]:
    """Compare a row of printed values, numbered from 1 in place of the ``{}`` in `label`. `pins` go by that number."""
    pairs = enumerate(zip(expected.split(), computed, strict=True), 1)
    return [compare(label.format(n), printed, value, within, (pins or {}).get(n)) for n, (printed, value) in pairs]


@dataclass(frozen=True)
class Validation:
    """Comparisons with one source. `origin` heads the column of expected values, and `basis` states the tolerances."""

    title: str
    origin: str
    basis: str
    rows: list[Comparison]
