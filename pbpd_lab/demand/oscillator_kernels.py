"""Inner loops for oscillators with one degree of freedom.

A yielding spring is measured in its own yield displacement and yield force, so oscillators of one period differ
only in how strongly they are loaded. They advance side by side, in loops that the compiler vectorizes.
"""

import cmath
import math

import numpy as np

from pbpd_lab.compiled import kernel
from pbpd_lab.units import Array

LANES = 32  # oscillators that advance together
# Their state is one flat array with a row for each variable. Fixed offsets prove to the compiler that no rows overlap.
# The last three variables have two rows: one for each direction, positive first, with that direction taken as positive.
_X, _STEP, _FORCE, _GAIN, _LARGEST, _PEAK, _ORIGIN, _STIFFNESS, _END = (
    row * LANES for row in (0, 1, 2, 3, 4, 5, 7, 9, 11)
)
_SINGLE_LANES = 2 * LANES  # oscillators that advance together in single precision; twice as many take hardly longer
_SCAN_RATIO = 1.02  # between one trial strength and the next
_REFINEMENT = 8  # further trials within the step that passes the target
LARGEST_REDUCTION = 1e4


@kernel
def _peak_within(offset: float, slope: float, free: complex, root: complex, span: float) -> float:
    """The largest |offset + slope t + Re(free e^(root t))| for t from 0 to `span`.

    The curve touches its convex envelope once a cycle, so the peak lies in the first cycle or the last.
    """
    window, peak = min(span, 2 * math.pi / root.imag), 0.0
    for start in range(16):
        inset = window * (start // 2 + 0.5) / 8
        t = span - inset if start % 2 else inset
        for _ in range(5):  # Newton's method on the velocity
            wave = free * cmath.exp(root * t)
            peak = max(peak, abs(offset + slope * t + wave.real))
            curvature = (root * root * wave).real
            if curvature != 0:
                t = min(max(t - (slope + (root * wave).real) / curvature, 0.0), span)
    return peak


@kernel
def elastic_peak(load: Array, span: float, damping: float) -> float:
    """The exact peak of y″ + 2ξy′ + y = load, from rest, for a load that is linear between samples `span` apart."""
    root = complex(-damping, math.sqrt(1 - damping * damping))
    turn = cmath.exp(root * span)
    bulge = min(span * span / 8, 2.0)  # how far a free vibration of unit amplitude can rise above a chord
    peak = 0.0
    for sweep in range(2):  # the first pass finds the peak at the samples, so that the second examines few steps
        y = velocity = 0.0
        for i in range(len(load) - 1):
            slope = (load[i + 1] - load[i]) / span
            offset = load[i] - 2 * damping * slope
            free = complex(y - offset, (slope - velocity - damping * (y - offset)) / root.imag)
            before, wave = y, free * turn
            y, velocity = offset + slope * span + wave.real, slope + (root * wave).real
            peak = max(peak, abs(y))
            if sweep and max(abs(before), abs(y)) + bulge * (abs(free.real) + abs(free.imag)) > peak:
                peak = max(peak, _peak_within(offset, slope, free, root, span))
    return peak


@kernel
def _at_rest() -> Array:
    state = np.zeros(_END)
    for j in range(2 * LANES):
        state[_PEAK + j] = state[_STIFFNESS + j] = 1.0
    return state


@kernel
def _bilinear(elastic: float, x: float, hardening: float) -> float:
    """The force at `x`: the `elastic` trial, kept between two parallel yield lines."""
    return min(max(elastic, hardening * (x + 1) - 1), hardening * (x - 1) + 1)


@kernel
def _move_degrading(state: Array, hardening: float, pinch_x: float, pinch_y: float) -> None:
    """Move each spring by its step: unload to zero force, reload through the knee to the last peak, then yield."""
    for j in range(LANES):
        k = j + LANES
        peaks, origins = (state[_PEAK + j], state[_PEAK + k]), (state[_ORIGIN + j], state[_ORIGIN + k])
        stiffnesses = state[_STIFFNESS + j], state[_STIFFNESS + k]

        # Mirror the spring so that it moves forward.
        forward = state[_STEP + j] >= 0
        sign = 1.0 if forward else -1.0
        peak, origin = (peaks[0], origins[0]) if forward else (peaks[1], origins[1])
        ahead, behind = stiffnesses if forward else (stiffnesses[1], stiffnesses[0])
        start, force = sign * state[_X + j], sign * state[_FORCE + j]
        x = start + sign * state[_STEP + j]

        origin = start - force / behind if force <= 0 else origin
        top = 1 + hardening * (peak - 1)
        knee = origin + pinch_x * (peak - (1 - pinch_y) * top / ahead - origin)
        if x >= peak:
            base, rise, run = top, hardening * (x - peak), 1.0
        elif x >= knee:
            base, rise, run = top, (1 - pinch_y) * top * (x - peak), peak - knee
        else:
            base, rise, run = 0.0, pinch_y * top * (x - origin), knee - origin
        reloading = min(max(force, 0.0) + ahead * (x - max(start, origin)), base + rise / run)
        force = behind * (x - origin) if x < origin else reloading
        peak = max(peak, x)
        ahead = max(math.sqrt(peak), 1 + hardening * (peak - 1)) / peak

        state[_X + j], state[_FORCE + j] = sign * x, sign * force
        state[_PEAK + j], state[_PEAK + k] = (peak, peaks[1]) if forward else (peaks[0], peak)
        state[_ORIGIN + j], state[_ORIGIN + k] = (origin, origins[1]) if forward else (origins[0], origin)
        state[_STIFFNESS + j], state[_STIFFNESS + k] = (ahead, behind) if forward else (behind, ahead)


@kernel
def follow(path: Array, hardening: float, pinch_x: float, pinch_y: float) -> tuple[Array, Array]:
    """The force in a spring along a path, and the stiffness with which it would unload. No pinch means bilinear."""
    state, force, stiffness = _at_rest(), np.zeros(len(path)), np.zeros(len(path))
    for i in range(len(path)):
        state[_STEP] = path[i] - state[_X]
        if pinch_x:
            _move_degrading(state, hardening, pinch_x, pinch_y)
        else:
            state[_X], state[_FORCE] = path[i], _bilinear(state[_FORCE] + state[_STEP], path[i], hardening)
        force[i] = state[_FORCE]
        stiffness[i] = state[_STIFFNESS if force[i] >= 0 else _STIFFNESS + LANES]
    return force, stiffness


@kernel
def peak_ductilities(
    load: Array,
    substeps: int,
    span: float,
    damping: float,
    gains: Array,
    path: Array,
    hardening: float,
    pinch_x: float,
    pinch_y: float,
) -> Array:
    """The peaks of x″ + 2ξx′ + f(x) = gain × load for up to LANES gains, by central differences.

    Samples are `span` apart. If `path` is not empty, it receives the first oscillator's x at every substep.
    """
    h = 2 * math.sin(span / substeps / 2)  # in place of the step itself, this makes the elastic period exact
    keep, push = (1 - damping * h) / (1 + damping * h), h * h / (1 + damping * h)
    state, lanes = _at_rest(), min(len(gains), LANES)
    for j in range(lanes):
        state[_GAIN + j] = gains[j]
        state[_STEP + j] = -h * h / 2 * gains[j] * load[0]  # the step before the start, for zero velocity
    for i in range(len(load) - 1):
        slope = (load[i + 1] - load[i]) / substeps
        for part in range(substeps):
            now = load[i] + slope * part
            for j in range(lanes):
                step = keep * state[_STEP + j] + push * (state[_GAIN + j] * now - state[_FORCE + j])
                x = state[_X + j] + step
                state[_STEP + j], state[_LARGEST + j] = step, max(state[_LARGEST + j], abs(x))
                if not pinch_x:  # in the same loop, so that the state is read only once
                    state[_X + j], state[_FORCE + j] = x, _bilinear(state[_FORCE + j] + step, x, hardening)
            if pinch_x:
                _move_degrading(state, hardening, pinch_x, pinch_y)
            if len(path):
                path[i * substeps + part + 1] = state[_X]
    return state[_LARGEST : _LARGEST + len(gains)]


@kernel
def _scan_bilinear(load: Array, substeps: int, span: float, damping: float, gains: Array, hardening: float) -> Array:
    """`peak_ductilities` for up to _SINGLE_LANES bilinear springs, in single precision (about five digits)."""
    h, single = 2 * math.sin(span / substeps / 2), np.float32
    loss, push = single(2 * damping * h / (1 + damping * h)), single(h * h / (1 + damping * h))
    slope, reach, state = single(hardening), single(1 - hardening), np.zeros(2 * _PEAK, np.float32)
    at_x, at_step, at_force, at_gain, at_largest = 2 * _X, 2 * _STEP, 2 * _FORCE, 2 * _GAIN, 2 * _LARGEST
    for j in range(len(gains)):
        state[at_gain + j], state[at_step + j] = gains[j], -h * h / 2 * gains[j] * load[0]
    for i in range(len(load) - 1):
        rise = (load[i + 1] - load[i]) / substeps
        for part in range(substeps):
            now = single(load[i] + rise * part)
            for j in range(_SINGLE_LANES):
                step, force = state[at_step + j], state[at_force + j]
                step += push * (state[at_gain + j] * now - force) - loss * step
                x = state[at_x + j] + step
                state[at_force + j] = min(max(force + step, slope * x - reach), slope * x + reach)
                state[at_x + j], state[at_step + j] = x, step
                state[at_largest + j] = max(state[at_largest + j], abs(x))
    return state[at_largest : at_largest + len(gains)]


@kernel
def _scan(motion: tuple[Array, int, float, float], gains: Array, rule: tuple[float, float, float]) -> Array:
    """The peak ductility for each of any number of gains."""
    (load, substeps, span, damping), (hardening, pinch_x, pinch_y) = motion, rule
    peaks, lanes = np.zeros(len(gains)), LANES if pinch_x else _SINGLE_LANES
    for first in range(0, len(gains), lanes):
        batch = gains[first : first + lanes]
        if pinch_x:
            found = peak_ductilities(load, substeps, span, damping, batch, np.zeros(0), hardening, pinch_x, pinch_y)
            for j in range(len(batch)):
                peaks[first + j] = found[j]
        else:
            rough = _scan_bilinear(load, substeps, span, damping, batch, hardening)
            for j in range(len(batch)):
                peaks[first + j] = rough[j]
    return peaks


@kernel
def least_reductions(
    motion: tuple[Array, int, float, float], elastic: float, targets: Array, rule: tuple[float, float, float]
) -> Array:
    """The least R at which each target ductility is reached, or NaN. `motion` is as in `peak_ductilities`.

    Ductility is not monotonic in strength, so this scans down from the `elastic` strength. Bisection could miss.
    """
    count, gains = len(targets), np.zeros(LANES if rule[1] else _SINGLE_LANES)
    factors, reached = np.full((count, _REFINEMENT + 2), np.nan), np.zeros((count, _REFINEMENT + 2))
    factor, ductility, left = 1.0, 1.0, count
    while left and factor <= LARGEST_REDUCTION:
        for j in range(len(gains)):
            gains[j] = factor * _SCAN_RATIO ** (j + 1) / elastic
        for peak in _scan(motion, gains, rule):
            for k in range(count):
                if peak >= targets[k] and math.isnan(factors[k, 0]):
                    for j in range(_REFINEMENT + 2):
                        factors[k, j] = factor * (1 + (_SCAN_RATIO - 1) * j / (_REFINEMENT + 1))
                    reached[k, 0], reached[k, -1], left = ductility, peak, left - 1
            factor, ductility = factor * _SCAN_RATIO, peak

    gains, found = np.zeros(count * _REFINEMENT), np.full(count, np.nan)
    for n in range(len(gains)):
        gains[n] = factors[n // _REFINEMENT, n % _REFINEMENT + 1] / elastic
    between = _scan(motion, gains, rule)
    for n in range(len(gains)):
        reached[n // _REFINEMENT, n % _REFINEMENT + 1] = between[n]
    for k in range(count):
        for j in range(_REFINEMENT, -1, -1):
            if reached[k, j + 1] >= targets[k]:
                part = (targets[k] - reached[k, j]) / (reached[k, j + 1] - reached[k, j])
                found[k] = factors[k, j] + part * (factors[k, j + 1] - factors[k, j])
    return found
