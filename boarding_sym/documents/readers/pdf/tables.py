"""Tables and listings: rows between rules of one width."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from boarding_sym.documents.readers.pdf.boxes import Box
from boarding_sym.documents.readers.pdf.layout import Row
from boarding_sym.documents.readers.pdf.lines import Atom
from boarding_sym.documents.readers.pdf.matrices import COLUMN_GAP, columns
from boarding_sym.documents.readers.pdf.symbols import Kind

MIN_WIDTH = 40  # points


@dataclass(eq=False)
class RuledTable:
    """``cells`` is empty for an algorithm, whose lines are no equations."""

    rows: list[Row]
    rules: list[float]
    cells: list[list[list[Atom]]]

    def has_rule_above(self, index: int) -> bool:
        ceiling = self.rows[index - 1].line.axis if index else float("inf")
        return any(self.rows[index].line.axis < height < ceiling for height in self.rules)


def ruled_tables(rows: Sequence[Row], shapes: Sequence[Box]) -> Iterator[RuledTable]:
    heights: dict[tuple[int, int], list[float]] = defaultdict(list)
    for shape in shapes:
        if shape.kind == Kind.RULE and shape.width > MIN_WIDTH:
            heights[round(shape.left), round(shape.right)].append(shape.middle)
    taken: set[Row] = set()
    for (left, right), rules in heights.items():
        within = [row for row in rows if left - 2 < row.box.left and row.box.right < right + 2]
        bands = [
            [row for row in within if low < row.line.axis < high and row not in taken]
            for high, low in pairwise(sorted(rules, reverse=True))
        ]
        for table in _tables(list(filter(None, bands)), rules):
            taken.update(table.rows)
            yield table


def _tables(bands: list[list[Row]], rules: list[float]) -> Iterator[RuledTable]:
    """Neighbouring bands are one table for as long as they have columns in common."""
    rows: list[Row] = []
    while bands:
        band = bands.pop(0)
        if band[0].plain.startswith("Algorithm") and bands:
            yield RuledTable([*band, *bands.pop(0)], rules, [])
        elif _cells([*rows, *band]):
            rows += band
            continue
        if len(rows) > 1:
            yield RuledTable(rows, rules, _cells(rows))
        rows = band if _cells(band) else []
    if len(rows) > 1:
        yield RuledTable(rows, rules, _cells(rows))


def _cells(rows: Sequence[Row]) -> list[list[list[Atom]]]:
    """Empty unless the rows lie one under the other and have several columns."""
    if any(
        above.line.axis - below.line.axis < 0.8 * below.line.size for above, below in pairwise(rows)
    ):
        return []
    cells = columns([row.line for row in rows], COLUMN_GAP)
    return cells if len(cells[0]) > 1 else []
