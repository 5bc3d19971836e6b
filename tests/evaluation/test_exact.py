import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy

from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import read_number, read_numbers, read_whole, write_exact


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("4/3", Fraction(4, 3)),
        (" 0.1 ", Fraction(1, 10)),
        ("1e-3", Fraction(1, 1000)),
        ("−.5/2.", Fraction(-1, 4)),
        (0.1, Fraction(1, 10)),
        (numpy.float64(0.1), Fraction(1, 10)),
        (numpy.int64(3), 3),
        (Decimal("2.50"), Fraction(5, 2)),
        (mpmath.mpf(-3) / 8, Fraction(-3, 8)),
        (sympy.Rational(4, 3), Fraction(4, 3)),
    ],
)
def test_numbers_are_read_exactly(value, expected):
    assert read_number(value) == expected


@pytest.mark.parametrize(
    "value",
    [
        *["", "nan", "inf", "1/0", "1/2/3", "1e999999999", "1e-" + "9" * 5000, "0x10", "1_0", "²"],
        *[float("nan"), Decimal("1e999999999"), mpmath.inf, mpmath.mpf("1e999999999")],
        *[True, None, 1j, sympy.pi],
    ],
    ids=lambda value: repr(value)[:20],
)
def test_bad_numbers_are_refused_by_name(value):
    with pytest.raises(InputError, match=r"^k "):
        read_number(value, "k")


def test_lists_and_ranges():
    assert read_numbers("1:2:0.25,7") == [1, 1.25, 1.5, 1.75, 2, 7]
    assert read_numbers("3:1:-1") == [3, 2, 1]
    assert read_numbers(["1:3", 0.5]) == [1, 2, 3, 0.5]
    assert read_numbers("0:1:0.4") == [0, Fraction(2, 5), Fraction(4, 5)]
    assert read_numbers(4) == [4]
    assert read_numbers(" ") == []


@pytest.mark.parametrize("text", ["1:2:0", "2:1", "0:1:1e-30", "1,,2", "1:2:3:4", "1e-99999:9999"])
def test_bad_lists_are_refused(text):
    with pytest.raises(InputError):
        read_numbers(text)


@pytest.mark.parametrize("value", ["0", "2.5", "11", "1e9999"])
def test_whole_numbers_keep_to_their_limits(value):
    with pytest.raises(InputError, match="from 1 to 10"):
        read_whole(value, "groups", 1, 10)


def test_what_is_written_reads_back():
    generator = random.Random(1)
    numbers = [Fraction(generator.randint(-999, 999), generator.randint(1, 50)) for _ in range(200)]
    for number in [*numbers, Fraction(0), Fraction(100), Fraction(10**5000 + 1, 10**5000)]:
        assert read_number(write_exact(number)) == number
