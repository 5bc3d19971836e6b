"""Antiderivatives are equal up to a constant, so it is their derivatives that are compared."""

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, number, relation, symbol


def differentiated(link: Node, chain: Node) -> Node:
    """The link, with both sides differentiated if it or its chain has an antiderivative."""
    variables = _variables(link) or _variables(chain)
    if not variables or link.op != "relation":
        return link
    if len(variables) > 1 or link.name not in ("=", "define"):
        raise Unsupported("antiderivatives are compared only for equality and in one variable")
    variable = symbol(variables.pop())
    if variable.name not in link.letters:
        raise Unsupported("the link does not depend on the variable of integration")
    order = _depth(link) or 1
    if order == 1 and any(_feels_the_constant(node, variable.name) for node in link.walk()):
        raise Unsupported("the constant of integration matters here")
    left, right = (
        Node("derivative", (_without_constant(side, variable), variable, number(order)))
        for side in link.args
    )
    return relation(left, "=", right)


def _variables(node: Node) -> set[str]:
    """Those of the antiderivatives that no derivative or bracket undoes."""
    if "antiderivative" not in node.ops or node.op == "derivative" or node.name == "between":
        return set()
    if node.op == "antiderivative":
        return {node.args[1].name}
    if node.op == "at" and node.args[0].op == "antiderivative":
        return set(node.args[2].letters)
    return set().union(*map(_variables, node.args))


def _depth(node: Node) -> int:
    return (node.op == "antiderivative") + max(map(_depth, node.args), default=0)


def _feels_the_constant(node: Node, variable: str) -> bool:
    """As exp(∫ f dx) and x ∫ f dx do."""
    if not _variables(node):
        return False
    scaled = any(variable in arg.letters and "antiderivative" not in arg.ops for arg in node.args)
    return node.op in ("call", "pow") or (scaled and node.op in ("mul", "div"))


def _without_constant(side: Node, variable: Node) -> Node:
    """So that no counterexample needs a value for C."""
    terms = [term for term in side.args if term.op != "symbol" or term == variable]
    if side.op != "add" or len(terms) == len(side.args):
        return side
    return side.with_args(*terms, number(0), number(0))
