"""The task that a worker runs for each link."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.grounds import NO_GROUNDS, accuse
from boarding_sym.proofreading.question import Answer, Question
from boarding_sym.proofreading.trial import Trial, verdict_of
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.verify import judge
from boarding_sym.workers import Allowance

GLANCE_SECONDS = 8  # for a link that nobody asked about


def examine(question: Question) -> Iterator[Answer | Allowance]:
    if question.offer is None:
        yield from _examine_asserted(question)
        return
    trial = Trial(question.claim, question.offer)
    yield Allowance(GLANCE_SECONDS)
    if (vindication := trial.vindication()) is None:
        yield Answer(Finding(trial.claim.formula, Verdict.SKIPPED, NO_GROUNDS))
        yield from accuse(trial)
        return
    claim, chosen = vindication
    for result in judge(claim) if claim.prove else [trial.test(claim)]:
        yield trial.answer(result, chosen) if isinstance(result, Finding) else result


def _examine_asserted(question: Question) -> Iterator[Answer | Allowance]:
    bypass_holds = None
    for result in judge(question.claim):
        if isinstance(result, Allowance):
            yield result
            continue
        finding = replace(result, notes=(*question.notes, *result.notes))
        if question.bypass and bypass_holds is None and finding.verdict == Verdict.REFUTED:
            yield Answer(finding)
            bypass = replace(question.bypass, prove=False, repair=False)
            bypass_holds = verdict_of(bypass).verdict.holds
        yield Answer(finding, bool(bypass_holds))
