"""A part of a formula is evaluated again only when one of its own letters has moved.

So a part that occurs twice costs once, and so does the fixed part of an integrand or of a scan.
"""

from collections.abc import Callable
from typing import Protocol

from flint import ctx

from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.values import Point, Value, spills_so_far


class _HasMode(Protocol):
    mode: Mode


def reusing(
    program: Callable[[Point], Value], letters: frozenset[str], owner: _HasMode
) -> Callable[[Point], Value]:
    """The program of a tree in at most two letters, remembering its last value."""
    first_name, second_name = min(letters, default=""), max(letters, default="")
    last_first = last_second = last_mode = None
    last_bits = 0
    last_value: Value

    def run(point: Point) -> Value:
        nonlocal last_first, last_second, last_mode, last_bits, last_value
        first, second = point.get(first_name), point.get(second_name)
        # By identity, since a ball may equal a rational number and yet give a less exact value.
        is_same = first is last_first and second is last_second
        if is_same and last_bits == ctx.prec and last_mode is owner.mode:
            return last_value
        spills = spills_so_far()
        value = program(point)
        if spills == spills_so_far():  # a spill must be noted each time
            last_first, last_second, last_mode = first, second, owner.mode
            last_bits, last_value = ctx.prec, value
        return value

    return run
