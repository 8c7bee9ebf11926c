"""Assessment of performance: verification of designs, static procedures, collapse, loss and protective devices."""

from pbpd_lab.assess.devices.damped_oscillators import DampedHistory, damped_oscillator
from pbpd_lab.assess.devices.dampers import HystereticDamper, Isolator, TunedMassDamper, ViscousDamper
from pbpd_lab.assess.devices.loops import LoopMeasures, measure_loops
from pbpd_lab.assess.objectives import (
    COLLAPSE_PREVENTION,
    IMMEDIATE_OCCUPANCY,
    LIFE_SAFETY,
    OPERATIONAL,
    Hazard,
    Performance,
    PerformanceLevel,
    performance,
)
from pbpd_lab.assess.procedures.adaptive import AdaptivePushover, adaptive_pushover, drift_error
from pbpd_lab.assess.procedures.behavior import BehaviorFactor, behavior_factor, dynamic_behavior_factor
from pbpd_lab.assess.procedures.capacity_spectrum import PerformancePoint, capacity_spectrum_method
from pbpd_lab.assess.procedures.coefficients import CoefficientTarget, coefficient_method
from pbpd_lab.assess.procedures.energy_balance import EnergyTarget, energy_method
from pbpd_lab.assess.procedures.equivalent import EquivalentOscillator
from pbpd_lab.assess.procedures.linear_procedure import LinearStatic, PseudoForce, linear_static, pseudo_force
from pbpd_lab.assess.procedures.modal import ModalPushover, ModePush, modal_pushover
from pbpd_lab.assess.procedures.n2 import N2Target, n2_method
from pbpd_lab.assess.risk.cloud import Cloud, fit_cloud
from pbpd_lab.assess.risk.collapse import CollapseMargin, collapse_margin
from pbpd_lab.assess.risk.fragility import Fragility, fit_fragility, fit_stripes
from pbpd_lab.assess.risk.hazard_curve import HazardCurve
from pbpd_lab.assess.risk.incremental import IncrementalAnalysis, incremental_analysis
from pbpd_lab.assess.risk.inventory import Component
from pbpd_lab.assess.risk.loss import Loss, earthquake_loss
from pbpd_lab.assess.tuning import tune
from pbpd_lab.assess.verification import Verification, verify

__all__ = [
    "COLLAPSE_PREVENTION",
    "IMMEDIATE_OCCUPANCY",
    "LIFE_SAFETY",
    "OPERATIONAL",
    "AdaptivePushover",
    "BehaviorFactor",
    "Cloud",
    "CoefficientTarget",
    "CollapseMargin",
    "Component",
    "DampedHistory",
    "EnergyTarget",
    "EquivalentOscillator",
    "Fragility",
    "Hazard",
    "HazardCurve",
    "HystereticDamper",
    "IncrementalAnalysis",
    "Isolator",
    "LinearStatic",
    "LoopMeasures",
    "Loss",
    "ModalPushover",
    "ModePush",
    "N2Target",
    "Performance",
    "PerformanceLevel",
    "PerformancePoint",
    "PseudoForce",
    "TunedMassDamper",
    "Verification",
    "ViscousDamper",
    "adaptive_pushover",
    "behavior_factor",
    "capacity_spectrum_method",
    "coefficient_method",
    "collapse_margin",
    "damped_oscillator",
    "drift_error",
    "dynamic_behavior_factor",
    "earthquake_loss",
    "energy_method",
    "fit_cloud",
    "fit_fragility",
    "fit_stripes",
    "incremental_analysis",
    "linear_static",
    "measure_loops",
    "modal_pushover",
    "n2_method",
    "performance",
    "pseudo_force",
    "tune",
    "verify",
]
