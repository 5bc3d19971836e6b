"""The two-group cuts at which two kinds of curve tie, enclosed in balls (section 3.1)."""

from collections.abc import Callable
from fractions import Fraction

from flint import arb

from boarding_sym.airplane.theory.emitted import cells, two_groups
from boarding_sym.errors import InputError
from boarding_sym.evaluation.arithmetic import BALLS
from boarding_sym.evaluation.rounding import to_ball

_HALVINGS = 140
_NEARLY_ALL = 1 - Fraction(1, 10**6)


def first_meeting(k: Fraction) -> arb:
    """Where L(delta_crit) ties with the curve in the last cell alone."""
    return _tie(
        k,
        entry=lambda x: two_groups.critical_entry(BALLS, x),
        size=lambda x: 1 - x,
        low=two_groups.admissible_cut(BALLS, k),
        high=arb(0.5),
    )


def second_meeting(k: Fraction) -> arb:
    """Where L(0), the longest crossing beyond x = 4/5, ties with the first cell alone."""
    return _tie_with_first_cell(k, arb(0))


def published_second_meeting(k: Fraction) -> arb:
    """The same with L(delta*), which the paper's case rule takes there."""
    return _tie_with_first_cell(k, cells.tangent_entry(BALLS, k))


def _tie_with_first_cell(k: Fraction, entry: arb) -> arb:
    return _tie(k, lambda x: entry, lambda x: x, two_groups.upper_cut(BALLS), to_ball(_NEARLY_ALL))


def _tie(
    k: Fraction, entry: Callable[[arb], arb], size: Callable[[arb], arb], low: arb, high: arb
) -> arb:
    """Bisection on certain signs, so the ball holds a root of the continuous difference."""

    def gap(x: arb) -> arb:
        alone = two_groups.cell_scale(BALLS, size(x)) * cells.one_group_time(BALLS, k)
        return two_groups.crossing_touching(BALLS, entry(x), x, k) - alone

    low, high = low.mid(), high.mid()
    at_low = gap(low)
    if not (k > 1 and at_low * gap(high) < 0):
        raise InputError(f"these two curves do not tie at k = {k}")
    for _ in range(_HALVINGS):
        middle = ((low + high) / 2).mid()
        agreement = at_low * gap(middle)
        if agreement > 0:
            low = middle
        elif agreement < 0:
            high = middle
        else:
            break
    return low.union(high)
