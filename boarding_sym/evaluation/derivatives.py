"""Differentiation from tree to tree. It shares no code with the prover, which uses SymPy's.

A result is right wherever it has a value and ``away_from_corners`` of the function has one too.
What has no rule, or none that is sure to apply, stays a ``derivative`` node for the evaluator.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, reduce

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, call, constant, fresh_symbol, number, subtract, symbol

MAX_MONOMIALS = 5000
_ENTIRE = frozenset({"exp", "sin", "cos", "sinh", "cosh", "erf", "erfc"})
_STEPS = frozenset({"sign", "floor", "ceiling"})
_LINEAR = frozenset({"re", "im", "conjugate"})
NOT_HOLOMORPHIC = _LINEAR | {"abs", "sign", "arg"}

# Like terms are collected, or the tenth derivative of a product would have a thousand terms.
Monomial = tuple[tuple[int, int], ...]  # the index of each factor, and its exponent
Polynomial = dict[Monomial, Fraction | int]


@lru_cache(maxsize=4096)
def differentiate(
    body: Node, variable: str, times: int = 1, is_complex: bool = False, formally: bool = False
) -> Node:
    """``formally`` also passes under integrals and series where that may be wrong."""
    return _Differentiator(variable, is_complex, formally).derivative(body, times)


class _Differentiator:
    def __init__(self, variable: str, is_complex: bool, formally: bool) -> None:
        self.variable, self.is_complex, self.formally = variable, is_complex, formally
        self._factors: list[Node] = []
        self._indices: dict[Node, int] = {}
        self._slopes: dict[int, Polynomial] = {}

    def derivative(self, node: Node, times: int = 1) -> Node:
        if not times:
            return node
        polynomial = self._read(node)
        for _ in range(times):
            polynomial = self._derived(polynomial)
        return self._written(polynomial)

    def _factor(self, node: Node) -> Polynomial:
        if node not in self._indices:
            self._indices[node] = len(self._factors)
            self._factors.append(node)
        return {((self._indices[node], 1),): 1}

    def _read(self, node: Node) -> Polynomial:
        """Brackets are not multiplied out."""
        match node.op:
            case "number":
                value = int(node.name) if node.name.isdigit() else Fraction(node.name)
                return {(): value} if value else {}
            case "add":
                return _sum(map(self._read, node.args))
            case "neg":
                return _product({(): -1}, self._read(node.args[0]))
            case "mul":
                return reduce(_product, (self._power(arg, 1) for arg in node.args))
            case "div":
                return _product(self._power(node.args[0], 1), self._power(node.args[1], -1))
            case "pow" if (exponent := _small_integer(node.args[1])) is not None:
                return self._power(node.args[0], exponent)
        return self._factor(node)

    def _power(self, base: Node, exponent: int) -> Polynomial:
        if not exponent:
            return {(): 1}
        read = self._read(base)
        if not read and exponent > 0:
            return {}
        ((monomial, scale),) = (read if len(read) == 1 else self._factor(base)).items()
        if exponent != 1 and scale != 1:
            if abs(exponent) * max(map(int.bit_length, scale.as_integer_ratio())) > 10_000:
                ((monomial, scale),) = self._factor(base).items()
            scale = Fraction(scale) ** exponent
        return {tuple((index, power * exponent) for index, power in monomial): scale}

    def _written(self, polynomial: Polynomial) -> Node:
        terms = []
        for monomial, scale in polynomial.items():
            top = [_raised(self._factors[i], power) for i, power in monomial if power > 0]
            bottom = [_raised(self._factors[i], -power) for i, power in monomial if power < 0]
            top[:0] = [number(abs(scale.numerator))] * (abs(scale.numerator) != 1 or not top)
            bottom[:0] = [number(scale.denominator)] * (scale.denominator != 1)
            term = _joined("mul", top)
            term = Node("div", (term, _joined("mul", bottom))) if bottom else term
            terms.append(Node("neg", (term,)) if scale < 0 else term)
        return _joined("add", terms) if terms else number(0)

    def _plus(self, node: Node, step: int) -> Node:
        """With its numbers collected, so that n - 1 + 1 and n are one factor."""
        return self._written(_sum([self._read(node), {(): step}]))

    def _derived(self, polynomial: Polynomial) -> Polynomial:
        return _sum(
            _product({_merged(monomial, ((index, -1),)): scale * power}, slope)
            for monomial, scale in polynomial.items()
            for index, power in monomial
            if (slope := self._slope(index))
        )

    def _slope(self, index: int) -> Polynomial:
        if index not in self._slopes:
            node = self._factors[index]
            self._slopes[index] = self._rule(node) if self.variable in node.letters else {}
        return self._slopes[index]

    def _chained(self, *pairs: tuple[Node, Node]) -> Polynomial:
        """The sum of each outer derivative times the derivative of its inner function."""
        return _sum(
            _product(self._read(outer), self._derived(self._read(inner)))
            for outer, inner in pairs
            if self.variable in inner.letters
        )

    def _left_undone(self, node: Node) -> Polynomial:
        variable = symbol(self.variable)
        if node.op == "derivative" and node.args[1] == variable:
            return self._factor(node.with_args(node.args[0], variable, self._plus(node.args[2], 1)))
        return self._factor(Node("derivative", (node, variable, number(1))))

    def _inside(self, node: Node) -> Polynomial:
        """The operator applied to the derivative of its body."""
        inner = self.derivative(node.args[0])
        return {} if inner == number(0) else self._factor(node.with_args(inner, *node.args[1:]))

    def _rule(self, node: Node) -> Polynomial:
        match node.op:
            case "symbol":
                return {(): 1}
            case "add" | "neg" | "mul" | "div":
                return self._derived(self._read(node))
            case "pow":
                return self._of_power(node)
            case "call":
                return self._of_call(node)
            case "cases":
                parts = (a if j % 2 else self.derivative(a) for j, a in enumerate(node.args))
                return self._factor(node.with_args(*parts))
            case "antiderivative":
                is_undone = node.args[1].name == self.variable
                return self._read(node.args[0]) if is_undone else self._inside(node)
            case "derivative":
                return self._of_derivative(node)
            case "apply" | "limit":
                return self._left_undone(node)
            case "at" | "integral" | "sum" | "product":
                return self._of_operator(node)
        raise Unsupported(f"this {node.op} cannot be differentiated")

    def _of_power(self, node: Node) -> Polynomial:
        base, exponent = node.args
        if _small_integer(exponent) is not None:
            return self._derived(self._read(node))
        lowered = Node("mul", (exponent, node.with_args(base, self._plus(exponent, -1))))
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
            return self._read(_joined("mul", [*slopes.get(node.name, (turning,))]))
        if node.name in _STEPS:
            return {}
        if node.name == "abs":
            return self._chained((call("sign", *node.args), node.args[0]))
        function = FUNCTIONS[node.name]
        args = [arg if self.variable in arg.letters else self._plus(arg, 0) for arg in node.args]
        moving = [place for place, arg in enumerate(args) if self.variable in arg.letters]
        pairs = [(slope, args[place]) for place in moving if (slope := function.slope(place, args))]
        if len(pairs) == len(moving):
            return self._chained(*pairs)
        restated = function.restated(args)
        if restated and self._may_stand_in(restated):
            return self._derived(self._read(restated))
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
        times = _small_integer(order)
        if times is None or times < 0:
            is_same = variable.name == self.variable
            return self._left_undone(node) if is_same else self._inside(node)
        done = differentiate(body, variable.name, times, self.is_complex, self.formally)
        if done.op == "derivative" and done.args[:2] == node.args[:2]:
            return self._left_undone(node)
        return self._derived(self._read(done))

    def _of_operator(self, node: Node) -> Polynomial:
        body, bound, *ends = node.args
        moves = self.variable in body.letters - {bound.name}
        is_sure = self.formally or may_exchange(node, self.variable)
        if node.op == "at" and (is_sure or not moves):
            slope = node.with_args(Node("derivative", (body, bound, number(1))), bound, *ends)
            return _sum([self._inside(node) if moves else {}, self._chained((slope, ends[0]))])
        if node.op == "integral" and (is_sure or not moves):
            lower, upper = (body.substitute({bound.name: end}) for end in ends)
            rim = self._chained((upper, ends[1]), (Node("neg", (lower,)), ends[0]))
            return _sum([self._inside(node) if moves else {}, rim])
        if any(self.variable in end.letters for end in ends) and node.op in ("sum", "product"):
            raise Unsupported(f"a {node.op} cannot be differentiated in its limits")
        if not is_sure or node.op == "at":
            return self._left_undone(node)
        if node.op == "sum":
            return self._inside(node)
        index = fresh_symbol(node.letters | body.letters)
        rate = Node("div", (self.derivative(body), body)).substitute({bound.name: index})
        return _product(self._factor(node), self._factor(Node("sum", (rate, index, *ends))))


def may_exchange(operator: Node, variable: str) -> bool:
    """Whether the derivative passes under the operator whatever the values of the letters."""
    body, bound, *ends = operator.args
    if any(constant("infinity") in end.walk() for end in ends) or operator.op == "limit":
        return False
    return operator.op != "integral" or _is_entire(body, frozenset({variable, bound.name}))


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


def own_corners(node: Node) -> Iterator[Node]:
    """Expressions that vanish where this very node may have a corner or a jump."""
    if node.op == "cases":
        conditions = (part for condition in node.args[1::2] for part in condition.walk())
        finite = (c for c in conditions if constant("infinity") not in c.walk())
        yield from (subtract(*c.args) for c in finite if c.op == "relation")
    elif node.name == "root" or (node.op == "pow" and _small_integer(node.args[1]) is None):
        factors = node.args[0].args if node.args[0].op == "mul" else node.args[:1]
        yield from (f.args[0] for f in factors if f.op == "pow" and f.args[1].name.isdigit())
    elif node.op != "call":
        return
    elif node.name in ("abs", "sign", "atan2", "acot"):
        yield node.args[0]
    elif node.name in ("floor", "ceiling"):
        yield call("sin", Node("mul", (constant("pi"), node.args[0])))
    elif node.name in FUNCTIONS and not FUNCTIONS[node.name].smooth:
        restated = FUNCTIONS[node.name].restated(node.args)
        inner = {part for arg in node.args for part in arg.walk()}
        parts = (part for part in restated.walk() if part not in inner) if restated else ()
        yield from (corner for part in parts for corner in own_corners(part))


def corners_of(body: Node) -> Iterator[Node]:
    """Expressions at whose sign changes the body may have a corner or a jump."""
    return (corner for node in body.walk() for corner in own_corners(node))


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
    elif node.op == "limit":
        parts = [node]
    else:
        parts = [node.with_args(*(away_from_corners(arg, variable) for arg in node.args))]
    return _joined(
        "add", [*parts, *(Node("div", (number(0), _exactly_zero_on(corner))) for corner in corners)]
    )


def _small_integer(node: Node) -> int | None:
    if node.op == "neg":
        inner = _small_integer(node.args[0])
        return None if inner is None else -inner
    is_small = node.op == "number" and node.name.isdigit() and len(node.name) < 7
    return int(node.name) if is_small else None


def _raised(base: Node, exponent: int) -> Node:
    return base if exponent == 1 else Node("pow", (base, number(exponent)))


def _joined(op: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node(op, tuple(parts))


def _merged(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    powers = dict(first)
    for index, power in second:
        powers[index] = powers.get(index, 0) + power
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def _product(first: Polynomial, second: Polynomial) -> Polynomial:
    return _sum({_merged(a, b): x * y for b, y in second.items()} for a, x in first.items())


def _sum(parts: Iterable[Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for part in parts:
        for monomial, scale in part.items():
            total[monomial] = total.get(monomial, 0) + scale
    if len(total) > MAX_MONOMIALS:
        raise Unsupported("a derivative has too many terms")
    return {monomial: scale for monomial, scale in total.items() if scale}
