"""Small questions about rows of items, and the joining of nodes with their spans."""

from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name, full_name, spell
from boarding_sym.tree import Node

SIGNS = ("+", "-", r"\pm", r"\mp")
TIMES = (r"\cdot", r"\times", "*")


def split(row: Row, *separators: str) -> list[Row]:
    parts: list[list[Item]] = [[]]
    for item in row:
        if item.is_atom(*separators):
            parts.append([])
        else:
            parts[-1].append(item)
    return [tuple(part) for part in parts]


def cells(array: Item) -> list[list[Row]]:
    """The rows of an array, each cut into its cells."""
    return [split(line, "&") for line in split(array.rows[0], r"\\") if line]


def around_bar(row: Row) -> tuple[Row, Row] | None:
    """The two sides of the bar that means "given", among any bars of absolute values."""
    bars = [index for index, item in enumerate(row) if item.is_atom("|")]
    if len(bars) % 2 == 0:
        return None
    for index in bars[::2]:
        follows_operand = index and (row[index - 1].kind != "atom" or base_name(row[index - 1]))
        closes_pair = index and row[index - 1].is_atom("|", "!", r"\infty", r"\ldots")
        if (follows_operand or closes_pair) and row[index + 1 :] and not row[index].scripted:
            return row[:index], row[index + 1 :]
    return None


def is_differential(item: Item, following: Item) -> bool:
    """Of an integral, which may be over several dimensions at once: d^3 x."""
    is_plain = not (item.sub or item.primes) and (not item.sup or following.gap != "thin")
    if item.sup and spell(item.sup) not in ("2", "3", "4", "n", "d", "D", "N"):
        return False
    return base_name(item) == "d" and is_plain and full_name(following) is not None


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


def hides_a_sum(row: Row) -> bool:
    """Whether braces, which do not print, make a factor of a sum: 2{x + 1} looks like 2x + 1."""
    neighbours = ((*row[max(0, i - 1) : i], *row[i + 1 : i + 2]) for i in range(len(row)))
    return any(
        _is_braced_sum(item) and not all(other.is_atom("+") for other in others)
        for item, others in zip(row, neighbours, strict=True)
    )


def as_printed(row: Row) -> Row:
    parts = (as_printed(item.rows[0]) if _is_braced_sum(item) else (item,) for item in row)
    return tuple(item for part in parts for item in part)


def _is_braced_sum(item: Item) -> bool:
    is_plain = item.kind == "group" and not item.scripted
    return is_plain and any(inner.is_atom(*SIGNS) for inner in item.rows[0][1:])
