"""Differential equations and recurrences with their starting values, as parts of a tree.

A ``solution`` node has a place and a problem, and its name numbers a function of that problem.
Inside a problem the variable and the functions are ``slot`` nodes, which are no letters. So the
letters of a problem are its parameters, and take their values as any others do.
"""

from typing import NamedTuple

from boarding_sym.tree import Node, symbol

VARIABLE = "#"
NO_RULE = Node("and")


def slot_name(index: int) -> str:
    return f"#{index}"


def solution(place: Node, problem: Node, index: int) -> Node:
    return Node("solution", (place, problem), str(index))


def earlier(index: Node, sequence: int) -> Node:
    """A term, as the rule of a recurrence refers to it."""
    return Node("earlier", (index,), str(sequence))


def _sealed(tree: Node) -> Node:
    def slot(node: Node) -> Node:
        is_slot = node.op == "symbol" and node.name.startswith(VARIABLE)
        return Node("slot", name=node.name) if is_slot else node

    return tree.rewrite(slot)


def _opened(tree: Node) -> Node:
    return tree.rewrite(lambda node: symbol(node.name) if node.op == "slot" else node)


class FirstOrderSystem(NamedTuple):
    """The slopes are in the letters ``VARIABLE``, ``slot_name(0)``, ``slot_name(1)``, ..."""

    label: str  # of the variable
    start: Node
    values: tuple[Node, ...]
    slopes: tuple[Node, ...]

    def as_tree(self) -> Node:
        return _sealed(Node("ode", (self.start, *self.values, *self.slopes), self.label))

    @classmethod
    def of(cls, problem: Node) -> "FirstOrderSystem":
        start, *rest = _opened(problem).args
        size = len(rest) // 2
        return cls(problem.name, start, tuple(rest[:size]), tuple(rest[size:]))


class Rule(NamedTuple):
    """One sequence. ``forward`` and ``backward`` give its term number ``VARIABLE``."""

    label: str
    first: int  # the index of the first starting value
    values: tuple[Node, ...]
    forward: Node
    backward: Node = NO_RULE


def recurrence(rules: list[Rule]) -> Node:
    parts = (
        Node("rule", (rule.forward, rule.backward, *rule.values), f"{rule.first} {rule.label}")
        for rule in rules
    )
    return _sealed(Node("recurrence", tuple(parts)))


def rules_of(problem: Node) -> list[Rule]:
    return [
        Rule(label, int(first), part.args[2:], part.args[0], part.args[1])
        for part in _opened(problem).args
        for first, label in [part.name.split(" ", 1)]
    ]


def slope_of(node: Node) -> Node | None:
    """The derivative of a ``solution`` by its place, which a sequence does not have."""
    place, problem = node.args
    if problem.op != "ode":
        return None
    slopes = FirstOrderSystem.of(problem).slopes
    functions = {slot_name(index): solution(place, problem, index) for index in range(len(slopes))}
    return slopes[int(node.name)].substitute({VARIABLE: place, **functions})
