"""Columns over a grid, as a stream of blocks of rows, computed on all cores."""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

from boarding_sym.errors import InputError
from boarding_sym.evaluation.lock import PRECISION_LOCK
from boarding_sym.evaluation.values import NoValue, Point
from boarding_sym.tables.axes import Axis, Strip, row_count, strips
from boarding_sym.tables.plan import Cell, Certainty, Column, Rounding
from boarding_sym.tables.quick import is_quick, quick_column
from boarding_sym.tree import BINDERS
from boarding_sym.workers import Limits, Outcome, TimeLimit, core_count, run_tasks, stream_tasks

if TYPE_CHECKING:
    from boarding_sym.evaluation.solving.every_root import Isolated

Position = tuple[int, int]  # the row within its block, and the column
Progress = Callable[[int, int], None]  # takes the rows that are done, and all of them

_BLOCK_DIGITS = 200_000
_SHORT_LIST_DIGITS = 20_000
_WATCHED_CELLS = 50
_REPORT_SECONDS = 0.1
# Starting workers pays once the rest of a table would take longer than this.
_WORKER_SECONDS = 0.4


class Block(NamedTuple):
    """Consecutive rows, by columns. ``marked`` has the cells that are not certain."""

    places: list[list[str]]
    values: list[list[str | None]]
    marked: dict[Position, Cell]

    @property
    def rows(self) -> int:
        return len(self.values[0])

    def part(self, start: int, stop: int) -> "Block":
        return Block(
            [column[start:stop] for column in self.places],
            [column[start:stop] for column in self.values],
            {(row - start, i): c for (row, i), c in self.marked.items() if start <= row < stop},
        )

    def joined(self, other: "Block") -> "Block":
        return Block(
            [a + b for a, b in zip(self.places, other.places, strict=True)],
            [a + b for a, b in zip(self.values, other.values, strict=True)],
            self.marked | {(row + self.rows, i): c for (row, i), c in other.marked.items()},
        )

    def put(self, position: Position, cell: Cell) -> None:
        self.values[position[1]][position[0]] = cell.value
        if cell.certainty is not Certainty.CERTAIN:
            self.marked[position] = cell

    def gaps(self) -> list[Position]:
        return sorted(
            (row, index)
            for index, column in enumerate(self.values)
            if None in column
            for row, value in enumerate(column)
            if value is None and (row, index) not in self.marked
        )


_Report = tuple[Block, Position | None]  # the work so far, and the cell that is under way


class _Batch(NamedTuple):
    columns: tuple[Column, ...]
    rounding: Rounding
    strips: dict[str, Strip]
    rows: int
    seconds: float
    roots: Sequence["Isolated | NoValue"] = ()
    begun: Block | None = None


def blocks(
    columns: Sequence[Column],
    axes: Sequence[Axis],
    rounding: Rounding,
    limits: Limits,
    on_progress: Progress = lambda done, total: None,
    roots: Sequence["Isolated | NoValue"] = (),
) -> Generator[Block, None, None]:
    """The rows in order, the last letter varying fastest. The limits are for one cell.

    With ``--roots``, ``roots`` has the one that each row shows, or why it has none.
    """
    total = row_count(axes, sum(not column.is_added for column in columns))
    are_quick = all(is_quick(column, rounding) for column in columns)
    size = max(1, _BLOCK_DIGITS // (len(columns) * (rounding.digits + 100)))
    if not are_quick:
        size = min(size, 200, -(-total // (4 * core_count())) or 1)

    def batch_at(start: int) -> _Batch:
        stop = min(start + size, total)
        part = strips(axes, start, stop)
        return _Batch(
            tuple(columns), rounding, part, stop - start, limits.seconds, roots[start:stop]
        )

    batch_limits = Limits(limits.seconds * (size * len(columns) + 1), limits.megabytes)
    done, spent = 0, 0.0
    while are_quick and done < total and not _needs_workers(done, total, spent):
        began = time.thread_time()
        with PRECISION_LOCK:
            block = _hasty_block(batch := batch_at(done))
        spent += time.thread_time() - began
        yield _completed(batch, Outcome((block, None)), batch_limits)
        on_progress(done := done + batch.rows, total)
    if done == total:
        return
    starts = range(done, total, size)
    jobs = 1 if _is_for_one_worker(columns, len(roots), rounding) else None
    with closing(stream_tasks(_fill, map(batch_at, starts), batch_limits, jobs)) as outcomes:
        for start, outcome in zip(starts, outcomes, strict=True):
            batch = batch_at(start)
            yield _completed(batch, outcome, batch_limits)
            on_progress(start + batch.rows, total)


def _is_for_one_worker(columns: Sequence[Column], roots: int, rounding: Rounding) -> bool:
    """A worker keeps its walk along a solution, and narrows a few roots before another starts."""
    trees = [c.expression for c in columns] + [u.expression for c in columns for u in c.unknowns]
    ops = frozenset().union(*(tree.ops for tree in trees))
    is_short = 0 < roots * (rounding.digits + 100) <= _SHORT_LIST_DIGITS
    return "solution" in ops or (is_short and ops.isdisjoint(BINDERS))


def _needs_workers(done: int, total: int, spent: float) -> bool:
    return core_count() > 1 and spent * (total - done) > _WORKER_SECONDS * done


def _empty_block(batch: _Batch) -> Block:
    places = [strip.labels() for strip in batch.strips.values()]
    return Block(places, [[None] * batch.rows for _ in batch.columns], {})


def _quick_block(batch: _Batch) -> Block:
    block = _empty_block(batch)
    values = {letter: strip.values() for letter, strip in batch.strips.items()}
    for index, column in enumerate(batch.columns):
        if is_quick(column, batch.rounding):
            block.values[index] = quick_column(
                column.expression, values, batch.rows, batch.rounding
            )
    return block


def _hasty_block(batch: _Batch) -> Block:
    """All that can be settled in a bounded time, and so in the caller's process."""
    block = _quick_block(batch)
    for position, cell in _cells(batch, block.gaps(), is_hasty=True):
        if cell.certainty is not Certainty.UNKNOWN:
            block.put(position, cell)
    return block


def _cells(
    batch: _Batch, positions: Sequence[Position], is_hasty: bool = False
) -> Iterator[tuple[Position, Cell]]:
    if not positions:
        return
    from boarding_sym.tables.rows import Row

    values = {letter: strip.values() for letter, strip in batch.strips.items()}
    current, row = -1, Row({})
    for at, index in positions:
        if at != current:
            point: Point = {letter: listed[at] for letter, listed in values.items()}
            current, row = at, Row(point, batch.roots[at] if batch.roots else None)
        yield (at, index), row.cell(batch.columns[index], batch.rounding, is_hasty)


def _fill(batch: _Batch) -> Iterator[_Report | TimeLimit]:
    """A report costs more than most cells, so a long batch names no cell until one has overrun."""
    yield TimeLimit(batch.seconds)
    block, due = batch.begun or _quick_block(batch), 0.0
    cells = _cells(batch, gaps := block.gaps())
    is_watched = batch.begun is not None or len(gaps) <= _WATCHED_CELLS
    for position in gaps:
        if is_watched or time.monotonic() > due:
            yield block, position if is_watched else None
            yield TimeLimit(batch.seconds if is_watched else batch.seconds / 4)
            due = time.monotonic() + _REPORT_SECONDS
        block.put(*next(cells))
    yield block, None


def _completed(batch: _Batch, outcome: Outcome[_Report], limits: Limits) -> Block:
    """A cell that overruns takes its worker with it, so the rest of its batch goes round again."""
    while True:
        if isinstance(outcome.error, InputError):
            raise outcome.error
        block, culprit = outcome.value or (batch.begun or _empty_block(batch), None)
        if batch.begun and not outcome.value:
            culprit = block.gaps()[0]
        if culprit:
            block.put(culprit, Cell(Certainty.UNKNOWN, note=outcome.stopped or ""))
        if not block.gaps():
            return block
        batch = batch._replace(begun=block)
        (outcome,) = run_tasks(_fill, [batch], limits)
