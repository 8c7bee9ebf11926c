"""Seismic demand: design spectra, ground motions, R-μ-T relations and single-degree-of-freedom (SDOF) systems."""

from pbpd_lab.demand.bundled import el_centro, far_field_records
from pbpd_lab.demand.design_spectra import Spectrum, asce7, eurocode8, site_spectrum, standard_2800
from pbpd_lab.demand.hysteresis import HysteresisLoop, hysteresis_loop
from pbpd_lab.demand.inelastic_spectra import InelasticSpectrum, constant_ductility_spectrum, constant_strength_spectrum
from pbpd_lab.demand.oscillators import Energy, OscillatorHistory, oscillator
from pbpd_lab.demand.readers.files import read_record
from pbpd_lab.demand.records import Record
from pbpd_lab.demand.reduction import (
    arias_hidalgo,
    lai_biggs,
    miranda,
    nassar_krawinkler,
    newmark_hall,
    riddell_hidalgo_cruz,
    vidic,
)
from pbpd_lab.demand.response_spectra import ResponseSpectrum, response_spectrum
from pbpd_lab.demand.scaling import scale_to_spectrum

__all__ = [
    "Energy",
    "HysteresisLoop",
    "InelasticSpectrum",
    "OscillatorHistory",
    "Record",
    "ResponseSpectrum",
    "Spectrum",
    "arias_hidalgo",
    "asce7",
    "constant_ductility_spectrum",
    "constant_strength_spectrum",
    "el_centro",
    "eurocode8",
    "far_field_records",
    "hysteresis_loop",
    "lai_biggs",
    "miranda",
    "nassar_krawinkler",
    "newmark_hall",
    "oscillator",
    "read_record",
    "response_spectrum",
    "riddell_hidalgo_cruz",
    "scale_to_spectrum",
    "site_spectrum",
    "standard_2800",
    "vidic",
]
