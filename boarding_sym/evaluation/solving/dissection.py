"""A bracket, halved until each piece is accounted for or too small or too many to go on."""

from collections.abc import Callable

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.solving.approximants import Approximant, Shape, fitted
from boarding_sym.evaluation.solving.graph import SLIVER_BITS, Graph, Piece
from boarding_sym.evaluation.solving.ranges import Range, range_of
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.evaluation.values import Undefined, Value, exact_middle
from boarding_sym.tree import Node

_MOST_OPEN = 500
_MOST_OPEN_IF_COSTLY = 12


class Bracket:
    """``piece`` has rational ends, and so reaches a little beyond an end such as pi."""

    def __init__(self, graph: Graph, unknown: Unknown) -> None:
        self._graph, self._nodes = graph, (unknown.lower, unknown.upper)
        lower, upper = self.ends(200)
        if not all(acb(end).imag.is_zero() for end in (lower, upper)):
            raise Undefined("an end of the bracket is not real")
        with ctx.workprec(240):
            if acb(lower - upper).real > 0:
                raise Undefined("the bracket is empty: its lower end is above its upper one")
            spare = acb(upper - lower).abs_upper() / 2**60
            low = lower if isinstance(lower, fmpq) else exact_middle((lower.real - spare).lower())
            high = upper if isinstance(upper, fmpq) else exact_middle((upper.real + spare).upper())
        self.piece = Piece(low, high)

    def ends(self, bits: int) -> tuple[Value, Value]:
        lower, upper = (self._graph.fixed(node, bits) for node in self._nodes)
        return _exact_if_so(lower), _exact_if_so(upper)

    def end_node(self, side: int) -> Node:
        return self._nodes[side]

    def holds(self, place: Value, bits: int) -> bool | None:
        lower, upper = self.ends(bits)
        with ctx.workprec(bits + 40):
            above, below = acb(place - lower).real, acb(upper - place).real
        return False if above < 0 or below < 0 else (above >= 0 and below >= 0) or None

    def clamped(self, place: Value, bits: int) -> Value:
        """The nearest point of the bracket."""
        if self.holds(place, bits):
            return place
        lower, upper = self.ends(bits)
        with ctx.workprec(bits + 40):
            low, ball, high = (acb(x).real for x in (lower, place, upper))
            return lower if ball <= low else upper if ball >= high else acb(ball.max(low).min(high))

    def reached_by(self, piece: Piece, side: int) -> bool:
        """Whether the piece may include the lower (0) or the upper (1) end."""
        with ctx.workprec(piece.bits + 40):
            gap = acb(self.ends(piece.bits)[side] - piece[side]).real
        return not (gap > 0 if side else gap < 0)


def _exact_if_so(end: Value) -> Value:
    return exact_middle(end) if isinstance(end, acb) and end.is_exact() and end.imag == 0 else end


def dissect(
    graph: Graph,
    pieces: list[Piece],
    by_range: Callable[[Piece, Range], bool],
    by_shape: Callable[[Piece, Shape | None], bool],
    bits: int = SLIVER_BITS,
    prefers_shapes: bool = False,
) -> list[Piece]:
    """The pieces that stay open. The two tests say whether they have accounted for a piece.

    If it ``prefers_shapes``, it takes no range where an approximant already tells the shape.
    """
    level: list[tuple[Piece, Approximant | None]] = [(piece, None) for piece in pieces]
    slivers: list[Piece] = []
    while level:
        waiting = []
        for piece, known in level:
            approximant = known.on(piece) if known else None
            if not (approximant and prefers_shapes) and by_range(piece, range_of(graph, piece)):
                continue
            approximant = approximant or fitted(graph, piece)
            if not by_shape(piece, approximant.shape() if approximant else None):
                waiting.append((piece, approximant))
        # Halving a piece that has an approximant takes no new values.
        blind = sum(approximant is None for _, approximant in waiting)
        if len(waiting) > _MOST_OPEN or (graph.is_costly and blind > _MOST_OPEN_IF_COSTLY):
            return slivers + [piece for piece, _ in waiting]
        slivers += [piece for piece, _ in waiting if piece.is_sliver(bits)]
        level = [
            (half, approximant)
            for piece, approximant in waiting
            if not piece.is_sliver(bits)
            for half in piece.halves()
        ]
    return slivers


def enclosure(piece: Piece) -> Value:
    return piece.low if piece.low == piece.high else acb(piece.ball())


def sign_of_ball(ball: arb) -> int:
    """0 where it is not known."""
    return (ball > 0) - (ball < 0)
