"""The verdict on one link of a claim, from the searches and proofs behind it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.values import UnknownFunction, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.explaining.arguments import (
    argument_lines,
    bounded,
    computation_lines,
    indented,
    link_lines,
)
from boarding_sym.verifying.explaining.formulas import line
from boarding_sym.verifying.finding import Counterexample, Finding, ProofLine, Verdict
from boarding_sym.verifying.preparing.goals import Link
from boarding_sym.verifying.proving.argument import Argument
from boarding_sym.verifying.proving.prover import DEAD_ENDS, prove_by_algebra, prove_with_sympy
from boarding_sym.verifying.refuting.counterexamples import (
    counterexample_at,
    exact_tie,
    hidden_difference,
    rounding_explains,
    simplest_failure,
    true_divergence,
    unmet_hypothesis,
)
from boarding_sym.verifying.refuting.dead_cases import dead_case
from boarding_sym.verifying.refuting.decimals import printed_side
from boarding_sym.verifying.refuting.search import GLANCE, NO_POINT, ON_A_CURVE, Search, has_point
from boarding_sym.verifying.refuting.stand_ins import with_stand_ins
from boarding_sym.verifying.refuting.trials import AGREEMENT, Status

_WEAKEST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED)


def overall(judgements: Sequence["Judgement"], claim: Claim) -> Finding:
    """The weakest finding. If all links are proved and the claim asks for it, with the proof."""
    finding = min((j.finding for j in judgements), key=lambda f: _WEAKEST_FIRST.index(f.verdict))
    if finding.verdict is not Verdict.PROVED or not claim.explain:
        return finding
    lines = []
    for count, judgement in enumerate(judgements, 1):
        statement = judgement.link.statement
        if len(judgements) > 1:
            lines.append(line(f"Part {count}: {{}}.", statement))
        elif claim.define:
            lines.append(line("With the definitions put in, the claim is {}.", statement))
        lines += indented(judgement.proof()) if len(judgements) > 1 else judgement.proof()
    return replace(finding, proof=(*finding.proof, *bounded(lines)))


class Judgement:
    def __init__(self, link: Link, blank: Finding, algebra_work: int) -> None:
        self.link, self._work = link, algebra_work
        self.finding = self._blank = replace(blank, notes=blank.notes + link.notes)
        self.searches = [Search(goal) for goal in link.goals]
        self._arguments: tuple[Argument, ...] = ()

    def proof(self) -> list[ProofLine]:
        """How this link was proved. A failure to write that down must not cost the verdict."""
        argued = map(argument_lines, self._arguments)
        computed = (computation_lines(search.goal, search.trials[0]) for search in self.searches)
        with suppress(*DEAD_ENDS):
            return list(link_lines(self.link, argued if self._arguments else computed))
        return [line("The prover found a proof, which could not be written out.")]

    def _is_proved_by_algebra(self) -> bool:
        self._arguments = prove_by_algebra(self.link, work=self._work)
        return bool(self._arguments)

    def fails_at_a_glance(self) -> bool:
        try:
            return any(search.run(GLANCE).failure for search in self.searches)
        except Unsupported:
            self.searches = [Search(goal) for goal in self.link.goals]  # to meet it again in turn
            return False

    def decide(self, prove: bool) -> Finding:
        try:
            self.finding = self._decide(prove)
            if self.finding.verdict.holds and (condition := dead_case(self.link.ground)):
                self.finding = self._undecided(f"the case {to_latex(condition)} has no real value")
            elif self.finding.verdict.holds and self._loses_a_solution():
                self.finding = self._undecided(
                    "one equation has a solution where the other is undefined"
                )
            elif self.finding.verdict.holds:
                self.finding = replace(self.finding, notes=(*self.finding.notes, *self._gaps()))
        except Unsupported as error:
            is_unknown = isinstance(error, UnknownFunction)
            # The advice to declare a letter comes later, and only if the claim then holds.
            self.finding = self._undecided(getattr(error, "cause", str(error)))
            provable = prove and is_unknown and has_point(self.link.ground)
            if provable and self._is_proved_by_algebra() and self._survives_stand_ins():
                self.finding = self._proved("by algebra, whatever the unknown functions are")
        return self.finding

    def _decide(self, prove: bool) -> Finding:
        for search in self.searches:
            if search.run(GLANCE).failure:
                return self._failed(search)
        trials = [trial for search in self.searches for trial in search.trials]
        is_numeric = not any(goal.letters for goal in self.link.goals)
        if is_numeric and [t.status for t in trials] == [Status.CERTAIN] * len(self.searches):
            return self._proved(f"by {trials[0].arithmetic}")
        # The numbers come first, so that no proof can spare a claim any part of the search.
        for search in self.searches:
            if search.run_thoroughly().failure:
                return self._failed(search)
        is_open = not any(search.objection() for search in self.searches)
        if prove and is_open and self._has_witness() and self._is_proved_by_algebra():
            return self._proved("by algebra")
        for search in self.searches:
            hidden = None if self.link.is_step else hidden_difference(search)
            if counterexample := hidden or exact_tie(search):
                return self._refuted(search, counterexample)
        return self._from_samples()

    def _survives_stand_ins(self) -> bool:
        with suppress(Unsupported):
            searches = (Search(with_stand_ins(goal)).run_thoroughly() for goal in self.link.goals)
            return not any(search.failure or search.objection() for search in searches)
        return False

    def _loses_a_solution(self) -> bool:
        step = self.link.statement
        if step.op != "iff" or any(side.name != "=" for side in step.args) or len(step.letters) > 1:
            return False
        trials = (t for search in self.searches for t in search.run(ON_A_CURVE).trials)
        return any(trial.status is Status.UNDEFINED for trial in trials)

    def _gaps(self) -> Iterator[str]:
        """Parts of the stated domain about which the verdict says nothing."""
        trials = (t for search in self.searches for t in search.trials)
        if gap := next((t for t in trials if t.status is Status.UNDEFINED and t.point), None):
            place = ", ".join(
                f"{name} = {show(value)}" for name, value in sorted(gap.point.items())
            )
            yield f"not judged where a side has no value, as at {place}: {gap.detail}"
        if any(n.op == "derivative" and "cases" in n.ops for n in self.link.statement.walk()):
            yield "on the border between two cases a derivative is judged by the numbers alone"

    def _has_witness(self) -> bool:
        """An empty domain proves anything. That of a step does not include its premise."""
        if self.link.is_step:
            return bool(has_point(self.link.ground))
        return any(trial.holds or trial.sides for trial in self.searches[0].trials)

    def _from_samples(self) -> Finding:
        doubt = next(filter(None, (search.doubt() for search in self.searches)), None)
        if doubt == NO_POINT and self.link.is_step:
            return self._undecided("no point was found at which one side of the step holds")
        if doubt:
            return self._undecided(doubt)
        passed = [trial for search in self.searches for trial in search.passed]
        reason = f"no proof was found; it holds to {AGREEMENT} digits"
        if len(passed) > 1:
            reason += f" at {len(passed)} points"
        if methods := sorted({name for trial in passed for name in trial.estimates}):
            reason += f" ({', '.join(methods)})"
        return replace(self._blank, verdict=Verdict.SUPPORTED, reason=reason)

    def consult_sympy(self) -> None:
        """SymPy's integrals and sums are sometimes wrong, so they only back numerical evidence."""
        search, supported = self.searches[0], self.finding.verdict is Verdict.SUPPORTED
        if dead_case(self.link.ground):
            return
        agrees = supported or (search.goal.is_costly and search.agrees_roughly())
        if not (supported or self.link.is_step) and (counterexample := true_divergence(search)):
            self.finding = self._refuted(search, counterexample)
        elif agrees and not search.skips_critical_points and (found := prove_with_sympy(self.link)):
            self._arguments = found
            reason = "symbolically, in agreement with the numbers"
            self.finding = replace(
                self.finding, verdict=Verdict.PROVED, reason=reason, position=None
            )

    def _proved(self, reason: str) -> Finding:
        return replace(self._blank, verdict=Verdict.PROVED, reason=reason)

    def _undecided(self, reason: str) -> Finding:
        return replace(self._blank, reason=reason, position=self.link.position)

    def _failed(self, search: Search) -> Finding:
        trial, target = simplest_failure(search), search.goal.target
        if not printed_side(target) and any(node.name == "approx" for node in target.walk()):
            return self._undecided("the sides differ, and the approximation states no accuracy")
        if rounding_explains(search, trial):
            return self._undecided("it fails, but by no more than the rounding of its decimals")
        if hypothesis := unmet_hypothesis(search, trial):
            return self._undecided(f"it fails where {to_latex(hypothesis)} could not be checked")
        return self._refuted(search, counterexample_at(search, trial))

    def _refuted(self, search: Search, counterexample: Counterexample) -> Finding:
        target = search.goal.target
        if self.link.is_step:
            left, right = ("true", "false") if search is self.searches[0] else ("false", "true")
            counterexample = replace(counterexample, left=left, right=right)
            reason = "one statement holds at a point where the other does not"
        elif printed_side(target):
            reason = "the decimal is not the true value rounded or truncated"
        elif target.op == "relation":
            reason = (
                "the sides differ" if target.name in ("=", "define") else "the inequality fails"
            )
        else:
            reason = "it fails at the point shown"
        return replace(
            self._undecided(reason), verdict=Verdict.REFUTED, counterexample=counterexample
        )
