"""Slips of form: a fault of the printed relation that needs no evaluation, and that is mended."""

from collections.abc import Iterator

from boarding_sym.semantics.names import EQUALS, as_name, index_letters, subscript_letters
from boarding_sym.tree import Node

_COUNTING = ("sum", "product", "sum_over", "product_over")
_INDICES = frozenset("ijklmnpqrst")

Fault = tuple[str, str]  # the rule, and what is wrong


def mended_fault(printed: Node, corrected: Node) -> Fault | None:
    """A fault that a change of letters alone removes, if it brings in no other."""
    if _shape(printed) != _shape(corrected):
        return None
    before, after = [*_faults(printed)], [*_faults(corrected)]
    return before[0] if before and not after else None


def _shape(tree: Node) -> tuple[object, ...]:
    """The tree with every name, and the indices of its entries, blanked."""
    if tree.op == "symbol" or (tree.op == "apply" and tree.name.endswith("_")):
        return ()
    return tree.op, tree.name, *map(_shape, tree.args)


def _faults(tree: Node) -> Iterator[Fault]:
    if tree.op != "relation" or tree.name not in EQUALS:
        return
    for node in tree.walk():
        if node.op in (*_COUNTING, "limit", "integral", "antiderivative") and node.bound:
            yield from _of_a_binder(node, tree)
    left, right = tree.args
    if left.op == "apply" and not left.name.endswith("_") and as_name(left):
        unused, strays = left.letters - index_letters(right), right.letters - left.letters
        if unused and strays:
            yield "unused-parameter", f"{min(unused)} is never used"
    ours, theirs = map(_free_indices, tree.args)
    if ours and theirs and (strays := theirs - index_letters(left) or ours - index_letters(right)):
        yield "escaped-index", f"{min(strays)} is a free index on one side only"


def _of_a_binder(binder: Node, tree: Node) -> Iterator[Fault]:
    body, name = binder.args[0], binder.bound[0].name
    inner = {variable.name for node in body.walk() for variable in node.bound if node.op != "at"}
    if name in inner and binder.op in _COUNTING:
        yield "clashing-index", f"{name} is bound twice"
    elif name not in index_letters(body) and index_letters(body):
        yield "unused-index", f"{name} is never used"
    elif binder.op in _COUNTING and name in index_letters(tree):
        yield "clashing-index", f"{name} is both bound and free"
    elif binder.op in _COUNTING and (strays := _free_indices(binder) - _outside(binder, tree)):
        yield "stray-letter", f"the index {min(strays)} stands only there"


def _outside(binder: Node, tree: Node) -> frozenset[str]:
    rest = tree.rewrite(lambda n: n.with_args(n.bound[0], *n.args[1:]) if n == binder else n)
    return index_letters(rest) | {variable.name for node in rest.walk() for variable in node.bound}


def _free_indices(tree: Node) -> frozenset[str]:
    """Letters in subscripts. One that a name repeats, as in a trace, is summed over."""
    found: set[str] = set()
    for node in tree.walk():
        if node.op in ("symbol", "apply"):
            script = node.name.partition("_")[2]
            found |= {each for each in subscript_letters(node.name) if script.count(each) == 1}
        if node.op == "apply" and node.name.endswith("_"):
            indices = [letter for arg in node.args for letter in arg.letters]
            found |= {each for each in indices if indices.count(each) == 1}
    return frozenset(found) & _INDICES & index_letters(tree)
