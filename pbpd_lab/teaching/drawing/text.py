"""Numbers and tables, formatted for reading."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pbpd_lab.checks import flag
from pbpd_lab.components import Section
from pbpd_lab.errors import InputError
from pbpd_lab.examples.comparison import Comparison, Validation
from pbpd_lab.teaching.drawing.page import Output, escape
from pbpd_lab.teaching.drawing.reader import SPACE, current, each_for_reader, for_reader, in_system, reading
from pbpd_lab.teaching.drawing.unit_systems import split_label, unit_label
from pbpd_lab.units import Q, Quantity, unit

_NAMES = "alpha beta gamma delta epsilon zeta eta theta kappa lamda mu nu xi rho sigma tau phi chi psi omega"
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθκλμνξρστφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items()}


class Text(str):
    """Text that shows without quotation marks, so that it can stand in a sentence."""

    __repr__ = str.__str__


def with_unit(name: str, quantity: Quantity) -> str:
    """A heading or an axis label."""
    return f"{name} ({label})" if (label := unit_label(quantity)) else name


def _decimals(values: Any) -> int:
    """Enough for three significant digits in the largest value."""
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
    """A reader who has chosen a system of units reads every acceleration in g."""
    is_acceleration = current().systems and quantity.dimensionality == unit("g0").dimensionality
    return quantity.to("g0") if is_acceleration else simplify(quantity)


def _numbers(quantity: Quantity, own: Quantity, decimals: int | None) -> list[str]:
    """`decimals` are meant for the `own` unit. In another, keep their precision, and three significant digits."""
    places = _decimals(quantity.magnitude)
    if decimals is not None and quantity.units == own.units:
        places = decimals
    elif decimals is not None:
        places = max(places, decimals - math.floor(math.log10(Q(1.0, own.units).m_as(quantity.units)) + 0.3))
    return [_number(number, places) for number in np.ravel(quantity.magnitude)]


def bare(value: Quantity, decimals: int | None = None) -> Text:
    """Like `show`, without the unit, which `shown_unit` can give once for many numbers."""
    return Text(for_reader(as_shown(value), lambda each: ", ".join(_numbers(each, value, decimals))))


def shown_unit(value: Quantity) -> Text:
    return Text(for_reader(as_shown(value), unit_label))


def show(value: Any, decimals: int | None = None) -> Text:
    """Format a number, an array or a quantity with its unit; to three significant digits unless told otherwise."""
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


def percent(ratio: Any, decimals: int = 1) -> Text:
    """Format a ratio as a percentage. A result that does not apply is None, and reads as a dash."""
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


def report(**values: Any) -> Output:
    """Show named results side by side: ``report(theta_p=0.01, M_pc=moment)``."""
    return readout({readable_name(name): value for name, value in values.items()})


def _cell(value: Any, decimals: int | None) -> str:
    """One entry of a column that is not all numbers."""
    if value is None:
        return "–"
    return show(value, decimals) if isinstance(value, float | bool | np.bool_ | Quantity) else str(value)


def _column(name: str, values: Any, decimals: int | None) -> list[str]:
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
    if np.asarray(values).dtype.kind not in "iuf":
        return [name, *(_cell(value, decimals) for value in values)]
    places = _decimals(values) if decimals is None else decimals
    return [name, *(_number(value, places) for value in values)]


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


def table(columns: Mapping[str, Any], decimals: int | None = None) -> Output:
    """Show columns of numbers, quantities or text. A quantity's unit goes in its heading."""
    return _html_table([_column(name, values, decimals) for name, values in columns.items()])


def story_table(columns: Mapping[str, Any], decimals: int | None = None) -> Output:
    """Like `table`, for values listed bottom up. It numbers the stories and puts the roof on top."""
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


def comparison_table(validation: Validation, *, heading: bool = False) -> Output:
    """Show a source's values beside the computed ones, with a note on each that disagrees."""
    with reading(current()._replace(printed=True)):
        return _comparison_table(validation, flag("heading", heading))


def _comparison_table(validation: Validation, heading: bool) -> Output:
    rows = validation.rows
    compared = [_compared(row) for row in rows]
    reasons = [row.explanation or "Unexplained." for row in rows if not row.agrees]
    notes = list(dict.fromkeys(reasons))
    numbers = (notes.index(reason) + 1 for reason in reasons)
    shown = table(
        {
            "Quantity": [name for name, _ in compared],
            validation.origin: [row.expected for row in rows],
            "Computed": [value for _, value in compared],
            "Difference": [percent(row.difference) for row in rows],
            "Agrees": ["yes" if row.agrees else f"no, note {next(numbers)}" for row in rows],
        }
    )
    above = f'<p class="pbpd-title">{escape(validation.title)}</p><p>{escape(validation.basis)}</p>' if heading else ""
    below = "".join(f'<p class="pbpd-caption">Note {n}. {escape(note)}</p>' for n, note in enumerate(notes, 1))
    return Output(above + shown.html + below, shown.text)
