"""Small questions about rows of items, and the joining of nodes with their spans."""

from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name, full_name
from boarding_sym.tree import Node

SIGNS = ("+", "-", r"\pm", r"\mp")
TIMES = (r"\cdot", "*")


def split(row: Row, *separators: str) -> list[Row]:
    parts: list[list[Item]] = [[]]
    for item in row:
        if item.is_atom(*separators):
            parts.append([])
        else:
            parts[-1].append(item)
    return [tuple(part) for part in parts]


def is_differential(item: Item, following: Item) -> bool:
    return base_name(item) == "d" and not item.scripted and full_name(following) is not None


def names_variable(script: Row) -> bool:
    """As the scripts of a bar or an integral may: x = 0."""
    return len(script) > 2 and script[1].is_atom("=") and full_name(script[0]) is not None


def value_part(script: Row) -> Row:
    return script[2:] if names_variable(script) else script


def groups_thousands(before: Item, comma: Item, after: Item) -> bool:
    if not (before.kind == after.kind == "digits" and comma.is_atom(",")):
        return False
    tight = not (before.scripted or comma.gap or after.gap)
    return (
        tight and before.text.isdigit() and len(before.text) <= 3 == len(after.text.split(".")[0])
    )


def start_of(node: Node) -> int:
    return node.span[0] if node.span else 0


def joined(op: str, parts: list[Node], name: str = "") -> Node:
    if len(parts) == 1:
        return parts[0]
    spans = [part.span for part in parts if part.span]
    span = (min(spans)[0], max(end for _, end in spans)) if spans else None
    return Node(op, tuple(parts), name, span)


def total(terms: list[Node]) -> Node:
    return joined("add", terms)


def product(factors: list[Node]) -> Node:
    return joined("mul", factors)
