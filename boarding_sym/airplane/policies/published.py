"""The paper's own procedures, run as printed, to show where each of its numbers comes from.

Both have faults, so what they give is neither the optimum nor, always, the time of the policy
that they name. They run in floats, since only the printed digits matter.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from boarding_sym.airplane.policies.published_recursion import Recursion
from boarding_sym.airplane.policies.published_search import ARRAYS, Array, minimize
from boarding_sym.airplane.theory.emitted import cells, two_groups
from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import brief

MAX_GROUPS = 4
# The range over which these floating-point searches are tested to keep DIGITS decimal places.
LOWEST_K, HIGHEST_K = Fraction(1, 100), Fraction(10)
DIGITS = 5


@dataclass(frozen=True)
class PublishedPolicy:
    """The cuts that the published procedure picks, and the time that it claims for them."""

    cuts: tuple[float, ...]
    time: float
    ratio: float
    digits: int = DIGITS  # decimal places that the search settles


@cache
def published_optimum(k: Fraction, groups: int) -> PublishedPolicy:
    """The case rule of section 3 for two groups, and the recursion of section 4 for more."""
    if not 1 <= groups <= MAX_GROUPS:
        raise InputError(f"the published procedure is run for 1 to {MAX_GROUPS} groups only")
    if not LOWEST_K <= k <= HIGHEST_K:
        limits = f"{brief(LOWEST_K)} <= k <= {brief(HIGHEST_K)}"
        raise InputError(f"the published procedure is run for {limits} only, not k = {brief(k)}")
    if groups > 2 and k < 1:
        raise InputError(
            "below k = 1 the published recursion does not determine the earlier cuts;"
            " it is run there for 1 or 2 groups only"
        )
    recursion = recursion_for(k)
    if groups == 2:
        cut, time = minimize(lambda x: case_rule_time(x, float(k)), 0, 1, grid=2000)
        cuts: tuple[float, ...] = (float(cut),)
    else:
        cuts, time = recursion.optimum(groups)
    return PublishedPolicy(cuts, float(time), float(time / recursion.random_time))


@cache
def recursion_for(k: Fraction) -> Recursion:
    return Recursion(float(k))


def case_rule_entry(x: Array, k: float) -> Array:
    """The delta that closes section 3: delta_crit, held between delta_min and delta*."""
    critical = two_groups.critical_entry(ARRAYS, x)
    least = two_groups.least_entry(ARRAYS, x, k)
    return np.maximum(least, np.minimum(critical, cells.tangent_entry(ARRAYS, k)))


def case_rule_time(x: Array, k: float) -> Array:
    """The time that the paper assigns to the two-group policy with cut x."""
    with np.errstate(all="ignore"):
        entry = case_rule_entry(x, k)
        crossing = np.where(
            entry < cells.tangent_entry(ARRAYS, k),
            two_groups.crossing_touching(ARRAYS, entry, x, k),
            two_groups.crossing_free(ARRAYS, entry, x, k),
        )
    larger_cell = two_groups.cell_scale(ARRAYS, np.maximum(x, 1 - x))
    return np.maximum(crossing, larger_cell * cells.one_group_time(ARRAYS, k))
