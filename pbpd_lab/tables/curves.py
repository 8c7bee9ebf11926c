"""Pushover curves from other programs, and the steps at which their solvers diverged."""

import numpy as np

from pbpd_lab.checks import FORCE, LENGTH, describe
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.tables.headings import Column
from pbpd_lab.tables.table import Table
from pbpd_lab.units import Array, Quantity

_VERTICAL = r"vert|(?:\b|[ufr]|disp|reaction)[z3]\b"
DISPLACEMENT = Column(
    "roof displacement (mm)",
    r"(?:(?:roof|top|monitored|control|lateral|node)[ -]?)*(?:disp(?:l|lacements?)?|deflection)"
    r"|[udδ](?: ?(?:roof|top))?|u[xy12]|delta|(?:تغییر ?مکان|جابه? ?جایی)(?: بام)?",
    LENGTH.signed(),
    hints="disp|deflect",
    unlike=rf"{_VERTICAL}|spectral|\bsd\b|store?y ?drift|height|elevation",
)
SHEAR = Column(
    "base shear (kN)",
    r"(?:(?:total|base|lateral)[ -]?)*(?:shear(?: force)?|force|reaction)|v(?: ?b(?:ase)?)?|برش(?: پایه)?",
    FORCE.signed(),
    hints="shear|force|react",
    unlike=rf"{_VERTICAL}|axial|weight|store?y|beam|column|brace|link|member|element",
)

_NOISE = 1.0  # N; gravity leaves less base shear than this
_FARTHEST, _STRONGEST = 500.0, 1e11  # m and N; no building comes near either


def read_curve(table: Table) -> tuple[Quantity, Quantity]:
    """The displacements and shears of a table, in which no step is out of scale with the others."""
    displacements, shears = table.quantities(DISPLACEMENT, SHEAR)
    d, v = displacements.m_as("m"), shears.m_as("N")
    steps = Steps(d, v)

    def describe_step(at: int) -> str:
        return (
            f"Line {table.rows[at].line}, {describe(displacements[at])} at {describe(shears[at])}, is out of scale "
            "with the other steps"
        )

    if (diverged := steps.absurd | steps.implausible).any():
        raise InputError(
            f"{describe_step(int(diverged.argmax()))}. If the analysis diverged there, delete the lines from it on."
        )
    if steps.doubtful.any():
        remedy = "It is kept. If the analysis diverged there, delete the lines from it on."
        warn(f"{describe_step(int(steps.doubtful.argmax()))}. {remedy}", AssumptionWarning)
    return displacements, shears


class Steps:
    """Compares each point of a push, in m and N, with the points before it. Each attribute has a flag for each point.

    A long step alone does not show divergence, since an event-to-event analysis crosses its plateau in one step.
    """

    def __init__(self, d: Array, v: Array) -> None:
        shear = np.abs(v)
        travel = np.abs(d - d[0]) if shear[0] <= 1e-3 * np.median(shear) else np.abs(d)
        reach, peak = _previous(np.maximum.accumulate(travel)), _previous(np.maximum.accumulate(shear))
        secant = np.divide(shear, travel, out=np.zeros(len(d)), where=travel > 1e-12)
        stiffness = _previous(np.maximum.accumulate(secant))
        is_pushed = (peak > _NOISE) & (reach > 0)
        has_yielded = is_pushed & (stiffness * reach > 1.2 * peak)
        on_plateau = is_pushed & (stiffness * reach > 2.5 * peak)

        # Tiny first steps are also followed by a far longer one, but there the shear grows with it.
        may_jump = is_pushed & ((shear < 3 * peak) | (has_yielded & (peak > 1e3 * _NOISE)))

        def jumps(times: float) -> Array:
            return may_jump & (travel > times * reach)

        is_late = is_pushed & (reach > 0.2 * travel.max())  # past any steps of gravity
        is_steep = np.abs(v - _previous(v)) > 3 * stiffness * np.abs(d - _previous(d))
        loaded = np.sort(shear[shear > _NOISE])
        is_spike = (shear > 100 * loaded[-2]) & (shear > 0) if len(loaded) > 3 else np.zeros(len(d), dtype=bool)

        self.absurd: Array = (
            (np.abs(d) > _FARTHEST)
            | (shear > _STRONGEST)
            | (jumps(100) & (travel > 20))
            | (is_late & is_steep & (shear > 100 * peak) & (peak > 1e3 * _NOISE))
        )
        self.implausible: Array = (
            (jumps(10) & (travel > 5) & (has_yielded | jumps(50)))
            | (jumps(1000) & (shear < 3 * peak))
            | (jumps(50) & on_plateau & (shear < 3 * peak))
            | (is_late & is_steep & has_yielded & (shear > 1.5 * peak))
            | (is_late & is_steep & (shear > 100 * peak))
            | is_spike
        )
        self.doubtful: Array = on_plateau & (shear < 3 * peak) & (jumps(15) | (jumps(5) & (shear < 0.2 * peak)))


def _previous(values: Array) -> Array:
    return np.append(0.0, values[:-1])
