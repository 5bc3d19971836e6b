import importlib
import textwrap

import psutil
import pytest

from boarding_sym.errors import InputError
from boarding_sym.workers import Limits, run_tasks, stop_idle_workers

TASKS = """
import os
from boarding_sym.errors import InputError
from boarding_sym.workers import Allowance

def obey(order):
    print("noise on standard output")
    yield "begun"
    if order == "crash":
        os._exit(3)
    if order == "refuse":
        raise InputError("bad input")
    if order == "overstay":
        yield Allowance(0.1)
    hoard = []
    while order in ("hang", "overstay", "hoard"):
        hoard.append(b"x" * 10**7) if order == "hoard" else 7 ** 10**9
    yield order
"""


@pytest.fixture
def obey(tmp_path, monkeypatch):
    (tmp_path / "worker_tasks.py").write_text(textwrap.dedent(TASKS))
    monkeypatch.syspath_prepend(tmp_path)
    stop_idle_workers()
    yield importlib.import_module("worker_tasks").obey
    stop_idle_workers()


@pytest.mark.parametrize(
    ("order", "limits", "reason"),
    [
        ("crash", Limits(), "the worker process crashed"),
        ("hang", Limits(seconds=2), "the time limit was reached"),
        ("overstay", Limits(seconds=600), "the time limit was reached"),
        ("hoard", Limits(megabytes=200), "the memory limit of 200 MB was reached"),
    ],
)
def test_a_bad_task_costs_only_itself_and_keeps_what_it_had(obey, order, limits, reason):
    before, bad, after = run_tasks(obey, ["a", order, "b"], limits, jobs=1)
    assert (before.value, before.stopped, after.value, after.stopped) == ("a", None, "b", None)
    assert (bad.value, bad.stopped) == ("begun", reason)


def test_an_input_error_comes_back_as_itself(obey):
    (outcome,) = run_tasks(obey, ["refuse"], Limits())
    assert isinstance(outcome.error, InputError) and str(outcome.error) == "bad input"


def test_an_interrupt_leaves_no_process_behind(obey):
    def interrupt():
        raise KeyboardInterrupt

    others = set(psutil.Process().children())
    with pytest.raises(KeyboardInterrupt):
        run_tasks(obey, ["hang", "a"], Limits(), interrupt, jobs=2)
    stop_idle_workers()
    assert set(psutil.Process().children()) <= others
