"""The public call: SymPy input, bad input and limits."""

import subprocess
import sys

import flint
import mpmath
import pytest
import sympy

from boarding_sym import Finding, InputError, Verdict, verify
from boarding_sym.reading.formula import read_formula
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.verify import finding_of, judge
from boarding_sym.workers import Outcome

x, e = sympy.symbols("x e")
p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True, positive=True)


@pytest.mark.parametrize(
    ("formula", "assume", "verdict"),
    [
        (sympy.Eq((x + 1) ** 2, x**2 + 2 * x + 1), [], "proved"),
        (sympy.Eq(sympy.sqrt(x**2), x), [], "refuted"),
        (sympy.Eq(sympy.sqrt(x**2), x), [x > 0], "proved"),
        (r"\sqrt{x^2} = x", x > 0, "proved"),
        (p + 1 / p >= 2, [], "proved"),
        (sympy.Eq(sympy.log(e), 1), [], "refuted"),
        (sympy.Eq(sympy.Sum(x, (x, 1, n)), n * (n + 1) / 2), [], "proved"),
        (sympy.Eq(sympy.Derivative(sympy.gamma(x), x), sympy.gamma(x)), [x > 0], "refuted"),
        (sympy.Eq(sympy.Symbol(r"\alpha + 1"), sympy.Symbol("alpha") + 1), [], "refuted"),
        (sympy.Eq(sympy.mathieus(1, 1, x), x), [], "undecided"),
        (sympy.Eq(2 * x, x + x), [], "proved"),
    ],
)
def test_sympy_objects_are_verified(formula, assume, verdict):
    assert verify(formula, assume=assume, repair=False).verdict == verdict


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"formula": 3.5}, "not float"),
        ({"formula": "x = x", "assume": ["x >"]}, "the assumption 'x >' is not understood"),
        ({"formula": "x = x", "define": ["2 = y"]}, "definition"),
        ({"formula": "x = x", "declare": ["e: euler"]}, "NAME: variable"),
        ({"formula": "x = x", "time_limit": 0}, "limits must be positive"),
    ],
)
def test_bad_arguments_name_their_cause(options, message):
    with pytest.raises(InputError, match=message):
        verify(**options)


def test_an_unread_formula_carries_its_position():
    finding = verify(r"x + \unknown = 1")
    assert (finding.verdict, finding.position) == ("unread", 4)


def test_the_callers_precision_is_left_alone():
    before = mpmath.mp.prec, flint.ctx.prec
    verify(r"\pi \approx 3.14159")
    assert (mpmath.mp.prec, flint.ctx.prec) == before


def test_work_that_runs_out_of_time_is_undecided():
    cube = r"\sum_{i=1}^{400}\sum_{j=1}^{400} \zeta(i + j + x) = 0"
    finding = verify(cube, time_limit=0.3)
    assert (finding.verdict, finding.reason) == ("undecided", "the time limit was reached")
    assert verify("x = x").verdict == "proved"


def test_a_proof_that_is_cut_short_leaves_supported():
    supported = Finding("a = b", Verdict.SUPPORTED, "it holds at every point")
    finding = finding_of(Claim("a = b"), Outcome(supported, "the time limit was reached"))
    assert finding.verdict == "supported"
    assert finding.notes == ("the search for a proof was cut short: the time limit was reached",)


def test_a_script_without_a_main_guard_works(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import boarding_sym\nprint(boarding_sym.verify('2x = x + x').verdict)\n")
    assert subprocess.check_output([sys.executable, script], text=True, timeout=120) == "proved\n"


def test_a_handbooks_constraint_that_is_not_understood_leaves_the_claim_undecided():
    finding = verify("x = x", assume="x >", notation="dlmf")
    assert finding.verdict == "undecided"
    assert "'x >' is not understood" in finding.reason


def test_trees_serve_as_assumptions_and_definitions():
    positive, square = read_formula("x > 0"), read_formula("y = x^2")
    finding = list(judge(Claim(r"\sqrt{y} = x", (positive,), (square,))))[-1]
    assert (finding.verdict, finding.assumptions) == ("proved", ("x > 0",))


def test_sympy_input_is_repaired():
    assert verify(sympy.Eq((x + 1) ** 2, x**2 + 3 * x + 1)).repairs
