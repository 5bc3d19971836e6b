"""The finding on a step: its premises are worked into a plain claim, and that is judged."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.formula import ReadError
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, symbol, without_dots
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.explaining.formulas import line
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.kinds.canonical import derivative
from boarding_sym.verifying.kinds.names import listed, shown
from boarding_sym.verifying.kinds.trials import NO_INSTANCE
from boarding_sym.verifying.preparing.primes import resolve_dependence
from boarding_sym.verifying.refuting.search import NO_POINT
from boarding_sym.verifying.steps import solutions
from boarding_sym.verifying.steps.definitions import with_definitions
from boarding_sym.verifying.steps.derivatives import differentiated_premises
from boarding_sym.verifying.steps.solutions import InitialValueProblem
from boarding_sym.verifying.steps.step import Step, premise_texts, read_step
from boarding_sym.workers import Allowance

Results = Iterator[Finding | Allowance]
MAX_DOUBTS = 6
CONTRADICTORY = "no point was found that meets the premises, which may contradict each other"
_ABOUT_A_NAME = ("standard", "special", "branch", "unknown", "local", "meaning")


class StepJudge:
    """``judge`` decides a claim that has no premises, and ``decide`` gives its first verdict."""

    def __init__(self, judge: Callable[[Claim], Results], decide: solutions.Decide) -> None:
        self._judge, self._decide = judge, decide

    def findings(self, claim: Claim) -> Results:
        """Ever better findings, each with the premises that it rests on."""
        texts = premise_texts(claim.premises)
        blank = Finding(claim.formula, Verdict.UNDECIDED, assumptions=claim.assumptions)
        blank = replace(blank, is_step=True, premises=texts)
        try:
            step = read_step(claim)
        except ReadError as error:
            reason, position = error.problem, error.position
            yield replace(blank, verdict=Verdict.UNREAD, reason=reason, position=position)
            return
        except InputError as error:
            yield replace(blank, verdict=Verdict.UNREAD, reason=str(error))
            return
        except Unsupported as error:
            yield replace(blank, reason=str(error))
            return
        needed, caution = None, None
        for result in self._results(step):
            if isinstance(result, Allowance):
                yield result
                continue
            finding = replace(result, assumptions=blank.assumptions, is_step=True, premises=texts)
            if finding.holds:
                needed = self._needed(claim) if needed is None else needed
                finding = replace(finding, premises=tuple(texts[place] for place in needed))
            elif finding.verdict is Verdict.REFUTED:
                caution = self._other_reading(claim, step) if caution is None else caution
                if caution:
                    yield replace(blank, reading=finding.reading, reason=caution)
                    return
                finding = replace(finding, notes=(*finding.notes, *_free_letters(step)))
            elif finding.reason:
                finding = replace(finding, reason=_what_is_missing(step, finding.reason))
            yield finding

    def _results(self, step: Step) -> Results:
        try:
            step = _worked(step)
        except (InputError, Unsupported) as error:
            yield Finding(step.claim.formula, Verdict.UNDECIDED, str(error))
            return
        as_read, step = step, _with_dependence(step)
        problems = solutions.initial_value_problems(step)
        failure = None
        for problem in problems:
            finding = self._as_a_solution(step, problem)
            if finding is not None and finding.verdict is not Verdict.REFUTED:
                yield finding
                return
            # A counterexample on the true solution says more, and comes with repairs.
            failure = failure if finding is None else finding
        reduced = differentiated_premises(step)
        for problem in problems if reduced is None else ():
            reduced = reduced or self._integrated(step, problem)
        step = reduced or as_read
        for result in self._judge(step.as_claim()):
            is_open = isinstance(result, Finding) and result.verdict is Verdict.UNDECIDED
            if is_open and failure is not None and isinstance(result, Finding) and result.reason:
                yield failure
                return
            yield result if isinstance(result, Allowance) else _qualified(result, step)

    def _as_a_solution(self, step: Step, problem: InitialValueProblem) -> Finding | None:
        """The finding on a claimed solution, put into its equation; None for any other claim."""
        solution = solutions.claimed_solution(step, problem)
        if not solution:
            return None
        finding = solutions.substitution(step, problem, solution, self._decide)
        finding = replace(finding, reading=to_latex(step.statement))
        missing = problem.order - len(problem.starts)
        others = (problem.variable, *step.hypotheses)
        constants = sorted(solution.body.letters.difference(*(each.letters for each in others)))
        constants = [name for name in constants if name not in solution.parameters]
        if finding.verdict is Verdict.REFUTED and not problem.is_recurrence:
            reason = "the claimed solution fails a premise, whose sides are shown"
            has_solution = missing > 0 or solutions.is_unique(step, problem, self._decide)
            return replace(finding, reason=reason, position=None) if has_solution else None
        if not finding.holds:
            return finding if step.claim.is_glance else None
        if missing > 0 and len(constants) < missing:
            reason = (
                f"it solves its premise, but so do other {_plural(problem)}: "
                f"{missing} more starting value{'s' * (missing > 1)} would settle it"
            )
            return replace(finding, verdict=Verdict.UNDECIDED, reason=reason, proof=())
        if missing > 0:
            reason = f"it solves its premise, whatever the constants {listed(constants)} are"
            return replace(finding, verdict=Verdict.SUPPORTED, reason=reason, proof=())
        if not solutions.is_smooth(problem):
            reason = (
                "it meets its premises, but an equation that is not smooth may have more solutions"
            )
            return replace(finding, verdict=Verdict.UNDECIDED, reason=reason, proof=())
        if not (step.claim.is_glance or solutions.is_unique(step, problem, self._decide)):
            return None
        if finding.verdict is Verdict.PROVED:
            first = line("Put {} into the equation and its starting values.", step.statement)
            proof = (first, *finding.proof, solutions.uniqueness_line(problem))
            reason = "it meets the equation and its starting values, which have one solution"
            finding = replace(finding, reason=reason, proof=proof * step.claim.explain)
        return _qualified(finding, step)

    def _integrated(self, step: Step, problem: InitialValueProblem) -> Step | None:
        """With SymPy's general solution for the unknown. The starting values fix its constants."""
        if problem.is_recurrence or not solutions.is_smooth(problem):
            return None
        from boarding_sym.verifying.steps.integration import general_solution

        solution = general_solution(step, problem)
        equation_alone = replace(problem, starts=())
        rest = replace(
            step, hypotheses=tuple(h for h in step.hypotheses if h not in problem.starts)
        )
        if not (
            solution and solutions.substitution(rest, equation_alone, solution, self._decide).holds
        ):
            return None
        head = Node("apply", (problem.variable,), problem.name)
        text = "SymPy's general solution of {} is {}."
        solved = line(text, problem.equation, Node("relation", (head, solution.body), "="))
        return replace(
            step.defining(solution, [problem.equation]),
            lines=(*step.lines, solved),
            is_complete=False,
        )

    def _holds(self, claim: Claim, reversed_doubts: frozenset[str] = frozenset()) -> bool:
        quick = replace(claim, prove=False, repair=False, explain=False, is_glance=True)
        with suppress(InputError, Unsupported):
            for result in self._results(read_step(quick, reversed_doubts)):
                if isinstance(result, Finding) and result.reason:
                    return result.holds
        return False

    def _needed(self, claim: Claim) -> list[int]:
        """The places of the premises without each of which the claim no longer holds."""
        kept = list(range(len(claim.premises)))
        for spare in kept.copy():
            others = [place for place in kept if place != spare]
            if self._holds(replace(claim, premises=tuple(claim.premises[k] for k in others))):
                kept = others
        return kept

    def _other_reading(self, claim: Claim, step: Step) -> str:
        """A caution, if the claim holds when a premise is read another way."""
        for doubt in [each for each in step.doubts if _might_rescue(each)][:MAX_DOUBTS]:
            if self._holds(claim, frozenset({doubt.key})):
                other_way = f"it seems to hold if {doubt.other}: {doubt.advice}"
                return f"it fails if in a premise {doubt.chosen}, but {other_way}"
        if factored := _with_delta_as_a_factor(step):
            as_read = replace(claim, tree=factored[0], premises=factored[1:])
            if self._holds(as_read):
                return r"it seems to hold if \Delta is a factor: write \Delta \cdot x"
        return ""


def _might_rescue(doubt: Doubt) -> bool:
    """What fails for Euler's number fails for a variable e too."""
    is_special_value = doubt.kind == "letter" and doubt.answer and doubt.name not in "ij"
    return doubt.kind not in _ABOUT_A_NAME and not is_special_value


def _with_delta_as_a_factor(step: Step) -> tuple[Node, ...]:
    """The claim and the premises with each Δx as a product; nothing if they have none."""

    def product(node: Node) -> Node:
        if node.op != "symbol" or not node.name.startswith("\\Delta "):
            return node
        return Node("mul", tuple(map(symbol, node.name.split(" ", 1))))

    trees = (step.statement, *step.hypotheses)
    factored = tuple(tree.rewrite(product) for tree in trees)
    return factored if factored != trees else ()


def _worked(step: Step) -> Step:
    """With its definitions taken and its orders matched."""
    step = with_definitions(step)
    if any(tree.ops & {"order", "remainder"} for tree in (step.statement, *step.hypotheses)):
        from boarding_sym.verifying.steps.orders import matched_orders

        with suppress(Unsupported):  # instances may still decide it
            step = with_definitions(matched_orders(step))
    return step


def _with_dependence(step: Step) -> Step:
    """With the y of y' or dy/dx as y(x) throughout, unless a differentiated letter is defined."""
    trees = (step.statement, *step.hypotheses, *step.assumptions)
    whole = Node("and", trees)
    if not any(without_dots(name)[1] for name in step.statement.letters):
        whole = whole.rewrite(_dots_as_derivative)
    # The s of y = e^{2s}, which no premise has, is the variable of y' = 2y.
    lone = step.statement.letters.difference(*(each.letters for each in trees[1:]))
    resolved = resolve_dependence(whole, sorted(lone) if len(lone) == 1 else ())
    if not (whole.letters - resolved.letters).isdisjoint(each.name for each in step.definitions):
        return step
    statement, *rest = resolved.args
    count = len(step.hypotheses)
    return replace(
        step, statement=statement, hypotheses=(*rest[:count],), assumptions=(*rest[count:],)
    )


def _dots_as_derivative(node: Node) -> Node:
    base, dots = without_dots(node.name) if node.op == "symbol" else ("", 0)
    return derivative(symbol(base), symbol("t"), dots, "dependent") if dots else node


def _qualified(finding: Finding, step: Step) -> Finding:
    """With what was done to the premises, and no more certain than that allows."""
    finding = replace(finding, notes=(*step.notes, *finding.notes))
    if step.guess and finding.holds:
        reason = f"it holds if {step.guess}"
        return replace(finding, verdict=Verdict.UNDECIDED, reason=reason, proof=(), notes=())
    if finding.verdict is not Verdict.PROVED:
        return finding
    if not step.is_complete:
        reason = "it holds for SymPy's general solution, which may not be the only one"
        return replace(finding, verdict=Verdict.SUPPORTED, reason=reason, proof=())
    return replace(finding, proof=(*step.lines, *finding.proof) * step.claim.explain)


def _plural(problem: InitialValueProblem) -> str:
    return "sequences" if problem.is_recurrence else "functions"


def _free_letters(step: Step) -> list[str]:
    """A note on the names that only one formula mentions, which nothing can make cancel."""
    formulas = (*step.statement.args[:2], *(h for h in step.hypotheses if h.name == "="))
    groups = [_names(each) for each in formulas] + [
        _names(c) for c in step.assumptions if c.name == "="
    ]
    lone = sorted(name for name in _names(step.statement) if sum(name in g for g in groups) == 1)
    if not lone or step.statement.name != "=":
        return []
    verb = "are" if lone[1:] else "is"
    return [f"{listed([*map(shown, lone)])} {verb} still free: no premise gives a value"]


def _names(tree: Node) -> set[str]:
    return {*tree.letters, *(node.name for node in tree.walk() if node.op == "apply")}


def _what_is_missing(step: Step, reason: str) -> str:
    if reason in (NO_POINT, NO_INSTANCE):
        return CONTRADICTORY
    return "; ".join((reason, *_free_letters(step)))
