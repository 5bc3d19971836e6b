"""That some intervals are the region for all values of the other letters, as goals to prove."""

from collections.abc import Iterator

from boarding_sym.evaluation.collecting import small_integer
from boarding_sym.evaluation.regions.branches import negation
from boarding_sym.tree import Node, constant, number, relation
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.regions.ends import Span
from boarding_sym.verifying.regions.inequality import Inequality

_TOTAL = frozenset(
    "exp sin cos sinh cosh tanh atan asinh erf abs max min floor ceiling sign".split()
)


def goals_of(inequality: Inequality, spans: dict[Span, Node]) -> tuple[list[Goal], bool]:
    """The goals for spans with their conditions, and whether they say all that is claimed.

    The prover takes for granted that a side has a value, so that is a goal too.
    """
    ground, unknown = inequality.domain, list[Node]()
    needs = list(_needs(inequality.condition, unknown))
    if needs and inequality.condition.ops & {"or", "not"}:
        # One alternative may hold where another has no value.
        needs, unknown = [], [inequality.condition]
    goals, inside = [], []
    for span, condition in spans.items():
        if span.is_exact:
            statement = span.statement(inequality.letter)
            inside.append(Node("and", (condition, statement)))
            goals += [Goal(need, ground) for need in _needs(condition, unknown)]
            goals += [Goal(need, ground).assuming(condition) for need in _needs(statement, unknown)]
            targets = (*needs, *inequality.condition.args)
            goals += [Goal(target, ground).assuming(inside[-1]) for target in targets]
    if len(inside) < len(spans):
        return goals, False
    outside = Goal(negation(inequality.statement), ground)
    return [*goals, outside.assuming(*inequality.bounds, *map(negation, inside))], not unknown


def _needs(tree: Node, unknown: list[Node]) -> Iterator[Node]:
    """Conditions, innermost first, under which it has a value, but for the ``unknown`` parts."""
    for arg in tree.args:
        yield from _needs(arg, unknown)
    if not tree.letters:
        return
    first, last, zero = (*tree.args, tree)[0], (tree, *tree.args)[-1], number(0)
    if tree.op == "div":
        yield from [relation(last, "!=", zero)] * bool(last.letters)
    elif tree.op == "pow" and (whole := small_integer(last)) is not None:
        yield from [relation(first, "!=", zero)] * (whole < 0)
    elif tree.op == "pow" or tree.name == "log":
        yield from [relation(first, ">", zero)] * (first != constant("e"))
    elif tree.name == "root" and last.op == "number":
        yield from [relation(first, ">=", zero)] * (last.name[-1] not in "13579")
    elif tree.op not in ("symbol", "add", "mul", "neg", "relation", "and", "or", "member") and (
        tree.op != "call" or tree.name not in _TOTAL
    ):
        unknown.append(tree)
