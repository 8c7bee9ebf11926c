"""Direct displacement-based design of a moment frame, after Priestley, Calvi and Kowalsky."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from pbpd_lab.building import Building, require_building
from pbpd_lab.calculation import PI, Sheet, Term, larger, sqrt, total
from pbpd_lab.checks import DRIFT, Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.design.method.energy import BaseShear, close_sheet
from pbpd_lab.design.objectives import Objective, allowed_drift
from pbpd_lab.design.procedure import design_for_shears, warn_of_joints
from pbpd_lab.design.results import Design
from pbpd_lab.design.sizing.remedies import with_remedy
from pbpd_lab.design.system import System, check_fit
from pbpd_lab.design.systems.concrete_frame.system import ConcreteMomentFrame
from pbpd_lab.design.systems.moment_frame import MomentFrame
from pbpd_lab.errors import InputError, each_warning_once, holding_warnings
from pbpd_lab.units import GRAVITY, Ratio

_STEEL_LOOPS, _CONCRETE_LOOPS = 0.577, 0.565
_PERIODS = np.geomspace(0.05, 20, 121).tolist()  # s, among which the effective one is sought


@each_warning_once()
def displacement_based(
    building: Building,
    system: MomentFrame | ConcreteMomentFrame,
    objectives: Objective | Iterable[Objective],
    *,
    yield_drift: Ratio | None = None,
    p_delta: bool = True,
) -> Design:
    """Design a steel or concrete moment frame by direct displacement-based design (DDBD), for the largest base shear.

    The frame at its target drift is replaced by a linear oscillator with the secant stiffness, and with the damping
    ξ = 0.05 + C (μ − 1)/(π μ). C is 0.565 for concrete and 0.577 for steel; the second is not confirmed. The spectrum,
    times √(0.07/(0.02 + ξ)), gives the period at which that oscillator reaches the design displacement.

    Only the forces are DDBD's. The members are sized for them as in `pbpd`, and `yield_drift` and `p_delta` are as
    there. The base shear's `period` is the elastic one that its strength implies, and its `reduction_factor` is the
    elastic demand there over that strength. It has no `energy_factor` or `alpha`, which are NaN.
    """
    require_building(building)
    goals = tuple(objectives) if isinstance(objectives, Iterable) else (objectives,)
    with Arguments() as check:
        if not isinstance(system, MomentFrame | ConcreteMomentFrame):
            fix = "Give a design.MomentFrame or a design.ConcreteMomentFrame. Design other systems with design.pbpd."
            check.fail("system", getattr(system, "name", system), fix)
        if not goals or not all(isinstance(goal, Objective) for goal in goals):
            check.fail("objectives", objectives, "Give one or more of design.Objective(spectrum, target_drift).")
        theta_y = None if yield_drift is None else check.scalar("yield_drift", yield_drift, DRIFT)
        p_delta = check.flag("p_delta", p_delta)
    result = with_remedy(partial(_design, goals=goals, theta_y=theta_y, p_delta=p_delta), building, system)
    warn_of_joints(result)
    return result


def _design(
    building: Building, system: System, goals: tuple[Objective, ...], theta_y: float | None, p_delta: bool
) -> Design:
    check_fit(system, building)
    theta_y = theta_y or system.estimate_yield_drift(building)
    shears = tuple(displacement_shear(building, system, goal, theta_y, p_delta) for goal in goals)
    return design_for_shears(building, system, goals, shears)


def displacement_shear(
    building: Building, system: System, goal: Objective, yield_drift: float, p_delta: bool
) -> BaseShear:
    """The forces for one objective, with their steps."""
    loops = _STEEL_LOOPS if isinstance(system, MomentFrame) else _CONCRETE_LOOPS
    sheet, levels, g = Sheet(), building.si.levels, Term(GRAVITY, "g", "m/s**2")
    w, h = (
        sheet.given("Floor weights", "w_i", building.si.weights, "N"),
        sheet.given("Floor heights", "h_i", levels, "m"),
    )
    W = sheet.step("Total weight", "W", total(w), "N")
    theta_y = sheet.given("Yield drift", "θ_y", yield_drift)
    theta_u = sheet.given("Target drift", "θ_u", allowed_drift(goal, yield_drift))
    higher_modes = float(np.interp(building.stories, [6, 16], [1, 0.85]))
    omega = sheet.given("Allowance for higher modes, from 1 at 6 stories to 0.85 at 16", "ω_θ", higher_modes)
    h_1, h_n = Term(levels[0], "h_1", "m"), Term(levels[-1], "h_n", "m")
    shape = sheet.step("Floor displacements", "Δ_i", omega * theta_u * h * (4 * h_n - h) / (4 * h_n - h_1), "m")
    moved = sheet.step("Weights times displacements", "S", total(w * shape), "N*m")
    delta = sheet.step("Design displacement", "Δ_d", total(w * shape**2) / moved, "m")
    W_e = sheet.step("Effective weight", "W_e", moved / delta, "N")
    H_e = sheet.step("Effective height", "H_e", total(w * shape * h) / moved, "m")
    mu = sheet.step("Ductility", "μ", larger(delta / (theta_y * H_e), 1))
    C = sheet.given("Coefficient for the loops' damping", "C_ξ", loops)
    xi = sheet.step("Equivalent damping", "ξ", 0.05 + C * (mu - 1) / (PI * mu))
    eta = sheet.step("Factor on the spectrum", "η_ξ", sqrt(0.07 / (0.02 + xi)))
    S_d = sheet.step("Displacement to look for in the 5% spectrum", "S_d", delta / eta, "m")
    T_e = sheet.given(
        "Effective period, at which the spectrum has it", "T_e", _period_at(S_d.value, goal, building), "s"
    )
    K_e = sheet.step("Secant stiffness", "K_e", 4 * PI**2 * W_e / (g * T_e**2), "N/m")
    C_s = sheet.step("Base shear coefficient", "C_s", K_e * delta / W)
    roof = sheet.given("The tenth of the shear that goes to the roof", "r_i", 0.1 * (levels == levels[-1]))
    shares = sheet.step("Share of each floor", "λ_i", 0.9 * w * shape / moved + roof)
    sheet.step("Height of the resultant", "h*", total(shares * h), "m")
    T = sheet.step("For comparison: the period before yield", "T", T_e / sqrt(mu), "s")
    S_a = sheet.given("Spectral acceleration there, in g", "S_a", float(goal.spectrum.si.at(T.value)) / GRAVITY)
    sheet.step("Reduction of the elastic force", "R_μ", S_a * W_e / (C_s * W))
    return close_sheet(building, sheet, p_delta)


def _displacement(spectrum: Spectrum, period: float) -> float:
    return float(spectrum.si.at(period)) * (period / (2 * math.pi)) ** 2


def _period_at(displacement: float, goal: Objective, building: Building) -> float:
    """The shortest period at which the spectrum reaches a displacement."""
    from scipy.optimize import brentq  # scipy is slow to import

    low, most = None, 0.0
    with holding_warnings():  # only the answer's range matters
        for period in _PERIODS:
            try:
                reached = _displacement(goal.spectrum, period)
            except InputError:  # outside a site spectrum's points
                continue
            if reached >= displacement:
                break
            low, most = period, max(most, reached)
        else:
            length = building.units.length
            raise InputError(
                f"The objective {goal.name!r} asks for a spectral displacement of {length(displacement):.3g~P}, but "
                f"its spectrum reaches only {length(most):.3g~P}. No period gives that drift, so this method sets no "
                "strength. Lower the target drift, extend a site spectrum to longer periods, or use design.pbpd."
            )
        if low is None:
            raise InputError(
                f"The objective {goal.name!r} needs an effective period below {period:.2g} s. Raise the target drift, "
                "or extend a site spectrum to shorter periods."
            )
        period = float(brentq(lambda t: _displacement(goal.spectrum, t) - displacement, low, period, xtol=1e-12))
    goal.spectrum.si.at(period)  # it warns if that is beyond its range
    return period
