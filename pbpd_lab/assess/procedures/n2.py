"""Target displacement by Fajfar's N2 method: a pushover, an equivalent oscillator, and an inelastic spectrum."""

from dataclasses import dataclass

import numpy as np

from pbpd_lab.analysis import Pushover
from pbpd_lab.assess.procedures.equivalent import EquivalentOscillator, search_on
from pbpd_lab.assess.procedures.plateau import check_corner, plateau_end
from pbpd_lab.assess.procedures.target_search import State
from pbpd_lab.checks import Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.demand.design_spectra import require_spectrum
from pbpd_lab.errors import each_warning_once
from pbpd_lab.units import Q, Quantity, from_si


@dataclass(frozen=True)
class N2Target:
    """The target displacement by the N2 method. Values are the building's: divide them by Γ for the SDOF system's.

    - `roof_displacement`, `base_shear`: the target, on the capacity curve.
    - `effective_period`, `spectral_acceleration`: T*, and Sa at that period.
    - `yield_displacement`, `yield_shear`: the yield point of the elastoplastic fit.
    - `strength_ratio`: R, the elastic strength demand over `yield_shear`.
    - `ductility`: μ, the target over `yield_displacement`.
    - `state`: ``"elastic"`` if the target lies before the first bend of the curve, and otherwise ``"yielded"``.

    If the structure is elastic, the curve's bend is taken as the yield point, and both R and μ are below 1.
    """

    roof_displacement: Quantity
    base_shear: Quantity
    effective_period: Quantity
    spectral_acceleration: Quantity
    yield_displacement: Quantity
    yield_shear: Quantity
    strength_ratio: float
    ductility: float
    state: State = "yielded"


@each_warning_once()
def n2_method(
    structure: Pushover | EquivalentOscillator, spectrum: Spectrum, *, corner_period: Quantity | None = None
) -> N2Target:
    """Find the target displacement by Fajfar's N2 method, and return it as an `N2Target`.

    The ductility is μ = R, or μ = 1 + (R − 1) Tc/T* if the structure yields and T* is below Tc.

    - `structure`: a `Pushover`, or an `EquivalentOscillator` for a capacity curve from elsewhere.
    - `spectrum`: the elastic spectrum, at 5% damping.
    - `corner_period`: Tc. By default it is the end of the spectrum's plateau.

    The fit is elastoplastic. It has the largest shear up to the target, and the curve's area up to the first point with
    that shear, so it is repeated until the target converges. T* comes from its slope. The displacement shape is the
    first mode's, so use that mode's force pattern in the pushover.
    """
    system = search_on(structure)
    require_spectrum(spectrum)
    with Arguments() as check:
        given = check_corner(check, corner_period)
    corner = plateau_end(spectrum, given)

    def terms(trial: float) -> tuple[float, float, float, float, float]:
        d, v = system.part_to_fit(trial)
        end = int(v.argmax()) + 1
        v_y = float(v[end - 1])
        d_y = 2 * float(d[end - 1] - np.trapezoid(v[:end], d[:end]) / v_y)
        period = system.period_at(v_y / d_y)
        s_a = float(spectrum.si.at(period))
        return d_y, v_y, period, s_a, s_a * system.modal_mass / v_y

    def demand(trial: float) -> float:
        d_y, _, period, _, ratio = terms(trial)
        return d_y * (1 + (ratio - 1) * corner / period if ratio > 1 and period < corner else ratio)

    target = system.meet(demand, "The curve ends before the target displacement")
    d_y, v_y, period, s_a, ratio = terms(target)
    units = system.curve.units
    return N2Target(
        roof_displacement=units.length(target),
        base_shear=units.force(system.part(target)[1][-1]),
        effective_period=Q(period, "s"),
        spectral_acceleration=from_si(s_a, "m/s**2", "g0"),
        yield_displacement=units.length(d_y),
        yield_shear=units.force(v_y),
        strength_ratio=ratio,
        ductility=target / d_y,
        state=system.state(target),
    )
