import json

import mpmath
import pytest

from boarding_sym.cli.main import run


@pytest.mark.parametrize(
    ("arguments", "status", "verdict"),
    [
        ([r"\sqrt{x^2} = x", "--assume", "x > 0", "--assume", "x < 9"], 0, "proved"),
        ([r"-\ln(1/x) = -\ln x"], 1, "refuted"),
        ([r"x = \foo"], 2, "unread"),
        (["f(x) = f(-x)"], 3, "undecided"),
        (["f(x) = f(-x)", "--define", "f(t) = t^2"], 0, "proved"),
    ],
)
def test_verify_exits_by_its_verdict(capsys, arguments, status, verdict):
    assert run(["verify", *arguments, "--format", "json"]) == status
    record = json.loads(capsys.readouterr().out)
    assert (record["formula"], record["verdict"]) == (arguments[0], verdict)
    assert bool(record["counterexample"]) == bool(record["repairs"]) == (verdict == "refuted")


def table(capsys, *arguments):
    assert run(["tabulate", *arguments, "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_tabulate_gives_correctly_rounded_digits_on_an_exact_grid(capsys):
    rows = table(
        capsys,
        r"\Gamma(x) J_0(\alpha)",
        "--over",
        "x=1.1:2:0.3",
        "--over",
        "alpha=1/3,2",
        "--digits",
        "60",
    )
    assert [row["x"] for row in rows[::2]] == ["1.1", "1.4", "1.7", "2"]
    with mpmath.workdps(90):
        for row, alpha in zip(rows, [mpmath.mpf(1) / 3, 2] * 4, strict=True):
            true = mpmath.gamma(mpmath.mpf(row["x"])) * mpmath.besselj(0, alpha)
            assert row["value"] == mpmath.nstr(true, 60, strip_zeros=False)
            assert row["certainty"] == "certain"


def test_tabulate_settles_exact_zeros_and_ties_and_marks_the_rest(capsys):
    rows = table(capsys, r"\sin(\pi x)/(24x)", "--over", "x=0,1,1/6", "--digits", "2")
    cells = [(row["value"], row["certainty"]) for row in rows]
    assert cells == [(None, "undefined"), ("0", "certain"), ("0.12", "certain")]


def test_tabulate_marks_an_estimate(capsys):
    (row,) = table(capsys, r"\sum_{n=1}^\infty n^{-s}", "--over", "s=2", "--digits", "10")
    assert (row["value"], row["certainty"]) == ("1.644934067", "estimated")


def test_a_cell_that_runs_out_of_time_costs_only_itself(capsys):
    slow = r"\sum_{k=1}^{n} \zeta(1/2 + k i)"
    rows = table(capsys, slow, "--over", "n=1,90000,2", "--time-limit", "1")
    assert [row["certainty"] for row in rows] == ["certain", "unknown", "certain"]


def test_tabulate_takes_a_derived_name_and_respects_its_domain(capsys):
    rows = table(capsys, "one_group_time", "--over", "k=-1,4", "--digits", "10")
    assert [(row["value"], row["note"]) for row in rows] == [
        (None, "outside the domain"),
        ("2.153426410", ""),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tabulate", "x + y", "--over", "x=1"], "no values are given for y"),
        (["tabulate", "x = 1", "--over", "x=1"], "use verify"),
        (["tabulate", "f(x)", "--over", "x=1"], "unknown function f"),
        (["tabulate", "x", "--over", "1:2"], "--over needs a letter"),
        (["tabulate", "x", "--over", "x=1", "--over", "x=2"], "twice"),
        (["tabulate", "x y", "--over", "x=1:2000", "--over", "y=1:1000"], "limit"),
        (["tabulate", "one_group_tim", "--over", "k=1"], "did you mean one_group_time"),
        (["verify", "x = x", "--assume", "x"], "the assumption 'x'"),
        (["verify", "--nonsense"], "--nonsense"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, arguments, message):
    assert run(arguments) == 2
    output = capsys.readouterr()
    assert not output.out and message in output.err and output.err.count("\n") == 1
