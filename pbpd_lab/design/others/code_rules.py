"""ASCE 7's equivalent lateral force, with one function for each rule. Accelerations are in g, and periods in s."""

import math
from dataclasses import dataclass

import numpy as np

from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.calculation import ByFloor, Sheet, Term, Value, at_roof, larger, smaller, total
from pbpd_lab.checks import CODE_ACCELERATION, FACTOR, PERIOD, Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.design.hazard import read_spectrum, spectral_ordinate
from pbpd_lab.design.method.forces import floor_forces
from pbpd_lab.design.shears import ForceDistribution, distribution_of, state_floors
from pbpd_lab.errors import InputError
from pbpd_lab.units import GRAVITY, Q, Quantity, Ratio, magnitude

_NEAR_FAULT = 0.6  # the S1 from which the near-fault minimum applies


def empirical_period(*, coefficient: Value, height: Value, exponent: Value) -> Value:
    """Ta = Ct hˣ, for the `height` of the roof in feet."""
    return coefficient * height**exponent


def bounded_period(*, model: Value, shortest: Value, longest: Value) -> Value:
    """The period of the `model`, kept between Ta and Cu Ta."""
    return smaller(larger(model, shortest), longest)


def general_minimum(*, sds: Value) -> Value:
    """V/W is at least 0.044 S_DS, and at least 0.01."""
    return larger(0.044 * sds, 0.01)


def near_fault_minimum(*, s1: Value, behavior_factor: Value) -> Value:
    """Near a fault, V/W is at least 0.5 S1/R."""
    return 0.5 * s1 / behavior_factor


def response_coefficient(*, acceleration: Value, behavior_factor: Value, minimum: Value) -> Value:
    """V/W = Sa/R, but no less than the `minimum`."""
    return larger(acceleration / behavior_factor, minimum)


def height_exponent(*, period: Value) -> Value:
    """k = 0.5 T + 0.75, kept between 1 and 2."""
    return smaller(larger(0.5 * period + 0.75, 1), 2)


def vertical_distribution(*, weights: ByFloor, levels: ByFloor, exponent: ByFloor | float) -> ByFloor:
    """Fᵢ/V = wᵢ hᵢᵏ / Σ wⱼ hⱼᵏ. The `weights` and the `levels` may be in any unit."""
    return weights * levels**exponent / total(weights * levels**exponent)


def stability_limit(drift_amplification: float) -> float:
    """min(0.5/(β Cd), 0.25). β, a story's shear over its strength, is taken as 1, which the code permits."""
    return min(0.5 / drift_amplification, 0.25)


@dataclass(frozen=True)
class Site:
    """The three numbers by which ASCE 7 describes a site, read from a spectrum of any kind."""

    spectrum: Spectrum
    sds: float
    sd1: float
    s1: float

    @staticmethod
    def of(spectrum: Spectrum, s1: float | None = None) -> "Site":
        """Unless it is given, S1 is inferred to equal SD1, as on site class D with Fv = 1.5."""
        corner = float(spectrum.corner_period.m_as("s"))
        sds, falling = _ordinate(spectrum, corner), max(corner, 1.0)
        try:
            sd1 = _ordinate(spectrum, falling) * falling
        except InputError:  # a table that ends before 1 s
            sd1 = sds * corner
        return Site(spectrum, sds, sd1, round(sd1, 9) if s1 is None else s1)

    def acceleration(self, period: float) -> float:
        """Sa from the spectrum without its rising branch, since a short period lengthens as the structure yields."""
        ordinate = _ordinate(self.spectrum, period)
        return max(ordinate, self.sds) if period < self.spectrum.corner_period.m_as("s") else ordinate

    def drift_minimum(self, behavior_factor: float) -> float:
        """The least V/W for the drift check, which is the near-fault minimum where S1 ≥ 0.6."""
        return near_fault_minimum(s1=self.s1, behavior_factor=behavior_factor) if self.s1 >= _NEAR_FAULT else 0.0

    def minimum(self, behavior_factor: float, importance: float = 1.0) -> float:
        """The least V/W for strength."""
        return max(general_minimum(sds=self.sds * importance), self.drift_minimum(behavior_factor / importance))

    @property
    def period_cap(self) -> float:
        """Cu, the factor by which a computed period may exceed Ct hˣ."""
        return float(np.interp(self.sd1, [0.1, 0.15, 0.2, 0.3], [1.7, 1.6, 1.5, 1.4]))


def _ordinate(spectrum: Spectrum, period: float) -> float:
    return float(spectrum(Q(period, "s")).m_as("g0"))


@dataclass(frozen=True, eq=False)
class ForceBasedShear:
    """A code's base shear, at which the first member may yield.

    - `coefficient`: V/W, a number.
    - `force`, `floor_forces`, `story_shears`: V, Fᵢ and Vᵢ, as forces. Arrays run from the bottom up.
    """

    coefficient: float
    force: Quantity
    floor_forces: Quantity
    story_shears: Quantity


def code_distribution(building: Building, period: Quantity) -> ForceDistribution:
    """The forces of force-based codes: Fᵢ ∝ wᵢ hᵢᵏ, with k = 0.5 T + 0.75 kept between 1 and 2.

    - `building`: it gives the floor weights w, and the floor heights h above the base.
    - `period`: T, a time.
    """
    require_building(building)
    with Arguments() as check:
        k = height_exponent(period=check.scalar("period", period, PERIOD))
    shares = vertical_distribution(weights=building.si.weights, levels=building.si.levels, exponent=k)
    return distribution_of(building, shares)


def force_based_shear(
    building: Building,
    period: Quantity,
    spectral_acceleration: Quantity | Spectrum,
    behavior_factor: float,
    importance: float = 1.0,
    *,
    minimum: bool = False,
    s1: Ratio | None = None,
) -> ForceBasedShear:
    """V = Sa I W/R, distributed over the floors by `code_distribution`.

    - `building`: it gives the floor weights and heights.
    - `period`: T, a time.
    - `spectral_acceleration`: Sa at the period, an acceleration; or a spectrum, which is read as ASCE 7 reads it, with
      no rising branch.
    - `behavior_factor`, `importance`: R and I, as numbers.
    - `minimum`: keep V/W at least 0.044 S_DS I and 0.01, and where S1 ≥ 0.6 also 0.5 S1 I/R. It needs a spectrum.
    - `s1`: the mapped acceleration at 1 s, in g. Unless given it is taken as S_D1, as on site class D.
    """
    require_building(building)
    with Arguments() as check:
        t = check.scalar("period", period, PERIOD)
        sa = spectral_ordinate(check, spectral_acceleration, t)
        r = check.scalar("behavior_factor", behavior_factor, FACTOR)
        importance = check.scalar("importance", importance, FACTOR)
        mapped = None if s1 is None else check.scalar("s1", s1, CODE_ACCELERATION) / GRAVITY
        minimum = check.flag("minimum", minimum)
        if minimum and not isinstance(spectral_acceleration, Spectrum):
            check.fail("spectral_acceleration", spectral_acceleration, "The minimum shear needs the whole spectrum.")
        if s1 is not None and not minimum:
            check.fail("s1", s1, "It enters only the minimum shear, so pass minimum=True too.")
    least = 0.0
    if isinstance(spectral_acceleration, Spectrum):
        site = Site.of(spectral_acceleration, mapped)
        sa, least = site.acceleration(t), site.minimum(r, importance) if minimum else 0.0
    return code_shear(building, t, acceleration=sa * importance, behavior_factor=r, minimum=least)


def code_shear(
    building: Building, period: float, *, acceleration: float, behavior_factor: float, minimum: float
) -> ForceBasedShear:
    """The code's base shear and floor forces."""
    coefficient = float(
        response_coefficient(acceleration=acceleration, behavior_factor=behavior_factor, minimum=minimum)
    )
    shares, units = code_distribution(building, Q(period, "s")).shares, building.units
    forces = floor_forces(shares=shares, base_shear=coefficient * building.si.weights.sum())
    return ForceBasedShear(coefficient, units.force(forces.sum()), units.force(forces), units.force(sum_above(forces)))


def scaled(shear: ForceBasedShear, factor: float) -> ForceBasedShear:
    """The same base shear and forces, multiplied by a factor."""
    return ForceBasedShear(*(factor * value for value in vars(shear).values()))


def state_period_limits(sheet: Sheet, building: Building, rule: tuple[float, float], cap: float) -> tuple[Term, Term]:
    """Ta and Cu Ta, from a system's Ct and x in `rule` and the site's `cap` Cu."""
    height = sheet.given("Height of the roof, in feet", "h_ft", float(magnitude(building.height, "ft")))
    C_t = sheet.given("ASCE 7's period coefficient for this system", "C_t", rule[0], "s")
    formula = empirical_period(coefficient=C_t, height=height, exponent=Term(rule[1], "x"))
    T_a = sheet.step("Approximate period", "T_a", formula, "s")
    return T_a, sheet.given("ASCE 7's cap on the period, for this site", "C_u", cap) * T_a


def state_code_period(
    sheet: Sheet, building: Building, rule: tuple[float, float], site: Site, model: float, kept: float
) -> Term:
    """The period of a force-based design. `kept` is the longest that the rounds of sizing have allowed."""
    T_a, longest = state_period_limits(sheet, building, rule, site.period_cap)
    T_1 = sheet.given("Period of the model", "T_1", model, "s")
    allowed = bounded_period(model=T_1, shortest=T_a, longest=longest)
    used = float(bounded_period(model=model, shortest=T_a.value, longest=kept))
    if not math.isclose(allowed.value, used):
        allowed = smaller(allowed, sheet.given("Shortest period met while sizing, which is kept", "T_k", used, "s"))
    if not math.isclose(allowed.value, used):  # a system's own estimate may exceed Cu Ta
        return sheet.given("Period", "T", used, "s")
    return sheet.step("Period", "T", allowed, "s")


def state_code_forces(sheet: Sheet, building: Building, site: Site, behavior_factor: float, period: Term) -> None:
    """List the steps from the period to the code's floor forces."""
    w, h, W = state_floors(sheet, building)
    S_a, S_DS = read_spectrum(sheet, site.spectrum, period)
    if S_DS is None or S_DS.symbol != "S_DS":
        S_DS = sheet.given("The plateau, for ASCE 7's rules", "S_DS", site.sds)
    if site.acceleration(period.value) > S_a.value * (1 + 1e-9):
        S_a = sheet.step("The same, raised to the plateau", "S_a", larger(S_a, S_DS))
    R, least = sheet.given("Behavior factor", "R", behavior_factor), general_minimum(sds=S_DS)
    if site.drift_minimum(behavior_factor):
        S_1 = sheet.given("Acceleration at 1 s, in g: S_D1 unless given", "S_1", site.s1)
        least = larger(least, near_fault_minimum(s1=S_1, behavior_factor=R))
    C_min = sheet.step("Least base shear coefficient", "C_min", least)
    coefficient = response_coefficient(acceleration=S_a, behavior_factor=R, minimum=C_min)
    V = sheet.step("The code's base shear", "V", sheet.step("Base shear coefficient", "C_s", coefficient) * W, "N")
    k = sheet.step("Exponent of the heights, with T in s", "k", height_exponent(period=Term(period.value, "T")))
    z = sheet.step("Floor heights over the roof's", "z_i", h / at_roof(h))
    sheet.step("The code's floor forces", "F_i", V * vertical_distribution(weights=w, levels=z, exponent=k), "N")
