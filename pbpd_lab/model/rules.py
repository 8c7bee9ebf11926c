"""Hysteresis rules, by which a slip's limits depend on its history. With none, it hardens kinematically."""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

_STAIR = 0.02  # the step of a buckled brace's loss of strength in a pushover, as a fraction of a pair's strength
_STARTED = 1e-7  # a plastic rotation just large enough to show the direction in which a hinge turns


class Takeda(NamedTuple):
    """Takeda's rule: the slip unloads at k/√μ and reloads toward its last peak, as in `demand.hysteresis_loop`.

    `stiffness`, k, is that of the elastic member in series with the slip.
    """

    stiffness: float


class Buckling(NamedTuple):
    """A brace that buckles and forms a plastic hinge at midlength. It does not harden.

    When its strain is δ below the largest so far, a force of `high`/(1 + √(δ/`bow`)) bends or straightens that hinge.
    In compression the force stays between `low` and `residual` × `low`. With `bow` and `low` both zero, this is a
    tension-only strip, which carries no force while it is slack.
    """

    bow: float
    residual: float


class Backbone(NamedTuple):
    """A hinge hardens up to the rotation `cap`, drops to the limits `low` and `high`, and fails at `ultimate`."""

    cap: float
    ultimate: float
    low: float
    high: float


class IMKRule(NamedTuple):
    """The modified Ibarra-Medina-Krawinkler (IMK) deterioration rule, for a hinge that is rigid until it yields.

    The hinge hardens to `ratio` times its yield moment at the capping rotation `cap`. The post-capping branch would
    reach zero after a further rotation `post_cap`, but ends at `residual` times the yield moment.

    An excursion that dissipates the energy E reduces the hardening branch, and the start of the post-capping branch, in
    the opposite direction by the fraction β = E/(`capacity` My − ΣE). The hinge fails when β reaches 1. Unless it is
    `peak_oriented`, the post-capping slope also falls, in proportion to the strength left above the residual.
    """

    ratio: float
    cap: float
    post_cap: float
    residual: float
    capacity: float
    peak_oriented: bool


Rule: TypeAlias = Takeda | Buckling | Backbone | IMKRule | None


class Drop(NamedTuple):
    """A change in a hinge's strength during a pushover, when its deformation leaves the range `below` to `above`.

    `low` and `high` are the new limits at zero slip. The new hardening stiffness is `backward` for a negative
    deformation, and `forward` for a positive one. Below the deformation `ready`, the change may be made early, together
    with that of another slip.
    """

    below: float
    above: float
    low: float
    high: float
    ready: float = -math.inf
    backward: float = 0.0
    forward: float = 0.0


def drops(rule: Rule, low: float, high: float, fracture: float = math.inf) -> Iterator[Drop]:
    """The changes of strength of a slip that is pushed one way, in order. A strip tears only in tension."""
    below = -fracture if low else -math.inf
    for drop in _before_fracture(rule, low, high):
        if drop.below <= below and drop.above >= fracture:
            break
        yield drop._replace(below=max(drop.below, below), above=min(drop.above, fracture))
    if math.isfinite(fracture):
        yield Drop(below, fracture, 0.0, 0.0)


def _before_fracture(rule: Rule, low: float, high: float) -> Iterator[Drop]:
    if isinstance(rule, IMKRule):
        rise, fall = (rule.ratio - 1) / rule.cap, rule.ratio / rule.post_cap
        start, floor = rule.ratio + fall * rule.cap, rule.cap + (rule.ratio - rule.residual) / fall
        if low != -high:
            yield Drop(-_STARTED, _STARTED, low, high, backward=-rise * low, forward=rise * high)
        yield Drop(-rule.cap, rule.cap, start * low, start * high, backward=fall * low, forward=-fall * high)
        yield Drop(-floor, floor, rule.residual * low, rule.residual * high)
    elif isinstance(rule, Backbone):
        yield Drop(-rule.cap, rule.cap, rule.low, rule.high)
        yield Drop(-rule.ultimate, rule.ultimate, 0.0 if math.isfinite(rule.low) else rule.low, 0.0)
    elif isinstance(rule, Buckling) and low:
        kept = 1.0
        while kept > rule.residual:
            before, kept = kept, max(kept - _STAIR * (kept - high / low), rule.residual)
            halfway, ready = (-rule.bow * (high / low / part + 1) ** 2 for part in ((before + kept) / 2, before))
            yield Drop(halfway, math.inf, kept * low, high, ready)
