"""Newton's method on sparse systems, ending in a box that is proved to hold one root.

No unknown may be zero at the root, since steps are measured relative to the unknowns.
"""

from collections.abc import Callable, Sequence

from flint import arb, ctx

from boarding_sym.errors import PrecisionError

SparseRow = dict[int, arb]
# The residuals at a point or over a box, and the rows of the Jacobian, with no zero pivot.
System = Callable[[Sequence[arb]], tuple[list[arb], list[SparseRow]]]

_MAX_STEPS = 60


def solve(system: System, guess: Sequence[arb]) -> list[arb]:
    """Enclose the root near the guess, at the current precision."""
    point = accepted = [value.mid() for value in guess]
    tolerance = arb(2) ** -(ctx.prec // 2)
    for _ in range(_MAX_STEPS):
        residuals, rows = system(point)
        step = _eliminate(rows, residuals)
        if not all(change.is_finite() for change in step):
            point = [((old + new) / 2).mid() for old, new in zip(accepted, point, strict=True)]
            continue
        size = max(abs(change / value).upper() for change, value in zip(step, point, strict=True))
        if size < tolerance:
            box = [widen(value, 4 * size + tolerance * tolerance.sqrt()) for value in point]
            image = _newton_image(point, residuals, system(box)[1])
            if all(old.contains_interior(new) for old, new in zip(box, image, strict=True)):
                return image
            break
        damping = min(arb(1), (1 / (2 * size)).mid())
        accepted = point
        point = [(x - damping * change).mid() for x, change in zip(point, step, strict=True)]
    raise PrecisionError("Newton's method did not close in on a root")


def sharpen(system: System, box: Sequence[arb], bits_lost: int) -> list[arb]:
    """Shrink a box from ``solve`` to the current precision, doubling the bits at each step."""
    known = accuracy(box)
    if known + bits_lost >= ctx.prec:
        return list(box)
    half = ctx.prec // 2 + bits_lost + 16
    if known + bits_lost < half < 0.9 * ctx.prec:
        with ctx.workprec(half):
            box = sharpen(system, box, bits_lost)
    with ctx.workprec(min(half, ctx.prec)):
        rows = system(box)[1]
    point = [value.mid() for value in box]
    return _newton_image(point, system(point)[0], rows)


def accuracy(box: Sequence[arb]) -> int:
    """The number of bits to which every unknown is known."""
    return min(value.rel_accuracy_bits() for value in box)


def widen(value: arb, share: arb) -> arb:
    return value.mid() + arb(0, (abs(value) * share).upper())


def _newton_image(point: Sequence[arb], residuals: list[arb], rows: list[SparseRow]) -> list[arb]:
    """Holds every root in the box over which the rows were taken."""
    return [x - change for x, change in zip(point, _eliminate(rows, residuals), strict=True)]


def _eliminate(rows: list[SparseRow], right: list[arb]) -> list[arb]:
    """Gaussian elimination in the given order. The rows are used up."""
    reduced: list[tuple[SparseRow, arb]] = []
    for index, (row, value) in enumerate(zip(rows, right, strict=True)):
        while (column := min(row)) < index:
            factor = row.pop(column)
            pivot_row, pivot_value = reduced[column]
            for other, entry in pivot_row.items():
                row[other] = row.get(other, 0) - factor * entry
            value = value - factor * pivot_value
        inverse = 1 / row.pop(index)
        reduced.append(({other: entry * inverse for other, entry in row.items()}, value * inverse))
    solution = [arb(0)] * len(rows)
    for index, (row, value) in reversed(list(enumerate(reduced))):
        solution[index] = value - sum(entry * solution[other] for other, entry in row.items())
    return solution
