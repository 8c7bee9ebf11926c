"""One earthquake in the office, priced by pelicun, the SimCenter's program for FEMA P-58.

scripts/run_pelicun.py gives the expected values.
"""

import numpy as np

from pbpd_lab.assess import Fragility
from pbpd_lab.assess.risk.loss import Demands, loss_of
from pbpd_lab.examples.comparison import Validation, compare, derived
from pbpd_lab.examples.office_contents import INVENTORY, REPLACEMENT_COST
from pbpd_lab.units import GRAVITY

_REPAIRS = "94.1 179.6 249.9 171.3 73.3 55.0 19.6 118.8 27.2 30.2"  # in the inventory's order
_DEMOLITION, _COLLAPSE, _TOTAL = "2036", "1000", "4055"
_BULK = derived(
    "Repairs are cheaper in bulk. pelicun prices the number of units that it draws, and we price the mean number. "
    "That comes out high when the number straddles the discount, as it does here, and less so for the stairs "
    "and the connections.",
    59.456,
)


def office_loss() -> Validation:
    demands = Demands(
        drifts=np.tile([0.012, 0.022, 0.031, 0.018], (10, 1)),
        accelerations=np.tile([0.6, 0.7, 0.9, 1.2], (10, 1)) * GRAVITY,
        residual_drifts=np.full((10, 4), 0.008),
        collapsed=np.arange(10) == 0,
    )
    loss = loss_of(demands, INVENTORY, REPLACEMENT_COST, Fragility(0.01, 0.3))
    parts = loss.repairs | {"Demolition": loss.demolition, "Collapse": loss.collapse}
    expected = [*_REPAIRS.split(), _DEMOLITION, _COLLAPSE]
    rows = [
        compare(f"{name} (1000 USD)", value, costs.mean() / 1000, 0.05, _BULK if name == "Ceilings" else None)
        for (name, costs), value in zip(parts.items(), expected, strict=True)
    ]
    return Validation(
        "The mean cost of one earthquake in the office",
        "pelicun",
        "pelicun 3.10.0 with the data of simcenter-dlml 3.2, and 20,000 samples. Story drifts are 1.2, 2.2, 3.1 and "
        "1.8%, floor accelerations 0.6, 0.7, 0.9 and 1.2 g, and the largest residual drift 0.8%; one run in ten "
        "collapses. It draws each unit's damage and price at random, where we take means. Asked: 5% of each part, and "
        "2% of the total.",
        [*rows, compare("Total (1000 USD)", _TOTAL, loss.total.mean() / 1000, within=0.02)],
    )
