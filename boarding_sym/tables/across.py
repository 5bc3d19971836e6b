"""A two-way table: the values of one letter head the columns, as in a handbook."""

from collections.abc import Iterable, Iterator, Sequence

from boarding_sym.errors import InputError
from boarding_sym.tables.axes import Axis
from boarding_sym.tables.grid import Block
from boarding_sym.tables.plan import Column

MAX_COLUMNS = 1000


class Across:
    """``order`` has the axes as the cells must be computed; ``axes`` and ``columns`` are shown.

    A column that does not depend on the letter is shown once, if another does depend on it.
    """

    def __init__(self, letter: str, axes: Sequence[Axis], columns: Sequence[Column]) -> None:
        (axis,) = (axis for axis in axes if axis.letter == letter)
        if axis.size * len(columns) > MAX_COLUMNS:
            raise InputError(f"--across would make more than {MAX_COLUMNS:,} columns")
        self.axes = [other for other in axes if other is not axis]
        self.order = [*self.axes, axis]
        self._width = axis.size
        varying = [i for i, column in enumerate(columns) if letter in column.letters]
        varying = varying or list(range(len(columns)))
        # For each column that is shown: which value of the letter it takes, and of which column.
        self._sources = [(0, i) for i in range(len(columns)) if i not in varying]
        self.columns = [columns[i] for _, i in self._sources]
        for offset, value in enumerate(axis.strip(0, axis.size, 1).labels()):
            for index in varying:
                label, latex = f"{axis.label}={value}", f"{axis.letter} = {value}"
                column = columns[index]
                if len(columns) > 1:
                    label, latex = f"{column.label} at {label}", rf"{column.latex},\ {latex}"
                self._sources.append((offset, index))
                self.columns.append(column._replace(label=label, latex=latex))

    def regrouped(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """The blocks that were computed in ``order``, with a row for each run of the letter."""
        held: Block | None = None
        for block in blocks:
            held = held.joined(block) if held else block
            if whole := held.rows - held.rows % self._width:
                yield self._turned(held.part(0, whole))
                held = held.part(whole, held.rows)

    def _turned(self, block: Block) -> Block:
        shown = {source: index for index, source in enumerate(self._sources)}
        return Block(
            [labels[:: self._width] for labels in block.places[:-1]],
            [block.values[index][offset :: self._width] for offset, index in self._sources],
            {
                (row // self._width, shown[row % self._width, index]): cell
                for (row, index), cell in block.marked.items()
                if (row % self._width, index) in shown
            },
        )
