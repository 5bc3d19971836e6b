"""An expression as a quotient of polynomials with rational coefficients, where it is one."""

from functools import reduce

from flint import fmpq, fmpq_poly

from boarding_sym.budget import spend
from boarding_sym.evaluation.solving.graph import Graph
from boarding_sym.tree import Node

MAX_DEGREE = 120
_MAX_BITS = 20_000

Quotient = tuple[fmpq_poly, fmpq_poly]


class _NotRational(Exception):
    pass


def as_quotient(graph: Graph) -> Quotient | None:
    try:
        return _quotient(graph, graph.expression)
    except _NotRational:
        return None


def is_linear(node: Node, letter: str) -> bool:
    """Whether it is written as a multiple of the letter plus a constant, irrational or not."""
    moving = [arg for arg in node.args if letter in arg.letters]
    if letter not in node.letters or node.op == "symbol":
        return True
    is_scaled = (node.op == "mul" and len(moving) == 1) or (
        node.op == "div" and letter not in node.args[1].letters
    )
    return (is_scaled or node.op in ("add", "neg")) and all(is_linear(a, letter) for a in moving)


def _quotient(graph: Graph, node: Node) -> Quotient:
    if graph.letter not in node.letters:
        return fmpq_poly([_rational(graph, node)]), fmpq_poly([1])
    if node.op == "symbol":
        return fmpq_poly([0, 1]), fmpq_poly([1])
    if node.op == "pow" and graph.letter not in node.args[1].letters:
        exponent, base = _rational(graph, node.args[1]), _quotient(graph, node.args[0])
        if exponent.q != 1 or abs(exponent) * max(part.degree() for part in base) > MAX_DEGREE:
            raise _NotRational
        top, bottom = base if exponent >= 0 else base[::-1]
        return _reduced(top ** abs(int(exponent)), bottom ** abs(int(exponent)))
    if node.op not in ("add", "mul", "neg", "div"):
        raise _NotRational
    parts = [_quotient(graph, arg) for arg in node.args]
    if node.op == "neg":
        return -parts[0][0], parts[0][1]
    if node.op == "add":
        return reduce(lambda a, b: _reduced(a[0] * b[1] + b[0] * a[1], a[1] * b[1]), parts)
    factors = [parts[0], parts[1][::-1]] if node.op == "div" else parts
    return reduce(lambda a, b: _reduced(a[0] * b[0], a[1] * b[1]), factors)


def _rational(graph: Graph, node: Node) -> fmpq:
    if not isinstance(value := graph.fixed(node, 60), fmpq):
        raise _NotRational
    return value


def _reduced(top: fmpq_poly, bottom: fmpq_poly) -> Quotient:
    degree = max(top.degree(), bottom.degree())
    bits = max(part.numer().height_bits() for part in (top, bottom))
    if degree > MAX_DEGREE or bits > _MAX_BITS or bottom.is_zero():
        raise _NotRational
    spend(10 + degree * (1 + bits // 64))
    common = top.gcd(bottom)
    return top // common, bottom // common
