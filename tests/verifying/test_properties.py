"""Seeded properties of the reader and the checker, on random formulas."""

import os
import random

import pytest
import sympy

from boarding_sym.evaluation.symbolic import from_sympy, to_sympy
from boarding_sym.reading.formula import ReadError, read_formula
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, call, constant, number, symbol

SEEDS = range(8 if os.environ.get("BOARDING_SYM_THOROUGH") else 1)
LEAVES = [
    *map(symbol, ["x", "y", r"\alpha", "a_1", r"\delta^*"]),
    *map(number, (1, 2, 3, 10)),
    constant("pi"),
    constant("e"),
]
ELEMENTARY = ["sin", "cos", "tan", "exp", "log", "atan", "sinh", "abs"]
FRAGMENTS = r"""
x y d e i f 1 2 0 . , ; + - = < ! ' | ( ) [ ] { } ^ _ & / \\ \frac \sqrt \int \sum \lim \to \infty
\left( \right) \left. \right| \sin \log \max \pm \in \mathbb{R} \ldots \text{if} \text{a b} \iff \,
\begin{cases} \end{cases} \binom \Gamma \bar \over \quad \% \partial \Delta \not \{ \} dx J_ ² π \ $
""".split()


def expression(pick, depth, calculus=False):
    if depth == 0 or pick.random() < 0.15:
        return pick.choice(LEAVES)
    a, b, c = (expression(pick, depth - 1, calculus) for _ in range(3))
    options = [
        Node("add", (a, b)),
        Node("add", (a, Node("neg", (b,)))),
        Node("mul", (a, b)),
        Node("div", (a, b)),
        Node("pow", (a, number(pick.choice([2, 3, -1])))),
        call("root", a, number(2)),
        call(pick.choice(ELEMENTARY), a),
    ]
    if calculus:
        x = symbol("x")
        options += [
            Node("pow", (a, b)),
            Node("neg", (a,)),
            call("factorial", a),
            call("binomial", a, b),
            call(pick.choice(["gamma", "erf", "zeta", "floor", "asinh"]), a),
            call("besselj", symbol("y"), a),
            Node(pick.choice(["integral", "sum", "product"]), (a, x, b, c)),
            Node("antiderivative", (a, x)),
            Node("derivative", (a, x, number(pick.choice([1, 2])))),
            Node("limit", (a, x, b), pick.choice(["", "+", "-"])),
            Node("at", (a, x, b)),
        ]
    return pick.choice(options)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_printed_expression_reads_back_the_same(seed):
    pick = random.Random(seed)
    for _ in range(150):
        tree = expression(pick, 3, calculus=True)
        assert read_formula(to_latex(tree)) == tree, to_latex(tree)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_true_rewrite_is_never_refuted(decide, seed):
    pick, held = random.Random(seed), 0
    for _ in range(20):
        tree = expression(pick, 3)
        rewrite = pick.choice([sympy.expand, sympy.together, sympy.factor_terms, sympy.expand_trig])
        rewritten = rewrite(to_sympy(tree))
        if rewritten.has(sympy.zoo, sympy.nan, sympy.I):
            continue
        finding = decide(f"{to_latex(tree)} = {to_latex(from_sympy(rewritten))}")
        assert finding.verdict not in ("refuted", "unread"), finding
        held += finding.verdict.holds
    assert held >= 12


@pytest.mark.parametrize("seed", SEEDS)
def test_a_small_disturbance_never_passes(decide, seed):
    pick = random.Random(seed)
    for _ in range(15):
        text = to_latex(expression(pick, 2))
        assert not decide(rf"{text} = ({text})(1 + 10^{{-20}}) + 10^{{-25}}").verdict.holds


@pytest.mark.parametrize("seed", SEEDS)
def test_arbitrary_text_never_crashes_the_reader(seed):
    pick, refused = random.Random(seed), 0
    for _ in range(1500):
        text = pick.choice(["", " "]).join(pick.choices(FRAGMENTS, k=pick.randint(0, 9)))
        if pick.random() < 0.5:
            good = to_latex(expression(pick, 2, calculus=True))
            cut = pick.randrange(len(good))
            text = good[:cut] + pick.choice(FRAGMENTS) + good[cut + pick.randint(0, 2) :]
        try:
            to_latex(read_formula(text))
        except ReadError as error:
            assert 0 <= error.position <= len(text), text
            refused += 1
    assert 0 < refused < 1500
