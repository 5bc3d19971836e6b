"""The worker's side of ``workers``: take a task, report its results, repeat."""

import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from math import inf

from boarding_sym.budget import OutOfWork, ceiling
from boarding_sym.errors import InputError, PrecisionError
from boarding_sym.workers.limits import GC_THRESHOLDS, WALL_FACTOR, Allowance, TimeLimit

GRACE_SECONDS = 60


def serve(lifeline: int, module: str) -> None:
    # Ctrl-C reaches the whole process group; the parent decides what stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _die_with_parent(lifeline)
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not corrupt replies
    sys.setrecursionlimit(5000)
    gc.set_threshold(*GC_THRESHOLDS)

    def reply(kind: str, payload: object = None) -> None:
        replies.write(pickle.dumps((kind, payload)))
        replies.flush()

    if module:
        with suppress(ImportError):  # the first task meets it again, and reports it
            import_module(module)
    while True:
        try:
            task, item, limits = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        except ImportError as error:
            reply("died", str(error))
            return
        reply("started", time.process_time())
        if sys.platform != "linux":
            # This watchdog runs in C, so it ends an orphan even inside a call to FLINT.
            seconds = min(WALL_FACTOR * limits.seconds, 1e6) + GRACE_SECONDS
            faulthandler.dump_traceback_later(seconds, exit=True)
        try:
            with ceiling(work=limits.work):
                _relay(task(item), reply)
        except OutOfWork:
            reply("out of work")
        except (InputError, PrecisionError) as error:
            reply("failed", error)
        except Exception as error:
            reply("failed", RuntimeError(f"{type(error).__name__}: {error}"))
        else:
            reply("done")
        faulthandler.cancel_dump_traceback_later()


def _relay(results: Iterator[object], reply: Callable[[str, object], None]) -> None:
    allowed = inf
    while True:
        try:
            with ceiling(work=allowed):
                result = next(results)
        except StopIteration:
            return
        if isinstance(result, Allowance):
            allowed = result.work
        elif isinstance(result, TimeLimit):
            reply("part ends", time.process_time() + result.seconds)
        else:
            allowed = inf
            reply("result", result)


def _die_with_parent(lifeline: int) -> None:
    """A parent that is killed outright cannot stop its workers."""
    if sys.platform == "linux":
        import fcntl

        # The kernel ends us when the pipe closes. No thread could, while FLINT holds the lock.
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    threading.Thread(target=_watch, args=(lifeline, os.getppid()), daemon=True).start()


def _watch(lifeline: int, parent: int) -> None:
    if os.name == "posix":
        # A forked copy of the parent would keep the pipe open.
        os.set_blocking(lifeline, False)
        while os.getppid() == parent and _is_open(lifeline):
            time.sleep(0.25)
    else:
        import psutil

        psutil.Process(parent).wait()
    os._exit(1)


def _is_open(lifeline: int) -> bool:
    try:
        return bool(os.read(lifeline, 1))
    except BlockingIOError:
        return True
