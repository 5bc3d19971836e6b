"""Derivatives of explicit smooth expressions, worked out so that a letter can be solved for."""

from contextlib import suppress
from itertools import islice

from boarding_sym.evaluation.collecting import collected
from boarding_sym.evaluation.derivatives import corners_of, differentiate
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import BINDERS, Node, symbol

CENTRE = symbol("#centre")  # held fixed while a Taylor polynomial is differentiated
_NOT_EXPLICIT = frozenset({"apply", "cases", "derivative", "antiderivative", *BINDERS})


def with_derivatives_worked_out(tree: Node) -> Node:
    """Those of unknown functions, of integrals and at corners stay as they are."""
    return tree.rewrite(_worked_out) if "derivative" in tree.ops else tree


def at_the_centre(tree: Node, point: Node) -> Node:
    """With the point put in for the centre of its Taylor polynomials, so that they collapse."""
    if CENTRE.name not in tree.letters:
        return tree
    arithmetic = ("add", "neg", "mul", "div")
    put_in = tree.substitute({CENTRE.name: point})
    return put_in.rewrite(lambda node: collected(node) if node.op in arithmetic else node)


def where_defined(tree: Node) -> list[Node]:
    """Conditions that its derivatives would lose: that of ln x is 1/x only for x > 0."""
    slopes = (node for node in tree.walk() if node.op in ("at", "derivative"))
    bodies = (node.rewrite(_without_derivative) for node in slopes if "derivative" in node.ops)
    return [Node("member", (body,), "R") for body in islice(bodies, 1) if "call" in body.ops]


def _without_derivative(node: Node) -> Node:
    return node.args[0] if node.op == "derivative" else _worked_out(node)


def _worked_out(node: Node) -> Node:
    if node.op not in ("derivative", "at") or node.args[0].ops & _NOT_EXPLICIT:
        return node
    body, variable, last = node.args
    if node.op == "at":
        is_finite = all(part.name != "infinity" for part in last.walk())
        return body.substitute({variable.name: last}) if is_finite else node
    if last.name.isdigit() and not any(corners_of(body)):
        with suppress(Unsupported):
            return differentiate(body, variable.name, int(last.name))
    return node
