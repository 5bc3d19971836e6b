"""Powers and functions of values, over the reals or on the principal complex branches."""

from enum import Enum, auto

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.functions import NEGATIVE, NOT_A_NUMBER, Cuts, Function
from boarding_sym.evaluation.values import Imprecise, Undefined, Value, as_integer

MAX_EXACT_BITS = 20_000
NOT_REAL = "a value is not real"


class Mode(Enum):
    REAL = auto()  # a result that is not real is undefined
    COMPLEX = auto()
    # Rigorous integration continues the integrand to complex balls. In ANALYTIC mode a ball
    # that touches a branch cut or a corner must give no value.
    CONTINUED = auto()
    ANALYTIC = auto()


def divide(top: Value, bottom: Value) -> Value:
    if bottom == 0:
        raise Undefined("division by zero")
    return top / bottom


def power(base: Value, exponent: Value, odd_root: bool, mode: Mode) -> Value:
    """With ``odd_root``, the cube root of -8 is -2."""
    whole = as_integer(exponent)
    if base == 0:
        if whole == 0 or acb(exponent).real > 0:
            return fmpq(int(whole == 0))
        raise Undefined("zero to a negative power")
    if whole is not None:
        if isinstance(base, fmpq) and (
            base.height_bits() * abs(whole) <= MAX_EXACT_BITS or abs(base) == 1
        ):
            return base ** (whole if abs(base) != 1 else whole % 2)
        return acb(base) ** whole
    ball = acb(base)
    if odd_root and isinstance(exponent, fmpq) and exponent.q % 2:
        if ball.real < 0:
            return power(-base, exponent, False, mode) * (-1 if exponent.p % 2 else 1)
        if ball.real.contains(0) and mode is not Mode.ANALYTIC:
            return acb(arb(0, ball.abs_upper() ** exponent)) if exponent > 0 else NOT_A_NUMBER
    if mode is Mode.ANALYTIC and _touches(ball.real, ball.imag, NEGATIVE):
        return NOT_A_NUMBER
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and base > 0 and exponent.q < 10:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            return power(root, fmpq(exponent.p), False, mode)
    if ball.contains(0) and acb(exponent).real > 0 and acb(exponent).imag.is_zero():
        bound = arb(0, ball.abs_upper() ** acb(exponent).real)
        return _checked(acb(bound, bound), mode)
    return _checked(ball**exponent, mode)


def apply(function: Function, values: list[Value], mode: Mode, real_valued: bool) -> Value:
    if function.exact and all(isinstance(value, fmpq) for value in values):
        return function.exact(*values)
    if function.whole_index and as_integer(values[0]) is None:
        raise Undefined("an index is not a whole number")
    balls = [acb(value) for value in values]
    last = balls[-1]
    if mode in (Mode.ANALYTIC, Mode.CONTINUED) and not function.smooth:
        if function.name == "abs" and real_valued:
            return last.real_abs(analytic=mode is Mode.ANALYTIC)
        if mode is Mode.ANALYTIC:
            return NOT_A_NUMBER
    if mode is Mode.ANALYTIC or (mode is Mode.COMPLEX and function.disputed_cuts):
        entire = function.name in ("besselj", "besseli") and as_integer(values[0]) is not None
        cut = _touches(last.real, last.imag, function.cuts) or _touches(
            last.imag, last.real, function.imaginary_cuts
        )
        if cut and not entire:
            if mode is Mode.ANALYTIC:
                return NOT_A_NUMBER
            if not (last * last - 1).is_zero():
                raise Undefined("handbooks disagree about values on this branch cut")
    value = function.ball(*balls)
    if (
        not value.is_finite()
        and all(ball.is_exact() for ball in balls)
        and last.abs_upper() < 10**6
    ):
        raise Undefined(f"{function.name} has no value here")
    return _checked(value, mode)


def _touches(along: arb, across: arb, cuts: Cuts) -> bool:
    return across.contains(0) and any(not (along < low or along > high) for low, high in cuts)


def _checked(value: acb, mode: Mode) -> acb:
    if mode is not Mode.REAL or value.imag.is_zero():
        return value
    if not value.imag.contains(0):
        raise Undefined(NOT_REAL)
    # At the very edge of a domain, as in the root of 1 - sin^2(pi/2), rounding spills over it.
    if not value.imag.abs_upper() < (1 + value.real.abs_lower()) / arb(2) ** (ctx.prec // 4):
        raise Imprecise("a value may not be real")
    return acb(value.real)
