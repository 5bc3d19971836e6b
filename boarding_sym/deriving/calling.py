"""Call an emitted function in mpmath, and let balls confirm its digits."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import mpmath
import sympy
from flint import acb, arb, ctx

from boarding_sym.deriving.emit import Routine
from boarding_sym.deriving.lowering import NoSource
from boarding_sym.errors import InputError, PrecisionError
from boarding_sym.evaluation import operations
from boarding_sym.evaluation.arithmetic import BALLS, Arithmetic, ball_of_mpf, mpf_of_ball
from boarding_sym.evaluation.exact import brief, read_number, read_whole
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.rounding import bits_for
from boarding_sym.evaluation.values import NoValue, Undefined

MAX_DIGITS = 100_000
_EXTRA_BITS = (0, 256, 4096, 65536)
# Special functions take minutes at the last of those.
_EXTRA_BITS_OF_CALLS = _EXTRA_BITS[:-1]


def _call(name: str, *arguments: acb) -> acb:
    if not arguments and name in operations.CONSTANTS:
        return acb(operations.CONSTANTS[name]())
    if name == "undefined":
        raise Undefined("no case applies")
    if all(argument.imag.is_zero() for argument in arguments):
        with suppress(Undefined):  # so that a real value stays exactly real
            return acb(operations.apply(FUNCTIONS[name], [*arguments], Mode.REAL, True, set()))
    return acb(operations.apply(FUNCTIONS[name], [*arguments], Mode.COMPLEX, False, set()))


def _real(value: acb) -> arb:
    if not value.imag.contains(0):
        raise Undefined("a complex number has no order")
    return value.real


# Principal values, as in SymPy and in mpmath.
COMPLEX_BALLS: Arithmetic = replace(
    BALLS,
    real=lambda value: acb(BALLS.real(value)),
    less=lambda left, right: BALLS.less(_real(acb(left)), _real(acb(right))),
    max=lambda left, right: acb(_real(acb(left)).max(_real(acb(right)))),
    min=lambda left, right: acb(_real(acb(left)).min(_real(acb(right)))),
    sqrt=lambda value: acb(value).sqrt(),
    log=lambda value: acb(value).log(),
    lambertw=lambda value: acb(value).lambertw(),
    power=lambda base, exponent: BALLS.power(acb(base), exponent),
    call=lambda name, *arguments: _call(name, *map(acb, arguments)),
)


class NumericForm:
    """Guard digits cannot notice cancellation, so balls find the precision and mpmath uses it."""

    def __init__(self, routine: Routine, domain: Sequence[sympy.Basic] = ()) -> None:
        self.routine = routine
        self.in_balls = routine.compile()
        self.in_mpmath = None
        with suppress(NoSource):
            self.in_mpmath = routine.compile_for_mpmath()
        self.extra_bits = _EXTRA_BITS_OF_CALLS if "lib.call" in routine.source() else _EXTRA_BITS
        self.tests = {condition: self._indicator(condition) for condition in domain}

    def __call__(self, arguments: Sequence[Any], digits: int) -> Any:
        digits = read_whole(digits, "digits", 1, MAX_DIGITS)
        name, point = self.routine.name, self._read(arguments)
        where = ", ".join(f"{letter} = {brief(value)}" for letter, value in point.items())
        for condition in self.tests:
            if not self._holds(condition, point):
                raise InputError(f"{name} needs {condition}, which fails at {where}")
        try:
            value = self._settle(list(point.values()), digits)
            if value is None and point:
                # An exact zero, or a point on the border of two cases, defeats balls of any size.
                exact = self.routine.value.subs(point)
                if exact.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
                    raise Undefined("it is infinite or indeterminate")
                value = NumericForm(Routine(name, (), exact))._settle([], digits)
        except Undefined as reason:
            raise InputError(f"{name} has no value at {where or 'all'}: {reason}") from None
        except (ValueError, TypeError):  # SymPy refuses the point, or its value has no source
            value = None
        if value is None:
            raise PrecisionError(f"{name} could not be found to {digits} digits here")
        return value

    def _read(self, arguments: Sequence[Any]) -> dict[sympy.Symbol, Fraction]:
        parameters = self.routine.parameters
        if len(arguments) != len(parameters):
            names = ", ".join(map(str, parameters))
            raise InputError(f"{self.routine.name} takes ({names}), not {len(arguments)} values")
        return {p: read_number(a, p.name) for p, a in zip(parameters, arguments, strict=True)}

    def _indicator(self, condition: sympy.Basic) -> Callable[..., Any]:
        # Plain letters, since SymPy would drop k > 0 as obvious for a positive k.
        plain = {p: sympy.Dummy(real=True) for p in self.routine.parameters}
        value = sympy.Piecewise((1, condition.xreplace(plain)), (0, True))
        return Routine("holds", list(plain.values()), value).compile()

    def _holds(self, condition: sympy.Basic, point: dict[sympy.Symbol, Fraction]) -> bool:
        for extra in self.extra_bits:
            try:
                with ctx.workprec(64 + extra):
                    return self.tests[condition](COMPLEX_BALLS, *point.values()) == 1
            except Undefined:
                return False
            except (PrecisionError, NoValue):
                continue
        exact = {letter: sympy.Rational(value) for letter, value in point.items()}
        try:
            return condition.xreplace(exact) is not sympy.false
        except TypeError:  # a side of the condition is not a real number
            return False

    def _settle(self, point: list[Fraction], digits: int) -> Any:
        """None if no precision is enough."""
        wanted, disagree = bits_for(digits) - 32, False
        for extra in self.extra_bits:
            bits = bits_for(digits) + extra
            with ctx.workprec(bits), mpmath.workprec(bits):
                try:
                    ball = acb(self.in_balls(COMPLEX_BALLS, *point))
                except Undefined:
                    raise
                except (PrecisionError, NoValue):
                    continue
                if ball.is_zero():
                    return mpmath.mpf(0)
                if not (ball.is_finite() and ball.rel_accuracy_bits() >= wanted):
                    continue
                value = self._confirmed(ball, point, wanted)
            if not (disagree := value is None):
                with mpmath.workprec(wanted):
                    return +value
        if disagree:
            raise PrecisionError(f"mpmath and Arb disagree about {self.routine.name} here")
        return None

    def _confirmed(self, ball: acb, point: list[Fraction], bits: int) -> Any:
        """mpmath's value if it lies by the ball. Where mpmath has none, the ball's own."""
        value = mpmath.mpc(mpf_of_ball(ball.real), mpf_of_ball(ball.imag))
        if self.in_mpmath:
            with suppress(ArithmeticError, ValueError, TypeError, mpmath.libmp.NoConvergence):
                value = mpmath.mpmathify(self.in_mpmath(*point))
        found = acb(ball_of_mpf(value.real), ball_of_mpf(value.imag))
        if not abs(found - ball) <= abs(ball) / arb(2) ** (bits - 8):
            return None
        return value.real if ball.imag.contains(0) else value
