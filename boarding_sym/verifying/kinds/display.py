"""An instance as a counterexample shows it."""

import re
from contextlib import suppress

from flint import ctx, fmpq

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.values import Effort, NoValue, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, constant, symbol
from boarding_sym.verifying.kinds import chance
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import Matrix, Tensor
from boarding_sym.verifying.kinds.scalars import as_tree

MAX_SHOWN = 40


def shown_value(value: Tensor) -> str:
    if isinstance(value, Matrix):
        cells = [shown_value(entry) for entry in value.entries]
        rows = (cells[k : k + value.columns] for k in range(0, len(cells), value.columns))
        return "[" + "; ".join(map(", ".join, rows)) + "]"
    if isinstance(value, fmpq):
        return str(value) if 10**6 % value.q and value.height_bits() < 24 else show(value)
    tree = as_tree(value)
    if tree.op == "same":
        return tree.name
    if tree.op == "set":
        return "{" + ", ".join(member.name for member in tree.args) + "}"
    evaluator = new_evaluator(constant("i") in tree.walk())
    evaluator.effort = Effort(15)
    with suppress(NoValue, Unsupported, KeyError), ctx.workprec(200):
        return show(evaluator.value(tree, {}), 12)
    return "?"


def shown_key(key: str) -> str:
    """x_⟨1,2⟩ as x_{1,2}."""
    key = re.sub(r"(\^\{\(?\)?\}|\[\]|\(,*\))?_⟨", "⟨", key)
    return re.sub(r"⟨(.*?)⟩", r"_{\1}", key)


def described(instance: Instance, scope: Scope) -> dict[str, str]:
    point = {name: shown_value(value) for name, value in scope.items()}
    seen = sorted(instance.seen.items())[:MAX_SHOWN]
    point |= {shown_key(key): shown_value(value) for key, value in seen if "#" not in key[2:]}
    for (name, orders), body in list(instance.functions.bodies.items())[:MAX_SHOWN]:
        if not any(orders):
            letters = ["s"] if len(orders) == 1 else [f"s_{k + 1}" for k in range(len(orders))]
            text = to_latex(_in_letters(as_tree(body), letters))
            point[f"{shown_key(name)}({', '.join(letters)})"] = text
    with suppress(NoValue, Unsupported):
        law = chance.described(instance, shown_value)
        point |= {shown_key(key): text for key, text in law.items()}
    return point


def _in_letters(body: Node, letters: list[str]) -> Node:
    return body.substitute({f"#{k}": symbol(letter) for k, letter in enumerate(letters)})
