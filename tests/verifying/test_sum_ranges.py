"""A sum under a condition runs over the whole numbers that meet it, and over no guessed range."""

import pytest

import boarding_sym

STATED = [
    (r"\sum_{0 \le i < j \le 9} 1 = 45", "45", "36"),
    (r"\sum_{0 \le i < j \le n} 1 = n(n+1)/2", "n+1", "n-1"),
    (r"\sum_{-n \le k \le n, k \ne 0} k^2 = n(n+1)(2n+1)/3", "/3", "/6"),
]
OPEN = [
    r"\sum_k \binom{n}{k} = 2^n",
    r"\sum_{i+j=n} 1 = n+1",
    r"\sum_{k \le n} 1 = n+1",
    r"\sum_{k \le n} 2^k = 2^{n+1} - 1",
    r"\sum_{i+j=n} \binom{n}{i} x^i y^j = (x+y)^n",
    r"\sum_{\substack{k=7 \\ k \text{ odd}}}^\infty 2^{-k} = 1/96",
]


@pytest.mark.parametrize(("formula", "old", "new"), STATED)
def test_stated_bounds_are_the_range(formula, old, new):
    assert boarding_sym.verify(formula).verdict.holds
    assert boarding_sym.verify(formula.replace(old, new)).verdict == "refuted"


@pytest.mark.parametrize("formula", OPEN)
def test_a_range_that_is_left_to_convention_refutes_nothing(formula):
    assert boarding_sym.verify(formula).verdict == "undecided"


def test_a_sum_that_starts_beyond_the_entries_tried_confirms_nothing():
    formula = r"\sum_{k=7}^\infty a_k = \sum_{k=8}^\infty a_k"
    assert not boarding_sym.verify(formula).verdict.holds
