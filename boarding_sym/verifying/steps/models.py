"""Instances that satisfy a line's premises, and how the line fares on them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import islice
from typing import Protocol

from flint import acb, ctx, fmpq

from boarding_sym.budget import OutOfWork, ceiling
from boarding_sym.evaluation.balls import Evaluator, infinity_sign
from boarding_sym.evaluation.calculus import is_costly, new_evaluator, screening_evaluator
from boarding_sym.evaluation.values import Effort, NoValue, Point, Unsupported, Value
from boarding_sym.semantics.names import ARITHMETIC, is_smooth, size, subscript_letters
from boarding_sym.tree import Node, conjuncts, constant, number
from boarding_sym.verifying.preparing.domains import implied_sets, room_for_shown_terms
from boarding_sym.verifying.preparing.factors import factors_outside
from boarding_sym.verifying.preparing.plus_minus import readings_of_signs
from boarding_sym.verifying.refuting.comparison import (
    BITS,
    FAULTS,
    ROUGH_DIGITS,
    agreement,
    compare_at,
)
from boarding_sym.verifying.refuting.draws import REGIMES, draw, regime
from boarding_sym.verifying.refuting.newton import Convergence, newton, pivots
from boarding_sym.verifying.steps.rewriting import Rewriter

DIGITS = 10
ATTEMPTS = 24  # draws for one point, to meet the stated conditions
WORK = 12_000  # for one comparison, in values of integrands and terms
MAX_WORK = 400_000  # and in units of ``budget``, which counts what those values cost
_QUICK = Convergence(24, 1e-24, 1e-24)


class View(Protocol):
    """Turns statements about any objects into relations between numbers."""

    is_formal: bool
    notes: tuple[str, ...]
    spent: int  # in steps of the evaluator
    freedom: int  # the choices that it has made itself

    def relations(self, statement: Node) -> list[Node]: ...

    def shown(self, letter: str) -> str | None: ...

    def drawn(self, relation: Node) -> dict[str, str]: ...


class Standing(Enum):
    HOLDS = auto()
    POSITIVE = auto()  # holds wherever the letters are positive
    WHOLE = auto()  # holds where the letters that count are whole
    PARTLY = auto()
    FAILS = auto()
    UNKNOWN = auto()

    @property
    def holds(self) -> bool:
        return self in (Standing.HOLDS, Standing.POSITIVE, Standing.WHOLE)


@dataclass(frozen=True)
class Probe:
    """The line at one point: the first of its relations that fails there, or else its last."""

    index: int
    point: Point
    relation: Node
    sides: tuple[Value, Value]
    agrees: bool

    @property
    def is_positive(self) -> bool:
        return all(acb(value).real > 0 for value in self.point.values())

    @property
    def is_special(self) -> bool:
        """Whether a letter is 0 or 1 here, or equals another, so that a slip may not show."""
        values = [*self.point.values()]
        return any(value in (0, 1, *values[:place]) for place, value in enumerate(values))

    @property
    def is_void(self) -> bool:
        return all(acb(side).abs_lower() < 1e-20 for side in self.sides)


class Model:
    """Raises one of FAULTS if the view cannot take the line or a premise."""

    def __init__(
        self, line: Node, rewriter: Rewriter, conditions: Sequence[Node], view: View
    ) -> None:
        self.view, self.rewriter, self.spent = view, rewriter, 0
        self.relations = self.lowered(line)
        self._states_a_zero = number(0) in line.args
        self.equations = [r for each in rewriter.equations for r in self._signed(each)]
        self.conditions = [*self._usable(conditions), *room_for_shown_terms(self._everything)]
        self.is_complex = constant("i") in self._everything.walk()
        self.is_costly = is_costly(self._everything)
        self.evaluator = new_evaluator(self.is_complex)
        self._points: dict[int, Point | None] = {}
        typed = [c for c in self.conditions if c.op == "member"]
        sets = implied_sets(self._everything, typed, frozenset())
        sets |= {c.args[0].name: c.name for c in typed}
        self.whole = {name for name, kind in sets.items() if kind in "NZ"}
        self.whole |= _compared_for_equality(self._everything)
        if any(map(is_costly, self.equations)):
            raise Unsupported("solving a premise with an integral or a series is too slow")

    @cached_property
    def _everything(self) -> Node:
        return Node("and", (*self.relations, *self.equations))

    def lowered(self, line: Node) -> list[Node]:
        before = self.view.spent
        try:
            return self._signed(self.rewriter.rewritten(line))
        finally:
            self.spent += 2 * size(line) + self.view.spent - before

    def _signed(self, statement: Node) -> list[Node]:
        signed = (
            part.args[0] if part.op == "or" else part for part in readings_of_signs(statement)
        )
        return [factors_outside(found) for each in signed for found in self.view.relations(each)]

    def _usable(self, conditions: Sequence[Node]) -> Iterator[Node]:
        for part in (part for condition in conditions for part in conjuncts(condition)):
            if part.op in ("relation", "member", "or") and part.name not in ("sim", "perp", "="):
                try:
                    yield from self.view.relations(self.rewriter.rewritten(part))
                except FAULTS:
                    continue

    @property
    def freedom(self) -> int:
        """How many letters are left to choose. With none, any two numbers are one slip apart."""
        return len(self._everything.letters) - len(self.equations) + self.view.freedom

    @property
    def has_a_lone_letter(self) -> bool:
        """True if a letter stands once in all, so that an equation is idle or the line is open."""
        relations = [each for each in self._everything.args if number(0) not in each.args]
        counts = Counter(node.name for node in self._everything.walk() if node.op == "symbol")
        plain = (each for each in relations if each.ops <= ARITHMETIC | {"relation"})
        return any(counts[name] == 1 for each in plain for name in each.letters)

    def point(self, index: int) -> Point | None:
        if index not in self._points:
            with ctx.workprec(BITS):
                self._points[index] = self._find_point(index)
        return self._points[index]

    def _find_point(self, index: int) -> Point | None:
        letters = self._everything.letters.union(*(each.letters for each in self.conditions))
        for attempt in range(ATTEMPTS):
            point: Point = {n: draw(n, index, attempt, n in self.whole) for n in letters}
            if not self._admits(point):
                continue
            if not self.equations:
                return point
            unknowns = pivots(self.equations, self.whole, index // 2)
            try:
                found = newton(self._residuals, unknowns, point, _QUICK) if unknowns else None
            except FAULTS:
                return None
            solved = found[0] if found else None
            if solved and unknowns and len(letters) > len(unknowns):
                # At 0 or 1 many a wrong line holds.
                gaps = (acb(solved[name]) - value for name in unknowns for value in (0, 1))
                solved = None if any(gap.abs_upper() < 1e-15 for gap in gaps) else solved
            if solved and self._admits(solved):
                return solved
            if not solved or attempt > 8:
                return None
        return None

    def cancels(self, letter: str) -> bool:
        """True if the sides keep their difference or ratio as a letter moves under the premises."""
        first = self.first
        if first is None or letter not in first.point or letter in self.whole:
            return False
        with suppress(*FAULTS), ctx.workprec(BITS):
            moved: Point | None = first.point | {letter: first.point[letter] * fmpq(33, 32)}
            if self.equations:
                unknowns = pivots(self.equations, {letter, *self.whole}, 0)
                found = newton(self._residuals, unknowns, moved or {}, _QUICK) if unknowns else None
                moved = found[0] if found else None
            if other := moved and self.sides(first.relation, moved):
                (a, b), (c, d) = first.sides, other
                return bool(agreement(a + d, b + c) or agreement(a * d, b * c))
        return False

    def sides(self, relation: Node, point: Point) -> tuple[Value, Value] | None:
        effort = Effort(DIGITS, work=WORK)
        found = compare_at(self.evaluator, relation, point, effort)
        self.spent += WORK - effort.work + 20
        return found.sides if found else None

    def _admits(self, point: Point) -> bool:
        for condition in self.conditions:
            try:
                if not self.evaluator.truth(condition, point):
                    return False
            except NoValue:
                return False
            except FAULTS:
                continue
        return True

    def _residuals(self, point: Point) -> list[acb]:
        self.evaluator.effort = Effort(DIGITS, work=WORK)
        self.spent += sum(map(size, self.equations)) // 10
        pairs = (
            [self.evaluator.value(side, point) for side in each.args] for each in self.equations
        )
        return [acb(left - right) for left, right in pairs]

    @cached_property
    def _rough(self) -> Evaluator:
        return screening_evaluator(self.is_complex)

    def probe(self, relations: Sequence[Node], index: int, rough: bool = False) -> Probe | None:
        """None where a side has no value, or the sides are too close to call."""
        if (point := self.point(index)) is None:
            return None
        evaluator = self._rough if rough and self.is_costly else self.evaluator
        probe = None
        for relation in relations:
            if any(map(infinity_sign, relation.args)):
                return None
            if missing := relation.letters - point.keys():
                point = point | {name: draw(name, index) for name in missing}
            effort = Effort(ROUGH_DIGITS if rough else DIGITS, work=WORK)
            try:
                with ceiling(work=MAX_WORK):
                    found = compare_at(evaluator, relation, point, effort)
            except OutOfWork:  # another point would take as long
                found, effort.work = None, -4 * WORK
            self.spent += WORK - effort.work + 20
            if found is None or found.agrees is None:
                return None
            probe = Probe(index, point, relation, found.sides, found.agrees)
            if not found.agrees:
                break
        return probe

    def probes(self, relations: Sequence[Node], count: int = len(REGIMES)) -> Iterator[Probe]:
        """Where few of the usual points lie in the domain, as many again are tried."""
        found, before = 0, self.spent
        for index in range(max(count, 2 * len(REGIMES))):
            is_hopeless = index > 3 and not any(self._points.values())
            if (index >= count and found > 2) or is_hopeless or self.spent - before > 4 * WORK:
                return
            if probe := self.probe(relations, index):
                found += 1
                yield probe
            if not self._everything.letters and not any(r.letters for r in relations):
                return

    @cached_property
    def first(self) -> Probe | None:
        return next(self.probes(self.relations), None)

    @property
    def is_wiped_out(self) -> bool:
        """True if both sides vanish wherever they are tried, though neither is written as 0."""
        if self._states_a_zero or not (self.first and self.first.is_void):
            return False
        return all(probe.is_void for probe in self.probes(self.relations))

    def turn_to_a_failure(self) -> None:
        self.first = next((p for p in self.probes(self.relations) if not p.agrees), self.first)

    def looks_true(self) -> bool:
        """A glance. What is not smooth may hold for small letters or for large ones alone."""
        if self.first is None or self.first.agrees:
            return self.first is not None
        if self.is_costly or (all(map(is_smooth, self.relations)) and not self._has_waves):
            return False
        return any(p.agrees for i in (1, 4) if (p := self.probe(self.relations, i)))

    @cached_property
    def _has_waves(self) -> bool:
        return constant("pi") in self._everything.walk()

    def standing(self, relations: Sequence[Node] | None = None) -> Standing:
        probes = self.probes(self.relations if relations is None else relations)
        tried = list(islice(probes, 4) if self.is_costly and not self._has_waves else probes)
        held = [probe for probe in tried if probe.agrees]
        failed = [probe for probe in tried if not probe.agrees]
        if failed and all(acb(side).abs_lower() > 0 for probe in failed for side in probe.sides):
            held = [probe for probe in held if not probe.is_void]
        if not held:
            return Standing.FAILS if failed else Standing.UNKNOWN
        if failed and all(probe.is_special for probe in held) and len(failed) >= len(held):
            is_whole = sum(regime(probe.index) == "whole" for probe in held) > 1
            if not is_whole or any(regime(probe.index) == "whole" for probe in failed):
                return Standing.FAILS
        if len(held) < 2 and (self._everything.letters or held[0].relation.letters):
            return Standing.PARTLY if failed else Standing.UNKNOWN
        if not failed:
            return Standing.HOLDS
        if not any(p.is_positive for p in failed) and sum(p.is_positive for p in held) > 1:
            return Standing.POSITIVE
        whole = [probe.agrees for probe in tried if regime(probe.index) == "whole"]
        is_whole = len(whole) > 1 and all(whole) and len(held) == len(whole)
        return Standing.WHOLE if is_whole else Standing.PARTLY

    def described(self, probe: Probe) -> dict[str, Value]:
        letters = probe.relation.letters.union(*(each.letters for each in self.equations))
        named = ((self.view.shown(letter), probe.point[letter]) for letter in sorted(letters))
        return {name: value for name, value in named if name}


def _compared_for_equality(tree: Node) -> set[str]:
    """The indices of Kronecker's delta, which would never be equal at a random point."""
    cases = (node for node in tree.walk() if node.op == "cases") if "cases" in tree.ops else ()
    tests = (test for node in cases for test in node.args[1::2] if test.name == "=")
    pairs = (test.args for test in tests if all(side.op == "symbol" for side in test.args))
    compared = {side.name for pair in pairs for side in pair}
    # Where i = j, the letters a_i and a_j would have to be equal too.
    return set() if any(compared & subscript_letters(name) for name in tree.letters) else compared
