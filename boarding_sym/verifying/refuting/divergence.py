"""Points of the stated domain where one side of an equation diverges and the other has a value.

An author who says nothing of a letter means the values at which the series converges. One who
gives it a range claims that it converges there.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from flint import acb, arb, ctx, fmpq

from boarding_sym.budget import Budget
from boarding_sym.evaluation.balls import Evaluator
from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.series import MayDiverge
from boarding_sym.evaluation.values import Diverges, Effort, NoValue, Point, Value, exact_middle
from boarding_sym.tree import Node
from boarding_sym.verifying.preparing.goals import Goal

Admits = Callable[[Point], bool]

_STEP, _MOST_STEPS = fmpq(1, 64), 1024  # of a walk towards an edge; binary, so that it is exact
_DIGITS, _BITS, _EVALUATIONS = 6, 110, 4000
_AXES = [(1, 0), (-1, 0), (0, 1), (0, -1)]
# Straight to a side, along a diagonal, and by two legs into a corner.
_WALKS: list[list[tuple[int, int]]] = [
    *([axis] for axis in _AXES),
    *([(across, up)] for across in (1, -1) for up in (1, -1)),
    *([across, up] for across, up in product(_AXES[:2], _AXES[2:])),
]


def divergent_point(
    goal: Goal,
    evaluator: Evaluator,
    admits: Admits,
    start: Point,
    gaps: Sequence[Point],
    budget: Budget,
) -> Point | None:
    """The equation holds at ``start``, and a side had no value at each of the ``gaps``.

    Letters without a stated range keep their values at the start.
    """
    target, ranged = goal.target, _letters_with_a_range(goal)
    if target.op != "relation" or target.name != "=" or not goal.is_costly or not ranged:
        return None
    near_gaps = (start | {name: gap[name] for name in ranged} for gap in gaps[:12])
    for points in (filter(admits, near_gaps), _edge_points(goal, ranged, admits, start)):
        for point in points:
            if budget.is_spent:
                return None
            if _diverges_alone(evaluator, target, point):
                return point
    return None


def _letters_with_a_range(goal: Goal) -> list[str]:
    """A membership without a place in any text was not stated, but taken for granted."""
    stated = (c for c in goal.domain if c.op != "member" or (c.span and c.name in ("R", "C")))
    return sorted(
        {name for condition in stated for name in condition.letters} & goal.target.letters
    )


def _edge_points(goal: Goal, ranged: list[str], admits: Admits, start: Point) -> Iterator[Point]:
    """A series diverges beyond some curve, so look as far out as the domain reaches.

    The letters move one at a time, and then all together.
    """
    names = [name for name in ranged if name not in goal.letters_in("N", "Z")]
    complexes = goal.letters_in("C")
    for moving in [*([name] for name in names), *[names] * (len(names) > 1)]:
        for walk in _WALKS if complexes.intersection(moving) else _WALKS[:2]:
            point = start
            for name, (across, up) in product(moving, walk):
                if across or name in complexes:
                    point = _farthest(point, name, (across, up * (name in complexes)), admits)
            if point is not start:
                yield point


def _farthest(start: Point, name: str, direction: tuple[int, int], admits: Admits) -> Point:
    origin = acb(start[name])
    steps = [(exact_middle(part) / _STEP).floor() for part in (origin.real, origin.imag)]
    best, count, stride = start, 0, _MOST_STEPS // 2
    while stride:
        x, y = (
            (at + (count + stride) * way) * _STEP for at, way in zip(steps, direction, strict=True)
        )
        value: Value = acb(arb(x), arb(y)) if y else x
        if admits(point := {**start, name: value}):
            best, count = point, count + stride
        stride //= 2
    return best


def _diverges_alone(evaluator: Evaluator, equation: Node, point: Point) -> bool:
    diverges = []
    for side in sorted(equation.args, key=is_costly):
        evaluator.effort = Effort(_DIGITS, work=_EVALUATIONS)
        try:
            with ctx.workprec(_BITS):
                evaluator.value(side, point)
        except MayDiverge:
            return False
        except Diverges:
            # An infinity that is written out is no series.
            diverges.append(bool(side.ops & {"sum", "product", "integral"}))
        except NoValue:
            return False
    return diverges == [True]
