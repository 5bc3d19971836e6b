"""Seeded points of a goal's domain: simple ones first, then spread out and near its edges."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from itertools import groupby, islice, product

from flint import acb, ctx, fmpq

from boarding_sym.budget import Budget
from boarding_sym.evaluation.balls import Evaluator, exact_number, infinity_sign
from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.singularities import has_jumps
from boarding_sym.evaluation.values import Effort, NoValue, Point, Value, exact_middle
from boarding_sym.tree import Node, number, subtract
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.refuting.critical import critical_expressions
from boarding_sym.verifying.refuting.draws import SIMPLE, Draws
from boarding_sym.verifying.refuting.landmarks import (
    EVERYWHERE,
    Range,
    is_slow_far_out,
    size_of,
    turning_expressions,
    zeros,
)

SIMPLE_ROUNDS = 7
TRIES = 14  # values for one letter before the point is given up
ROOT_BITS = 400
CRITICAL_BITS = 1500  # a limit is approached far more closely than ROOT_BITS would allow
_BITS = 256
_BASES = (fmpq(-2), fmpq(3))
_EXPONENTS = (fmpq(2), fmpq(1, 2), fmpq(3), fmpq(-2))
_FARTHEST = fmpq(10**40)

_Marks = list[tuple[float, fmpq]]  # floats are quicker to compare
_Marking = tuple[Node, list[str], dict[Hashable, _Marks]]  # with its other letters and known zeros


class Sampler:
    """Letters get their values one by one, each under the conditions that it completes."""

    def __init__(self, goal: Goal, evaluator: Evaluator, seed: int = 0) -> None:
        self.goal, self.evaluator = goal, evaluator
        self.integers, self.complex_letters = goal.letters_in("N", "Z"), goal.letters_in("C")
        self.unsettled = 0  # how often the balls could not tell whether a condition holds
        self.follows_a_curve = False
        self.misses_roots = False  # only real roots are sought
        self._letters = sorted(goal.letters, key=lambda name: (name not in self.integers, name))
        self._rounds = SIMPLE_ROUNDS + 1 if seed else 0
        has_sums = bool(goal.target.ops & {"sum", "product"})
        is_slow = goal.is_costly or any(map(is_slow_far_out, goal.target.walk()))
        self._draws = Draws(seed, mild_reals=is_slow, mild_integers=is_slow or has_sums)
        self._seen: set[Hashable] = set()
        self._known_marks: dict[tuple[Node, str], dict[Hashable, _Marks]] = {}
        self._marking = cache(self._expressions_in)

    def points(self, attempts: int) -> Iterator[Point]:
        """Distinct points, from at most so many attempts."""
        for _ in range(attempts if self._letters else 1):
            self.evaluator.effort = Effort()
            with ctx.workprec(_BITS):
                found = self._draw()
            self._rounds += 1
            for point in found:
                if (key := tuple([_key(point[name]) for name in self._letters])) not in self._seen:
                    self._seen.add(key)
                    yield point

    def landmark_points(self, start: Point, budget: Budget) -> Iterator[tuple[Point, Node | None]]:
        """The start moved onto each landmark, with the expression that is zero there, if one is.

        The letters move one at a time, and then all together.
        """
        together, target = dict(start), self.goal.target
        # Only such a claim can fail at one point and hold all around it.
        scan = target.name != "=" or has_jumps(target) or "cases" in target.ops
        turns = [] if self.goal.is_costly and not scan else self._turns + self._steps(start)
        for name in self._letters:
            marks: list[tuple[Value, Node | None]] = []
            marks += [(mark, None) for mark in self._coincidences(name, start)]
            with ctx.workprec(2 * ROOT_BITS):
                for turn in (turn for turn in turns if name in turn.letters):
                    if budget.is_spent:
                        return
                    roots = zeros(
                        self.evaluator,
                        turn,
                        name,
                        start,
                        ROOT_BITS,
                        self._range(name) if scan else None,
                    )
                    together |= {name: roots[0]} if roots and turn.letters == {name} else {}
                    marks += [(root, turn) for root in sorted(roots, key=size_of)[:6]]
                for edge in (edge for edge in self._edges if edge.letters == {name}):
                    roots = zeros(self.evaluator, edge, name, {}, ROOT_BITS, scan=None)
                    marks += [(root, None) for root in roots]
            yield from (({**start, name: m}, turn) for m, turn in marks[:40] if size_of(m) < 1e40)
        yield together, None
        yield from ((point, None) for point in self._whole_powers(start))

    def critical_points(self, start: Point, budget: Budget) -> Iterator[Point]:
        """The start moved to where an integral, a series or a limit may leave its usual rule."""
        seen = {(name, repr(value)) for name, value in start.items()}
        for expression in critical_expressions(self.goal.target):
            for name in sorted(expression.letters):
                if budget.is_spent:
                    return
                with ctx.workprec(2 * CRITICAL_BITS):
                    roots = zeros(self.evaluator, expression, name, start, CRITICAL_BITS)
                points = [{**start, name: root} for root in sorted(roots, key=size_of)]
                for point in islice(filter(self.admits, points), 3):
                    if (name, repr(point[name])) not in seen and size_of(point[name]) < 1e9:
                        seen.add((name, repr(point[name])))
                        yield point

    def _steps(self, start: Point) -> list[Node]:
        """Expressions that are zero at the nearest steps of each floor."""
        found = []
        for node in self.goal.target.walk():
            if node.name in ("floor", "ceiling") and node.letters and node.letters <= start.keys():
                with suppress(NoValue), ctx.workprec(_BITS):
                    whole = int(exact_middle(self.evaluator.value(node, start)).floor())
                    found += [subtract(node.args[0], number(n)) for n in {0, 2, whole, whole + 1}]
        return list(dict.fromkeys(found))[:12]

    def _whole_powers(self, start: Point) -> Iterator[Point]:
        """A negative base has a real power only for whole exponents, which few draws are."""
        powers = (node for node in self.goal.target.walk() if node.op == "pow")
        pairs = [node.args for node in powers if node.args[0].letters and node.args[1].letters]
        raised = {name for _, exponent in pairs for name in exponent.letters} & start.keys()
        names = sorted(
            ({name for base, _ in pairs for name in base.letters} & start.keys()) | raised
        )
        if names and len(names) < 7 and not self.goal.is_costly:
            grid = [*product(*(_EXPONENTS if name in raised else _BASES for name in names))]
            for values in grid if len(grid) <= 64 else self._draws.sample(grid, 64):
                yield start | dict(zip(names, values, strict=True))

    def _coincidences(self, name: str, start: Point) -> list[Value]:
        """Values that the few, mild points of a costly goal would miss."""
        others = [start[other] for other in self._letters if other < name][:2]
        marks = [*others, *(-value for value in others)]
        if name in self.integers:
            return marks + self._literals[:6]
        if self.goal.is_costly:
            edges = (edge for edge in self._edges if edge.letters == {name})
            ends = [exact_middle(z) for e in edges for z in zeros(self.evaluator, e, name, {}, 64)]
            marks += [(50 * end).floor() / fmpq(50) + fmpq(s, 50) for end in ends for s in (-1, 1)]
            marks += [sign * (2 * max([fmpq(15), *self._literals]) + 1) for sign in (1, -1)]
        return marks

    def admits(self, point: Point) -> bool:
        with ctx.workprec(_BITS):
            return self._meets(self.goal.domain, point)

    def may_admit(self, point: Point, unsure_of: Node | None = None) -> bool:
        """Like ``admits``, but a point that seems to lie on a closed edge counts."""
        with ctx.workprec(_BITS):
            truths = ((self._truth(c, point), c) for c in self.goal.domain)
            return all(
                truth or (truth is None and (c.name in ("<=", ">=") or c is unsure_of))
                for truth, c in truths
            )

    def _truth(self, condition: Node, point: Point) -> bool | None:
        """A claim is judged as finely as this, so a point just outside must be seen to be."""
        try:
            truth = self.evaluator.truth(condition, point)
            if truth is None and not is_costly(condition):
                with ctx.workprec(CRITICAL_BITS):
                    return self.evaluator.truth(condition, point)
        except NoValue:
            return False
        return truth

    def _meets(self, conditions: Iterable[Node], point: Point) -> bool:
        for condition in conditions:
            truth = self._truth(condition, point)
            self.unsettled += truth is None
            if not truth:
                return False
        return True

    def _draw(self) -> list[Point]:
        letters = list(self._letters)
        source, equation = self._equation()
        if equation or self._rounds % 3 == 2:
            self._draws.shuffle(letters)
        conditions = [condition for condition in self.goal.domain if condition is not source]
        if equation is None:
            point = self._assign(letters, conditions)
            return [] if point is None else [point]
        self.follows_a_curve = True
        self.misses_roots |= bool(equation.letters & self.complex_letters)
        unknown = min((n for n in letters if n in equation.letters), key=self.integers.__contains__)
        known = self._assign([name for name in letters if name != unknown], conditions)
        if known is None:
            return []
        with ctx.workprec(2 * ROOT_BITS):
            roots = zeros(
                self.evaluator,
                subtract(*equation.args),
                unknown,
                known,
                ROOT_BITS,
                self._range(unknown),
            )
        points = ({**known, unknown: r} for r in sorted(roots, key=lambda r: isinstance(r, acb)))
        return [
            p
            for p in points
            if self._truth(equation, p) is not False and self._meets(conditions, p)
        ]

    def _equation(self) -> tuple[Node, Node] | tuple[None, None]:
        """A condition that could not be solved beforehand, and the equation picked from it."""
        for condition in self.goal.domain:
            option = (
                self._draws.choice(condition.args)
                if condition.op == "or" and condition.args
                else condition
            )
            if option.op == "relation" and option.name in ("=", "define") and option.letters:
                return condition, option
        return None, None

    def _assign(self, letters: list[str], conditions: list[Node]) -> Point | None:
        point: Point = {}
        if not self._meets((c for c in conditions if not c.letters), point):
            return None
        for place, name in enumerate(letters):
            known = {name, *point}
            ready = [c for c in conditions if name in c.letters and c.letters <= known]
            values = self._candidates(name, place, point)
            value = next((v for v in values if self._meets(ready, {**point, name: v})), None)
            if value is None:
                return None
            point[name] = value
        return point

    def _candidates(self, name: str, place: int, point: Point) -> Iterator[Value]:
        whole, draws = name in self.integers, self._draws
        if self._rounds < SIMPLE_ROUNDS:
            start = (self._rounds + place) % SIMPLE_ROUNDS
            simple = [v for v in SIMPLE[start:] + SIMPLE[:start] if v.q == 1 or not whole]
            if name in self.complex_letters and self._rounds % 4 != 3:
                yield from (acb(value, SIMPLE[(start + 3) % 5]) for value in simple)
            yield from simple
        if self._rounds == SIMPLE_ROUNDS:
            yield fmpq(1)  # where symmetric inequalities are tight
        if whole and len(self._letters) == 1 and self._rounds % 2:
            yield fmpq(self._rounds // 2)  # no small case is left out
        others = [value for value in point.values() if isinstance(value, fmpq)]
        landmarks: dict[tuple[bool, bool], list[fmpq]] = {}
        for attempt in range(TRIES):
            marks: list[fmpq] = []
            if attempt > 2 or draws.chance(0.4):
                kinds = draws.chance(0.15), draws.chance(0.6)
                if kinds not in landmarks:
                    landmarks[kinds] = self._landmarks(name, point, *kinds)
                marks = landmarks[kinds]
            if whole:
                yield draws.integer(marks)
            elif name in self.complex_letters and draws.chance(0.8):
                yield draws.complex_number(marks)
            else:
                yield draws.real(marks, others)

    @cached_property
    def _edges(self) -> list[Node]:
        return [edge for condition in self.goal.domain for edge in _edges_of(condition)]

    @cached_property
    def _turns(self) -> list[Node]:
        return turning_expressions(self.goal.target)[:24]

    @cached_property
    def _literals(self) -> list[fmpq]:
        digits = {node.name for node in self.goal.target.walk() if node.op == "number"}
        most = 4 if self._draws.mild_integers else 30
        return sorted((exact_number(text) for text in digits if len(text) < most), reverse=True)

    def _range(self, name: str) -> Range:
        """The bounds that the conditions put on a letter, where they are plain numbers."""
        lower, upper = [EVERYWHERE[0]], [EVERYWHERE[1]]
        for condition in self.goal.domain:
            if condition.op == "relation" and condition.name[0] in "<>":
                less, more = condition.args[:: 1 if condition.name[0] == "<" else -1]
                if less.op == "number" and (more.op, more.name) == ("symbol", name):
                    lower.append(exact_number(less.name))
                if more.op == "number" and (less.op, less.name) == ("symbol", name):
                    upper.append(exact_number(more.name))
        return max(lower), min(upper)

    def _landmarks(self, name: str, point: Point, literals: bool, turns: bool) -> list[fmpq]:
        marks = _sortable(self._literals) if literals and not self.goal.is_costly else []
        keys = {letter: _key(value) for letter, value in point.items()}
        for expression, others, known in self._marking(name, frozenset(point), turns):
            key = tuple([keys[letter] for letter in others])
            if key not in known:
                # A scan for roots is slow, and pays only if its result can be used again.
                scan = not others or self._draws.chance(0.1)
                fixed = {letter: point[letter] for letter in others}
                roots = zeros(
                    self.evaluator, expression, name, fixed, 64, self._range(name) if scan else None
                )
                known[key] = _sortable(map(exact_middle, roots))
            marks += known[key]
        return [mark for (_, mark), _ in groupby(sorted(marks))]

    def _expressions_in(self, name: str, given: frozenset[str], turns: bool) -> list[_Marking]:
        """Those whose zeros in the letter can be found once the given ones have values."""
        return [
            (each, sorted(each.letters - {name}), self._known_marks.setdefault((each, name), {}))
            for each in dict.fromkeys(self._edges + (self._turns if turns else []))
            if name in each.letters and each.letters <= {name, *given}
        ]


def _key(value: Value) -> Hashable:
    """A rational number is slow to hash and to print."""
    return (value.p, value.q) if isinstance(value, fmpq) else repr(value)


def _sortable(marks: Iterable[fmpq]) -> _Marks:
    return [(float(mark), mark) for mark in marks if abs(mark) < _FARTHEST]


def _edges_of(condition: Node) -> Iterator[Node]:
    """Expressions whose zeros bound the set where the condition holds."""
    for node in condition.walk():
        if node.op == "relation" and not any(map(infinity_sign, node.args)):
            inner, other = sorted(node.args, key=lambda side: side.name != "abs")
            if (inner.op, inner.name) == ("call", "abs"):
                yield from (subtract(inner.args[0], other), Node("add", (inner.args[0], other)))
            else:
                yield subtract(*node.args)
    if condition.op in ("relation", "member"):
        yield from turning_expressions(Node("and", condition.args))
