"""Direct displacement-based design of a moment frame, after Priestley, Calvi and Kowalsky."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

import numpy as np

from pbpd_lab.building import Building, require_building
from pbpd_lab.calculation import PI, Sheet, Value, at_first_floor, at_roof, larger, pi_and_g, sqrt, total
from pbpd_lab.checks import DRIFT, Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.design.objectives import Objective, allowed_drift, check_objectives
from pbpd_lab.design.procedure import design_members
from pbpd_lab.design.results import Design, SystemT
from pbpd_lab.design.shears import (
    Balance,
    BaseShear,
    DesignData,
    EnergyTerms,
    design_forces,
    locate_resultant,
    state_floors,
)
from pbpd_lab.design.sizing.remedies import with_remedy
from pbpd_lab.design.system import System, check_fit
from pbpd_lab.design.systems.concrete_frame.system import ConcreteMomentFrame
from pbpd_lab.design.systems.joints import warn_of_joints
from pbpd_lab.design.systems.moment_frame import MomentFrame
from pbpd_lab.errors import InputError, each_warning_once, holding_warnings
from pbpd_lab.units import GRAVITY, Ratio

FrameT = TypeVar("FrameT", bound=MomentFrame | ConcreteMomentFrame)

_STEEL_DAMPING, _CONCRETE_DAMPING = 0.577, 0.565  # C, in the equivalent viscous damping
_PERIODS = np.geomspace(0.05, 20, 121).tolist()  # s, among which the effective one is sought


@each_warning_once()
def displacement_based(
    building: Building,
    system: FrameT,
    objectives: Objective | Iterable[Objective],
    *,
    yield_drift: Ratio | None = None,
    p_delta: bool = True,
) -> Design[FrameT, BaseShear]:
    """Design a steel or concrete moment frame by direct displacement-based design (DDBD), for the largest base shear.

    The frame at its target drift is replaced by a linear oscillator with the secant stiffness, and with the damping
    ξ = 0.05 + C (μ − 1)/(π μ). C is 0.565 for concrete and 0.577 for steel; the second is not confirmed. The spectrum,
    times √(0.07/(0.02 + ξ)), gives the period at which that oscillator reaches the design displacement.

    - `building`, `objectives`: as for `pbpd`.
    - `system`: a `MomentFrame` or a `ConcreteMomentFrame`.
    - `yield_drift`: a ratio, in place of the system's own estimate.
    - `p_delta`: add the forces of the floor weights leaning at the target drift.

    Only the forces are DDBD's. The members are sized for them as in `pbpd`. The base shear's `period` is the elastic
    one that its strength implies, and its `reduction_factor` is the elastic demand there over that strength. It has no
    `energy_factor` or `alpha`, which are NaN.
    """
    require_building(building)
    with Arguments() as check:
        if not isinstance(system, MomentFrame | ConcreteMomentFrame):
            fix = "Give a design.MomentFrame or a design.ConcreteMomentFrame. Design other systems with design.pbpd."
            check.fail("system", getattr(system, "name", system), fix)
        goals = check_objectives(check, objectives)
        theta_y = None if yield_drift is None else check.scalar("yield_drift", yield_drift, DRIFT)
        p_delta = check.flag("p_delta", p_delta)
    attempt: Callable[..., Design[FrameT, BaseShear]] = partial(_design, goals=goals, theta_y=theta_y, p_delta=p_delta)
    result = with_remedy(attempt, building, system)
    warn_of_joints(result)
    return result


def _design(
    building: Building, system: SystemT, goals: tuple[Objective, ...], theta_y: float | None, p_delta: bool
) -> Design[SystemT, BaseShear]:
    check_fit(system, building)
    theta_y = theta_y or system.estimate_yield_drift(building)
    shears = tuple(displacement_shear(building, system, goal, theta_y, p_delta) for goal in goals)
    return design_members(building, system, goals, shears)


def secant_base_shear(*, effective_weight: Value, effective_period: Value, displacement: Value) -> tuple[Value, Value]:
    """V = K_e Δ_d, with K_e = 4π² W_e/(g T_e²). Returns the secant stiffness K_e, in N/m, and V, in N.

    Source: Priestley, Calvi and Kowalsky, as public programs implement their method.

    - `effective_weight`: W_e, in N.
    - `effective_period`: T_e, in s.
    - `displacement`: Δ_d, the design displacement, in m.
    """
    pi, g = pi_and_g(effective_period)
    stiffness = 4 * pi**2 * effective_weight / (g * effective_period**2)
    return stiffness, stiffness * displacement


def displacement_shear(
    building: Building, system: System, goal: Objective, yield_drift: float, p_delta: bool
) -> BaseShear:
    """The base shear and floor forces for one objective."""
    damping = _STEEL_DAMPING if isinstance(system, MomentFrame) else _CONCRETE_DAMPING
    sheet, levels = Sheet(), building.si.levels
    w, h, W = floors = state_floors(sheet, building)
    theta_y = sheet.given("Yield drift", "θ_y", yield_drift)
    theta_u = sheet.given("Target drift", "θ_u", allowed_drift(goal, yield_drift))
    higher_modes = float(np.interp(building.stories, [6, 16], [1, 0.85]))
    omega = sheet.given("Allowance for higher modes, from 1 at 6 stories to 0.85 at 16", "ω_θ", higher_modes)
    h_1, h_n = at_first_floor(h), at_roof(h)
    shape = sheet.step("Floor displacements", "Δ_i", omega * theta_u * h * (4 * h_n - h) / (4 * h_n - h_1), "m")
    moved = sheet.step("Weights times displacements", "S", total(w * shape), "N*m")
    delta = sheet.step("Design displacement", "Δ_d", total(w * shape**2) / moved, "m")
    W_e = sheet.step("Effective weight", "W_e", moved / delta, "N")
    H_e = sheet.step("Effective height", "H_e", total(w * shape * h) / moved, "m")
    mu = sheet.step("Ductility", "μ", larger(delta / (theta_y * H_e), 1))
    C = sheet.given("Coefficient for the loops' damping", "C_ξ", damping)
    xi = sheet.step("Equivalent damping", "ξ", 0.05 + C * (mu - 1) / (PI * mu))
    eta = sheet.step("Factor on the spectrum", "η_ξ", sqrt(0.07 / (0.02 + xi)))
    S_d = sheet.step("Displacement to look for in the 5% spectrum", "S_d", delta / eta, "m")
    T_e = sheet.given(
        "Effective period, at which the spectrum has it", "T_e", _effective_period(S_d.value, goal, building), "s"
    )
    stiffness, shear = secant_base_shear(effective_weight=W_e, effective_period=T_e, displacement=delta)
    first = len(sheet.steps)
    sheet.step("Secant stiffness", "K_e", stiffness, "N/m")
    C_s = sheet.step("Base shear coefficient", "C_s", shear / W)
    sheet.abbreviate(first)
    roof = sheet.given("The tenth of the shear that goes to the roof", "r_i", 0.1 * (levels == levels[-1]))
    shares = sheet.step("Share of each floor", "λ_i", 0.9 * w * shape / moved + roof)
    distribution = locate_resultant(sheet, floors, shares)
    T = sheet.step("For comparison: the period before yield", "T", T_e / sqrt(mu), "s")
    S_a = sheet.given("Spectral acceleration there, in g", "S_a", float(goal.spectrum.si.at(T.value)) / GRAVITY)
    R_mu = sheet.step("Reduction of the elastic force", "R_μ", S_a * W_e / (C_s * W))
    balance = Balance(DesignData(floors, T, theta_y, theta_u, S_a), distribution, EnergyTerms(mu, R_mu), C_s)
    return design_forces(sheet, building, balance, p_delta)


def _spectral_displacement(spectrum: Spectrum, period: float) -> float:
    return float(spectrum.si.at(period)) * (period / (2 * math.pi)) ** 2


def _effective_period(displacement: float, goal: Objective, building: Building) -> float:
    """The shortest period at which the spectrum reaches a displacement."""
    from scipy.optimize import brentq  # scipy is slow to import

    low, most = None, 0.0
    with holding_warnings():  # only the period that is found should warn of the spectrum's range
        for period in _PERIODS:
            try:
                reached = _spectral_displacement(goal.spectrum, period)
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
        period = float(
            brentq(lambda t: _spectral_displacement(goal.spectrum, t) - displacement, low, period, xtol=1e-12)
        )
    goal.spectrum.si.at(period)  # it warns if that is beyond its range
    return period
