"""Entropies, mutual information and divergences, as the expectations that they are."""

from collections.abc import Iterable

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, call, number, subtract, symbol
from boarding_sym.verifying.kinds.names import core, is_capital, split_name


def condition_of(node: Node) -> tuple[list[Node], list[Node]]:
    """The arguments before a bar, and those after it."""
    before: list[Node] = []
    after: list[Node] = []
    for arg in node.args:
        if arg.op == "given":
            before += items_of(arg.args[0])
            after += items_of(arg.args[1])
        else:
            (after or before).extend(items_of(arg))
    return before, after


def items_of(node: Node) -> list[Node]:
    return [item for arg in node.args for item in items_of(arg)] if node.op == "tuple" else [node]


def has_entropies(applications: Iterable[Node]) -> bool:
    found = {node for node in applications if core(node.name) in ("H", "I")}
    letters = frozenset().union(*(node.letters for node in found))
    is_over_names = all(node.ops <= {"apply", "symbol", "given", "tuple"} for node in found)
    is_related = any("given" in node.ops or len(node.args) > 1 for node in found)
    return is_over_names and is_related and all(map(is_capital, letters))


def as_expectation(node: Node) -> Node:
    if core(node.name) not in ("H", "I") or split_name(node.name)[1]:
        return node
    about, known = condition_of(node)
    if core(node.name) == "H":
        return _left_of(about, known)
    if len(about) != 2:
        raise Unsupported("a mutual information is read between two variables only")
    return subtract(_left_of(about[:1], known), _left_of(about[:1], about[1:] + known))


def _entropy(names: list[Node]) -> Node:
    surprise = call("log", Node("apply", tuple(dict.fromkeys(names)), "p"))
    return Node("neg", (Node("expectation", (surprise,)),)) if names else number(0)


def _left_of(names: list[Node], seen: list[Node]) -> Node:
    return subtract(_entropy(names + seen), _entropy(seen))


def divergence(*densities: Node) -> Node:
    """Kullback and Leibler's. A bare p is the density of x."""
    first, second = (
        Node("apply", (symbol("x"),), each.name) if each.op == "symbol" else each
        for each in densities
    )
    if first.op != "apply" or second.op != "apply":
        raise Unsupported("a divergence is read between two unnamed densities only")
    return Node("expectation", (call("log", Node("div", (first, second))), first))
