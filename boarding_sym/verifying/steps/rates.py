"""Derivatives in every spelling, and those of a premise that a line calls for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from boarding_sym.semantics.names import as_name, names
from boarding_sym.tree import Node, number, symbol, without_dots

MAX_ORDER = 4
PRIME, DIFFERENTIAL = "'", "#d"  # in place of a variable, where the notation shows none


class Rate(NamedTuple):
    """A derivative of a body, with one variable for each order."""

    body: Node
    variables: tuple[str, ...]

    @property
    def written(self) -> Node:
        """The tree of a first derivative."""
        if self.variables[0] == PRIME:
            return Node("prime", (self.body,), "1")
        if self.variables[0] == DIFFERENTIAL:
            return Node("differential", (self.body,))
        return Node("derivative", (self.body, symbol(self.variables[0]), number(1)), "dependent")


def as_rate(node: Node) -> Rate | None:
    """Returns a dot as d/dt and a prime as d/dx, except on t and on x. None for other nodes."""
    if node.op == "symbol" and node.name.startswith(r"\d"):
        name, dots = without_dots(node.name)
        return Rate(symbol(name), (PRIME if name == "t" else "t",) * dots) if dots else None
    if node.op == "differential":
        return Rate(node.args[0], (DIFFERENTIAL,))
    if node.op == "prime":
        return Rate(node.args[0], (PRIME if node.args[0].name == "x" else "x",) * int(node.name))
    order = node.args[2].name if node.op == "derivative" else ""
    is_small = order.isdigit() and 0 < int(order) <= MAX_ORDER
    return Rate(node.args[0], (node.args[1].name,) * int(order)) if is_small else None


def _rates(tree: Node) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yields each name that is differentiated by itself, with the variables."""
    for node in tree.walk():
        variables: tuple[str, ...] = ()
        while rate := as_rate(node):
            node, variables = rate.body, variables + rate.variables
        if variables and (name := as_name(node)):
            yield name[0], tuple(sorted(variables))


def varying(trees: Sequence[Node], variable: str) -> frozenset[str]:
    """Returns the names that the formulas differentiate by a variable, or partially by any."""
    partials = (n for tree in trees for n in tree.walk() if n.name == "partial-dependent")
    own = {name for tree in trees for name, variables in _rates(tree) if variable in variables}
    return frozenset(own.union(node.args[0].name for node in partials))


def needed_derivatives(line: Node, premises: Sequence[Node]) -> list[Node]:
    """Returns premises differentiated once, where that gives a derivative which only the line has.

    An equation in a single unknown, such as p + q = 1 where only p varies, is left alone.
    """
    wanted = set(_rates(line)).difference(*map(_rates, premises))
    found = []
    for variable in sorted({each for _, variables in wanted for each in variables}):
        moving = varying((line, *premises), variable) | {variable}
        for premise in premises:
            known = {*_rates(premise), *((name, ()) for name in names(premise))}
            gained = {(name, tuple(sorted((*by, variable)))) for name, by in known}
            if gained & wanted and sum(name in moving for name, _ in known) > 1:
                found.append(
                    premise.with_args(*(Rate(s, (variable,)).written for s in premise.args))
                )
    return found
