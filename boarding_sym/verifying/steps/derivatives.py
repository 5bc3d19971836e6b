"""Premises about a function at one point, differentiated as often as the claim needs.

The function is replaced by its Taylor polynomial there, whose coefficients are new letters.
"""

from dataclasses import replace
from math import factorial

from boarding_sym.evaluation.derivatives import corners_of
from boarding_sym.tree import Node, number, relation, subtract, symbol
from boarding_sym.verifying.claim import Definition
from boarding_sym.verifying.explaining.formulas import line
from boarding_sym.verifying.kinds.names import (
    is_array,
    is_coincidence,
    is_marked,
    is_variable_letter,
)
from boarding_sym.verifying.preparing.worked_derivatives import CENTRE
from boarding_sym.verifying.steps.step import Step

MAX_ORDER = 4
_NOT_AT_A_POINT = frozenset("integral antiderivative sum product limit extremum order".split())


def differentiated_premises(step: Step) -> Step | None:
    """None unless the unknown functions are all taken at one letter, and have room to exist."""
    uses = step.unknown_uses
    points, names = {use.args for use in uses}, sorted({use.name for use in uses})
    (point, *more) = points.pop() if len(points) == 1 else (Node("and"),)
    if more or point.op != "symbol" or any(map(is_array, names)):
        return None
    about = [each for each in (*step.hypotheses, *step.assumptions) if _mentions(each, names)]
    equations = [each for each in about if each.name == "="]
    # A strict inequality holds near the point too. A weak one may leave no function at all.
    is_open = all(each.name in ("<", ">", "!=") for each in about if each not in equations)
    holders = [tree for tree in step.trees if _mentions(tree, names)]
    if any(any(corners_of(tree)) for tree in holders):
        return None
    if not (is_open and 0 < len(equations) <= len(names)) or any(
        tree.ops & {*_NOT_AT_A_POINT, "at"} for tree in holders
    ):
        return None
    wanted = max(order_of(step.statement), *(order_of(each) for each in equations))
    if wanted > MAX_ORDER or not (is_variable_letter(point.name) or wanted):
        return None
    are_identities = all(is_an_identity(each, point) for each in equations)
    if is_marked(point.name) and not are_identities:
        return None
    derived = [
        each.with_args(*(Node("derivative", (side, point, number(k))) for side in each.args))
        for each in equations
        for k in range(1, wanted - order_of(each) + 1)
    ]
    highest = max(wanted, *map(order_of, holders))
    for name in names:
        step = step.defining(_taylor_polynomial(name, point, highest))
    text = "Differentiating a premise by {} gives {}."
    is_guess = bool(derived) and (is_marked(point.name) or not are_identities)
    guess = f"a premise about {names[0]} is meant for every {point.name}, and not for one"
    return replace(
        step,
        hypotheses=(*step.hypotheses, *derived, relation(CENTRE, "=", point)),
        lines=(*step.lines, *(line(text, point, each) for each in derived)),
        notes=(*step.notes, f"a premise about {names[0]} holds for all {point.name} nearby"),
        guess=f"{guess}: if so, write x or t for {point.name}" * is_guess,
    )


def is_an_identity(equation: Node, point: Node) -> bool:
    """True if the letter is a usual variable, stands outside the functions, or is in a d/dq."""
    if is_variable_letter(point.name):
        return True
    if is_coincidence(*equation.args):
        return False
    outside = equation.rewrite(lambda n: number(1) if n.op == "apply" or n.name == "primes" else n)
    return point.name in outside.letters


def _mentions(tree: Node, names: list[str]) -> bool:
    return any(node.op == "apply" and node.name in names for node in tree.walk())


def order_of(tree: Node) -> int:
    """How many derivatives deep the tree goes."""
    own = 0
    if tree.op == "derivative":
        own = int(tree.args[2].name) if tree.args[2].name.isdigit() else MAX_ORDER + 1
    return own + max(map(order_of, tree.args), default=0)


def _taylor_polynomial(name: str, point: Node, order: int) -> Definition:
    def term(k: int) -> Node:
        value = symbol(name + "'" * k + rf"\left({point.name}\right)")
        if not k:
            return value
        step = subtract(point, CENTRE)
        power = step if k == 1 else Node("pow", (step, number(k)))
        return Node("div", (Node("mul", (value, power)), number(factorial(k))))

    terms = tuple(term(k) for k in range(order + 1))
    return Definition(name, Node("add", terms) if order else terms[0], (point.name,))
