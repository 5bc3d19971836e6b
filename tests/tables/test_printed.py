"""``check`` on the tables of documents. The right entries come from mpmath."""

import mpmath
import pytest

from boarding_sym import check
from boarding_sym.cli.main import run


def markdown(*rows):
    lines = [f"| {' | '.join(map(str, row))} |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:], ""])


def latex(*rows):
    body = "".join(" & ".join(map(str, row)) + " \\\\\n" for row in rows)
    return f"\\begin{{tabular}}{{{'r' * len(rows[-1])}}}\n{body}\\end{{tabular}}\n"


def pairs(text):
    return [row.split(" ", 1) for row in text.split("; ")]


@pytest.fixture
def checked(tmp_path):
    def report(text):
        path = tmp_path / ("table.tex" if "tabular" in text else "table.md")
        path.write_text(text, encoding="utf-8")
        return check(path)

    return report


def alarms(report):
    return [finding for finding in report.findings if finding.severity]


GAMMA = [(x, f"{float(mpmath.gamma(x)):.6f}") for x in "1.1 1.2 1.3 1.4 1.5 1.6".split()]


@pytest.mark.parametrize("write", [markdown, latex])
@pytest.mark.parametrize("by_rows", [False, True])
def test_a_misprint_is_placed_and_has_its_right_digits(checked, write, by_rows):
    rows = [("$x$", r"$\Gamma(x)$"), *GAMMA]
    right = write(*(zip(*rows, strict=True) if by_rows else rows))
    report = checked(right)
    assert [f.verdict for f in report.findings if "6 of the 6" in f.reason] == ["supported"]
    report = checked(wrong := right.replace("0.897471", "0.894771"))
    (alarm,) = alarms(report)
    assert (alarm.rule, alarm.verdict, report.exit_status) == ("table-entry", "refuted", 1)
    assert wrong.splitlines()[alarm.line - 1][alarm.column - 1 :].startswith("0.894771")
    assert alarm.repairs == (r"\Gamma(x) = 0.897471",)
    assert alarm.counterexample.point == {"x": "1.3"}


def test_a_last_digit_only_warns_and_truncation_passes(checked):
    table = markdown(("$x$", r"$\Gamma(x)$"), *GAMMA)
    assert not alarms(checked(table.replace("0.897471", "0.897470")))
    report = checked(table.replace("0.897471", "0.897473"))
    assert [(f.rule, f.severity) for f in alarms(report)] == [("table-last-digit", "warning")]
    assert report.exit_status == 0


# The document, an entry, and a misprint of it.
CASES = {
    "a defined function": (
        "Let $f(t) = t^2 e^{-t}$.\n\n"
        + markdown(("$x$", "$f(x)$"), *pairs("1 0.36788; 2 0.54134; 3 0.44808; 4 0.29305")),
        "0.54134",
        "0.54314",
    ),
    "a sum that is defined afterwards": (
        latex(("$n$", "$S_n$"), *pairs("2 1.25; 3 1.3611; 4 1.4236; 5 1.4636"))
        + r"Here $S_n = \sum_{k=1}^n 1/k^2$.",
        "1.4236",
        "1.4326",
    ),
    "whole numbers": (
        markdown(("n", "n^2"), *pairs("2 4; 3 9; 5 25; 7 49; 11 121; 13 169")),
        "49",
        "48",
    ),
    "two arguments": (
        markdown(
            ("$a$", "$b$", r"$\sqrt{a^2+b^2}$"), (3, 4, 5), (5, 12, 13), (8, 15, 17), (7, 24, 25)
        ),
        "17",
        "71",
    ),
    "degrees": (
        markdown(("$x$", r"$\sin x$"), *pairs("10 0.1736; 20 0.3420; 30 0.5000; 40 0.6428")),
        "0.3420",
        "0.3240",
    ),
    "a parameter in each header": (
        latex(
            ("", r"\multicolumn{2}{c}{$J_n(x)$}"),
            ("$x$", "$n=0$", "$n=1$"),
            (1, "0.7652", "0.4401"),
            (2, "0.2239", "0.5767"),
            (3, "$-0.2601$", "0.3391"),
        ),
        "0.5767",
        "0.5677",
    ),
    "side by side": (
        latex(
            ("$x$", "$J_0(x)$") * 2,
            (1, "0.7652", 4, "-0.3971"),
            (2, "0.2239", 5, "-0.1776"),
            (3, "-0.2601", 6, "0.1506"),
        ),
        "-0.1776",
        "0.1776",
    ),
    "groups, commas and powers of ten": (
        latex(
            ("$x$", "$e^x$"),
            (1, r"$2{,}718\,28$"),
            (5, r"$1{,}484\,13 \times 10^2$"),
            (10, r"$2{,}202\,65 \times 10^4$"),
            (15, r"$3{,}269\,02 \times 10^6$"),
        ),
        r"2{,}202\,65",
        r"2{,}220\,65",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_only_the_wrong_entry_is_accused(checked, name):
    text, right, wrong = CASES[name]
    assert not alarms(checked(text))
    (alarm,) = alarms(checked(text.replace(right, wrong)))
    assert (alarm.rule, alarm.severity) == ("table-entry", "error")
    assert right in alarm.repairs[0]


def test_an_exact_entry_of_an_array_is_checked(checked):
    text = (
        r"$$\begin{array}{c|cccc} t & \pi/6 & \pi/4 & \pi/3 & \pi/2 \\ \hline"
        r" \sin t & 1/2 & \sqrt2/2 & \sqrt{3}/2 & 1 \end{array}$$"
    )
    assert not alarms(checked(text))
    (alarm,) = alarms(checked(text.replace(r"\sqrt{3}/2", r"\sqrt{3}/3")))
    assert "0.8660254038" in alarm.reason


INNOCENT = {
    "another function": markdown(("$x$", "$J_0(x)$"), *GAMMA),
    "an approximation": markdown(
        ("$x$", r"approximate $\sin x$"), *pairs("0.1 0.100; 0.2 0.199; 0.3 0.296; 1.5 0.938")
    ),
    "rounded arguments": markdown(
        ("$x$", r"$\tan x$"), *pairs("0.524 0.577; 0.785 1.000; 1.047 1.732; 1.309 3.732")
    ),
    "cancellation in floats": markdown(
        ("$h$", "$(e^h - 1)/h$"),
        *pairs("1e-1 1.0517092; 1e-2 1.0050167; 1e-3 1.0005002; 1e-12 1.0000889"),
    ),
    "remainders": markdown(("$n$", "$2^n$"), *pairs("1 2; 2 4; 3 8; 4 16; 5 32; 6 27; 7 17")),
    "a pole": markdown(("$x$", "$1/x$"), *pairs("-1 -1.00; 0 --; 1 1.00; 2 0.50; 4 0.25")),
    "a directive": "<!-- skip -->\n"
    + markdown(("$x$", r"$\Gamma(x)$"), *GAMMA, ("1.7", "0.123456")),
}


@pytest.mark.parametrize("name", INNOCENT)
def test_a_table_that_means_something_else_raises_no_alarm(checked, name):
    report = checked(INNOCENT[name])
    assert (alarms(report), list(report.problems)) == ([], [])


def test_the_patch_mends_the_cell(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = latex(("$x$", r"$\Gamma(x)$"), *GAMMA)
    (tmp_path / "t.tex").write_text(table.replace("0.897471", "0.894771"), encoding="utf-8")
    run(["check", "t.tex", "--format", "diff"])
    assert "-1.3 & 0.894771 \\\\\n+1.3 & 0.897471 \\\\\n" in capsys.readouterr().out
