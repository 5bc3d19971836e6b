"""An asserted line is judged alone, and if it does not hold so, with the lines before it."""

from collections.abc import Iterator
from dataclasses import replace

from boarding_sym.proofreading.following.case import TAKEN, Case
from boarding_sym.proofreading.following.equations import from_premises
from boarding_sym.proofreading.question import Answer, Line, Reach
from boarding_sym.semantics.names import EQUALS
from boarding_sym.semantics.shapes import repeats
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Verdict
from boarding_sym.verifying.stages import first_finding, judge
from boarding_sym.verifying.steps.selection import likely_premises
from boarding_sym.verifying.steps.step import premise_texts
from boarding_sym.workers import Allowance


def examine_assertion(claim: Claim, line: Line | None) -> Iterator[Answer | Allowance]:
    """Ever better answers. ``line`` has what came before, where that may be used."""
    earlier: dict[Node, int | None] = {}
    if line and not (alone := _verdict(claim)).holds:
        if answer := _confirmation(Case(claim, line)):
            yield answer
            return
        if alone is Verdict.REFUTED:
            earlier = _likely(claim, line)
    places = dict(zip(premise_texts(earlier), earlier.values(), strict=True))
    for result in judge(replace(claim, premises=tuple(earlier))):
        if isinstance(result, Allowance):
            yield result
            continue
        used = tuple(place for text in result.premises if (place := places[text]) is not None)
        assumptions = (*result.assumptions, *result.premises)
        yield Answer(replace(result, assumptions=assumptions, premises=()), used=used[::-1])


def _verdict(claim: Claim, *premises: Node) -> Verdict:
    return first_finding(replace(claim, premises=premises, prove=False, repair=False)).verdict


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


def _likely(claim: Claim, line: Line) -> dict[Node, int | None]:
    """The current facts and conditions that bear on the claim, with the places of the facts."""
    facts = reversed(list(enumerate(line.facts)))
    current = [(f.tree, k) for k, f in facts if f.reach <= Reach.ADJACENT or not f.is_passing]
    lines = [*current, *((each, None) for each in line.conditions)]
    step = replace(claim, premises=tuple(tree for tree, _ in lines))
    return dict(lines[place] for place in likely_premises(step, first_finding))
