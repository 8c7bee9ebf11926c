"""Running pages side by side, each in a new Jupyter kernel, so that no page depends on another.

A new kernel spends seconds on imports. On Linux, kernels are therefore forked from one process that has made them.
"""

import asyncio
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from pathlib import Path
from threading import Event, Lock

from jupyter_client import AsyncKernelManager, KernelConnectionInfo, LocalProvisioner
from jupyter_client.kernelspec import KernelSpec

from pbpd_lab.compiled import cores
from pbpd_lab.errors import InputError
from pbpd_lab.publishing.execution import Run, Task, run_page
from pbpd_lab.teaching.drawing.page import STATIC_VARIABLE

_FORKS = sys.platform == "linux"  # Windows cannot fork, and the libraries of macOS do not allow it
_MOST_WORKERS = 4  # each takes about half a gigabyte
_LONGEST_SOCKET_PATH = 90
_ENVIRONMENT = {
    STATIC_VARIABLE: "1",
    "TQDM_DISABLE": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONUTF8": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}
_asking = Lock()


def _command(call: str) -> list[str]:
    """A command that calls a function of `kernel`. It imports the same package as this process, in any folder."""
    path = [str(Path(folder).absolute()) for folder in sys.path]
    return [
        sys.executable,
        "-c",
        f"import gc, sys; gc.disable(); sys.path[:] = {path!a}; from {__package__} import kernel; kernel.{call}",
    ]


class _ForkedKernel(LocalProvisioner):
    """Starts a kernel by asking `kernel.fork_kernels` for one."""

    server: subprocess.Popen[str]

    async def launch_kernel(self, cmd: list[str], **options: object) -> KernelConnectionInfo:
        assert self.server.stdin and self.server.stdout
        with _asking:
            print(json.dumps([cmd[-1], str(options["cwd"])]), file=self.server.stdin, flush=True)
            if not (answer := self.server.stdout.readline()):
                raise RuntimeError("No kernel was started.")
        self.pid = int(answer)
        return self.connection_info

    @property
    def has_process(self) -> bool:
        return self.pid is not None

    async def poll(self) -> int | None:
        if self.pid:
            with suppress(ProcessLookupError):
                os.kill(self.pid, 0)  # sends nothing, and fails if the process has ended
                return None
        return 0

    async def send_signal(self, signum: int) -> None:
        if self.pid:
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signum)

    async def kill(self, restart: bool = False) -> None:
        await self.send_signal(signal.SIGKILL)


class _Manager(AsyncKernelManager):
    """Starts a kernel of this Python, whichever kernels are installed."""

    @property
    def kernel_spec(self) -> KernelSpec:
        return KernelSpec(argv=[*_command("start(sys.argv[1])"), "{connection_file}"], language="python")


async def _run(root: Path, page: Path, tasks: Sequence[Task], server: subprocess.Popen[str] | None, stop: Event) -> Run:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as private:
        manager = _Manager(connection_file=str(Path(private, "kernel.json")))
        if os.name != "nt" and len(os.fsencode(private)) < _LONGEST_SOCKET_PATH:
            manager.transport, manager.ip = "ipc", str(Path(private, "socket"))
        if server:
            manager.provisioner = forked = _ForkedKernel(kernel_spec=manager.kernel_spec, parent=manager)
            forked.server = server
        # The user's own IPython settings and startup files must not change the book.
        options = {"env": os.environ | _ENVIRONMENT | {"IPYTHONDIR": private}, "cwd": str(root / page.parent)}
        try:
            await manager.start_kernel(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
            running = asyncio.ensure_future(run_page(page.as_posix(), tasks, manager))
            while not running.done():
                await asyncio.wait([running], timeout=0.2)
                if stop.is_set() and manager.provisioner:  # another page has failed, or the user has pressed Ctrl+C
                    await manager.provisioner.kill()
            return running.result()
        except (RuntimeError, OSError) as error:
            advice = "If memory is short, close other programs and try again."
            raise InputError(f"Python stopped while it ran {page.as_posix()} ({error}). {advice}") from None
        finally:
            if manager.has_kernel:
                await manager.shutdown_kernel(now=True)


def run_pages(root: Path, pages: Mapping[Path, Sequence[Task]]) -> Iterator[tuple[Path, Run]]:
    """Start the pages in order, each in its own folder, and yield each when it is finished."""
    stop, server = Event(), None

    def run(page: Path) -> tuple[Path, Run]:
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:  # the loop that ZeroMQ needs on Windows
            return page, runner.run(_run(root.absolute(), page, pages[page], server, stop))

    with ExitStack() as stack:
        if _FORKS:
            environment = os.environ | _ENVIRONMENT | {"IPYTHONDIR": stack.enter_context(tempfile.TemporaryDirectory())}
            pipe, unused = subprocess.PIPE, subprocess.DEVNULL
            server = subprocess.Popen(
                _command("fork_kernels()"), env=environment, stdin=pipe, stdout=pipe, stderr=unused, text=True
            )
            stack.callback(server.communicate)
        threads = ThreadPoolExecutor(min(cores(), _MOST_WORKERS))
        stack.callback(threads.shutdown, cancel_futures=True)
        if server:
            stack.callback(server.kill)  # before the threads end, since one may be waiting for it
        stack.callback(stop.set)
        for done in as_completed([threads.submit(run, page) for page in pages]):
            yield done.result()
