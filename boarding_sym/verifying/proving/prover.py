"""The routes to a proof: our own algebra first, which is quick, and then SymPy's calculus."""

from collections.abc import Iterable
from contextlib import suppress

from boarding_sym.budget import Budget
from boarding_sym.verifying.preparing.goals import Goal, Link
from boarding_sym.verifying.proving.algebra import algebraic_argument
from boarding_sym.verifying.proving.argument import Argument, Route
from boarding_sym.verifying.proving.operators import by_induction, merged
from boarding_sym.verifying.refuting.decimals import printed_side

QUICK_WORK, HURRIED_WORK = 1_000_000, 400_000
# SymPy and FLINT report a dead end with whichever exception they happen to meet.
DEAD_ENDS = (Exception,)


def prove_by_algebra(link: Link, *, work: int) -> tuple[Argument, ...]:
    """An argument for each goal, or none at all.

    The work is for one route to one goal. All routes together get three times as much.
    """
    goals = (goal.origin or goal for goal in link.goals)
    with suppress(*DEAD_ENDS):
        return _all_or_none(_prove(goal, work, Budget(work=3 * work)) for goal in goals)
    return ()


def _all_or_none(attempts: Iterable[Argument | None]) -> tuple[Argument, ...]:
    found = []
    for argument in attempts:
        if argument is None:
            return ()
        found.append(argument)
    return tuple(found)


def _prove(goal: Goal, work: int, budget: Budget) -> Argument | None:
    if printed_side(goal.target) or budget.is_spent:
        return None
    if argument := algebraic_argument(goal, work=work):
        return argument
    routes = {
        Route.MERGED: merged(goal),
        Route.INDUCTION: by_induction(goal),
        Route.INDUCTION_FROM_ONE_TERM: by_induction(goal, terms=1),
    }
    for route, subgoals in routes.items():
        if parts := _all_or_none(_prove(subgoal, work, budget) for subgoal in subgoals):
            return Argument(goal, route, parts)
    return None


def prove_with_sympy(link: Link) -> tuple[Argument, ...]:
    goal = link.goals[0].origin or link.goals[0]
    if link.statement.op != "relation" or ("cases" in goal.target.ops and not goal.is_costly):
        return prove_by_algebra(link, work=2 * QUICK_WORK)
    with suppress(*DEAD_ENDS):
        from boarding_sym.verifying.proving.closed_forms import prove_by_closed_forms

        if not printed_side(goal.target):
            return _all_or_none([prove_by_closed_forms(goal, QUICK_WORK)])
    return ()
