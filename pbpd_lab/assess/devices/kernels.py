"""The inner loop for an oscillator with a device: central differences in the two deformations."""

import math

import numpy as np

from pbpd_lab.compiled import kernel
from pbpd_lab.units import Array


@kernel
def _slide(stuck: float, relief: float, resistance: float, exponent: float) -> float:
    """Solve F = resistance × speed^exponent for the force in a slider, given that F = stuck − relief × speed."""
    load = abs(stuck)
    force = min(load, resistance * (load / relief) ** exponent)
    if exponent > 0 and force > 0:
        # Newton's method, which approaches a convex curve's root from above and so always converges.
        for _ in range(50):
            lost = relief * (force / resistance) ** (1 / exponent)
            change = (force + lost - load) / (1 + lost / (exponent * force))
            force -= change
            if change <= 1e-7 * force:
                break
    return math.copysign(force, stuck)


@kernel
def integrate(ground: Array, dt: float, keep: Array, push: Array, structure: Array, link: Array) -> Array:
    """Integrate the motion. Returns rows of the two deformations, their velocities, and their undamped forces.

    The next velocities are `keep` times the last, less `push` times the two forces and the ground's acceleration.
    """
    stiffness, strength, hardening = structure[0], structure[1], structure[2]
    spring, resistance, exponent, brace = link[0], link[2], link[3], link[4]
    out = np.zeros((6, len(ground)))
    u = d = plastic = slider = relaxed = 0.0
    lag = 1 / 3 if exponent > 0 else 0.0  # second-order backward differences; friction is exact without them
    v, w = push[0, 2] * ground[0] / 2, push[1, 2] * ground[0] / 2  # half a step before the start, to start at rest
    for i in range(len(ground)):
        force = hardening * stiffness * u + plastic
        device = spring * d + (slider if brace < math.inf else 0.0)
        v_next = keep[0, 0] * v + keep[0, 1] * w - push[0, 0] * force - push[0, 1] * device - push[0, 2] * ground[i]
        w_next = keep[1, 0] * v + keep[1, 1] * w - push[1, 0] * force - push[1, 1] * device - push[1, 2] * ground[i]
        # A rigid slider has no spring in series, so solve for its force implicitly.
        if resistance > 0 and brace == math.inf:
            slider = _slide(w_next / push[1, 1], 1 / push[1, 1], resistance, exponent)
            v_next, w_next, device = v_next - push[0, 1] * slider, w_next - push[1, 1] * slider, device + slider
        out[0, i], out[1, i], out[2, i], out[3, i] = u, d, (v + v_next) / 2, (w + w_next) / 2
        out[4, i], out[5, i] = force, device
        v, w = v_next, w_next
        u, d = u + v * dt, d + w * dt
        limit = (1 - hardening) * strength
        plastic = min(max(plastic + (1 - hardening) * stiffness * v * dt, -limit), limit)
        if resistance > 0 and brace < math.inf:
            stuck = slider + brace * w * dt
            slider = _slide(stuck - lag * relaxed, (1 - lag) * brace * dt, resistance, exponent)
            relaxed = stuck - slider
    return out
