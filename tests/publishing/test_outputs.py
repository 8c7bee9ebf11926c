"""The outputs and data files of an added page, on the site, in the PDF and in the notebooks."""

import io
import json
import re
import shutil
import unicodedata
from contextlib import nullcontext
from functools import partial
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbclient import NotebookClient
from pypdf import PdfReader

from pbpd_lab import cli
from pbpd_lab.publishing import notebooks, printing, results
from pbpd_lab.publishing.building import build
from pbpd_lab.publishing.outline import Outline
from pbpd_lab.teaching.course.sources import book_root

pytest.importorskip("pandas")
pytestmark = [pytest.mark.xdist_group("outputs"), pytest.mark.slow]

PAGE, OTHER = Path("book/week/loads.md"), Path("book/week/other.md")
FRONT = "---\njupytext: {text_representation: {format_name: myst}}\nkernelspec: {name: python3, display_name: P}\n---\n"
DATA = {
    "book/week/loads.csv": "floor,load\nroof,1201\nfirst,1302\n",
    "book/week/helper.py": "FACTOR = 1409\n",
    "book/records/north.txt": "1511",
    "outside.txt": "1613",
}
# Each cell's tags and code. What a cell shows is computed, so that it cannot be found in the code.
CELLS = [
    ("", "import pandas as pd\nloads = pd.read_csv('loads.csv')\nloads"),
    (
        "",
        "import glob, helper, pathlib\nprint(helper.FACTOR, *(open(f).read() for f in glob.glob('../records/*')))",
    ),
    ("", "print(pathlib.Path('../../outside.txt').read_text())"),
    ("raises-exception", "raise ValueError(2 * 1001)"),
    ("skip-execution", "print(2 * 1002)"),
    ("", "import sys, warnings\nwarnings.warn(str(2 * 1003))"),
    ("remove-stderr", "print(2 * 1004, file=sys.stderr)\nprint(2 * 1005)"),
    ("remove-stdout", "print(2 * 1006)\n2 * 1007"),
    ("remove-output", "2 * 1008"),
    ("remove-cell", "unseen = 2 * 1009\nprint(unseen + 1)"),
    ("", "print(3001 * 1 + 1)\ndisplay(3003 + 1)\nprint(3005 + 1)\n3007 + 1"),
    ("", "2 * 1011;"),
    ("", "from IPython.display import JSON\nJSON({'stories': [2 * 1012, '<b>']})"),
    ("", "%precision 2\n%who_ls int"),
    ("", "%%capture caught\nprint(2 * 1013)"),
    ("", "2027 + 1 / 3"),
    ("", "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot(loads.load);"),
    ("", "import ipywidgets\nipywidgets.interact(lambda Span, Steel: print(Span * 29), Span=(0, 140), Steel=['A36']);"),
    ("", "print('A span of', 3 * 10, 'ft')"),
]
SHOWN = {
    "a pandas table of a data file": "roof 1201 1 first 1302",
    "a module and a folder of data": "1409 1511",
    "a value in the prose, from a removed cell": "The value is 2018.",
    "raises-exception": "ValueError: 2002",
    "a warning": "UserWarning: 2006",
    "stdout beside remove-stderr": "2010",
    "a result beside remove-stdout": "2014",
    "outputs in their order": "3002 3004 3006 3008",
    "JSON": '{ "stories": [ 2024, "<b>" ] }',
    "a line magic": "2027.33",
    "a widget": "Span: 70 Steel: A36 2030 To use the controls, run this cell in a notebook.",
    "printed text in the reader's units": "A span of 9.14 m",
}
HIDDEN = {
    "skip-execution": "2004",
    "remove-stderr": "2008",
    "remove-stdout": "2012",
    "remove-output": "2016",
    "remove-cell": "2019",
    "a trailing semicolon": "2022",
    "a cell magic": "2026",
}


def squeezed(text):
    """Without spaces, ligatures, and the colors and process numbers of errors and warnings."""
    return re.sub(r"\x1b\[[\d;]*m|ipykernel_\d+.\d+|\s", "", unicodedata.normalize("NFKC", text))


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("outputs")
    code = "".join(f"```{{code-cell}}\n:tags: [{tags}]\n{source}\n```\n\n" for tags, source in CELLS)
    files = DATA | {
        "_toc.yml": "format: jb-book\nroot: book/index\nchapters: [{file: book/week/loads}, {file: book/week/other}]",
        "book/index.md": "# Cover",
        PAGE: f"{FRONT}# Loads\n\n{code}The value is {{eval}}`unseen`.\n",
        OTHER: f'{FRONT}# Other\n\n```{{code-cell}}\nprint(x := 6 * 7)\n```\n\nIt is {{eval}}`x + len("a")`.\n',
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    shutil.copy(book_root() / "_config.yml", root)
    return root


@pytest.fixture(scope="module")
def site(root):
    built = build(root, lambda _: None, root)
    assert built, "The cause is in the captured output."
    return built


@pytest.fixture(scope="module")
def article(site):
    return BeautifulSoup((site / PAGE.with_suffix(".html")).read_text(encoding="utf-8"), "html.parser").article


@pytest.fixture(scope="module")
def pdf(root, site, browser):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(printing, "browser", lambda: nullcontext(browser))
        printing.print_book(site, root / "book.pdf", root=root)
    return PdfReader(io.BytesIO((root / "book.pdf").read_bytes()))


def export(root, folder, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(notebooks, "Outline", partial(Outline, root))
        return notebooks.export(folder, **options)


@pytest.fixture(scope="module")
def notebook(root, tmp_path_factory):
    export(root, folder := tmp_path_factory.mktemp("notebooks"))
    nbformat.validate(read := nbformat.read(folder / "week/loads.ipynb", as_version=4))
    return read


@pytest.fixture(scope="module", params=["site", "pdf", "notebook"])
def text(request):
    """What a reader sees."""
    if request.param == "site":
        return squeezed(request.getfixturevalue("article").get_text())
    if request.param == "pdf":
        return squeezed(
            "".join(page.extract_text().rstrip("0123456789") for page in request.getfixturevalue("pdf").pages)
        )
    parts = []
    for cell in request.getfixturevalue("notebook").cells:
        parts += [cell.source] * (cell.cell_type == "markdown")
        for output in cell.get("outputs", []):
            parts += [
                output.get("text", ""),
                output.get("data", {}).get("text/plain", ""),
                *output.get("traceback", []),
            ]
    return squeezed("".join(parts))


@pytest.mark.parametrize("case", SHOWN)
def test_an_output_is_shown(text, case):
    assert squeezed(SHOWN[case]) in text


@pytest.mark.parametrize("case", HIDDEN)
def test_an_output_is_left_out(text, case):
    assert HIDDEN[case] not in text.replace("2026The", "")  # the year on the cover


def test_a_figure_and_a_table_are_a_picture_and_a_table(site, article, notebook):
    assert (site / PAGE.parent / article.select_one(".cell_output img")["src"]).is_file()
    assert article.select_one("table.dataframe") and "unseen =" not in article.get_text()
    kinds = {kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})}
    assert {"image/png", "text/html", "application/json"} <= kinds


def test_the_figure_is_printed(pdf):
    assert any(
        "/Image" in str(each.get_object())
        for page in pdf.pages
        for each in page["/Resources"].get("/XObject", {}).values()
    )


def test_the_site_asks_nothing_of_the_network(site, browser):
    with browser.new_page(offline=True) as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((site / PAGE.with_suffix(".html")).as_uri())
        assert page.get_by_text("Span: 70").is_visible()
    assert asked and all(url.startswith(("file:", "data:", "blob:")) for url in asked)


def test_a_downloaded_notebook_runs_alone_with_a_live_widget_and_keeps_edited_data(site, tmp_path):
    (folder := tmp_path / "home/downloads").mkdir(parents=True)
    (folder / "loads.csv").write_text("floor,load\nmine,7\n")
    downloaded = nbformat.read(site / "_notebooks/week/loads.ipynb", as_version=4)
    NotebookClient(downloaded, resources={"metadata": {"path": folder}}, timeout=None, startup_timeout=300).execute()
    shown = json.dumps([cell.get("outputs") for cell in downloaded.cells])
    assert "mine" in shown and "1409 1511" in shown and "1613" in shown and "jupyter.widget-view" in shown
    assert (folder / "loads.csv").read_text() == "floor,load\nmine,7\n"


@pytest.fixture
def copy(root, site, tmp_path):
    return shutil.copytree(root, tmp_path / "copy", ignore=shutil.ignore_patterns("_build"))


@pytest.mark.parametrize("name", [*DATA, "book/records/south.txt", "book/week/unused.csv", "book/index.md"])
def test_a_page_runs_again_only_if_its_data_change(copy, name):
    assert results.pages_to_run(copy, [PAGE, OTHER]) == []
    with (copy / name).open("a") as file:
        file.write("\n")
    assert results.pages_to_run(copy, [PAGE, OTHER]) == [PAGE] * (name in DATA or "records" in name)


def test_data_files_are_exported_and_renewed_unless_they_are_edited(copy, tmp_path):
    export(copy, folder := tmp_path / "notebooks")
    assert (folder / "records/north.txt").read_text() == "1511"
    assert "outside.txt" in nbformat.read(folder / "week/loads.ipynb", as_version=4).cells[0].source
    assert not (tmp_path / "outside.txt").exists()
    (copy / "book/week/loads.csv").write_bytes(b"second\r\nedition")
    export(copy, folder, runs_pages=False)
    (copy / "book/week/loads.csv").write_bytes(b"third edition")
    export(copy, folder, runs_pages=False)
    assert (folder / "week/loads.csv").read_text() == "third edition"
    (folder / "week/loads.csv").write_text("mine")
    export(copy, folder, runs_pages=False, tell=(said := []).append)
    assert (folder / "week/loads.csv").read_text() == "mine"
    assert any("Kept your edited" in line and "loads.csv" in line for line in said)


@pytest.mark.parametrize("student", ["waits", "opens", "edits"])
def test_a_notebook_that_has_not_run_says_so_and_is_completed_unless_it_is_in_use(copy, tmp_path, monkeypatch, student):
    computed, folder = results.page_results(copy, [OTHER]), tmp_path / "notebooks"
    with monkeypatch.context() as patch:
        patch.setenv(results.CACHE_VARIABLE, str(tmp_path / "empty"))
        assert export(copy, folder, units="US", runs_pages=False) == [PAGE, OTHER]
    nbformat.validate(early := nbformat.read(file := folder / "week/other.ipynb", as_version=4))
    assert "has not been run" in early.cells[0].source
    assert early.cells[-1].source == 'It is {eval}`x + len("a")`.'
    if student == "opens":
        (folder / "week/.ipynb_checkpoints").mkdir()
        shutil.copy(file, folder / "week/.ipynb_checkpoints/other-checkpoint.ipynb")
    if student == "edits":
        file.write_text("my work")
    monkeypatch.setattr(notebooks, "Outline", partial(Outline, copy))
    monkeypatch.setattr(notebooks, "new_results", lambda *_: computed.items())
    notebooks.complete(folder, [OTHER])
    assert ("It is 43." in file.read_text()) == (student == "waits")
    export(copy, folder, tell=(said := []).append)
    assert ("It is 43." in file.read_text()) == (student != "edits") != any("Kept" in line for line in said)
    assert "in US units" in said[0]


def test_lab_starts_before_any_page_runs_and_stops_the_pages_when_it_ends(copy, tmp_path, monkeypatch):
    started, popen = [], cli.subprocess.Popen
    monkeypatch.setenv(results.CACHE_VARIABLE, str(tmp_path / "empty"))
    monkeypatch.setattr(notebooks, "Outline", partial(Outline, copy))
    monkeypatch.setattr(cli.subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[-1])
    monkeypatch.setattr(cli, "_run", lambda *_: int(started[0].poll() is not None))
    assert cli.main(["lab", str(tmp_path / "notebooks")]) == 0
    assert len(started) == 1 and started[0].args[-2:] == [str(PAGE), str(OTHER)] and started[0].poll() is not None
