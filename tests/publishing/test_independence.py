"""A page gives the same results whatever ran before it, and whatever is in the cache."""

import errno
import json
import os
from pathlib import Path

import pytest

from pbpd_lab import InputError
from pbpd_lab.publishing import results, workers
from pbpd_lab.publishing.execution import Task

IMPORTS = """import builtins, math, os, random, sys, warnings
import matplotlib, numpy as np, pint
import pbpd_lab
from pbpd_lab import Q, teaching
from pbpd_lab.examples import office
"""
# These need a new process. The others in RESET are undone in the same one.
CHANGES = {
    "matplotlib.rcParams['lines.linewidth'] = 9": "matplotlib's rcParams",
    "np.set_printoptions(precision=1)": "numpy's options",
    "os.environ['PAGE'] = '1'": "the environment",
    "os.chdir('..')": "the working folder",
    "sys.path.append('mine')": "the search path",
    "pint.get_application_registry().formatter.default_format = '~L'": "pint's options",
    "pint.get_application_registry().define('smoot = 1.7 m')": "pint's definitions",
    "get_ipython().run_line_magic('precision', '1')": "IPython's formats",
    "math.tau = 6": "math",
    "builtins.mine = 1": "builtins",
    "pbpd_lab.Building.__repr__ = lambda _: 'mine'": "Building",
    "teaching.released.MOVED.clear()": "pbpd_lab.teaching.released.MOVED",
    "import wave; wave.open = None": "wave",
}
RESET = """
random.seed(5), np.random.seed(5), warnings.simplefilter("ignore"), teaching.use_units("US"), office.designs().clear()
left = 1
"""
PROBE = """
print(random.random(), np.random.rand(), warnings.filters[0], teaching.show(Q(1.0, "m")), len(office.designs()))
print("left" in dir(), matplotlib.rcParams["lines.linewidth"], np.array([math.tau]), np.geterr(), os.getcwd())
"""


def page(*codes):
    return [Task(IMPORTS + code + "\nNone", [], "fixed") for code in codes]


def test_a_page_sees_nothing_of_those_before_it_and_only_a_change_costs_a_new_process(monkeypatch):
    answers, loads = [], json.loads
    monkeypatch.setattr(workers, "cores", lambda: 1)
    monkeypatch.setattr(workers.json, "loads", lambda line: answers.append(loads(line)) or answers[-1])
    figure = "teaching.plot({'M': (Q([0, 1], 'm'), Q([0, 1], 'kN'))}, 'x', 'M').html"
    pages = {
        "first": page(PROBE),
        "reset": page(RESET, figure),
        "second": page(PROBE),
        "changes": page(*CHANGES, "np.seterr(all='ignore')"),
        "third": page(PROBE),
    }
    found = dict(workers.run_pages(pages))
    assert found["first"] == found["second"] == found["third"] != [[]]
    assert [bool(answer["changed"]) for answer in answers] == [False, False, False, True, False]
    noticed = answers[3]["changed"]
    assert [code for code, name in CHANGES.items() if not any(each.endswith(name) for each in noticed)] == []


def test_a_process_that_dies_is_reported(monkeypatch):
    monkeypatch.setitem(workers._ENVIRONMENT, "PYTHONHASHSEED", "not a number")
    with pytest.raises(InputError, match=r"Python stopped while it ran (one|two)"):
        list(workers.run_pages({"one": page("1"), "two": page("2")}))


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setenv(results.CACHE_VARIABLE, str(tmp_path))
    assert results.remembered("key", lambda: "first") == results.remembered("key", lambda: "second") == "first"
    return results._file("key")


@pytest.mark.parametrize("content", [b"", b"{}", b"[[]]", b'"other"', b"7", b"\xff\xfe", b"[" * 5000, "cut", "moved"])
def test_a_damaged_and_read_only_cache_file_is_computed_again(kept, content):
    results.remembered("another key", lambda: "another")
    special = {"cut": kept.read_bytes()[:-2], "moved": results._file("another key").read_bytes()}
    kept.write_bytes(special.get(content, content))
    kept.chmod(0o444)
    assert results.remembered("key", lambda: "second") == results.remembered("key", lambda: "third") == "second"


def test_a_folder_in_the_place_of_a_cache_file_is_left_there(kept):
    kept.unlink()
    (kept / "mine").mkdir(parents=True)
    assert results.remembered("key", lambda: "second") == "second"
    assert (kept / "mine").exists()


def test_a_full_or_read_only_disk_only_costs_time(kept, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    for name in ("fsync", "utime"):
        monkeypatch.setattr(os, name, refuse)
    assert results.remembered("key", lambda: "second") == "first"
    assert results.remembered("new", lambda: "second") == "second"
    assert list(kept.parent.iterdir()) == [kept]


def test_a_file_in_the_place_of_the_cache_is_left_there(tmp_path, monkeypatch):
    (tmp_path / "results").write_text("mine")
    monkeypatch.setenv(results.CACHE_VARIABLE, str(tmp_path))
    assert results.remembered("key", lambda: "first") == results.remembered("key", lambda: "second") == "first"
    assert Path(tmp_path, "results").read_text() == "mine"
