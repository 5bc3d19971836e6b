"""Answers to findings: blame the first bad link, and hold declared errata to their word."""

from collections.abc import Mapping
from dataclasses import replace

from boarding_sym.documents.tokens import Phrase
from boarding_sym.proofreading.habits import without_habits
from boarding_sym.proofreading.plan import DeclaredErratum, Plan, Task
from boarding_sym.proofreading.question import Answer
from boarding_sym.verifying.finding import Erratum, Finding, Verdict

_CONCLUSIVE = (Verdict.PROVED, Verdict.SUPPORTED, Verdict.REFUTED)
_WORST_FIRST = (
    Verdict.REFUTED,
    Verdict.UNREAD,
    Verdict.UNDECIDED,
    Verdict.SKIPPED,
    Verdict.SUPPORTED,
    Verdict.PROVED,
)


def settle(plan: Plan, answers: Mapping[Task, Answer]) -> dict[Task, Finding]:
    findings: dict[Task, Finding] = {}
    for task in plan.tasks:
        findings[task] = task.finding or _blamed(task, plan, answers[task], findings)
    findings = without_habits(findings)
    for erratum in plan.errata:
        _hold_to_its_word(erratum, answers, findings)
    return {t: f for t, f in findings.items() if not t.is_optional or f.verdict in _CONCLUSIVE}


def _blamed(task: Task, plan: Plan, answer: Answer, settled: Mapping[Task, Finding]) -> Finding:
    finding = _capped(answer.finding, task)
    if finding.verdict == Verdict.REFUTED and (cause := _cause(task, plan, answer, settled)):
        return task.link.finding(Verdict.SKIPPED, f"it inherits the error on line {cause.line}")
    left = task.link.parts[0]
    if finding.verdict == Verdict.REFUTED and answer.bypass_holds and isinstance(left, Phrase):
        before = settled.get(task.before) if task.before else None
        if before and not before.verdict.holds:  # the chain holds without the left member
            return task.link.placed(finding, left.start)
    return task.link.placed(finding, _place_of_repair(task, finding, settled))


def _cause(
    task: Task, plan: Plan, answer: Answer, settled: Mapping[Task, Finding]
) -> Finding | None:
    """The earlier error that explains a refuted link."""
    before = settled.get(task.before) if task.before else None
    if before and before.verdict == Verdict.REFUTED and (answer.bypass_holds or task.is_step):
        return before
    sources = [*task.rests_on, *(source for key in answer.used for source in plan.sources[key])]
    earlier = (settled[source] for source in sources if source in settled)
    return next((finding for finding in earlier if finding.verdict == Verdict.REFUTED), None)


def _place_of_repair(task: Task, finding: Finding, settled: Mapping[Task, Finding]) -> int | None:
    """A link that is best mended on its left is reported there, unless that side has held."""
    change = task.link.changed_part(finding.repairs[0]) if finding.repairs else None
    before = settled.get(task.before) if task.before else None
    if change is None or change[0] >= len(task.link.parts) // 2:
        return None
    left = task.link.parts[change[0]]
    if not isinstance(left, Phrase) or (before and before.verdict != Verdict.SKIPPED):
        return None
    edit = task.link.edit(finding.repairs[0])
    return edit.start if edit else left.start


def _capped(finding: Finding, task: Task) -> Finding:
    if task.sampled and finding.verdict.holds:
        return replace(finding, verdict=Verdict.SUPPORTED, reason=f"tested on {task.sampled}")
    return finding


def _hold_to_its_word(
    declared: DeclaredErratum, answers: Mapping[Task, Answer], findings: dict[Task, Finding]
) -> None:
    if not declared.printed:
        return
    checks = [task.finding or _capped(answers[task].finding, task) for task in declared.corrected]
    verdicts = [check.verdict for check in checks] or [Verdict.UNREAD]
    correction = min(verdicts, key=_WORST_FIRST.index)
    task = min(declared.printed, key=lambda task: _WORST_FIRST.index(findings[task].verdict))
    confirmed = findings[task].verdict == Verdict.REFUTED and correction.holds
    erratum = Erratum(declared.kind, declared.note, declared.correction, correction, confirmed)
    findings[task] = replace(findings[task], erratum=erratum)
