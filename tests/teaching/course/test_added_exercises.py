"""Checking the answer to an exercise on a page with a data file, magics and tagged cells."""

from pbpd_lab.teaching import check
from pbpd_lab.teaching.course import exercises, sources

PAGE = """---
jupytext: {text_representation: {format_name: myst}}
kernelspec: {name: python3, display_name: P}
---
# Loads

```{code-cell}
%matplotlib inline
from pathlib import Path
load = float(Path("load.txt").read_text())
```
```{code-cell}
:tags: [skip-execution]
load = 0
```
```{code-cell}
:tags: [raises-exception]
load = load / 0
```
```{solution-start} added-load
```
```{code-cell}
%precision 2
answer(twice=2 * load)
```
```{solution-end}
```
"""


def test_the_answer_is_computed_as_the_page_computes_it(tmp_path, monkeypatch):
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: added_loads")
    (tmp_path / "added_loads.md").write_text(PAGE)
    (tmp_path / "load.txt").write_text("21")
    monkeypatch.setattr(sources, "book_root", lambda: tmp_path)
    assert exercises._solve("added-load").keys() == {"twice"}
    assert "correct" in check("added-load", twice=42).text.lower()
    assert check("added-load", twice=42).text != check("added-load", twice=21).text
