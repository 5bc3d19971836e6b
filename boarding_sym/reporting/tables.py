"""A table of strings as text, Markdown, CSV, JSON or LaTeX. No cell is shortened or split."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, compress, islice, repeat
from operator import sub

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


class Numbers(list[str]):
    """Cells that are all decimals or fractions, and so need neither escaping nor inspection."""


@dataclass(frozen=True)
class LongTable:
    """A table that need not fit in memory. ``blocks`` gives it, some rows at a time, by columns.

    The typeset headers replace the plain one in their formats, and are not escaped.
    """

    header: Sequence[str]
    blocks: Callable[[], Iterable[Sequence[list[str]]]]
    latex_header: Sequence[str] | None = None
    markdown_header: Sequence[str] | None = None


def render_table(table: Table, output_format: str) -> str:
    """The table in one of ``text``, ``markdown``, ``csv``, ``json`` and ``latex``."""
    if output_format == "json":
        keys = distinct(table.header)
        return render_json([dict(zip(keys, row, strict=True)) for row in table.full_rows()])
    whole = LongTable(table.header, lambda: [table.columns()], table.latex_header)
    return "".join(render_long_table(whole, output_format))


def render_long_table(table: LongTable, output_format: str) -> Iterator[str]:
    """Piece by piece, in any format but JSON. Those that align columns read the blocks twice."""
    return _RENDERERS[output_format](table)


def render_json(value: object) -> str:
    """The JSON layout of every command."""
    import json

    return json.dumps(value, indent=2) + "\n"


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after each repeat."""
    keys: list[str] = []
    for name in names:
        key, copy = name, 1
        while key in keys:
            copy += 1
            key = f"{name} ({copy})"
        keys.append(key)
    return keys


def _escaped(cells: list[str], escape: Callable[[str], str]) -> list[str]:
    return cells if isinstance(cells, Numbers) else [cell and escape(cell) for cell in cells]


def _text(table: LongTable) -> Iterator[str]:
    header = [escape_line(name) for name in table.header]
    # Numbers are indented so that their decimal points line up.
    points, tails, widths = [0] * len(header), [0] * len(header), list(map(_width, header))
    for block in table.blocks():
        for index, column in enumerate(block):
            cells = _escaped(column, escape_line)
            wholes = _whole_lengths(cells)
            tail = max(map(sub, compress(map(len, cells), wholes), filter(None, wholes)), default=0)
            points[index] = max([points[index], *wholes])
            tails[index] = max(tails[index], tail)
            widths[index] = max(widths[index], _widest(cells), points[index] + tails[index])
    yield _lines([[name, "-" * w] for name, w in zip(header, widths, strict=True)], widths)
    for block in table.blocks():
        columns = (_escaped(column, escape_line) for column in block)
        yield _lines(list(map(_indented, columns, points)), widths)


def _lines(columns: list[list[str]], widths: list[int]) -> str:
    rows = zip(*map(_padded, columns[:-1], widths), *columns[-1:], strict=True)
    return "\n".join([*map(str.rstrip, map("  ".join, rows)), ""])


def _whole_lengths(cells: list[str]) -> list[int]:
    if not isinstance(cells, Numbers):
        return [len(match["whole"]) if (match := _NUMBER.fullmatch(cell)) else 0 for cell in cells]
    points = list(map(str.find, cells, repeat(".")))
    if -1 not in points:
        return points
    return [
        p if p > 0 else len(cell.partition("e")[0]) for p, cell in zip(points, cells, strict=True)
    ]


def _indented(cells: list[str], point: int) -> list[str]:
    pairs = zip(cells, _whole_lengths(cells), strict=True)
    return type(cells)([" " * (point - whole) + cell if whole else cell for cell, whole in pairs])


def _padded(cells: list[str], width: int) -> Iterable[str]:
    if isinstance(cells, Numbers):
        return map(str.ljust, cells, repeat(width))
    return [cell + " " * (width - _width(cell)) for cell in cells]


def _widest(cells: list[str]) -> int:
    return max(map(len if isinstance(cells, Numbers) else _width, cells), default=0)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _markdown(table: LongTable) -> Iterator[str]:
    header = table.markdown_header or [escape_markdown(name) for name in table.header]
    widths = [max(3, _width(name)) for name in header]
    for block in table.blocks():
        widest = (_widest(_escaped(column, escape_markdown)) for column in block)
        widths = list(map(max, widths, widest))
    head = [[name, "-" * width] for name, width in zip(header, widths, strict=True)]
    body = ([_escaped(column, escape_markdown) for column in block] for block in table.blocks())
    for columns in chain([head], body):
        rows = zip(*map(_padded, columns, widths), strict=True)
        yield "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _csv(table: LongTable) -> Iterator[str]:
    for block in chain([[[name] for name in table.header]], table.blocks()):
        rows = zip(*(_escaped(column, _spreadsheet_cell) for column in block), strict=True)
        if all(isinstance(column, Numbers) for column in block):
            yield "\n".join([*map(",".join, rows), ""])
        else:
            stream = io.StringIO()
            csv.writer(stream, lineterminator="\n").writerows(rows)
            yield stream.getvalue()


def _spreadsheet_cell(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    line = escape_line(cell)
    is_formula = line.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(line)
    return "'" + line if is_formula else line


def _latex(table: LongTable) -> Iterator[str]:
    header = table.latex_header or [escape_latex(name) for name in table.header]
    top = [
        rf"\begin{{tabular}}{{{'l' * len(header)}}}",
        r"\toprule",
        _latex_row(header),
        r"\midrule",
    ]
    rows = (
        _latex_row([_latex_cell(cell) for cell in row])
        for block in table.blocks()
        for row in zip(*block, strict=True)
    )
    lead, page = r"% Needs \usepackage{booktabs}", list(islice(rows, _LATEX_ROWS_PER_PAGE))
    while lead or page:
        yield "\n".join([lead, *top, *page, r"\bottomrule", r"\end{tabular}", ""])
        lead, page = "", list(islice(rows, _LATEX_ROWS_PER_PAGE))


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


_RENDERERS: dict[str, Callable[[LongTable], Iterator[str]]] = {
    "text": _text,
    "markdown": _markdown,
    "csv": _csv,
    "latex": _latex,
}
