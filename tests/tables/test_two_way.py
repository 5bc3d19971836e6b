"""Printed two-way tables, in CSV files and in documents. The entries are the handbooks' own."""

import json

import pytest

from boarding_sym import check
from boarding_sym.cli.main import run
from boarding_sym.tables.printed.numerals import read_numeral

# J_n(x) for n = 3, 4, 5, in the layout of Abramowitz and Stegun. 1.2894 is misprinted.
BESSEL = [
    ("1.0", "(-2)1.9563", "(-3)2.4766", "(-4)2.4976"),
    ("2.0", "(-1)1.2984", "(-2)3.3996", "(-3)7.0396"),
    ("7.0", "(-1)-1.6756", "(-1)1.5780", "(-1)3.4790"),
]
# The normal law, whose columns are the second decimal. 0.9756 should be 0.9750.
NORMAL = [("-0.0", "0.5000", "0.4761"), ("1.0", "0.8413", "0.8554"), ("1.9", "0.9713", "0.9756")]


def csv(*rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


@pytest.fixture
def compare(tmp_path, capsys):
    def outcome(content, *arguments):
        (path := tmp_path / "table.csv").write_text(content, encoding="utf-8")
        status = run(["tabulate", *arguments, "--compare", str(path), "--format", "json"])
        printed = capsys.readouterr()
        if status == 2:
            return printed.err
        result = json.loads(printed.out)
        return result["summary"]["right"], [(e["at"], e["right"]) for e in result["entries"]]

    return outcome


@pytest.mark.parametrize(
    "content",
    [
        csv(("x", "n=3", "n=4", "n=5"), *BESSEL),
        csv(("Table 9.2",), (r"x\n", "3", "4", "5"), *BESSEL),
        csv(("", "3", "4", "5"), *BESSEL),
        csv(("n", "3", "4", "5"), ("x",), *BESSEL),
        csv(("x", "3", "4", "5"), *BESSEL, delimiter=";").replace(".", ","),
        csv(("x", "3", "4"), *(r[:3] for r in BESSEL), ("x", "5"), *(r[::3] for r in BESSEL)),
    ],
    ids=["named", "corner", "empty corner", "letter of the top", "decimal commas", "continued"],
)
def test_every_layout_of_a_file_gives_the_misprint(compare, content):
    assert compare(content, "J_n(x)", "--across", "n") == (8, [({"x": "2", "n": "3"}, "0.12894")])


@pytest.mark.parametrize("top", [("0.00", "0.06"), ("0", "6")])
def test_columns_may_hold_a_further_digit(compare, top):
    found = compare(csv(("z", *top), *NORMAL), r"\Phi(z)", "--across", "z")
    assert found == (5, [({"z": "1.96"}, "0.9750")])


def test_a_table_of_our_own_is_read_back(compare, capsys):
    arguments = ["x^n", "n/x", "x^2", "--across", "n"]
    assert (
        run(["tabulate", *arguments, "--over", "x=2,3", "--over", "n=1/3,2", "--format=csv"]) == 0
    )
    assert compare(capsys.readouterr().out, *arguments) == (10, [])


@pytest.mark.parametrize(
    ("content", "across", "message"),
    [
        (csv(*BESSEL), "n", "no header gives the values of n"),
        (csv((r"n\x", "3", "4", "5"), *BESSEL), "n", "the corner puts x across"),
        (csv(("x", "3", "4"), *BESSEL), "n", ":2: '(-4)2.4976' stands under no value"),
        (csv(("x", "3", "3", "5"), *BESSEL), "n", "n = 3 heads two columns"),
        (csv(("", "3", "4", "5"), *BESSEL, ("", "6", "7")), "n", ":5: the row is ambiguous"),
        (csv(("x", "3", "4", "5")), "n", "no entries follow"),
        (csv(("x", "3", "4", "5"), *BESSEL), "m", "m, which is in no expression"),
    ],
)
def test_a_file_that_is_no_such_grid_is_refused(compare, content, across, message):
    assert message in compare(content, "J_n(x)", "--across", across)


@pytest.fixture
def alarms(tmp_path):
    def found(caption, *rows):
        body = "".join(" & ".join(row) + " \\\\\n" for row in rows)
        (path := tmp_path / "table.tex").write_text(
            rf"\begin{{table}}\caption{{{caption}}}\begin{{tabular}}{{rrrr}}{body}"
            r"\end{tabular}\end{table}",
            encoding="utf-8",
        )
        return [(f.counterexample.point, f.repairs) for f in check(path).findings if f.severity]

    return found


@pytest.mark.parametrize(
    ("caption", "heads"),
    [
        ("Values of $J_n(x)$", [(r"$x \backslash n$", "3", "4", "5")]),
        ("Values of $J_n(x)$", [(r"\diagbox{$x$}{$n$}", "3", "4", "5")]),
        ("Values of $J_n(x)$", [("$x$", "$n=3$", "$n = 4$", "$n=5$")]),
        ("Values of $J_n(x)$", [("", r"\multicolumn{3}{c}{$n$}"), ("$x$", "3", "4", "5")]),
        ("", [("", r"\multicolumn{3}{c}{$J_n(x)$}"), ("$x/n$", "3", "4", "5")]),
    ],
)
def test_a_misprint_in_the_grid_of_a_document(alarms, caption, heads):
    repair = "J_n(x) = (-1)1.2894"
    assert alarms(caption, *heads, *BESSEL) == [({"n": "3", "x": "2.0"}, (repair,))]


def test_a_normal_table_in_a_document(alarms):
    found = alarms(r"$\Phi(z)$", ("$z$", "0", "6", "6"), *((*row, "19") for row in NORMAL))
    assert found == [({"z": "1.96"}, (r"\Phi(z) = 0.9750",))]


@pytest.mark.parametrize("caption", ["$Y_n(x)$", "$J_3(x)$", "Approximations to $J_n(x)$", ""])
def test_a_grid_of_something_else_raises_no_alarm(alarms, caption):
    assert alarms(caption, (r"$x \backslash n$", "3", "4", "5"), *BESSEL) == []


@pytest.mark.parametrize(
    ("text", "value"),
    [("( 2)1.23456 78", "123.45678"), ("-(+1)2.50", "-25.0"), ("$(-1)\\,{-7.6}$", "-0.76")],
)
def test_the_power_of_ten_may_come_first(text, value):
    assert str(read_numeral(text).decimal) == value


@pytest.mark.parametrize("text", ["(2)35", "(1)12.5", "-(1)-2.5", "(1)2.5e3"])
def test_other_brackets_are_no_power_of_ten(text):
    assert read_numeral(text) is None
