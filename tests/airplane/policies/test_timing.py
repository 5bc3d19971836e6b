import math
import pickle
import random
from decimal import Context, Decimal
from fractions import Fraction
from itertools import accumulate, pairwise

import flint
import mpmath
import pytest

from boarding_sym import InputError, boarding_time, derive


def cuts_of(*sizes):
    return [Fraction(total) / sum(sizes) for total in accumulate(sizes[:-1])]


def random_policies(seed, count):
    generator = random.Random(seed)
    for _ in range(count):
        k = Fraction(generator.choice([2, 6, 9, 10, 12, 15, 20, 30, 45]), 10)
        sizes = [generator.choice([1, 4, 30, 60, 90]) for _ in range(generator.randint(2, 6))]
        yield k, cuts_of(*sizes)


@pytest.mark.parametrize(
    ("k", "cuts", "groups"),
    [
        ("0.2", "0.4231,0.5712,0.8594", (1,)),
        ("0.6", "0.2,0.9", (2,)),
        ("1.4", "0.2829,0.55,0.5549", (1, 2, 4)),
        ("1.4", "0.0119,0.0973,0.4466", (3, 4)),
        ("3", "0.1599,0.6162,0.733,0.749,0.9765", (1, 2, 3, 5, 6)),
        ("1", "0.49,0.98", (1, 2)),
    ],
)
def test_curves_start_end_and_pass_anywhere(grid_time, k, cuts, groups):
    result = boarding_time(k, cuts)
    assert result.groups_crossed == groups
    assert float(result.time) == pytest.approx(grid_time(float(k), result.cuts), rel=1e-3)


def test_agrees_with_a_direct_maximisation(grid_time):
    for k, cuts in random_policies(1, 60):
        expected = grid_time(float(k), cuts)
        assert float(boarding_time(k, cuts).time) == pytest.approx(expected, rel=1e-3), (k, cuts)


def test_the_curve_is_legitimate_and_has_the_reported_length():
    for k, cuts in random_policies(2, 80):
        result, bounds, length = boarding_time(k, cuts), [0, *map(float, cuts), 1], 0
        assert all(one.end == next_.start for one, next_ in pairwise(result.curve))
        for segment in result.curve:
            for (q_0, r_0), (q_1, r_1) in pairwise(segment.points):
                if segment.kind == "descent":
                    assert r_0 - r_1 == pytest.approx(k * (q_1 - q_0))
                    continue
                left, right = bounds[segment.group - 1 : segment.group + 1]
                alpha = (1 - left - (r_0 + r_1) / 2) / (right - left)
                assert -1e-9 < alpha < 1 + 1e-9
                assert left - 1e-12 <= q_0 <= q_1 <= right + 1e-12
                square = (q_1 - q_0) * (r_1 - r_0 + k * alpha * (q_1 - q_0)) / (right - left)
                length += math.sqrt(square)
        assert length == pytest.approx(float(result.time), rel=3e-4), (k, cuts)


@pytest.mark.parametrize("k", ["0.5", "0.69314", "0.69315", "0.9", "1", "4/3", "1.75", "4", "50"])
def test_two_groups_agree_with_the_case_rule_to_every_digit(k):
    for cut in ["1e-9", "0.005", "0.05", "0.2", "0.4", "0.5", "0.79", "0.8", "0.81", "0.9999"]:
        expected = derive("two_group_time").function(cut, k, digits=60)
        assert str(boarding_time(k, [cut], 40).time) == mpmath.nstr(expected, 40, strip_zeros=False)


@pytest.mark.parametrize(("groups", "k"), [(2, "4"), (4, "4"), (3, "1.4432"), (30, "2")])
def test_equal_groups_agree_with_their_closed_form(groups, k):
    expected = derive("uniform_time").function(groups, k, digits=50)
    result = boarding_time(k, cuts_of(*[1] * groups), 30)
    assert str(result.time) == mpmath.nstr(expected, 30, strip_zeros=False)


@pytest.mark.parametrize(
    ("k", "sizes"),
    [("3/4", (1, 1, 1)), (1, (1, 1, 1, 1)), (3, (4, 1, 4)), (2, (1, 2, 4)), (1, (9, 1, 1, 1, 9))],
)
def test_curves_exactly_between_two_cases_are_settled(k, sizes):
    exact = boarding_time(k, cuts_of(*sizes), 30)
    for side in (-1, 1):
        near = boarding_time(Fraction(k) + Fraction(side, 10**70), cuts_of(*sizes), 30)
        assert str(near.time) == str(exact.time)


@pytest.mark.parametrize("k", ["0.97", "1.05", "1.3"])
def test_equal_groups_agree_with_almost_equal_ones(k):
    almost = cuts_of(10**40 + 1, *[10**40] * 8)
    assert str(boarding_time(k, cuts_of(*[1] * 9), 30).time) == str(
        boarding_time(k, almost, 30).time
    )


def test_a_vanishing_group_changes_nothing():
    tiny = Fraction(1, 10**300)
    expected = str(boarding_time(3, [0.3], 100).time)
    for cuts in ([tiny, 0.3], [0.3, Fraction(3, 10) + tiny], [0.3, 1 - tiny]):
        assert str(boarding_time(3, cuts, 100).time) == expected


def test_more_digits_round_to_fewer():
    for k, cuts in random_policies(3, 12):
        long, short = (Decimal(str(boarding_time(k, cuts, n).time)) for n in (600, 9))
        assert Context(9).plus(long) == short


def test_exact_values_and_ties_do_not_loop():
    assert str(boarding_time("1/2", "1/4,1/2,3/4", 3).ratio) == "0.500"
    assert str(boarding_time(7, digits=3).ratio) == "1.00"
    assert str(boarding_time("1/2", cuts_of(*[1] * 16), 1).ratio) == "0.25"
    assert str(boarding_time(4, [0.5], 4).curve[0].end[0]) == "0.40625"


def test_results_keep_their_digits_and_the_caller_keeps_its_precision():
    before = mpmath.mp.prec, flint.ctx.prec
    result = pickle.loads(pickle.dumps(boarding_time(4, digits=40)))
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    assert f"{result.time:.3f} {result.time}" == "2.153 2.153426409720027345291383939270911715962"
    with mpmath.workdps(50):
        assert abs(result.time - (5 - mpmath.log(2)) / 2) < 1e-39


@pytest.mark.parametrize(
    ("k", "cuts", "digits", "message"),
    [
        (0, [], 5, "k must be positive"),
        (float("nan"), [], 5, "k must be a finite number"),
        ("1e7", [], 5, "limits"),
        (4, [0.6, 0.3], 5, "cuts must rise; cut 2"),
        (4, [0.5, 0.5], 5, "cuts must rise"),
        (4, [0, 0.5], 5, "between 0 and 1; cut 1"),
        (4, [1], 5, "between 0 and 1"),
        (4, "1e-5000", 5, "share"),
        (4, "0.001:0.9:0.001", 5, "at most 99"),
        (4, [], 0, "digits"),
        (4, "0.1:0.9:0.1", 100_000, "at most 50,000"),
    ],
)
def test_bad_input_is_refused(k, cuts, digits, message):
    with pytest.raises(InputError, match=message):
        boarding_time(k, cuts, digits)
