"""Ordinary functions in the place of unknown ones, so that a proof about them can be checked."""

from fractions import Fraction

from boarding_sym.tree import Node, call, number
from boarding_sym.verifying.preparing.goals import Goal


def with_stand_ins(goal: Goal) -> Goal:
    parts = (node for tree in (goal.target, *goal.domain) for node in tree.walk())
    names = sorted({node.name for node in parts if node.op == "apply"})

    def replaced(node: Node) -> Node:
        if node.op != "apply":
            return node
        rank = names.index(node.name)
        weights = (number(Fraction(place + 2, rank + 5)) for place in range(len(node.args)))
        terms = (Node("mul", pair) for pair in zip(weights, node.args, strict=True))
        u = Node("add", (number(Fraction(1, 3)), *terms))
        # Neither even nor odd, of both signs, and small enough far out for any integral.
        bell = call("exp", Node("neg", (Node("mul", (u, u)),)))
        return Node("mul", (Node("add", (u, number(rank + 1))), bell))

    domain = tuple(condition.rewrite(replaced) for condition in goal.domain)
    return Goal(goal.target.rewrite(replaced), domain, goal.is_complex)
