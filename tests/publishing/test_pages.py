"""Every page, as a student with no network and no kernel reads it."""

import base64
import gzip
import re

from tests.browser import choose_units, cut_off, next_frames

_FAULT_MARKS = {
    "mjx-merror, mjx-mtext[style*='color: red']": "math error",
    "article .math:not(:has(mjx-container))": "math not rendered",
    "mjx-container:not(:has(mjx-assistive-mml math))": "math hidden from screen readers",
    ".cell_output .traceback": "traceback",
    ".cell_output .stderr": "warning in output",
    ".problematic": "broken reference",
    "article img:not([alt]), article img[alt='']": "image without alt text",
}
_PICTURE = "explorer => [...explorer.querySelectorAll('.pbpd-marks')].map((marks) => marks.innerHTML).join()"
# The farthest that any overlay is from the part of its image that is drawn on, in pixels.
_MISALIGNMENT = """() => Math.max(0, ...[...document.querySelectorAll('.pbpd-marks')].flatMap((marks) => {
    const images = [...marks.parentElement.querySelectorAll('img')];
    const image = images.find((each) => each.checkVisibility()) ?? images[0], style = getComputedStyle(image);
    const [a, b] = [marks.getBoundingClientRect(), image.getBoundingClientRect()];
    const inset = parseFloat(style.paddingLeft) + parseFloat(style.borderLeftWidth);
    return [a.left - b.left - inset, a.top - b.top - inset, a.width - b.width, a.height - b.height].map(Math.abs);
}))"""

# Explorers with a panel that cannot be seen together with the controls.
_OUT_OF_REACH = """() => [...document.querySelectorAll('.pbpd-explorer')].filter((explorer) =>
    [...explorer.querySelectorAll('.pbpd-panel')].some((panel) => {
        panel.scrollIntoView({block: 'end', behavior: 'instant'});
        const [controls, box] = [explorer.querySelector('.pbpd-controls'), panel].map((e) => e.getBoundingClientRect());
        const header = document.querySelector('.bd-header-article').getBoundingClientRect();
        return controls.top < header.bottom - 1 || innerHeight - controls.bottom < Math.min(box.height, 400) - 1;
    })).map((explorer) => explorer.ariaLabel)"""

# Besides the controls, the Tab key must stop at whatever scrolls sideways, and at nothing else.
_WRONG_STOPS = """() => [...document.querySelectorAll('article :is([tabindex], div, dd, pre)')].filter((part) => {
    const overflow = part.scrollWidth - part.clientWidth;
    if (part.matches('a, button, input, select, summary') || !part.checkVisibility()) return false;
    const scrolls = (least) => overflow > least && /auto|scroll/.test(getComputedStyle(part).overflowX);
    return part.tabIndex < 0 ? scrolls(1) : !scrolls(0);
}).map((part) => `${part.localName}.${part.className} in #${part.closest('[id]').id}`)"""
_SMALLEST_PRINT = """() => Math.min(1, ...[...document.querySelectorAll('article [style] > *')].map(
    (part) => part.currentCSSZoom))"""
_A4_TEXT_WIDTH = 642  # in pixels, between margins of 20 mm. Letter paper is wider.


def test_page_is_small_and_its_frames_hold_only_numbers(html, page_name):
    content = (html / f"{page_name}.html").read_bytes()
    assert len(content) < 2_000_000
    assert not re.search("[\ue000-\ue002]", content.decode()), "Text has escaped the units switch."
    for packed in re.findall(rb'data-frames="(.*?)"', content):
        assert not re.search(rb"\b(nan|inf)\b", gzip.decompress(base64.b64decode(packed)))


def moves_picture(explorer, control):
    """Move a control through its range as a reader would, and then put it back."""
    start, pictures = control.input_value(), set()
    if options := control.locator("option").count():
        for index in [*range(options), int(start)]:
            control.select_option(index=index)
            pictures.add(explorer.evaluate(_PICTURE))
    else:
        for key in ("Home", "ArrowRight", "End"):
            control.press(key)
            pictures.add(explorer.evaluate(_PICTURE))
        control.fill(start)
        pictures.add(explorer.evaluate(_PICTURE))
    return len(pictures) > 1


def works(explorer, control):
    """A control may matter under one choice of a menu only, as the ground period does on soft soil."""
    if moves_picture(explorer, control):
        return True
    for menu in explorer.locator(".pbpd-controls select").all():
        for index in reversed(range(menu.locator("option").count())):
            menu.select_option(index=index)
            if moves_picture(explorer, control):
                return True
    return False


def print_faults(page):
    page.set_viewport_size({"width": _A4_TEXT_WIDTH, "height": 900})
    page.emulate_media(media="print")
    for system in ("SI", "US"):
        choose_units(page, system)
        yield from (f"cut off in print, in {system} units: {part}" for part in cut_off(page))
        if (scale := page.evaluate(_SMALLEST_PRINT)) < 0.7:
            yield f"a table or a formula prints at {scale:.0%} of its size, in {system} units"


def test_page_works_offline_in_the_dark_on_a_phone_and_on_paper(visit, page_name):
    page, faults = visit(page_name)
    address = page.url
    faults += [fault for selector, fault in _FAULT_MARKS.items() if page.locator(selector).count()]
    if page.locator(".exercise:has(.pbpd-check)").count() != page.locator(".solution:has(.pbpd-answer)").count():
        faults.append("an answer has no box under its exercise")
    for explorer in page.locator(".pbpd-explorer").all():
        for control in explorer.locator(".pbpd-controls :is(input, select)").all():
            if not works(explorer, control):
                faults.append(f"{explorer.get_attribute('aria-label')}: {control.get_attribute('name')} moves nothing")
    for theme, width in (("light", 1300), ("dark", 1300), ("light", 390)):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        page.set_viewport_size({"width": width, "height": 900})
        if page.evaluate("document.documentElement.scrollWidth") > width:
            faults.append(f"wider than a screen of {width} px")
        if page.evaluate(_MISALIGNMENT) > 1:
            faults.append(f"marks are off their axes in the {theme} theme at {width} px")
    page.set_viewport_size({"width": 390, "height": 750})
    faults += [f"on a phone, {name} hides its controls or its picture" for name in page.evaluate(_OUT_OF_REACH)]
    next_frames(page)
    faults += [f"wrongly a Tab stop, or wrongly none: {part}" for part in page.evaluate(_WRONG_STOPS)]
    faults += print_faults(page)
    assert page.url == address, "An arrow key turned the page."
    assert not faults, "\n".join(faults)
