"""The rules that give a yielding spring's force from the history of its displacement."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.checks import FRACTION, Arguments, Kind
from pbpd_lab.units import Array, Ratio

# The knee of each rule's reloading branch. Takeda's lies at the peak itself, and the bilinear rule has none.
_KNEES = {"bilinear": (0.0, 0.0), "takeda": (1.0, 1.0), "pinched": (0.8, 0.2)}
_PATH = Kind("multiples of the yield displacement", "", "[2, -2, 4, -4]").signed()


class Rule(NamedTuple):
    """A hysteresis rule, as the kernels take it."""

    hardening: float
    pinch_x: float
    pinch_y: float


@dataclass(frozen=True, eq=False)
class HysteresisLoop:
    """The force-displacement path of a yielding spring, at points close enough to plot.

    - `displacement`: the displacement over the yield displacement.
    - `force`: the force over the yield force.
    """

    displacement: Array
    force: Array


def check_rule(check: Arguments, hysteresis: str, hardening: Ratio) -> Rule:
    """Check the two arguments that choose a rule."""
    knee = _KNEES[check.choice("hysteresis", hysteresis, _KNEES)]
    return Rule(check.scalar("hardening", hardening, FRACTION), *knee)


def hysteresis_loop(path: ArrayLike, hysteresis: str = "bilinear", hardening: Ratio = 0.0) -> HysteresisLoop:
    """Move a spring from rest through a displacement history, and return its `HysteresisLoop`.

    - `path`: the turning points, as multiples of the yield displacement, such as ``[2, -2, 4, -4]``.
    - `hysteresis`: one of the three rules below.
    - `hardening`: the post-yield stiffness over the elastic stiffness.

    All rules share a bilinear backbone with the elastic stiffness k. None loses strength.

    - ``"bilinear"`` unloads and reloads at k, with kinematic hardening.
    - ``"takeda"`` is Takeda's rule without its cracking point and inner-loop rules. It unloads at k/√μ, where μ is the
      largest ductility so far on that side, but never below the secant stiffness. From zero force it aims at the
      farthest point reached on the other side, at first the yield point.
    - ``"pinched"`` unloads in the same way, but reloads through a knee. The knee has 20% of the force aimed at, and
      lies 80% of the way from zero force to where unloading from the point aimed at would pass that level.

    Apart from the secant limit, the last two are OpenSees' Hysteretic material with beta = 0.5 and (pinchX, pinchY) =
    (1, 1) and (0.8, 0.2).
    """
    with Arguments() as check:
        corners = np.append(0.0, check.vector("path", path, _PATH))
        rule = check_rule(check, hysteresis, hardening)
    from pbpd_lab.demand.oscillator_kernels import follow

    spacing = max(np.abs(corners).max(), 1) / 200
    legs = [np.linspace(start, end, int(abs(end - start) / spacing) + 2)[1:] for start, end in pairwise(corners)]
    displacement = np.concatenate([[0.0], *legs])
    return HysteresisLoop(displacement, follow(displacement, *rule)[0])
