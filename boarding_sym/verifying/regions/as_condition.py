"""The region of an inequality in one letter as a condition that can be assumed."""

from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from boarding_sym.evaluation.balls import SIGNS_ALLOWED
from boarding_sym.evaluation.regions.sites import Cut
from boarding_sym.evaluation.regions.stretches import Stretch
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.tree import BINDERS, Node, relation, symbol
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.regions.ends import End, Span
from boarding_sym.verifying.regions.inequality import with_bounds

_WORK = 100_000
_MOST_INTERVALS = 3
_DIGITS = 6


def region_condition(goal: Goal) -> Node | None:
    """None unless the region is shown, is short to state and has more than single points.

    An end without an exact form is rounded inwards, so that the condition still suffices.
    """
    target = goal.target
    is_inequality = target.op == "relation" and target.name in SIGNS_ALLOWED.keys() - {"="}
    if not is_inequality or len(goal.letters) != 1 or goal.is_complex or target.ops & BINDERS:
        return None
    (letter,) = goal.letters
    inequality = with_bounds(letter, target, goal.domain)
    with suppress(NoValue, Unsupported):
        solution = inequality.solved_at({}, _WORK)
        found = solution.stretches
        is_short = len(found) <= _MOST_INTERVALS and not all(map(_is_a_point, found))
        if is_short and not (solution.unsettled or solution.doubts):
            allowed = replace(inequality, statement=Node("and")).solved_at({}, _WORK).stretches
            return _stated(_without_the_bounds(found, allowed), letter)
    return None


def _is_a_point(stretch: Stretch) -> bool:
    return bool(stretch.low and stretch.high and not stretch.low.order(stretch.high))


def _without_the_bounds(found: list[Stretch], allowed: list[Stretch]) -> list[Stretch]:
    """The outer ends need no stating where they are those of the assumptions."""
    found = list(found)
    own, outer = found[0], allowed[0]
    is_same = own.low and outer.low and not own.low.order(outer.low)
    if is_same and own.includes_low == outer.includes_low and not _is_a_point(own):
        found[0] = own._replace(low=None)
    own, outer = found[-1], allowed[-1]
    is_same = own.high and outer.high and not own.high.order(outer.high)
    if is_same and own.includes_high == outer.includes_high and not _is_a_point(own):
        found[-1] = own._replace(high=None)
    return found


def _stated(found: list[Stretch], letter: str) -> Node | None:
    first, last = found[0], found[-1]
    lacks_one_point = len(found) == 2 and first.high is last.low and not (first.low or last.high)
    if lacks_one_point and first.high and first.high.form:
        return relation(symbol(letter), "!=", first.high.form)
    parts = []
    for low, high, *closed in found:
        ends = _end(low, ROUND_CEILING), _end(high, ROUND_FLOOR)
        if ends == (None, None) or (low and high and not _has_room(low, high)):
            return None
        parts.append(Span(*ends, *closed).statement(letter))
    return parts[0] if len(parts) == 1 else Node("or", tuple(parts))


def _has_room(low: Cut, high: Cut) -> bool:
    """Whether rounding inwards leaves something between them."""
    if low.form and high.form:
        return True
    start, stop = low.within(60).high, high.within(60).low
    return (stop - start) * 10 ** (_DIGITS - 2) > max(abs(start), abs(stop))


def _end(cut: Cut | None, rounding: str) -> End | None:
    if cut is None or cut.form:
        return End(None, cut.form) if cut else None
    piece = cut.within(60)
    inner = piece.high if rounding == ROUND_CEILING else piece.low
    rounded = Context(_DIGITS, rounding).divide(int(inner.p), int(inner.q))
    digits = Node("number", name=f"{rounded.copy_abs():f}")
    return End(None, Node("neg", (digits,)) if rounded < 0 else digits)
