"""An expression near an end of its range, as a few exact terms and a remainder that is enclosed.

The letter is a function of t, and every enclosure holds for all t beyond a start. So the sign of
2^x - x^10, or of sin(x)/x - 1 next to 0, is certain on a whole stretch, where intervals alone
meet infinity less infinity, or 0/0.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cmp_to_key, reduce
from math import factorial
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from boarding_sym.budget import spend
from boarding_sym.evaluation.collecting import Polynomial, product_of, sum_of
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.evaluation.regions.scales import (
    LOG_LOG,
    MINUS_ONE,
    ONE,
    ROOT_OF_LOG,
    UNIT,
    Constants,
    Scale,
    Scales,
    as_rational,
    growing_as,
    raised,
    rate_of,
    scale_of,
    times,
)
from boarding_sym.evaluation.solving.boxes import continued
from boarding_sym.evaluation.solving.graph import Graph
from boarding_sym.evaluation.values import Imprecise, NoValue
from boarding_sym.tree import Node, call, constant, number, symbol

Term = tuple[Scale, Polynomial]
Remainder = tuple[Scale, arb]

_ARGUMENT = symbol("#")
_TERM_WORK = 40
# For a large positive x. Each theta is some number between -1 and 1.
_THETA = Node("enclosure", name="0 +/- 1")
_FOR_LARGE = {
    "sin": "theta",
    "cos": "theta",
    "atan": "pi/2 - atan(1/x)",
    "asinh": "log(x + sqrt(x**2 + 1))",
    "acosh": "log(x + sqrt(x**2 - 1))",
    "erf": "1 - exp(-x**2)*(1 + theta/x**2)/(x*sqrt(pi))",
    "loggamma": "(x - 1/2)*log(x) - x + log(2*pi)/2 + 1/(12*x) + theta/x**3",
    "gamma": "exp(loggamma(x))",
    "besselj": "theta/x**(1/3)",  # Landau's bound, for an order that is not negative
    "lambertw": "log(x)*(3 + theta)/4",
}
_PARITY = {"sin": -1, "cos": 1, "atan": -1, "asinh": -1, "erf": -1}


class Expansion(NamedTuple):
    """The terms outgrow each other in their order, and all outgrow the remainder."""

    terms: tuple[Term, ...] = ()
    remainder: Remainder | None = None

    @property
    def scale(self) -> Scale:
        return self.terms[0][0] if self.terms else self.remainder[0] if self.remainder else UNIT


class Expander:
    """The letter is ``end + side/t``, or without an end ``side * t``. Raises NoValue on failure."""

    def __init__(self, graph: Graph, end: Node | None, side: int, start: arb, length: int) -> None:
        self._graph, self._length = graph, length
        self._constants = Constants(graph)
        self._scales = Scales(self._constants, start)
        terms: list[Term] = [(growing_as((-1 if end else 1, 0)), {(): side})]
        terms += [(UNIT, self._constants.read(end))] if end else []
        self._known = {symbol(graph.letter): self._gathered(terms)}

    def sign(self, node: Node) -> int | None:
        """The sign that it has for all t beyond the start, if that is shown."""
        weight = self._weight(self._of(node))
        return 1 if weight > 0 else -1 if weight < 0 else 0 if weight.is_zero() else None

    def limit(self, node: Node) -> Node:
        """A constant, which may be infinite."""
        expansion = self._of(node)
        if self._scales.order(expansion.scale, UNIT) > 0 and (sign := self.sign(node)):
            return constant("infinity") if sign > 0 else Node("neg", (constant("infinity"),))
        large, steady, rest = self._by_size(expansion)
        if large or (rest.remainder and self._scales.order(rest.remainder[0], UNIT) >= 0):
            raise Imprecise("the limit was not found")
        return self._constants.written(steady)

    def _of(self, node: Node) -> Expansion:
        if node not in self._known:
            self._known[node] = self._expanded(node)
        return self._known[node]

    def _expanded(self, node: Node) -> Expansion:
        if node == _THETA:
            return Expansion((), (UNIT, arb(0, 1)))
        if self._is_fixed(node):
            return self._gathered([(UNIT, self._constants.read(node))])
        match node.op:
            case "add":
                return self._sum(map(self._of, node.args))
            case "neg":
                return self._scaled(self._of(node.args[0]), MINUS_ONE)
            case "mul":
                return reduce(self._product, map(self._of, node.args))
            case "div":
                top, bottom = map(self._of, node.args)
                return self._product(top, self._power(bottom, MINUS_ONE))
            case "pow" if node.args[0] == constant("e"):
                return self._exp(self._of(node.args[1]))
            case "pow" if self._is_fixed(node.args[1]):
                return self._power(self._of(node.args[0]), self._constants.read(node.args[1]))
            case "pow":
                return self._exp(self._of(Node("mul", (node.args[1], call("log", node.args[0])))))
            case "call":
                return self._call(node)
        raise Imprecise(f"this {node.op} has no expansion")

    def _is_fixed(self, node: Node) -> bool:
        return self._graph.letter not in node.letters and "enclosure" not in node.ops

    def _gathered(self, terms: Iterable[Term], remainders: Iterable[Remainder] = ()) -> Expansion:
        order, by_growth = self._scales.order, cmp_to_key(self._scales.order)
        merged: list[Term] = []
        for scale, weight in sorted(terms, key=lambda term: by_growth(term[0]), reverse=True):
            spend(_TERM_WORK * (1 + len(weight)))
            if merged and not order(merged[-1][0], scale):
                weight = sum_of([merged.pop()[1], weight])
            merged.append((scale, weight))
        rest = list(remainders)
        floor = max((scale for scale, _ in rest), key=by_growth, default=None)
        kept: list[Term] = []
        for scale, weight in merged:
            if len(kept) == self._length or (floor is not None and order(scale, floor) <= 0):
                rest += [(scale, self._constants.ball(weight))] * bool(weight)
            elif not self._constants.is_zero(weight):
                kept.append((scale, weight))
        if not rest:
            return Expansion(tuple(kept))
        top = max((scale for scale, _ in rest), key=by_growth)
        return Expansion(tuple(kept), (top, self._in_units_of(top, rest)))

    def _in_units_of(self, unit: Scale, parts: Iterable[Remainder]) -> arb:
        return sum((weight * self._scales.share(scale, unit) for scale, weight in parts), arb(0))

    def _weight(self, expansion: Expansion, unit: Scale | None = None) -> arb:
        """An enclosure of the whole, divided by its own scale or by a faster one."""
        parts = [(scale, self._constants.ball(weight)) for scale, weight in expansion.terms]
        parts += [expansion.remainder] if expansion.remainder else []
        return self._in_units_of(expansion.scale if unit is None else unit, parts)

    def _sum(self, parts: Iterable[Expansion]) -> Expansion:
        listed = list(parts)
        remainders = (part.remainder for part in listed if part.remainder)
        return self._gathered((term for part in listed for term in part.terms), remainders)

    def _scaled(self, inner: Expansion, factor: Polynomial, scale: Scale = UNIT) -> Expansion:
        return self._product(inner, Expansion(((scale, factor),) if factor else ()))

    def _product(self, left: Expansion, right: Expansion) -> Expansion:
        terms = ((times(s, t), product_of(a, b)) for s, a in left.terms for t, b in right.terms)
        remainders = [
            (times(rest[0], other.scale), rest[1] * self._weight(other))
            for rest, other in ((left.remainder, right), (right.remainder, Expansion(left.terms)))
            if rest and other != Expansion()
        ]
        return self._gathered(terms, remainders)

    def _by_size(self, inner: Expansion) -> tuple[list[Term], Polynomial, Expansion]:
        """The terms that grow, the constant one, and the rest."""
        sized = [(self._scales.order(term[0], UNIT), term) for term in inner.terms]
        large, steady, small = ([t for size, t in sized if size == n] for n in (1, 0, -1))
        return large, steady[0][1] if steady else {}, Expansion(tuple(small), inner.remainder)

    def _composed(self, function: Node, inner: Expansion) -> Expansion:
        """A function of ``_ARGUMENT`` at what stays bounded, by Taylor's theorem."""
        if self._scales.order(inner.scale, UNIT) > 0:
            raise Imprecise("the argument is not bounded")
        _, steady, small = self._by_size(inner)
        reach = self._constants.ball(steady) + self._weight(small, UNIT)
        if small.remainder and not self._scales.order(small.scale, UNIT):
            return Expansion((), (UNIT, self._enclosed(function, reach)))
        reach = reach.union(self._constants.ball(steady))
        self._enclosed(function, reach)
        centre, power = {_ARGUMENT.name: self._constants.written(steady)}, Expansion(((UNIT, ONE),))
        graph, parts = Graph(function, _ARGUMENT.name, self._graph.point), []
        for order in range(self._length):
            slope = self._constants.read(graph.derivative(function, order).substitute(centre))
            parts.append(
                self._scaled(power, product_of(slope, {(): Fraction(1, factorial(order))}))
            )
            power = self._product(power, small)
        last = self._enclosed(graph.derivative(function, self._length), reach)
        rest = Expansion((), (UNIT, last / factorial(self._length)))
        return self._sum([*parts, self._product(rest, power)])

    def _enclosed(self, function: Node, reach: arb) -> arb:
        value = continued(Graph(function, _ARGUMENT.name, self._graph.point), acb(reach), ctx.prec)
        if value is None or not value.imag.contains(0):
            raise Imprecise("the function may not be analytic here")
        return value.real

    def _normalised(self, inner: Expansion) -> tuple[Scale, Polynomial, Expansion]:
        """The leading term, and the whole divided by it."""
        scale, weight = inner.terms[0] if inner.terms else (inner.scale, ONE)
        inverse = self._constants.inverse(weight)
        return scale, weight, self._scaled(inner, inverse, raised(scale, MINUS_ONE))

    def _power(self, base: Expansion, exponent: Polynomial) -> Expansion:
        whole = as_rational(exponent)
        if isinstance(whole, Fraction | int) and whole in range(1, 5):
            return reduce(self._product, [base] * int(whole))
        scale, weight, ratio = self._normalised(base)
        power = Node("pow", (_ARGUMENT, self._constants.written(exponent)))
        leading = self._constants.read(
            power.substitute({_ARGUMENT.name: self._constants.written(weight)})
        )
        leading = self._constants.inverse(weight) if whole == -1 else leading
        return self._scaled(self._composed(power, ratio), leading, raised(scale, exponent))

    def _exp(self, inner: Expansion) -> Expansion:
        large, _, _ = self._by_size(inner)
        bounded = inner._replace(terms=inner.terms[len(large) :])
        scale = scale_of({rate_of(scale): weight for scale, weight in large})
        return self._scaled(self._composed(call("exp", _ARGUMENT), bounded), ONE, scale)

    def _log(self, inner: Expansion) -> Expansion:
        scale, weight, ratio = self._normalised(inner)
        terms = [(growing_as(rate), dict(each)) for rate, each in scale if rate != LOG_LOG]
        terms.append((UNIT, self._constants.read(call("log", self._constants.written(weight)))))
        slowest = [
            (growing_as(ROOT_OF_LOG), self._constants.ball(dict(each)) * arb(0).union(1))
            for rate, each in scale
            if rate == LOG_LOG
        ]
        bounded = self._composed(call("log", _ARGUMENT), ratio)
        return self._sum([self._gathered(terms, slowest), bounded])

    def _call(self, node: Node) -> Expansion:
        first, last = node.args[0], node.args[-1]
        if node.name == "root":
            return self._of(Node("pow", (first, Node("div", (number(1), last)))))
        if node.name in ("exp", "log"):
            return (self._exp if node.name == "exp" else self._log)(self._of(last))
        inner = self._of(last)
        is_large = self._scales.order(inner.scale, UNIT) > 0
        has_order = len(node.args) == 1 or (self._is_fixed(first) and self.sign(first) in (0, 1))
        if is_large and has_order and node.name in _FOR_LARGE:
            if self.sign(last) == -1 and node.name in _PARITY:
                mirrored = self._of(node.with_args(Node("neg", (last,))))
                return self._scaled(mirrored, {(): _PARITY[node.name]})
            inverse = self._power(inner, MINUS_ONE)
            if self.sign(last) == 1 and self._weight(inverse, UNIT) < fmpq(1, 3):
                form = tree_of(_FOR_LARGE[node.name])
                return self._of(form.substitute({"x": last, "theta": _THETA}))
        elif not is_large and all(map(self._is_fixed, node.args[:-1])):
            try:
                return self._composed(node.with_args(*node.args[:-1], _ARGUMENT), inner)
            except NoValue:
                if node.name == "gamma" and -20 < self._weight(inner, UNIT) < 1:
                    shifted = call("gamma", Node("add", (last, number(1))))
                    return self._of(Node("div", (shifted, last)))
        restated = FUNCTIONS[node.name].restated(node.args)
        if restated and constant("i") not in restated.walk():
            return self._of(restated)
        raise Imprecise(f"{node.name} has no expansion here")
