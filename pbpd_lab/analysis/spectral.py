"""Response-spectrum analysis: the peak of each mode, and a rule to combine them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pbpd_lab.analysis import linear
from pbpd_lab.analysis.state import MemberForces
from pbpd_lab.checks import FRACTION, Arguments
from pbpd_lab.demand.design_spectra import Spectrum, require_spectrum
from pbpd_lab.model.frame import Frame, member_index, require_frame, story_maxima
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array, Q, Quantity, Ratio

_ENOUGH_MASS = 0.90
HIGHER_MODE_LIMIT = 1.3


@dataclass(frozen=True, eq=False)
class SpectrumAnalysis:
    """The peak responses of an elastic frame by response-spectrum analysis, without the effects of gravity.

    - `frame`: the frame that was analyzed.
    - `periods`, `mass_ratios`: the period and the effective modal mass ratio of each mode that was used.
    - `correlation`: the matrix ρ in r² = Σ Σ ρᵢⱼ rᵢ rⱼ. For SRSS it is the identity.

    Each ``modal_`` array has a row for each mode, and keeps its signs.
    """

    frame: Frame = field(repr=False)
    periods: Quantity
    mass_ratios: Array
    correlation: Array = field(repr=False)
    _sways: Array = field(repr=False)
    _forces: Array = field(repr=False)
    _p_delta: bool = field(default=False, repr=False)

    @property
    def modal_story_drifts(self) -> Array:
        """The drift ratios of each mode."""
        return self._sways @ condensed(self.frame.si).drifts.T

    @property
    def modal_story_shears(self) -> Quantity:
        """The story shears of each mode."""
        return self.frame.building.units.force(self._shears)

    @property
    def floor_displacements(self) -> Quantity:
        """The peak lateral displacement of each floor."""
        return self.frame.building.units.length(self._combine(self._sways))

    @property
    def story_drifts(self) -> Array:
        """The peak drift ratio of each story. It is combined from the modal drifts, not from peak displacements."""
        return self._combine(self.modal_story_drifts)

    @property
    def story_shears(self) -> Quantity:
        """The peak shear in each story."""
        return self.frame.building.units.force(self._combine(self._shears))

    @property
    def base_shear(self) -> Quantity:
        """The peak shear in the first story."""
        return self.story_shears[0]

    @property
    def higher_mode_ratios(self) -> Array:
        """Each story's shear, over that of the first mode alone. It is infinite where that mode gives no shear."""
        with np.errstate(divide="ignore"):
            return self._combine(self._shears) / np.abs(self._shears[0])

    @property
    def higher_modes_matter(self) -> bool:
        """Whether any of the `higher_mode_ratios` exceeds 1.3."""
        return bool(self.higher_mode_ratios.max() > HIGHER_MODE_LIMIT)

    def member(self, name: str) -> MemberForces:
        """Return the peak `MemberForces` of one member. Each is combined separately, so they are not in equilibrium.

        - `name`: the member's name, such as ``"beam 2-1"``.
        """
        index, units = member_index(self.frame, name), self.frame.building.units
        axial, start, end, shear = self._member_forces[:, index]
        return MemberForces(
            axial_force=units.force(axial),
            start_shear=units.force(shear),
            end_shear=units.force(shear),
            start_moment=units.moment(start),
            end_moment=units.moment(end),
            peak_moment=units.moment(max(start, end)),
        )

    def peak_moments(self, role: str) -> Quantity:
        """Return the largest moment in each story among the members of one role.

        - `role`: the kind of member, such as ``"beam"`` or ``"column"``.
        """
        return self.frame.building.units.moment(story_maxima(self.frame, role, self._member_forces[1:3].max(axis=0)))

    @cached_property
    def _member_forces(self) -> Array:
        """Rows for the axial force, the two end moments and the shear."""
        model = condensed(self.frame.si)
        slack = model.slackened(model.lateral_stiffness(self._p_delta), model.masses)[1]
        gravity = model.recover(np.zeros(model.floors), np.zeros(len(slack)))[1]
        axial, start, end = np.transpose([model.recover(u, slack @ u)[1] - gravity for u in self._sways], (2, 0, 1))
        return np.array([self._combine(modal) for modal in (axial, start, end, (start + end) / model.lengths)])

    @property
    def _shears(self) -> Array:
        return self._forces[:, ::-1].cumsum(axis=1)[:, ::-1]

    def _combine(self, modal: Array) -> Array:
        return np.sqrt(np.abs((modal * (self.correlation @ modal)).sum(axis=0)))


def cqc_correlation(periods: Array, damping: float) -> Array:
    """ρ = 8ξ² (1 + r) r^1.5 / ((1 − r²)² + 4ξ² r (1 + r)²), for a ratio of periods r: the case of white noise."""
    r = periods[:, None] / periods
    below = (1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2
    return np.divide(8 * damping**2 * (1 + r) * r**1.5, below, out=np.ones_like(r), where=below > 0)


def check_modes(check: Arguments, modes: object, mass_ratios: Array) -> int:
    """Check a number of modes. None means enough of them to hold 90% of the mass."""
    if modes is None:
        return int(np.searchsorted(np.cumsum(mass_ratios), _ENOUGH_MASS)) + 1
    if (count := check.count("modes", modes)) > len(mass_ratios):
        check.fail("modes", modes, f"The frame has one mode for each floor. Give at most {len(mass_ratios)}.")
    return count


def spectrum_analysis(
    frame: Frame,
    spectrum: Spectrum,
    *,
    modes: int | None = None,
    combination: str = "CQC",
    damping: Ratio = 0.05,
    p_delta: bool = False,
) -> SpectrumAnalysis:
    """Run a response-spectrum analysis: load each mode with the forces Γ m φ Sa(T), and combine the modal peaks.

    - `frame`: the `Frame` to analyze.
    - `spectrum`: the elastic design spectrum.
    - `modes`: the number of modes. By default there are enough to hold 90% of the mass.
    - `combination`: ``"CQC"``, the complete quadratic combination, or ``"SRSS"``, the square root of the sum of
      squares.
    - `damping`: the damping ratio of the spectrum. It sets the correlations of CQC, and does not scale the spectrum.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.

    Returns a `SpectrumAnalysis`.
    """
    require_frame(frame)
    require_spectrum(spectrum)
    found = linear.modes(frame, p_delta=p_delta)
    with Arguments() as check:
        count = check_modes(check, modes, found.mass_ratios)
        combination = check.choice("combination", combination, ("CQC", "SRSS"))
        xi = check.scalar("damping", damping, FRACTION)
        p_delta = check.flag("p_delta", p_delta)
    periods = found.periods.m[:count]
    accelerations = (found.participation_factors[:count] * spectrum.si.at(periods))[:, None] * found.shapes[:count]
    return SpectrumAnalysis(
        frame,
        Q(periods, "s"),
        found.mass_ratios[:count],
        cqc_correlation(periods, xi) if combination == "CQC" else np.eye(count),
        accelerations * (periods[:, None] / (2 * np.pi)) ** 2,
        accelerations * condensed(frame.si).masses,
        p_delta,
    )
