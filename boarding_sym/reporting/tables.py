"""A table of strings as text, Markdown, CSV, JSON or LaTeX. No cell is shortened or split."""

import csv
import io
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from boarding_sym.reporting.escaping import escape_latex, escape_line, escape_markdown

_NUMBER = re.compile(
    r"(?P<whole>[-+]?(?:\d+(?:/\d+)?|inf))(?P<fraction>\.\d*)?(?:[eE](?P<exponent>[-+]?\d+))?",
    re.ASCII,
)
# A tabular cannot break across pages, so a long table becomes several.
_LATEX_ROWS_PER_PAGE = 40


@dataclass(frozen=True)
class Table:
    """A header and rows of plain text. A short row is filled with empty cells.

    ``latex_header`` replaces the header in LaTeX and is not escaped: never put input in it.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    latex_header: Sequence[str] | None = None

    def __post_init__(self) -> None:
        if any(len(row) > len(self.header) for row in self.rows):
            raise ValueError("a row has more cells than the header")

    def full_rows(self) -> list[list[str]]:
        return [[*row, *[""] * (len(self.header) - len(row))] for row in self.rows]

    def columns(self) -> list[list[str]]:
        rows = self.full_rows()
        return [[row[index] for row in rows] for index in range(len(self.header))]


def render_table(table: Table, output_format: str) -> str:
    """The table in one of ``text``, ``markdown``, ``csv``, ``json`` and ``latex``."""
    return _RENDERERS[output_format](table)


def render_json(value: object) -> str:
    """The JSON layout of every command."""
    return json.dumps(value, indent=2) + "\n"


def _text(table: Table) -> str:
    columns = [
        _pad([escape_line(name), *_align_points([escape_line(cell) for cell in cells])])
        for name, cells in zip(table.header, table.columns(), strict=True)
    ]
    for column in columns:
        column.insert(1, "-" * _width(column[0]))
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _align_points(cells: list[str]) -> list[str]:
    """Indents the numbers of a column so that their decimal points line up."""
    wholes = [len(match["whole"]) if (match := _NUMBER.fullmatch(cell)) else 0 for cell in cells]
    widest = max(wholes, default=0)
    return [
        " " * (widest - whole) + cell if whole else cell
        for cell, whole in zip(cells, wholes, strict=True)
    ]


def _pad(cells: list[str]) -> list[str]:
    width = max(map(_width, cells))
    return [cell + " " * (width - _width(cell)) for cell in cells]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _markdown(table: Table) -> str:
    columns = [
        _pad([escape_markdown(name), "---", *map(escape_markdown, cells)])
        for name, cells in zip(table.header, table.columns(), strict=True)
    ]
    for column in columns:
        column[1] = "-" * len(column[1])
    return "".join(f"| {' | '.join(row)} |\n" for row in zip(*columns, strict=True))


def _csv(table: Table) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerows(map(_spreadsheet_cell, row) for row in [table.header, *table.full_rows()])
    return stream.getvalue()


def _spreadsheet_cell(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    line = escape_line(cell)
    is_formula = line.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(line)
    return "'" + line if is_formula else line


def _json(table: Table) -> str:
    keys: list[str] = []
    for name in table.header:
        key, copy = name, 1
        while key in keys:
            copy += 1
            key = f"{name} ({copy})"
        keys.append(key)
    return render_json([dict(zip(keys, row, strict=True)) for row in table.full_rows()])


def _latex(table: Table) -> str:
    header = table.latex_header or [escape_latex(name) for name in table.header]
    rows = [_latex_row([_latex_cell(cell) for cell in row]) for row in table.full_rows()]
    pages = [
        "\n".join(
            [
                rf"\begin{{tabular}}{{{'l' * len(header)}}}",
                r"\toprule",
                _latex_row(header),
                r"\midrule",
                *rows[start : start + _LATEX_ROWS_PER_PAGE],
                r"\bottomrule",
                r"\end{tabular}",
            ]
        )
        for start in range(0, max(len(rows), 1), _LATEX_ROWS_PER_PAGE)
    ]
    return "% Needs \\usepackage{booktabs}\n" + "\n\n".join(pages) + "\n"


def _latex_row(cells: Sequence[str]) -> str:
    # TeX reads lines of at most 200,000 characters.
    separator = " &\n" if sum(map(len, cells)) > 10_000 else " & "
    return separator.join(cells) + r" \\"


def _latex_cell(cell: str) -> str:
    number = _NUMBER.fullmatch(cell)
    if not number:
        return escape_latex(cell)
    mantissa = number["whole"].replace("inf", r"\infty") + (number["fraction"] or "")
    if number["exponent"]:
        return rf"${mantissa} \times 10^{{{number['exponent'].removeprefix('+')}}}$"
    return mantissa if mantissa[0].isdigit() else f"${mantissa}$"


_RENDERERS: dict[str, Callable[[Table], str]] = {
    "text": _text,
    "markdown": _markdown,
    "csv": _csv,
    "json": _json,
    "latex": _latex,
}
