"""Distribution functions and quantiles, against printed tables and closed forms."""

import pytest
from flint import acb, arb, ctx, fmpq

from boarding_sym.errors import InputError
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.operations import Mode, apply
from boarding_sym.reading.formula import Notation, read_formula
from boarding_sym.tables.planning import Request, read_rounding
from boarding_sym.tables.rows import Row


def cell(text, digits=30, decimals=None, declare=()):
    (column,) = Request(declare=declare).columns([text.replace("@", r"\operatorname")])
    return Row({}).cell(column, read_rounding(None if decimals else digits, decimals))


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (r"\Phi(1.96)", "0.97500"),
        (r"\Phi^{-1}(0.975)", "1.95996"),
        ("@{qt}(0.975, 10)", "2.228"),
        ("@{qt}(0.995, 1)", "63.657"),
        ("@{qchisq}(0.95, 10)", "18.307"),
        ("@{qchisq}(0.05, 100)", "77.929"),
        ("@{qf}(0.95, 5, 10)", "3.326"),
        ("@{qf}(0.99, 10, 20)", "3.368"),
    ],
)
def test_the_critical_values_of_every_table(text, printed):
    assert cell(text, decimals=len(printed.partition(".")[2]))[:2] == ("certain", printed)


@pytest.mark.parametrize(
    ("text", "closed"),
    [
        ("@{pt}(-10^{20}, 1)", r"\arctan(10^{-20})/\pi"),
        ("@{pt}(0.7, 2)", r"1/2 + 0.35/\sqrt{2.49}"),
        ("@{qt}(10^{-50}, 1)", r"-\cot(10^{-50} \pi)"),
        ("@{qt}(0.6, 2)", r"0.2/\sqrt{0.48}"),
        ("@{qt}(0.5, 7)", "0"),
        ("@{qchisq}(1 - 10^{-40}, 2)", r"80 \ln 10"),
        ("@{qchisq}(0.95, 1)", r"\Phi^{-1}(0.975)^2"),
        ("@{pchisq}(3, 4)", "1 - 2.5 e^{-1.5}"),
        ("1 - @{pgamma}(300, 2)", "301 e^{-300}"),
        ("@{pgamma}(900, 1000)", r"1 - e^{-900} \sum_{n=0}^{999} 900^n/n!"),
        ("@{qgamma}(@{pgamma}(0.3, 0.001), 0.001)", "0.3"),
        ("@{qf}(0.9, 2, 6)", r"3 \cdot (10^{1/3} - 1)"),
        ("@{pf}(3, 2, 6)", "7/8"),
        ("@{qbeta}(0.3, 1/2, 1/2)", r"\sin^2(0.15 \pi)"),
        ("@{qbeta}(0.3, 1, 10^9)", "1 - 0.7^{10^{-9}}"),
        ("@{pbeta}(0.4, 50, 71)", r"\sum_{n=50}^{120} \binom{120}{n} 0.4^n \cdot 0.6^{120-n}"),
        ("@{pbeta}(1, 2, 3) + @{qbeta}(1, 2, 3) + @{qf}(0, 1, 1)", "2"),
        ("P^{-1}(1, 0.5) + Q^{-1}(1, 0.25) + I^{-1}_{0.25}(2, 1)", r"\ln 8 + 1/2"),
    ],
)
def test_closed_forms_to_thirty_digits(text, closed):
    found = cell(text, declare=("P: standard", "Q: standard"))
    assert found == cell(closed) and found.certainty == "certain"


@pytest.mark.parametrize("name", ["pgamma", "qgamma", "pbeta", "qbeta", "pt", "qt", "qf"])
def test_a_wide_ball_holds_the_value_at_its_corners(name):
    function = FUNCTIONS[name]
    centres = [fmpq(3), fmpq(5, 2), fmpq(1, 2)][-function.arity :]
    with ctx.workprec(60):
        whole = apply(function, [acb(arb(c, 0.125)) for c in centres], Mode.REAL, True)
        for signs in range(2**function.arity):
            corner = [c + fmpq((-1) ** (signs >> j), 9) for j, c in enumerate(centres)]
            assert whole.contains(apply(function, corner, Mode.REAL, True))


@pytest.mark.parametrize(
    "text",
    [r"\Phi^{-1}(1)", r"\Phi^{-1}(1.1)", "@{qt}(0, 3)", "@{pgamma}(1, 0)", "@{pf}(-1, 2, 2)"],
)
def test_outside_its_range_a_law_has_no_value(text):
    assert cell(text).certainty == "undefined"


@pytest.mark.parametrize(("text", "letter"), [("P(2, 1)", "P"), ("I_{0.5}(2, 3)", "I")])
def test_a_letter_that_needs_a_declaration_says_so(text, letter):
    with pytest.raises(InputError, match=f"--declare '{letter}: standard'"):
        cell(text)
    assert cell(text, declare=(f"{letter}: standard",)).certainty == "certain"
    with pytest.raises(InputError, match=r"unknown function f$"):
        cell("f(2, 1)")


def test_phi_is_the_normal_law_only_where_a_value_is_asked_for():
    assert "call" not in read_formula(r"\Phi(r) = -1/r").ops | read_formula(r"\Phi(0) = 0").ops
    assert "call" in read_formula(r"\Phi(z) = 0.9", Notation(variables=frozenset("z"))).ops
