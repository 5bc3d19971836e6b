"""An exported script bears out a right verdict, and nothing else."""

import ast

import pytest

from boarding_sym import Counterexample, Finding, Verdict
from boarding_sym.cli.main import run
from boarding_sym.reporting.scripts.script import write_script
from boarding_sym.verifying.claim import Claim


def script_for(line, verdict=Verdict.PROVED, example=None, **options):
    """The verdict is handed in, so that the script alone stands between it and a false claim."""
    formula, *assume = line.split(" @ ")
    finding = Finding(formula, verdict, counterexample=example and Counterexample(*example, ""))
    return write_script(Claim(formula, tuple(assume), **options), finding)


def outcome(script):
    """An empty string, or why it fails."""
    try:
        exec(script, {})
    except SystemExit as failure:
        return str(failure)
    return ""


# A theorem, and the change to its script that makes it false.
THEOREMS = [
    (r"(x + 3)^2 = x^2 + 6x + 9", "+ 9", "+ 8"),
    (r"\sqrt{x^2} = x @ x > 0", '(x, ">", 0)', '(x, ">", -1)'),
    (r"x(1 - x) > 0 @ 0 < x < 1", '(x, "<", 1)', '(x, "<=", 1)'),
    (r"x + \frac1x \ge 2 @ x > 0", '">=", 2', '">", 2'),
    (r"\frac{d}{dx} \ln|x| = \frac1x", "1/x", "1/abs(x)"),
    (r"\ln(xy) = \ln x + \ln y", "+ sp.log(y)", "- sp.log(y)"),
    (r"\sqrt[3]{-8} = -2", '"=", -2', '"=", 2'),
    (r"\int 2x \, dx = x^2 + C", "x**2", "x**3"),
    (r"\sum_{k=1}^n k = \frac{n(n+1)}{2}", "(k, 1, n)", "(k, 2, n)"),
    (r"\sum_{k=1}^n 2 f(k) = 2 \sum_{j=1}^n f(j)", "(j, 1, n)", "(j, 2, n)"),
    (r"\pi \approx 3.14", '"3.14"', '"3.140"'),
    (r"x^2 = 4 \iff x = \pm 2", '"=", -2', '"=", -3'),
    (r"y^2 = 4x^2 @ y = 2x", '(y, "=", 2*x)', '(y, "=", 3*x)'),
]


@pytest.mark.parametrize(("line", "old", "new"), THEOREMS)
def test_a_proof_is_repeated_and_fails_once_the_claim_is_altered(line, old, new):
    script = script_for(line)
    assert outcome(script) == ""
    code = script.partition("import sympy")[2]
    assert old in code
    assert "could not repeat" in outcome(f"import sympy{code.replace(old, new, 1)}")


@pytest.mark.parametrize(
    "line",
    [
        r"z = \bar{z} @ z \in \mathbb{C} @ z \ne 0",
        r"x = 1 @ x > 1 @ x < 0",
        r"x = \frac{b}{a} + \frac{1}{x - x}",
        r"x = 2 @ x^2 = 4",
        r"x = 0 @ a x = 0",
        r"\sin(\pi k) + \sum_{k=0}^1 k = 1",
    ],
)
def test_a_wrong_proof_is_not_borne_out(line):
    assert "NOT borne out" in outcome(script_for(line))


def test_definitions_are_stated_and_used():
    script = script_for("f(Q) = 4 y^2", define=("f(x) = x^2", "Q = 2y"))
    assert outcome(script) == ""
    assert "NOT borne out" in outcome(script.replace("Q = 2*y", "Q = 3*y"))


def test_a_prime_differentiates_only_the_argument():
    assert outcome(script_for("f'(a) = a", define=("f(x) = a x",))) == ""


def test_a_step_is_proved_from_its_premises():
    premises = (r"U(r) = \frac{a}{r^2} - \frac{b}{r}", "U'(r_0) = 0")
    script = script_for(r"r_0 = \frac{2a}{b} @ b > 0 @ r_0 > 0", premises=premises)
    assert outcome(script) == ""
    assert "NOT borne out" in outcome(script.replace("a/r**2", "a/r**3"))


def test_the_premises_must_hold_at_a_counterexample():
    def refuted(point):
        example = (point, "4", "2")
        return outcome(
            script_for("z = y", Verdict.REFUTED, example, premises=("y^2 = 4x", "z = 2y"))
        )

    assert refuted({"x": "1", "y": "2", "z": "4"}) == refuted({"x": "1", "y": "2"}) == ""
    assert "a condition" in refuted({"x": "2", "y": "2", "z": "4"})


def test_a_counterexample_must_meet_the_conditions_and_give_the_reported_values():
    def refuted(line, example=({"x": "1"}, "16", "15")):
        return outcome(script_for(line, Verdict.REFUTED, example))

    assert refuted("(x + 3)^2 = x^2 + 6x + 8 @ x > 0 @ a > 2") == ""
    assert "a condition" in refuted("(x + 3)^2 = x^2 + 6x + 8 @ x > 1")
    assert "as reported" in refuted("(x + 3)^2 = x^2 + 6x + 9")
    assert "as reported" in refuted("(x + 3)^2 = x^2 + 6x + 7")
    assert "a condition" in refuted(r"n = 1 @ n \in \mathbb{Z}", ({"n": "0.5"}, "0.5", "1"))


def test_equal_sides_refute_a_strict_inequality_only_if_they_are_exactly_equal():
    example = ({"x": "1.5707963267948966192"}, "1", "1")
    assert outcome(script_for(r"\sin x < 1", Verdict.REFUTED, example)) == ""
    assert "NOT" in outcome(script_for(r"\sin x < 1 + 10^{-20}", Verdict.REFUTED, example))


@pytest.mark.parametrize(
    ("line", "example", "old", "new"),
    [
        (
            r"\mathbf{A}\mathbf{x} = (\mathbf{A}^T + \mathbf{I})\mathbf{x}",
            ({r"\mathbf{A}": "[1, 2; 3, 4]", r"\mathbf{x}": "[1; 0]"}, "[1; 3]", "[2; 2]"),
            "A.T + sp.Identity(2)",
            "A",
        ),
        (
            r"\sum_{i=1}^n a_i^2 = f(n)",
            ({"n": "2", "a_{1}": "3", "a_{2}": "4", "f(s)": "s^{2}"}, "25", "4"),
            "a(2): 4",
            "a(2): 5",
        ),
        (
            r"\mathrm{Var}(X) = \mathbb{E}[X^2]",
            ({"p(X)": "{0: 0.5; 2: 0.5}"}, "1", "2"),
            "mean(X**2)",
            "mean(X**2) - mean(X)**2",
        ),
    ],
)
def test_a_counterexample_may_hold_matrices_arrays_and_laws(line, example, old, new):
    script = script_for(line, Verdict.REFUTED, example)
    assert outcome(script) == ""
    assert "NOT borne out" in outcome(script.replace(old, new))


def test_support_is_borne_out_at_points_and_called_no_proof(capsys):
    assert outcome(script_for(r"\sin x < x @ x > 0", Verdict.SUPPORTED)) == ""
    assert "no proof" in capsys.readouterr().out


def test_what_is_not_covered_says_so_and_fails():
    assert "do not cover" in outcome(script_for(r"(AB)^{-1} = A^{-1} B^{-1}"))
    assert "no verdict" in outcome(script_for("x = ", Verdict.UNREAD))


def test_a_users_text_stays_text():
    names = r"\text{print} + \lambda + \text{sp} + \text{claims} + x_{1} + x_1' + \text{x 1}"
    remark = "% coding: utf-7 \"\"\" ''' é \x0c\rprint('ran')\nprint('ran')"
    for verdict in (Verdict.PROVED, Verdict.UNDECIDED):
        finding = Finding("", verdict, reason=remark, notes=(remark,))
        script = write_script(Claim(f"{names} = 0 + {names}"), finding)
        assert script.isascii() and "coding" not in "".join(script.splitlines()[:2])
        assert not {"ran", "utf-7"} & set(ast.dump(ast.parse(script)).replace("'", " ").split())
        assert (outcome(script) == "") == (verdict is Verdict.PROVED)


def test_the_command_prints_a_script_that_runs_without_this_package(capsys):
    assert run(["verify", "x^2 = 2x", "--assume", "x > 0", "--format", "python"]) == 1
    script = capsys.readouterr().out
    imports = [n for n in ast.walk(ast.parse(script)) if isinstance(n, ast.Import | ast.ImportFrom)]
    assert list(map(ast.unparse, imports)) == ["import mpmath", "import sympy as sp"]
    assert outcome(script) == ""
