"""A counterexample meets every hypothesis, and instances are not too tame to find one."""

import json
import random
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from boarding_sym.verifying.kinds import structures
from boarding_sym.verifying.kinds.constraints import Constraints

CASES = Path(__file__).parents[1] / "benchmarks" / "cases" / "hypotheses.jsonl"
ROWS = [json.loads(line) for line in CASES.read_text(encoding="utf-8").splitlines()]
LINES = Path(__file__).with_name("hypotheses_cases.txt").read_text(encoding="utf-8").splitlines()
# An unknown function alone on one side may be given by the formula, or be a factor.
OPEN = {"a70", "a72", "a74", "b62"}


@pytest.mark.parametrize("row", ROWS, ids=[row["id"] for row in ROWS])
def test_claims_that_once_got_the_opposite_verdict(decide, row):
    line = " @ ".join((row.get("true") or row["false"], *row.get("assume", ())))
    finding = decide(line, declare=tuple(row.get("declare", ())), repair=False)
    if row["id"] in OPEN:
        assert finding.verdict == "undecided"
    else:
        assert finding.holds if "true" in row else finding.verdict == "refuted"


@pytest.mark.parametrize("line", LINES[1:], ids=range(2, len(LINES) + 1))
def test_a_true_claim_holds_and_a_false_one_is_refuted(decide, line):
    right, wrong, assume, declare = (part.strip() for part in [*line.split(";;"), "", "", ""][:4])
    given = "".join(f" @ {each}" for each in assume.split(" & ") if each)
    options = {"declare": tuple(filter(None, declare.split(" & "))), "repair": False}
    assert not right or decide(right + given, **options).holds
    assert not wrong or decide(wrong + given, **options).verdict == "refuted"


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (r"E[X] \ge 1 @ X \sim N(0, 1) @ X > 1", "X > 1 (a variable with a named law"),
        (r"\operatorname{Var}(X + Y) = 3 @ X \sim N(0, 1) @ Y \sim N(0, 2)", "are independent"),
        (r"E[XY] = X E[Y]", "X is not random"),
        (r"a_1 > 0 @ a_i > 0", "a is a sequence"),
        (r"f(x) = 1 @ f'(x) = f(x)^2 + 1 @ f(x) < 0", "no function was found"),
        (r"\int_0^2 f(x) \delta(x^2 - 1) dx = f(1)", "Dirac's delta"),
    ],
)
def test_what_cannot_be_checked_is_undecided_and_named(decide, line, reason):
    finding = decide(line)
    assert finding.verdict == "undecided"
    assert reason in finding.reason


def test_a_swinging_error_is_shown_at_its_crests(decide):
    assert decide(r"(-1)^n \sim 1").counterexample.left.endswith("10^0.3, 10^0.3, 10^0.3")


def test_a_reading_keeps_greek_orders_and_the_brackets_of_a_derivative(decide):
    assert decide(r"2n = \Theta(n)").reading.endswith(r"\Theta(n)")
    product_rule = r"\partial_x (u v) = u \partial_x v + v \partial_x u"
    assert decide(product_rule).reading.startswith(r"\frac{\partial (u \cdot v)}")


def test_a_proof_under_a_guess_is_no_proof(decide):
    finding = decide(r"E[TX] = T E[X]")
    assert finding.verdict == "supported"
    assert "T is taken not to be random" in finding.notes
    assert decide(r"E[TX] = T E[X]", declare=("T: constant",)).verdict == "proved"


def test_the_gate_turns_down_what_was_built_wrongly(decide, monkeypatch):
    """With the ways of meeting hypotheses switched off, true claims are still not refuted."""
    monkeypatch.setattr(Constraints, "restricts", lambda self, name: False)
    monkeypatch.setattr(structures.Structure, "_eigenvalues", lambda self: [])
    for line, declare in [
        (r"\operatorname{Var}(X) \le \frac14 @ 0 \le X \le 1", ()),
        (r"a_n = 2^n a_0 @ a_{n+1} = 2 a_n", ()),
        (r"A^2 = I", ("A: symmetric orthogonal matrix",)),
    ]:
        assert decide(line, declare=declare).verdict != "refuted", line


def test_a_bounded_variable_stays_within_its_bounds(decide):
    rng = random.Random(3)
    for _ in range(6):
        low = rng.randint(-5, 3)
        high = low + rng.randint(1, 6)
        given = rf" @ {low} \le X \le {high}"
        most = rf"\frac{{{(high - low) ** 2}}}{{4}}"
        assert decide(rf"\operatorname{{Var}}(X) \le {most}" + given).holds
        found = decide(rf"E[X] \le \frac{{{low + high}}}{{2}}" + given, repair=False).counterexample
        cells = found.point["p(X)"].strip("{}").split("; ")
        assert all(low <= Fraction(cell.split(": ")[0]) <= high for cell in cells)


def test_a_counterexample_has_both_adjectives(decide):
    tests = {
        "symmetric": lambda m: m == m.T,
        "orthogonal": lambda m: m.T * m == sympy.eye(m.rows),
        "idempotent": lambda m: m * m == m,
        "involutory": lambda m: m * m == sympy.eye(m.rows),
        "diagonal": lambda m: m.is_diagonal(),
        "upper triangular": lambda m: m.is_upper,
        "positive semidefinite": lambda m: m.is_positive_semidefinite,
    }
    rng = random.Random(4)
    for _ in range(10):
        pair = rng.sample(sorted(tests), 2)
        declare = (f"A: {' '.join(pair)} matrix",)
        found = decide(r"\operatorname{tr}(A) = \pi", declare=declare, repair=False).counterexample
        rows = (row.split(", ") for row in found.point["A"].strip("[]").split("; "))
        matrix = sympy.Matrix([[sympy.Rational(entry) for entry in row] for row in rows])
        assert all(tests[word](matrix) for word in pair), pair


def test_linear_recurrences_are_followed_from_their_start(decide):
    rng = random.Random(6)
    for _ in range(5):
        p, q = rng.sample(range(2, 6), 2)
        given = f" @ a_{{n+2}} = {p + q} a_{{n+1}} - {p * q} a_n @ a_0 = 0 @ a_1 = {p - q}"
        assert decide(f"a_n = {p}^n - {q}^n" + given).holds
        assert decide(f"a_n = ({p - q}) n" + given, repair=False).verdict == "refuted"


def test_powers_and_logarithms_are_ordered_by_their_exponents(decide):
    rng = random.Random(7)
    for _ in range(8):
        first, second = ((rng.randint(1, 2), rng.randint(1, 3)) for _ in range(2))
        left, right = (rf"n^{a} (\ln n)^{b}" for a, b in (first, second))
        sign, truth = rng.choice(
            [("O", first <= second), (r"\Theta", first == second), (r"\Omega", first >= second)]
        )
        verdict = decide(f"{left} = {sign}({right})", repair=False).verdict
        assert verdict == ("proved" if truth else "refuted"), (left, sign, right)


@pytest.mark.parametrize(
    ("line", "senseless"),
    [
        (r"P(A \cap B) \ge P(A) P(B)", ("^2", "-P")),
        (r"x^2 \ge 2^x @ x \in \mathbb{N}", ("!^", "-2^x", "1^x")),
        (r"P(W = 1) + P(W = 2) = 1", ("W^",)),
    ],
)
def test_no_senseless_repair_is_offered(conclude, line, senseless):
    finding = conclude(line)
    assert finding.verdict == "refuted"
    assert not any(part in repair for repair in finding.repairs for part in senseless)
