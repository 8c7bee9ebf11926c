"""The book leads from each main equation to the function that computes it."""

import importlib
import re

from pbpd_lab.teaching.course.sources import book_root

PAGES = "\n".join(page.read_text(encoding="utf-8") for page in sorted(book_root().glob("book/**/*.md")))
LISTED = {
    label: rest for label, *rest in re.findall(r"^\| \{eq\}`(\S+)` \|.*\| `(\S+)\.py` \| `(\w+)` \|$", PAGES, re.M)
}


def test_each_boxed_equation_is_followed_by_its_code():
    boxed = re.findall(r"\\boxed.*\$\$ \((\S+)\)\n\n(````\{dropdown\}[\s\S]*?````)?", PAGES)
    assert len(boxed) == PAGES.count(r"\boxed") >= 4
    for label, dropdown in boxed:
        file, function = LISTED[label]
        assert f"/pbpd_lab/{file}.py\n:pyobject: {function}\n" in dropdown, label


def test_each_listed_function_exists_and_those_of_the_method_give_their_source_and_units():
    assert len(LISTED) > 10
    for label, (file, name) in LISTED.items():
        assert f"$$ ({label})" in PAGES
        function = getattr(importlib.import_module(f"pbpd_lab.{file.replace('/', '.')}"), name)
        if file.startswith("design/"):
            assert "Source:" in function.__doc__ and re.search(r"in [Nms]|without unit", function.__doc__), name
