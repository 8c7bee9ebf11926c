"""Checking an answer in the built book, and the design form in JupyterLab."""

import re

from tests.browser import jupyterlab, open_notebook


def test_an_answer_is_checked_with_no_kernel(visit):
    page, faults = visit("book/plastic/four_story")
    form = page.locator("#four-story-soft .pbpd-check").first
    # Four hinges of a W21x50, Z = 110 in³, over 14 ft carry 131 kip.
    cases = [
        ("131", "kip", "Correct"),
        ("۵۸۲٫۵", "kN", "Correct"),
        ("59,4", "tonf", "Correct"),
        ("582,500", "N", "Correct"),
        ("131", "kN", "Not yet"),
    ]
    for text, unit, verdict in [*cases, ("1571", "kip", "Feet or inches"), ("lots", "N", "Type one number")]:
        form.locator("input").fill(text)
        form.locator("select").select_option(unit)
        form.locator("input").press("Enter")
        assert verdict in form.locator("output").text_content(), text
    assert not faults


def test_the_form_reports_an_error_verifies_an_edit_and_saves_a_sheet(browser, html, tmp_path):
    with jupyterlab(tmp_path) as server, browser.new_page(viewport={"width": 1300, "height": 1400}) as page:
        open_notebook(page, server, "reference/own_building.ipynb")
        page.locator(".pbpd-entry-title input").fill("<i>Tower</i>")
        page.locator(".pbpd-entry-target_drift input").fill("2")
        page.locator("button.pbpd-entry-design").click()
        page.locator(".pbpd-field:has(.pbpd-entry-target_drift)").get_by_text("“2 %”").wait_for()
        page.locator(".pbpd-entry-target_drift input").fill("2.2 %")
        page.locator("button.pbpd-entry-design").click()
        roof_beam = page.locator(".pbpd-size").first
        roof_beam.locator("input").fill("W16x26")
        page.locator("button.pbpd-entry-verify").click()
        roof_beam.get_by_text("FAILS: mechanism").wait_for()
        page.locator(".pbpd-field ~ * .pbpd-sheet").get_by_text("Records with unintended yielding").wait_for()
        with page.expect_download() as download:
            page.get_by_text("Save the sheet").click()
        saved = download.value.path().read_text(encoding="utf-8")
        page.locator(".pbpd-entry-sds input").press("5")  # one key, and the entry keeps the focus
        page.get_by_text("Save the sheet").wait_for(state="detached")
    assert "&lt;i&gt;Tower" in saved and re.search(r"target.*2\.20%", saved, re.IGNORECASE) and "of 44" in saved
    assert "The beam of story 4, W16x26" in saved
