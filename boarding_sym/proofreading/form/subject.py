"""What a rule of form looks at, and what it finds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from boarding_sym.documents.chains import Clause
from boarding_sym.reading.formula import Notation, ReadError, Reading
from boarding_sym.reading.items import is_letter
from boarding_sym.semantics.prose import Prose
from boarding_sym.tree import Node
from boarding_sym.verifying.repairing.sites import Edit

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

    @property
    def is_letter(self) -> bool:
        return is_letter(self.text)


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
    """The clauses of a document, in order."""

    def __init__(self, clauses: Sequence[Clause], prose: Prose) -> None:
        self.clauses, self.prose = clauses, prose
        self._order = {clause: place for place, clause in enumerate(clauses)}

    def around(self, clause: Clause, before: int, after: int) -> Sequence[Clause]:
        place = self._order[clause]
        return self.clauses[max(0, place - before) : place + after + 1]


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

    def marks(self, node: Node | None = None) -> list[Mark]:
        start, end = (node.span or (0, 0)) if node else (0, len(self.text))
        return [mark for mark in marks_of(self.text) if start <= mark.start < end]

    def letters(self, node: Node | None = None) -> set[str]:
        return {mark.text for mark in self.marks(node) if mark.is_letter}

    def typed(self, node: Node) -> str:
        return self.text[slice(*node.span or (0, 0))]

    def edited(self, *changes: tuple[int, int, str]) -> tuple[str, ...]:
        """The one repair that makes the changes."""
        return (Edit(0, changes).applied_to(self.text),)

    def others(self, before: int, after: int) -> Iterator[str]:
        """The members of the nearby clauses, other than those of this link."""
        own = self.clause.chain.members[self.index or 0 :][:2]
        for clause in self.vicinity.around(self.clause, before, after):
            members = clause.chain.members[clause.links.start : clause.links.stop + 1]
            yield from (m.text for m in members if not any(m is each for each in own))
