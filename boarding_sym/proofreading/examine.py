"""The task that a worker runs for each link."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.proofreading.following.assertions import examine_assertion
from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import confirmation, quick_verdict, with_context
from boarding_sym.proofreading.question import Answer, Question
from boarding_sym.proofreading.search.certifying import certified
from boarding_sym.proofreading.search.equations import TypoSearch
from boarding_sym.proofreading.search.expansions import examine_expansion, is_an_expansion
from boarding_sym.proofreading.search.inequalities import examine_inequality
from boarding_sym.proofreading.search.ranges import as_an_equivalence, in_its_range
from boarding_sym.proofreading.unchecked import what_it_lacks
from boarding_sym.semantics.names import names
from boarding_sym.semantics.roles import Role
from boarding_sym.semantics.shapes import ORDERS, defined_name
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.refuting.decimals import printed_side
from boarding_sym.verifying.stages import first_finding, judge
from boarding_sym.verifying.steps.selection import likely_premises
from boarding_sym.workers import Allowance

GLANCE_WORK = 1_500_000  # for each stage of a link that nobody asked about


def examine(question: Question) -> Iterator[Answer | Allowance]:
    if question.line is None:
        yield from _examine_asserted(question)
        return
    case = Case(question.claim, question.line)
    yield case.skipped("it was not confirmed")
    for answer in _examine_inferred(case):
        yield answer
        if not isinstance(answer, Allowance):
            yield Allowance(work=GLANCE_WORK)


def _examine_inferred(case: Case) -> Iterator[Answer | Allowance]:
    yield Allowance(work=GLANCE_WORK)
    tree = case.tree
    if tree.name in ORDERS:
        answer = examine_inequality(case)
    elif is_an_expansion(tree):
        yield (answer := _unchecked(case, "the growth that it states was not confirmed", "assert"))
        yield from examine_expansion(case, answer)
        return
    else:
        answer = _printed_decimal(case) or confirmation(case) or case.skipped("")
    holds_as_stated = answer.finding.holds and not answer.finding.notes
    claimed = [*answer.candidates]
    if case.line.statement.role not in (Role.DENIED, Role.EQUATION):
        claimed += (*as_an_equivalence(case), *(() if holds_as_stated else in_its_range(case)))
    answer = replace(answer, candidates=tuple(filter(None, (certified(case, c) for c in claimed))))
    if not answer.finding.reason:
        yield from _search(case, answer)
        return
    yield answer
    if case.claim.prove and answer.finding.verdict == Verdict.SUPPORTED and not answer.used:
        for result in judge(with_context(case)):
            if isinstance(result, Allowance):
                yield result
            else:
                yield Answer(result) if result.verdict == Verdict.PROVED else answer


def _printed_decimal(case: Case) -> Answer | None:
    """A decimal holds if it is the true value, rounded or truncated."""
    if not printed_side(case.tree) and "truncated" not in case.tree.ops:
        return None
    if not names(case.tree):
        finding = quick_verdict(with_context(case))
        return Answer(finding) if finding.verdict.holds else None
    for choice in [each for each in case.choices[1:] if not each.loose][:4]:
        for model in case.models(case.tree, case.premises(choice.used)):
            if not model.equations and not model.relations[0].letters:
                claim = replace(case.claim, tree=model.relations[0], define=())
                if (finding := quick_verdict(claim)).verdict.holds:
                    return Answer(finding, used=choice.used)
    return None


def _unchecked(case: Case, reason: str, remedy: str) -> Answer:
    return Answer(replace(case.finding(Verdict.SKIPPED, reason), remedy=remedy))


def _search(case: Case, before: Answer) -> Iterator[Answer]:
    """Yields ever more candidates against an equation that was not confirmed."""
    name, statement = defined_name(case.tree), case.line.statement
    if case.tree.name == "approx" and not printed_side(case.tree):
        yield _unchecked(case, "an approximation of no stated accuracy", "skip: an approximation")
        return
    if statement.role in (Role.DENIED, Role.EQUATION):
        reason = f"{statement.evidence}, so it may not be meant to hold"
        yield replace(case.skipped(reason), states_nothing=True)
        return
    answer = replace(_unchecked(case, *what_it_lacks(case)), candidates=before.candidates)
    if statement.role is Role.HYPOTHESIS or (name and statement.role is not Role.STEP):
        supposed = f"it is supposed, as {statement.evidence}"
        reason = f"it gives {name.rstrip('_')} a value" if name else supposed
        answer = replace(answer, finding=case.finding(Verdict.SKIPPED, reason), states_nothing=True)
    yield answer
    search = TypoSearch(case)
    for found in filter(None, (certified(case, each) for each in search.candidates())):
        left, right = search.holds_without
        candidates = (*answer.candidates, found)
        answer = replace(
            answer, candidates=candidates, bypass_holds=left, has_an_odd_member=left or right
        )
        yield answer
    if search.excuse:
        yield replace(_unchecked(case, search.excuse, "assert"), candidates=before.candidates)


def _examine_step(question: Question) -> Iterator[Answer | Allowance]:
    claim = question.claim
    places = list(range(len(claim.premises)))
    if question.chooses_premises:
        with suppress(InputError, Unsupported):  # judging it says what cannot be read
            places = likely_premises(claim, first_finding)
    latest = {claim.premises[place]: place for place in places}
    step = replace(claim, premises=tuple(latest))
    for result in judge(step):
        if isinstance(result, Finding):
            yield Answer(result, used=tuple(latest[text] for text in result.premises))
        else:
            yield result


def _examine_asserted(question: Question) -> Iterator[Answer | Allowance]:
    bypass_holds, stated = None, len(question.claim.assume)
    is_step = bool(question.claim.premises)
    for result in (
        _examine_step(question) if is_step else examine_assertion(question.claim, question.context)
    ):
        if isinstance(result, Allowance):
            yield result
            continue
        finding = replace(result.finding, notes=(*question.notes, *result.finding.notes))
        if question.bypass and bypass_holds is None and finding.verdict == Verdict.REFUTED:
            yield Answer(finding, used=result.used)
            assume = (*question.bypass.assume, *result.finding.assumptions[stated:])
            premises = result.finding.premises if is_step else ()
            quick = replace(question.bypass, premises=premises, prove=False, repair=False)
            bypass = judge(replace(quick, assume=assume))
            bypass_holds = [each for each in bypass if isinstance(each, Finding)][-1].verdict.holds
        yield Answer(finding, bool(bypass_holds), result.used)
