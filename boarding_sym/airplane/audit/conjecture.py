"""Floating-point tests of Conjecture 1. They are evidence at single values of k, not proof."""

from fractions import Fraction
from functools import cache

import numpy as np

from boarding_sym.airplane.policies.published import published_optimum, recursion_for
from boarding_sym.airplane.policies.published_search import Array

_GRID = np.linspace(0, 1, 1002)[1:-1]
_NOISE = 1e-9
_HALVINGS = 30


def convex_stretches(k: Fraction, groups: int) -> int:
    """How often the maximum of (41) bends upward over more than a single corner."""
    published_optimum(k, groups)  # refuses what the recursion cannot run
    return count_convex_stretches(_crossing_on_the_grid(k, groups))


def count_convex_stretches(values: Array) -> int:
    # A corner between two grid points makes at most two second differences positive.
    convex = np.concatenate([[0], np.diff(values, 2) > _NOISE, [0]])
    edges = np.flatnonzero(np.diff(convex))
    return int(np.sum(edges[1::2] - edges[::2] > 2))


def meeting_gap(k: Fraction, groups: int) -> float:
    """How far the lowest meeting of the maximum of (41) with another term is above T_m."""
    published_optimum(k, groups)
    recursion = recursion_for(k)
    apart = np.array(recursion.apart(groups, _GRID))
    is_above = _crossing_on_the_grid(k, groups) > apart
    terms, places = np.nonzero(is_above[:, :-1] != is_above[:, 1:])
    low, high = _GRID[places], _GRID[places + 1]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        other = np.choose(terms, recursion.apart(groups, middle))
        like_low = (recursion.crossing(groups, middle)[1] > other) == is_above[terms, places]
        low, high = np.where(like_low, middle, low), np.where(like_low, high, middle)
    lowest = recursion.time(groups, low).min(initial=recursion.random_time)
    return abs(float(lowest) - recursion.optimum(groups)[1])


@cache
def _crossing_on_the_grid(k: Fraction, groups: int) -> Array:
    return recursion_for(k).crossing(groups, _GRID)[1]
