"""Recurrences with their starting values, as rules that give a term from its neighbours."""

from collections.abc import Mapping

from boarding_sym.errors import InputError
from boarding_sym.evaluation.collecting import collected, small_integer
from boarding_sym.evaluation.solving.problems import (
    NO_RULE,
    VARIABLE,
    Rule,
    earlier,
    recurrence,
    solution,
)
from boarding_sym.tables.isolating import isolated
from boarding_sym.tree import Node, number, subtract, symbol
from boarding_sym.verifying.claim import Definition

_WANTED = "#term"


def sequence_definitions(names: frozenset[str], statements: Mapping[str, Node]) -> list[Definition]:
    """A definition for each name, from the tree of each text."""
    order = sorted(names)
    starts: dict[str, dict[int, Node]] = {name: {} for name in order}
    equations: dict[str, tuple[str, Node]] = {}
    for text, tree in statements.items():
        left, right = tree.args
        terms = _terms(left, names) or _terms(right, names)
        if not terms or any(len(term.args) != 1 for term in _terms(tree, names)):
            raise InputError(f"in '{text}', each term of a recurrence needs one index")
        if left == terms[0] and not left.letters:
            index = _whole(left.args[0])
            if index is None or index in starts[left.name]:
                raise InputError(f"'{text}' must give a new term, with a whole number as its index")
            starts[left.name][index] = right
        elif (name := terms[0].name) in equations:
            raise InputError(f"'{equations[name][0]}' and '{text}' both give {name.rstrip('_')}")
        else:
            equations[name] = text, tree
    for name in order:
        if name not in equations:
            raise InputError(
                f"{name.rstrip('_')} has a starting value, but no differential equation or"
                " recurrence"
            )
    rules = {name: _rule(name, *equations[name], starts[name], order) for name in order}
    problem = recurrence([rule for rule, _ in rules.values()])
    return [
        Definition(name, solution(symbol(letter), problem, order.index(name)), (letter,))
        for name, (_, letter) in rules.items()
    ]


def _terms(tree: Node, names: frozenset[str]) -> list[Node]:
    return [node for node in tree.walk() if node.op == "apply" and node.name in names]


def _whole(node: Node) -> int | None:
    text = (node.args[0] if node.op == "neg" else node).name
    return (-1 if node.op == "neg" else 1) * int(text) if text.isdigit() else None


def _rule(
    name: str, text: str, equation: Node, starts: dict[int, Node], order: list[str]
) -> tuple[Rule, str]:
    """The rule, and the letter of its index."""
    own = _terms(equation, frozenset({name}))
    letter = next((min(term.letters) for term in own if len(term.letters) == 1), "")
    offsets = {t: small_integer(collected(subtract(t.args[0], symbol(letter)))) for t in own}
    shifts = {term: offset for term, offset in offsets.items() if offset is not None}
    if not shifts:
        raise InputError(f"'{text}' must give a term whose index is a letter plus a whole number")
    label = f"{name}{{{VARIABLE}}}" if name.endswith("_") else f"{name}({VARIABLE})"
    lowest, highest = min(shifts.values()), max(shifts.values())
    first = min(starts, default=0)
    if len(starts) < max(highest - lowest, 1) or max(starts) - first >= len(starts):
        count = max(highest - lowest, 1)
        wanted = (
            f"{count} consecutive starting values" if count > 1 else "consecutive starting values"
        )
        raise InputError(f"'{text}' needs {wanted}")
    if any(letter in value.letters for value in starts.values()):
        raise InputError(f"a starting value cannot depend on the index {letter}")

    def referring(tree: Node) -> Node:
        return tree.rewrite(
            lambda node: (
                earlier(node.args[0], order.index(node.name))
                if node.op == "apply" and node.name in order
                else node
            )
        )

    def solved_for(shift: int) -> Node:
        left, right = (
            side.rewrite(lambda node: symbol(_WANTED) if shifts.get(node) == shift else node)
            for side in equation.args
        )
        if (value := isolated(left, right, _WANTED)) is None:
            return NO_RULE
        return referring(value).substitute({letter: subtract(symbol(VARIABLE), number(shift))})

    is_plain = len(shifts) == len(set(_terms(equation, frozenset(order)))) and lowest < highest
    forward, backward = solved_for(highest), solved_for(lowest) if is_plain else NO_RULE
    if forward == backward == NO_RULE:
        raise InputError(f"'{text}' must be linear in its last term or in its first")
    values = tuple(referring(starts[index]) for index in sorted(starts))
    return Rule(label, first, values, forward, backward), letter
