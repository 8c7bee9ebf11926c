"""Given a site and a file, print the book, and fail if anything is cut off.

Laying out the whole book is slow, so the layout that `print_book` has made is checked in both systems of units.
"""

import sys
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import Page

from pbpd_lab.publishing.printing import print_book
from tests.browser import cut_off


def main(site, file):
    print_page, found = Page.pdf, {}

    def checked(page, **options):
        if not found:
            for system in ("SI", "US"):
                found[system] = cut_off(page)
                other = "US" if system == "SI" else "SI"
                page.evaluate("units => { document.documentElement.dataset.units = units; fitToPaper(); }", other)
        return print_page(page, **options)

    with patch.object(Page, "pdf", checked):
        print_book(site, file)
    assert found == {"SI": [], "US": []}, found


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
