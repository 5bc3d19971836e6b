"""The pages of a PDF to one LaTeX text, with the place in print of each of its lines."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from boarding_sym.documents.readers.pdf.assembly import WORD_SPACE
from boarding_sym.documents.readers.pdf.boxes import Box, Unaccounted, around
from boarding_sym.documents.readers.pdf.displays import ITEM, Display, DisplayRow, display_row
from boarding_sym.documents.readers.pdf.inline import inline_formulas, widen_word_spaces
from boarding_sym.documents.readers.pdf.layout import Layout, Row, Sheet
from boarding_sym.documents.readers.pdf.lines import EMPTY, LINE_BREAK, Atom
from boarding_sym.documents.readers.pdf.spelling import spell
from boarding_sym.documents.readers.pdf.symbols import Kind
from boarding_sym.documents.readers.pdf.tables import RuledTable, ruled_tables
from boarding_sym.documents.readers.pdf.words import Term, as_prose, escaped, terms_of
from boarding_sym.documents.source import Region

MAX_PARAGRAPH = 200  # rows
_CAPTION = re.compile(r"(?i:fig(ure|\.)|table) ?[A-Z]?[\d.IVX]*[\dIVX]([.:]|$| [A-Z])")
_SECTION = re.compile(r"((?:\d+|[A-Z]|[IVX]+)(?:\.\d+)*)\.? +[A-Z]")
_STATEMENT = re.compile(
    r"(?i:(theorem|lemma|proposition|corollary|definition|remark|example|exercise|assumption"
    r"|conjecture|claim|problem) [A-Z]?[\d.]*\d(?=[.:] | \(|[.:]?$)|(proof)(?=[.:]| of| sketch))"
)

TextLine = tuple[str, Region]
Block = Row | Display | RuledTable


@dataclass(eq=False)
class _Flow:
    """Text that runs on from page to page. ``rows`` is the prose that is not yet written."""

    lines: list[TextLine] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    last: Row | DisplayRow | None = None

    def flush(self) -> None:
        self.lines += _prose_lines(self.rows)
        self.rows = []

    def write(self, latex: str, region: Region) -> None:
        self.flush()
        self.lines += [(line, region) for line in latex.split("\n")]


class Transcriber:
    """Footnotes, captions and tables wait for the end of the paragraph that they interrupt."""

    def __init__(self) -> None:
        self._layout, self._main, self._aside = Layout(), _Flow(), _Flow()
        self._statement = ""  # the theorem-like environment that is open
        self._is_listing = False

    def add_page(self, page: int, boxes: Sequence[Box]) -> None:
        sheet = self._layout.read(page, boxes)
        previous: dict[_Flow, Block] = {}
        for flow, block in self._blocks(sheet):
            if isinstance(block, Row):
                self._add_prose(flow, block, previous.get(flow))
            elif isinstance(block, RuledTable):
                flow.flush()
                flow.lines += _table_lines(block)
            elif any(each.terms for each in block.rows) and not block.is_in_a_figure(sheet.shapes):
                own = {each.row for each in block.rows}
                others = [*sheet.shapes, *(row.box for row in sheet.rows if row not in own)]
                flow.write(_display_latex(block, others), _region(page, [block.box]))
            previous[flow] = block
            last = block.rows[-1].row if isinstance(block, Display) else block
            if isinstance(last, Row) and last.ends_proof and self._statement == "proof":
                self._end_statement(_region(page, [last.box]))

    def _blocks(self, sheet: Sheet) -> list[tuple[_Flow, Block]]:
        """The rows of prose, the displays and the tables of a page, each with its flow."""
        rows, flow = sheet.rows, self._main
        ruled = ruled_tables(rows, sheet.shapes + sheet.frames)
        tables = {row: table for table in ruled for row in table.rows}
        blocks: list[tuple[_Flow, Block]] = []
        for index, row in enumerate(rows):
            if table := tables.get(row):
                blocks += [(self._aside, table)] * (row is table.rows[0])
                flow = self._main
                continue
            flow = self._flow_of(rows, index, flow, sheet.shapes)
            found = display_row(row, flow.last, self._layout.leading)
            before = blocks[-1][1] if blocks else None
            if not found and isinstance(before, Display) and before.is_beside(row):
                found = DisplayRow(row, row.terms)
            if found and isinstance(before, Display) and before.goes_on_with(row):
                before.rows.append(found)
            elif found:
                display = Display([found])
                while (
                    blocks and isinstance(early := blocks[-1][1], Row) and display.is_beside(early)
                ):
                    display.rows.insert(0, DisplayRow(early, early.terms))
                    blocks.pop()
                blocks.append((flow, display))
            else:
                blocks.append((flow, row))
            flow.last = found or row
        return blocks

    def finish(self) -> list[TextLine]:
        self._main.flush()
        if self._main.lines:
            self._end_statement(self._main.lines[-1][1])
        self._release_asides()
        return self._main.lines

    def _flow_of(
        self, rows: Sequence[Row], index: int, current: _Flow, shapes: Sequence[Box]
    ) -> _Flow:
        row, above = rows[index], rows[index - 1]
        drop = (above.box.bottom - row.box.top) / row.line.size if index else -9
        is_small = row.line.size < 0.95 * self._layout.body_size
        if -1 < drop < self._layout.leading - 0.5 and row.terms[0].text != EMPTY:
            return current
        if _CAPTION.match(row.plain) or (is_small and _starts_footnote(row, shapes)):
            self._aside.write("", _region(row.page, [row.box]))
            self._aside.last = None
            return self._aside
        return current if is_small and drop > -1 else self._main

    def _add_prose(self, flow: _Flow, row: Row, above: Block | None) -> None:
        region, plain = _region(row.page, [row.box]), row.plain
        is_new = self._starts_paragraph(row, above)
        if flow is self._aside or not is_new:
            if is_new or len(flow.rows) > MAX_PARAGRAPH:
                flow.flush()
        elif (level := self._heading_level(row)) is not None:
            self._end_statement(region)
            self._end_paragraph(region)
            title = "".join(" " * (term.gap > WORD_SPACE) + as_prose(term) for term in row.terms)
            flow.write(rf"\{'sub' * level}section{{{title.strip()}}}", region)
            return
        elif head := _STATEMENT.match(plain):
            self._end_statement(region)
            self._end_paragraph(region)
            self._statement = (head[1] or head[2]).lower()
            flow.write(rf"\begin{{{self._statement}}}", region)
        elif (number := _SECTION.match(plain)) and row.terms[0].base.style == "bold":
            self._end_statement(region)
            self._end_paragraph(region)
            flow.write(rf"\{'sub' * min(2, number[1].count('.'))}section{{{number[1]}}}", region)
        elif ITEM.match(plain):
            flow.write(r"\begin{itemize} " * (not self._is_listing) + r"\item", region)
            self._is_listing = True
        else:
            if self._statement != "proof" and not _is_emphasised(row):
                self._end_statement(region)
            self._end_paragraph(region)
        flow.rows.append(row)

    def _starts_paragraph(self, row: Row, above: Block | None) -> bool:
        if isinstance(above, Row) and above.line.axis > row.line.axis:
            gap = (above.box.bottom - row.box.top) / row.line.size
            drop = (above.line.axis - row.line.axis) / row.line.size
            if drop > self._layout.leading + 0.25 and gap > self._layout.leading - 0.75:
                return True
            is_shifted = abs(row.box.left - above.box.left) > 0.7 * row.line.size
            if above.shortfall > 1 and (is_shifted or ITEM.match(row.plain)):
                return True
            return row.indent > above.indent + 0.7 and above.terms[-1].text == "."
        is_head = _STATEMENT.match(row.plain) or self._heading_level(row) is not None
        return bool(
            is_head or ITEM.match(row.plain) or (row.indent > 0.7 and row.plain[:1].isupper())
        )

    def _heading_level(self, row: Row) -> int | None:
        letters = [term for term in row.terms if term.kind == Kind.LETTER]
        if not row.words or row.shortfall < 0.5 or _STATEMENT.match(row.plain):
            return None
        number = _SECTION.match(row.plain)
        is_bold = all("bold" in term.base.style for term in letters)
        is_large = row.line.size > 1.12 * self._layout.body_size
        is_distinct = all(term.base.style != "upright" or term.text.isupper() for term in letters)
        if is_large or is_bold or (number and is_distinct and not row.plain.endswith((".", ","))):
            return min(2, number[1].count(".")) if number else 0 if is_large else 2
        return None

    def _end_list(self, region: Region) -> None:
        if self._is_listing:
            self._main.write(r"\end{itemize}", region)
        self._is_listing = False

    def _end_statement(self, region: Region) -> None:
        self._end_list(region)
        if self._statement:
            self._main.write(rf"\end{{{self._statement}}}", region)
        self._statement = ""

    def _end_paragraph(self, region: Region) -> None:
        self._end_list(region)
        self._main.flush()
        if self._main.lines and self._main.lines[-1][0]:
            self._main.write("", region)
        self._release_asides()

    def _release_asides(self) -> None:
        self._aside.flush()
        if lines := self._aside.lines:
            self._main.lines += [*lines, ("", lines[-1][1])]
            self._aside.lines = []


def _is_emphasised(row: Row) -> bool:
    """Whether its first word is bold, italic or in capitals."""
    first = row.terms[0]
    return first.base.style not in ("", "upright") or first.text.isupper()


def _starts_footnote(row: Row, shapes: Sequence[Box]) -> bool:
    return row.terms[0].text == EMPTY or any(
        shape.kind == Kind.RULE
        and abs(shape.left - row.column.left) < 1
        and 0 < shape.bottom - row.box.top < 1.5 * row.line.size
        for shape in shapes
    )


def _region(page: int, boxes: Sequence[Box]) -> Region:
    box = around(boxes)
    return Region(page, *(round(edge, 1) for edge in (box.left, box.bottom, box.right, box.top)))


def _unread(cause: Unaccounted) -> str:
    return rf"\unread{{{escaped(str(cause))}}}"


def _display_latex(display: Display, others: Sequence[Box]) -> str:
    try:
        return display.latex(others)
    except Unaccounted as cause:
        tag = rf" \tag{{{display.number}}}" if display.number else ""
        return rf"\[ {_unread(cause)}{tag} \]"


def _pieces(terms: Sequence[Term]) -> Iterator[tuple[str, range]]:
    """Each word or formula of a sentence in LaTeX, with the space before it, and its terms."""
    formulas = {span.start: span for span in inline_formulas(terms)}
    index, last = 0, ""
    while index < len(terms):
        span, term = formulas.get(index), terms[index]
        if span is None or (len(span) == 1 and term.kind == Kind.UNKNOWN):
            span, latex = range(index, index + 1), as_prose(term)
        else:
            try:
                latex = f"${spell([a for each in terms[index : span.stop] for a in each.atoms])}$"
            except Unaccounted as cause:
                latex = f"${_unread(cause)}$"
        yield " " * (term.gap > WORD_SPACE or latex[:1] == "$" == last[-1:]) + latex, span
        index, last = span.stop, latex or last


def _prose_lines(rows: Sequence[Row]) -> Iterator[TextLine]:
    """A line for each row, except that a word or a formula is never broken."""
    terms: list[Term] = []
    owners: list[Row] = []
    for row in rows:
        row.terms[0].atoms[0].gap = LINE_BREAK
        widen_word_spaces(row.terms)
        own = row.terms[1:] if row.terms[0].text == EMPTY and row.words else row.terms
        if len(terms) > 1 and terms[-1].text == "-" and terms[-2].is_word and own[0].is_word:
            del terms[-1], owners[-1]
            terms[-1].text += own[0].text
            own = own[1:]
        terms += own
        owners += [row] * len(own)
    text, spanned = "", list[Row]()
    for latex, span in _pieces(terms):
        if spanned and owners[span.start] is not spanned[0] and latex.startswith(" "):
            yield _text_line(text, spanned)
            text, spanned = "", []
        text += latex
        spanned += owners[span.start : span.stop]
    if spanned:
        yield _text_line(text, spanned)


def _text_line(text: str, rows: Sequence[Row]) -> TextLine:
    first = rows[0]
    boxes = [
        row.box
        for row in dict.fromkeys(rows)
        if (row.page, row.column) == (first.page, first.column)
    ]
    return text.strip() or "~", _region(first.page, boxes)


def _table_lines(table: RuledTable) -> Iterator[TextLine]:
    if not table.cells:
        return
    regions = [_region(row.page, [row.box]) for row in table.rows]
    yield rf"\begin{{tabular}}{{{'c' * len(table.cells[0])}}}", regions[0]
    for index, cells in enumerate(table.cells):
        rule = r"\hline " * table.has_rule_above(index)
        yield rule + " & ".join(map(_cell, cells)) + r" \\", regions[index]
    yield r"\end{tabular}", regions[-1]


def _cell(atoms: Sequence[Atom]) -> str:
    return "".join(latex for latex, _ in _pieces(terms_of(atoms))).strip()
