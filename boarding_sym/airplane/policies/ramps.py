"""Ramps: runs of rising groups, each as large as the time allows.

The leading ramp ends in the largest group of the policy. A trailing ramp follows the last group
of the ramp before it, and is so small that it fits into the time that this group leaves unused.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb, ctx

from boarding_sym.airplane.policies.arcs import Cabin
from boarding_sym.airplane.policies.newton import accuracy, sharpen, solve, widen
from boarding_sym.airplane.policies.precision import less
from boarding_sym.airplane.policies.routes import Route, Router
from boarding_sym.airplane.policies.ties import Shape, Ties, overshoots_of, shape_of
from boarding_sym.airplane.theory.emitted import optima
from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS

# Encloses the widths of a ramp at the current precision.
Widths = Callable[[], list[arb]]

_MAX_RESHAPES = 12


@dataclass(frozen=True)
class _Solved:
    """A ramp without a closed form: a box around the root of its ties."""

    k: Fraction
    ties: Ties
    box: list[arb]
    bits_lost: int

    def __call__(self) -> list[arb]:
        ties, box = self.sharpened()
        return [*box[-len(ties.shapes) :], *ties.fixed]

    def sharpened(self) -> tuple[Ties, list[arb]]:
        fixed = () if self.ties.trailing else _last_two(self.k)
        ties = replace(self.ties, cabin=Cabin(self.k, []), fixed=fixed)
        return ties, sharpen(ties, self.box, self.bits_lost)


class LeadingRamp:
    """Built backwards, since a new first group changes nothing for the later ones."""

    def __init__(self, k: Fraction, most: int) -> None:
        self.k = k
        self._is_level = less(BALLS.real(k), optima.band_threshold(BALLS))
        self._is_geometric = not self._is_level and less(0, optima.geometric_margin(BALLS, k))
        self.widths = list(_last_two(k))  # estimates; ``enclose`` has the last word
        self._routes: list[Route] = []
        self._router = Router(Cabin(k, [arb(1)] * most))
        self._router.resize(most - 2, self.widths[0] * self.widths[0])

    def grow(self) -> None:
        if self._is_level or self._is_geometric:
            self.widths = self._closed_form(len(self.widths) + 1)
            return
        cabin = self._router.cabin
        cell = len(cabin.sides) - len(self.widths) - 1
        fixed = tuple(width.mid() for width in self.widths)

        def longest(widths: Sequence[arb]) -> list[tuple[Route, ...]]:
            # Leeway for the errors of the estimates, so that this check covers the true ramp.
            side = widths[0] * widths[0]
            self._router.resize(cell, widen(side, arb(2) ** -(2 * ctx.prec // 3)))
            return [self._router.longest_from(cell)]

        guess = [fixed[0] * fixed[0] / fixed[1]]
        _, box, routes = _settle(Ties(cabin, (), fixed), guess, longest)
        self.widths.insert(0, box[-1])
        self._routes.insert(0, routes[0])

    def enclose(self, count: int) -> Widths:
        """The last groups of the ramp."""
        if self._is_level or self._is_geometric or count <= 2:
            return lambda: self._closed_form(count)
        cabin, routes = self._router.cabin, self._routes[2 - count :]
        ties = Ties(cabin, tuple(map(shape_of, routes)), _last_two(self.k))
        box = solve(ties, _unknowns(routes, self.widths[-count:-2]))
        for side, width in zip(cabin.sides[-count:-2], box[2 - count :], strict=True):
            if not side.contains(width * width):
                raise PrecisionError("the ramp moved away from where its curves were checked")
        return _Solved(self.k, ties, box, ctx.prec - accuracy(box))

    def _closed_form(self, count: int) -> list[arb]:
        ratio = optima.two_group_ratio(BALLS, self.k)
        steps = reversed(range(count))
        return [ratio ** (min(step, 1) if self._is_level else step) for step in steps]


def trailing_group(k: Fraction) -> Widths:
    """The trailing ramp of one group."""
    return lambda: [optima.tail_width(BALLS, k)]


def trailing_ramp(k: Fraction, guess: Sequence[arb]) -> Widths:
    """The trailing ramp near these widths, relative to the group before it."""

    def longest(widths: Sequence[arb]) -> list[tuple[Route, ...]]:
        router = Router(Cabin(k, [width * width for width in widths]))
        return [router.longest_from(cell) for cell in reversed(range(len(widths)))][::-1]

    ties, box, _ = _settle(Ties(Cabin(k, []), (), (), trailing=True), guess, longest)
    return _Solved(k, ties, box, ctx.prec - accuracy(box))


def _settle(
    ties: Ties, widths: Sequence[arb], longest: Callable[[Sequence[arb]], list[tuple[Route, ...]]]
) -> tuple[Ties, list[arb], list[Route]]:
    """Solve the ties of the longest curves, until those are certainly still the longest."""
    box: list[arb] = []
    for _ in range(_MAX_RESHAPES):
        contenders = longest(widths)
        routes = [rivals[0] for rivals in contenders]
        shapes: tuple[Shape, ...] = tuple(map(shape_of, routes))
        if shapes == ties.shapes:
            if any(len(rivals) > 1 or not rivals[0].is_unrivalled() for rivals in contenders):
                break
            return ties, box, routes
        ties = replace(ties, shapes=shapes)
        box = solve(ties, _unknowns(routes, widths))
        widths = box[-len(shapes) :]
    raise PrecisionError("the longest curves of a ramp could not be told apart")


def _unknowns(routes: Sequence[Route], widths: Sequence[arb]) -> list[arb]:
    return [*(overshoot for route in routes for overshoot in overshoots_of(route)), *widths]


def _last_two(k: Fraction) -> tuple[arb, ...]:
    return optima.two_group_ratio(BALLS, k), arb(1)
