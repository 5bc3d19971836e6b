"""From a failed trial to a counterexample worth showing, and failures that no ball can see."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from flint import acb, ctx, fmpq

from boarding_sym.evaluation.balls import compare, infinity_sign
from boarding_sym.evaluation.calculus import is_costly, new_evaluator
from boarding_sym.evaluation.collecting import collected
from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.values import Diverges, NoValue, Unsupported
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, constant, number, relation, subtract
from boarding_sym.verifying.finding import Counterexample
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.algebra import prove_goal
from boarding_sym.verifying.proving.prover import DEAD_ENDS, QUICK_WORK
from boarding_sym.verifying.refuting.decimals import loosened, printed_side
from boarding_sym.verifying.refuting.draws import SIMPLE
from boarding_sym.verifying.refuting.search import Search
from boarding_sym.verifying.refuting.trials import Status, Trial, try_statement

POINT_DIGITS = 20
_SIDE_DIGITS = (12, 20, 40, 80, 160, 320, 640, 1280, 3600)

SYMPY_WORK = 3_000_000


def simplest_failure(search: Search) -> Trial:
    """Trade the coordinates of the failed point for simpler ones, where it still fails."""
    assert search.failure
    best = search.failure
    for name, value in search.failure.point.items():
        if search.goal.is_costly or isinstance(value, acb) or value in SIMPLE[:7]:
            continue
        candidates = SIMPLE + [fmpq((value * 10**n).round(), 10**n) for n in range(12)] + [value]
        for candidate in candidates[: candidates.index(value)]:
            point = {**best.point, name: candidate}
            if (
                search.sampler.admits(point)
                and (t := search.try_point(point)).status is Status.FAILS
            ):
                best = t
                break
    return best


def counterexample_at(search: Search, trial: Trial) -> Counterexample:
    point = search.completed(trial.point)
    with ctx.workprec(1500):
        shown = {name: show(point[name], POINT_DIGITS) for name in sorted(point) if name[0] != "#"}
        return Counterexample(shown, *_shown_sides(trial), trial.detail)


def unmet_hypothesis(search: Search, trial: Trial) -> Node | None:
    """A hypothesis, as it was stated, that is not seen to hold at the point of a failure."""
    goal, point = search.goal, search.completed(trial.point)
    evaluator = new_evaluator(goal.is_complex)
    for hypothesis in goal.hypotheses:
        if not hypothesis.letters <= point.keys():
            return hypothesis
        check = try_statement(evaluator, hypothesis, point)
        # A letter that an integral gives is known no better than that integral.
        is_estimated = is_costly(Node("and", goal.hypotheses)) and hypothesis.name == "="
        if not (check.holds or (is_estimated and check.is_close)):
            return hypothesis
    return None


def _shown_sides(trial: Trial) -> tuple[str, str]:
    """With enough digits to show where they part."""
    if not trial.sides:
        return "false", "true"
    part = not acb(trial.sides[0] - trial.sides[1]).contains(0)
    for digits in _SIDE_DIGITS:
        left, right = (show(side, digits) for side in trial.sides)
        if not part or left.rstrip("0").rstrip(".") != right.rstrip("0").rstrip("."):
            break
    return left, right


def rounding_explains(search: Search, trial: Trial) -> bool:
    """Whether the failure goes away if the decimals inside the sides are themselves rounded."""
    target = search.goal.target
    printed = printed_side(target)
    if target.name not in ("=", "approx") or (printed and target.name == "="):
        return False
    if all(side.op == "number" for side in target.args):
        return False
    kept = printed[0] if printed else None
    loose = target.with_args(*(s if i == kept else loosened(s) for i, s in enumerate(target.args)))
    if loose == target:
        return False
    trials = (
        try_statement(search.evaluator, loose, p, True)
        for p in (trial.point, *search.sampler.points(12))
    )
    return all(trial.status is not Status.FAILS for trial in trials)


def exact_tie(search: Search) -> Counterexample | None:
    """It takes a proof to see that sin x < 1 fails at pi/2, or that cos x = 1 holds at 2 pi."""
    for trial, exact in search.ties[:4]:
        is_tied = trial.status is not Status.FAILS
        needed = [replace(search.goal.target.substitute(exact), name="=")] * is_tied
        if not (is_tied and search.sampler.admits(trial.point)):
            needed += [condition.substitute(exact) for condition in search.goal.domain]
        goals = (Goal(part, (), search.goal.is_complex) for part in needed)
        if all(_is_proved(goal) for goal in goals):
            place = ", ".join(f"{name} = {to_latex(value)}" for name, value in exact.items())
            fact = "the sides are equal" if is_tied else "the conditions hold"
            method = f"a proof that {fact}{' at ' * bool(place)}{place}"
            return counterexample_at(search, replace(trial, detail=method))
    return None


def _is_proved(goal: Goal) -> bool:
    with suppress(*DEAD_ENDS):
        return prove_goal(goal, work=QUICK_WORK)
    return False


def hidden_difference(search: Search) -> Counterexample | None:
    """1 + exp(-10^6) and 1 agree to more digits than any ball holds, until the ones cancel."""
    goal = search.goal
    if goal.is_costly or goal.target.op != "relation" or printed_side(goal.target):
        return None
    with suppress(Unsupported):
        difference = collected(subtract(*goal.target.args))
        for passed in search.passed[:3]:
            trial = try_statement(
                search.evaluator, relation(difference, goal.target.name, number(0)), passed.point
            )
            if trial.status is Status.FAILS:
                method = f"ball arithmetic on their difference, {show(trial.sides[0], 6)}"
                return counterexample_at(search, replace(passed, detail=method))
    return None


def true_divergence(search: Search) -> Counterexample | None:
    """A side that seems to grow without bound does so, if SymPy finds the same."""
    target = search.goal.target
    if search.goal.letters or not any(t.status is Status.DIVERGES for t in search.trials):
        return None
    with suppress(*DEAD_ENDS):
        (left_sign, left), (right_sign, right) = (_extended(search, side) for side in target.args)
        if left_sign != right_sign and not compare(fmpq(left_sign - right_sign), target.name):
            return Counterexample({}, left, right, "numerical evaluation, confirmed by SymPy")
    return None


def _extended(search: Search, side: Node) -> tuple[int, str]:
    """The sign of an infinite side, or 0 for a finite one, and its value as text."""
    from boarding_sym.evaluation.symbolic import to_sympy
    from boarding_sym.evaluation.sympy_budget import SympyBudget

    def closed_form() -> Any:
        with SympyBudget(work=SYMPY_WORK):
            return to_sympy(side).doit()

    sign = infinity_sign(side)
    if not sign:
        try:
            shown = show(search.evaluator.value(side, {}), 8)
        except Diverges as growth:
            sign = growth.sign
            if closed_form() != sign * to_sympy(constant("infinity")):
                raise
        else:
            if is_costly(side) and not closed_form().is_finite:
                raise NoValue
            return 0, shown
    return sign, "Infinity" if sign > 0 else "-Infinity"
