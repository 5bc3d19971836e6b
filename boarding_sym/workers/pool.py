"""Hand tasks to workers, gather their results, and stop those that pass a limit."""

import contextlib
import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from boarding_sym.budget import OUT_OF_WORK
from boarding_sym.errors import WorkerError
from boarding_sym.workers.limits import WALL_FACTOR, Allowance, Limits, TimeLimit

if TYPE_CHECKING:
    from boarding_sym.workers.process import Worker

Item = TypeVar("Item")
Result = TypeVar("Result")

POLL_SECONDS = 0.05
START_SECONDS = 120


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """A task's last result, and why the task was stopped if it did not finish.

    It is an accident if the worker crashed or ran out of time or memory: another run may not.
    """

    value: Result | None
    stopped: str | None = None
    error: Exception | None = None
    is_accident: bool = False


@dataclass
class _Job:
    index: int
    item: Any
    deadline: float  # by the wall clock
    has_started: bool = False
    task_ends: float = float("inf")  # these two by the worker's processor time
    part_ends: float = float("inf")
    value: Any = None

    def overrun(self, worker: "Worker", limits: Limits) -> str | None:
        if not self.has_started:
            if time.monotonic() > self.deadline:
                raise WorkerError(f"a worker process did not start in {START_SECONDS} seconds")
            return None
        seconds, megabytes = worker.usage()
        if time.monotonic() > self.deadline or seconds > min(self.task_ends, self.part_ends):
            return "the time limit was reached"
        if megabytes > limits.megabytes:
            return f"the memory limit of {limits.megabytes:g} MB was reached"
        return None

    def hear(self, kind: str, payload: Any, limits: Limits) -> Outcome[Any] | None:
        """Take in one message; the outcome if it ends the job."""
        if kind == "started":
            self.has_started, self.task_ends = True, payload + limits.seconds
            self.deadline = time.monotonic() + WALL_FACTOR * limits.seconds
        elif kind == "part ends":
            self.part_ends = payload
        elif kind == "result":
            self.value, self.part_ends = payload, float("inf")
        elif kind == "failed":
            return Outcome(self.value, f"{type(payload).__name__}: {payload}", payload)
        elif kind == "out of work":
            return Outcome(self.value, OUT_OF_WORK)
        elif kind == "died":
            return Outcome(self.value, "the worker process crashed", is_accident=True)
        else:
            return Outcome(self.value)
        return None


class _Pool:
    """The workers of one call. Their limits are enforced only while the caller waits."""

    def __init__(self, task: object, limits: Limits, jobs: int | None) -> None:
        # Imported here, so that a command which runs no task does not pay for subprocess.
        import queue

        from boarding_sym.workers import process

        self._task, self._limits, self.width = task, limits, jobs or core_count()
        self._processes, self._empty = process, queue.Empty
        self._inbox: process.Inbox = queue.SimpleQueue()
        self.running: dict[Worker, _Job] = {}
        self._next_poll = time.monotonic() + POLL_SECONDS

    def start(self, index: int, item: object) -> None:
        worker = self._processes.take_worker()
        worker.inbox = self._inbox
        self.running[worker] = _Job(index, item, time.monotonic() + START_SECONDS)
        worker.send(self._task, item, self._limits)

    def wait(self) -> list[tuple[int, Outcome[Any]]]:
        """The jobs that end within a moment. All news is heard before any job is stopped."""
        ended = []
        with contextlib.suppress(self._empty):
            for _ in range(max(self._inbox.qsize(), 1)):
                worker, kind, payload = self._inbox.get(timeout=POLL_SECONDS)
                job = self.running.get(worker)
                if job and kind == "died" and not job.has_started:
                    self._start_again(worker, payload)
                elif job and (outcome := job.hear(kind, payload, self._limits)):
                    ended.append((self._release(worker, kind != "died").index, outcome))
        if time.monotonic() >= self._next_poll:
            self._next_poll = time.monotonic() + POLL_SECONDS
            for worker, job in list(self.running.items()):
                if reason := job.overrun(worker, self._limits):
                    outcome = Outcome(job.value, reason, is_accident=True)
                    ended.append((self._release(worker, False).index, outcome))
        return ended

    def _start_again(self, worker: "Worker", cause: str | None) -> None:
        """An idle worker may have been killed from outside; a new one has no such excuse."""
        job = self._release(worker, False)
        if worker.is_new:
            raise WorkerError(
                f"a worker process could not be started: {cause or 'it ended at once'}"
            )
        self.start(job.index, job.item)

    def _release(self, worker: "Worker", is_reusable: bool) -> _Job:
        job = self.running.pop(worker)
        if is_reusable:
            self._processes.keep_for_later(worker)
        else:
            worker.stop()
        return job

    def close(self) -> None:
        for worker in self.running:
            worker.stop()


def start_early(module: str, count: int = 1) -> None:
    """So that a worker loads its code while the caller is still loading its own."""
    from boarding_sym.workers import process

    process.start_early(module, count)


def stop_idle_workers() -> None:
    from boarding_sym.workers import process

    process.stop_idle_workers()


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def as_finished(
    task: Callable[[Item], Iterator[Result | Allowance | TimeLimit]],
    items: Iterable[Item],
    limits: Limits,
    jobs: int | None = None,
    lead: float = float("inf"),
) -> Generator[tuple[int, Outcome[Result]], None, None]:
    """Each item's index and outcome, as it finishes. Closing the generator stops the rest.

    No item starts more than ``lead`` places for each worker ahead of one that still runs.
    """
    waiting, upcoming = iter(items), 0
    ended: list[tuple[int, Outcome[Result]]] = []
    with contextlib.closing(_Pool(task, limits, jobs)) as pool:
        while True:
            oldest = min((job.index for job in pool.running.values()), default=upcoming)
            room = min(pool.width - len(pool.running), oldest + lead * pool.width - upcoming)
            for _, item in zip(range(int(room)), waiting, strict=False):
                pool.start(upcoming, item)
                upcoming += 1
            yield from ended
            if not pool.running:
                return
            ended = pool.wait()


def stream_tasks(
    task: Callable[[Item], Iterator[Result | Allowance | TimeLimit]],
    items: Iterable[Item],
    limits: Limits,
    jobs: int | None = None,
) -> Generator[Outcome[Result], None, None]:
    """The outcomes in order, with only a few items taken ahead of the caller."""
    early: dict[int, Outcome[Result]] = {}
    due = 0
    with contextlib.closing(as_finished(task, items, limits, jobs, lead=4)) as finished:
        for index, outcome in finished:
            early[index] = outcome
            while due in early:
                yield early.pop(due)
                due += 1


def run_tasks(
    task: Callable[[Item], Iterator[Result | Allowance | TimeLimit]],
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


def run_beside(
    task: Callable[[Item], Iterator[Result]], item: Item, own_work: Callable[[], object]
) -> Outcome[Result]:
    """Run one task of our own, with no time limit, while the caller does other work."""
    with contextlib.closing(_Pool(task, Limits(seconds=float("inf")), 1)) as pool:
        pool.start(0, item)
        own_work()
        while not (ended := pool.wait()):
            pass
    return ended[0][1]
