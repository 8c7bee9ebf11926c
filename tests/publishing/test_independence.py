"""A page gives the same results whatever ran before it, and whatever is in the cache."""

import errno
import os
from pathlib import Path

import pytest

from pbpd_lab import InputError
from pbpd_lab.publishing import results, workers
from pbpd_lab.publishing.execution import Task

pytestmark = pytest.mark.slow

IMPORTS = """import builtins, math, os, random, sys, warnings
import matplotlib, numpy as np, pint
import pbpd_lab
from pbpd_lab import Q, teaching
from pbpd_lab.examples import office
"""
CHANGES = """
matplotlib.rcParams["lines.linewidth"] = 9
np.set_printoptions(precision=1), np.seterr(all="ignore")
os.environ["PAGE"] = "1"
os.chdir(".."), sys.path.append("mine")
pint.get_application_registry().define("smoot = 1.7 m")
%precision 1
math.tau = builtins.mine = left = 6
pbpd_lab.Building.__repr__ = lambda _: "mine"
random.seed(5), np.random.seed(5), warnings.simplefilter("ignore"), teaching.use_units("US"), office.designs().clear()
pint.get_application_registry().formatter.default_format = "~P"
"""
PROBE = """
print(random.random(), np.random.rand(), warnings.filters[0], teaching.show(Q(1.0, "m")), len(office.designs()))
print("left" in dir(), matplotlib.rcParams["lines.linewidth"], np.array([math.tau]), np.geterr(), os.getcwd())
print(os.getenv("PAGE"), sys.path, Q(1, "m"), "smoot" in pint.get_application_registry(), hasattr(builtins, "mine"))
print(pbpd_lab.Building.__repr__.__name__)
1 / 3
"""


def run(root, **codes):
    pages = {Path(name): [Task(IMPORTS + code, [], "fixed")] for name, code in codes.items()}
    return {page.name: done.results for page, done in workers.run_pages(root, pages)}


def test_a_page_sees_nothing_of_those_before_it(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 1)
    found = run(tmp_path, first=PROBE, changes=CHANGES + PROBE, second=PROBE)
    assert found["first"] == found["second"] != found["changes"]
    assert str(tmp_path.resolve()) in found["first"][0][0].text


def test_where_kernels_are_not_forked_a_page_runs_too(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_FORKS", False)
    monkeypatch.setattr(workers, "_LONGEST_SOCKET_PATH", 0)  # ports, as on Windows
    (tmp_path / "mine.py").write_text("X = 42")
    assert run(tmp_path, one="import mine; print(mine.X)")["one"][0][0].text == "42\n"


def test_a_kernel_that_dies_is_reported_and_stops_the_other_pages(tmp_path):
    with pytest.raises(InputError, match="Python stopped while it ran one"):
        run(tmp_path, one="os._exit(1)", two="import time; time.sleep(3600)")


@pytest.mark.parametrize("forks", sorted({False, workers._FORKS}))
def test_a_kernel_that_does_not_start_is_reported(tmp_path, monkeypatch, forks):
    monkeypatch.setattr(workers, "_FORKS", forks)
    monkeypatch.setitem(workers._ENVIRONMENT, "PYTHONHASHSEED", "not a number")
    with pytest.raises(InputError, match=r"Python stopped while it ran (one|two)"):
        run(tmp_path, one="1", two="2")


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
