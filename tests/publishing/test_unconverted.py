"""Warnings of the values that stay as written."""

from pathlib import Path

from pbpd_lab.publishing.execution import EXPRESSION
from pbpd_lab.publishing.unconverted import unconverted, unconverted_warnings
from pbpd_lab.teaching.course.sources import book_root, cells, pages

PAGE = """---
jupytext: {text_representation: {format_name: myst}}
kernelspec: {name: python3, display_name: P}
---
# A page

It has bays of 30 ft, of which there are
{eval}`n`, and carries
1 200 kN.

```{code-cell}
:caption: Bays of 3 or 5 m.
print("3 or 5 m")
```

% units: fixed

1 200 kN.

% units: reader

1 200 kN.
"""


def test_a_warning_names_the_file_and_the_line(tmp_path):
    (tmp_path / "page.md").write_text(PAGE, encoding="utf-8")
    *told, remedy = unconverted_warnings(tmp_path, {Path("page.md"): [["three"], [], [], []]})
    assert [line.partition(" is shown")[0] for line in told] == [
        'page.md:9: warning: "1 200 kN"',
        'page.md:12: warning: "3 or 5 m"',
        'page.md:22: warning: "1 200 kN"',
    ]
    assert "{fixed}" in remedy


def test_the_books_own_pages_get_none():
    def computed(page):
        return [["x"] * len(EXPRESSION.findall(cell.source)) for cell in cells(page)]

    assert not [warning for page in pages() for warning in unconverted(book_root(), page, computed(page))]


def test_nor_do_they_with_their_computed_values(html):
    assert "is shown as written" not in (html.parent / "build.log").read_text(encoding="utf-8")
