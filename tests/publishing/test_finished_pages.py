"""Numbering, units and export, on a book of two short chapters."""

import json
import sys
from pathlib import Path

import nbformat
import pytest

from pbpd_lab import InputError
from pbpd_lab.publishing import results, web
from pbpd_lab.publishing.notebooks import notebook_text
from pbpd_lab.publishing.outline import Outline

ONE, TWO = Path("book/one.md"), Path("book/two.md")
pytestmark = pytest.mark.slow

FRONT = """---
jupytext: {text_representation: {format_name: myst}}
kernelspec: {name: python3, display_name: P}
mystnb: {output_stderr: error}
---
"""
FIRST = """# One

## A beam

```{code-cell}
:label: fig-line
:caption: A line over 30 ft.
from pbpd_lab import Q
from pbpd_lab.teaching import ByHand, answer, plot, show
M = Q(75, "kip*ft")
plot({"M": (Q([0, 30], "ft"), Q([0, 75], "kip*ft"))}, "x", "M")
```

It spans 30 ft, with $P = 10$ kip and {fixed}`25 mm` bars, and its **plastic moment** is
{eval}`show(M)`. See [](two.md#eq-work), [](two.md#work), [](two.md), [](#fig-line) and [](#tab-spans).

(tab-spans)= Spans.

| L |
|---|
| 10 ft |

```{admonition} Predict
:class: tip
1. Why `2 ft`?
```

% units: printed

The source has 113 kip.

```{code-cell}
:tags: [hide-input]
hand = ByHand(M=M)
hand.step("Half", "M_h = M / 2")
hand
```

% units: reader

```{exercise}
:label: one-span
A span is 14 ft.
```

```{solution-start} one-span
```
```{code-cell}
answer(secret=M)
```
```{solution-end}
```
"""
SECOND = "# Two\n\n## Start\n\n$$ a = b $$\n\n## Work\n\n$$ E = F u $$ (eq-work)\n"


def write_book(root, first=FIRST, repository=""):
    (root / "book").mkdir(exist_ok=True)
    chapters = "[{file: book/one}, {file: book/two}]"
    (root / "_toc.yml").write_text(f"root: book/index\nparts: [{{caption: A, numbered: 2, chapters: {chapters}}}]")
    (root / "_config.yml").write_text(f'repository: {{url: "{repository}", branch: main}}')
    for page, text in {Path("book/index.md"): "# Cover", ONE: FRONT + first, TWO: SECOND}.items():
        (root / page).write_text(text, encoding="utf-8")
    return Outline(root)


def exported(book, page=ONE, **options):
    text = notebook_text(book, page, results.page_results(book.root, [page])[page], **options)
    nbformat.validate(notebook := nbformat.reads(text, as_version=4))
    return notebook


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown").replace("\xa0", " ")


def test_a_notebook_has_plain_prose_with_the_books_numbers(tmp_path):
    book = write_book(tmp_path)
    text = prose(exported(book))
    for expected in (
        "# 1. One",
        "## 1.1. A beam",
        "It spans 9.14 m, with $P ={}$ 44.5 kN and 25 mm bars, and its **plastic moment** is 102 kN·m.",
        "[Equation 2.1](two.ipynb), [Section 2.2](two.ipynb#2.2.-Work), [Chapter 2](two.ipynb)",
        ", Figure 1.1 and Table 1.1",
        "**Table 1.1.** Spans.",
        "| 3.05 m |",
        "> **Predict**\n> \n> 1. Why `2 ft`?",
        "The source has 113 kip (503 kN).",
        "### Exercise 1.1\n\nA span is 4.267 m.",
        "### Solution 1.1",
    ):
        assert expected in text
    assert "30 ft, with $P ={}$ 10 kip and 25 mm bars" in prose(exported(book, units="US"))
    assert r"$$\begin{equation*} E = F u \tag{2.1} \end{equation*}$$" in prose(exported(book, TWO))


def test_a_notebook_stores_outputs_that_need_no_trust(tmp_path):
    pytest.importorskip("resvg_py", exc_type=ImportError)
    cells = [cell for cell in exported(write_book(tmp_path)).cells if cell.get("outputs")]
    picture, caption = (output.data for output in cells[0].outputs)
    assert "image/png" in picture
    assert caption["text/markdown"].replace("\xa0", " ") == "**Figure 1.1.** A line over 9.14 m."
    assert r"\frac{75\text{ kip}{\cdot}\text{ft}}{2}" in cells[1].outputs[0].data["text/markdown"]
    assert cells[1].source.startswith("use_units(UNITS, printed=True)\n")
    assert cells[2].source.startswith("use_units(UNITS)\n")


def test_where_no_png_can_be_drawn_a_notebook_gets_an_svg(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "resvg_py", None)
    notebook = exported(write_book(tmp_path, FIRST.replace('"x", "M"', '"not drawn before", "M"')))
    assert any("image/svg+xml" in output.data for cell in notebook.cells for output in cell.get("outputs", []))


def test_without_solutions_no_output_gives_one_away(tmp_path):
    assert json.dumps(exported(write_book(tmp_path), solutions=False)).count("secret") == 1  # the blank to fill in


def test_the_first_cell_installs_the_package_or_says_how(tmp_path, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda *_: None)
    with pytest.raises(ModuleNotFoundError, match="%pip install"):
        exec(exported(write_book(tmp_path)).cells[0].source)
    first = exported(write_book(tmp_path, repository="https://github.com/a/b")).cells[0].source
    assert 'is None:\n    %pip install --quiet "git+https://github.com/a/b@main"' in first


def test_the_web_page_holds_both_systems_and_marks_its_terms(tmp_path):
    book = write_book(tmp_path)
    text = prose(nbformat.reads(web.page_source(book, ONE, results.page_results(tmp_path, [ONE])[ONE]), as_version=4))
    assert '<span class="pbpd-si">102 kN·m</span><span class="pbpd-us">75 kip·ft</span>' in text
    assert "See {eq}`eq-work`, [Section 2.2](two.md#work)" in text
    assert "<single: plastic moment>" in text


def test_only_a_change_of_code_runs_a_page_again(tmp_path):
    def ran(text):
        told = []
        results.page_results(write_book(tmp_path, text).root, [ONE, TWO], told.append)
        return bool(told)

    ran(FIRST)
    assert not ran(FIRST.replace("A beam", "A girder") + "\nA last word.")
    changed = FIRST.replace("M / 2", f'M / 2")  # {tmp_path.name} ("')
    assert ran(changed)
    results._file(results._key(ONE, results._work(tmp_path, ONE))).write_text('[["cut sh')
    assert ran(changed)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("two.md#eq-work", "two.md#eq-gone", "links to two.md#eq-gone"),
        (":label: fig-line", ":label: line", "fig- or tab-"),
        (":tags: [hide-input]", ":label: fig-line", "twice"),
        (":tags: [hide-input]", ":label: tab-none", "shows no table"),
        ("answer(secret=M)", "1 / 0", r"(?s)one.md does not run.*ZeroDivisionError"),
        ("answer(secret=M)", "import warnings; warnings.warn('mind')", r"(?s)may not warn.*mind"),
    ],
)
def test_a_fault_in_a_page_is_named(old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        exported(write_book(tmp_path, FIRST.replace(old, new)))
