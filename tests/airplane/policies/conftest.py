from itertools import pairwise

import numpy as np
import pytest


@pytest.fixture(scope="session")
def grid_time():
    """T(F, k) as the maximum of the functional (3) over polygons. It knows no geodesic."""

    def maximise(k, cuts, rows=300, steps=30):
        bounds = list(pairwise([0.0, *map(float, cuts), 1.0]))
        # The depth is 1 - r. `best` is the longest curve that ends at each depth, at this q.
        depths = np.concatenate([np.linspace(top, bottom, rows) for top, bottom in bounds])
        best, longest = np.zeros_like(depths), 0.0
        for group, (top, bottom) in enumerate(bounds):
            side, inside = bottom - top, slice(group * rows, (group + 1) * rows)
            step, alpha = side / steps, np.linspace(0, 1, rows)
            slope = (depths[inside, None] - depths[None, inside]) / step
            mean_alpha = (alpha[:, None] + alpha[None, :]) / 2
            square = (slope + k * mean_alpha) / side
            lengths = np.where(square >= 0, step * np.sqrt(abs(square)), -np.inf)
            column, on_bottom = best[inside], [best[inside][-1]]
            for _ in range(steps):
                column = (column[:, None] + lengths).max(axis=0)
                on_bottom.append(column[-1])
            longest = max(longest, column.max())
            # Below the cell alpha = 1 and p = 0: a curve falls at the slope k and gains nothing.
            through = np.interp(depths - k * side, depths, best)
            left = np.interp(depths - bottom, k * step * np.arange(steps + 1), on_bottom[::-1])
            best = np.where(depths - bottom <= k * side, left, through)
        return longest

    return maximise
