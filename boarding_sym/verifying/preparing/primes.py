"""What primes and dy/dx say about the letters of a formula."""

from boarding_sym.tree import Node, number, symbol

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


def resolve_dependence(tree: Node) -> Node:
    """After expansion: primes become derivatives, and the y of dy/dx an unknown function of x."""
    if not tree.ops & {"prime", "derivative"}:
        return tree
    stated = _variables_of_calculus(tree)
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


def _as_derivative(prime: Node, stated: list[str]) -> Node:
    (body,) = prime.args
    letters = [] if body.op == "symbol" else sorted(body.letters)
    choices = [name for name in (*stated, *_USUAL_VARIABLES) if name in letters]
    choices += [*letters * (len(letters) == 1), *stated, _USUAL_VARIABLES[0]]
    order = number(int(prime.name))
    return Node("derivative", (body, symbol(choices[0]), order), "dependent", prime.span)
