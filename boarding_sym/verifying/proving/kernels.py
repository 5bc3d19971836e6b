"""Functions about which a proof uses nothing but that equal arguments give equal values."""

from abc import abstractmethod
from collections.abc import Iterable
from functools import cache

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.symbolic import to_sympy
from boarding_sym.tree import Node, call, symbol
from boarding_sym.verifying.proving.field import rational
from boarding_sym.verifying.proving.knowledge import Knowledge
from boarding_sym.verifying.proving.polynomials import Quotient
from boarding_sym.verifying.proving.signs import NONNEGATIVE, NONZERO


@cache
def _is_odd(name: str) -> bool:
    if name not in FUNCTIONS or FUNCTIONS[name].arity != 1:
        return False
    x = symbol("x")
    return to_sympy(call(name, Node("neg", (x,)))) == -to_sympy(call(name, x))


class Kernels(Knowledge):
    is_complex = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._kernels: dict[tuple[str, int], list[tuple[list[Quotient], Quotient]]] = {}

    @abstractmethod
    def value(self, node: Node) -> Quotient: ...

    def inverse(self, value: Quotient) -> Quotient:
        inverse = self.power(value, -1)
        self.restrict(value, NONZERO)
        return inverse

    def kernel(self, name: str, args: Iterable[Node]) -> Quotient:
        values = [self.value(arg) for arg in args]
        known = self._kernels.setdefault((name, len(values)), [])
        for earlier, result in known:
            if all(
                self.is_zero(self.subtract(*pair).top) for pair in zip(earlier, values, strict=True)
            ):
                return result
            if _is_odd(name) and self.add(earlier[0], values[0]).top.is_zero():
                return self.multiply(rational(-1), result)
        if name == "asin" and not self.is_complex:
            self.restrict(self.subtract(rational(1), self.power(values[0], 2)), NONNEGATIVE)
        is_real = not self.is_complex or (name in ("atan", "erf") and self.is_real(values[0]))
        inputs = frozenset().union(*map(self.inputs_of, values))
        key, argument = (name, len(self.generators)), values[0] if values else None
        result = self.create(key, name, argument, is_real=is_real, inputs=inputs).value
        known.append((values, result))
        return result
