import decimal
import random
from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx

from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.rounding import round_certainly, round_decimal, to_ball


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (Fraction(1, 2), 3, "0.500"),
        (Fraction(1, 8), 2, "0.12"),
        (Fraction(3, 8), 2, "0.38"),
        (arb(0.25), 1, "0.2"),
        (Fraction(-9996, 1000), 3, "-10.0"),
        (12345, 3, "1.23e+4"),
        (123, 3, "123"),
        (Fraction(1, 10**9), 1, "1e-9"),
        (0, 4, "0"),
        (arb(1, 1e-9), 5, "1.0000"),
        (arb(0.25, 1e-30), 1, None),
        (arb(1, 0.01), 2, None),
        (arb(0, 1e-30), 5, None),
        (arb("nan"), 5, None),
    ],
)
def test_rounding(value, digits, text):
    assert round_decimal(value, digits) == text


def test_agrees_with_the_decimal_module():
    generator = random.Random(2)
    for _ in range(2000):
        value = Fraction(generator.randint(-2000, 2000), generator.randint(1, 2000))
        value *= Fraction(10) ** generator.randint(-30, 30)
        digits = generator.randint(1, 6)
        expected = decimal.Context(digits).divide(value.numerator, value.denominator)
        assert decimal.Decimal(round_decimal(value, digits)) == expected
        from_ball = round_decimal(to_ball(value), digits)
        if from_ball is None:
            assert decimal.Context(digits + 1).divide(value.numerator, value.denominator) == value
        else:
            assert decimal.Decimal(from_ball) == expected


def test_long_results_and_huge_exponents():
    expected = str(decimal.Context(5000).sqrt(2))
    assert round_certainly(lambda: [arb(2).sqrt()], 5000) == [expected]
    with mpmath.workdps(50):
        expected = mpmath.nstr(mpmath.exp(10**30), 8)
    assert round_certainly(lambda: [arb(10**30).exp()], 8) == [expected]


def test_precision_rises_past_cancellation_and_is_restored():
    before = ctx.prec
    assert round_certainly(lambda: [(arb(10) ** -200).exp() - 1], 3) == ["1.00e-200"]
    assert ctx.prec == before


def test_a_hidden_tie_fails_clearly():
    with pytest.raises(PrecisionError, match="halfway"):
        round_certainly(lambda: [arb(2).sqrt() ** 2 / 8], 1)
