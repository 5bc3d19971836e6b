"""Timing shared by the benchmarks. Every figure is a ratio of two times taken in one run."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float
    processor: float  # seconds, with those of its workers


def run_python(*arguments):
    """Wall time of a Python process, and the peak memory of it and its workers together."""
    start, before = time.perf_counter(), sum(os.times()[2:4])
    process = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    peak = 0
    while True:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.Error:
            pass
        try:
            status = process.wait(timeout=0.01 if time.perf_counter() < start + 1 else 0.1)
        except psutil.TimeoutExpired:
            continue
        if status not in (0, 1):
            raise RuntimeError(f"{arguments} ended with status {status}")
        return Usage(time.perf_counter() - start, peak / 1e6, sum(os.times()[2:4]) - before)


def run_command(*arguments):
    return run_python("-m", "boarding_sym", *arguments)


def sympy_import_seconds():
    return statistics.median(run_python("-c", "import sympy").seconds for _ in range(5))
