"""The rows of ``--roots``: for each point of the grid, one for each root."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import product
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from flint import fmpq

from boarding_sym.errors import InputError
from boarding_sym.evaluation.solving.unknown import Unknown
from boarding_sym.evaluation.values import (
    Effort,
    Exhausted,
    NoValue,
    Point,
    Undefined,
    Unsupported,
)
from boarding_sym.tables.axes import MAX_CELLS, Axis, row_count
from boarding_sym.tables.plan import INDEX, Column
from boarding_sym.workers import Limits, TimeLimit, stream_tasks

if TYPE_CHECKING:
    from boarding_sym.evaluation.solving.every_root import Isolated

Listing: TypeAlias = "list[Isolated] | NoValue"

_PARAMETER_BITS = 600  # for another unknown on which the equation depends


class _Search(NamedTuple):
    unknowns: tuple[Unknown, ...]  # the one of --roots comes last
    point: Point
    seconds: float


class RootRows:
    """``axes`` are the given ones and then the index, up to the greatest number of roots."""

    def __init__(self, columns: Sequence[Column], axes: Sequence[Axis], limits: Limits) -> None:
        row_count(axes, len(columns))
        # The shortest is that of the column which shows the root itself.
        unknowns = min(
            (c.unknowns for c in columns if c.unknowns and c.unknowns[-1].goal == "roots"), key=len
        )
        needs = frozenset().union(*(unknown.needs for unknown in unknowns))
        self._values = {axis.letter: axis.strip(0, axis.size, 1).values() for axis in axes}
        self._needed = [letter for letter in self._values if letter in needs]
        self._listings = self._searched(unknowns, limits)
        most = max(
            len(found) if isinstance(found, list) else 1 for found in self._listings.values()
        )
        self._values[INDEX] = [fmpq(index + 1) for index in range(most)]
        self.axes = [*axes, Axis(INDEX, "index", range(1, most + 1))]

    def _searched(
        self, unknowns: tuple[Unknown, ...], limits: Limits
    ) -> dict[tuple[fmpq, ...], Listing]:
        keys = list(dict.fromkeys(product(*(self._values[letter] for letter in self._needed))))
        searches = (
            _Search(unknowns, dict(zip(self._needed, key, strict=True)), limits.seconds)
            for key in keys
        )
        listings: dict[tuple[fmpq, ...], Listing] = {}
        count = 0
        with closing(stream_tasks(_search, searches, Limits(math.inf, limits.megabytes))) as ends:
            for key, outcome in zip(keys, ends, strict=True):
                if isinstance(outcome.error, InputError):
                    raise outcome.error
                listings[key] = found = outcome.value or Exhausted(outcome.stopped)
                _check_size(count := count + (len(found) if isinstance(found, list) else 1))
        return listings

    def rows(
        self, order: Sequence[Axis], is_two_way: bool
    ) -> tuple[Sequence[Axis], list["Isolated | NoValue"]]:
        """Axes that go through the rows in step, and each row's root or why it has none.

        In a two-way table the last axis goes across, and a row of it is kept or dropped whole.
        """
        letters = [axis.letter for axis in order]
        lists = [self._values[letter] for letter in letters]
        split = len(lists) - is_two_way
        points: list[Point] = []
        roots: list[Isolated | NoValue] = []
        for head in product(*lists[:split]):
            run = [dict(zip(letters, head + tail, strict=True)) for tail in product(*lists[split:])]
            found = [self._root_at(point) for point in run]
            if run[0][INDEX] == 1 or not all(isinstance(root, NoValue) for root in found):
                points += run
                roots += found
                _check_size(len(roots))
        axes = [
            Axis(axis.letter, axis.label, [point[axis.letter] for point in points], place > 0)
            for place, axis in enumerate(order)
        ]
        return axes, roots

    def _root_at(self, point: dict[str, fmpq]) -> "Isolated | NoValue":
        found = self._listings[tuple(point[letter] for letter in self._needed)]
        if isinstance(found, NoValue):
            return found
        if point[INDEX] <= len(found):
            return found[int(point[INDEX]) - 1]
        if found[0].doubt:
            return Exhausted(found[0].doubt)
        return Undefined("no further root in the bracket")


def _check_size(rows: int) -> None:
    if rows > MAX_CELLS:
        raise InputError(f"the table has more roots than the limit of {MAX_CELLS:,} cells")


def _search(search: _Search) -> Iterator["Listing | TimeLimit"]:
    """The time limit holds for each part of the search, which finds a few hundred roots at most."""
    from boarding_sym.evaluation.solving.every_root import EveryRoot
    from boarding_sym.tables.solver import Solver
    from boarding_sym.tables.ties import is_exactly

    yield TimeLimit(search.seconds)
    *earlier, unknown = search.unknowns
    try:
        point, _ = Solver(search.point).solve(earlier, Effort(), _PARAMETER_BITS)
        roots = EveryRoot(unknown, point, is_exactly)
        for _stage in roots.stages():
            yield TimeLimit(search.seconds)
        yield roots.found()
    except NoValue as failure:
        yield (Undefined if isinstance(failure, Undefined) else Exhausted)(str(failure))
    except Unsupported as error:
        raise InputError(f"the expression cannot be evaluated: {error}") from None
