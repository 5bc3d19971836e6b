"""Real roots of a function of one variable, each in a bracket across which the sign changes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.values import NoValue, Value, exact_middle, sign_of

Function = Callable[[Value], Value]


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


def last_sign_change(function: Function) -> int:
    """A whole number just past the last change of sign between 8 and 10^12, or 0."""
    places = [8, 64, 1024, 2**15, 2**40]
    signs = [_sign(function, fmpq(place)) for place in places]
    changes = [j for j in range(1, len(places)) if signs[j - 1] != signs[j] and signs[j]]
    if not changes:
        return 0
    low, high = places[changes[-1] - 1], places[changes[-1]]
    while high - low > max(1, low // 8):
        middle = (low + high) // 2
        is_past = _sign(function, fmpq(middle)) == signs[changes[-1]]
        low, high = (low, middle) if is_past else (middle, high)
    return high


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
        if (guess := _if_straight(function, low, high)) is not None:
            return guess
        while low * high > 0 and max(high / low, low / high) > 16:
            middle = exact_middle(arb(low * high).sqrt()) * (1 if high > 0 else -1)
            low, high = (low, middle) if _sign(function, middle) == high_sign else (middle, high)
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


def _if_straight(function: Function, low: fmpq, high: fmpq) -> fmpq | None:
    """The exact root of a function that is a straight line with rational coefficients."""
    with suppress(NoValue):
        below, above = function(low), function(high)
        if not (isinstance(below, fmpq) and isinstance(above, fmpq)):
            return None
        root = low + (high - low) * below / (below - above)
        if low < root < high and function(root) == 0:
            return root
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
