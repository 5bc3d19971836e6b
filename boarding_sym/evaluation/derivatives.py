"""Differentiation from tree to tree. It shares no code with the prover, which uses SymPy's.

A result is right wherever it has a value and ``away_from_corners`` of the function has one too.
What has no rule, or none that is sure to apply, stays a ``derivative`` node for the evaluator.
"""

from functools import lru_cache

from boarding_sym.evaluation.collecting import (
    Collector,
    Polynomial,
    joined,
    merged,
    product_of,
    small_integer,
    sum_of,
)
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.singularities import corners_of, own_corners
from boarding_sym.evaluation.solving.problems import slope_of
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, call, constant, fresh_symbol, number, subtract, symbol

_ENTIRE = frozenset({"exp", "sin", "cos", "sinh", "cosh", "erf", "erfc"})
_STEPS = frozenset({"sign", "floor", "ceiling"})
_LINEAR = frozenset({"re", "im", "conjugate"})
NOT_HOLOMORPHIC = _LINEAR | {"abs", "sign", "arg"}


@lru_cache(maxsize=4096)
def differentiate(
    body: Node, variable: str, times: int = 1, is_complex: bool = False, formally: bool = False
) -> Node:
    """``formally`` also passes under integrals and series where that may be wrong."""
    return _Differentiator(variable, is_complex, formally).derivative(body, times)


class _Differentiator(Collector):
    """Without like terms collected, the tenth derivative of a product has a thousand terms."""

    def __init__(self, variable: str, is_complex: bool, formally: bool) -> None:
        super().__init__()
        self.variable, self.is_complex, self.formally = variable, is_complex, formally
        self._slopes: dict[int, Polynomial] = {}

    def derivative(self, node: Node, times: int = 1) -> Node:
        if not times:
            return node
        polynomial = self.read(node)
        for _ in range(times):
            polynomial = self._derived(polynomial)
        return self.written(polynomial)

    def _derived(self, polynomial: Polynomial) -> Polynomial:
        return sum_of(
            product_of({merged(monomial, ((index, -1),)): scale * power}, slope)
            for monomial, scale in polynomial.items()
            for index, power in monomial
            if (slope := self._slope(index))
        )

    def _slope(self, index: int) -> Polynomial:
        if index not in self._slopes:
            node = self.factors[index]
            self._slopes[index] = self._rule(node) if self.variable in node.letters else {}
        return self._slopes[index]

    def _chained(self, *pairs: tuple[Node, Node]) -> Polynomial:
        """The sum of each outer derivative times the derivative of its inner function."""
        return sum_of(
            product_of(self.read(outer), self._derived(self.read(inner)))
            for outer, inner in pairs
            if self.variable in inner.letters
        )

    def _left_undone(self, node: Node) -> Polynomial:
        variable = symbol(self.variable)
        if node.op == "derivative" and node.args[1] == variable:
            return self.factor(node.with_args(node.args[0], variable, self.plus(node.args[2], 1)))
        return self.factor(Node("derivative", (node, variable, number(1))))

    def _inside(self, node: Node) -> Polynomial:
        """The operator applied to the derivative of its body."""
        inner = self.derivative(node.args[0])
        return {} if inner == number(0) else self.factor(node.with_args(inner, *node.args[1:]))

    def _rule(self, node: Node) -> Polynomial:
        match node.op:
            case "symbol":
                return {(): 1}
            case "add" | "neg" | "mul" | "div":
                return self._derived(self.read(node))
            case "pow":
                return self._of_power(node)
            case "call":
                return self._of_call(node)
            case "cases":
                parts = (a if j % 2 else self.derivative(a) for j, a in enumerate(node.args))
                return self.factor(node.with_args(*parts))
            case "antiderivative":
                is_undone = node.args[1].name == self.variable
                return self.read(node.args[0]) if is_undone else self._inside(node)
            case "derivative":
                return self._of_derivative(node)
            case "solution" if self.variable not in node.args[1].letters and (f := slope_of(node)):
                return self._chained((f, node.args[0]))
            case "apply" | "limit" | "extremum" | "solution":
                return self._left_undone(node)
            case "at" | "integral" | "sum" | "product":
                return self._of_operator(node)
        raise Unsupported(f"this {node.op} cannot be differentiated")

    def _of_power(self, node: Node) -> Polynomial:
        base, exponent = node.args
        if small_integer(exponent) is not None:
            return self._derived(self.read(node))
        lowered = Node("mul", (exponent, node.with_args(base, self.plus(exponent, -1))))
        scaled = node if base == constant("e") else Node("mul", (node, call("log", base)))
        return self._chained((lowered, base), (scaled, exponent))

    def _of_call(self, node: Node) -> Polynomial:
        if node.name in _LINEAR:
            return self._inside(node)
        if node.name == "arg" or (self.is_complex and node.name in NOT_HOLOMORPHIC):
            (inner,) = node.args
            rate = Node("div", (self.derivative(inner), inner))
            turning = call("im", rate)
            slopes = {"abs": (node, call("re", rate)), "sign": (node, constant("i"), turning)}
            return self.read(joined("mul", [*slopes.get(node.name, (turning,))]))
        if node.name in _STEPS:
            return {}
        if node.name == "abs":
            return self._chained((call("sign", *node.args), node.args[0]))
        function = FUNCTIONS[node.name]
        args = [arg if self.variable in arg.letters else self.plus(arg, 0) for arg in node.args]
        moving = [place for place, arg in enumerate(args) if self.variable in arg.letters]
        pairs = [(slope, args[place]) for place in moving if (slope := function.slope(place, args))]
        if len(pairs) == len(moving):
            return self._chained(*pairs)
        restated = function.restated(args)
        if restated and self._may_stand_in(restated):
            return self._derived(self.read(restated))
        return self._left_undone(node)

    def _may_stand_in(self, restated: Node) -> bool:
        """The table's formulas take principal values, which the reals may not share."""
        return "cases" not in restated.ops and (
            self.is_complex
            or not any(
                part == constant("i")
                or (part.op == "pow" and "div" in part.args[1].ops)
                or (part.name == "root" and part.args[1] != number(2))
                for part in restated.walk()
            )
        )

    def _of_derivative(self, node: Node) -> Polynomial:
        body, variable, order = node.args
        if self.variable not in body.letters:
            return {}
        times = small_integer(order)
        if times is None or times < 0:
            is_same = variable.name == self.variable
            return self._left_undone(node) if is_same else self._inside(node)
        done = differentiate(body, variable.name, times, self.is_complex, self.formally)
        if done.op == "derivative" and done.args[:2] == node.args[:2]:
            return self._left_undone(node)
        return self._derived(self.read(done))

    def _of_operator(self, node: Node) -> Polynomial:
        body, bound, *ends = node.args
        moves = self.variable in body.letters - {bound.name}
        is_sure = self.formally or may_exchange(node, self.variable)
        if node.op == "at" and (is_sure or not moves):
            slope = node.with_args(Node("derivative", (body, bound, number(1))), bound, *ends)
            return sum_of([self._inside(node) if moves else {}, self._chained((slope, ends[0]))])
        if node.op == "integral" and (is_sure or not moves):
            lower, upper = (body.substitute({bound.name: end}) for end in ends)
            rim = self._chained((upper, ends[1]), (Node("neg", (lower,)), ends[0]))
            return sum_of([self._inside(node) if moves else {}, rim])
        if any(self.variable in end.letters for end in ends) and node.op in ("sum", "product"):
            raise Unsupported(f"a {node.op} cannot be differentiated in its limits")
        if not is_sure or node.op == "at":
            return self._left_undone(node)
        if node.op == "sum":
            return self._inside(node)
        index = fresh_symbol(node.letters | body.letters)
        rate = Node("div", (self.derivative(body), body)).substitute({bound.name: index})
        return product_of(self.factor(node), self.factor(Node("sum", (rate, index, *ends))))


def may_exchange(operator: Node, variable: str) -> bool:
    """Whether the derivative passes under the operator whatever the values of the letters."""
    body, bound, *ends = operator.args
    if any(constant("infinity") in end.walk() for end in ends) or operator.op == "limit":
        return False
    # A factor without the variable is a fixed weight, and may be as rough as it likes.
    factors = body.args if body.op == "mul" else (body,)
    if body.op == "div" and variable not in body.args[1].letters:
        factors = body.args[:1]
    names = frozenset({variable, bound.name})
    return operator.op != "integral" or all(
        _is_entire(factor, names) for factor in factors if variable in factor.letters
    )


def _is_entire(node: Node, names: frozenset[str]) -> bool:
    """Unknown functions are taken to be smooth."""
    if not node.letters & names or node.op == "symbol":
        return True
    if node.op == "div" and node.args[1].letters & names:
        return False
    if node.op == "pow":
        base, exponent = node.args
        if base.letters & names and not exponent.name.isdigit():
            return False
    elif node.op in ("integral", "sum", "at"):
        names |= {node.args[1].name}
        if any(constant("infinity") in end.walk() for end in node.args[2:]):
            return False
    elif node.op not in ("add", "mul", "neg", "div", "apply", "derivative") and (
        node.op != "call" or node.name not in _ENTIRE
    ):
        return False
    return all(_is_entire(arg, names) for arg in node.args)


def _exactly_zero_on(corner: Node) -> Node:
    """No ball shows that sin(pi u) is zero, so whole numbers are told by their fractional part."""
    if corner.name == "sin" and corner.args[0].args[:1] == (constant("pi"),):
        inner = corner.args[0].args[-1]
        if corner.args[0] == Node("mul", (constant("pi"), inner)):
            return subtract(inner, call("floor", inner))
    return corner


def has_moving_corner(operator: Node, variable: str) -> bool:
    """As the integral of |x - t| over t has; the derivative then has terms that no rule gives."""
    return any(
        variable in corner.letters and not corner.letters <= operator.letters
        for corner in corners_of(operator)
    )


@lru_cache(maxsize=4096)
def away_from_corners(node: Node, variable: str) -> Node:
    """A tree that has a value where the function has one and the variable is on no corner."""
    if variable not in node.letters or not node.args:
        return node
    if node.op == "antiderivative":
        return away_from_corners(node.args[0], variable)
    corners = [corner for corner in own_corners(node) if variable in corner.letters]
    if node.op in ("integral", "at"):
        body, bound, *ends = node.args
        guarded = away_from_corners(body, bound.name)
        moving = (end for end in ends if variable in end.letters and guarded != body)
        parts = [guarded.substitute({bound.name: end}) for end in moving]
        inner = [c for c in corners_of(body) if bound.name not in c.letters]
        corners = [c for c in inner if variable in c.letters <= node.letters]
        parts.append(node.with_args(body, bound, *(away_from_corners(e, variable) for e in ends)))
        if "antiderivative" in body.ops:
            parts[-1] = node.with_args(guarded, bound, *ends)
    elif node.op in ("limit", "extremum"):
        parts = [node]
    else:
        parts = [node.with_args(*(away_from_corners(arg, variable) for arg in node.args))]
    return joined(
        "add", [*parts, *(Node("div", (number(0), _exactly_zero_on(corner))) for corner in corners)]
    )
