"""Tell displayed formulas from prose, and spell them with their numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from boarding_sym.documents.readers.pdf.boxes import Box, Unaccounted, around, overlap
from boarding_sym.documents.readers.pdf.layout import END_OF_PROOF, Row
from boarding_sym.documents.readers.pdf.lines import EMPTY, Atom
from boarding_sym.documents.readers.pdf.spelling import QUAD, spell
from boarding_sym.documents.readers.pdf.symbols import Kind
from boarding_sym.documents.readers.pdf.words import Term

PARAGRAPH_INDENT = 2.1  # the most that it may be, in ems
ROW_GAP = 2.2  # the most white space between two rows of one display
SCRIPT_SIZE = 0.78  # smaller type than this, beside a display, may be a part of it
ITEM = re.compile(r"(\\bullet|–|\(?([a-z]|[ivx]+|\d+)\)|(\d+|[a-z])\.) ")
_NUMBER = re.compile(r"\(([A-Z]{0,3}[.-]?\d[\w.-]{0,9}|[A-Z]{1,4}|[ivx]+|\*+|\\star|\\dagger)\)")


@dataclass(eq=False)
class DisplayRow:
    """``terms`` leave out the equation number, which may be all that the row holds."""

    row: Row
    terms: list[Term]
    number: str = ""

    @property
    def atoms(self) -> list[Atom]:
        return [atom for term in self.terms for atom in term.atoms]

    @property
    def box(self) -> Box:
        return around([box for atom in self.atoms for box in atom.boxes])


@dataclass(eq=False)
class Display:
    rows: list[DisplayRow] = field(default_factory=list)

    @property
    def box(self) -> Box:
        return around([each.row.box for each in self.rows])

    @property
    def number(self) -> str:
        return next((each.number for each in self.rows if each.number), "")

    def goes_on_with(self, row: Row) -> bool:
        box, first = self.box, self.rows[0].row
        is_same_column = (
            row.column.left < first.column.right and first.column.left < row.column.right
        )
        reach = ROW_GAP * max(row.line.size, first.line.size)
        return (
            is_same_column and box.bottom - reach < row.box.top and row.box.bottom < box.top + reach
        )

    def is_beside(self, row: Row) -> bool:
        """Whether a row that is no formula by itself stands level with the display, as a part."""
        box, other = self.box, row.box
        if row.indent < 0.5 or not self.goes_on_with(row):
            return False
        if row.words:
            is_within = box.left < other.left and row.shortfall > -0.5  # and not in the margin
            return is_within and box.bottom < other.middle < box.top
        margin = 0.2 * row.line.size
        return box.bottom - margin < other.top and other.bottom < box.top + margin

    def is_in_a_figure(self, shapes: Sequence[Box]) -> bool:
        """Whether it is only labels in a drawing: it states nothing, and carries nothing on."""
        terms = [term for each in self.rows for term in each.terms]
        if (
            self.number
            or terms[0].kind == Kind.BINARY
            or any(t.kind == Kind.RELATION for t in terms)
        ):
            return False
        box = self.box
        return any(each.kind == Kind.GRAPHIC and overlap(box, each, box.size) for each in shapes)

    def latex(self, others: Sequence[Box]) -> str:
        """``others`` is all else on the page. Raises Unaccounted."""
        rows = [each for each in self.rows if each.terms]
        _check_alone(rows, others)
        numbers = {each: each.number for each in rows}
        for loose in (each for each in self.rows if not each.terms):
            free = [each for each in rows if not numbers[each]] or rows
            nearest = min(free, key=lambda each: abs(each.row.line.axis - loose.row.line.axis))
            numbers[nearest] = numbers[nearest] or loose.number
        tags = {each: rf" \tag{{{number}}}" if number else "" for each, number in numbers.items()}
        if len(rows) == 1:
            return rf"\[ {spell(rows[0].atoms)}{tags[rows[0]]} \]"
        body = " \\\\\n".join(_aligned(each, rows[0]) + tags[each] for each in rows)
        return f"\\begin{{align*}} {body} \\end{{align*}}"


def _check_alone(rows: Sequence[DisplayRow], others: Sequence[Box]) -> None:
    """Raises Unaccounted unless the rows lie one under the other, with nothing else among them."""
    boxes = [each.box for each in rows]
    whole, size = around(boxes), max(each.row.line.size for each in rows)
    for above, below in pairwise(boxes):
        if below.top > above.bottom + 0.25 * size or above.axis - below.axis < 0.9 * size:
            raise Unaccounted("the place of some glyphs")
    if any(each.row.box.has_own_size and each.row.line.size < SCRIPT_SIZE * size for each in rows):
        raise Unaccounted("some small type")
    for other in others:
        if other.kind == Kind.COMPOUND:
            is_within = whole.left < other.centre < whole.right and other.width < whole.width / 2
            is_small = other.size < SCRIPT_SIZE * size
            # The ascenders of a whole line of prose may reach up beside a display's lowest part.
            margin = (0.6 if is_small else 0) if is_within else -0.2
            if any(overlap(box, other, margin * size) for box in boxes):
                raise Unaccounted("some text")
        elif other.kind == Kind.RULE and overlap(whole, other):
            raise Unaccounted("a rule")
        elif overlap(whole, other) and not (
            other.width > whole.width and other.height > whole.height
        ):
            raise Unaccounted("a drawing")  # but a background is none


def _aligned(row: DisplayRow, first: DisplayRow) -> str:
    """The row with a tab where the author's alignment tells how it goes on from the row above."""
    atoms = row.atoms
    relations = [i for i, atom in enumerate(atoms) if atom.base.kind == Kind.RELATION]
    cuts = [
        i for i in relations[1:] if atoms[i].gap > 3 and atoms[i - 1].base.kind != Kind.PUNCTUATION
    ]
    cells = [spell(atoms[a:b]) for a, b in pairwise([0, *cuts, len(atoms)])]
    tab = next((t.base.left for t in first.terms if t.kind == Kind.RELATION), first.box.left + 1)
    is_indented = row is not first and atoms[0].base.left > tab - 1
    return "& " * is_indented + " && ".join(cells)


def display_row(row: Row, above: Row | DisplayRow | None, leading: float) -> DisplayRow | None:
    """The row as a part of a display, or None if it is prose. ``above`` is the row before."""
    found = _with_number(row)
    terms = found.terms
    if not terms:
        is_continued = isinstance(above, Row) and _continues(above, row, leading)
        return None if is_continued or not found.number else found
    mathematics = sum(
        term.base.is_math or (bool(term.scripts) and not term.is_word) for term in terms
    )
    in_display = isinstance(above, DisplayRow) and Display([above]).goes_on_with(row)
    box, size = found.box, row.line.size
    indent, shortfall = (box.left - row.column.left) / size, (row.column.right - box.right) / size
    if not mathematics:
        return found if in_display and indent > 4 and not row.words and len(terms) > 1 else None
    if found.number:
        return found
    is_marked = terms[0].text == EMPTY and row.words  # as a footnote is
    if (is_marked or ITEM.match(row.plain)) and indent < 5 and terms[0].kind != Kind.VARIABLE:
        return None
    if isinstance(above, Row) and _continues(above, row, leading):
        return None
    words = _sentence_words(terms)
    if not words:
        return found
    if words > (2 if terms[0].is_word else 6):
        return None
    if (indent < PARAGRAPH_INDENT and abs(indent - shortfall) > 0.3) or indent < 0.3:
        return None
    has_relation = any(term.kind == Kind.RELATION for term in terms)
    is_centred = (
        abs(indent - shortfall) < 3
        and shortfall > 0.3
        and (has_relation or mathematics >= 2 * words)
    )
    return found if is_centred or (indent > 5 and (in_display or has_relation)) else None


def _sentence_words(terms: Sequence[Term]) -> int:
    """The words that are spaced as in a sentence, up to the first wide gap after a formula."""
    count, has_begun = 0, False
    for index, term in enumerate(terms):
        if (
            has_begun
            and term.gap > QUAD
            and Kind.RELATION not in (term.kind, terms[index - 1].kind)
        ):
            break
        has_begun = has_begun or term.base.is_math
        is_beside_a_word = index and terms[index - 1].is_word and term.gap > 0.2
        count += term.is_word and bool(
            term.is_common_word or is_beside_a_word or _starts_sentence(terms, index)
        )
    return count


def _starts_sentence(terms: Sequence[Term], index: int) -> bool:
    following = terms[index + 1] if index + 1 < len(terms) else None
    if index or following is None or terms[0].scripts or len(terms[0].text) < 4:
        return False
    return following.text == "," or (
        following.gap > 0.2 and following.kind not in (Kind.RELATION, Kind.BINARY)
    )


def _continues(above: Row, row: Row, leading: float) -> bool:
    """Whether the row is the next line of the paragraph that the one above belongs to."""
    size, drop = row.line.size, above.line.axis - row.line.axis
    if drop <= 0 or above.page != row.page:
        return above.shortfall < 1 and abs(row.indent) < 0.1
    is_close = drop < 1.12 * leading * size or above.box.bottom - row.box.top < 0.3 * size
    shift = (row.box.left - above.box.left) / size
    return is_close and (shift < 0.1 or (shift < 3.5 and above.shortfall < 1))


def _with_number(row: Row) -> DisplayRow:
    terms = row.terms
    if terms[-1].text in END_OF_PROOF and (terms[-1].gap > QUAD or len(terms) == 1):
        terms = terms[:-1]
    texts = [term.text for term in terms]
    if "(" in texts[-12:] and texts[-1] == ")":
        start = len(texts) - 1 - texts[::-1].index("(")
        gap = terms[start].gap if start else 9
        number = _number(terms[start:])
        is_tight = (gap > 0.3 or not number.isdigit()) and not _sentence_words(terms[:start])
        is_tight = is_tight and not terms[start - 1].is_word
        if number and (gap > 2.2 or (row.shortfall < 0.6 and (gap > QUAD or is_tight))):
            return DisplayRow(row, terms[:start], number)
    if texts[:1] == ["("] and ")" in texts[:12] and row.indent < 5:
        stop = texts.index(")") + 1
        gap = terms[stop].gap if stop < len(terms) else 9
        number = _number(terms[:stop])
        is_tight = gap > 0.45 and (row.indent < 0.3 or "." in number)
        if number and (gap > QUAD or (is_tight and not _sentence_words(terms[stop:]))):
            return DisplayRow(row, terms[stop:], number)
    return DisplayRow(row, terms)


def _number(terms: Sequence[Term]) -> str:
    match = _NUMBER.fullmatch("".join(term.text for term in terms))
    is_plain = not any(term.kind == Kind.VARIABLE or term.scripts for term in terms)
    is_primed = [box.text for term in terms for box in term.scripts] == [r"\prime"]
    return match[1] + "'" * is_primed if match and (is_plain or is_primed) else ""
