"""Accelerograms as a table's columns, with or without a column of times."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pbpd_lab.checks import ACCELERATION
from pbpd_lab.demand.readers.blocks import check_magnitudes
from pbpd_lab.demand.readers.column_kinds import MOTION, TIME, is_acceleration, written_unit
from pbpd_lab.demand.readers.component import FORMATS, Component
from pbpd_lab.demand.readers.header import read_header, refuse_other_motion
from pbpd_lab.demand.readers.neighbors import own_rows, record_tables, refuse_more_of_the_record
from pbpd_lab.demand.readers.order import with_listed_names
from pbpd_lab.demand.readers.times import LONGEST_STEP, even_step, is_time_or_index, rises, rises_evenly
from pbpd_lab.errors import InputError
from pbpd_lab.tables import Table
from pbpd_lab.tables.cells import is_measure, is_unit, measures
from pbpd_lab.tables.sources import Row
from pbpd_lab.tables.table import numeric_table, split_heading
from pbpd_lab.units import Array, Q, Unit


class Step(NamedTuple):
    """A record's time step.

    - `dt`: the step in seconds, or None if the file does not determine it.
    - `possible`: if the step has no unit, each value in seconds that it could mean, with the words that tell the user
      where the file gives it.
    """

    dt: float | None
    possible: dict[float, str]


def step_from_times(step: float, line: int) -> Step:
    """Interpret a step with no unit: a short one is in seconds, and a step of 1 only counts the samples."""
    if step <= LONGEST_STEP:
        return Step(step, {})
    if step == 1:
        return Step(None, {})
    return Step(None, {step / 10**power: f"a step of {step:g} with no unit on line {line}" for power in (0, 2, 3, 6)})


def column_components(text: str, lists: list[Row], *, chosen: bool) -> list[Component]:
    """The columns of acceleration in a table.

    `lists` are lines of the header that may name the columns. `chosen` says that the user has named a component.
    """
    try:
        table, following = numeric_table(text, TIME, MOTION)
    except InputError as error:
        raise InputError(f"{error} The formats that work are {FORMATS}.") from None
    refuse_more_of_the_record(following)
    table = with_listed_names(table, lists)
    every = range(len(table.header.cells or table.rows[0].cells))
    named = [index for index in every if is_acceleration(table, index)]
    filled = [index for index in every if index in named or any(is_measure(row.cell(index)) for row in table.rows)]
    if not filled:
        raise InputError(f"It has no column of numbers. The formats that work are {FORMATS}.")
    return [
        component
        for own, group in record_tables(table, filled, named)
        for component in _components(own, group, [index for index in named if index in group], chosen=chosen)
    ]


def _components(table: Table, filled: list[int], named: list[int], *, chosen: bool) -> list[Component]:
    """The components among the `filled` columns of one table, of which the `named` are headed as accelerations."""
    timed = [index for index in filled if TIME.unit_in(table.header.cell(index)) is not None and index not in named]
    if named and len(timed) == 1:  # the other columns are not needed, and may be longer or shorter
        filled = sorted([*timed, *named])
        table = own_rows(table, filled)
    columns = dict(zip(filled, table.numbers(*filled), strict=True))
    for values in columns.values():
        check_magnitudes([np.abs(values).max()], table.rows[np.abs(values).argmax()].line)
    if named == filled[:1] != filled and not timed and rises_evenly(columns[filled[0]]):
        # These are times, so the line above them is a title that happens to have as many cells.
        table, named = replace(table, header=Row(0, []), units=Row(0, [])), []
    # Beside other components, a column T that does not rise is the transverse one.
    timed = [index for index in timed if table.header.cell(index) != "T" or len(filled) < 3 or rises(columns[index])]
    time, rising = _time_columns(table, columns, named, timed)
    step = Step(None, {}) if time is None else _step(table, time, columns[time])
    motions = {index: values for index, values in columns.items() if index != time and index not in rising}
    if not motions:
        raise InputError("There is no column of accelerations. Add one, with their unit in its heading.")
    if len(motions) > 1:
        # Split at spaces, a title that mentions acceleration can pass for a header.
        headed = bool(named) and (table.delimiter != " " or len(named) == len(motions))
        if not headed:
            _require_components(table, np.array(list(motions.values())), known_components=chosen or time is not None)
    return [_component(table, index, motions[index], step) for index in named or motions if index in motions]


def _time_columns(
    table: Table, columns: dict[int, Array], named: list[int], timed: list[int]
) -> tuple[int | None, list[int]]:
    """The column of times, and all columns of times or row numbers. The `timed` ones are headed as times."""
    time = next(iter(timed), None)
    leading, *others = columns
    rising = [index for index in columns if index not in named and is_time_or_index(columns[index])]
    if others and leading not in named and leading not in rising and time is None and rises(columns[leading]):
        rising.insert(0, leading)
    if {*rising, time} >= set(columns):
        rising = rising[:-1]  # the motion itself is a ramp
    candidates = [index for index in rising if not (np.diff(columns[index]) == 1).all()]
    if time is None:
        time = next(iter(candidates or rising), None)
    for index in [*candidates, *timed]:
        if time is None or index == time:
            continue
        is_second_axis = index in timed and not np.allclose(columns[index], columns[time], rtol=1e-3)
        if is_second_axis or (not named and _is_shifted(columns[index], columns[time])):
            raise InputError(
                f"Line {table.rows[0].line} has times in columns {time + 1} and {index + 1}, and they differ. "
                "Put all the times in one column, and all the accelerations in another."
            )
    return time, rising


def _is_shifted(times: Array, others: Array) -> bool:
    """Whether two columns of times have one step but start apart, so that one continues the other."""
    same_span = np.isclose(np.ptp(times), np.ptp(others), rtol=0.05)
    return bool(same_span and abs(times[0] - others[0]) > 0.05 * np.ptp(times) / len(times))


def _require_components(table: Table, columns: Array, known_components: bool) -> None:
    """Refuse columns that may be one series wrapped across lines, whose values change less across than down."""
    line, values = table.rows[0].line, f"{len(columns)} values"
    down = across = np.zeros(1)
    if columns.shape[1] >= 8:
        down = np.abs(np.diff(columns)).mean(axis=1)
        following = np.vstack([columns[1:, :-1], columns[:1, 1:]])
        across = np.abs(following - columns[:, :-1]).mean(axis=1)
    if across.max() < 0.75 * down.min():
        raise InputError(
            f"The {values} on line {line} run on into the next line, so they are one series and not components. "
            "Put it in one column, or write 'samples:' and their number on a line above."
        )
    runs_down = down.mean() < 0.75 * across.mean()
    if not known_components and not (runs_down and table.header.cells):
        as_components = "choose one with `component`" if runs_down else "head each with its name and (unit)"
        raise InputError(
            f"Line {line} has {values} and no time. If they are components, {as_components}; if one series, "
            f"write 'samples:' and their number on a line above. The formats that work are {FORMATS}."
        )


def _component(table: Table, index: int, samples: Array, step: Step) -> Component:
    heading = table.header.cell(index)
    refuse_other_motion(heading.replace("_", " "), table.header.line)
    label, written = split_heading(heading)
    label = label or f"column {index + 1}"
    unit: Unit | None
    in_table = written_unit(table, index)
    if not measures(in_table, ACCELERATION) and (scale := read_header({1: f"({in_table})"}).scale()):  # g/10, or mg
        samples, unit = samples * scale.factor, scale.unit
    else:
        is_title = written and not is_unit(written, ACCELERATION) and MOTION.unit_in(heading) is None
        unit = None if is_title else table.unit(index, MOTION)
    return Component(label, samples, step.dt, unit, possible_steps=step.possible, column=index + 1)


def _step(table: Table, index: int, times: Array) -> Step:
    dt = even_step(times, [row.line for row in table.rows])
    if (written := table.unit(index, TIME)) is None:
        return step_from_times(dt, table.rows[1].line)
    if not Q(1, written).check("[time]"):
        raise InputError(f"The times under line {table.header.line} are in {written}. Give them a unit of time.")
    return Step(Q(dt, written).m_as("s"), {})
