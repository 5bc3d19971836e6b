"""The real roots of a polynomial with rational coefficients, multiple ones too, by FLINT."""

import operator
from collections.abc import Callable
from functools import reduce

from flint import ctx, fmpq, fmpq_poly

from boarding_sym.evaluation.solving.graph import Graph, Piece
from boarding_sym.evaluation.solving.roots import Root
from boarding_sym.evaluation.values import NoValue
from boarding_sym.tree import Node, number, symbol

MAX_DEGREE = 200  # beyond it, halving the bracket is quicker than finding the complex roots too
_MAX_BITS = 5000
_X = fmpq_poly([0, 1])
# The polynomial of degree n + 1, from n and those of degrees n and n - 1 (DLMF 18.9).
_RECURRENCES: dict[str, Callable[[int, fmpq_poly, fmpq_poly], fmpq_poly]] = {
    "legendre": lambda n, p, q: ((2 * n + 1) * _X * p - n * q) / (n + 1),
    "chebyshevt": lambda n, p, q: (2 if n else 1) * _X * p - q,
    "chebyshevu": lambda n, p, q: 2 * _X * p - q,
    "hermite": lambda n, p, q: 2 * _X * p - 2 * n * q,
    "laguerre": lambda n, p, q: ((2 * n + 1 - _X) * p - n * q) / (n + 1),
}


class _NoPolynomial(Exception):
    pass


def as_polynomial(graph: Graph) -> fmpq_poly | None:
    try:
        return _polynomial(graph, graph.expression)
    except (_NoPolynomial, NoValue):
        return None


def simple_roots(polynomial: fmpq_poly) -> tuple[fmpq_poly, list[Root]]:
    """The polynomial without its repeated factors, and all the real roots of that."""
    simple = polynomial // polynomial.gcd(polynomial.derivative())
    with ctx.workprec(64):
        balls = [root.real for root, _ in simple.complex_roots() if root.imag.is_zero()]
    rationals = [root for root, _ in simple.roots()]
    roots = [Root(Piece(root, root)) for root in rationals]
    for ball in balls:
        low, high = (ball.mid().fmpq() + side * ball.rad().fmpq() for side in (-1, 1))
        if not any(low <= root <= high for root in rationals):
            roots.append(Root(Piece(low, high), 1 if simple(high) > 0 else -1))
    return simple, roots


def as_tree(polynomial: fmpq_poly, letter: str) -> Node:
    terms = (
        Node("mul", (number(scale), Node("pow", (symbol(letter), number(power)))))
        for power, scale in enumerate(polynomial.coeffs())
    )
    return Node("add", (number(0), *terms))


def _polynomial(graph: Graph, node: Node) -> fmpq_poly:
    found = _expanded(graph, node)
    _require(found.degree() <= MAX_DEGREE and found.numer().height_bits() <= _MAX_BITS)
    return found


def _expanded(graph: Graph, node: Node) -> fmpq_poly:
    if graph.letter not in node.letters:
        return fmpq_poly([_rational(graph, node)])
    match node.op:
        case "symbol":
            return _X
        case "neg":
            return -_polynomial(graph, node.args[0])
        case "add" | "mul":
            combine = operator.add if node.op == "add" else operator.mul
            return reduce(combine, (_polynomial(graph, arg) for arg in node.args))
        case "div" if divisor := _rational(graph, node.args[1]):
            return _polynomial(graph, node.args[0]) / divisor
        case "pow":
            base = _polynomial(graph, node.args[0])
            return base ** _count(graph, node.args[1], base)
        case "derivative" if node.args[1].name == graph.letter:
            body = _polynomial(graph, node.args[0])
            for _ in range(_count(graph, node.args[2], _X)):
                body = body.derivative()
            return body
        case "call" if node.name in _RECURRENCES:
            inner, last, before = _polynomial(graph, node.args[1]), fmpq_poly([1]), fmpq_poly()
            for n in range(_count(graph, node.args[0], inner)):
                last, before = _RECURRENCES[node.name](n, last, before), last
            return last(inner)
    raise _NoPolynomial


def _rational(graph: Graph, node: Node) -> fmpq:
    if graph.letter in node.letters or not isinstance(value := graph.fixed(node, 60), fmpq):
        raise _NoPolynomial
    return value


def _count(graph: Graph, node: Node, inner: fmpq_poly) -> int:
    """A natural number by which the degree of ``inner`` may be multiplied."""
    value = _rational(graph, node)
    _require(value.q == 1 and 0 <= value * max(inner.degree(), 1) <= MAX_DEGREE)
    return int(value)


def _require(condition: bool) -> None:
    if not condition:
        raise _NoPolynomial
