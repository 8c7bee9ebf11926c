"""Steps that several systems share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pbpd_lab.calculation import Term
from pbpd_lab.components import Section
from pbpd_lab.design.method.mechanism import soft_story_moment
from pbpd_lab.design.sizing.briefs import Brief, CodeBrief
from pbpd_lab.design.sizing.schedule import Checks, steel_shape
from pbpd_lab.design.system import Plan, System
from pbpd_lab.design.systems.columns import ColumnLine
from pbpd_lab.errors import NoSizeError

Members = TypeVar("Members")

_ROUNDS, _FREE_ROUNDS = 20, 2


def expected_strength(brief: Brief, system: System) -> Term:
    return brief.sheet.given("Expected over specified yield stress", "R_y", system.expected_strength)


def base_moment(brief: Brief, psi: float, less: Term | None = None) -> Term:
    """M_pc, which rules out a soft first story. A truss takes its depth off the columns' height."""
    sheet = brief.sheet
    margin = sheet.given("Margin against a soft story", "ψ", psi)
    h_1 = sheet.given("Height of the first story", "h_1", brief.building.si.heights[0], "m")
    moment = soft_story_moment(margin, brief.base_shear, sheet["n"], h_1 - less if less else h_1)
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
    read: Callable[[Any], Section] = steel_shape,
) -> list[Section]:
    """Choose one kind of column. `forces` has each story's axial force and moment, and may have its shear."""
    heights = brief.building.si.heights.tolist()

    def strength(story: int, column: Section) -> Checks:
        return plan.steel.beam_column_checks(column, heights[story - 1], *forces[story - 1])

    hinge_force = forces[0][0] if hinging else None
    return ColumnLine(brief.schedule, brief.building, plan, kind, beams, strength, hinge_force).choose(shapes, read)


def until_faces_settle(brief: Brief | CodeBrief, size: Callable[[Members | None], Members]) -> Members:
    """Hinges sit at the faces of columns that are not yet chosen. So `size` the members for those of the last round,
    first for None, until they stay the same. The sheet keeps the steps of the last round.
    """
    schedule, start, members, before = brief.schedule, len(brief.sheet.steps), None, None
    for number in range(_ROUNDS):
        schedule.holding = number >= _FREE_ROUNDS
        del brief.sheet.steps[start:]
        members = size(members)
        sizes = [str(member.size) for member in schedule.members.values()]
        if sizes == before:
            schedule.holding = False
            return members
        before = sizes
    raise NoSizeError(f"The members still grow after {_ROUNDS} rounds of moving the hinges to the columns' faces.")
