"""The solution of an initial value problem, walked once and then read at any place on the way."""

from bisect import bisect_left
from functools import partial, reduce

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.operations import NOT_REAL
from boarding_sym.evaluation.solving.graph import Graph, near
from boarding_sym.evaluation.solving.problems import VARIABLE, FirstOrderSystem
from boarding_sym.evaluation.solving.singular_start import singular_step
from boarding_sym.evaluation.solving.stepping import State, Step, Stepper
from boarding_sym.evaluation.solving.taylor import Taylor
from boarding_sym.evaluation.values import (
    Exhausted,
    Imprecise,
    Point,
    Undefined,
    Value,
    exact_middle,
)
from boarding_sym.evaluation.work import ELEMENTARY
from boarding_sym.tree import Node

MAX_BYTES = 150_000_000
_STEPS_FOR_ONE_VALUE = 2000
_GUARD_BITS = 32
_MOST_LOST_BITS = 3000
_SHORTEST_STEP = -30  # as a power of 2, against the distance that has been covered
_SHORTEST_FIRST_STEP = -200
# The derivatives of a special function may nest as deeply as the order is high.
_ORDER_WITH_SPECIAL_FUNCTIONS = 64


def are_exact(point: Point) -> bool:
    return all(isinstance(value, fmpq) or value.is_exact() for value in point.values())


class Trajectory:
    """Its values are good to about ``bits``, measured against the largest of its functions."""

    def __init__(self, problem: Node, point: Point, bits: int, avoid: frozenset[str]) -> None:
        self._system = FirstOrderSystem.of(problem)
        self._graph = Graph(problem, VARIABLE, point)
        self._graph.restart(point, avoid)
        self.methods = self._graph.methods
        self._bits = bits
        self._walks: dict[int, _Walk] = {}

    @property
    def size(self) -> int:
        """About how many bytes it holds."""
        return sum(walk.size for walk in self._walks.values())

    def value(self, index: int, place: Value) -> Value:
        """Of one function. The place may be a wide real ball."""
        bits = self._bits + 4 * _GUARD_BITS
        with ctx.workprec(max(bits, ctx.prec)):
            offset = place - self._graph.fixed(self._system.start, bits)
        if offset == 0:
            return self._graph.fixed(self._system.values[index], bits)
        if isinstance(offset, fmpq):
            low = high = offset
        elif offset.imag.is_zero() and offset.is_finite():
            middle, radius = exact_middle(offset), exact_middle(offset.real.rad())
            low, high = middle - radius, middle + radius
        else:
            raise Imprecise("the solution is known only at real places")
        parts = self._read(1, index, low, high) if high > 0 else []
        parts += self._read(-1, index, -high, -low) if low < 0 else []
        return acb(reduce(arb.union, parts))

    def _read(self, direction: int, index: int, low: fmpq, high: fmpq) -> list[arb]:
        """A walk that has lost its guard bits starts again with more."""
        walk = self._walks.get(direction) or self._begun(direction, _GUARD_BITS)
        allowed = 2 * len(walk.steps) + _STEPS_FOR_ONE_VALUE
        while not walk.reaches(high, allowed):
            walk = self._begun(direction, min(3 * walk.guard + 32, _MOST_LOST_BITS))
        return walk.read(index, low, high)

    def _begun(self, direction: int, guard: int) -> "_Walk":
        self._walks[direction] = _Walk(self._system, self._graph, direction, self._bits, guard)
        return self._walks[direction]


class _Walk:
    """The steps in one direction. ``_ends`` has the distance from the start after each."""

    def __init__(
        self, system: FirstOrderSystem, graph: Graph, direction: int, bits: int, guard: int
    ) -> None:
        self.guard, self._direction, self._label = guard, direction, system.label
        self._bits = bits + guard + _GUARD_BITS
        order = max((bits + guard) // 3, 20)
        calls = {n.name for slope in system.slopes for n in slope.walk() if n.op == "call"}
        if not calls <= ELEMENTARY:
            order = min(order, _ORDER_WITH_SPECIAL_FUNCTIONS)
        with ctx.workprec(self._bits):
            given = [acb(graph.fixed(n, self._bits)) for n in (system.start, *system.values)]
            if not all(value.imag.is_zero() for value in given):
                raise Undefined(NOT_REAL)
            self._start, *values = (value.real for value in given)
            fixed = partial(graph.fixed, bits=self._bits)
            taylor = Taylor(system.slopes, fixed)
        self._singular_step = partial(
            singular_step, system, fixed, values, direction, bits + guard, order
        )
        self._state = State.holding(values)
        self._stepper = Stepper(taylor, direction, bits + guard, order)
        self._step_size = len(values) * order * (64 + self._bits // 8)
        self.steps: list[Step] = []
        self._ends = [fmpq(0)]
        self._failure = ""
        # Digits that a parameter or an estimate lacks cannot be won back by starting again.
        self._may_restart = guard < _MOST_LOST_BITS and are_exact(graph.point) and not graph.methods
        self._most_lost = guard if self._may_restart else bits + guard - 16

    @property
    def size(self) -> int:
        return len(self.steps) * self._step_size

    def reaches(self, distance: fmpq, most_steps: int) -> bool:
        """False if more guard bits are needed. Raises Exhausted if they would not help."""
        while self._ends[-1] < distance:
            if not self._failure and (len(self.steps) >= most_steps or self.size > MAX_BYTES):
                self._failure = "it takes too many steps"
            if self._failure:
                where = near([self._start + self._direction * self._ends[-1]]).removeprefix("near ")
                raise Exhausted(
                    f"the solution was not followed beyond {self._label} = {where}: {self._failure}"
                )
            if self.steps and self.steps[-1].lost_bits > self._most_lost:
                if self._may_restart:
                    return False
                self._failure = "too many digits are lost"
            else:
                self._advance()
        return True

    def _advance(self) -> None:
        covered = self._ends[-1]
        size = covered.p.bit_length() - covered.q.bit_length()
        least = size + _SHORTEST_STEP if covered else _SHORTEST_FIRST_STEP
        with ctx.workprec(self._bits):
            found = self._stepper.step(self._start + self._direction * covered, self._state, least)
            if not found and not covered and self._start.is_zero():
                found = self._singular_step()
        if not found:
            self._failure = "the equation or its solution may be singular there"
            return
        step, self._state = found
        self.steps.append(step)
        self._ends.append(covered + abs(step.length))

    def read(self, index: int, low: fmpq, high: fmpq) -> list[arb]:
        """Balls that together hold the function between two distances from the start."""
        found = []
        with ctx.workprec(self._bits):
            for at in range(
                max(bisect_left(self._ends, low), 1), bisect_left(self._ends, high) + 1
            ):
                begin, step = self._ends[at - 1], self.steps[at - 1]
                time = arb(min(high, self._ends[at]) - begin)
                if low != high:
                    time = time.union(arb(max(low, begin) - begin))
                found.append(step.polynomials[index](time * self._direction) + step.errors[index])
        return found
