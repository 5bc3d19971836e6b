"""Dirac's delta under an integral, replaced by the value that it picks out."""

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, call, number, relation
from boarding_sym.verifying.kinds.calculus import coefficients
from boarding_sym.verifying.kinds.scalars import as_tree, negated, quotient

DELTA = r"\delta"


def is_dirac(tree: Node) -> bool:
    """True if every δ is applied to one argument, and one at least stands under an integral."""
    uses = [node for node in tree.walk() if node.name == DELTA]
    integrals = (node for node in tree.walk() if node.op == "integral")
    return all(use.op == "apply" and len(use.args) == 1 for use in uses) and any(
        use in each.args[0].walk() and each.args[1].name in use.letters
        for each in integrals
        for use in uses
    )


def sifted(tree: Node) -> Node:
    """The tree with no δ in it. Raises Unsupported where one is not integrated out."""
    result = tree.rewrite(_sifted_integral)
    if any(node.name == DELTA for node in result.walk()):
        raise Unsupported("Dirac's delta is worked out only as a factor with a linear argument")
    return result


def _sifted_integral(node: Node) -> Node:
    if node.op != "integral":
        return node
    body, variable, lower, upper = node.args
    factors = body.args if body.op == "mul" else (body,)
    deltas = [f for f in factors if f.name == DELTA and variable.name in f.letters]
    terms = coefficients(deltas[0].args[0], variable.name) if len(deltas) == 1 else None
    if not terms or len(terms) != 2:
        return node
    root = as_tree(negated(quotient(*terms)))
    rest = Node("mul", (number(1), *(f for f in factors if f is not deltas[0]), number(1)))
    value = Node("div", (rest.substitute({variable.name: root}), call("abs", as_tree(terms[1]))))
    if infinity_sign(lower) > 0 or infinity_sign(upper) < 0:
        return node
    # On an end of the range the value is a matter of convention, and so is left undefined.
    ends = [pair for pair in ((lower, root), (root, upper)) if not any(map(infinity_sign, pair))]
    inside = [relation(a, "<", b) for a, b in ends]
    outside = Node("or", tuple(relation(a, ">", b) for a, b in ends))
    is_forward = [relation(lower, "<", upper)] * (len(ends) == 2)
    pieces = (value, Node("and", (*inside,)), number(0), Node("and", (outside, *is_forward)))
    return Node("cases", pieces) if ends else value
