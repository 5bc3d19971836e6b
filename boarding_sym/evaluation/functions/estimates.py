"""Values that only mpmath has. They are computed twice, and are never called certain."""

from collections.abc import Callable
from typing import Any

from flint import acb, arb, ctx

from boarding_sym.evaluation.functions.entry import NOT_A_NUMBER

EXTRA_BITS = 40
SAFETY = 256
NARROW = 40  # bits of an argument, below which two values say nothing of its whole ball


def by_mpmath(value: Callable[..., Any]) -> Callable[..., acb]:
    """``value`` takes the module mpmath, and then the arguments.

    The second run has more bits and starts from the edge of the arguments' balls, so the
    difference of the two shows the error of the method and that of the input.
    """

    def estimate(*balls: acb) -> acb:
        import mpmath

        def run(bits: int, points: list[acb]) -> acb:
            with mpmath.workprec(bits):
                result = mpmath.mpc(value(mpmath, *(_number(mpmath, point) for point in points)))
                if not mpmath.isfinite(result):
                    return NOT_A_NUMBER
                return acb(result.real, result.imag)

        if not all(ball.is_finite() and ball.rel_one_accuracy_bits() > NARROW for ball in balls):
            return NOT_A_NUMBER
        bits = max(53, ctx.prec * 2 // 3)
        try:
            first = run(bits, [ball.mid() for ball in balls])
            second = run(bits + EXTRA_BITS, [(ball.mid() + ball.rad()).mid() for ball in balls])
        except (ArithmeticError, ValueError, NotImplementedError, mpmath.libmp.NoConvergence):
            return NOT_A_NUMBER
        error = arb(0, (SAFETY * (abs(first - second) + abs(second) / 2**bits)).abs_upper())
        return second + (acb(error) if second.imag.is_zero() else acb(error, error))

    return estimate


def _number(mpmath: Any, point: acb) -> Any:
    real, imaginary = (mpmath.mpf(tuple(map(int, x.man_exp()))) for x in (point.real, point.imag))
    return mpmath.mpc(real, imaginary) if imaginary else real
