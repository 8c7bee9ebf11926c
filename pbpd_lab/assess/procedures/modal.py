"""Modal pushover (Chopra and Goel): a pushover for each mode, combined as in response-spectrum analysis."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from pbpd_lab import analysis
from pbpd_lab.analysis import Frame, FrameState
from pbpd_lab.analysis.capacity import USABLE
from pbpd_lab.analysis.spectral import check_modes
from pbpd_lab.analysis.state import state_of
from pbpd_lab.building import sum_above
from pbpd_lab.checks import Arguments
from pbpd_lab.demand.design_spectra import Spectrum, require_spectrum
from pbpd_lab.demand.reduction import Relation, newmark_hall
from pbpd_lab.demand.sites import on_site
from pbpd_lab.design.hazard import checked_reduction
from pbpd_lab.errors import AssumptionWarning, InputError, each_warning_once, holding_warnings, warn
from pbpd_lab.model.frame import require_frame
from pbpd_lab.solver import condensed
from pbpd_lab.units import GRAVITY, Array, Q, Quantity, from_si

_ROUNDS = 30
_TOLERANCE = 1e-3
_TRIAL_DUCTILITIES = np.geomspace(1, 64, 25)  # close enough not to step over the peak of Miranda's relation


@dataclass(frozen=True, eq=False)
class ModePush:
    """The pushover of one mode, up to its target displacement.

    - `period`, `ductility`: those of the mode's SDOF system. The ductility is 1 if it stays elastic.
    - `displacement`, `acceleration`: that system's curve, D and A.
    - `roof_drift`: the roof drift ratio at the same points, positive in the direction in which the roof starts.
    - `story_drifts`, `story_shears`: the values at the target, with their signs, and without the effects of gravity.
    - `state`: the frame at the target, including the effects of gravity.
    """

    period: Quantity
    ductility: float
    displacement: Quantity = field(repr=False)
    acceleration: Quantity = field(repr=False)
    roof_drift: Array = field(repr=False)
    story_drifts: Array = field(repr=False)
    story_shears: Quantity = field(repr=False)
    state: FrameState = field(repr=False)

    @property
    def roof_reverses(self) -> bool:
        """Whether the roof turns back on the way to the target."""
        return bool((np.diff(self.roof_drift) < -1e-9 * np.abs(self.roof_drift).max()).any())


@dataclass(frozen=True, eq=False)
class ModalPushover:
    """The result of modal pushover analysis. Its estimates are the square root of the sum of the modes' squares.

    - `modes`: a `ModePush` for each mode.
    """

    modes: tuple[ModePush, ...]

    @property
    def roof_drift(self) -> float:
        """The estimated peak of the roof's drift."""
        return math.hypot(*(mode.roof_drift[-1] for mode in self.modes))

    @property
    def story_drifts(self) -> Array:
        """The estimated peak of each story's drift."""
        return np.linalg.norm([mode.story_drifts for mode in self.modes], axis=0)

    @property
    def story_shears(self) -> Quantity:
        """The estimated peak of each story's shear. It can exceed the story's strength, which no true peak does."""
        return Q(sum(mode.story_shears**2 for mode in self.modes) ** 0.5)


@each_warning_once()
def modal_pushover(
    frame: Frame,
    spectrum: Spectrum,
    *,
    modes: int | None = None,
    relation: Relation = newmark_hall,
    p_delta: bool = False,
) -> ModalPushover:
    """Run Chopra and Goel's modal pushover analysis, and return a `ModalPushover`.

    The frame is pushed with the forces m φ of each mode, until that mode's SDOF system reaches D = Sd μ/R_μ. The system
    is elastic-perfectly-plastic, with the mode's period and the same area under its curve as far as D.

    - `frame`: the `Frame` to analyze.
    - `spectrum`: the elastic spectrum, at 5% damping.
    - `modes`: the number of modes. By default there are enough to hold 90% of the mass.
    - `relation`: the R-μ-T relation that gives μ. It is given the spectrum's corner period, if it takes one.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.

    It warns if the modes hold under 90% of the mass, or if a mode's curve has lost 20% of its strength at the target.

    The first mode's D is read from the roof, as u_roof/(Γ φ_roof). In a higher mode the roof can reverse once hinges
    form, so D is the displacement on which the forces work, φᵀ m u/(φᵀ m 1). The two agree while the frame is elastic.
    """
    require_frame(frame)
    require_spectrum(spectrum)
    found = analysis.modes(frame, p_delta=p_delta)
    with Arguments() as check:
        count = check_modes(check, modes, found.mass_ratios)
        enough = check_modes(check, None, found.mass_ratios)
        p_delta = check.flag("p_delta", p_delta)
    if count < enough:
        warn(
            f"modes = {count} holds {found.mass_ratios[:count].sum():.1%} of the mass, short of the 90% that a modal "
            f"estimate needs, so drifts and shears may be too low. Give modes={enough}, or leave it out.",
            AssumptionWarning,
        )
    shapes, relation = found.participation_factors[:, None] * found.shapes, on_site(relation, spectrum)
    return ModalPushover(
        tuple(_push_mode(frame, n, found.periods.m[n], shapes[n], spectrum, relation, p_delta) for n in range(count))
    )


def _push_mode(
    frame: Frame, index: int, period: float, shape: Array, spectrum: Spectrum, relation: Relation, p_delta: bool
) -> ModePush:
    """`shape` is Γ φ, so that while elastic the floors move by `shape` D under the forces m `shape` A."""
    from pbpd_lab.solver.pushes import end_of_strength  # scipy is slow to import
    from pbpd_lab.solver.stages import Stages

    model, units, slope = condensed(frame.si), frame.building.units, (2 * math.pi / period) ** 2
    pattern, sa = model.masses * shape, float(spectrum.si.at(period))
    by_roof = index == 0 and abs(shape[-1]) > 1e-6 * np.abs(shape).max()
    gauge = np.eye(len(shape))[-1] / shape[-1] if by_roof else pattern / (pattern @ shape)
    target = sa / slope
    for _ in range(_ROUNDS):
        path = Stages(condensed(frame.si), p_delta)
        path.load(pattern, gauge, target)
        sways, forces = np.array(path.sways) - path.sways[0], np.array(path.forces)
        d, a = sways @ gauge, forces @ pattern / (pattern @ pattern)
        if not path.complete or end_of_strength(d, a, path.complete):
            raise InputError(
                f"spectrum = {spectrum.name!r} asks more of mode {index + 1} than the frame can give: its pushover "
                f"ends before the target, D = {units.length(target):.3g~P}. Strengthen the frame."
            )
        # The plastic part of the equal-area line is √(D² − 2 area/ω²) long.
        plastic = math.sqrt(max(target**2 - 2 * np.trapezoid(a, d) / slope, 0))
        reduction = sa / (slope * (target - plastic)) if plastic > 1e-5 * target else 1.0
        with holding_warnings():  # trial values may be outside the relation's range
            ductility = _ductility(relation, period, reduction)
        previous, target = target, sa / slope * ductility / max(reduction, 1)
        if abs(target - previous) <= _TOLERANCE * previous:
            relation(Q(period, "s"), ductility)  # repeat the final call, so that it gives its warnings
            if a[-1] < USABLE * a.max():
                warn(
                    f"At its target, mode {index + 1} has fallen from A = {a.max() / GRAVITY:.3g} g to "
                    f"{a[-1] / GRAVITY:.3g} g, but its oscillator was taken to keep its strength. The drifts may be "
                    "far too low. Check the frame with time histories.",
                    AssumptionWarning,
                )
            return ModePush(
                period=Q(period, "s"),
                ductility=ductility,
                displacement=units.length(d),
                acceleration=from_si(a, "m/s**2", "g0"),
                roof_drift=math.copysign(1, shape[-1]) * sways[:, -1] / frame.building.si.levels[-1],
                story_drifts=model.drifts @ sways[-1],
                story_shears=units.force(sum_above(forces[-1])),
                state=state_of(frame, path.sways[-1], path.slips[-1]),
            )
    raise InputError(f"The target of mode {index + 1} does not settle under this spectrum. Try another relation.")


def _ductility(relation: Relation, period: float, reduction: float) -> float:
    """The least μ at which `relation` gives R_μ = `reduction`."""
    from scipy.optimize import brentq  # scipy is slow to import

    def excess(ductility: float) -> float:
        return float(checked_reduction(relation, Q(period, "s"), ductility)) - reduction

    if excess(1.0) >= 0 or reduction <= 1:
        return 1.0
    for low, high in pairwise(_TRIAL_DUCTILITIES):
        try:
            if excess(high) >= 0:
                return brentq(excess, low, high)
        except InputError:  # the relation ends here, as Miranda's does at its pole
            high = low
            break
    raise InputError(
        f"No ductility up to {high:.2g} gives R_μ = {reduction:.3g} at T = {period:.3g} s, so that mode has no target. "
        "Strengthen the frame, or use another relation."
    )
