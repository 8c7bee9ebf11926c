"""Every worked line of the built book is worked out again, from what a reader of each system of units sees."""

import math
import re
from functools import cache
from html import unescape
from xml.etree import ElementTree

import numpy as np
import pytest

from pbpd_lab import Q

UNITS = {"SI": r"[kM]?N|[kMG]?Pa|[kM]?J|[kcm]?m|kgf?|tonf|t", "US": r"kip|lbf?|[kp]s[if]|ft|in|ton"}
OTHER = {"SI": "US", "US": "SI"}
WORDS = {"π": "pi", "×": "*", "−": "-", "=": "", "log₁₀": "log10", "ln": "log", "arctan": "atan"}
POWERS = str.maketrans({"²": "**2", "³": "**3", "⁴": "**4", "·": "*"})
pytestmark = pytest.mark.parametrize("system", ["SI", "US"])


@cache
def in_base_units(label):
    return Q(1.0, "g0" if label == "g" else label.translate(POWERS)).to_base_units().magnitude


def article(html, page_name, system):
    """The page's markup, without the other system."""
    page = (html / f"{page_name}.html").read_text(encoding="utf-8")
    text = page[page.index("<article") : page.index("</article>")]
    return re.sub(rf'<span class="pbpd-{OTHER[system].lower()}">.*?</span>', "", text, flags=re.DOTALL)


def python(node, numbers, hidden):
    """MathML as an expression in x[0], x[1], ..., whose values are added to `numbers`."""
    if node.get("class") == hidden:
        return ""
    if node.tag == "mn":
        numbers.append(float(node.text.replace("−", "-")))
        return f"x[{len(numbers) - 1}]"
    if node.tag == "mtext":
        return f"*unit({node.text.strip()!r})"
    if node.tag in ("mo", "mi"):
        return WORDS.get(node.text, node.text or "")
    parts = [python(child, numbers, hidden) for child in node]
    if node.tag == "msup" and (power := "".join(node[1].itertext())).isdigit():  # a whole power is exact
        parts[1] = power
    if parts[:1] == ["|"]:
        return f"abs({parts[1]})"
    form = {"mfrac": "(({})/({}))", "msup": "({})**({})", "msqrt": "({})**0.5"}.get(node.tag)
    return form.format(*parts) if form else "".join(parts)


def work_out(expression, numbers):
    """The value, and how far it can be off because each number is printed to four digits."""
    function = eval(f"lambda x: {expression}", vars(math) | {"unit": in_base_units})
    value, rounding = function(numbers), 1 + 5e-4 * np.eye(len(numbers))
    return value, sum(abs(function(numbers * each) - value) for each in rounding)


def worked_lines(text, system):
    """Each line's title, substitution and result, its numbers, and whether the result is in both systems."""
    for title, line in re.findall(r"<div><dt>(.*?)</dt><dd>(<math.*?)</dd></div>", text):
        sides, numbers = [], []
        for markup in re.findall(r"<math.*?</math>", line.replace("&nbsp;", " ")):
            sides += [""] * ("<mo>=</mo>" in markup or not sides)
            if len(sides) > 2:
                sides[-1] += python(ElementTree.fromstring(markup), numbers, f"pbpd-{OTHER[system].lower()}")
        if both := re.search(
            r"= (\S+)\s(\S+) \(\S+\s\S+\)", unescape(re.sub("<.*?>|\u2060", "", line.split("</math>")[-1]))
        ):
            numbers.append(float(both[1].replace("−", "-")))
            sides.append(f"x[{len(numbers) - 1}]*unit({both[2]!r})")
        if len(sides) == 4:
            yield title, *sides[2:], numbers, bool(both)


def systems_in(expression):
    labels = " ".join(re.findall(r"unit\('(.*?)'\)", expression))
    return {system for system, names in UNITS.items() if re.search(rf"(?<![a-zA-Z])({names})(?![a-zA-Z])", labels)}


def test_a_worked_line_keeps_to_one_system_and_its_arithmetic_holds(html, page_name, system):
    text = article(html, page_name, system)
    lines = list(worked_lines(text, system))
    assert lines or "ByHand" not in text or "reference" in page_name
    for title, substitution, result, numbers, has_both in lines:
        assert len(systems_in(substitution + result)) <= 1, title
        # A source's own example keeps its units, and gives its result in both. The form keeps those that are typed.
        assert has_both or OTHER[system] not in systems_in(result) or "own_building" in page_name, title
        if "⋯" not in substitution:
            (value, rounding), (shown, last_digit) = work_out(substitution, numbers), work_out(result, numbers)
            assert abs(value - shown) <= rounding + last_digit, title


def test_a_value_of_the_other_system_has_the_readers_beside_it(html, page_name, system):
    text = re.sub(r"<(pre|math|code|svg|script)\b.*?</\1>", "", article(html, page_name, system), flags=re.DOTALL)
    text = re.sub(r'<div class="pbpd-controls">.*?<div class="pbpd-panels">', "", text)  # a script converts these
    text = re.sub(r"\\\(.*?\\\)|\\\[.*?\\\]", "", text, flags=re.DOTALL)
    foreign = re.compile(rf"[\d¼-¾]\s(?:{UNITS[OTHER[system]]})(?![a-zA-Z])".replace("|in|", r"|in(?!\s\w)|"))
    unpaired = [
        block[max(found.start() - 40, 0) : found.end() + 20]
        for block in (unescape(re.sub("<.*?>", "", each)) for each in re.split(r"</(?:p|li|td|dd)>", text))
        if not re.search(r"a kip is|which is \d+\.\d+\sN/m", block)  # these state a conversion
        for found in foreign.finditer(block)
        if not re.match(r"\S*\s\([−\d]|\S*\)", block[found.end() :])
    ]
    assert not unpaired or "reference" in page_name
