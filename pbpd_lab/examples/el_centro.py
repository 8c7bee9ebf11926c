"""Known responses of oscillators to the El Centro record of 1940."""

import numpy as np

from pbpd_lab import demand
from pbpd_lab.examples.comparison import Validation, compare, derived
from pbpd_lab.units import Q

# (period in s, damping): peak displacement in inches.
_PEAKS = {(0.5, 0.02): "2.67", (1.0, 0.02): "5.97", (2.0, 0.02): "7.47", (2.0, 0.0): "9.91", (2.0, 0.05): "5.37"}
_DUCTILITIES = {2: "1.45", 4: "3.11", 8: "7.35"}  # by reduction factor
_STEPS_PER_SAMPLE = 20
_BETWEEN_SAMPLES = derived(
    "The printed value matches the largest at the record's samples, 0.02 s apart. The oscillator turns between two "
    "of them, a little farther out, and the response spectrum reports that true peak.",
    2.6870,
)
_ROUNDING = "The exact value at the samples is 7.46497, which falls 0.00003 short of rounding up."
_PINS = {(2.0, 0.02): derived(_ROUNDING, 7.46497, within=3e-6)}


def _peak_at_samples(period: float, damping: float) -> float:
    """In inches. The usual analysis step errs by up to 0.1%, which would show in the last printed digit."""
    record = demand.el_centro()
    samples = np.arange(len(record.acceleration))
    steps = np.linspace(0, samples[-1], _STEPS_PER_SAMPLE * samples[-1] + 1)
    same_motion = Q(np.interp(steps, samples, record.acceleration.m_as("g0")), "g0")
    finer = demand.Record(same_motion, record.dt / _STEPS_PER_SAMPLE)
    history = demand.oscillator(finer, Q(period, "s"), damping=damping)
    return float(np.abs(np.interp(record.time.m, history.time.m, history.displacement.m_as("in"))).max())


def elastic_peaks() -> Validation:
    rows = [
        compare(
            f"T = {period:g} s, ξ = {damping:.0%}, at the samples (in)",
            printed,
            _peak_at_samples(period, damping),
            explanation=_PINS.get((period, damping)),
        )
        for (period, damping), printed in _PEAKS.items()
    ]
    true_peak = demand.response_spectrum(demand.el_centro(), Q(0.5, "s"), 0.02).displacement.m_as("in")
    rows.append(
        compare("T = 0.5 s, ξ = 2%, at any time (in)", _PEAKS[0.5, 0.02], true_peak, explanation=_BETWEEN_SAMPLES)
    )
    basis = (
        "Peak displacements from Chopra's Dynamics of Structures, as OpenSees' verification files quote them. "
        "We integrate in steps of 0.001 s and read the result at the record's samples. Agreement is asked to the "
        "last digit."
    )
    return Validation("Elastic oscillators under El Centro", "Printed", basis, rows)


def ductility_demands() -> Validation:
    found = demand.constant_strength_spectrum(demand.el_centro(), Q(0.5, "s"), list(_DUCTILITIES))
    rows = [
        compare(f"Ductility at 1/{factor} of the elastic strength", expected, ductility)
        for (factor, expected), ductility in zip(_DUCTILITIES.items(), found.ductility, strict=True)
    ]
    basis = (
        "T = 0.5 s and ξ = 5%. The check values were integrated separately from this package, in steps of 0.001 s. "
        "Agreement is asked to the last digit."
    )
    return Validation("Elastoplastic oscillators under El Centro", "Check value", basis, rows)
