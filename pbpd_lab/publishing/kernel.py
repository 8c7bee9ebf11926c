"""The code that runs inside the Jupyter kernel of a page. `workers` starts it, and `execution` calls it."""

import gc
import json
import os
import random
import signal
import sys
import warnings
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
from ipykernel.ipkernel import IPythonKernel
from ipykernel.kernelapp import IPKernelApp
from IPython.display import display

from pbpd_lab.publishing.execution import READERS
from pbpd_lab.teaching.drawing.reader import reading

_units = ExitStack()
_is_input: dict[str, bool] = {}  # for each path that the page has opened, whether it first did so to read


def choose_units(name: str) -> None:
    _units.close()
    _units.enter_context(reading(READERS[name]))


def show_values(expressions: list[str]) -> None:
    """Send the values of the expressions in a page's prose, as text. A warning is an error, since prose shows none."""
    shell = IPKernelApp.instance().shell
    assert shell
    with warnings.catch_warnings(action="error", category=UserWarning):
        values = [shell.ev(expression) for expression in expressions]
    as_text = shell.display_formatter.formatters["text/plain"]
    display({"application/json": [each if isinstance(each, str) else as_text(each) for each in values]}, raw=True)


def show_inputs() -> None:
    """Send the paths of the files that the page has read or imported, and of the folders that it has listed."""
    modules = [vars(module).get("__file__") for module in list(sys.modules.values()) if type(module) is type(sys)]
    paths = [path for path, is_input in _is_input.items() if is_input]
    display({"application/json": [*paths, *filter(None, modules)]}, raw=True)


def _note_input(event: str, arguments: tuple[object, ...]) -> None:
    if event in ("open", "os.listdir", "os.scandir") and isinstance(path := arguments[0] or ".", str | os.PathLike):
        with suppress(OSError, ValueError):
            if "importlib" not in sys._getframe(1).f_code.co_filename:  # noqa: SLF001  # every import lists the folder
                is_new = isinstance(flags := arguments[-1], int) and flags & (os.O_TRUNC | os.O_EXCL | os.O_APPEND)
                _is_input.setdefault(str(Path(path).absolute()), not is_new)


def start(connection_file: str) -> None:
    """Run the kernel until it is stopped. Every page starts with the same random numbers."""
    app = IPKernelApp.instance(kernel_class=IPythonKernel)
    app.initialize(["-f", connection_file, "--HistoryManager.hist_file=:memory:"])
    gc.freeze()  # collecting among the imported modules is slow, and would copy the memory that forked kernels share
    gc.enable()  # it was off during the imports
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002
    sys.addaudithook(_note_input)
    app.start()


def fork_kernels() -> None:
    """For each line of input, fork a kernel and print its process id. The kernels end when this process does."""
    with suppress(ImportError):
        from numba.core.registry import cpu_target

        cpu_target.target_context.refresh()  # otherwise each kernel does this before it loads compiled code
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system then removes a kernel that has ended
    parent = os.getpid()
    for line in sys.stdin:
        if pid := os.fork():
            print(pid, flush=True)
            continue
        connection_file, folder = json.loads(line)
        os.setsid()
        os.chdir(folder)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for stream in (0, 1):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        IPKernelApp.instance(kernel_class=IPythonKernel, parent_handle=parent)
        start(connection_file)
        return
