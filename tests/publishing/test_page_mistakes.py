"""Ordinary mistakes in a page get a message that names the page and the cause."""

from pathlib import Path

import pytest

from pbpd_lab import InputError
from pbpd_lab.publishing import notebooks
from pbpd_lab.publishing.outline import Outline
from pbpd_lab.teaching.course.sources import cells, pages

EXERCISE = "```{exercise}\n:label: one\nCount.\n```\n\n"
START, END = "```{solution-start} one\n```\n\n", "```{solution-end}\n```\n\n"


@pytest.fixture
def export(tmp_path, monkeypatch):
    """Exports a book of one page without solutions, to tmp_path/out. Returns the notebook's text and the warnings."""
    monkeypatch.setattr(notebooks, "Outline", lambda: Outline(tmp_path))

    def exported(text, files=(), page="page.md"):
        for name, content in {"_toc.yml": "root: page", "_config.yml": "title: A", page: text, **dict(files)}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(content, encoding="utf-8")
        notebooks.export(tmp_path / "out", solutions=False, tell=(said := []).append, runs_pages=False)
        return (tmp_path / "out/page.ipynb").read_text(encoding="utf-8"), [line for line in said if "warning" in line]

    return exported


def test_cell_options_that_are_not_yaml_are_refused_with_their_line(tmp_path):
    (tmp_path / "page.md").write_text("# Title\n\n```{code-cell}\n:tags: [hide-input\n1\n```\n")
    with pytest.raises(InputError, match=r"page\.md cannot be read .* at line 3"):
        cells(Path("page.md"), tmp_path)


def test_contents_that_are_not_yaml_are_refused_with_their_line(tmp_path):
    (tmp_path / "_toc.yml").write_text("root: index\nchapters:\n- file: one\n  - file: two\n")
    with pytest.raises(InputError, match=r"(?s)_toc\.yml is not valid YAML.* line 4"):
        pages(tmp_path)


@pytest.mark.parametrize("nested", [f"````{{note}}\n{START}Three.\n\n{END}````", "- A\n  " + START.replace("\n", "\n  ")])
def test_a_nested_solution_start_is_refused_without_solutions(nested, export):
    with pytest.raises(InputError, match=r"page\.md:9: This solution cannot be left out"):
        export(f"# Title\n\n{EXERCISE}{nested}")


def test_the_picture_of_a_nested_solution_is_left_out(export):
    text, _ = export("# Title\n\n````{note}\n```{solution} one\n![](p.png)\n```\n````", {"p.png": "answer"})
    assert "attachment" not in text


def test_a_file_that_only_a_solution_reads_is_delivered_and_named(export, tmp_path):
    reads = "```{{code-cell}}\nopen('{}')\n```\n\n".format
    page = f"# Title\n\n{reads('loads.csv')}{EXERCISE}{START}{reads('loads.csv')}{reads('key.csv')}{END}"
    _, (warning,) = export(page, {"loads.csv": "1", "key.csv": "2"})
    assert warning.startswith("page.md: warning: key.csv is delivered")
    assert (tmp_path / "out/key.csv").exists()


@pytest.mark.parametrize("following", ["## Title\n", EXERCISE.replace("one", "two")])
def test_a_forgotten_solution_end_gets_a_warning(following, export):
    _, (warning,) = export(f"## Title\n\n{EXERCISE}{START}Three.\n\n{following}")
    assert warning.startswith("page.md:13: warning:") and "solution-end" in warning
