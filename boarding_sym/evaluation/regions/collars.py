"""A stretch next to an end of a cell on which a smooth expression is shown to have no zero."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from flint import arb, ctx, fmpq

from boarding_sym.evaluation.regions.expansions import Expander
from boarding_sym.evaluation.regions.sites import Cell, Cut
from boarding_sym.evaluation.solving.graph import Graph, Piece
from boarding_sym.evaluation.solving.ranges import Range, direction_on, range_of
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.tree import Node, number, symbol

# How many times a collar is halved, and how many terms its expansion has, attempt by attempt.
_ATTEMPTS = ((0, 2), (3, 3), (8, 5), (16, 7), (32, 9), (128, 4), (512, 4), (2048, 3))
_UNEVEN = fmpq(509, 512)  # keeps clear of round numbers
EXPANSION_BITS = 300
REMOTE = 2**20  # halvings after which only the limit is left to see


class Approach(NamedTuple):
    """The way to one end of a cell: ``side`` is -1 for the lower and 1 for the upper."""

    end: Cut | None
    side: int
    first: fmpq  # the distance from a finite end, or from 0, at which the approach begins

    def place(self, halvings: int) -> fmpq:
        if self.end is None:
            return self.side * self.first * 2**halvings
        distance = self.first / 2**halvings
        return self.around(distance)[self.side < 0] - self.side * distance

    def around(self, distance: fmpq) -> Piece:
        """The finite end, to far better than that distance."""
        assert self.end
        size = max(abs(self.end.piece.low), abs(self.end.piece.high))
        return self.end.within((size / distance).floor().bit_length() + 30)

    def places(self, halvings: int) -> Iterator[fmpq]:
        """Steps to that place that each keep to a few orders of magnitude."""
        return map(self.place, (*range(0, min(halvings, 64), 4), *range(64, halvings, 32)))


def approaches(cell: Cell) -> tuple[Approach, Approach]:
    low, high = cell.inner_ends()
    near = fmpq(1, 8) if low is None or high is None else min(fmpq(1, 8), (high - low) / 4)
    near = fmpq(1, 2 ** (1 / near).ceil().bit_length())
    far = 2 * max(abs(end).ceil() + 4 for end in (low or fmpq(0), high or fmpq(0)))
    return (
        Approach(cell.low, -1, (near if cell.low else far) * _UNEVEN),
        Approach(cell.high, 1, (near if cell.high else far) * _UNEVEN),
    )


def clear_from(graph: Graph, approach: Approach, vanishes: bool) -> int | None:
    """After how many halvings no zero is left. It ``vanishes`` if the end itself is a zero."""
    for halvings, length in _ATTEMPTS:
        with suppress(NoValue, Unsupported):
            if _is_clear(graph, approach, halvings, vanishes):
                return halvings
        with suppress(NoValue, Unsupported), ctx.workprec(EXPANSION_BITS):
            if expander(graph, approach, halvings, length).sign(graph.expression):
                return halvings
    return None


def _is_clear(graph: Graph, approach: Approach, halvings: int, vanishes: bool) -> bool:
    if not vanishes or approach.end is None:
        return 0 not in range_beyond(graph, approach, halvings).signs()
    return bool(direction_on(graph, _collar(approach, halvings)))


def _collar(approach: Approach, halvings: int) -> Piece:
    ends = (approach.place(halvings), *approach.around(approach.first / 2**halvings)[:2])
    return Piece(min(ends), max(ends))


def range_beyond(graph: Graph, approach: Approach, halvings: int) -> Range:
    """The values between a place of the approach and its end."""
    if approach.end:
        return range_of(graph, _collar(approach, halvings))
    return range_to_infinity(graph, approach.place(halvings))


def range_to_infinity(graph: Graph, start: fmpq) -> Range:
    """From a place that is not 0, away from 0."""
    inverse = Node("div", (number(1 if start > 0 else -1), symbol(graph.letter)))
    inverted = graph.expression.substitute({graph.letter: inverse})
    return range_of(graph, Piece(fmpq(0), 1 / abs(start)), inverted, cancels=False)


def expander(graph: Graph, approach: Approach, halvings: int, length: int) -> Expander:
    """From a place of the approach on. Raises Unsupported if the end has no exact form."""
    if approach.end is None:
        return Expander(graph, None, approach.side, arb(2) ** halvings * approach.first, length)
    if approach.end.form is None:
        raise Unsupported("the end is not known exactly")
    start = (
        arb(2) ** halvings / approach.first * _UNEVEN
    )  # room for the width of the end's own piece
    return Expander(graph, approach.end.form, -approach.side, start, length)
