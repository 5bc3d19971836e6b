"""Check documents from end to end."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import count

from boarding_sym.documents.files import read_documents, read_macros
from boarding_sym.documents.source import Source, Splice
from boarding_sym.proofreading.blame import settle
from boarding_sym.proofreading.examine import examine
from boarding_sym.proofreading.plan import Plan, Task
from boarding_sym.proofreading.quantities import Provider, Quantities, no_quantities
from boarding_sym.proofreading.question import Answer, Question
from boarding_sym.proofreading.report import Report, Revision, fails
from boarding_sym.proofreading.stated import check_condition
from boarding_sym.proofreading.walk import plan_document
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.workers import Limits, Outcome, run_tasks

Progress = Callable[[int, int], object]


def check_documents(
    paths: Sequence[object],
    *,
    assume: Sequence[str] = (),
    macros: Sequence[object] = (),
    strict: bool = False,
    prove: bool = False,
    quantities: Provider = no_quantities,
    limits: Limits | None = None,
    on_progress: Progress = lambda done, total: None,
) -> Report:
    """``quantities`` gives the value of each ``@name``; ``on_progress`` gets done and total."""
    for condition in assume:
        check_condition(condition)
    documents = read_documents(list(map(str, paths)), read_macros(list(map(str, macros))))
    derived = Quantities(quantities)
    plans = [plan_document(document, derived, tuple(assume), prove) for document in documents]
    answers = _answer(plans, limits or Limits(), on_progress)
    findings = _without_repeats([settle(plan, answers) for plan in plans])
    failures = {
        t: finding for t, finding in findings.items() if fails(finding, strict or t.is_strict)
    }
    return Report(
        findings=tuple(findings.values()),
        failures=tuple(failures.values()),
        problems=tuple(
            problem
            for document, plan in zip(documents, plans, strict=True)
            for problem in (*document.problems, *plan.problems)
        ),
        warnings=tuple(warning for document in documents for warning in document.warnings),
        files=tuple(dict.fromkeys(source.name for each in documents for source in each.sources)),
        revisions=_revisions(failures, answers),
        expansions={
            shown: plain
            for task in findings
            for shown, plain in task.link.expansions(_repairs(task, answers)).items()
        },
    )


def _answer(plans: Sequence[Plan], limits: Limits, on_progress: Progress) -> dict[Task, Answer]:
    tasks = [task for plan in plans for task in plan.tasks]
    tasks += [task for plan in plans for erratum in plan.errata for task in erratum.corrected]
    questions = list(dict.fromkeys(task.question for task in tasks if task.question))
    done = count(1)
    outcomes = run_tasks(
        examine, questions, limits, lambda: on_progress(next(done), len(questions))
    )
    answers = {q: _last_word(q, outcome) for q, outcome in zip(questions, outcomes, strict=True)}
    return {task: answers[task.question] for task in tasks if task.question}


def _without_repeats(documents: Sequence[Mapping[Task, Finding]]) -> dict[Task, Finding]:
    """A chapter that two main files include is reported once."""
    kept: dict[Task, Finding] = {}
    seen: set[tuple[object, ...]] = set()
    for findings in documents:
        keys = {task: (f.file, f.line, f.column, f.verdict) for task, f in findings.items()}
        kept |= {task: finding for task, finding in findings.items() if keys[task] not in seen}
        seen.update(keys.values())
    return kept


def _last_word(question: Question, outcome: Outcome[Answer]) -> Answer:
    reason = outcome.stopped or "the checker gave no answer"
    if outcome.value and outcome.stopped and outcome.value.finding.verdict == Verdict.SKIPPED:
        reason = f"it was not confirmed, and the search for a reason stopped: {reason}"
        return Answer(Finding(question.claim.formula, Verdict.SKIPPED, reason))
    return outcome.value or Answer(Finding(question.claim.formula, Verdict.UNDECIDED, reason))


def _repairs(task: Task, answers: Mapping[Task, Answer]) -> tuple[str, ...]:
    return answers[task].finding.repairs if task in answers else ()


def _revisions(
    failures: Mapping[Task, Finding], answers: Mapping[Task, Answer]
) -> tuple[Revision, ...]:
    edits: dict[Source, list[Splice]] = defaultdict(list)
    for task, finding in failures.items():
        if finding.repairs and (edit := task.link.edit(_repairs(task, answers)[0])):
            edits[task.link.source].append(edit)
    return tuple(
        Revision(source.name, source.saved, source.revised(changes), source.encoding)
        for source, changes in edits.items()
    )
