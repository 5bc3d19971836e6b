"""The routes to a proof: our own algebra first, which is quick, and then SymPy's calculus."""

from contextlib import suppress

from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.preparing.problem import Link
from boarding_sym.verifying.proving.algebra import prove_goal
from boarding_sym.verifying.proving.operators import by_induction, merged
from boarding_sym.verifying.refuting.decimals import printed_side

QUICK_SECONDS, HURRIED_SECONDS = 1.5, 0.4
# SymPy and FLINT report a dead end with whichever exception they happen to meet.
DEAD_ENDS = (Exception,)


def prove_by_algebra(link: Link, seconds: float) -> bool:
    with suppress(*DEAD_ENDS):
        return all(_prove(goal, seconds) for goal in link.goals)
    return False


def _prove(goal: Goal, seconds: float) -> bool:
    if printed_side(goal.target):
        return False
    if prove_goal(goal, seconds):
        return True
    routes = (merged(goal), by_induction(goal), by_induction(goal, terms=1))
    return any(parts and all(_prove(part, seconds) for part in parts) for parts in routes)


def prove_with_sympy(link: Link) -> bool:
    goal = link.goals[0]
    if link.statement.op != "relation" or ("cases" in goal.target.ops and not goal.is_costly):
        return prove_by_algebra(link, 2 * QUICK_SECONDS)
    with suppress(*DEAD_ENDS):
        from boarding_sym.verifying.proving.closed_forms import prove_by_closed_forms

        return not printed_side(goal.target) and prove_by_closed_forms(goal, QUICK_SECONDS)
    return False
