"""An asserted line is judged alone, and if it does not hold so, with the lines before it."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.evidence.case import TAKEN, Case
from boarding_sym.proofreading.evidence.following import from_premises, quick_verdict
from boarding_sym.proofreading.question import Answer, Line, Reach
from boarding_sym.proofreading.shapes import EQUALS, names, repeats
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.stages import judge
from boarding_sym.workers import Allowance

MAX_PREMISES = 8


def examine_assertion(claim: Claim, line: Line | None) -> Iterator[Answer | Allowance]:
    """Ever better answers. ``line`` has what came before, where that may be used."""
    used: tuple[int, ...] = ()
    if line and not (alone := _verdict(claim)).holds:
        if answer := _confirmation(Case(claim, line)):
            yield answer
            return
        if alone is Verdict.REFUTED:
            narrowed, used = _with_premises(claim, line)
            if _verdict(narrowed) is Verdict.REFUTED and (answer := _untested(claim, line, used)):
                yield answer
                return
            claim = narrowed
    for result in judge(claim):
        yield result if isinstance(result, Allowance) else Answer(result, used=used)


def _assuming(claim: Claim, *premises: Node) -> Claim:
    stated = (replace(each, name="=") if each.name == "define" else each for each in premises)
    return replace(claim, assume=(*claim.assume, *stated))


def _verdict(claim: Claim, *premises: Node) -> Verdict:
    return quick_verdict(replace(_assuming(claim, *premises), repair=False), prove=False).verdict


def _confirmation(case: Case) -> Answer | None:
    """The answer for a line that repeats an earlier one, or is an equation that follows."""
    if case.tree.op != "relation":
        return None
    for index, fact in enumerate(case.line.facts):
        if repeats(case.tree, fact.tree):
            finding = case.finding(Verdict.SUPPORTED, "it repeats an earlier line")
            return Answer(finding, used=(index,))
    answer = from_premises(case) if case.tree.name in EQUALS else None
    if not (answer and answer.used):
        return None
    premises = case.premises(answer.used)
    if case.is_algebra(case.tree, *premises):  # the full search finds narrow failures too
        verdict = _verdict(case.claim, *case.line.conditions, *premises)
        if verdict is not Verdict.UNDECIDED:
            return answer if verdict.holds else None
    return None if {*answer.finding.notes} & {*TAKEN.values()} else answer


def _with_premises(claim: Claim, line: Line) -> tuple[Claim, tuple[int, ...]]:
    """The claim under the conditions and current facts that bear on it, and those facts' places.

    The nearest come first. One is left out if the claim cannot be tested under it and those.
    """
    waiting: list[tuple[int | None, Node]] = [(None, each) for each in line.conditions]
    for place, fact in enumerate(line.facts):
        waiting += [(place, fact.tree)] * (fact.reach <= Reach.ADJACENT or not fact.is_passing)
    letters, used = names(line.tree), []
    for _ in range(MAX_PREMISES):
        if not (related := [each for each in waiting if names(each[1]) & letters]):
            break
        waiting.remove(related[0])
        index, tree = related[0]
        verdict = _verdict(claim, tree)
        if verdict.holds or verdict is Verdict.REFUTED:
            claim, letters = _assuming(claim, tree), letters | names(tree)
            used += [] if index is None else [index]
        if verdict.holds:
            break
    return claim, tuple(used)


def _untested(claim: Claim, line: Line, used: tuple[int, ...]) -> Answer | None:
    """Undecided, if a line just before has only the claim's letters and cannot be met."""
    for index, fact in enumerate(line.facts):
        is_close = fact.reach <= Reach.ADJACENT and names(fact.tree) <= names(line.tree)
        if is_close and index not in used and _verdict(claim, fact.tree) is Verdict.UNDECIDED:
            reason = "it fails alone, and could not be tested under its premise"
            return Answer(Finding(claim.formula, Verdict.UNDECIDED, reason), used=(index,))
    return None
