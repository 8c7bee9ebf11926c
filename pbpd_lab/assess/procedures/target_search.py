"""The search along a capacity curve for the displacement at which it meets the demand. Everything is in SI."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from pbpd_lab.analysis import CapacityCurve
from pbpd_lab.analysis.bilinear import bends, cut, first_reaching, yield_point
from pbpd_lab.analysis.capacity import USABLE
from pbpd_lab.errors import InputError, RangeWarning, holding_warnings, warn
from pbpd_lab.units import Array

State: TypeAlias = Literal["elastic", "yielded"]
_SEARCH_STEP = 1.1


@dataclass(frozen=True, eq=False)
class TargetSearch:
    """A capacity curve and its SDOF system. `p_delta_stiffness` is the slope due to P-Δ, known only for a pushover."""

    curve: CapacityCurve
    period: float
    mass: float
    modal_mass: float
    participation_factor: float
    p_delta_stiffness: float | None = None

    @cached_property
    def stiffness(self) -> float:
        """The initial stiffness. It is taken as a secant, since the first step of a table may have too few digits."""
        shear = 0.1 * self.curve.si.v.max()
        return shear / first_reaching(self.curve.si.d, self.curve.si.v, shear)

    @cached_property
    def _straight_to(self) -> float:
        """The last point before the curve bends."""
        d, v = self.curve.si.d, self.curve.si.v
        bent = next((n for n in range(2, len(d)) if bends(d[: n + 1], v[: n + 1])), None)
        if bent is None:
            few = " It has too few points to show a bend." if len(d) == 2 and self.p_delta_stiffness is None else ""
            end = self.curve.roof_displacement[-1]
            raise InputError(f"The curve never yields up to its end at {end:.4g~P}.{few} {self.curve.si.advice}")
        return float(d[bent - 1])

    def period_at(self, stiffness: float) -> float:
        """The period that goes with a slope of the capacity curve."""
        return 2 * math.pi * math.sqrt(self.modal_mass / (self.participation_factor * stiffness))

    def part(self, end: float) -> tuple[Array, Array]:
        return cut(self.curve.si.d, self.curve.si.v, end)

    def part_to_fit(self, end: float) -> tuple[Array, Array]:
        """The curve up to `end`, and at least up to its bend, since a shorter part would not show where it yields."""
        return self.part(max(end, self._straight_to))

    def state(self, roof_displacement: float) -> State:
        return "elastic" if roof_displacement < self._straight_to else "yielded"

    def elastic_ductility(self, roof_displacement: float) -> float:
        """The displacement over that at the curve's bend."""
        return roof_displacement / self._straight_to

    def fit(self, end: float, hardening: bool) -> tuple[float, float, float]:
        """Δy, Vy and the effective period of a fit up to `end`. Before the bend, the bend is the yield point."""
        d, v = self.part_to_fit(end)
        d_y, v_y = yield_point(d, v, hardening)[:2] if bends(d, v) else (float(d[-1]), float(v[-1]))
        return d_y, v_y, self.period * math.sqrt(self.stiffness * d_y / v_y)

    def meet(self, demand: Callable[[float], float], failure: str) -> float:
        """Find the first roof displacement that equals the `demand` computed for it, or raise the `failure` text."""
        from scipy.optimize import brentq  # scipy is slow to import

        d = self.curve.si.d
        steps = math.ceil(math.log(d[-1] / self._straight_to, _SEARCH_STEP)) + 1
        tops_of_drops = d[:-1][np.diff(d) == 0]
        low = 1e-9 * self._straight_to
        with holding_warnings():  # only the final value should give range warnings
            for high in np.union1d(np.geomspace(self._straight_to, d[-1], steps), tops_of_drops).tolist():
                if demand(high) <= high:
                    target = float(brentq(lambda trial: demand(trial) - trial, low, high, xtol=1e-10 * high))
                    break
                low = high
            else:
                raise InputError(f"{failure}: {self._shortfall(demand(d[-1]))}")
        shears = self.part(target)[1]
        if (left := shears[-1] / shears.max()) < USABLE:
            warn(
                f"Only {left:.1%} of the strength is left at the target, and a structure counts as failed below "
                f"{USABLE:.0%}. Check it with time histories.",
                RangeWarning,
            )
        return target

    def _shortfall(self, asked: float) -> str:
        length = self.curve.units.length
        still = f", where the demand is {length(asked):.4g~P}" if math.isfinite(asked) else ""
        return f"it stops at {length(self.curve.si.d[-1]):.4g~P}{still}. {self.curve.si.advice}"
