"""A variable that tends to a point: under a limit, or in "as n tends to infinity"."""

from dataclasses import replace

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, Row
from boarding_sym.reading.names import full_name, power_of, spell
from boarding_sym.tree import Node

ARROWS = {r"\to": "", r"\downarrow": "+", r"\searrow": "+", r"\uparrow": "-", r"\nearrow": "-"}


def read_approach(reader: Reader, row: Row, parent: Item) -> tuple[Node, Node, str] | None:
    """The variable, the point and the side."""
    name = full_name(row[0]) if len(row) > 2 and row[1].is_atom(*ARROWS) else None
    if name is None or row[0].primes or power_of(row[0]):
        return None
    side, point, last = ARROWS[row[1].text], row[2:], row[-1]
    if last.sup and spell(last.sup) in ("+", "-"):
        side, point = spell(last.sup), (*point[:-1], replace(last, sup=None))
    elif last.sub and spell(last.sub) in ("+", "-"):
        side, point = spell(last.sub), (*point[:-1], replace(last, sub=None))
    elif last.is_atom("+", "-"):
        side, point = last.text, point[:-1]
    variable = Node("symbol", name=name, span=(row[0].start, row[0].end))
    return variable, reader.read(point, parent), side
