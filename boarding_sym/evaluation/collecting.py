"""Trees as sums of products, with like terms collected and brackets left as they are.

A collected tree has the value of the original wherever that has one, and may have more: x/x is 1.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, number

MAX_MONOMIALS = 5000

Monomial = tuple[tuple[int, int], ...]  # the index of each factor, and its exponent
Polynomial = dict[Monomial, Fraction | int]


def collected(node: Node) -> Node:
    collector = Collector()
    return collector.written(collector.read(node))


def common_factor(node: Node) -> tuple[Node, Node] | None:
    """What all the terms of a sum share, and the sum without it."""
    collector = Collector()
    terms = collector.read(node)
    shared = tuple(sorted(set.intersection(*map(set, terms)))) if len(terms) > 1 else ()
    if not shared:
        return None
    rest = product_of(terms, {tuple((index, -power) for index, power in shared): 1})
    return collector.written({shared: 1}), collector.written(rest)


class Collector:
    def __init__(self) -> None:
        self.factors: list[Node] = []
        self._indices: dict[Node, int] = {}

    def factor(self, node: Node) -> Polynomial:
        if node not in self._indices:
            self._indices[node] = len(self.factors)
            self.factors.append(node)
        return {((self._indices[node], 1),): 1}

    def read(self, node: Node) -> Polynomial:
        """Brackets are not multiplied out."""
        match node.op:
            case "number":
                value = int(node.name) if node.name.isdigit() else Fraction(node.name)
                return {(): value} if value else {}
            case "add":
                return sum_of(map(self.read, node.args))
            case "neg":
                return product_of({(): -1}, self.read(node.args[0]))
            case "mul":
                return reduce(product_of, (self._power(arg, 1) for arg in node.args))
            case "div":
                return product_of(self._power(node.args[0], 1), self._power(node.args[1], -1))
            case "pow" if (exponent := small_integer(node.args[1])) is not None:
                return self._power(node.args[0], exponent)
        return self.factor(node)

    def _power(self, base: Node, exponent: int) -> Polynomial:
        if not exponent:
            return {(): 1}
        read = self.read(base)
        if not read and exponent > 0:
            return {}
        ((monomial, scale),) = (read if len(read) == 1 else self.factor(base)).items()
        if exponent != 1 and scale != 1:
            if abs(exponent) * max(map(int.bit_length, scale.as_integer_ratio())) > 10_000:
                ((monomial, scale),) = self.factor(base).items()
            scale = Fraction(scale) ** exponent
        return {tuple((index, power * exponent) for index, power in monomial): scale}

    def written(self, polynomial: Polynomial) -> Node:
        terms = []
        for monomial, scale in polynomial.items():
            top = [_raised(self.factors[i], power) for i, power in monomial if power > 0]
            bottom = [_raised(self.factors[i], -power) for i, power in monomial if power < 0]
            top[:0] = [number(abs(scale.numerator))] * (abs(scale.numerator) != 1 or not top)
            bottom[:0] = [number(scale.denominator)] * (scale.denominator != 1)
            term = joined("mul", top)
            term = Node("div", (term, joined("mul", bottom))) if bottom else term
            terms.append(Node("neg", (term,)) if scale < 0 else term)
        return joined("add", terms) if terms else number(0)

    def plus(self, node: Node, step: int) -> Node:
        """With its numbers collected, so that n - 1 + 1 and n are one factor."""
        return self.written(sum_of([self.read(node), {(): step}]))


def small_integer(node: Node) -> int | None:
    if node.op == "neg":
        inner = small_integer(node.args[0])
        return None if inner is None else -inner
    is_small = node.op == "number" and node.name.isdigit() and len(node.name) < 7
    return int(node.name) if is_small else None


def _raised(base: Node, exponent: int) -> Node:
    return base if exponent == 1 else Node("pow", (base, number(exponent)))


def joined(op: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node(op, tuple(parts))


def merged(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    powers = dict(first)
    for index, power in second:
        powers[index] = powers.get(index, 0) + power
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def product_of(first: Polynomial, second: Polynomial) -> Polynomial:
    return sum_of({merged(a, b): x * y for b, y in second.items()} for a, x in first.items())


def sum_of(parts: Iterable[Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for part in parts:
        for monomial, scale in part.items():
            total[monomial] = total.get(monomial, 0) + scale
    if len(total) > MAX_MONOMIALS:
        raise Unsupported("a derivative has too many terms")
    return {monomial: scale for monomial, scale in total.items() if scale}
