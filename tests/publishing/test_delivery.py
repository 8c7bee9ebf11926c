"""The commands as a student has them: installed outside the checkout. The `html` fixture is built that way too."""

import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pytest
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pypdf import PdfReader

from pbpd_lab.teaching.course import sources
from tests.browser import jupyterlab, readout, run_notebook
from tests.publishing.installing import ROOT, install

_FENCED_CODE = re.compile(r"^(`{3,})\w*\n.*?^\1$|`[^`\n]+\.md#[^`\n]+`", re.MULTILINE | re.DOTALL)
_RAW_MARKUP = re.compile(
    r"\{\w+\}`|```\{|^:\w+: |^% |^\([\w-]+\)=|\(eq-|\[\]\(|\.md[)#]|<(?:span|svg|style|math)|[\ue000-\ue002]",
    re.MULTILINE,
)


def test_every_exported_notebook_runs_from_top_to_bottom(from_wheel, html, tmp_path):
    from_wheel.run("pbpd-lab", "notebooks", tmp_path)
    notebooks = sorted(tmp_path.rglob("*.ipynb"))
    assert len(notebooks) == len(sources.pages())
    with_code = [path for path in notebooks if '"cell_type": "code"' in path.read_text(encoding="utf-8")]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda path: from_wheel.run("python", "-m", "jupyter", "execute", path), with_code))


def test_installed_from_a_git_address(browser, html, tmp_path):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("Needs git, and a clone.")
    installed = install(f"git+{ROOT.as_uri()}", tmp_path / "site")
    installed.run("pbpd-lab", "notebooks", tmp_path / "bare", "--no-solutions")
    text = (tmp_path / "bare/plastic/four_story.ipynb").read_text(encoding="utf-8")
    assert "four-story-soft" in text and "V_soft" not in text
    with jupyterlab(tmp_path, installed.environment) as server, browser.new_page() as page:
        assert "Plastic: base shear" in readout(run_notebook(page, server, "plastic/four_story.ipynb"))


def test_a_change_in_the_package_leaves_no_stale_output(from_wheel, tmp_path):
    installed = from_wheel.copy(tmp_path / "site")
    book = installed.folder / "pbpd_lab/_sources"
    (book / "_toc.yml").write_text(
        "format: jb-book\nroot: book/cover\nparts: [{caption: A, chapters: [file: book/one, file: book/code]}]"
    )
    (book / "book/cover.md").write_text("# Cover\n")
    front = (
        "---\njupytext: {text_representation: {format_name: myst}}\nkernelspec: {name: python3, display_name: P}\n---"
    )
    (book / "book/one.md").write_text(f"{front}\n# One\n```{{code-cell}}\nimport pbpd_lab\npbpd_lab.edition\n```\n")
    (book / "book/code.md").write_text("# Code\n```{literalinclude} /pbpd_lab/__init__.py\n```\n")
    config = (book / "_config.yml").read_text().replace('url: ""\n  branch', "url: https://github.com/a/b\n  branch")
    (book / "_config.yml").write_text(config)
    for edition in (111222, 333444):
        with (installed.folder / "pbpd_lab/__init__.py").open("a") as module:
            module.write(f"edition = {edition}\n")
        installed.run("pbpd-lab", "book", tmp_path, "--no-browser")
        page = (tmp_path / "_build/html/book/one.html").read_text(encoding="utf-8")
        assert str(edition) in page
        for included in ("book/code.html", "_notebooks/code.ipynb"):
            assert str(edition) in (tmp_path / "_build/html" / included).read_text(encoding="utf-8")
    assert "/v2/gh/a/b/main?urlpath=lab/tree/notebooks/one.ipynb" in page


def test_each_page_offers_its_notebook_and_no_link_leads_nowhere(html, page_name):
    path = html / f"{page_name}.html"
    text = path.read_text(encoding="utf-8")
    local = {link.partition("#")[0].partition("?")[0] for link in re.findall(r'<a [^>]*href="([^":]*)"', text)}
    assert [link for link in local if link and not (path.parent / link).exists()] == []
    (notebook,) = (link for link in local if link.endswith(".ipynb"))
    nbformat.validate(content := nbformat.read(path.parent / notebook, as_version=4))
    code = [cell for cell in content.cells if cell.cell_type == "code"]
    assert len(code) >= sources.page_text(Path(f"{page_name}.md")).count("\n```{code-cell}")
    words = [cell.source for cell in content.cells if cell.cell_type == "markdown"]
    stored = [output.get("data", {}) for cell in code for output in cell.outputs]
    words += [data.get(kind, "") for data in stored for kind in ("text/markdown", "text/html")]
    assert _RAW_MARKUP.findall(_FENCED_CODE.sub("", "\n".join(words))) == []
    assert sum("image/png" in data for data in stored) == text.count('class="pbpd-panels"')
    assert ("mybinder.org" in text) == bool(sources.settings()["repository"]["url"])


def test_each_notebook_has_mathematics_that_every_viewer_shows_alike(html, page_name):
    notebook = nbformat.read(html / "_notebooks" / Path(f"{page_name}.ipynb").relative_to("book"), as_version=4)
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    texts += [
        output.get("data", {}).get("text/markdown", "") for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    parser = MarkdownIt().use(dollarmath_plugin, double_inline=True).disable("text_join")
    for block in (block for text in texts for block in parser.parse(text)):
        parts = block.children or [block]
        for at, part in enumerate(parts):
            if part.type in ("math_block", "math_inline_double"):  # MyST would give any other a second number
                assert re.fullmatch(r"\\begin\{\w+\*\}.*\\end\{\w+\*\}", part.content.strip(), re.DOTALL)
            elif part.type == "math_inline":  # VS Code wants no letter or digit beside a dollar sign
                before = [each.content[-1:] for each in parts[:at][-1:] if each.type == "text"]
                after = [each.content[:1] for each in parts[at + 1 :][:1] if each.type == "text"]
                assert not re.search(r"\w", "".join(before + after), re.ASCII), block.content


def test_the_pdf_has_true_contents_and_its_solutions_and_cuts_nothing_off(browser, html, tmp_path):
    # Playwright runs only once in a process, and the other tests' browser is open.
    subprocess.run(
        [sys.executable, "-m", "tests.publishing.checked_printing", html, tmp_path / "book.pdf"], cwd=ROOT, check=True
    )
    pages = PdfReader(tmp_path / "book.pdf").pages
    contents = " ".join(page.extract_text() for page in pages[1:3])

    def start(title):
        return int(re.search(rf"{title}\s*(\d+)", contents)[1]) - 1

    first, last = start("4-story frame"), start("Ground motions[^\\d]*")
    chapter = " ".join(page.extract_text() for page in pages[first:last])
    assert "Elastic versus plastic" in chapter[:80] and "Solution to" not in chapter and "\\psi" not in chapter
    solution = int(re.search(r"Exercise 3\.2.*?Solution on page (\d+)", chapter, re.DOTALL)[1]) - 1
    assert start("Solutions") <= solution < start("Index") and "Exercise 3.2" in pages[solution].extract_text()
    assert start("Design your own building") - start("The method on two pages") == 2
    index = " ".join(page.extract_text() for page in pages[start("Index") :])
    assert "column tree" in " ".join(pages[int(re.search(r"column tree, (\d+)", index)[1]) - 1].extract_text().split())
