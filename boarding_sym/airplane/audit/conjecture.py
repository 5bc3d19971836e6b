"""Floating-point tests of Conjecture 1. They are evidence at single values of k, not proof."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from boarding_sym.airplane.policies.published import published_optimum, recursion_for
from boarding_sym.airplane.policies.published_search import Array

_GRID = np.linspace(0, 1, 1002)[1:-1]
_NOISE = 1e-9
_HALVINGS = 30


def convex_stretches(k: Fraction, groups: int) -> int:
    """How often the maximum of (41) bends upward over more than a single corner."""
    published_optimum(k, groups)  # refuses what the recursion cannot run
    return count_convex_stretches(recursion_for(k).crossing(groups, _GRID)[1])


def count_convex_stretches(values: Array) -> int:
    # A corner between two grid points makes at most two second differences positive.
    convex = np.concatenate([[0], np.diff(values, 2) > _NOISE, [0]])
    edges = np.flatnonzero(np.diff(convex))
    return int(np.sum(edges[1::2] - edges[::2] > 2))


def meeting_gap(k: Fraction, groups: int) -> float:
    """How far the lowest meeting of the maximum of (41) with another term is above T_m."""
    published_optimum(k, groups)
    recursion = recursion_for(k)
    cuts = [
        _sign_changes(
            lambda x, i=i: recursion.crossing(groups, x)[1] - recursion.apart(groups, x)[i]
        )
        for i in (0, 1)
    ]
    lowest = recursion.time(groups, np.concatenate(cuts)).min(initial=recursion.random_time)
    return abs(float(lowest) - recursion.optimum(groups)[1])


def _sign_changes(function: Callable[..., Array]) -> Array:
    positive = function(_GRID) > 0
    changes = np.flatnonzero(positive[:-1] != positive[1:])
    low, high = _GRID[changes], _GRID[changes + 1]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        like_low = (function(middle) > 0) == positive[changes]
        low, high = np.where(like_low, middle, low), np.where(like_low, high, middle)
    return low
