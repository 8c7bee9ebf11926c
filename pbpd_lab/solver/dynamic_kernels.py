"""The inner loop of a response-history analysis: Newmark's average acceleration, and Gauss-Seidel on the slips.

The matrices never change. In each step only the few slips that are moving are solved for, each against a resistance
that rises with its movement, so the problem is convex. Losses of strength take effect between steps.
"""

import math
from typing import NamedTuple

import numpy as np

from pbpd_lab.compiled import kernel
from pbpd_lab.units import Array

BILINEAR, TAKEDA, BUCKLING, BACKBONE, IMK = range(5)
# The state of an IMK hinge in each direction: the fraction of strength lost; the energy of past excursions and of the
# present one; the last rotation and moment while loading; and the rotation and moment at the last reversal.
IMK_FIELDS = 7
_LOST, _PAST_ENERGY, _ENERGY, _AT, _MOMENT, _REVERSAL_AT, _REVERSAL_MOMENT = range(IMK_FIELDS)
FINISHED, COLLAPSED, UNCONVERGED = range(3)
_SWEEPS = 50_000  # a few are usually enough, but the span stations of a fractured beam converge slowly


class Equations(NamedTuple):
    """The condensed frame; see `condensation`. F is the inverse of Newmark's effective stiffness."""

    masses: Array
    heights: Array
    stiffness: Array  # K
    flexibility: Array  # F
    coupling: Array  # G
    coupling_by_floor: Array  # Gᵀ
    sway_by_slip: Array  # G F
    relaxation: Array  # H
    gravity_forces: Array  # s₀


class Slips(NamedTuple):
    """The hysteresis rules of the slips, and then their state, which the analysis changes in place."""

    rule: Array
    parameters: Array  # the fields of each slip's rule
    limits: Array  # (slips, side): the positive side first, both as positive numbers
    hardening: Array
    fracture: Array
    tolerance: Array
    hinge: Array
    weight: Array  # what a unit of slip adds to its hinge's deformation
    force: Array
    slip: Array
    peak_force: Array
    force_range: Array  # (least, most) of the last few slips, if any
    deformation: Array  # by hinge
    imk_state: Array  # (slips, side, `IMK_FIELDS`)
    extremes: Array  # (hinges, side)


class History(NamedTuple):
    """A row for each step. The first holds the state at rest."""

    sways: Array
    velocities: Array
    forces: Array  # the restoring force at each floor
    hysteretic: Array
    slip_work: Array  # (s + s₀)·p/2, the slips' term in the stored energy


@kernel
def _takeda_path(slips: Slips, i: int, side: int, memory: Array, path: Array) -> None:
    """Find the Takeda path: unload to zero force or reload to the last branch, then aim at the largest deformation."""
    sign, k, hardening = 1 - 2 * side, slips.parameters[i, 0], slips.hardening[i]
    at, force, peak = sign * slips.slip[i], sign * slips.force[i], memory[i, side, 0]
    top = slips.limits[i, side] + hardening * peak
    loaded = side if force > 0 else 1 - side
    strength, reached = slips.limits[i, loaded], memory[i, loaded, 0]
    summit = strength + hardening * reached
    ductility = (k * reached + summit) / strength
    compliance = min((math.sqrt(ductility) - 1) / k, reached / summit)  # the slip's share of the unloading flexibility
    if force <= 0:
        memory[i, side, 1] = at - force * compliance
        knee = 0.0
    else:
        force, origin = min(force, top), memory[i, side, 1]
        line = (peak - origin) / top
        knee = (
            min(force + max(at - origin - line * force, 0.0) / (line - compliance), top) if line > compliance else top
        )
    path[0], path[1], path[2], path[3] = force, (knee - force) * compliance, knee, top
    path[4] = max(peak - at, path[1])


@kernel
def _buckling_path(slips: Slips, i: int, side: int, memory: Array, path: Array) -> None:
    bow, tension, critical = slips.parameters[i, 0], slips.limits[i, 0], slips.limits[i, 1]
    shortening = memory[i, 0, 0] - slips.slip[i]
    kink = math.sqrt(shortening / bow) if shortening > 0 else 0.0
    if side:
        path[0] = path[2] = path[3] = min(max(tension / (1 + kink), slips.parameters[i, 1] * critical), critical)
        path[1] = path[4] = 0.0
    else:
        knee = shortening * (0.75 if bow else 1.0)
        path[0], path[1], path[2] = tension / (1 + kink), knee, tension / (1 + (kink / 2 if bow else kink))
        path[3], path[4] = tension, shortening


@kernel
def _beta(slips: Slips, i: int, side: int) -> float:
    """The IMK parameter β: the fraction of the opposite strength that the present excursion removes. 1 is failure."""
    energy, imk_state = slips.imk_state[i, side, _ENERGY], slips.imk_state
    whole = slips.parameters[i, 4] * (slips.limits[i, 0] + slips.limits[i, 1]) / 2
    left = whole - imk_state[i, 0, _PAST_ENERGY] - imk_state[i, 1, _PAST_ENERGY] - energy
    return energy / left if left > energy else 1.0


@kernel
def _imk_path(slips: Slips, i: int, side: int, memory: Array, paths: Array) -> None:
    """Find the IMK path. On the post-capping branch the limit is constant within a step, and is lowered after it."""
    ratio, cap, post_cap = slips.parameters[i, 0], slips.parameters[i, 1], slips.parameters[i, 2]
    residual, peak_oriented, imk_state = slips.parameters[i, 3], slips.parameters[i, 5] > 0, slips.imk_state
    at, strength = (1 - 2 * side) * slips.slip[i], slips.limits[i, side]
    peak = memory[i, side, 0] if peak_oriented else at
    kept = (1 - imk_state[i, side, _LOST]) * (1 - _beta(slips, i, 1 - side))
    rise, fall = kept * (ratio - 1) / cap if kept > residual else 0.0, ratio / post_cap
    flattened = 1.0 if peak_oriented or residual == 1 else max(kept - residual, 0.0) / (1 - residual)
    rising, falling = kept + rise * peak, kept * (ratio + fall * cap) - flattened * fall * peak
    top = strength * max(min(rising, falling), residual)
    first = min(imk_state[i, side, _MOMENT], top) if at == imk_state[i, side, _AT] else 0.0
    knee, at_knee = imk_state[i, side, _REVERSAL_AT] - at, imk_state[i, side, _REVERSAL_MOMENT]
    # It passes through its last reversal point, if that lies above the straight line to its peak.
    if not (0 < knee < peak - at and at_knee < top and (at_knee - first) * (peak - at) > (top - first) * knee):
        knee, at_knee = 0.0, first
    paths[i, side, 0], paths[i, side, 1], paths[i, side, 2], paths[i, side, 3] = first, knee, at_knee, top
    paths[i, side, 4], paths[i, side, 5] = peak - at, strength * rise if residual <= rising < falling else 0.0


@kernel
def _update_imk_state(slips: Slips, i: int, move: float, onset: Array) -> None:
    """Update the dissipated energy and the reversal points of an IMK hinge, after a step in which it moved."""
    for side in range(2):
        sign, imk_state = 1 - 2 * side, slips.imk_state
        if sign * move > 0:
            imk_state[i, side, _ENERGY] += (onset[side, i] + sign * slips.force[i]) / 2 * sign * move
            imk_state[i, side, _AT], imk_state[i, side, _MOMENT] = sign * slips.slip[i], sign * slips.force[i]
        else:
            imk_state[i, side, _REVERSAL_AT], imk_state[i, side, _REVERSAL_MOMENT] = (
                imk_state[i, side, _AT],
                imk_state[i, side, _MOMENT],
            )


@kernel
def _end_excursion(slips: Slips, i: int, side: int) -> bool:
    """End an excursion, when the force changes sign. Returns whether the hinge's energy capacity is exhausted."""
    beta, imk_state = _beta(slips, i, side), slips.imk_state
    imk_state[i, 1 - side, _LOST] += beta * (1 - imk_state[i, 1 - side, _LOST])
    imk_state[i, side, _PAST_ENERGY] += imk_state[i, side, _ENERGY]
    imk_state[i, side, _ENERGY] = 0.0
    return beta >= 1


@kernel
def _update_limits(slips: Slips, i: int, memory: Array, paths: Array, onset: Array) -> None:
    """Find slip i's resistance path in each direction, and the force at which it will start to flow.

    A path is (first force, distance to the knee, force there, last force, distance to it, slope after it).
    """
    for side in range(2):
        memory[i, side, 0] = max(memory[i, side, 0], (1 - 2 * side) * slips.slip[i])
    for side in range(2):
        path = paths[i, side]
        path[5] = slips.hardening[i]
        if slips.rule[i] == IMK:
            _imk_path(slips, i, side, memory, paths)
        elif slips.rule[i] == TAKEDA:
            _takeda_path(slips, i, side, memory, path)
        elif slips.rule[i] == BUCKLING:
            _buckling_path(slips, i, side, memory, path)
        else:
            path[3] = slips.limits[i, side] + (1 - 2 * side) * slips.hardening[i] * slips.slip[i]
        onset[side, i] = path[0] if path[1] > 0 else path[2] if path[4] > 0 else path[3]


@kernel
def _travel(paths: Array, i: int, side: int, force: float, stiffness: float) -> float:
    """How far a slip moves along its path, if `force` on it falls by `stiffness` for each unit moved."""
    first, knee, last = force - paths[i, side, 0], paths[i, side, 1], paths[i, side, 4]
    at_knee = force - stiffness * knee - paths[i, side, 2]
    at_last = force - stiffness * last - paths[i, side, 3]
    if at_last >= 0:
        return last + at_last / (stiffness + paths[i, side, 5])
    if at_knee >= 0:
        return knee + (last - knee) * at_knee / (at_knee - at_last)
    return knee * first / (first - at_knee)


@kernel
def _relax(slips: Slips, paths: Array, onset: Array, moving: Array, relief: Array, force: Array, moves: Array) -> bool:
    """Adjust the `moves` of the `moving` slips one at a time (Gauss-Seidel), until each force satisfies its rule."""
    for _ in range(_SWEEPS):
        settled = True
        for k in range(len(moving)):
            i, stiffness, free = moving[k], relief[k, k], force[k]
            moves_before, moves[k] = moves[k], 0.0
            for j in range(len(moving)):
                free -= relief[k, j] * moves[j]
            if free > onset[0, i]:
                moves[k] = _travel(paths, i, 0, free, stiffness)
            elif -free > onset[1, i]:
                moves[k] = -_travel(paths, i, 1, -free, stiffness)
            settled &= abs(moves[k] - moves_before) * stiffness <= slips.tolerance[i]
        if settled:
            return True
    return False


@kernel
def _add_rows(total: Array, matrix: Array, rows: Array, factors: Array, sign: float) -> None:
    """total += sign × Σ factors[k] matrix[rows[k]]. Adding four rows at once reduces memory traffic."""
    whole = len(rows) - len(rows) % 4
    for k in range(0, whole, 4):
        a, b, c, d = rows[k], rows[k + 1], rows[k + 2], rows[k + 3]
        fa, fb, fc, fd = sign * factors[k], sign * factors[k + 1], sign * factors[k + 2], sign * factors[k + 3]
        for i in range(len(total)):
            total[i] += fa * matrix[a, i] + fb * matrix[b, i] + fc * matrix[c, i] + fd * matrix[d, i]
    for k in range(whole, len(rows)):
        a, fa = rows[k], sign * factors[k]
        for i in range(len(total)):
            total[i] += fa * matrix[a, i]


@kernel
def _dot(matrix: Array, row: int, vector: Array) -> float:
    total = 0.0
    for j in range(len(vector)):
        total += matrix[row, j] * vector[j]
    return total


@kernel
def _lose_strength(slips: Slips, hinge: int, corners: Array, memory: Array, paths: Array, onset: Array) -> None:
    """Reduce the limits of the slips of a hinge that has passed the next corner of its backbone curve."""
    for j in range(len(slips.hinge)):
        if slips.hinge[j] == hinge and slips.rule[j] == BACKBONE:
            ultimate, low, high = slips.parameters[j, 1], slips.parameters[j, 2], slips.parameters[j, 3]
            part = 0.0 if abs(slips.deformation[hinge]) >= ultimate else 1.0
            slips.limits[j, 0], slips.limits[j, 1] = part * high, -part * low if math.isfinite(low) else -low
            slips.hardening[j], corners[hinge] = 0.0, ultimate if part else np.inf
            _update_limits(slips, j, memory, paths, onset)


@kernel
def _fracture(slips: Slips, i: int, memory: Array, paths: Array, onset: Array) -> None:
    slips.rule[i], slips.hardening[i], slips.limits[i], slips.imk_state[i], paths[i] = BILINEAR, 0.0, 0.0, 0.0, 0.0
    _update_limits(slips, i, memory, paths, onset)


@kernel
def integrate(
    frame: Equations, slips: Slips, ground: Array, dt: float, collapse: float, out: History
) -> tuple[int, int]:
    """Step through the `ground` acceleration. Returns how it ended, and the number of rows of `out` filled."""
    n, m = len(frame.masses), len(slips.slip)
    memory, paths, onset = np.zeros((m, 2, 2)), np.zeros((m, 2, 6)), np.zeros((2, m))  # memory: peak and origin
    corners = np.full(len(slips.deformation), np.inf)  # the rotation at which each hinge next loses strength
    for i in range(m):
        if slips.rule[i] == BUCKLING:
            memory[i, 0, 0] = slips.slip[i]  # a strip is taut under gravity
        elif slips.rule[i] == BACKBONE:
            corners[slips.hinge[i]] = slips.parameters[i, 0]
        _update_limits(slips, i, memory, paths, onset)

    # The first `count` entries of these are the slips that are moving. `relief` is H − G F Gᵀ among them.
    moving, moves, free, relief = np.zeros(m, np.int64), np.zeros(m), np.zeros(m), np.empty((m, m))
    count, is_moving, deteriorating = 0, np.zeros(m, np.bool_), np.flatnonzero(slips.rule == IMK)
    floors, load, elastic, sway, trial = np.arange(n), np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(m)

    for step in range(1, len(ground)):
        for j in range(n):
            inertia = 4 / dt * out.velocities[step - 1, j] - ground[step - 1] - ground[step]
            load[j] = frame.masses[j] * inertia - 2 * out.forces[step - 1, j]
        for j in range(n):
            elastic[j] = _dot(frame.flexibility, j, load)

        # Guess that the same slips move as in the last step. Then add any others that are overloaded, and repeat.
        overloaded = 1
        while overloaded:
            for j in range(n):
                sway[j] = elastic[j]
            for i in range(m):
                trial[i] = slips.force[i]
            if count:
                for k in range(count):
                    free[k] = slips.force[moving[k]] + _dot(frame.coupling, moving[k], elastic)
                if not _relax(slips, paths, onset, moving[:count], relief, free, moves):
                    for k in range(
                        len(deteriorating)
                    ):  # report each hinge's remaining strength, to diagnose the failure
                        i = deteriorating[k]
                        slips.limits[i, 0], slips.limits[i, 1] = paths[i, 0, 3], paths[i, 1, 3]
                        slips.hardening[i] = paths[i, 0 if slips.force[i] > 0 else 1, 5]
                    return UNCONVERGED, step
                _add_rows(sway, frame.sway_by_slip, moving[:count], moves, 1.0)
                _add_rows(trial, frame.relaxation, moving[:count], moves, -1.0)
            _add_rows(trial, frame.coupling_by_floor, floors, sway, 1.0)
            overloaded = 0
            for i in range(m):
                excess = max(trial[i] - onset[0, i], -trial[i] - onset[1, i])
                overloaded += (excess > slips.tolerance[i]) & (not is_moving[i])
            for i in range(m if overloaded else 0):
                if max(trial[i] - onset[0, i], -trial[i] - onset[1, i]) > slips.tolerance[i] and not is_moving[i]:
                    moving[count], moves[count], is_moving[i] = i, 0.0, True
                    for k in range(count + 1):
                        through_floors = _dot(frame.coupling, moving[k], frame.sway_by_slip[i])
                        relief[count, k] = relief[k, count] = frame.relaxation[i, moving[k]] - through_floors
                    count += 1

        hysteretic, slip_work = out.hysteretic[step - 1], 0.0
        for k in range(count):
            i = moving[k]
            hysteretic += (slips.force[i] + trial[i]) / 2 * moves[k]
            slips.slip[i] += moves[k]
            slips.deformation[slips.hinge[i]] += slips.weight[i] * moves[k]
        for i in range(m):
            slips.force[i] = trial[i]
            slips.peak_force[i] = max(slips.peak_force[i], abs(trial[i]))
            slip_work += (trial[i] + frame.gravity_forces[i]) * slips.slip[i] / 2
        for k in range(len(slips.force_range)):
            force = trial[m - len(slips.force_range) + k]
            slips.force_range[k, 0] = min(slips.force_range[k, 0], force)
            slips.force_range[k, 1] = max(slips.force_range[k, 1], force)
        out.hysteretic[step], out.slip_work[step] = hysteretic, slip_work

        for j in range(n):
            load[j] = out.forces[step - 1, j] + _dot(frame.stiffness, j, sway)
        if count:
            _add_rows(load, frame.coupling, moving[:count], moves, -1.0)
        below, standing = 0.0, True
        for j in range(n):
            out.forces[step, j] = load[j]
            out.velocities[step, j] = 2 / dt * sway[j] - out.velocities[step - 1, j]
            out.sways[step, j] = out.sways[step - 1, j] + sway[j]
            standing &= abs(out.sways[step, j] - below) < collapse * frame.heights[j]
            below = out.sways[step, j]

        for k in range(len(deteriorating)):
            i = deteriorating[k]
            side = 1 if trial[i] > 0 else 0  # the direction opposite to the force
            if slips.imk_state[i, side, _ENERGY] > 0 and _end_excursion(slips, i, side):
                _fracture(slips, i, memory, paths, onset)
        for k in range(count - 1, -1, -1):
            i, hinge = moving[k], slips.hinge[moving[k]]
            if slips.rule[i] == IMK:
                _update_imk_state(slips, i, moves[k], onset)
            _update_limits(slips, i, memory, paths, onset)
            if slips.slip[i] >= slips.fracture[i] or (-slips.slip[i] >= slips.fracture[i] and slips.limits[i, 1] > 0):
                _fracture(slips, i, memory, paths, onset)
            for side in range(2):
                slips.extremes[hinge, side] = max(
                    slips.extremes[hinge, side], (1 - 2 * side) * slips.deformation[hinge]
                )
            if abs(slips.deformation[hinge]) >= corners[hinge]:
                _lose_strength(slips, hinge, corners, memory, paths, onset)
            if moves[k] == 0:  # it has stopped, so the last in the list takes its place
                count -= 1
                moving[k], moves[k], is_moving[i] = moving[count], moves[count], False
                for j in range(count):
                    relief[k, j] = relief[j, k] = relief[count, count if j == k else j]
        if not standing:
            return COLLAPSED, step + 1
    return FINISHED, len(ground)
