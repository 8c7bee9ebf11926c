"""The damageable components of a building, and their repair costs. data/NOTICE.md gives the data's origin."""

import csv
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.checks import ACCELERATION, DRIFT, Arguments, Kind
from pbpd_lab.units import GRAVITY, Array, Quantity

_COUNT = Kind("a number of units for each story", "", "[11, 11, 11, 11]", low_allowed=True)
_ANY_DIRECTION = 1.2  # P-58's factor from the peak acceleration along one axis to the peak in any direction


class State(NamedTuple):
    """A damage state. Its median is a drift, or an acceleration in g, and its costs are means."""

    limit: int
    median: float
    dispersion: float
    weight: float
    quantities: tuple[float, float]
    costs: tuple[float, float]


class Entry(NamedTuple):
    name: str
    unit: str
    demand: str
    states: tuple[State, ...]

    def cost(self, demands: Array, quantities: Array) -> Array:
        """The mean cost of repair. The last axis of `demands`, which are in SI, is the stories."""
        from scipy.special import ndtr

        felt = demands if self.demand == "drift" else _ANY_DIRECTION * demands / GRAVITY
        with np.errstate(divide="ignore"):
            past = {each.limit: ndtr(np.log(felt / each.median) / each.dispersion) for each in self.states}
        # Curves of unequal dispersion cross in their tails. A unit is in the worst state that it has reached.
        for limit in sorted(past, reverse=True):
            past[limit] = np.maximum(past[limit], past.get(limit + 1, 0))
        total = np.zeros(demands.shape[:-1])
        for state in self.states:
            damaged = state.weight * (past[state.limit] - past.get(state.limit + 1, 0)) @ quantities
            total += damaged * np.interp(damaged, state.quantities, state.costs)
        return total


def _mean_factor(law: str, dispersion: float) -> float:
    """A cost's mean over its tabulated value. A normal distribution is truncated at zero."""
    if law == "lognormal":
        return math.exp(dispersion**2 / 2)
    density, kept = math.exp(-0.5 / dispersion**2) / math.sqrt(2 * math.pi), math.erfc(-math.sqrt(0.5) / dispersion) / 2
    return 1 + dispersion * density / kept


@cache
def _entries() -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for row in csv.DictReader((Path(__file__).parent / "data" / "p58.csv").read_text(encoding="utf-8").splitlines()):
        factor = _mean_factor(row["cost_law"], float(row["cost_scatter"]))
        state = State(
            limit=int(row["limit"]),
            median=float(row["median"]),
            dispersion=float(row["dispersion"]),
            weight=float(row["weight"]),
            quantities=(float(row["few"]), float(row["many"])),
            costs=(factor * float(row["cost_of_few"]), factor * float(row["cost_of_many"])),
        )
        entry = entries.get(row["code"], Entry(row["name"], row["unit"], row["demand"], ()))
        entries[row["code"]] = entry._replace(states=(*entry.states, state))
    return entries


@dataclass(frozen=True, eq=False)
class Component:
    """One of the few bundled components of FEMA P-58, with its quantity in each story.

    - `code`: its P-58 code, such as ``"C.10.11.001a"``.
    - `quantities`: the number of its units in each story, bottom up.

    A drift-sensitive component takes the drift of its story. An acceleration-sensitive one takes 1.2 times the
    acceleration of the floor above its story: a ceiling hangs from that floor, and the top story's equipment stands on
    the roof.
    """

    code: str
    quantities: Array

    if TYPE_CHECKING:  # a list is accepted, and stored as an array

        def __init__(self, code: str, quantities: ArrayLike) -> None: ...

    def __post_init__(self) -> None:
        with Arguments() as check:
            object.__setattr__(self, "code", check.choice("code", self.code, _entries()))
            object.__setattr__(self, "quantities", check.vector("quantities", self.quantities, _COUNT))

    @property
    def si(self) -> Entry:
        return _entries()[self.code]

    @property
    def name(self) -> str:
        """The component's short name."""
        return self.si.name

    @property
    def demand(self) -> str:
        """The demand that damages it: ``"drift"`` or ``"acceleration"``."""
        return self.si.demand

    def cost(self, demands: ArrayLike | Quantity) -> float:
        """Return the mean cost of repair, in US dollars of 2011.

        - `demands`: each story's peak drift ratio, or the peak acceleration of the floor above it. One value serves for
          all.

        The unit cost falls with the quantity. Each damage state is priced for the mean number of units that are in it.
        """
        kind = (DRIFT if self.demand == "drift" else ACCELERATION).or_zero()
        with Arguments() as check:
            peaks = check.per_floor("demands", demands, kind, len(self.quantities), one_for_all=True)
        return float(self.si.cost(peaks, self.quantities))
