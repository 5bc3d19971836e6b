"""Questions about the shape of a formula that need no evaluation."""

import re
from difflib import SequenceMatcher

from boarding_sym.tree import Node, constant

LONG_MEMBER = 12  # nodes
ALIKE = 0.75  # the likeness of a copy with a change or two
RELATED = 0.4  # the likeness of an expression and its next form
CALCULUS = frozenset({"derivative", "antiderivative", "integral", "limit", "sum", "product", "at"})
_SMOOTH_FUNCTIONS = frozenset(
    {"exp", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech"}
)


def size(tree: Node) -> int:
    return sum(1 for _ in tree.walk())


def unknowns(tree: Node) -> frozenset[str]:
    """The names that stand for functions which the formula does not spell out."""
    names = set()
    for node in tree.walk():
        if node.op == "apply":
            names.add(node.name)
        elif node.op == "prime" and node.args[0].op == "symbol":
            names.add(node.args[0].name)
        elif node.op == "derivative" and node.name == "dependent":
            names |= node.args[0].letters - {node.args[1].name}
    return frozenset(names)


def names(tree: Node) -> frozenset[str]:
    return tree.letters | unknowns(tree)


def as_name(tree: Node) -> tuple[str, tuple[str, ...]] | None:
    """The name and parameters, if an equation with this on one side could define it."""
    if tree.op == "symbol":
        return tree.name, ()
    parameters = tuple(arg.name for arg in tree.args)
    is_plain = all(arg.op == "symbol" for arg in tree.args) and len(set(parameters)) == len(
        parameters
    )
    return (tree.name, parameters) if tree.op == "apply" and is_plain else None


def is_definition(equation: Node) -> bool:
    """Whether it gives the name on its left a value. f(x) = 0 and f(x_0) = y give f none."""
    head, body = equation.args
    name, parameters = as_name(head) or ("", ())
    unused = set(parameters) - body.letters
    is_general = not unused or (
        len(unused) < len(parameters) and not re.search("[_^{]", "".join(unused))
    )
    return bool(name) and name not in names(body) and is_general


def is_literal(tree: Node) -> bool:
    """A number as such, with its sign."""
    return tree.op in ("number", "truncated") or (tree.op == "neg" and is_literal(tree.args[0]))


def is_percentage(tree: Node) -> bool:
    return tree.name == "percent" and is_literal(tree.args[0])


def decimals(tree: Node) -> list[str]:
    return [n.name for n in tree.walk() if n.op in ("number", "truncated") and "." in n.name]


def is_printed_decimal(tree: Node) -> bool:
    """A decimal alone, as a percentage, or times a power of ten."""
    if tree.op in ("mul", "div") and len(tree.args) == 2:
        scale = tree.args[1].args[0] if tree.args[1].op == "pow" else tree.args[1]
        return scale.name in ("10", "100") and is_printed_decimal(tree.args[0])
    if tree.op == "neg":
        return is_printed_decimal(tree.args[0])
    return is_literal(tree) and bool(decimals(tree))


def is_smooth(tree: Node) -> bool:
    """Whether a formula that holds on some interval must hold everywhere."""
    for node in tree.walk():
        if node.op in CALCULUS - {"derivative"} or node.op == "cases":
            return False
        if node.op == "call" and node.name not in _SMOOTH_FUNCTIONS:
            return False
        is_power = node.op == "pow" and node.args[0].op != "constant"
        if is_power and (not is_literal(node.args[1]) or decimals(node.args[1])):
            return False
    return True


def is_elementary(tree: Node) -> bool:
    """Real arithmetic, roots, logarithms and smooth functions: nothing with jumps or branches."""
    functions = {node.name for node in tree.walk() if node.op == "call"}
    is_real = "plusminus" not in tree.ops and constant("i") not in tree.walk()
    return is_real and functions <= _SMOOTH_FUNCTIONS | {"log", "root", "sqrt"}


def are_alike(first: Node, second: Node) -> bool:
    """The same but for the order of terms and factors."""
    return _sorted_form(first) == _sorted_form(second)


def differ_in_one_place(first: Node, second: Node) -> bool:
    """Two long expressions that are the same but for one sign, number or letter."""
    return count_changes(first, second) == 1 and size(first) >= LONG_MEMBER


def count_changes(first: Node, second: Node) -> int:
    edits = [op for op in _matcher(first, second).get_opcodes() if op[0] != "equal"]
    return sum(max(end - start, stop - begin) for _, start, end, begin, stop in edits)


def likeness(first: Node, second: Node) -> float:
    """The share of two expressions that they spell alike, from 0 to 1."""
    return _matcher(first, second).ratio()


def _matcher(first: Node, second: Node) -> SequenceMatcher[tuple[str, str]]:
    ours, theirs = ([(node.op, node.name) for node in tree.walk()] for tree in (first, second))
    return SequenceMatcher(None, ours, theirs, autojunk=False)


def _sorted_form(tree: Node) -> str:
    parts = [_sorted_form(arg) for arg in tree.args]
    return (
        f"{tree.op}:{tree.name}({','.join(sorted(parts) if tree.op in ('add', 'mul') else parts)})"
    )
