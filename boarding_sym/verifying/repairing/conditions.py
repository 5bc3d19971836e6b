"""The missing assumption, where a formula holds on part of its domain."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice, pairwise

from flint import ctx, fmpq

from boarding_sym.evaluation.balls import Evaluator
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.collecting import Collector
from boarding_sym.evaluation.values import NoValue, Point, Unsupported, Value
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node, number, relation, subtract, symbol
from boarding_sym.verifying.preparing.goals import Goal, Link
from boarding_sym.verifying.refuting.landmarks import turning_expressions, zeros
from boarding_sym.verifying.refuting.search import Search
from boarding_sym.verifying.refuting.trials import Status

_ANGLES = (
    r"0 \le x \le \pi",
    r"-\frac{\pi}{2} \le x \le \frac{\pi}{2}",
    r"0 \le x \le \frac{\pi}{2}",
    r"0 \le x \le 2\pi",
    r"0 < x < 2\pi",
    r"-\pi < x < \pi",
    r"-\frac{\pi}{2} < x < \frac{\pi}{2}",
)
_ORDERS = (">=", "<=", ">", "<")


def missing_conditions(link: Link) -> Iterator[str]:
    """The widest simple condition under which the link holds, if there is one."""
    # Imported here, so that a claim which holds does not pay for the solver.
    from boarding_sym.verifying.regions.as_condition import region_condition
    from boarding_sym.verifying.regions.ends import statement_latex

    claim = link.ground.target
    if region := region_condition(link.ground):
        yield from [] if _restates(region, claim) else [statement_latex(region)]
        return
    good, bad = _sorted_points(link)
    if len(good) < 3:
        return
    evaluator = new_evaluator(link.ground.is_complex)

    def admitted(condition: Node, points: list[Point]) -> Iterator[bool]:
        for point in points:
            with suppress(NoValue, Unsupported, KeyError):
                yield evaluator.truth(condition, point) is True

    with ctx.workprec(256):
        candidates = dict.fromkeys(_candidates(claim, evaluator))
        reach = {c: sum(admitted(c, good)) for c in candidates if not any(admitted(c, bad))}
    widest = sorted((c for c in reach if 2 * reach[c] >= len(good)), key=lambda c: -reach[c])
    new = [condition for condition in widest if not _restates(condition, claim)][:5]
    yield from islice((statement_latex(c) for c in new if _suffices(link.goals, c)), 1)


def _sorted_points(link: Link) -> tuple[list[Point], list[Point]]:
    """Points where the link holds, and points where it fails."""
    good: list[Point] = []
    bad: list[Point] = []
    for search in (Search(goal, seed=3, screening=True) for goal in link.goals):
        for point in search.sampler.points(12 if search.goal.is_costly else 80):
            trial = search.try_point(point)
            if trial.holds or trial.status is Status.FAILS:
                (good if trial.holds else bad).append(search.completed(point))
    return good, bad


def _suffices(goals: tuple[Goal, ...], condition: Node) -> bool:
    narrowed = [goal.assuming(condition.substitute(dict(goal.solved))) for goal in goals]
    searches = [Search(goal, seed=5).run_thoroughly() for goal in narrowed]
    is_supported = any(len(search.passed) > 5 and not search.doubt() for search in searches)
    return is_supported and not any(search.failure for search in searches)


def _candidates(statement: Node, evaluator: Evaluator) -> Iterator[Node]:
    letters = [*map(symbol, sorted(statement.letters))]
    turns = turning_expressions(statement)[:12]
    for x in letters:
        own = (turn for turn in turns if turn.letters == {x.name})
        roots = {
            root
            for turn in own
            for root in zeros(evaluator, turn, x.name, {}, 64)
            if _is_short(root)
        }
        yield from _ranges(x, [*map(number, sorted(roots | {*map(fmpq, (-1, 0, 1, 2))}))])
    for a, b in combinations(letters[:5], 2):
        yield from (relation(a, sign, b) for sign in (*_ORDERS, "!="))
    for turn in turns:
        is_difference = turn.op == "add" and [arg.op for arg in turn.args[1:]] == ["neg"]
        left, right = (turn.args[0], turn.args[1].args[0]) if is_difference else (turn, number(0))
        yield from (relation(left, sign, right) for sign in _ORDERS)
    for sign in (">=", ">"):
        yield Node("and", tuple(relation(x, sign, number(0)) for x in letters))


def _is_short(value: Value) -> bool:
    return isinstance(value, fmpq) and value.height_bits() < 40


def _ranges(x: Node, marks: list[Node]) -> Iterator[Node]:
    yield from (relation(x, sign, mark) for mark in marks for sign in (*_ORDERS, "!="))
    for sign in ("<=", "<"):
        for low, high in (*pairwise(marks), (number(-1), number(1))):
            yield Node("and", (relation(low, sign, x), relation(x, sign, high)))
    yield from (Node("member", (x,), kind) for kind in "ZN")
    yield from (read_formula(text).substitute({"x": x}) for text in _ANGLES)


def _restates(condition: Node, claim: Node) -> bool:
    """Whether it compares the claim's own two sides, however their terms are arranged."""
    if claim.op != "relation" or condition.op != "relation":
        return condition == claim
    own, other = subtract(*claim.args), subtract(*condition.args)
    with suppress(Unsupported):
        return not all(
            Collector().read(n) for n in (subtract(own, other), Node("add", (own, other)))
        )
    return False
