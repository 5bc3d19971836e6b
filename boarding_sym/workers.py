"""Run tasks in worker processes, under time and memory limits that really stop them.

``multiprocessing`` and the pools built on it either fork, which is unsafe on macOS and absent
on Windows, or re-import the caller's script, which breaks scripts without a main guard. These
workers are plain subprocesses that speak pickle over their standard streams.

A task is an importable generator function of one argument. It yields ever better results, and
the last one counts, so work that is stopped halfway still leaves what it had established.
"""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import psutil

from boarding_sym.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

POLL_SECONDS = 0.02
START_SECONDS = 120
# The caller's path is passed on, so that the worker imports the same copy of the package.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; import boarding_sym.worker_loop as w; w.serve()"


@dataclass(frozen=True)
class Limits:
    """What one task may use."""

    seconds: float = 20
    megabytes: float = 1000

    def __post_init__(self) -> None:
        if not (self.seconds > 0 and self.megabytes > 0):
            raise InputError("time and memory limits must be positive numbers")


@dataclass(frozen=True)
class Allowance:
    """Yielded by a task: stop me if my next result takes more processor time than this.

    Processor time, so that a busy machine gives the same results as an idle one.
    """

    seconds: float


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """A task's last result, and why the task was stopped if it did not finish."""

    value: Result | None
    stopped: str | None = None
    error: Exception | None = None


class _Worker:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-c", _BOOT, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # A fixed hash seed makes SymPy take the same route in every run.
            env={**os.environ, "PYTHONHASHSEED": "0"},
        )
        self.inbox: queue.SimpleQueue[tuple[_Worker, str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream, contextlib.suppress(Exception):
            while True:
                kind, payload = pickle.load(stream)
                self.inbox.put((self, kind, payload))
        self.inbox.put((self, "died", None))

    def send(self, task: object, item: object) -> None:
        assert self.process.stdin
        try:
            self.process.stdin.write(pickle.dumps((task, item)))
            self.process.stdin.flush()
        except OSError:
            self.inbox.put((self, "died", None))

    def usage(self) -> tuple[float, float]:
        """Processor seconds and megabytes."""
        try:
            process = psutil.Process(self.process.pid)
            process = [process, *_launched(process)][-1]
            return sum(process.cpu_times()[:2]), process.memory_info().rss / 1e6
        except psutil.Error:
            return 0, 0

    def stop(self) -> None:
        assert self.process.stdin
        with contextlib.suppress(psutil.Error):
            for child in _launched(psutil.Process(self.process.pid)):
                child.kill()
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            self.process.stdin.close()


def _launched(process: psutil.Process) -> list[psutil.Process]:
    """On Windows a virtual environment's python.exe only launches the real interpreter."""
    return process.children() if psutil.WINDOWS else []


@dataclass
class _Job:
    index: int
    deadline: float
    allowed_until: float = float("inf")
    value: Any = None

    def overrun(self, worker: _Worker, limits: Limits) -> str | None:
        seconds, megabytes = worker.usage()
        if time.monotonic() > self.deadline or seconds > self.allowed_until:
            return "the time limit was reached"
        if megabytes > limits.megabytes:
            return f"the memory limit of {limits.megabytes:g} MB was reached"
        return None

    def hear(self, kind: str, payload: Any, limits: Limits) -> Outcome[Any] | None:
        """Take in one message; the outcome if it ends the job."""
        if kind == "started":
            self.deadline = time.monotonic() + limits.seconds
        elif kind == "allowed until":
            self.allowed_until = payload
        elif kind == "result":
            self.value, self.allowed_until = payload, float("inf")
        elif kind == "failed":
            return Outcome(self.value, f"{type(payload).__name__}: {payload}", payload)
        else:
            return Outcome(self.value, "the worker process crashed" if kind == "died" else None)
        return None


_idle: list[_Worker] = []


def _take_worker() -> _Worker:
    with contextlib.suppress(IndexError):
        while True:
            worker = _idle.pop()
            if worker.owner == os.getpid() and worker.process.poll() is None:
                return worker
    return _Worker()


@atexit.register
def stop_idle_workers() -> None:
    while _idle:
        worker = _idle.pop()
        if worker.owner == os.getpid():
            worker.stop()


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_tasks(
    task: Callable[[Item], Iterator[Result | Allowance]],
    items: Sequence[Item],
    limits: Limits,
    on_done: Callable[[], object] = lambda: None,
    jobs: int | None = None,
) -> list[Outcome[Result]]:
    """Run the task on each item, on all cores. A crash or an overrun costs that item alone."""
    outcomes: dict[int, Outcome[Result]] = {}
    with contextlib.closing(as_finished(task, items, limits, jobs)) as finished:
        for index, outcome in finished:
            outcomes[index] = outcome
            on_done()
    return [outcomes[index] for index in range(len(items))]


def as_finished(
    task: Callable[[Item], Iterator[Result | Allowance]],
    items: Sequence[Item],
    limits: Limits,
    jobs: int | None = None,
) -> Generator[tuple[int, Outcome[Result]], None, None]:
    """Each item's index and outcome, as it finishes. Closing the generator stops the rest.

    Limits are enforced only while the caller waits here, so it should not dwell on an outcome.
    """
    inbox: queue.SimpleQueue[tuple[_Worker, str, Any]] = queue.SimpleQueue()
    waiting = list(range(len(items)))[::-1]
    running: dict[_Worker, _Job] = {}
    finished: list[tuple[int, Outcome[Result]]] = []
    width = jobs or core_count()
    next_poll = time.monotonic() + POLL_SECONDS

    def finish(worker: _Worker, outcome: Outcome[Result], reusable: bool) -> None:
        finished.append((running.pop(worker).index, outcome))
        if reusable:
            _idle.append(worker)
        else:
            worker.stop()

    try:
        while waiting or running or finished:
            while waiting and len(running) < width:
                worker = _take_worker()
                worker.inbox = inbox
                running[worker] = job = _Job(waiting.pop(), time.monotonic() + START_SECONDS)
                worker.send(task, items[job.index])
            while finished:
                yield finished.pop(0)
            # What has arrived is heard first, so that a slow caller causes no overrun.
            with contextlib.suppress(queue.Empty):
                for _ in range(max(inbox.qsize(), bool(running))):
                    worker, kind, payload = inbox.get(timeout=POLL_SECONDS)
                    if worker in running and (ended := running[worker].hear(kind, payload, limits)):
                        finish(worker, ended, reusable=kind != "died")
            if time.monotonic() >= next_poll:
                next_poll = time.monotonic() + POLL_SECONDS
                for worker, job in list(running.items()):
                    if reason := job.overrun(worker, limits):
                        finish(worker, Outcome(job.value, reason), reusable=False)
    finally:
        for worker in running:
            worker.stop()
