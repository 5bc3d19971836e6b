"""What primes and dy/dx say about the letters of a formula."""

from collections.abc import Sequence

from boarding_sym.tree import Node, number, symbol
from boarding_sym.verifying.kinds.names import is_variable_letter

_USUAL_VARIABLES = ("x", "t", "z")


def _variables_of_calculus(tree: Node) -> list[str]:
    return [node.args[1].name for node in tree.walk() if "derivative" in node.op]


def resolve_primes(tree: Node, defined: frozenset[str]) -> Node:
    """Where nothing is differentiated, the prime of x' is part of a name."""
    if "prime" not in tree.ops or tree.ops & {"iff", "implies"} or _variables_of_calculus(tree):
        return tree
    if any(node.op == "prime" and node.args[0].op != "symbol" for node in tree.walk()):
        return tree

    def named(node: Node) -> Node:
        if node.op != "prime" or node.args[0].name in defined:
            return node
        return symbol(node.args[0].name + "'" * int(node.name))

    return tree.rewrite(named)


def resolve_dependence(tree: Node, likely: Sequence[str] = ()) -> Node:
    """After expansion: primes become derivatives, and the y of dy/dx an unknown function of x.

    A prime is by a ``likely`` letter if the formula does not show which is meant.
    """
    if not tree.ops & {"prime", "derivative"}:
        return tree
    stated = _variables_of_primes(tree, likely)
    tree = tree.rewrite(lambda node: _as_derivative(node, stated) if node.op == "prime" else node)
    arguments: dict[str, set[str]] = {}
    for node in tree.walk():
        if node.name.endswith("dependent") and node.args[1].name not in node.args[0].letters:
            for name in node.args[0].letters - set(_variables_of_calculus(tree)):
                arguments.setdefault(name, set()).add(node.args[1].name)

    def dependent(node: Node) -> Node:
        if node.op != "symbol" or node.name not in arguments:
            return node
        return Node("apply", tuple(map(symbol, sorted(arguments[node.name]))), node.name)

    return tree.rewrite(dependent)


def _variables_of_primes(tree: Node, likely: Sequence[str]) -> list[str]:
    """The letters by which a prime may differentiate, the likeliest first."""
    primed = {node.args[0].name for node in tree.walk() if node.op == "prime"}
    bound = {node.args[1].name for node in tree.walk() if node.op == "at"}
    uses = (node for node in tree.walk() if node.op == "apply" and node.name in primed)
    arguments = [arg.name for use in uses for arg in use.args if is_variable_letter(arg.name)]
    usual = [name for name in _USUAL_VARIABLES if name in tree.letters]
    names = (*_variables_of_calculus(tree), *arguments, *usual, *likely, *_USUAL_VARIABLES)
    return [name for name in names if name not in primed | bound and "_" not in name]


def _as_derivative(prime: Node, stated: list[str]) -> Node:
    (body,) = prime.args
    letters = [] if body.op == "symbol" else sorted(body.letters)
    choices = [name for name in (*stated, *_USUAL_VARIABLES) if name in letters]
    choices += [*letters * (len(letters) == 1), *stated, _USUAL_VARIABLES[0]]
    order = number(int(prime.name))
    return Node("derivative", (body, symbol(choices[0]), order), "dependent", prime.span)
