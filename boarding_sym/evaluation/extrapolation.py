"""Limits of sequences from their first terms. Each radius is an estimate, not a bound.

mpmath has these transforms, but it reports no error, and floats hide their heavy cancellation.
"""

from collections.abc import Callable, Sequence
from math import comb, factorial

from flint import acb

from boarding_sym.evaluation.values import Imprecise, widened

SAFETY = 100


def _compared(estimate: Callable[[int], acb], order: int) -> acb:
    """The estimate of the highest order, with its distance from two lower ones as the error."""
    best = estimate(order)
    error = max((best - estimate(order - drop)).abs_upper() for drop in (1, 3))
    if not best.is_finite() or not error.is_finite():
        raise Imprecise("the extrapolation broke down")
    return widened(best, SAFETY * error)


def levin(sums: Sequence[acb], first: int) -> acb:
    """Levin's u-transform of the partial sums numbered from ``first``."""
    weights = [1 / ((first + j + 1) * (sums[j + 1] - sums[j])) for j in range(len(sums) - 1)]

    def estimate(order: int) -> acb:
        top = bottom = acb(0)
        for j in range(order + 1):
            weight = weights[j] * ((-1) ** j * comb(order, j) * (first + j + 1) ** (order - 1))
            top += weight * sums[j + 1]
            bottom += weight
        return top / bottom

    return _compared(estimate, len(weights) - 1)


def richardson(values: Sequence[acb], first: int) -> acb:
    """The limit of values numbered from ``first`` that expand in whole powers of 1/n."""

    def estimate(order: int) -> acb:
        weights = (
            (-1) ** (order - j) * comb(order, j) * (first + j) ** order for j in range(order + 1)
        )
        return sum((w * v for w, v in zip(weights, values, strict=False)), acb(0)) / factorial(
            order
        )

    return _compared(estimate, len(values) - 1)


def shanks(values: Sequence[acb]) -> acb:
    """Wynn's epsilon algorithm, for errors that are sums of geometric sequences."""
    previous, column = [acb(0)] * len(values), list(values)
    best = widened(column[-1], SAFETY * (column[-1] - column[-2]))
    for depth in range(1, len(values) - 1):
        previous, column = (
            column,
            [previous[j + 1] + 1 / (column[j + 1] - column[j]) for j in range(len(column) - 1)],
        )
        if depth % 2 == 0:
            estimate = widened(column[-1], SAFETY * (column[-1] - column[-2]))
            best = estimate if estimate.is_finite() and estimate.rad() < best.rad() else best
    return best
