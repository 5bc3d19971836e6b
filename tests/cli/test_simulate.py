import json

import pytest

from boarding_sym.cli.main import run


def output_of(capsys, arguments):
    assert run(["simulate", *arguments.split()]) == 0
    return capsys.readouterr().out


def test_a_policy_is_shown_beside_the_model_and_random_boarding(capsys):
    result = json.loads(output_of(capsys, "--rows 30 --seats 6 --k 4 --cuts 0.1 --format json"))
    low, high = map(float, result["interval"])
    assert low < float(result["mean_rounds"]) < high < low + 0.2
    assert float(result["random"]["predicted_rounds"]) == pytest.approx(2 * 2.1534264 * 180**0.5)
    assert float(result["saving"]) == pytest.approx(0.055, abs=0.005)


def test_the_best_first_group_of_thirty_rows_has_three(capsys):
    result = json.loads(output_of(capsys, "--best --trials 4000 --format json"))
    assert [policy["first_rows"] for policy in result["policies"]] == list(range(30))
    assert result["best"]["first_rows"] == 3


def test_a_tie_is_reported_as_one(capsys):
    # With passengers as long as the cabin, every policy seats one of them a round.
    text = output_of(capsys, "--best --rows 3 --seats 1 --k 3")
    assert text.endswith(
        "Best: random boarding.\nToo close to call against it: first rows = 1, 2.\n"
    )


def test_csv_holds_only_the_table(capsys):
    lines = output_of(capsys, "--cuts 0.1,0.5 --trials 10 --format csv").splitlines()
    assert [line.split(",")[0] for line in lines] == ["cuts", "none", '"0.1']


@pytest.mark.parametrize("arguments", ["--best --cuts 0.1", "--best --rows 1", "--k -1"])
def test_bad_usage_gets_one_line(capsys, arguments):
    assert run(["simulate", *arguments.split()]) == 2
    assert capsys.readouterr().err.count("\n") == 1
