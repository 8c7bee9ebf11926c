"""The steps of the method one at a time, as the book teaches them.

Each function checks its arguments, calls the same functions as `pbpd`, and answers in the building's units.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.analysis.moment_frames import hinge_spans
from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.calculation import Sheet
from pbpd_lab.checks import DRIFT, FACTOR, FORCE, LINE_LOAD, MOMENT, PERIOD, Arguments, describe, rounded_up
from pbpd_lab.demand import Spectrum, newmark_hall
from pbpd_lab.demand.reduction import Factors, Relation, period_and_ductility
from pbpd_lab.demand.sites import on_site
from pbpd_lab.design.hazard import checked_reduction, spectral_ordinate
from pbpd_lab.design.method import energy, yielding_members
from pbpd_lab.design.method.column_trees import probable_strength
from pbpd_lab.design.shears import (
    BaseShear,
    ForceDistribution,
    design_forces,
    distribute_forces,
    distribution_of,
    energy_balance,
    locate_resultant,
    state_floors,
    state_objective,
    warn_if_above_elastic,
)
from pbpd_lab.design.sizing.mechanism import Mechanism
from pbpd_lab.errors import InputError
from pbpd_lab.units import Q, Quantity, Ratio


def force_distribution(building: Building, period: Quantity, exponent: float = 0.75) -> ForceDistribution:
    """The story shears of a yielding frame (Chao et al. 2007): βᵢ = (Σ wⱼ hⱼ / wₙ hₙ)^(0.75 T^−0.2), over j ≥ i.

    - `building`: it gives the floor weights w, and the floor heights h above the base.
    - `period`: T, a time.
    - `exponent`: the 0.75 of the formula, a number. Lee and Goel first used 0.5.
    """
    require_building(building)
    with Arguments() as check:
        t = check.scalar("period", period, PERIOD)
        exponent = check.scalar("exponent", exponent, FACTOR)
    sheet = Sheet()
    return distribution_of(building, distribute_forces(sheet, state_floors(sheet, building), t, exponent).shares.value)


def energy_factor(period: Quantity, ductility: ArrayLike, relation: Relation = newmark_hall) -> Factors:
    """γ = (2μ − 1)/R_μ²: the work to push a yielding system to its peak, over the energy of the elastic one.

    - `period`, `ductility`: T, a time, and μ, a number. Either may be an array.
    - `relation`: any function of period and ductility that gives R_μ.
    """
    with Arguments() as check:
        _, mu = period_and_ductility(check, period, ductility)
    reduction = checked_reduction(relation, Q(period, "s"), Q(ductility).m_as(""))
    gamma = energy.energy_factor(ductility=mu, reduction_factor=reduction)
    return float(gamma) if gamma.ndim == 0 else gamma


def base_shear(
    building: Building,
    period: Quantity,
    spectral_acceleration: Quantity | Spectrum,
    yield_drift: Ratio,
    target_drift: Ratio,
    *,
    relation: Relation = newmark_hall,
    eta: float = 1.0,
    p_delta: bool = False,
    pattern: ArrayLike | Quantity | None = None,
) -> BaseShear:
    """V/W = (−α + √(α² + 4 (γ/η) Sa²))/2, with α = 8π² h* θp/(T² g) and θp the target less the yield drift.

    - `building`: it gives the floor weights and heights.
    - `period`: T, a time.
    - `spectral_acceleration`: Sa at the period, an acceleration; or a design spectrum, whose corner then goes to the
      `relation`. With Sa alone the site is unknown, and Newmark and Hall's relation is that of firm ground.
    - `yield_drift`, `target_drift`: θy and θu, as ratios such as 0.02.
    - `relation`: any function of period and ductility that gives R_μ.
    - `eta`: a calibrated factor for pinched loops, about 0.5 for braces that buckle. It is not a loop's measured area.
    - `p_delta`: add a force w θu at each floor, for the weights leaning at the target drift.
    - `pattern`: the shape of the lateral forces, one value for each floor, if not that of `force_distribution`.
    """
    require_building(building)
    with Arguments() as check:
        t = check.scalar("period", period, PERIOD)
        sa = spectral_ordinate(check, spectral_acceleration, t)
        p_delta = check.flag("p_delta", p_delta)
        theta_y = check.scalar("yield_drift", yield_drift, DRIFT)
        theta_u = check.scalar("target_drift", target_drift, DRIFT)
        eta = check.scalar("eta", eta, replace(FACTOR, high=1.0, example="0.5"))
        shape = None if pattern is None else check.design_pattern("pattern", pattern, building.stories)
    if theta_u < theta_y * (1 - 1e-12):
        raise InputError(
            f"target_drift = {theta_u:g} is below yield_drift = {rounded_up(theta_y, 6)}, so the frame would stay "
            "elastic. Raise the target, or choose a stiffer system with a smaller yield drift."
        )
    spectrum = spectral_acceleration if isinstance(spectral_acceleration, Spectrum) else None
    relation = on_site(relation, spectrum) if spectrum else relation

    sheet = Sheet()
    floors = state_floors(sheet, building)
    assumed = sheet.given("Period", "T", t, "s"), sheet.given("Yield drift", "θ_y", theta_y)
    data = state_objective(sheet, floors, *assumed, theta_u, spectrum or sa)
    if shape is None:
        distribution = distribute_forces(sheet, floors, t)
    else:
        distribution = locate_resultant(sheet, floors, sheet.given("Share of each floor", "λ_i", shape))
    shear = design_forces(sheet, building, energy_balance(sheet, data, distribution, relation, eta), p_delta)
    warn_if_above_elastic(shear)
    return shear


def column_base_moment(building: Building, base_shear: Quantity, bays: Quantity, psi: float = 1.1) -> Quantity:
    """M_pc = ψ V′ h₁/4, the plastic moment at the base of an exterior column; an interior one takes twice this.

    - `building`: it gives h₁, the height of the first story.
    - `base_shear`: V, a force. V′ is V over the number of bays.
    - `bays`: the width of each bay, as lengths.
    - `psi`: ψ, a number. Above 1, a soft first story is stronger than the design shear.
    """
    require_building(building)
    with Arguments() as check:
        shear = check.scalar("base_shear", base_shear, FORCE)
        count = len(check.bays(bays))
        psi = check.scalar("psi", psi, FACTOR)
    height = float(building.si.heights[0])
    moment = yielding_members.column_base_moment(psi=psi, base_shear=shear, bays=count, story_height=height)
    return building.units.moment(moment)


def beam_strengths(
    building: Building,
    floor_forces: Quantity,
    bays: Quantity,
    base_moment: Quantity,
    *,
    hinge_offset: Quantity | None = None,
) -> Quantity:
    """The plastic moment of the beams at each floor, in proportion to the story shear.

    For n bays the work equation is Σ Fᵢ hᵢ = 2 n M_pc + Σ βᵢ Mₙ Σ 2 L/L′. Gravity does no work in this mechanism.

    - `building`: it gives the floor heights hᵢ.
    - `floor_forces`: Fᵢ, one force for each floor, from the bottom up.
    - `bays`: L, the width of each bay, as lengths.
    - `base_moment`: M_pc, a moment.
    - `hinge_offset`: the length from a column's centerline to the hinge. L′ is the bay less twice this.
    """
    require_building(building)
    with Arguments() as check:
        forces = check.per_floor("floor_forces", floor_forces, FORCE.or_zero(), building.stories)
        spans, clear = hinge_spans(check, bays, hinge_offset)
        base = check.scalar("base_moment", base_moment, MOMENT.or_zero())
    overturning = yielding_members.overturning_moment(forces=forces, levels=building.si.levels)
    if overturning <= 2 * len(spans) * base:
        raise InputError(
            f"base_moment = {describe(base_moment)} resists the whole overturning moment of floor_forces, and leaves "
            "nothing for the beams. Reduce it."
        )
    rotation = yielding_members.hinge_rotation(spans=spans, clear_spans=clear)
    moments = yielding_members.beam_strengths(
        overturning=overturning, bays=len(spans), base_moment=base, story_shears=sum_above(forces), rotation=rotation
    )
    return building.units.moment(moments)


@dataclass(frozen=True, eq=False)
class ColumnTree:
    """The free body of one column line in a frame that sways to the right, story by story from the bottom.

    - `joint_moments`: the moments that the beams apply at the centerline.
    - `lateral_forces`: the forces that balance them.
    - `shears`, `axial_forces`: the forces in each story. Compression is positive.
    - `bottom_moments`, `top_moments`: the end moments of each story, positive in double curvature.
    """

    joint_moments: Quantity
    lateral_forces: Quantity
    shears: Quantity
    bottom_moments: Quantity
    top_moments: Quantity
    axial_forces: Quantity

    @property
    def moments(self) -> Quantity:
        """The larger end moment of each story."""
        return Q(np.abs([self.bottom_moments.m, self.top_moments.m]).max(axis=0), self.top_moments.units)


def column_tree(
    building: Building,
    pattern: ArrayLike | Quantity,
    bays: Quantity,
    beam_moments: Quantity,
    base_moment: Quantity,
    *,
    line: int,
    overstrength: float = 1.0,
    beam_loads: Quantity | None = None,
    hinge_offset: Quantity | None = None,
    column_loads: Quantity | None = None,
    drift: Ratio = 0.0,
) -> ColumnTree:
    """Cut out one column line when the mechanism has formed, and balance it with lateral forces.

    - `building`: it gives the floor heights and weights.
    - `pattern`: the shape of the lateral forces, one value for each floor.
    - `bays`: the width of each bay, as lengths.
    - `beam_moments`: the plastic moment of the beams chosen for each floor.
    - `base_moment`: the moment M_pc, for an exterior column. An interior line takes twice this.
    - `line`: the number of the column line. The leftmost is 1.
    - `overstrength`: the factor on the beam moments for expected strength and strain hardening.
    - `beam_loads`: the gravity on the beams, a force per length: one value, or one for each floor.
    - `hinge_offset`: the length from a column's centerline to the hinge.
    - `column_loads`: the point load on this column line, a force: one value, or one for each floor.
    - `drift`: take equilibrium at this drift, with the line's tributary share of the floor weights leaning on it.
    """
    require_building(building)
    floors = building.stories
    with Arguments() as check:
        shape = check.design_pattern("pattern", pattern, floors)
        spans, clear = hinge_spans(check, bays, hinge_offset)
        nominal = check.per_floor("beam_moments", beam_moments, MOMENT, floors)
        overstrength = check.scalar("overstrength", overstrength, FACTOR)
        base = check.scalar("base_moment", base_moment, MOMENT.or_zero())
        line = check.choice("line", line, range(1, len(spans) + 2))
        theta = check.scalar("drift", drift, DRIFT.or_zero())
        loads = np.zeros(floors)
        if beam_loads is not None:
            loads = check.per_floor("beam_loads", beam_loads, LINE_LOAD, floors, one_for_all=True)
        points = np.zeros(floors)
        if column_loads is not None:
            points = check.per_floor("column_loads", column_loads, FORCE.or_zero(), floors, one_for_all=True)

    offsets = np.full((floors, len(spans) + 1), (spans[0] - clear[0]) / 2)
    probable = probable_strength(overstrength=overstrength, nominal=nominal)
    mechanism = Mechanism(building, spans, offsets, probable, loads, np.outer(points, np.ones(len(spans) + 1)))
    (actions, tree), units = mechanism.tree(line - 1, 1, shape, base, theta), building.units
    return ColumnTree(
        joint_moments=units.moment(actions.joint_moments),
        lateral_forces=units.force(tree.lateral_forces),
        shears=units.force(tree.shears),
        bottom_moments=units.moment(tree.bottom_moments),
        top_moments=units.moment(tree.top_moments),
        axial_forces=units.force(actions.axial_forces),
    )
