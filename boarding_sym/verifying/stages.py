"""A claim to its finding: refute first, then prove, then look for repairs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

from boarding_sym.errors import InputError
from boarding_sym.evaluation.operations import NOT_REAL
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import ReadError
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.judgement import Judgement, overall
from boarding_sym.verifying.kinds.sequences import sequence_stems
from boarding_sym.verifying.object_verdicts import REPAIR_WORK, judge_objects
from boarding_sym.verifying.objects import Matter, holds, read_matter
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.preparing.problem import Problem, prepare, read_claim
from boarding_sym.verifying.preparing.setting import UnreadAssumption
from boarding_sym.verifying.proving.prover import HURRIED_WORK, QUICK_WORK
from boarding_sym.verifying.refuting.alternatives import other_reading, screen
from boarding_sym.verifying.refuting.local_symbols import related_letters
from boarding_sym.verifying.refuting.search import NO_POINT, has_point
from boarding_sym.verifying.repairing.mending import mend
from boarding_sym.verifying.steps.deciding import StepJudge
from boarding_sym.workers import Allowance

PROOF_WORK = 10_000_000
GLANCE = (24, 2)  # points, for a plain and for a costly claim


def judge(claim: Claim) -> Iterator[Finding | Allowance]:
    """Ever better findings. Any step may run long, so run this in a worker."""
    if claim.premises:
        yield from StepJudge(judge, first_finding).findings(claim)
        return
    if claim.is_glance:
        yield _glance(claim)
        return
    stems = _sequence_stems(claim)
    # What follows from a hypothesis at one index follows from it at all. The converse is false.
    if not stems or first_verdict(_judge_as_read(claim)).holds:
        yield from _judge_as_read(claim)
        return
    declared = tuple(f"{stem}: array" for stem in stems)
    as_sequences = replace(claim, declare=(*declared, *claim.declare))
    if any(stems.values()):
        yield from _judge_as_read(as_sequences)
    elif (finding := first_verdict(_judge_as_read(as_sequences))).holds:
        reason = f"it seems to hold if {next(iter(stems))} is a sequence: declare '{declared[0]}'"
        yield replace(finding, verdict=Verdict.UNDECIDED, reason=reason)
    else:
        yield from _judge_as_read(claim)


def first_verdict(results: Iterator[Finding | Allowance]) -> Finding:
    """The finding before any search for repairs or for a proof by SymPy's calculus."""
    findings = takewhile(lambda result: isinstance(result, Finding), results)
    return [each for each in findings if isinstance(each, Finding)][-1]


def first_finding(claim: Claim) -> Finding:
    return first_verdict(judge(claim))


def _glance(claim: Claim) -> Finding:
    """Supported if it holds at a few points, and else undecided."""
    try:
        matter = read_matter(claim)
        problem = None if matter.needs_kinds else prepare(claim)
        is_plain = problem is not None and not _has_unknown_functions(problem)
        is_true = screen(problem, GLANCE) if problem and is_plain else holds(claim)
    except (InputError, Unsupported):
        is_true = False
    return Finding(claim.formula, Verdict.SUPPORTED if is_true else Verdict.UNDECIDED, "a glance")


def _has_unknown_functions(problem: Problem) -> bool:
    trees = (*problem.domain, *(link.statement for link in problem.links))
    return any("apply" in tree.ops for tree in trees)


def _sequence_stems(claim: Claim) -> dict[str, bool]:
    if claim.handbook or not claim.assume:
        return {}
    try:
        setting, _, statement, provisos = read_claim(claim)
    except (InputError, Unsupported):
        return {}
    return sequence_stems(statement, (*setting.assumptions, *provisos))


def _judge_as_read(claim: Claim) -> Iterator[Finding | Allowance]:
    blank = Finding(claim.formula, Verdict.UNDECIDED, assumptions=claim.assumptions)
    try:
        matter = read_matter(claim)
        problem = None if matter.needs_kinds else prepare(claim)
    except ReadError as error:
        yield replace(blank, verdict=Verdict.UNREAD, reason=error.problem, position=error.position)
    except UnreadAssumption as error:
        verdict = Verdict.UNDECIDED if claim.handbook else Verdict.UNREAD
        yield replace(blank, verdict=verdict, reason=str(error))
    except InputError as error:
        yield replace(blank, verdict=Verdict.UNREAD, reason=str(error))
    except Unsupported as error:
        yield from _judge_unprepared(claim, replace(blank, reason=str(error)))
    else:
        yield (blank := replace(blank, reading=to_latex(matter.tree)))
        if problem is None:
            yield from judge_objects(claim, matter, blank)
        elif _is_void(problem):
            yield replace(blank, reason=NO_POINT)
        elif _has_unknown_functions(problem):
            yield from _judge_unknown_functions(claim, matter, problem, blank)
        else:
            yield from _judge_problem(claim, problem, replace(blank, notes=problem.notes))


def _judge_unprepared(claim: Claim, undecided: Finding) -> Iterator[Finding | Allowance]:
    """Instances may still confirm what cannot be taken apart into plain goals."""
    yield undecided
    with suppress(Unsupported):
        findings = judge_objects(claim, read_matter(claim), undecided)
        if isinstance(first := next(findings), Finding) and first.verdict.holds:
            yield first


def _judge_unknown_functions(
    claim: Claim, matter: Matter, problem: Problem, blank: Finding
) -> Iterator[Finding | Allowance]:
    """Instances refute or support. Algebra proves, and knows the functions that may be meant."""
    finding = blank
    for result in judge_objects(claim, matter, blank):
        yield result
        finding = result if isinstance(result, Finding) else finding
    if finding.verdict is Verdict.UNDECIDED or (
        finding.verdict is Verdict.SUPPORTED and claim.prove
    ):
        for result in _judge_problem(claim, problem, replace(blank, notes=problem.notes)):
            if isinstance(result, Allowance) or result.verdict is Verdict.PROVED:
                yield result
            elif finding.verdict is Verdict.UNDECIDED and result.reason:
                is_known = (
                    result.verdict is not Verdict.UNDECIDED or "seems to hold" in result.reason
                )
                yield (
                    result
                    if is_known
                    else replace(result, reason=f"{result.reason}; {finding.reason}")
                )


def _judge_problem(claim: Claim, problem: Problem, blank: Finding) -> Iterator[Finding | Allowance]:
    judgements = _judge_links(problem, claim, blank)
    if _is_nowhere_real(judgements):
        problem = prepare(claim, is_complex=True)
        notes = (*blank.notes, "values are complex, on the principal branches")
        judgements = _judge_links(problem, claim, replace(blank, notes=notes))
    finding = overall(judgements, claim)
    refuted = finding.verdict is Verdict.REFUTED
    if not finding.verdict.holds and (caution := other_reading(claim, problem, refuted)):
        reason = caution if refuted else f"{finding.reason}; {caution}"
        yield replace(finding, verdict=Verdict.UNDECIDED, reason=reason, counterexample=None)
        return
    if refuted and claim.handbook and (local := related_letters(problem, judgements[-1].link)):
        yield replace(finding, verdict=Verdict.UNDECIDED, reason=local, counterexample=None)
        return
    yield finding
    if refuted and claim.repair:
        yield Allowance(work=REPAIR_WORK)
        if claim.tree:  # repairs are edits of text, and need the places of its parts
            claim = replace(claim, tree=None)
            problem = prepare(claim, is_complex=problem.links[0].ground.is_complex)
        for repairs, conditions in mend(claim, problem, len(judgements) - 1):
            yield replace(finding, repairs=repairs, conditions=conditions)
            yield Allowance(work=REPAIR_WORK)
    elif claim.prove and not refuted:
        for judgement in judgements:
            if judgement.finding.verdict is not Verdict.PROVED:
                yield Allowance(work=PROOF_WORK)
                judgement.consult_sympy()
                yield overall(judgements, claim)


def _is_void(problem: Problem) -> bool:
    """Whether the assumptions about letters that the formula lacks contradict each other."""
    letters = {
        name for link in problem.links for name in link.statement.letters | link.ground.letters
    }
    others = [condition for condition in problem.domain if not condition.letters & letters]
    return bool(others) and has_point(Goal(Node("and"), ()).assuming(*others)) is False


def _judge_links(problem: Problem, claim: Claim, blank: Finding) -> list[Judgement]:
    """Up to the first link that fails. No proof is sought in a chain that is seen to fail."""
    work = HURRIED_WORK if claim.is_hurried else QUICK_WORK
    judgements = [Judgement(link, blank, work) for link in problem.links]
    prove = claim.prove and not any(judgement.fails_at_a_glance() for judgement in judgements)
    for count, judgement in enumerate(judgements, 1):
        if judgement.decide(prove).verdict is Verdict.REFUTED:
            return judgements[:count]
    return judgements


def _is_nowhere_real(judgements: list[Judgement]) -> bool:
    trials = [t for judgement in judgements for search in judgement.searches for t in search.trials]
    return bool(trials) and all(trial.detail == NOT_REAL for trial in trials)
