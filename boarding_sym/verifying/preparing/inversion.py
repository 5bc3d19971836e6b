"""An equation that is linear in no letter, solved for one by SymPy."""

from collections.abc import Sequence
from contextlib import suppress

import sympy

from boarding_sym.evaluation.symbolic import to_sympy, with_names_of
from boarding_sym.evaluation.sympy_budget import SympyBudget
from boarding_sym.tree import Node, number, relation, subtract, symbol
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.prover import DEAD_ENDS

WORK = 700_000
MAX_ATTEMPTS = 4
_INVERTIBLE = frozenset("exp log root sinh tanh atan asin acos".split())


def inverted(goal: Goal, equations: Sequence[Node]) -> tuple[Node, str, Node, Node] | None:
    """An equation, a letter, its value, and a condition on the new letter that picks the root."""
    whole = goal.letters_in("N", "Z")
    pairs = [(each, name) for each in equations for name in sorted(each.letters - whole)]
    pairs = [pair for pair in pairs if _has_few_roots(*pair)]
    pairs.sort(key=lambda pair: sum(node == symbol(pair[1]) for node in pair[0].walk()))
    for equation, name in pairs[:MAX_ATTEMPTS]:
        with suppress(*DEAD_ENDS):
            roots = _roots(equation, name, goal)
            # A plain number, as the V = 0 of V^2 u = 0, would lose the roots of the other factor.
            if any(root.letters for root in roots) or (roots and equation.letters == {name}):
                choice = symbol(f"#root{len(goal.solved)}")
                first = (roots[0], relation(choice, ">", number(0)))
                value = Node("cases", (*first, roots[1], Node("and"))) if roots[1:] else roots[0]
                return equation, name, value, relation(choice, "!=", number(0))
    return None


def _has_few_roots(equation: Node, name: str) -> bool:
    """False under a sine or the like, of whose many roots SymPy gives only some."""
    calls = (node for node in equation.walk() if node.op == "call" and name in node.letters)
    return all(node.name in _INVERTIBLE for node in calls)


def _roots(equation: Node, name: str, goal: Goal) -> list[Node]:
    """One or two, without those that SymPy writes with i; none if there are more."""
    with SympyBudget(work=WORK):
        gap = to_sympy(subtract(*equation.args), None, is_complex=True).doit()
        found = sympy.solve(gap, sympy.Symbol(name), check=False, simplify=False)
        real = [root for root in found if goal.is_complex or not root.has(sympy.I)]
        return [with_names_of(equation, root) for root in real] if len(real) < 3 else []
