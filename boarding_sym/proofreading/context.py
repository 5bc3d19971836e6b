"""The definitions, conditions and words that bear on each clause of a document."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from boarding_sym.documents.chains import Chain, Clause, Entry
from boarding_sym.proofreading.links import (
    whole_link,
)
from boarding_sym.proofreading.memory import Memory, Statement, Value
from boarding_sym.proofreading.plan import Task
from boarding_sym.proofreading.prose import Prose, is_lasting
from boarding_sym.proofreading.question import ChainEquation, Known, Offer
from boarding_sym.proofreading.shapes import (
    CALCULUS,
    as_name,
    is_definition,
    is_literal,
    names,
    unknowns,
)
from boarding_sym.proofreading.successions import Successions
from boarding_sym.reading.formula import Notation, ReadError, Reading, read_with_doubts
from boarding_sym.tree import STATEMENTS, Node, number
from boarding_sym.verifying.claim import Definition

NEIGHBOURHOOD = 6  # clauses on either side that may hold a formula's conditions
_FUNCTION_DOUBTS = ("function:f", "function:g")
_OWN_FUNCTION = re.compile(r"([A-Za-z](?:_\w)?)\([a-z, ]+\) :?=")
_NEW_CASE = re.compile(r"\b(and|but|while|whereas)\b|;")
_REASONS = ("since", "because", "as", "with")
EQUALITIES = ("equal", "define")


@lru_cache(maxsize=4096)
def _read(text: str, functions: frozenset[str]) -> Reading | ReadError:
    try:
        reading = read_with_doubts(text, Notation(functions=functions))
    except ReadError as error:
        return error.with_traceback(None)
    # W(x) = ... defines the author's own W, and f(x)^2 is no product.
    own = {d.key[-1] for d in reading.doubts if d.key in _FUNCTION_DOUBTS} - functions
    head = _OWN_FUNCTION.match(text)
    if head and reading.tree.args and reading.tree.args[0].op == "call":
        own |= {head[1]} - functions
    return _read(text, functions | own) if own else reading


class Context:
    """``tasks`` are those planned for each chain; ``sources`` gets those behind each value."""

    def __init__(
        self,
        entries: Sequence[Entry],
        tasks: Mapping[Chain, Sequence[Task]],
        sources: dict[int, tuple[Task, ...]],
    ) -> None:
        self.prose, self.memory = Prose(entries), Memory()
        self.clauses = [entry for entry in entries if isinstance(entry, Clause)]
        self.order = {clause: index for index, clause in enumerate(self.clauses)}
        self.successions = Successions(self.clauses)
        self.tasks, self.sources = tasks, sources
        self.keys: dict[Chain, list[int]] = defaultdict(list)
        self.remembered: set[tuple[Chain, int]] = set()
        self.functions: frozenset[str] = frozenset()

    def enter(self, clause: Clause) -> None:
        self.functions = self.memory.functions(self.prose.places[clause])
        self._look_ahead(clause)

    def read(self, text: str) -> Reading | ReadError:
        return _read(text, self.functions)

    def _look_ahead(self, clause: Clause) -> None:
        """In "A, where b = 2" and in a row's remark, a value comes after its use."""
        for other in self._in_the_sentence(clause) if clause.links and not clause.is_aside else ():
            is_later = self.order[other] > self.order[clause] and len(other.chain.relations) == 1
            is_remark = other.is_aside or self.prose.condition_word(other) in ("where", "since")
            if is_later and is_remark and other.chain.kind(0) in EQUALITIES:
                self.remember_equality(other, 0)

    def parsed(self, text: str) -> Node | None:
        reading = self.read(text)
        return reading.tree if isinstance(reading, Reading) else None

    def equation(self, clause: Clause, first: int, second: int) -> ChainEquation | None:
        members = (clause.chain.members[first].text, clause.chain.members[second].text)
        if (tree := self.parsed(" = ".join(members))) is None or tree.op != "relation":
            return None
        return ChainEquation(
            members, tree, self.memory.known(tree, self.prose.places[clause], clause.chain)
        )

    def offer(self, kind: str, clause: Clause, tree: Node) -> Offer:
        place, letters = self.prose.places[clause], names(tree)
        return Offer(
            kind,
            tree,
            self.prose.wording(clause),
            self.memory.known(tree, place, clause.chain),
            self._conditions(clause, letters),
            self.memory.equations(tree, place, clause.chain),
        )

    def _in_the_sentence(self, clause: Clause) -> list[Clause]:
        index = self.order[clause]
        before = self.clauses[max(0, index - NEIGHBOURHOOD * 3) : index]
        after = self.clauses[index + 1 : index + 1 + NEIGHBOURHOOD]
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
        ranges = (
            c for c in self._in_the_sentence(clause) if self.prose.condition_word(c)[:3] == "for"
        )
        conditions = filter(None, map(self._as_condition, ranges))
        return tree.letters == frozenset().union(*(condition.letters for condition in conditions))

    def _conditions(self, clause: Clause, letters: frozenset[str]) -> tuple[str, ...]:
        statements = self.memory.conditions(self.prose.places[clause])
        statements += filter(None, map(self._as_condition, self._in_the_sentence(clause)))
        latest = {s.letters: s.text for s in statements if s.chain is not clause.chain}
        return tuple(text for theirs, text in latest.items() if theirs & letters)

    def _as_condition(self, clause: Clause) -> Statement | None:
        chain = clause.chain
        kinds = {chain.kind(index) for index in range(len(chain.relations))}
        if not kinds or not kinds <= {"order", "member", "unequal"} or clause.links.start:
            return None
        if not self.prose.condition_word(clause) or self.successions.is_in_step(chain):
            return None
        text = whole_link(self.successions.with_subjects(clause)).text
        tree = self.parsed(text)
        if tree is None or tree.op not in STATEMENTS or not tree.letters:
            return None
        if tree.ops & {"apply", *CALCULUS}:
            return None
        return Statement(text, tree.letters, self.prose.places[clause], chain)

    def remember_condition(self, clause: Clause) -> None:
        condition = self._as_condition(clause)
        if (
            condition
            and len(condition.letters) <= 2
            and is_lasting(self.prose.condition_word(clause))
        ):
            self.memory.assume(condition)

    def remember_equality(self, clause: Clause, index: int) -> None:
        """The new member is a value of each name in its run of equalities, or a name for them."""
        chain, first = clause.chain, index
        if (chain, index) in self.remembered:
            return
        self.remembered.add((chain, index))
        while first and chain.kind(first - 1) in EQUALITIES:
            first -= 1
        earlier = dict.fromkeys([*range(first, min(first + 3, index)), index])
        for position in earlier:
            text = f"{chain.members[position].text} = {chain.members[index + 1].text}"
            tree = self.parsed(text)
            if tree is None or tree.op != "relation":
                continue
            if is_definition(tree):
                self._remember_value(clause, tree, text)
            elif (
                (name := as_name(tree.args[0]))
                and is_literal(tree.args[1])
                and tree.args[1] != number(0)
            ):
                self.memory.doubt(*name)
            elif position == first and tree.letters and not unknowns(tree):
                self.memory.equate(Statement(text, tree.letters, self.prose.places[clause], chain))

    def remember_decimal(self, chain: Chain, task: Task) -> None:
        """Later lines go on from the printed decimal, and inherit its error."""
        for key in self.keys[chain]:
            self.sources[key] += (task,)

    def _remember_value(self, clause: Clause, tree: Node, text: str) -> None:
        head, body = tree.args
        key, line = len(self.sources), clause.formula.source.position(clause.start)[0]
        parameters = tuple(arg.name for arg in head.args)
        is_passing = self.prose.is_passing(clause) or self.successions.has_alternatives(clause)
        known = Known(Definition(head.name, body, parameters), text, line, key)
        self.sources[key] = tuple(self.tasks[clause.chain])
        self.keys[clause.chain].append(key)
        self.memory.define(Value(known, self.prose.places[clause], clause.chain, is_passing))
