"""The lines of a page, less running heads and margin numbers, and the columns that hold them."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from boarding_sym.documents.readers.pdf.assembly import (
    WORD_SPACE,
    assemble,
    has_math_italic,
    mark_variables,
)
from boarding_sym.documents.readers.pdf.boxes import Box, overlap, unaccounted
from boarding_sym.documents.readers.pdf.lines import SMALLER, Line, rejoin, split_lines
from boarding_sym.documents.readers.pdf.structures import build
from boarding_sym.documents.readers.pdf.symbols import Kind
from boarding_sym.documents.readers.pdf.words import Term, terms_of

FULL_LINE = 5  # words in a line that shows where the margins are
END_OF_PROOF = (r"\square", r"\blacksquare")
_SHAPES = (Kind.RULE, Kind.GRAPHIC)


class Column(NamedTuple):
    left: float
    right: float


_NO_COLUMN = Column(0, 0)


@dataclass(eq=False)
class Row:
    """A printed line, with its page and its column."""

    line: Line
    terms: list[Term]
    page: int
    column: Column = _NO_COLUMN
    ends_proof: bool = False

    @property
    def box(self) -> Box:
        return self.line.box

    @property
    def words(self) -> int:
        return sum(term.is_word and not term.scripts for term in self.terms)

    @property
    def indent(self) -> float:
        """In ems, as is ``shortfall``, the room left at its end."""
        return (self.box.left - self.column.left) / self.line.size

    @property
    def shortfall(self) -> float:
        return (self.column.right - self.box.right) / self.line.size

    @property
    def plain(self) -> str:
        """Its symbols and spaces, without scripts, for matching against patterns."""
        return "".join(
            " " * (term.gap > WORD_SPACE) + (term.text or "#") for term in self.terms
        ).strip()


class Sheet(NamedTuple):
    """The rows of a page in the order of printing, and the rules and graphics outside formulas."""

    rows: list[Row]
    shapes: list[Box]
    frames: list[Box]  # the sides of boxes, which are not among the shapes


class Layout:
    """Reads the pages in turn, and remembers from each what helps with the next."""

    def __init__(self) -> None:
        self._has_math_italic = False
        self._running_heads: set[tuple[int, str]] = set()
        self._columns: dict[int, list[Column]] = {}
        self._leadings: Counter[float] = Counter({1.2: 1})
        self._sizes: Counter[float] = Counter()

    @property
    def leading(self) -> float:
        """The usual distance between two lines of prose, in ems."""
        return self._leadings.most_common(1)[0][0]

    @property
    def body_size(self) -> float:
        return self._sizes.most_common(1)[0][0] if self._sizes else 10

    def read(self, page: int, printed: Sequence[Box]) -> Sheet:
        boxes = assemble(printed)
        self._has_math_italic = self._has_math_italic or has_math_italic(boxes)
        if not self._has_math_italic:
            mark_variables(boxes)
        frames, graphics = _frames(boxes), [box for box in boxes if box.kind == Kind.GRAPHIC]
        boxes = build([box for box in boxes if box.kind != Kind.GRAPHIC and box not in frames])
        shapes = [box for box in (*boxes, *graphics) if box.kind in _SHAPES and box not in frames]
        lines = rejoin(split_lines(box for box in boxes if box.kind != Kind.RULE))
        lines = [_without_line_number(line) for line in lines]
        _mark_crossed(lines, shapes)
        rows = self._without_running_heads(
            [Row(line, terms_of(line.atoms), page) for line in lines]
        )
        self._find_columns(page, rows)
        rows = [row for row in rows if row.indent > -0.5 or not row.plain.isdigit()]
        squares = [box for box in frames if box.kind == Kind.GRAPHIC and 4 < box.height < 9]
        for row in rows:
            row.ends_proof = row.terms[-1].text in END_OF_PROOF or any(
                abs(box.right - row.column.right) < 3 and abs(box.middle - row.line.axis) < 4
                for box in squares
            )
        return Sheet(rows, shapes, [box for box in printed if box in frames])

    def _without_running_heads(self, rows: list[Row]) -> list[Row]:
        """The top and bottom lines go if they hold the page's number, or were on earlier pages."""
        dropped: set[Row] = set()
        for side in (1, -1):
            edge = max((side * row.line.axis for row in rows), default=0)
            outer = [row for row in rows if side * row.line.axis > edge - 3]
            inner = max((side * row.line.axis for row in rows if row not in outer), default=0)
            text = " ".join(row.plain for row in outer)
            key = round(edge / 2), re.sub(r"[\d\s]", "", text)
            is_apart = outer and edge - inner > 1.5 * outer[0].line.size
            has_relation = any(term.kind == Kind.RELATION for row in outer for term in row.terms)
            is_repeated = key in self._running_heads and sum(row.words for row in outer) > 0
            if is_apart and (is_repeated or (not has_relation and any(map(_has_folio, outer)))):
                dropped.update(outer)
            if not has_relation:
                self._running_heads.add(key)
        return [row for row in rows if row not in dropped]

    def _find_columns(self, page: int, rows: Sequence[Row]) -> None:
        full = [row for row in rows if row.words >= FULL_LINE]
        self._sizes.update(round(row.line.size, 1) for row in full)
        for above, below in pairwise(full):
            if 0.9 < (leading := (above.line.axis - below.line.axis) / below.line.size) < 2.6:
                self._leadings[round(leading, 2)] += 1
        columns = _columns_of([row.box for row in full])
        for earlier in self._columns.get(page % 2) or self._columns.get(1 - page % 2, []):
            near = [
                each for each in columns if each.left < earlier.right and earlier.left < each.right
            ]
            if not near:
                columns.append(earlier)
            elif len(near) == 1 and abs(near[0].right - earlier.right) < 1 and len(full) < 10:
                columns[columns.index(near[0])] = min(near[0], earlier)
        self._columns[page % 2] = columns
        for row in rows:
            box = row.box
            near = [each for each in columns if each.left < box.right and box.left < each.right]
            near = [each for each in near if each.left < box.right - 30] or near or columns
            near = near or [Column(min(r.box.left for r in rows), max(r.box.right for r in rows))]
            row.column = Column(min(each.left for each in near), max(each.right for each in near))


def _columns_of(boxes: list[Box]) -> list[Column]:
    """The commonest right margin makes a column, and so on with the lines that lie outside it."""
    columns = []
    while boxes:
        rights = Counter(round(box.right) for box in boxes)
        right, count = max(rights.items(), key=lambda each: (each[1], each[0]))
        flush = [box for box in boxes if abs(box.right - right) < 2.5]
        if count < 2:  # the right margin is ragged
            margin = Counter(round(box.left) for box in boxes).most_common(1)[0][0]
            flush = [box for box in boxes if abs(box.left - margin) < 1]
        usual = sorted(box.left for box in flush)[len(flush) // 2]
        left = min(box.left for box in flush if box.left > usual - 4 * box.size)
        column = Column(left, max(box.right for box in flush))
        columns += [column] * (len(flush) > 1)
        boxes = [box for box in boxes if box.right < column.left or box.left > column.right]
    return columns


def _has_folio(row: Row) -> bool:
    """Whether a number stands alone at one end of the row."""
    texts = "".join("\t" * (term.gap > 1.5) + term.text for term in row.terms).strip().split("\t")
    return any(re.fullmatch(r"[–-]?\d+[–-]?", text) for text in (texts[0], texts[-1]))


def _without_line_number(line: Line) -> Line:
    atoms = line.atoms
    for side in (1, -1):
        ordered = atoms[::side]
        count = next((i for i, a in enumerate(ordered) if a.base.kind != Kind.DIGIT), 0)
        gap = ordered[count - (side < 0)].gap
        if count and ordered[0].base.size < SMALLER * line.size and gap > 0.7:
            atoms = ordered[count:][::side]
    return line if atoms is line.atoms else Line(atoms)


def _frames(boxes: Sequence[Box]) -> set[Box]:
    """The rules and upright strokes that meet at a corner, as around a boxed formula."""
    strokes = [box for box in boxes if box.kind == Kind.GRAPHIC and box.width < 1.6 < box.height]
    strokes.sort(key=lambda box: box.left)
    lefts, found = [stroke.left for stroke in strokes], set[Box]()
    for rule in (box for box in boxes if box.kind == Kind.RULE):
        sides = [
            [
                s
                for s in strokes[bisect_left(lefts, x - 2) : bisect_right(lefts, x + 1)]
                if overlap(s, rule, 0.5)
            ]
            for x in (rule.left, rule.right)
        ]
        if all(sides):
            found.update([rule], *sides)
    return found


def _mark_crossed(lines: Sequence[Line], shapes: Sequence[Box]) -> None:
    """What a loose rule or a drawing touches is unaccounted for. A background touches nothing."""
    shapes = sorted((shape for shape in shapes if shape.height < 100), key=lambda box: box.middle)
    middles = [shape.middle for shape in shapes]
    for line in lines if shapes else ():
        box, margin = line.box, 0.3 * line.size
        start = bisect_left(middles, box.bottom - margin)
        for shape in shapes[start : bisect_right(middles, box.top + margin)]:
            if shape.left < box.left - 1 and box.right + 1 < shape.right:
                continue
            near = [atom for atom in line.atoms if atom.base.left - 2 * margin < shape.right]
            for atom in (atom for atom in near if shape.left < atom.right + 2 * margin):
                # A relation stays known, as the sign of a formula; its neighbours are near enough.
                if atom.base.kind not in (Kind.LETTER, Kind.PROSE, Kind.RELATION):
                    what = "a rule" if shape.kind == Kind.RULE else "a drawing"
                    atom.base = unaccounted([atom.base], atom.base, what)
