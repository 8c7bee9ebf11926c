"""Reads a user's accelerogram."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from pbpd_lab.checks import PERIOD, Arguments, describe
from pbpd_lab.demand.readers.body import find_body
from pbpd_lab.demand.readers.component import Component
from pbpd_lab.demand.readers.header import read_unit
from pbpd_lab.demand.readers.locations import default_channel, is_off_the_ground, with_locations
from pbpd_lab.demand.readers.networks import network_components
from pbpd_lab.demand.readers.plain import plain_components
from pbpd_lab.demand.readers.plausibility import plausibility_warnings
from pbpd_lab.demand.readers.times import same_step
from pbpd_lab.demand.records import Record
from pbpd_lab.errors import AssumptionWarning, InputError, warn
from pbpd_lab.tables.sources import Content, Sheet, Source, name_of, reading
from pbpd_lab.units import Array, Q, Quantity, Unit

# Messages show placeholders, since users would copy an example value, which is wrong for most files.
_DT, _UNIT = 'dt=Q(<step>, "s")', 'unit="<unit>"'
_STEP = replace(PERIOD, example=_DT)
_LISTED = 60  # components in a message; an instrumented building has dozens


def read_record(
    path: Source,
    *,
    dt: Quantity | None = None,
    unit: str | Unit | None = None,
    component: int | str | None = None,
    baseline: bool | None = None,
) -> Record:
    """Read an accelerogram: PEER, ESM, CSMIP, COSMOS, K-NET, KiK-net, GeoNet, BHRC, SMC, ASA, or plain columns.

    The format is recognized from the content. The values are those in the file, except that K-NET's counts are scaled
    and their mean is removed. An implausible peak or step, or a sensor above the ground, brings a warning.

    - `path` is the file, or its lines as text.
    - `dt` is the time step, if the file does not state it. If the file does, the two must agree.
    - `unit` is the unit of the accelerations, if the file does not state it. If the file does, the two must agree.
    - `component` is the channel to read: its label, or its position counted from 1. By default the first horizontal
      channel at the ground is read, as far as the file shows, and a warning names it and lists the others.
    - `baseline=True` subtracts the parabola that minimizes the mean square of the ground velocity. A file that is
      marked as uncorrected brings a warning unless `baseline` is True or False.
    """
    with Arguments() as check:
        step = None if dt is None else check.scalar("dt", dt, _STEP)
        baseline = None if baseline is None else check.flag("baseline", baseline)
        given = None if unit is None else _check_unit(check, unit)
    name = name_of(path)
    with reading(path) as content:
        lines = _lines(content)
        components = network_components(lines) or plain_components(lines, chosen=component is not None)
        components = with_locations(components, lines)
        chosen = default_channel(components) if component is None else _choose(components, component)
        step, given = _step_and_unit(chosen, step, given)
        title = Path(name).stem if len(components) == 1 else f"{Path(name).stem} {chosen.label}"
        record = Record(Q(chosen.samples, given), Q(step, "s"), title, **chosen.facts)
    if component is None and len(components) > 1:
        position = next(number for number, each in enumerate(components, 1) if each is chosen)
        which = "the first was read"
        if position > 1:
            which = (
                f"the first is vertical or off the ground, so component {_describe_channel(position, chosen)} was read"
            )
        warn(f"{name} has several components, and {which}. {_choices(components)}", UserWarning)
    if is_off_the_ground(chosen, components):
        remedy = _choices(components) if len(components) > 1 else "Use a record from the ground or the free field."
        warn(
            f"{name}: The sensor's location is {chosen.location!r}, so this is not the ground's motion. {remedy}",
            AssumptionWarning,
        )
    if chosen.uncorrected and baseline is None:
        warn(f"{name} is uncorrected. Pass baseline=True to correct it, or baseline=False to keep it.", UserWarning)
    for message in plausibility_warnings(record, chosen):
        warn(f"{name}: {message}", AssumptionWarning)
    return replace(record, acceleration=Q(_without_drift(chosen.samples), given)) if baseline else record


def _check_unit(check: Arguments, unit: str | Unit) -> Unit | None:
    try:
        one = Q(1, read_unit(unit) if isinstance(unit, str) else unit)
    except InputError:
        one = Q(1)
    if one.check("[acceleration]"):
        return one.units
    check.fail("unit", unit, "Give an acceleration's unit, the one that the record's source states.")
    return None


def _lines(content: Content) -> list[str]:
    """The lines of a text, or the rows of a workbook's first sheet of numbers with tabs between their cells."""
    if isinstance(content, str):
        return content.split("\n")
    sheets = [_sheet_lines(sheet) for sheet in content]
    return next((lines for lines in sheets if len(find_body(lines).rows) > 1), sheets[0] if sheets else [])


def _sheet_lines(sheet: Sheet) -> list[str]:
    cells = dict(sheet.rows)
    return ["\t".join(cells.get(line, [])).replace('"', "") for line in range(1, max(cells, default=0) + 1)]


def _describe_channel(position: int, channel: Component) -> str:
    location = "" if channel.location in ("", channel.label) else f" ({channel.location})"
    return f"{position} or {channel.label!r}{location}"


def _choices(components: list[Component]) -> str:
    listed = ", ".join(_describe_channel(number, each) for number, each in enumerate(components[:_LISTED], 1))
    more = f", and so on to {len(components)}" if len(components) > _LISTED else ""
    return f"Choose with component= {listed}{more}."


def _choose(components: list[Component], wanted: int | str) -> Component:
    if isinstance(wanted, int | np.integer) and 1 <= wanted <= len(components):
        return components[wanted - 1]
    key = str(wanted).strip().lower()
    found = [each for each in components if each.label.lower() in (key, f"{key} deg")]
    found = found or [each for each in components if each.label.lower().replace("-", "") == key.replace("-", "")]
    # A column that the header names can also be chosen as it would be with no names: "column 4", or 3 after the times.
    found = found or [each for each in components if key == f"column {each.column}"]
    found = found or [each for each in components if len(components) == 1 and wanted == each.column - 1 > 0]
    if len(found) != 1:
        raise InputError(
            f"component = {describe(wanted)} matches {len(found)} of its components. {_choices(components)}"
        )
    return found[0]


def _step_and_unit(component: Component, dt: float | None, unit: Unit | None) -> tuple[float, Unit]:
    """Combine the step and unit that the file states with those that the user gave, and refuse a conflict."""
    stated_dt, stated_unit = component.dt, component.unit
    if stated_dt is not None and not 0 < stated_dt < math.inf:
        raise InputError(f"Its header gives dt = {stated_dt:g} s. Correct it to the record's time step.")
    if stated_unit and not Q(1, stated_unit).check("[acceleration]"):
        raise InputError(f"Its values are in {stated_unit:~P}, which is not an acceleration.")
    conflicts = []
    if dt and stated_dt and not same_step(dt, stated_dt):
        conflicts.append(f"dt = {dt:g} s, but the file's step is {stated_dt:g} s. Leave dt out.")
    places = " and ".join(dict.fromkeys(component.possible_steps.values()))
    if dt and places and not stated_dt and not any(same_step(dt, step) for step in component.possible_steps):
        conflicts.append(f"dt = {dt:g} s, but the file has {places}. Give that step, with its unit.")
    if unit and stated_unit and not math.isclose(Q(1, unit).m_as(stated_unit), 1):
        conflicts.append(f"unit = '{unit:~P}', but the file is in {stated_unit:~P}. Leave unit out.")
    if conflicts:
        raise InputError(" ".join(conflicts))
    dt, unit = dt or stated_dt, stated_unit or unit
    if dt is None or unit is None:
        needed = [(dt, "time step", _DT), (unit, "unit", _UNIT)]
        facts, blanks = zip(*((fact, blank) for value, fact, blank in needed if value is None), strict=True)
        clue = places or " and ".join(component.short_times.values())
        seen = f" for certain, only {clue}" if clue and dt is None else ""
        raise InputError(
            f"It states no {' and no '.join(facts)}{seen}. Pass what the record's source gives: {', '.join(blanks)}."
        )
    return dt, unit


def _without_drift(samples: Array) -> Array:
    """Subtract the parabola in time that minimizes the mean square of the velocity."""
    parabola = np.vander(np.linspace(0, 1, len(samples)), 3)
    coefficients, *_ = np.linalg.lstsq(_integral(parabola), _integral(samples))
    return samples - parabola @ coefficients


def _integral(values: Array) -> Array:
    return np.cumsum(values[1:] + values[:-1], axis=0) / 2
