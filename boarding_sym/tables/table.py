"""A whole table: its letters, its columns and the stream of its rows."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import NamedTuple

from boarding_sym.errors import InputError
from boarding_sym.tables.across import Across
from boarding_sym.tables.axes import Axis
from boarding_sym.tables.grid import Block, Progress, blocks
from boarding_sym.tables.plan import INDEX, Column, Rounding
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
    """With ``--roots``, they are isolated here, since they decide how many rows there are."""
    letter = None if across is None else letter_named(str(across), "--across needs a letter")
    has_roots = any(unknown.goal == "roots" for column in columns for unknown in column.unknowns)
    if letter and letter not in [axis.letter for axis in axes] + [INDEX] * has_roots:
        raise InputError(f"--across needs a letter that --over gives values, not {across}")
    if has_roots:
        from boarding_sym.tables.root_rows import RootRows

        found = RootRows(columns, axes, limits)
        axes = found.axes
    turned = Across(letter, axes, columns) if letter else None
    order = turned.order if turned else axes
    order, roots = found.rows(order, bool(turned)) if has_roots else (order, [])

    def computed(on_progress: Progress) -> Generator[Block, None, None]:
        with closing(blocks(columns, order, rounding, limits, on_progress, roots)) as stream:
            yield from turned.regrouped(stream) if turned else stream

    if turned:
        return Table(turned.axes, turned.columns, computed, is_two_way=True)
    return Table(axes, columns, computed)
