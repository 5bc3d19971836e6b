"""What is known about the letters of a formula."""

from collections import Counter
from dataclasses import dataclass, field

from boarding_sym.reading.doubts import Doubt, describe
from boarding_sym.reading.layout import Item, Row, walk
from boarding_sym.reading.names import base_name, full_name


@dataclass(frozen=True)
class Notation:
    """Names whose role is declared, and the doubts to settle the less likely way.

    A sequence such as a_n is named among the functions as ``a_``.
    """

    functions: frozenset[str] = frozenset()
    variables: frozenset[str] = frozenset()
    constants: frozenset[str] = frozenset()
    complex_letters: frozenset[str] = frozenset()
    reversed_doubts: frozenset[str] = frozenset()
    handbook: str = ""  # whose letters and conventions apply: "dlmf", or none
    vectors: frozenset[str] = frozenset()  # vectors and matrices that are not printed in bold
    random: frozenset[str] = frozenset()  # random variables and events


@dataclass
class Context:
    """The state that the readers of one formula share."""

    notation: Notation
    bare: set[str] = field(default_factory=set)  # names that stand somewhere with no bracket after
    called: set[str] = field(default_factory=set)  # names that stand before a lone letter or number
    differentials: list[str] = field(default_factory=list)  # the letters that follow a d
    bound: list[str] = field(default_factory=list)
    doubts: dict[str, Doubt] = field(default_factory=dict)
    atoms: set[str] = field(default_factory=set)
    indices: set[str] = field(default_factory=set)  # letters that occur in a subscript
    counts: Counter[str] = field(default_factory=Counter)
    depth: int = 0

    def survey(self, formula: Row) -> None:
        for row in walk(formula):
            for item, following in zip(row, (*row[1:], None), strict=False):
                self._survey_pair(item, following)

    def _survey_pair(self, item: Item, following: Item | None) -> None:
        name = full_name(item)
        self.atoms.add(item.text)
        if item.sub and (name or item.is_atom(r"\sum", r"\prod", r"\lim")):
            self.indices.update(part.text for part in item.sub)
        if name is None:
            return
        self.counts[name] += 1
        if following is not None and following.is_fence("()", "[]"):
            if len(following.rows[0]) == 1 or item.primes:
                self.called.add(name)
        elif name == "d" and following is not None and (letter := full_name(following)):
            self.differentials.append(letter)
        elif item.sub is None or base_name(item) != "d":
            self.bare.add(name)

    def is_variable(self, name: str) -> bool:
        return name in self.bound or name in self.notation.variables

    def choose(self, kind: str, likely: bool, *names: str) -> bool:
        """Settle a doubt the likely way, unless the notation asks for the other, and record it."""
        key = ":".join((kind, *names))
        answer = likely != (key in self.notation.reversed_doubts)
        if key not in self.doubts:
            self.doubts[key] = describe(key, kind, answer, names)
        return answer
