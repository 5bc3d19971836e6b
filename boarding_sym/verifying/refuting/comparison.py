"""Whether two sides are equal at a point, as far as their digits show.

``compare_at`` is the glance that screens lines and edits. A verdict needs ``try_statement``, which
raises the effort until ``agree_to`` gives thirty digits or a failure is certain.
"""

from dataclasses import dataclass

from flint import acb, arb, ctx

from boarding_sym.errors import InputError
from boarding_sym.evaluation.balls import Evaluator
from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.values import Effort, NoValue, Point, Unsupported, Value
from boarding_sym.tree import Node

BITS, ROUGH_DIGITS = 170, 6
NOISE = 1e-19  # a smaller relative gap is no difference
# An edit may free a bound letter, which then has no value.
FAULTS = (Unsupported, NoValue, InputError, KeyError, RecursionError)


@dataclass(frozen=True)
class Comparison:
    sides: tuple[Value, Value]
    agrees: bool | None  # None if they are too close to call


def compare_at(evaluator: Evaluator, link: Node, point: Point, effort: Effort) -> Comparison | None:
    """None where a side has no value."""
    evaluator.effort = effort
    try:
        with ctx.workprec(BITS):
            # The cheaper side may already have no value.
            values = {s: evaluator.value(s, point) for s in sorted(link.args, key=is_costly)}
            left, right = (values[side] for side in link.args)
            return Comparison((left, right), agreement(left, right, bool(effort.used)))
    except FAULTS:
        return None


def agreement(left: Value, right: Value, is_estimate: bool = False) -> bool | None:
    """False for a gap above the noise, True for a small one, and None for one too poorly known."""
    gap = acb(left - right)
    scale = max(acb(left).abs_upper(), acb(right).abs_upper())
    if gap.abs_lower() > (scale * NOISE if scale > 1e-30 or not is_estimate else 1e-12):
        # A solved letter is good to some 30 digits, which leaves that much of a true zero.
        return None if scale < 1e-100 else scale < 1e-22 and not acb(left * right).abs_lower() > 0
    return True if agree_to(left, right, 4) or gap.abs_upper() < 1e-6 else None


def agree_to(left: Value, right: Value, digits: int, may_be_zero: bool = False) -> bool:
    """True if the sides share so many digits, or so many decimal places if one ``may_be_zero``."""
    size = min(acb(left).abs_lower(), acb(right).abs_lower())
    unit = size if size > 0 else int(may_be_zero)
    return acb(left - right).abs_upper() * arb(10) ** digits <= unit
