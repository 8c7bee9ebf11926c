"""Fitting an R-μ-T relation to the site that a design spectrum describes."""

import inspect
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.demand import reduction
from pbpd_lab.demand.design_spectra import Spectrum
from pbpd_lab.demand.reduction import FIRM_CORNER, Factors, Relation
from pbpd_lab.errors import RangeWarning, warn
from pbpd_lab.units import Q, Quantity

_SOFT_CORNER = 0.75  # s; in Standard 2800 and Eurocode 8, only the softest ground has a longer plateau
_FIRM_GROUND = (reduction.nassar_krawinkler, reduction.miranda, reduction.lai_biggs, reduction.riddell_hidalgo_cruz)


@dataclass(frozen=True)
class _OnSoftSoil:
    """A relation that was fitted on firm ground and takes no site period, wrapped so that it warns on soft soil."""

    relation: Relation
    name: str
    corner: float

    def __call__(self, period: Quantity, ductility: ArrayLike) -> Factors:
        factors = self.relation(period, ductility)
        if np.any((period < Q(self.corner, "s")) & (np.asarray(ductility) > 1)):
            warn(
                f"{self.name} was fitted on firm ground, but this spectrum's plateau reaches {self.corner:.3g} s. "
                'Below that it overrates R_μ. Use newmark_hall, vidic, or miranda with site="soft".',
                RangeWarning,
            )
        return factors


def on_site(relation: Relation, spectrum: Spectrum) -> Relation:
    """Pass the spectrum's corner period to `relation`, if it has a `corner_period` or `ground_period` not yet set."""
    try:
        parameters = inspect.signature(relation).parameters
    except (TypeError, ValueError):
        return relation  # if it is not a function, the caller reports that
    formula, corner = getattr(relation, "func", relation), float(spectrum.corner_period.magnitude)
    on_soft_soil = "site" in parameters and str(parameters["site"].default).strip().casefold() == "soft"
    if formula in _FIRM_GROUND and not on_soft_soil:
        return _OnSoftSoil(relation, formula.__name__, corner) if corner > _SOFT_CORNER else relation
    if formula is reduction.newmark_hall:
        corner = max(corner, FIRM_CORNER)  # a shorter one would give more reduction than Newmark and Hall found
    missing = [
        name
        for name, parameter in parameters.items()
        if name in ("corner_period", "ground_period")
        and (parameter.default is None or parameter.default is parameter.empty)
    ]
    return partial(relation, **dict.fromkeys(missing, Q(corner, "s"))) if missing else relation


def site_period(relation: Relation) -> float | None:
    """The period of the site that `relation` has been given, in seconds."""
    options = getattr(relation, "keywords", {})
    given = options.get("corner_period", options.get("ground_period"))
    return float(given.m_as("s")) if isinstance(given, Quantity) else None
