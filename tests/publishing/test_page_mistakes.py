"""Ordinary mistakes in a page get a message that names the page and the cause."""

from pathlib import Path

import pytest

from pbpd_lab import InputError
from pbpd_lab.teaching.course.sources import cells, pages


def test_cell_options_that_are_not_yaml_are_refused_with_their_line(tmp_path):
    (tmp_path / "page.md").write_text("# Title\n\n```{code-cell}\n:tags: [hide-input\n1\n```\n")
    with pytest.raises(InputError, match=r"page\.md cannot be read .* at line 3"):
        cells(Path("page.md"), tmp_path)


def test_contents_that_are_not_yaml_are_refused_with_their_line(tmp_path):
    (tmp_path / "_toc.yml").write_text("root: index\nchapters:\n- file: one\n  - file: two\n")
    with pytest.raises(InputError, match=r"(?s)_toc\.yml is not valid YAML.* line 4"):
        pages(tmp_path)
