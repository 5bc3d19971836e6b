"""The facts, conditions and declarations that bear on each clause of a document."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from boarding_sym.documents.chains import Chain, Clause, Entry
from boarding_sym.documents.items import Formula
from boarding_sym.proofreading.following.memory import Condition, Memo, Memory
from boarding_sym.proofreading.following.named_solutions import Found, with_the_solution_named
from boarding_sym.proofreading.links import Link, chain_link, chain_parts, whole_link
from boarding_sym.proofreading.plan import Premise, Task
from boarding_sym.reading.formula import Notation, ReadError, Reading, read_with_doubts
from boarding_sym.semantics.listings import Listings
from boarding_sym.semantics.names import CALCULUS, EQUALS, as_name, is_term, names, stem
from boarding_sym.semantics.prose import Place, Prose, is_lasting
from boarding_sym.semantics.shapes import (
    ORDERS,
    defined_name,
    has_upper_labels,
    is_differential,
    repeats,
)
from boarding_sym.semantics.symbols import Read, SymbolTable
from boarding_sym.tree import STATEMENTS, Node

NEIGHBOURHOOD = 6  # clauses on either side that may hold a formula's conditions
EQUALITIES = ("equal", "define")
_NEW_CASE = re.compile(r"\b(and|but|while|whereas)\b|;")
_DRAWN = re.compile(r"\b(so|thus|hence|therefore)\b")
_REASONS = ("since", "because", "as", "with")
_GLOSSES = ("where", *_REASONS)
_SPACE = re.compile(r"[RC]\}*\^")
_MODULUS = re.compile(r"(?:mod(?:ulo)?|\{?[ZF]\}?[_/]|GF\()[\s{□]*(\d{1,10})")


@lru_cache(maxsize=8192)
def read_once(text: str, notation: Notation) -> Reading | ReadError:
    try:
        return read_with_doubts(text, notation)
    except ReadError as error:
        return error.with_traceback(None)


class Surroundings:
    """Follows a document clause by clause. ``notation`` is what directives say of the letters."""

    def __init__(self, entries: Sequence[Entry], read: Read) -> None:
        self._read = read
        self.prose, self.memory = Prose(entries), Memory()
        self._marked = Memory()  # of the lines under directives, which only assertions rest on
        self.clauses = [entry for entry in entries if isinstance(entry, Clause)]
        self.listings = Listings(self.clauses)
        self.symbols = SymbolTable(self.clauses, self.prose, self.listings, read)
        self.notation = Notation()
        formulas = self._in_order = list(dict.fromkeys(clause.formula for clause in self.clauses))
        self._formulas = {formula: place for place, formula in enumerate(formulas)}
        typed = " ".join("".join(token.text for token in each.tokens) for each in formulas)
        self.moduli = tuple(sorted(set(map(int, _MODULUS.findall(f"{self.prose.text} {typed}")))))
        self.states_sizes = bool(_SPACE.search(typed))
        self._order = {clause: index for index, clause in enumerate(self.clauses)}
        self._turns: dict[Chain, int] = {}
        self._place: Place | None = None
        self._fields: dict[str, tuple[str, ...]] = {}

    def enter(self, clause: Clause, notation: Notation) -> None:
        self.notation, self._place = notation, self.prose.places[clause]
        self._fields = self.memory.fields(self._place)
        if clause.links:
            self._turns.setdefault(clause.chain, len(self._turns))

    def read(self, text: str) -> tuple[Reading | ReadError, Notation]:
        """Returns the reading that the symbol table calls for here, and its notation."""
        reading = self._read(text, self.notation)
        if isinstance(reading, ReadError) or not self._place:
            return reading, self.notation
        derived = (f for f in self._fields if rf"{f}_" in text or rf"\nabla {f}" in text)
        notation = replace(
            self.symbols.notation(text, reading, self.notation, self._place),
            fields=frozenset((name, self._fields[name]) for name in derived),
        )
        return reading if notation == self.notation else self._read(text, notation), notation

    def parsed(self, text: str) -> Node | None:
        reading = self.read(text)[0]
        return reading.tree if isinstance(reading, Reading) else None

    def facts(self, clause: Clause, index: int, tree: Node) -> Found:
        labels = (*clause.chain.relations[index].cites, *self.prose.citations(clause))
        cited = self.memory.labelled(labels) + self._glosses(clause, tree)
        if premise := clause.connective and clause.premise:
            cited = self.memory.of_chain(premise.chain) + cited
        place, turn = self.prose.places[clause], self._turns[clause.chain]
        found = self.memory.facts(tree, place, clause.chain, turn, cited)
        return with_the_solution_named(tree, found, bool(premise))

    def facts_after(self, last: Clause, statement: Clause, tree: Node) -> Found:
        """Those at the end of a proof that gives the statement's left side a value of its own."""
        place, turn = self.prose.places[last], len(self._turns)
        found = self.memory.facts(
            tree, place, statement.chain, turn, self._glosses(statement, tree)
        )
        is_reached = any(fact.tree.args[0] == tree.args[0] for fact, _ in found)
        is_repeated = any(repeats(tree, fact.tree) for fact, _ in found)
        return found if is_reached and not is_repeated else []

    def facts_of_assertion(self, clause: Clause, tree: Node, place: Place) -> Found:
        """Earlier lines alone. The clause may be one that only a directive holds."""
        cited = self.prose.citations(clause) if clause in self.prose.places else ()
        found = (
            memory.facts(tree, place, clause.chain, len(self._turns), memory.labelled(cited))
            for memory in (self.memory, self._marked)
        )
        return sorted((pair for each in found for pair in each), key=lambda pair: pair[0].reach)

    def remember_marked(self, clause: Clause, link: Link, task: Task) -> None:
        """A false identity would only pin its letters, so an assertion must give a name a value."""
        memo = self._memo(clause, link, (task,))
        if memo and (not task.question or defined_name(memo.tree)):
            self._marked.remember(memo, clause.labels)

    def formulas_beside(self, clause: Clause) -> list[Formula]:
        place = self._formulas[clause.formula]
        return [
            other
            for other in self._in_order[max(0, place - 2) : place + 3]
            if other is not clause.formula
        ]

    def _glosses(self, clause: Clause, tree: Node) -> list[Memo]:
        """In "A, where b = 2" and in a row's remark, a value comes after its use.

        In "a = 1, b = 2" it is another result, unless the line uses that name.
        """
        later = () if clause.is_aside else self._in_the_sentence(clause)
        glosses = (
            other
            for other in later
            if self._order[other] > self._order[clause] and other.links
            if other.is_aside or self.prose.condition_word(other) in _GLOSSES
            if other.chain.kind(other.links[0]) in EQUALITIES and not _DRAWN.search(other.lead)
        )
        found, used = [], {*map(stem, names(tree))}
        for other in dict.fromkeys(glosses):
            if memo := self._memo(other, chain_link(other, other.links[0]), ()):
                is_listed = not other.is_aside and self.prose.condition_word(other) == "with"
                name = as_name(memo.tree.args[0])
                if not (is_listed and name) or used & {*map(stem, names(memo.tree.args[0]))}:
                    found.append(memo)
                    used |= memo.stems
        return found

    def _memo(self, clause: Clause, link: Link, tasks: Sequence[Task]) -> Memo | None:
        tree = self.parsed(link.text)
        if tree is None or tree.op != "relation" or tree.name not in EQUALS + ORDERS:
            return None
        if not names(tree) or has_upper_labels(tree):
            return None
        is_a_case = self.prose.is_passing(clause) and not is_differential(tree)
        is_passing = is_a_case or self.listings.has_alternatives(clause)
        place, turn = self.prose.places[clause], self._turns.get(clause.chain, len(self._turns))
        return Memo(Premise(link, tuple(tasks)), tree, place, clause.chain, turn, is_passing)

    def remember_link(self, clause: Clause, index: int, tasks: Sequence[Task]) -> None:
        """``tasks`` are those of the chain so far. Its middle links mostly hold of themselves."""
        chain, first = clause.chain, index
        while first and {chain.kind(first - 1), chain.kind(index)} <= {*EQUALITIES}:
            first -= 1
        is_last = index == len(chain.relations) - 1
        memo = self._memo(clause, link := chain_link(clause, index), tasks[-1:])
        is_named = bool(memo and any(as_name(side) or is_term(side) for side in memo.tree.args))
        if memo and (index == first or is_last or is_named):
            self.memory.remember(memo, clause.labels)
        if index > first and (is_last or chain.kind(index + 1) not in EQUALITIES):
            ends = replace(link, parts=(*chain_parts(chain, first, first + 1)[:2], link.parts[-1]))
            if memo := self._memo(clause, ends, tasks):
                self.memory.remember(memo, clause.labels)

    def _in_the_sentence(self, clause: Clause) -> list[Clause]:
        index = self._order[clause]
        before = self.clauses[max(0, index - NEIGHBOURHOOD * 3) : index]
        after = self.clauses[index + 1 : index + 1 + NEIGHBOURHOOD * 2]
        nearby = [other for other in before if self.prose.share_a_sentence(other, clause)]
        later = [other for other in after if self.prose.share_a_sentence(clause, other)]
        # Of two conditions on one letter, the last listed counts: "A if x > 0, and B if x < 0".
        own = [other for other in later[:1] if not _NEW_CASE.search(other.lead)]
        return later + nearby + own

    def is_quantified(self, clause: Clause, tree: Node) -> bool:
        if clause.is_aside or self.prose.condition_word(clause) in _REASONS:
            return False  # a reason, which holds where the author needs it
        if self.prose.is_a_range(clause):
            return False
        if self.prose.speaks_of_all_reals(clause):
            return True
        sentence = self._in_the_sentence(clause)
        ranges = (c for c in sentence if self.prose.condition_word(c)[:3] == "for")
        conditions = filter(None, map(self._as_condition, ranges))
        return tree.letters == frozenset().union(*(c.tree.letters for c in conditions))

    def conditions(self, clause: Clause, letters: frozenset[str]) -> tuple[Node, ...]:
        stated = self.memory.conditions(self.prose.places[clause])
        sentence = self._in_the_sentence(clause)
        if self._as_condition(clause):  # its next forms would make it hold, and it them
            sentence = [c for c in sentence if c.is_aside or not self._may_follow(c, clause)]
        stated += filter(None, map(self._as_condition, sentence))
        others = (condition.tree for condition in stated if condition.chain is not clause.chain)
        latest = {(tree.op == "member", tree.letters): tree for tree in others}
        return tuple(tree for tree in latest.values() if tree.letters & letters)

    def _may_follow(self, other: Clause, clause: Clause) -> bool:
        is_later = self._order[other] > self._order[clause] and bool(other.links)
        is_a_bound = is_later and other.chain.kind(other.links[0]) == "order"
        return is_a_bound or other.formula is clause.formula

    def _as_condition(self, clause: Clause) -> Condition | None:
        chain = clause.chain
        kinds = {chain.kind(index) for index in range(len(chain.relations))}
        if not kinds or not kinds <= {"order", "member", "unequal", "other"} or clause.links.start:
            return None
        is_about_kinds = not kinds & {"order", "unequal"}
        if not (is_about_kinds or self.prose.condition_word(clause)) or clause.connective:
            return None
        tree = self.parsed(whole_link(self.listings.with_subjects(clause)).text)
        if tree is None or tree.op not in STATEMENTS or not tree.letters:
            return None
        if tree.ops & {"apply", *CALCULUS}:
            return None
        return Condition(tree, self.prose.places[clause], chain)

    def remember_clause(self, clause: Clause) -> None:
        if condition := self._as_condition(clause):
            is_about_kinds = bool(condition.tree.ops & {"space", "distribution"})
            is_assumed = is_lasting(self.prose.condition_word(clause))
            if is_about_kinds or (is_assumed and len(condition.tree.letters) <= 2):
                self.memory.assume(condition)
