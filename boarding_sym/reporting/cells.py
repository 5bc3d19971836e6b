"""The blocks of ``tabulate`` as a table, written while they are computed."""

import marshal
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO, Any

from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import read_number
from boarding_sym.evaluation.rounding import round_decimal
from boarding_sym.reporting.escaping import (
    escape_latex,
    escape_markdown,
    is_inert_math,
    markdown_math,
)
from boarding_sym.reporting.tables import LongTable, Numbers, distinct, render_long_table
from boarding_sym.tables.grid import Block
from boarding_sym.tables.plan import Certainty
from boarding_sym.tables.table import Table

_CHARACTERS_IN_MEMORY = 20_000_000


class Layout:
    """The names of a table's columns: its letters, its values and its note."""

    def __init__(self, table: Table) -> None:
        axes, columns = table.axes, table.columns
        self.columns = columns
        self._is_single = sum(not c.is_added for c in columns) == 1 and not table.is_two_way
        names = [c.label if c.is_added or not self._is_single else "value" for c in columns]
        self.names = [axis.label for axis in axes] + names
        self.formulas = [axis.letter for axis in axes] + [column.latex for column in columns]
        self._keys = distinct(["certainty", "certainties", "note", *self.names])[3:]

    def render(self, blocks: Iterable[Block], output_format: str) -> Iterator[str]:
        if output_format == "json":
            yield from self._json(blocks)
            return
        # Whether there are notes, and how wide a column is, shows only after the last row.
        with _Spool() as spool:
            has_notes = False
            for block in blocks:
                has_notes |= bool(block.marked)
                spool.add(self.cells(block))
            note = ["note"] * has_notes
            pairs = list(zip(self.formulas, self.names, strict=True))
            table = LongTable(
                self.names + note,
                lambda: (columns[: len(self.names + note)] for columns in spool.blocks()),
                [f"${f}$" if is_inert_math(f) else escape_latex(n) for f, n in pairs] + note,
                [markdown_math(f) if is_inert_math(f) else escape_markdown(n) for f, n in pairs]
                + note,
            )
            yield from render_long_table(table, output_format)

    def cells(self, block: Block) -> list[list[str]]:
        """The block's columns as they are shown, and then its notes."""
        values: list[Any] = [list(column) for column in block.values]
        for (row, index), cell in block.marked.items():
            values[index][row] = cell.value or cell.certainty.value
        shown = [
            texts if column.is_complex or None in given else Numbers(texts)
            for column, texts, given in zip(self.columns, values, block.values, strict=True)
        ]
        notes = [""] * len(values[0])
        for row in {row for row, _ in block.marked}:
            notes[row] = self._note(block, row)
        return [*map(Numbers, block.places), *shown, notes]

    def _note(self, block: Block, row: int) -> str:
        """A note that is not about every column names those that it is about."""
        about: dict[str, list[str]] = {}
        for index, column in enumerate(self.columns):
            if cell := block.marked.get((row, index)):
                about.setdefault(cell.note, []).append(column.label)
        return "; ".join(
            note if len(labels) == len(self.columns) else f"{', '.join(labels)}: {note}"
            for note, labels in about.items()
        )

    def records(self, block: Block) -> Iterator[dict[str, Any]]:
        """The rows as JSON has them."""
        places = [list(map(_decimal, labels)) for labels in block.places]
        marked = {row for row, _ in block.marked}
        asked = [index for index, column in enumerate(self.columns) if not column.is_added]
        ranks = list(Certainty)
        for row, cells in enumerate(zip(*places, *block.values, strict=True)):
            record: dict[str, Any] = dict(zip(self._keys, cells, strict=True))
            found = [block.marked.get((row, index)) for index in asked]
            certainties = [cell.certainty if cell else Certainty.CERTAIN for cell in found]
            record["certainty"] = max(certainties, key=ranks.index).value
            if not self._is_single:
                record["certainties"] = [certainty.value for certainty in certainties]
            record["note"] = self._note(block, row) if row in marked else ""
            yield record

    def _json(self, blocks: Iterable[Block]) -> Iterator[str]:
        from json.encoder import encode_basestring_ascii as quoted

        def written(value: Any) -> str:
            if isinstance(value, list):
                return "[" + ", ".join(map(quoted, value)) + "]"
            return "null" if value is None else quoted(value)

        # The library's own indentation is done in Python, and takes longer than the values do.
        lead = "[\n"
        for block in blocks:
            rows = (
                ",\n    ".join(
                    [f"{quoted(key)}: {written(value)}" for key, value in record.items()]
                )
                for record in self.records(block)
            )
            yield lead + ",\n".join([f"  {{\n    {row}\n  }}" for row in rows])
            lead = ",\n"
        yield "[]\n" if lead == "[\n" else "\n]\n"


def _decimal(label: str) -> str | None:
    return round_decimal(read_number(label), 40) if "/" in label else label


class _Spool(ExitStack):
    """Blocks of columns that can be read again: the first in memory, the rest in a file."""

    def __init__(self) -> None:
        super().__init__()
        self._held: list[list[list[str]]] = []
        self._characters = 0
        self._file: IO[bytes] | None = None
        self._sizes: list[int] = []

    def add(self, columns: list[list[str]]) -> None:
        self._characters += sum(sum(map(len, column)) + 60 * len(column) for column in columns)
        if self._characters <= _CHARACTERS_IN_MEMORY:
            self._held.append(columns)
            return
        import tempfile

        data = marshal.dumps([(isinstance(c, Numbers), list(c)) for c in columns], 2)
        try:
            if not self._file:
                self._file = self.enter_context(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
            if self._file.write(data) != len(data):
                raise OSError(0, "no space left on device")
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            raise InputError(f"a long table needs a temporary file (see TMPDIR): {cause}") from None
        self._sizes.append(len(data))

    def blocks(self) -> Iterator[list[list[str]]]:
        yield from self._held
        if self._file:
            self._file.seek(0)
            for size in self._sizes:
                columns = marshal.loads(self._file.read(size))
                yield [Numbers(cells) if is_plain else cells for is_plain, cells in columns]
