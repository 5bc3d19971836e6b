"""The equations of a ramp: from each group, the longest curve uses up the whole time.

Widths are relative to the largest group so far, which alone takes the whole time. The unknowns
are the overshoots of each curve, at which its gain is stationary, and then the free widths.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from flint import arb

from boarding_sym.airplane.policies.newton import SparseRow
from boarding_sym.airplane.policies.precision import ARB
from boarding_sym.airplane.policies.routes import Course, Route
from boarding_sym.airplane.theory.emitted import cells, passage
from boarding_sym.errors import PrecisionError
from boarding_sym.evaluation.arithmetic import BALLS, Arithmetic

# How a curve runs through its first cell and each following one.
Shape = tuple[Course, ...]

# By the course, and whether the cell is the curve's last.
_GAINS = {
    (Course.EDGE, False): (passage.edge_gain_slopes, passage.edge_gain_jet),
    (Course.FREE, False): (passage.free_gain_slopes, passage.free_gain_jet),
    (Course.TOUCHING, False): (passage.touching_gain_slopes, passage.touching_gain_jet),
    (Course.FREE, True): (passage.last_free_gain_slopes, passage.last_free_gain_jet),
    (Course.TOUCHING, True): (passage.last_touching_gain_slopes, passage.last_touching_gain_jet),
}


def shape_of(route: Route) -> Shape:
    visits = list(route.visits())
    for cell, visit in enumerate(visits[1:], route.start + 1):
        if visit.cell != cell or visit.course is Course.EDGE:
            raise PrecisionError("a longest curve in a ramp passes below a group")
    return tuple(visit.course for visit in visits)


def overshoots_of(route: Route) -> list[arb]:
    return [visit.exit for visit in route.visits() if visit.exit is not None]


class _Leg(NamedTuple):
    """A curve's way through one cell: the numbers of its unknowns, and its emitted functions."""

    width: int
    into: int | None
    out: int | None
    slopes: Callable[..., Any]
    jet: Callable[..., Any]


@dataclass(frozen=True)
class Ties:
    """One shape for each free width; the fixed widths follow those.

    The curves of a trailing ramp come from a cell of width 1 before it, passing below the
    ramp's earlier groups.
    """

    k: Fraction
    shapes: tuple[Shape, ...]
    fixed: Callable[[Arithmetic], Sequence[Any]]
    trailing: bool = False

    def __call__(self, lib: Arithmetic) -> "TieEquations":
        k = (BALLS if lib is ARB else lib).real(self.k)
        return TieEquations(
            self, lib, k, lib.sqrt(k) * cells.one_group_time(lib, k), self.fixed(lib)
        )

    @cached_property
    def first_width(self) -> int:
        return sum(len(shape) - 1 for shape in self.shapes)

    @cached_property
    def curves(self) -> list[list[_Leg]]:
        """A curve that stays in its cell has no legs."""
        curves, used = [], 0
        for column, shape in enumerate(self.shapes, self.first_width):
            edges = [None, *range(used, used + len(shape) - 1), None]
            used += len(shape) - 1
            curves.append(
                [
                    _Leg(column + i, edges[i], edges[i + 1], *_GAINS[course, i + 1 == len(shape)])
                    for i, course in enumerate(shape if len(shape) > 1 else ())
                ]
            )
        return curves


@dataclass(frozen=True)
class TieEquations:
    """The ties in one arithmetic: first the slope at each overshoot, then each curve's excess."""

    ties: Ties
    lib: Arithmetic
    k: Any
    whole_gain: Any
    fixed: Sequence[Any]

    def residuals(self, unknowns: Sequence[Any]) -> list[Any]:
        values = [*unknowns, *self.fixed]
        slopes: list[Any] = []
        excesses = []
        for column, legs in enumerate(self.ties.curves, self.ties.first_width):
            excess = -self.whole_gain if legs else self.whole_gain * (values[column] - 1)
            for leg in legs:
                gain, by_in, by_out = leg.slopes(*self._arguments(leg, values))
                excess += gain
                if leg.into is not None:
                    slopes[leg.into] += by_in
                if leg.out is not None:
                    slopes.append(by_out)
            excesses.append(
                excess + self._detour(column, values)[0] if self.ties.trailing else excess
            )
        return slopes + excesses

    def jacobian(self, unknowns: Sequence[Any]) -> list[SparseRow]:
        values = [*unknowns, *self.fixed]
        rows: list[SparseRow] = []
        gradients = []
        for column, legs in enumerate(self.ties.curves, self.ties.first_width):
            gradient = {column: self.whole_gain}
            for leg in legs:
                jet = leg.jet(*self._arguments(leg, values))
                by_width, by_in, by_out, width_in, width_out, in_in, in_out, out_out = jet
                gradient[leg.width] = by_width
                if leg.into is not None:
                    gradient[leg.into] += by_in
                    rows[leg.into][leg.into] += in_in
                    rows[leg.into][leg.width] = width_in
                if leg.out is not None:
                    gradient[leg.out] = by_out
                    rows.append({leg.out: out_out, leg.width: width_out})
                if leg.into is not None and leg.out is not None:
                    rows[leg.into][leg.out] = rows[leg.out][leg.into] = in_out
            if self.ties.trailing:
                _, by_width, by_passed = self._detour(column, values)
                gradient[column] += by_width
                for earlier in range(self.ties.first_width, column):
                    gradient[earlier] = 2 * values[earlier] * by_passed
            gradients.append(gradient)
        return [{c: v for c, v in row.items() if c < len(unknowns)} for row in rows + gradients]

    def _arguments(self, leg: _Leg, values: list[Any]) -> tuple[Any, ...]:
        into = self._zero if leg.into is None else values[leg.into]
        out = self._zero if leg.out is None else values[leg.out]
        return self.lib, values[leg.width], into, out, self.k

    @cached_property
    def _zero(self) -> Any:
        return self.lib.real(0)

    def _detour(self, column: int, values: list[Any]) -> tuple[Any, Any, Any]:
        """The gain before the ramp, of the curve that enters this group at its corner."""
        passed = sum(width * width for width in values[self.ties.first_width : column])
        return passage.detour_gain_jet(self.lib, values[column], passed, self.k)
