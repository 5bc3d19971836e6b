"""Making an instance meet the assumed equations, by solving them for some of its numbers."""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, number, symbol
from boarding_sym.verifying.kinds.calculus import Slopes, coefficients
from boarding_sym.verifying.kinds.canonical import derivative
from boarding_sym.verifying.kinds.draws import is_of_kind
from boarding_sym.verifying.kinds.instance import Instance
from boarding_sym.verifying.kinds.lowering import entry_pairs, sides_of
from boarding_sym.verifying.kinds.scalars import (
    ZERO,
    Scalar,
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

MAX_GROUPS = 12


def assumed_equations(survey: Survey) -> Iterator[Node]:
    """An equation between functions holds with its derivatives, at the point that is tried."""
    for equation in (each for each in survey.premises.conditions if each.name == "="):
        yield equation
        uses = {survey.points_of(node) for node in equation.walk()} - {()}
        variables = sorted({v for point in uses for v in point if v.letters}, key=repr)
        if not variables:
            continue
        names = {node.name for node in equation.walk() if survey.points_of(node)}
        points = {survey.points_of(node) for node in survey.nodes if node.name in names} - {()}
        bound = {variable for node in survey.nodes for variable in node.bound}
        is_local = all(v.op in ("symbol", "tuple") and v not in bound for v in variables)
        if len(points) > len(names) or not is_local or len(uses) > len(names):
            raise Unsupported("an assumed equation for a function is met at one point only")
        places = [p for v in variables for p in (v.args if v.op == "tuple" else (v,))]
        level = [equation]
        for _ in range(
            min(survey.order(Node("and", survey.statements)) - survey.order(equation), 3)
        ):
            level = [
                each.with_args(*(_slope(side, place) for side in each.args))
                for each in level
                for place in places
            ]
            yield from level


def _slope(side: Node, variable: Node) -> Node:
    return side if side == number(0) else derivative(side, variable)


def meet_equations(instance: Instance) -> None:
    """Where no solution is found the numbers stay as drawn, and fail the later check."""
    equations = list(assumed_equations(instance.survey))
    if not equations:
        return
    draws, draws.is_open = instance.draws, True
    try:
        sides = [
            sides_of(instance, equation, scope)
            for equation in equations
            for scope in instance.index_choices(equation, {})
        ]
        gaps = [difference(*pair) for each in sides for pair in entry_pairs(each)]
        gaps = instance.functions.settled(gaps)
    finally:
        draws.is_open = False
    letters = sorted(frozenset().union(*map(letters_of, gaps)))
    drawn: dict[str, Scalar] = {key: draws.fresh(key, draws.kinds.get(key, "")) for key in letters}
    for unknowns in _candidates(letters, draws.seed):
        others = {key: value for key, value in drawn.items() if key not in unknowns}
        solution = _solved(substituted(gaps, others), unknowns, drawn)
        if solution and all(is_of_kind(solution[k], draws.kinds.get(k, "")) for k in solution):
            drawn |= solution
            break
    draws.values |= drawn
    instance.seen.clear()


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
    for gap in gaps:
        terms = [coefficients(gap, name) for name in unknowns]
        slopes = [Slopes(symbol(name)).of(gap) for name in unknowns]
        if any(each is None for each in terms) or any(map(letters_of, slopes)):
            return None
        rows.append([*slopes, substituted([gap], dict.fromkeys(unknowns, ZERO))[0]])
    pivots: list[tuple[int, list[Scalar]]] = []
    for row in rows:
        for place, pivot in pivots:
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
