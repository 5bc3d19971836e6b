"""Two arithmetics that must agree, and that ask for more bits where they cannot decide."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import mpmath
from flint import arb, ctx

from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS, MPMATH

Result = TypeVar("Result")

_ATTEMPTS = 7

# BALLS for inner loops, whose arguments are balls or integers already.
ARB = replace(
    BALLS,
    real=arb,
    sqrt=arb.sqrt,
    exp=arb.exp,
    log=arb.log,
    power=lambda base, n: base * base if n == 2 else BALLS.power(base, n),
)


def _of_a_real(function: Callable[..., Any]) -> Callable[[Any], Any]:
    """One of mpmath's kernels, which raise ValueError where its functions turn complex."""
    return lambda x: mpmath.mp.make_mpf(function(x._mpf_, mpmath.mp.prec, "n"))


# MPMATH for inner loops.
MPF = replace(
    MPMATH,
    real=lambda value: value if type(value) is mpmath.mpf else MPMATH.real(value),
    sqrt=_of_a_real(mpmath.libmp.mpf_sqrt),
    exp=_of_a_real(mpmath.libmp.mpf_exp),
    log=_of_a_real(mpmath.libmp.mpf_log),
)

# True or False when that is certain, and PrecisionError otherwise.
less = BALLS.less


def with_enough_bits(attempt: Callable[[], Result], bits: int, what: str) -> Result:
    """Run the attempt at this precision, then at higher ones while it raises PrecisionError."""
    extra = min(bits, 1024)
    for _ in range(_ATTEMPTS):
        try:
            with ctx.workprec(bits), mpmath.workprec(bits):
                return attempt()
        except PrecisionError as error:
            failure = f"{what} could not be established at {bits} bits: {error}"
        bits, extra = bits + extra, 2 * extra
    raise PrecisionError(failure)
