"""The m-th positive zero of J, Y, J' or Y' of a real order a >= 0, with its index certain.

Neither J nor Y has a zero up to max(a, 1/2), and beyond that Sturm's comparison keeps their zeros
more than 2 apart. So signs at steps of 2 count them all. Beyond a, the derivative has exactly one
zero between two of the function (DLMF 10.21(i)).
"""

from functools import lru_cache
from typing import TYPE_CHECKING

from flint import acb, arb, ctx, fmpq

from boarding_sym.budget import spend
from boarding_sym.evaluation.functions.entry import NOT_A_NUMBER
from boarding_sym.evaluation.values import Imprecise, NoValue, Value, as_integer

if TYPE_CHECKING:
    from boarding_sym.evaluation.solving.graph import Piece

_STEP = 2
_LARGEST_ORDER, _LARGEST_INDEX = 1000, 20_000
_ROUGH_BITS = 30
_WORK, _WORK_FOR_EACH_ZERO = 2000, 50


def bessel_zero(letter: str, primes: int, order: Value, index: Value) -> acb:
    """Not a number if the order or the index is too large, or the order is a wide ball."""
    count, ball, bits = as_integer(index) or 0, acb(order), ctx.prec
    if isinstance(order, acb) and not order.is_exact():
        bits = min(bits, order.rel_accuracy_bits() - 20)
    is_real = ball.imag.is_zero() and 0 <= ball.real <= _LARGEST_ORDER
    if not (is_real and 0 < count <= _LARGEST_INDEX and bits > _ROUGH_BITS):
        return NOT_A_NUMBER
    spend(_WORK + _WORK_FOR_EACH_ZERO * count)
    zeros = _known_zeros(letter, order) if isinstance(order, fmpq) else _Zeros(letter, ball.real)
    try:
        piece = zeros.of_derivative(count, bits) if primes else zeros.of_function(count, bits)
    except NoValue:
        return NOT_A_NUMBER
    return acb(arb(piece.low).union(arb(piece.high)))


class _Zeros:
    def __init__(self, letter: str, order: fmpq | arb) -> None:
        self._letter, self._order = letter, order
        self._least_order = order if isinstance(order, fmpq) else order.lower().fmpq()
        self._reached = max(fmpq(self._least_order.floor()), fmpq(1, 2))
        self._before: list[fmpq] = []  # for each zero, the last step before it

    def _value(self, x: fmpq, bits: int, primes: int = 0) -> arb:
        """Arb loses many bits where the order and the argument are both large."""
        function = arb.bessel_j if self._letter == "j" else arb.bessel_y
        for more in (40, 200, 800, 4000):
            with ctx.workprec(bits + more):
                z, a = arb(x), arb(self._order)
                value = function(z, a) * a / z - function(z, a + 1) if primes else function(z, a)
            if value.rad() < arb(2) ** -bits:
                break
        return value

    def _sign(self, x: fmpq, primes: int = 0) -> int:
        from boarding_sym.evaluation.solving.narrowing import certain_sign

        if not (sign := certain_sign(lambda x, bits: self._value(x, bits, primes), x, 0)):
            raise Imprecise("the sign of a Bessel function is not known")
        return sign

    def _rise(self, count: int) -> int:
        """1 if the function rises through that zero: J starts positive, and Y negative."""
        return (-1) ** (count + (self._letter == "y"))

    def of_function(self, count: int, bits: int) -> "Piece":
        from boarding_sym.evaluation.solving.graph import Piece
        from boarding_sym.evaluation.solving.narrowing import narrowed

        while len(self._before) < count:
            if self._sign(self._reached + _STEP) == self._rise(len(self._before) + 1):
                self._before.append(self._reached)
            self._reached += _STEP
        low = self._before[count - 1]
        return narrowed(self._value, Piece(low, low + _STEP), self._rise(count), bits, True)

    def of_derivative(self, count: int, bits: int) -> "Piece":
        """As in the DLMF, 0 is the first zero of the derivative of J_0."""
        from boarding_sym.evaluation.solving.graph import Piece
        from boarding_sym.evaluation.solving.narrowing import narrowed

        after = count + (self._letter == "y")
        if after == 1 and self._order == 0:
            return Piece(fmpq(0), fmpq(0))
        low = self.of_function(after - 1, _ROUGH_BITS).high if after > 1 else self._least_order
        high, rise = self.of_function(after, _ROUGH_BITS).low, self._rise(after)
        if (self._sign(low, 1), self._sign(high, 1)) != (-rise, rise):
            raise Imprecise("the zero was not bracketed")
        return narrowed(lambda x, n: self._value(x, n, 1), Piece(low, high), rise, bits, True)


_known_zeros = lru_cache(maxsize=256)(_Zeros)
