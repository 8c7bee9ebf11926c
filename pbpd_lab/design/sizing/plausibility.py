"""Finding lengths and weights that are far from those of buildings, and the unit in which they were probably meant."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pbpd_lab.units import Q, Quantity, magnitude

_LENGTHS = ("m", "ft", "mm", "cm", "in")
_FAR = 10  # times beyond the usual range


class Usual(NamedTuple):
    """The range of a value in ordinary buildings. It is our own choice, and only serves to notice a wrong unit."""

    subject: str  # with a place for the value's position, counted from 1
    unit: str
    low: float
    typical: float
    high: float
    other_units: tuple[str, ...]

    def includes(self, value: Quantity, margin: float = 1) -> bool:
        """Zero is included, since no unit would change it."""
        return bool(not value.magnitude or self.low / margin <= magnitude(value, self.unit) <= self.high * margin)

    def likely_unit(self, numbers: Sequence[float]) -> str | None:
        """The unit that brings all these numbers into the range, and the first of them nearest to a typical value."""
        if min(numbers) <= 0:
            return None
        fitting = [unit for unit in self.other_units if all(self.includes(Q(each, unit)) for each in numbers)]
        gaps = {unit: abs(math.log(magnitude(Q(numbers[0], unit), self.unit) / self.typical)) for unit in fitting}
        return min(gaps, key=gaps.__getitem__, default=None)


STORY = Usual("The height of story {}", "m", 2, 3.5, 10, _LENGTHS)
BAY = Usual("The width of bay {}", "m", 1.5, 7, 18, _LENGTHS)
WEIGHT = Usual("The weight of floor {}", "kN", 5, 2000, 100_000, ("kN", "tonf", "kip", "N", "kgf", "lbf", "MN"))


class Doubt(NamedTuple):
    """The values at `positions` are unusual, but would not be in `unit`. The `text` names the first of them.

    If that one `is_far` from the range, no building has it.
    """

    text: str
    positions: list[int]
    unit: str | None
    is_far: bool


def doubt(values: Iterable[Quantity], usual: Usual) -> Doubt | None:
    unusual = {at: value for at, value in enumerate(values) if not usual.includes(value)}
    if not unusual:
        return None
    far = [at for at, value in unusual.items() if not usual.includes(value, _FAR)]
    at, unit = [*far, *unusual][0], usual.likely_unit([value.magnitude for value in unusual.values()])
    text = (
        f"{usual.subject.format(at + 1)} is {unusual[at]:.7g~P}, but the usual range is {usual.low:,g} to "
        f"{usual.high:,g} {usual.unit}. "
    )
    text += f"The number may have been meant in {unit}." if unit else "Check the number and its unit."
    return Doubt(text, list(dict.fromkeys([at, *unusual])), unit, bool(far))
