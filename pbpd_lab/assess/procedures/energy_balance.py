"""The target displacement by the energy balance of PBPD, solved for the drift at a known strength."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pbpd_lab.analysis import Pushover
from pbpd_lab.assess.procedures.equivalent import EquivalentOscillator, search_on
from pbpd_lab.assess.procedures.target_search import State
from pbpd_lab.checks import FACTOR, Arguments
from pbpd_lab.demand import Spectrum, newmark_hall
from pbpd_lab.demand.design_spectra import require_spectrum
from pbpd_lab.demand.reduction import Relation
from pbpd_lab.demand.sites import on_site
from pbpd_lab.design import energy_factor
from pbpd_lab.errors import AssumptionWarning, each_warning_once, warn
from pbpd_lab.units import Q, Quantity


@dataclass(frozen=True)
class EnergyTarget:
    """The target displacement by the energy balance.

    - `roof_displacement`, `base_shear`: the target, on the capacity curve.
    - `effective_period`, `ductility`: those of the elastoplastic fit. The ductility is below 1 if the structure is
      elastic.
    - `energy_factor`: the energy modification factor γ, which is 1 if the structure is elastic.
    - `elastic_energy`: ½ M Sv².
    - `work`: the work of the lateral forces up to the target, which equals γ/η times the elastic energy.
    - `state`: ``"elastic"`` if the target lies before the first bend of the curve, and otherwise ``"yielded"``.
    """

    roof_displacement: Quantity
    base_shear: Quantity
    effective_period: Quantity
    ductility: float
    energy_factor: float
    elastic_energy: Quantity
    work: Quantity
    state: State = "yielded"


@each_warning_once()
def energy_method(
    structure: Pushover | EquivalentOscillator,
    spectrum: Spectrum,
    *,
    relation: Relation = newmark_hall,
    eta: float = 1.0,
    modal_mass: bool = False,
) -> EnergyTarget:
    """Find the displacement at which the lateral forces have done the work (γ/η) ½ M Sv². Returns an `EnergyTarget`.

    Their resultant moves 1/Γ as far as the roof, so the work is the curve's area over Γ. The ductility in γ is that of
    an elastoplastic fit up to the target.

    - `structure`: a `Pushover`, or an `EquivalentOscillator` for a capacity curve from elsewhere.
    - `spectrum`: the elastic spectrum, at 5% damping.
    - `relation`: the R-μ-T relation in γ. It is given the spectrum's corner period, if it takes one.
    - `eta`: η, the factor for pinched hysteresis, as in `design.base_shear`.
    - `modal_mass`: whether M is the first mode's effective mass. PBPD takes the whole mass, and so finds a larger
      target.
    """
    system = search_on(structure)
    require_spectrum(spectrum)
    with Arguments() as check:
        eta = check.scalar("eta", eta, replace(FACTOR, high=1.0, example="0.5"))
        modal_mass = check.flag("modal_mass", modal_mass)
    relation = on_site(relation, spectrum)
    mass = system.modal_mass if modal_mass else system.mass

    def terms(trial: float) -> tuple[float, float, float, float, float]:
        (d, v), (d_y, _, period) = system.part(trial), system.fit(trial, hardening=False)
        ductility = max(trial / d_y, 1.0)
        energy = mass * (float(spectrum.si.at(period)) * period / (2 * math.pi)) ** 2 / 2
        gamma = energy_factor(Q(period, "s"), ductility, relation)
        return period, ductility, gamma, energy, float(np.trapezoid(v, d)) / system.participation_factor

    def demand(trial: float) -> float:
        # Exact while elastic and under equal displacement, and equal to the trial wherever the energies balance.
        _, _, gamma, energy, work = terms(trial)
        return trial * math.sqrt(gamma * energy / eta / work)

    target = system.meet(demand, "The curve ends before the target displacement")
    period, ductility, gamma, energy, work = terms(target)
    if eta < 1 and ductility <= 1 + 1e-9:
        warn(
            f"eta = {eta:g} allows for pinched loops, but the structure is still elastic at the target, which it makes "
            f"{eta**-0.5:.2f} times too large. Leave eta out.",
            AssumptionWarning,
        )
    units = system.curve.units
    point = units.length(target), units.force(system.part(target)[1][-1])
    if (state := system.state(target)) == "elastic":
        ductility = system.elastic_ductility(target)
    return EnergyTarget(*point, Q(period, "s"), ductility, gamma, units.moment(energy), units.moment(work), state)
