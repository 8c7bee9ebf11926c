"""Compilation of inner loops.

Kernels are plain Python that numba compiles on first use and caches on disk. Without numba they still run, slowly.
Making a kernel imports numba, so modules of kernels are imported inside the functions that call them.
"""

import os
from collections.abc import Callable
from functools import partial
from typing import TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., object])

# Reordering sums lets loops vectorize. NaN and infinity keep their meaning, which full fastmath would not allow.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}


def cores() -> int:
    """How many threads can run kernels at once."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def kernel(function: Function) -> Function:
    """Compile a function of numbers and arrays. It releases the GIL, so threads run it in parallel.

    The cache sees changes in a kernel's own file only, so a kernel calls only kernels of the same file.
    """
    try:
        import numba
    except ImportError:
        return function
    # Inlining avoids counting the references to every array that a call passes.
    compiler = partial(numba.njit, nogil=True, fastmath=_REORDER, error_model="numpy", forceinline=True)
    try:
        return cast(Function, compiler(cache=True)(function))
    except RuntimeError:  # there is no writable folder for the cache
        return cast(Function, compiler()(function))
