"""An instructor's book in ordinary Jupyter Book markup, on the site, in the PDF and as notebooks."""

import re
import shutil
import unicodedata
from contextlib import nullcontext
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from pypdf import PdfReader

from pbpd_lab import InputError
from pbpd_lab.publishing import printing
from pbpd_lab.publishing.building import build
from pbpd_lab.publishing.notebooks import notebook_text
from pbpd_lab.publishing.outline import Outline
from pbpd_lab.publishing.results import page_results
from pbpd_lab.teaching.course import sources

pytest.importorskip("pandas")
pytestmark = [pytest.mark.xdist_group("added pages"), pytest.mark.slow]

PAGES = ["index", "beams", "lab", "extra/words", "earlier", "references"]
# The numbers were counted by hand. A section of a chapter continues the chapter's counters.
SHOWN = {
    "an ipynb chapter under sections": ("lab", "1.4. The lab"),
    "a glob, and a page with no code": ("extra/words", "1.5. Only words"),
    "a heading in a section": ("extra/words", "1.5.1. A detail"),
    "a chapter after a url": ("earlier", "2. Earlier markup"),
    "doc and ref": ("index", "Begin with Beams, and Notes."),
    "numref, eq and links": (
        "beams",
        "References: Figure 1.1, Figure 1.2, Figure 1.3, Table 1.1, Table 1.3, Equation 1.1, Equation 1.2, "
        "Section 1.3, Exercise 1.2, the notes, Figure 1.1, Section 1.2, Section 1.4.",
    ),
    "equations of other pages": ("extra/words", "See Equation 1.3, Equation 1.2 and Equation 1."),
    "a figure": ("beams", "Figure 1.1. A beam of 9.14 m"),
    "a figure with no name": ("extra/words", "Figure 1.5. A figure with no name."),
    "a figure-md": ("extra/words", "Figure 1.6. A figure in Markdown."),
    "a reference to a figure-md": ("extra/words", "That is Figure 1.6."),
    "a labeled cell": ("beams", "Figure 1.2. A line."),
    "a table after a target": ("beams", "Table 1.1. Spans up to 3.05 m."),
    "a list table": ("beams", "Table 1.2. Sections."),
    "a figure in MyST-NB's way": ("lab", "Figure 1.3. A parabola"),
    "a label on a matplotlib figure": ("lab", "Figure 1.4. Two bars."),
    "a label on a pandas table": ("lab", "Table 1.3. Two loads."),
    "two headings of one name": ("beams", "1.2. Example"),
    "a # line in a fence": ("beams", "# Not a heading, and not 20 ft: {eq}`none`"),
    "citations": ("beams", "The method is in [GC08], as Goel and Chao [GC08] say."),
    "a bibliography": ("references", "[GC08] Subhash C. Goel and Shih-Ho Chao."),
    "a footnote": ("beams", "A footnote of 6.1 m."),
    "nested admonitions": ("beams", "Note The outer note. Warning The inner warning, on Equation 1.1."),
    "an admonition in a list": ("beams", "Tip A tip in a list."),
    "tabs": ("beams", 'By hand Use a pencil. In Python print("tabbed")'),
    "an exercise with no solution": ("beams", "Exercise 1.1 This one has no solution."),
    "an exercise with a title": ("beams", "Exercise 1.2 (Hinges) Count the hinges."),
    "a plain solution": ("beams", "There are three hinges."),
    "a solution inside its exercise": ("beams", "There are two supports."),
    "a dropdown": ("beams", "The code"),
    "code from the package": ("beams", "def replace_file("),
    "code beside the page": ("beams", "return modulus * stress 1.2. Example"),
    "labels that an earlier page shares": (
        "earlier",
        "References: Equation 2.1, Equation 1.2, Figure 2.1, Figure 1.2, Table 2.1, Section 1.3.",
    ),
    "an earlier page's table": ("earlier", "Table 2.1. Loads."),
}


def squeezed(text):
    return re.sub(r"\s", "", text)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = shutil.copytree(
        Path(__file__).with_name("instructors_book"), tmp_path_factory.mktemp("added") / "a course"
    )
    settings = sources.page_text(Path("_config.yml")) + "bibtex_bibfiles: [book/references.bib]\n"
    (folder / "_config.yml").write_text(settings, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def site(root):
    built = build(root.parent / "built", lambda _: None, root)
    assert built, "The cause is in the captured output."
    return built


@pytest.fixture(scope="module")
def pdf(root, site, browser):
    # The session's browser is running, and Playwright cannot be started twice in one thread.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(printing, "browser", lambda: nullcontext(browser))
        printing.print_book(site, file := root.parent / "book.pdf", root=root)
    return PdfReader(file)


def article(site, page):
    soup = BeautifulSoup((site / f"book/{page}.html").read_text(encoding="utf-8"), "html.parser")
    for hidden in soup.select(".pbpd-us, .headerlink"):
        hidden.decompose()
    return soup.select_one("article.bd-article")


def notebook(site, page):
    nbformat.validate(found := nbformat.read(site / f"_notebooks/{page}.ipynb", as_version=4))
    return found


def markdown(cells):
    """All the Markdown of a notebook, in its cells and in their outputs."""
    return "\n\n".join(
        text
        for cell in cells
        for text in [cell.source] * (cell.cell_type == "markdown")
        + [output.get("data", {}).get("text/markdown", "") for output in cell.get("outputs", [])]
    )


def rendered(cells):
    """A notebook as a viewer that knows nothing of MyST shows it."""
    return BeautifulSoup(MarkdownIt("commonmark").enable("table").render(markdown(cells)), "html.parser")


@pytest.mark.parametrize("case", SHOWN)
def test_the_site_shows(case, site):
    page, expected = SHOWN[case]
    assert squeezed(expected) in squeezed(article(site, page).text)


@pytest.mark.parametrize("case", SHOWN)
def test_the_notebook_shows(case, site):
    page, expected = SHOWN[case]
    assert squeezed(expected) in squeezed(rendered(notebook(site, page).cells).text)


def test_the_pdf_shows_it_all(pdf):
    text = squeezed(unicodedata.normalize("NFKC", "".join(page.extract_text() for page in pdf.pages)))
    assert [case for case, (_, expected) in SHOWN.items() if squeezed(expected) not in text] == []
    assert "(1.2)" in text
    assert sum(len(page.images) for page in pdf.pages) >= 2  # matplotlib's


@pytest.mark.parametrize("page", PAGES)
def test_a_notebook_has_no_raw_markup(page, site):
    shown = rendered(notebook(site, page).cells)
    for code in shown.select("pre"):
        assert not code.select('[class^="language-{"]')
        code.decompose()
    assert (
        re.findall(r"\{(?:numref|eq|ref|doc|cite[:\w]*)\}|:::|^:\w+:|\)=|\[\^|\]\(|\$ \(", shown.text, re.MULTILINE)
        == []
    )


@pytest.mark.parametrize("page", PAGES)
def test_a_notebook_has_the_equation_numbers_that_sphinx_gives(page, site):
    tags = re.findall(r"\\tag\{([\d.]+)\}", markdown(notebook(site, page).cells))
    assert [f"({tag})" for tag in tags] == [each.text for each in article(site, page).select(".eqno")]


def test_a_shell_command_is_shown_with_its_output(site):
    assert squeezed("!echo from the shell from the shell") in squeezed(article(site, "lab").get_text())


def test_a_hidden_output_is_not_called_code(site):
    assert "Show the output" in article(site, "lab").select_one(".tag_hide-output summary").get_text()


def test_a_notebook_carries_the_image_of_a_figure(site):
    (cell,) = (cell for cell in notebook(site, "beams").cells if "attachments" in cell)
    (name,) = cell.attachments
    assert f"![A beam on two supports](attachment:{name})" in cell.source


def test_links_lead_to_the_right_one_of_two_headings_and_to_other_notebooks(site):
    assert "[Section\xa01.2](#1.2.-Example), [Section\xa01.4](lab.ipynb" in markdown(notebook(site, "beams").cells)
    assert "(../beams.ipynb)" in markdown(notebook(site, "extra/words").cells)
    link = article(site, "beams").find("a", string="Section\xa01.2")
    assert article(site, "beams").find(id=link["href"][1:]).h2.text == "1.2. Example"


def test_earlier_addresses_still_lead_to_equations_tables_and_figures(site):
    assert len(article(site, "earlier").select("#eq-work, #tab-loads, #fig-line")) == 3


def test_the_contents_have_their_titles_and_outside_links(root, site):
    assert [page.with_suffix("").as_posix() for page in sources.pages(root)] == [f"book/{page}" for page in PAGES]
    text = (site / "book/index.html").read_text(encoding="utf-8")
    assert "On beams" in text and 'href="https://example.org/course"' in text


def test_plain_solutions_can_be_left_out(root, site):
    page = Path("book/beams.md")
    text = notebook_text(Outline(root), page, page_results(root, [page])[page], solutions=False)
    assert "Count the hinges" in text and text.count("# Your work") == 3
    assert "three hinges" not in text and "two supports." not in text


def test_a_rebuild_follows_included_code_and_the_numbers_of_other_pages(root, site):
    """The site is copied and the sources are restored, since other tests use both."""
    changes = {
        "book/helper.py": ("modulus * stress", "stress * modulus"),
        "book/index.md": ("$$ a", "$$ z $$ (z)\n\n$$ a"),
    }
    shutil.copytree(site.parents[1], folder := root.parent / "rebuilt")
    before = {name: (root / name).read_text(encoding="utf-8") for name in changes}
    try:
        for name, change in changes.items():
            (root / name).write_text(before[name].replace(*change), encoding="utf-8")
        rebuilt = build(folder, lambda _: None, root)
    finally:
        for name, text in before.items():
            (root / name).write_text(text, encoding="utf-8")
    assert "stress * modulus" in article(rebuilt, "beams").text
    assert "stress * modulus" in markdown(notebook(rebuilt, "beams").cells)
    assert "and Equation\xa02." in article(rebuilt, "extra/words").text


@pytest.mark.parametrize(
    ("contents", "message"),
    [("root: gone", "lists gone, but .* has no such"), ("root: a\nchapters: [{page: b}]", "not a valid table")],
)
def test_a_fault_in_the_contents_is_named(contents, message, tmp_path):
    (tmp_path / "_toc.yml").write_text(contents)
    with pytest.raises(InputError, match=message):
        sources.pages(tmp_path)
