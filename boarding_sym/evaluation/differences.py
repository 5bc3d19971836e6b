"""Derivatives from values near a point. Every result is an estimate."""

from math import comb

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.extrapolation import SAFETY
from boarding_sym.evaluation.values import Curve, Effort, NoValue, Undefined, Value, widened


def _quotient(curve: Curve, point: Value, order: int, bits: int, centre: fmpq) -> acb:
    step = fmpq(1, 2**bits)
    terms = (
        (-1) ** (order - j) * comb(order, j) * curve(point + (j - centre) * step)
        for j in range(order + 1)
    )
    return sum(terms, acb(0)) / step**order


def _estimate(
    curve: Curve, point: Value, order: int, bits: int, centre: fmpq, effort: Effort
) -> acb:
    with effort.sharper((bits + 10) * order // 3):
        value = _quotient(curve, point, order, bits + 8, centre)
        return widened(value, SAFETY * (value - _quotient(curve, point, order, bits, centre)))


def difference_quotient(curve: Curve, point: Value, order: int, effort: Effort) -> acb:
    """For a function that is smooth at the point."""
    bits = 2 * effort.digits + 16
    stencils = {"central": (bits, fmpq(order, 2)), "forward": (2 * bits, fmpq(0))}
    methods = [
        (f"{name} differences", lambda s=stencil: _estimate(curve, point, order, *s, effort))
        for name, stencil in stencils.items()
    ]
    return effort.first_to_converge(methods, "derivative")


def from_both_sides(curve: Curve, point: Value, order: int, effort: Effort) -> acb:
    """For a point that may be a corner. Each lower derivative must exist there too."""

    def agreed(bits: int) -> acb:
        for times in range(1, order + 1):
            right, left = (
                _estimate(curve, point, times, bits, fmpq(centre), effort) for centre in (0, times)
            )
            if not right.overlaps(left) or not right.rad() * 10**4 < 1 + right.abs_lower():
                raise Undefined("the function has no derivative here")
        return widened(right, right - left)

    bits = 4 * effort.digits + 20
    methods = [
        ("differences from both sides", lambda: agreed(bits)),
        ("finer differences from both sides", lambda: agreed(bits + 37)),
    ]
    return effort.first_to_converge(methods, "derivative")


def agrees_with_differences(
    curve: Curve, point: Value, order: int, slope: Value, effort: Effort
) -> bool:
    """A cheap look, to six digits, at whether a derivative found by rule is the true one."""
    digits, effort.digits = effort.digits, 12 + 6 * order
    try:
        with effort.apart(), ctx.workprec(4 * effort.digits + 60):
            rough = _quotient(curve, point, order, 18, fmpq(order, 2))
            allowed = acb(slope).abs_upper() / 10**6 + 10 * rough.rad() + arb(10) ** -12
            return (rough - slope).abs_lower() <= allowed
    except NoValue:
        return False
    finally:
        effort.digits = digits
