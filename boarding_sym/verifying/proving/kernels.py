"""Functions about which a proof uses nothing but that equal arguments give equal values."""

from abc import abstractmethod
from collections.abc import Iterable
from functools import cache

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.tree import Node, call, symbol
from boarding_sym.verifying.proving.field import NoValueHere, rational
from boarding_sym.verifying.proving.knowledge import Knowledge
from boarding_sym.verifying.proving.polynomials import GiveUp, Quotient
from boarding_sym.verifying.proving.signs import NONNEGATIVE, NONZERO, Signs
from boarding_sym.verifying.proving.trace import Why


@cache
def _is_odd(name: str) -> bool:
    if name not in FUNCTIONS or FUNCTIONS[name].arity != 1:
        return False
    from boarding_sym.evaluation.symbolic import to_sympy

    x = symbol("x")
    return to_sympy(call(name, Node("neg", (x,)))) == -to_sympy(call(name, x))


class Kernels(Knowledge):
    is_complex = False
    tolerates_gaps = False  # what is claimed extends by continuity to a few points left out
    _is_rewriting = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._kernels: dict[tuple[str, int], list[tuple[list[Quotient], Quotient]]] = {}

    @abstractmethod
    def value(self, node: Node) -> Quotient: ...

    def inverse(self, value: Quotient) -> Quotient:
        inverse = self.power(value, -1)
        self.require(value, NONZERO)
        return inverse

    def require(self, value: Quotient, allowed: Signs) -> None:
        """Keep to where an expression has a value. A rewritten one may not narrow the domain."""
        if self._is_rewriting and not self.signs(value) <= allowed:
            raise GiveUp
        self.restrict(value, allowed, Why.DEFINED)

    def rewritten(self, node: Node) -> Quotient:
        """The value of a tree that stands for another, and may have no value where that has one."""
        before, self._is_rewriting = self._is_rewriting, not self.tolerates_gaps
        try:
            return self.value(node)
        except NoValueHere:
            if self._is_rewriting:
                raise GiveUp from None
            raise
        finally:
            self._is_rewriting = before

    def kernel(self, name: str, args: Iterable[Node], tree: Node) -> Quotient:
        """The value of the tree, which depends on nothing but the name and the arguments."""
        values = [self.value(arg) for arg in args]
        known = self._kernels.setdefault((name, len(values)), [])
        for earlier, result in known:
            if all(
                self.is_zero(self.subtract(*pair).top) for pair in zip(earlier, values, strict=True)
            ):
                return result
            if values and self.add(earlier[0], values[0]).top.is_zero() and _is_odd(name):
                return self.multiply(rational(-1), result)
        if name == "asin" and not self.is_complex:
            self.require(self.subtract(rational(1), self.power(values[0], 2)), NONNEGATIVE)
        is_real = not self.is_complex or (name in ("atan", "erf") and self.is_real(values[0]))
        inputs = frozenset().union(*map(self.inputs_of, values))
        key, argument = (name, len(self.generators)), values[0] if values else None
        result = self.create(key, name, argument, is_real=is_real, inputs=inputs, tree=tree).value
        known.append((values, result))
        return result
