"""Steps of sizing that several systems share."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from pbpd_lab.calculation import Term
from pbpd_lab.components import Section
from pbpd_lab.design.method.yielding_members import column_base_moment
from pbpd_lab.design.sizing.briefs import Brief, CodeBrief
from pbpd_lab.design.sizing.schedule import Checks, steel_shape
from pbpd_lab.design.system import Plan, System
from pbpd_lab.design.systems.columns import ColumnLine
from pbpd_lab.errors import NoSizeError

Members = TypeVar("Members")

_ROUNDS = 20
_FREE_ROUNDS = 2  # after these, sizes may only grow, so that the loop must end


def expected_strength(brief: Brief, system: System) -> Term:
    """List R_y on the sheet."""
    return brief.sheet.given("Expected over specified yield stress", "R_y", system.expected_strength)


def base_moment(brief: Brief, psi: float, bays: Term, truss_depth: Term | None = None) -> Term:
    """M_pc, which prevents a soft first story. The depth of a truss shortens the columns of that story."""
    sheet = brief.sheet
    margin = sheet.given("Margin against a soft story", "ψ", psi)
    h_1 = sheet.given("Height of the first story", "h_1", brief.building.si.heights[0], "m")
    height = h_1 - truss_depth if truss_depth else h_1
    moment = column_base_moment(psi=margin, base_shear=brief.base_shear, bays=bays, story_height=height)
    return sheet.step("Column base moment", "M_pc", moment, "N*m")


def steel_columns(
    brief: Brief,
    plan: Plan,
    kind: str,
    shapes: Sequence[Section],
    beams: Sequence[Section],
    forces: Sequence[Sequence[float]],
    *,
    hinging: bool = False,
    read: Callable[[object], Section] = steel_shape,
) -> list[Section]:
    """Choose one kind of column. `forces` has each story's axial force and moment, and may have its shear."""
    heights = brief.building.si.heights.tolist()

    def strength(story: int, column: Section) -> Checks:
        return plan.steel.beam_column_checks(column, heights[story - 1], *forces[story - 1])

    hinge_force = forces[0][0] if hinging else None
    return ColumnLine(brief.schedule, brief.building, plan, kind, beams, strength, hinge_force).choose(shapes, read)


def iterate_hinge_offsets(brief: Brief | CodeBrief, size: Callable[[Members | None], Members]) -> Members:
    """Repeat `size` until the sizes stop changing, because the hinges lie at the faces of columns not yet chosen.

    `size` is given the members of the previous round, and None at first. The sheet keeps the steps of the last round.
    """
    schedule, start, members, before = brief.schedule, len(brief.sheet.steps), None, None
    for number in range(_ROUNDS):
        schedule.only_grow = number >= _FREE_ROUNDS
        del brief.sheet.steps[start:]
        members = size(members)
        sizes = [str(member.size) for member in schedule.members.values()]
        if sizes == before:
            schedule.only_grow = False
            return members
        before = sizes
    raise NoSizeError(f"The members still grow after {_ROUNDS} rounds of moving the hinges to the columns' faces.")
