"""Points at which several whole numbers meet, as where l = m + n.

The integral of cos(lx) cos(mx) cos(nx) is zero unless its frequencies cancel, and that of a product
of orthogonal functions unless their orders do. Few draws would hit such a point.
"""

from cmath import isfinite, sqrt
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from math import inf, pi
from typing import NamedTuple

from flint import acb, ctx, fmpq

from boarding_sym.budget import Budget, spend
from boarding_sym.evaluation.calculus import is_costly, new_evaluator
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.values import NoValue, Point, Unsupported, Value, as_integer
from boarding_sym.tree import Node, call, constant, subtract
from boarding_sym.verifying.preparing.goals import Goal

MOST_MEMBERS, MOST_POINTS, LARGEST = 5, 30, 400
_SHIFTS = (*range(1, 41), *range(-1, -9, -1))  # of a second letter, until the first comes out whole
_BOX = list(product(range(-3, 5), repeat=2))
_TOLERANCE = 1e-9
_BITS = 64

Values = Callable[[Point], list[complex] | None]


class _Group(NamedTuple):
    """Expressions, and the totals at which a sum of some of them, with signs, may matter."""

    members: list[Node]
    totals: tuple[float, ...]


class _Line(NamedTuple):
    """The members at a point, and with one letter raised by 1 and by 2."""

    point: Point
    name: str
    values: list[list[complex]]


def resonant_points(
    goal: Goal, starts: Sequence[Point], admits: Callable[[Point], bool], budget: Budget
) -> Iterator[Point]:
    """Points of the domain, one for each way to cancel, made by moving whole letters of a start."""
    whole, seen = goal.letters_in("N", "Z"), {repr(start) for start in starts}
    for group in _groups(goal.target, whole):
        names = sorted(whole & {name for member in group.members for name in member.letters})[:4]
        values = _evaluation(group.members)
        lines = list(_lines(starts, names, values))
        ways = product(group.totals, _signed_choices(len(group.members)))
        for total, signs in ways:
            if budget.is_spent or len(seen) > len(starts) + MOST_POINTS:
                return
            spend(4 * len(lines))
            found = (point for line in lines for point in _solutions(line, signs, total, values))
            if (point := next(filter(admits, found), None)) and repr(point) not in seen:
                seen.add(repr(point))
                yield point


def _groups(target: Node, whole: frozenset[str]) -> Iterator[_Group]:
    def usable(nodes: Iterable[Node]) -> list[Node]:
        free = [n for n in nodes if n.letters <= target.letters and not is_costly(n)]
        return sorted(free, key=lambda node: not node.letters & whole)[:MOST_MEMBERS]

    # A strict inequality may fail only where its sides meet, and a case may apply only there.
    for node in dict.fromkeys(n for n in target.walk() if n.op == "relation"):
        is_narrow = node.name in ("!=", "<", ">") or (node.name == "=" and node is not target)
        if is_narrow and len(node.letters & whole) > 1 and (gap := usable([subtract(*node.args)])):
            yield _Group(gap, (0,))
    for operator in dict.fromkeys(n for n in target.walk() if n.op in ("integral", "sum")):
        body, name = operator.args[0], operator.args[1].name
        if not operator.letters & whole:
            continue
        frequencies = usable(_frequencies(body, name))
        if any(frequency.letters & whole for frequency in frequencies):
            # At whole numbers, frequencies that differ by a full turn are one.
            turns = (0, 1, -1, 2, -2) if operator.op == "sum" else (0,)
            yield _Group(frequencies, tuple(2 * pi * count for count in turns))
        orders = [order for order in usable(_orders(body, name)) if order.letters & whole]
        if len(set(orders)) > 1:
            # A factor x or a derivative couples neighbouring orders.
            yield _Group(list(dict.fromkeys(orders)), (0, 1, -1, 2, -2))


def _frequencies(node: Node, name: str) -> Iterator[Node]:
    """The rate of each factor that oscillates in the variable, as often as it is a factor."""
    if name not in node.letters:
        return
    phase = None
    if node.op == "call" and node.name in FUNCTIONS and FUNCTIONS[node.name].oscillates:
        phase = node.args[-1]
    elif node.op == "call" and node.name == "exp":
        phase = Node("div", (node.args[0], constant("i")))
    elif node.op == "pow" and name not in node.args[0].letters:
        base, exponent = node.args
        phase = Node("div", (Node("mul", (exponent, call("log", base))), constant("i")))
    if phase is not None:
        with suppress(Unsupported):
            if name not in (rate := differentiate(phase, name)).letters:
                yield rate
    elif node.op == "pow" and name not in (exponent := node.args[1]).letters:
        for rate in _frequencies(node.args[0], name):
            is_small = exponent.op == "number" and exponent.name in ("2", "3")
            yield from [rate] * int(exponent.name) if is_small else [Node("mul", (exponent, rate))]
    else:
        yield from (rate for arg in node.args for rate in _frequencies(arg, name))


def _orders(body: Node, name: str) -> Iterator[Node]:
    """The fixed arguments of the functions of the variable, and the exponents of its powers."""
    for node in body.walk():
        if node.op in ("call", "pow") and name in node.letters:
            yield from (arg for arg in node.args if name not in arg.letters)


def _signed_choices(count: int) -> list[tuple[int, ...]]:
    """Those with the most members first. Of two opposite ones, only one is listed."""
    choices = (signs for signs in product((1, -1, 0), repeat=count) if signs > (0,) * count)
    return sorted(choices, key=lambda signs: signs.count(0))


def _evaluation(members: list[Node]) -> Values:
    evaluator = new_evaluator(True)

    def values(point: Point) -> list[complex] | None:
        with suppress(NoValue, Unsupported), ctx.workprec(_BITS):
            found = [complex(acb(evaluator.value(member, point))) for member in members]
            return found if all(map(isfinite, found)) else None
        return None

    return values


def _lines(starts: Sequence[Point], names: list[str], values: Values) -> Iterator[_Line]:
    """Through the starts, the smallest first, and through neighbours of the smallest."""
    ordered = sorted(starts, key=lambda start: sum(_size(start[name]) for name in names))[:8]
    for name in names:
        others = [other for other in names if other != name]
        shifts = [{other: by} for by in _SHIFTS for other in others]
        if len(others) > 1:
            shifts += [dict.fromkeys(others, by) for by in _SHIFTS]
            shifts += [dict(zip(others, by, strict=False)) for by in _BOX]
        for base in (*ordered, *(_moved(ordered[0], shift) for shift in shifts)):
            along = [values(_moved(base, {name: by})) for by in range(3)]
            if all(along):
                yield _Line(base, name, [each for each in along if each])


def _solutions(
    line: _Line, signs: tuple[int, ...], total: float, values: Values
) -> Iterator[Point]:
    """The whole points of the line at which the signed sum is the total."""

    def excess(members: list[complex]) -> complex:
        return sum(sign * member for sign, member in zip(signs, members, strict=True)) - total

    for step in _roots(*map(excess, line.values)):
        if abs(step) < LARGEST and abs(step - round(step.real)) < 1e-6:
            point = _moved(line.point, {line.name: round(step.real)})
            there = values(point) if _size(point[line.name]) <= LARGEST else None
            if there and abs(excess(there)) < _TOLERANCE and _is_proper(there, signs):
                yield point


def _roots(at_0: complex, at_1: complex, at_2: complex) -> Iterator[complex]:
    """Those of the line, or the parabola and the hyperbola, with these values at 0, 1 and 2."""
    bend = (at_2 - 2 * at_1 + at_0) / 2
    slope = at_1 - at_0 - bend
    with suppress(ZeroDivisionError):
        if abs(bend) < _TOLERANCE:
            yield -at_0 / slope
            return
        spread = sqrt(slope * slope - 4 * bend * at_0)
        yield from ((-slope + side * spread) / (2 * bend) for side in (1, -1))
        yield -at_0 / (at_1 * (1 - bend / (at_2 - at_1)) - at_0)


def _is_proper(members: list[complex], signs: tuple[int, ...]) -> bool:
    """A factor sin 0x would hide what the others do, so a zero must be the way in question."""
    is_alone = signs.count(0) == len(signs) - 1
    return is_alone or all(abs(member) > _TOLERANCE for member in members)


def _moved(point: Point, shifts: dict[str, int]) -> Point:
    return point | {name: point[name] + fmpq(by) for name, by in shifts.items()}


def _size(value: Value) -> float:
    return inf if (whole := as_integer(value)) is None else abs(whole)
