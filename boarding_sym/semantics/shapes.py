"""Questions about the shape of a formula that need no evaluation."""

from difflib import SequenceMatcher
from functools import lru_cache

from boarding_sym.semantics.names import (
    ARITHMETIC,
    CALCULUS,
    EQUALS,
    both_ways,
    defines,
    names,
)
from boarding_sym.tree import Node, number

_IDLE = (number(0), number(1))
ORDERS = ("<", "<=", ">", ">=")


def defined_name(tree: Node) -> str | None:
    """The name to which an equation gives a value, from either side."""
    if tree.op != "relation" or tree.name not in EQUALS:
        return None
    return next((head.name for head, body in both_ways(tree) if defines(head, body)), None)


def is_differential(equation: Node) -> bool:
    dotted = any(name.startswith((r"\dot", r"\ddot")) for name in equation.letters)
    return dotted or bool(equation.ops & {"prime", "derivative"})


def has_upper_labels(tree: Node) -> bool:
    """Nobody raises x_j or F(t) to the power 0 or 1, or says that the powers of m tend to m."""
    terms = (side.args[0] for side in tree.args if side.op == "limit")
    if any(t.op == "pow" and t.args[0].op == "symbol" and t.args[0] in tree.args for t in terms):
        return True
    bases = (n.args[0] for n in tree.walk() if n.op == "pow" and n.args[1] in _IDLE)
    return any(base.op == "apply" or "_" in base.name for base in bases)


def are_alike(first: Node, second: Node) -> bool:
    """The same but for the order of terms and factors."""
    return _sorted_form(first) == _sorted_form(second)


def repeats(line: Node, fact: Node) -> bool:
    """Whether a relation says no more than another, which has the same sides."""
    if {line.name, fact.name} & {*ORDERS}:
        if not {line.name, fact.name} <= {*ORDERS} or ("=" in fact.name and "=" not in line.name):
            return False
        ascending = (tree.args[:: 1 if "<" in tree.name else -1] for tree in (line, fact))
        return all(map(are_alike, *ascending))
    return have_the_same_sides(line, fact)


def have_the_same_sides(line: Node, fact: Node) -> bool:
    """In either order, and whatever sign stands between them."""
    ours, theirs = ({*map(_sorted_form, tree.args)} for tree in (line, fact))
    return ours == theirs


def step_of(left: Node, right: Node) -> list[Node]:
    """The parts in which two sides differ. All that stands around them is only carried along."""
    if are_alike(left, right):
        return []
    for op in ("add", "mul"):
        ours, theirs = (side.args if side.op == op else (side,) for side in (left, right))
        if shared := {*map(_sorted_form, ours)} & {*map(_sorted_form, theirs)}:
            old, new = ([p for p in ps if _sorted_form(p) not in shared] for ps in (ours, theirs))
            return step_of(*old, *new) if len(old) == len(new) == 1 else old + new or [left, right]
    if (left.op, left.name, len(left.args)) == (right.op, right.name, len(right.args)):
        pairs = [pair for pair in zip(left.args, right.args, strict=True) if not are_alike(*pair)]
        if len(pairs) == 1 and (
            left.op in ARITHMETIC or (pairs[0][0] is left.args[0] and left.bound)
        ):
            return step_of(*pairs[0])
    return [left, right]


def likeness(first: Node, second: Node) -> float:
    """The share of two expressions that they spell alike, from 0 to 1."""
    ours, theirs = ([(node.op, node.name) for node in tree.walk()] for tree in (first, second))
    return SequenceMatcher(None, ours, theirs, autojunk=False).ratio()


@lru_cache(maxsize=20_000)
def _sorted_form(tree: Node) -> str:
    parts = [_sorted_form(arg) for arg in tree.args]
    return (
        f"{tree.op}:{tree.name}({','.join(sorted(parts) if tree.op in ('add', 'mul') else parts)})"
    )


def works_out(equation: Node) -> bool:
    """True if the left side is a derivative, an integral, a sum or a limit, with its value.

    No equation to be solved has that form, unless it has an unknown function on both sides.
    """
    left, right = equation.args
    inner = (node for node in left.walk() if node.op in CALCULUS or node.op == "prime")
    inside = [names(node) for node in inner]
    unknowns = {node.args[0].name for node in left.walk() if node.op in ("prime", "derivative")}
    is_covered = names(left) <= frozenset().union(*inside) and not unknowns & names(right)
    is_done = left.op != right.op and bool(names(right) or not names(left))
    return bool(inside) and is_covered and is_done
