"""Limits the linear algebra libraries to one thread.

A frame's matrices are small. More threads do not help, and on a busy machine they can be ten times slower.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import scipy.linalg  # noqa: F401  (it has a BLAS of its own, which the controller must see)
from threadpoolctl import ThreadpoolController

_controller, _lock, _limit = ThreadpoolController(), threading.Lock(), ExitStack()
_users = 0


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit BLAS to one thread. The setting affects the whole process, so the last analysis to finish restores it."""
    global _users
    with _lock:
        if not _users:
            _limit.enter_context(_controller.limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
