"""The model of a concrete moment frame, and the forces that its yielding beams put on its columns. All in SI.

The strength of a Takeda hinge cannot change with the axial force. But the sign of a column's moment shows the
direction of sway, so each sign gets the strength at the axial force of the mechanism in that direction. Above the base,
higher modes weaken that relation, so the strength there is limited to its value under gravity alone.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pbpd_lab.building import Building, sum_above
from pbpd_lab.components import ConcreteSection
from pbpd_lab.components.concrete import CRACKED
from pbpd_lab.components.concrete_beams import Beam
from pbpd_lab.design.method.column_trees import hinge_shear, joint_moment
from pbpd_lab.design.sizing.mechanism import beams_beside, clear_spans
from pbpd_lab.design.system import Plan
from pbpd_lab.model.frame import Frame
from pbpd_lab.model.rules import Takeda
from pbpd_lab.model.structure import Member, SectionDetails
from pbpd_lab.units import Array


class Layout(NamedTuple):
    """The bays, and each floor's beam load. By floor and column line, the `offsets` from the centerlines to the
    hinges, and the `point_loads`.

    Column lines are counted from 0, and `sway` is 1 to the right and −1 to the left. `moments` holds the beams'
    sagging strengths by floor, and then their hogging strengths.
    """

    spans: Array
    loads: Array
    offsets: Array
    point_loads: Array

    @property
    def clear(self) -> Array:
        """L′, the distance between each beam's hinges, by floor and bay."""
        return clear_spans(self.spans, self.offsets)

    @staticmethod
    def strengths(beams: Sequence[Beam]) -> Array:
        """The beams' nominal moments by floor: a row for sagging, and a row for hogging."""
        return np.array([beam.moments for beam in beams]).T

    def _sides(self, line: int, sway: int) -> list[tuple[Array, int]]:
        """L′ of the bays beside a line. A beam that hogs there has the sign 1, and pushes the column down."""
        clear = self.clear
        return [(clear[:, bay], sign) for bay, sign in beams_beside(line, sway, len(self.spans))]

    def tributary(self, line: int) -> float:
        """The width of floor that a column line carries, in m."""
        return float(self.spans[max(line - 1, 0) : line + 1].sum() / 2)

    def axial_range(self, moments: Array, line: int, sway: int) -> Array:
        """The compression in each story: a row for gravity alone, and a row for the mechanism."""
        sides, points = self._sides(line, sway), self.point_loads[:, line]
        carried = sum(clear / 2 + self.offsets[:, line] for clear, _ in sides)
        shears = sum(sign * moments.sum(axis=0) / clear for clear, sign in sides)
        gravity = self.loads * self.tributary(line) + points
        return np.array([sum_above(gravity), sum_above(self.loads * carried + points + shears)])

    def joint_moments(self, moments: Array, line: int, sway: int) -> Array:
        """The moment that the beams apply at the centerline of each joint."""
        joints, offset = np.zeros(len(self.loads)), self.offsets[:, line]
        for clear, sign in self._sides(line, sway):
            load = sign * self.loads
            shear = hinge_shear(end_moments=moments.sum(axis=0), clear_span=clear, load=load)
            joints += joint_moment(moment=moments[1 if sign > 0 else 0], shear=shear, offset=offset, load=load)
        return joints


def concrete_frame(
    plan: Plan,
    building: Building,
    layout: Layout,
    beams: Sequence[Beam],
    columns: Mapping[str, Sequence[ConcreteSection]],
) -> Frame:
    """Cracked members on centerlines, with a Takeda hinge at each end."""
    builder, moments = plan.builder(building), layout.strengths(beams)
    joints = builder.grid(plan.positions)

    def cracked(role: str, story: int, place: int, ends: Sequence[int], size: ConcreteSection) -> Member:
        shape, name = size.si, f"{role} {story}-{place + 1}"
        modulus = shape.materials.concrete_modulus
        stiffnesses = modulus * shape.area, CRACKED[role] * modulus * shape.inertia
        return Member(name, role, story, ends[0], ends[1], *stiffnesses, size.name, details=SectionDetails(size))

    def hinge(member: int, location: str, at: float, strengths: Sequence[float], designated: bool) -> None:
        rule = Takeda(builder.sway_stiffness(member))
        builder.hinge(member, location, at, strengths[0], designated, hogging=strengths[1], rule=rule)

    for story, (size, load) in enumerate(zip(beams, layout.loads.tolist(), strict=True), 1):
        (sagging, hogging), offsets = size.moments, layout.offsets[story - 1].tolist()
        for bay in range(len(layout.spans)):
            beam = builder.add(cracked("beam", story, bay, joints[story][bay : bay + 2], size)._replace(load=load))
            rule = Takeda(builder.sway_stiffness(beam))
            builder.beam_hinges(beam, sagging, hogging=hogging, offset=(offsets[bay], offsets[bay + 1]), rule=rule)

    kinds = plan.kinds
    axial = np.array([[layout.axial_range(moments, line, sway) for sway in (-1, 1)] for line in range(len(kinds))])
    for story in range(1, len(beams) + 1):
        for line, kind in enumerate(kinds):
            section, ends = columns[kind][story - 1], (joints[story - 1][line], joints[story][line])
            column = builder.add(cracked("column", story, line, ends, section)._replace(kind=kind))
            # Swaying left sags a column's bottom and hogs its top.
            forces = axial[line, ..., story - 1]
            strengths = section.si.least_moment(forces).tolist()
            base = section.si.least_moment(forces[:, 1:]).tolist()
            hinge(column, "bottom", 0.0, base if story == 1 else strengths, story == 1)
            hinge(column, "top", 1.0, strengths[::-1], False)
    return plan.frame(builder)
