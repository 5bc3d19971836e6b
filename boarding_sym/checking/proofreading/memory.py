"""What a reader remembers at a point of a document: definitions, conditions and equations."""

from collections import defaultdict, deque
from dataclasses import dataclass, replace

from boarding_sym.checking.proofreading.prose import Place
from boarding_sym.checking.proofreading.question import Known
from boarding_sym.checking.proofreading.shapes import names
from boarding_sym.reading.documents.chains import Chain
from boarding_sym.tree import Node

VALUES_PER_NAME = 5
MAX_KNOWN = 40
RECENT_EQUATIONS = 12
NEAR = 1500  # characters of prose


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


class Memory:
    def __init__(self) -> None:
        self.values: dict[str, deque[Value]] = defaultdict(lambda: deque(maxlen=VALUES_PER_NAME))
        self._conditions: dict[frozenset[str], Statement] = {}
        self._equations: deque[Statement] = deque(maxlen=RECENT_EQUATIONS)

    def define(self, value: Value) -> None:
        self.values[value.known.definition.name].appendleft(value)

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
            found += [self._rated(value, values, place) for value in values]
            further = {n for value in values for n in names(value.known.definition.body)}
            wanted += sorted(further - set(wanted))
            if len(found) >= MAX_KNOWN:
                break
        return tuple(sorted(found, key=lambda known: -known.key))

    def _rated(self, value: Value, values: list[Value], place: Place) -> Known:
        rivals = {v.chain for v in values if v.place.topic == place.topic}
        is_latest = value.chain is values[0].chain
        is_near = (
            rivals == {value.chain}
            and value.place.part == place.part
            and place.start - value.place.start < NEAR
            and not value.is_passing
        )
        is_unrivalled = all(v.chain is value.chain for v in values) and not value.is_passing
        is_in_scope = is_latest and place.is_within(value.place)
        return replace(
            value.known, is_near=is_near, is_in_scope=is_in_scope, is_unrivalled=is_unrivalled
        )

    def conditions(self, place: Place) -> list[Statement]:
        self._conditions = {
            letters: condition
            for letters, condition in self._conditions.items()
            if condition.place.topic == place.topic or not condition.place.section
        }
        return list(self._conditions.values())

    def equations(self, letters: frozenset[str], place: Place, chain: Chain) -> tuple[str, ...]:
        return tuple(
            equation.text
            for equation in self._equations
            if equation.chain is not chain
            and equation.place.section == place.section
            and len(equation.letters & letters) >= min(2, len(equation.letters))
        )
