"""A two-way table of a document, as one series with two arguments."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from boarding_sym.documents.items import Cell, Table
from boarding_sym.tables.printed.headers import Header, read_header
from boarding_sym.tables.printed.layouts import (
    INEXACT,
    MAX_HEADER_ROWS,
    MIN_ENTRIES,
    Row,
    Series,
    grid_of,
    value_in,
)
from boarding_sym.tables.printed.numerals import Numeral, read_numeral
from boarding_sym.tables.printed.two_way import continued, corner_letters
from boarding_sym.tree import Node

_MATHEMATICS = re.compile(r"\$([^$]+)\$|\\\((.+?)\\\)")
_CAPTION_FORMULAS = 4


@dataclass(frozen=True, eq=False)
class _Grid(Series):
    """Each row is the cell at the side, the cell at the top and the entry."""

    sums: dict[tuple[str, str], Numeral | None] | None = None  # if the top is a further digit

    def value(self, row: Row, column: int) -> Numeral | Node | None:
        if self.sums and column == 0 and row[0] and row[1]:
            return self.sums[row[0].text, row[1].text]
        return super().value(row, column)

    def shown(self, row: Row, column: int) -> str:
        value = self.value(row, column)
        return value.text if isinstance(value, Numeral) else super().shown(row, column)

    def may_mean(self, tree: Node) -> bool:
        return tree.letters == self.arguments.keys()


class _Argument(NamedTuple):
    letter: str  # if the cell names it, as in n = 2
    cell: Cell  # of the value alone


def grids_in(table: Table) -> Iterator[Series]:
    """The formula may stand above the columns, in the corner or in the caption."""
    rows, mark = grid_of(table)
    for start, row in enumerate(rows[:MAX_HEADER_ROWS]):
        tops = _tops(row, mark)
        if len(tops) > 1 and not value_in(row[0], mark):
            yield from _series(table, rows, start, tops, mark)
            return


def _tops(row: Row, mark: str) -> dict[int, _Argument]:
    """Up to a value that comes again, as it does over a table's columns of mean differences."""
    tops: dict[int, _Argument] = {}
    for column, cell in enumerate(row[1:], 1):
        if top := _argument(cell, mark):
            if any(top.cell.text == other.cell.text for other in tops.values()):
                break
            tops[column] = top
    return tops


def _argument(cell: Cell | None, mark: str) -> _Argument | None:
    if cell is None:
        return None
    if value_in(cell, mark):
        return _Argument("", cell)
    texts = [token.text for token in cell.tokens]
    if texts.count("=") != 1 or not (letter := read_header(cell.text).letter):
        return None
    value = replace(cell, tokens=cell.tokens[texts.index("=") + 1 :])
    return _Argument(letter, value) if value.tokens and value_in(value, mark) else None


def _series(
    table: Table, rows: Sequence[Row], start: int, tops: dict[int, _Argument], mark: str
) -> Iterator[Series]:
    body = []
    for row in rows[start + 1 :]:
        if side := _argument(row[0], mark):
            body.append((side, row))
        elif any(cell and cell.tokens for cell in row[1:]) and not _is_infinite(row[0]):
            break  # another header, or another case
    corners = [cell for row in rows[: start + 1] if (cell := row[0]) and cell.tokens]
    above = [a for row in rows[:start] if (a := row[min(tops)]) and a is row[max(tops)]]
    down, across = _letters(corners, above, [side for side, _ in body], [*tops.values()])
    long = [(side.cell, top.cell, row[j]) for side, row in body for j, top in tops.items()]
    texts = (table.caption, *(cell.text for cell in (*corners, *above)))
    if not down or len(long) < MIN_ENTRIES or any(map(INEXACT.search, texts)):
        return
    # Under a formula, columns that name their value are series already.
    if any(top.letter for top in tops.values()) and any(_is_formula(cell) for cell in above):
        return
    heads = [(cell, read_header(cell.text)) for cell in (*above, *corners) if _is_formula(cell)]
    anchor = corners[0] if corners else tops[min(tops)].cell
    heads += [(anchor, header) for header in _in_caption(table.caption)]
    if across:
        yield _Grid(tuple(heads), long, 2, {down: 0, across: 1}, {}, mark)
    elif sums := _sums([side.cell for side, _ in body], [t.cell for t in tops.values()], mark):
        yield _Grid(tuple(heads), long, 2, {down: 0}, {}, mark, sums)


def _is_infinite(cell: Cell | None) -> bool:
    return bool(cell and cell.text.strip() in (r"\infty", "∞"))


def _is_formula(cell: Cell) -> bool:
    header = read_header(cell.text)
    return not corner_letters(cell.text) and (not header.letter or len(header.formulas) > 1)


def _letters(
    corners: list[Cell], above: list[Cell], sides: list[_Argument], tops: list[_Argument]
) -> tuple[str, str]:
    """Those of the rows and of the columns; empty where the table does not name one."""
    pairs = [pair for cell in corners if (pair := corner_letters(cell.text))]
    found = []
    for place, (cells, arguments) in enumerate(((corners, sides), (above, tops))):
        names = {pair[place] for pair in pairs} | {argument.letter for argument in arguments}
        names |= {read_header(c.text).letter for c in cells if not _is_formula(c) and not pairs}
        found.append(names - {""})
    if len(found[0]) != 1 or len(found[1]) > 1 or found[0] == found[1]:
        return "", ""
    return found[0].pop(), min(found[1], default="")


def _in_caption(caption: str) -> Iterator[Header]:
    for match in _MATHEMATICS.findall(caption)[:_CAPTION_FORMULAS]:
        yield read_header("".join(match))._replace(has_words=True)


def _sums(
    sides: list[Cell], tops: list[Cell], mark: str
) -> dict[tuple[str, str], Numeral | None] | None:
    known = [[x for cell in part if (x := read_numeral(cell.text, mark))] for part in (sides, tops)]
    if [*map(len, known)] != [len(sides), len(tops)] or not (whole := continued(*known)):
        return None
    return {
        (side.text, top.text): read_numeral(f"{x:f}")
        for side, line in zip(sides, whole, strict=True)
        for top, x in zip(tops, line, strict=True)
    }
