"""The notebooks that the site offers for download."""

import json
from pathlib import Path

from pbpd_lab.folders import update_file
from pbpd_lab.publishing.notebooks import linked_files, notebook_text, with_data
from pbpd_lab.publishing.outline import Outline
from pbpd_lab.publishing.plain_markdown import notebook_name
from pbpd_lab.publishing.results import PageResults, data_files

DOWNLOAD_FOLDERS = {"SI": Path("_notebooks"), "US": Path("_notebooks", "US")}  # static/notebook.js knows these
WRITTEN_ELSEWHERE = "PBPD_LAB_DOWNLOADS_WRITTEN"  # set for Sphinx when the process that started it writes them


def write_downloads(site: Path, outline: Outline, page: Path, results: PageResults) -> None:
    """Write one for each system of units, and each again as a script, which a page opened from disk may load."""
    data = data_files(outline.root, page)
    for units, folder in DOWNLOAD_FOLDERS.items():
        text = notebook_text(outline, page, results, units=units)
        text = with_data(text, data | linked_files(outline, page, text))
        update_file(file := site / folder / notebook_name(page), text.encode())
        update_file(file.with_suffix(".ipynb.js"), f"document.currentScript.notebook = {json.dumps(text)};\n".encode())
