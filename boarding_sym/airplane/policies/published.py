"""The paper's own procedures, run as printed, to show where each of its numbers comes from.

Both have faults, so what they give is neither the optimum nor, always, the time of the policy
that they name. The case rule runs in mpmath. The recursion nests its searches, with millions of
evaluations, so it runs in arrays of floats; only the printed digits matter.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath
import numpy as np

from boarding_sym.airplane.policies.published_recursion import Recursion
from boarding_sym.airplane.policies.published_search import basin, close_in
from boarding_sym.airplane.theory.emitted import cells, two_groups
from boarding_sym.errors import InputError
from boarding_sym.evaluation.arithmetic import FLOATS, MPMATH, Arithmetic
from boarding_sym.evaluation.exact import brief

MAX_GROUPS = 4
# The range over which these floating-point searches are tested to keep DIGITS decimal places.
LOWEST_K, HIGHEST_K = Fraction(1, 100), Fraction(10)
DIGITS = 5
_CASE_RULE_DIGITS = 40  # a smooth minimum shows in only half of them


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
        cut, time = case_rule_minimum(k)
        cuts: tuple[float, ...] = (float(cut),)
    else:
        cuts, time = recursion.optimum(groups)
    return PublishedPolicy(cuts, float(time), float(time / recursion.random_time))


@cache
def recursion_for(k: Fraction) -> Recursion:
    return Recursion(float(k))


def case_rule_time(lib: Arithmetic, x: Any, k: Any) -> Any:
    """The time that the paper assigns to the two-group policy with cut x.

    Its entry is the delta that closes section 3: delta_crit, held between delta_min and delta*.
    """
    tangent = cells.tangent_entry(lib, k)
    entry = max(two_groups.least_entry(lib, x, k), min(two_groups.critical_entry(lib, x), tangent))
    crossing = two_groups.crossing_touching if entry < tangent else two_groups.crossing_free
    alone = two_groups.cell_scale(lib, max(x, 1 - x)) * cells.one_group_time(lib, k)
    return max(crossing(lib, entry, x, k), alone)


def case_rule_minimum(k: Fraction, low: float = 0, high: float = 1) -> tuple[Any, Any]:
    """The cut with the least time. A grid of floats picks the basin, and mpmath closes in."""
    survey = np.vectorize(lambda x: case_rule_time(FLOATS, float(x), float(k)))
    with mpmath.workdps(_CASE_RULE_DIGITS):
        left, right = (mpmath.mpf(float(end)) for end in basin(survey, low, high, grid=2000))
        cut, time = close_in(lambda x: case_rule_time(MPMATH, x, k), left, right, rounds=60)
    return cut[()], time[()]
