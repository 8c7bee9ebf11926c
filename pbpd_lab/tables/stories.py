"""Story tables, in whichever order they list the floors."""

import re
from dataclasses import replace

import numpy as np

from pbpd_lab.checks import FORCE, LENGTH
from pbpd_lab.errors import InputError
from pbpd_lab.limits import STORIES
from pbpd_lab.tables.cells import is_number, split_measure
from pbpd_lab.tables.headings import Column, split_heading
from pbpd_lab.tables.levels import (
    Level,
    base_by_elevation,
    check_lowest_story,
    check_numbering,
    check_story_heights,
    floors_by_height,
)
from pbpd_lab.tables.sizes import AROUND, RowLimit
from pbpd_lab.tables.sources import Source
from pbpd_lab.tables.story_order import BASE, GROUND, bottom_up, refuse_groups, stories_named
from pbpd_lab.tables.table import Table, read_table
from pbpd_lab.tables.totals import total_rows
from pbpd_lab.units import Array, Q, Quantity

_STORY = "(?:(?:inter-?)?store?y|floor|level)"
_HEIGHT = Column("height (m)", rf"(?:{_STORY}[ -]?)?heights?|h[is]?|h ?sx|ارتفاع(?: طبقه)?", LENGTH)
_ELEVATION = Column("elevation (m)", rf"(?:{_STORY}[ -]?)?elev(?:ation)?s?|height above base|تراز", LENGTH.signed())
# ASCE 7's hx is the height above the base. These names are used only if no column is named as an elevation.
_ABOVE_BASE = replace(
    _ELEVATION, names=r"(?:height,? )?h ?x|cumulative height|height (?:above|from) (?:the )?(?:base|ground|grade)"
)
_HEIGHT_OR_ELEVATION = replace(
    _HEIGHT,
    names="|".join(column.names for column in (_HEIGHT, _ELEVATION, _ABOVE_BASE)),
    otherwise=" (or 'elevation', for heights above the base)",
)
_WEIGHT = Column("weight (kN)", rf"(?:(?:{_STORY}|seismic)[ -]?)*weights?|w ?[ix]?|وزن(?: طبقه)?", FORCE)
_LABEL = re.compile(rf"{_STORY}s?(?: ?(?:name|label|id|number|no\.?))?|name|طبقه", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|Σ|جمع|مجموع)\b.*", re.IGNORECASE)
_LIMIT = RowLimit(STORIES + AROUND, f"{STORIES} stories")


def read_stories(source: Source) -> tuple[Quantity, Quantity]:
    """Story heights and floor weights, from the bottom up."""
    with read_table(source, _HEIGHT_OR_ELEVATION, _WEIGHT, limit=_LIMIT, label=_LABEL) as table:
        left = min(index for row in (table.header, *table.rows) for index, cell in enumerate(row.cells) if cell)
        table = replace(
            table, rows=[row for row in table.rows if not any(map(_TOTAL.fullmatch, row.cells[: left + 2]))]
        )
        RowLimit(2 * STORIES, _LIMIT.stated).check(len(table.rows))  # subtotals and the base are still among them
        height = _HEIGHT if table.find(_HEIGHT) is not None else None
        elevation = _elevation_column(table, has_heights=height is not None)
        label = _label_column(_require_rows(table), table.find(height or elevation or _HEIGHT) or 0)
        levels = _levels(table, label, height, elevation)
        if elevation is None:
            heights, weights = _from_heights(table, levels, is_labeled=label is not None)
        else:
            heights, weights = _from_elevations(table, levels, height, elevation)
        RowLimit(STORIES, _LIMIT.stated).check(len(heights))
        return heights, weights


def _elevation_column(table: Table, *, has_heights: bool) -> Column | None:
    if table.find(_ELEVATION) is not None:
        return _ELEVATION
    index = table.find(_ABOVE_BASE)
    return None if index is None or (has_heights and table.unit(index, _ABOVE_BASE) is None) else _ABOVE_BASE


def _label_column(table: Table, size: int) -> int | None:
    for index, heading in enumerate(table.header.cells):
        if _LABEL.fullmatch(heading.strip("#*: ").replace("_", " ")):
            return index
    # Under any other heading, a first column of names or small whole numbers is one too.
    first = next(i for i in range(size + 1) if i == size or any(row.cell(i) for row in table.rows))
    if first in (size, table.find(_WEIGHT), table.find(_ELEVATION)) or split_heading(table.header.cell(first))[1]:
        return None
    cells = [row.cell(first) for row in table.rows]
    return first if all(not is_number(cell) or re.fullmatch(r"-?\d\d?", cell) for cell in cells) else None


def _require_rows(table: Table) -> Table:
    if not table.rows:
        raise InputError(f"There are no stories below the header on line {table.header.line}.")
    return table


def _select_rows(table: Table, levels: list[Level]) -> Table:
    """The rows of these levels, in their order."""
    rows = {row.line: row for row in table.rows}
    return _require_rows(replace(table, rows=[rows[level.story.line] for level in levels]))


def _is_zero_or_blank(cell: str) -> bool:
    return not split_measure(cell)[0].strip("0.,-+±—")


def _levels(table: Table, label: int | None, height: Column | None, elevation: Column | None) -> list[Level]:
    """Every row but the totals, in SI units."""
    columns = [column for column in (height, elevation, _WEIGHT) if column]
    values = dict(zip(columns, table.with_gaps(*columns), strict=True))
    absent = np.full(len(table.rows), np.nan)
    heights, elevations = (values[column] if column else absent for column in (height, elevation))
    stories = stories_named({row.line: _name(row.cells, label) for row in table.rows})
    totals = total_rows(stories, heights if height else elevations, values[_WEIGHT], elevations=height is None)
    rows = zip(stories, heights, elevations, values[_WEIGHT], strict=True)
    return [Level(*row) for at, row in enumerate(rows) if at not in totals]


def _name(cells: list[str], label: int | None) -> str:
    """A row's name. The base may be named in any column."""
    if label is not None and label < len(cells) and cells[label]:
        return cells[label]
    return next(filter(BASE.fullmatch, cells), "")


def _from_heights(table: Table, levels: list[Level], *, is_labeled: bool) -> tuple[Quantity, Quantity]:
    index = table.find(_HEIGHT) or 0
    no_height = {row.line for row in table.rows if _is_zero_or_blank(row.cell(index))}
    floors = [level for level in levels if not (level.story.line in no_height and GROUND.fullmatch(level.story.name))]
    heights, weights = _select_rows(table, floors).quantities(_HEIGHT, _WEIGHT)
    stories = [level.story for level in floors]
    refuse_groups(stories)
    order = bottom_up(stories) if is_labeled else list(range(len(floors)))
    check_story_heights(heights[order], table.header.cell(index), table.header.line, is_ordered=is_labeled)
    if len(floors) == len(levels):
        check_lowest_story([floors[at] for at in order])
    return heights[order], weights[order]


def _from_elevations(
    table: Table, levels: list[Level], height: Column | None, elevation: Column
) -> tuple[Quantity, Quantity]:
    index = table.find(elevation) or 0
    units = str(table.unit(index, elevation))
    levels = _by_elevation(table, levels, index, has_heights=height is not None)
    table = _select_rows(table, levels)
    if height:
        rounding = _rounding_tolerance(np.array([level.elevation for level in levels]), units)
        if (floors := floors_by_height(levels, rounding, units)) is not None:
            heights, weights, _ = _select_rows(table, floors).quantities(_HEIGHT, _WEIGHT, elevation)
            return heights, weights
    refuse_groups([level.story for level in levels])
    check_numbering(levels)
    base = base_by_elevation(levels, units)
    floors = [level for level in levels if level is not base]
    _select_rows(table, floors).require_numbers(table.find(_WEIGHT) or 0)
    steps = np.diff([level.elevation for level in floors], prepend=base.elevation if base else 0.0)
    if steps.min() <= 0:
        line = floors[steps.argmin()].story.line
        raise InputError(f"The floor on line {line} is not above the base and the floor below. Check its elevation.")
    weights = _select_rows(table, floors).quantities(_WEIGHT, elevation)[0]
    return Q(Q(steps, "m").m_as(units).round(10), units), weights


def _by_elevation(table: Table, levels: list[Level], index: int, *, has_heights: bool) -> list[Level]:
    """The levels from the bottom up. Only a base beside a column of heights may lack its elevation."""
    cells = {row.line: row.cell(index) for row in _select_rows(table, levels).rows}
    placed = []
    for level in levels:
        story, cell = level.story, cells[level.story.line]
        if not np.isnan(level.elevation):
            placed.append(level)
        elif has_heights and GROUND.fullmatch(story.name) and not level.height > 0:
            continue
        elif _is_zero_or_blank(cell) and (
            "0" in cell or (cell and not story.rank)
        ):  # ±0.00, or a dash where no floor is named
            placed.append(level._replace(elevation=0.0))
        else:
            _select_rows(table, [level]).require_numbers(index)
    return sorted(placed, key=lambda level: level.elevation)


def _rounding_tolerance(meters: Array, units: str) -> float:
    """The largest difference, in meters, that rounding can leave between a height and a step in elevation."""
    printed = Q(meters, "m").m_as(units)
    digit = next((10.0**-n for n in range(4) if np.allclose(printed, printed.round(n), rtol=0, atol=1e-7)), 0.0)
    return Q(1.01 * digit, units).m_as("m")
