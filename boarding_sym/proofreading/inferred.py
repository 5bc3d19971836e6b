"""Tasks for formulas that no directive speaks about, with the context that a reader would use."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from boarding_sym.documents.chains import Chain, Clause, Entry
from boarding_sym.documents.items import Formula
from boarding_sym.proofreading.context import Surroundings
from boarding_sym.proofreading.exercises import Exercises
from boarding_sym.proofreading.following.memory import Memo
from boarding_sym.proofreading.form import Inspector
from boarding_sym.proofreading.links import Link, StandIn, case_links, chain_link, whole_link
from boarding_sym.proofreading.plan import Plan, Task
from boarding_sym.proofreading.question import Fact, Line, Question
from boarding_sym.proofreading.stated import Stated
from boarding_sym.reading.formula import Notation, ReadError, Reading
from boarding_sym.semantics.declarations import STANDARD
from boarding_sym.semantics.listings import may_be_a_tail
from boarding_sym.semantics.names import as_name, names, stem
from boarding_sym.semantics.prose import Place
from boarding_sym.semantics.roles import Role, Statement, denial, statement_of
from boarding_sym.semantics.shapes import ORDERS, defined_name, has_upper_labels
from boarding_sym.semantics.symbols import Read
from boarding_sym.semantics.understanding import not_understood
from boarding_sym.tree import Node
from boarding_sym.verifying.finding import Finding, Verdict

_WORD = re.compile(r"[a-z]{3}")
_DOTS = re.compile(r"\\[lc]?dots[bc]?|\.\.\.|…")
_ASYMPTOTIC = (r"\propto", r"\sim", r"\simeq")
_CHECKED = ("=", "define", "approx", "propto", "sim", *ORDERS)


class Inferrer:
    def __init__(
        self, plan: Plan, stated: Stated, entries: Sequence[Entry], prove: bool, read: Read
    ) -> None:
        self.plan, self.stated, self.prove = plan, stated, prove
        self.around = Surroundings(entries, read)
        self.prose = self.around.prose
        self.inspector = Inspector(self.around.clauses, self.prose, self.around.symbols)
        self.exercises = Exercises(self.prose)
        self.tasks: dict[Chain, list[Task]] = defaultdict(list)
        self.unread: set[Formula] = set()
        self.given: tuple[str, ...] = ()
        self._last: Clause | None = None
        self._place: Place | None = None  # of the latest formula that a reader sees
        self._displays: list[tuple[Clause, Reading, Notation, Task]] = []  # a topic's lone ones

    def add(self, clauses: Sequence[Clause], given: tuple[str, ...]) -> None:
        self.given, planned = given, len(self.plan.tasks)
        for clause in clauses:
            self._close_topic(clause)
            self._place = self.prose.places[clause]
            said = self.around.symbols.declarations(self._place)
            self.around.enter(clause, self.stated.notation(said))
            for index in clause.links:
                self._add_link(clause, index)
                self._inspect(chain_link(clause, index), clause, index, said)
                self.around.remember_link(clause, index, self.tasks[clause.chain])
            self.around.remember_clause(clause)
            if len(clause.chain.members) == 1:
                self._add_answer(clause)
                self._inspect(whole_link([clause]), clause, None, said)
        if len(self.plan.tasks) == planned and clauses[0].formula.display:
            link = whole_link(clauses[:1])
            self._skip(link, "an expression that states nothing")

    def add_context(self, clauses: Sequence[Clause], tasks: Sequence[Task]) -> None:
        """Let the assertions of a formula under directives rest on the lines before it."""
        clause, is_visible = clauses[0], clauses[0] in self.prose.places
        self._place = place = self.prose.places.get(clause, self._place)
        if not place:
            return
        self.around.notation = self.stated.notation(self.around.symbols.declarations(place))
        for task in tasks:
            reading, notation = self.around.read(task.link.text)
            if not task.question or isinstance(reading, ReadError):
                continue
            found = self.around.facts_of_assertion(clause, reading.tree, place)
            facts = tuple(fact for fact, _ in found)
            letters = names(reading.tree).union(*(names(fact.tree) for fact in facts))
            conditions = (
                self.around.conditions(clause, letters)
                if is_visible
                else tuple(each.tree for each in self.around.memory.conditions(place))
            )
            if facts or conditions:
                line = Line(reading.tree, notation, Statement(), facts, conditions)
                task.question = replace(task.question, context=line)
                task.premises = tuple(memo.premise for _, memo in found)

    def _close_topic(self, following: Clause | None) -> None:
        """A theorem rests on the lines that come after it, so it is asked when its proof ends."""
        last, self._last = self._last, following
        if not last or (following and self._topic_of(following) == self._topic_of(last)):
            return
        displays, self._displays = self._displays, []
        for clause, reading, notation, task in displays:
            is_stated = self.prose.is_followed_by_a_proof(clause, last)
            if is_stated and (found := self.around.facts_after(last, clause, reading.tree)):
                role = Role.STEP if task.statement.role is not Role.DENIED else Role.DENIED
                task.statement = replace(task.statement, role=role, evidence="a proof follows")
                self._ask(task, clause, 0, reading, notation, found=found)

    def _topic_of(self, clause: Clause) -> int:
        return self.prose.places[clause].topic

    def finish(self) -> None:
        self._close_topic(None)

    def _add_answer(self, clause: Clause) -> None:
        (answer,) = clause.chain.members
        tree = self.around.parsed(answer.text)
        if not tree or not (question := self.exercises.question_for(clause, tree)):
            return
        parts = (question.chain.members[0], StandIn("=", "="), answer)
        link = Link(parts, clause.formula.source, answer.start, clause.label)
        reading, notation = self.around.read(link.text)
        if not isinstance(reading, ReadError) and reading.tree.op == "relation":
            claim = replace(self.stated.claim(link.text, self.given), prove=False, repair=False)
            statement = Statement(Role.ASSERTION, "it answers an exercise")
            task = self._new_task(link, clause, 0, reading)
            task.statement = statement
            task.question = Question(claim, Line(reading.tree, notation, statement))

    def _new_task(self, link: Link, clause: Clause, index: int, reading: Reading) -> Task:
        """Returns a planned task that has the link's role and symbols, and no question yet."""
        place, declare = self.prose.places[clause], self.stated.setting.declare
        task = Task(
            link, symbols=tuple(self.around.symbols.symbols_of(link.text, reading, place, declare))
        )
        task.statement = statement_of(self.prose, clause, index, reading.tree)
        task.guess = not_understood(link.text, reading, task.symbols)
        if (
            clause.joiner == "continues"
            and index == clause.links.start
            and _WORD.search(clause.lead)
        ):
            task.guess = task.guess or "it is a guess that the chain goes on across the words"
        self.plan.tasks.append(task)
        return task

    def _skip(self, link: Link, reason: str) -> Task:
        self.plan.tasks.append(task := Task(link, finding=link.finding(Verdict.SKIPPED, reason)))
        return task

    def _add_link(self, clause: Clause, index: int) -> None:
        link, chain = chain_link(clause, index), clause.chain
        sign = chain.relations[index].text
        is_elided = any(_DOTS.fullmatch(part.text) for part in link.parts)
        if is_elided or (chain.kind(index) in ("member", "other") and sign not in _ASYMPTOTIC):
            self._skip(link, "neither an equation nor an inequality")
            return
        reading, notation = self.around.read(link.text)
        if isinstance(reading, ReadError):
            self._add_unread(link, clause, reading)
            return
        tree, earlier = reading.tree, self.tasks[chain]
        if reason := self._states_nothing(clause, index, tree):
            task = self._skip(link, reason)
        elif tree.name == "=" and (cases := case_links(link, tree)):
            for case, condition in zip(cases, tree.args[0].args[1::2], strict=False):
                self._add_case(clause, index, case, condition)
            return
        else:
            task = self._new_task(link, clause, index, reading)
            self._ask(task, clause, index, reading, notation)
            if tree.name == "=" and clause.formula.display and len(chain.relations) == 1:
                self._displays.append((clause, reading, notation, task))
        if earlier and earlier[-1].link.parts[-1] is link.parts[0]:
            task.before = earlier[-1]
            # Numerals mean in one link what they did in the last.
            if all(each.kind == STANDARD for each in task.before.symbols):
                task.guess = task.guess or task.before.guess
        earlier.append(task)

    def _inspect(self, link: Link, clause: Clause, index: int | None, said: Sequence[str]) -> None:
        """Gives the link's task its faults of form. Only these give a bare expression a task."""
        reading, notation = self.around.read(link.text)
        letters = frozenset[str]() if isinstance(reading, ReadError) else names(reading.tree)
        has_sizes = len(letters) > 1 and self.around.states_sizes
        conditions = self.around.conditions(clause, letters) if has_sizes else ()
        faults = [
            *self.inspector.faults(link.text, reading, clause, index, conditions, said, notation)
        ]
        if faults and not denial(self.prose, clause):
            own = (task for task in self.plan.tasks[-1:] if task.link.parts[-1] is link.parts[-1])
            task = next(own, None) or self._skip(link, "it was checked for its form alone")
            task.faults += tuple(faults)

    def _add_unread(self, link: Link, clause: Clause, error: ReadError) -> None:
        """A formula that cannot be read gets one finding, however long it is."""
        if clause.formula not in self.unread:
            self.unread.add(clause.formula)
            finding = Finding(link.text, Verdict.UNREAD, error.problem, position=error.position)
            finding = replace(finding, remedy="assert: THE FORMULA IN PLAIN NOTATION")
            task = Task(link, finding=link.placed(finding), is_step=clause.formula.display)
            self.plan.tasks.append(task)

    def _states_nothing(self, clause: Clause, index: int, tree: Node) -> str:
        if tree.op != "relation" or self.around.listings.ends_in_a_list(clause, index):
            return "a list of values or conditions"
        if tree.name not in _CHECKED or "distribution" in tree.ops:
            return "neither an equation nor an inequality"
        if has_upper_labels(tree):
            return "its superscripts are labels, and not powers"
        if not index and may_be_a_tail(clause):
            return "it may carry on the sum in the display above"
        is_bound = tree.name in ORDERS and any(map(as_name, tree.args))
        is_prose = (
            clause.is_aside or self.prose.condition_word(clause) or not clause.formula.display
        )
        return "a condition" if is_bound and is_prose and not clause.connective else ""

    def _add_case(self, clause: Clause, index: int, link: Link, condition: Node) -> None:
        reading, notation = self.around.read(link.text)
        if not isinstance(reading, ReadError):
            task = self._new_task(link, clause, max(index, 1), reading)
            self._ask(task, clause, index, reading, notation, condition)

    def _ask(
        self,
        task: Task,
        clause: Clause,
        index: int,
        reading: Reading,
        notation: Notation,
        *case: Node,
        found: Sequence[tuple[Fact, Memo]] = (),
    ) -> None:
        """Gives a task its question, or its finding if all that it does is to name something."""
        link, tree = task.link, reading.tree
        found = found or self.around.facts(clause, index, tree)
        facts = tuple(fact for fact, _ in found)
        name = defined_name(tree)
        is_step = not index and clause.premise and not self.around.listings.is_listed(clause)
        is_new = name and not (case or name in self.stated.setting.names)
        if is_new and _is_new(name or "", facts):
            task.finding = link.finding(
                Verdict.SKIPPED, f"it gives {(name or '').rstrip('_')} a value"
            )
            return
        place, symbols = self.prose.places[clause], self.around.symbols
        is_quantified = bool(case) or self.around.is_quantified(clause, tree)
        if is_quantified and tree.letters and task.statement.role is Role.UNKNOWN:
            task.statement = replace(task.statement, role=Role.ASSERTION, evidence="it has a range")
        letters = names(tree).union(*(names(fact.tree) for fact in facts[:6]))
        if name in self.stated.setting.names and task.statement.role is Role.UNKNOWN:
            task.statement = replace(task.statement, role=Role.ASSERTION, evidence="it is defined")
        claim = self.stated.claim(link.text, self.given)
        declare = symbols.declarations(place, letters) + claim.declare
        conditions = self.around.conditions(clause, letters)
        line = Line(
            tree,
            notation,
            task.statement,
            facts,
            (*conditions, *symbols.independence(letters, place), *case),
            (None, None) if case else self._bypasses(clause.chain, index),
            () if names(tree) else self.around.moduli,
            is_inner=index > 0 or bool(case),
            is_quantified=is_quantified,
            arrow=clause.joiner if is_step and clause.connective else "",
        )
        claim = replace(claim, declare=declare, prove=self.prove, repair=False)
        task.question, task.finding = Question(claim, line), None
        task.premises = tuple(memo.premise for _, memo in found)
        task.is_step = clause.formula.display and not clause.is_aside

    def _bypasses(self, chain: Chain, index: int) -> tuple[Node | None, Node | None]:
        def ends(first: int) -> Node | None:
            links = (first, first + 1)
            if not all(0 <= i < len(chain.relations) and chain.kind(i) == "equal" for i in links):
                return None
            tree = self.around.parsed(
                f"{chain.members[first].text} = {chain.members[first + 2].text}"
            )
            return tree if tree and tree.op == "relation" else None

        return ends(index - 1), ends(index)


def _is_new(name: str, facts: Sequence[Fact]) -> bool:
    """Whether nothing before it speaks of the name."""
    own = {name, stem(name) + "_"} | names(Node("symbol", name=name))
    return not any(own & names(fact.tree) or _indexes(name, fact) for fact in facts)


def _indexes(name: str, fact: Fact) -> bool:
    """a_n = 2n says something of a_1."""
    head = fact.tree.args[0]
    return "_" in name and "_" in head.name and stem(head.name) == stem(name)
