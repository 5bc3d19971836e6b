"""Einstein's convention: an index that is repeated in a term is summed over."""

from collections import Counter

from boarding_sym.tree import Node, symbol
from boarding_sym.verifying.kinds.names import is_array


def _free_indices(node: Node) -> Counter[str]:
    if node.op == "entry" or (node.op == "apply" and is_array(node.name)):
        return Counter(arg.name for arg in node.args[node.op == "entry" :] if arg.op == "symbol")
    if node.op == "cases":  # Kronecker's delta
        return Counter(name for condition in node.args[1::2] for name in condition.letters)
    parts = [_free_indices(arg) for arg in node.args]
    if node.op not in ("mul", "derivative"):
        parts = [Counter({name: 1 for part in parts for name in part if part[name] == 1})]
    found = sum(parts, Counter[str]())
    return Counter({k: n for k, n in found.items() if k not in {v.name for v in node.bound}})


def summed(node: Node, taken: frozenset[str] = frozenset()) -> Node:
    taken |= {variable.name for variable in node.bound}
    repeated = sorted(name for name, count in _free_indices(node).items() if count == 2)
    repeated = [name for name in repeated if name not in taken]
    inner = node.with_args(*(summed(arg, taken | set(repeated)) for arg in node.args))
    return Node("sum_over", (inner, Node("and"), *map(symbol, repeated))) if repeated else inner


def has_repeated_index(tree: Node) -> bool:
    return summed(tree) != tree
