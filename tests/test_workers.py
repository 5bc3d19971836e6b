import contextlib
import importlib
import itertools
import shutil
import subprocess
import sys
import textwrap
import time

import psutil
import pytest

from boarding_sym.budget import OUT_OF_WORK
from boarding_sym.cli import main
from boarding_sym.errors import InputError
from boarding_sym.workers import Limits, as_finished, run_tasks, stop_idle_workers, stream_tasks

TASKS = """
import os
import time
from boarding_sym.errors import InputError
from boarding_sym.budget import spend
from boarding_sym.workers import Allowance, TimeLimit

def obey(order):
    print("noise on standard output")
    yield "begun"
    if order == "crash":
        os._exit(3)
    if order == "refuse":
        raise InputError("bad input")
    if order == "overstay":
        yield TimeLimit(0.1)
    if order == "overspend":
        yield Allowance(work=100)
    while order in ("overspend", "toil"):
        spend(1)
    if order == "sleep":
        time.sleep(600)
    hoard = []
    while order in ("hang", "overstay", "hoard"):
        hoard.append(b"x" * 10**7) if order == "hoard" else 7 ** 10**9
    yield order

def doze(seconds):
    time.sleep(seconds)
    yield seconds

def stay_inside_flint(path):
    from flint import arb, ctx
    with open(path, "w") as note:
        note.write(str(os.getpid()))
    ctx.prec = 10**6
    yield arb("0.3").zeta()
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
        ("hang", Limits(seconds=0.5), "the time limit was reached"),
        ("overstay", Limits(seconds=600), "the time limit was reached"),
        ("sleep", Limits(seconds=0.03), "the time limit was reached"),
        ("overspend", Limits(), OUT_OF_WORK),
        ("toil", Limits(work=1000), OUT_OF_WORK),
        ("hoard", Limits(megabytes=200), "the memory limit of 200 MB was reached"),
    ],
)
def test_a_bad_task_costs_only_itself_and_keeps_what_it_had(obey, order, limits, reason):
    before, bad, after = run_tasks(obey, ["a", order, "b"], limits, jobs=1)
    assert (before.value, before.stopped, after.value, after.stopped) == ("a", None, "b", None)
    assert (bad.value, bad.stopped) == ("begun", reason)
    assert bad.is_accident == (reason != OUT_OF_WORK)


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


def test_outcomes_come_as_they_finish_or_in_order_from_an_endless_supply(obey):
    doze = sys.modules[obey.__module__].doze
    assert [index for index, _ in as_finished(doze, [1, 0], Limits(), jobs=2)] == [1, 0]
    supply = itertools.count()
    naps = (0.05 / (1 + place) for place in supply)
    with contextlib.closing(stream_tasks(doze, naps, Limits(), jobs=2)) as stream:
        assert [next(stream).value for _ in range(3)] == [0.05, 0.025, 0.05 / 3]
    assert next(supply) <= 12


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it lasts until its time limit")
def test_a_worker_inside_flint_dies_with_its_parent(obey, tmp_path):
    note = tmp_path / "pid"
    script = (
        "import sys; sys.path[:] = sys.argv[2:]; import worker_tasks as t; "
        "import boarding_sym.workers as w; "
        "w.run_tasks(t.stay_inside_flint, [sys.argv[1]], w.Limits(600))"
    )
    with subprocess.Popen([sys.executable, "-c", script, note, *sys.path]) as parent:
        while not (note.exists() and note.read_text()) and parent.poll() is None:
            time.sleep(0.05)
        worker = psutil.Process(int(note.read_text()))
        time.sleep(0.2)
        parent.kill()
    with contextlib.suppress(psutil.NoSuchProcess):
        for _ in range(100):
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.05)
        worker.kill()
        pytest.fail("the worker outlived its parent")


@pytest.mark.parametrize("executable", ["/no/such/python", shutil.which("false"), None])
def test_a_worker_that_cannot_start_is_one_line_and_status_2(monkeypatch, capsys, executable):
    stop_idle_workers()
    monkeypatch.setattr(sys, "executable", executable)
    assert main.run(["verify", "x = x"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "a worker process could not be started" in line
