"""Derivatives and differentials in Leibniz's notation, and how far d/dx reaches."""

from dataclasses import replace

from boarding_sym.evaluation.functions import BY_WORD
from boarding_sym.reading.entries import indices_of
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import LoneOperator, ReadError, UnevenOrders, Unfamiliar
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.letters import read_name
from boarding_sym.reading.names import base_name, bracketed_order, full_name, is_mark, spell
from boarding_sym.reading.opaque import opaque
from boarding_sym.reading.rows import SIGNS, TIMES, split, total
from boarding_sym.reading.vectors import operand_of
from boarding_sym.tree import Node, number, symbol

_COORDINATE_INDICES = (*"ijkl", r"\mu", r"\nu")


def read_derivative(reader: Reader) -> Node | None:
    item = reader.peek()
    top, bottom, width = _as_fraction(reader)
    if _is_other_derivative(reader, top, bottom):
        raise Unfamiliar("this kind of derivative is not understood", item.start)
    is_declared = top and top[0].is_atom("d") and "d" in reader.context.notation.variables
    if not (top and _is_d(top[0])) or is_declared:
        return None
    letters = differentials_in(bottom)
    if not letters:
        return _by_other_variable(reader, top, bottom, width)
    if _is_by_variance(top[0], letters):
        letters = (replace(letters[0], sup=None),)
    steps = [_variable_and_order(reader, letter) for letter in letters]
    first, reader.index = reader.index, reader.index + width
    if not _orders_agree(_variable_and_order(reader, top[0])[1], [order for _, order in steps]):
        is_typo = all(order.op == "number" for _, order in steps)
        is_typo &= bool(top[0].sup) or len(steps) == 1
        error = UnevenOrders if is_typo else Unfamiliar
        reader.index = reader.index if top[1:] else reader.end_of_term()
        raise error("the orders of the derivative do not agree", item.start + (error is Unfamiliar))
    is_bracket = not top[1:] and bool(reader.peek().sub)
    body = reader.read(top[1:], item) if top[1:] else _operand(reader, item)

    def differentiated(node: Node) -> Node:
        for variable, order in reversed(steps):
            is_dependent = bool(top[1:]) and node.op == "symbol"
            node = _derivative(node, variable, order, top[0].is_atom(r"\partial"), is_dependent)
        if letters != differentials_in(bottom):  # by the chain rule, from sigma to its square
            return Node("div", (node, Node("mul", (number(2), steps[0][0]))))
        return node

    # In d/dx [f]_{x=1} the derivative comes first.
    if is_bracket and body.op == "at" and body.args[1] == steps[0][0]:
        return body.with_args(differentiated(body.args[0]), *body.args[1:])
    if top[1:] and len(steps) == 1 and _is_at_a_point(reader, body, steps[0][0]):
        fence, variable = reader.take(), steps[0][0]
        applied = differentiated(Node("apply", (variable,), body.name))
        return reader.powered(
            Node("at", (applied, variable, reader.read(fence.rows[0], fence))), fence
        )
    fence = reader.peek()
    places = split(fence.rows[0], ",") if fence.is_fence("()") and not fence.sub else []
    if top[1:] and body.op == "symbol" and places[1:] and all(places):
        arguments = tuple(reader.read(place, reader.peek()) for place in places)
        reader.take()
        # In dL/dx (x^*, y^*) the marked x shows which argument is meant.
        slots = {v: _places_of(v, arguments, places) for v, _ in steps if v not in arguments}
        if any(len(found) != 1 for found in slots.values()):
            return opaque(reader.row[first : reader.index], reader.context)
        marked = {arguments[found[0]]: variable for variable, found in slots.items()}
        value = differentiated(Node("apply", tuple(marked.get(a, a) for a in arguments), body.name))
        for point, variable in marked.items():
            value = Node("at", (value, variable, point))
        return reader.powered(value, fence)
    return reader.powered(differentiated(body), item) if width == 1 else differentiated(body)


def _places_of(variable: Node, arguments: tuple[Node, ...], rows: list[Row]) -> list[int]:
    """Of the arguments that are the variable's letter with a mark, if no other holds it."""
    if any(variable.name in argument.letters for argument in arguments):
        return []
    letters = (row[0].rows[0][0] if row[0].rows and row[0].rows[0] else row[0] for row in rows)
    pairs = enumerate(zip(arguments, letters, strict=True))
    return [k for k, (each, item) in pairs if each.op == "symbol" and item.text == variable.name]


def _is_at_a_point(reader: Reader, body: Node, variable: Node) -> bool:
    """Whether the bracket in dg/dx (a) holds an argument."""
    fence, context = reader.peek(), reader.context
    if body.op != "symbol" or variable.op != "symbol" or not fence.is_fence("()") or fence.sub:
        return False
    inside = fence.rows[0]
    if not inside or len(split(inside, ",")) > 1:
        return False
    return context.choose(
        "bracket", len(inside) == 1, f"d{body.name}/d{variable.name}", spell(inside)
    )


def _derivative(body: Node, by: Node, order: Node, is_partial: bool, is_dependent: bool) -> Node:
    name = "-".join(["partial"] * is_partial + ["dependent"] * is_dependent)
    return Node("derivative" if by.op == "symbol" else "derivative_by", (body, by, order), name)


def _is_by_variance(d: Item, letters: Row) -> bool:
    """Statistics differentiates by the square of sigma."""
    is_square = len(letters) == 1 and spell(letters[0].sup or ()) == "2"
    return is_square and letters[0].text == r"\sigma" and not d.sup


def _is_other_derivative(reader: Reader, top: Row, bottom: Row) -> bool:
    """A functional or a material derivative, whose letter would cancel if it were a factor."""
    if not (top[1:] and len(bottom) == 2 and top[0].text == bottom[0].text):
        return False
    is_sign = top[0].is_atom(r"\delta") or (top[0].is_atom("D") and bottom[1].is_atom("t"))
    return is_sign and not reader.context.is_variable(top[0].text) and not bottom[0].scripted


def _by_other_variable(reader: Reader, top: Row, bottom: Row, width: int) -> Node | None:
    """d/(d ln x) is no quotient in a letter d."""
    is_product = not any(part.is_atom(*SIGNS, *TIMES) for part in bottom)
    if not (bottom[1:] and _is_d(bottom[0]) and not bottom[0].scripted and is_product):
        return None
    is_function = bottom[1].kind == "fence" or bottom[1].text[1:] in BY_WORD
    if top[1:] and not (is_function or top[0].is_atom(r"\partial")):
        return None
    first = reader.index
    reader.index += width
    if not top[1:]:
        _operand(reader, reader.row[first])
    return opaque(reader.row[first : reader.index], reader.context)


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


def _variable_and_order(reader: Reader, item: Item) -> tuple[Node, Node]:
    """The superscript of dx^2 is an order, but that of dx^{(k)} or dx^T belongs to the variable."""
    power = spell(item.sup or ())
    is_named = is_mark(item.sup) or bracketed_order(item) or power in ("T", r"\top", r"\mathsf{T}")
    order = reader.read(item.sup, item) if item.sup and not is_named else number(1)
    if item.is_atom(r"\partial") or base_name(item) == "d":
        return symbol(item.text), order
    name = (
        item
        if is_named
        else replace(item, sup=None, end=item.core_end if item.sup and not item.sub else item.end)
    )
    variable = read_name(reader, name)
    if variable.op not in ("symbol", "apply", "prime", "transpose"):  # a constant's letter
        variable = symbol(full_name(item) or "")
    return replace(variable, span=variable.span or (name.start, name.end)), order


def _orders_agree(stated: Node, orders: list[Node]) -> bool:
    if all(order.op == "number" and order.name.isdigit() for order in (stated, *orders)):
        return sum(int(order.name) for order in orders) == int(stated.name)
    return orders == [stated]


def _operand(reader: Reader, operator: Item) -> Node:
    if operator.scripted:
        raise ReadError("a script on a derivative sign is not understood", operator.core_end)
    if reader.peek().kind == "end" or (reader.peek().is_atom("+") and not reader.peek().scripted):
        raise LoneOperator("an expression is missing", reader.peek().start)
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


def read_partial(reader: Reader) -> Node | None:
    """The sign with a subscript, which is a variable or else the number of a coordinate."""
    if not reader.peek().is_atom(r"\partial"):
        return None
    first, sign = reader.index, reader.take()
    letters = [item for item in sign.sub or () if not item.is_atom(",")]
    is_order = not sign.sup or (len(letters) == 1 and spell(sign.sup) in tuple("23456789nk"))
    is_named = all(full_name(item) or item.kind == "digits" for item in letters)
    if not (letters and is_order and is_named) or sign.primes:
        operand_of(reader, sign, None)
        return opaque(reader.row[first : reader.index], reader.context)
    if all(item.kind == "digits" or item.text in _COORDINATE_INDICES for item in letters):
        indices = indices_of(reader, sign.sub or (), sign, len(spell(tuple(letters))))
        node = operand_of(reader, sign, None)
        if sign.sup and not spell(sign.sup).isdigit():
            return opaque(reader.row[first : reader.index], reader.context)
        for index in reversed(indices * int(spell(sign.sup or ()) or 1)):
            node = Node("operator", (node, index), "partial")
        return node
    steps = [_variable_and_order(reader, item) for item in letters if item.kind != "digits"]
    if sign.sup:
        steps = [(steps[0][0], reader.read(sign.sup, sign))]
    node = operand_of(reader, sign, steps[0][0])
    if len(steps) != len(letters):
        return opaque(reader.row[first : reader.index], reader.context)
    for variable, order in reversed(steps):
        is_absent = variable not in node.walk() and bool(node.letters)
        node = _derivative(node, variable, order, True, is_absent or node.op == "symbol")
    return node


def read_differential(reader: Reader) -> Node | None:
    """du, d(uv) or d ln x, outside an integral."""
    d, following, context = reader.peek(), reader.peek(1), reader.context
    if base_name(d) != "d" or not (d.kind == "text" or context.reads_differentials):
        return None
    is_operand = following.is_fence("()", "[]") or following.text[1:] in BY_WORD
    is_distance = following.kind == "fence" and len(split(following.rows[0], ",")) > 1
    if d.sub or d.primes or is_distance or not (is_operand or full_name(following)):
        return None
    first = reader.index
    reader.take()
    is_squared = (
        not is_operand
        and not reader.peek(1).is_fence("()")
        and spell(following.sup or ()).isdigit()
    )
    if is_squared:
        body = read_name(reader, replace(reader.take(), sup=None, end=following.core_end))
    else:
        body = reader.factor()
    if d.sup:
        return opaque(reader.row[first : reader.index], context)
    value = Node("differential", (body,), span=(d.start, body.span[1]) if body.span else None)
    return reader.powered(value, replace(following, sub=None, primes=0)) if is_squared else value
