"""The zeros of an expression in a cell on which it is smooth, and its signs between them."""

from contextlib import suppress
from itertools import pairwise

from flint import ctx, fmpq

from boarding_sym.budget import Budget
from boarding_sym.evaluation.functions import elementary
from boarding_sym.evaluation.regions.collars import (
    EXPANSION_BITS,
    REMOTE,
    Approach,
    approaches,
    clear_from,
    expander,
)
from boarding_sym.evaluation.regions.sites import (
    TIE_BITS,
    Cell,
    Cut,
    Lack,
    Sign,
    Site,
    cut_at,
    cut_at_a_crossing,
    cut_of_form,
    simple_forms,
)
from boarding_sym.evaluation.singularities import phases_of
from boarding_sym.evaluation.solving.graph import Graph, Piece, joined, near, span
from boarding_sym.evaluation.solving.roots import Isolation, Root
from boarding_sym.evaluation.values import NoValue, Unsupported
from boarding_sym.tree import Node

MOST_ZEROS = 100
_FINE_BITS = 200
# How many halvings towards an end are searched, where no collar is clear. Far out, a special
# function or an integral is slow.
_REACH, _SHORT_REACH, _REACH_OF_WAVES = 32, 3, 2
_ELEMENTARY = frozenset(function.name for function in elementary.ENTRIES)


class ZeroSearch:
    """``doubts`` collects what was taken on numerical evidence, and not shown."""

    def __init__(self, graph: Graph, budget: Budget, doubts: list[str]) -> None:
        self._graph, self._budget, self._doubts = graph, budget, doubts
        self._has_waves = any(graph.letter in p.letters for p in phases_of(graph.expression))
        calls = (n for n in graph.expression.walk() if n.op == "call" and graph.letter in n.letters)
        is_slow = graph.is_costly or any(node.name not in _ELEMENTARY for node in calls)
        self._reach = _REACH_OF_WAVES if self._has_waves else _SHORT_REACH if is_slow else _REACH

    def signs(
        self, cell: Cell, vanishes: tuple[bool, bool], may_split: bool = True
    ) -> list[tuple[Site, Sign]]:
        """The parts of the cell in order. ``vanishes`` says which of its ends are zeros."""
        ways = approaches(cell)
        clear = [clear_from(self._graph, *pair) for pair in zip(ways, vanishes, strict=True)]
        depths = [self._reach if halvings is None else halvings for halvings in clear]
        low, high = (way.place(depth) for way, depth in zip(ways, depths, strict=True))
        marks = {p for way, depth in zip(ways, depths, strict=True) for p in way.places(depth)}
        isolation = Isolation(self._graph, MOST_ZEROS, needs_signs=True)
        runs = self._search(isolation, sorted({low, high, *marks}))
        slivers = [run for run in runs if span(run).is_sliver(30)]
        if may_split and (found := [c for run in slivers if (c := self._exactly(span(run)))]):
            return self._around(cell, found, vanishes)
        gaps = [span(run) for run in runs if run not in slivers]
        ties = [span(r) for run in slivers for r in joined(isolation.search(run, _FINE_BITS))]
        roots = [r for r in isolation.roots if not any(_meets(r.piece, p) for p in gaps + ties)]
        cuts = [*map(self._cut_of, roots), *map(self._tie, ties)]
        is_open = [c is None and not self._is_steady(w) for c, w in zip(clear, ways, strict=True)]
        return self._parts(cell, cuts, gaps, Piece(low, high), is_open)

    def _search(self, isolation: Isolation, marks: list[fmpq]) -> list[list[Piece]]:
        """Runs of the pieces that stay open. Those far from 0 are the first to go without."""
        unsettled: list[Piece] = []
        pieces = (Piece(*ends) for ends in pairwise(marks))
        for piece in sorted(pieces, key=lambda piece: abs(piece.middle)):
            is_over = self._budget.is_spent or isolation.has_enough
            left = [piece] if is_over else isolation.search([piece])
            unsettled += [piece] if isolation.has_enough else left
        return joined(unsettled)

    def _exactly(self, piece: Piece) -> Cut | None:
        """A simple number in the piece that is shown to be a zero, or to give no value."""
        if self._graph.has_a_gap_in(piece) and (place := piece.simplest()) is not None:
            cut = cut_at(place)
            cut.signs[self._graph.expression] = Lack.NO_VALUE
            return cut
        width = piece.high - piece.low
        if form := exact_zero(self._graph, Piece(piece.low - width, piece.high + width)):
            cut = cut_of_form(self._graph, form)
            cut.signs[self._graph.expression] = 0
            return cut
        return None

    def _around(
        self, cell: Cell, cuts: list[Cut], vanishes: tuple[bool, bool]
    ) -> list[tuple[Site, Sign]]:
        found: list[tuple[Site, Sign]] = []
        signs: dict[Cut | None, Sign] = {cut: cut.signs[self._graph.expression] for cut in cuts}
        for part in cell.split(cuts):
            if isinstance(part, Cut):
                found.append((part, signs[part]))
            else:
                low, high = (
                    signs[end] == 0 if end in signs else outer
                    for end, outer in zip((part.low, part.high), vanishes, strict=True)
                )
                found += self.signs(part, (low, high), may_split=False)
        return found

    def _cut_of(self, root: Root) -> tuple[Cut, Sign]:
        if root.doubt:
            self._doubts.append(f"{near([root.piece.low])} {root.doubt}")
        if root.piece.low == root.piece.high:
            return cut_at(root.piece.low), 0
        if root.piece.low < 0 < root.piece.high and self._graph.sign(fmpq(0), 80) == 0:
            return cut_at(fmpq(0)), 0
        cut = cut_at_a_crossing(self._graph.real, root.piece, root.direction)
        if form := exact_zero(self._graph, cut.within(80)):
            return cut_of_form(self._graph, form), 0
        return cut, 0

    def _tie(self, piece: Piece) -> tuple[Cut, Sign]:
        """A piece too small to look into is taken for one point."""
        height = self._graph.height(piece.middle, TIE_BITS)
        if height is None or not abs(height) < 1e-40:
            return Cut(piece), Lack.UNKNOWN
        self._doubts.append(f"{near([piece.middle])} the sides seem to touch, which is not shown")
        return Cut(piece), 0

    def _is_steady(self, way: Approach) -> bool:
        """Whether samples beyond the search keep one sign, which is then taken with a doubt."""
        if self._has_waves or self._budget.is_spent:
            return False
        signs = set()
        for halvings in range(self._reach, 6 * self._reach, 1 + self._reach // 4):
            with suppress(NoValue):
                signs.add(self._graph.sign(way.place(halvings), 60 + 4 * halvings))
        with suppress(NoValue, Unsupported), ctx.workprec(EXPANSION_BITS):
            signs.add(expander(self._graph, way, REMOTE, 7).sign(self._graph.expression))
        if signs - {None} not in ({1}, {-1}):
            return False
        edge = way.place(self._reach)
        where = f"very {near([edge])}" if way.end else f"beyond {float(edge):.3g}"
        self._doubts.append(f"{where} the sides were only sampled")
        return True

    def _parts(
        self,
        cell: Cell,
        cuts: list[tuple[Cut, Sign]],
        gaps: list[Piece],
        core: Piece,
        is_open: list[bool],
    ) -> list[tuple[Site, Sign]]:
        """Nothing is known in the gaps, nor beyond the core on a side that ``is_open``."""
        edges = {end for gap in gaps for end in gap[:2]}
        edges ^= {core[side] for side in (0, 1) if is_open[side]}
        last_zeros = set()
        if self._has_waves and len(cuts) > 2 and not gaps:  # so that no interval is cut in two
            ordered = sorted((cut for cut, _ in cuts), key=lambda cut: cut.piece.low)
            edges, last_zeros = set(), {ordered[-side] for side in (0, 1) if is_open[side]}
        signs = dict([*cuts, *((Cut(Piece(edge, edge)), Lack.UNKNOWN) for edge in edges)])
        found: list[tuple[Site, Sign]] = []
        is_unknown = is_open[0]
        for part in cell.split(sorted(signs, key=lambda cut: cut.piece.low)):
            if isinstance(part, Cut):
                is_unknown ^= part.rational in edges or part in last_zeros
                found.append((part, signs[part]))
            else:
                sign = None if is_unknown else self._graph.sign(part.sample(), 100)
                found.append((part, sign or Lack.UNKNOWN))
        return found


def exact_zero(graph: Graph, piece: Piece) -> Node | None:
    """A simple number in a narrow piece at which the expression is shown to vanish."""
    for form in simple_forms(piece):
        if graph.is_zero(graph.expression.substitute({graph.letter: form}), fmpq(0), True):
            return form
    return None


def _meets(first: Piece, second: Piece) -> bool:
    """Whether they share more than an end, or the first is a point of the second."""
    if first.low == first.high:
        return second.low <= first.low <= second.high
    return first.low < second.high and second.low < first.high
