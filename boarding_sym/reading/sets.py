"""Sets, and membership: restated, where it can be, in relations and N, Z, Q, R or C."""

import re
from contextlib import suppress
from dataclasses import replace

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import ReadError, Unfamiliar
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import full_name, is_mark, power_of, spell, word_of
from boarding_sym.reading.opaque import opaque
from boarding_sym.reading.progressions import enumerated
from boarding_sym.reading.rows import joined, split
from boarding_sym.tree import Node, constant, number, relation, subtract

_BOUNDED = {"+": ">", "-": "<", ">0": ">", "<0": "<", r"\ge0": ">=", "*": "!=", "++": ">"}
_WORDS = {"integer": "Z", "real": "R", "complex": "C", "rational": "Q", "natural": "N"}
_SIGN_WORDS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonzero": "!="}
SET_SIGNS = (r"\cup", r"\cap", r"\setminus")
_FILLER = ("is", "are", "a", "an", "number", "any")


def _member(value: Node, name: str) -> Node:
    return Node("member", (value,), name)


def read_set(reader: Reader, row: Row, parent: Item) -> Node:
    """A name, a space such as R^n, or else an opaque term."""
    if not row:
        raise ReadError("an expression is missing", parent.end)
    item = row[0]
    if any(part.is_atom(*SET_SIGNS) for part in row):
        with suppress(ReadError):
            return reader.read(row, parent)
    if len(row) > 1 or full_name(item) is None:
        return opaque(row, reader.context)
    field = word_of(item)
    if field in ("R", "C") and item.sup and not (item.sub or is_mark(item.sup)):
        sizes = tuple(reader.read(size, item) for size in split(item.sup, r"\times"))
        return Node("space", sizes, field, (item.start, item.end))
    is_name = not (power_of(item) or item.primes or item.text == r"\mathbb")
    return reader.read(row, parent) if is_name else opaque(row, reader.context)


def membership(reader: Reader, value: Node, row: Row, parent: Item) -> Node:
    if len(row) == 2 and row[1].is_fence("()"):
        with suppress(ReadError):
            if (order := reader.read(row, parent)).op == "order":
                return relation(value, "=", order)
    try:
        return _restated(reader, value, row, parent)
    except Unfamiliar:
        return Node("element", (value, read_set(reader, row, parent)))


def _restated(reader: Reader, value: Node, row: Row, parent: Item) -> Node:
    for operator, op in ((r"\cup", "or"), (r"\cap", "and")):
        if len(parts := split(row, operator)) > 1:
            return Node(op, tuple(_restated(reader, value, part, parent) for part in parts))
    if len(parts := split(row, r"\setminus", "-")) == 2:
        kept, removed = (_restated(reader, value, part, parent) for part in parts)
        return Node("and", (kept, Node("not", (removed,))))
    item = row[0] if len(row) == 1 else parent
    if item.is_fence(r"\{\}") and not item.scripted:
        return enumerated(reader, value, split(item.rows[0], ","), item)
    is_interval = item.is_fence("()", "[]", "(]", "[)") and not item.scripted
    if is_interval and len(ends := split(item.rows[0], ",")) == 2:
        return _interval(value, reader.read(ends[0], item), reader.read(ends[1], item), item.text)
    if len(row) == 1 and (standard := _standard_set(reader, value, item)):
        return standard
    raise Unfamiliar("this set is not understood", row[0].start if row else parent.end)


def _interval(value: Node, lower: Node, upper: Node, brackets: str) -> Node:
    bounds = [
        relation(lower, "<" if brackets[0] == "(" else "<=", value),
        relation(value, "<" if brackets[1] == ")" else "<=", upper),
    ]
    return Node("and", tuple(b for b in bounds if constant("infinity") not in b.walk()))


def _standard_set(reader: Reader, value: Node, item: Item) -> Node | None:
    match = re.fullmatch(
        r"\\math(?:bb|bf)\{([NZQRC])\}|([NZQRC])", spell((replace(item, sub=None, sup=None),))
    )
    if not match:
        return None
    name = match[1] or match[2]
    parts = [_member(value, name)]
    for script in filter(None, (item.sub, item.sup)):
        if spell(script) in _BOUNDED:
            parts.append(relation(value, _BOUNDED[spell(script)], number(0)))
        elif script[0].is_atom(r"\ge", r"\le", ">", "<"):
            sign = {r"\ge": ">=", r"\le": "<="}.get(script[0].text, script[0].text)
            parts.append(relation(value, sign, reader.read(script[1:], item)))
        elif (name, spell(script)) != ("N", "0"):
            return None
    return joined("and", parts)


def described(reader: Reader, row: Row, parent: Item) -> Node | None:
    """A condition in words: n odd, n is a positive integer."""
    if len(row) < 2 or row[-1].kind != "text" or row[-1].scripted:
        return None
    words = [
        word.removesuffix("s") if word != "is" else word
        for word in row[-1].text.replace("-", "").strip(" ,.;").split()
    ]
    words = [word for word in words if word not in _FILLER]
    if words in (["fixed"], ["arbitrary"]):
        return Node("and")
    if not words or not set(words) <= {*_WORDS, *_SIGN_WORDS, "odd", "even"}:
        return None
    value = reader.read(row[:-1], parent)
    parts = []
    for word in words:
        if word in _WORDS:
            parts.append(_member(value, _WORDS[word]))
        elif word in _SIGN_WORDS:
            parts.append(relation(value, _SIGN_WORDS[word], number(0)))
        else:
            half = Node("div", (subtract(value, number(int(word == "odd"))), number(2)))
            parts += [_member(value, "Z"), _member(half, "Z")]
    return joined("and", parts)
