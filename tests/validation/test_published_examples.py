"""Each published example, from the list that also makes the book's Validation page."""

import math
from dataclasses import replace

import pytest

from pbpd_lab import InputError
from pbpd_lab.examples.comparison import Comparison, Validation, compare, derived, unexplained
from pbpd_lab.examples.validation import VALIDATIONS
from pbpd_lab.teaching.drawing.validation import summary, tables
from tests.published import rows_of

every_example = pytest.mark.parametrize(
    "example", VALIDATIONS, ids=lambda example: f"{example.__module__.rpartition('.')[2]}.{example.__name__}"
)


@every_example
def test_each_value_agrees_or_stays_at_its_pin(example):
    rows = rows_of(example)
    assert rows
    assert [row for row in rows if not row.passes] == []
    assert [row for row in rows if row.explanation and not row.pin] == [], "A note belongs to a pin."
    assert len({row.quantity for row in rows}) == len(rows), "Two rows have one name."


@every_example
def test_each_row_fails_when_its_value_is_perturbed(example):
    """A pinned row fails at a change of 0.2%. Any other fails at 11%, or at more than one unit of its last digit."""
    for row in rows_of(example):
        step = 0.002 * abs(row.computed) if row.pin else max(0.11 * abs(row.computed), 1.01 * 10**-row.decimals)
        wrong = [row.computed - step, row.computed + step, -row.computed, 0, math.nan, math.inf, -math.inf]
        assert [value for value in wrong if replace(row, computed=value).passes] == [], row.quantity


@every_example
def test_the_note_of_an_unexplained_row_says_so(example):
    for row in rows_of(example):
        admits = any(words in row.explanation for words in ("not found", "do not know", "only part of the cause"))
        assert admits == (row.pin is not None and row.pin.kind == "unexplained"), row.quantity


@pytest.mark.parametrize("computed", [1.5, math.nan, math.inf])
def test_an_explanation_without_a_pin_excuses_nothing(computed):
    assert not compare("x", "1.0", computed, explanation="A misprint.").passes
    assert not Comparison("x", "1.0", computed, 0.05, "A misprint.").passes


@pytest.mark.parametrize("computed", [math.nan, math.inf, -math.inf])
def test_no_tolerance_lets_nan_or_infinity_pass(computed):
    assert not compare("x", "1.0", computed, within=math.inf).passes


@pytest.mark.parametrize(
    "arguments",
    [("", 1.5), ("Why.", math.nan), ("Why.", math.inf), ("Why.", 1.5, 0.01), ("Why.", 1.5, math.nan), ("Why.", 1, -1)],
)
def test_a_pin_that_would_hold_nothing_is_refused(arguments):
    with pytest.raises(InputError, match="A pin needs a note, a finite value"):
        derived(*arguments)


def page(computed, explanation):
    validations = [Validation("Frame", "Printed", "", [compare("Shear", "1.0", computed, explanation=explanation)])]
    return summary(validations).text.splitlines()[1].split(" | "), tables(validations).html


def test_the_page_shows_the_pin_of_a_row_that_holds():
    counts, html = page(1.5, unexplained("We do not know why.", 1.5))
    assert counts == ["Frame", "Printed", "1", "0", "1", "0"]
    assert "FAILS" not in html
    assert all(text in html for text in ("We do not know why.", "50.00%", "0.1%", "unexplained"))


@pytest.mark.parametrize(
    ("computed", "explanation", "message"),
    [
        (1.51, derived("A misprint.", 1.5), "is 1.51, and has left its pin of 1.5"),
        (math.nan, derived("A misprint.", 1.5), "is nan, and has left its pin of 1.5"),
        (math.inf, derived("A misprint.", 1.5), "is inf, and has left its pin of 1.5"),
        (1.0, derived("A misprint.", 1.0), "now agrees"),
        (1.5, "A misprint.", "does not agree, and has no pin"),
    ],
)
def test_the_page_shows_a_failure_and_withdraws_its_note(computed, explanation, message):
    counts, html = page(computed, explanation)
    assert counts == ["FAILS: Frame", "Printed", "1", "0", "0", "1"]
    assert "<summary>FAILS: Frame</summary>" in html and f"FAILS: Shear {message}" in html
    assert "A misprint." not in html


@pytest.mark.parametrize(
    ("printed", "computed", "within", "agrees"),
    [
        ("2.70", 2.7049, 0, True),
        ("2.70", 2.706, 0, False),
        ("-100", -101.9, 0.02, True),
        ("100", 102.1, 0.02, False),
        ("1", float("nan"), 0.02, False),
    ],
)
def test_agreement_is_to_the_last_digit_or_the_stated_fraction(printed, computed, within, agrees):
    assert compare("x", printed, computed, within).agrees is agrees
