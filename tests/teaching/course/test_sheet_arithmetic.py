"""The sheet is marked as an instructor marks it: every printed substitution is worked out again from the page."""

import math
import re
from functools import cache, partial

import numpy as np
import pytest
from bs4 import BeautifulSoup

from pbpd_lab import Building, Q, assess, demand, design
from pbpd_lab.teaching import calculation_sheet
from pbpd_lab.teaching.course import sheet_figures
from pbpd_lab.teaching.drawing import formulas

pytestmark = pytest.mark.filterwarnings("ignore::pbpd_lab.errors.AssumptionWarning")

# With two stories, every term of a sum is printed.
BUILDINGS = {
    "us": Building(Q([14, 12], "ft"), Q([600, 450], "kip")),
    "europe": Building(Q([4.2, 3.6], "m"), Q([2500, 1900], "kN")),
    "iran": Building(Q([400, 340], "cm"), Q([220, 180], "tonf")),
}
SYSTEMS = [each for each in vars(design).values() if isinstance(each, type) and design.System in each.__mro__[1:]]
GOAL = design.Objective(demand.asce7(1.0, 0.6), 0.02)
FRAME = design.MomentFrame(Q([7, 6], "m"), region="europe")
WORDS = {"π": "pi", "×": "*", "−": "-", "=": "", "log₁₀": "log10"}


@cache
def in_si(label):
    return Q(1.0, label).to_base_units().magnitude


def python(node, numbers):
    """MathML as an expression in x[0], x[1], ..., whose values in SI are added to `numbers`."""
    if node.name == "mn":
        after = node.find_next_sibling()
        label = after.text.strip() if after and after.name == "mtext" else ""
        numbers.append(float(node.text.replace("−", "-")) * in_si(label))
        return f"x[{len(numbers) - 1}]"
    if node.name in ("mo", "mi"):
        return WORDS.get(node.text, node.text)
    parts = [python(child, numbers) for child in node.children if child.name != "mtext"]
    form = {"mfrac": "(({})/({}))", "msup": "({})**({})", "msqrt": "({})**0.5"}.get(node.name)
    return form.format(*parts) if form else "".join(parts)


def work_out(node):
    """The value, and how far it can be off because each number is printed to four digits."""
    numbers = []
    function = eval(f"lambda x: {python(node, numbers)}", {"pi": math.pi, "log10": math.log10})
    value, rounding = function(numbers), 1 + 5e-4 * np.eye(len(numbers))
    return value, sum(abs(function(numbers * each) - value) for each in rounding)


def has_no_substitution(sides, is_check):
    """A check with only a ratio, or a step that only states a value or equates two symbols."""
    if is_check:
        return len(sides) == 2 and sides[0].text == "ratio"
    are_single = [len(side.select("mn")) <= 1 and not side.select("mfrac, msup, msqrt") for side in sides]
    has_operator = any(sign.text != "=" for side in sides for sign in side.select("mo"))
    return 1 <= len(sides) <= 3 and all(are_single) and not has_operator


def mark(markup):
    """Check each line that has a substitution. Returns the text of all lines, by title, and the number checked."""
    lines, worked = {}, 0
    for line in BeautifulSoup(markup, "html.parser").select(".pbpd-steps > div"):
        sides, is_check = line.select("math"), bool(re.search("passes|FAILS", line.dd.text))
        lines[line.dt.text] = line.dd.text
        if len(sides) != (3 if is_check else 4):
            assert has_no_substitution(sides, is_check), line.text
        else:
            (value, error), (printed, rounding) = map(work_out, sides[-2:])
            assert abs(value - printed) <= error + rounding + 5e-4 * is_check, line.text
            worked += 1
    return lines, worked


@pytest.mark.parametrize("sides", [["<mi>V</mi>", "<mn>2</mn><mo>×</mo><mn>3</mn>", "<mn>7</mn>"], ["<mn>7</mn>"] * 5])
def test_a_line_that_cannot_be_checked_is_not_skipped(sides):
    with pytest.raises(AssertionError, match="Shear"):
        mark(formulas.lines([("Shear", formulas.equation(*sides))]))


def steps(result):
    units = BUILDINGS["europe"].units
    return mark(formulas.lines((step.title, formulas.worked(step, units)) for step in result.si.steps))[0]


@pytest.mark.parametrize(("number", "system"), [*enumerate(SYSTEMS)], ids=[each.__name__ for each in SYSTEMS])
def test_every_substitution_gives_the_result_printed_after_it(number, system):
    for offset, method in enumerate((design.pbpd, design.force_based)):
        region = list(BUILDINGS)[(number + offset) % 3]
        result = method(BUILDINGS[region], system(bays=Q([7, 7], "m"), region=region), GOAL)
        markup = calculation_sheet(result).html
        assert mark(markup)[1] >= 10 + len(result.members)
        assert markup.count("(governs)") == len(result.members)


def test_tuned_and_displacement_based_designs_are_worked_out_too():
    building = BUILDINGS["europe"]
    tuned = assess.tune(design.pbpd(building, FRAME, GOAL), demand.el_centro(), progress=False)
    for result, title in (
        (tuned, "Tuned share of each floor"),
        (design.displacement_based(building, FRAME, GOAL), "Secant stiffness"),
    ):
        lines, worked = mark(calculation_sheet(result).html)
        assert title in lines and worked >= 25


@pytest.mark.parametrize(
    ("spectrum", "branches"),
    [
        (demand.asce7(1.0, 0.6, Q(3, "s")).scaled(1.5), ["rising", "plateau", "falling", "last"]),
        (demand.eurocode8(0.3, "C"), ["rising", "plateau", "falling", "last"]),
        (demand.standard_2800(0.35, "III"), ["rising", "plateau", "falling", "falling"]),
        (demand.standard_2800(0.25, "IV", edition=3), ["rising", "plateau", "falling", "falling"]),
        (demand.site_spectrum(Q([0, 0.2, 0.5, 1, 5], "s"), Q([0.4, 1, 1, 0.6, 0.1], "g0")), ["between"] * 4),
    ],
    ids=["asce7", "eurocode8", "2800", "2800-3", "table"],
)
def test_each_branch_of_a_spectrum_is_named_and_worked_out(spectrum, branches):
    for period, branch in zip((0.1, 0.4, 1.3, 4.0), branches, strict=True):
        shear = design.base_shear(BUILDINGS["europe"], Q(period, "s"), spectrum, 0.01, 0.02)
        (line,) = (text for title, text in steps(shear).items() if title.startswith("Spectral") and branch in title)
        assert float(line.rpartition("=")[2]) == pytest.approx(spectrum(Q(period, "s")).m_as("g0"), rel=5e-4)


@pytest.mark.parametrize(
    ("period", "branch", "expected"),
    [
        (0.05, "T < Tc/10", 1),
        (0.1, "Tc/10 ≤ T < Tc/4", 7**0.5 * (0.57 / 0.4) ** (2.513 * math.log10(7**-0.5))),
        (0.3, "Tc/4 ≤ T < Tc′", 7**0.5),
        (0.5, "Tc′ ≤ T < Tc", 4 * 0.5 / 0.57),
        (0.6, "T ≥ Tc", 4),
    ],
)
def test_each_branch_of_newmark_and_hall_is_named_and_worked_out(period, branch, expected):
    shear = design.base_shear(BUILDINGS["europe"], Q(period, "s"), Q(1, "g0"), 0.005, 0.02)
    line = steps(shear)[f"Ductility reduction factor, by Newmark and Hall for {branch}"]
    assert float(line.rpartition("=")[2]) == pytest.approx(expected, rel=5e-4)


def test_another_relation_is_named_with_its_arguments():
    relation = partial(demand.miranda, site="alluvium")
    shear = design.base_shear(BUILDINGS["europe"], Q(1, "s"), demand.eurocode8(0.3, "D"), 0.01, 0.02, relation=relation)
    assert "Ductility reduction factor, from miranda(T = 1 s, μ = 2, site = 'alluvium')" in steps(shear)


def test_the_sheet_says_where_the_period_came_from():
    def lines(system=FRAME, **options):
        return steps(design.pbpd(BUILDINGS["europe"], system, GOAL, **options))

    assert float(lines()["Period"].split("=")[-1].strip("\xa0s")) == pytest.approx(
        1.4 * 0.028 * (7.8 / 0.3048) ** 0.8, rel=5e-4
    )
    assert {"Period, as given", "Yield drift, as given"} <= lines(period=Q(0.7, "s"), yield_drift=0.009).keys()
    assert "Period, from the last round of the iteration" in lines(iterate=True)

    class Own(design.MomentFrame):
        def estimate_period(self, building, spectrum=None):
            return Q(0.1 * building.stories, "s")

    assert "Period, by the system's own estimate" in lines(Own(FRAME.bays))


def test_a_force_based_sheet_shows_the_plateau_and_the_minimum_that_govern():
    building = BUILDINGS["europe"]
    short = steps(design.force_based(building, FRAME, GOAL, period=Q(0.05, "s")))
    assert short["The same, raised to the plateau"].endswith("=1") and short["Base shear coefficient"].endswith(
        "=0.125"
    )
    long = steps(design.force_based(building, FRAME, GOAL, period=Q(3, "s"), s1=0.8))
    assert long["Base shear coefficient"].endswith("=0.05")  # 0.5 S1/R


@pytest.mark.parametrize("p_delta", [True, False])
def test_the_free_body_that_is_drawn_is_in_equilibrium(p_delta):
    building = Building(Q([4.2, 3.6, 3.6], "m"), Q([2500, 2500, 1900], "kN"))
    result = design.pbpd(building, FRAME, GOAL, p_delta=p_delta)
    table = BeautifulSoup(sheet_figures.column_trees(result), "html.parser").table
    head, *rows = ([cell.text.replace("−", "-").split()[0] for cell in row] for row in table.select("tr"))
    shown = dict(zip(head, np.array(rows[::-1], dtype=float).T, strict=True))
    overturning = (shown["FL"] + shown.get("HL", 0)) @ [4.2, 7.8, 11.4]
    assert overturning == pytest.approx(shown["Mj"].sum() + shown["Mbot"][0], rel=2e-3)
    assert shown["Mj"] == pytest.approx(shown["Mtop"] + np.append(shown["Mbot"][1:], 0), abs=1.5)
    assert shown["Mbot"][0] == pytest.approx(1.1 * result.base_shear.force.m * 4.2 / (4 * 2), abs=0.5)


def test_the_design_point_is_drawn_even_on_a_table_that_starts_and_ends_near_it():
    spectrum = demand.site_spectrum(Q([0.3, 0.5, 0.9], "s"), Q([1, 1, 0.6], "g0"))
    result = design.pbpd(BUILDINGS["europe"], FRAME, design.Objective(spectrum, 0.02), period=Q(0.7, "s"))
    (panel,) = sheet_figures.spectrum(result).panels
    (point,) = (line for line in panel.axes.lines if line.get_marker() == "o")
    assert point.get_xydata()[0] == pytest.approx([0.7, 0.8])
