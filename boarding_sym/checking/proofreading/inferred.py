"""Tasks for formulas that no directive speaks about, with the context that a reader would use."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from boarding_sym.checking.claim import Definition
from boarding_sym.checking.finding import Finding, Verdict
from boarding_sym.checking.proofreading.ambiguities import ambiguity
from boarding_sym.checking.proofreading.links import (
    CONNECTIVES,
    Link,
    case_links,
    chain_link,
    whole_link,
)
from boarding_sym.checking.proofreading.memory import Memory, Statement, Value
from boarding_sym.checking.proofreading.plan import Plan, Task
from boarding_sym.checking.proofreading.prose import Prose, is_lasting
from boarding_sym.checking.proofreading.question import ChainEquation, Known, Offer, Question
from boarding_sym.checking.proofreading.shapes import (
    CALCULUS,
    as_name,
    is_definition,
    is_literal,
    names,
    unknowns,
)
from boarding_sym.checking.proofreading.stated import Stated
from boarding_sym.checking.proofreading.step_grounds import DRAWS_ON_MORE
from boarding_sym.checking.proofreading.substitutions import mismatch
from boarding_sym.checking.proofreading.successions import Successions
from boarding_sym.reading.documents.chains import Chain, Clause, Entry
from boarding_sym.reading.documents.items import Formula
from boarding_sym.reading.formula import Notation, ReadError, Reading, read_with_doubts
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import STATEMENTS, Node, number

NEIGHBOURHOOD = 6  # clauses on either side that may hold a formula's conditions
_FUNCTION_DOUBTS = ("function:f", "function:g")
_OWN_FUNCTION = re.compile(r"([A-Za-z](?:_\w)?)\([a-z, ]+\) :?=")
_NEW_CASE = re.compile(r"\b(and|but|while|whereas)\b|;")
_EQUALITIES = ("equal", "define")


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


def _revalues(first: Node, second: Node) -> bool:
    """Two rows that each give one name a value are a restatement, or two cases."""
    are_definitions = all(row.name == "=" and is_definition(row) for row in (first, second))
    return are_definitions and first.args[0] == second.args[0]


def _is_linear_system(rows: Node) -> bool:
    is_flat = rows.ops <= {"implies", "relation", "add", "neg", "mul", "symbol", "number"}
    products = (node for node in rows.walk() if node.op == "mul")
    return len(rows.letters) > 1 and is_flat and all("add" not in node.ops for node in products)


class Inferrer:
    def __init__(self, plan: Plan, stated: Stated, entries: Sequence[Entry], prove: bool) -> None:
        self.plan, self.stated, self.prove = plan, stated, prove
        self.prose, self.memory = Prose(entries), Memory()
        self.clauses = [entry for entry in entries if isinstance(entry, Clause)]
        self.order = {clause: index for index, clause in enumerate(self.clauses)}
        self.successions = Successions(self.clauses)
        self.tasks: dict[Chain, list[Task]] = defaultdict(list)
        self.steps: dict[Chain, Task] = {}  # by the chain that each leads to
        self.remembered: set[tuple[Chain, int]] = set()
        self.unread: set[Formula] = set()
        self.given: tuple[str, ...] = ()
        self.functions: frozenset[str] = frozenset()

    def add(self, clauses: Sequence[Clause], given: tuple[str, ...]) -> None:
        self.given, planned = given, len(self.plan.tasks)
        for clause in clauses:
            self.functions = self.memory.functions(self.prose.places[clause])
            self._look_ahead(clause)
            for index in clause.links:
                self._add_link(clause, index)
            self._add_step(clause)
            self._remember_condition(clause)
        if len(self.plan.tasks) == planned and clauses[0].formula.display:
            self._skip(whole_link(clauses[:1]), "an expression that states nothing")

    def _look_ahead(self, clause: Clause) -> None:
        """In "A, where b = 2" and in a row's remark, a value comes after its use."""
        for other in self._in_the_sentence(clause) if clause.links and not clause.is_aside else ():
            is_later = self.order[other] > self.order[clause] and len(other.chain.relations) == 1
            is_remark = other.is_aside or self.prose.condition_word(other) in ("where", "since")
            if is_later and is_remark and other.chain.kind(0) in _EQUALITIES:
                self._remember_equality(other, 0)

    def _parsed(self, text: str) -> Node | None:
        reading = _read(text, self.functions)
        return reading.tree if isinstance(reading, Reading) else None

    def _tree(self, link: Link, clause: Clause) -> Node | None:
        """The link as read. A formula that cannot be read gets one finding, however long it is."""
        tree = _read(link.text, self.functions)
        if isinstance(tree, Reading):
            return tree.tree
        if clause.formula not in self.unread:
            self.unread.add(clause.formula)
            finding = Finding(link.text, Verdict.UNREAD, tree.problem, position=tree.position)
            self.plan.tasks.append(Task(link, finding=link.placed(finding)))
        return None

    def _skip(self, link: Link, reason: str) -> None:
        self.plan.tasks.append(Task(link, finding=link.finding(Verdict.SKIPPED, reason)))

    def _add_link(self, clause: Clause, index: int) -> None:
        link, kind = chain_link(clause, index), clause.chain.kind(index)
        if kind in ("member", "other"):
            self._skip(link, "neither an equation nor an inequality")
        elif (tree := self._tree(link, clause)) is None:
            return
        elif tree.op != "relation" or self.successions.ends_in_a_list(clause, index):
            self._skip(link, "a list of values or conditions")
        elif kind in _EQUALITIES and (name := self._defined_name(tree)):
            self._add_definition(clause, link, tree, name)
        elif kind == "define":
            self._skip(link, "a definition or a congruence")
        elif (
            kind in ("order", "unequal")
            and any(map(as_name, tree.args))
            and not self._stands_alone(clause)
        ):
            self._skip(link, "a condition")
        elif kind == "equal" and (cases := case_links(link, tree)):
            for case, condition in zip(cases, tree.args[0].args[1::2], strict=False):
                self._add_case(clause, case, condition)
        else:
            self._add_comparison(clause, index, link, tree)
        if kind in _EQUALITIES:
            self._remember_equality(clause, index)

    def _stands_alone(self, clause: Clause) -> bool:
        return (
            clause.formula.display and not self.prose.condition_word(clause) and not clause.is_aside
        )

    @staticmethod
    def _defined_name(tree: Node) -> str | None:
        for side, other in (tree.args, tree.args[::-1]):
            if (name := as_name(side)) and name[0] not in names(other):
                return name[0]
        return None

    def _add_definition(self, clause: Clause, link: Link, tree: Node, name: str) -> None:
        """A name that has a value already may be restated here."""
        offer = self._offer("restatement", clause, tree)
        is_known = any(known.definition.name == name for known in offer.known)
        if name in self.stated.setting.names:
            self._ask(link, clause, replace(offer, kind="link", is_directed=True))
        elif is_known and as_name(tree.args[0]) and not self.prose.is_passing(clause):
            self._ask(link, clause, offer)
        else:
            self._skip(link, f"it gives {name.rstrip('_')} a value")

    def _add_comparison(self, clause: Clause, index: int, link: Link, tree: Node) -> None:
        chain, offer = clause.chain, self._offer("link", clause, tree)
        equal = [i for i in range(len(chain.relations)) if chain.kind(i) in _EQUALITIES]
        wording = offer.wording
        if self.successions.is_in_step(chain) and index == self.successions.condition_link(chain):
            wording = replace(wording, hypothesis="if")
            if not tree.ops & CALCULUS or unknowns(tree):
                self._skip(link, "one side of a step")
                return
        if wording.hypothesis and not index and mismatch(tree, ()) and not chain.members[2:]:
            self._skip(link, f"a condition, after '{wording.hypothesis}'")
            return
        if unknown := sorted(unknowns(tree) - self._spelled_out(offer)):
            self._skip(link, f"it depends on {unknown[0].rstrip('_')}, which is not spelled out")
            return
        if chain.kind(index) != "approx" and index not in equal and unknowns(tree):
            self._skip(link, "an inequality about a function")
            return
        if not index and self.successions.may_be_a_tail(clause):
            self._skip(link, "it may carry on the sum in the display above")
            return
        earlier = self.tasks[chain]
        beside = (self._equation(clause, i, i + 1) for i in (index - 1, index + 1) if i in equal)
        before = earlier[-1] if earlier and earlier[-1].link.parts[-1] is link.parts[0] else None
        offer = replace(
            offer,
            wording=wording,
            is_inner=index > 0,
            is_quantified=self._is_quantified(clause, tree),
            neighbours=tuple(filter(None, beside)),
            shortcut=self._equation(clause, index, index + 2)
            if {index, index + 1} <= {*equal}
            else None,
            detour=self._equation(clause, index - 1, index + 1)
            if before and {index - 1, index} <= {*equal}
            else None,
        )
        earlier.append(task := self._ask(link, clause, offer))
        task.before = before

    def _add_case(self, clause: Clause, link: Link, condition: Node) -> None:
        if (tree := self._tree(link, clause)) is None:
            return
        offer = self._offer("link", clause, tree)
        conditions = (*offer.conditions, to_latex(condition))
        self._ask(link, clause, replace(offer, conditions=conditions, is_inner=True, is_case=True))

    def _equation(self, clause: Clause, first: int, second: int) -> ChainEquation | None:
        members = (clause.chain.members[first].text, clause.chain.members[second].text)
        if (tree := self._parsed(" = ".join(members))) is None or tree.op != "relation":
            return None
        return ChainEquation(
            members, tree, self.memory.known(tree, self.prose.places[clause], clause.chain)
        )

    def _spelled_out(self, offer: Offer) -> frozenset[str]:
        return self.stated.setting.names.union(known.definition.name for known in offer.known)

    def _add_step(self, clause: Clause) -> None:
        link = self.successions.step(clause)
        tree = self._parsed(link.text) if link else None
        if link is None or tree is None or tree.op not in ("iff", "implies"):
            return
        is_marked = clause.joiner in CONNECTIVES
        strays = 1 if tree.op == "iff" and len(tree.letters) > 1 else 0
        if len(mismatch(tree, ())) > strays or unknowns(tree) or not tree.letters:
            if is_marked:
                self._skip(link, DRAWS_ON_MORE)
            return
        if not is_marked and (_revalues(*tree.args) or _is_linear_system(tree)):
            return
        task = self._ask(link, clause, self._offer("step" if is_marked else "rows", clause, tree))
        assert clause.premise
        task.before, task.is_optional = self.steps.get(clause.premise.chain), not is_marked
        task.is_step = True
        task.rests_on = (*self.tasks[clause.premise.chain], *self.tasks[clause.chain])
        self.steps[clause.chain] = task

    def _ask(self, link: Link, clause: Clause, offer: Offer) -> Task:
        claim = self.stated.claim(link.text, self.given)
        applied = {node.name for node in offer.tree.walk() if node.op == "apply"}
        functions = tuple(f"{name}: function" for name in sorted(applied) if name.isalpha())
        reading = _read(link.text, self.functions)
        assert isinstance(reading, Reading)
        whole = f"{link.text} {clause.chain.text()}"
        offer = replace(offer, ambiguity=ambiguity(link.text, reading, self.prose.subject, whole))
        claim = replace(claim, declare=functions + claim.declare, prove=self.prove, repair=False)
        self.plan.tasks.append(task := Task(link, Question(claim, offer)))
        return task

    def _offer(self, kind: str, clause: Clause, tree: Node) -> Offer:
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

    def _is_quantified(self, clause: Clause, tree: Node) -> bool:
        if clause.is_aside or self.prose.condition_word(clause) in ("since", "because", "as"):
            return False  # a reason, which holds where the author needs it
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
        tree = self._parsed(text)
        if tree is None or tree.op not in STATEMENTS or not tree.letters:
            return None
        if tree.ops & {"apply", *CALCULUS}:
            return None
        return Statement(text, tree.letters, self.prose.places[clause], chain)

    def _remember_condition(self, clause: Clause) -> None:
        condition = self._as_condition(clause)
        if (
            condition
            and len(condition.letters) <= 2
            and is_lasting(self.prose.condition_word(clause))
        ):
            self.memory.assume(condition)

    def _remember_equality(self, clause: Clause, index: int) -> None:
        """The new member is a value of each name in its run of equalities, or a name for them."""
        chain, first = clause.chain, index
        if (chain, index) in self.remembered:
            return
        self.remembered.add((chain, index))
        while first and chain.kind(first - 1) in _EQUALITIES:
            first -= 1
        earlier = dict.fromkeys([*range(first, min(first + 3, index)), index])
        for position in earlier:
            text = f"{chain.members[position].text} = {chain.members[index + 1].text}"
            tree = self._parsed(text)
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

    def _remember_value(self, clause: Clause, tree: Node, text: str) -> None:
        head, body = tree.args
        key, line = len(self.plan.sources), clause.formula.source.position(clause.start)[0]
        parameters = tuple(arg.name for arg in head.args)
        is_passing = self.prose.is_passing(clause) or self.successions.has_alternatives(clause)
        known = Known(Definition(head.name, body, parameters), text, line, key)
        self.plan.sources[key] = tuple(self.tasks[clause.chain])
        self.memory.define(Value(known, self.prose.places[clause], clause.chain, is_passing))
