"""Claims about matrices, arrays, unknown functions, chance and growth."""

import random
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from boarding_sym import verify
from boarding_sym.reading.formula import read_formula

LINES = Path(__file__).with_name("kinds_cases.txt").read_text(encoding="utf-8").splitlines()
SPREAD = r"\sum_{i=1}^n (x_i-\bar{x})^2 = \sum_{i=1}^n x_i^2 - n\bar{x}^2"


@pytest.mark.parametrize("line", LINES[1:], ids=range(2, len(LINES) + 1))
def test_a_true_formula_holds_and_its_slip_is_refuted(conclude, line):
    right, wrong, assume, declare = (part.strip() for part in [*line.split(";;"), "", ""][:4])
    given = "".join(f" @ {each}" for each in assume.split(" & ") if each)
    options = {"declare": tuple(filter(None, declare.split(" & "))), "repair": False}
    assert conclude(right + given, prove=False, **options).verdict.holds
    assert conclude(wrong + given, **options).verdict == "refuted"


@pytest.mark.parametrize(
    "line",
    [
        r"(\mathbf{A} + \mathbf{B})^\top \mathbf{C} "
        r"= \mathbf{A}^\top \mathbf{C} + \mathbf{B}^T \mathbf{C}",
        r"\|x - y\|^2 = \|x\|^2 - 2 y^T x + \|y\|^2",
        r"\operatorname{tr}(A B C) = \operatorname{tr}(B C A)",
        r"\operatorname{Var}(aX + b) = a^2 \operatorname{Var}(X)",
        r"\sum_{i=1}^n (a x_i + b) = a \sum_{j=1}^n x_j + n b",
        r"\frac{\#V + 1}{\#V} = 1 + \frac{1}{\#V}",
    ],
)
def test_a_normal_form_proves(decide, line):
    assert decide(line).verdict == "proved"


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (r"a_{n+1} = \sum_{k=0}^n a_k a_{n-k}", "definition"),
        (r"\sum_{i=1}^n p_i (1 - p_i) = 1 - \sum_{i=1}^n p_i^2", "law"),
        (r"y'' + y = \frac{dy}{dx} + x", "law|definition|solved"),
        (r"\int_\Omega u \nabla^2 v \,dx = -\int_\Omega \nabla u \cdot \nabla v \,dx", "related"),
        (r"\|x\|_{H^1}^2 = \|x\|_{L^2}^2 + \|y\|_{L^2}^2", "related"),
        (r"\mathbf{A}^{1/2} \mathbf{A}^{1/2} = \mathbf{A}", "only whole powers"),
        (r"f(x) \sim \frac{1}{x}", "related|unclear"),
    ],
)
def test_what_may_hold_for_a_reason_that_is_not_stated_is_not_refuted(conclude, line, reason):
    finding = conclude(line)
    assert finding.verdict == "undecided"
    assert any(word in finding.reason for word in reason.split("|"))


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (SPREAD.replace("- n", "+ n"), SPREAD),
        (r"(AB)^\top = A^\top B^\top", r"(AB)^\top = B^\top A^\top"),
        (r"\|Ax\|^2 = x^\top A A x", r"\|Ax\|^2 = x^\top A^\top A x"),
        (r"(AB)_{ij} = \sum_k A_{ik} B_{jk}", r"(AB)_{ij} = \sum_k A_{ik} B_{kj}"),
        (r"\frac{d}{dx} f(g(x)) = f'(g(x))", r"\frac{d}{dx} f(g(x)) = f'(g(x)) g'(x)"),
    ],
)
def test_the_slips_of_these_kinds_are_repaired(conclude, wrong, right):
    assert read_formula(right) in map(read_formula, conclude(wrong).repairs)


def test_a_counterexample_can_be_checked_without_the_checker(decide):
    finding = decide(r"(\mathbf{A}\mathbf{B})^\top = \mathbf{A}^\top\mathbf{B}^\top")

    def matrix(text):
        return sympy.Matrix([row.split(", ") for row in text.strip("[]").split("; ")])

    a, b = (matrix(finding.counterexample.point[rf"\mathbf{{{name}}}"]) for name in "AB")
    assert matrix(finding.counterexample.left) == (a * b).T
    assert matrix(finding.counterexample.right) == a.T * b.T != (a * b).T
    assert r"\mathbf{A} and \mathbf{B} are taken to be matrices" in finding.notes


def test_the_law_in_a_counterexample_gives_its_left_side(decide):
    found = decide(r"\mathbb{E}[XY] = \mathbb{E}[X] \mathbb{E}[Y]").counterexample
    cells = [cell.replace(":", ",").split(",") for cell in found.point["p(X, Y)"][1:-1].split(";")]
    rows = [[Fraction(part.strip()) for part in cell] for cell in cells]
    assert sum(p for _, _, p in rows) == 1
    assert sum(x * y * p for x, y, p in rows) == Fraction(found.left)


def test_shapes_that_cannot_fit_are_named(decide):
    finding = decide(r"A B = C @ A \in \mathbb{R}^{2 \times 3} @ B \in \mathbb{R}^{2 \times 3}")
    assert "A, a matrix of size 2×3, and B, a matrix of size 2×3, cannot be" in finding.reason


def test_random_words_of_matrices_are_judged_as_their_expansion_says(decide):
    rng = random.Random(5)
    for _ in range(25):
        word = rng.choices("ABC", k=rng.randint(2, 4))
        other = rng.sample(word, len(word))
        line = f"({' '.join(word)})^\\top = " + " ".join(f"{name}^\\top" for name in other)
        expected = "proved" if other == word[::-1] else "refuted"
        assert decide(line, repair=False).verdict == expected, line


def test_sympy_matrices_and_series_are_accepted():
    n, x = sympy.symbols("n x")
    a, b = (sympy.MatrixSymbol(name, n, n) for name in "AB")
    turn = sympy.Matrix([[sympy.cos(x), -sympy.sin(x)], [sympy.sin(x), sympy.cos(x)]])
    series = sympy.series(sympy.tan(x), x, 0, 6)
    for left, right, holds in [
        ((a + b) * (a + b), a * a + a * b + b * a + b * b, True),
        (sympy.Inverse(a * b), a.I * b.I, False),
        (turn * turn, turn.subs(x, 2 * x), True),
        (turn * turn, turn, False),
        (sympy.tan(x), series, True),
        (sympy.tan(x), series + x**5, False),
    ]:
        verdict = verify(sympy.Eq(left, right, evaluate=False), repair=False).verdict
        assert verdict.holds if holds else verdict == "refuted"
