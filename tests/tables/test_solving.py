"""Roots and extrema, against closed forms and answers that are known by construction."""

import random
from decimal import Decimal

import mpmath
import pytest
import sympy
from mpmath import mp

from boarding_sym import tabulate


def only_row(goal, bracket, digits=30):
    (row,) = tabulate(digits=digits, **{goal: bracket})
    return row


def assert_certain(row, true, digits=30):
    with mpmath.workdps(digits + 30):
        assert Decimal(row["value"]) == Decimal(mpmath.nstr(true(), digits))
    assert (row["certainty"], row["note"]) == ("certain", "")


@pytest.mark.parametrize(
    ("goal", "bracket", "true"),
    [
        ("root", "x in 1..10: x = 5(1 - e^{-x})", lambda: 5 + mp.lambertw(-5 * mp.exp(-5))),
        ("root", "x in 5..6: J_0(x) = 0", lambda: mp.besseljzero(0, 2)),
        ("root", r"x in 1..\pi: \sin x", lambda: +mp.pi),
        ("root", "x in 0..3: x^2 - 2x + 1 = 0", lambda: mp.one),
        ("root", r"x in -1..1: \sin x = x/2", lambda: mp.zero),
        ("root", r"x in 0..3: \ln x = -1", lambda: 1 / mp.e),
        ("root", r"x in 1..4: \tan x = 1", lambda: 5 * mp.pi / 4),
        ("root", r"x in 0..2: \int_0^x e^{-t^2} dt = 1/2", lambda: mp.erfinv(1 / mp.sqrt(mp.pi))),
        ("root", r"x in 1..2: \int_0^1 x e^{x t} dt = 4", lambda: mp.log(5)),
        ("argmax", "x in 0..9: x^3/(e^x - 1)", lambda: 3 + mp.lambertw(-3 * mp.exp(-3))),
        ("argmax", "x in 0..9: x", lambda: mp.mpf(9)),
        ("argmax", r"p in 0..1: -p\ln p - (1-p)\ln(1-p)", lambda: mp.mpf(0.5)),
        ("argmin", r"x in 1..2: \Gamma(x)", lambda: mp.findroot(mp.digamma, 1.5)),
        ("argmin", "x in 0..20: J_0(x)", lambda: mp.besseljzero(1, 1)),
        ("argmin", r"x in 0..2: |x - \sqrt2|", lambda: mp.sqrt(2)),
        ("argmin", "x in 0..1: x^x", lambda: 1 / mp.e),
    ],
)
def test_the_place_is_certain_and_right(goal, bracket, true):
    assert_certain(only_row(goal, bracket), true)


def test_a_root_has_a_thousand_digits():
    assert_certain(only_row("root", "x in 0..1: x e^x = 1", 1000), lambda: mp.lambertw(1), 1000)


@pytest.mark.parametrize(
    ("goal", "bracket", "note"),
    [
        ("root", "x in 0..10: J_0(x)", "several roots in the bracket: 3, near 2.40483, 5.52008"),
        ("root", "x in 0..3: (x - 1)(x - 1.000000001)(x + 1)", "several roots"),
        ("root", r"x in 1..2: \tan x = 0", "no root in the bracket"),
        ("root", r"x in 0..2: \lfloor x \rfloor = 1/2", "no root in the bracket"),
        ("root", "x in 0..3: x^2 - 2x + 1 - 10^{-40}", "not ruled out"),
        ("root", "x in 2..1: x", "the bracket is empty"),
        ("argmax", r"x in 0..9: \sin x", "not shown to be the global maximum"),
        ("argmax", "x in 0..2: 1/(x - 1)", "no maximum was found"),
    ],
)
def test_the_row_says_what_is_wrong_with_a_bracket(goal, bracket, note):
    row = only_row(goal, bracket, 10)
    assert row["certainty"] != "certain" and note in row["note"]


def test_a_peak_that_no_sample_would_hit_is_found():
    row = only_row("argmax", "x in 0..1: x(1 - x) + 2e^{-10^{12}(x - 0.123)^2}", 8)
    assert (row["value"], row["certainty"]) == ("0.12300000", "certain")


def test_the_letter_has_a_value_in_every_row_and_column():
    kepler = r"E in 0..\pi: E - e\sin E = M"
    for row in tabulate(r"E - e\sin E", {"e": [0.1, 0.9], "M": [1, 3]}, root=kepler, decimals=12):
        anomaly, e, mean = (float(row[key]) for key in "EeM")
        assert anomaly - e * mpmath.sin(anomaly) == pytest.approx(mean, abs=1e-11)
        assert (Decimal(row["value"]), row["certainty"]) == (mean, "certain")


def test_a_bracket_may_be_sympy_and_may_need_another():
    x, y = sympy.symbols("x y")
    (row,) = tabulate(root=(sympy.Eq(x**3, 2), x, 0, 2), argmax=(y * (x - y), y, 0, x), digits=8)
    assert (row["x"], row["y"]) == ("1.2599210", "0.62996052")


@pytest.mark.parametrize("seed", range(12))
def test_planted_roots_are_counted_and_found(seed):
    generator = random.Random(seed)
    squares = generator.sample([n for n in range(2, 99) if n**0.5 % 1], 3)
    factors = "".join(f"(x^2 - {n})" for n in squares)
    weight = generator.choice([r"(2 + \sin 9x)", "e^{-x}", r"\frac{1}{x - 5.05}", r"\Gamma(x)"])
    low = generator.randint(1, 7)
    inside = [n for n in squares if low**2 < n < (low + 3) ** 2]
    row = only_row("root", f"x in {low}..{low + 3}: {weight} \\cdot {factors} = 0")
    if len(inside) == 1:
        assert_certain(row, lambda: mp.sqrt(inside[0]))
    else:
        assert row["note"].startswith(
            f"several roots in the bracket: {len(inside)}" if inside else "no root"
        )
