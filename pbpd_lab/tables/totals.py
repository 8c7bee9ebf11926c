"""Finds the rows of a story table that sum up other rows, whatever they are called."""

import numpy as np

from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.tables.story_order import TOP, Story
from pbpd_lab.units import Array

_ROUNDING = 0.02  # of a sum
_NEARLY = 0.15  # of a sum: a total that was not updated, or that counts a parapet too
_REMEDY = "If it holds totals, remove it."


def total_rows(stories: list[Story], sizes: Array, weights: Array, *, elevations: bool) -> list[int]:
    """The positions of totals and subtotals. `sizes` are heights or elevations, and an empty cell is NaN."""
    totals: list[int] = []

    def sums_up(at: int, others: list[int]) -> bool:
        return bool(others) and _is_total(at, others, stories, sizes, weights, elevations)

    for at in range(1, len(stories)):
        above = [i for i in range(at) if i not in totals]
        section = [i for i in above if totals and i > totals[-1]]
        if sums_up(at, section) or sums_up(at, above):
            totals.append(at)
    if sums_up(0, [i for i in range(1, len(stories)) if i not in totals]):
        totals.append(0)
    return totals


def _is_total(at: int, others: list[int], stories: list[Story], sizes: Array, weights: Array, elevations: bool) -> bool:
    row, size, weight = stories[at], sizes[at], weights[at]
    floors = [i for i in others if sizes[i] and not np.isnan(sizes[i])]  # the base's weight may or may not be counted
    if not floors:
        return False
    weight_gap = min(_relative_difference(weight, np.nansum(weights[rows])) for rows in (others, floors))
    size_gap = _relative_difference(size, sizes[floors].sum())
    is_named = _names_a_story(row, [stories[i] for i in others])
    if not size or np.isnan(size):
        return weight_gap <= _ROUNDING and not is_named and not (elevations and size == 0)
    if elevations:
        if np.isclose(size, sizes[floors].max()):  # no floor can share the roof's elevation
            return weight_gap <= _ROUNDING and not is_named
        if len(floors) < 3:  # 4, 8 and 12 are ordinary elevations
            return False
    if len(floors) < 2:
        return False
    if np.isnan(weight):
        return size_gap <= _ROUNDING and not is_named
    is_last, gap = at == len(stories) - 1, max(size_gap, weight_gap)
    if is_named:
        # A tall and heavy story is common at the bottom of a building, but rare at the top.
        is_sum = gap <= _ROUNDING and is_last and all((stories[i].rank or 0) < (row.rank or 0) for i in others)
        if is_sum and len(floors) > 2:
            warn(f"Line {row.line} is the sum of the others, but is read as a story. {_REMEDY}", AssumptionWarning)
        return False
    if not (row.name or is_last or at == 0):
        return False
    if len(floors) == 2:
        return gap <= _ROUNDING and _sum_of_two_is_total(row, at)
    if gap <= _ROUNDING:
        return True
    if gap <= _NEARLY or (size_gap <= _ROUNDING and weight > 2 * np.nanmax(weights[floors], initial=0)):
        raise InputError(f"Line {row.line} is nearly the sum of the others. {_REMEDY} If not, number the stories.")
    if row.name and _is_mean(size, sizes[floors]) and (weight_gap <= _ROUNDING or _is_mean(weight, weights[floors])):
        raise InputError(f"Line {row.line} holds the mean or sum of the others. {_REMEDY} If not, number the stories.")
    return False


def _names_a_story(row: Story, others: list[Story]) -> bool:
    """Whether a name gives a story a distinct position, as "Level 4" does and "All 3 floors" does not."""
    if row.rank is None or any(row.rank == other.rank != TOP for other in others):
        return False
    return not 0 < row.rank < TOP or row.series in ("", *(other.series for other in others))


def _sum_of_two_is_total(row: Story, at: int) -> bool:
    """Refuse a row that equals the sum of two others, or warn if it is the first row, which may be a tall story."""
    doubt = f"Line {row.line} is the sum of two others, in both height and weight."
    if at:
        raise InputError(f"{doubt} {_REMEDY} If it is a story, number the stories.")
    warn(f"{doubt} It is read as a story. {_REMEDY}", AssumptionWarning)
    return False


def _relative_difference(value: float, total: float) -> float:
    return abs(value - total) / total if total > 0 and not np.isnan(value) else np.inf


def _is_mean(value: float, others: Array) -> bool:
    """Whether a value is the mean of others, and is not simply one more of them."""
    return (
        _relative_difference(value, others.mean()) <= _ROUNDING / 4
        and not np.isclose(value, others, rtol=_ROUNDING).any()
    )
