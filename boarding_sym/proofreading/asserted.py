"""Tasks for formulas that directives speak about. Nothing is inferred from the prose."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.items import Formula
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import TexToken, tokenize
from boarding_sym.errors import InputError
from boarding_sym.proofreading.links import (
    CONNECTIVES,
    Link,
    StandIn,
    chain_link,
    chain_parts,
    step_link,
    whole_link,
)
from boarding_sym.proofreading.plan import DeclaredErratum, Plan, Task
from boarding_sym.proofreading.quantities import without_markup
from boarding_sym.proofreading.question import Question
from boarding_sym.proofreading.stated import Marks, Stated
from boarding_sym.verifying.finding import Verdict

_CONDITION_WORD = re.compile(r"\b(for|if|when|whenever|where|provided|with)\b|^\W*\($")


def hidden_clauses(text: str, source: Source, start: int) -> list[Clause]:
    """The clauses of a formula that a directive holds."""
    tokens = tuple(TexToken(token.text, start, start) for token in tokenize(text))
    entries = join_chains([Formula(source, start, tokens, display=True)])
    return [entry for entry in entries if isinstance(entry, Clause)]


class Asserter:
    """``premises`` are the clauses that a later step starts from, and so claim nothing alone."""

    def __init__(self, plan: Plan, stated: Stated, premises: set[Clause]) -> None:
        self.plan, self.stated, self.premises = plan, stated, premises
        self._last_task: dict[int, Task] = {}  # by the identity of its chain

    def add(self, clauses: Sequence[Clause], marks: Marks) -> None:
        """Plan one formula. Raises InputError if its directives do not fit it."""
        if marks.skip is not None:
            link = whole_link(clauses)
            finding = link.finding(Verdict.SKIPPED, marks.skip)
            self.plan.tasks.append(Task(link, finding=finding, is_marked=True))
            return
        tasks = list(self._tasks(clauses, marks))
        self.plan.tasks += tasks
        if marks.erratum or marks.correction or marks.provided:
            self._declare(clauses, marks, tasks)

    def _declare(self, clauses: Sequence[Clause], marks: Marks, tasks: list[Task]) -> None:
        if not marks.erratum:
            raise InputError("a correction needs an 'erratum' directive for the same formula")
        if not (marks.correction or marks.provided):
            raise InputError("an erratum needs a 'correction' or a 'provided' directive")
        for task in tasks:
            if task.question:  # the repair is given, and a false formula has no proof
                claim = replace(task.question.claim, repair=False, prove=len(tasks) > 1)
                task.question = replace(task.question, claim=claim)
        first = clauses[0]
        text = marks.correction or whole_link(clauses).text
        if marks.correction and re.match(r"=|\\approx|\\[lg]eq?\b|[<>]", text):
            text = f"{first.chain.members[first.links.start].text} {text}"
        corrected = hidden_clauses(text, first.formula.source, first.start)
        if not marks.correction:
            corrected = list(clauses)
        elif not corrected:
            raise InputError("the correction holds no formula")
        checks = Asserter(Plan(), self.stated, set())._tasks(
            corrected, replace(marks, given=marks.given + marks.provided)
        )
        if marks.provided:
            text += rf" \quad \text{{for }} {', '.join(marks.provided)}"
        self.plan.errata.append(
            DeclaredErratum(*marks.erratum, without_markup(text), tuple(tasks), tuple(checks))
        )

    def _tasks(self, clauses: Sequence[Clause], marks: Marks) -> Iterator[Task]:
        main, given = _apart_from_conditions(clauses)
        marks = replace(marks, given=marks.given + given)
        if any(clause.joiner in CONNECTIVES or clause in self.premises for clause in main):
            if marks.equals or marks.is_definition:
                raise InputError("'equals' and 'definition' do not apply to a step")
            yield from (self._task(link, marks) for link in _steps(main))
            return
        if not any(clause.links for clause in main):
            yield self._bare_expression(whole_link(main), marks)
            return
        for number, clause in enumerate(main):
            for index in clause.links:
                is_first = index == clause.links.start and (number == 0 or marks.is_definition)
                yield self._link_task(clause, index, marks, is_first and not (number and index))

    def _link_task(self, clause: Clause, index: int, marks: Marks, is_first: bool) -> Task:
        link, chain = chain_link(clause, index), clause.chain
        if is_first and marks.is_definition:
            self.stated.define(link.text)
            return Task(link, finding=link.finding(Verdict.SKIPPED, "a definition"), is_marked=True)
        if is_first and marks.equals:
            stand_in = StandIn(marks.equals, link.parts[0].text)
            link = replace(link, parts=(stand_in, *link.parts[1:]))
        task = self._task(link, marks, is_first)
        before = self._last_task.get(id(chain)) if index else None
        if before and task.question and chain.kind(index - 1) == "equal":
            bypass = " ".join(part.text for part in (before.link.parts[0], *link.parts[1:]))
            claim = self.stated.claim(bypass, marks.given)
            task.before, task.question = before, replace(task.question, bypass=claim)
        self._last_task[id(chain)] = task
        return task

    def _bare_expression(self, link: Link, marks: Marks) -> Task:
        if marks.equals is None:
            reason = "the formula states nothing: it has no relation and no 'equals' directive"
            return Task(link, finding=link.finding(Verdict.UNREAD, reason))
        parts = (StandIn(marks.equals), StandIn("="), *link.parts)
        return self._task(replace(link, parts=parts), marks, is_first=True)

    def _task(self, link: Link, marks: Marks, is_first: bool = False) -> Task:
        notes = (
            [f"compared with {without_markup(marks.equals)}"] if is_first and marks.equals else []
        )
        claim = replace(self.stated.claim(link.text, marks.given), prove=not marks.sampled)
        question = Question(claim, notes=tuple(notes))
        return Task(link, question, sampled=marks.sampled, is_step=True)


def _apart_from_conditions(clauses: Sequence[Clause]) -> tuple[list[Clause], tuple[str, ...]]:
    main: list[Clause] = []
    conditions: list[list[Clause]] = []
    for clause in clauses:
        if main and clause.is_aside and _CONDITION_WORD.search(clause.lead):
            conditions.append([clause])
        elif conditions and clause.is_aside and clause.joiner == "beside":
            conditions[-1].append(clause)
        elif not (main and clause.is_aside):
            main.append(clause)
    stated = (group for group in conditions if any(clause.links for clause in group))
    return main, tuple(whole_link(group).text for group in stated)


def _steps(clauses: Sequence[Clause]) -> Iterator[Link]:
    sides: list[list[Clause]] = []
    for clause in clauses:
        if not sides or clause.joiner in CONNECTIVES:
            sides.append([])
        sides[-1].append(clause)
    for number, side in enumerate(sides):
        head = side[0]
        if number:
            yield step_link(whole_link(sides[number - 1]).parts, head, whole_link(side).parts)
        elif head.joiner in CONNECTIVES and head.premise:
            yield step_link(chain_parts(head.premise.chain), head, whole_link(side).parts)
