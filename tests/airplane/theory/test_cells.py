"""The one-cell lengths, against a direct maximisation of the functional (5)."""

import math
import random

import mpmath
import numpy as np
import pytest

from boarding_sym.airplane.theory.emitted import cells
from boarding_sym.evaluation.arithmetic import FLOATS, MPMATH

LN2 = math.log(2)


def longest_polygon(k, start, end, width, pieces=150):
    """Maximise (5) over polygons in r >= 0 by a barrier method. No geodesic formula is used.

    With the midpoint rule the length is a sum of roots of affine functions, so it is concave.
    """
    step = width / pieces
    difference = (np.eye(pieces, pieces + 1, 1) - np.eye(pieces, pieces + 1)) / step
    slope = difference - k * np.abs(difference) * step / 2
    inner = slope[:, 1:-1]
    # Start from a curve of constant integrand, or else from one that falls and then stays low.
    ends = slope[:, 0] * start + slope[:, -1] * end + k
    solved = np.linalg.solve(np.column_stack([inner, -np.ones(pieces)]), -ends)
    rows, level = solved[:-1], solved[-1]
    assert level > 0, "no legitimate curve joins these points"
    rows = np.maximum(rows, min(1e-3, step * k / 10))
    for weight in 10.0 ** -np.arange(3, 13):
        for _ in range(40):
            square = inner @ rows + ends
            gradient = inner.T @ (step / 2 / np.sqrt(square)) + weight / rows
            hessian = (inner.T * (step / 4 / square**1.5)) @ inner + np.diag(weight / rows**2)
            move = np.linalg.solve(hessian, gradient)
            if gradient @ move < 1e-12:
                break
            while min((rows + 1.1 * move).min(), (inner @ (rows + 1.1 * move) + ends).min()) <= 0:
                move /= 2
            rows = rows + move
    return step * np.sqrt(inner @ rows + ends).sum()


def close_to(value):
    return pytest.approx(value, abs=2e-4)


@pytest.mark.parametrize("k", [0.05, 0.5, LN2 - 0.02, LN2, LN2 + 0.02, 1, 4])
def test_random_boarding(k):
    assert cells.one_group_time(FLOATS, k) == close_to(longest_polygon(k, 0, 1, 1))


@pytest.mark.parametrize("k", [0.3, LN2 + 0.2, 2, 4])
@pytest.mark.parametrize("share", [0, 0.5, 0.99, 1, 1.01, 1.05])
def test_last_cell_around_the_tangent_entry(k, share):
    entry = share * (1 - 2 * math.exp(-k)) ** 2
    assert cells.last_cell_length(FLOATS, entry, k) == close_to(longest_polygon(k, entry, 1, 1))


@pytest.mark.parametrize(("r", "k"), [(0.2, 1), (0.6, 4), (0.04, 0.5)])
@pytest.mark.parametrize("share", [0.75, 0.99, 1, 1.01, 1.5])
def test_corner_around_the_tangent_landing(r, k, share):
    q = share * cells.tangent_landing(FLOATS, r, k)
    assert cells.corner_length(FLOATS, r, q, k) == close_to(longest_polygon(k, r, 0, q))


def test_the_earliest_landing_is_the_edge_of_the_legitimate_curves():
    q = cells.earliest_landing(FLOATS, 0.5, 2)
    assert 0 < longest_polygon(2, 0.5, 0, 1.001 * q) < 0.02
    with pytest.raises(AssertionError, match="no legitimate curve"):
        longest_polygon(2, 0.5, 0, 0.999 * q)
    assert cells.highest_start(FLOATS, q, 2) == pytest.approx(0.5)


@mpmath.workdps(50)
def test_lengths_are_the_integral_along_their_geodesics():
    chance = random.Random(1)
    for _ in range(3):
        r, k = mpmath.mpf(chance.uniform(0.1, 0.9)), mpmath.mpf(chance.uniform(0.2, 5))
        q = (cells.earliest_landing(MPMATH, r, k) + cells.tangent_landing(MPMATH, r, k)) / 2
        constants = cells.corner_c1(MPMATH, r, q, k), cells.corner_c2(MPMATH, r, q, k)

        def curve(at, constants=constants, k=k):
            return cells.geodesic(MPMATH, at, *constants, k)

        def element(at, curve=curve, k=k):
            return mpmath.sqrt(mpmath.diff(curve, at) + k * (1 - curve(at)))

        assert abs(curve(0) - r) + abs(curve(q)) < 1e-45
        assert abs(mpmath.quad(element, [0, q]) - cells.corner_free(MPMATH, r, q, k)) < 1e-45


@mpmath.workdps(60)
@pytest.mark.parametrize("k", ["0.7", "4/3", "4", "20"])
def test_cases_meet_with_equal_slopes(k):
    entry = cells.tangent_entry(MPMATH, k)
    free = cells.last_cell_free_jet(MPMATH, entry, k)
    touching = cells.last_cell_touching_jet(MPMATH, entry, k)
    assert all(mpmath.almosteq(a, b, 1e-45) for a, b in zip(free[:2], touching, strict=False))
    landing = cells.tangent_landing(MPMATH, "0.3", k)
    free = cells.corner_free_jet(MPMATH, "0.3", landing, k)
    touching = cells.corner_touching_jet(MPMATH, "0.3", landing, k)
    assert all(mpmath.almosteq(a, b, 1e-45) for a, b in zip(free[:3], touching, strict=False))


@mpmath.workdps(40)
@pytest.mark.parametrize("name", ["corner_free", "corner_touching"])
def test_jets_match_numerical_derivatives(name):
    point = mpmath.mpf("0.3"), mpmath.mpf("0.35")
    orders = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    for value, order in zip(getattr(cells, f"{name}_jet")(MPMATH, *point, 2), orders, strict=True):
        numerical = mpmath.diff(lambda r, q: getattr(cells, name)(MPMATH, r, q, 2), point, order)
        assert abs(value - numerical) < 1e-30
