"""What a design must achieve."""

from dataclasses import KW_ONLY, dataclass

from pbpd_lab.checks import DRIFT, DUCTILITY, Arguments
from pbpd_lab.demand.design_spectra import Spectrum, require_spectrum
from pbpd_lab.units import Ratio


class _DefaultName(str):
    """A name made from the target and the spectrum. It is made again when `dataclasses.replace` changes them."""


@dataclass(frozen=True, eq=False)
class Objective:
    """A hazard, and the story drift that the structure may reach under it.

    Give a `target_drift`, or else a `target_ductility` to multiply the yield drift by.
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


def allowed_drift(objective: Objective, yield_drift: float) -> float:
    """The target as a drift, for a structure that yields at `yield_drift`."""
    return float(objective.target_drift or yield_drift * (objective.target_ductility or 1))
