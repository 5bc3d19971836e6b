"""Derivatives and exact integrals of scalars, through unknown functions too.

A ``jet`` is a node for an unknown function, or one of its partial derivatives, at its arguments.
"""

from collections.abc import Sequence
from itertools import zip_longest

from flint import fmpq

from boarding_sym.budget import spend
from boarding_sym.evaluation.derivatives import corners_of, differentiate
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, call, constant, number, symbol
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    PART_WORK,
    ZERO,
    Scalar,
    as_scalar,
    as_tree,
    called,
    difference,
    is_zero,
    negated,
    power,
    product,
    quotient,
    rebuilt,
    substituted,
    total,
)

MAX_DEGREE = 60


def jet(function: str, arguments: Sequence[Scalar], orders: Sequence[int] = ()) -> Node:
    counts = ",".join(map(str, orders or [0] * len(arguments)))
    return Node("jet", tuple(map(as_tree, arguments)), f"{function}@{counts}")


def jet_parts(node: Node) -> tuple[str, tuple[int, ...]]:
    """The function, and how often it is differentiated in each argument."""
    function, _, counts = node.name.rpartition("@")
    return function, tuple(map(int, counts.split(",")))


class Slopes:
    """Derivatives by one letter or one jet, while the ``held`` functions do not move."""

    def __init__(self, variable: Node, held: frozenset[str] = frozenset()) -> None:
        self._variable, self._held = variable, held
        self._known: dict[int, tuple[Node, Scalar]] = {}

    def of(self, value: Scalar) -> Scalar:
        variable = self._variable
        if not isinstance(value, Node):
            return ZERO
        if (
            variable.name not in value.letters
            if variable.op == "symbol"
            else "jet" not in value.ops
        ):
            return ZERO
        if id(value) not in self._known:
            self._known[id(value)] = value, ONE if value == variable else self._rule(value)
        return self._known[id(value)][1]

    def _rule(self, node: Node) -> Scalar:
        args = [as_scalar(arg) for arg in node.args]
        match node.op:
            case "add" | "neg":
                return rebuilt(node, [self.of(arg) for arg in args])
            case "mul":
                moving = ((k, self.of(arg)) for k, arg in enumerate(args))
                return total(product((*args[:k], d, *args[k + 1 :])) for k, d in moving)
            case "div":
                top = difference(self.of(args[0]), product((node, self.of(args[1]))))
                return top if is_zero(top) else quotient(top, args[1])
            case "pow":
                return self._of_power(node, *args)
            case "call":
                return self._of_call(node, args)
            case "jet":
                return self._of_jet(node, args)
            case "integral" if self._passes_under(node):
                return self._of_integral(node, *args[2:])
        if self._variable.op != "symbol":
            raise Unsupported(f"this {node.op} is not differentiated by a function")
        place = symbol(self._variable.name + "'")
        body = as_tree(substituted([node], {self._variable.name: place})[0])
        return Node("at", (Node("derivative", (body, place, number(1))), place, self._variable))

    def _of_power(self, node: Node, base: Scalar, exponent: Scalar) -> Scalar:
        terms = []
        if not is_zero(inner := self.of(base)):
            terms.append(product((exponent, power(base, difference(exponent, ONE)), inner)))
        if not is_zero(inner := self.of(exponent)):
            rate = ONE if base == constant("e") else called("log", base)
            terms.append(product((node, rate, inner)))
        return total(terms)

    def _of_call(self, node: Node, args: list[Scalar]) -> Scalar:
        if node.name in ("re", "im", "conjugate"):
            return called(node.name, self.of(args[0]))
        terms = []
        for position, arg in enumerate(args):
            if is_zero(inner := self.of(arg)):
                continue
            slots = {f"#{k}": a for k, a in enumerate(args) if k == position or isinstance(a, Node)}
            pattern = (symbol(f"#{k}") if f"#{k}" in slots else a for k, a in enumerate(node.args))
            outer = differentiate(call(node.name, *pattern), f"#{position}")
            if outer.ops & {"derivative", "at"}:
                outer = outer.substitute({name: as_tree(value) for name, value in slots.items()})
                terms.append(product((outer, inner)))
            else:
                terms.append(product((substituted([outer], slots)[0], inner)))
        return total(terms)

    def _of_jet(self, node: Node, args: list[Scalar]) -> Scalar:
        function, orders = jet_parts(node)
        if function.partition("⟨")[0] in self._held:
            return ZERO
        moving = ((k, self.of(arg)) for k, arg in enumerate(args))
        return total(
            product((jet(function, args, [n + (j == k) for j, n in enumerate(orders)]), inner))
            for k, inner in moving
            if not is_zero(inner)
        )

    def _passes_under(self, integral: Node) -> bool:
        """Leibniz's rule fails where a corner or a singularity moves with the variable."""
        body, name = integral.args[0], self._variable.name
        risks = [*corners_of(body)]
        risks += [node.args[1] for node in body.walk() if node.op == "div"]
        risks += [
            node.args[0]
            for node in body.walk()
            if node.name in ("root", "log") or (node.op == "pow" and node.args[1].op != "number")
        ]
        return not any({name, integral.args[1].name} <= risk.letters for risk in risks)

    def _of_integral(self, node: Node, lower: Scalar, upper: Scalar) -> Scalar:
        body, variable = node.args[:2]
        inner = self.of(body)
        terms = [] if is_zero(inner) else [rebuilt(node, [inner, variable, lower, upper])]
        for end, speed in ((upper, self.of(upper)), (lower, negated(self.of(lower)))):
            if not is_zero(speed):
                terms.append(product((substituted([body], {variable.name: end})[0], speed)))
        return total(terms)


def coefficients(value: Scalar, letter: str) -> list[Scalar] | None:
    """Those of a polynomial in the letter, lowest first; None for anything else."""
    known: dict[int, list[Scalar] | None] = {}

    def visit(node: Node) -> list[Scalar] | None:
        if letter not in node.letters:
            return [as_scalar(node)]
        if id(node) not in known:
            is_ring = node.op in ("symbol", "add", "neg", "mul", "div", "pow")
            parts = [part for arg in node.args * is_ring if (part := visit(arg)) is not None]
            is_whole = is_ring and len(parts) == len(node.args)
            known[id(node)] = _combined(node, parts) if is_whole else None
            spend(PART_WORK * sum(map(len, parts)))
        return known[id(node)]

    return visit(value) if isinstance(value, Node) else [value]


def _combined(node: Node, parts: list[list[Scalar]]) -> list[Scalar] | None:
    if node.op == "symbol":
        return [ZERO, ONE]
    if node.op in ("add", "neg"):
        return [rebuilt(node, column) for column in zip_longest(*parts, fillvalue=ZERO)]
    if node.op != "mul" and len(parts[1]) > 1:
        return None
    if node.op == "div":
        return [c if is_zero(c) else quotient(c, parts[1][0]) for c in parts[0]]
    if node.op == "pow":
        exponent = parts[1][0]
        if not (isinstance(exponent, fmpq) and exponent.q == 1 and 0 <= exponent <= MAX_DEGREE):
            return None
        parts = parts[:1] * int(exponent.p)
    if sum(len(part) - 1 for part in parts) > MAX_DEGREE:
        return None
    result: list[Scalar] = [ONE]
    for part in parts:
        result = [
            total(product((a, part[n - k])) for k, a in enumerate(result) if 0 <= n - k < len(part))
            for n in range(len(result) + len(part) - 1)
        ]
    return result


def integrated(node: Node, args: Sequence[Scalar]) -> Scalar:
    """An integral with new arguments, done exactly if its body is a polynomial."""
    body, _, lower, upper = args
    is_finite = not any(constant("infinity") in as_tree(end).walk() for end in (lower, upper))
    terms = coefficients(body, node.args[1].name) if is_finite else None
    if terms is None:
        return rebuilt(node, args)
    return total(
        product((c, fmpq(1, n), difference(power(upper, fmpq(n)), power(lower, fmpq(n)))))
        for n, c in enumerate(terms, 1)
    )
