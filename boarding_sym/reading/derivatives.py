"""Derivatives in Leibniz's notation, and how far the operator d/dx reaches."""

from dataclasses import replace

from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name, full_name, is_mark
from boarding_sym.reading.rows import SIGNS, TIMES, total
from boarding_sym.reading.tokens import ReadError
from boarding_sym.tree import Node, number, symbol


def read_derivative(reader: Reader) -> Node | None:
    item = reader.peek()
    top, bottom, width = _as_fraction(reader)
    is_declared = top and top[0].is_atom("d") and "d" in reader.context.notation.variables
    if not (top and _is_d(top[0])) or is_declared:
        return None
    variables = differentials_in(bottom)
    if not variables:
        _refuse_other_variable(top, bottom)
        return None
    orders = [_order(reader, variable) for variable in variables]
    if not _orders_agree(_order(reader, top[0]), orders):
        raise ReadError("the orders of the derivative do not agree", item.start)
    reader.index += width
    is_bracket = not top[1:] and bool(reader.peek().sub)
    body = reader.read(top[1:], item) if top[1:] else _operand(reader, item)

    def differentiated(node: Node) -> Node:
        for variable, order in zip(reversed(variables), reversed(orders), strict=True):
            name = "dependent" if top[1:] and node.op == "symbol" else ""
            node = Node("derivative", (node, symbol(full_name(variable) or ""), order), name)
        return node

    # In d/dx [f]_{x=1} the derivative comes first.
    if is_bracket and body.op == "at" and body.args[1].name == full_name(variables[0]):
        return body.with_args(differentiated(body.args[0]), *body.args[1:])
    return reader.powered(differentiated(body), item) if width == 1 else differentiated(body)


def _refuse_other_variable(top: Row, bottom: Row) -> None:
    """d/(d ln x) is no quotient in a letter d."""
    is_product = not any(part.is_atom(*SIGNS, *TIMES) for part in bottom)
    if len(top) == 1 and bottom[1:] and _is_d(bottom[0]) and not bottom[0].scripted and is_product:
        raise ReadError("a derivative must be with respect to a letter", bottom[1].start)


def _as_fraction(reader: Reader) -> tuple[Row, Row, int]:
    """The numerator and denominator at the cursor, and how many items they take."""
    item = reader.peek()
    if item.kind == "command" and item.text == r"\frac":
        return item.rows[0], item.rows[1], 1
    for slash in (2, 1):
        if _is_d(item) and reader.peek(slash).is_atom("/"):
            top = reader.row[reader.index : reader.index + slash]
            return top, (reader.peek(slash + 1), reader.peek(slash + 2)), slash + 3
    return (), (), 0


def _is_d(item: Item) -> bool:
    return item.sub is None and (item.is_atom(r"\partial") or base_name(item) == "d")


def differentials_in(row: Row) -> Row:
    """The letters of a denominator such as dx^2 dy, if it is one."""
    if len(row) == 1 and row[0].kind == "group" and row[0].sup and len(row[0].rows[0]) == 2:
        d, letter = row[0].rows[0]
        row = (d, replace(letter, sup=row[0].sup))
    paired = len(row) % 2 == 0 and all(_is_d(d) and not d.scripted for d in row[::2])
    return row[1::2] if paired and all(map(full_name, row[1::2])) else ()


def _order(reader: Reader, item: Item) -> Node:
    return reader.read(item.sup, item) if item.sup and not is_mark(item.sup) else number(1)


def _orders_agree(stated: Node, orders: list[Node]) -> bool:
    if all(order.op == "number" and order.name.isdigit() for order in (stated, *orders)):
        return sum(int(order.name) for order in orders) == int(stated.name)
    return orders == [stated]


def _operand(reader: Reader, operator: Item) -> Node:
    if operator.scripted:
        raise ReadError("a script on a derivative sign is not understood", operator.core_end)
    bracketed = reader.peek().is_fence("()", "[]", r"\{\}") and not reader.peek().scripted

    def ends(factors: list[Node]) -> bool:
        item = reader.peek()
        in_doubt = item.is_atom(*TIMES) or (bracketed and reader.starts_factor(factors[-1]))
        return in_doubt and reader.context.choose(
            "derivative", bracketed and not item.is_fence("()")
        )

    terms = [reader.signed(lambda: reader.term(ends))]
    while not bracketed and reader.peek().is_atom(*SIGNS):
        if not reader.context.choose("derivative-sum", False):
            break
        terms.append(reader.signed(reader.term))
    return total(terms)
