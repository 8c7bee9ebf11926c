"""The cost of an earthquake: repair, or replacement after collapse or demolition."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pbpd_lab.analysis.responses import Response
from pbpd_lab.analysis.suites import SuiteResponse
from pbpd_lab.assess.risk.fragility import Fragility
from pbpd_lab.assess.risk.inventory import Component
from pbpd_lab.checks import DRIFT, Arguments, Kind
from pbpd_lab.errors import InputError
from pbpd_lab.units import Array, Quantity, magnitude

_MONEY = Kind("a number of dollars", "", "10e6")
_DEMOLITION = Fragility(0.01, 0.3)


@dataclass(frozen=True, eq=False)
class Loss:
    """Mean costs in US dollars of 2011, each with a value for every record. The three parts add up to `total`.

    - `repairs`: the cost of repair by component, times the probability that the building is repaired.
    - `demolition`: the replacement cost, times the probability that the building is demolished.
    - `collapse`: the replacement cost if the record collapses the building, and otherwise zero.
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


def loss_of(
    demands: Demands, inventory: Sequence[Component], replacement: float, demolition: Fragility[float | Quantity] | None
) -> Loss:
    standing = ~demands.collapsed
    drifts, accelerations, residuals = (np.where(standing[:, None], each, 0) for each in demands[:3])
    costs: dict[str, Array] = {}
    for item in inventory:
        cost = item.si.cost(drifts if item.demand == "drift" else accelerations, item.quantities)
        costs[item.name] = costs.get(item.name, 0) + cost
    demolished = demolition.probability(np.abs(residuals).max(axis=1)) if demolition else 0.0
    demolished = np.where(sum(costs.values()) > replacement, 1.0, demolished)
    return Loss(
        repairs={name: cost * (1 - demolished) for name, cost in costs.items()},
        demolition=replacement * demolished,
        collapse=replacement * demands.collapsed,
    )


def earthquake_loss(
    response: Response | SuiteResponse,
    inventory: Iterable[Component],
    replacement_cost: float,
    *,
    demolition: Fragility[float | Quantity] | None = _DEMOLITION,
) -> Loss:
    """Return the mean `Loss` in a time history, or in each of a suite, in the manner of FEMA P-58.

    - `response`: the result of `analysis.time_history` or `analysis.run_suite`.
    - `inventory`: the `Component` list of the whole building.
    - `replacement_cost`: the cost of a new building, in US dollars of 2011.
    - `demolition`: the probability of demolition, as a curve of the largest residual story drift. By default its median
      is 1% and its dispersion 0.3. With None, residual drift never causes demolition.

    A building that collapses or is demolished costs `replacement_cost`. It is also demolished if its mean repairs would
    cost more than that. Otherwise the inventory is repaired. Both directions of the building are taken to respond as
    this frame does. An analysis that did not converge has no cost, and is refused.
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


def _check_demolition(check: Arguments, demolition: object) -> None:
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
