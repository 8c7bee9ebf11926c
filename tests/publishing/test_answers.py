"""The answer boxes' script, on a table of entries and on every answer that the book prints."""

import json
import re
from html import unescape

import pytest

from pbpd_lab import Q
from pbpd_lab.teaching import answer
from pbpd_lab.teaching.course import verdicts
from pbpd_lab.teaching.course.sources import pages
from pbpd_lab.teaching.course.typed import Measure
from pbpd_lab.teaching.drawing.page import STATIC_VARIABLE, asset
from tests.teaching.course.typed_answers import CASES

JUDGE = """([data, index, texts]) => {
    const check = JSON.parse(data), box = check.boxes[index];
    return texts.map((text) => verdict(check, box, text, Object.keys(box.choices)[0]));
}"""
POWERS = str.maketrans({"²": "**2", "³": "**3", "⁴": "**4", "·": "*"})


@pytest.fixture(scope="module")
def in_browser(browser):
    """Gives the verdicts of one box, with its first unit chosen."""
    with browser.new_page() as page:
        page.add_script_tag(content=asset("exercises.js"))
        yield lambda *arguments: page.evaluate(JUDGE, arguments)


def checks_in(markup):
    """The data of each solution's boxes, and the markup of its printed answers."""
    found = re.findall(r'data-check="(.*?)">(.*?)</dl>', markup)
    return [(unescape(check), re.findall("<dd>(.*?)</dd>", printed)) for check, printed in found]


def test_the_browser_says_what_a_notebook_says(in_browser, monkeypatch):
    monkeypatch.setenv(STATIC_VARIABLE, "1")
    for arguments, entries in CASES:
        solution, texts = answer(**arguments), [text for each in entries.values() for text in each]
        said = [verdicts.verdict(*solution.expected.values(), text) for text in texts]
        found = in_browser(checks_in(solution.html)[0][0], 0, texts)
        assert dict(zip(texts, found, strict=True)) == dict(zip(texts, said, strict=True))


def for_notebook(box):
    """What `check` would find by running the chapter again."""
    label = next(iter(box["choices"])).translate(POWERS)
    is_plain = box["unit"] == [1, [0, 0, 0]]
    value = Q(box["verdicts"][0][0], "" if is_plain else "g0" if label == "g" else label)
    own = {name: each and Measure(*each) for name, each in box["ownUnits"].items()}
    return verdicts.Expected(value, box["verdicts"], "" if is_plain else str(value.units), "", box["ending"], own)


def test_every_printed_answer_is_accepted_in_both_systems_but_not_in_another_dimension(in_browser, html):
    count = 0
    for page in pages():
        for check, printed in checks_in((html / page.with_suffix(".html")).read_text(encoding="utf-8")):
            for index, (box, markup) in enumerate(zip(json.loads(check)["boxes"], printed, strict=True)):
                shown = [re.sub(f'<span class="pbpd-{other}">.*?</span>', "", markup) for other in ("us", "si")]
                right = [unescape(re.sub("<.*?>", "", each)) for each in shown]
                number = right[0].split()[0]
                right.append(right[0].translate(str.maketrans("0123456789.,", "۰۱۲۳۴۵۶۷۸۹٫٬")))
                texts = [*right, f"{number} kN/s", f"{number} apples"]
                in_notebook = [verdicts.verdict(for_notebook(box), text) for text in texts]
                for said in (in_browser(check, index, texts), in_notebook):
                    assert [each.startswith("Correct") for each in said] == [True] * 3 + [False] * 2, (page, texts)
                count += 1
    assert count > 200
