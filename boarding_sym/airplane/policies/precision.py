"""Ball arithmetic that either decides a question or asks for more bits."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from flint import arb, ctx

from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS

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

# True or False when that is certain, and PrecisionError otherwise.
less = BALLS.less


def with_enough_bits(attempt: Callable[[], Result], bits: int, what: str) -> Result:
    """Run the attempt at this precision, then at higher ones while it raises PrecisionError."""
    extra = min(bits, 1024)
    for _ in range(_ATTEMPTS):
        try:
            with ctx.workprec(bits):
                return attempt()
        except PrecisionError as error:
            failure = f"{what} could not be established at {bits} bits: {error}"
        bits, extra = bits + extra, 2 * extra
    raise PrecisionError(failure)
