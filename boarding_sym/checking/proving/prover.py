"""The routes to a proof: our own algebra first, which is quick, and then SymPy's calculus."""

from collections.abc import Iterator
from dataclasses import replace

import sympy

from boarding_sym.checking.decimals import printed_side
from boarding_sym.checking.finding import Counterexample
from boarding_sym.checking.goals import Goal
from boarding_sym.checking.problem import Link
from boarding_sym.checking.proving.algebra import prove_goal
from boarding_sym.checking.proving.operators import by_induction, merged
from boarding_sym.checking.searching import Search
from boarding_sym.checking.trials import Status, Trial, try_statement
from boarding_sym.evaluation.balls import compare, infinity_sign
from boarding_sym.evaluation.showing import show
from boarding_sym.evaluation.symbolic import from_sympy, to_sympy
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.tree import Node, conjuncts, number, relation, subtract

QUICK_SECONDS = 1.5
# SymPy reports a dead end with whichever exception it happens to meet.
_DEAD_ENDS = (Exception,)


def prove_by_algebra(link: Link, seconds: float = QUICK_SECONDS) -> bool:
    return all(_prove(goal, seconds) for goal in link.goals)


def _prove(goal: Goal, seconds: float) -> bool:
    if printed_side(goal.target):
        return False
    if prove_goal(goal, seconds):
        return True
    routes = (merged(goal), by_induction(goal))
    return any(parts and all(_prove(part, seconds) for part in parts) for parts in routes)


def prove_with_sympy(link: Link, search: Search) -> bool | Trial:
    """True for a proof; a failed trial if cancelling terms lays bare a tiny difference."""
    goal = link.goals[0]
    if (
        goal.target.op != "relation"
        or len(link.goals) > 1
        or link.statement.op != "relation"
        or printed_side(goal.target)
    ):
        return prove_by_algebra(link, 2 * QUICK_SECONDS)
    try:
        if not goal.is_costly and (hidden := _hidden_difference(search)):
            return hidden
        return any(_settles(goal, difference) for difference in _rewritten_differences(goal))
    except _DEAD_ENDS:
        return False


def _hidden_difference(search: Search) -> Trial | None:
    """1 + exp(-10^6) and 1 agree to more digits than any ball will hold."""
    goal = search.goal
    difference = from_sympy(to_sympy(subtract(*goal.target.args), None, goal.is_complex))
    target = relation(difference, goal.target.name, number(0))
    for passed in search.passed[:3] if difference.letters <= goal.letters else ():
        if try_statement(search.evaluator, target, passed.point).status is Status.FAILS:
            gap = show(search.evaluator.value(difference, passed.point), 6)
            return replace(passed, detail=f"ball arithmetic on their difference, {gap}")
    return None


def _symbols(goal: Goal) -> tuple[dict[str, sympy.Expr], dict[sympy.Symbol, sympy.Expr]]:
    """Each letter in a symbol that carries its lower bound, and the way back."""
    forward, back = {}, {}
    for name in sorted(goal.letters):
        facts = (
            {"integer": True}
            if name in goal.letters_in("N", "Z")
            else {}
            if name in goal.letters_in("C")
            else {"real": True}
        )
        least = sympy.S.Zero
        if name in goal.letters_in("N"):
            facts["nonnegative"] = True
        for bound, sign in _bounds_on(goal, name):
            if sign == "!=" and bound == 0 and "complex" not in facts and facts:
                facts["nonzero"] = True
            elif (
                sign in (">", ">=")
                and bound.is_Rational
                and (bound.is_Integer or "integer" not in facts)
            ):
                if bound >= least or not facts.keys() & {"positive", "nonnegative"}:
                    facts.pop("positive", None)
                    least, facts["positive" if sign == ">" else "nonnegative"] = bound, True
        if least != 0:
            facts.pop("nonzero", None)
        symbol = sympy.Symbol(name, **facts)
        forward[name], back[symbol] = least + symbol, symbol - least
    return forward, back


def _bounds_on(goal: Goal, name: str) -> Iterator[tuple[sympy.Expr, str]]:
    mirror = {"<": ">", "<=": ">=", "!=": "!="}
    for condition in (part for c in goal.domain for part in conjuncts(c) if part.op == "relation"):
        left, right = condition.args
        if left == Node("symbol", name=name) and not right.letters:
            yield to_sympy(right), condition.name
        elif right == Node("symbol", name=name) and not left.letters and condition.name in mirror:
            yield to_sympy(left), mirror[condition.name]


def _rewritten_differences(goal: Goal) -> Iterator[Node]:
    forward, back = _symbols(goal)
    left, right = (to_sympy(side, forward, goal.is_complex).doit() for side in goal.target.args)
    if left == right:
        yield number(0)
    plain = {
        symbol: value.subs(symbol, sympy.Symbol(symbol.name)) for symbol, value in back.items()
    }
    difference = left - right
    undone = difference.has(
        sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit
    ) and not difference.has(sympy.Piecewise)
    for rewrite in (sympy.expand_func,) if undone else (sympy.expand_func, sympy.simplify):
        try:
            yield from_sympy(rewrite(difference).xreplace(plain))
        except Unsupported:
            continue


def _settles(goal: Goal, difference: Node) -> bool:
    """SymPy's results may pass through complex values, so nothing is taken to be real."""
    target = relation(difference, goal.target.name, number(0))
    return prove_goal(replace(goal, target=target, is_complex=True), QUICK_SECONDS)


def refute_with_sympy(search: Search) -> Counterexample | None:
    """A side that seems to diverge does so, if SymPy finds the same."""
    trial = next((trial for trial in search.trials if trial.status is Status.DIVERGES), None)
    if trial is None or search.goal.letters:
        return None
    shown, signs = [], []
    try:
        for side in search.goal.target.args:
            try:
                sign = infinity_sign(side)
                value = None if sign else search.evaluator.value(side, {})
            except NoValue as growth:
                sign, value = getattr(growth, "sign", 0), None
                if not sign or to_sympy(side).doit() != sign * sympy.oo:
                    return None
            shown.append(
                show(value, 8) if value is not None else "Infinity" if sign > 0 else "-Infinity"
            )
            signs.append(sign)
            if (
                value is not None
                and side.ops & {"integral", "sum", "product", "limit"}
                and not to_sympy(side).doit().is_finite
            ):
                return None
    except _DEAD_ENDS:
        return None
    if signs[0] == signs[1] or compare(
        search.evaluator.value(number(signs[0] - signs[1]), {}), search.goal.target.name
    ):
        return None
    return Counterexample({}, shown[0], shown[1], "numerical evaluation, confirmed by SymPy")
