"""Strain compatibility in a rectangular reinforced-concrete section, in SI units.

Compression is positive, depths are measured from the top face, and moments are taken about mid-depth.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from pbpd_lab.units import Array

CRUSHING_STRAIN = 0.003
_PEAK_STRAIN = 0.002  # where the concrete's parabola levels off
_LAYERS = 400
_AXES = np.concatenate([[1e-12], np.geomspace(0.003, 3, 400), [1e6]])  # the neutral axes tried, over the depth


class Materials(NamedTuple):
    concrete_strength: float
    yield_stress: float
    steel_modulus: float

    @property
    def yield_strain(self) -> float:
        return self.yield_stress / self.steel_modulus

    @property
    def root(self) -> float:
        """√f′c with f′c in MPa, as a stress: the measure of concrete's tensile strength."""
        return 1e3 * math.sqrt(self.concrete_strength)

    @property
    def shear_root(self) -> float:
        """The √f′c used for shear strength, which is at most 8.3 MPa."""
        return min(self.root, 8.3e6)

    @property
    def tie_stress(self) -> float:
        """The yield stress used for shear strength. It is at most 420 MPa, to keep the cracks narrow."""
        return min(self.yield_stress, 420e6)

    @property
    def concrete_modulus(self) -> float:
        return 4700 * self.root

    @property
    def block_ratio(self) -> float:
        """β₁: the depth of the stress block over that of the neutral axis."""
        return min(max(0.85 - 0.05 * (self.concrete_strength - 28e6) / 7e6, 0.65), 0.85)


def _bisect(rising: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Find the roots of many increasing functions at once, by bisection."""
    for _ in range(50):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


@dataclass(frozen=True)
class Rectangle:
    """Rows of `bars` are evenly spaced from top to bottom, with the outer rows' centers `cover` from the faces.

    If they are not, `places` gives the depth of each row and `diameters` its bars. That layout must be symmetric.
    """

    width: float
    depth: float
    bars: tuple[int, ...]
    bar_diameter: float
    cover: float
    materials: Materials
    places: tuple[float, ...] = ()
    diameters: tuple[float, ...] = ()

    @property
    def area(self) -> float:
        return self.width * self.depth

    @property
    def inertia(self) -> float:
        return self.width * self.depth**3 / 12

    @property
    def bar_area(self) -> float:
        return math.pi * self.bar_diameter**2 / 4

    @cached_property
    def steel_area(self) -> float:
        if self.diameters:
            return float(self._rows[1].sum())
        return sum(self.bars) * self.bar_area

    @property
    def steel_ratio(self) -> float:
        return self.steel_area / self.area

    @property
    def tensile_strength(self) -> float:
        return self.materials.yield_stress * self.steel_area

    @property
    def axial_strength(self) -> float:
        """0.8 of the squash load, which allows for accidental eccentricity in a tied column."""
        return 0.8 * (0.85 * self.materials.concrete_strength * (self.area - self.steel_area) + self.tensile_strength)

    @cached_property
    def flipped(self) -> Self:
        return replace(self, bars=self.bars[::-1])

    @cached_property
    def _rows(self) -> tuple[Array, Array]:
        """The depth and the area of each row of bars."""
        if self.places:
            return np.array(self.places), np.pi / 4 * np.multiply(self.bars, np.square(self.diameters))
        return np.linspace(self.cover, self.depth - self.cover, len(self.bars)), np.array(self.bars) * self.bar_area

    def at_crushing(self, neutral_axis: Array) -> tuple[Array, Array]:
        """Axial force and moment when the top crushes, with a uniform block of 0.85 f′c for the concrete."""
        (fc, fy, modulus), (y, areas), c = self.materials, self._rows, neutral_axis[:, None]
        block = np.minimum(self.materials.block_ratio * neutral_axis, self.depth)
        diameters = np.array(self.diameters or self.bar_diameter)
        displaced = np.clip((block[:, None] - y) / diameters + 0.5, 0, 1)  # of each bar, by the block
        bars = areas * (np.clip(modulus * CRUSHING_STRAIN * (1 - y / c), -fy, fy) - 0.85 * fc * displaced)
        concrete = 0.85 * fc * self.width * block
        return concrete + bars.sum(axis=1), concrete * (self.depth - block) / 2 + bars @ (self.depth / 2 - y)

    @cached_property
    def _neutral_axes(self) -> Array:
        strain = self.materials.yield_strain / CRUSHING_STRAIN
        corners = np.outer(self._rows[0], [1 / (1 + strain), 1 / max(1 - strain, 1e-3)])  # where a row yields
        return np.sort(np.append(self.depth * _AXES, corners))

    @cached_property
    def interaction(self) -> tuple[Array, Array]:
        """The whole diagram, from pure tension to pure compression, finely enough to interpolate in."""
        return self.at_crushing(self._neutral_axes)

    def neutral_axis(self, axial: float) -> float:
        """c at the nominal moment, but no more than the depth."""
        return min(float(np.interp(axial, self.interaction[0], self._neutral_axes)), self.depth)

    def moment(self, axial: float = 0.0) -> float:
        """The nominal sagging moment at an axial force that the section can carry."""
        return float(np.interp(axial, *self.interaction))

    def least_moment(self, axial: Array) -> Array:
        """The least Mn over the axial forces along the last axis. Outside the diagram it is almost zero."""
        return np.maximum(np.interp(axial, *self.interaction).min(axis=-1), 1e-9)

    def _at_strain(self, top: Array, curvature: Array) -> tuple[Array, Array]:
        """Axial force and moment from thin layers. The concrete follows a parabola to 0.85 f′c, and has no tension."""
        (fc, fy, modulus), (rows, areas) = self.materials, self._rows
        y = np.append((np.arange(_LAYERS) + 0.5) * self.depth / _LAYERS, rows)
        strain = np.asarray(top)[..., None] - np.asarray(curvature)[..., None] * y
        concrete = 0.85 * fc * (1 - (1 - np.clip(strain / _PEAK_STRAIN, 0, 1)) ** 2)
        forces = concrete * np.append(np.full(_LAYERS, self.area / _LAYERS), -areas)
        forces[..., _LAYERS:] += areas * np.clip(modulus * strain[..., _LAYERS:], -fy, fy)
        return forces.sum(axis=-1), forces @ (self.depth / 2 - y)

    def _top_strain(self, axial: float, curvature: Array) -> Array:
        reach = 2 * max(self.materials.yield_strain, _PEAK_STRAIN) + curvature * self.depth
        return _bisect(lambda top: self._at_strain(top, curvature)[0] - axial, -reach, reach)

    def bend(self, axial: float, curvature: Array) -> Array:
        """The moment at each curvature."""
        return self._at_strain(self._top_strain(axial, curvature), curvature)[1]

    def curvature_at(self, axial: float, depth: float, strain: float) -> float:
        """The curvature at which the fiber at `depth` reaches `strain`: compression above, or tension below."""
        sign, least, most = -math.copysign(1, strain), np.array(0.0), np.array(10 / self.depth)
        return float(_bisect(lambda phi: sign * (self._at_strain(strain + phi * depth, phi)[0] - axial), least, most))

    def yield_curvature(self, axial: float) -> float:
        """The curvature at which the bottom bars yield, or the top concrete reaches its peak stress if sooner."""
        bars = self.curvature_at(axial, self.depth - self.cover, -self.materials.yield_strain)
        return min(bars, self.curvature_at(axial, 0.0, _PEAK_STRAIN))
