"""Applied names that are no unknown functions: eigenvalues, correlations, P(A), sequences."""

from collections.abc import Sequence

from boarding_sym.tree import Node, call, number
from boarding_sym.verifying.kinds.names import core, is_array, is_capital, split_name

SET_OPS = frozenset({"union", "intersection", "complement"})
_CORRELATIONS = ("corr", "cor")


def with_known_names(statements: Sequence[Node], assumptions: Sequence[Node] = ()) -> list[Node]:
    """All the trees, with each such application as what it is."""
    trees = (*statements, *assumptions)
    sequences = {name for tree in assumptions for name in _recurring(tree)}
    nodes = [node for tree in trees for node in tree.walk()]
    has_events = any(n.op in (*SET_OPS, "probability") or is_inclusion(n) for n in nodes)
    defined = {n.args[0].name for n in nodes if n.op == "relation" and n.name == "define"}

    def known(node: Node) -> Node:
        if node.op != "apply" or node.name in defined:
            return node
        if node.name in sequences:
            return Node("apply", node.args, f"{node.name}_", node.span)
        letter, subscript, _ = split_name(node.name)
        word = letter.partition("{")[2].rstrip("}").lower()
        if word in _CORRELATIONS and len(node.args) == 2:
            return _correlation(*node.args)
        if len(node.args) != 1:
            return node
        extreme = next((each for each in ("max", "min") if each in subscript), "")
        if extreme and letter in (r"\lambda", r"\sigma") and any(map(is_capital, node.letters)):
            return Node("operator", node.args, f"{letter[1:]} {extreme}", node.span)
        if node.name == "P" and has_events and _is_event(node.args[0]):
            return Node("probability", node.args, span=node.span)
        return node

    is_concerned = any(node.op == "apply" for node in nodes)
    return [tree.rewrite(known) for tree in trees] if is_concerned else list(trees)


def _recurring(assumption: Node) -> set[str]:
    """The T of T(n) = 2 T(n - 1) + 1, which is a sequence."""
    uses = {n for n in assumption.walk() if n.op == "apply" and "_" not in n.name and n.letters}
    is_counted = all(len(use.args) == 1 and use.letters <= set("kmn") for use in uses)
    is_shifted = all(use.args[0].ops <= {"symbol", "number", "add", "neg"} for use in uses)
    if assumption.name != "=" or not (is_counted and is_shifted) or "derivative" in assumption.ops:
        return set()
    return {use.name for use in uses for other in uses if other.name == use.name and other != use}


def is_inclusion(node: Node) -> bool:
    return node.op == "relation" and node.name.startswith(("subset", "supset"))


def _is_event(node: Node) -> bool:
    is_name = node.op == "symbol" or (node.op == "apply" and is_array(node.name))
    return is_name and core(node.name) in tuple("ABCDEFGH")


def _correlation(first: Node, second: Node) -> Node:
    variances = Node("mul", tuple(Node("variance", (each,)) for each in (first, second)))
    covariance = Node("covariance", (Node("tuple", (first, second)),))
    return Node("div", (covariance, call("root", variances, number(2))))
