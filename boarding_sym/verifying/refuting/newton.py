"""Points that satisfy some equations, by Newton's method."""

from collections import Counter
from collections.abc import Callable, Container, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import acb, acb_mat, arb, ctx

from boarding_sym.evaluation.values import NoValue, Point
from boarding_sym.tree import Node

LEAP = 1e5  # a longer step has left the root behind, for values that may take seconds
Residuals = Callable[[Point], list[acb]]


@dataclass(frozen=True)
class Convergence:
    """The iteration stops at a step below ``aim``, and succeeds if its last is below ``enough``.

    Least squares takes any number of real equations, and may end where they do not hold.
    """

    steps: int
    aim: float
    enough: float
    is_least_squares: bool = False


def pivots(equations: Sequence[Node], whole: Container[str], choice: int) -> list[str] | None:
    """A letter for each equation. One that stands once, and in no other equation, comes first."""
    chosen: list[str] = []
    for equation in sorted(equations, key=lambda each: len(each.letters)):
        depths = Counter[str]()
        _weigh(equation, 1, depths)
        others = [other.letters for other in equations if other is not equation]
        free = (name for name in sorted(equation.letters) if name not in whole)
        ranked = sorted(
            (name for name in free if name not in chosen),
            key=lambda name: depths[name] + sum(name in other for other in others),
        )
        if not ranked:
            return None
        chosen.append(ranked[choice % min(len(ranked), 3)])
    return chosen


def _weigh(node: Node, weight: int, depths: Counter[str]) -> None:
    """A letter is harder to solve for inside a function or a power, and where it recurs."""
    if node.op == "symbol":
        depths[node.name] += weight
    is_linear = node.op in ("relation", "add", "neg", "mul", "div")
    for place, arg in enumerate(node.args):
        _weigh(arg, weight + (2 if not is_linear else node.op == "div" and place), depths)


def newton(
    residuals: Residuals, letters: Sequence[str], start: Point, effort: Convergence
) -> tuple[Point, arb] | None:
    """The point and the size of the last step; None unless it converges.

    The working precision must be twice that of the aim.
    """
    point, sizes = dict(start), list[arb]()
    with suppress(NoValue, ZeroDivisionError):
        values = residuals(point)
        for _ in range(effort.steps):
            shifts = _shifts(residuals, letters, point, values, effort.is_least_squares)
            scale = 1 + max(acb(point[name]).abs_upper() for name in letters)
            sizes.append(max(shift.abs_upper() for shift in shifts))
            is_stalled = len(sizes) > 12 and sizes[-1] > sizes[-7] * 0.5
            if is_stalled or not (scale < 1e12 and sizes[-1] < LEAP * scale):
                return None
            point, values = _damped(residuals, point, dict(zip(letters, shifts, strict=True)))
            if sizes[-1] < effort.aim * scale:
                break
        if sizes[-1] < effort.enough * scale:
            return point, sizes[-1]
    return None


def _shifts(
    residuals: Residuals,
    letters: Sequence[str],
    point: Point,
    values: list[acb],
    is_least_squares: bool,
) -> list[acb]:
    step = acb(arb(2) ** -(ctx.prec * 5 // 12))
    moved = (residuals(point | {name: point[name] + step}) for name in letters)
    rows = [[(b - a) / step for a, b in zip(values, row, strict=True)] for row in moved]
    slopes, column = acb_mat(rows).mid(), acb_mat([[value] for value in values]).mid()
    if not is_least_squares:
        return list(slopes.transpose().solve(column).mid().entries())
    normal = slopes * slopes.transpose()
    for index in range(len(letters)):  # so that a valley floor gives a step too
        normal[index, index] += normal[index, index] * 1e-70 + 1e-150
    return list(normal.mid().solve(slopes * column, algorithm="approx").mid().entries())


def _damped(residuals: Residuals, point: Point, shifts: dict[str, acb]) -> tuple[Point, list[acb]]:
    """A full step may leave the domain."""
    for halvings in range(6):
        moved = point | {
            name: (point[name] - by / 2**halvings).mid() for name, by in shifts.items()
        }
        try:
            return moved, residuals(moved)
        except NoValue:
            continue
    raise NoValue
