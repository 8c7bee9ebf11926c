"""The tables of the Validation page."""

from collections.abc import Sequence
from dataclasses import replace

from pbpd_lab.examples.comparison import Validation
from pbpd_lab.teaching.drawing.page import Output, escape, folded
from pbpd_lab.teaching.drawing.text import comparison_table, percent, table


def summary(validations: Sequence[Validation]) -> Output:
    """Count the values of each example that agree, that differ by their known (pinned) amount, and that fail."""
    passed = [[row for row in each.rows if row.passes] for each in validations]
    return table(
        {
            "Example": [_title(each) for each in validations],
            "Against": [each.origin for each in validations],
            "Values": [len(each.rows) for each in validations],
            "Agree": [sum(row.agrees for row in rows) for rows in passed],
            "Pinned": [sum(not row.agrees for row in rows) for rows in passed],
            "Fail": [sum(not row.passes for row in each.rows) for each in validations],
        }
    )


def tables(validations: Sequence[Validation]) -> Output:
    return Output("".join(map(_section, validations)), "\n".join(map(_title, validations)))


def _title(validation: Validation) -> str:
    return validation.title if all(row.passes for row in validation.rows) else f"FAILS: {validation.title}"


def _section(validation: Validation) -> str:
    compared = comparison_table(validation).html
    return folded(_title(validation), f"<p>{escape(validation.basis)}</p>{compared}{_pins(validation)}")


def _pins(validation: Validation) -> str:
    pinned = [(row, row.pin) for row in validation.rows if row.pin]
    if not pinned:
        return ""
    return table(
        {
            "Pinned quantity": [row.quantity for row, _ in pinned],
            "Pinned difference": [percent(replace(row, computed=pin.value).difference, 2) for row, pin in pinned],
            "Tolerance": [f"{100 * pin.within:.2g}%" for _, pin in pinned],
            "Kind of pin": [pin.kind for _, pin in pinned],
            "Holds": ["yes" if row.passes else "FAILS" for row, _ in pinned],
        }
    ).html
