"""Making an instance meet the assumed equations, by solving them for some of its numbers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, groupby

from flint import fmpq

from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.tree import Node, number, symbol
from boarding_sym.verifying.kinds.boundaries import roots
from boarding_sym.verifying.kinds.calculus import Slopes, coefficients
from boarding_sym.verifying.kinds.canonical import derivative
from boarding_sym.verifying.kinds.draws import Draws, Trait, is_of_kind
from boarding_sym.verifying.kinds.hypotheses import Hypothesis
from boarding_sym.verifying.kinds.instance import Instance, Scope
from boarding_sym.verifying.kinds.linear_algebra import mapped
from boarding_sym.verifying.kinds.lowering import compared, entry_pairs, sides_of
from boarding_sym.verifying.kinds.scalars import (
    FALSE,
    ZERO,
    Scalar,
    as_tree,
    difference,
    is_zero,
    letters_of,
    negated,
    product,
    quotient,
    substituted,
    total,
)
from boarding_sym.verifying.kinds.survey import Survey
from boarding_sym.verifying.kinds.truth import is_true

MAX_GROUPS = 12
COLLOCATION_POINTS = 10


def is_local(survey: Survey, hypotheses: Sequence[Hypothesis]) -> bool:
    """True if a Taylor polynomial can stand for a solution of the equations between functions.

    That takes one point for each function, no more equations than functions, and no inequality.
    """
    about = [each for each in hypotheses if each.variables]
    names = {n.name for each in about for n in each.statement.walk() if survey.points_of(n)}
    uses = {(node.name, survey.points_of(node)) for node in survey.nodes if node.name in names}
    points = {point for _, point in uses} - {()}
    bound = {variable for node in survey.nodes for variable in node.bound}
    return (
        0 < len(about) <= len(names)
        and all(each.is_equation and not each.indices for each in about)
        and len({use for use in uses if use[1]}) == len(names)
        and all(v.op in ("symbol", "tuple") and v not in bound for point in points for v in point)
        and not survey.whole.ops & {"order", "remainder", "antiderivative"}
    )


def with_derivatives(survey: Survey, hypothesis: Hypothesis) -> Iterator[Node]:
    """The equation, and as many of its derivatives as the claim can tell from others."""
    equation = hypothesis.statement
    level = [equation]
    yield equation
    for _ in range(survey.order(Node("and", survey.statements)) - survey.order(equation)):
        level = [
            each.with_args(*(_slope(side, symbol(name)) for side in each.args))
            for each in level
            for name in hypothesis.variables
        ]
        yield from level


def _slope(side: Node, variable: Node) -> Node:
    return side if side == number(0) else derivative(side, variable)


def meet_equations(instance: Instance, equations: Sequence[Hypothesis], locally: bool) -> None:
    """Where no solution is found the numbers stay as drawn, and the gate turns them down."""
    if not equations:
        return
    draws = instance.draws
    with suppress(NoValue, Unsupported):
        gaps = _gaps(instance, equations, locally)
        if all(is_true(as_tree(compared("=", [gap, ZERO]))) for gap in gaps):
            return
    drawn, draws.values, draws.is_open = draws.values, {}, True
    instance.forget()
    try:
        gaps = [gap for gap in _gaps(instance, equations, locally) if not is_zero(gap)]
    except (NoValue, Unsupported):
        gaps = []
    finally:
        draws.values, draws.is_open = drawn, False
        instance.forget()
    letters = sorted(frozenset().union(*map(letters_of, gaps)))
    start = {key: draws.number(key, draws.kinds.get(key, "")) for key in letters}
    solutions = (_solved(gaps, unknowns, start) for unknowns in _candidates(letters, draws.seed))
    suitable = (s for s in solutions if s and _is_of_its_kinds(s, draws))
    solution = next(suitable, None) or _solved_in_turn(gaps, start, draws)
    draws.values |= solution or {}


def _gaps(instance: Instance, equations: Sequence[Hypothesis], locally: bool) -> list[Scalar]:
    sides = [
        sides_of(instance, equation, scope)
        for each in equations
        for equation in (with_derivatives(instance.survey, each) if locally else [each.statement])
        for point in ([{}] if locally else _collocation_points(instance, each))
        for scope in instance.index_choices(equation, point)
        if all(instance.value(b, scope) != FALSE for b in each.bounds if each.indices[1:])
    ]
    gaps = [difference(*pair) for each in sides for pair in entry_pairs(each)]
    return instance.functions.settled(gaps)


def _collocation_points(instance: Instance, hypothesis: Hypothesis) -> Iterator[Scope]:
    """A polynomial that meets an equation at enough points meets it everywhere."""
    is_polynomial = Trait.TRANSCENDENTAL not in instance.draws.traits
    count = COLLOCATION_POINTS * len(hypothesis.variables) if is_polynomial else 2
    for k in range(count if hypothesis.variables else 1):
        draws = Draws(4 * k + 2)
        yield {
            name: mapped(
                lambda letter: fmpq(k) + draws.fresh(str(letter), "share"),  # noqa: B023
                instance.letters_for(name),
            )
            for name in hypothesis.variables
        }


def _is_of_its_kinds(solution: dict[str, Scalar], draws: Draws) -> bool:
    return all(is_of_kind(value, draws.kinds.get(key, "")) for key, value in solution.items())


def _candidates(letters: list[str], seed: int) -> Iterator[list[str]]:
    """All the numbers, those of one name or of two, and then single ones."""

    def name_of(key: str) -> str:
        return key.partition("⟨")[0].partition("#")[0]

    groups = [list(keys) for _, keys in groupby(letters, name_of)][:MAX_GROUPS]
    turn = seed % max(len(groups), 1)
    groups = groups[turn:] + groups[:turn]
    yield from groups
    yield from (first + second for first, second in combinations(groups, 2))
    yield letters
    yield from ([letter] for letter in letters[:MAX_GROUPS])


def _solved(
    gaps: Sequence[Scalar], unknowns: list[str], drawn: dict[str, Scalar]
) -> dict[str, Scalar] | None:
    """By elimination, if the gaps are linear in the unknowns. Spare ones keep their draws."""
    rows = []
    try:
        gaps = substituted(gaps, {k: value for k, value in drawn.items() if k not in unknowns})
    except NoValue:
        return None
    for gap in gaps:
        own = letters_of(gap)
        if any(coefficients(gap, name) is None for name in unknowns if name in own):
            return None
        slopes = [Slopes(symbol(name)).of(gap) if name in own else ZERO for name in unknowns]
        if any(map(letters_of, slopes)):
            return None
        rows.append([*slopes, substituted([gap], dict.fromkeys(unknowns, ZERO))[0]])
    pivots: list[tuple[int, list[Scalar]]] = []
    for row in rows:
        for place, pivot in pivots:
            if is_zero(row[place]):
                continue
            row = [difference(a, product((row[place], b))) for a, b in zip(row, pivot, strict=True)]
            row[place] = ZERO
        place = next((k for k in reversed(range(len(unknowns))) if not is_zero(row[k])), -1)
        if place >= 0:
            pivots.append((place, [a if is_zero(a) else quotient(a, row[place]) for a in row]))
        elif not is_zero(row[-1]):
            return None
    values = [drawn[name] for name in unknowns]
    for place, row in reversed(pivots):
        known = (product((row[k], values[k])) for k in range(len(values)) if k != place)
        values[place] = negated(total((*known, row[-1])))
    is_wiped_out = pivots and all(map(is_zero, values)) and len(gaps) > 1
    return None if is_wiped_out else dict(zip(unknowns, values, strict=True))


def _solved_in_turn(
    gaps: Sequence[Scalar], drawn: dict[str, Scalar], draws: Draws
) -> dict[str, Scalar] | None:
    """Each equation for a letter that the earlier ones lack, if it is at most quadratic in one."""
    values, taken = dict(drawn), frozenset[str]()
    for gap in sorted(gaps, key=lambda gap: len(letters_of(gap)))[:MAX_GROUPS]:
        for name in draws.shuffled("unknowns", sorted(letters_of(gap) - taken)):
            with suppress(NoValue):
                (own,) = substituted([gap], {k: v for k, v in values.items() if k != name})
                found = [r for r in roots(own, name) if _is_of_its_kinds({name: r}, draws)]
                if found:
                    values[name] = draws.choice(name, found)
                    break
        else:
            return None
        taken |= letters_of(gap)
    return values
