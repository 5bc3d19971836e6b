"""Call an emitted function in mpmath, at a working precision that is known to be enough."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import flint
import mpmath
import sympy

from boarding_sym.deriving.emit import Routine
from boarding_sym.errors import InputError, PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS, MPMATH
from boarding_sym.evaluation.exact import brief, read_number, read_whole
from boarding_sym.evaluation.rounding import bits_for

MAX_DIGITS = 100_000
_EXTRA_BITS = (0, 256, 4096, 65536)


class NumericForm:
    """Guard digits cannot notice cancellation, so balls find the precision and mpmath uses it."""

    def __init__(self, function: Routine, domain: Sequence[sympy.Basic] = ()) -> None:
        self.function = function
        self.compiled = function.compile()
        self.tests = {condition: self._indicator(condition) for condition in domain}

    def __call__(self, arguments: Sequence[Any], digits: int) -> Any:
        digits = read_whole(digits, "digits", 1, MAX_DIGITS)
        point = self._read(arguments)
        for condition in self.tests:
            if not self._holds(condition, point):
                where = ", ".join(f"{name} = {brief(value)}" for name, value in point.items())
                raise InputError(f"{self.function.name} needs {condition}, which fails at {where}")
        value = _settle(self.compiled, list(point.values()), digits)
        if value is None:
            # An exact zero, or a point on the border of two cases, defeats balls of any size.
            exact = Routine(self.function.name, (), self.function.value.subs(point))
            value = _settle(exact.compile(), [], digits) if exact.value.is_real else None
        if value is None:
            raise PrecisionError(f"{self.function.name} could not be found to {digits} digits here")
        return value

    def _read(self, arguments: Sequence[Any]) -> dict[sympy.Symbol, Fraction]:
        parameters = self.function.parameters
        if len(arguments) != len(parameters):
            names = ", ".join(map(str, parameters))
            raise InputError(f"{self.function.name} takes ({names}), not {len(arguments)} values")
        return {p: read_number(a, p.name) for p, a in zip(parameters, arguments, strict=True)}

    def _indicator(self, condition: sympy.Basic) -> Callable[..., Any]:
        # Plain letters, since SymPy would drop k > 0 as obvious for a positive k.
        plain = {p: sympy.Dummy(real=True) for p in self.function.parameters}
        value = sympy.Piecewise((1, condition.xreplace(plain)), (0, True))
        return Routine("holds", list(plain.values()), value).compile()

    def _holds(self, condition: sympy.Basic, point: dict[sympy.Symbol, Fraction]) -> bool:
        for extra in _EXTRA_BITS:
            try:
                with flint.ctx.workprec(64 + extra):
                    return self.tests[condition](BALLS, *point.values()) == 1
            except PrecisionError:
                continue
        exact = {letter: sympy.Rational(value) for letter, value in point.items()}
        try:
            return condition.xreplace(exact) is not sympy.false
        except TypeError:  # a side of the condition is not a real number
            return False


def _settle(compiled: Callable[..., Any], point: list[Fraction], digits: int) -> Any:
    wanted = bits_for(digits) - 32
    for extra in _EXTRA_BITS:
        bits = bits_for(digits) + extra
        try:
            with flint.ctx.workprec(bits):
                ball = compiled(BALLS, *point)
        except PrecisionError:
            continue
        if ball.is_zero():
            return mpmath.mpf(0)
        if ball.is_finite() and ball.rel_accuracy_bits() >= wanted:
            with mpmath.workprec(bits):
                value = compiled(MPMATH, *point)
            with mpmath.workprec(wanted):
                return +value
    return None
