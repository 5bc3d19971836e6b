"""The cells of a document's table, sorted into series: a header, its entries and their arguments.

A table by rows is a table by columns, transposed.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from boarding_sym.documents.items import Cell, Table
from boarding_sym.reading.formula import ReadError, read_formula
from boarding_sym.tables.printed.headers import Header, read_header
from boarding_sym.tables.printed.numerals import MARKS, Numeral, read_numeral
from boarding_sym.tree import Node, constant

MIN_ENTRIES = 3
MAX_HEADER_ROWS = 4

_CLOSED_FORMS = frozenset("number constant add mul neg div pow call".split())
_NEW_CASE = re.compile(r"=|(?<![\\A-Za-z])[A-Za-z]{3}")
INEXACT = re.compile(r"approx|estimat|numeric|computed|measured|observed|simulat|fitted", re.I)

Row = Sequence[Cell | None]


@dataclass(frozen=True, eq=False)
class Series:
    """One column of one block of rows.

    ``arguments`` has the column that gives each letter its values, the nearest on the left first,
    and ``parameters`` the values, such as n = 2, that stand in this column's own header.
    """

    heads: tuple[tuple[Cell, Header], ...]
    rows: Sequence[Row]
    column: int
    arguments: dict[str, int]
    parameters: dict[str, str]
    mark: str

    def value(self, row: Row, column: int) -> Numeral | Node | None:
        return value_in(row[column], self.mark)

    def shown(self, row: Row, column: int) -> str:
        return cell.text if (cell := row[column]) else ""

    def may_mean(self, tree: Node) -> bool:
        """Whether a formula has the letters that the layout calls for."""
        return bool(tree.letters)


@dataclass
class _Block:
    heads: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def grid_of(table: Table) -> tuple[Sequence[Row], str]:
    """Its rows, all of one length, and its decimal mark."""
    texts = [cell.text for row in table.rows for cell in row]
    mark = max(MARKS, key=lambda mark: sum(bool(read_numeral(text, mark)) for text in texts))
    width = max(map(len, table.rows), default=0)
    return [[*_spread(row), *[None] * (width - len(row))] for row in table.rows], mark


def series_in(table: Table) -> Iterator[Series]:
    grid, mark = grid_of(table)
    for rows in (grid, list(zip(*grid, strict=True))):
        for block in _blocks(rows, mark):
            if len(block.rows) >= MIN_ENTRIES:
                yield from _series_of(block, mark)


def _spread(row: Sequence[Cell]) -> Iterator[Cell]:
    """A cell stands in each of the columns that it spans."""
    index = 0
    while index < len(row):
        yield from [row[index]] * min(row[index].span, len(row) - index)
        index += row[index].span


def value_in(cell: Cell | None, mark: str) -> Numeral | Node | None:
    return _value(cell.text, mark) if cell and cell.span == 1 else None


@lru_cache(maxsize=4096)
def _value(text: str, mark: str) -> Numeral | Node | None:
    """A numeral, or an exact value such as \\pi/6."""
    if numeral := read_numeral(text, mark):
        return numeral
    if len(text) > 200 or not re.search(r"\d|\\pi|π", text) or re.search(r"\d\s+\d", text):
        return None
    try:
        tree = read_formula(text)
    except ReadError:
        return None
    is_exact = tree.ops <= _CLOSED_FORMS and not {constant("i"), constant("infinity")} & {
        *tree.walk()
    }
    # 0.31(2) is an uncertainty, and 2 (3) a number with a remark.
    has_remark = re.search(r"\d\s*\(\s*\d+\s*\)", text)
    is_rounded = re.search(r"\d[.,]\d", text) and not re.search(r"circ|°|pi|π", text)
    return tree if is_exact and not has_remark and not is_rounded else None


def _letters(heads: Sequence[Row], mark: str) -> dict[int, str]:
    """The columns that are headed by a name alone, or by a name and its formula."""
    found: dict[int, str] = {}
    for row in heads:
        for column, cell in enumerate(row):
            header = read_header(cell.text) if cell and cell.span == 1 else Header()
            if header.letter and not _is_parameter(header, mark):
                found.setdefault(column, header.letter)
    return found


def _is_parameter(header: Header, mark: str) -> bool:
    return bool(header.letter and header.formulas[1:] and _value(header.formulas[-1], mark))


def _blocks(rows: Sequence[Row], mark: str) -> Iterator[_Block]:
    """A new header starts a block, and so does a row of words, which may announce another case."""
    block, letters, between = _Block(), dict[int, str](), list[Row]()
    for row in rows:
        if not any(value_in(row[column], mark) for column in letters):
            between = [*between, row][-MAX_HEADER_ROWS:]
            if not block.rows or _letters([row], mark):
                letters = _letters(between, mark)
            continue
        is_new_case = any(c and _NEW_CASE.search(c.text) for each in between for c in each)
        if is_new_case or _letters(between, mark):
            yield block
            block = _Block(between if _letters(between, mark) else block.heads)
        block.rows.append(row)
        between = []
    yield block


def _series_of(block: _Block, mark: str) -> Iterator[Series]:
    letters = _letters(block.heads, mark)
    for column in range(len(block.rows[0])):
        cells = [cell for row in block.heads if (cell := row[column]) and cell.tokens]
        entries = sum(value_in(row[column], mark) is not None for row in block.rows)
        if entries < MIN_ENTRIES or any(INEXACT.search(cell.text) for cell in cells):
            continue
        headers = [(cell, read_header(cell.text)) for cell in cells]
        given = [header for _, header in headers if _is_parameter(header, mark)]
        # A formula over several columns says what each holds only if they differ by a parameter.
        heads = tuple((c, h) for c, h in headers if h not in given and (c.span == 1 or given))
        nearest_last = sorted(letters, key=lambda other: (other < column, -abs(other - column)))
        arguments = {letters[other]: other for other in nearest_last if other != column}
        arguments.pop(letters.get(column, ""), None)
        parameters = {each.formulas[0]: each.formulas[-1] for each in given}
        if heads and arguments:
            yield Series(heads, block.rows, column, arguments, parameters, mark)
