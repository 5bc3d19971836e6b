"""Real roots of a function of one variable, each in a bracket across which the sign changes."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.values import NoValue, Value, exact_middle, sign_of

Function = Callable[[fmpq], Value]


def sign_changes(function: Function, grid: Sequence[fmpq], bits: int) -> Iterator[Value]:
    """Exact roots and narrow brackets. A bracket may hold a pole or a jump instead of a root."""
    previous: tuple[fmpq, int] | None = None
    for place in grid:
        sign = _sign(function, place)
        if sign == 0:
            yield place
        elif sign and previous and previous[1] != sign:
            root = _narrowed(function, previous[0], place, sign, bits)
            if root is not None:
                yield root
        previous = (place, sign) if sign else None


def _sign(function: Function, place: fmpq) -> int | None:
    try:
        return sign_of(function(place))
    except NoValue:
        return None


def _vanishes_or_breaks(function: Function, place: fmpq) -> bool:
    try:
        return function(place) == 0
    except NoValue:
        return True


def _narrowed(function: Function, low: fmpq, high: fmpq, high_sign: int, bits: int) -> Value | None:
    with ctx.workprec(max(ctx.prec, 2 * bits + 64)):
        for _ in range(24):
            # An uneven split keeps clear of round numbers, where a ball cannot tell the sign.
            middle = exact_middle(arb(low + (high - low) * fmpq(499, 1009)))
            sign = _sign(function, middle)
            if not sign:
                return middle if sign == 0 else None
            low, high = (low, middle) if sign == high_sign else (middle, high)
        simple = Fraction(int(low.p), int(low.q)).limit_denominator(1000)
        guess = fmpq(simple.numerator, simple.denominator)
        if low <= guess <= high and _vanishes_or_breaks(function, guess):
            return guess
        root = _polished(function, low, high, bits)
        margin = (abs(root) + (high - low)) / 2**bits
        if (_sign(function, root - margin), _sign(function, root + margin)) == (
            -high_sign,
            high_sign,
        ):
            return acb(arb(root, arb(margin).upper()))
        return None


def _polished(function: Function, low: fmpq, high: fmpq, bits: int) -> fmpq:
    """The secant method, from the two ends of a narrow bracket."""
    try:
        before, value = acb(function(low)), acb(function(high))
        for _ in range(14):
            step = (value * (high - low) / (value - before)).real
            if not step.is_finite():
                break
            low, before, high = high, value, exact_middle(high - step)
            if abs(step) * 2 ** (bits + 16) < abs(high):
                break
            value = acb(function(high))
    except NoValue:
        pass
    return high
