"""Derivatives from values near a point. Every result is an estimate."""

from contextlib import suppress
from functools import partial
from math import comb, factorial

from flint import acb, arb, ctx, fmpq, fmpz_poly

from boarding_sym.evaluation.extrapolation import SAFETY
from boarding_sym.evaluation.values import (
    Curve,
    Effort,
    Imprecise,
    Method,
    NoValue,
    Undefined,
    Value,
    widened,
)

_CHECKED_DIGITS = 7


def _interpolated(curve: Curve, point: Value, order: int, bits: int, effort: Effort) -> acb:
    """From the polynomial through ever more points, taken on the two sides in turn.

    A symmetric quotient would give |x| a slope at 0. This one settles only on a smooth curve.
    """
    step, tolerance = fmpq(1, 2**bits), effort.tolerance
    places: list[int] = []
    divided: list[acb] = []
    terms: list[acb] = []
    basis = fmpz_poly([1])
    with effort.sharper(bits * order // 3 + 5):
        for count in range(order + 5 + 5 * effort.digits // bits):
            places.append((count + 1) // 2 * (1 if count % 2 else -1))
            row = [curve(point + places[-1] * step)]
            for earlier, place in zip(divided, places[-2::-1], strict=True):
                row.append((row[-1] - earlier) / (places[-1] - place))
            divided = row
            terms.append(row[-1] * basis[order] * factorial(order) / step**order)
            basis *= fmpz_poly([-places[-1], 1])
            if count >= order + 2:
                total = sum(terms, acb(0))
                error = terms[-1].mid().abs_upper() + terms[-2].mid().abs_upper()
                if error <= total.mid().abs_upper() * tolerance + total.rad():
                    return widened(total, 10 * error)
    raise Imprecise("the function is not smooth enough near the point")


def _from_one_side(curve: Curve, point: Value, order: int, step: fmpq) -> acb:
    def quotient(h: fmpq) -> acb:
        signed = ((-1) ** (order - j) * comb(order, j) for j in range(order + 1))
        return sum((w * curve(point + j * h) for j, w in enumerate(signed)), acb(0)) / h**order

    value = quotient(step / 256)
    return widened(value, SAFETY * (value - quotient(step)))


def _from_both_sides(curve: Curve, point: Value, order: int, bits: int, effort: Effort) -> acb:
    """For a point that may be a corner. Each lower derivative must exist there too."""
    for times in range(1, order + 1):
        with effort.sharper((bits + 10) * times // 3):
            right, left = (_from_one_side(curve, point, times, fmpq(s, 2**bits)) for s in (1, -1))
        if not right.overlaps(left) or not right.rad() * 10**4 < 1 + right.abs_lower():
            raise Undefined("the function has no derivative here")
    return widened(right, right - left)


def at_a_corner(curve: Curve, point: Value, order: int, effort: Effort) -> acb:
    bits = 4 * effort.digits + 20
    methods: list[Method] = [
        (
            f"{name}differences from both sides",
            partial(_from_both_sides, curve, point, order, b, effort),
        )
        for name, b in (("", bits), ("finer ", bits + 37))
    ]
    return effort.first_to_converge(methods, "derivative")


def by_differences(curve: Curve, point: Value, order: int, effort: Effort) -> acb:
    """A long step needs few digits of the curve, which matters where those are dear."""
    size = acb(point).abs_upper()
    nearness = int(-float(size.log()) * 1.45) if 1e-30 < size < 1 else 0
    methods: list[Method] = [
        (f"{name} differences", partial(_interpolated, curve, point, order, nearness + b, effort))
        for name, b in (("divided", 17), ("finer divided", 29), ("very fine divided", 67))
    ]
    return effort.first_to_converge(methods, "derivative")


def agrees_with_differences(
    curve: Curve, point: Value, order: int, slope: Value, effort: Effort
) -> bool:
    """A cheap look at whether a derivative that was found by rule is the true one."""
    with suppress(NoValue), effort.apart(_CHECKED_DIGITS), ctx.workprec(90):
        rough = _interpolated(curve, point, order, 17, effort)
        allowed = (acb(slope).abs_upper() + rough.rad()) * arb(10) ** (1 - _CHECKED_DIGITS)
        return (rough - slope).abs_lower() <= allowed and rough.rad() * 1000 < 1 + abs(rough)
    return False
