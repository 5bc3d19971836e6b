"""The values of a row's unknowns, each searched for once and narrowed as often as asked."""

from collections.abc import Sequence

from boarding_sym.evaluation.solving.every_root import Isolated, KnownRoot
from boarding_sym.evaluation.solving.extrema import ExtremumSearch
from boarding_sym.evaluation.solving.roots import RootSearch
from boarding_sym.evaluation.solving.systems import SystemSearch
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.evaluation.values import Effort, Exhausted, NoValue, Point, Value
from boarding_sym.tables.ties import is_exactly

Search = RootSearch | ExtremumSearch | KnownRoot | SystemSearch


class Solver:
    def __init__(self, point: Point, root: Isolated | NoValue | None = None) -> None:
        self._point, self._root = point, root
        self._searches: dict[Unknown, Search | NoValue] = {}
        self._places: dict[tuple[Unknown, int, frozenset[str]], tuple[Value, list[str]]] = {}

    def solve(
        self, unknowns: Sequence[Unknown], effort: Effort, bits: int
    ) -> tuple[Point, list[str]]:
        """The point with the unknowns in it, and what has not been shown of them."""
        point, doubts = dict(self._point), []
        wanted = _precisions(unknowns, bits)
        for unknown in unknowns:
            search = self._search(unknown, unknowns, point)
            key = (unknown, wanted[unknown.letter], effort.avoid)
            if key not in self._places:
                search.graph.restart(dict(point), effort.avoid)
                self._places[key] = (
                    search.place_of(unknown.letter, max(wanted[x] for x in unknown.system))
                    if isinstance(search, SystemSearch)
                    else search.place(wanted[unknown.letter])
                )
            point[unknown.letter], found = self._places[key]
            doubts += found
            effort.used |= search.graph.methods
        return point, list(dict.fromkeys(doubts))

    def _search(self, unknown: Unknown, unknowns: Sequence[Unknown], point: Point) -> Search:
        """The members of a system share one."""
        members = [other for other in unknowns if other.letter in unknown.system] or [unknown]
        if (unknown := members[0]) not in self._searches:
            try:
                self._searches[unknown] = self._begun(members, dict(point))
            except NoValue as failure:
                self._searches[unknown] = failure
        if isinstance(search := self._searches[unknown], NoValue):
            raise search
        return search

    def _begun(self, members: list[Unknown], point: Point) -> Search | NoValue:
        unknown, *others = members
        if others:
            return SystemSearch(members, point, is_exactly)
        if unknown.goal != "roots":
            kind = RootSearch if unknown.goal == "root" else ExtremumSearch
            return kind(unknown, point, is_exactly)
        if isinstance(self._root, Isolated):
            return KnownRoot(unknown, point, is_exactly, self._root)
        return self._root or Exhausted("the row does not say which root is meant")


def _precisions(unknowns: Sequence[Unknown], bits: int) -> dict[str, int]:
    """An unknown that another depends on needs more: an extremum takes twice the digits."""
    wanted = dict.fromkeys((unknown.letter for unknown in unknowns), bits)
    for unknown in reversed(unknowns):
        for letter in (unknown.needs & wanted.keys()) - set(unknown.system):
            wanted[letter] = max(wanted[letter], 2 * wanted[unknown.letter] + 300)
    return wanted
