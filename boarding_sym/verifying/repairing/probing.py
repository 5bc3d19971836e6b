"""A few fixed points at which thousands of edited formulas can be dismissed quickly."""

from dataclasses import replace
from functools import cache

from flint import acb, ctx

from boarding_sym.errors import InputError
from boarding_sym.evaluation.calculus import screening_evaluator
from boarding_sym.evaluation.values import Effort, Point, Unsupported
from boarding_sym.reading.formula import Notation
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.preparing.problem import Problem, prepare
from boarding_sym.verifying.preparing.setting import read_setting
from boarding_sym.verifying.refuting.alternatives import screen
from boarding_sym.verifying.refuting.comparison import BITS, ROUGH_DIGITS, Comparison, compare_at
from boarding_sym.verifying.refuting.decimals import printed_side
from boarding_sym.verifying.refuting.search import Search
from boarding_sym.verifying.refuting.trials import Status, try_statement
from boarding_sym.verifying.repairing.sites import Edit, read_sketch, with_sketch

DIGITS = 12


class Probe:
    """The refuted link of a claim, and up to three points at which it fails."""

    def __init__(self, claim: Claim, problem: Problem, index: int) -> None:
        self.claim, self.index, self.link = claim, index, problem.links[index]
        self.goal = self.link.goals[0]
        self.evaluator = screening_evaluator(self.goal.is_complex)
        is_relation = self.link.statement.op == "relation"
        self.is_equation = is_relation and self.link.statement.name in ("=", "approx", "define")
        self.points = self._failing_points() if is_relation else []
        self._setting = read_setting(claim.assume, claim.define, claim.declare)
        letters = {node.name for node in problem.tree.walk() if node.op == "symbol"}
        self._notation: Notation = replace(problem.notation, variables=frozenset(letters))
        self._work = 4000  # for each digit; an edit may take a few times what the link takes
        if self.points and self.sides(self.goal.target, self.points[0]):
            self._work = 150 + (self._work * DIGITS - self.evaluator.effort.work) // 4
        self.read = cache(self._read)
        self._spans = {node.span for node in self.goal.target.walk()}

    def _failing_points(self) -> list[Point]:
        """Unremarkable points first: at 0 or 1 too many edits look alike."""
        search = Search(self.goal, seed=7, screening=True)
        points = []
        for point in search.sampler.points(60):
            if search.try_point(point).status is Status.FAILS:
                points.append(point)
            if len(points) == (3 if self.goal.is_costly else 8):
                break
        if not points and (failure := Search(self.goal).run_thoroughly().failure):
            points.append(failure.point)
        return sorted(points, key=_oddness)[:3]

    def _read(self, text: str) -> Problem:
        """Raises InputError or Unsupported."""
        problem = prepare(replace(self.claim, formula=text), is_complex=self.goal.is_complex)
        if self.index >= len(problem.links):
            raise Unsupported("the edit has removed the link")
        return problem

    def target_of(self, problem: Problem) -> Node:
        return problem.links[self.index].goals[0].target

    def sketched(self, edit: Edit) -> Node | None:
        """The edited link, if its sketch can be put in without reading the formula again."""
        span = edit.changes[0][:2]
        if not (edit.sketch and self.points and span in self._spans):
            return None
        try:
            sketch = read_sketch(edit.sketch, self._notation)
        except InputError:
            return None
        sketch = self._setting.expand(sketch).substitute(dict(self.goal.solved))
        return None if "plusminus" in sketch.ops else with_sketch(self.goal.target, span, sketch)

    def compared(self, target: Node, point: Point, digits: int = DIGITS) -> Comparison | None:
        if target.op != "relation":
            return None
        effort = Effort(digits, work=self._work * digits)
        return compare_at(self.evaluator, target, point, effort)

    def sides(self, target: Node, point: Point) -> tuple[acb, acb] | None:
        found = self.compared(target, point)
        with ctx.workprec(BITS):
            return (acb(found.sides[0]), acb(found.sides[1])) if found else None

    def passes(self, problem: Problem) -> bool:
        if self.points:
            return self.holds(self.target_of(problem))
        return bool(screen(replace(problem, links=(problem.links[self.index],)), (6, 2)))

    def holds(self, target: Node) -> bool:
        if not self.is_equation or printed_side(target):
            try:
                return all(
                    try_statement(self.evaluator, target, p, True).holds for p in self.points
                )
            except (Unsupported, KeyError):
                return False
        if self.goal.is_costly:
            rough = self.compared(target, self.points[0], ROUGH_DIGITS)
            if not (rough and rough.agrees):
                return False
        agreed = False
        for point in self.points:
            found = self.compared(target, point)
            if found and not found.agrees:
                return False
            if not found and self.goal.is_costly:
                break
            agreed |= bool(found)
        return agreed


def _oddness(point: Point) -> int:
    sizes = [float(acb(value).abs_upper()) for value in point.values()]
    extreme = sum(not 0.1 < size < 9 or abs(size - 1) < 0.01 for size in sizes)
    return extreme + len(sizes) - len(set(sizes))
