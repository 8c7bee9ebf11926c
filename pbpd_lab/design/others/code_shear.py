"""The conventional base shear, to compare with."""

from dataclasses import dataclass

from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.checks import CODE_ACCELERATION, FACTOR, PERIOD, Arguments
from pbpd_lab.demand import Spectrum
from pbpd_lab.design.method.energy import spectral_ordinate
from pbpd_lab.design.method.forces import code_distribution
from pbpd_lab.design.others.code_rules import Site
from pbpd_lab.units import GRAVITY, Q, Quantity, Ratio


@dataclass(frozen=True, eq=False)
class ForceBasedShear:
    """A base shear at which the first member may yield. `coefficient` is V/W."""

    coefficient: float
    force: Quantity
    floor_forces: Quantity
    story_shears: Quantity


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
    """V = Sa I W/R, shared by `code_distribution`. A spectrum is read as ASCE 7 reads it, with no rising branch.

    With `minimum`, which needs a spectrum, V/W is at least 0.044 S_DS I and 0.01, and where S1 ≥ 0.6 also 0.5 S1 I/R.
    `s1` is the mapped acceleration at 1 s, in g. Unless given it is taken as S_D1, as on site class D.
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
    return distribute(building, t, max(sa * importance / r, least))


def distribute(building: Building, period: float, coefficient: float) -> ForceBasedShear:
    """Share a base shear of `coefficient` times W among the floors."""
    units = building.units
    forces = coefficient * building.si.weights.sum() * code_distribution(building, Q(period, "s")).shares
    return ForceBasedShear(coefficient, units.force(forces.sum()), units.force(forces), units.force(sum_above(forces)))


def scaled(shear: ForceBasedShear, factor: float) -> ForceBasedShear:
    return ForceBasedShear(*(factor * value for value in vars(shear).values()))
