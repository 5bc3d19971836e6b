"""Directed rounding and two-way tables."""

import decimal
import json
import random

import pytest
from flint import arb, ctx, fmpq

from boarding_sym import InputError, tabulate
from boarding_sym.tables.plan import Rounding

MODES = {"down": decimal.ROUND_FLOOR, "up": decimal.ROUND_CEILING, "zero": decimal.ROUND_DOWN}


@pytest.mark.parametrize("direction", MODES)
def test_directed_rounding_agrees_with_the_decimal_module(direction):
    draw = random.Random(1)
    for _ in range(300):
        top = draw.choice([draw.randint(-(10**6), 10**6), 999_999, -999_999, 100_000, 100_001, 0])
        power, digits = draw.randint(-12, 6), draw.randint(1, 7)
        exact, true = top * fmpq(10) ** power, decimal.Decimal(top).scaleb(power)
        significant = decimal.Context(digits, MODES[direction]).plus(true)
        fixed = true.quantize(decimal.Decimal(1).scaleb(-digits), MODES[direction])
        for is_fixed, expected in ((False, significant), (True, fixed)):
            rounding = Rounding(digits, is_fixed, direction)
            assert decimal.Decimal(rounding(exact)) == expected
            with ctx.workprec(100):
                text = rounding(arb(exact))
            assert (expected == true) if text is None else decimal.Decimal(text) == expected


@pytest.mark.parametrize(
    ("formula", "down", "up", "zero"),
    [
        (r"-\pi", "-3.142", "-3.141", "-3.141"),
        (r"\sin(\pi/6)", "0.5000", "0.5000", "0.5000"),
        (r"\tanh 100", "0.9999", "1.000", "0.9999"),
        (r"\Gamma(5)", "24.00", "24.00", "24.00"),
        ("e^{-10^{9}}", "1.249e-434294482", "1.250e-434294482", "1.249e-434294482"),
    ],
)
def test_bounds(formula, down, up, zero):
    found = [tabulate(formula, digits=4, round=direction)[0]["value"] for direction in MODES]
    assert found == [down, up, zero]


def test_a_bound_that_cannot_be_told_is_not_guessed():
    (row,) = tabulate(r"1 - e^{-10^6}", round="down")
    assert (row["value"], row["certainty"]) == (None, "unknown")


def test_a_two_way_table_in_every_format():
    """Abramowitz and Stegun, table 9.1."""
    table = tabulate("J_n(x)", {"n": "0,1", "x": "1,2"}, across="n", decimals=4)
    assert table.render("csv") == "x,n=0,n=1\n1,0.7652,0.4401\n2,0.2239,0.5767\n"
    assert table.render().split()[:3] == ["x", "n=0", "n=1"]
    assert r"$x$ & $n = 0$ & $n = 1$ \\" in table.render("latex")
    assert "| 2   | 0.2239  | 0.5767  |" in table.render("markdown")
    assert json.loads(table.render("json"))[1] == table[1]
    assert table[1]["n=1"] == "0.5767"


def test_rows_are_whole_though_blocks_end_inside_them():
    table = tabulate("x/n", {"n": "0:6:1", "x": "1:600:1"}, across="n", decimals=1)
    assert [row["n=2"] for row in table] == [f"{x / 2:.1f}" for x in range(1, 601)]
    assert {row["note"] for row in table} == {"n=0: division by zero"}


def test_a_column_without_the_letter_is_shown_once():
    table = tabulate(["x^2", "x^n"], {"n": "3,4", "x": "2"}, across="n", decimals=0)
    assert table.render("csv") == "x,x^2,x^n at n=3,x^n at n=4\n2,4,8,16\n"


@pytest.mark.parametrize("options", [{"across": "y"}, {"across": "x+1"}, {"round": "away"}])
def test_bad_options(options):
    with pytest.raises(InputError, match=next(iter(options))):
        tabulate("x", {"x": "1"}, **options)
