"""The search page of the built book."""

import re
from pathlib import Path
from urllib.parse import urlencode

import pytest
from bs4 import BeautifulSoup

from pbpd_lab.publishing.outline import Outline
from pbpd_lab.publishing.search_index import page_index
from pbpd_lab.teaching.course.sources import page_text
from tests.browser import choose_units

GLOSSARY = Path("book/reference/glossary.md")
# Labeled by a language model from the chapters' headings and bold terms, and not from any search.
FIRST_RESULTS = {
    "method/base_shear.html#two-corrections": ["P-delta", "P-Δ", "p–∆", "P Delta effects", "PDelta", "اثر پي-دلتا"],
    "method/base_shear.html": ["base shear", "Base shears"],
    "assessment/collapse.html": ["Collapse", "MCE"],
    "assessment/behavior_factor.html": ["behaviour factors", "R-factor"],
    "assessment/fragility.html#turn-up-the-earthquake": ["IDA", "incremental dynamic analyses"],
    "demand/ground_motions.html#the-response-spectrum": ["response spectra", "spectral acceleration"],
    "demand/vibration.html#two-floors-two-equations": ["degrees of freedom", "DOFs"],
    "demand/formulas_and_records.html#does-the-shape-of-the-loop-matter": ["Takeda", "Takeda’s rule"],
    "plastic/hinges.html#a-portal-frame": ["push-over", "pushover analysis", "what is a pushover?"],
    "plastic/hinges.html#virtual-work-and-the-two-bounds": ["upper-bound theorem"],
    "plastic/four_story.html#step-1-rule-out-the-soft-story": ["soft storey", "soft stories"],
    "method/verification.html#one-earthquake": ["time history", "time histories"],
    "systems/restrained_bracing.html#two-jobs-two-parts": ["BRB", "brbs", "buckling restrained braces"],
    "systems/joints.html#strong-column-weak-beam": ["strong-column/weak-beam", "SCWB"],
    "reference/modeling.html#going-on-in-opensees": ["OpenSees", "opense"],
    "reference/api.html#pbpd_lab.demand.read_record": ["read_record", "demand.read_record()"],
}
# The chapters explain these in other words.
PARAPHRASED = {"Boundary members": "anchor", "Deterioration": "loses strength", "Capacity curve": "pushover curve"}
_FIRST = "queries => queries.map((query) => BookSearch.search(query).found[0]?.address)"


def glossary(html):
    """The cells of each row: the term, its Persian, its meaning, and the link to where it is explained."""
    soup = BeautifulSoup((html / "book/reference/glossary.html").read_text(encoding="utf-8"), "html.parser")
    rows = [row.select("td") for row in soup.select("#glossary tbody tr")]
    assert len(rows) == page_text(GLOSSARY).partition("| Term |")[2].count("\n| ")
    return [(term.text, persian.text, link.a["href"].removeprefix("../")) for term, persian, _, link in rows]


def search(page, root, query):
    page.goto(f"{root}/search.html?{urlencode({'q': query})}")
    page.wait_for_selector("ul.search[aria-busy=false]", state="attached")
    return page.locator("ul.search li")


def test_the_glossary_leads_to_sections_that_use_its_terms():
    outline, unused = Outline(), []
    rows = re.findall(r"^\| ([^|(]+?) [|(].*\| \[\]\((\S+)\) \|$", page_text(GLOSSARY), re.MULTILINE)
    assert len(rows) > 100
    for name, link in rows:
        item = outline.find(GLOSSARY, link)
        section = re.split(r"\n#{2,3} ", page_text(item.page).partition(f"# {item.title}\n")[2])[0]
        starts = [word[:5] for word in re.findall(r"\w+", PARAPHRASED.get(name, name).lower())]
        if 2 * sum(start in f"{item.title} {section}".lower() for start in starts) < len(starts):
            unused.append(name)
    assert unused == []


@pytest.mark.parametrize("protocol", ["file", "http"])
def test_the_section_that_explains_a_term_comes_first(browser, html, served, protocol):
    expected = {query: address for address, queries in FIRST_RESULTS.items() for query in queries}
    for term, persian, address in glossary(html):
        name, _, others = term.removesuffix(")").partition(" (")
        plural = [f"{name}s"] if re.search("[^sSy]$", name) else []
        for query in filter(None, [name, name.upper().replace("-", " "), persian, *plural, *others.split(", ")]):
            expected[query] = address
    root = html.as_uri() if protocol == "file" else served
    with browser.new_page() as page:
        first = search(page, root, "P-delta").first
        assert first.locator("a").evaluate("link => link.href") == f"{root}/book/{expected['P-delta']}"
        assert "At the target drift, the weight" in first.inner_text()
        found = dict(zip(expected, page.evaluate(_FIRST, list(expected)), strict=True))
    assert {query: address for query, address in found.items() if address != f"book/{expected[query]}"} == {}


def test_snippets_are_prose_in_the_readers_units(browser, html):
    with browser.new_page(offline=True) as page:
        results = search(page, html.as_uri(), "weld steel sheet")
        assert "sheet 2 mm thick into a bay 5 m wide" in results.first.inner_text().replace("\xa0", " ")
        choose_units(page, "US")
        assert "sheet 0.0787 in thick into a bay 16.4 ft wide" in results.first.inner_text().replace("\xa0", " ")
        results = search(page, html.as_uri(), "yield drift")
        page.get_by_role("button", name="Show more results").click()
        page.wait_for_selector("ul.search[aria-busy=false]")
        assert results.count() == 40 and page.locator("ul.search mjx-container").count() > 0
        assert re.findall(r"\\|import |\bQ\(", page.locator("ul.search").inner_text()) == []
        page.locator(".bd-search-container input").fill("<img src=x> qqzz")
        page.keyboard.press("Enter")
        page.get_by_text("No section has all of these words").wait_for()
        assert results.count() == 0


def test_code_results_and_solutions_are_searched_but_never_quoted():
    markup = """<section id="one"><h1>One</h1><p>Opening.</p><section id="span"><h2>Span<a class="headerlink">#</a></h2>
        <p>A <strong><span class="target"></span>bay</strong> of <span class="pbpd-si">22 m</span><span
        class="pbpd-us">72 ft</span>.</p><div class="math">\\[a = b\\]</div><pre><span>run_suite</span>(frame)</pre>
        <div class="pbpd-table"><table><tr><td>Roof</td></tr></table></div><div class="solution"><p>Twelve</p></div>
        </section></section>"""
    opening, span = page_index(markup, "one.html")["sections"]
    assert (opening["address"], opening["passages"]) == ("one.html", [["Opening."]])
    assert (span["address"], span["title"], span["terms"]) == ("one.html#span", "Span", ["bay"])
    assert span["passages"] == [["A bay of 22 m.", "A bay of 72 ft."]]
    assert span["words"] == "run_suite frame Roof Twelve"
