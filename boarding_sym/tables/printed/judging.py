"""Printed entries against true values. An entry is right if it is rounded or truncated."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from flint import fmpq

from boarding_sym.tables.plan import MAX_DIGITS, Cell, Certainty, Column, Rounding
from boarding_sym.tables.printed.numerals import Numeral
from boarding_sym.tree import Node, subtract, symbol

GUARD_DIGITS = 8
_EXACT_DECIMALS = 40  # to which an entry such as 1/3 must agree
_OFFSET = r"\text{offset}"

Place = Mapping[str, fmpq | Node]
Evaluate = Callable[[Column, Sequence[Place], Rounding], list[Cell]]


class Grade(StrEnum):
    RIGHT = "right"
    LAST_DIGIT = "last digit"
    MISPRINT = "misprint"
    UNCHECKED = "unchecked"


class Entry(NamedTuple):
    """What is no numeral claims to be exact."""

    place: Place
    printed: Numeral | fmpq | Node


class Mark(NamedTuple):
    """``right`` is what a wrong entry should be, and ``true`` the value to more digits."""

    grade: Grade
    right: str = ""
    true: str = ""
    note: str = ""

    @property
    def is_wrong(self) -> bool:
        return self.grade in (Grade.LAST_DIGIT, Grade.MISPRINT)


def mark_entries(column: Column, entries: Sequence[Entry], evaluate: Evaluate) -> list[Mark]:
    """Entries that are printed alike are evaluated together."""
    groups: dict[Rounding | None, list[int]] = defaultdict(list)
    for index, (_, printed) in enumerate(entries):
        groups[printed.rounding if isinstance(printed, Numeral) else None].append(index)
    marks: dict[int, Mark] = {}
    for rounding, indices in groups.items():
        places = [entries[index].place for index in indices]
        printed_values = [entries[index].printed for index in indices]
        numerals = [each for each in printed_values if isinstance(each, Numeral)]
        exact = [each for each in printed_values if not isinstance(each, Numeral)]
        found = (
            _mark_numerals(column, places, numerals, rounding, evaluate)
            if rounding
            else _mark_exact(column, places, exact, evaluate)
        )
        marks.update(zip(indices, found, strict=True))
    return [marks[index] for index in range(len(entries))]


def _mark_numerals(
    column: Column,
    places: Sequence[Place],
    numerals: Sequence[Numeral],
    rounding: Rounding,
    evaluate: Evaluate,
) -> list[Mark]:
    cells = evaluate(column, places, rounding._replace(digits=rounding.digits + GUARD_DIGITS))
    values = list(map(_real, cells))
    truths = [v is None or _admits(n, v) for n, v in zip(numerals, values, strict=True)]

    # On the very edge of what an entry admits, only the sign of the difference can tell.
    edges = {i: _edge(numerals[i], values[i]) for i, truth in enumerate(truths) if truth is None}
    offsets = [{**places[index], _OFFSET: edge} for index, edge in edges.items()]
    for index, cell in zip(
        edges, evaluate(_less_offset(column), offsets, Rounding(2)), strict=True
    ):
        if (beyond := _real(cell)) is None:
            truths[index] = True
        else:
            nudge = numerals[index].printed.last_place / 4 * int(beyond.compare(0))
            truths[index] = numerals[index].printed.admits(edges[index] + nudge)

    marks = [
        _unchecked(cell) if value is None else Mark(Grade.RIGHT)
        for cell, value in zip(cells, values, strict=True)
    ]
    wrong = [index for index, truth in enumerate(truths) if not truth]
    for index, cell in zip(
        wrong, evaluate(column, [places[i] for i in wrong], rounding), strict=True
    ):
        true = cells[index].value or ""
        grade = _grade(numerals[index], Decimal(true))
        marks[index] = Mark(grade, cell.value or true, true, cells[index].note)
    return marks


def _real(cell: Cell) -> Decimal | None:
    is_usable = cell.value and not cell.value.endswith("i") and len(_exponent(cell.value)) < 15
    return Decimal(cell.value or 0) if is_usable else None


def _exponent(text: str) -> str:
    return text.partition("e")[2]


def _unchecked(cell: Cell) -> Mark:
    if cell.certainty is Certainty.UNDEFINED:
        return Mark(Grade.UNCHECKED, note=f"undefined: {cell.note}")
    return Mark(Grade.UNCHECKED, note=f"the value is {cell.value}" if cell.value else cell.note)


def _exact(value: Decimal) -> fmpq:
    """Beyond the range of any entry, all values are alike."""
    if abs(value.adjusted()) > 3 * MAX_DIGITS and value:
        return fmpq(10) ** (3 * MAX_DIGITS * (1 if value.adjusted() > 0 else -1))
    return fmpq(*value.as_integer_ratio())


def _admits(numeral: Numeral, value: Decimal) -> bool | None:
    """None if the last digit of ``value`` leaves it open."""
    printed, middle = numeral.printed, _exact(value)
    error = _exact(Decimal((0, (1,), int(value.as_tuple().exponent)))) if value else fmpq(0)
    below, above = printed.admits(middle - error), printed.admits(middle + error)
    return below if below == above else None


def _edge(numeral: Numeral, value: Decimal | None) -> fmpq:
    half = numeral.printed.last_place / 2
    return (_exact(value or Decimal(0)) / half + fmpq(1, 2)).floor() * half


def _less_offset(column: Column) -> Column:
    return column._replace(expression=subtract(column.expression, symbol(_OFFSET)))


def _grade(numeral: Numeral, true: Decimal) -> Grade:
    """A last digit is at fault if it is off by one, or follows two or more that are right."""
    unit = numeral.printed.last_place
    ours, theirs = numeral.value / unit, _exact(true) / unit
    if numeral.places == 0 and theirs.q == 1:
        return Grade.MISPRINT  # a whole number needs no rounding
    leads = {(abs(theirs) + half).floor() // 10 for half in (0, fmpq(1, 2))}
    has_right_lead = numeral.digits > 2 and ours * theirs > 0 and abs(ours).floor() // 10 in leads
    return Grade.LAST_DIGIT if has_right_lead or abs(ours - theirs) < 2 else Grade.MISPRINT


def _mark_exact(
    column: Column, places: Sequence[Place], exact: Sequence[fmpq | Node], evaluate: Evaluate
) -> list[Mark]:
    offsets = [{**place, _OFFSET: value} for place, value in zip(places, exact, strict=True)]
    gaps = evaluate(_less_offset(column), offsets, Rounding(_EXACT_DECIMALS, is_fixed=True))
    marks = []
    for place, cell in zip(places, gaps, strict=True):
        if (gap := _real(cell)) is None:
            marks.append(_unchecked(cell))
        elif not gap:
            marks.append(Mark(Grade.RIGHT))
        else:
            (true,) = evaluate(column, [place], Rounding(10))
            shown = true.value or "0"  # only a zero cannot be rounded once a difference has been
            marks.append(Mark(Grade.MISPRINT, shown, shown, true.note))
    return marks
