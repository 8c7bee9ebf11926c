"""Coupled walls as an equivalent frame: a column on each wall's centroid, with rigid arms out to the beams. All in SI.

A wall in tension cracks and softens, and its moment moves to the wall in compression. Elastic columns cannot model
that, so the walls of a story all get their mean strength, taken at the axial forces of the mechanism.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pbpd_lab.building import Building
from pbpd_lab.components.concrete_walls import Wall
from pbpd_lab.components.coupling_beams import USUAL_RISE, CouplingBeam
from pbpd_lab.components.strain_compatibility import Materials
from pbpd_lab.design.system import Plan
from pbpd_lab.model.builder import Builder
from pbpd_lab.model.frame import Frame
from pbpd_lab.model.rules import Takeda
from pbpd_lab.model.structure import Member
from pbpd_lab.units import Array

_RIGID = 1e4  # an arm's stiffness over its beam's


class WallLayout(NamedTuple):
    """The distances between centroids, the walls' length, the beams' depth, and the gravity by story and wall."""

    spans: Array
    length: float
    depth: float
    gravity: Array
    materials: Materials

    @property
    def openings(self) -> Array:
        """The clear distance between the walls of each bay, in m."""
        return self.spans - self.length

    def angles(self, beam: CouplingBeam | None = None) -> Array:
        """α: the slope of the diagonal bars in each bay. Before a `beam` is known, they have the usual rise."""
        if beam is None:
            return np.arctan(USUAL_RISE * self.depth / self.openings)
        return np.array([beam.slope(opening) for opening in self.openings.tolist()])

    def yield_rotations(self, beam: CouplingBeam | None = None) -> Array:
        """The chord rotation that strains a diagonal to yield."""
        return 2 * self.materials.yield_strain / np.sin(2 * self.angles(beam))

    @property
    def yield_curvature(self) -> float:
        """The yield curvature of a wall's bilinear curve, in 1/m. It depends little on the bars or the axial force."""
        return 2 * self.materials.yield_strain / self.length

    def beam_shears(self, beam: CouplingBeam) -> Array:
        """Vn = 2 A fy sin α in each bay."""
        return 2 * beam.diagonal_area * self.materials.yield_stress * np.sin(self.angles(beam))


@dataclass(frozen=True)
class Coupling:
    """The forces that the `beams` of all floors apply to the walls when they yield."""

    layout: WallLayout
    beams: Sequence[CouplingBeam]

    @cached_property
    def _shears(self) -> Array:
        return np.array([self.layout.beam_shears(beam) for beam in self.beams])

    @cached_property
    def floor_moments(self) -> Array:
        """Σ Vn L at each floor."""
        return self._shears @ self.layout.spans

    def axial_forces(self, overstrength: float = 1.0) -> Array:
        """The compression by sway, to the right and then to the left, by wall and by story."""
        lifts = overstrength * self._shears[::-1].cumsum(axis=0)[::-1]
        pressed = -np.diff(np.pad(lifts, ((0, 0), (1, 1))))
        return np.array([(self.layout.gravity + sway * pressed).T for sway in (1, -1)])

    @cached_property
    def _nominal(self) -> Array:
        return self.axial_forces()

    def strengths(self, wall: Wall, story: int) -> Array:
        """Each wall's nominal moment, in the sway that gives the smaller sum."""
        moments = np.maximum(np.interp(self._nominal[..., story - 1], *wall.si.interaction), 1e-9)
        return moments[moments.sum(axis=1).argmin()]


def coupled_walls(
    plan: Plan, building: Building, coupling: Coupling, walls: Sequence[Wall], shear_span: float, hinging: int
) -> Frame:
    """Build the model. Each member's stiffness is its strength over its yield deformation.

    `shear_span` is the height of the resultant of the lateral forces.
    The lowest `hinging` stories are meant to yield, though not at the top of the second.
    """
    builder, layout, centers = plan.builder(building), coupling.layout, plan.positions
    tributaries = np.convolve(layout.spans, [0.5, 0.5]).tolist()
    for level, load in enumerate(plan.loads(building).tolist(), 1):
        for x, width in zip(centers, tributaries, strict=True):
            builder.add_load(builder.joint(x, level), load * width)
        for bay in range(len(layout.spans)):
            _add_beam(builder, layout, coupling.beams[level - 1], level, bay, centers)

    for story, wall in enumerate(walls, 1):
        strength = float(coupling.strengths(wall, story).mean())
        flexural = strength / layout.yield_curvature
        axial = flexural * wall.si.area / wall.si.inertia  # cracking softens the whole section alike
        for line, x in enumerate(centers, 1):
            ends = builder.joint(x, story - 1), builder.joint(x, story)
            member = Member(f"wall {story}-{line}", "wall", story, *ends, axial, flexural, wall.name)
            index = builder.add(member._replace(shear_stiffness=axial / 3))
            # A hinge is in series with the whole cantilever, not with one story of it.
            stiffness = 3 * flexural / shear_span
            for location, at in (("bottom", 0.0), ("top", 1.0)):
                designated = story == 1 or (story <= hinging and not at)
                builder.hinge(index, location, at, strength, designated, rule=Takeda(stiffness))
                last = builder.slips[-1]
                builder.slips[-1] = last._replace(hardening=last.hardening * stiffness / builder.sway_stiffness(index))
            builder.shear_yield(index, min(wall.tied_strength, wall.web_strength), False)
    return plan.frame(builder)


def _add_beam(
    builder: Builder, layout: WallLayout, beam: CouplingBeam, level: int, bay: int, centers: list[float]
) -> None:
    opening, shear, reach = float(layout.openings[bay]), float(layout.beam_shears(beam)[bay]), layout.length / 2
    stiffness = shear * opening / float(layout.yield_rotations(beam)[bay])  # V a, for a unit chord rotation
    axial, flexural = layout.materials.concrete_modulus * beam.width * beam.depth, stiffness * opening / 12
    left, right = centers[bay : bay + 2]
    nodes = [builder.joint(x, level) for x in (left, left + reach, right - reach, right)]
    name = f"{level}-{bay + 1}"
    builder.add(Member(f"left arm {name}", "arm", level, nodes[0], nodes[1], axial, _RIGID * flexural))
    builder.add(Member(f"right arm {name}", "arm", level, nodes[2], nodes[3], axial, _RIGID * flexural))
    member = Member(f"beam {name}", "beam", level, nodes[1], nodes[2], axial, flexural, str(beam), kind="coupling beam")
    builder.shear_yield(builder.add(member), shear, True)
    builder.slips[-1] = builder.slips[-1]._replace(rule=Takeda(stiffness))
