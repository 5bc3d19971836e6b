"""The equations of a domain, each solved for a letter so that its points can be drawn.

Dividing by a coefficient that may vanish, or taking a root, can lose solutions. Then the goal
keeps its ``origin``, which is what a proof must be about.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import acb, ctx

from boarding_sym.budget import cached
from boarding_sym.evaluation.calculus import is_costly, new_evaluator
from boarding_sym.evaluation.values import Effort, NoValue, Unsupported
from boarding_sym.tree import Node, call, number, relation, subtract, symbol
from boarding_sym.verifying.kinds.calculus import coefficients
from boarding_sym.verifying.kinds.scalars import as_tree, negated, quotient
from boarding_sym.verifying.preparing.factors import factors_outside
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.proving.algebra import prove_goal
from boarding_sym.verifying.proving.prover import DEAD_ENDS
from boarding_sym.verifying.refuting.draws import draw
from boarding_sym.verifying.refuting.search import Search

LEMMA_WORK = 40_000
MAX_PIVOTS = 6  # that are tested for a coefficient that cannot vanish
SPECIAL_POINTS = (12, 2)
_ZERO, _TOLERANCE = number(0), Node("pow", (number(10), number(-45)))
_TARGET = Node("and")


def equations_of(goal: Goal) -> list[Node]:
    """Those of the domain that are not solved yet."""
    return [c for c in goal.domain if c.op == "relation" and c.name == "=" and c.letters]


def cases(goal: Goal) -> list[Goal]:
    """The goal in the usual case, and in any case of a vanishing coefficient in which it fails."""
    subjects = tuple(side.name for side in goal.target.args[:1] if side.op == "symbol")
    usual, special = _eliminated(replace(goal, target=_TARGET), subjects)
    found = [_with_target(usual, goal)]
    for case in (_with_target(each, goal) for each in special):
        with suppress(Unsupported):
            found += [case] * bool(Search(case, screening=True).run(SPECIAL_POINTS, 30).failure)
    return found


def _with_target(case: Goal, goal: Goal) -> Goal:
    """The domain was solved without its target, so that each repair need not solve it again."""

    def put_in(each: Goal) -> Goal:
        return replace(each, target=goal.target.substitute(dict(each.solved[len(goal.solved) :])))

    return replace(put_in(case), origin=case.origin and put_in(case.origin))


@cached(64)
def _eliminated(goal: Goal, subjects: tuple[str, ...]) -> tuple[Goal, tuple[Goal, ...]]:
    special = []
    for _ in equations_of(goal):
        goal = _without_nonzero_factors(_without_identities(goal))
        if pivot := _pivot(goal, subjects):
            equation, name, rest, slope, is_nonzero = pivot
            if not is_nonzero:
                others = tuple(c for c in goal.domain if c is not equation)
                vanishing = (relation(each, "=", _ZERO) for each in (slope, rest))
                case = replace(goal, domain=others).assuming(*vanishing)
                special.append(replace(_eliminated(case, ())[0], origin=goal.origin or goal))
                goal = replace(goal, origin=goal.origin or goal)
            divisors = (*goal.divisors, slope) if slope.letters else goal.divisors
            value = as_tree(negated(quotient(rest, slope)))
            goal = replace(goal, divisors=divisors).solving(equation, name, value).assuming()
        elif equations_of(goal)[1:] or any(map(_is_worth_solving, equations_of(goal))):
            from boarding_sym.verifying.preparing.inversion import inverted

            if not (solution := inverted(goal, equations_of(goal))):
                break
            equation, name, value, choice = solution
            domain = (*goal.domain, choice, _nearly(equation))  # a root may be extraneous
            goal = replace(goal, domain=domain, origin=goal.origin or goal)
            goal = goal.solving(equation, name, value).assuming()
    return _without_identities(goal), tuple(special)


def _is_worth_solving(equation: Node) -> bool:
    """The sampler can follow one equation by itself, unless it is slow or has poles."""
    return is_costly(equation) or any(n.op == "div" and n.args[1].letters for n in equation.walk())


def _pivot(goal: Goal, subjects: tuple[str, ...]) -> tuple[Node, str, Node, Node, bool] | None:
    """An equation rest + slope × name = 0, and whether the slope is shown not to vanish."""
    usable = []
    for equation, name, rest, slope in _linear_forms(goal, subjects):
        if _vanishes(slope, goal):
            continue
        if _is_nonzero(slope, goal):
            return equation, name, rest, slope, True
        usable.append((equation, name, rest, slope, False))
        if len(usable) == MAX_PIVOTS:
            break
    return next(iter(usable), None)


def _is_nonzero(tree: Node, goal: Goal) -> bool:
    with suppress(*DEAD_ENDS):
        lemma = Goal(relation(tree, "!=", _ZERO), goal.domain, goal.is_complex)
        return prove_goal(lemma, work=LEMMA_WORK)
    return False


def _without_nonzero_factors(goal: Goal) -> Goal:
    """A × u = 0 as u = 0, for each letter A that cannot vanish."""
    for equation, name, rest, slope in _linear_forms(goal, ()):
        if rest == _ZERO and _is_nonzero(symbol(name), goal):
            domain = (relation(slope, "=", _ZERO) if c is equation else c for c in goal.domain)
            divisors = (*goal.divisors, symbol(name))
            return _without_nonzero_factors(replace(goal, domain=(*domain,), divisors=divisors))
    return goal


def _linear_forms(goal: Goal, subjects: tuple[str, ...]) -> Iterator[tuple[Node, str, Node, Node]]:
    """A letter that the claim gives a value comes first, and then those with few conditions."""
    whole = goal.letters_in("N", "Z")

    def rank(name: str) -> tuple[bool, int, str]:
        return name not in subjects, sum(name in c.letters for c in goal.domain), name

    for name in sorted(goal.letters - whole, key=rank):
        for equation in (each for each in equations_of(goal) if name in each.letters):
            with suppress(NoValue):
                terms = coefficients(factors_outside(subtract(*equation.args)), name)
                if terms and len(terms) == 2:
                    yield equation, name, as_tree(terms[0]), as_tree(terms[1])


def _without_identities(goal: Goal) -> Goal:
    """A premise that the others imply has become an identity, and can be solved for no letter."""
    identities = [each for each in equations_of(goal) if _vanishes(subtract(*each.args), goal)]
    # A proof without it is only stronger, and a counterexample is checked against it again.
    return replace(goal, domain=tuple(c for c in goal.domain if c not in identities))


def _nearly(equation: Node) -> Node:
    """The equation to 45 digits, which balls can show, unlike the equation itself."""
    size = Node("add", (number(1), call("abs", equation.args[0])))
    return relation(call("abs", subtract(*equation.args)), "<", Node("mul", (_TOLERANCE, size)))


def _vanishes(tree: Node, goal: Goal) -> bool:
    """True if it is zero at each of a few points where it has a value, and there are such."""
    evaluator, whole, zeros = new_evaluator(goal.is_complex), goal.letters_in("N", "Z"), 0
    for index in range(0, -12, -1):  # backwards, so that negative values come early
        point = {name: draw(name, index, is_whole=name in whole) for name in tree.letters}
        evaluator.effort = Effort(12, work=8000)
        with suppress(NoValue, Unsupported), ctx.workprec(200):
            if not acb(evaluator.value(tree, dict(point))).contains(0):
                return False
            if (zeros := zeros + 1) == 3:
                break
    return zeros > 0
