import ast
import graphlib
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import pbpd_lab

PACKAGE = Path(pbpd_lab.__file__).parent
# Each imports only from those before it. Any other module is part of the base.
LAYERS = ["base", "components", "demand", "model", "solver", "analysis", "design", "assess", "examples", "teaching"]
LAYERS += ["publishing", "cli", "__main__"]
INDEPENDENT_SOLVERS = {"openseespy", "opensees", "eqsig", "gmspy"}


def layer(name):
    return LAYERS.index(name) if name in LAYERS else 0


def imports():
    """Every import in the package, even inside a function, as the file's place and the dotted name's parts."""
    for path in PACKAGE.rglob("*.py"):
        place = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path} has a relative import."
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((place, f"{prefix}{alias.name}".split(".")) for alias in node.names)


def test_imports_run_one_way():
    ours = [(place, name) for place, name in imports() if name[0] == "pbpd_lab" and place != ("__init__",)]
    assert ours
    assert [(place, name) for place, name in ours if layer(name[1:2] and name[1]) > layer(place[0])] == []


def links():
    """Each pair of files of which the first imports the second. A folder's __init__ only gathers names."""
    files = {path.relative_to(PACKAGE).with_suffix("").parts for path in PACKAGE.rglob("*.py")}
    pairs = {(place, tuple(name[1:end])) for place, name in imports() for end in (len(name) - 1, len(name))}
    return {(place, target) for place, target in pairs if target in files}


def test_no_files_import_each_other_in_a_circle():
    order = graphlib.TopologicalSorter()
    for place, target in links():
        order.add(place, target)
    assert len(list(order.static_order())) > 150


def test_no_chapter_imports_another():
    assert [pair for pair in links() if pair[0][:2] == pair[1][:2] == ("teaching", "chapters")] == []


def test_a_leading_underscore_stays_in_its_file():
    assert [name for _, name in imports() if name[0] == "pbpd_lab" and name[-1].startswith("_")] == []


def test_the_solver_knows_no_units():
    taken = {name[-1] for place, name in imports() if place[0] == "solver" and name[:2] == ["pbpd_lab", "units"]}
    assert taken == {"Array", "GRAVITY"}


def test_only_teaching_draws_and_nothing_uses_the_independent_solvers():
    found = list(imports())
    assert {place[0] for place, name in found if name[0] in ("matplotlib", "ipywidgets")} == {"teaching"}
    assert [place for place, name in found if name[0] in INDEPENDENT_SOLVERS] == []


def test_importing_the_package_loads_nothing_slow():
    loaded = subprocess.check_output([sys.executable, "-c", "import sys, pbpd_lab; print(*sys.modules)"], text=True)
    assert not {"matplotlib", "ipywidgets", "numba", "scipy.linalg"} & set(loaded.split())


@pytest.mark.parametrize("name", ["components", "demand", "analysis", "design", "assess", "teaching"])
def test_every_public_name_exists_and_is_documented(name):
    module = importlib.import_module(f"pbpd_lab.{name}")
    assert [public for public in module.__all__ if not getattr(module, public).__doc__] == []
