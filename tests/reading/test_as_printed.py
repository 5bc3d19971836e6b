"""Notation that must be read as it is printed."""

import pytest

from boarding_sym.reading.formula import read_formula


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"\big{(} a + b \Bigr{)}^2 \raisetag{1em}", "(a + b)^2"),
        ("2{x + 1}^{a}", "2x + 1^a"),
    ],
)
def test_two_spellings_give_one_tree(typed, plain):
    assert read_formula(typed) == read_formula(plain)


def test_t_at_one_end_of_an_ellipsis_is_an_exponent():
    assert read_formula(r"1 + c + \dots + c^T").op == "sum"
    assert "transpose" in read_formula(r"(x_1 + \dots + x_n)^T y").ops


@pytest.mark.parametrize(
    "typed", [r"\int \frac{d^3p}{2E} p", r"\iint d^3x\, d^3p\, f", r"\int e^{-p} d^3p", "d^3p"]
)
def test_a_volume_element_is_neither_dp_nor_a_product(typed):
    assert read_formula(typed).op == "opaque"
