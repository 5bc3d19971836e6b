"""Runs every rule of form on one link or bare expression."""

from collections.abc import Iterator, Sequence

from boarding_sym.documents.chains import Clause
from boarding_sym.proofreading.form import (
    binders,
    degenerate,
    markup,
    shapes,
    siblings,
    strays,
    tensors,
)
from boarding_sym.proofreading.form.subject import Fault, Subject, Vicinity, marks_of
from boarding_sym.reading.formula import Notation, ReadError, Reading
from boarding_sym.semantics.prose import Prose
from boarding_sym.semantics.symbols import SymbolTable
from boarding_sym.tree import Node

MIN_TOKENS = 3  # most formulas are a single name
_RULES = (markup, binders, degenerate, tensors, siblings, shapes, strays)  # the most specific first
_PLAIN = Notation()


class Inspector:
    """It keeps no state, so links may come in any order, and a corrected text may be tried."""

    def __init__(self, clauses: Sequence[Clause], prose: Prose, symbols: SymbolTable | None = None):
        self._vicinity = Vicinity(clauses, prose, symbols)

    def faults(
        self,
        text: str,
        reading: Reading | ReadError,
        clause: Clause,
        index: int | None = None,
        conditions: Sequence[Node] = (),
        declare: Sequence[str] = (),
        notation: Notation = _PLAIN,
    ) -> Iterator[Fault]:
        """The faults of link ``index`` of the clause's chain; with None, of its bare expression.

        A fault in a member that two links share comes with the first.
        """
        if len(marks_of(text)) < MIN_TOKENS:
            return
        subject = Subject(
            text, reading, clause, index, conditions, declare, notation, self._vicinity
        )
        for rule in _RULES:
            yield from rule.faults(subject)
