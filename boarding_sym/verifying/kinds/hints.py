"""Signs that plain-looking letters are matrices, entries, axes or derivatives."""

import re
from collections.abc import Sequence, Set

from boarding_sym.tree import Node, number, without_dots
from boarding_sym.verifying.kinds.names import INDICES, is_array, is_capital, split_name

_AXIS = re.compile(r"(?:\\(?:hat|mathbf|vec)\{)+(\\[ij]math|[ijkxyz])\}+")
_COUNT = re.compile(r"[kmntKMNT]([+-]1)?")
_LEVI_CIVITA = re.compile(r"\\(var)?epsilon_\{[i-r]{3}\}")


def suggests_matrices(tree: Node) -> bool:
    """(AB)^{-1}: capitals are multiplied and inverted, and never divided by."""
    if "pow" not in tree.ops or not any(map(is_capital, tree.letters)):
        return False

    def has_capital(node: Node) -> bool:
        return any(map(is_capital, node.letters))

    nodes = list(tree.walk())
    return (
        any(n.op == "pow" and n.args[1] == number(-1) and has_capital(n.args[0]) for n in nodes)
        and any(n.op == "mul" and sum(map(has_capital, n.args)) > 1 for n in nodes)
        and not any(n.op in ("div", "call") and has_capital(n.args[-1]) for n in nodes)
    )


def suggests_objects(tree: Node) -> bool:
    """Whether some letter would be misread as an unrelated number."""
    nodes, names = list(tree.walk()), tree.letters
    indices = index_letters(nodes, names)
    parts = [split_name(name) for name in names]
    has_entries = any(subscript and set(subscript) <= indices for _, subscript, _ in parts)
    is_marked = any(without_dots(name)[1] or axis_of(name, names) for name in names)
    return has_entries or bool(averaged(names)) or is_marked or suggests_matrices(tree)


def averaged(names: Set[str]) -> set[str]:
    """The x of a running mean such as the bar of x_n, beside an entry such as x_{n+1}."""
    stems = {stem for stem, subscript, _ in map(split_name, names) if _COUNT.fullmatch(subscript)}
    is_running = any(split_name(name)[1][1:] or split_name(name)[1] in ("n", "N") for name in names)
    return {stem for stem in stems if is_running and rf"\bar{{{stem}}}" in stems}


def index_letters(nodes: Sequence[Node], names: Set[str]) -> frozenset[str]:
    """The letters that pick an entry somewhere, and so do wherever they are a subscript."""
    found = {arg.name for n in nodes if n.op == "apply" and is_array(n.name) for arg in n.args}
    # Where m = n, as in Kronecker's delta, a_m is a_n.
    tests = (test for n in nodes if n.op == "cases" for test in n.args[1::2])
    pairs = (test.args for test in tests if test.op == "relation" and test.name in ("=", "!="))
    is_delta = any(n.op == "cases" and n.args[::2] == (number(1), number(0)) for n in nodes)
    compared = (pair for pair in pairs if is_delta or all(side.op == "symbol" for side in pair))
    found |= {side.name for pair in compared for side in pair}
    arrays = {node.name for node in nodes if node.op == "apply"}
    for name in names:
        stem, subscript, _ = split_name(name)
        if f"{stem}_" in arrays or _LEVI_CIVITA.fullmatch(name):
            found |= set(subscript)
    return INDICES & found


def axis_of(name: str, names: Set[str]) -> Node | None:
    """The unit vectors i, j and k, or x, y and z with hats, where two of them occur."""

    def place(each: str) -> int | None:
        match = _AXIS.fullmatch(each)
        letter = match[1].lstrip("\\")[0] if match else ""
        is_unit = letter in ("i", "j", "k") or (letter and "hat" in each and each.count("{") > 1)
        return "ijkxyz".index(letter) % 3 if is_unit else None

    own = place(name)
    if own is None or len(set(map(place, names)) - {None}) < 2:
        return None
    return Node("tuple", tuple(number(int(k == own)) for k in range(3)))
