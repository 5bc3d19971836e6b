"""Check documents from end to end."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache as memoized
from functools import lru_cache, partial

from boarding_sym.documents.blanks import likely_cause
from boarding_sym.documents.files import read_documents
from boarding_sym.documents.items import Document
from boarding_sym.documents.source import Source, Splice
from boarding_sym.proofreading.answering import answered
from boarding_sym.proofreading.baseline import Baseline
from boarding_sym.proofreading.blame import Settlement
from boarding_sym.proofreading.cache import Cache
from boarding_sym.proofreading.context import read_once
from boarding_sym.proofreading.kept_readings import kept_reading
from boarding_sym.proofreading.plan import Plan, Task
from boarding_sym.proofreading.quantities import Provider, Quantities, no_quantities
from boarding_sym.proofreading.question import Answer, Question
from boarding_sym.proofreading.report import Report, Revision, fails
from boarding_sym.proofreading.settings import Projects, Settings
from boarding_sym.proofreading.stated import Stated
from boarding_sym.proofreading.walk import plan_document
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.workers import DOCUMENT_SECONDS, Limits

Progress = Callable[[int, int], object]
Listener = Callable[[Finding, bool], object]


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
) -> Report:
    """``quantities`` gives the value of each ``@name``; ``on_progress`` gets done and total.

    Without ``projects`` no settings are looked for. ``on_finding`` gets each finding as soon as it
    is settled, and whether it fails. With it, Ctrl-C ends the run with a report of what was found.
    """
    projects = projects or Projects(Settings(), read=lambda file: None)
    limits = limits or Limits(DOCUMENT_SECONDS)
    sources = [path if isinstance(path, Document) else str(path) for path in paths]
    documents = read_documents(sources, projects.macros, projects)
    run, derived = _Run(projects, strict, on_finding), Quantities(quantities)
    problems = [problem for document in documents for problem in document.problems]
    warnings = [warning for document in documents for warning in document.warnings]
    read = lru_cache(8192)(partial(kept_reading, cache)) if cache else read_once
    is_interrupted = True
    with suppress(*[KeyboardInterrupt] * bool(on_finding)):
        for document in documents:
            settings = projects.settings(document.path)
            stated = Stated(derived, settings.assume, settings.notation)
            plan = plan_document(document, stated, prove, read)
            if plan.tables:
                # Few documents have tables, and their machinery is slow to load.
                from boarding_sym.proofreading.printed_tables import add_table_findings

                add_table_findings(plan, settings.rules, limits)
            run.add(plan, document.path)
            problems += plan.problems
            if document.sources and document.path in sources and not plan.tasks:
                name = document.sources[0].name
                warnings.append(f"{name}: nothing to check was found: {likely_cause(document)}")
        run.answer(limits, cache, on_progress)
        is_interrupted = False
    run.settle(is_final=True)
    return replace(
        run.report(),
        problems=tuple(problems),
        warnings=(*warnings, *run.accidents()),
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
        self._paths: list[str] = []
        self._baselines: list[Baseline | None] = []
        self._load_baseline = memoized(Baseline)
        self._excused: set[Task] = set()
        self._shown: dict[tuple[object, ...], Settlement] = {}
        self._accidents: dict[Task, str | None] = {}
        self._current = 0

    def add(self, plan: Plan, path: str) -> None:
        settings = self.projects.settings(path)
        baseline = self._load_baseline(settings.baseline) if settings.baseline else None
        self._baselines.append(baseline)
        self._paths.append(path)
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
                    self._record(task, finding)
            if not (settlement.is_complete or is_final):
                return
            self._current += 1

    def _record(self, task: Task, finding: Finding) -> None:
        path, baseline = self._paths[self._current], self._baselines[self._current]
        # An excluded file that another includes is read for what it defines, and not reported.
        if self.projects.excludes(task.link.source.name) and not self.projects.excludes(path):
            return
        is_alarm = finding.severity or fails(finding, self.strict or task.is_strict)
        if baseline and is_alarm and (excused := baseline.excused(finding)) is not None:
            self._excused.add(task)
            finding = excused
        self.findings[task] = finding
        self.on_finding(finding, self._fails(task))

    def accidents(self) -> Iterator[str]:
        """A warning for each finding that another run, or a higher limit, may change."""
        for task, finding in self.findings.items():
            if accident := self._accidents.get(task):
                yield f"{finding.file}:{finding.line}: not fully checked: {accident}"

    def _fails(self, task: Task) -> bool:
        return fails(self.findings[task], self.strict or task.is_strict)

    def report(self) -> Report:
        repairs = {task: each for s in self.settlements for task, each in s.repairs.items()}
        shown = {task: repairs.get(task, (task.link, task.repairs)) for task in self.findings}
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
            baselined=len(self._excused),
            steps_confirmed=sum(steps),
            steps_out_of_reach=len(steps) - sum(steps),
        )

    def _steps(self) -> Iterator[bool]:
        """Whether each displayed step was confirmed. Alarms, echoes and definitions are none."""
        for task, finding in self.findings.items():
            is_open = task in self.answers and not self.answers[task].states_nothing
            is_alarm = (
                finding.severity or finding.verdict == Verdict.REFUTED or task in self._excused
            )
            if task.is_step and not is_alarm and (is_open or finding.verdict == Verdict.UNREAD):
                yield finding.verdict.holds
