"""A case with no real value anywhere would pass unseen, since undefined points are not judged."""

from itertools import islice, permutations

from boarding_sym.evaluation.operations import NOT_REAL
from boarding_sym.tree import Node
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.refuting.search import Search
from boarding_sym.verifying.refuting.trials import try_statement

POINTS = 12


def dead_case(goal: Goal) -> Node | None:
    """The condition of a case that is not real at any point tried, although the other side is."""
    if goal.target.op != "relation" or "cases" not in goal.target.ops:
        return None
    for side, other in permutations(goal.target.args):
        for cases in (n for n in side.walk() if n.op == "cases" and n.letters <= side.letters):
            for piece, condition in zip(cases.args[::2], cases.args[1::2], strict=True):
                if condition.args and _is_dead(goal.assuming(condition), piece, other):
                    return condition
    return None


def _is_dead(region: Goal, piece: Node, other: Node) -> bool:
    search, other_has_value = Search(region), 0
    piece, other = (
        Node("member", (n.substitute(dict(region.solved)),), "R") for n in (piece, other)
    )
    for point in islice(search.sampler.points(3 * POINTS), POINTS):
        if try_statement(search.evaluator, piece, point).detail != NOT_REAL:
            return False
        other_has_value += try_statement(search.evaluator, other, point).holds
    return other_has_value >= POINTS / 2
