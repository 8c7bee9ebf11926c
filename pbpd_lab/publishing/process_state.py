"""Whether a page has left its Python process other than it found it.

A new process for each page would spend seconds on imports. So a process goes on until a page changes a setting, a
module or a class. A false alarm costs only those seconds.
"""

import builtins
import decimal
import importlib
import locale
import os
import random
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from operator import is_
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pint

from pbpd_lab.units import registry

# These set environment variables when they are imported, which is not the doing of a page.
_IMPORTED_FIRST = ("pbpd_lab.teaching", "threadpoolctl")
# Their cached results are plain lists and dictionaries, which a page could change.
_FORGETFUL = ("pbpd_lab.examples", "pbpd_lab.teaching.chapters", "pbpd_lab.teaching.course")


def _is_ours(module: object) -> bool:
    return str(module).partition(".")[0] == "pbpd_lab"


def _settings() -> dict[str, object]:
    """What is set by calling a function, and is not among any module's public names."""
    units, here, matplotlib = registry(), Path().stat(), sys.modules["matplotlib"]
    return {
        "the environment": dict(os.environ),
        "the working folder": (here.st_dev, here.st_ino),
        "the temporary folder": tempfile.gettempdir(),
        "the search path": list(sys.path),
        "the locale": locale.setlocale(locale.LC_ALL),
        "the recursion limit": sys.getrecursionlimit(),
        "the threads": [thread.ident for thread in threading.enumerate() if thread.name != "tqdm_monitor"],
        "the decimal context": (decimal.getcontext().prec, decimal.getcontext().rounding),
        "numpy's options": (np.get_printoptions(), np.geterr(), np.geterrcall()),
        "matplotlib's rcParams": repr(dict.items(matplotlib.rcParams)),
        "matplotlib's colors": (list(matplotlib.colormaps), dict(matplotlib.colors.get_named_colors_mapping())),
        "matplotlib's converters": dict(matplotlib.units.registry),
        "pint's registry": (id(units), units.default_system, len(units._active_ctx.contexts)),  # noqa: SLF001
        "pint's definitions": sum(map(len, units._units_casei.values())),  # noqa: SLF001
    }


class ProcessState:
    """The state of this process before any page has run in IPython's `shell`."""

    def __init__(self, shell: Any) -> None:
        for name in _IMPORTED_FIRST:
            importlib.import_module(name)
        self._shell, self._settings = shell, _settings()
        self._modules: set[str] = set()
        self._seen: dict[int, object] = {}
        self._checks: list[tuple[str, Callable[[], bool]]] = []
        self._caches: list[Any] = []
        units = registry()
        defined, definitions = dict(units._units), units._units  # noqa: SLF001
        self._checks.append(("pint's units", lambda: defined.items() <= definitions.items()))
        for owner in (units, units.formatter):
            self._watch_names("pint's options", vars(owner), is_ours=False)
        for formatter in shell.display_formatter.formatters.values():
            self._watch_entries("IPython's formats", vars(formatter)["_trait_values"], list(formatter.trait_values()))
            self._watch("IPython's formats", formatter.type_printers, is_ours=True)
        self._watch_new_modules()

    def _watch_entries(self, name: str, live: Mapping[Any, object], keys: list[Any]) -> None:
        values = [live.get(key) for key in keys]
        self._checks.append((name, lambda: all(map(is_, map(live.get, keys), values))))

    def _watch_names(self, name: str, live: Mapping[str, object], is_ours: bool) -> None:
        """The names in a module or a class. Other libraries keep their working data under private names."""

        def counts(key: object) -> bool:
            is_private = str(key).startswith("_") and not (is_ours and not str(key).startswith("__"))
            return not is_private or callable(live[str(key)])

        known = set(live)
        keys = [key for key in known if isinstance(key, str) and counts(key)]
        self._watch_entries(name, live, keys)

        def has_no_new_name() -> bool:
            added = [] if len(live) == len(known) else [key for key in live if key not in known]
            return all(key.startswith("_") or isinstance(live[key], ModuleType) for key in added)

        self._checks.append((name, has_no_new_name))
        for key in keys:
            if is_ours or not key.startswith("_"):
                self._watch(f"{name}.{key}", live[key], is_ours)

    def _watch(self, name: str, value: Any, is_ours: bool) -> None:
        """A class, or any value of the package's own, with all that it holds."""
        kind, parts = type(value), []
        if id(value) in self._seen or not (is_ours or issubclass(kind, type)):
            return
        self._seen[id(value)] = value
        if issubclass(kind, type):
            self._watch_names(name, vars(value), _is_ours(value.__module__))
        elif kind is dict:
            size = len(value)
            self._watch_entries(name, value, list(value))
            self._checks.append((name, lambda: len(value) == size))
            parts = list(value.values())
        elif kind in (list, set, tuple):
            parts = list(value)
            self._checks.append((name, lambda: len(value) == len(parts) and all(map(is_, value, parts))))
        elif kind is np.ndarray:
            content = value.tobytes()
            self._checks.append((name, lambda: value.tobytes() == content))
        elif issubclass(kind, pint.Quantity) or _is_ours(kind.__module__):
            fields = getattr(value, "__dict__", {})
            self._watch_entries(name, fields, [key for key in fields if key != "_dimensionality"])
            parts = [*fields.values(), *(value if isinstance(value, tuple) else ())]
        elif hasattr(kind, "cache_clear") and value.__module__.startswith(_FORGETFUL):
            self._caches.append(value)
        for part in parts:
            self._watch(name, part, is_ours)

    def _watch_new_modules(self) -> None:
        for name, module in list(sys.modules.items()):
            if name not in self._modules and not name.startswith("_") and isinstance(module, ModuleType):
                self._modules.add(name)
                self._watch_names(name, vars(module), _is_ours(name))

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Run a page, with the same random numbers as any other. A module is watched from when the page imports it."""
        plain_import = builtins.__import__

        def watched_import(*arguments: Any, **named: Any) -> ModuleType:
            module = plain_import(*arguments, **named)
            if arguments[1:] and arguments[1] is self._shell.user_ns:
                self._watch_new_modules()
            return module

        random.seed(0)
        np.random.seed(0)  # noqa: NPY002
        builtins.__import__ = watched_import
        try:
            yield
        finally:
            builtins.__import__ = plain_import
            for cached in self._caches:
                cached.cache_clear()
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close("all")

    def changes(self) -> list[str]:
        """The names of all that has changed."""
        settings = [name for name, value in _settings().items() if value != self._settings[name]]
        return settings + [name for name, is_unchanged in self._checks if not is_unchanged()]
