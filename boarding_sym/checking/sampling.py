"""Seeded points of a goal's domain: simple ones first, then spread out and near its edges."""

import math
import random
from collections.abc import Iterator

from flint import acb, arb, ctx, fmpq

from boarding_sym.checking.goals import Goal
from boarding_sym.checking.landmarks import turning_expressions, zeros
from boarding_sym.evaluation.balls import Evaluator, exact_number, infinity_sign
from boarding_sym.evaluation.values import Effort, NoValue, Point, Value, exact_middle
from boarding_sym.tree import Node, subtract

SIMPLE = [
    exact_number(text)
    for text in [
        "1",
        "2",
        "3",
        "0.5",
        "-1",
        "0",
        "-2",
        "4",
        "0.25",
        "5",
        "-0.5",
        "1.5",
        "10",
        "0.1",
        "0.75",
        "-3",
        "0.9",
        "100",
    ]
]
SIMPLE_ROUNDS = 7
ROOT_BITS = 400
_BITS = 256


class Sampler:
    def __init__(self, goal: Goal, evaluator: Evaluator, seed: int = 0) -> None:
        self.goal, self.evaluator, self.random = goal, evaluator, random.Random(seed)
        self.integers, self.complex_letters = goal.letters_in("N", "Z"), goal.letters_in("C")
        self.letters = sorted(goal.letters, key=lambda name: (name not in self.integers, name))
        self.rounds = SIMPLE_ROUNDS if seed else 0
        self.is_gentle = goal.is_costly or bool(goal.target.ops & {"sum", "product"})
        self.unsettled = 0  # how often the balls could not tell whether a condition holds
        self.follows_a_curve = False
        self._seen: set[str] = set()
        self._edges = [edge for condition in goal.domain for edge in _edges(condition)]
        self._turns: list[Node] | None = None
        self._known_marks: dict[tuple[int, str, str], list[fmpq]] = {}

    def points(self, attempts: int) -> Iterator[Point]:
        """Distinct points, from at most so many attempts."""
        for _ in range(attempts if self.letters else 1):
            with ctx.workprec(_BITS):
                self.evaluator.effort = Effort()
                found = self._draw()
            self.rounds += 1
            for point in found:
                if (key := repr(sorted(point.items(), key=lambda pair: pair[0]))) not in self._seen:
                    self._seen.add(key)
                    yield point

    def admits(self, point: Point) -> bool:
        with ctx.workprec(_BITS):
            return all(self._holds(condition, point) for condition in self.goal.domain)

    def _holds(self, condition: Node, point: Point) -> bool:
        try:
            truth = self.evaluator.truth(condition, point)
        except NoValue:
            return False
        self.unsettled += truth is None
        return truth is True

    def _draw(self) -> list[Point]:
        letters = list(self.letters)
        equation = self._equation()
        self.follows_a_curve |= equation is not None
        if equation or self.rounds % 3 == 2:
            self.random.shuffle(letters)
        point: Point = {}
        pending = [c for c in self.goal.domain if c is not equation]
        if not all(self._holds(c, point) for c in pending if not c.letters):
            return []
        unknown = self._unknown(equation, letters) if equation else None
        for place, name in enumerate(n for n in letters if n != unknown):
            ready = [c for c in pending if name in c.letters and c.letters <= {name, *point}]
            for value in self._candidates(name, place, point):
                point[name] = value
                if all(self._holds(condition, point) for condition in ready):
                    break
            else:
                return []
        if not (equation and unknown):
            return [point]
        with ctx.workprec(2 * ROOT_BITS):
            roots = zeros(self.evaluator, subtract(*equation.args), unknown, point, ROOT_BITS)
        solutions = [
            {**point, unknown: root} for root in sorted(roots, key=lambda r: isinstance(r, acb))
        ]
        others = [c for c in self.goal.domain if c not in self._branches(equation)]
        return [
            p
            for p in solutions
            if self._is_defined(equation, p) and all(self._holds(c, p) for c in others)
        ]

    def _branches(self, equation: Node) -> list[Node]:
        return [
            c for c in self.goal.domain if c is equation or (c.op == "or" and equation in c.args)
        ]

    def _equation(self) -> Node | None:
        """An equation of the domain that could not be solved beforehand."""
        for condition in self.goal.domain:
            option = (
                self.random.choice(condition.args)
                if condition.op == "or" and condition.args
                else condition
            )
            if option.op == "relation" and option.name in ("=", "define") and option.letters:
                return option
        return None

    def _unknown(self, equation: Node, letters: list[str]) -> str:
        return min(
            (name for name in letters if name in equation.letters), key=self.integers.__contains__
        )

    def _is_defined(self, equation: Node, point: Point) -> bool:
        try:
            return self.evaluator.truth(equation, point) is not False
        except NoValue:
            return False

    def _candidates(self, name: str, place: int, point: Point) -> Iterator[Value]:
        whole = name in self.integers
        if self.rounds < SIMPLE_ROUNDS:
            start = (self.rounds + place) % SIMPLE_ROUNDS
            simple = [
                value for value in SIMPLE[start:] + SIMPLE[:start] if value.q == 1 or not whole
            ]
            if name in self.complex_letters and self.rounds % 4 != 3:
                yield from (acb(value, SIMPLE[(start + 3) % 5]) for value in simple)
            yield from simple
        if whole and len(self.letters) == 1 and self.rounds % 2:
            yield fmpq(self.rounds // 2)
        marks: list[fmpq] | None = None
        for attempt in range(14):
            if attempt > 2 or self.random.random() < 0.5:
                marks = self._landmarks(name, point) if marks is None else marks
            value = (
                self._near(marks)
                if marks and self.random.random() < 0.8
                else self._anywhere(whole, point)
            )
            if whole:
                yield fmpq(value.floor() + (self.random.choice((0, 0, 1)) if value.q > 1 else 0))
            elif name in self.complex_letters and self.random.random() < 0.8:
                yield self._complex(value)
            else:
                yield value

    def _complex(self, real: fmpq) -> acb:
        """Binary fractions, so that the point is exact."""
        parts = (real, self._anywhere(False, {}))
        return acb(*(arb(fmpq((part * 256).floor(), 256)) for part in parts))

    def _anywhere(self, whole: bool, point: Point) -> fmpq:
        chance, pick = self.random.random(), self.random
        sign = pick.choice((1, 1, -1))
        if whole:
            return fmpq(
                sign
                * pick.randint(
                    0, 9 if chance < 0.7 else 24 if self.is_gentle or chance < 0.9 else 3000
                )
            )
        others = [value for value in point.values() if isinstance(value, fmpq)]
        if chance < 0.08 and others:
            return sign * pick.choice(others)
        if chance < 0.2:
            return pick.choice(SIMPLE)
        decades = (
            pick.uniform(-0.9, 0.9)
            if self.goal.is_costly or chance < 0.6
            else pick.uniform(-3, 3)
            if chance < 0.85
            else pick.uniform(-9, 12)
        )
        return sign * _decimal(10**decades, 2 if self.goal.is_costly else 4)

    def _near(self, marks: list[fmpq]) -> fmpq:
        pick = self.random
        index = pick.randrange(len(marks))
        mark, chance = marks[index], pick.random()
        if chance < 0.15 and mark.q < 10**6:
            return mark
        if chance < 0.6 and len(marks) > 1:
            other = marks[index - 1 if index else 1]
            gap = abs(other - mark)
            return _rounded(
                mark + (other - mark) * _decimal(pick.uniform(0.02, 0.98), 3), gap / 1000
            )
        decades = (
            pick.uniform(-1, 0.7)
            if self.goal.is_costly or pick.random() < 0.5
            else pick.uniform(-12, 3)
        )
        offset = _decimal(10**decades, 2)
        return _rounded(mark + pick.choice((1, -1)) * offset, offset / 10)

    def _landmarks(self, name: str, point: Point) -> list[fmpq]:
        if self._turns is None:
            self._turns = turning_expressions(self.goal.target)[:24]
        expressions = self._edges + (self._turns if self.random.random() < 0.6 else [])
        marks = set()
        for expression in expressions:
            if name in expression.letters and expression.letters <= {name, *point}:
                others = {letter: point[letter] for letter in sorted(expression.letters - {name})}
                key = (id(expression), name, repr(others))
                scan = not others or self.random.random() < 0.1
                if key not in self._known_marks:
                    roots = zeros(self.evaluator, expression, name, others, 64, scan)
                    self._known_marks[key] = [*map(exact_middle, roots)]
                marks.update(self._known_marks[key])
        if self.random.random() < 0.15 and not self.is_gentle:
            marks.update(
                exact_number(n.name)
                for n in self.goal.target.walk()
                if n.op == "number" and len(n.name) < 30
            )
        limit = 10**3 if self.is_gentle and name in self.integers else 10**40
        return sorted(mark for mark in marks if abs(mark) < limit)


def _edges(condition: Node) -> Iterator[Node]:
    for node in condition.walk():
        if node.op == "relation" and not any(map(infinity_sign, node.args)):
            for inner, other in (node.args, node.args[::-1]):
                if inner.op == "call" and inner.name == "abs":
                    yield from (subtract(inner.args[0], other), Node("add", (inner.args[0], other)))
                    break
            else:
                yield subtract(*node.args)
    yield from turning_expressions(
        Node("and", condition.args if condition.op in ("relation", "member") else ())
    )


def _decimal(size: float, digits: int) -> fmpq:
    places = digits - 1 - math.floor(math.log10(size))
    return round(size * 10.0**places) / fmpq(10) ** places


def _rounded(value: fmpq, tolerance: fmpq) -> fmpq:
    """A short decimal within the tolerance."""
    scale = fmpq(10) ** max(
        0, math.ceil((tolerance.q.bit_length() - tolerance.p.bit_length() + 1) * 0.302)
    )
    return fmpq((value * scale).round()) / scale
