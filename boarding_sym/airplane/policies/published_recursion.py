"""The recursion (41)-(42) of section 4, as printed.

L_1^(m)(z) minimises over the earlier cuts for each z apart, although a policy must fix them
before z is known. That swaps a minimum with a maximum, so T_m is only a lower bound.
"""

from collections.abc import Callable

import numpy as np

from boarding_sym.airplane.policies.published_search import (
    ARRAYS,
    Array,
    interpolation,
    maximize,
    minimize,
    minimize_one,
)
from boarding_sym.airplane.theory.emitted import cells, two_groups

# Each L_1^(m) is tabulated, or the searches would nest six deep at m = 4.
_TABLE_POINTS = 240
_CUT_GRID, _CUT_ROUNDS = 24, 40
_ENTRY_GRID, _ENTRY_ROUNDS = 10, 24


class Recursion:
    """The quantities of section 4 at one k, each computed once."""

    def __init__(self, k: float) -> None:
        self.k = k
        self.random_time = float(cells.one_group_time(ARRAYS, k))
        # Up to this z some partition keeps every curve from (z, 0), so L_1^(m)(z) is 0.
        self._first_reached = 1 / (k + 1)
        self._tables: dict[int, Callable[[Array], Array]] = {}
        self._optima: dict[int, tuple[tuple[float, ...], float]] = {1: ((), self.random_time)}

    def optimum(self, groups: int) -> tuple[tuple[float, ...], float]:
        """T_m of (42), and the cuts that were chosen along the longest curve."""
        if groups not in self._optima:
            cut, time = minimize_one(lambda x: self.time(groups, x), 0, 1)
            cuts, (entry, _) = [cut], self.crossing(groups, cut)
            for block in range(groups - 1, 1, -1):
                end = self._end_of_block(entry, cut)
                cut, _ = self._best_cut(block, end)
                entry, _ = self._best_corner(block, end, cut)
                cuts.insert(0, cuts[0] * cut)
            self._optima[groups] = tuple(map(float, cuts)), float(time)
        return self._optima[groups]

    def time(self, groups: int, x: Array) -> Array:
        """What (42) minimises over the last cut x."""
        return np.maximum(np.maximum(*self.apart(groups, x)), self.crossing(groups, x)[1])

    def apart(self, groups: int, x: Array) -> tuple[Array, Array]:
        """The times of the first m - 1 groups alone and of the last alone."""
        return _scale(x) * self.optimum(groups - 1)[1], _scale(1 - x) * self.random_time

    def crossing(self, groups: int, x: Array) -> tuple[Array, Array]:
        """The best delta, and the maximum of (41)."""
        return self._best_entry(groups, x, 1, self._last_cell, grid=40, rounds=40)

    def block_length(self, groups: int, end: Array) -> Array:
        """L_1^(m)(z): the longest curve through m groups that ends at (z, 0)."""
        if groups == 1:
            return cells.edge_length(ARRAYS, 0, end, self.k)
        start = self._first_reached
        if groups not in self._tables:
            # The length starts like a square root, so the table is even in that root.
            ends = start + (1 - start) * np.linspace(0, 1, _TABLE_POINTS) ** 2
            self._tables[groups] = interpolation(self._best_cut(groups, ends)[1])
        position = np.sqrt(np.maximum(end - start, 0) / (1 - start))
        return self._tables[groups](position)

    def _best_cut(self, groups: int, end: Array) -> tuple[Array, Array]:
        def longest(x: Array) -> Array:
            alone = _scale(1 - x) * self.block_length(1, (end - x) / (1 - x))
            return np.maximum(alone, self._best_corner(groups, end, x)[1])

        return minimize(longest, 0, end, _CUT_GRID, _CUT_ROUNDS)

    def _best_corner(self, groups: int, end: Array, x: Array) -> tuple[Array, Array]:
        place = (end - x) / (1 - x)
        highest = cells.highest_start(ARRAYS, place, self.k)
        return self._best_entry(
            groups, x, highest, lambda entry: self._corner(entry, place), _ENTRY_GRID, _ENTRY_ROUNDS
        )

    def _best_entry(
        self,
        groups: int,
        x: Array,
        highest: Array,
        last_cell: Callable[[Array], Array],
        grid: int,
        rounds: int,
    ) -> tuple[Array, Array]:
        def length(entry: Array) -> Array:
            earlier = self.block_length(groups - 1, self._end_of_block(entry, x))
            return _scale(x) * earlier + _scale(1 - x) * last_cell(entry)

        lowest = np.maximum(0, two_groups.least_entry(ARRAYS, x, self.k))
        with np.errstate(all="ignore"):
            entry, longest = maximize(length, lowest, highest, grid, rounds)
            longest = np.fmax(longest, length(lowest))
        return entry, np.where(lowest < highest, longest, 0)

    def _end_of_block(self, entry: Array, x: Array) -> Array:
        return two_groups.departure(ARRAYS, entry, x, self.k) / x

    def _corner(self, entry: Array, place: Array) -> Array:
        return np.where(
            place < cells.tangent_landing(ARRAYS, entry, self.k),
            cells.corner_free(ARRAYS, entry, place, self.k),
            cells.corner_touching(ARRAYS, entry, place, self.k),
        )

    def _last_cell(self, entry: Array) -> Array:
        """(25) as printed, which does not ask whether k >= ln 2."""
        return np.where(
            entry < cells.tangent_entry(ARRAYS, self.k),
            cells.last_cell_touching(ARRAYS, entry, self.k),
            cells.last_cell_free(ARRAYS, entry, self.k),
        )


def _scale(size: Array) -> Array:
    return two_groups.cell_scale(ARRAYS, size)
