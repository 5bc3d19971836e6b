"""Lists of values, in which an ellipsis continues an arithmetic progression."""

from fractions import Fraction
from itertools import pairwise

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, Row, Unfamiliar
from boarding_sym.reading.rows import joined
from boarding_sym.tree import Node, number, relation, subtract

_ONE = number(1)
_COUNTING = frozenset([*"ijklmnMN", r"\ell"])
Linear = dict[Node, Fraction]  # the coefficient of each term; that of _ONE is the constant


def enumerated(reader: Reader, value: Node, entries: list[Row], parent: Item) -> Node:
    """The condition that the value is one of those listed."""
    entries = [part for entry in entries for part in _around_dots(entry)]
    dots = next((place for place, entry in enumerate(entries) if is_dots(entry)), None)
    if dots is None:
        return joined("or", [relation(value, "=", reader.read(entry, parent)) for entry in entries])
    position = entries[dots][0].start
    shown, last = (
        [reader.read(entry, parent) for entry in part]
        for part in (entries[:dots], entries[dots + 1 :])
    )
    if not shown or len(last) > 1:
        raise Unfamiliar("this list is not understood", position)
    if not any(entry.op == "plusminus" for entry in shown):
        return _progression(value, shown, last, position)
    if not all(entry.op == "plusminus" or entry == number(0) for entry in shown + last):
        raise Unfamiliar("this list is not understood", position)
    shown, last = ([(entry.args or (entry,))[0] for entry in part] for part in (shown, last))
    if shown[:2] == [number(0), _ONE] and shown[2:3] in ([], [number(2)]) and not last:
        return _member(value, "Z")
    halves = (_progression(v, shown, last, position) for v in (value, Node("neg", (value,))))
    return Node("or", tuple(halves))


def is_dots(entry: Row) -> bool:
    return len(entry) == 1 and entry[0].is_atom(r"\ldots")


def _around_dots(entry: Row) -> list[Row]:
    """The comma after the dots is often left out."""
    return [entry[:1], entry[1:]] if entry[1:] and is_dots(entry[:1]) else [entry]


def _member(value: Node, name: str) -> Node:
    return Node("member", (value,), name)


def _progression(value: Node, shown: list[Node], last: list[Node], position: int) -> Node:
    gaps = [_linear(subtract(after, before)) for before, after in pairwise(shown)]
    gap, first = gaps[0] if gaps else {_ONE: Fraction(1)}, shown[0]
    if len(gap) != 1 or any(other != gap for other in gaps):
        raise Unfamiliar("this list is not evenly spaced", position)
    ((unit, size),) = gap.items()
    step = number(size) if unit == _ONE else Node("mul", (number(size), unit))
    count = Node("div", (subtract(value, first), step))
    if not (_is_whole(gap) and unit == _ONE and _is_whole(_linear(first))):
        ends = (relation(count, "<=", Node("div", (subtract(end, first), step))) for end in last)
        return joined("and", [_member(count, "N"), *ends])
    onward, back = (">=", "<=") if size > 0 else ("<=", ">=")
    parts = [_member(value, "Z"), relation(value, onward, first)]
    parts += [_member(count, "Z")] * (abs(size) > 1)
    parts += [_member(term, "Z") for term in _linear(first) if term != _ONE]
    return Node("and", (*parts, *(relation(value, back, end) for end in last)))


def _is_whole(form: Linear) -> bool:
    return all(
        size.denominator == 1 and (term == _ONE or (term.op == "symbol" and term.name in _COUNTING))
        for term, size in form.items()
    )


def _linear(node: Node) -> Linear:
    form: Linear = {}
    for part in node.args if node.op == "add" else ():
        for term, size in _linear(part).items():
            form[term] = form.get(term, Fraction(0)) + size
    if node.op != "add":
        size, factors = _scaled(node)
        inner = joined("mul", factors) if factors else _ONE
        form = _linear(inner) if inner.op == "add" else {inner: Fraction(1)}
        form = {term: size * each for term, each in form.items()}
    return {term: size for term, size in form.items() if size}


def _scaled(node: Node) -> tuple[Fraction, list[Node]]:
    """A term as a rational number and its other factors."""
    if node.op == "number":
        return Fraction(node.name), []
    if node.op not in ("neg", "mul", "div"):
        return Fraction(1), [node]
    parts = [_scaled(arg) for arg in node.args]
    if node.op == "div":
        (top, factors), (bottom, below) = parts
        return (top / bottom, factors) if bottom and not below else (Fraction(1), [node])
    size = Fraction(-1 if node.op == "neg" else 1)
    for scale, _ in parts:
        size *= scale
    return size, [factor for _, factors in parts for factor in factors]
