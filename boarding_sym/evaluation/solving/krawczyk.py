"""Equations in several letters on a box: their ranges, Krawczyk's operator and Newton's method.

For a box B with centre m and any matrix Y, every root in B lies in
K = m - Y F(m) + (I - Y J(B)) (B - m). If K is strictly inside B, there is exactly one.
"""

from collections.abc import Sequence
from itertools import islice
from typing import TypeAlias

import mpmath
from flint import acb, arb, arb_mat, ctx, fmpq
from mpmath.calculus.optimization import MDNewton

from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.solving.graph import Graph, Piece
from boarding_sym.evaluation.solving.ranges import Range, ranges_in
from boarding_sym.evaluation.values import Imprecise, NoValue, Undefined, exact_middle
from boarding_sym.tree import Node

Box: TypeAlias = tuple[Piece, ...]
Place: TypeAlias = Sequence[fmpq]

_NEWTON_STEPS = 40


class Equations:
    """``graph`` is that of the first letter, and evaluates them all."""

    def __init__(self, graph: Graph, letters: Sequence[str], expressions: Sequence[Node]) -> None:
        self.graph, self.letters, self.expressions = graph, letters, expressions
        self._slopes = [differentiate(f, letter) for f in expressions for letter in letters]

    def values(self, nodes: Sequence[Node], place: Place, bits: int) -> list[arb]:
        point = {**self.graph.point, **dict(zip(self.letters, place, strict=True))}
        with self.graph.working_to(bits):
            found = [acb(self.graph.evaluator.value(node, point)) for node in nodes]
        if not all(value.imag.contains(0) for value in found):
            raise Undefined("a value is not real")
        return [value.real for value in found]

    def ranges(self, nodes: Sequence[Node], box: Box) -> list[Range]:
        with ranges_in(self.graph, dict(zip(self.letters, box, strict=True))) as range_of:
            return [range_of(node) for node in nodes]

    def image(self, box: Box) -> list[arb] | None:
        """Krawczyk's K. None unless the equations are smooth in the box, and not singular."""
        size, bits = len(box), max(max(piece.depth, piece.narrowness) for piece in box) * 2 + 60
        ranges = self.ranges([*self.expressions, *self._slopes], box)
        if not all(found.is_continuous and found.intervals for found in ranges):
            return None
        centre = [(piece.low + piece.high) / 2 for piece in box]
        try:
            residuals = arb_mat(size, 1, self.values(self.expressions, centre, bits))
            with ctx.workprec(bits + 40):
                jacobian = arb_mat(size, size, [_hull(found) for found in ranges[size:]])
                inverse = jacobian.mid().inv().mid()
                offsets = [arb(0, arb((piece.high - piece.low) / 2).upper()) for piece in box]
                spread = (inverse * jacobian - 1) * arb_mat(size, 1, offsets)
                image = (arb_mat(size, 1, centre) - inverse * residuals + spread).entries()
        except (NoValue, ZeroDivisionError):
            return None
        return image if all(ball.is_finite() for ball in image) else None

    def newton(self, start: Place, scales: Place, bits: int) -> list[fmpq]:
        """Where mpmath's steps fall below 2^-bits of the scales, as they do at a simple root."""
        size = len(start)

        def at(nodes: Sequence[Node], place: Sequence[mpmath.mpf]) -> list[mpmath.mpf]:
            found = self.values(nodes, [arb(x).fmpq() for x in place], 2 * bits)
            return [mpmath.mpf(value.mid()) for value in found]

        def jacobian(*place: mpmath.mpf) -> mpmath.matrix:
            slopes = at(self._slopes, place)
            return mpmath.matrix([slopes[row * size : (row + 1) * size] for row in range(size)])

        with mpmath.workprec(2 * bits):
            steps = MDNewton(
                mpmath.mp,
                lambda *place: at(self.expressions, place),
                [mpmath.mpf(int(x.p)) / int(x.q) for x in start],
                J=jacobian,
                norm=lambda vector: mpmath.norm(vector, "inf"),
                verbose=False,
            )
            last = list(start)
            try:
                for found, residual in islice(steps, _NEWTON_STEPS):
                    place = [arb(x).fmpq() for x in found]
                    moves = zip(place, last, scales, strict=True)
                    if not residual or all(abs(a - b) * 2**bits < s for a, b, s in moves):
                        return place
                    last = place
            except (NoValue, ZeroDivisionError, TypeError):  # mpmath's LU, on a column of zeros
                pass
        raise Imprecise("the root could not be narrowed")


def _hull(found: Range) -> arb:
    return min(low for low, _ in found.intervals).union(found.top)


def ends_of(ball: arb) -> tuple[fmpq, fmpq]:
    middle, radius = exact_middle(ball), exact_middle(ball.rad())
    return middle - radius, middle + radius


def is_inside(image: Sequence[arb], box: Box) -> bool:
    pairs = zip(map(ends_of, image), box, strict=True)
    return all(piece.low < low and high < piece.high for (low, high), piece in pairs)
