"""Many one-dimensional searches at once, for the published procedures."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from boarding_sym.evaluation.arithmetic import FLOATS

Array = Any  # a NumPy array, or a float that broadcasts against one

ARRAYS = dataclasses.replace(
    FLOATS,
    real=lambda value: np.asarray(value, dtype=float),
    sqrt=np.sqrt,
    exp=np.exp,
    log=np.log,
    max=np.maximum,
    min=np.minimum,
)

_GRIDS = (200, *[39] * 7)  # which leave an interval of 10^-11
_GOLDEN = (5**0.5 - 1) / 2


def minimize(
    function: Callable[[Array], Array], low: Array, high: Array, grid: int, rounds: int = 60
) -> tuple[Array, Array]:
    """The place and the value of the minimum over each open interval (low, high).

    A grid picks the basin and golden sections close in. ``function`` must broadcast, since the
    grid arrives as a new first axis.
    """
    return close_in(function, *basin(function, low, high, grid), rounds)


def minimize_one(
    function: Callable[[Array], Array], low: float, high: float
) -> tuple[Array, Array]:
    """As ``minimize``, for one interval: a whole grid costs NumPy little more than a point."""
    for grid in _GRIDS:
        low, high = basin(function, low, high, grid)
    return (middle := (low + high) / 2), function(middle)


def basin(
    function: Callable[[Array], Array], low: Array, high: Array, grid: int
) -> tuple[Array, Array]:
    """The neighbours of the lowest point of a grid."""
    low, high = np.broadcast_arrays(np.asarray(low, dtype=float), high)
    width = (high - low) / (grid + 1)
    best = 1 + np.argmin(function(low + np.multiply.outer(np.arange(1, grid + 1), width)), axis=0)
    return low + (best - 1) * width, low + (best + 1) * width


def close_in(
    function: Callable[[Array], Array], outer: Array, other: Array, rounds: int
) -> tuple[Array, Array]:
    """Golden sections, in the kind of number that the two ends are."""
    place = outer + _GOLDEN * (other - outer)
    value = function(place)
    for _ in range(rounds):
        trial = outer + _GOLDEN * (place - outer)
        trial_value = function(trial)
        better = trial_value < value
        outer, other = np.where(better, outer, other), np.where(better, place, trial)
        place, value = np.where(better, trial, place), np.where(better, trial_value, value)
    return place, value


def maximize(
    function: Callable[[Array], Array], low: Array, high: Array, grid: int, rounds: int = 60
) -> tuple[Array, Array]:
    place, value = minimize(lambda at: -function(at), low, high, grid, rounds)
    return place, -value


def interpolation(values: Array) -> Callable[[Array], Array]:
    """The cubic through the four nearest of values that are spread evenly over [0, 1]."""
    count = len(values)
    differences = [np.diff(values, order) for order in range(4)]

    def at(position: Array) -> Array:
        steps = np.minimum(np.maximum(position, 0), 1) * (count - 1)
        first = np.minimum(np.maximum(steps.astype(int) - 1, 0), count - 4)
        t = steps - first
        value, slope, second, third = (each[first] for each in differences)
        return value + t * (slope + (t - 1) / 2 * (second + (t - 2) / 3 * third))

    return at
