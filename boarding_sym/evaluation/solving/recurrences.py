"""The terms of a recurrence, each computed once: exactly while they are short, then in balls."""

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.balls import Evaluator, Program
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.operations import MAX_EXACT_BITS
from boarding_sym.evaluation.solving.problems import NO_RULE, VARIABLE, rules_of
from boarding_sym.evaluation.solving.trajectories import MAX_BYTES, are_exact
from boarding_sym.evaluation.values import (
    Effort,
    Exhausted,
    Imprecise,
    NoValue,
    Point,
    Undefined,
    Value,
    as_integer,
)
from boarding_sym.tree import Node, constant

_FARTHEST = 1_100_000  # from the starting values
_GUARD_BITS = 64
_MOST_BITS = 300_000
_MOST_BITS_FOR_EACH_TERM = 200
_RECENT = 50  # terms that keep all their bits, unless a rule sums over earlier ones
_DEEPEST = 50


class _LostDigits(Exception):
    """The walk must start again with more bits."""


class Terms:
    """Its values are good to about ``bits``, measured against the terms next to them."""

    def __init__(self, problem: Node, point: Point, bits: int, avoid: frozenset[str]) -> None:
        self._rules, self._point, self._bits, self._avoid = rules_of(problem), point, bits, avoid
        self._evaluator = new_evaluator(constant("i") in problem.walk(), earlier=self._earlier)
        self._keeps_all = not problem.ops.isdisjoint({"sum", "product"})
        self.methods: set[str] = set()
        self._open: list[tuple[int, int]] = []
        self._begin(bits + _GUARD_BITS)

    def _begin(self, working: int) -> None:
        self._working, self.size = working, 0
        # For each sequence the terms from its first starting value on, and those before it.
        self._terms: list[tuple[list[Value], list[Value]]] = [([], []) for _ in self._rules]
        self._failures: dict[tuple[int, bool], NoValue] = {}

    def value(self, sequence: int, place: Value) -> Value:
        index = self._whole(place)
        while True:
            try:
                with ctx.workprec(self._working):
                    return self._term(sequence, index)
            except _LostDigits:
                self._begin(2 * self._working)

    @staticmethod
    def _whole(place: Value) -> int:
        if (index := as_integer(place)) is None:
            raise Undefined("an index is not a whole number")
        return index

    def _earlier(self, evaluator: Evaluator, node: Node) -> Program:
        sequence, index = int(node.name), evaluator.program(node.args[0])
        return lambda point: self._term(sequence, self._whole(index(point)))

    def _term(self, sequence: int, index: int) -> Value:
        offset = index - self._rules[sequence].first
        is_backward = offset < 0
        terms, position = self._terms[sequence][is_backward], -offset - 1 if is_backward else offset
        if position > _FARTHEST:
            raise Exhausted("the term is too far from the starting values")
        while len(terms) <= position:
            if failure := self._failures.get((sequence, is_backward)):
                raise failure.with_traceback(None)
            self._extend(sequence, is_backward, terms)
        return terms[position]

    def _extend(self, sequence: int, is_backward: bool, terms: list[Value]) -> None:
        rule = self._rules[sequence]
        index = rule.first + (-len(terms) - 1 if is_backward else len(terms))
        name = rule.label.replace(VARIABLE, str(index))
        formula = rule.backward if is_backward else rule.forward
        if not is_backward and len(terms) < len(rule.values):
            formula = rule.values[len(terms)]
        if formula == NO_RULE or (sequence, index) in self._open or len(self._open) > _DEEPEST:
            raise Undefined(f"{name} is needed, but does not follow from the starting values")
        self._open.append((sequence, index))
        try:
            terms.append(self._computed(formula, index, terms))
        except NoValue as failure:
            if len(self._open) > 1:
                raise
            kind = Undefined if isinstance(failure, Undefined) else Exhausted
            self._failures[sequence, is_backward] = kind(f"at {name}, {failure}")
            return
        finally:
            self._open.pop()
        self.size += _bytes_of(terms[-1])
        if len(terms) > _RECENT and not self._keeps_all:
            self._shorten(terms, -_RECENT - 1)

    def _computed(self, formula: Node, index: int, terms: list[Value]) -> Value:
        if self.size > MAX_BYTES:
            raise Exhausted("the terms take too much memory")
        outer = self._evaluator.effort
        self._evaluator.effort = Effort(self._working * 3 // 10, self._avoid, self.methods)
        try:
            value = self._evaluator.value(formula, {**self._point, VARIABLE: fmpq(index)})
        except Imprecise as failure:
            if not isinstance(failure, Exhausted):
                self._ask_for_more_bits(len(terms))
            raise
        finally:
            self._evaluator.effort = outer
        if isinstance(value, fmpq):
            return (
                value if value.height_bits() <= max(MAX_EXACT_BITS, self._working) else acb(value)
            )
        if value.rel_accuracy_bits() < self._bits:
            # A term that is zero, or nearly, has lost nothing if those before it are larger.
            size = max(acb(term).abs_lower() for term in (value, *terms[-2:]))
            if not value.rad() <= size * arb(2) ** -self._bits:
                self._ask_for_more_bits(len(terms))
        return value

    def _ask_for_more_bits(self, count: int) -> None:
        """Unless so many have not helped that the term is likely to be exactly zero."""
        most = 4 * self._bits + _MOST_BITS_FOR_EACH_TERM * (count + 10)
        if self._working < min(most, _MOST_BITS) and not self.methods and are_exact(self._point):
            raise _LostDigits

    def _shorten(self, terms: list[Value], position: int) -> None:
        if isinstance(term := terms[position], acb) and self._working > 4 * self._bits:
            with ctx.workprec(self._bits + _GUARD_BITS):
                terms[position] = +term
            self.size += _bytes_of(terms[position]) - _bytes_of(term)


def _bytes_of(value: Value) -> int:
    return 100 + (value.height_bits() // 4 if isinstance(value, fmpq) else value.bits() // 8)
