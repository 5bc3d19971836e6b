"""Emission of every known function, against SymPy's own values and the table's balls."""

import re
from fractions import Fraction

import mpmath
import pytest
import sympy
from sympy import Rational

from boarding_sym import InputError, PrecisionError, derivation
from boarding_sym.deriving import known_function
from boarding_sym.deriving.emit import Routine
from boarding_sym.evaluation import sympy_functions
from boarding_sym.evaluation.functions import FUNCTIONS

x, y = sympy.symbols("x y")
DIGITS = 25


def result_of(expression, *letters):
    def result(work):
        return expression

    return derivation("A test.", "f", letters or sorted(expression.free_symbols, key=str))(result)()


def standalone(result):
    namespace = {}
    exec(result.emitted().mpmath_source(), namespace)
    return namespace["result"]


def assert_close(found, expected):
    with mpmath.workdps(2 * DIGITS):
        assert abs(found - expected) <= abs(expected) * 10**-DIGITS


def sympy_classes():
    shared = ((f.sympy or f.name, f.arity) for f in FUNCTIONS.values() if f.sympy != "-")
    for name, arity in sorted({*shared, *sympy_functions._IN_OUR_TERMS}):
        if arity and isinstance(getattr(sympy, name, None), type):
            yield pytest.param(getattr(sympy, name), arity, id=f"{name}-{arity}")


def points(arity):
    fractions = [Rational(n, 23) for n in (13, 7, 10, 17, 3, 5)][:arity]
    # At a degree that is not whole, SymPy gives some polynomials the value 1.
    for wholes in range(arity == 3, arity + 1):
        yield [*map(sympy.Integer, (4, 2, 3, 5, 1, 6)[:wholes]), *fractions[wholes:]]
    yield [1 / value for value in fractions]
    yield fractions


@pytest.mark.parametrize(("function", "arity"), list(sympy_classes()))
def test_a_function_of_sympy_has_sympys_value(function, arity):
    letters = sympy.symbols(f"z:{arity}")
    result = result_of(function(*letters), *letters)
    for point in points(arity):
        try:
            found = result.function(*point, digits=DIGITS)
        except (InputError, PrecisionError):
            continue
        exact = function(*point)
        expected = exact.evalf(2 * DIGITS)
        if expected.has(function):
            expected = (
                exact.rewrite(sympy.erf).rewrite(sympy.erfinv).rewrite(sympy.zeta).evalf(2 * DIGITS)
            )
        assert_close(found, expected._to_mpmath(200))
        if function.__name__ not in ("totient", "mobius", "partition", "primenu"):
            assert_close(standalone(result)(*map(str, point), digits=DIGITS), found)
        return
    pytest.fail("it had a value at no point")


def test_every_entry_is_emitted_for_balls_and_for_mpmath_if_that_has_it():
    for name, entry in FUNCTIONS.items():
        if re.search(r"_\d+_\d+$", name) and not name.endswith("_2_1"):
            continue
        letters = sympy.symbols(f"z:{entry.arity}")
        routine = Routine("f", letters, known_function(name)(*letters))
        assert name == "root" or repr(name) in routine.source()
        try:
            source = routine.mpmath_source()
        except InputError as error:
            assert FUNCTIONS[str(error).split()[-1]].mpmath == "-"
        else:
            assert all(hasattr(mpmath, word) for word in re.findall(r"mpmath\.(\w+)", source))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (sympy.hyper((1, 1), (2,), -x), lambda: mpmath.log(1.5) * 2),
        (sympy.LambertW(-x / 2, -1), lambda: mpmath.lambertw(-0.25, -1)),
        (sympy.pi * sympy.Catalan**x, lambda: mpmath.pi * mpmath.sqrt(mpmath.catalan)),
        (sympy.GoldenRatio - sympy.EulerGamma * x, lambda: mpmath.phi - mpmath.euler / 2),
        (sympy.exp(sympy.I * x) + sympy.exp(-sympy.I * x), lambda: 2 * mpmath.cos(0.5)),
        (sympy.sqrt(x - 1), lambda: mpmath.sqrt(-0.5)),
        (sympy.Max(sympy.sin(1), sympy.erf(x)), lambda: mpmath.sin(1)),
        (sympy.besselj(0, sympy.gamma(x) ** 2), lambda: mpmath.j0(mpmath.pi)),
        (sympy.Piecewise((1, sympy.Eq(x, 1)), (sympy.tan(x), x < 1)), lambda: mpmath.tan(0.5)),
        (known_function("ker")(0, x), lambda: mpmath.ker(0, 0.5)),
        (
            known_function("dawson")(x).diff(x),
            lambda: 1 - mpmath.sqrt(mpmath.pi) / 2 * mpmath.exp(-0.25) * mpmath.erfi(0.5),
        ),
    ],
    ids=lambda value: "" if callable(value) and not isinstance(value, sympy.Basic) else str(value),
)
def test_expressions_keep_their_digits_in_both_forms(expression, expected):
    result = result_of(expression)
    with mpmath.workdps(2 * DIGITS):
        value = expected()
    found = result.function("1/2", digits=DIGITS)
    assert type(found) is type(value)
    assert_close(found, value)
    assert_close(standalone(result)("1/2", digits=DIGITS), value)


def test_sympy_can_evaluate_a_function_that_it_lacks():
    value = known_function("sn")(1, Rational(1, 2)).evalf(DIGITS + 5)
    with mpmath.workdps(2 * DIGITS):
        assert_close(value._to_mpmath(200), mpmath.ellipfun("sn", 1, 0.5))


def test_a_function_that_mpmath_lacks_has_values_but_no_source():
    result = result_of(sympy.totient(x))
    assert result.function(100) == 40
    with pytest.raises(InputError, match="lacks totient"):
        standalone(result)


def test_steps_and_zeros_are_exact():
    assert result_of(sympy.floor(3 * x)).function(Fraction(1, 3)) == 1
    assert result_of(sympy.sin(sympy.pi * x)).function(3) == 0
    assert result_of(sympy.sinc(x)).function(0) == 1


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (sympy.gamma(x), "no value at x = 0"),
        (1 / x, "no value at x = 0"),
        (sympy.Piecewise((1, x > 0)), "no case applies"),
        (0.1 * x, "Rational"),
        (sympy.Integral(y**y, (y, 0, x)), "tabulate"),
    ],
    ids=lambda value: "" if callable(value) and not isinstance(value, sympy.Basic) else str(value),
)
def test_what_has_no_value_says_why(expression, message):
    with pytest.raises(InputError, match=message):
        result_of(expression).function(0)


def test_a_whole_parameter_must_be_whole():
    n = sympy.Symbol("n", integer=True)
    result = result_of(sympy.cos(sympy.pi * n))
    assert result.function(3) == -1
    with pytest.raises(InputError, match=r"fails at n = 0\.5"):
        result.function("0.5")


def test_a_disagreement_of_mpmath_and_arb_is_an_error(monkeypatch):
    monkeypatch.setattr(mpmath, "erf", lambda z: 1 - mpmath.erfc(z) + mpmath.mpf("1e-30"))
    assert result_of(sympy.erf(x)).function(1, digits=10) == pytest.approx(0.8427007929)
    with pytest.raises(PrecisionError, match="disagree"):
        result_of(sympy.erf(x)).function(1, digits=40)
