"""Check documents from end to end."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache as memoized
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from boarding_sym.documents.blanks import likely_cause
from boarding_sym.documents.files import read_documents
from boarding_sym.documents.items import Document
from boarding_sym.documents.source import Source, Splice
from boarding_sym.errors import InputError
from boarding_sym.proofreading.answering import answered
from boarding_sym.proofreading.baseline import Baseline
from boarding_sym.proofreading.cache import Cache
from boarding_sym.proofreading.context import read_once
from boarding_sym.proofreading.judging.settlement import Settlement
from boarding_sym.proofreading.kept_readings import kept_reading
from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.plan import Plan, Task
from boarding_sym.proofreading.proposals.record import Proposer, Replies, Ruling
from boarding_sym.proofreading.quantities import Provider, Quantities, no_quantities
from boarding_sym.proofreading.question import Answer, Question
from boarding_sym.proofreading.report import Manuscript, Report, Revision, fails
from boarding_sym.proofreading.settings import Projects, Settings
from boarding_sym.proofreading.stated import Stated
from boarding_sym.proofreading.walk import plan_document
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.workers import DOCUMENT_SECONDS, Limits

if TYPE_CHECKING:
    from boarding_sym.proofreading.proposals.rulings import Outcome

Progress = Callable[[int, int], object]
Listener = Callable[[Finding, bool], object]

_FIRMER = ("warning", "error")


def check_documents(
    paths: Sequence[object],
    projects: Projects | None = None,
    *,
    strict: bool = False,
    prove: bool = False,
    quantities: Provider = no_quantities,
    limits: Limits | None = None,
    cache: Cache | None = None,
    on_progress: Progress = lambda done, total: None,
    on_finding: Listener | None = None,
    proposer: Proposer | None = None,
) -> Report:
    """``quantities`` gives the value of each ``@name``; ``on_progress`` gets done and total.

    Without ``projects`` no settings are looked for. ``on_finding`` gets each finding as soon as it
    is settled, and whether it fails. With it, Ctrl-C ends the run with a report of what was found.
    With a ``proposer``, nothing is settled until its proposals have been judged.
    """
    projects = projects or Projects(Settings(), read=lambda file: None)
    limits = limits or Limits(DOCUMENT_SECONDS)
    sources = [path if isinstance(path, Document) else str(path) for path in paths]
    documents = read_documents(sources, projects.macros, projects)
    run = _Run(projects, strict, None if proposer else on_finding)
    derived, replies = Quantities(quantities), Replies()
    problems = [problem for document in documents for problem in document.problems]
    warnings = [warning for document in documents for warning in document.warnings]
    read = lru_cache(8192)(partial(kept_reading, cache)) if cache else read_once
    is_interrupted = True
    with suppress(*[KeyboardInterrupt] * bool(on_finding)):
        for document in documents:
            settings = projects.settings(document.path)
            stated = Stated(derived, settings.assume, settings.notation)
            try:
                plan = plan_document(document, stated, prove, read)
                if plan.tables:
                    # Few documents have tables, and their machinery is slow to load.
                    from boarding_sym.proofreading.printed_tables import add_table_findings

                    add_table_findings(plan, settings.rules, limits)
            except InputError:
                raise
            except Exception as error:
                problems.append(f"{document.path}: the check failed on it ({type(error).__name__})")
                continue
            run.add(plan, document)
            problems += plan.problems
            if document.sources and document.path in sources and not plan.tasks:
                name = document.sources[0].name
                warnings.append(f"{name}: nothing to check was found: {likely_cause(document)}")
        run.answer(limits, cache, on_progress)
        if proposer:
            run.settle(is_final=True)
            replies = run.hear(proposer, limits, cache, prove)
        is_interrupted = False
    run.settle(is_final=True)
    report = run.report()
    if proposer and on_finding:
        failures = set(map(id, report.failures))
        for finding in report.findings:
            on_finding(finding, id(finding) in failures)
    unanswered = (f"no usable reply for {stretch}" for stretch in replies.unanswered)
    return replace(
        report,
        problems=(*problems, *replies.problems),
        warnings=(*warnings, *run.accidents(), *unanswered),
        proposals=replies.proposals,
        unanswered=replies.unanswered,
        files=tuple(dict.fromkeys(source.name for each in documents for source in each.sources)),
        is_interrupted=is_interrupted,
    )


class _Run:
    """Settles each section of a document once its answers are in, so alarms appear in order."""

    def __init__(self, projects: Projects, strict: bool, on_finding: Listener | None) -> None:
        self.projects, self.strict = projects, strict
        self.on_finding = on_finding or (lambda finding, fails: None)
        self.answers: dict[Task, Answer] = {}
        self.settlements: list[Settlement] = []
        self.findings: dict[Task, Finding] = {}
        self._documents: list[Document] = []
        self._baselines: list[Baseline | None] = []
        self._load_baseline = memoized(Baseline)
        self._excused: set[Task] = set()
        self._shown: dict[tuple[object, ...], Settlement] = {}
        self._accidents: dict[Task, str | None] = {}
        self._current = 0
        self._rulings: dict[str, int] = {}
        self._proposed: dict[Task, tuple[Link, tuple[str, ...]]] = {}
        self._suggestions: dict[tuple[object, ...], tuple[Finding, Outcome]] = {}
        self._withdrawn: list[Task] = []

    def add(self, plan: Plan, document: Document) -> None:
        settings = self.projects.settings(document.path)
        baseline = self._load_baseline(settings.baseline) if settings.baseline else None
        self._baselines.append(baseline)
        self._documents.append(document)
        self.settlements.append(Settlement(plan, self.answers, settings.rules))

    def answer(self, limits: Limits, cache: Cache | None, on_progress: Progress) -> None:
        askers: dict[Question, list[Task]] = defaultdict(list)
        for task in (task for each in self.settlements for task in each.plan.in_order_of_work()):
            if task.question:
                askers[task.question].append(task)
        with closing(answered(list(askers), limits, cache)) as answers:
            for done, (question, answer, accident) in enumerate(answers, 1):
                self._accidents.update(dict.fromkeys(askers[question], accident))
                self.answers.update(dict.fromkeys(askers[question], answer))
                on_progress(done, len(askers))
                self.settle()

    def settle(self, is_final: bool = False) -> None:
        while self._current < len(self.settlements):
            settlement = self.settlements[self._current]
            for task, finding in settlement.advance(is_final):
                # A chapter that two main files include is reported once.
                key = (finding.file, finding.line, finding.column, finding.verdict)
                if self._shown.setdefault(key, settlement) is settlement:
                    self._record(task, finding, self._current)
            if not (settlement.is_complete or is_final):
                return
            self._current += 1

    def _record(self, task: Task, finding: Finding, place: int) -> None:
        if self.projects.hides(task.link.source.name, self._documents[place]):
            return
        baseline = self._baselines[place]
        is_alarm = finding.severity or fails(finding, self.strict or task.is_strict)
        if baseline and is_alarm and (excused := baseline.excused(finding)) is not None:
            self._excused.add(task)
            finding = excused
        self.findings[task] = finding
        self.on_finding(finding, self._fails(task))

    def hear(self, proposer: Proposer, limits: Limits, cache: Cache | None, prove: bool) -> Replies:
        """Judges the proposals, and works the outcomes into the findings."""
        from boarding_sym.proofreading.proposals.judge import Checked, ProposalJudge, overall

        plans = (settlement.plan for settlement in self.settlements)
        checked = list(map(Checked, self._documents, plans))
        judge = ProposalJudge(checked, dict(self.findings), limits, cache, prove)
        replies = proposer([*map(self.projects.reported, self._documents)], judge)
        self._rulings = dict.fromkeys(Ruling, 0)
        for outcomes in judge.outcomes(replies.proposals):
            self._rulings[overall([self._take(each) for each in outcomes]).ruling] += 1
        return replies

    def _take(self, outcome: "Outcome") -> "Outcome":
        """Returns the outcome as it is counted.

        An alarm of the plain check gives way only to a declaration under which its line holds.
        """
        finding, place = outcome.judged.finding, outcome.document
        if finding is None or self.projects.hides(finding.file or "", self._documents[place]):
            return outcome
        near = [task for task in outcome.neighbours if task in self.findings]
        alarms = [task for task in near if self.findings[task].severity or task in self._excused]
        if finding.severity == "suggestion":
            if not alarms:
                key = finding.file, finding.line, finding.formula, finding.repairs
                self._suggestions.setdefault(key, (finding, outcome))
            return outcome
        task = alarms[0] if alarms else outcome.task
        own = self.findings.get(task) if task else None
        if finding.holds and task and own is not None and alarms:
            if not (outcome.withdraws and own.severity):
                return replace(outcome, judged=replace(outcome.judged, ruling=Ruling.OVERRULED))
            note = f"this withdraws the {own.severity} '{own.rule}'"
            finding = replace(finding, notes=(note, *finding.notes))
            self._withdrawn.append(task)
        elif finding.holds and own is not None and own.holds:
            return outcome
        elif not finding.holds and finding.rule not in self.settlements[place].rules:
            return replace(outcome, judged=replace(outcome.judged, ruling=Ruling.OVERRULED))
        elif alarms and own is not None and (own.severity, finding.severity) != _FIRMER:
            return outcome
        task = task or Task(outcome.link)
        task.is_step |= outcome.is_step
        self._proposed[task] = outcome.link, (outcome.repair,) * bool(finding.repairs)
        self._record(task, finding, place)
        return outcome

    def accidents(self) -> Iterator[str]:
        """A warning for each finding that another run, or a higher limit, may change."""
        for task, finding in self.findings.items():
            if accident := self._accidents.get(task):
                yield f"{finding.file}:{finding.line}: not fully checked: {accident}"

    def _fails(self, task: Task) -> bool:
        return fails(self.findings[task], self.strict or task.is_strict)

    def report(self) -> Report:
        repairs = {task: each for s in self.settlements for task, each in s.repairs.items()}
        repairs |= self._proposed
        shown = {task: repairs.get(task, (task.link, task.repairs)) for task in self.findings}
        edits: dict[Source, list[Splice]] = defaultdict(list)
        for task, (link, texts) in shown.items():
            if self._fails(task) and self.findings[task].repairs and (edit := link.edit(texts[0])):
                edits[link.source].append(edit)
        steps = [finding for task, finding in self.findings.items() if self._is_counted(task)]
        placed = [(task.link, finding) for task, finding in self.findings.items()]
        placed += ((each.link, finding) for finding, each in self._suggestions.values())
        premises = dict.fromkeys(each.link for task in self.findings for each in task.premises)
        links = [*shown.values()]
        links += ((each.link, (each.repair,)) for _, each in self._suggestions.values())
        return Report(
            findings=(*self._in_order(), *(each for each, _ in self._suggestions.values())),
            failures=tuple(finding for task, finding in self.findings.items() if self._fails(task)),
            revisions=tuple(
                Revision(source.name, source.saved, source.revised(changes), source.encoding)
                for source, changes in edits.items()
            ),
            expansions={k: v for link, texts in links for k, v in link.expansions(texts).items()},
            rulings={str(ruling): count for ruling, count in self._rulings.items()},
            withdrawn=tuple(self.findings[task] for task in self._withdrawn),
            baselined=len(self._excused),
            steps_confirmed=sum(step.holds for step in steps),
            unchecked=tuple(step for step in steps if not step.holds),
            _manuscript=Manuscript(tuple(self._documents), tuple(placed), tuple(premises)),
        )

    def _in_order(self) -> list[Finding]:
        """A proposal may be about a link that had no finding, which goes after the one before."""
        planned = {task for each in self.settlements for task in each.plan.tasks}
        added = [task for task in self._proposed if task not in planned and task in self.findings]
        tasks = [task for task in self.findings if task not in added]
        for task in added:
            source, start = task.link.source, task.link.start
            before = (
                place + 1
                for place, other in enumerate(tasks)
                if other.link.source is source and other.link.start <= start
            )
            tasks.insert(max(before, default=len(tasks)), task)
        return [self.findings[task] for task in tasks]

    def _is_counted(self, task: Task) -> bool:
        """True for a displayed step that is no alarm, no definition and no repeated line."""
        finding, answer = self.findings[task], self.answers.get(task)
        is_alarm = finding.severity or finding.verdict == Verdict.REFUTED or task in self._excused
        states_nothing = answer and answer.states_nothing and task not in self._proposed
        return task.is_step and not (is_alarm or states_nothing)
