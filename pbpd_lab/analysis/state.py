"""A frame at one instant: its displacements and its member forces."""

from dataclasses import dataclass, field

from pbpd_lab.model.frame import Frame, member_index, story_maxima
from pbpd_lab.solver.solution import Solution
from pbpd_lab.units import Array, Quantity


@dataclass(frozen=True)
class MemberForces:
    """The forces in one member. A beam starts at its left end, and a column at its bottom.

    - `axial_force`: the axial force, positive in tension.
    - `start_shear`, `end_shear`: the shears at the two ends.
    - `start_moment`, `end_moment`: the end moments, positive if they put a beam's bottom or a column's right in
      tension.
    - `peak_moment`: the largest absolute moment along the member.
    """

    axial_force: Quantity
    start_shear: Quantity
    end_shear: Quantity
    start_moment: Quantity
    end_moment: Quantity
    peak_moment: Quantity


@dataclass(frozen=True, eq=False)
class FrameState:
    """The displacements and member forces of a frame under one load, including the effects of gravity.

    - `frame`: the frame that was analyzed.
    """

    frame: Frame = field(repr=False)
    si: Solution = field(repr=False)

    @property
    def floor_displacements(self) -> Quantity:
        """The lateral displacement of each floor."""
        return self.frame.building.units.length(self.si.sways)

    @property
    def story_drifts(self) -> Array:
        """The drift ratio of each story."""
        return self.si.model.drifts @ self.si.sways

    @property
    def roof_drift(self) -> float:
        """The roof's lateral displacement over its height."""
        return float(self.si.sways[-1] / self.frame.building.si.levels[-1])

    def member(self, name: str) -> MemberForces:
        """Return the `MemberForces` of one member.

        - `name`: the member's name, such as ``"beam 2-1"`` (floor 2, bay 1) or ``"column 1-2"`` (story 1, line 2).
        """
        index, model, units = member_index(self.frame, name), self.si.model, self.frame.building.units
        axial, start, end = self.si.forces[index]
        sway_shear = (start + end) / model.lengths[index]
        gravity_shear = model.member_loads[index] * model.lengths[index] / 2
        return MemberForces(
            axial_force=units.force(axial),
            start_shear=units.force(sway_shear + gravity_shear),
            end_shear=units.force(sway_shear - gravity_shear),
            start_moment=units.moment(-start),
            end_moment=units.moment(end),
            peak_moment=units.moment(self.si.peak_moments[index]),
        )

    def peak_moments(self, role: str) -> Quantity:
        """Return the largest absolute moment in each story among the members of one role.

        - `role`: the kind of member, such as ``"beam"`` or ``"column"``.
        """
        return self.frame.building.units.moment(story_maxima(self.frame, role, self.si.peak_moments))


def state_of(frame: Frame, sways: Array, slips: Array) -> FrameState:
    return FrameState(frame, Solution(frame.si, sways, slips))
