"""The examples of the README and the manual pass mypy, as a user's own program would."""

import os
import re
import subprocess
import sys

import pytest
from markdown_it import MarkdownIt

from pbpd_lab.teaching.course.sources import book_root

ROOT = book_root()
# Mypy must accept what a result has, and reject what it lacks. An unused "ignore" counts as an error.
RESULTS = """
from pbpd_lab import Building, Q, assess, demand, design

building = Building(Q([4], "m"), Q([900], "kN"))
objective = design.Objective(demand.asce7(sds=1.0, sd1=0.6), target_drift=0.02)
result = design.pbpd(building, design.MomentFrame(Q([8], "m")), objective)
result.base_shear.period.to("s")
result.system.psi
assess.tune(result, demand.far_field_records()).base_shear.period
result.system.link_length  # type: ignore[attr-defined]
design.force_based(building, result.system, objective).base_shear.energy_factor  # type: ignore[attr-defined]
"""


def program(page):
    """The page's Python, with each line where it is on the page, so that mypy's line numbers are the page's."""
    text = page.read_text(encoding="utf-8")
    lines = [""] * len(text.splitlines())
    for token in MarkdownIt().parse(text):
        if token.type == "fence" and token.info.startswith(("python", "{code-cell}")):
            code = re.sub(
                r"\A---\n.*?\n---$|^:[^\n]*$", lambda m: "\n" * m[0].count("\n"), token.content, flags=re.M | re.S
            )
            lines[token.map[0] + 1 : token.map[1] - 1] = code.splitlines()
    return "\n".join(lines)


@pytest.mark.slow
def test_the_examples_are_well_typed(tmp_path):
    pages = [ROOT / "README.md", *sorted((ROOT / "book" / "reference").glob("*.md"))]
    programs = {page.stem: code for page in pages if (code := program(page)).strip()} | {"results": RESULTS}
    assert {"README", "modeling", "own_building", "files", "contributing"} <= programs.keys()
    for name, code in programs.items():
        (tmp_path / f"example_{name}.py").write_text(code, encoding="utf-8")
    options = ["--config-file=", "--ignore-missing-imports", "--warn-unused-ignores", "--follow-imports=silent"]
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", *options, f"--cache-dir={ROOT / '.mypy_cache' / 'examples'}", tmp_path],
        env=os.environ | {"MYPYPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert checked.returncode == 0, checked.stdout + checked.stderr
