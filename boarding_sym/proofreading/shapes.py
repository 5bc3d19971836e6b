"""Questions about the shape of a formula that need no evaluation."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import lru_cache

from boarding_sym.tree import Node, number, without_dots

CALCULUS = frozenset({"derivative", "antiderivative", "integral", "limit", "sum", "product", "at"})
EQUALS = ("=", "define")
ORDERS = ("<", "<=", ">", ">=")
ARITHMETIC = frozenset("add mul neg div pow call number truncated constant symbol".split())
_SMOOTH_FUNCTIONS = frozenset("exp sin cos tan cot sec csc sinh cosh tanh coth sech".split())


@lru_cache(maxsize=20_000)
def size(tree: Node) -> int:
    return 1 + sum(map(size, tree.args))


@lru_cache(maxsize=20_000)
def names(tree: Node) -> frozenset[str]:
    """Of the free letters, the unknown functions and the arrays. A dot makes no new name."""
    if tree.op == "symbol":
        return frozenset({without_dots(tree.name)[0]})
    inner = frozenset().union(*map(names, tree.args))
    if tree.bound:
        inner -= {variable.name for variable in tree.bound} - tree.letters
    return inner | {tree.name} if tree.op == "apply" else inner


def stem(name: str) -> str:
    """x for x_i, and for the array whose entry that is."""
    return re.split(r"_|\^\{\(|\[", name, maxsplit=1)[0]


def as_name(tree: Node) -> tuple[str, tuple[str, ...]] | None:
    """The name and parameters, if an equation with this on one side could define it."""
    if tree.op == "symbol":
        return tree.name, ()
    parameters = tuple(arg.name for arg in tree.args if arg.op == "symbol")
    is_plain = len(set(parameters)) == len(tree.args)
    return (tree.name, parameters) if tree.op == "apply" and is_plain else None


def defines(head: Node, body: Node) -> bool:
    """Whether head = body gives a name a value. f(x) = 0 and f(x_0) = y give f none."""
    name, parameters = as_name(head) or ("", ())
    unused = set(parameters) - index_letters(body)
    is_general = not unused or (
        len(unused) < len(parameters) and not re.search("[_^{]", "".join(unused))
    )
    return bool(name) and without_dots(name)[0] not in names(body) and is_general


def defined_name(tree: Node) -> str | None:
    """The name to which an equation gives a value, from either side."""
    if tree.op != "relation" or tree.name not in EQUALS:
        return None
    return next((head.name for head, body in both_ways(tree) if defines(head, body)), None)


def both_ways(tree: Node) -> Iterator[tuple[Node, Node]]:
    left, right = tree.args
    yield left, right
    yield right, left


def subscript_letters(name: str) -> frozenset[str]:
    r"""The i and j of x_{i+1,j}. A word, as in x_{max}, has none."""
    script = name[len(stem(name)) :]
    words = re.findall(r"\\?[a-zA-Z]+", re.sub(r"\\(?:text|mathrm)\{[^{}]*\}", "", script))
    letters = (word if word[0] == "\\" else [*word] * (len(word) < 3) for word in words)
    return frozenset(
        each for word in letters for each in ([word] if isinstance(word, str) else word)
    )


@lru_cache(maxsize=20_000)
def index_letters(tree: Node) -> frozenset[str]:
    """The free letters, with those that stand only in a subscript."""
    if tree.op == "symbol":
        return subscript_letters(tree.name) | {tree.name}
    inner = [index_letters(arg) for arg in tree.args]
    if tree.op == "apply":
        inner.append(subscript_letters(tree.name))
    if not tree.bound:
        return frozenset().union(*inner)
    return frozenset().union(*inner) - {variable.name for variable in tree.bound} | tree.letters


def defines_a_sequence(equation: Node) -> bool:
    """As a_n = 2n does."""
    head, body = equation.args
    return head.op == "symbol" and bool(subscript_letters(head.name) & index_letters(body))


def is_differential(equation: Node) -> bool:
    dotted = any(name.startswith((r"\dot", r"\ddot")) for name in equation.letters)
    return dotted or bool(equation.ops & {"prime", "derivative"})


def is_term(tree: Node) -> bool:
    """An unknown that is more than a letter, such as E[X], f(0) or dy/dx."""
    return tree.op not in ARITHMETIC | {"cases", "plusminus", "matrix", "tuple"} and bool(tree.args)


def is_literal(tree: Node) -> bool:
    """A number as such, with its sign."""
    return tree.op in ("number", "truncated") or (tree.op == "neg" and is_literal(tree.args[0]))


def has_upper_labels(tree: Node) -> bool:
    """Nobody raises x_j or F(t) to the power 0, or says that the powers of m tend to m."""
    terms = (side.args[0] for side in tree.args if side.op == "limit")
    if any(t.op == "pow" and t.args[0].op == "symbol" and t.args[0] in tree.args for t in terms):
        return True
    bases = (n.args[0] for n in tree.walk() if n.op == "pow" and n.args[1] == number(0))
    return any(base.op == "apply" or "_" in base.name for base in bases)


def decimals(tree: Node) -> list[str]:
    return [n.name for n in tree.walk() if n.op in ("number", "truncated") and "." in n.name]


@lru_cache(maxsize=20_000)
def is_smooth(tree: Node) -> bool:
    """Whether a formula that holds on some interval must hold everywhere."""
    if tree.op in CALCULUS - {"derivative"} or tree.op == "cases":
        return False
    if tree.op == "call" and tree.name not in _SMOOTH_FUNCTIONS:
        return False
    is_power = tree.op == "pow" and tree.args[0].op != "constant"
    if is_power and (not is_literal(tree.args[1]) or decimals(tree.args[1])):
        return False
    return all(map(is_smooth, tree.args))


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
