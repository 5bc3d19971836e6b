"""Unknown functions as polynomials, put in the place of their jets once calculus is done."""

from collections.abc import Iterable
from itertools import product as tuples

from flint import fmpq

from boarding_sym.tree import Node, symbol
from boarding_sym.verifying.kinds.calculus import Slopes, integrated, jet_parts
from boarding_sym.verifying.kinds.draws import Draws
from boarding_sym.verifying.kinds.names import keyed
from boarding_sym.verifying.kinds.scalars import (
    Scalar,
    as_tree,
    called,
    negated,
    power,
    product,
    rebuilt,
    substituted,
    total,
    transformed,
)

MAX_TERMS = 40


class Functions:
    """A function that ``decays`` is a polynomial times exp(-x^2), for integrals to infinity."""

    def __init__(self, draws: Draws, degree: int, decays: bool) -> None:
        self._draws, self._degree, self._decays = draws, degree, decays
        self.bodies: dict[tuple[str, tuple[int, ...]], Scalar] = {}
        self.pointwise: dict[str, tuple[Node, ...]] = {}  # only needed there: values, not bodies
        self._values: dict[tuple[object, ...], Scalar] = {}  # each edit of a line asks again

    def settled(self, values: Iterable[Scalar]) -> list[Scalar]:
        def rule(node: Node, args: list[Scalar]) -> Scalar:
            if node.op == "integral":
                return integrated(node, args)
            if node.op != "jet":
                return rebuilt(node, args)
            name, orders = jet_parts(node)
            if self.pointwise.get(name) == node.args:
                return self._draws.number(keyed(name, orders))
            if self._draws.is_open:
                return self._value(name, orders, args)
            if (key := (name, orders, *args)) not in self._values:
                self._values[key] = self._value(name, orders, args)
            return self._values[key]

        return transformed(values, lambda node: node.ops & {"jet", "integral"}, rule)

    def _value(self, name: str, orders: tuple[int, ...], args: list[Scalar]) -> Scalar:
        slots = {f"#{place}": arg for place, arg in enumerate(args)}
        return substituted([self._body(name, orders)], slots)[0]

    def _body(self, name: str, orders: tuple[int, ...]) -> Scalar:
        if self._draws.is_open:  # its coefficients may be about to get values
            return self._derived(name, orders)
        if (name, orders) not in self.bodies:
            self.bodies[name, orders] = self._derived(name, orders)
        return self.bodies[name, orders]

    def _derived(self, name: str, orders: tuple[int, ...]) -> Scalar:
        place = next((k for k, order in enumerate(orders) if order), None)
        if place is None:
            return self._polynomial(name, len(orders))
        lower = tuple(order - (k == place) for k, order in enumerate(orders))
        return Slopes(symbol(f"#{place}")).of(self._body(name, lower))

    def _polynomial(self, name: str, arity: int) -> Scalar:
        slots = [symbol(f"#{place}") for place in range(arity)]
        terms = (
            product(
                (
                    self._draws.number(keyed(f"{name}/", exponents)),
                    *(power(slot, fmpq(n)) for slot, n in zip(slots, exponents, strict=True)),
                )
            )
            for exponents in self._exponents(name, arity)
        )
        if not self._decays:
            return total(terms)
        spread = total(power(slot, fmpq(2)) for slot in slots)
        return product((total(terms), called("exp", as_tree(negated(spread)))))

    def _exponents(self, name: str, arity: int) -> list[tuple[int, ...]]:
        """All of low degree, each pure power, and one term that no derivative of use wipes out."""
        degree = 2 if self._decays else self._degree + 2 * (arity == 1)
        low = [e for e in tuples(range(3), repeat=min(arity, 6)) if sum(e) <= 2]
        found = [(*e, *[0] * (arity - len(e))) for e in low][:MAX_TERMS]
        for place in range(arity):
            found += [tuple(n * (k == place) for k in range(arity)) for n in range(1, degree + 1)]
        found.append(tuple(self._draws.choice(f"{name}{k}", (2, 3)) for k in range(arity)))
        return list(dict.fromkeys(found))
