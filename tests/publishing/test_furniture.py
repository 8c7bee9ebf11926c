"""The units switch, the player, saving, the keyboard, printing and the index, in the built book."""

import io
import re
from xml.etree import ElementTree

import nbformat
import pytest
from bs4 import BeautifulSoup
from matplotlib.image import imread
from pypdf import PdfReader

from pbpd_lab.publishing.outline import Outline
from tests.browser import CUT_OFF, choose_units, cut_off, next_frames, open_built_page, readout

SHEAR, FOUR_STORY = "book/method/base_shear", "book/plastic/four_story"


def test_one_switch_changes_prose_tables_readouts_axes_and_answers_and_is_remembered(visit, html):
    page, faults = visit(SHEAR)

    def shown():
        image = page.locator(".pbpd-explorer .pbpd-panel").nth(2).locator("img:visible")
        unit = page.locator("#base-shear-two-objectives select").first.input_value()
        return page.locator("article").inner_text().replace("\xa0", " "), image.get_attribute("class"), unit

    text, image, unit = shown()
    assert "three 9.14 m bays" in text and "Floor force (kN)" in text and "pbpd-si" in image and unit == "kN"
    si = readout(page.locator(".pbpd-explorer"))["V"].split()
    page.get_by_role("button", name="US", exact=True).click()
    text, image, unit = shown()
    assert "three 30 ft bays" in text and "Floor force (kip)" in text and "pbpd-us" in image and unit == "kip"
    us = readout(page.locator(".pbpd-explorer"))["V"].split()
    assert (si[1], us[1]) == ("kN", "kip") and float(si[0]) == pytest.approx(4.44822 * float(us[0]), abs=3)
    open_built_page(page, html / f"{FOUR_STORY}.html")
    assert page.get_by_role("button", name="US", exact=True).get_attribute("aria-pressed") == "true"
    assert "113 kip (503 kN)" in page.locator("article").inner_text().replace("\xa0", " ")
    assert not faults


@pytest.mark.parametrize(("motion", "after_a_second"), [("no-preference", range(5, 8)), ("reduce", [9])])
def test_the_player_waits_plays_pauses_and_prints_a_still(visit, motion, after_a_second):
    page, faults = visit(FOUR_STORY)
    page.emulate_media(reduced_motion=motion)
    page.clock.install(time=0)
    page.clock.pause_at(1)
    player = page.locator(".pbpd-player").first
    button, slider = player.locator("button"), player.locator("input")
    still = slider.input_value()
    page.clock.run_for(2000)
    assert slider.input_value() == still
    button.dispatch_event("click")
    page.clock.run_for(500)
    assert (slider.input_value() == "0") == (motion == "reduce")
    page.clock.run_for(500)
    assert button.text_content() == "Pause"
    button.dispatch_event("click")
    page.clock.run_for(2000)
    assert int(slider.input_value()) in after_a_second
    button.dispatch_event("click")
    page.clock.run_for(30_000)
    assert (slider.input_value(), button.text_content()) == (slider.get_attribute("max"), "Play")
    page.emulate_media(media="print")
    assert not button.is_visible() and not faults


def test_a_figure_is_saved_as_it_stands(visit, tmp_path):
    page, faults = visit(SHEAR)
    explorer = page.locator(".pbpd-explorer")
    explorer.locator("[name=target_drift]").press("End")
    for name in ("SVG", "PNG"):
        with page.expect_download() as download:
            explorer.get_by_role("button", name=f"Save this figure as {name}").click()
        assert re.fullmatch(rf"figure-\d+\.\d+\.{name.lower()}", download.value.suggested_filename)
        download.value.save_as(tmp_path / f"saved.{name.lower()}")
    root = ElementTree.parse(tmp_path / "saved.svg").getroot()
    labels = {"".join(text.itertext()) for text in root.iterfind(".//{*}text")}
    assert set(explorer.locator(".pbpd-marks .pbpd-si").all_text_contents()) <= labels
    assert "Force (kN)" in (tmp_path / "saved.svg").read_text(encoding="utf-8")
    pixels = imread(tmp_path / "saved.png")
    assert pixels.shape[1] == 3 * int(root.get("width")) and pixels[..., :3].min() < 0.2
    assert not faults


@pytest.mark.parametrize("protocol", ["file", "http"])
def test_a_notebook_is_saved_in_the_units_that_the_page_shows(browser, html, served, protocol):
    root = html.as_uri() if protocol == "file" else served
    with browser.new_page() as page:
        page.goto(f"{root}/book/index.html")
        for system, own, other in (("US", "kip", "kN"), ("SI", "kN", "kip")):
            choose_units(page, system)
            with page.expect_download() as download:
                page.get_by_role("link", name="Download this page as a notebook").click()
            assert download.value.suggested_filename == "index.ipynb"
            nbformat.validate(notebook := nbformat.read(download.value.path(), as_version=4))
            code = [cell for cell in notebook.cells if cell.cell_type == "code"]
            shown = " ".join(
                output.get("text") or output.data["text/plain"] for cell in code for output in cell.outputs
            )
            assert f'UNITS = "{system}"' in code[0].source and own in shown and other not in shown
        assert len(page.context.pages) == 1 and page.url.endswith("index.html")


_FOCUSED = """() => {
    const part = document.activeElement, style = getComputedStyle(part);
    for (const fading of part.getAnimations()) fading.finish();
    const ring = (style.outlineStyle !== 'none' && parseFloat(style.outlineWidth) >= 1) || style.boxShadow !== 'none';
    return { name: `${part.localName}.${part.className}`, ring: ring && style.opacity !== '0' };
}"""
# Of all controls that look alike, the first.
_KINDS_OF_CONTROL = """() => [...new Map(
    [...document.querySelectorAll('a[href], button, input, select, summary, [tabindex="0"]')]
        .filter((part) => part.tabIndex === 0 && part.checkVisibility({ visibilityProperty: true }))
        .reverse().map((part) => [[part.localName, part.className, part.parentElement.className].join(), part])
).values()]"""


def test_every_kind_of_control_shows_its_focus_and_a_wide_formula_scrolls(visit):
    page, faults = visit(SHEAR)
    address = page.url
    page.keyboard.press("Tab")  # a browser draws the ring only for someone who uses the keyboard
    focus_each = f"() => ({_KINDS_OF_CONTROL})().map((part) => (part.focus(), ({_FOCUSED})()))"
    focused = page.evaluate(focus_each)
    assert any("btn-notebook-button" in each["name"] for each in focused)
    assert [each["name"] for each in focused if not each["ring"]] == []
    page.set_viewport_size({"width": 280, "height": 700})
    formula = page.locator("div.math[tabindex='0']").first
    formula.press("ArrowRight")
    page.wait_for_function("document.activeElement.scrollLeft > 0")
    assert page.url == address and not faults


def test_the_dark_theme_prints_black_on_white_with_no_empty_bars_and_nothing_cut_off(browser, html):
    """The page is looked at while the browser has it laid out on real paper."""
    with browser.new_page(color_scheme="dark") as page:
        open_built_page(page, html / "book/assessment/behavior_factor.html")
        page.locator(".btn-notebook-button").hover()
        page.wait_for_selector(".tooltip")
        look = f"""() => [
            ({CUT_OFF})(),
            getComputedStyle(document.querySelector('article p')).color,
            getComputedStyle(document.body).backgroundColor,
            document.documentElement.clientWidth,
        ]"""
        page.evaluate(f"matchMedia('print').addListener((event) => event.matches && (window.seen = ({look})()))")
        for paper, width, system in (("A4", 170, "SI"), ("Letter", 176, "US")):  # in mm, between the margins
            choose_units(page, system)
            printed = page.pdf(format=paper, margin=dict.fromkeys(("top", "bottom", "left", "right"), "2cm"))
            unreduced = pytest.approx(width * 96 / 25.4, rel=0.01)
            assert page.evaluate("seen") == [[], "rgb(0, 0, 0)", "rgb(255, 255, 255)", unreduced]
            assert page.evaluate("document.documentElement.dataset.theme") == "dark"
        text = " ".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(printed)).pages[:4])
        assert "Three reasons to divide" in text and "Show the code" not in text


def test_the_index_leads_to_where_each_term_is_explained(html):
    links = BeautifulSoup((html / "genindex.html").read_text(encoding="utf-8"), "html.parser").select(".indextable a")
    assert len(links) > 150 and "participation factor" in {link.get_text() for link in links}
    for link in links:
        page, _, anchor = link["href"].partition("#")
        assert f'id="{anchor}"' in (html / page).read_text(encoding="utf-8")
    assert "genindex.html" in (html / f"{SHEAR}.html").read_text(encoding="utf-8").partition("bd-docs-nav")[2]


def test_everything_is_numbered_as_the_references_and_the_notebooks_say(html):
    outline = Outline()
    for page in outline.chapters:
        source = (html / page.with_suffix(".html")).read_text(encoding="utf-8")
        article = BeautifulSoup(source, "html.parser").select_one("article.bd-article")
        items = [item for cell in outline.placed(page) for item in cell]
        for selector, wanted in {
            ".section-number": [item.number for item in items if item.heading != item.title and item.heading],
            ".exercise > p .caption-number": [item.number for item in items if item.kind == "Exercise"],
            ".pbpd-number, caption .caption-number": [
                item.number for item in items if item.kind in ("Figure", "Table")
            ],
            ".eqno": [item.number for item in items if item.kind == "Equation"],
        }.items():
            assert [re.search(r"\d+(\.\d+)?", each.text)[0] for each in article.select(selector)] == wanted, page
        for solution in article.select(".solution"):
            solution.decompose()
        shown = [cell for cell in article.select(".cell_output") if cell.select(".pbpd-panels, .pbpd-table")]
        assert [cell.text[:80] for cell in shown if not cell.select(".pbpd-number")] == [], page
        assert len(article.select("table.table")) == len(article.select("table.table > caption")), page


def test_what_is_too_wide_for_the_paper_is_reduced_until_it_fits(visit):
    page, _ = visit("book/reference/summary")
    wide = f"""<div class="pbpd"><div class="pbpd-table"><table><tr>{"<td>123456789</td>" * 14}</tr></table></div>
        <dl class="pbpd-steps"><div><dt>A sum</dt><dd><math><msqrt>{"<mn>1234</mn><mo>+</mo>" * 25}</msqrt></math></dd>
        </div></dl></div><div class="math">\\[{"x + " * 45} y \\tag{{1}}\\]</div>"""
    page.locator("article section").first.evaluate("(part, wide) => part.insertAdjacentHTML('beforeend', wide)", wide)
    page.evaluate("MathJax.typesetPromise().then(() => document.fonts.ready).then(() => null)")
    page.set_viewport_size({"width": 642, "height": 900})
    assert len(cut_off(page)) >= 3
    page.emulate_media(media="print")
    next_frames(page)
    assert cut_off(page) == []


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_summary_prints_on_two_pages(visit, paper):
    page, _ = visit("book/reference/summary")
    assert len(PdfReader(io.BytesIO(page.pdf(format=paper, margin=dict.fromkeys(("top", "bottom"), "1cm")))).pages) == 2
