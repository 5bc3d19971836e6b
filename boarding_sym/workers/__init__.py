"""Run tasks in worker processes, under limits that really stop them.

``multiprocessing`` and the pools built on it either fork, which is unsafe on macOS and absent
on Windows, or re-import the caller's script, which breaks scripts without a main guard. These
workers are plain subprocesses that speak pickle over their standard streams.

A task is an importable generator function of one argument. It yields ever better results, and
the last one counts, so work that is stopped halfway still leaves what it had established.
"""

from boarding_sym.workers.limits import (
    DOCUMENT_SECONDS,
    FORMULA_WORK,
    GC_THRESHOLDS,
    Allowance,
    Limits,
    TimeLimit,
)
from boarding_sym.workers.pool import (
    Outcome,
    as_finished,
    core_count,
    run_beside,
    run_tasks,
    start_early,
    stop_idle_workers,
    stream_tasks,
)

__all__ = [
    "DOCUMENT_SECONDS",
    "FORMULA_WORK",
    "GC_THRESHOLDS",
    "Allowance",
    "Limits",
    "Outcome",
    "TimeLimit",
    "as_finished",
    "core_count",
    "run_beside",
    "run_tasks",
    "start_early",
    "stop_idle_workers",
    "stream_tasks",
]
