"""Notations with lists of parameters of any length: pFq, its q-analogues, and Meijer's G."""

from dataclasses import replace

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.reading.applications import differentiated
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import ReadError, Unfamiliar
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name, spell
from boarding_sym.reading.rows import product, split
from boarding_sym.reading.special.evidence import called, is_dlmf
from boarding_sym.tree import Node, call

_FAMILIES = {
    "F": "hyper",
    r"\mathbf{F}": "regularized",
    r"\tilde{F}": "regularized",
    r"\phi": "basic",
    r"\varphi": "basic",
    r"\psi": "bilateral",
}
_EMPTY = ("", "-", r"\cdot", "--")
Lists = list[list[Row]]


def read_series_symbol(reader: Reader) -> Node | None:
    found = _head(reader)
    if found is None:
        return None
    prescript, head, length = found
    fence, letter = reader.peek(length), base_name(head) or ""
    if not fence.is_fence("()", "[]") or (
        prescript is None and letter not in ("F", r"\mathbf{F}", "G")
    ):
        return None
    lists = _lists(fence.rows[0])
    if letter == "G":
        return _meijer(reader, head, lists, length) if prescript is None else None
    if letter not in _FAMILIES:
        return None
    family = _FAMILIES[letter]
    if prescript is None:
        if head.sub or [len(part) for part in lists] != [2, 1, 1] or not _is_gauss(reader, letter):
            return None
        sizes = [2, 1]
    else:
        counts = [spell(row) for row in (prescript, head.sub or ())]
        if not all(map(str.isdigit, counts)):
            raise Unfamiliar("a series with any number of parameters is not read", head.start)
        sizes = list(map(int, counts))
    rows = _in_order(lists, [*sizes, 2 if family in ("basic", "bilateral") else 1], fence)
    return _applied(reader, f"{family}_{sizes[0]}_{sizes[1]}", rows, head, length)


def _head(reader: Reader) -> tuple[Row | None, Item, int] | None:
    """The prescript, the letter, and how many items they take."""
    item = reader.peek()
    if item.kind != "group":
        return None, item, 1
    if not item.rows[0]:
        return (item.sub, reader.peek(1), 2) if item.sub and not item.sup else None
    if len(item.rows[0]) != 2 or item.sub:
        return None
    empty, letter = item.rows[0]
    if empty.kind != "group" or empty.rows[0] or not empty.sub:
        return None
    return (
        empty.sub,
        replace(letter, sup=item.sup or letter.sup, primes=item.primes + letter.primes),
        1,
    )


def _is_gauss(reader: Reader, letter: str) -> bool:
    context, notation = reader.context, reader.context.notation
    if letter in notation.functions | notation.variables:
        return False
    return (
        is_dlmf(context) or letter in notation.constants or context.choose("special", True, letter)
    )


def _stacked(item: Item) -> list[Row] | None:
    """The two rows of a stack, however it was typed."""
    if item.kind == "command" and item.text == r"\genfrac":
        return list(item.rows)
    if item.kind == "group" or item.is_fence("arrayarray", "..", ".|"):
        inside = item.rows[0]
        rows = split(inside, r"\atop", r"\\")
        if len(rows) > 1:
            return rows[:2] if not any(rows[2:]) else None
        return _stacked(inside[0]) if len(inside) == 1 else None
    return None


def _lists(row: Row) -> Lists:
    """The parameters between semicolons or bars, with a stack as two lists."""
    parts: list[Row] = []
    place = next((j for j, item in enumerate(row) if _stacked(item)), None)
    if place is None:
        parts = split(row, ";")
    else:
        before, after = row[:place], row[place + 1 :]
        before = before[:-1] if before and before[-1].is_atom(";", "|", ",") else before
        after = after[1:] if after and after[0].is_atom(";", "|", ",") else after
        stack = [
            tuple(i for i in line if not i.is_atom(";")) for line in _stacked(row[place]) or ()
        ]
        parts = [*[before] * bool(before), *stack, *(split(after, ";") if after else ())]
    return [
        [] if spell(part) in _EMPTY else [entry for entry in split(part, ",", "&") if entry]
        for part in parts
    ]


def _in_order(lists: Lists, sizes: list[int], fence: Item) -> list[Row]:
    """Some authors part all parameters by commas; lists that are shown must fit the subscripts."""
    rows = [row for part in lists for row in part]
    is_shown = len(lists) > 2
    if len(rows) != sum(sizes) or (is_shown and [len(part) for part in lists[:2]] != sizes[:2]):
        raise ReadError("the parameters are not as many as the subscripts say", fence.start)
    return rows


def _meijer(reader: Reader, head: Item, lists: Lists, length: int) -> Node | None:
    if not (head.sub and head.sup) or len(lists) != 3:
        return None
    orders, counts = split(head.sup, ","), [spell(row) for row in split(head.sub, ",")]
    if not (len(orders) == len(counts) == 2 and all(map(str.isdigit, counts))):
        return None
    fence = reader.peek(length)
    if not _stacked(fence.rows[0][0]):
        lists = [*lists[1:], lists[0]]
    rows = _in_order(lists, [*map(int, counts), 1], fence)
    name = f"meijer_{counts[0]}_{counts[1]}"
    return _applied(reader, name, [*orders, *rows], replace(head, sup=None), length)


def _applied(reader: Reader, name: str, rows: list[Row], head: Item, length: int) -> Node:
    if name not in FUNCTIONS:
        raise Unfamiliar("a series with so many parameters is not read", head.start)
    if any(item.is_atom(r"\ldots") for row in rows for item in row):
        raise Unfamiliar("a series with any number of parameters is not read", head.start)
    start = reader.peek().start
    reader.index += length
    fence = reader.take()
    value = called(reader.context, FUNCTIONS[name], [reader.read(row, fence) for row in rows])
    value = reader.powered(differentiated(value, head.primes), replace(head, sub=None, primes=0))
    return reader.powered(reader.spanning(start, value), fence)


def read_q_product(reader: Reader) -> Node | None:
    """(a, b; q)_n is (a; q)_n (b; q)_n."""
    fence = reader.peek()
    if not (fence.is_fence("()") and fence.sub):
        return None
    parts = split(fence.rows[0], ";")
    if len(parts) != 2 or len(split(parts[1], ",")) != 1:
        return None
    base = reader.read(parts[1], fence)
    is_infinite = spell(fence.sub) == r"\infty"
    order = () if is_infinite else (reader.read(fence.sub, fence),)
    factors = [
        call("q_product" if is_infinite else "q_rising", reader.read(row, fence), base, *order)
        for row in split(parts[0], ",")
    ]
    reader.take()
    return reader.powered(reader.spanning(fence.start, product(factors)), replace(fence, sub=None))
