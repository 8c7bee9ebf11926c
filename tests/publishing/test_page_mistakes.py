"""Ordinary mistakes in a page get a message that names the page and the cause."""

from pathlib import Path

import nbformat
import pytest

from pbpd_lab import InputError
from pbpd_lab.publishing import notebooks
from pbpd_lab.publishing.building import build
from pbpd_lab.publishing.outline import Outline
from pbpd_lab.publishing.outputs import site_outputs
from pbpd_lab.teaching.course.sources import Cell, cells, page_text, pages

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


@pytest.mark.parametrize(
    "nested", [f"````{{note}}\n{START}Three.\n\n{END}````", "- A\n  " + START.replace("\n", "\n  ")]
)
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


def test_included_loaded_and_linked_files_reach_the_notebook(export, tmp_path):
    page = (
        "# Title\n\n```{include} inc.txt\n```\n\n```{code-cell}\n:load: helper.py\n```\n\n"
        '{download}`The loads <my loads.csv>`, [spans](/d.csv), <img width="9" src="img/p.png">\n\n'
        f"{EXERCISE}{START}[The key](key.csv)\n\n{END}"
    )
    files = {"inc.txt": "Included *words*.", "helper.py": "span = 30", "img/p.png": "picture"}
    text, warnings = export(page, files | dict.fromkeys(["my loads.csv", "d.csv", "key.csv"], "1"))
    for shown in ("Included *words*.", "span = 30", "[The loads](my%20loads.csv), [spans](d.csv)", "cGljdHVyZQ=="):
        assert shown in text
    assert r"src=\"attachment:image-1.png\">" in text and not warnings
    assert sorted(file.name for file in (tmp_path / "out").glob("*.csv")) == ["d.csv", "my loads.csv"]


@pytest.mark.parametrize("suffix", [".md", ".ipynb"])
@pytest.mark.parametrize(
    "markup",
    [
        "It is {glue:text}`peak:.3f`.",
        "```{glue:figure} plot\nA plot.\n```",
        "```{mermaid}\ngraph\n```",
        "```{csv-table}\n:file: d.csv\n```",
        "```{include} numbered.txt\n```",
        "[The loads](gone.csv)",
        "{download}`page.md`",
        '<img src="gone.png">',
    ],
)
def test_what_a_notebook_cannot_show_gets_a_warning_with_its_line(markup, suffix, export):
    page = f"# Title\n\n{markup}"
    if suffix == ".ipynb":
        page = nbformat.writes(nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(page)]))
    line = next(n for n, text in enumerate(page.split("\n"), 1) if "# Title" in text) + 2
    _, (warning,) = export(page, {"numbered.txt": "$$ a $$ (eq-a)"}, f"page{suffix}")
    assert warning.startswith(f"page{suffix}:{line}: warning: The notebook cannot show")


@pytest.mark.slow
def test_the_books_own_pages_get_no_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(notebooks, "pages_to_run", lambda _, pages: pages)
    notebooks.export(tmp_path, solutions=False, tell=(said := []).append, runs_pages=False)
    assert [line for line in said if "warning" in line] == []


@pytest.mark.parametrize(
    "markup",
    ["```{code-cell}\n:label: beam\n```", "$$ a $$ (beam)\n$$ b $$ (beam)", "See\n{numref}`beam`.", "See\n[](#beam)."],
)
def test_a_bad_label_is_refused_with_its_line(markup, export):
    with pytest.raises(InputError, match=r"^page\.md:6\b.*beam"):
        export(f"# Title\n\nA beam.\n\n{markup}\n\nThe beam.")


@pytest.mark.slow
def test_a_build_names_a_bad_label_once(tmp_path, capsys):
    (tmp_path / "_config.yml").write_text(page_text(Path("_config.yml")), encoding="utf-8")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: page")
    (tmp_path / "page.md").write_text("# Title\n\n```{code-cell}\n:label: beam\n```\n")
    assert build(tmp_path / "built", lambda _: None, tmp_path) is None
    assert capsys.readouterr().err.count("page.md:4: A cell has the label 'beam'") == 1


def test_only_an_environment_outside_dollar_signs_gets_a_warning(export):
    _, (warning,) = export("# Title\n\nSo\n$$\n\\begin{matrix} a \\end{matrix}\n$$\n\n\\begin{align}\na\n\\end{align}")
    assert warning.startswith("page.md:8: warning:") and "between $$" in warning


def test_a_glued_number_keeps_its_name_for_the_site():
    glued = nbformat.v4.new_output("display_data", {"text/plain": "1.5"}, metadata={"scrapbook": {"name": "peak"}})
    assert site_outputs(Cell(True, "", {}, "", "reader"), [glued]) == [glued]
