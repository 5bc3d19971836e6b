"""A whole table: its letters, its columns and the stream of its rows."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from boarding_sym.tables.across import Across
from boarding_sym.tables.axes import Axis
from boarding_sym.tables.grid import Block, Progress, blocks
from boarding_sym.tables.plan import Column, Rounding
from boarding_sym.tables.planning import letter_named
from boarding_sym.workers import Limits


class Table(NamedTuple):
    """``blocks`` computes the rows as they are read."""

    axes: Sequence[Axis]
    columns: Sequence[Column]
    blocks: Callable[[Progress], Generator[Block, None, None]]
    is_two_way: bool = False


def make_table(
    columns: Sequence[Column],
    axes: Sequence[Axis],
    rounding: Rounding,
    limits: Limits,
    across: object = None,
) -> Table:
    if across is None:
        return Table(axes, columns, partial(blocks, columns, axes, rounding, limits))
    turned = Across(letter_named(str(across), "--across needs a letter"), axes, columns)

    def regrouped(on_progress: Progress) -> Generator[Block, None, None]:
        with closing(blocks(columns, turned.order, rounding, limits, on_progress)) as stream:
            yield from turned.regrouped(stream)

    return Table(turned.axes, turned.columns, regrouped, True)
