"""The cells of ``tabulate`` as a table."""

from collections.abc import Sequence

from boarding_sym.evaluation.exact import write_exact
from boarding_sym.evaluation.rounding import round_decimal
from boarding_sym.reporting.tables import Table, render_json, render_table
from boarding_sym.tables.grid import Cell, Certainty

ESTIMATE = "estimated: no enclosure, but two methods agree"


def render_cells(letters: Sequence[str], cells: Sequence[Cell], output_format: str) -> str:
    if output_format == "json":
        return render_json([_record(letters, cell) for cell in cells])
    rows = [
        [*map(write_exact, cell.place), cell.value or cell.certainty.value, _note(cell)]
        for cell in cells
    ]
    width = len(letters) + 1 + any(row[-1] for row in rows)
    return render_table(
        Table([*letters, "value", "note"][:width], [row[:width] for row in rows]), output_format
    )


def _note(cell: Cell) -> str:
    return ESTIMATE if cell.certainty is Certainty.ESTIMATED else cell.reason


def _record(letters: Sequence[str], cell: Cell) -> dict[str, object]:
    exact = map(write_exact, cell.place)
    decimals = [
        round_decimal(x, 40) if "/" in text else text
        for x, text in zip(cell.place, exact, strict=True)
    ]
    point = dict(zip(letters, decimals, strict=True))
    return {**point, "value": cell.value, "certainty": cell.certainty.value, "note": _note(cell)}
