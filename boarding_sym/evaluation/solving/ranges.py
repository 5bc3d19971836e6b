"""The values that a function takes on a piece, as intervals that may be unbounded.

Unlike a ball, they survive a pole, a jump, a logarithm of 0 and the edge of a domain.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import reduce
from itertools import product
from typing import NamedTuple

from flint import acb, arb, fmpq

from boarding_sym.budget import spend
from boarding_sym.evaluation import operations
from boarding_sym.evaluation.balls import SIGNS_ALLOWED
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.solving.graph import Graph, Piece
from boarding_sym.evaluation.solving.problems import VARIABLE
from boarding_sym.evaluation.values import NoValue, Unsupported, Value, as_integer
from boarding_sym.tree import Node, call, constant, number, subtract, symbol

INFINITY, ZERO, ONE = arb.pos_inf(), arb(0), arb(1)
HIGHEST_ORDER = 8
_MOST_INTERVALS = 6
_NODE_WORK = 20

Interval = tuple[arb, arb]  # exact ends, which may be infinite


class Range(NamedTuple):
    """``is_continuous``: the function has a value at every point of the piece, and no jump."""

    intervals: tuple[Interval, ...]
    is_continuous: bool = True

    @property
    def top(self) -> arb:
        return max((high for _, high in self.intervals), default=-INFINITY)

    def signs(self) -> set[int]:
        found = [(low < 0, low <= 0 <= high, high > 0) for low, high in self.intervals]
        return {sign for flags in found for sign in (-1, 0, 1) if flags[sign + 1]}


ANYTHING = Range(((-INFINITY, INFINITY),), False)


def range_of(graph: Graph, piece: Piece, node: Node | None = None, cancels: bool = True) -> Range:
    """Of the graph's expression, or of another. If it ``cancels``, it looks into a 0/0."""
    if graph.is_complex:
        return ANYTHING
    with graph.working_to(piece.bits):
        return _Ranging(graph, piece, cancels).range(node or graph.expression)


@contextmanager
def ranges_in(graph: Graph, box: Mapping[str, Piece]) -> Iterator[Callable[[Node], Range]]:
    """A function that gives the range of an expression while several letters vary."""
    finest = max(box.values(), key=lambda piece: piece.bits)
    with graph.working_to(finest.bits):
        yield (
            (lambda node: ANYTHING)
            if graph.is_complex
            else _Ranging(graph, finest, False, box).range
        )


def direction_on(graph: Graph, piece: Piece) -> int:
    """1 if the function surely rises and -1 if it falls, even past a corner or a steep end."""
    if not range_of(graph, piece).is_continuous:
        return 0
    signs = range_of(graph, piece, graph.derivative(graph.expression)).signs()
    return signs.pop() if len(signs) == 1 else 0


def vanishing(graph: Graph, piece: Piece, node: Node, place: fmpq) -> Iterator[Range]:
    """The ranges of the first, second, ... derivatives, while all before are zero at the place."""
    is_smooth = range_of(graph, piece, node, False).is_continuous
    for _ in range(HIGHEST_ORDER):
        if not is_smooth or not graph.is_zero(node, place):
            return
        node = graph.derivative(node)
        found = range_of(graph, piece, node, False)
        if is_smooth := found.is_continuous:
            yield found


def _between(low: arb, high: arb) -> Interval:
    return (
        low.lower() if low.is_finite() else -INFINITY,
        high.upper() if high.is_finite() else INFINITY,
    )


def _hull(values: Iterable[arb]) -> Interval:
    ends = [(v, v) if abs(v) == INFINITY else _between(v, v) for v in values]
    return min(low for low, _ in ends), max(high for _, high in ends)


def _gathered(intervals: Iterable[Interval], is_continuous: bool) -> Range:
    listed = tuple(intervals)
    if len(listed) > _MOST_INTERVALS:
        listed = (_hull(end for interval in listed for end in interval),)
    is_bounded = all(end.is_finite() for interval in listed for end in interval)
    return Range(listed, is_continuous and is_bounded)


def _paired(combine: Callable[[Interval, Interval], Interval], left: Range, right: Range) -> Range:
    intervals = (combine(a, b) for a, b in product(left.intervals, right.intervals))
    return _gathered(intervals, left.is_continuous and right.is_continuous)


def _sum(left: Range, right: Range) -> Range:
    return _paired(lambda a, b: _between(a[0] + b[0], a[1] + b[1]), left, right)


def _product(left: Range, right: Range) -> Range:
    def times(x: arb, y: arb) -> arb:
        return ZERO if x == 0 or y == 0 else x * y

    return _paired(lambda a, b: _hull(times(x, y) for x in a for y in b), left, right)


def _negated(inner: Range) -> Range:
    return inner._replace(intervals=tuple(_between(-high, -low) for low, high in inner.intervals))


def _part(inner: Range, start: arb = ZERO, stop: arb = INFINITY) -> Range:
    """What lies between two bounds, outside which the function to come has no value."""
    kept = ((max(low, start), min(high, stop)) for low, high in inner.intervals)
    is_whole = all(start <= low and high <= stop for low, high in inner.intervals)
    return Range(tuple((a, b) for a, b in kept if a <= b), inner.is_continuous and is_whole)


def _rising(function: Callable[[arb], arb], inner: Range) -> Range:
    ends = (_between(function(low), function(high)) for low, high in inner.intervals)
    return _gathered(ends, inner.is_continuous)


def _by_sign(inner: Range, positive: Callable[[Range], Range], is_odd: bool) -> Range:
    """An odd or even function, from what it does to positive numbers."""
    right, left = (
        positive(_part(side)._replace(is_continuous=True)) for side in (inner, _negated(inner))
    )
    intervals = right.intervals + (_negated(left) if is_odd else left).intervals
    return _gathered(intervals, inner.is_continuous and right.is_continuous and left.is_continuous)


def _reciprocal(inner: Range) -> Range:
    def positive(part: Range) -> Range:
        ends = (_between(1 / high, 1 / low) for low, high in part.intervals if high > 0)
        return _gathered(ends, all(low > 0 for low, _ in part.intervals))

    return _by_sign(inner, positive, is_odd=True)


def _raised(inner: Range, exponent: Value, is_odd_root: bool) -> Range:
    power = acb(exponent).real
    if power < 0:
        return _reciprocal(_raised(inner, -exponent, is_odd_root))
    if not power > 0:
        return _gathered([(ONE, ONE)], inner.is_continuous) if power == 0 else ANYTHING

    def positive(part: Range) -> Range:
        return _rising(lambda x: x**power if x > 0 and x.is_finite() else x, part)

    if (whole := as_integer(exponent)) is not None:
        return _by_sign(inner, positive, whole % 2 == 1)
    if is_odd_root and isinstance(exponent, fmpq) and exponent.q % 2:
        return _by_sign(inner, positive, exponent.p % 2 == 1)
    return ANYTHING if power.contains_integer() else positive(_part(inner))


def _steps(step: Callable[[arb], arb], inner: Range) -> Range:
    found = []
    for low, high in _rising(step, inner).intervals:
        if not high - low < _MOST_INTERVALS:
            return _rising(step, inner)._replace(is_continuous=False)
        found += [_hull([low + k]) for k in range(_MOST_INTERVALS) if not low + k > high]
    return _gathered(found, inner.is_continuous and len(set(map(str, found))) == 1)


def _wave(function: Callable[[arb], arb], inner: Range) -> Range:
    values = (function(low.union(high)) for low, high in inner.intervals)
    ends = (_between(value, value) for value in values)
    return Range(tuple((max(a, -ONE), min(b, ONE)) for a, b in ends), inner.is_continuous)


_OF_RANGES: dict[str, Callable[..., Range]] = {
    "exp": lambda x: _rising(arb.exp, x),
    "log": lambda x: _rising(arb.log, _part(x)),
    "atan": lambda x: _rising(arb.atan, x),
    "tanh": lambda x: _rising(arb.tanh, x),
    "sinh": lambda x: _rising(arb.sinh, x),
    "erf": lambda x: _rising(lambda end: end.erf() if end.is_finite() else end.sgn(), x),
    "asin": lambda x: _rising(arb.asin, _part(x, -ONE, ONE)),
    "acos": lambda x: _rising(lambda end: (-end).acos(), _part(_negated(x), -ONE, ONE)),
    "acosh": lambda x: _rising(arb.acosh, _part(x, ONE)),
    "atanh": lambda x: _rising(arb.atanh, _part(x, -ONE, ONE)),
    "sin": lambda x: _wave(arb.sin, x),
    "cos": lambda x: _wave(arb.cos, x),
    "abs": lambda x: _by_sign(x, lambda part: part, is_odd=False),
    "sign": lambda x: _steps(arb.sgn, x),
    "floor": lambda x: _steps(arb.floor, x),
    "ceiling": lambda x: _steps(arb.ceil, x),
    "max": lambda x, y: _paired(lambda a, b: (max(a[0], b[0]), max(a[1], b[1])), x, y),
    "min": lambda x, y: _paired(lambda a, b: (min(a[0], b[0]), min(a[1], b[1])), x, y),
}
# These show their poles.
_QUOTIENTS = {
    "tan": "sin(x)/cos(x)",
    "cot": "cos(x)/sin(x)",
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "coth": "1/tanh(x)",
    "csch": "1/sinh(x)",
}
_REFLECTED_DIGAMMA = "digamma(1 - x) - pi*cot(pi*x)"


class _Ranging:
    """``box`` has the pieces of several letters, the graph's own among them."""

    def __init__(
        self, graph: Graph, piece: Piece, cancels: bool, box: Mapping[str, Piece] | None = None
    ) -> None:
        self.graph, self.piece, self._cancels = graph, piece, cancels
        self._box = box or {graph.letter: piece}
        self._known: dict[Node, Range] = {}

    def _varies(self, node: Node) -> bool:
        return not node.letters.isdisjoint(self._box)

    def range(self, node: Node) -> Range:
        try:
            if self._varies(node):
                if node not in self._known:
                    spend(_NODE_WORK)
                    self._known[node] = self._varying(node)
                return self._known[node]
            value = acb(self.graph.fixed(node, self.piece.bits))
        except (NoValue, Unsupported):
            return ANYTHING
        return Range((_between(value.real, value.real),)) if value.imag.is_zero() else ANYTHING

    def _varying(self, node: Node) -> Range:
        match node.op:
            case "symbol":
                low, high, _ = self._box[node.name]
                return Range((_between(arb(low), arb(high)),))
            case "add":
                return reduce(_sum, map(self.range, node.args))
            case "neg":
                return _negated(self.range(node.args[0]))
            case "mul" | "div":
                return self._quotient(node)
            case "pow":
                return self._power(node.args[0], node.args[1], False)
            case "call" if node.name == "root":
                return self._power(node.args[0], Node("div", (number(1), node.args[1])), True)
            case "call":
                return self._call(node)
            case "cases":
                return self._cases(node)
            case "integral" if len(self._box) == 1:
                return self._integral(node)
            case "solution" if node.args[1].op == "ode" and not self._varies(node.args[1]):
                return self._solution(node)
        return ANYTHING

    def _quotient(self, node: Node) -> Range:
        """Where it is 0/0 at a simple point, Taylor's theorem gives a quotient of derivatives."""
        pairs = [part.args if part.op == "div" else (part,) for part in node.args]
        tops, bottoms = [pair[0] for pair in pairs], [pair[1] for pair in pairs if pair[1:]]
        if node.op == "div":
            tops, bottoms = [node.args[0]], [node.args[1]]
        top = self._product_of(tops)
        if not bottoms:
            return top
        bottom = reduce(_product, map(self.range, bottoms))
        is_open = self._cancels and 0 in top.signs() & bottom.signs()
        if is_open and (place := self.piece.simplest()) is not None:
            above, below = (
                vanishing(self.graph, self.piece, Node("mul", (number(1), *parts)), place)
                for parts in (tops, bottoms)
            )
            for upper, lower in zip(above, below, strict=False):
                if 0 not in lower.signs():
                    return _product(upper, _reciprocal(lower))._replace(is_continuous=False)
        return _product(top, _reciprocal(bottom))

    def _product_of(self, factors: list[Node]) -> Range:
        """u log u falls from 0 as u rises from 0 to 1/e, though log u has no bound."""
        ranges = [self.range(factor) for factor in factors]
        bases = [factor.args[0] if factor.op == "neg" else factor for factor in factors]
        for index, factor in enumerate(factors):
            if (factor.op, factor.name) == ("call", "log") and factor.args[0] in bases:
                other, inner = bases.index(factor.args[0]), self.range(factor.args[0])
                if 0 in inner.signs() and 0 < inner.top < 0.3 and ranges[other].is_continuous:
                    ranges[index] = Range((_between(inner.top * inner.top.log(), ZERO),), False)
                    sign = ONE if bases[other] is factors[other] else -ONE
                    ranges[other] = Range(((sign, sign),), False)
        return reduce(_product, ranges)

    def _power(self, base: Node, exponent: Node, is_radical: bool) -> Range:
        if base == constant("e"):
            return _rising(arb.exp, self.range(exponent))
        inner = self.range(base)
        if not self._varies(exponent):
            power = self.graph.fixed(exponent, self.piece.bits)
            return _raised(inner, power, is_radical or not exponent.letters)
        if -1 in inner.signs():
            return ANYTHING
        return _rising(arb.exp, self._product_of([exponent, call("log", base)]))

    def _call(self, node: Node) -> Range:
        function = FUNCTIONS[node.name]
        if node.name in _OF_RANGES:
            return _OF_RANGES[node.name](*map(self.range, node.args))
        values = [self._ball(arg) for arg in node.args]
        for mode in (Mode.ANALYTIC, Mode.COMPLEX):
            with suppress(NoValue):
                value = acb(operations.apply(function, values, mode, True))
                if value.is_finite() and value.imag.contains(0):
                    is_smooth = all(self.range(arg).is_continuous for arg in node.args)
                    ends = _between(value.real, value.real)
                    return Range((ends,), is_smooth and mode is Mode.ANALYTIC)
        if node.name in _QUOTIENTS:
            return self.range(tree_of(_QUOTIENTS[node.name]).substitute({"x": node.args[0]}))
        if node.name == "digamma" and acb(values[0]).real < 0.5:
            return self.range(tree_of(_REFLECTED_DIGAMMA).substitute({"x": node.args[0]}))
        if node.name == "gamma" and -20 < acb(values[0]).real < 1:
            shifted = call("gamma", Node("add", (node.args[0], number(1))))
            return self.range(Node("div", (shifted, node.args[0])))
        return ANYTHING

    def _ball(self, node: Node) -> Value:
        if not self._varies(node):
            return self.graph.fixed(node, self.piece.bits)
        ends = [end for interval in self.range(node).intervals for end in interval]
        return acb(reduce(arb.union, ends or [arb.nan()]))

    def _cases(self, node: Node) -> Range:
        found: list[Interval] = []
        is_decided = True
        for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
            truth = self._truth(condition)
            if truth is not False:
                applying = self.range(value)
                found += applying.intervals
                if truth:
                    return _gathered(found, is_decided and applying.is_continuous)
                is_decided = False
        return _gathered(found, False)

    def _truth(self, condition: Node) -> bool | None:
        if not self._varies(condition):
            return self.graph.evaluator.truth(condition, self.graph.point)
        if condition.op in ("and", "or"):
            truths, decisive = set(map(self._truth, condition.args)), condition.op == "or"
            return decisive if decisive in truths else None if None in truths else not decisive
        if condition.op != "relation" or condition.name not in SIGNS_ALLOWED:
            return None
        difference, allowed = self.range(subtract(*condition.args)), SIGNS_ALLOWED[condition.name]
        if not difference.signs() & allowed:
            return False
        return True if difference.signs() <= allowed and difference.is_continuous else None

    def _solution(self, node: Node) -> Range:
        place, problem = node.args
        at_slot = node.with_args(symbol(VARIABLE), problem)
        point = {**self.graph.point, VARIABLE: self._ball(place)}
        value = acb(self.graph.evaluator.value(at_slot, point)).real
        return Range((_between(value, value),), self.range(place).is_continuous)

    def _integral(self, node: Node) -> Range:
        """An integral up to the letter, of what keeps its sign, lies between its end values."""
        body, variable, *ends = node.args
        letter = self.graph.letter
        varying = [end for end in ends if letter in end.letters]
        if letter in body.letters - {variable.name} or [end.op for end in varying] != ["symbol"]:
            return ANYTHING
        if {-1, 1} <= self.range(body.substitute({variable.name: varying[0]})).signs():
            return ANYTHING
        values = (self.graph.value(x, 60, node) for x in (self.piece.low, self.piece.high))
        return Range((_hull(acb(value).real for value in values),))
