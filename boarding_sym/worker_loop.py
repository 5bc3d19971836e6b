"""The worker's side of ``workers``: take a task, report its results, repeat."""

import os
import pickle
import signal
import sys
import threading
import time

import psutil

from boarding_sym.errors import InputError, PrecisionError
from boarding_sym.workers import Allowance


def serve() -> None:
    # Ctrl-C reaches the whole process group; the parent decides what stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not corrupt replies
    sys.setrecursionlimit(5000)

    def reply(kind: str, payload: object = None) -> None:
        replies.write(pickle.dumps((kind, payload)))
        replies.flush()

    while True:
        try:
            task, item = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        reply("started")
        try:
            for result in task(item):
                if isinstance(result, Allowance):
                    reply("allowed until", time.process_time() + result.seconds)
                else:
                    reply("result", result)
        except (InputError, PrecisionError) as error:
            reply("failed", error)
        except Exception as error:
            reply("failed", RuntimeError(f"{type(error).__name__}: {error}"))
        else:
            reply("done")


def _exit_with_parent() -> None:
    """A parent that is killed outright cannot stop its workers."""
    parent = psutil.Process().parent()
    while parent and parent.is_running() and parent.pid == os.getppid():
        time.sleep(0.25)
    os._exit(1)
