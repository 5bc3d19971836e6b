"""The kinds of number that an emitted function can compute with.

An emitted function takes one of these as its first argument, so one source serves mpmath, Arb
balls and floats. mpmath and Arb work at whatever precision is current.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import flint
import mpmath

from boarding_sym.errors import PrecisionError


def _elementary_only(name: str, *arguments: Any) -> Any:
    raise NotImplementedError(f"this arithmetic lacks {name}")


@dataclass(frozen=True, slots=True)
class Arithmetic:
    """Everything that emitted source may call."""

    real: Callable[[Any], Any]  # converts an int or a Fraction, since 1/3 must not be a float
    sqrt: Callable[[Any], Any]
    exp: Callable[[Any], Any]
    log: Callable[[Any], Any]
    lambertw: Callable[[Any], Any]
    less: Callable[[Any, Any], bool] = operator.lt
    max: Callable[[Any, Any], Any] = max
    min: Callable[[Any, Any], Any] = min
    power: Callable[[Any, Any], Any] = operator.pow
    call: Callable[..., Any] = _elementary_only  # a constant or an entry of the table, by name


def _mpf(value: Any) -> Any:
    if isinstance(value, Fraction):
        return mpmath.mpf(value.numerator) / value.denominator
    return mpmath.mpmathify(value)


def _ball(value: Any) -> Any:
    if isinstance(value, Fraction):
        return flint.arb(value.numerator) / value.denominator
    return flint.arb(value) if isinstance(value, int | float | flint.fmpq) else value


def ball_of_mpf(value: Any) -> Any:
    """The same number exactly, whatever the precision."""
    negative, mantissa, exponent, _ = value._mpf_
    if not mantissa and exponent:  # mpmath's encoding of NaN and the infinities
        return flint.arb.nan()
    return flint.arb((-int(mantissa) if negative else int(mantissa), int(exponent)))


def mpf_of_ball(ball: Any) -> Any:
    """The midpoint exactly, whatever the precision."""
    if not ball.is_finite():
        raise PrecisionError("a value could not be enclosed")
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(*map(int, ball.mid().man_exp())))


def agree(value: Any, ball: Any, digits: int) -> bool:
    """Whether an mpmath number is certainly right to a tenth of the last of these digits."""
    return bool(abs(ball_of_mpf(value) - ball) <= abs(ball) / flint.arb(10) ** (digits + 1))


def _ball_power(base: Any, exponent: Any) -> Any:
    # python-flint's own power of a ball that contains 0 is NaN, even for a square.
    if not isinstance(exponent, int) or exponent < 1:
        return base**exponent
    if exponent == 1:
        return base
    half = _ball_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _certainly_less(left: Any, right: Any) -> bool:
    # Both comparisons are false for overlapping balls, which must not pass for an answer.
    if left < right:
        return True
    if left >= right:
        return False
    raise PrecisionError("the point is too close to a boundary between two cases to tell its side")


MPMATH = Arithmetic(_mpf, mpmath.sqrt, mpmath.exp, mpmath.log, mpmath.lambertw)
FLOATS = Arithmetic(float, math.sqrt, math.exp, math.log, lambda z: mpmath.fp.lambertw(z).real)
BALLS = Arithmetic(
    _ball,
    operator.methodcaller("sqrt"),
    operator.methodcaller("exp"),
    operator.methodcaller("log"),
    operator.methodcaller("lambertw"),
    _certainly_less,
    flint.arb.max,
    flint.arb.min,
    _ball_power,
)
