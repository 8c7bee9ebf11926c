"""What a design must achieve."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

from pbpd_lab.checks import DRIFT, DUCTILITY, Arguments
from pbpd_lab.demand.design_spectra import Spectrum, require_spectrum
from pbpd_lab.units import Ratio


class _DefaultName(str):
    """A name made from the target and the spectrum. It is made again when `dataclasses.replace` changes them."""


@dataclass(frozen=True, eq=False)
class Objective:
    """A hazard, and the story drift that the structure may reach under it.

    - `spectrum`: the design spectrum of the hazard.
    - `target_drift`: a ratio, such as 0.02.
    - `name`: a label for tables and messages. By default it is made from the target and the spectrum.
    - `target_ductility`: a number, in place of `target_drift`. The target is then this many times the yield drift.
    """

    spectrum: Spectrum
    target_drift: Ratio | None = None
    name: str = ""
    _: KW_ONLY
    target_ductility: float | None = None

    def __post_init__(self) -> None:
        require_spectrum(self.spectrum)
        with Arguments() as check:
            if self.target_ductility is None:
                drift = check.scalar("target_drift", self.target_drift, DRIFT)
                object.__setattr__(self, "target_drift", drift)
                target = f"{100 * drift:.3g}% drift"
            else:
                ductility = check.scalar("target_ductility", self.target_ductility, DUCTILITY)
                object.__setattr__(self, "target_ductility", ductility)
                target = f"ductility {ductility:g}"
                if self.target_drift is not None:
                    check.fail("target_drift", self.target_drift, "Give it or target_ductility, not both.")
        given = "" if isinstance(self.name, _DefaultName) else self.name
        object.__setattr__(self, "name", str(given) if given else _DefaultName(f"{target} under {self.spectrum.name}"))


def check_objectives(check: Arguments, objectives: Objective | Iterable[Objective]) -> tuple[Objective, ...]:
    """Check an argument that is one objective or several."""
    goals = tuple(objectives) if isinstance(objectives, Iterable) else (objectives,)
    if not goals or not all(isinstance(goal, Objective) for goal in goals):
        check.fail("objectives", objectives, "Give one or more of design.Objective(spectrum, target_drift).")
    return goals


def allowed_drift(objective: Objective, yield_drift: float) -> float:
    """The target as a drift, for a structure that yields at `yield_drift`."""
    return float(objective.target_drift or yield_drift * (objective.target_ductility or 1))
