"""Tells story heights from elevations, finds the base, and checks that the two agree."""

from typing import NamedTuple

import numpy as np

from pbpd_lab.checks import describe
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.tables.story_order import BASE, GROUND, TOP, Story
from pbpd_lab.units import Array, Q, Quantity

_LOW_STORY = 2.3  # m; a smaller step between two heights is hardly a story
_TALL_STORY = 12.0  # m


class Level(NamedTuple):
    """One row of a story table, with lengths in meters. An empty cell is NaN."""

    story: Story
    height: float
    elevation: float
    weight: float


def check_story_heights(heights: Quantity, heading: str, line: int, *, is_ordered: bool) -> None:
    """Refuse heights that rise by a story per row, as elevations do. Two such heights only bring a warning."""
    given = heights.m_as("m")
    doubt = f"The heights under {heading!r} on line {line}, {describe(heights)}, "
    remedy = "If they are, name the column 'elevation'"
    for values, is_upward in ((given, True), (given[::-1], False)):
        steps = np.diff(values)
        is_story = (steps >= _LOW_STORY) & (is_upward or not is_ordered)
        mostly = is_story.sum() > 1 and (is_story.mean() >= 0.7 or (is_upward and is_story[:-1].all()))
        if mostly or (len(steps) > 1 and steps.min() > 0.4 * values[0]):  # the second holds for a scale model too
            raise InputError(
                f"{doubt}look like heights above the base. {remedy}. If not, add a column of elevations beside them."
            )
        # A tall lobby under one story also gives rising heights when read downward, so only one over 7 m counts.
        if len(steps) in (1, 2) and is_story[0] and steps.min() > 0 and (is_upward or values[1] > 7):
            warn(f"{doubt}are read as story heights, but could be elevations. {remedy}.", AssumptionWarning)


def check_lowest_story(levels: list[Level]) -> None:
    """In a table with no elevations, refuse or warn of a row for the base that has a height."""
    story = levels[0].story
    if GROUND.fullmatch(story.name) and _is_light(levels):
        raise InputError(
            f"{story.name!r} on line {story.line} has a height, but weighs too little for a floor. Give each floor the "
            "height of the story below it and leave the base out, or add a column of elevations."
        )
    if BASE.fullmatch(story.name):
        message = f"{story.name!r} on line {story.line} has a height, so it is read as a story."
        warn(f"{message} If it is the base, remove it, and give each floor the height below it.", AssumptionWarning)


def _is_light(levels: list[Level]) -> bool:
    """Whether the lowest row weighs no more than the lower halves of columns and walls do."""
    return len(levels) > 1 and levels[0].weight < 0.25 * levels[1].weight


def base_by_elevation(levels: list[Level], units: str) -> Level | None:
    """The row from which the elevations count, if there is one. `levels` run from the bottom up."""
    named = [level for level in levels if BASE.fullmatch(level.story.name)]
    if bases := named or [level for level in levels if level.elevation == 0]:
        return bases[0]
    if len(levels) < 2:
        return None
    lowest, tallest = levels[0], np.diff([level.elevation for level in levels]).max()
    is_datum = lowest.elevation > max(4 * tallest, _TALL_STORY)
    is_plinth = 0 < lowest.elevation < 0.4 * min(tallest, levels[1].elevation - lowest.elevation, 4.0)
    place = f"The lowest floor, on line {lowest.story.line}, is at {_length(lowest.elevation, units)}"
    remedy = "If it is the base, name it 'Base'. If not, add a row named 'Base' with the base's elevation."
    is_ground = GROUND.fullmatch(lowest.story.name)
    if is_ground and (is_datum or is_plinth or _is_light(levels)):
        return lowest
    if is_datum:
        raise InputError(f"{place}, but the stories above are at most {_length(tallest, units)} tall. {remedy}")
    if tallest < min(0.35 * lowest.elevation, _LOW_STORY / 2):
        raise InputError(
            f"{place}, and the others are within {_length(tallest, units)} of each other. If these are story heights, "
            f"name the column 'height'. If not, add a row named 'Base' with the base's elevation."
        )
    if (is_ground and lowest.elevation > 2.5 * tallest) or _is_light(levels) or is_plinth:
        warn(f"{place}, which is read as the height of its story. {remedy}", AssumptionWarning)
    return None


def check_numbering(levels: list[Level]) -> None:
    """Refuse elevations that put the floors of one series out of their order. Numbers may run down from the top."""
    numbered = [level.story for level in levels if 0 < (level.story.rank or 0) < TOP]
    if len({story.series for story in numbered}) != 1:
        return
    steps = np.diff([story.rank or 0 for story in numbered])
    is_roof_lowest = levels[0].story.rank == TOP
    if is_roof_lowest or ((steps < 0).any() and (steps > 0).any()):
        at = int((steps < 0).argmax()) if len(steps) else 0
        lower, upper = (levels[0].story, numbered[0]) if is_roof_lowest else numbered[at : at + 2]
        raise InputError(
            f"The elevations put {lower.name!r} on line {lower.line} below {upper.name!r} on line {upper.line}. "
            "Correct them. If they are story heights, name the column 'height'."
        )


def floors_by_height(levels: list[Level], rounding: float, units: str) -> list[Level] | None:
    """The floors, if each height is that of the story below its floor. None if the elevations are to be used.

    `levels` run from the bottom up, and `rounding` is how far the printed lengths may be off.
    """
    heights, elevations = np.array([(level.height, level.elevation) for level in levels]).T
    steps, lowest, top = np.diff(elevations), levels[0], levels[-1]

    def agree(given: Array, expected: Array) -> Array:
        return np.abs(given - expected) <= np.clip(rounding, 0.005 * np.abs(expected), 0.05 * np.abs(expected))

    below, above = agree(heights[1:], steps), agree(heights[:-1], steps)
    is_ground = lowest.elevation == 0 or GROUND.fullmatch(lowest.story.name)
    if below.all():
        if agree(heights[:1], elevations[:1]).all() and lowest.height > 0:
            return levels
        if lowest.height == 0 or BASE.fullmatch(lowest.story.name) or (is_ground and np.isnan(lowest.height)):
            return levels[1:]
        if len(levels) == 1 or not (is_ground or (_is_light(levels) and above[0])):
            return levels
        place = f"The lowest floor, on line {lowest.story.line}, is at {_length(lowest.elevation, units)}"
        remedy = "If it is the base, name it 'Base'. If not, add a row named 'Base' below it."
        if _is_light(levels) or (above[0] and lowest.elevation == 0):
            raise InputError(f"{place}, like the base, yet has a height. {remedy}")
        if lowest.elevation == 0 or above[0]:
            warn(f"{place}, and is read as the top of a story. {remedy}", AssumptionWarning)
        return levels
    # In architects' tables each height runs to the floor above. Others give the height above the base twice.
    runs_up = above.all() and is_ground and (top.story.rank == TOP or not top.height > 0)
    if runs_up or agree(heights, elevations).all():
        return None
    at = int(below.argmin())
    floor, under = levels[at + 1], levels[at]
    given = "no height" if np.isnan(floor.height) else f"a height of {_length(floor.height, units)}"
    raise InputError(
        f"The heights and elevations disagree: line {floor.story.line} has {given}, but its elevation is "
        f"{_length(steps[at], units)} above that on line {under.story.line}. Give each floor the height of the story "
        "below it, and the elevation of that story's top."
    )


def _length(meters: float, units: str) -> str:
    return f"{Q(meters, 'm').to(units):.6g~P}"
