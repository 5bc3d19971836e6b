"""Results depend on counted work: not on the clock, the load, or what a worker did before."""

import json
import subprocess
import sys

import pytest
import sympy
from flint import fmpq

from boarding_sym import check
from boarding_sym.budget import OUT_OF_WORK, Budget, OutOfWork, cached, ceiling, spend, spent
from boarding_sym.cli.main import run
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.operations import Mode, apply
from boarding_sym.evaluation.sympy_budget import SympyBudget
from boarding_sym.evaluation.values import Exhausted, TooLarge
from boarding_sym.verifying import verify as verifying
from boarding_sym.verifying.claim import Claim

SLOW = r"\int_0^1 \int_0^1 \int_0^1 \sin(a x y z) \,dx\,dy\,dz < a^2 + 1"

# Prints the findings and the work of each formula. Every clock runs so many times too fast.
SCRIPT = r"""
import json, sys, time
speed = float(sys.argv[1])
for name in "time monotonic perf_counter process_time thread_time".split():
    setattr(time, name, lambda clock=getattr(time, name): speed * clock())
from boarding_sym.budget import spent
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.stages import judge
results = {}
for formula in sys.argv[2:]:
    before = spent()
    results[formula] = [repr(list(judge(Claim(formula)))), spent() - before]
print(json.dumps(results))
"""
FORMULAS = [
    r"(a + b)^2 = a^2 + ab + b^2",
    r"(a + b)^2 \ge 4ab",
    r"(a + b)^2 \ge 4ab \text{ for } c > 1",
    r"|x| + |y| \ge |x + y|",
    r"\int_0^1 x e^x \,dx = 2",
    r"(\mathbf{A}\mathbf{B})^\top = \mathbf{A}^\top\mathbf{B}^\top",
]


def test_a_slow_machine_and_a_warm_worker_do_the_same_work_for_the_same_findings():
    def judged(speed, formulas):
        command = [sys.executable, "-c", SCRIPT, str(speed), *formulas]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    usual = judged(1, FORMULAS)
    assert judged(10**6, FORMULAS[::-1] + FORMULAS[1:4]) == usual
    assert "a^2 + 2ab + b^2" in usual[FORMULAS[0]][0]


def test_a_known_result_costs_what_it_cost_at_first():
    calls = []

    @cached(4)
    def costly(work):
        calls.append(spend(work))

    budget = Budget(work=15)
    costly(10)
    assert not budget.is_spent
    costly(10)
    assert (budget.left, len(calls)) == (-5, 1)


def test_an_inner_ceiling_cannot_lift_an_outer_one():
    with pytest.raises(OutOfWork), ceiling(work=10), ceiling(work=100):
        spend(11)
    spend(1000)


def test_sympy_is_stopped_by_its_count_and_works_afterwards():
    x = sympy.Symbol("x")

    def work_of_an_integral():
        before = spent()
        with SympyBudget(work=10**7):
            assert sympy.integrate(x * sympy.exp(x), (x, 0, 1)) == 1
        return spent() - before

    work_of_an_integral()
    work = work_of_an_integral()
    with pytest.raises(TooLarge, match=OUT_OF_WORK), SympyBudget(work=work // 2):
        sympy.integrate(x * sympy.exp(x), (x, 0, 1))
    assert work_of_an_integral() == pytest.approx(work, rel=0.02)


def test_a_formula_that_uses_up_its_work_says_so(monkeypatch):
    monkeypatch.setattr(verifying, "FORMULA_WORK", 50_000)
    (finding,) = verifying.judge_all([Claim(SLOW)])
    assert (finding.verdict, finding.reason) == ("undecided", OUT_OF_WORK)


def test_what_the_clock_stopped_says_so_and_is_not_cached(tmp_path, capsys):
    paper = tmp_path / "paper.md"
    paper.write_text(r"<!-- assert -->" "\n" r"$$\int_0^1 \sin(ax)\,dx = \frac{1 + \cos a}{a}$$")
    run(["check", str(paper), "--time-limit", "0.01"])
    assert "paper.md:2: not fully checked: the time limit was reached" in capsys.readouterr().err
    (finding,) = check(paper, cache=True)
    assert finding.repairs and "time limit" not in repr(finding)


@pytest.mark.parametrize("command", [["check", "."], ["audit"]])
def test_a_time_limit_must_be_positive(command, capsys):
    assert run([*command, "--time-limit", "0"]) == 2
    assert "must be positive" in capsys.readouterr().err


def test_a_value_that_no_budget_could_interrupt_is_not_begun():
    with pytest.raises(Exhausted, match="too large"):
        apply(FUNCTIONS["legendre"], [fmpq(2**30), fmpq(7, 3)], Mode.REAL, True)
    assert abs(apply(FUNCTIONS["legendre"], [fmpq(2**30), fmpq(1, 3)], Mode.REAL, True)) < 1
