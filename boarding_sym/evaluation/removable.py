"""The value of an entire function at a point where its formula is 0/0 or infinity less infinity.

The mean of f at N points evenly spread on a circle of radius r differs from f at the centre by at
most M q / (1 - q), where q = (r/R)^N and M bounds |f| on a circle of radius R (Cauchy's estimate).
"""

from collections.abc import Callable

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.values import Value

POINTS = 8
OUTER_BITS = 30  # R is 2^-30
ARCS = 32  # each lies within R/10 of its middle


def value_at_centre(function: Callable[[acb], acb], centre: Value) -> acb:
    """A ball that holds the value. It is not finite if the function could not be bounded."""
    inner_bits = ctx.prec // POINTS + 16
    outer = arb(2) ** -OUTER_BITS
    inner = outer / 2**inner_bits
    # A double pole of the formula's parts cancels twice the bits of the radius.
    with ctx.workprec(ctx.prec + 3 * (OUTER_BITS + inner_bits)):
        spread = acb(arb(0, outer / 10), arb(0, outer / 10))
        arcs = (centre + outer * _turn(k, ARCS) + spread for k in range(ARCS))
        largest = sum((function(arc).abs_upper() for arc in arcs), arb(0))
        values = [function(centre + inner * _turn(k, POINTS)) for k in range(POINTS)]
        mean = sum(values, acb(0)) / POINTS
        error = arb(0, (2 * largest / 2 ** (inner_bits * POINTS)).abs_upper())
    # What is real along the axis is real at the centre.
    is_real = acb(centre).imag.is_zero() and values[0].imag.is_zero()
    return acb(mean.real + error) if is_real else mean + acb(error, error)


def _turn(step: int, steps: int) -> acb:
    return acb(fmpq(2 * step, steps)).exp_pi_i()
