"""ASCE 7's rules for the equivalent lateral force, each as one function. Accelerations are in g."""

from dataclasses import dataclass

import numpy as np

from pbpd_lab.demand import Spectrum
from pbpd_lab.errors import InputError
from pbpd_lab.units import Q

_NEAR_FAULT = 0.6  # the S1 from which the second minimum applies


@dataclass(frozen=True)
class Site:
    """The three numbers by which ASCE 7 describes a site, read from a spectrum of any kind."""

    spectrum: Spectrum
    sds: float
    sd1: float
    s1: float

    @staticmethod
    def of(spectrum: Spectrum, s1: float | None = None) -> "Site":
        """Unless it is given, S1 is inferred to equal SD1, as on site class D with Fv = 1.5."""
        corner = float(spectrum.corner_period.m_as("s"))
        sds, falling = _ordinate(spectrum, corner), max(corner, 1.0)
        try:
            sd1 = _ordinate(spectrum, falling) * falling
        except InputError:  # a table that ends before 1 s
            sd1 = sds * corner
        return Site(spectrum, sds, sd1, round(sd1, 9) if s1 is None else s1)

    def acceleration(self, period: float) -> float:
        """The spectrum with no rising branch, since a short period grows as the structure yields."""
        ordinate = _ordinate(self.spectrum, period)
        return max(ordinate, self.sds) if period < self.spectrum.corner_period.m_as("s") else ordinate

    def near_fault_minimum(self, behavior_factor: float, importance: float = 1.0) -> float:
        """V/W is at least 0.5 S1/(R/I) where S1 ≥ 0.6. This minimum holds for the drift check too."""
        return 0.5 * self.s1 * importance / behavior_factor if self.s1 >= _NEAR_FAULT else 0.0

    def minimum(self, behavior_factor: float, importance: float = 1.0) -> float:
        """The least V/W for strength."""
        return max(0.044 * self.sds * importance, 0.01, self.near_fault_minimum(behavior_factor, importance))

    @property
    def period_cap(self) -> float:
        """Cu, the factor by which a computed period may exceed Ct hˣ."""
        return float(np.interp(self.sd1, [0.1, 0.15, 0.2, 0.3], [1.7, 1.6, 1.5, 1.4]))


def stability_limit(drift_amplification: float) -> float:
    """min(0.5/(β Cd), 0.25). β, a story's shear over its strength, is taken as 1, which the code permits."""
    return min(0.5 / drift_amplification, 0.25)


def _ordinate(spectrum: Spectrum, period: float) -> float:
    return float(spectrum(Q(period, "s")).m_as("g0"))
