"""A claim to its finding: refute first, then prove, then look for repairs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from flint import acb, ctx

from boarding_sym.checking.claim import Claim
from boarding_sym.checking.decimals import loosened, printed_side
from boarding_sym.checking.finding import Counterexample, Finding, Verdict
from boarding_sym.checking.goals import Goal
from boarding_sym.checking.problem import Link, Problem, prepare
from boarding_sym.checking.proving.prover import (
    prove_by_algebra,
    prove_with_sympy,
    refute_with_sympy,
)
from boarding_sym.checking.readings import other_reading
from boarding_sym.checking.repairing.search import mend
from boarding_sym.checking.searching import GLANCE, Search
from boarding_sym.checking.trials import Status, Trial, try_statement
from boarding_sym.errors import InputError
from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.reading.formula import ReadError
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node
from boarding_sym.workers import Allowance

PROOF_SECONDS = 4
REPAIR_SECONDS = 12
_WEAKEST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED)


def judge(claim: Claim) -> Iterator[Finding | Allowance]:
    """Ever better findings. Any step may run long, so run this in a worker."""
    blank = Finding(claim.formula, Verdict.UNDECIDED, assumptions=claim.assume)
    try:
        problem = prepare(claim)
    except ReadError as error:
        yield replace(blank, verdict=Verdict.UNREAD, reason=error.problem, position=error.position)
        return
    except InputError as error:
        yield replace(blank, verdict=Verdict.UNREAD, reason=str(error))
        return
    except Unsupported as error:
        yield replace(blank, reason=str(error))
        return
    blank = replace(blank, reading=to_latex(problem.tree), notes=problem.notes)
    yield blank
    if _is_void(problem):
        yield replace(blank, reason="no point was found that meets the assumptions")
        return
    judgements = _judge_links(problem, claim.prove, blank)
    if _is_nowhere_real(judgements):
        blank = replace(
            blank, notes=(*blank.notes, "values are complex, on the principal branches")
        )
        problem = prepare(claim, is_complex=True)
        judgements = _judge_links(problem, claim.prove, blank)
    finding = _weakest(judgements)
    if finding.verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
        if caution := other_reading(claim, problem, finding.verdict is Verdict.REFUTED):
            reason = caution if finding.counterexample else f"{finding.reason}; {caution}"
            yield replace(finding, verdict=Verdict.UNDECIDED, reason=reason, counterexample=None)
            return
    yield finding
    if finding.verdict is not Verdict.REFUTED and claim.prove:
        for judgement in judgements:
            if judgement.finding.verdict is not Verdict.PROVED:
                yield Allowance(PROOF_SECONDS)
                judgement.consult_sympy()
                yield (finding := _weakest(judgements))
    if finding.verdict is Verdict.REFUTED and claim.repair:
        refuted = [j.finding.verdict for j in judgements].index(Verdict.REFUTED)
        yield Allowance(REPAIR_SECONDS)
        for repairs, conditions in mend(claim, problem, refuted):
            yield replace(finding, repairs=repairs, conditions=conditions)
            yield Allowance(REPAIR_SECONDS)


def _is_void(problem: Problem) -> bool:
    """Whether the assumptions about letters that the formula lacks contradict each other."""
    letters = frozenset().union(
        *(link.statement.letters | link.ground.letters for link in problem.links)
    )
    others = [condition for condition in problem.domain if not condition.letters & letters]
    return bool(others) and _has_point(Goal(Node("and"), ()).assuming(*others)) is False


@lru_cache(maxsize=64)
def _has_point(goal: Goal) -> bool | None:
    try:
        return any(True for _ in Search(goal).sampler.points(300))
    except Unsupported:
        return None


def _judge_links(problem: Problem, prove: bool, blank: Finding) -> list["_Judgement"]:
    """Up to the first link that fails. No proof is sought in a chain that is seen to fail."""
    judgements = [_Judgement(link, blank) for link in problem.links]
    prove = prove and not any(judgement.fails_at_a_glance() for judgement in judgements)
    for count, judgement in enumerate(judgements, 1):
        if judgement.decide(prove).verdict is Verdict.REFUTED:
            return judgements[:count]
    return judgements


def _weakest(judgements: list["_Judgement"]) -> Finding:
    return min((j.finding for j in judgements), key=lambda f: _WEAKEST_FIRST.index(f.verdict))


def _is_nowhere_real(judgements: list["_Judgement"]) -> bool:
    trials = [t for judgement in judgements for search in judgement.searches for t in search.trials]
    return bool(trials) and all(trial.detail == "a value is not real" for trial in trials)


class _Judgement:
    """The finding on one link, and the searches behind it."""

    def __init__(self, link: Link, blank: Finding) -> None:
        self.link, self.blank = (
            link,
            replace(blank, notes=(*blank.notes, *filter(None, [link.note]))),
        )
        self.is_step = link.statement.op in ("iff", "implies")
        self.searches = [Search(goal) for goal in link.goals]
        self.finding = self.blank

    def fails_at_a_glance(self) -> bool:
        try:
            return any(search.run(GLANCE).failure for search in self.searches)
        except Unsupported:
            return False

    def decide(self, prove: bool) -> Finding:
        try:
            self.finding = self._decide(prove)
        except Unsupported as error:
            self.finding = self._undecided(str(error))
            if (
                prove
                and "unknown function" in str(error)
                and self._has_witness()
                and prove_by_algebra(self.link)
            ):
                self.finding = self._proved("by algebra, whatever the unknown functions are")
        return self.finding

    def _has_witness(self) -> bool:
        """Whether some point meets the assumptions; those of a step do not include its premise."""
        if not self.is_step and any(search.passed for search in self.searches):
            return True
        return bool(_has_point(self.link.ground))

    def _decide(self, prove: bool) -> Finding:
        for search in self.searches:
            if search.run(GLANCE).failure:
                return self._refuted(search)
        certain = all(
            s.trials and not s.goal.letters and s.trials[0].status is Status.CERTAIN
            for s in self.searches
        )
        if certain:
            exact = not any(
                isinstance(side, acb) for s in self.searches for side in s.trials[0].sides
            )
            return self._proved("by exact arithmetic" if exact else "by ball arithmetic")
        sampled = any(search.passed for search in self.searches) or (
            self.is_step and self._has_witness()
        )
        if prove and sampled and prove_by_algebra(self.link):
            return self._proved("by algebra")
        for search in self.searches:
            if search.run_thoroughly().failure:
                return self._refuted(search)
        if (
            prove
            and not sampled
            and any(s.passed for s in self.searches)
            and prove_by_algebra(self.link)
        ):
            return self._proved("by algebra")
        return self._from_samples()

    def _from_samples(self) -> Finding:
        searches = [s for s in self.searches if s.trials] or self.searches
        if doubt := next(filter(None, (search.doubt() for search in searches)), None):
            return self._undecided(
                doubt.replace("the assumptions", "the premise") if self.is_step else doubt
            )
        passed = [trial for search in searches for trial in search.passed]
        methods = sorted({name for trial in passed for name in trial.estimates})
        reason = "no proof was found; it holds to 30 digits"
        reason += f" at {len(passed)} points" * (
            len(passed) > 1
        ) + f" ({', '.join(methods)})" * bool(methods)
        return replace(self.blank, verdict=Verdict.SUPPORTED, reason=reason)

    def consult_sympy(self) -> None:
        """SymPy's integrals and sums are sometimes wrong, so they only back numerical evidence."""
        if self.finding.verdict is Verdict.SUPPORTED:
            outcome = prove_with_sympy(self.link, self.searches[0])
            if isinstance(outcome, Trial):
                self.finding = self._refutation(self.searches[0], outcome)
            elif outcome:
                self.finding = self._proved("with SymPy, in agreement with the numbers")
        elif not self.is_step and (counterexample := refute_with_sympy(self.searches[0])):
            self.finding = replace(
                self.blank,
                verdict=Verdict.REFUTED,
                reason="it fails at the point shown"
                if counterexample.point
                else "the sides are not as claimed",
                counterexample=counterexample,
                position=self.link.position,
            )

    def _proved(self, reason: str) -> Finding:
        return replace(self.blank, verdict=Verdict.PROVED, reason=reason)

    def _undecided(self, reason: str) -> Finding:
        return replace(self.blank, reason=reason, position=self.link.position)

    def _refuted(self, search: Search) -> Finding:
        trial, target = search.simplest_failure(), search.goal.target
        printed = printed_side(target)
        if not printed and any(
            node.name == "approx" for node in target.walk() if node.op == "relation"
        ):
            return self._undecided("the sides differ, and the approximation states no accuracy")
        if _rounding_explains(search, trial, target):
            return self._undecided(
                "it fails as written, but by no more than the rounding of its decimals"
            )
        return self._refutation(search, trial)

    def _refutation(self, search: Search, trial: Trial) -> Finding:
        point = dict(trial.point)
        with ctx.workprec(1500):
            for name, value in search.goal.solved:
                try:
                    point[name] = search.evaluator.value(value, trial.point)
                except NoValue:
                    continue
            left, right = _shown_sides(trial) if not self.is_step else ("true", "false")
        if self.is_step and search is not self.searches[0]:
            left, right = right, left
        reason = "one statement holds at a point where the other does not"
        if not self.is_step:
            name = search.goal.target.name
            reason = "the sides differ" if name in ("=", "define") else "the inequality fails"
            reason = (
                "the decimal is not the true value rounded or truncated"
                if printed_side(search.goal.target)
                else reason
            )
            reason = (
                reason if search.goal.target.op == "relation" else "it fails at the point shown"
            )
        shown = {name: show(point[name], 20) for name in sorted(point)}
        counterexample = Counterexample(shown, left, right, trial.detail)
        return replace(
            self.blank,
            verdict=Verdict.REFUTED,
            reason=reason,
            counterexample=counterexample,
            position=self.link.position,
        )


def _rounding_explains(search: Search, trial: Trial, target: Node) -> bool:
    """Whether the failure goes away if decimals inside the sides are themselves rounded."""
    printed = printed_side(target)
    if (
        target.op != "relation"
        or target.name not in ("=", "approx")
        or (printed and target.name == "=")
    ):
        return False
    if all(side.op == "number" for side in target.args):
        return False
    sides = [
        side if printed and index == printed[0] else loosened(side)
        for index, side in enumerate(target.args)
    ]
    loose = target.with_args(*sides)
    if loose == target:
        return False
    points = [trial.point, *search.sampler.points(12)]
    return all(
        try_statement(search.evaluator, loose, point, screening=True).status is not Status.FAILS
        for point in points
    )


def _shown_sides(trial: Trial) -> tuple[str, str]:
    """With enough digits to show where they part."""
    if not trial.sides:
        return "false", "true"
    for digits in (12, 20, 40, 80, 160, 320, 640, 1280, 3600):
        left, right = (show(side, digits) for side in trial.sides)
        if (
            left.rstrip("0").rstrip(".") != right.rstrip("0").rstrip(".")
            or trial.sides[0] == trial.sides[1]
        ):
            break
    return left, right
