"""The routes to a proof: our own algebra first, which is quick, and then SymPy's calculus."""

from contextlib import suppress

from boarding_sym.budget import Budget
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.preparing.problem import Link
from boarding_sym.verifying.proving.algebra import prove_goal
from boarding_sym.verifying.proving.operators import by_induction, merged
from boarding_sym.verifying.refuting.decimals import printed_side

QUICK_WORK, HURRIED_WORK = 1_000_000, 400_000
# SymPy and FLINT report a dead end with whichever exception they happen to meet.
DEAD_ENDS = (Exception,)


def prove_by_algebra(link: Link, *, work: int) -> bool:
    """The work is for one route to one goal. All routes together get three times as much."""
    with suppress(*DEAD_ENDS):
        return all(_prove(goal, work, Budget(work=3 * work)) for goal in link.goals)
    return False


def _prove(goal: Goal, work: int, budget: Budget) -> bool:
    if printed_side(goal.target) or budget.is_spent:
        return False
    if prove_goal(goal, work=work):
        return True
    routes = (merged(goal), by_induction(goal), by_induction(goal, terms=1))
    return any(parts and all(_prove(part, work, budget) for part in parts) for parts in routes)


def prove_with_sympy(link: Link) -> bool:
    goal = link.goals[0]
    if link.statement.op != "relation" or ("cases" in goal.target.ops and not goal.is_costly):
        return prove_by_algebra(link, work=2 * QUICK_WORK)
    with suppress(*DEAD_ENDS):
        from boarding_sym.verifying.proving.closed_forms import prove_by_closed_forms

        return not printed_side(goal.target) and prove_by_closed_forms(goal, QUICK_WORK)
    return False
