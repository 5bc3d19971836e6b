"""Check documents from end to end."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace

from boarding_sym.documents.files import read_documents, read_macros
from boarding_sym.documents.items import Document
from boarding_sym.documents.source import Source, Splice
from boarding_sym.proofreading.answering import Store, answered
from boarding_sym.proofreading.blame import Settlement
from boarding_sym.proofreading.plan import Plan, Task
from boarding_sym.proofreading.quantities import Provider, Quantities, no_quantities
from boarding_sym.proofreading.question import Answer, Question
from boarding_sym.proofreading.report import Report, Revision, fails
from boarding_sym.proofreading.rules import chosen_rules
from boarding_sym.proofreading.stated import Stated, check_condition
from boarding_sym.proofreading.walk import plan_document
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.workers import Limits

Progress = Callable[[int, int], object]


def check_documents(
    paths: Sequence[object],
    *,
    assume: Sequence[str] = (),
    macros: Sequence[object] = (),
    strict: bool = False,
    prove: bool = False,
    select: Sequence[str] = (),
    ignore: Sequence[str] = (),
    handbook: str = "",
    quantities: Provider = no_quantities,
    limits: Limits | None = None,
    cache: Store | None = None,
    on_progress: Progress = lambda done, total: None,
    on_finding: Callable[[Finding], object] | None = None,
) -> Report:
    """``quantities`` gives the value of each ``@name``; ``on_progress`` gets done and total.

    ``on_finding`` gets each alarm and failure as soon as it is settled. With it, Ctrl-C ends the
    run with a report of what was found.
    """
    rules = chosen_rules(select, ignore)
    for condition in assume:
        check_condition(condition)
    sources = [path if isinstance(path, Document) else str(path) for path in paths]
    documents = read_documents(sources, read_macros(list(map(str, macros))))
    derived = Quantities(quantities)
    plans = [
        plan_document(each, Stated(derived, tuple(assume), handbook), prove) for each in documents
    ]
    run = _Run(plans, rules, strict, on_finding)
    is_interrupted = True
    with suppress(*[KeyboardInterrupt] * bool(on_finding)):
        run.answer(limits or Limits(), cache, on_progress)
        is_interrupted = False
    run.settle(is_final=True)
    problems = (
        problem
        for document, plan in zip(documents, plans, strict=True)
        for problem in (*document.problems, *plan.problems)
    )
    return replace(
        run.report(),
        problems=tuple(problems),
        warnings=tuple(warning for document in documents for warning in document.warnings),
        files=tuple(dict.fromkeys(source.name for each in documents for source in each.sources)),
        is_interrupted=is_interrupted,
    )


class _Run:
    """Settles each section of a document once its answers are in, so alarms appear in order."""

    def __init__(
        self,
        plans: Sequence[Plan],
        rules: Container[str],
        strict: bool,
        on_finding: Callable[[Finding], object] | None,
    ) -> None:
        self.plans, self.strict = plans, strict
        self.on_finding = on_finding or (lambda finding: None)
        self.answers: dict[Task, Answer] = {}
        self.settlements = [Settlement(plan, self.answers, rules) for plan in plans]
        self.findings: dict[Task, Finding] = {}
        self._shown: dict[tuple[object, ...], Settlement] = {}
        self._current = 0

    def answer(self, limits: Limits, cache: Store | None, on_progress: Progress) -> None:
        askers: dict[Question, list[Task]] = defaultdict(list)
        for task in (task for plan in self.plans for task in plan.in_order_of_work()):
            if task.question:
                askers[task.question].append(task)
        with closing(answered(list(askers), limits, cache)) as answers:
            for done, (question, answer) in enumerate(answers, 1):
                self.answers.update(dict.fromkeys(askers[question], answer))
                on_progress(done, len(askers))
                self.settle()

    def settle(self, is_final: bool = False) -> None:
        while self._current < len(self.plans):
            settlement = self.settlements[self._current]
            for task, finding in settlement.advance(is_final):
                # A chapter that two main files include is reported once.
                key = (finding.file, finding.line, finding.column, finding.verdict)
                if self._shown.setdefault(key, settlement) is settlement:
                    self.findings[task] = finding
                    if finding.severity or self._fails(task):
                        self.on_finding(finding)
            if not (settlement.is_complete or is_final):
                return
            self._current += 1

    def _fails(self, task: Task) -> bool:
        return fails(self.findings[task], self.strict or task.is_strict)

    def report(self) -> Report:
        repairs = {task: each for s in self.settlements for task, each in s.repairs.items()}
        shown = {task: repairs.get(task, (task.link, ())) for task in self.findings}
        edits: dict[Source, list[Splice]] = defaultdict(list)
        for task, (link, texts) in shown.items():
            if self._fails(task) and self.findings[task].repairs and (edit := link.edit(texts[0])):
                edits[link.source].append(edit)
        steps = list(self._steps())
        return Report(
            findings=tuple(self.findings.values()),
            failures=tuple(finding for task, finding in self.findings.items() if self._fails(task)),
            revisions=tuple(
                Revision(source.name, source.saved, source.revised(changes), source.encoding)
                for source, changes in edits.items()
            ),
            expansions={
                k: v for link, texts in shown.values() for k, v in link.expansions(texts).items()
            },
            steps_confirmed=sum(steps),
            steps_out_of_reach=len(steps) - sum(steps),
        )

    def _steps(self) -> Iterator[bool]:
        """Whether each displayed step was confirmed. Alarms, echoes and definitions are no steps."""
        for task, finding in self.findings.items():
            is_open = task in self.answers and not self.answers[task].states_nothing
            is_alarm = finding.severity or finding.verdict == Verdict.REFUTED
            if task.is_step and not is_alarm and (is_open or finding.verdict == Verdict.UNREAD):
                yield finding.verdict.holds
