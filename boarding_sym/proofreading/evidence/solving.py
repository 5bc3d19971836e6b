"""Points that satisfy some equations, by Newton's method in one letter for each."""

from collections import Counter
from collections.abc import Callable, Container, Sequence

from flint import acb, acb_mat, arb

from boarding_sym.evaluation.values import NoValue, Point
from boarding_sym.tree import Node

ITERATIONS = 24
LEAP = 1e5  # a longer step has left the root behind, for values that may take seconds
Residuals = Callable[[Point], list[acb]]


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


def solve(residuals: Residuals, letters: Sequence[str], start: Point) -> Point | None:
    """None unless it converges. The working precision must be 160 bits or more."""
    point, step = dict(start), acb(arb(2) ** -70)
    try:
        values = residuals(point)
        for _ in range(ITERATIONS):
            moved = (residuals(point | {name: point[name] + step}) for name in letters)
            slopes = [[(b - a) / step for a, b in zip(values, row, strict=True)] for row in moved]
            column = acb_mat([[value] for value in values])
            shifts = acb_mat(slopes).transpose().mid().solve(column.mid()).mid().entries()
            largest = max(acb(point[name]).abs_upper() for name in letters)
            if not (largest < 1e12 and max(s.abs_upper() for s in shifts) < LEAP * (1 + largest)):
                return None
            point, values = _damped(residuals, point, dict(zip(letters, shifts, strict=True)))
            if max(shift.abs_upper() for shift in shifts) < (1 + largest) * 1e-24:
                return point
    except (NoValue, ZeroDivisionError):
        pass
    return None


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
