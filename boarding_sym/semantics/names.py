"""The names in a formula, and whether it gives one of them a value."""

import re
from collections.abc import Iterator
from functools import lru_cache

from boarding_sym.tree import Node, without_dots

CALCULUS = frozenset({"derivative", "antiderivative", "integral", "limit", "sum", "product", "at"})
EQUALS = ("=", "define")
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


def defines_a_function(equation: Node) -> bool:
    """As f(x) = 2x does."""
    return equation.args[0].op == "apply" and defines(*equation.args)


def is_term(tree: Node) -> bool:
    """An unknown that is more than a letter, such as E[X], f(0) or dy/dx."""
    return tree.op not in ARITHMETIC | {"cases", "plusminus", "matrix", "tuple"} and bool(tree.args)


def is_literal(tree: Node) -> bool:
    """A number as such, with its sign."""
    return tree.op in ("number", "truncated") or (tree.op == "neg" and is_literal(tree.args[0]))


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
