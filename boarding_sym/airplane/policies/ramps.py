"""Ramps: runs of rising groups, each as large as the time allows.

The leading ramp ends in the largest group of the policy. A trailing ramp follows the last group
of the ramp before it, and is so small that it fits into the time that this group leaves unused.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from flint import arb, ctx

from boarding_sym.airplane.policies import newton
from boarding_sym.airplane.policies.arcs import Cabin
from boarding_sym.airplane.policies.precision import ARB, MPF, less
from boarding_sym.airplane.policies.routes import Route, Router
from boarding_sym.airplane.policies.ties import Shape, Ties, overshoots_of, shape_of
from boarding_sym.airplane.theory.emitted import optima
from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS, Arithmetic, mpf_of_ball

# The widths of a ramp at the current precision: as mpmath finds them, and as Arb encloses them.
Widths = Callable[[], tuple[list[Any], list[arb]]]

_MAX_RESHAPES = 12


@dataclass(frozen=True)
class _Solved:
    """A ramp without a closed form: the root of its ties, as found and enclosed at ``bits``."""

    ties: Ties
    point: list[Any]
    box: list[arb]
    bits: int

    def __call__(self) -> tuple[list[Any], list[arb]]:
        equations, point, box = self.ties(MPF), self.point, self.box
        if ctx.prec > self.bits:
            known = newton.accuracy(box)
            point = newton.sharpen(equations, point, known, self.bits - known)
            box = newton.narrow(self.ties, box, point, self.bits)
        first = self.ties.first_width
        return [*point[first:], *equations.fixed], [*box[first:], *self.ties.fixed(ARB)]


def _solve(ties: Ties, routes: Sequence[Route], widths: Sequence[arb]) -> _Solved:
    guess = [*(overshoot for route in routes for overshoot in overshoots_of(route)), *widths]
    point = newton.find_root(ties, list(map(mpf_of_ball, guess)))
    return _Solved(ties, point, newton.enclose_root(ties, point), ctx.prec)


def _in_both(closed_form: Callable[[Arithmetic], list[Any]]) -> Widths:
    return lambda: (closed_form(MPF), closed_form(BALLS))


class LeadingRamp:
    """Built backwards, since a new first group changes nothing for the later ones."""

    def __init__(self, k: Fraction, most: int) -> None:
        self.k = k
        self._is_level = less(BALLS.real(k), optima.band_threshold(BALLS))
        self._is_geometric = not self._is_level and less(0, optima.geometric_margin(BALLS, k))
        self.widths = list(_last_two(k, BALLS))  # estimates; ``enclose`` has the last word
        self._routes: list[Route] = []
        self._router = Router(Cabin(k, [arb(1)] * most))
        self._router.resize(most - 2, self.widths[0] * self.widths[0])

    def grow(self) -> None:
        if self._is_level or self._is_geometric:
            self.widths = self._closed_form(len(self.widths) + 1, BALLS)
            return
        cabin = self._router.cabin
        cell = len(cabin.sides) - len(self.widths) - 1
        fixed = tuple(width.mid() for width in self.widths)

        def longest(widths: Sequence[arb]) -> list[tuple[Route, ...]]:
            # Leeway for the errors of the estimates, so that this check covers the true ramp.
            side = widths[0] * widths[0]
            self._router.resize(cell, newton.widen(side, arb(2) ** -(2 * ctx.prec // 3)))
            return [self._router.longest_from(cell)]

        guess = [fixed[0] * fixed[0] / fixed[1]]
        solved, routes = _settle(Ties(self.k, (), partial(_converted, fixed)), guess, longest)
        self.widths.insert(0, solved.box[-1])
        self._routes.insert(0, routes[0])

    def enclose(self, count: int) -> Widths:
        """The last groups of the ramp."""
        if self._is_level or self._is_geometric or count <= 2:
            return _in_both(partial(self._closed_form, count))
        cabin, routes = self._router.cabin, self._routes[2 - count :]
        ties = Ties(self.k, tuple(map(shape_of, routes)), partial(_last_two, self.k))
        solved = _solve(ties, routes, self.widths[-count:-2])
        for side, width in zip(cabin.sides[-count:-2], solved.box[2 - count :], strict=True):
            if not side.contains(width * width):
                raise PrecisionError("the ramp moved away from where its curves were checked")
        return solved

    def _closed_form(self, count: int, lib: Arithmetic) -> list[Any]:
        ratio = optima.two_group_ratio(lib, self.k)
        steps = reversed(range(count))
        return [ratio ** (min(step, 1) if self._is_level else step) for step in steps]


def trailing_group(k: Fraction) -> Widths:
    """The trailing ramp of one group."""
    return _in_both(lambda lib: [optima.tail_width(lib, k)])


def trailing_ramp(k: Fraction, guess: Sequence[arb]) -> Widths:
    """The trailing ramp near these widths, relative to the group before it."""

    def longest(widths: Sequence[arb]) -> list[tuple[Route, ...]]:
        router = Router(Cabin(k, [width * width for width in widths]))
        return [router.longest_from(cell) for cell in reversed(range(len(widths)))][::-1]

    return _settle(Ties(k, (), lambda lib: (), trailing=True), guess, longest)[0]


def _settle(
    ties: Ties, widths: Sequence[arb], longest: Callable[[Sequence[arb]], list[tuple[Route, ...]]]
) -> tuple[_Solved, list[Route]]:
    """Solve the ties of the longest curves, until those are certainly still the longest."""
    solved = None
    for _ in range(_MAX_RESHAPES):
        contenders = longest(widths)
        routes = [rivals[0] for rivals in contenders]
        shapes: tuple[Shape, ...] = tuple(map(shape_of, routes))
        if solved and shapes == solved.ties.shapes:
            if any(len(rivals) > 1 or not rivals[0].is_unrivalled() for rivals in contenders):
                break
            return solved, routes
        solved = _solve(replace(ties, shapes=shapes), routes, widths)
        widths = solved.box[-len(shapes) :]
    raise PrecisionError("the longest curves of a ramp could not be told apart")


def _last_two(k: Fraction, lib: Arithmetic) -> tuple[Any, ...]:
    return optima.two_group_ratio(BALLS if lib is ARB else lib, k), lib.real(1)


def _converted(exact: Sequence[arb], lib: Arithmetic) -> Sequence[Any]:
    return exact if lib is ARB else [lib.real(mpf_of_ball(value)) for value in exact]
