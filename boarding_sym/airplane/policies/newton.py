"""Newton's method on sparse systems: mpmath finds a root, and Arb proves a box that holds it.

No unknown may be zero at the root, since steps are measured relative to the unknowns.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from operator import truediv
from typing import Any, Protocol

import mpmath
from flint import arb, ctx

from boarding_sym.airplane.policies.precision import ARB, MPF
from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import FLOATS, Arithmetic, ball_of_mpf

SparseRow = dict[int, Any]

_MAX_STEPS = 60
_MAX_FLOAT_STEPS = 20
# The last bits of a working precision are guard bits, which no step is spent on.
_SPARE_BITS = 48
# A Jacobian is used again for as long as each step gains this many bits.
_GOOD_RATE = 2.0**-30
# Beyond this, a residual may be too small for a float, and steps of 50 bits are too short.
_FLOAT_JACOBIAN_BITS = 400


class Equations(Protocol):
    def residuals(self, unknowns: Sequence[Any]) -> list[Any]: ...

    def jacobian(self, unknowns: Sequence[Any]) -> list[SparseRow]:
        """No pivot may be zero, with the rows in this order."""


# The equations in one arithmetic, with their constants at its current precision.
System = Callable[[Arithmetic], Equations]


class _Factors:
    """A Jacobian after Gaussian elimination in the given order. The rows are used up."""

    def __init__(self, rows: list[SparseRow], convert: Callable[[Any], Any] | None = None) -> None:
        self._convert = convert  # to the kind of number of the rows
        self._rows: list[tuple[SparseRow, Any, SparseRow]] = []
        for index, row in enumerate(rows):
            multiples = {}
            while (column := min(row)) < index:
                multiples[column] = factor = row.pop(column)
                for other, entry in self._rows[column][2].items():
                    row[other] = row.get(other, 0) - factor * entry
            inverse = 1 / row.pop(index)
            self._rows.append((multiples, inverse, {c: e * inverse for c, e in row.items()}))

    def converted(self, values: list[Any]) -> list[Any]:
        return list(map(self._convert, values) if self._convert else values)

    def solve(self, right: list[Any]) -> list[Any]:
        solution = self.converted(right)
        for index, (multiples, inverse, _) in enumerate(self._rows):
            for column, factor in multiples.items():
                solution[index] -= factor * solution[column]
            solution[index] *= inverse
        for index in reversed(range(len(solution))):
            for column, entry in self._rows[index][2].items():
                solution[index] -= entry * solution[column]
        return solution


def find_root(system: System, guess: Sequence[Any]) -> list[Any]:
    """The root near the guess, at mpmath's current precision. Floats go first, if they can."""
    factors = None
    with suppress(ArithmeticError, ValueError):
        rough = system(FLOATS)
        guess = _iterate(rough, list(map(float, guess)), None, 2.0**-50, _MAX_FLOAT_STEPS)
        if mpmath.mp.prec <= _FLOAT_JACOBIAN_BITS:
            factors = _Factors(rough.jacobian(guess), float)
    return _iterate(system(MPF), list(map(mpmath.mpf, guess)), factors, _goal(), _MAX_STEPS)


def sharpen(equations: Equations, point: list[Any], known_bits: int, bits_lost: int) -> list[Any]:
    """A root from ``find_root`` at mpmath's current precision, doubling the bits at each step."""
    bits = mpmath.mp.prec
    half = min(bits, bits // 2 + bits_lost + _SPARE_BITS)
    if known_bits + bits_lost + _SPARE_BITS < half < 0.9 * bits:
        with mpmath.workprec(half):
            point = sharpen(equations, point, known_bits, bits_lost)
    with mpmath.workprec(half):
        factors = _Factors(equations.jacobian(point))
    return _iterate(equations, point, factors, _goal(), _MAX_STEPS)


def _goal() -> Any:
    return mpmath.ldexp(1, _SPARE_BITS - mpmath.mp.prec)


def _iterate(
    equations: Equations, point: list[Any], factors: _Factors | None, goal: Any, steps: int
) -> list[Any]:
    """Step until the relative error that is left should be below the goal."""
    accepted, previous = point, None
    for _ in range(steps):
        try:
            residuals = equations.residuals(point)
            if factors is None:
                factors, previous = _Factors(equations.jacobian(point)), None
            step = factors.solve(residuals)
            size = max(map(abs, map(truediv, step, factors.converted(point))))
        except (ArithmeticError, ValueError):  # the last step left the domain
            point = [(old + new) / 2 for old, new in zip(accepted, point, strict=True)]
            factors = None
            continue
        if size > 0.5:
            step = [change / (2 * size) for change in step]
        accepted, point = point, [x - change for x, change in zip(point, step, strict=True)]
        rate = size / previous if previous else size
        if size * rate < goal:
            return point
        factors, previous = (factors if rate < _GOOD_RATE else None), size
    raise PrecisionError("Newton's method did not close in on a root")


def enclose_root(system: System, point: Sequence[Any]) -> list[arb]:
    """A box that is proved to hold a root, the only one close to the point."""
    equations, centre = system(ARB), list(map(ball_of_mpf, point))
    box = [widen(value, arb(2) ** -(ctx.prec // 2)) for value in centre]
    image = _newton_image(equations, centre, _Factors(equations.jacobian(box)))
    if not all(old.contains_interior(new) for old, new in zip(box, image, strict=True)):
        raise PrecisionError("Arb does not confirm the root that mpmath found")
    return image


def narrow(system: System, box: Sequence[arb], point: Sequence[Any], bits: int) -> list[arb]:
    """Shrink a box from ``enclose_root`` around a better point. Slopes need only ``bits``."""
    centre = list(map(ball_of_mpf, point))
    with ctx.workprec(bits):
        hull = [side.union(value) for side, value in zip(box, centre, strict=True)]
        factors = _Factors(system(ARB).jacobian(hull))
    return _newton_image(system(ARB), centre, factors)


def _newton_image(equations: Equations, centre: list[arb], factors: _Factors) -> list[arb]:
    """Holds every root in the box over which the Jacobian was taken, if the centre is in it."""
    step = factors.solve(equations.residuals(centre))
    return [x - change for x, change in zip(centre, step, strict=True)]


def accuracy(box: Sequence[arb]) -> int:
    """The number of bits to which every unknown is known."""
    return min(value.rel_accuracy_bits() for value in box)


def widen(value: arb, share: arb) -> arb:
    return value.mid() + arb(0, (abs(value) * share).upper())
