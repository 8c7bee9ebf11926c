"""Accelerograms in no network's format: numbers under a header in free text, or under none."""

import re
from dataclasses import replace

import numpy as np

from pbpd_lab.demand.readers.blocks import HEADER_LINES
from pbpd_lab.demand.readers.body import Body, find_body, table_text, take_preamble
from pbpd_lab.demand.readers.columns import column_components, step_from_times
from pbpd_lab.demand.readers.component import FORMATS, Component, check_size, wrong_count
from pbpd_lab.demand.readers.header import Header, Scale, read_header, refuse_other_title
from pbpd_lab.demand.readers.order import listed_names
from pbpd_lab.demand.readers.times import even_step, rises_evenly, same_step
from pbpd_lab.errors import InputError
from pbpd_lab.tables.extent import warn_of_joined_series
from pbpd_lab.units import Q


def plain_components(lines: list[str], *, chosen: bool) -> list[Component]:
    """Read the components and apply the header's step and unit. `chosen` is true if the user named a component."""
    whole = find_body(lines)
    check_size(len(whole.rows) - 2, "It holds over")  # two of its lines may be a count and a step
    if not whole.rows and not any(re.search(r"\d", line) for line in lines[: 5 * HEADER_LINES]):
        raise InputError(f"It has no row of numbers. The formats that work are {FORMATS}.")
    header = read_header(whole.texts())
    body, preamble = (whole, Header()) if len(whole.rows) in header.counts else take_preamble(whole)
    if body is not whole:
        header = read_header(body.texts())
        header.steps |= preamble.steps
        header.counts |= preamble.counts
        header.rest |= {at + 1: "" for at in whole.rows[:2] if at < body.rows[0] and at + 1 not in header.rest}
    check_size(len(body.rows), "It holds")
    refuse_other_title(body.texts())
    components = _components(body, header, chosen)
    found = len(components[0].samples)
    if header.counts and found not in header.counts:
        count, line = next(iter(header.counts.items()))
        raise wrong_count(line, count, found)
    headers = _header_per_component(components, header, body.texts())
    components = [_with_unit(_with_step(each, own), own) for each, own in zip(components, headers, strict=True)]
    return _with_peaks(components, header)


def _header_per_component(components: list[Component], header: Header, texts: dict[int, str]) -> list[Header]:
    """A copy of the header for each component, with that component's own step if the header gives one for each."""
    for steps, line in header.listed_steps.items():
        if len(steps) == len(components):
            return [replace(header, steps={step: line}) for step in steps]
        if len(components) > 1 or not header.steps:
            header = replace(header, steps=header.steps | dict.fromkeys(steps, line))
    headers = []
    for each in components:
        label = re.compile(rf"(?<![^\W_]){re.escape(each.label)}(?![^\W_])")
        own = {line: label.sub("", text) for line, text in texts.items() if len(components) > 1 and label.search(text)}
        headers.append(replace(header, steps=read_header(own).steps or header.steps))
    return headers


def _components(body: Body, header: Header, chosen: bool) -> list[Component]:
    if body.holds_pairs():
        check_size(body.size // 2, "It holds")
        numbers, lines = body.numbers(body.rows)
        if len(numbers) % 2:
            raise InputError(
                f"Its lines hold pairs of time and acceleration, but the last, on line {lines[-1]}, is cut."
            )
        bare = step_from_times(even_step(numbers[::2], lines[::2]), lines[0])
        return [Component("1", numbers[1::2], bare.dt, None, possible_steps=bare.possible)]
    if body.width > 1 and header.counts and len(body.rows) not in header.counts and body.size in header.counts:
        return [Component("1", body.numbers(body.rows)[0], None, None)]
    if body.width > 3:  # a line of one sample has at most its time and three components
        is_timed = rises_evenly(body.sample(body.rows[:10])[:: body.width])
        check_size(body.size // 4 if is_timed else body.size, "It holds the values of")
    components = column_components(table_text(body, header.rest), listed_names(body.texts()), chosen=chosen)
    if not header.counts and not any(each.dt or each.possible_steps for each in components):
        # With no times and no count, nothing shows that the samples after a comment continue those before it.
        comments = [at for at in body.rows[1 : len(components[0].samples)] if body.lines[at].lstrip().startswith("#")]
        if comments:
            warn_of_joined_series(comments[0] + 1)
    return components


def _with_step(component: Component, header: Header) -> Component:
    stated = {step: f"{step:g} s on line {line}" for step, line in header.steps.items()}
    if component.dt:
        if stated and not any(same_step(step, component.dt) for step in stated):
            raise InputError(
                f"Its header gives a step of {' and '.join(stated.values())}, but its times rise by "
                f"{component.dt:g} s. Correct the wrong one."
            )
        return component
    if stated and all(same_step(step, min(stated)) for step in stated):
        step = min(stated)
        if component.possible_steps and not any(same_step(step, each) for each in component.possible_steps):
            raise InputError(
                f"Its header gives a step of {stated[step]}, but it has "
                f"{next(iter(component.possible_steps.values()))}. Correct the wrong one."
            )
        return replace(component, dt=step)
    for step, line in header.bare_steps.items():
        stated |= step_from_times(step, line).possible
    short_times = {time: f"{time:g} s on line {line}" for time, line in header.short_times.items()}
    return replace(component, possible_steps=component.possible_steps or stated, short_times=short_times)


def _with_unit(component: Component, header: Header) -> Component:
    for multiplier, line in header.multipliers.items():
        if multiplier != 1 and not (component.samples % 1).any():
            raise InputError(
                f"Line {line} gives a factor of {multiplier:g}, and the values are whole numbers, so they seem to be "
                "counts. Multiply them by it if they are, and remove that line."
            )
    component = replace(component, uncorrected=header.uncorrected)
    if component.unit is None:
        scale = header.scale()
        return replace(component, samples=component.samples * scale.factor, unit=scale.unit) if scale else component
    sizes = [scale.size for scale in header.units]
    if sizes and Q(1, component.unit).check("[acceleration]") and Scale(component.unit).size not in sizes:
        scale, line = next(iter(header.units.items()))
        raise InputError(
            f"Line {line} gives the unit {scale}, but the column is in {component.unit:~P}. Remove the wrong one."
        )
    return component


def _with_peaks(components: list[Component], header: Header) -> list[Component]:
    """Attach the header's peaks to the components. If a stated peak equals the largest sample, take its unit too."""
    strongest = max(components, key=lambda each: np.abs(each.samples).max())
    stated = []
    for each in components:
        if each is strongest or len(header.peaks) >= len(components):
            each = replace(each, peaks=header.peaks)
        stated.append(each)
    peak = np.abs(strongest.samples).max()
    fitting = {
        scale for scale, amounts in header.peaks_by_unit.items() if np.isclose(amounts, peak, rtol=0.02, atol=0).any()
    }
    if len(fitting) == 1 and (scale := fitting.pop()).factor == 1:
        return [each if each.unit else replace(each, unit=scale.unit) for each in stated]
    return stated
