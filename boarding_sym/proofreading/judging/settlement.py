"""Answers to findings: blame the first bad line, and hold declared errata to their word."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace

from boarding_sym.documents.tokens import Phrase
from boarding_sym.proofreading.circles import Circles
from boarding_sym.proofreading.judging.alarms import Candidates, severity
from boarding_sym.proofreading.judging.score import Weighed
from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.plan import DeclaredErratum, Plan, Task
from boarding_sym.proofreading.question import Answer
from boarding_sym.proofreading.rules import RULES
from boarding_sym.verifying.finding import Erratum, Finding, Verdict

_WORST_FIRST = (
    Verdict.REFUTED,
    Verdict.UNREAD,
    Verdict.UNDECIDED,
    Verdict.SKIPPED,
    Verdict.SUPPORTED,
    Verdict.PROVED,
)
ASSERTED = "asserted"
CIRCULAR = "it follows only from a line that rests on it"
EITHER = "the slip may be in either the line or a premise"
LOOK_AHEAD = 60  # later links that may bear witness against one


class Settlement:
    """The findings of one document, in order, as its answers come in."""

    def __init__(self, plan: Plan, answers: Mapping[Task, Answer], rules: Container[str]) -> None:
        self.plan, self.answers, self.rules = plan, answers, rules
        self.findings: dict[Task, Finding] = {}
        self.repairs: dict[Task, tuple[Link, tuple[str, ...]]] = {}  # before macros are put back
        self.candidates = Candidates(plan.tasks, answers)
        self._circles = Circles(plan.tasks, answers)
        self._settled_count = self._heard_count = 0

    @property
    def is_complete(self) -> bool:
        return self._settled_count == len(self.plan.tasks)

    def advance(self, is_final: bool) -> list[tuple[Task, Finding]]:
        """The findings that no answer still to come can change. At the end, all that have one."""
        tasks = self.plan.tasks
        if self.plan.errata and not (
            is_final or all(map(self._is_ready, self.plan.in_order_of_work()))
        ):
            return []
        settled = []
        while not self.is_complete and self._hear_up_to(self._settled_count + LOOK_AHEAD, is_final):
            task = tasks[self._settled_count]
            if not (is_final or self._circles.is_known(task)):
                break
            self._settled_count += 1
            if self._is_ready(task):
                self.findings[task] = _with_symbols(self._settled(task), task)
                settled.append(task)
        for erratum in self.plan.errata if settled else ():
            self._hold_to_its_word(erratum)
        return [(task, self.findings[task]) for task in settled]

    def _is_ready(self, task: Task) -> bool:
        return task.finding is not None or task in self.answers

    def _hear_up_to(self, count: int, is_final: bool) -> bool:
        for task in self.plan.tasks[self._heard_count : count]:
            if not (is_final or self._is_ready(task)):
                return False
            self.candidates.add(task)
            self._circles.note(task)
            self._heard_count += 1
        return True

    def _settled(self, task: Task) -> Finding:
        if task.question and not task.question.line:
            return self._asserted(task)
        weighed = [(each, *severity(each)) for each in self.candidates.against(task)]
        alarms = [(each, level, unmet) for each, level, unmet in weighed if level]
        if alarms and (cause := self._cause(task, [each for each, *_ in alarms])) is not None:
            return task.link.finding(Verdict.SKIPPED, f"it inherits the error on line {cause.line}")
        if alarms := [alarm for alarm in alarms if alarm[0].candidate.rule in self.rules]:
            best = max(alarms, key=lambda alarm: (alarm[1] == "error", alarm[0].score))
            return self._alarm(task, *best, others=(each for each, *_ in weighed))
        answer = self.answers.get(task)
        if not (answer and answer.finding.holds) and (warnings := self._of_form(task)):
            return self._placed(task, task.link, warnings[0])
        if task.finding is not None:
            return task.finding
        assert answer
        if answer.finding.holds and self._circles.is_circular(task):
            return replace(task.link.finding(Verdict.SKIPPED, CIRCULAR), remedy="follows: LABEL")
        notes = [f"no alarm: {why}" for each, _, why in weighed[-1:] if each.task is task]
        finding = replace(answer.finding, premises=_premises(task, answer.used))
        return task.link.placed(replace(finding, notes=(*finding.notes, *notes)))

    def _of_form(self, task: Task) -> list[Finding]:
        """Returns a warning for each fault of form."""
        return [
            replace(
                Finding(task.link.text, Verdict.UNDECIDED, RULES[fault.rule].reason),
                repairs=fault.repairs,
                notes=(fault.detail,),
                severity="warning",
                rule=fault.rule,
            )
            for fault in task.faults
            if fault.rule in self.rules
        ]

    def _alarm(
        self, task: Task, best: Weighed, level: str, unmet: str, others: Iterable[Weighed]
    ) -> Finding:
        """The strongest candidate names the rule, and any may have the repair."""
        found = best.candidate
        repairs = (
            each.candidate.finding.repairs for each in (best, *others) if each.link is best.link
        )
        notes = [f"only a warning: {unmet}"] * bool(unmet) + [EITHER] * bool(found.used)
        finding = replace(
            found.finding,
            verdict=Verdict.REFUTED if level == "error" else Verdict.UNDECIDED,
            repairs=next(filter(None, repairs), ()),
            severity=level,
            rule=found.rule,
            premises=_premises(best.task, found.used, found.against),
            notes=(*found.finding.notes, *notes),
        )
        return self._placed(task, best.link, finding)

    def _asserted(self, task: Task) -> Finding:
        answer = self.answers[task]
        finding = replace(_capped(answer.finding, task), premises=_premises(task, answer.used))
        if finding.verdict != Verdict.REFUTED:
            return task.link.placed(finding)
        if (cause := self._cause(task, [])) is not None:
            return task.link.finding(Verdict.SKIPPED, f"it inherits the error on line {cause.line}")
        if ASSERTED not in self.rules:
            return task.link.finding(Verdict.SKIPPED, f"the rule '{ASSERTED}' is off")
        return self._placed(task, task.link, replace(finding, severity="error", rule=ASSERTED))

    def _cause(self, task: Task, alarms: list[Weighed]) -> Finding | None:
        """The earlier alarm that explains a failing link."""
        answer, before = self.answers.get(task), self.findings.get(task.before or task)
        if answer and before is not None and before.severity:
            repairs = (r for each in alarms for r in each.candidate.finding.repairs[:1])
            mends_the_left = any((task.link.changed_part(r) or (1,))[0] == 0 for r in repairs)
            if answer.bypass_holds or mends_the_left:
                return before
        used = (task.premises[i] for a in alarms if a.task is task for i in a.candidate.used)
        earlier = (self.findings.get(source) for premise in used for source in premise.tasks)
        # A false equivalence blames an arrow, and leaves the statement after it sound.
        raised = (f for f in earlier if f is not None and f.severity)
        return next((f for f in raised if f.rule != "false-equivalence"), None)

    def _placed(self, task: Task, link: Link, finding: Finding) -> Finding:
        """A link that is best mended on its left is reported there, unless that side has held."""
        self.repairs[task] = link, finding.repairs
        left, answer = link.parts[0], self.answers.get(task)
        before = self.findings.get(task.before or task) if link is task.link else None
        if not isinstance(left, Phrase) or (before is not None and before.holds):
            return link.placed(finding)
        change = link.changed_part(finding.repairs[0]) if finding.repairs else None
        edit = link.edit(finding.repairs[0]) if change else None
        if answer and answer.bypass_holds and before is not None:
            return link.placed(
                finding, edit.start if edit and change and not change[0] else left.start
            )
        follows_an_alarm = before is not None and before.severity
        if change and change[0] < len(link.parts) // 2 and not follows_an_alarm:
            return link.placed(finding, edit.start if edit else left.start)
        is_far = edit and link.source.position(edit.start)[0] != link.source.position(link.start)[0]
        return link.placed(finding, edit.start if edit and is_far else None)

    def _hold_to_its_word(self, declared: DeclaredErratum) -> None:
        tasks = (*declared.printed, *declared.corrected)
        if not declared.printed or not all(map(self._is_ready, tasks)):
            return
        checks = [
            _capped(self.answers[t].finding, t) if t.finding is None else t.finding
            for t in declared.corrected
        ]
        verdicts = [check.verdict for check in checks] or [Verdict.UNREAD]
        correction = min(verdicts, key=_WORST_FIRST.index)
        task = min(declared.printed, key=lambda t: _WORST_FIRST.index(self.findings[t].verdict))
        finding = self.findings[task]
        confirmed = finding.verdict == Verdict.REFUTED and correction.holds
        erratum = Erratum(declared.kind, declared.note, declared.correction, correction, confirmed)
        self.findings[task] = replace(
            finding, erratum=erratum, severity=None if confirmed else finding.severity
        )


def _with_symbols(finding: Finding, task: Task) -> Finding:
    return replace(finding, symbols=tuple(map(str, task.symbols)))


def _premises(task: Task, used: tuple[int, ...], against: int | None = None) -> tuple[str, ...]:
    links = [task.link if i == against else task.premises[i].link for i in used]
    return tuple(f"{link.shown} (line {link.line})" for link in links)


def _capped(finding: Finding, task: Task) -> Finding:
    if task.sampled and finding.verdict.holds:
        return replace(finding, verdict=Verdict.SUPPORTED, reason=f"tested on {task.sampled}")
    return finding
