"""Plane frames, and their elastic, plastic, pushover and response-history analyses."""

from pbpd_lab.analysis.backbones import with_backbone
from pbpd_lab.analysis.bilinear import Bilinear
from pbpd_lab.analysis.capacity import CapacityCurve
from pbpd_lab.analysis.damping import Rayleigh
from pbpd_lab.analysis.deterioration import Deterioration, with_deterioration
from pbpd_lab.analysis.hinges import Hinge
from pbpd_lab.analysis.limit import LimitLoad, limit_load
from pbpd_lab.analysis.linear import Modes, elastic, modes
from pbpd_lab.analysis.modeling import Model
from pbpd_lab.analysis.moment_frames import moment_frame
from pbpd_lab.analysis.nonlinear_dynamic import time_history
from pbpd_lab.analysis.nonlinear_static import Event, Pushover, pushover
from pbpd_lab.analysis.opensees import to_opensees
from pbpd_lab.analysis.responses import Response, TimeHistory
from pbpd_lab.analysis.spectral import SpectrumAnalysis, spectrum_analysis
from pbpd_lab.analysis.state import FrameState, MemberForces
from pbpd_lab.analysis.suites import SuiteResponse, run_suite
from pbpd_lab.model.frame import Frame

__all__ = [
    "Bilinear",
    "CapacityCurve",
    "Deterioration",
    "Event",
    "Frame",
    "FrameState",
    "Hinge",
    "LimitLoad",
    "MemberForces",
    "Model",
    "Modes",
    "Pushover",
    "Rayleigh",
    "Response",
    "SpectrumAnalysis",
    "SuiteResponse",
    "TimeHistory",
    "elastic",
    "limit_load",
    "modes",
    "moment_frame",
    "pushover",
    "run_suite",
    "spectrum_analysis",
    "time_history",
    "to_opensees",
    "with_backbone",
    "with_deterioration",
]
