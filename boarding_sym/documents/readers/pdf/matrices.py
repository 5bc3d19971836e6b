"""Rows and columns behind a tall bracket: matrices, cases and binomial coefficients."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from boarding_sym.documents.readers.pdf.boxes import Box, Unaccounted, compound
from boarding_sym.documents.readers.pdf.lines import SMALLER, Atom, Line, split_lines
from boarding_sym.documents.readers.pdf.spelling import is_pair, is_tall, spell
from boarding_sym.documents.readers.pdf.symbols import Kind

COLUMN_GAP = 0.75  # in ems
MATRIX_COLUMN_GAP = 0.37  # just more than the space beside a relation
# A displayed binomial differs from a matrix of two rows only in how far its halves are raised and
# lowered. For TeX's fonts, Termes and Pagella, in ems: the rise, the distance, and its tolerance.
_BINOMIALS = ((0.677, 1.363, 0.02), (0.634, 1.232, 0.005), (0.720, 1.386, 0.005))
_MATRICES = {"()": "p", "[]": "b", r"\{\}": "B", "||": "v", r"\|\|": "V"}


def with_matrices(row: list[Box]) -> list[Box]:
    for at in reversed(range(len(row))):
        if row[at].kind in (Kind.OPENER, Kind.BAR) and is_tall(row[at]):
            _replace_matrix(row, at)
    return row


def _replace_matrix(row: list[Box], at: int) -> None:
    opener, closer, stop, depth = row[at], None, at + 1, 0
    while stop < len(row) and _is_behind(row[stop], opener):
        if is_pair(opener, row[stop]) and not depth:
            closer = row[stop]
            break
        if is_tall(row[stop]) and abs(row[stop].height - opener.height) < 0.5:
            depth += (row[stop].kind == Kind.OPENER) - (row[stop].kind == Kind.CLOSER)
        stop += 1
    lines = split_lines(row[at + 1 : stop])
    count = 1 + next(
        (i for i, (a, b) in enumerate(pairwise(lines)) if not _is_above(a, b)), len(lines)
    )
    if count < len(lines) or closer is None:
        lines, closer = lines[:count], None
        stop = at + 1 + sum(len(line.boxes) for line in lines)
    if not lines or (closer is None and opener.text != r"\{"):
        return
    size = max(line.size for line in lines)
    is_small = size < SMALLER * opener.size
    cells = columns(lines, MATRIX_COLUMN_GAP if closer and len(lines) > 1 else COLUMN_GAP)
    if len(lines) == 1:
        if closer is None or len(cells[0]) == 1 or not _is_row_vector(cells[0]):
            return
    elif lines[0].axis < opener.axis or lines[-1].axis > opener.axis:
        return
    if is_small and opener.kind == Kind.BAR:
        return  # the two scripts of a closing bar
    if closer is None:
        latex = partial(_environment, "cases", cells)
    elif _is_binomial(lines, cells, opener, is_small):
        latex = partial(_binomial, lines, opener.text, closer.text)
    elif kind := _MATRICES.get(opener.text + closer.text):
        latex = partial(_environment, f"{kind}matrix", cells)
    else:
        return
    stop += closer is not None
    row[at:stop] = [compound(row[at:stop], opener, latex)]
    row[at].size = opener.size if is_small and opener.height > 1.1 * opener.size else size


def _is_behind(box: Box, opener: Box) -> bool:
    reach = 0.3 * opener.size + 0.05 * opener.height
    is_level = opener.bottom - reach < box.middle < opener.top + reach
    return is_level and box.left > opener.right - 0.4 * opener.size


def _is_above(first: Line, second: Line) -> bool:
    return first.axis - second.axis > 0.6 * min(first.size, second.size)


def columns(lines: Sequence[Line], least_gap: float) -> list[list[list[Atom]]]:
    """The atoms of each cell of each row. Columns are parted by gaps that run through all rows."""
    size = max(line.size for line in lines)
    spans = sorted((atom.base.left, atom.right) for line in lines for atom in line.atoms)
    starts, reached = [], spans[0][1]
    for left, right in spans:
        if left - reached > least_gap * size:
            starts.append(left)
        reached = max(reached, right)
    rows: list[list[list[Atom]]] = [[[] for _ in range(len(starts) + 1)] for _ in lines]
    for cells, line in zip(rows, lines, strict=True):
        for atom in line.atoms:
            cells[sum(start <= atom.base.left for start in starts)].append(atom)
    return rows


def _is_row_vector(cells: Sequence[Sequence[Atom]]) -> bool:
    kinds = {atom.base.kind for cell in cells for atom in cell}
    ends = {cell[-1].base.kind for cell in cells}
    return Kind.RELATION not in kinds and not ends & {Kind.PUNCTUATION, Kind.BINARY}


def _is_binomial(
    lines: Sequence[Line], cells: Sequence[Sequence[object]], opener: Box, is_small: bool
) -> bool:
    if len(lines) != 2 or len(cells[0]) != 1:
        return False
    size = max(line.size for line in lines)
    up, down = (abs(line.axis - opener.axis) / size for line in lines)
    return is_small or any(
        abs(up - rise) < 0.015 and abs(up + down - distance) < tolerance
        for rise, distance, tolerance in _BINOMIALS
    )


def _binomial(lines: Sequence[Line], opener: str, closer: str) -> str:
    name = r"\binom" if opener + closer == "()" else rf"\genfrac{opener}{closer}{{0pt}}{{}}"
    return name + "".join(f"{{{spell(line.atoms)}}}" for line in lines)


def _environment(name: str, rows: Sequence[Sequence[Sequence[Atom]]]) -> str:
    spelled = [[spell(cell) for cell in row] for row in rows]
    gaps = (atom.gap for row in rows for cell in row for atom in cell[1:])
    if name != "cases" and any(gap > COLUMN_GAP for gap in gaps):
        raise Unaccounted("the columns of a matrix")  # one entry spans several
    if name == "cases":  # further columns only line up the parts of the conditions
        spelled = [row if len(row) < 3 else [row[0], " ".join(row[1:])] for row in spelled]
    body = r" \\ ".join(" & ".join(row) for row in spelled)
    return rf"\begin{{{name}}} {body} \end{{{name}}}"
