"""What a rule of form looks at, and what it finds."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import NamedTuple

from boarding_sym.documents.chains import Clause
from boarding_sym.reading.formula import Notation, ReadError, Reading
from boarding_sym.semantics.lexicon import first_in
from boarding_sym.semantics.prose import Prose
from boarding_sym.semantics.symbols import SymbolTable
from boarding_sym.tree import Node
from boarding_sym.verifying.repairing.sites import Edit

MEMORY = 20  # clauses, for which a reader keeps a letter in mind
SENTENCE = 8  # clauses on either side

_TOKEN = re.compile(
    r"\\(?:text\w*|mbox|operatorname\*?|label|tag|begin|end) ?\{[^{}]*\}"
    r"|\\math(?:rm|sf|tt|it) ?\{(?:[^{}]{2,}|[deT])\}|\\[a-zA-Z]+|\\.|\S"
)
_UNSEEN = re.compile(r"\\(left|right|[bB]igg?[lrm]?|q?quad|(no)?limits|\w+style|[,;:! ])|[&~]")


@dataclass(frozen=True)
class Fault:
    """``repairs`` are edited copies of the text."""

    rule: str
    detail: str
    repairs: tuple[str, ...] = ()


class Mark(NamedTuple):
    """A printed token. ``script`` is the _ or ^ of the innermost script that it stands in."""

    text: str
    start: int
    end: int
    script: str


@lru_cache(maxsize=4096)
def marks_of(text: str) -> tuple[Mark, ...]:
    """The tokens that are printed, so neither braces nor spaces."""
    marks, scripts, waiting = [], [""], ""
    for match in _TOKEN.finditer(text):
        if (token := match[0]) == "{":
            scripts.append(waiting or scripts[-1])
        elif token == "}":
            scripts = scripts[:-1] or [""]
        elif token not in "_^" and not _UNSEEN.fullmatch(token):
            marks.append(Mark(token, *match.span(), waiting or scripts[-1]))
        waiting = token if token in "_^" else ""
    return tuple(marks)


class Vicinity:
    """What the rest of the document says."""

    def __init__(self, clauses: Sequence[Clause], prose: Prose, symbols: SymbolTable | None):
        self.clauses, self.prose, self.symbols = clauses, prose, symbols
        self._order = {clause: place for place, clause in enumerate(clauses)}

    def before(self, clause: Clause, count: int) -> Sequence[Clause]:
        return self.clauses[max(0, self._order[clause] - count) : self._order[clause]]

    def after(self, clause: Clause, count: int) -> Sequence[Clause]:
        return self.clauses[self._order[clause] + 1 : self._order[clause] + 1 + count]

    def sentence(self, clause: Clause) -> list[Clause]:
        """The nearest clauses of its sentence, with itself."""
        shares = self.prose.share_a_sentence
        earlier = [other for other in self.before(clause, SENTENCE) if shares(other, clause)]
        return [*earlier, clause, *(c for c in self.after(clause, SENTENCE) if shares(clause, c))]

    def recalls_the_convention(self, clause: Clause) -> bool:
        near = self.prose.sentences_around(clause, 2, 1)
        return bool(first_in(near, "statements", "summation_convention"))

    @cached_property
    def sums_repeated_indices(self) -> bool:
        return bool(first_in(self.prose.text, "statements", "summation_convention"))


@dataclass(frozen=True)
class Subject:
    """A link or a bare expression, in its place."""

    text: str
    reading: Reading | ReadError
    clause: Clause
    index: int | None
    conditions: Sequence[Node]
    declare: Sequence[str]
    notation: Notation
    vicinity: Vicinity

    @cached_property
    def tree(self) -> Node:
        """An empty statement, if the text cannot be read."""
        return self.reading.tree if isinstance(self.reading, Reading) else Node("and")

    @cached_property
    def start(self) -> int:
        """Where the part begins that no earlier link has."""
        return len(self.clause.chain.members[self.index].text) if self.index else 0

    @cached_property
    def nodes(self) -> list[Node]:
        """Those that stand in the text, and in no earlier link."""
        return [node for node in self.tree.walk() if node.span and node.span[0] >= self.start]

    def marks(self, node: Node | None = None) -> Sequence[Mark]:
        marks, span = marks_of(self.text), (node.span or (0, 0)) if node else (0, len(self.text))
        first, last = (bisect_left(marks, at, key=attrgetter("start")) for at in span)
        return marks[first:last]

    def tokens(self, node: Node | None = None) -> list[str]:
        return [mark.text for mark in self.marks(node)]

    def typed(self, node: Node) -> str:
        return self.text[slice(*node.span or (0, 0))]

    def edited(self, *changes: tuple[int, int, str]) -> tuple[str, ...]:
        """The one repair that makes the changes."""
        return (Edit(0, changes).applied_to(self.text),)

    def renamed(self, old: str, new: str) -> tuple[str, ...]:
        return self.edited(*((m.start, m.end, new) for m in self.marks() if m.text == old))

    def is_introduced(self, letter: str) -> bool:
        """Whether the letter is declared, or stands in a formula just before or in the sentence."""
        clause, vicinity = self.clause, self.vicinity
        if vicinity.symbols and vicinity.symbols.evidence(letter, vicinity.prose.places[clause]):
            return True
        near = (*vicinity.before(clause, MEMORY), *vicinity.sentence(clause))
        members = {id(m): m for c in near for m in c.chain.members[: c.links.stop + 1]}
        for own in clause.chain.members[self.index or 0 :][:2]:
            members.pop(id(own), None)
        return any(mark.text == letter for m in members.values() for mark in marks_of(m.text))
