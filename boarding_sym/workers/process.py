"""The caller's side of one worker process: start it, talk to it, watch it and stop it."""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from typing import Any

from boarding_sym.errors import WorkerError
from boarding_sym.workers.limits import Limits

Inbox = queue.SimpleQueue[tuple["Worker", str, Any]]

# The caller's path is passed on, so that the worker imports the same copy of the package.
_BOOT = (
    "import sys; sys.path[:] = sys.argv[3:]; "
    "import boarding_sym.workers.loop as w; w.serve(int(sys.argv[1]), sys.argv[2])"
)


class Worker:
    def __init__(self, module: str = "") -> None:
        """It imports ``module`` without waiting for a task."""
        self.owner, self.is_new, self._has_ended = os.getpid(), True, False
        self.inbox: Inbox = queue.SimpleQueue()
        self._watched: Any = None
        try:
            self._start(module)
        except (OSError, RuntimeError, TypeError) as error:  # an embedded Python has no executable
            raise WorkerError(f"a worker process could not be started: {error}") from None

    def _start(self, module: str) -> None:
        # Nothing is ever written to this pipe. It closes when we die, which the worker notices.
        far_end, near_end = os.pipe()
        self._lifeline = os.fdopen(near_end, "wb")
        inherited = [far_end] if os.name == "posix" else []
        path = map(os.path.abspath, sys.path)
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _BOOT, str(far_end), module, *path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                pass_fds=inherited,
                # A fixed hash seed makes SymPy take the same route in every run.
                env={**os.environ, "PYTHONHASHSEED": "0"},
            )
            threading.Thread(target=self._listen, daemon=True).start()
        except BaseException:
            self._lifeline.close()
            raise
        finally:
            os.close(far_end)

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream, contextlib.suppress(Exception):
            while True:
                kind, payload = pickle.load(stream)
                self.inbox.put((self, kind, payload))
        self._has_ended = True
        self.inbox.put((self, "died", None))

    def send(self, task: object, item: object, limits: Limits) -> None:
        assert self.process.stdin
        try:
            self.process.stdin.write(pickle.dumps((task, item, limits)))
            self.process.stdin.flush()
        except OSError:
            self._has_ended = True
        if self._has_ended:  # perhaps before anybody listened
            self.inbox.put((self, "died", None))

    def usage(self) -> tuple[float, float]:
        """Processor seconds and megabytes."""
        import psutil

        try:
            self._watched = self._watched or psutil.Process(self.process.pid)
            process = [self._watched, *self._launched()][-1]
            return sum(process.cpu_times()[:2]), process.memory_info().rss / 1e6
        except psutil.Error:
            return 0, 0

    def _launched(self) -> list[Any]:
        """On Windows a virtual environment's python.exe only launches the real interpreter."""
        if os.name != "nt":
            return []
        import psutil

        with contextlib.suppress(psutil.Error):
            return psutil.Process(self.process.pid).children()
        return []

    def stop(self) -> None:
        assert self.process.stdin
        for child in self._launched():
            with contextlib.suppress(Exception):
                child.kill()
        self.process.kill()
        self.process.wait()
        self._lifeline.close()
        with contextlib.suppress(OSError):
            self.process.stdin.close()


_idle: list[Worker] = []


def take_worker() -> Worker:
    with contextlib.suppress(IndexError):
        while True:
            worker = _idle.pop()
            if worker.owner == os.getpid():
                if worker.process.poll() is None:
                    return worker
                worker.stop()
    return Worker()


def start_early(module: str, count: int) -> None:
    _idle.extend(Worker(module) for _ in range(count - len(_idle)))


def keep_for_later(worker: Worker) -> None:
    worker.is_new = False
    _idle.append(worker)


@atexit.register
def stop_idle_workers() -> None:
    while _idle:
        worker = _idle.pop()
        if worker.owner == os.getpid():
            worker.stop()
