"""Columns over a grid, against mpmath and the decimal module."""

import csv
import io
import json
import random
from concurrent.futures import ThreadPoolExecutor
from decimal import ROUND_HALF_EVEN, Decimal, localcontext
from fractions import Fraction

import mpmath
import pytest
import sympy

from boarding_sym import InputError, derive, tabulate
from boarding_sym.cli.main import run
from boarding_sym.reporting import cells
from boarding_sym.tables import grid


def significant(value, digits):
    with localcontext(prec=digits):
        return +Decimal(mpmath.nstr(value, digits + 30))


def fixed(value, decimals):
    with localcontext(prec=400):
        return Decimal(mpmath.nstr(value, 280)).quantize(Decimal(10) ** -decimals)


@pytest.mark.parametrize(
    ("expression", "function"),
    [
        ("J_0(x)", lambda x: mpmath.besselj(0, x)),
        ("I_{1/3}(|x|)", lambda x: mpmath.besseli(mpmath.mpf(1) / 3, abs(x))),
        (r"\Gamma(x)", mpmath.gamma),
        (r"\frac{\sin 3x}{\sqrt{1+x^2}}", lambda x: mpmath.sin(3 * x) / mpmath.hypot(1, x)),
        ("e^{-x^2}", lambda x: mpmath.exp(-x * x)),
        (r"\operatorname{erfc}(x) \ln|x|", lambda x: mpmath.erfc(x) * mpmath.log(abs(x))),
        (r"\operatorname{Si}(x)", mpmath.si),
        (r"\operatorname{erf}^{-1}(x/30)", lambda x: mpmath.erfinv(x / 30)),
    ],
)
def test_every_digit_agrees_with_mpmath(expression, function):
    generator = random.Random(expression)
    places = [Fraction(2 * generator.randint(-12_000, 12_000) + 1, 1000) for _ in range(25)]
    digits = generator.randint(1, 60)
    by_digits = tabulate(expression, {"x": places}, digits=digits)
    by_decimals = tabulate(expression, {"x": places}, decimals=digits)
    with mpmath.workdps(300):
        for x, first, second in zip(places, by_digits, by_decimals, strict=True):
            true = function(mpmath.mpf(x.numerator) / x.denominator)
            assert Decimal(first["value"]) == significant(true, digits)
            assert Decimal(second["value"]) == fixed(true, digits)
            assert first["certainty"] == second["certainty"] == "certain"


def test_exact_ties_go_to_the_even_digit():
    for row in tabulate("x^2 - 1", {"x": "-2:2:0.05"}, decimals=3):
        true = (Decimal(row["x"]) ** 2 - 1).quantize(Decimal("0.001"), ROUND_HALF_EVEN)
        assert (Decimal(row["value"]), row["certainty"]) == (true, "certain")


@pytest.mark.parametrize(
    ("expression", "x"),
    [
        (r"0 \cdot \ln x", -1),
        (r"\frac{x}{x}", 0),
        (r"(\sqrt{x})^2", -1),
        (r"\arcsin(x + e^{-400})", 1),
        (r"1 + \sqrt{-e^{-x}}", 4000),
        (r"\frac{1}{\Gamma(x)} \cdot \Gamma(x)", -2),
    ],
)
def test_a_part_without_a_real_value_is_not_hidden(expression, x):
    (row,) = tabulate(expression, {"x": x})
    assert (row["value"], row["certainty"]) == (None, "undefined")


@pytest.mark.parametrize(
    ("expression", "x", "true"),
    [
        (r"\frac{d^2}{dx^2}\int_0^1 |x-t|\,dt", "0.3", 2),
        (r"\frac{d}{dx}\int_0^1 \begin{cases} 1 & t < x \\ 0 & t \ge x \end{cases} dt", "0.3", 1),
        (r"\lfloor \log_2(2^{x}-1) \rfloor", 31, 30),
        (r"\lfloor \operatorname{erf}(x) \rfloor", 10, 0),
        (r"|(ix)^2|", 2, 4),
        (r"\lim_{t\to0}\frac{t}{t+x-7}", 7, 1),
    ],
)
def test_a_treacherous_cell_is_right_or_has_no_value(expression, x, true):
    (row,) = tabulate(expression, {"x": x}, digits=6)
    assert row["value"] is None or Decimal(row["value"]) == true


def test_several_columns_keep_their_order_and_their_own_certainty():
    first, second = tabulate([r"\ln x", r"\cos x"], {"x": [0, 1]}, decimals=4)
    assert list(second.items())[:3] == [("x", "1"), (r"\ln x", "0.0000"), (r"\cos x", "0.5403")]
    assert first["certainties"] == ["undefined", "certain"]
    assert first["note"].startswith(r"\ln x: ")


def test_sympy_expressions_and_derived_results_are_columns():
    x = sympy.Symbol("alpha_1", positive=True)
    outside, inside = tabulate(sympy.besselj(1, x) / x, {x: [-1, 2]}, digits=12)
    assert outside["note"] == "outside the domain"
    assert Decimal(inside["value"]) == significant(mpmath.besselj(1, 2) / 2, 12)
    (row,) = tabulate(derive("one_group_time"), "k=4", digits=12)
    assert Decimal(row["value"]) == significant(2 + (1 - mpmath.log(2)) / 2, 12)


def test_a_module_gives_columns_and_names_for_formulas(tmp_path, capsys):
    module = tmp_path / "mine.py"
    module.write_text(
        "import sympy\nfrom boarding_sym import derivation\n"
        "a = sympy.Symbol('a', positive=True)\n"
        "@derivation('The area.', 'A', (a,))\n"
        "def area(working):\n    return sympy.pi * a**2\n"
    )
    options = ["--module", str(module), "--decimals", "6", "--format", "csv"]
    assert run(["tabulate", "area", "@area(2a)/@area", "--over", "a=3", *options]) == 0
    assert capsys.readouterr().out.splitlines()[1] == "3,28.274334,4.000000"
    assert run(["tabulate", "--root", "a in 1..2: @area = 4", *options]) == 0
    assert capsys.readouterr().out.split()[1] == "1.128379"


def test_a_handbook_settles_its_conventions():
    (row,) = tabulate("K(k)", "k=0.5", notation="dlmf", digits=12)
    assert Decimal(row["value"]) == significant(mpmath.ellipk(0.25), 12)


def test_headers_are_typeset_and_compile(compile_latex):
    table = tabulate([r"|\alpha_1|", r"\frac{1}{\alpha_1}"], {r"\alpha_1": "0,2"}, digits=3)
    assert table.render("markdown").startswith(r"| $\alpha_1$ | $\vert \alpha_1\vert$ |")
    latex = table.render("latex")
    assert r"$\alpha_1$ & $|\alpha_1|$ & $\frac{1}{\alpha_1}$ & note" in latex
    preamble = r"\documentclass{article}\usepackage{amsmath,booktabs}\begin{document}"
    assert compile_latex(f"{preamble}\n{latex}\\end{{document}}")


def test_a_notebook_shows_the_first_rows_under_typeset_headers():
    html = tabulate(r"\sqrt{x}", {"x": range(300)}, digits=3)._repr_html_()
    assert "<msqrt>" in html and "<td>14.1</td>" in html and "100 more rows" in html


def test_a_long_table_is_the_same_through_workers_and_a_spool_file(monkeypatch, capsys):
    arguments = ["tabulate", "x/y", "--over", "x=1:30", "--over", "y=-20:20", "--format"]
    monkeypatch.setattr(grid, "_BLOCK_DIGITS", 10_000)
    monkeypatch.setattr(grid, "_needs_workers", lambda done, *_: done > 0)
    monkeypatch.setattr(cells, "_CHARACTERS_IN_MEMORY", 30_000)
    run([*arguments, "csv"])
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    run([*arguments, "json"])
    records = json.loads(capsys.readouterr().out)
    with localcontext(prec=15):
        true = [(x, y, y and Decimal(x) / y) for x in range(1, 31) for y in range(-20, 21)]
    for (x, y, value), row, record in zip(true, rows, records, strict=True):
        assert (row["x"], row["y"]) == (record["x"], record["y"]) == (str(x), str(y))
        assert row["value"] == (record["value"] or "undefined")
        assert Decimal(record["value"] or 0) == value


def test_threads_at_different_precisions_do_not_disturb_each_other():
    def last(digits):
        return tabulate(r"\sqrt{x}", {"x": "2:200"}, digits=digits)[-1]["value"]

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(last, [5, 300] * 4))
    for text, digits in zip(found, [5, 300] * 4, strict=True):
        with localcontext(prec=digits):
            assert Decimal(text) == Decimal(200).sqrt()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"digits": 5, "decimals": 5}, "not both"),
        ({"digits": 0}, "digits must be a whole number"),
        ({"notation": "nist"}, "the notation is dlmf"),
        ({"over": [1, 2]}, "over maps each letter"),
        ({"over": {"x": [float("nan")]}}, "finite number"),
        ({"expressions": 3}, "not int"),
        ({"expressions": []}, "no expression"),
        ({"root": "y = 2"}, "needs a letter, a bracket and a formula"),
        ({"root": "x in 0..1: x"}, "given values twice"),
        ({"root": r"y in 0..\infty: y = x"}, "two finite numbers"),
        ({"argmax": "y in 0..1: y = x"}, "takes an expression"),
        ({"root": ["y in 0..z: y = z", "z in 0..1: z = y"]}, "depends on itself"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        tabulate(**{"expressions": "x", "over": {"x": 1}, **arguments})
