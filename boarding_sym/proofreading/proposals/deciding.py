"""The task that a worker runs for each proposal. Every verdict comes from ``verifying``."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from boarding_sym.budget import OutOfWork, ceiling, spend
from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.proofreading.proposals.inquiry import Decision, Inquiry, Result, Support
from boarding_sym.semantics.names import names
from boarding_sym.tree import Node, number, relation, symbol
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.judgement import Judgement
from boarding_sym.verifying.kinds.linear_algebra import Misfit
from boarding_sym.verifying.objects import examine, read_matter
from boarding_sym.verifying.preparing.problem import prepare, read_claim
from boarding_sym.verifying.refuting.trials import Status
from boarding_sym.verifying.stages import first_verdict, judge

VERDICT_WORK = 400_000  # for each of the verdicts that a correction takes
CORRECTION_WORK = 900_000  # for all those on the document's formulas, and again on a rewriting
STEP_WORK = 400_000  # for a step that is only to be confirmed
_TOO_MUCH = "it takes too much work"
_VALUELESS = {Status.UNDEFINED, Status.DIVERGES}


def decide(inquiry: Inquiry) -> Iterator[Decision]:
    """Ever better decisions. The document's own formulas are tried before a rewriting."""
    best: Decision | None = None
    is_a_step = not any(corrected for _, corrected in inquiry.relations)
    try:
        with ceiling(work=STEP_WORK if is_a_step else CORRECTION_WORK):
            best = _on_the_document(inquiry)
    except OutOfWork:
        best = _open(inquiry.context, _TOO_MUCH)
    if best:
        yield best
    if not inquiry.rewritten or (best and best.result not in (Result.OPEN, Result.BOTH_FAIL)):
        return
    printed, corrected = inquiry.rewritten
    premises = (*inquiry.rewritten_premises, *inquiry.equations)
    claim = Claim(printed, inquiry.conditions, declare=inquiry.declare, premises=premises)
    decision = _open(claim, _TOO_MUCH)
    with suppress(OutOfWork), ceiling(work=CORRECTION_WORK):
        settings = {Support.REWRITTEN: replace(claim, prove=False)}
        decision = _on_a_correction(replace(inquiry, nearby=()), settings, corrected)
    if decision.result is Result.HOLDS:  # that says nothing of the document's line
        decision = _open(claim, "as it is rewritten, the printed line holds")
    if not best or decision.result is not Result.BOTH_FAIL:
        yield replace(decision, support=Support.REWRITTEN)


def _on_the_document(inquiry: Inquiry) -> Decision | None:
    """The first decision that settles the matter, or else that on the likeliest relation."""
    first = None
    for place, (printed, corrected) in enumerate(inquiry.relations):
        settings = _settings(inquiry, printed)
        if corrected:
            decision = _on_a_correction(inquiry, settings, corrected)
        else:
            decision = _on_a_step(inquiry, settings)
        if decision.result not in (Result.OPEN, Result.BOTH_FAIL):
            return replace(decision, relation=place)
        first = first or decision
    return first


def _settings(inquiry: Inquiry, formula: str) -> dict[Support, Claim]:
    """The claim at each level of support that adds something."""
    claim = replace(inquiry.context, formula=formula)
    settings = {Support.DOCUMENT: claim}
    if inquiry.declare or inquiry.conditions:
        assume, declare = claim.assume + inquiry.conditions, claim.declare + inquiry.declare
        settings[Support.DECLARED] = claim = replace(claim, assume=assume, declare=declare)
    if supplied := inquiry.equations + inquiry.later:
        settings[Support.SUPPLIED] = claim = replace(claim, premises=claim.premises + supplied)
    trees = _trees(claim)
    if any(tree.ops & {"call", "pow", "integral", "sum", "limit"} for tree in trees):
        letters = sorted(frozenset().union(*(tree.letters for tree in trees)))
        bounds = tuple(relation(symbol(name), ">", number(0)) for name in letters)
        if bounds:
            settings[Support.POSITIVE] = replace(claim, assume=claim.assume + bounds)
    return settings


def step_verdict(claim: Claim) -> Finding:
    """Returns the verdict on a claim as a step, within a limit on work."""
    try:
        with ceiling(work=VERDICT_WORK):
            return first_verdict(judge(replace(claim, repair=False, is_hurried=True, is_step=True)))
    except OutOfWork:
        spend(0)  # once the whole proposal is out of work, no guard may pass for lack of a verdict
        return Finding(claim.formula, Verdict.UNDECIDED, _TOO_MUCH)


def _verdicts(settings: dict[Support, Claim]) -> Iterator[tuple[Support, Claim, Finding]]:
    """At each level of support that may change the verdict."""
    finding = None
    for support, claim in settings.items():
        is_refuted = finding is not None and finding.verdict is Verdict.REFUTED
        if is_refuted or support is not Support.POSITIVE:
            yield support, claim, (finding := step_verdict(claim))


def _open(claim: Claim, reason: str) -> Decision:
    return Decision(Result.OPEN, Finding(claim.formula, Verdict.UNDECIDED, reason))


def _on_a_step(inquiry: Inquiry, settings: dict[Support, Claim]) -> Decision:
    """Supplied equations confirm nothing, so they are not tried."""
    reason = ""
    if Support.SUPPLIED in settings:
        settings = {each: claim for each, claim in settings.items() if each < Support.SUPPLIED}
    for support, claim, finding in _verdicts(settings):
        if finding.holds and not (support and _restated(inquiry, claim, claim.formula)):
            return Decision(Result.HOLDS, finding, support)
        reason = reason or _why_not(finding, "the line", claim)
    return _open(claim, reason)


def _on_a_correction(inquiry: Inquiry, settings: dict[Support, Claim], corrected: str) -> Decision:
    printed: dict[Support, Finding] = {}
    for support, claim, finding in _verdicts(settings):
        printed[support] = finding
        if finding.holds and support <= Support.DECLARED:
            is_shown = not (support and _restated(inquiry, claim, claim.formula))
            return Decision(Result.HOLDS, finding, support if is_shown else Support.SUPPLIED)
        if finding.holds and support is Support.POSITIVE:
            return _open(claim, "the line holds if its letters are positive")
        if finding.holds:
            return Decision(Result.HOLDS, finding, support)
    mended: dict[Support, Finding] = {}
    others = {support: replace(claim, formula=corrected) for support, claim in settings.items()}
    for support, _, verdict in _verdicts(others):
        claim, mended[support] = settings[support], verdict
        if verdict.holds and support in printed and (result := _failure(claim, printed[support])):
            if support and _restated(inquiry, claim, corrected):
                return _open(claim, "a supplied fact only restates the correction")
            if fact := _rescue(claim, inquiry.nearby):
                return _open(claim, f"the line holds if the earlier {fact} applies to it")
            finding = replace(printed[support], premises=mended[support].premises)
            return Decision(result, finding, support)
    if any(each.holds for each in mended.values()):
        support = max(printed)
        return _open(claim, _why_not(printed[support], "the printed line", settings[support]))
    support = max(each for each in mended if each is not Support.POSITIVE)
    claim = others[support]
    is_refuted = all(each.verdict is Verdict.REFUTED for each in mended.values())
    reason = _why_not(mended[support], "the correction", claim)
    if is_refuted and not lone_names(claim):
        return Decision(Result.BOTH_FAIL, replace(mended[support], reason=reason), support)
    return _open(claim, reason)


def _failure(claim: Claim, finding: Finding) -> Result | None:
    """How the printed relation is known to be wrong, if it is."""
    if finding.verdict is Verdict.REFUTED:
        return Result.SLIP
    alone = replace(claim, premises=())
    with suppress(InputError, Unsupported, OutOfWork), ceiling(work=VERDICT_WORK):
        matter = read_matter(alone)
        if matter.needs_kinds:
            try:
                examine(matter)
            except Misfit:
                return Result.MISFIT
            return None
        for link in prepare(alone).links:
            (judgement := Judgement(link, finding, 0)).decide(prove=False)
            statuses = {trial.status for each in judgement.searches for trial in each.trials}
            if statuses and statuses <= _VALUELESS:
                return Result.NO_VALUE
    return None


def _restated(inquiry: Inquiry, claim: Claim, formula: str) -> bool:
    """True if the supplied facts give the formula by themselves, and say no more than it does."""
    facts = (*inquiry.conditions, *inquiry.equations)
    bare = Claim(formula, declare=claim.declare, prove=False)
    if any(_trees(replace(bare, formula=fact)) == _trees(bare) != [] for fact in facts):
        return True
    is_an_equation = any(tree.name in ("=", "define", "approx") for tree in _trees(bare))
    candidates = inquiry.equations if is_an_equation else facts
    if not candidates or step_verdict(bare).holds:
        return False
    others = tuple(fact for fact in inquiry.conditions if fact not in candidates)
    if not step_verdict(replace(bare, assume=others, premises=candidates)).holds:
        return False
    # One fact is a restatement unless it is seen to say more. Several are, if all that they
    # speak of beyond the formula is a name that they bring in themselves.
    own = frozenset().union(*map(names, _trees(bare)))
    for fact in candidates:
        alone = replace(bare, assume=others, premises=(fact,))
        if len(candidates) == 1 or step_verdict(alone).holds:
            converse = replace(bare, formula=fact, assume=others, premises=(formula,))
            return not is_an_equation or _is_a_name(bare) or not _says_more(converse, own)
    return _is_a_name(bare) and not any(_names(bare, fact) <= own for fact in candidates)


def _names(claim: Claim, formula: str) -> frozenset[str]:
    return frozenset().union(*map(names, _trees(replace(claim, formula=formula, premises=()))))


def _is_a_name(claim: Claim) -> bool:
    """True if the formula gives one letter a value, which a fact can do only by saying so."""
    return any(tree.args and tree.args[0].op == "symbol" for tree in _trees(claim)[:1])


def _says_more(converse: Claim, own: frozenset[str]) -> bool:
    """True if the fact is about fewer names than the formula, or does not follow from it."""
    is_narrower = _names(converse, converse.formula) < own
    return is_narrower or step_verdict(converse).verdict is Verdict.REFUTED


def _rescue(claim: Claim, nearby: tuple[str, ...]) -> str:
    """An earlier equation, left out by the proposer, with which the printed relation holds."""
    choices = [(fact,) for fact in nearby] + [nearby] * (len(nearby) > 1)
    for facts in choices:
        if step_verdict(replace(claim, premises=claim.premises + facts, is_glance=True)).holds:
            return " and ".join(facts)
    return ""


def _trees(claim: Claim) -> list[Node]:
    """Of the formula and then of each premise; none if one cannot be read."""
    try:
        return [
            each if isinstance(each, Node) else read_claim(replace(claim, formula=each))[2]
            for each in (claim.formula, *claim.premises)
        ]
    except (InputError, Unsupported):
        return []


def lone_names(claim: Claim) -> list[str]:
    """Those on one side of the formula and in no premise: a premise about them may be missing."""
    if not (trees := _trees(claim)):
        return []
    statement, *premises = trees
    counts = Counter(name for part in (*statement.args, *premises) for name in names(part))
    own = {name for tree in trees for name in names(tree)}
    return sorted(name for name in own if counts[name] == 1)


def _why_not(finding: Finding, subject: str, claim: Claim) -> str:
    if finding.verdict is Verdict.UNREAD:
        return f"{subject} could not be read: {finding.reason}"
    if finding.verdict is not Verdict.REFUTED:
        return f"{subject} could not be decided: {finding.reason}"
    if lone := lone_names(claim):
        return f"{subject} does not follow from the premises, which leave {', '.join(lone)} free"
    example = finding.counterexample
    point = ", ".join(f"{k} = {v}" for k, v in example.point.items()) if example else ""
    return f"{subject} fails" + f" at {point}" * bool(point)
