"""Constant factors are taken out of sums and integrals, to be solved for or evaluated once."""

from collections.abc import Iterator

from boarding_sym.tree import Node, number

_LINEAR = frozenset({"sum", "integral"})
_ONE = number(1)


def factors_outside(tree: Node) -> Node:
    """Returns the tree with each sum or integral of c × u as c times that of u."""
    if _LINEAR.isdisjoint(tree.ops):
        return tree
    tree = tree.with_args(*map(factors_outside, tree.args))
    if tree.op not in _LINEAR or tree.args[0].op not in ("mul", "div"):
        return tree
    factors, variable = list(_factors(tree.args[0])), tree.args[1].name
    outside = [each for each in factors if each.letters and variable not in each.letters]
    inside = [each for each in factors if each not in outside]
    rest = tree.with_args(_product(inside), *tree.args[1:])
    return _product([*outside, rest]) if outside else tree


def _factors(node: Node) -> Iterator[Node]:
    if node.op == "mul":
        yield from (factor for arg in node.args for factor in _factors(arg))
    elif node.op == "div":
        yield from _factors(node.args[0])
        yield node.with_args(_ONE, node.args[1])
    else:
        yield node


def _product(factors: list[Node]) -> Node:
    return Node("mul", tuple(factors)) if factors[1:] else factors[0] if factors else _ONE
