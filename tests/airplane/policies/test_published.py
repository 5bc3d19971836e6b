"""The paper's procedures must give the paper's numbers, right or wrong."""

from fractions import Fraction

import numpy as np
import pytest

from boarding_sym import InputError
from boarding_sym.airplane.policies.published import (
    case_rule_minimum,
    case_rule_time,
    published_optimum,
)
from boarding_sym.airplane.policies.published_search import interpolation, minimize
from boarding_sym.airplane.theory.emitted import two_groups
from boarding_sym.evaluation.arithmetic import FLOATS


@pytest.mark.parametrize(
    ("k", "ratio", "cuts"),
    [
        ("4/3", 0.770, (0.40700,)),
        ("2", 0.840, (0.29436,)),
        ("3", 0.894, (0.20152,)),
        ("4", 0.923, (0.14853,)),
        ("2", 0.792, (0.11030, 0.37226)),
        ("2", 0.774, (0.04477, 0.15009, 0.40041)),
        ("4", 0.911, (0.02526, 0.17004)),
        ("4", 0.909, (0.00439, 0.02953, 0.17368)),
        ("4", 1, ()),
    ],
)
def test_every_printed_row_comes_out(k, ratio, cuts):
    policy = published_optimum(Fraction(k), len(cuts) + 1)
    assert round(policy.ratio, 3) == ratio
    assert tuple(round(cut, 5) for cut in policy.cuts) == cuts


def test_the_printed_second_minimum_comes_out():
    cut, time = map(float, case_rule_minimum(Fraction(4), 0.9, 1))
    assert (cut, time) == pytest.approx((0.975885874, 2.127303971), abs=1e-9)


def test_the_recursion_is_below_the_true_optimum():
    assert published_optimum(Fraction(2), 3).ratio == pytest.approx(0.792301, abs=1e-6)
    assert published_optimum(Fraction(2), 3).ratio < 0.792355


def test_the_rule_is_right_only_between_its_true_bounds():
    for cut, is_right in ((0.45, False), (0.6, True), (0.79, True), (0.85, False)):
        gap = two_groups.two_group_time(FLOATS, cut, 4 / 3) - case_rule_time(FLOATS, cut, 4 / 3)
        assert abs(gap) < 1e-12 if is_right else gap > 1e-4


@pytest.mark.parametrize(("k", "groups"), [(2, 5), (2, 0), (11, 2), ("1/1000", 2), ("0.9", 3)])
def test_limits(k, groups):
    with pytest.raises(InputError, match="published"):
        published_optimum(Fraction(k), groups)


def test_searches_run_side_by_side():
    centres = np.array([0.1, 0.55, 1.9])
    places, _ = minimize(lambda x: abs(x - centres), 0, np.array([1, 1, 2]), grid=7)
    assert places == pytest.approx(centres, abs=1e-10)


def test_interpolation_is_exact_for_a_cubic():
    places = np.array([0, 0.013, 0.5, 0.99, 1])
    assert interpolation(np.linspace(0, 1, 9) ** 3)(places) == pytest.approx(places**3)
