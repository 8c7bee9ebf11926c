"""Scaling records to a design spectrum."""

from collections.abc import Iterable, Sequence
from typing import overload

import numpy as np

from pbpd_lab.checks import FRACTION, PERIOD, Arguments
from pbpd_lab.demand.design_spectra import Spectrum, require_spectrum
from pbpd_lab.demand.oscillators import elastic_strengths
from pbpd_lab.demand.records import Record, check_records
from pbpd_lab.demand.response_spectra import check_period_range
from pbpd_lab.units import Quantity, Ratio

_PERIODS_IN_RANGE = 50


@overload
def scale_to_spectrum(
    records: Record,
    spectrum: Spectrum,
    period: Quantity | Sequence[Quantity],
    *,
    common_factor: bool = False,
    damping: Ratio = 0.05,
) -> Record: ...
@overload
def scale_to_spectrum(
    records: Iterable[Record],
    spectrum: Spectrum,
    period: Quantity | Sequence[Quantity],
    *,
    common_factor: bool = False,
    damping: Ratio = 0.05,
) -> Sequence[Record]: ...
def scale_to_spectrum(
    records: Record | Iterable[Record],
    spectrum: Spectrum,
    period: Quantity | Sequence[Quantity],
    *,
    common_factor: bool = False,
    damping: Ratio = 0.05,
) -> Record | Sequence[Record]:
    """Scale records to a spectrum, at one period or over a range. Returns the scaled record, or a sequence of them.

    - `records`: one `Record`, or several.
    - `spectrum`: the target spectrum.
    - `period`: one period, or a range (low, high). Over a range, the factor minimizes the squared error of log Sa at 50
      periods evenly spaced in log T.
    - `common_factor`: whether all records take the factor that fits their median spectrum, and so keep their
      dispersion.
    - `damping`: the damping ratio of the target spectrum.
    """
    require_spectrum(spectrum)
    with Arguments() as check:
        suite = check_records(check, records)
        t = check.vector("period", period, PERIOD.or_zero())
        check_period_range(check, "period", t)
        if len(t) > 2 or (len(t) == 2 and not 0 < t[0] < t[1]):
            check.fail("period", period, 'Give one period, or a rising range above zero such as Q([0.2, 1.5], "s").')
        xi = check.scalar("damping", damping, FRACTION)
        common_factor = check.flag("common_factor", common_factor)
    if len(t) == 2:
        t = np.geomspace(t[0], t[1], _PERIODS_IN_RANGE)
    spectra = np.array([elastic_strengths(record, t, xi) for record in suite])
    if common_factor:
        spectra[:] = np.median(spectra, axis=0)
    factors = np.exp(np.log(spectrum.si.at(t) / spectra).mean(axis=1))
    scaled = [record.scaled(factor) for record, factor in zip(suite, factors, strict=True)]
    if isinstance(records, Record):
        return scaled[0]
    return tuple(scaled) if isinstance(records, tuple) else scaled
