"""Modules that have moved since released notebooks and configurations named them. The old names still import."""

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "pbpd_lab.design.regions": "pbpd_lab.design.sizing.regions",
    "pbpd_lab.teaching.brace_experiments": "pbpd_lab.examples.brace_experiments",
    "pbpd_lab.teaching.designs": "pbpd_lab.teaching.drawing.designs",
    "pbpd_lab.teaching.hinge_states": "pbpd_lab.teaching.drawing.hinge_states",
    "pbpd_lab.teaching.validation": "pbpd_lab.teaching.drawing.validation",
    "pbpd_lab.teaching.manual": "pbpd_lab.publishing.manual",
    "pbpd_lab.teaching.sphinx": "pbpd_lab.publishing.sphinx",
}


class Forwarder(MetaPathFinder, Loader):
    """Imports a moved module only when it is asked for, since Sphinx is slow to load."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def forward() -> None:
    sys.meta_path.append(Forwarder())
