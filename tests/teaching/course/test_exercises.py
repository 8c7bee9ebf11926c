import re

import pytest

from pbpd_lab import InputError, Q
from pbpd_lab.teaching import answer, check
from pbpd_lab.teaching.course import sources, verdicts
from tests.teaching.course.typed_answers import CASES

SOFT_STORY_SHEAR = Q(4 * 110 * 50 / 12 / 14, "kip")  # four hinges of a W21x50, Z = 110 in³, over 14 ft


def verdict(given, slips=None, **right):
    return verdicts.verdict(*answer(slips, **right).expected.values(), given)


@pytest.mark.parametrize("units", ["kip", "kN", "tonf"])
def test_a_right_answer_passes_in_any_unit(units):
    assert "Correct" in check("four-story-soft", soft_story_shear=SOFT_STORY_SHEAR.to(units), margin=...).text


@pytest.mark.parametrize(
    ("given", "right", "hint"),
    [
        (Q(100.9, "kN"), Q(100, "kN"), "Correct"),
        (Q(2, "%"), 0.02, "Correct"),
        (Q(104, "kN"), Q(100, "kN"), r"^Not yet\.$"),
        (Q(150, "kN"), Q(100, "kN"), r"^Not yet\.$"),
        (2, 0.02, "percent"),
        (Q(981, "kJ"), Q(100, "kN-m"), "weight for a mass"),
        (Q(0.5 * 386.1**0.5, "s"), Q(0.5, "s"), "√g"),
        (Q(10.2, "t"), Q(100, "kN"), "weight for a mass"),
        (100, Q(100, "kN"), 'Q\\(…, "kN"\\)'),
        (Q(-100, "kN"), Q(100, "kN"), "sign"),
        (101, 100, "Not yet"),
        (float("nan"), 1.0, "Not yet"),
    ],
)
def test_verdicts(given, right, hint):
    assert re.search(hint, verdict(given, value=right))


def test_a_slip_of_the_exercises_own_gets_its_hint():
    slips = {"Those are story heights.": Q(1, "kN-m")}
    assert "story heights" in verdict(Q(1000, "N*m"), slips, value=Q(3, "kN-m"))


def test_wrong_labels_and_names_say_what_is_right():
    with pytest.raises(InputError, match="'four-story-soft'"):
        check("four-story-sof", margin=1)
    with pytest.raises(InputError, match="soft_story_shear or margin"):
        check("four-story-soft", shear=1)
    with pytest.raises(InputError, match="no single numeric answer"):
        check("four-story-repair", columns=1)


def test_every_chapter_has_exercises_and_each_an_executed_solution():
    chapters = [page for name, part in sources.parts().items() if name not in ("", "Reference") for page in part]
    labels = {page: re.findall(r"\{exercise\}.*\n:label: (\S+)", sources.page_text(page)) for page in chapters}
    for page, expected in labels.items():
        solved = dict.fromkeys(cell.solves for cell in sources.cells(page) if cell.solves and cell.is_code)
        assert list(solved) == expected and len(expected) >= 4, page
    assert sum(map(len, labels.values())) >= 100


@pytest.mark.parametrize(("arguments", "entries"), CASES)
def test_what_a_student_types(arguments, entries):
    found = [(text, start, verdict(text, **arguments)) for start, texts in entries.items() for text in texts]
    assert not [each for each in found if not each[2].startswith(each[1])]


def test_a_number_that_has_two_readings_is_told_back():
    assert verdict("1,994 kN", shear=Q(1994, "kN")) == "Correct. Read as 1994."
    assert verdict("1,500 kN", shear=Q(1994, "kN")) == "Not yet. Read as 1500."


def test_a_solution_shows_what_its_numbers_are_measured_in():
    shown = answer(cost=8000.0, years=667.2, ratio=1.5, measured_in={"cost": "dollars", "years": "years"})
    assert shown.text.replace("\xa0", " ") == "cost = 8000 dollars; years = 667 years; ratio = 1.50"
    with pytest.raises(InputError, match="only for a plain number"):
        answer(shear=Q(1, "kN"), measured_in="dollars")
    with pytest.raises(InputError, match="'price' has"):
        answer(cost=1.0, measured_in={"price": "dollars"})
