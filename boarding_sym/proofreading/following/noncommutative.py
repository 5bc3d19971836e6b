"""Algebra that never changes the order of two factors, and so holds for matrices too."""

from collections import defaultdict
from fractions import Fraction
from functools import reduce
from itertools import product

from boarding_sym.tree import Node

MAX_TERMS = 60  # beyond which a product is left as one factor

Polynomial = dict[tuple[object, ...], Fraction]  # the coefficient of each sequence of factors


def are_equal_in_any_ring(left: Node, right: Node) -> bool:
    """True if the sides have the same terms once they are multiplied out."""
    return _expanded(left) == _expanded(right)


def _expanded(node: Node) -> Polynomial:
    if node.op == "number":
        return _collected([((), Fraction(node.name))])
    parts = [_expanded(arg) for arg in node.args]
    if node.op == "add":
        return _collected([term for part in parts for term in part.items()])
    if node.op == "neg":
        return _times({(): Fraction(-1)}, parts[0])
    if node.op == "div" and parts[1].keys() == {()}:
        return _times({(): 1 / parts[1][()]}, parts[0])
    if node.op == "mul":
        return reduce(_times, parts)
    return _factor(node.op, node.name, *parts)


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > MAX_TERMS:
        return _factor("mul", "", left, right)
    return _collected([(u + v, a * b) for (u, a), (v, b) in product(left.items(), right.items())])


def _factor(op: str, name: str, *parts: Polynomial) -> Polynomial:
    return {((op, name, *(frozenset(part.items()) for part in parts)),): Fraction(1)}


def _collected(terms: list[tuple[tuple[object, ...], Fraction]]) -> Polynomial:
    sums: Polynomial = defaultdict(Fraction)
    for factors, coefficient in terms:
        sums[factors] += coefficient
    return {factors: total for factors, total in sums.items() if total}
