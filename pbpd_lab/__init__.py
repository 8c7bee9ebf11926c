"""Performance-based plastic design of earthquake-resistant structures, with units."""

from pbpd_lab import analysis, assess, components, demand, design, released
from pbpd_lab.building import Building
from pbpd_lab.errors import AnalysisWarning, AssumptionWarning, InputError, RangeWarning
from pbpd_lab.units import Q

released.forward()

__all__ = [
    "AnalysisWarning",
    "AssumptionWarning",
    "Building",
    "InputError",
    "Q",
    "RangeWarning",
    "analysis",
    "assess",
    "components",
    "demand",
    "design",
]
