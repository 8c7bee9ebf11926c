"""Cloud analysis: a power law fitted to the peak drifts under records of different intensities."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.assess.risk.fragility import Fragility
from pbpd_lab.checks import DRIFT, Arguments, Kind, own_kind
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.units import Array, Q, Quantity, Ratio, with_units

_INTENSITY = Kind("intensities in one unit, or all as plain numbers", "", 'Q([0.2, 0.3, 0.5], "g0")')
_FLATTEST = 0.1  # with a smaller exponent, the intensity does not explain the drift


@dataclass(frozen=True, eq=False)
class Cloud:
    """The power law from `fit_cloud`. The median drift at intensity x is `drift` × (x/`intensity`)^`exponent`.

    - `intensity`, `drift`: the geometric means of the points.
    - `exponent`: the slope of the line on logarithmic axes.
    - `dispersion`: the standard deviation of ln(drift) about the line, with n − 2 degrees of freedom.
    - `largest_drift`, `smallest_drift`: the range of the points.
    """

    intensity: float | Quantity
    drift: float
    exponent: float
    dispersion: float
    largest_drift: float
    smallest_drift: float = 0.0

    def median_drift(self, intensity: ArrayLike | Quantity) -> float | Array:
        """Return the median drift ratio by the power law, which does not account for collapse.

        - `intensity`: one intensity or several, with the dimension of those that were fitted.
        """
        with Arguments() as check:
            levels = check.array("intensity", intensity, own_kind(check, "intensity", self.intensity, _INTENSITY))
        return self.drift * (levels / Q(self.intensity).magnitude) ** self.exponent

    def fragility(self, drift_limit: Ratio) -> Fragility[float | Quantity]:
        """Return the `Fragility` curve for exceeding a drift. It warns unless the points lie on both sides of it.

        - `drift_limit`: the drift ratio, such as 0.02.
        """
        with Arguments() as check:
            limit = check.scalar("drift_limit", drift_limit, DRIFT)
        if limit > self.largest_drift:
            warn(
                f"The limit of {limit:.1%} is extrapolated: the cloud's largest drift is {self.largest_drift:.1%}. "
                "Add stronger records, or use incremental_analysis.",
                AssumptionWarning,
            )
        elif limit < self.smallest_drift:
            warn(
                f"The limit of {limit:.2%} is extrapolated: the cloud's smallest drift is {self.smallest_drift:.2%}. "
                "Add weaker records, or use incremental_analysis.",
                AssumptionWarning,
            )
        return Fragility(self.intensity * (limit / self.drift) ** (1 / self.exponent), self.dispersion / self.exponent)


def fit_cloud(intensities: ArrayLike | Quantity, drifts: ArrayLike | Quantity) -> Cloud:
    """Fit ln(drift) to ln(intensity) by least squares, and return the `Cloud`.

    - `intensities`: the intensity of each record, all in one unit or all as plain numbers.
    - `drifts`: the peak drift ratio under each record.

    A collapse (an infinite drift) or an analysis that did not converge (NaN) is refused. A line cannot fit them, and
    leaving them out would underestimate the drift.
    """
    with Arguments() as check:
        kind = own_kind(check, "intensities", intensities, _INTENSITY)
        levels = check.vector("intensities", intensities, kind)
        if _has_nonfinite(drifts):
            fix = "A collapse or a failed analysis has no drift to fit. Use incremental_analysis or fit_stripes."
            check.fail("drifts", drifts, fix)
        else:
            peaks = check.vector("drifts", drifts, DRIFT)
    x, y = np.log(levels), np.log(peaks)
    with Arguments() as check:
        if len(x) < 3 or np.ptp(x) < 0.01:
            check.fail("intensities", intensities, "Give three or more, not all alike. Do not scale to one intensity.")
        elif len(y) != len(x):
            check.fail("drifts", drifts, f"Give one for each of the {len(x)} intensities.")
    exponent, intercept = np.polyfit(x, y, 1)
    if exponent < _FLATTEST:
        raise InputError("The drift hardly rises with the intensity. Check the order, or cover a wider range.")
    return Cloud(
        intensity=with_units(float(np.exp(x.mean())), kind.si_unit),
        drift=float(np.exp(y.mean())),
        exponent=float(exponent),
        dispersion=float(np.std(y - intercept - exponent * x, ddof=2)),
        largest_drift=float(peaks.max()),
        smallest_drift=float(peaks.min()),
    )


def _has_nonfinite(values: object) -> bool:
    try:
        return not np.isfinite(Q(values).magnitude).all()
    except InputError:
        return False  # the check of the values themselves reports this
