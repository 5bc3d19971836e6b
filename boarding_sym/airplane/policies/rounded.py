"""A number that keeps its guaranteed digits, whatever mpmath's precision is."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
from flint import arb, ctx

from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS, agree
from boarding_sym.evaluation.lock import PRECISION_LOCK
from boarding_sym.evaluation.rounding import bits_for, round_decimal


class Rounded(mpmath.mpf):
    """An mpmath number whose ``str`` is a correctly rounded decimal."""

    __slots__ = ("_text",)
    _text: str

    def __new__(cls, text: str) -> "Rounded":
        with PRECISION_LOCK, ctx.workprec(bits_for(len(text))):
            mantissa, exponent = arb(text).mid().man_exp()
        number = object.__new__(cls)
        number._mpf_ = mpmath.libmp.from_man_exp(int(mantissa), int(exponent))
        number._text = text
        return number

    def __str__(self) -> str:
        return self._text

    __repr__ = __str__

    def __format__(self, specification: str) -> str:
        return format(Decimal(self._text), specification) if specification else self._text

    def __reduce__(self) -> tuple[type["Rounded"], tuple[str]]:
        return Rounded, (self._text,)


def rounded(value: arb | Fraction, digits: int) -> Rounded:
    """The value to this many digits, or PrecisionError if the ball is too wide.

    No precision settles a ball around a tie such as 0.25 at one digit, so that gets a digit more.
    """
    text = round_decimal(value, digits) or round_decimal(value, digits + 1)
    if text is None:
        raise PrecisionError(f"the enclosure is too wide for {digits} digits")
    return Rounded(text)


def agreed(found: Sequence[Any], enclosed: Sequence[arb | Fraction], digits: int) -> list[Rounded]:
    """What mpmath found, to digits that the enclosures guarantee, or else PrecisionError."""
    for value, ball in zip(found, enclosed, strict=True):
        if not agree(value, BALLS.real(ball), digits):
            raise PrecisionError(f"mpmath and Arb disagree within the first {digits} digits")
    return [rounded(ball, digits) for ball in enclosed]
