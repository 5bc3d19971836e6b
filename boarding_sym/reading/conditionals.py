"""The operands of a function, a probability or an expectation, with any "given" among them."""

from collections.abc import Callable

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, Row, Unfamiliar
from boarding_sym.reading.rows import around_bar, joined, split
from boarding_sym.tree import Node

ReadPart = Callable[[Row, Item], Node]


def read_operands(reader: Reader, fence: Item, read: ReadPart | None = None) -> list[Node]:
    """The arguments in a bracket. Those around a bar are one ``given``."""
    row, read = fence.rows[0], read or reader.read
    if sides := around_bar(row):
        return [joined("given", [as_one(_listed(side, fence, read)) for side in sides])]
    return _listed(row, fence, read)


def as_one(operands: list[Node]) -> Node:
    return joined("tuple", operands)


def _listed(row: Row, fence: Item, read: ReadPart) -> list[Node]:
    parts = split(row, ",", ";")
    if any(len(part) == 1 and part[0].is_atom(r"\cdot", ".", "*") for part in parts):
        raise Unfamiliar("a placeholder has no value", row[0].start)
    return [read(part, fence) for part in parts]
