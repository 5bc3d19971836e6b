"""From a change of sign to a narrow bracket: mpmath's secant finds it, and signs confirm it."""

from collections.abc import Callable
from itertools import islice

import mpmath
from flint import arb, fmpq
from mpmath.calculus.optimization import Secant

from boarding_sym.evaluation.solving.graph import Piece
from boarding_sym.evaluation.values import Imprecise, NoValue

Measure = Callable[[fmpq, int], arb]  # a function's value at a place, to about so many bits

_GUARD_BITS = 30
_SECANT_STEPS = 14


def narrowed(
    measure: Measure, piece: Piece, direction: int, bits: int, is_cheap: bool = False
) -> Piece:
    """A part, about ``bits`` narrow, at whose ends the signs are still -direction and direction.

    It is one point if the value there is exactly zero. If the measure ``is_cheap``, a value to a
    few hundred bits takes no longer than a rough one.
    """
    low, high = piece.low, piece.high
    due, leap = 3, 1
    while low < high and (narrowness := Piece(low, high).narrowness) < bits:
        if narrowness >= due:
            due = 2 * narrowness + 16
            if found := _by_secant(measure, Piece(low, high), direction, bits, is_cheap):
                return found
        if low < 0 < high:
            place = fmpq(0)
        elif low * high == 0:
            place, leap = (low + high) / 2**leap, 2 * leap
            if leap > 100_000:
                break
        else:
            place = _centre(low, high)
        sign = certain_sign(measure, place, max(narrowness, 50))
        if sign is None:
            margin = (abs(place) or high - low) / 2**bits
            if found := _confirmed(measure, place, margin, Piece(low, high), direction, bits):
                return found
            raise Imprecise("the root could not be narrowed")
        low, high = (low if sign == direction else place), (high if sign == -direction else place)
    return Piece(low, high)


def _centre(low: fmpq, high: fmpq) -> fmpq:
    """Halfway in the exponent, if the ends differ much in size."""
    ratio = high / low
    octaves = ratio.p.bit_length() - ratio.q.bit_length()
    return low * fmpq(2) ** (octaves // 2) if abs(octaves) > 4 else Piece(low, high).middle


def certain_sign(measure: Measure, place: fmpq, bits: int) -> int | None:
    for precision in (bits + _GUARD_BITS, 2 * bits + 100, 5 * bits + 400):
        value = measure(place, precision)
        if value.is_zero() or not value.contains(0):
            return (value > 0) - (value < 0)
    return None


def _confirmed(
    measure: Measure, place: fmpq, margin: fmpq, piece: Piece, direction: int, bits: int
) -> Piece | None:
    low, high = max(place - margin, piece.low), min(place + margin, piece.high)
    ends = ((low, -direction), (high, direction))
    is_root = low < high and all(certain_sign(measure, end, bits) == sign for end, sign in ends)
    return Piece(low, high) if is_root else None


def _by_secant(
    measure: Measure, piece: Piece, direction: int, bits: int, is_cheap: bool
) -> Piece | None:
    """The precision doubles from stage to stage, so only the last few values cost much."""
    stages = [bits]
    while stages[0] > max(250 if is_cheap else 100, 4 * piece.narrowness):
        stages.insert(0, stages[0] // 2 + 8)
    place, other = piece.low, piece.high
    try:
        for stage in stages:
            place = _iterated(measure, piece, place, other, stage)
            other = place + (piece.middle - place) / 2**stage
    except NoValue:
        return None
    return _confirmed(measure, place, abs(place) / 2**bits, piece, direction, bits)


def _iterated(measure: Measure, piece: Piece, first: fmpq, second: fmpq, bits: int) -> fmpq:
    def function(x: mpmath.mpf) -> mpmath.mpf:
        if not piece.low <= (place := arb(x).fmpq()) <= piece.high:
            raise Imprecise("the secant left the bracket")
        return mpmath.mpf(measure(place, bits + _GUARD_BITS).mid())

    with mpmath.workprec(bits + 2 * _GUARD_BITS):
        inward = (second - first) / 1024
        starts = [mpmath.mpf(int(x.p)) / int(x.q) for x in (first + inward, second - inward)]
        found = starts[0]
        for found, step in islice(Secant(mpmath.mp, function, starts), _SECANT_STEPS):
            # The error after a step is about the step to the power 1.6.
            if step < mpmath.ldexp(abs(found), -(3 * bits // 4 + 8)):
                break
        return arb(found).fmpq()
