"""A candidate of our own search, put to the judge as a language model's proposal would be."""

from dataclasses import replace

from boarding_sym.proofreading.following.case import Case
from boarding_sym.proofreading.following.equations import with_context
from boarding_sym.proofreading.proposals.deciding import decide, step_verdict
from boarding_sym.proofreading.proposals.inquiry import Inquiry, Result, declarations_of
from boarding_sym.proofreading.question import Candidate
from boarding_sym.verifying.finding import Verdict


def certified(case: Case, found: Candidate) -> Candidate | None:
    """Returns it with ``verify``'s own counterexample, or None if ``verify`` finds that it holds.

    A candidate whose reading is a guess is returned as it is.
    """
    repairs = found.finding.repairs
    is_open = found.finding.counterexample and found.against is None and not found.is_certain
    if not (is_open and found.is_exact and not found.loose_names > 1):
        return found
    premises = case.premises(found.used)
    declare = (*declarations_of(case.line.notation, premises), *case.claim.declare)
    claim = replace(with_context(case), tree=None, premises=premises, declare=declare, prove=False)
    if repairs:
        *_, decision = decide(Inquiry(claim, ((claim.formula, repairs[0]),)))
        verdict, is_certain = decision.finding, decision.result is Result.SLIP
    else:
        verdict = step_verdict(claim)
        is_certain = verdict.verdict is Verdict.REFUTED
    if is_certain and verdict.counterexample:
        finding = replace(found.finding, counterexample=verdict.counterexample)
        return replace(found, finding=finding, is_certain=True)
    return None if verdict.holds else found
