"""The equations of a ramp: from each group, the longest curve uses up the whole time.

Widths are relative to the largest group so far, which alone takes the whole time. The unknowns
are the overshoots of each curve, at which its gain is stationary, and then the free widths.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from boarding_sym.airplane.policies.arcs import Cabin
from boarding_sym.airplane.policies.newton import SparseRow
from boarding_sym.airplane.policies.precision import ARB
from boarding_sym.airplane.policies.routes import Course, Route
from boarding_sym.airplane.theory.emitted import passage
from boarding_sym.errors import PrecisionError

# How a curve runs through its first cell and each following one.
Shape = tuple[Course, ...]

_JETS = {
    Course.EDGE: passage.edge_gain_jet,
    Course.FREE: passage.free_gain_jet,
    Course.TOUCHING: passage.touching_gain_jet,
}
_LAST_JETS = {
    Course.FREE: passage.last_free_gain_jet,
    Course.TOUCHING: passage.last_touching_gain_jet,
}


def shape_of(route: Route) -> Shape:
    visits = list(route.visits())
    for cell, visit in enumerate(visits[1:], route.start + 1):
        if visit.cell != cell or visit.course is Course.EDGE:
            raise PrecisionError("a longest curve in a ramp passes below a group")
    return tuple(visit.course for visit in visits)


def overshoots_of(route: Route) -> list[arb]:
    return [visit.exit for visit in route.visits() if visit.exit is not None]


@dataclass(frozen=True)
class Ties:
    """One shape for each free width; the fixed widths follow those.

    The curves of a trailing ramp come from a cell of width 1 before it, passing below the
    ramp's earlier groups.
    """

    cabin: Cabin  # for k alone; its cells play no part
    shapes: tuple[Shape, ...]
    fixed: tuple[arb, ...]
    trailing: bool = False

    def __call__(self, unknowns: Sequence[arb]) -> tuple[list[arb], list[SparseRow]]:
        first_width = len(unknowns) - len(self.shapes)
        widths = [*unknowns[first_width:], *self.fixed]
        residuals: list[arb] = []
        rows: list[SparseRow] = []
        excesses, gradients = [], []
        for start, shape in enumerate(self.shapes):
            gain, gradient = self._curve(shape, start, widths, unknowns, residuals, rows)
            if self.trailing:
                gain += self._detour(start, widths, first_width, gradient)
            excesses.append(gain - self.cabin.whole_gain)
            gradients.append(gradient)
        rows = [{c: v for c, v in row.items() if c < len(unknowns)} for row in rows + gradients]
        return residuals + excesses, rows

    def _curve(
        self,
        shape: Shape,
        start: int,
        widths: list[arb],
        unknowns: Sequence[arb],
        slopes: list[arb],
        rows: list[SparseRow],
    ) -> tuple[arb, SparseRow]:
        """The curve's gain and its gradient. Appends the equations of its overshoots."""
        k, whole = self.cabin.k, self.cabin.whole_gain
        column = len(unknowns) - len(self.shapes) + start
        if len(shape) == 1:
            return whole * widths[start], {column: whole}
        gain, gradient = arb(0), {}
        for step, course in enumerate(shape):
            is_first, is_last = step == 0, step == len(shape) - 1
            into, out = len(slopes) - 1, len(slopes)
            overshoots = (0 if is_first else unknowns[into], 0 if is_last else unknowns[out])
            jet = (_LAST_JETS if is_last else _JETS)[course](
                ARB, widths[start + step], *overshoots, k
            )
            value, by_width, by_in, by_out, width_in, width_out, in_in, in_out, out_out = jet
            gain += value
            gradient[column + step] = by_width
            if not is_first:
                slopes[into] += by_in
                gradient[into] = slopes[into]
                rows[into][into] += in_in
                rows[into][column + step] = width_in
            if not is_last:
                slopes.append(by_out)
                rows.append({out: out_out, column + step: width_out})
            if not (is_first or is_last):
                rows[into][out] = rows[out][into] = in_out
        return gain, gradient

    def _detour(self, start: int, widths: list[arb], first_width: int, gradient: SparseRow) -> arb:
        """The gain before the ramp, of the curve that enters this group at its corner."""
        passed = sum(width * width for width in widths[:start])
        gain, by_width, by_passed = passage.detour_gain_jet(
            ARB, widths[start], passed, self.cabin.k
        )
        gradient[first_width + start] += by_width
        for cell, width in enumerate(widths[:start]):
            gradient[first_width + cell] = 2 * width * by_passed
        return gain
