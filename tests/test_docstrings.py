"""The API page is made from the docstrings, so each must name every parameter that it takes."""

import importlib
import inspect
import re

import pytest

PACKAGES = ["components", "demand", "analysis", "design", "assess"]


def callables(package):
    """Each public function, class and method, by name."""
    module = importlib.import_module(f"pbpd_lab.{package}")
    for name in module.__all__:
        item = getattr(module, name)
        if inspect.isfunction(item) or inspect.isclass(item):
            yield name, item
            for member in vars(item) if inspect.isclass(item) else ():
                if is_public(member) and callable(method := getattr(item, member, None)):
                    yield f"{name}.{member}", method


def is_public(name):
    return not name.startswith("_") and name not in ("self", "si")


def undocumented(item):
    """The parameters that are not named in backticks. What is inherited may be described in the base class."""
    text = "".join(inspect.getdoc(each) or "" for each in getattr(item, "__mro__", [item]))
    named = set(re.findall(r"`(\w+)`", text))
    return [name for name in inspect.signature(item).parameters if is_public(name) and name not in named]


@pytest.mark.parametrize("package", PACKAGES)
def test_every_parameter_is_documented(package):
    found = {name: undocumented(item) for name, item in callables(package)}
    assert len(found) > 10
    assert {name: missing for name, missing in found.items() if missing} == {}


def test_a_missing_parameter_is_noticed():
    def shear(period, *, ductility):
        """The ductility is mentioned, but only `period` is named."""

    assert undocumented(shear) == ["ductility"]
