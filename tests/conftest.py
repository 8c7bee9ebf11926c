"""The --quick option, and the rule for missing tools: a test that needs one skips, except in CI, where it fails."""

import importlib
import os
import sys

import pytest

_MISSING_TOOL = ("could not import", "Needs ")  # the first is how pytest.importorskip words it
_SLOW_FIXTURES = {"html", "browser", "from_wheel", "opensees"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the built book, OpenSees and tests marked slow")


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        slow = {item for item in items if item.get_closest_marker("slow") or _SLOW_FIXTURES & set(item.fixturenames)}
        config.hook.pytest_deselected(items=list(slow))
        items[:] = [item for item in items if item not in slow]


def pytest_configure():
    # Without BLAS, OpenSees raises RuntimeError on import. Make that look like any other missing module.
    try:
        importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError):
        sys.modules["openseespy.opensees"] = None


def _fail_in_ci(report):
    if report.skipped and isinstance(report.longrepr, tuple) and os.environ.get("CI", "") not in ("", "0", "false"):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        if reason.startswith(_MISSING_TOOL):
            report.outcome, report.longrepr = "failed", f"CI is set, so this may not be skipped: {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_in_ci((yield))


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """A temporary folder that all the workers of this run have in common."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if "PYTEST_XDIST_WORKER" in os.environ else own


@pytest.fixture(scope="session", autouse=True)
def _own_cache(shared_folder):
    """The pages' results stay out of the user's cache, unless the tests are to read a book that the user has built."""
    if "PBPD_LAB_HTML" not in os.environ:
        os.environ["PBPD_LAB_CACHE"] = str(shared_folder / "cache")


@pytest.fixture
def opensees():
    """The module that builds our frames in OpenSees."""
    if sys.modules["openseespy.opensees"] is None:
        pytest.skip("Needs openseespy, and on Debian the libblas3 and liblapack3 packages.")
    return importlib.import_module("tests.opensees_frame")
