"""Pages run side by side, each in one of a few Python processes that answer over a pipe.

A process that a page has changed is replaced, so that no page depends on those that ran before it.
`multiprocessing` would do, but where it cannot fork it runs the caller's script again in every worker.
"""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from queue import SimpleQueue
from threading import Lock
from typing import Any

from pbpd_lab.compiled import cores
from pbpd_lab.errors import InputError
from pbpd_lab.publishing.execution import Task, run_page, shell
from pbpd_lab.publishing.process_state import ProcessState
from pbpd_lab.teaching.drawing.page import STATIC_VARIABLE

_MOST_WORKERS = 4  # each takes about half a gigabyte
_ENVIRONMENT = {
    STATIC_VARIABLE: "1",
    "TQDM_DISABLE": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONUTF8": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}


def serve() -> None:
    """Answer each line of input with a line of output. Whatever else is printed goes to the standard error."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C is for the command to report
    state = ProcessState(shell())
    for line in sys.stdin:
        name, page = json.loads(line)
        try:
            with state.watching():
                answer: dict[str, Any] = {"results": run_page(name, [Task(*task) for task in page])}
        except InputError as error:
            answer = {"error": str(error)}
        print(json.dumps(answer | {"changed": state.changes()}), file=answers, flush=True)


class _Worker:
    """One process at a time, which is started when a page needs it."""

    def __init__(self) -> None:
        self._process: Any = None
        self._lock, self._is_closed = Lock(), False

    def _started(self) -> Any:
        # The workers must find the very package that this process has, wherever they start.
        code = f"import sys; sys.path[:] = {sys.path!a}; from {__name__} import serve; serve()"
        with self._lock:
            if self._is_closed:
                raise CancelledError
            self._process = self._process or subprocess.Popen(
                [sys.executable, "-c", code],
                env=os.environ | _ENVIRONMENT,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            return self._process

    def run(self, name: str, page: Sequence[Task]) -> Any:
        process = self._started()
        with suppress(OSError):  # if it has stopped, it gives no answer
            print(json.dumps([name, page]), file=process.stdin, flush=True)
        line = process.stdout.readline()
        stopped = f"Python stopped while it ran {name}. If memory is short, close other programs and try again."
        answer = json.loads(line) if line.endswith("\n") else {"error": stopped}
        if "error" in answer or answer["changed"]:
            self.stop()
        if "error" in answer:
            raise InputError(answer["error"])
        return answer["results"]

    def stop(self, for_good: bool = False) -> None:
        with self._lock:
            process, self._process = self._process, None
            self._is_closed |= for_good
        if process:
            with suppress(OSError), process:
                process.kill()  # after a failure elsewhere, it may be deep in a long page


def run_pages(pages: Mapping[str, Sequence[Task]]) -> Iterator[tuple[str, Any]]:
    """Each page's name and results, as it is finished. They are begun in order."""
    count, idle = min(cores(), _MOST_WORKERS, len(pages)), SimpleQueue[_Worker]()

    def run(name: str) -> tuple[str, Any]:
        worker = idle.get()
        try:
            return name, worker.run(name, pages[name])
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        threads = stack.enter_context(ThreadPoolExecutor(count))
        for _ in range(count):
            idle.put(worker := _Worker())
            stack.callback(worker.stop, for_good=True)
        running = [threads.submit(run, name) for name in pages]
        for each in running:
            stack.callback(each.cancel)
        for done in as_completed(running):
            yield done.result()
