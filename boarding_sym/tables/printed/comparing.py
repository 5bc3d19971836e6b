"""``tabulate --compare``: the entries of a CSV file against the columns that were asked for."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from flint import fmpq

from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import write_exact
from boarding_sym.tables.axes import Axis, row_count, strips
from boarding_sym.tables.grid import blocks
from boarding_sym.tables.plan import Cell, Certainty, Column, Rounding
from boarding_sym.tables.planning import Request, letter_named
from boarding_sym.tables.printed.headers import read_constant, read_header
from boarding_sym.tables.printed.judging import Entry, Grade, Mark, Place, mark_entries
from boarding_sym.tables.printed.numerals import Numeral, read_numeral
from boarding_sym.tables.printed.spreadsheets import (
    Field,
    Sheet,
    Unfold,
    is_damaged,
    is_fraction,
    is_number,
    is_value,
    read_sheets,
)
from boarding_sym.tables.printed.two_way import unfolded
from boarding_sym.tree import Node
from boarding_sym.workers import Limits


class Remark(NamedTuple):
    """On an entry that is not known to be right."""

    line: int
    column: str
    place: dict[str, str]
    printed: str
    mark: Mark


@dataclass(frozen=True)
class Comparison:
    """``ignored`` are the headers of the columns of numbers that were not compared."""

    file: str
    counts: Counter[Grade]
    remarks: tuple[Remark, ...]
    ignored: tuple[str, ...]

    @property
    def wrong(self) -> int:
        return self.counts[Grade.LAST_DIGIT] + self.counts[Grade.MISPRINT]

    @property
    def mostly_agrees(self) -> bool:
        return (
            self.counts[Grade.RIGHT] + self.counts[Grade.LAST_DIGIT] > self.counts[Grade.MISPRINT]
        )


class _Match(NamedTuple):
    """Where in the file each letter and each column stands."""

    letters: dict[str, int]
    columns: dict[int, Column]
    labels: list[str]
    rows: list[list[Field]]
    ignored: tuple[str, ...]


def compare(
    path: str,
    expressions: Sequence[Any],
    request: Request,
    axes: Sequence[Axis],
    limits: Limits,
    across: str | None = None,
) -> Comparison:
    """Without expressions, the headers are the formulas. ``axes`` give what the file does not.

    With ``across``, the file has a column for each value of that letter.
    """
    asked = [_asked(entry, request) for entry in expressions]
    sheets = read_sheets(path, None if across is None else _unfolding(across, asked, request))
    try:
        match = _matched(sheet := next(sheets), asked, request, axes)
    except InputError as failure:
        try:
            if not (sheet := next(sheets, None)) or not sheet.heads:  # type: ignore[assignment]
                raise
            match = _matched(sheet, asked, request, axes)
        except InputError:
            raise failure from None
    found = [_compared(sheet, match, mark, axes, limits) for mark in sheet.marks]
    # The two readings of 1,234 differ a thousandfold, so at most one can fit.
    fitting = [comparison for comparison in found if comparison.mostly_agrees]
    if sheet.doubtful and not fitting:
        line, text = sheet.doubtful
        raise InputError(
            f"{sheet.name}:{line}: '{text}' is ambiguous: its mark may start the decimals or group"
            " the thousands, and most entries are wrong either way; save the file with commas"
            " between cells, decimal points and no groups"
        )
    best = min(fitting or found, key=lambda comparison: comparison.wrong)
    if not best.counts[Grade.RIGHT] + best.wrong:
        why = (
            f"; on line {best.remarks[0].line}, {best.remarks[0].mark.note}" if best.remarks else ""
        )
        raise InputError(f"{sheet.name}: no entry could be checked{why}")
    return best


def _asked(entry: Any, request: Request) -> Column:
    """Its letters are variables, as they are once the file or ``--over`` has given them values."""
    column = request.column(entry)
    letters = dict.fromkeys((*request.letters, *sorted(request.open_letters(column))))
    has_unknown_function = "apply" in column.expression.ops
    return replace(request, letters=(*letters,)).column(entry) if has_unknown_function else column


def _unfolding(across: str, asked: list[Column], request: Request) -> Unfold:
    letter = letter_named(across, "--across needs a letter, as in --across n")
    wanted = request.bracket_letters.union(*map(request.open_letters, asked))
    if not wanted:
        raise InputError("--compare with --across needs the expression that the entries stand for")
    if letter not in wanted:
        raise InputError(f"--across names {across}, which is in no expression")
    others = wanted - {letter, *request.letters} or wanted - {letter}
    other = min(others) if len(others) == 1 else ""
    return partial(unfolded, letter=letter, wanted=wanted, other=other)


def _text(row: Sequence[Field], index: int) -> str:
    return row[index].text if index < len(row) else ""


def _matched(sheet: Sheet, asked: list[Column], request: Request, axes: Sequence[Axis]) -> _Match:
    """The header is the nearest row above the numbers that fits: others are titles or units."""
    width = max(map(len, sheet.rows), default=0)
    numeric = [i for i in range(width) if any(is_value(_text(row, i)) for row in sheet.rows)]
    heads = [row for row in reversed(sheet.heads[-10:]) if len(row) > 1 or len(numeric) == 1]
    failures = []
    for head in heads or [[]]:
        try:
            _refuse_long_rows(sheet, head)
            return _matched_under(head, sheet, numeric, asked, request, axes)
        except InputError as error:
            failures.append(error)
    raise failures[0]


def _refuse_long_rows(sheet: Sheet, head: list[Field]) -> None:
    for row in sheet.rows if head else ():
        if any(is_number(field.text) for field in row[len(head) :]):
            raise InputError(
                f"{sheet.name}:{row[0].line}: {len(row)} cells under a header of {len(head)}, so"
                " the file is ambiguous; if commas part the cells, quote each number that holds a"
                " decimal comma or groups of digits"
            )


def _matched_under(
    head: list[Field],
    sheet: Sheet,
    numeric: list[int],
    asked: list[Column],
    request: Request,
    axes: Sequence[Axis],
) -> _Match:
    labels = [_text(head, index) for index in range(max(numeric, default=0) + 1)]
    named = {index: read_header(labels[index]).letter for index in numeric}
    wanted = {letter for column in asked for letter in request.open_letters(column)}
    wanted |= request.bracket_letters
    given = [axis.letter for axis in axes]
    if not head:
        order = [letter for letter in given if letter in wanted] or sorted(wanted)
        fits = len(numeric) == len(order) + max(len(asked), 1) and (given or len(order) == 1)
        named = dict(zip(numeric, order if fits else (), strict=False))
    free = [index for index in numeric if named.get(index) not in wanted]
    for letter in sorted(wanted - {*named.values()}):  # X for x, unless X has a part of its own
        twins = [index for index in free if named.get(index, "").lower() == letter.lower()]
        named |= dict.fromkeys(twins[:1], letter)
    if not asked:
        wanted |= {name for name in named.values() if name} - request.unknown_letters
    letters = {name: index for index, name in named.items() if name in wanted}
    if len(letters) < sum(name in wanted for name in named.values()):
        raise InputError(f"{sheet.name}:{head[0].line}: a letter heads two columns")
    request = replace(request, letters=tuple(dict.fromkeys((*given, *letters))))
    rest = [index for index in numeric if index not in letters.values()]
    columns = _columns(sheet.name, {i: labels[i] for i in rest}, asked, request)
    for column in columns.values():
        if missing := sorted(request.open_letters(column) - {*request.letters}):
            found = (
                f"the header has {', '.join(filter(None, labels))}" if head else "it has no header"
            )
            raise InputError(
                f"{sheet.name}: no column is headed {missing[0]}, and {found}; name the column,"
                f" or add --over {missing[0]}=..."
            )
    used = {letter for column in columns.values() for letter in request.open_letters(column)}
    letters = {letter: index for letter, index in letters.items() if letter in used}
    others = [index for index in numeric if index not in (*columns, *letters.values())]
    # No row of numbers under the header may be lost, even if it does not look like the others.
    above = sheet.heads[sheet.heads.index(head) + 1 :] if head else []
    rows = [row for row in (*above, *sheet.rows) if [f.text for f in row] != [f.text for f in head]]
    rows = [row for row in rows if any(is_value(field.text) for field in row)]
    ignored = tuple(labels[index] or f"column {index + 1}" for index in others)
    return _Match(letters, columns, labels, rows, ignored)


def _columns(
    name: str, labels: dict[int, str], asked: list[Column], request: Request
) -> dict[int, Column]:
    """An expression takes the column that it heads, and the others take the rest in order."""
    headed = {index: _as_column(label, request) for index, label in labels.items()}
    taken: dict[int, Column] = {}
    waiting = []
    for column in asked:
        own = (
            index
            for index, other in headed.items()
            if labels[index] == column.label or (other and other.expression == column.expression)
        )
        if (index := next((index for index in own if index not in taken), None)) is None:
            waiting.append(column)
        else:
            taken[index] = column
    for index, other in headed.items():
        is_complete = other and request.open_letters(other) <= {*request.letters}
        is_unknown = other and other.expression.name in request.unknown_letters
        if other and (is_unknown or (is_complete and not asked)):
            taken.setdefault(index, other)
    left = [index for index in labels if index not in taken]
    if not asked and not taken and len(left) == 1 == len(request.unknown_letters):
        waiting = request.columns(())
    if len(left) > len(waiting) == 1:
        left = [index for index in left if labels[index].lower() == "value"] or left
    shown = ", ".join(labels[index] or f"column {index + 1}" for index in left)
    if waiting and len(left) != len(waiting):
        if request.open_letters(waiting[0]) - {*request.letters}:
            return {-1: waiting[0]}  # the caller names the missing letter
        raise InputError(
            f"{name}: it is ambiguous which column holds {waiting[0].label}: those of numbers that"
            f" are left are {shown or 'none'}; head it with the expression, or give one for each"
        )
    if not waiting and not taken:
        raise InputError(f"{name}: no header is a formula in the others; give the expression")
    return dict(sorted((taken | dict(zip(left, waiting, strict=False))).items()))


def _as_column(label: str, request: Request) -> Column | None:
    for text in (*reversed(read_header(label).formulas), label):
        with suppress(InputError):
            return request.column(text)._replace(label=label)
    return None


def _value(name: str, field: Field, mark: str) -> Numeral | fmpq | None:
    if numeral := read_numeral(field.text, mark):
        return numeral
    if is_fraction(field.text):
        return fmpq(*Fraction(field.text).as_integer_ratio())
    if is_damaged(field.text) and not field.text.endswith("i"):
        raise InputError(f"{name}:{field.line}: '{field.text[:60]}' is not a number")
    return None


def _places(sheet: Sheet, match: _Match, mark: str, axes: Sequence[Axis]) -> list[dict[str, fmpq]]:
    """Each row's values of the letters, as far as it has them."""
    places: list[dict[str, fmpq]] = [{} for _ in match.rows]
    for letter, index in match.letters.items():
        for place, row in zip(places, match.rows, strict=True):
            value = _value(sheet.name, row[index], mark) if index < len(row) else None
            if value is not None:
                place[letter] = value.value if isinstance(value, Numeral) else value
    others = [axis for axis in axes if axis.letter not in match.letters]
    if (size := row_count(others, 1)) not in (1, len(places)):
        raise InputError(
            f"{sheet.name} has {len(places):,} rows, and --over gives {size:,}; give one value, or"
            " one for each row"
        )
    for letter, strip in strips(others, 0, len(places)).items():
        for place, value in zip(places, strip.values(), strict=True):
            place[letter] = value
    return places


def _constants(match: _Match) -> list[dict[str, Node]]:
    """Each row's values of the letters that are not rational, such as pi/4."""
    texts = ({letter: _text(row, i) for letter, i in match.letters.items()} for row in match.rows)
    return [
        {
            k: tree
            for k, text in row.items()
            if not is_number(text) and (tree := read_constant(text))
        }
        for row in texts
    ]


def _compared(
    sheet: Sheet, match: _Match, mark: str, axes: Sequence[Axis], limits: Limits
) -> Comparison:
    places, constants = _places(sheet, match, mark, axes), _constants(match)
    counts, remarks = Counter[Grade](), []
    for index, column in match.columns.items():
        needed = Request.open_letters(column)
        entries: dict[Column, dict[int, Entry]] = defaultdict(dict)
        marks: dict[int, Mark] = {}
        for at, (row, place) in enumerate(zip(match.rows, places, strict=True)):
            value = _value(sheet.name, row[index], mark) if index < len(row) else None
            if value is None:
                if is_damaged(_text(row, index)):
                    marks[at] = Mark(Grade.UNCHECKED, note="only real entries are compared")
                elif read_constant(_text(row, index)):
                    marks[at] = Mark(Grade.UNCHECKED, note="only numerals are compared")
            elif missing := sorted(needed - place.keys() - constants[at].keys()):
                marks[at] = Mark(Grade.UNCHECKED, note=f"the row has no value of {missing[0]}")
            else:
                entries[column.at(constants[at])][at] = Entry(place, value)
        for evaluated, group in entries.items():
            found = mark_entries(evaluated, list(group.values()), _evaluator(limits))
            marks.update(zip(group, found, strict=True))
        for at, each in marks.items():
            counts[each.grade] += 1
            if each.grade is not Grade.RIGHT:
                line, printed = match.rows[at][index]
                shown = {k: _decimal(x) for k, x in places[at].items() if k in needed}
                for letter in sorted(needed & constants[at].keys()):
                    shown[letter] = match.rows[at][match.letters[letter]].text
                remarks.append(Remark(line, column.label, shown, printed, each))
    in_order = tuple(sorted(remarks, key=lambda remark: remark.line))
    return Comparison(sheet.name, counts, in_order, match.ignored)


def _decimal(value: fmpq) -> str:
    return write_exact(Fraction(int(value.p), int(value.q)))


def _evaluator(limits: Limits) -> Callable[[Column, Sequence[Place], Rounding], list[Cell]]:
    def evaluate(column: Column, places: Sequence[Place], rounding: Rounding) -> list[Cell]:
        if not places:
            return []
        letters = sorted(Request.open_letters(column))
        values = {letter: [place[letter] for place in places] for letter in letters}
        axes = [Axis("", "", range(len(places)))]
        axes += [Axis(letter, letter, listed, follows=True) for letter, listed in values.items()]
        return [
            block.marked.get((row, 0)) or Cell(Certainty.CERTAIN, value)
            for block in blocks([column], axes, rounding, limits)
            for row, value in enumerate(block.values[0])
        ]

    return evaluate
