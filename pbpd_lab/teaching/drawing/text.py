"""Numbers and tables, formatted for reading."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pbpd_lab.checks import flag
from pbpd_lab.components import Section
from pbpd_lab.errors import InputError
from pbpd_lab.examples.comparison import Comparison, Validation
from pbpd_lab.teaching.drawing.page import Output, escape
from pbpd_lab.teaching.drawing.reader import SPACE, current, each_for_reader, for_reader, in_system, reading
from pbpd_lab.teaching.drawing.unit_systems import split_label, unit_label
from pbpd_lab.units import Q, Quantity, unit

Numbers: TypeAlias = ArrayLike | Quantity | Sequence[Quantity]
Column: TypeAlias = Iterable[object] | Quantity

_NAMES = "alpha beta gamma delta epsilon zeta eta theta kappa lamda mu nu xi rho sigma tau phi chi psi omega"
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθκλμνξρστφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items()}


class Text(str):
    """A string that a notebook displays without quotation marks, so that it can be used inside a sentence."""

    __repr__ = str.__str__


def with_unit(name: str, quantity: Quantity) -> str:
    """Add the quantity's unit in parentheses to a column heading or an axis label."""
    return f"{name} ({label})" if (label := unit_label(quantity)) else name


def _decimals(values: ArrayLike) -> int:
    """Return the number of decimals that gives the largest value three significant digits."""
    numbers = np.abs(np.asarray(values))
    largest = numbers[np.isfinite(numbers)].max(initial=0)
    return 0 if numbers.dtype.kind in "iu" or not largest else max(0, 2 - math.floor(math.log10(largest) + 1e-9))


def _number(value: float, decimals: int) -> str:
    return f"{value:z,.{decimals}f}".replace(",", "," if abs(value) >= 1e4 else "").replace("-", "−")


def simplify(quantity: Quantity) -> Quantity:
    """Make a ratio such as mm/m a plain number. Percent and degrees, which are dimensionless too, are kept."""
    if quantity.dimensionless and quantity.units not in (unit("%"), unit("degree")):
        return Q(quantity.m_as(""))
    return quantity


def as_shown(quantity: Quantity) -> Quantity:
    """Simplify a quantity for display. If the reader has chosen a system of units, convert accelerations to g."""
    is_acceleration = current().systems and quantity.dimensionality == unit("g0").dimensionality
    return quantity.to("g0") if is_acceleration else simplify(quantity)


def _numbers(quantity: Quantity, own: Quantity, decimals: int | None) -> list[str]:
    """Format the numbers of `quantity`, which is `own` in the reader's units.

    `decimals` applies to the unit of `own`. In another unit, keep the same precision and at least three digits.
    """
    places = _decimals(quantity.magnitude)
    if decimals is not None and quantity.units == own.units:
        places = decimals
    elif decimals is not None:
        places = max(places, decimals - math.floor(math.log10(Q(1.0, own.units).m_as(quantity.units)) + 0.3))
    return [_number(number, places) for number in np.ravel(quantity.magnitude)]


def bare(value: Quantity, decimals: int | None = None) -> Text:
    """Format a quantity like `show`, but without its unit. `shown_unit` gives the unit."""
    return Text(for_reader(as_shown(value), lambda each: ", ".join(_numbers(each, value, decimals))))


def shown_unit(value: Quantity) -> Text:
    return Text(for_reader(as_shown(value), unit_label))


def show(value: object, decimals: int | None = None) -> Text:
    """Format a value with its unit.

    - `value`: a number, an array or a quantity. Text and sections are shown as they are, and booleans as yes or no.
    - `decimals`: the number of decimal places. By default there are enough for three significant digits.
    """
    if isinstance(value, bool | np.bool_):
        return Text("yes" if value else "no")
    if isinstance(value, str | Section):
        return Text(value)
    if isinstance(value, int | np.integer):
        return Text(_number(int(value), decimals or 0))
    own = simplify(Q(value))

    def write(quantity: Quantity) -> str:
        text = f"{', '.join(_numbers(quantity, own, decimals))}{SPACE}{unit_label(quantity)}"
        return text.strip().replace(f"{SPACE}%", "%")

    return Text(for_reader(as_shown(own), write))


def percent(ratio: Numbers | None, decimals: int = 1) -> Text:
    """Format a ratio as a percentage.

    - `ratio`: a number or an array, such as 0.02 for 2%. None, for a result that does not apply, is shown as a dash.
    - `decimals`: the number of decimal places of the percentage.
    """
    if ratio is None:
        return Text("–")
    return show(Q(100 * Q(ratio).m_as(""), "%"), decimals)


def readout_items(values: Mapping[str, object]) -> list[str]:
    return [f"<div><dt>{escape(name)}</dt><dd>{escape(show(value))}</dd></div>" for name, value in values.items()]


def readout(values: Mapping[str, object]) -> Output:
    text = "; ".join(f"{name} = {show(value)}" for name, value in values.items())
    return Output(f'<dl class="pbpd-readout">{"".join(readout_items(values))}</dl>', text)


def readable_name(name: str) -> str:
    """Turn a keyword such as ``theta_p`` or ``base_shear`` into a label."""
    head, *rest = name.split("_")
    symbol = len(head) == 1 or head in GREEK
    joint = "_" if symbol and len(rest) == 1 and len(rest[0]) <= 3 else " "
    return joint.join([GREEK.get(head, head), *rest]).replace(" over ", "/")


def report(**values: object) -> Output:
    """Show named results side by side: ``report(theta_p=0.01, M_pc=moment)``.

    - `values`: anything that `show` accepts. Each keyword becomes a label, so that ``theta_p`` is shown as θ with the
      subscript p, and ``V_over_W`` as V/W.
    """
    return readout({readable_name(name): value for name, value in values.items()})


def _cell(value: object, decimals: int | None) -> str:
    """One entry of a column that is not all numbers."""
    if value is None:
        return "–"
    return show(value, decimals) if isinstance(value, float | bool | np.bool_ | Quantity) else str(value)


def _column(name: str, values: Column, decimals: int | None) -> list[str]:
    if not isinstance(values, Quantity):
        values = list(values)
        if values and all(isinstance(value, Quantity) for value in values):
            values = Q(values)
    if not isinstance(values, Quantity) and current().systems and np.asarray(values).dtype.kind in "iuf":
        name, units = split_label(name)
        values = values if units is None else Q(values, units)
    if isinstance(values, Quantity):
        own = simplify(values)
        label = shown_unit(own)
        heading = name if not label else f"{name}, {label}" if "(" in label else f"{name} ({label})"
        return [heading, *each_for_reader(as_shown(own), lambda each: _numbers(each, own, decimals))]
    numbers = np.asarray(values)
    if numbers.dtype.kind not in "iuf":
        return [name, *(_cell(value, decimals) for value in values)]
    places = _decimals(numbers) if decimals is None else decimals
    return [name, *(_number(number, places) for number in numbers)]


def _html_table(columns: Sequence[Sequence[str]]) -> Output:
    if len({len(column) for column in columns}) > 1:
        lengths = ", ".join(f"{column[0]!r} has {len(column) - 1}" for column in columns)
        raise InputError(f"The columns differ in length: {lengths}. Give each the same number of values.")
    words = [any(cell[:1].isalpha() or len(cell) > 24 for cell in map(in_system, column[1:])) for column in columns]

    def row(cells: Iterable[str], tag: str) -> str:
        opening = [f'<{tag} class="words">' if left else f"<{tag}>" for left in words]
        return f"<tr>{''.join(f'{o}{escape(cell)}</{tag}>' for o, cell in zip(opening, cells, strict=True))}</tr>"

    head, *body = zip(*columns, strict=True)
    html = (
        f"<table><thead>{row(head, 'th')}</thead><tbody>{''.join(row(cells, 'td') for cells in body)}</tbody></table>"
    )
    text = "\n".join(" | ".join(cells) for cells in (head, *body))
    return Output(f'<div class="pbpd-table" tabindex="0">{html}</div>', text)


def table(columns: Mapping[str, Column], decimals: int | None = None) -> Output:
    """Show a table. The unit of a column of quantities is put in its heading.

    - `columns`: each heading, mapped to a column of numbers, quantities or text. All must have the same length.
    - `decimals`: the number of decimal places. By default a column's largest value has three significant digits.
    """
    return _html_table([_column(name, values, decimals) for name, values in columns.items()])


def story_table(columns: Mapping[str, Column], decimals: int | None = None) -> Output:
    """Show a table with a numbered row for each story, and the top story first.

    - `columns`: each heading, mapped to its values from the bottom story up.
    - `decimals`: as for `table`.
    """
    cells = [_column(name, values, decimals) for name, values in columns.items()]
    cells.insert(0, ["Story", *map(str, range(1, len(cells[0])))])
    return _html_table([[name, *reversed(values)] for name, *values in cells])


def _compared(row: Comparison) -> tuple[str, str]:
    """The quantity's name, and its computed value, which has the other system's value beside it."""
    name, units = split_label(row.quantity)
    if units is None or not current().systems:
        return row.quantity, _number(row.computed, row.decimals + 1)
    computed = Q(row.computed, units)
    return f"{name}, {shown_unit(computed)}", bare(computed, row.decimals + 1)


def _failure(row: Comparison) -> str:
    if row.pin is None:
        return f"FAILS: {row.quantity} does not agree, and has no pin."
    if row.agrees:
        return f"FAILS: {row.quantity} now agrees, so its pin and its note are out of date."
    return f"FAILS: {row.quantity} is {row.computed:.6g}, and has left its pin of {row.pin.value:.6g}."


def comparison_table(validation: Validation, *, heading: bool = False) -> Output:
    """Show a source's values beside the computed ones.

    - `validation`: the comparisons with one source, from `pbpd_lab.examples`.
    - `heading`: show the title of the validation, and the basis of its comparisons, above the table.

    A known difference has a note that explains it. Any other difference is marked as a failure.
    """
    with reading(current()._replace(printed=True)):
        return _comparison_table(validation, flag("heading", heading))


def _comparison_table(validation: Validation, heading: bool) -> Output:
    rows = validation.rows
    compared = [_compared(row) for row in rows]
    # The note of a row that fails was written for another value, so it is not shown.
    notes = list(dict.fromkeys(row.explanation for row in rows if row.passes and not row.agrees))

    def agreement(row: Comparison) -> str:
        if not row.passes:
            return "FAILS"
        return "yes" if row.agrees else f"no, note {notes.index(row.explanation) + 1}"

    shown = table(
        {
            "Quantity": [name for name, _ in compared],
            validation.origin: [row.expected for row in rows],
            "Computed": [value for _, value in compared],
            "Difference": [percent(row.difference) for row in rows],
            "Agrees": [agreement(row) for row in rows],
        }
    )
    above = f'<p class="pbpd-title">{escape(validation.title)}</p><p>{escape(validation.basis)}</p>' if heading else ""
    below = "".join(f'<p class="pbpd-caption">Note {n}. {escape(note)}</p>' for n, note in enumerate(notes, 1))
    failures = "".join(f"<p><strong>{escape(_failure(row))}</strong></p>" for row in rows if not row.passes)
    return Output(above + failures + shown.html + below, shown.text)
