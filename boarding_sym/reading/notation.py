"""What is known about the letters of a formula."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from boarding_sym.reading.doubts import Doubt, describe
from boarding_sym.reading.layout import Item, Row, walk
from boarding_sym.reading.names import base_name, bracketed_order, full_name, spell, subscript_of
from boarding_sym.tree import is_bold

_SIGNS_OF_VECTORS = (r"\nabla", r"\|\|", r"\langle\rangle", r"\mathbf", r"\vec")


def combined_functions(bracket: Item, following: Item) -> frozenset[str]:
    """The f and g of (f + g)(x) or (f/g)'(x)."""
    if not (bracket.is_fence("()") and following.is_fence("()") and len(following.rows[0]) == 1):
        return frozenset()
    items = [item for row in walk(bracket.rows[0]) for item in row]
    names = frozenset(filter(None, map(full_name, items)))
    is_plain = not any(item.kind == "fence" or item.is_atom(r"\circ") for item in items)
    return names if is_plain and names <= {*"fghFG"} and not bracket.sub else frozenset()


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
    fields: frozenset[tuple[str, tuple[str, ...]]] = frozenset()  # functions, with their variables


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
    rows: list[Row] = field(default_factory=list)  # the formula and every row inside it
    arrays: dict[str, int] = field(default_factory=dict)  # by name, with the number of indices
    reads_differentials: bool = False  # whether an italic d outside an integral makes one
    in_event: bool = False

    def survey(self, formula: Row) -> None:
        self.rows = walk(formula)
        # The x of a bold or accented x is no name by itself.
        covered = {id(item.rows[0]) for item in self.items if item.rows and base_name(item)}
        numerators = {
            id(item.rows[0]) for item in self.items if item.text == r"\frac" and item.rows
        }
        combined = {
            id(row)
            for pair in self.neighbours
            if combined_functions(*pair)
            for row in walk(pair[0].rows[0])
        }
        for row in self.rows:
            if id(row) in covered:
                continue
            bare = set(self.bare)
            for item, following in zip(row, (*row[1:], None), strict=False):
                self._survey_pair(item, following)
            is_composition = len(row) > 2 and all(item.is_atom(r"\circ") for item in row[1::2])
            is_differentiated = len(row) == 2 and id(row) in numerators and row[0].is_atom("d")
            if is_composition or is_differentiated or id(row) in combined:
                self.bare = bare  # a function stands there without its argument

    def _survey_pair(self, item: Item, following: Item | None) -> None:
        name = full_name(item)
        self.atoms.add(item.text)
        if item.sub and (name or item.is_atom(r"\sum", r"\prod", r"\lim", r"\partial")):
            self.indices.update(part.text for part in item.sub)
        if name is None and item.sub and item.is_fence("()", "[]") and not item.sup:
            self.indices.update(part.text for part in item.sub)
        if item.text == r"\binom":
            self.indices.update(part.text for row in item.rows for part in row)
        if name and item.rows and (subscript := subscript_of(item)):
            self.indices.update(part.text for part in subscript)
        if name is None:
            return
        if order := bracketed_order(item):
            self.indices.update(part.text for part in order if len(order) < 4)
        self.counts[name] += 1
        if following is not None and following.is_fence("()", "[]"):
            if len(following.rows[0]) == 1 or item.primes:
                self.called.add(name)
        elif name == "E" and following is not None and following.is_fence(r"\{\}"):
            self.called.add(name)
        elif name == "d" and following is not None and (letter := full_name(following)):
            self.differentials.append(letter)
        elif item.sub is None or base_name(item) != "d":
            self.bare.add(name)

    @cached_property
    def items(self) -> list[Item]:
        return [item for row in self.rows for item in row]

    @cached_property
    def neighbours(self) -> list[tuple[Item, Item]]:
        return [pair for row in self.rows for pair in pairwise(row)]

    @cached_property
    def has_power_t(self) -> bool:
        """Whether T is a number here, since it stands elsewhere than alone in a superscript."""
        marks = sum(
            item.text not in (r"\sum", r"\prod", r"\int", "e", "|")
            and spell(item.sup) in ("T", "-T")
            for item in self.items
            if item.sup
        )
        return self.counts["T"] > marks or any(map(_counts_up_to_t, self.rows))

    @cached_property
    def shows_vectors(self) -> bool:
        return (
            not self.atoms.isdisjoint(_SIGNS_OF_VECTORS)
            or any(item.kind == "matrix" for item in self.items)
            or any(map(self.is_vector, self.counts))
            or self.has_transposes
        )

    @property
    def has_transposes(self) -> bool:
        is_raised = any(spell(item.sup) in ("T", "-T") for item in self.items if item.sup)
        return r"\top" in self.atoms or (is_raised and not self.has_power_t)

    @property
    def has_sets(self) -> bool:
        return self.in_event or not self.atoms.isdisjoint((r"\cup", r"\cap"))

    def is_vector(self, name: str) -> bool:
        """Whether the name is known to be a vector or a matrix."""
        return is_bold(name) or name in self.notation.vectors

    @contextmanager
    def binding(self, *names: str) -> Iterator[None]:
        before = len(self.bound)
        self.bound.extend(names)
        try:
            yield
        finally:
            del self.bound[before:]

    def is_variable(self, name: str) -> bool:
        return name in self.bound or name in self.notation.variables

    def choose(self, kind: str, likely: bool, *names: str) -> bool:
        """Settle a doubt the likely way, unless the notation asks for the other, and record it."""
        key = ":".join((kind, *names))
        answer = likely != (key in self.notation.reversed_doubts)
        if key not in self.doubts:
            self.doubts[key] = describe(key, kind, answer, names)
        return answer


def _counts_up_to_t(row: Row) -> bool:
    """As 1 + c + ... + c^T does. A transpose would stand on both sides of the dots."""
    terms: list[list[Item]] = [[]]
    for item in row:
        if item.is_atom("+", "-", "=", ",", "<", ">", r"\le", r"\ge"):
            terms.append([])
        else:
            terms[-1].append(item)

    def is_raised(term: list[Item]) -> bool:
        return any(spell(item.sup or ()) in ("T", "-T") for r in walk(tuple(term)) for item in r)

    return any(
        before and after and is_raised(before) != is_raised(after)
        for before, dots, after in zip(terms, terms[1:], terms[2:], strict=False)
        if len(dots) == 1 and dots[0].is_atom(r"\ldots")
    )
