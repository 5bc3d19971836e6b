"""A bound on the continuation of a real function to a box of complex numbers.

A finite result shows that the function is analytic in the box. It may be very loose.
"""

import math
import operator
from functools import reduce

from flint import acb, arb, fmpq

from boarding_sym.evaluation import operations
from boarding_sym.evaluation.balls import compare, infinity_sign
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.solving.graph import Graph
from boarding_sym.evaluation.values import Imprecise, NoValue, Point, Value, as_integer
from boarding_sym.tree import Node, constant, number, subtract

_SEGMENTS = 16
_MAX_TERMS = 2000
_ROUGH_BITS = 60


def continued(graph: Graph, box: acb, bits: int) -> acb | None:
    """A ball that holds every value in the box, which lies across the real axis."""
    try:
        with graph.working_to(bits):
            return acb(_Continuation(graph, bits, {graph.letter: box}, {}).value(graph.expression))
    except NoValue:
        return None


def analytic_call(name: str, values: list[Value], is_real: bool) -> Value:
    """Away from its corners, a function of reals is continued as the branch that applies."""
    first, last = acb(values[0]).real, acb(values[-1]).real
    if is_real and name in ("max", "min") and not first.overlaps(last):
        return values[0] if (first > last) == (name == "max") else values[1]
    if name == "digamma" and first < 0:  # Arb's own has no value on any but the narrowest ball
        return (1 - acb(values[0])).digamma() - acb.pi() * acb(values[0]).cot_pi()
    if is_real and name in ("sign", "floor", "ceiling"):
        step = operations.enclose(FUNCTIONS[name], acb(first))
        if step.is_exact():
            return step
    return operations.apply(FUNCTIONS[name], values, Mode.ANALYTIC, is_real)


class _Continuation:
    """``boxes`` has the letters in which it must be analytic, and ``reals`` the bound others."""

    def __init__(self, graph: Graph, bits: int, boxes: Point, reals: Point) -> None:
        self.graph, self.bits, self.boxes, self.reals = graph, bits, boxes, reals

    def _with(self, letter: str, value: Value, is_box: bool) -> "_Continuation":
        boxes, reals = dict(self.boxes), dict(self.reals)
        (reals if is_box else boxes).pop(letter, None)
        (boxes if is_box else reals)[letter] = value
        return _Continuation(self.graph, self.bits, boxes, reals)

    def _varies(self, node: Node) -> bool:
        return not node.letters.isdisjoint(self.boxes)

    def value(self, node: Node) -> Value:
        if not self._varies(node):
            if node.letters.isdisjoint(self.reals):
                return self.graph.fixed(node, self.bits)
            return self.graph.evaluator.value(node, self.graph.point | self.reals)
        value = self._varying(node)
        if not acb(value).is_finite():
            raise Imprecise("the function may not be analytic here")
        return value

    def _varying(self, node: Node) -> Value:
        match node.op:
            case "symbol":
                return self.boxes[node.name]
            case "add" | "mul":
                combine = operator.add if node.op == "add" else operator.mul
                return reduce(combine, map(self.value, node.args))
            case "neg":
                return -self.value(node.args[0])
            case "div":
                return operations.divide(*map(self.value, node.args))
            case "pow" if node.args[0] == constant("e"):
                return acb(self.value(node.args[1])).exp()
            case "pow":
                return self._power(node.args[0], node.args[1], False)
            case "call" if node.name == "root":
                return self._power(node.args[0], Node("div", (number(1), node.args[1])), True)
            case "call":
                values = [self.value(arg) for arg in node.args]
                return analytic_call(node.name, values, not self.graph.is_complex)
            case "cases":
                pairs = zip(node.args[::2], node.args[1::2], strict=True)
                for piece in (piece for piece, condition in pairs if self._holds(condition)):
                    return self.value(piece)
            case "at":
                body, variable, place = node.args
                return self._with(variable.name, self.value(place), self._varies(place)).value(body)
            case "derivative":
                return self._derivative(*node.args)
            case "sum" | "product":
                return self._series(node)
            case "integral":
                return self._integral(node)
        raise Imprecise(f"this {node.op} is not continued")

    def _power(self, base: Node, exponent: Node, is_radical: bool) -> Value:
        odd_root = not self.graph.is_complex and (is_radical or not exponent.letters)
        return operations.power(self.value(base), self.value(exponent), odd_root, Mode.ANALYTIC)

    def _holds(self, condition: Node) -> bool:
        truth: bool | None = None
        if not self._varies(condition):
            truth = self.graph.evaluator.truth(condition, self.graph.point | self.reals)
        elif condition.op in ("and", "or"):
            truth = (all if condition.op == "and" else any)(map(self._holds, condition.args))
        elif condition.op == "not":
            truth = not self._holds(condition.args[0])
        elif condition.op == "relation" and not self.graph.is_complex:
            truth = compare(acb(acb(self.value(subtract(*condition.args))).real), condition.name)
        if truth is None:
            raise Imprecise("the box meets the border between two cases")
        return truth

    def _derivative(self, body: Node, variable: Node, order: Node) -> Value:
        """By Cauchy's estimate."""
        times = as_integer(self.value(order))
        if times is None or not 0 <= times <= 30:
            raise Imprecise("the order of a derivative is not a small natural number")
        place, radius = acb(self.value(variable)), max(acb(b).rad() for b in self.boxes.values())
        wider = self._with(variable.name, place + _square(radius), True)
        size = acb(wider.value(body)).abs_upper()
        return _square(size * math.factorial(times) / radius**times)

    def _series(self, node: Node) -> Value:
        body, variable, *ends = node.args
        first, last = (as_integer(self.value(end)) for end in ends)
        if first is None or last is None or not 0 <= last - first < _MAX_TERMS:
            raise Imprecise("only a short series is continued")
        terms = (
            self._with(variable.name, fmpq(k), False).value(body) for k in range(first, last + 1)
        )
        return reduce(operator.add if node.op == "sum" else operator.mul, terms)

    def _integral(self, node: Node) -> Value:
        body, variable, lower, upper = node.args
        if (body.letters - {variable.name}).isdisjoint(self.boxes):
            return self._integral_of_its_ends(node)
        if infinity_sign(lower) or infinity_sign(upper):
            raise Imprecise("an improper integral is not continued in a parameter")
        start, is_box = self.value(lower), self._varies(lower) or self._varies(upper)
        step = (self.value(upper) - start) / _SEGMENTS
        path = (start + step * acb(arb(k + 0.5, 0.5)) for k in range(_SEGMENTS))
        return step * sum(self._with(variable.name, t, is_box).value(body) for t in path)

    def _integral_of_its_ends(self, node: Node) -> Value:
        """The integral between real points, which may be improper, and the ways out from them."""
        body, variable, *ends = node.args
        total = acb(0)
        for index, sign in enumerate((-1, 1)):
            if self._varies(ends[index]):
                box = acb(self.value(ends[index]))
                centre = acb(box.real.mid())
                along = self._with(variable.name, box.union(centre), True).value(body)
                total += sign * (box - centre) * along
                ends[index] = number(centre.real.fmpq())
        with self.graph.working_to(_ROUGH_BITS):
            core = node.with_args(body, variable, *ends)
            return total + self.graph.evaluator.value(core, self.graph.point | self.reals)


def _square(radius: arb) -> acb:
    side = arb(0, radius.abs_upper())
    return acb(side, side)
