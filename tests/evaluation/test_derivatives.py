"""The evaluator's own differentiation, against difference quotients and known values."""

import pytest
from flint import acb, ctx, fmpq

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.values import Undefined, Unsupported
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node, number, symbol

X = symbol("x")
STEP = fmpq(1, 2**60)


def value(tree, x, is_complex=False):
    with ctx.workprec(256):
        return acb(new_evaluator(is_complex).value(tree, {"x": x}))


def slope(text, order, x, is_complex=False):
    return value(Node("derivative", (read_formula(text), X, number(order))), x, is_complex)


@pytest.mark.parametrize(
    "text",
    [
        r"x^{\sin x} \sqrt{1 + x^2} / \ln(2 + x)",
        r"J_2(x^2) \Gamma(x) + \zeta(1 + x)",
        r"\max(x, 1 - x^2) |x - 1| + \lfloor 3x \rfloor x",
        r"J_x(2) + \binom{x}{3}",
        r"\left[ t^2 \sin(t x) \right]_{t=1}^{t=x}",
    ],
)
def test_a_derivative_agrees_with_a_difference_quotient(text):
    tree = read_formula(text)
    for x in (fmpq(3, 10), fmpq(17, 10)):
        with ctx.workprec(256):
            above, below = (value(tree, x + step) for step in (STEP, -STEP))
            assert (slope(text, 1, x) - (above - below) / (2 * STEP)).abs_upper() < 1e-11


@pytest.mark.parametrize(
    "text, order, x, expected",
    [
        (r"x^x", 2, 1, 2),
        (r"e^{-x^2}", 20, 0, 670442572800),
        (r"\tan x", 9, 0, 7936),
        (r"\frac{x}{1 - x - x^2}", 10, 0, 55 * 3628800),
        (r"|x|^3", 2, 0, 0),
        (r"\sqrt[3]{x}", 1, -8, fmpq(1, 12)),
        (r"\prod_{k=1}^3 (x - k)", 1, 1, 2),
        (r"\sum_{k=1}^3 |x - k|", 1, fmpq(5, 2), 1),
        (r"\int_0^{x^2} (x + t)\,dt", 2, 1, 12),
        (r"\int_0^1 |x - t|\,dt", 2, fmpq(1, 3), 2),
        (r"\int_0^1 \sqrt{(x - t)^2}\,dt", 2, fmpq(1, 3), 2),
        (r"\int_0^2 \lfloor x + t \rfloor\,dt", 1, fmpq(1, 3), 2),
        (r"\int_0^\infty x^3 e^{-x^2 t}\,dt", 1, 0, 1),
        (r"\sum_{n=0}^\infty x^n", 1, fmpq(1, 2), 4),
    ],
)
def test_known_derivatives(text, order, x, expected):
    assert (slope(text, order, fmpq(x)) - expected).abs_upper() < 1e-10 * (1 + abs(float(expected)))


@pytest.mark.parametrize(
    "text, order, x",
    [
        ("|x|", 1, 0),
        ("|x|", 2, 0),
        ("|x|^3", 3, 0),
        (r"\lfloor x \rfloor", 1, 2),
        (r"\ln x", 1, -1),
    ],
)
def test_no_derivative_at_a_corner_or_off_the_domain(text, order, x):
    with pytest.raises(Undefined):
        slope(text, order, fmpq(x))


def test_the_modulus_of_a_complex_function_of_a_real_letter():
    assert (slope("|3 + ix|", 1, fmpq(4), is_complex=True) - fmpq(4, 5)).abs_upper() < 1e-12


@pytest.mark.parametrize("tree", [Node("matrix", (X,), "1"), Node("opaque", (X,), "N(x)")])
def test_an_unknown_kind_of_node_is_unsupported(tree):
    with pytest.raises(Unsupported):
        differentiate(tree, "x")
    with pytest.raises(Unsupported):
        value(tree, fmpq(1))
