"""Go through a document in order, and plan a task for everything that it states."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from boarding_sym.documents.chains import Clause, Entry, join_chains
from boarding_sym.documents.directives import FOR_FORMULA
from boarding_sym.documents.items import Directive, Document, Formula, Heading, Table
from boarding_sym.errors import InputError
from boarding_sym.proofreading.asserted import Asserter, hidden_clauses
from boarding_sym.proofreading.context import read_once
from boarding_sym.proofreading.earlier import EarlierLines
from boarding_sym.proofreading.inferred import Inferrer
from boarding_sym.proofreading.links import CONNECTIVES, Link, StandIn, whole_link
from boarding_sym.proofreading.plan import DeclaredErratum, Plan, PlannedTable, Task
from boarding_sym.proofreading.stated import Stated
from boarding_sym.semantics.symbols import Read
from boarding_sym.verifying.finding import Verdict


def plan_document(document: Document, stated: Stated, prove: bool, read: Read = read_once) -> Plan:
    entries = join_chains(document.items)
    walk = _Walk(document, entries, stated, prove, read)
    for entry in _with_formulas_grouped(entries):
        walk.read(entry)
    walk.refuse_waiting_marks()
    walk.inferrer.finish()
    for task in walk.plan.tasks:
        task.is_strict = document.is_derivation
    return walk.plan


def _with_formulas_grouped(
    entries: Sequence[Entry],
) -> Iterator[list[Clause] | Heading | Directive | Table]:
    for formula, group in groupby(entries, lambda entry: getattr(entry, "formula", None)):
        if formula:
            yield [entry for entry in group if isinstance(entry, Clause)]
        else:
            yield from (entry for entry in group if isinstance(entry, Heading | Directive | Table))


class _Walk:
    def __init__(
        self, document: Document, entries: Sequence[Entry], stated: Stated, prove: bool, read: Read
    ) -> None:
        clauses = [entry for entry in entries if isinstance(entry, Clause)]
        premises = {c.premise for c in clauses if c.premise and c.joiner in CONNECTIVES}
        self.is_derivation = document.is_derivation
        self.plan, self.stated, self.entries = Plan(), stated, entries
        self.asserter = Asserter(self.plan, stated, premises)
        self.earlier = EarlierLines(clauses)
        self.inferrer = Inferrer(
            self.plan, stated, [] if self.is_derivation else entries, prove, read
        )

    def read(self, entry: list[Clause] | Heading | Directive | Table) -> None:
        if isinstance(entry, Directive):
            self._obey(entry)
        elif isinstance(entry, Heading):
            self.refuse_waiting_marks()
            self.stated.enter(entry)
            self.earlier.enter(entry)
        elif isinstance(entry, Table):
            self._note_table(entry)
        else:
            self._read_formula(entry)

    def _note_table(self, table: Table) -> None:
        setting, stated = self.stated.setting, self.stated.claim("")
        if not (self.is_derivation or setting.silence or self.stated.marks.skip):
            count = len(self.plan.tasks)
            self.plan.tables.append(PlannedTable(table, self.entries, count, stated, setting.label))

    def refuse_waiting_marks(self) -> None:
        if first := self.stated.take_marks().first:
            self.plan.problems.append(f"{first.place}: no formula follows this '{first.name}'")

    def _obey(self, directive: Directive) -> None:
        try:
            self.stated.obey(directive)
            if directive.name == "assert" and directive.argument:
                text = self.stated.quantities.marked_up(directive.argument)
                if clauses := hidden_clauses(text, directive.source, directive.start):
                    self._read_formula(clauses)
        except InputError as error:
            self.plan.problems.append(f"{directive.place}: {error}")
            if directive.name in FOR_FORMULA:
                self.stated.marks.skip = f"its '{directive.name}' directive cannot be used"

    def _read_formula(self, clauses: list[Clause]) -> None:
        formula, marks, setting = clauses[0].formula, self.stated.take_marks(), self.stated.setting
        for clause in clauses:
            clause.label = setting.label or clause.label
        is_listed = formula.display or marks.first or any(clause.links for clause in clauses)
        if setting.silence:
            marks = replace(marks, skip=setting.silence)
        if formula.problem:
            self.plan.tasks.append(_unreadable(formula, setting.label, marks.skip))
        elif not self.is_derivation and not marks.asserts and marks.skip is None:
            self._infer(clauses, marks.given)
        elif marks.first or formula.display or (is_listed and not self.is_derivation):
            planned, errata = len(self.plan.tasks), len(self.plan.errata)
            try:
                self.asserter.add(clauses, marks)
                if marks.follows is not None:
                    self._give_premises(clauses, marks.follows, planned, errata)
            except InputError as error:
                del self.plan.tasks[planned:], self.plan.errata[errata:]
                place = marks.first.place if marks.first else formula.source.place(formula.start)
                self.plan.problems.append(f"{place}: {error}")
            if not (self.is_derivation or setting.silence):
                self._connect(clauses, self.plan.tasks[planned:], self.plan.errata[errata:])
        self.earlier.remember(clauses, is_withdrawn=bool(marks.erratum))

    def _give_premises(self, clauses: list[Clause], labels: str, planned: int, errata: int) -> None:
        """Make steps of the tasks that were just planned. Raises InputError."""
        premises = self.earlier.cited(labels) if labels else self.earlier.in_scope(clauses[0])
        if not premises:
            raise InputError("'follows' has no earlier relation in its section to rest on")
        corrected = (task for erratum in self.plan.errata[errata:] for task in erratum.corrected)
        texts = tuple(premise.link.text for premise in premises)
        for task in (*self.plan.tasks[planned:], *corrected):
            if question := task.question:
                claim = replace(question.claim, premises=texts)
                task.question = replace(question, claim=claim, chooses_premises=not labels)
                task.premises = premises

    def _connect(
        self, clauses: list[Clause], tasks: list[Task], errata: list[DeclaredErratum]
    ) -> None:
        """In a manuscript, a formula under directives has premises and may be one."""
        corrected = [task for erratum in errata for task in erratum.corrected]
        self.inferrer.add_context(clauses, [t for t in (*tasks, *corrected) if not t.premises])
        if not errata and clauses[0] in self.inferrer.prose.places:
            for task in tasks:
                self.inferrer.around.remember_marked(clauses[0], task.link, task)

    def _infer(self, clauses: list[Clause], given: tuple[str, ...]) -> None:
        """Like a worker's crash, a fault in the reader costs one formula and not the run."""
        try:
            self.inferrer.add(clauses, given)
        except Exception as error:
            link, reason = whole_link(clauses), f"the reader failed on it ({type(error).__name__})"
            self.plan.tasks.append(Task(link, finding=link.finding(Verdict.UNREAD, reason)))


def _unreadable(formula: Formula, label: str | None, skip: str | None) -> Task:
    link = Link((StandIn(formula.typed, formula.typed),), formula.source, formula.start, label)
    verdict = Verdict.UNREAD if skip is None else Verdict.SKIPPED
    return Task(link, finding=link.finding(verdict, skip or formula.problem or ""))
