"""Terms that can be delimited but not understood. Equal ones are recognised, and that is all."""

from collections.abc import Collection
from dataclasses import replace

from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import (
    base_name,
    full_name,
    is_mark,
    letters_in,
    spell,
    subscript_of,
)
from boarding_sym.reading.notation import Context
from boarding_sym.tree import HOLE, Node


def opaque(row: Row, context: Context, dummies: Collection[str] = ()) -> Node:
    """The row as a template, with a hole for each name whose value it may depend on."""
    names: list[Node] = []

    def hole(item: Item) -> Item:
        name = full_name(item)
        if name is None or name in dummies or not _has_value(item, name, context, dummies):
            return replace(item, sub=subscript_of(item)) if name else item
        sup = None if is_mark(item.sup) else item.sup
        end = item.core_end if sup or item.primes else item.end
        names.append(Node("symbol", name=name, span=(item.start, end)))
        return replace(item, kind="atom", text=HOLE, rows=(), sub=None, sup=sup)

    template = spell(row, keeps_words=True, hole=hole)
    return Node("opaque", tuple(names), template, (row[0].start, row[-1].end))


def _has_value(item: Item, name: str, context: Context, dummies: Collection[str]) -> bool:
    """Words, constants and the names of functions and arrays stay in the template."""
    if name in context.bound:
        return True
    if subscript := subscript_of(item):
        is_indexed = not letters_in(subscript).isdisjoint((*context.bound, *dummies))
        if is_indexed or f"{base_name(item)}_" in context.arrays:
            return False
    is_fixed = item.kind == "text" or name.startswith(r"\mathbb") or name in (r"\pi", "e", "d")
    return name in context.notation.variables or (name in context.bare and not is_fixed)
