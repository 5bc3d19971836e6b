"""The best cuts between whole rows, against trying every one."""

import json
import os
from fractions import Fraction
from itertools import combinations, pairwise

import pytest

from boarding_sym import InputError, boarding_time, optimize
from boarding_sym.airplane.policies import whole_rows
from boarding_sym.cli.main import run

CASES = [("0.9", 3, 8), ("1.2", 3, 11), ("4", 2, 30), ("4", 4, 9), ("40", 3, 12)]
if os.environ.get("BOARDING_SYM_THOROUGH"):
    CONGESTIONS = ("0.3", "0.85", "1", "1.1", "1.5", "2", "3", "8")
    CASES += [(k, m, rows) for k in CONGESTIONS for m, rows in ((3, 30), (4, 15), (5, 11))]


def times_of_all(k, groups, rows):
    """By the sizes of the groups."""
    return {
        tuple(b - a for a, b in pairwise((0, *cuts, rows))): boarding_time(
            k, [Fraction(cut, rows) for cut in cuts], digits=12
        ).time
        for cuts in combinations(range(1, rows), groups - 1)
    }


@pytest.mark.parametrize(("k", "groups", "rows"), CASES)
def test_no_other_cuts_are_quicker(k, groups, rows):
    times = times_of_all(k, groups, rows)
    best, rising = (optimize(k, groups, 12, rows=rows, method=m) for m in ("best", "rising"))
    assert best.time == times[best.group_rows] == min(times.values())
    assert best.optimality == rising.optimality == "certified"
    assert rising.time == min(t for sizes, t in times.items() if list(sizes) == sorted(sizes))
    assert list(rising.group_rows) == sorted(rising.group_rows)


def test_the_cost_is_measured_from_the_unrounded_optimum():
    best = optimize(4, 2, 10, rows=30)
    # The larger group alone takes the time, and the unrounded cut is 0.148531234726.
    assert [*map(str, best.cuts), str(best.ratio)] == ["0.1333333333", f"{(26 / 30) ** 0.5:.10f}"]
    assert best.unrounded_ratio == optimize(4, 2, 10).ratio
    assert float(best.rounding_cost) == pytest.approx((26 / 30 / 0.851468765274) ** 0.5 - 1)


@pytest.mark.parametrize(("k", "groups", "rows"), [("0.5", 3, 30), (4, 1, 7), (4, 1, 1)])
def test_equal_groups_that_fit_the_rows_cost_nothing(k, groups, rows):
    assert str(optimize(k, groups, rows=rows).rounding_cost) == "0"


def test_an_unfinished_search_claims_no_certificate(monkeypatch):
    monkeypatch.setattr(whole_rows, "MAX_WORK", 100)
    best = optimize(2, 4, rows=30)
    assert (best.optimality, best.gap, sum(best.group_rows)) == ("numerical search", None, 30)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rows": 0}, "rows"),
        ({"rows": "2.5"}, "rows"),
        ({"rows": 2, "groups": 3}, "at least 3 rows"),
        ({"rows": 30, "groups": "inf"}, "at most 12 groups"),
        ({"rows": 30, "method": "paper"}, "whole rows"),
    ],
)
def test_what_cannot_be_cut_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        optimize(4, **arguments)


def test_a_table_gives_the_rows_of_each_policy(capsys):
    assert run(["table", "--k", "2,4", "--rows", "30", "--format", "json"]) == 0
    table = json.loads(capsys.readouterr().out)
    assert [(row["rows"], row["group_rows"]) for row in table] == [(30, [9, 21]), (30, [4, 26])]
