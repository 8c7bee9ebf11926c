"""The linear static procedure: an elastic analysis under pseudo forces that give the inelastic displacement."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pbpd_lab.analysis import Frame, FrameState, elastic, modes, spectrum_analysis
from pbpd_lab.analysis.spectral import HIGHER_MODE_LIMIT
from pbpd_lab.assess.objectives import IMMEDIATE_OCCUPANCY, OPERATIONAL, PerformanceLevel, require_level
from pbpd_lab.assess.procedures.plateau import check_corner, plateau_end, short_period_factor
from pbpd_lab.building import Building, require_building, sum_above
from pbpd_lab.checks import DUCTILITY, FRACTION, PERIOD, PORTION, Arguments, rounded_down
from pbpd_lab.demand.design_spectra import Spectrum, require_spectrum
from pbpd_lab.design.others.code_rules import code_distribution
from pbpd_lab.errors import AssumptionWarning, InputError, each_warning_once, warn
from pbpd_lab.model.frame import require_frame, story_maxima
from pbpd_lab.solver import condensed
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, Ratio, magnitude

_GRAVITY_FACTORS = (0.9, 1.1)
_NEARLY_ELASTIC = 2.0  # below this DCR, irregularity does not rule out a linear procedure
_DCR_STEP = 1.25
_DRIFT_STEP = 1.5
_LONGEST, _MOST_STORIES = 3.5, 20  # the period is in units of T_s
_HEAVY_COLUMN = 0.5  # of its squash load
_HIGH_SEISMICITY_J = 2.0
# The range allowed for the force at a given period, over that at the model's own. Empirical periods err on the safe
# side.
_LEAST_FORCE, _MOST_FORCE = 0.8, 2.0


@dataclass(frozen=True, eq=False)
class PseudoForce:
    """The pseudo lateral force of the linear static procedure, V = C₁ C₂ C₃ C_m Sa W, in which C₂ is 1.

    - `period`, `spectral_acceleration`: T, and Sa at that period.
    - `c1`, `c3`, `cm`: the coefficients C₁, C₃ and C_m.
    - `coefficient`, `force`: V/W and V.
    - `floor_forces`: the force at each floor, bottom up.
    """

    period: Quantity
    spectral_acceleration: Quantity
    c1: float
    c3: float
    cm: float
    coefficient: float
    force: Quantity
    floor_forces: Quantity


def pseudo_force(
    building: Building,
    spectrum: Spectrum,
    period: Quantity,
    *,
    corner_period: Quantity | None = None,
    stability: Ratio = 0.0,
    mass_factor: Ratio | None = None,
) -> PseudoForce:
    """Return the `PseudoForce` of the linear static procedure, distributed by `design.code_distribution`.

    - `building`: the story heights, the floor weights, and the units of the results.
    - `spectrum`: the elastic spectrum, at 5% damping.
    - `period`: the fundamental period T.
    - `corner_period`: Ts in C₁ = 1 + (Ts − T)/(2 Ts − 0.2 s), which is kept between 1 and 1.5. By default it is the end
      of the spectrum's plateau.
    - `stability`: the largest stability coefficient θ. C₃ = 1 + 5 (θ − 0.1)/T if θ exceeds 0.1, and otherwise 1.
    - `mass_factor`: C_m. By default it is 0.9 for three or more stories, and otherwise 1. Walls take 0.8.
    """
    require_building(building)
    require_spectrum(spectrum)
    with Arguments() as check:
        t, corner = check.scalar("period", period, PERIOD), check_corner(check, corner_period)
        theta = check.scalar("stability", stability, FRACTION)
        usual = 0.9 if building.stories >= 3 else 1.0
        cm = check.scalar("mass_factor", usual if mass_factor is None else mass_factor, PORTION)
    c1, c3 = short_period_factor(t, plateau_end(spectrum, corner)), 1 + 5 * max(theta - 0.1, 0) / t
    sa = float(spectrum.si.at(t)) / GRAVITY
    coefficient, force = c1 * c3 * cm * sa, building.units.force
    forces = coefficient * building.si.weights.sum() * code_distribution(building, period).shares
    return PseudoForce(Q(t, "s"), Q(sa, "g0"), c1, c3, cm, coefficient, force(forces.sum()), force(forces))


@dataclass(frozen=True, eq=False)
class LinearStatic:
    """The demand-capacity ratios (DCR) under the pseudo force, in both directions, with 0.9 or 1.1 times gravity.

    - `frame`: the frame that was analyzed.
    - `pseudo_force`: the lateral forces.
    - `stability`: the largest stability coefficient θ of any story.
    - `story_drifts`: the drift ratio of each story under those forces.
    - `higher_mode_ratios`: each story's shear by response-spectrum analysis, over that of the first mode alone.

    Capacities are the model's own strengths, and demands are taken at its hinges, such as those at a column's faces.
    Where axial force and moment interact, the DCR is of both together.
    """

    frame: Frame = field(repr=False)
    pseudo_force: PseudoForce
    stability: float
    story_drifts: Array
    higher_mode_ratios: Array
    _gravity: Array = field(repr=False)  # the forces on the slips
    _earthquake: Array = field(repr=False)  # a row for each direction
    _lateral_shears: Array = field(repr=False)  # by member, and zero in beams
    _beam_shears: Array = field(repr=False)  # by member, and zero in all others
    _tensions: Array = field(repr=False)  # by member: a row for gravity, then one for each direction
    _period_over_corner: float = field(repr=False)  # of the model itself

    @property
    def dcrs(self) -> dict[str, float]:
        """The largest DCR of each member, by the member's name."""
        return self._named(self._ratios(1.0))

    def peak_dcrs(self, role: str) -> Array:
        """Return the largest DCR in each story among the members of one role.

        - `role`: the kind of member, such as ``"beam"`` or ``"column"``.
        """
        return story_maxima(self.frame, role, self._by_member(self._ratios(1.0)))

    @property
    def story_dcrs(self) -> Array:
        """The mean DCR of each story's columns and braces, weighted by their shares of the story's shear."""
        return self._story_means(self._lateral_shears)

    @property
    def story_dcrs_with_beams(self) -> Array:
        """The mean DCR of each story as Elyasian takes it: its beams count too, each weighted by its own shear."""
        return self._story_means(self._lateral_shears + self._beam_shears)

    @property
    def objections(self) -> tuple[str, ...]:
        """The reasons, if any, why the procedure does not apply to this frame.

        - A DCR exceeds 2, and either mean DCR of a story differs from its neighbor's by over 25%. No linear procedure
          applies then. With only the other reasons, `analysis.spectrum_analysis` may still be used.
        - Higher modes add over 30% to a story's shear.
        - The model's period is 3.5 Ts or more, or it has over 20 stories.
        - A story drifts over 1.5 times as much as a neighbor. By our own choice, a first story that is stiffer than the
          second is exempt, since fixed bases cause that in nearly every frame.

        Torsion, setbacks in plan and discontinuities in the lateral system are not checked.
        """
        reasons = []
        if (worst := self._ratios(1.0).max()) > _NEARLY_ELASTIC:
            without = _adjacent_story_ratios(self.story_dcrs)
            with_beams = _adjacent_story_ratios(self.story_dcrs_with_beams)
            for n in np.flatnonzero(np.maximum(without, with_beams) > _DCR_STEP):
                reasons.append(
                    f"A DCR of {worst:.2f} exceeds 2, and the means of stories {n + 1} and {n + 2} differ by "
                    f"{without[n] - 1:.0%} ({with_beams[n] - 1:.0%} with the beams), where 25% is allowed."
                )
        if (most := self.higher_mode_ratios.max()) > HIGHER_MODE_LIMIT:
            story = self.higher_mode_ratios.argmax() + 1
            reasons.append(f"Higher modes raise the shear in story {story} by {most - 1:.0%}, over 30%.")
        if self._period_over_corner >= _LONGEST:
            reasons.append(f"The period is {self._period_over_corner:.2f} Ts, and must be under 3.5 Ts.")
        if (stories := self.frame.building.stories) > _MOST_STORIES:
            reasons.append(f"It has {stories} stories, and 20 are allowed.")
        drifts = self.story_drifts
        for n in np.flatnonzero(_adjacent_story_ratios(drifts).round(2) > _DRIFT_STEP):
            soft, stiff = (n, n + 1) if drifts[n] > drifts[n + 1] else (n + 1, n)
            if stiff > 0:
                times = drifts[soft] / drifts[stiff]
                reasons.append(f"Story {soft + 1} drifts {times:.2f} times as much as story {stiff + 1}, over 1.5.")
        return tuple(reasons)

    def acceptance(
        self, level: PerformanceLevel, *, knowledge_factor: Ratio = 1.0, delivery_factor: float | None = None
    ) -> dict[str, float]:
        """Return each member's demand over its acceptance limit, by the member's name. A member passes at 1 or less.

        - `level`: the `PerformanceLevel` that gives m.
        - `knowledge_factor`: κ.
        - `delivery_factor`: J, which allows for the yielding that limits the force delivered. By default it is 2, as
          for high seismicity. It is 1 for immediate occupancy: for a level of that name, or one that allows no more
          drift and no larger m than `IMMEDIATE_OCCUPANCY` does.

        Where the design intends the frame to yield, the action is deformation-controlled: (Q_G + Q_E)/(m κ Q_C).
        Elsewhere it is force-controlled: (Q_G + Q_E/(C₁ C₃ J))/(κ Q_C).

        Compression that interacts with bending in a hinge is force-controlled, while the moment is divided by m. Above
        half the squash load, the moment is force-controlled too. Buckling is not checked.
        """
        require_level(level)
        immediate_occupancy = _is_immediate_occupancy(level)
        with Arguments() as check:
            kappa = check.scalar("knowledge_factor", knowledge_factor, PORTION)
            usual = 1.0 if immediate_occupancy else _HIGH_SEISMICITY_J
            j = check.scalar("delivery_factor", usual if delivery_factor is None else delivery_factor, DUCTILITY)
        ductile, dcrs = np.array([slip.designated for slip in self.frame.si.slips]), self._ratios(1.0)

        def ratios(delivery: float) -> dict[str, float]:
            share = 1 / (self.pseudo_force.c1 * self.pseudo_force.c3 * delivery)
            by_slip = np.where(ductile, self._ductile_ratios(level.m_factor, share), self._ratios(share))
            return self._named(by_slip / kappa)

        found = ratios(j)
        if immediate_occupancy and j > 1:
            warn(f"delivery_factor = {j:g}, but {level.name} takes J = 1. Leave it out.", AssumptionWarning)
        elif (yielding := dcrs[ductile].max(initial=0.0)) < j:
            earned = max(yielding, 1.0)
            if spared := [name for name, ratio in ratios(earned).items() if found[name] <= 1 < ratio]:
                warn(
                    f"J = {j:g} counts on yielding, but the largest DCR of a ductile action is {yielding:.2f}, and "
                    f"{spared[0]} passes only by that credit. Give delivery_factor={rounded_down(earned, 3)}.",
                    AssumptionWarning,
                )
        return found

    def _story_means(self, shears: Array) -> Array:
        stories, dcrs = [member.story - 1 for member in self.frame.si.members], self._by_member(self._ratios(1.0))
        weights = shears * (dcrs > 0)
        return np.bincount(stories, weights * dcrs) / np.bincount(stories, weights)

    def _ratios(self, share: float) -> Array:
        """Each slip's largest force over its limit, with this fraction of the seismic forces."""
        model = condensed(self.frame.si)
        forces = _combinations(self._gravity, share * self._earthquake)
        low = np.where(model.tension_only, -np.inf, model.low)  # a strip that goes slack is not overloaded
        return np.maximum(forces / model.high, forces / low).max(axis=0)

    def _ductile_ratios(self, m: float, share: float) -> Array:
        """Each slip's ratio if deformation-controlled. Compression with a moment takes `share` of Q_E, and no m."""
        model, slips = condensed(self.frame.si), self.frame.si.slips
        axial = np.array([slip.axial if slip.moment else 0.0 for slip in slips])
        gravity, earthquake = self._tensions[0, model.slip_members], self._tensions[1:, model.slip_members]
        tension, compression = _combinations(gravity, earthquake), -_combinations(gravity, share * earthquake)
        bending = np.abs(_combinations(self._gravity, self._earthquake) - axial * tension)
        both = (bending / m + np.abs(axial) * np.maximum(compression, tension / m)).max(axis=0) / model.high
        # The steeper face of a yield surface meets the axis at the squash load.
        load = self._by_member(np.abs(axial) * compression.max(axis=0) / model.high)[model.slip_members]
        return np.select([axial == 0, load > _HEAVY_COLUMN], [self._ratios(1.0) / m, self._ratios(share)], both)

    def _by_member(self, by_slip: Array) -> Array:
        worst = np.zeros(len(self.frame.si.members))
        np.maximum.at(worst, condensed(self.frame.si).slip_members, by_slip)
        return np.array([worst[list(self.frame.si.pieces(index))].max() for index in range(len(worst))])

    def _named(self, by_slip: Array) -> dict[str, float]:
        return dict(zip(self.frame.sections, self._by_member(by_slip).tolist(), strict=True))


def _is_immediate_occupancy(level: PerformanceLevel) -> bool:
    """Whether the level is immediate occupancy or better."""
    named = level.name.strip().casefold() in (IMMEDIATE_OCCUPANCY.name, "io", OPERATIONAL.name)
    return named or bool(level.drift <= IMMEDIATE_OCCUPANCY.drift and level.m_factor <= IMMEDIATE_OCCUPANCY.m_factor)


def _combinations(gravity: Array, earthquake: Array) -> Array:
    """A row for each factor on gravity and each direction."""
    return np.vstack([factor * gravity + earthquake for factor in _GRAVITY_FACTORS])


def _adjacent_story_ratios(values: Array) -> Array:
    """For each pair of neighboring stories, the larger value over the smaller."""
    return np.maximum(values[1:] / values[:-1], values[:-1] / values[1:])


def _member_shears(pushed: FrameState, at_rest: FrameState) -> tuple[Array, Array]:
    """Under the lateral forces alone: each member's part of its story's shear, and the shear in each beam."""
    frame = pushed.frame
    model = condensed(frame.si)
    (axial, start, end), (cos, sin) = (pushed.si.forces - at_rest.si.forces).T, model.directions.T
    shear = (start + end) / model.lengths
    heights = magnitude(frame.building.story_heights, "m")[[member.story - 1 for member in frame.si.members]]
    rise = sin * model.lengths / heights  # so that a column in several pieces counts only once
    return np.abs((axial * cos + shear * sin) * rise), np.abs(shear) * np.isclose(sin, 0)


@each_warning_once()
def linear_static(
    frame: Frame,
    spectrum: Spectrum,
    *,
    period: Quantity | None = None,
    corner_period: Quantity | None = None,
    mass_factor: Ratio | None = None,
) -> LinearStatic:
    """Run the linear static procedure: load the elastic frame with its `pseudo_force`. Returns a `LinearStatic`.

    - `frame`: the `Frame` to analyze.
    - `spectrum`: the elastic spectrum, at 5% damping.
    - `period`: the period for the pseudo force. By default it is the model's first period.
    - `corner_period`, `mass_factor`: as in `pseudo_force`. A frame with walls takes their C_m by default.

    P-Δ enters through C₃ alone. Each story's stability coefficient θ = P δ/(V h) comes from this same analysis, where P
    is the load on the leaning column. It warns if the result has `objections`.
    """
    from pbpd_lab.solver.plastic_path import under_gravity  # scipy is slow to import

    require_frame(frame)
    building, model = frame.building, condensed(frame.si)
    model.lateral_stiffness(p_delta=True)  # refuse a frame that cannot stand
    if not frame.si.slips:
        raise InputError(
            "frame has no member with a strength to compare its forces with. Add its pin-ended members as braces, or "
            "give the Model axial_interaction=True."
        )
    under_gravity(model, p_delta=False)  # an m-factor must not excuse a collapse under gravity
    own_period = modes(frame).periods[0]
    period = own_period if period is None else period
    if mass_factor is None and building.stories >= 3 and {"wall", "strip"} & {each.role for each in frame.si.members}:
        mass_factor = 0.8
    at_rest = elastic(frame)
    force_at = partial(pseudo_force, building, spectrum, corner_period=corner_period, mass_factor=mass_factor)
    trial = force_at(period).floor_forces
    drifts = elastic(frame, trial).story_drifts - at_rest.story_drifts
    stability = float((sum_above(frame.si.leaning) * drifts / sum_above(magnitude(trial, "N"))).max())

    force = force_at(period, stability=stability)
    _check_period(force, force_at(own_period, stability=stability))
    pushed = [elastic(frame, sign * force.floor_forces) for sign in (1, -1)]
    gravity, *total = (state.si.slip_forces for state in (at_rest, *pushed))
    lateral_shears, beam_shears = _member_shears(pushed[0], at_rest)
    tensions = np.array([state.si.forces[:, 0] for state in (at_rest, *pushed)])
    tensions[1:] -= tensions[0]
    with Arguments() as check:
        corner = check_corner(check, corner_period)
    found = LinearStatic(
        frame,
        force,
        stability,
        force.c3 * drifts,
        spectrum_analysis(frame, spectrum).higher_mode_ratios,
        gravity,
        np.array(total) - gravity,
        lateral_shears,
        beam_shears,
        tensions,
        own_period.m_as("s") / plateau_end(spectrum, corner),
    )
    if objections := found.objections:
        warn(
            f"The linear static procedure does not apply. {' '.join(objections)} Use a pushover, or a dynamic "
            "analysis if the period is long or higher modes matter.",
            AssumptionWarning,
        )
    return found


def _check_period(given: PseudoForce, own: PseudoForce) -> None:
    ratio = given.coefficient / own.coefficient
    if not _LEAST_FORCE <= ratio <= _MOST_FORCE:
        warn(
            f"period = {given.period:.3g~P}, but the model's own is {own.period:.3g~P}. The pseudo force, and with it "
            f"every drift, is {ratio:.2f} times what that would give. Leave period out, or check the model.",
            AssumptionWarning,
        )
