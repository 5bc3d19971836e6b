"""A few fixed points at which thousands of edited formulas can be dismissed quickly."""

from dataclasses import replace

from flint import acb, ctx

from boarding_sym.checking.claim import Claim
from boarding_sym.checking.decimals import printed_side
from boarding_sym.checking.problem import Link, Problem, prepare
from boarding_sym.checking.readings import screen
from boarding_sym.checking.searching import Search
from boarding_sym.checking.trials import Status, try_statement
from boarding_sym.errors import InputError
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.values import Effort, NoValue, Point, Unsupported
from boarding_sym.tree import Node

BITS, DIGITS = 160, 12


class Probe:
    def __init__(self, claim: Claim, problem: Problem, index: int) -> None:
        self.claim, self.index, self.link = claim, index, problem.links[index]
        self.is_complex = self.link.ground.is_complex
        self.evaluator = new_evaluator(self.is_complex, by_differences=True)
        self.is_equation = self.link.statement.op == "relation" and self.link.statement.name in (
            "=",
            "approx",
            "define",
        )
        self.points = (
            []
            if len(self.link.goals) > 1 or self.link.statement.op == "implies"
            else self._failing_points()
        )
        self._values: dict[tuple[Node, int], acb | None] = {}

    def _failing_points(self) -> list[Point]:
        """Unremarkable points first: at 0 or 1 too many edits look alike."""
        search = Search(self.link.goals[0], seed=7, screening=True)
        points = []
        for point in search.sampler.points(60):
            if search.try_point(point).status is Status.FAILS:
                points.append(point)
            if len(points) == (3 if search.goal.is_costly else 8):
                break
        if (
            failure := Search(self.link.goals[0], screening=True).run_thoroughly().failure
            if not points
            else None
        ):
            points.append(failure.point)
        return sorted(points, key=_oddness)[:3]

    def read(self, text: str, variable: str = "") -> Problem | None:
        declare = (*self.claim.declare, *[f"{variable}: variable"] * bool(variable))
        try:
            return prepare(
                replace(self.claim, formula=text, declare=declare), is_complex=self.is_complex
            )
        except (InputError, Unsupported):
            return None

    def link_of(self, problem: Problem | None) -> Link | None:
        return problem.links[self.index] if problem and self.index < len(problem.links) else None

    def side(self, node: Node, place: int, extra: Point | None = None) -> acb | None:
        key = (node, place)
        if key in self._values:
            return self._values[key]
        self.evaluator.effort = Effort(DIGITS, work=20_000)
        try:
            with ctx.workprec(BITS):
                value: acb | None = acb(
                    self.evaluator.value(node, {**self.points[place], **(extra or {})})
                )
        except (NoValue, Unsupported, KeyError):
            value = None
        if not node.letters & set(extra or ()):
            self._values[key] = value
        return value

    def sides(self, link: Link, place: int, extra: Point | None = None) -> tuple[acb, acb] | None:
        target = link.goals[0].target
        if target.op != "relation":
            return None
        right = self.side(target.args[1], place, extra)
        left = None if right is None else self.side(target.args[0], place, extra)
        return None if left is None or right is None else (left, right)

    def passes(self, problem: Problem) -> bool:
        link = self.link_of(problem)
        if link is None:
            return False
        target = link.goals[0].target
        if not self.points:
            return bool(screen(replace(problem, links=(link,)), (6, 2)))
        if not self.is_equation or printed_side(target):
            try:
                return all(
                    try_statement(self.evaluator, target, point, True).holds
                    for point in self.points
                )
            except (Unsupported, KeyError):
                return False
        agreed = False
        for place in range(len(self.points)):
            sides = self.sides(link, place)
            if sides and not close(*sides):
                return False
            if not sides and link.goals[0].is_costly:
                break
            agreed |= bool(sides)
        return agreed


def close(left: acb, right: acb) -> bool:
    gap = (left - right).abs_lower()
    return (
        gap * 10**9 <= left.abs_upper() + right.abs_upper()
        and (left - right).rad() * 1000 < 1 + left.abs_lower()
    )


def _oddness(point: Point) -> int:
    sizes = [float(acb(value).abs_upper()) for value in point.values()]
    return (
        sum(not 0.1 < size < 9 or abs(size - 1) < 0.01 for size in sizes)
        + len(sizes)
        - len(set(sizes))
    )
