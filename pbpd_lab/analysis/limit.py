"""Limit analysis: the strength of the weakest mechanism, found without loading the frame step by step."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from pbpd_lab.analysis.hinges import Hinge, yielded_hinges
from pbpd_lab.checks import Arguments
from pbpd_lab.model.frame import Frame, require_frame
from pbpd_lab.units import Array, Quantity


@dataclass(frozen=True, eq=False)
class LimitLoad:
    """The plastic collapse load of a frame, and its mechanism.

    - `frame`: the frame that was analyzed.
    - `base_shear`: the base shear at which the mechanism forms.
    - `hinges`, `story_drifts`: the mechanism, scaled so that its largest story drift ratio is 1.
    """

    frame: Frame = field(repr=False)
    base_shear: Quantity
    hinges: tuple[Hinge, ...]
    story_drifts: Array


def limit_load(frame: Frame, pattern: ArrayLike | Quantity) -> LimitLoad:
    """Find the largest multiple of a lateral force pattern that a frame can carry together with its gravity loads.

    This is the lower-bound theorem as a linear program: maximize the load over all member forces that are in
    equilibrium and within every limit. Its dual solution is the mechanism. Hardening and P-Δ play no part.
    A brace that buckles counts at its residual strength.

    - `frame`: the `Frame` to analyze.
    - `pattern`: the relative lateral force at each floor, bottom up, as plain numbers or forces.

    Returns a `LimitLoad`.
    """
    from pbpd_lab.solver.limit_analysis import weakest_mechanism  # scipy is slow to import

    require_frame(frame)
    with Arguments() as check:
        shape = check.pattern("pattern", pattern, frame.building.stories)
    factor, flows, drifts = weakest_mechanism(frame.si, shape)
    return LimitLoad(
        frame=frame,
        base_shear=frame.building.units.force(factor * shape.sum()),
        hinges=yielded_hinges(frame, flows),
        story_drifts=drifts.round(12) + 0.0,
    )
