"""The missing assumption, where a formula holds on part of its domain."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise

from flint import ctx, fmpq

from boarding_sym.checking.goals import Goal
from boarding_sym.checking.landmarks import turning_expressions, zeros
from boarding_sym.checking.problem import Link
from boarding_sym.checking.searching import Search
from boarding_sym.checking.trials import Status
from boarding_sym.evaluation.values import NoValue, Point, Unsupported
from boarding_sym.reading.formula import read_formula
from boarding_sym.reading.printer import to_latex
from boarding_sym.tree import Node, number, relation, symbol

_ANGLES = (
    r"0 \le x \le \pi",
    r"-\frac{\pi}{2} \le x \le \frac{\pi}{2}",
    r"0 \le x \le \frac{\pi}{2}",
    r"0 \le x \le 2\pi",
    r"0 < x < 2\pi",
    r"-\pi < x < \pi",
    r"-\frac{\pi}{2} < x < \frac{\pi}{2}",
)


def missing_conditions(link: Link) -> Iterator[str]:
    """The widest simple condition under which the link holds, if there is one."""
    if not link.ground.letters:
        return
    searches = [Search(goal, seed=3, screening=True) for goal in link.goals]
    good: list[Point] = []
    bad: list[Point] = []
    for search in searches:
        for point in search.sampler.points(12 if search.goal.is_costly else 80):
            trial = search.try_point(point)
            with ctx.workprec(1000):
                whole = (
                    {
                        **point,
                        **{
                            name: search.evaluator.value(v, point) for name, v in search.goal.solved
                        },
                    }
                    if trial.holds or trial.status is Status.FAILS
                    else {}
                )
            (good if trial.holds else bad).extend([whole] * bool(whole))
    if len(good) < 3:
        return
    evaluator = searches[0].evaluator

    def admits(condition: Node, point: Point) -> bool:
        try:
            return evaluator.truth(condition, point) is True
        except (NoValue, Unsupported, KeyError):
            return False

    with ctx.workprec(256):
        options = [
            c
            for c in dict.fromkeys(_candidates(link, searches[0]))
            if not any(admits(c, p) for p in bad)
        ]
        counts = {
            condition: sum(admits(condition, point) for point in good) for condition in options
        }
    for condition in sorted(
        (c for c in options if 2 * counts[c] >= len(good)), key=lambda c: -counts[c]
    )[:5]:
        if _suffices(link.goals, condition):
            yield _in_latex(condition)
            return


def _suffices(goals: tuple[Goal, ...], condition: Node) -> bool:
    narrowed = [goal.assuming(condition.substitute(dict(goal.solved))) for goal in goals]
    searches = [Search(goal, seed=5).run_thoroughly() for goal in narrowed]
    return not any(s.failure for s in searches) and any(
        len(s.passed) > 5 and not s.doubt() for s in searches
    )


def _candidates(link: Link, search: Search) -> Iterator[Node]:
    statement, zero = link.ground.target, number(0)
    letters = sorted(statement.letters)
    turns = turning_expressions(statement)[:12]
    for name in letters:
        x = symbol(name)
        marks = {fmpq(0), fmpq(1), fmpq(-1), fmpq(2)}
        for turn in (turn for turn in turns if turn.letters == {name}):
            marks.update(
                root
                for root in zeros(search.evaluator, turn, name, {}, 64)
                if isinstance(root, fmpq) and root.height_bits() < 40
            )
        values = [number(mark) for mark in sorted(marks)]
        yield from (
            relation(x, sign, value) for value in values for sign in (">=", "<=", ">", "<", "!=")
        )
        for sign in ("<=", "<"):
            pairs = [*pairwise(values), (number(-1), number(1))]
            yield from (
                Node("and", (relation(low, sign, x), relation(x, sign, high)))
                for low, high in pairs
            )
        yield from (Node("member", (x,), kind) for kind in "ZN")
        yield from (read_formula(text).substitute({"x": x}) for text in _ANGLES)
    for a, b in combinations(map(symbol, letters[:5]), 2):
        yield from (relation(a, sign, b) for sign in (">=", "<=", ">", "<", "!="))
    for turn in turns:
        sides = (
            (turn.args[0], turn.args[1].args[0])
            if turn.op == "add" and len(turn.args) == 2 and turn.args[1].op == "neg"
            else (turn, zero)
        )
        yield from (relation(sides[0], sign, sides[1]) for sign in (">=", "<=", ">", "<"))
    for sign in (">=", ">"):
        yield Node("and", tuple(relation(symbol(name), sign, zero) for name in letters))


def _in_latex(condition: Node) -> str:
    if (
        condition.op == "and"
        and len(condition.args) == 2
        and condition.args[0].args[1] == condition.args[1].args[0]
    ):
        return to_latex(condition.args[0]) + to_latex(
            replace(condition.args[1], args=(symbol(""), condition.args[1].args[1]))
        )
    return (
        ", ".join(map(to_latex, condition.args)) if condition.op == "and" else to_latex(condition)
    )
