"""The equivalent single-degree-of-freedom (SDOF) system of a building."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from pbpd_lab.analysis import CapacityCurve, Pushover, modes
from pbpd_lab.analysis.bilinear import SECANT_LEVEL
from pbpd_lab.assess.procedures.target_search import TargetSearch
from pbpd_lab.building import sum_above
from pbpd_lab.checks import FORCE, PERIOD, PORTION, Arguments, Kind, describe
from pbpd_lab.errors import InputError, RangeWarning, warn
from pbpd_lab.units import GRAVITY, Quantity, Ratio, from_si

# Programs print the factor of a mode with unit modal mass, which is another number, and often a large one.
_PARTICIPATION = Kind("Γ for a mode scaled to 1 at the roof", "", "1.3", high=3.0)
_PERIOD_MISMATCH = 1.25  # a change of load pattern explains less than this


@dataclass(frozen=True, eq=False)
class EquivalentOscillator:
    """The equivalent SDOF system of a capacity curve, by which the curve can be compared with a spectrum.

    - `curve`: the building's `CapacityCurve`.
    - `period`, `weight`: the elastic period and the seismic weight of the model that gave the curve.
    - `participation_factor`: Γ of the first mode scaled to 1 at the roof, which the coefficient method calls C0.
    - `mass_ratio`: that mode's effective mass over the total mass. For a single story, both it and Γ are 1.
    """

    curve: CapacityCurve = field(repr=False)
    period: Quantity
    weight: Quantity
    participation_factor: float
    mass_ratio: Ratio
    si: TargetSearch = field(init=False, repr=False)

    def __post_init__(self) -> None:
        with Arguments() as check:
            check.instance("curve", self.curve, CapacityCurve, "analysis.CapacityCurve or a pushover's .curve")
            t, weight = check.scalar("period", self.period, PERIOD), check.scalar("weight", self.weight, FORCE)
            gamma = check.scalar("participation_factor", self.participation_factor, _PARTICIPATION)
            share = check.scalar("mass_ratio", self.mass_ratio, PORTION)
        search = TargetSearch(self.curve, t, weight / GRAVITY, share * weight / GRAVITY, gamma)
        for name, value in {"si": search, "participation_factor": gamma, "mass_ratio": share}.items():
            object.__setattr__(self, name, value)
        implied = search.period_at(search.stiffness)
        if max(implied / t, t / implied) > _PERIOD_MISMATCH:
            warn(
                f"period = {t:.3g} s, but the curve's first slope and this weight imply {implied:.3g} s. "
                "Give the period and the weight of the model that was pushed, check the units, and see that the "
                "curve's first step ends before anything yields.",
                RangeWarning,
            )

    @classmethod
    def from_pushover(cls, pushover: Pushover) -> "EquivalentOscillator":
        """Return the equivalent system of a pushover, with the period and the factors of its frame's first mode.

        - `pushover`: the result of `analysis.pushover`.
        """
        with Arguments() as check:
            check.instance("pushover", pushover, Pushover, "analysis.pushover")
        mode, weight = modes(pushover.frame, p_delta=pushover.p_delta), pushover.frame.building.weight
        share = min(mode.mass_ratios[0], 1.0)  # rounding can put a single story's just above 1
        system = cls(pushover.curve, mode.periods[0], weight, mode.participation_factors[0], share)
        search = replace(system.si, p_delta_stiffness=_p_delta_stiffness(pushover))
        object.__setattr__(system, "si", search)
        return system

    @property
    def spectral_displacement(self) -> Quantity:
        """The SDOF system's displacement at each point of the curve: Sd = Δ/Γ."""
        return self.curve.units.length(self.curve.si.d / self.participation_factor)

    @property
    def spectral_acceleration(self) -> Quantity:
        """The SDOF system's pseudo-acceleration at each point of the curve: Sa = V over the effective modal mass."""
        return from_si(self.curve.si.v / self.si.modal_mass, "m/s**2", "g0")


def _p_delta_stiffness(pushover: Pushover) -> float:
    """The slope that P-Δ gives the curve after its peak, by virtual work on the frame's displacements there."""
    if not pushover.p_delta:
        return 0.0
    structure, shears = pushover.frame.si, np.abs(pushover.base_shear.magnitude)
    peak = int(shears.argmax())
    fallen = np.flatnonzero(shears[peak:] <= SECANT_LEVEL * shears[peak])
    end = peak + fallen[0] if fallen.size else -1
    moved = pushover.si.sways[end] - pushover.si.sways[peak]
    pattern = pushover.si.forces[peak]
    resultant_and_roof = pattern @ moved / pattern.sum() * moved[-1]
    if resultant_and_roof <= 0:  # the curve does not fall, or falls straight down
        return 0.0
    leaning = sum_above(structure.leaning) / structure.heights
    return -float(leaning @ np.diff(moved, prepend=0) ** 2 / resultant_and_roof)


def search_on(structure: object) -> TargetSearch:
    if isinstance(structure, Pushover):
        return EquivalentOscillator.from_pushover(structure).si
    if not isinstance(structure, EquivalentOscillator):
        raise InputError(
            f"structure = {describe(structure)}: Give a Pushover, or for a curve alone, "
            "assess.EquivalentOscillator(curve, period, weight, participation_factor, mass_ratio)."
        )
    return structure.si


def spectral_displacement(acceleration: float, period: float) -> float:
    return acceleration * (period / (2 * math.pi)) ** 2
