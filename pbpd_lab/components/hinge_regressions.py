"""Published regressions for the modified Ibarra-Medina-Krawinkler hinge. Rotations are in radians, and the rest in SI.

The coefficients were read from public programs that use them, and not from the papers.
"""

import math
from typing import NamedTuple


class Fit(NamedTuple):
    """The first six fields are those of `analysis.Deterioration`. `outside` names inputs outside the tested range."""

    capping_ratio: float
    cap_rotation: float
    post_cap_rotation: float
    residual_strength: float
    ultimate_rotation: float
    cyclic_capacity: float
    outside: tuple[str, ...] = ()


# For θp, θpc and Λ: a factor, and the powers of h/tw, bf/2tf, Lb/ry, L/d, d/533 mm and Fy/355 MPa.
_REDUCED = (
    (0.19, -0.314, -0.1, -0.185, 0.113, -0.76, -0.07),
    (9.52, -0.513, -0.863, -0.108, 0, 0, -0.36),
    (585, -1.14, -0.632, -0.205, 0, 0, -0.391),
)
_DEEP = (
    (0.318, -0.55, -0.345, -0.023, 0.09, -0.33, -0.13),
    (7.5, -0.61, -0.71, -0.11, 0, -0.161, -0.32),
    (536, -1.26, -0.525, -0.13, 0, 0, -0.291),
)
_SHALLOW = (
    (0.0865, -0.36, -0.14, 0, 0.34, -0.721, -0.23),
    (5.63, -0.565, -0.8, 0, 0, -0.28, -0.43),
    (495, -1.34, -0.595, 0, 0, 0, -0.36),
)


def _outside(*inputs: tuple[str, float, float, float]) -> tuple[str, ...]:
    return tuple(
        f"{name} = {value:.3g} (tested from {low:g} to {high:g})"
        for name, value, low, high in inputs
        if not low <= value <= high
    )


def steel_beam(
    web: float, flange: float, unbraced: float, span: float, depth: float, yield_stress: float, *, reduced: bool
) -> Fit:
    """Lignos and Krawinkler (2011), from h/tw, bf/2tf, Lb/ry and the shear span over the depth."""
    ratios = web, flange, unbraced, span, depth / 0.533, yield_stress / 355e6
    rows = _REDUCED if reduced else _DEEP if depth > 0.533 else _SHALLOW
    cap, post_cap, capacity = (factor * math.prod(map(pow, ratios, powers)) for factor, *powers in rows)
    outside = _outside(
        ("h/tw", web, 20, 55),
        ("bf/2tf", flange, 4, 8),
        ("Lb/ry", unbraced, 20, 80),
        ("L/d", span, 2.5, 7),
        ("depth in mm", 1000 * depth, 533 if reduced else 0, 914),
        ("Fy in MPa", yield_stress / 1e6, 240, 450),
    )
    return Fit(1.1, min(cap, 0.2), post_cap, 0.4, 0.2, capacity, outside)


def steel_column(web: float, unbraced: float, load: float) -> Fit:
    """Lignos et al. (2019), from h/tw, Lb/ry and the gravity load over the squash load."""
    left = 1 - load
    if load <= 0.35:
        capacity = 25_500 * web**-2.14 * unbraced**-0.53 * left**4.92
    else:
        capacity = 268_000 * web**-2.3 * unbraced**-1.3 * left**1.19
    return Fit(
        capping_ratio=min(max(12.5 * web**-0.2 * unbraced**-0.4 * left**0.4, 1), 1.3),
        # The source's limit of 0.2 exceeds its ultimate rotation.
        cap_rotation=min(294 * web**-1.7 * unbraced**-0.7 * left**1.6, 0.15),
        post_cap_rotation=min(90 * web**-0.8 * unbraced**-0.8 * left**2.5, 0.3),
        residual_strength=0.5 - 0.4 * load,
        ultimate_rotation=0.15,
        cyclic_capacity=min(capacity, 3),
        outside=_outside(("h/tw", web, 3.7, 57.5), ("Lb/ry", unbraced, 38, 120), ("P/Py", load, 0, 0.75)),
    )


def concrete(load: float, hoops: float, strength: float, buckling: float, bars: float) -> Fit:
    """The regression of Haselton et al. for a concrete member, including bond slip of its bars.

    `load` is P/(Ag f′c), `hoops` and `bars` are the ratios of steel, and `buckling` is (s/db) √(fy/100 MPa).
    The source has no residual strength or ultimate rotation. We keep a tenth, until the falling branch would end.
    """
    confinement = 0.02 + 40 * hoops
    materials = 0.54 ** (0.01 * strength / 1e6) * 0.66 ** (0.1 * buckling) * 2.27 ** (10 * bars)
    cap = 0.12 * 1.55 * 0.16**load * confinement**0.43 * materials
    post_cap = min(0.76 * 0.031**load * confinement**1.02, 0.1)
    outside = _outside(("P/(Ag f′c)", load, 0, 0.7), ("the hoops' ratio", hoops, 0.002, 0.02))
    return Fit(1.13, cap, post_cap, 0.1, cap + post_cap, 30 * 0.3**load * cap, outside)
