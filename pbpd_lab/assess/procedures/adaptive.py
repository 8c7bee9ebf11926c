"""Adaptive pushover (Antoniou and Pinho): the load follows the modes of the frame as it yields."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab import limits
from pbpd_lab.analysis import Frame, Pushover
from pbpd_lab.analysis.nonlinear_static import curve_fields
from pbpd_lab.checks import DRIFT, Arguments, Kind
from pbpd_lab.demand.design_spectra import Spectrum, require_spectrum
from pbpd_lab.errors import AnalysisWarning, AssumptionWarning, Held, holding_warnings, release, warn
from pbpd_lab.model.frame import require_frame
from pbpd_lab.solver import condensed
from pbpd_lab.units import Array, Quantity, Ratio

_DRIFTS = Kind("a drift ratio for each story", "", "[0.012, 0.015]", high=0.2)
_NO_STIFFNESS = 1e-8  # as a part of the elastic stiffness


@dataclass(frozen=True, eq=False, kw_only=True)
class AdaptivePushover(Pushover):
    """A `Pushover` whose force pattern changes as the frame yields.

    - `frozen_at`: the roof drift ratio beyond which some mode had no stiffness, and so no period. The pattern stayed
      fixed from there on. It is None if that never happened.
    """

    frozen_at: float | None

    @property
    def floor_forces(self) -> Quantity:
        """The lateral forces, with a row for each point of the curve."""
        return self.frame.building.units.force(self.si.forces)


def adaptive_pushover(
    frame: Frame,
    spectrum: Spectrum,
    roof_drift: Ratio,
    *,
    basis: str = "displacement",
    steps: int = 40,
    p_delta: bool = False,
) -> AdaptivePushover:
    """Run Antoniou and Pinho's adaptive pushover, in which each load increment follows the tangent stiffness's modes.

    - `frame`: the `Frame` to analyze.
    - `spectrum`: the spectrum that weights the modes. Only its shape counts, and it is read at the long periods of the
      yielding frame.
    - `roof_drift`: the roof drift ratio at which to stop.
    - `basis`: with ``"force"`` (FAP), the forces added are the SRSS of Γ m φ Sa. With ``"displacement"`` (DAP), the
      story drifts added are the SRSS of those of Γ φ Sd.
    - `steps`: the number of equal increments.
    - `p_delta`: whether to include the P-Δ effect of the floor weights, on a leaning column.

    Returns an `AdaptivePushover`. Once a mechanism or P-Δ leaves some mode with no stiffness, the last pattern is kept.
    The curve ends early, with a warning, as that of `analysis.pushover` does. DAP prescribes every floor's
    displacement, so it continues even when its base shear becomes negative. It warns if it ends with a negative one.
    """
    from pbpd_lab.solver.pushes import Push  # scipy is slow to import
    from pbpd_lab.solver.stages import Stages

    require_frame(frame)
    require_spectrum(spectrum)
    with Arguments() as check:
        target = check.scalar("roof_drift", roof_drift, DRIFT)
        by_force = check.choice("basis", basis, ("displacement", "force")) == "force"
        steps = check.count("steps", steps, limits.PUSHOVER_STEPS)
        p_delta = check.flag("p_delta", p_delta)
    path, height = Stages(condensed(frame.si), p_delta), frame.building.si.levels[-1]
    step, roof = target * height / steps, np.eye(frame.building.stories)[-1]
    shape, frozen_at, extrapolated = condensed(frame.si).masses, None, Held()
    for number in range(steps):
        if frozen_at is None:
            with holding_warnings() as held:
                updated = _shape(frame, path.tangent(), spectrum, by_force)
            extrapolated = held or extrapolated  # report only the warnings of the last step that gave any
            shape, frozen_at = (shape, target * number / steps) if updated is None else (updated, None)
        if by_force:
            path.load(shape, roof, step)
        else:
            path.displace(step * shape / shape[-1])
        if not path.complete or (by_force and path.forces[-1].sum() < min(0, path.forces[-2].sum())):
            break

    release(extrapolated)
    sways, slips, forces = np.array(path.sways), np.array(path.slips), np.array(path.forces)
    # Rounding must not make the roof step back during a drop.
    drifts = np.maximum.accumulate((sways[:, -1] - sways[0, -1]) / height)
    push = Push(drifts, forces, sways, slips, path.starts, path.stops, path.stopped)
    if by_force:
        push = push.until_strength_ends(push.shears, path.complete)
    drifts, shears, stopped = push.drifts, push.shears, push.stopped
    if stopped:
        warn(f"The pushover ends at a roof drift of {drifts[-1]:.2%}, where {stopped}.", AnalysisWarning)
    elif shears[-1] < 0:
        units = frame.building.units
        warn(
            f"At a roof drift of {drifts[-1]:.2%} the base shear is {units.force(shears[-1]):.4g~P}, after a peak of "
            f"{units.force(shears.max()):.4g~P}. The frame stands only because its floors are held. "
            'Push less far, or use basis="force" to find where its strength ends.',
            AssumptionWarning,
        )
    return AdaptivePushover(frame, **curve_fields(frame, push), p_delta=p_delta, frozen_at=frozen_at)


def _shape(frame: Frame, tangent: Array, spectrum: Spectrum, by_force: bool) -> Array | None:
    """The next increment of forces or of floor displacements, to any scale. None if some mode has no period."""
    model = condensed(frame.si)
    root = np.sqrt(model.masses)
    squares, vectors = np.linalg.eigh(tangent / np.outer(root, root))
    if squares[0] <= _NO_STIFFNESS * np.diag(model.lateral / np.outer(root, root)).min():
        return None
    shapes = vectors / root[:, None]
    accelerations = shapes * (model.masses @ shapes) * spectrum.si.at(2 * np.pi / np.sqrt(squares))
    if by_force:
        return model.masses * np.linalg.norm(accelerations, axis=1)
    return np.cumsum(frame.building.si.heights * np.linalg.norm(model.drifts @ accelerations / squares, axis=1))


def drift_error(estimate: ArrayLike | Quantity, reference: ArrayLike | Quantity) -> float:
    """Return the root-mean-square relative error of story drifts: √(mean(((Δ_reference − Δ_estimate)/Δ_reference)²)).

    - `estimate`: the estimated drift ratio of each story. Its signs are ignored.
    - `reference`: the peak drift ratio of each story, from time histories.

    The result is a ratio: 0.25 is an error of 25%.
    """
    with Arguments() as check:
        true = check.vector("reference", reference, _DRIFTS)
        guess = check.vector("estimate", estimate, _DRIFTS.signed())
        if len(guess) != len(true) and np.isfinite([*guess, *true]).all():
            check.fail("estimate", estimate, f"It has {len(guess)} drifts and reference has {len(true)}. Match them.")
    return float(np.sqrt(np.mean((1 - np.abs(guess) / true) ** 2)))
