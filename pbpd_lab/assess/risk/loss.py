"""What an earthquake costs: repairs, or else a new building."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pbpd_lab.analysis.responses import Response
from pbpd_lab.analysis.suites import SuiteResponse
from pbpd_lab.assess.risk.fragility import Fragility
from pbpd_lab.assess.risk.inventory import Component
from pbpd_lab.checks import DRIFT, Arguments, Kind
from pbpd_lab.errors import InputError
from pbpd_lab.units import Array, magnitude

_MONEY = Kind("a number of dollars", "", "10e6")
_DEMOLITION = Fragility(0.01, 0.3)


@dataclass(frozen=True, eq=False)
class Loss:
    """Mean costs in US dollars of 2011, each with a value for every record. The three parts add up to `total`.

    `repairs`, by component, and `demolition` are already multiplied by the chance that it comes to them.
    """

    repairs: dict[str, Array] = field(repr=False)
    demolition: Array = field(repr=False)
    collapse: Array = field(repr=False)

    @property
    def total(self) -> Array:
        """The mean cost of each record."""
        return sum(self.repairs.values(), self.demolition + self.collapse)


class Demands(NamedTuple):
    """In SI, with a row for each record and a column for each story. The rows of a collapse are not read."""

    drifts: Array
    accelerations: Array
    residual_drifts: Array
    collapsed: Array


def loss_of(demands: Demands, inventory: Sequence[Component], replacement: float, demolition: Fragility | None) -> Loss:
    standing = ~demands.collapsed
    drifts, accelerations, residuals = (np.where(standing[:, None], each, 0) for each in demands[:3])
    bills: dict[str, Array] = {}
    for item in inventory:
        bill = item.si.cost(drifts if item.demand == "drift" else accelerations, item.quantities)
        bills[item.name] = bills.get(item.name, 0) + bill
    razed = demolition.probability(np.abs(residuals).max(axis=1)) if demolition else 0.0
    razed = np.where(sum(bills.values()) > replacement, 1.0, razed)
    return Loss(
        repairs={name: bill * (1 - razed) for name, bill in bills.items()},
        demolition=replacement * razed,
        collapse=replacement * demands.collapsed,
    )


def earthquake_loss(
    response: Response | SuiteResponse,
    inventory: Iterable[Component],
    replacement_cost: float,
    *,
    demolition: Fragility | None = _DEMOLITION,
) -> Loss:
    """The mean cost of a time history, or of each in a suite, in the manner of FEMA P-58.

    A collapse costs `replacement_cost`. So does a building that stands but is pulled down: `demolition` gives the
    chance of that from its largest residual story drift, with a median of 1% and a dispersion of 0.3 unless given, or
    with None never. It is also pulled down if its mean repairs would cost more. Otherwise the `inventory` is repaired.

    The inventory and the cost are the whole building's, and both of its directions are taken to respond as this
    frame does. An analysis that did not converge has no cost, and is refused.
    """
    with Arguments() as check:
        if not isinstance(response, Response | SuiteResponse):
            check.fail("response", response, "Give the result of analysis.time_history or analysis.run_suite.")
        items = list(inventory) if isinstance(inventory, Iterable) else []
        if not items or not all(isinstance(item, Component) for item in items):
            check.fail("inventory", inventory, "Give a list such as [assess.Component('C.10.11.001a', [11, 11])].")
        replacement = check.scalar("replacement_cost", replacement_cost, _MONEY)
        _check_demolition(check, demolition)
    demands = _demands(response.responses if isinstance(response, SuiteResponse) else [response])
    with Arguments() as check:
        for item in items:
            if len(item.quantities) != (stories := demands.drifts.shape[1]):
                fix = f"Give {item.name!r} a quantity for each of the {stories} stories, with 0 where it has none."
                check.fail("inventory", item.quantities, fix)
    return loss_of(demands, items, replacement, demolition)


def _check_demolition(check: Arguments, demolition: Any) -> None:
    if isinstance(demolition, Fragility):
        check.scalar("demolition.median", demolition.median, DRIFT)
    elif demolition is not None:
        check.fail("demolition", demolition, "Give a curve of residual drift, as assess.Fragility(0.01, 0.3), or None.")


def _demands(responses: Sequence[Response]) -> Demands:
    if names := [each.record_name for each in responses if each.outcome == "unconverged"]:
        raise InputError(
            f"The analysis does not converge under {', '.join(names)}. That is no collapse, and its cost is not "
            "known. Run the suite without those records, and say so with the result."
        )
    return Demands(
        drifts=np.array([each.peak_story_drifts for each in responses]),
        accelerations=np.array([magnitude(each.peak_floor_accelerations, "m/s**2") for each in responses]),
        residual_drifts=np.array([each.residual_story_drifts for each in responses]),
        collapsed=np.array([each.collapsed for each in responses]),
    )
