"""What a reader remembers at a point of a document: definitions, conditions and equations."""

import re
from collections import defaultdict, deque
from dataclasses import dataclass, replace

from boarding_sym.documents.chains import Chain
from boarding_sym.proofreading.prose import Place
from boarding_sym.proofreading.question import Known
from boarding_sym.proofreading.shapes import CALCULUS, names, unknowns
from boarding_sym.tree import Node, symbol
from boarding_sym.verifying.claim import Definition

VALUES_PER_NAME = 5
MAX_KNOWN = 40
RECENT_EQUATIONS = 12
NEAR, ADJACENT = 1500, 200  # characters of prose


@dataclass(frozen=True)
class Value:
    known: Known
    place: Place
    chain: Chain
    is_passing: bool


@dataclass(frozen=True)
class Statement:
    text: str
    letters: frozenset[str]
    place: Place
    chain: Chain


def _is_remembered(known: Known, value: Value, place: Place) -> bool:
    """Examples reuse f and x at will; only a name that was never reused outlives its topic."""
    return value.place.topic == place.topic or (known.is_unrivalled and known.is_in_scope)


class Memory:
    def __init__(self) -> None:
        self.values: dict[str, deque[Value]] = defaultdict(lambda: deque(maxlen=VALUES_PER_NAME))
        self._conditions: dict[frozenset[str], Statement] = {}
        self._equations: deque[Statement] = deque(maxlen=RECENT_EQUATIONS)

    def define(self, value: Value) -> None:
        self.values[value.known.definition.name].appendleft(value)

    def doubt(self, name: str, parameters: tuple[str, ...]) -> None:
        """X(s) = 1 is an equation to solve or a new X. The old X is no longer evidence."""
        values = self.values[name]
        if values and values[0].known.definition.parameters == parameters:
            values[0] = replace(values[0], is_passing=True)

    def assume(self, condition: Statement) -> None:
        """A later condition on the same letters replaces an earlier one."""
        self._conditions[condition.letters] = condition

    def equate(self, equation: Statement) -> None:
        self._equations.appendleft(equation)

    def functions(self, place: Place) -> frozenset[str]:
        latest = (values[0] for values in self.values.values() if values)
        return frozenset(
            value.known.definition.name
            for value in latest
            if value.known.definition.parameters and value.place.topic == place.topic
        )

    def known(self, tree: Node, place: Place, chain: Chain) -> tuple[Known, ...]:
        """The values of the names in a tree, and of the names in those, the latest first."""
        found: list[Known] = []
        wanted = sorted(names(tree))
        for name in wanted:
            values = [value for value in self.values.get(name, ()) if value.chain is not chain]
            rated = [self._rated(value, values, place) for value in values]
            rated = [k for k, v in zip(rated, values, strict=True) if _is_remembered(k, v, place)]
            rated = rated or self._by_analogy(name, tree, place, chain)
            found += rated
            further = {n for known in rated for n in names(known.definition.body)}
            wanted += sorted(further - set(wanted))
            if len(found) >= MAX_KNOWN:
                break
        return tuple(sorted(found, key=lambda known: -known.key))

    def _by_analogy(self, name: str, tree: Node, place: Place, chain: Chain) -> list[Known]:
        """After Q = e^{kq}, a line with Q_0 and q_0 means Q_0 = e^{k q_0}."""
        base, mark = (*re.split(r"(?=[_^])", name, maxsplit=1), "")[:2]
        values = [value for value in self.values.get(base, ()) if value.chain is not chain]
        for value in values if mark else ():
            known = self._rated(value, values, place)
            letters = (
                name for name in known.definition.body.letters if name + mark in tree.letters
            )
            marked = {letter: symbol(letter + mark) for letter in letters}
            if marked and place.is_within(value.place) and not known.definition.parameters:
                definition = Definition(name, known.definition.body.substitute(marked))
                text = f"{name} as in {known.text}"
                return [replace(known, definition=definition, text=text, is_in_scope=True)]
        return []

    def _rated(self, value: Value, values: list[Value], place: Place) -> Known:
        is_function = bool(value.known.definition.parameters)  # L = 2 is no rival of L(x) = 2x
        alike = (v for v in values if v.known.definition.parameters or not is_function)
        rivals = {other.chain for other in alike if other.place.topic == place.topic}
        is_close = value.place.topic == place.topic and place.start - value.place.start < NEAR
        is_firm = not value.is_passing
        return replace(
            value.known,
            is_close=is_close,
            is_adjacent=place.start - value.place.start < ADJACENT,
            is_near=is_close and is_firm and len(rivals) == 1 and value.place.part == place.part,
            is_in_scope=value.chain is values[0].chain and place.is_within(value.place),
            is_unrivalled=is_firm and all(other.chain is value.chain for other in values),
        )

    def conditions(self, place: Place) -> list[Statement]:
        self._conditions = {
            letters: condition
            for letters, condition in self._conditions.items()
            if condition.place.topic == place.topic or not condition.place.section
        }
        return list(self._conditions.values())

    def equations(self, tree: Node, place: Place, chain: Chain) -> tuple[str, ...]:
        return tuple(
            equation.text
            for equation in self._equations
            if equation.chain is not chain
            and equation.place.topic == place.topic
            and _bears_on(equation, tree, place)
        )


def _bears_on(equation: Statement, tree: Node, place: Place) -> bool:
    """An equation in one letter pins it, and many a wrong line holds at a single value."""
    if len(equation.letters) > 1:
        return len(equation.letters & names(tree)) > 1
    varying = {node.args[1].name for node in tree.walk() if node.op in CALCULUS}
    is_varying = bool(equation.letters & varying or unknowns(tree))
    is_close = place.start - equation.place.start < NEAR
    return equation.letters <= tree.letters and is_close and not is_varying
