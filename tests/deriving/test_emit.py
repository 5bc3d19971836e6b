import random
from fractions import Fraction

import flint
import mpmath
import pytest
import sympy
from sympy.abc import n, x, y

from boarding_sym import PrecisionError
from boarding_sym.deriving.emit import Routine, jet, module_source
from boarding_sym.evaluation.arithmetic import BALLS, FLOATS, MPMATH

THIRD = sympy.Rational(1, 3)
EXPRESSIONS = [
    1 / x,
    THIRD,
    sympy.Integer(2) ** THIRD * x**-THIRD,
    sympy.E * sympy.log(2) / sympy.sqrt(3) ** 3,
    y / (x + 1) ** sympy.Rational(3, 2) - 1 / (x * y) ** 2,
    2**x + x**y + (x + y) ** (-y),
    sympy.LambertW(x) * abs(x - y),
    sympy.Max(THIRD, x, y) - sympy.Min(1, x / 7),
    sympy.Piecewise((1, (x < 1) | (y <= 0)), (sympy.sqrt(x - 1), (x > 2) & (y >= 1)), (y, True)),
]


def stored(function):
    namespace = {}
    exec(module_source([function], "a test"), namespace)
    return namespace[function.name]


def standalone(function):
    namespace = {}
    exec(function.mpmath_source(), namespace)
    return namespace[function.name]


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=str)
def test_every_form_keeps_every_digit(expression):
    function = Routine("f", (x, y), expression)
    chance = random.Random(3)
    points = [(3, 5), *((Fraction(chance.randint(1, 40), 11), Fraction(2, 7)) for _ in range(3))]
    for point in points:
        exact = str(expression.subs(dict(zip((x, y), point, strict=True))).evalf(70))
        alone = standalone(function)(*point, digits=55)
        with mpmath.workdps(60), flint.ctx.workprec(200):
            assert mpmath.almosteq(alone, mpmath.mpf(exact), 1e-55)
            for form in (stored(function), function.compile()):
                assert mpmath.almosteq(form(MPMATH, *point), mpmath.mpf(exact), 1e-55)
                assert abs(form(BALLS, *point) - flint.arb(exact)) < 1e-55
                assert form(FLOATS, *point) == pytest.approx(float(exact))


@pytest.mark.parametrize(
    "expression", [x / 3.0, sympy.Sum(1 / n, (n, 1, 3)), sympy.mathieus(1, 1, x), x + y, sympy.oo]
)
def test_what_would_lose_digits_is_refused(expression):
    with pytest.raises(ValueError, match="cannot emit"):
        Routine("f", (x,), expression).source()


def test_symbol_names_never_reach_the_source():
    names = ("print(8675)", "lambda", "lib", "t0", "a0", r"\delta^*")
    letters = [sympy.Symbol(name) for name in names]
    function = Routine("f", letters, sum(2**i * letter for i, letter in enumerate(letters)))
    assert "8675" not in function.source()
    assert stored(function)(FLOATS, 1, 0, 1, 0, 1, 1) == 53


def test_balls_do_not_guess_a_case():
    step = Routine("f", (x,), sympy.Piecewise((0, x < 1), (1, True))).compile()
    with pytest.raises(PrecisionError):
        step(BALLS, flint.arb(1, 1e-9))


def test_the_square_of_a_ball_around_zero_is_finite():
    assert Routine("f", (x,), x**2).compile()(BALLS, flint.arb(0, 1e-9)) < 1e-17


def test_a_jet_lists_value_gradient_and_hessian():
    function = Routine("f", (x, y), jet(x**2 * y + y, x, y))
    assert stored(function)(FLOATS, 3, 5) == (50, 30, 10, 10, 6, 0)
