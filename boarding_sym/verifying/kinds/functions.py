"""Unknown functions as explicit ones, put in the place of their jets once calculus is done."""

from collections.abc import Callable, Iterable
from itertools import product as tuples

from flint import fmpq

from boarding_sym.tree import Node, constant, symbol
from boarding_sym.verifying.kinds.calculus import Slopes, integrated, jet_parts
from boarding_sym.verifying.kinds.draws import Draws, Trait
from boarding_sym.verifying.kinds.laws import formula
from boarding_sym.verifying.kinds.names import keyed
from boarding_sym.verifying.kinds.scalars import (
    ONE,
    ZERO,
    Scalar,
    as_tree,
    called,
    negated,
    power,
    product,
    quotient,
    rebuilt,
    substituted,
    total,
    transformed,
)

MAX_TERMS = 40
# Each is smooth on the whole line, so a hypothesis that holds for it holds everywhere.
_FAST = (r"\exp(x)", r"\sin(x)", r"\exp(x^2)")
_SHAPES = (
    *_FAST,
    *("x", "x", "x^2", "x^2", "x^3", "x^4", "1", r"\cos(x)", r"\arctan(x)", r"\exp(-x^2)"),
    *(r"\sqrt{1 + x^2}", r"\frac{1}{1 + x^2}", r"\ln(1 + \exp(x))", r"x + \sin(x)"),
    *(r"\frac{1}{1 + \exp(-x)}", r"\sin(x)^2", r"\frac{\sin(x^3)}{\sqrt{1 + x^2}}"),
)
_DECAYING = (r"\exp(-x^2)", r"x \cdot \exp(-x^2)", r"\cos(x) \cdot \exp(-x^2)")
_RATES = (ONE, ONE, -ONE, fmpq(2), fmpq(1, 2))


class Functions:
    """A function that ``decays`` has the factor exp(-x^2), for integrals to infinity.

    ``periods`` gives the shifts in hypotheses such as f(x + T) = f(x); None if there are no
    hypotheses about functions.
    """

    def __init__(
        self,
        draws: Draws,
        degree: int,
        decays: bool,
        periods: Callable[[], list[Scalar] | None] = lambda: None,
    ) -> None:
        self._draws, self._degree, self._decays, self._periods = draws, degree, decays, periods
        self.bodies: dict[tuple[str, tuple[int, ...]], Scalar] = {}
        self.pointwise: dict[str, tuple[Node, ...]] = {}  # only needed there: values, not bodies
        self._values: dict[tuple[object, ...], Scalar] = {}  # each edit of a line asks again

    def forget(self) -> None:
        self.bodies.clear()
        self._values.clear()

    def settled(self, values: Iterable[Scalar]) -> list[Scalar]:
        def rule(node: Node, args: list[Scalar]) -> Scalar:
            if node.op == "integral":
                return integrated(node, args)
            if node.op != "jet":
                return rebuilt(node, args)
            name, orders = jet_parts(node)
            if self.pointwise.get(name) == node.args:
                return self._draws.number(keyed(name, orders))
            if (key := (name, orders, *args)) not in self._values:
                self._values[key] = self._value(name, orders, args)
            return self._values[key]

        return transformed(values, lambda node: node.ops & {"jet", "integral"}, rule)

    def _value(self, name: str, orders: tuple[int, ...], args: list[Scalar]) -> Scalar:
        slots = {f"#{place}": arg for place, arg in enumerate(args)}
        return substituted([self._body(name, orders)], slots)[0]

    def _body(self, name: str, orders: tuple[int, ...]) -> Scalar:
        if (name, orders) not in self.bodies:
            self.bodies[name, orders] = self._derived(name, orders)
        return self.bodies[name, orders]

    def _derived(self, name: str, orders: tuple[int, ...]) -> Scalar:
        place = next((k for k, order in enumerate(orders) if order), None)
        if place is None:
            slots = [symbol(f"#{place}") for place in range(len(orders))]
            is_polynomial = Trait.TRANSCENDENTAL not in self._draws.traits
            return self._polynomial(name, slots) if is_polynomial else self._shaped(name, slots)
        lower = tuple(order - (k == place) for k, order in enumerate(orders))
        return Slopes(symbol(f"#{place}")).of(self._body(name, lower))

    def _shaped(self, name: str, slots: list[Node]) -> Scalar:
        """a φ(b x + c) + d, for one of the shapes φ."""
        draws, periods = self._draws, self._periods()
        own = "" if Trait.EQUAL in draws.traits else name
        rates: list[Scalar] = list(_RATES)
        if self._decays:
            shape = draws.choice(f"{own} shape", _DECAYING)
        elif periods is None:
            shape, rates = _FAST[(draws.seed + len(self.bodies)) % len(_FAST)], [ONE, fmpq(2)]
        elif periods and draws.choice(f"{own} period", range(3)) > 0:
            shape = draws.choice(f"{own} shape", (r"\sin(x)", r"\cos(x)"))
            turns = (product((fmpq(k), constant("pi"))) for k in (1, 2))
            rates = [quotient(turn, period) for turn in turns for period in periods]
        else:
            shape = draws.choice(f"{own} shape", _SHAPES)
            if Trait.WIDE in draws.traits:
                shape = _FAST[draws.seed % len(_FAST)]

        def coefficient(letter: str, kind: str = "") -> Scalar:
            is_absent = letter != "a" and (self._decays or draws.choice(own + letter, (0, 1)))
            return ZERO if is_absent else draws.number(f"{name}/⟨{letter}⟩", kind)

        steps = (product((draws.choice(f"{own}{s.name}", rates), s)) for s in slots)
        shift = draws.choice(f"{own} shift", (ZERO, ZERO, ONE, fmpq(-1, 2)))
        (value,) = substituted([formula(shape)], {"x": total((*steps, shift))})
        return total((product((coefficient("a"), value)), coefficient("d")))

    def _polynomial(self, name: str, slots: list[Node]) -> Scalar:
        terms = (
            product(
                (
                    self._draws.number(keyed(f"{name}/", exponents)),
                    *(power(slot, fmpq(n)) for slot, n in zip(slots, exponents, strict=True)),
                )
            )
            for exponents in self._exponents(name, len(slots))
        )
        if not self._decays:
            return total(terms)
        spread = total(power(slot, fmpq(2)) for slot in slots)
        return product((total(terms), called("exp", as_tree(negated(spread)))))

    def _exponents(self, name: str, arity: int) -> list[tuple[int, ...]]:
        """All of low degree, each pure power, and one term that no derivative of use wipes out."""
        if Trait.CONSTANT in self._draws.traits:
            return [(0,) * arity]
        degree = 2 if self._decays else self._degree + 2 * (arity == 1)
        low = [e for e in tuples(range(3), repeat=min(arity, 6)) if sum(e) <= 2]
        found = [(*e, *[0] * (arity - len(e))) for e in low][:MAX_TERMS]
        for place in range(arity):
            found += [tuple(n * (k == place) for k in range(arity)) for n in range(1, degree + 1)]
        own = "" if Trait.EQUAL in self._draws.traits else name
        found.append(tuple(self._draws.choice(f"{own}{k}", (2, 3)) for k in range(arity)))
        return list(dict.fromkeys(found))
