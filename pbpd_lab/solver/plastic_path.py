"""Event-to-event analysis of the slips, while one load or displacement, called the control, increases.

Per unit of the control, the forces on the slips change by r − A ṗ. A slip flows only while its force is at a limit, and
only in the direction of that force. Between events all rates are constant, so the path is exact.
"""

import numpy as np

from pbpd_lab.errors import InputError
from pbpd_lab.model.rules import Backbone, Drop, IMKRule, drops
from pbpd_lab.solver.blas import one_thread
from pbpd_lab.solver.condensation import Condensed
from pbpd_lab.solver.rates import ROUNDING, Rates
from pbpd_lab.units import Array

_FEW_BRACES = 64
_NEVER = Drop(-np.inf, np.inf, np.nan, np.nan)


class Path:
    """Increases the control from 0 to 1, and stores the state at each event, which is a corner of the path.

    `sway` is ∂u/∂p at a fixed control, `rate` is r, and `force` and `slips` are the state at the start. `starts` and
    `stops` are the (corner, slip) pairs at which slips start and stop flowing. When a hinge loses strength, the control
    is held fixed while the force that the hinge sheds is redistributed.
    """

    @one_thread()
    def __init__(
        self, model: Condensed, sway: Array, rate: Array, force: Array, slips: Array, hardening: Array
    ) -> None:
        self.control, self.slips = [0.0], [slips]
        self.starts: list[tuple[int, int]] = []
        self.stops: list[tuple[int, int]] = []
        # Scaling by each slip's own stiffness lets one tolerance serve hinges, links and braces alike.
        self._model, self._scale = model, np.sqrt(model.slip_stiffness)
        self._relief = model.relaxation - sway.T @ model.coupling.T
        self._relief[np.diag_indices_from(self._relief)] += hardening
        self._relief /= np.outer(self._scale, self._scale)
        self._force, self._low, self._high = np.array([force - hardening * slips, model.low, model.high]) / self._scale
        self._hardening, self._shed = hardening.copy(), np.zeros_like(force)
        self._flowed: set[int] = set()
        self._resumable = [np.zeros(0, dtype=int)] * 2  # what flowed last while pushing, and while shedding
        changing = {*model.rules, *np.flatnonzero(np.isfinite(model.fracture)).tolist()}
        self._drops = {i: drops(model.rules.get(i), model.low[i], model.high[i], model.fracture[i]) for i in changing}
        self._next_drops = np.tile(_NEVER, (len(force) if self._drops else 0, 1))
        for index, remaining in self._drops.items():
            self._next_drops[index] = next(remaining, _NEVER)

        self.complete = True
        while self.complete and (self.control[-1] < 1 or self._shed.any()):
            self.complete = self._advance(rate / self._scale)

    @property
    def last_forces(self) -> Array:
        """The forces on the slips at the last corner, as accumulated along the path."""
        return (self._force + self._shed) * self._scale + self._hardening * self.slips[-1]

    @property
    def stopped(self) -> str | None:
        """Why the analysis ended early, or None if it did not."""
        if self.complete:
            return None
        if self._shed.any():
            return "a hinge loses strength, and the frame cannot take up the force that it sheds"
        return "the frame snaps back: it can shed load only if the roof moves backward"

    def _advance(self, rate: Array) -> bool:
        """Advance to the end of the loading or redistribution, or to the next loss of strength. False means failure."""
        shed = self._shed
        shedding = bool(shed.any())
        rates = Rates(shed.copy() if shedding else rate, self._relief)
        negligible = ROUNDING * np.abs(rates.force).max(initial=0)
        before = self._resumable[shedding]
        if not before.size:  # about half of a wall's strips go slack at the very start
            before = np.flatnonzero(self._model.tension_only & (rates.force < -negligible))
        held = self._force[before]
        high, low = (np.abs(held - limit[before]) <= 1e-12 * np.abs(held) for limit in (self._high, self._low))
        rates.resume(before[high != low], np.where(high, 1, -1)[high != low])
        remaining, stalls = 1.0 if shedding else 1 - self.control[-1], 0
        while stalls <= 20 + 4 * len(rate):
            room = np.where(rates.force > 0, self._high, self._low) - self._force
            reach = np.divide(room, rates.force, out=np.full(len(room), np.inf), where=np.abs(rates.force) > negligible)
            until_drop = self._until_drop(rates)
            step = min(reach.min(initial=np.inf), until_drop.min(initial=remaining))
            finished = step == remaining
            if step > 1e-12 or finished:
                remaining, stalls = remaining - step, 0
                self._shed = shed * remaining
                self._add_corner(rates, step, self.control[-1] if shedding else 1 - remaining)
            self._resumable[shedding] = rates.flowing
            if finished:
                return True
            if (due := np.flatnonzero(until_drop <= step + 1e-12)).size:
                self._weaken(np.union1d(due, self._ready()))
                return True
            # Of slips that tie, take the first, so that rounding does not decide the order.
            self.last_to_yield = int((reach <= max(step, 0) + 1e-12).argmax())
            if not rates.admit(self.last_to_yield):
                break
            stalls += 1
        return False

    def _add_corner(self, rates: Rates, step: float, control: float) -> None:
        slack = self._model.tension_only[rates.flowing] & (rates.slip[rates.flowing] < 0)
        corner, flowing = len(self.control) - 1, rates.flowing[~slack].tolist()
        self.starts += [(corner, slip) for slip in flowing if slip not in self._flowed]
        self.stops += [(corner, slip) for slip in sorted(self._flowed.difference(flowing))]
        self._flowed = set(flowing)
        self._force = self._force + step * rates.force
        self.control.append(control)
        self.slips.append(self.slips[-1] + step * rates.slip / self._scale)

    def _until_drop(self, rates: Rates) -> Array:
        """For each slip, the step that remains until its hinge next loses strength."""
        if not self._drops:
            return np.zeros(0)
        hinges, weights = self._model.slip_hinges, self._model.slip_weights
        now, speed = (np.bincount(hinges, weights * p)[hinges] for p in (self.slips[-1], rates.slip / self._scale))
        room = np.where(speed > 0, self._next_drops[:, 1], self._next_drops[:, 0]) - now
        return np.divide(room, speed, out=np.full(len(room), np.inf), where=speed != 0).clip(0)

    def _ready(self) -> Array:
        """The braces that lose strength early, together with one whose loss is due.

        Each loss makes the whole frame unload and reload. In a frame with many braces, weakening at once all that are
        above their exact curve saves nine tenths of the events, and lowers the frame's curve by about 1%.
        """
        is_ready = self.slips[-1] <= self._next_drops[:, 4]
        return np.flatnonzero(is_ready & (np.isfinite(self._next_drops[:, 4]).sum() > _FEW_BRACES))

    def _weaken(self, due: Array) -> None:
        """Change these slips' limits and slopes, and store their excess force for redistribution."""
        for i in due.tolist():
            scale, slip, drop = self._scale[i], self.slips[-1][i], Drop(*self._next_drops[i])
            if abs(slip) >= self._model.fracture[i] - 1e-9:
                drop, self._drops[i] = Drop(0, 0, 0, 0), iter(())
            self._low[i], self._high[i] = drop.low / scale, drop.high / scale
            change = (drop.forward if slip > 0 else drop.backward) - self._hardening[i]
            force = self._force[i] - change * slip / scale
            self._relief[i, i] += change / scale**2
            self._hardening[i] += change
            self._force[i] = np.clip(force, self._low[i], self._high[i])
            if abs(force - self._force[i]) > ROUNDING * abs(force):  # a change of slope alone sheds no force
                self._shed[i] += force - self._force[i]
            self._next_drops[i] = next(self._drops[i], _NEVER)


def under_gravity(model: Condensed, p_delta: bool) -> tuple[Array, Array, list[int]]:
    """Apply gravity. Returns the floor displacements, the slips, and the slips that yielded, in order."""
    flexibility = np.linalg.inv(model.lateral_stiffness(p_delta))
    elastic = -flexibility @ model.gravity_sway_forces
    forces = model.gravity_forces + model.coupling @ elastic
    none = np.zeros_like(forces)
    if ((model.low <= forces) & (forces <= model.high)).all():
        return elastic, none, []
    sway = flexibility @ model.coupling.T
    # Hardening would eventually support any mechanism, so check for collapse without it.
    path = Path(model, sway, forces, none, none, none)
    if not path.complete:
        name = model.slip_names[path.last_to_yield]
        raise InputError(
            f"frame collapses under gravity alone, at {min(path.control[-1], 0.99):.0%} of its loads. The last member "
            f"to yield is {name!r}. Use stronger members, shorter spans or smaller loads."
        )
    if model.hardening.any():
        path = Path(model, sway, forces, none, none, model.hardening)
    # The lateral analysis starts from full strength, so it would ignore a loss of strength under gravity.
    turned = np.abs(np.bincount(model.slip_hinges, model.slip_weights * path.slips[-1]))[model.slip_hinges]
    if any(isinstance(rule, Backbone | IMKRule) and turned[i] >= rule.cap for i, rule in model.rules.items()):
        raise InputError(
            "frame has a hinge that passes its cap_rotation under gravity alone. "
            "Use stronger members, smaller loads or a larger cap_rotation."
        )
    return elastic + sway @ path.slips[-1], path.slips[-1], [slip for _, slip in path.starts]
