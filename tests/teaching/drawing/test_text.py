import numpy as np
import pytest

from pbpd_lab import InputError, Q, components
from pbpd_lab.examples.comparison import Validation, compare, recorded
from pbpd_lab.teaching import comparison_table, percent, report, show, story_table, table


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.22836, "0.228"),
        (-12.34, "−12.3"),
        (12345.6, "12,346"),
        (np.int64(11), "11"),
        (np.array([1.234, 0.05, -0.001]), "1.23, 0.05, 0.00"),
        (Q(435.05, "ft*kip"), "435 kip·ft"),
        (Q(0.74, "g0"), "0.740 g"),
        (Q(80, "mm") / Q(4, "m"), "0.0200"),
        (Q(42.0, "degree"), "42.0 deg"),
        (percent(0.0259), "2.6%"),
        (percent(None), "–"),
        (np.True_, "yes"),
        (components.section("w24x62"), "W24x62"),
    ],
)
def test_show(value, text):
    assert repr(show(value)).replace("\N{NO-BREAK SPACE}", " ") == text


def test_a_report_spells_symbols():
    html = report(theta_p=0.01, M_pc=1, V_over_W=0.2, base_shear=3).html
    assert all(f"<dt>{name}</dt>" in html for name in ("θ<sub>p</sub>", "M<sub>pc</sub>", "V/W", "base shear"))


def test_a_story_table_puts_the_roof_on_top_and_units_in_the_heading():
    shown = story_table({"F": [Q(1.0, "kN"), Q(2000.0, "N")], "α": Q([30.0, 45.0], "degree"), "Ratio": [1 / 3, None]})
    assert shown.text.splitlines() == [
        "Story | F (kN) | α (deg) | Ratio",
        "2 | 2.00 | 45.0 | –",
        "1 | 1.00 | 30.0 | 0.333",
    ]


def test_columns_of_unequal_length_are_refused():
    with pytest.raises(InputError, match="'a' has 2, 'b' has 1"):
        table({"a": [1, 2], "b": [1]})


def test_a_comparison_table_hides_no_disagreement():
    rows = [compare("a", "1.0", 1.0), compare("b", "1.0", 1.5, explanation=recorded("A misprint.", 1.5))]
    shown = comparison_table(Validation("", "Printed", "", [*rows, compare("c", "1.0", 2)]))
    assert [line.split(" | ")[-1] for line in shown.text.splitlines()[1:]] == ["yes", "no, note 1", "FAILS"]
    assert "Note 1. A misprint." in shown.html
    assert shown.html.count("FAILS: ") == 1


@pytest.mark.parametrize(
    ("computed", "explanation", "message"),
    [
        (1.7, recorded("A misprint.", 1.5), "is 1.7, and has left its pin of 1.5"),
        (1.0, recorded("A misprint.", 1.5), "now agrees"),
        (1.5, "A misprint.", "does not agree"),
    ],
)
def test_a_comparison_that_fails_says_so_and_loses_its_note(computed, explanation, message):
    shown = comparison_table(Validation("", "Printed", "", [compare("Shear", "1.0", computed, 0, explanation)]))
    assert shown.text.endswith("| FAILS")
    assert f"FAILS: Shear {message}" in shown.html
    assert "A misprint." not in shown.html
