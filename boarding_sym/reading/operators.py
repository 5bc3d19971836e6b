"""Integrals, sums, products, limits and derivatives, and how far each one reaches."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from boarding_sym.reading.expressions import (
    SIGNS,
    TIMES,
    Reader,
    is_differential,
    product,
    split,
    total,
)
from boarding_sym.reading.layout import Item, Row, walk
from boarding_sym.reading.names import base_name, full_name, is_mark, spell
from boarding_sym.reading.tokens import ReadError
from boarding_sym.tree import Node, constant, number, subtract, symbol

OPERATORS = (r"\int", r"\sum", r"\prod", r"\lim")
_APPROACHES = {r"\to": "", r"\downarrow": "+", r"\searrow": "+", r"\uparrow": "-", r"\nearrow": "-"}


@contextmanager
def _binding(reader: Reader, *names: str) -> Iterator[None]:
    bound = reader.context.bound
    before = len(bound)
    bound.extend(names)
    yield
    del bound[before:]


def _variable(item: Item) -> Node:
    name = full_name(item)
    if name is None or item.primes or (item.sup and not is_mark(item.sup)):
        raise ReadError("a variable is expected", item.start)
    return Node("symbol", name=name, span=(item.start, item.end))


def read_integral(reader: Reader) -> Node | None:
    if not reader.peek().is_atom(r"\int"):
        return None
    sign = reader.take()
    if (sign.sub is None) != (sign.sup is None):
        raise ReadError("an integral needs both limits or none", sign.start)
    reader.integrals.append(None)
    with _binding(reader, *reader.context.differentials):
        body = _integrand(reader)
    variable = reader.integrals.pop()
    if variable is None:
        raise ReadError("the integral has no differential", sign.start)
    if sign.sub is None or sign.sup is None:
        return Node("antiderivative", (body, variable))
    bounds = [
        row[2:] if len(row) > 2 and row[1].is_atom("=") else row for row in (sign.sub, sign.sup)
    ]
    return Node("integral", (body, variable, *(reader.read(row, sign) for row in bounds)))


def _integrand(reader: Reader) -> Node:
    terms: list[Node] = []
    while reader.integrals[-1] is None and (not terms or reader.peek().is_atom(*SIGNS)):
        terms.append(reader.signed(lambda: _integrand_term(reader)))
    return total(terms)


def _integrand_term(reader: Reader) -> Node:
    leading = reader.at_differential()
    body = number(1) if leading else reader.term()
    if not reader.at_differential() or reader.integrals[-1] is not None:
        return body
    reader.take()
    reader.integrals[-1] = _variable(reader.take())
    if not (leading or reader.peek().is_atom("/")):
        return body
    body = reader.continued([body], lambda factors: False)
    return (
        product(list(body.args[1:]))
        if leading and body.op == "mul" and body.args[0] == number(1)
        else body
    )


def read_differential_fraction(reader: Reader) -> Node | None:
    """A fraction whose numerator ends with the differential of the open integral."""
    item = reader.peek()
    if not reader.integrals or reader.integrals[-1] or item.text != r"\frac" or item.scripted:
        return None
    top, bottom = item.rows
    if (
        len(top) < 2
        or not is_differential(*top[-2:])
        or top[-1].sup
        or _derivative_variables(reader, bottom)
    ):
        return None
    if len(reader.integrals) == 1 and is_differential(reader.peek(1), reader.peek(2)):
        return None
    reader.take()
    rest, variables = top, list[Node]()
    while len(variables) < len(reader.integrals) and rest[1:] and is_differential(*rest[-2:]):
        variables.append(_variable(rest[-1]))
        rest = rest[:-3] if rest[2:] and rest[-3].is_atom(*TIMES) else rest[:-2]
    reader.integrals[-len(variables) :] = variables
    if len(rest) == 1 and rest[0].is_atom("-"):
        return Node("div", (number(-1), reader.read(bottom, item)))
    return Node("div", (reader.read(rest, item) if rest else number(1), reader.read(bottom, item)))


def read_series(reader: Reader) -> Node | None:
    if not reader.peek().is_atom(r"\sum", r"\prod"):
        return None
    sign = reader.take()
    variable, lower, upper = _index_range(reader, sign)
    body = _operand(reader, variable, extends=sign.text == r"\sum")
    return Node("sum" if sign.text == r"\sum" else "product", (body, variable, lower, upper))


def _index_range(reader: Reader, sign: Item) -> tuple[Node, Node, Node]:
    row = sign.sub or ()
    marks = [item.text for item in row if item.is_atom("=", "<", ">", r"\le", r"\ge", r"\in")]
    parts = split(row, *marks)
    infinity = constant("infinity")

    def bound(part: Row, shift: int = 0) -> Node:
        value = reader.read(part, sign)
        return Node("add", (value, number(shift))) if shift else value

    if len(parts[0]) == 1 and not sign.primes:
        if marks == ["="] and sign.sup:
            return _variable(row[0]), bound(parts[1]), bound(sign.sup)
        if marks in ([r"\ge"], [">"]) and not sign.sup:
            return _variable(row[0]), bound(parts[1], marks == [">"]), infinity
        if marks == [r"\in"] and spell(parts[1]) == r"\mathbb{Z}" and not sign.sup:
            return _variable(row[0]), Node("neg", (infinity,)), infinity
    if len(marks) == 2 and set(marks) <= {"<", r"\le"} and len(parts[1]) == 1 and not sign.sup:
        lower, upper = bound(parts[0], marks[0] == "<"), bound(parts[2])
        return (
            _variable(parts[1][0]),
            lower,
            subtract(upper, number(1)) if marks[1] == "<" else upper,
        )
    raise ReadError(f"the range of {sign.text} is not understood", sign.start)


def read_limit(reader: Reader) -> Node | None:
    if not reader.peek().is_atom(r"\lim"):
        return None
    sign = reader.take()
    row = sign.sub or ()
    if len(row) < 3 or not row[1].is_atom(*_APPROACHES) or sign.sup:
        raise ReadError(r"a limit needs a subscript such as x \to 0", sign.start)
    variable, side, point = _variable(row[0]), _APPROACHES[row[1].text], row[2:]
    last = point[-1]
    if last.sup and spell(last.sup) in ("+", "-"):
        side, point = spell(last.sup), (*point[:-1], replace(last, sup=None))
    elif last.sub and spell(last.sub) in ("+", "-"):
        side, point = spell(last.sub), (*point[:-1], replace(last, sub=None))
    elif last.is_atom("+", "-"):
        side, point = last.text, point[:-1]
    return Node("limit", (_operand(reader, variable), variable, reader.read(point, sign)), side)


def _operand(reader: Reader, variable: Node, extends: bool = True) -> Node:
    """The term after an operator, and the further terms in which its variable is still free."""

    def ends(factors: list[Node]) -> bool:
        operator = reader.peek(int(reader.peek().is_atom(*TIMES, "/")))
        if operator.is_atom(*OPERATORS) or (reader.peek().is_atom(*TIMES) and not extends):
            return not _uses_next(reader, variable, 0)
        return False

    with _binding(reader, variable.name):
        terms = [reader.signed(lambda: reader.term(ends))]
        while (
            extends
            and reader.peek().is_atom(*SIGNS)
            and _uses_next(reader, variable, 1)
            and reader.context.choose(
                "operand",
                True,
                "the operator covers the later terms too",
                "the operator covers one term",
            )
        ):
            terms.append(reader.signed(lambda: reader.term(ends)))
    return total(terms)


def _uses_next(reader: Reader, variable: Node, skip: int) -> bool:
    """Whether the rest of the term mentions the variable before an operator binds it anew."""
    for item in reader.row[reader.index + skip :]:
        if item.is_atom(*SIGNS):
            return False
        rows = walk((item,))
        for part in (part for row in rows for part in row):
            if part.is_atom(*OPERATORS) and part.sub and full_name(part.sub[0]) == variable.name:
                return False
            if full_name(part) == variable.name:
                return True
    return False


def read_derivative(reader: Reader) -> Node | None:
    item = reader.peek()
    if item.text == r"\frac" and item.kind == "command":
        (top, bottom), width = item.rows, 1
    elif _is_d(item) and reader.peek(2).is_atom("/"):
        top, bottom, width = (item, reader.peek(1)), (reader.peek(3), reader.peek(4)), 5
    elif _is_d(item) and reader.peek(1).is_atom("/"):
        top, bottom, width = (item,), (reader.peek(2), reader.peek(3)), 4
    else:
        return None
    variables = _derivative_variables(reader, bottom)
    if not top or not _is_d(top[0]) or not variables:
        return None
    if (
        "d" in reader.context.notation.variables
        and base_name(top[0]) == "d"
        and top[0].kind == "atom"
    ):
        return None
    stated = reader.read(top[0].sup, item) if top[0].sup else number(1)
    orders = [order for _, order in variables]
    if orders != [stated] and not (
        all(order.name.isdigit() for order in (stated, *orders))
        and sum(int(order.name) for order in orders) == int(stated.name)
    ):
        raise ReadError("the orders of the derivative do not agree", item.start)
    reader.index += width
    body = reader.read(top[1:], item) if len(top) > 1 else _differentiated_operand(reader, item)
    for variable, order in reversed(variables):
        body = Node(
            "derivative",
            (body, variable, order),
            "dependent" if len(top) > 1 and body.op == "symbol" else "",
        )
    return reader.powered(body, item) if width == 1 else body


def _is_d(item: Item) -> bool:
    return (base_name(item) == "d" or item.is_atom(r"\partial")) and item.sub is None


def _derivative_variables(reader: Reader, row: Row) -> list[tuple[Node, Node]]:
    """The variables and orders in a denominator such as dx^2, if it is one."""
    if len(row) == 1 and row[0].kind == "group" and row[0].sup and len(row[0].rows[0]) == 2:
        row = (row[0].rows[0][0], replace(row[0].rows[0][1], sup=row[0].sup))
    pairs = list(zip(row[::2], row[1::2], strict=False))
    if len(row) % 2 or not all(_is_d(d) and not d.scripted and full_name(x) for d, x in pairs):
        return []
    return [
        (
            symbol(full_name(x) or ""),
            reader.read(x.sup, x) if x.sup and not is_mark(x.sup) else number(1),
        )
        for _, x in pairs
    ]


def _differentiated_operand(reader: Reader, operator: Item) -> Node:
    if operator.scripted:
        raise ReadError("a script on a derivative sign is not understood", operator.core_end)
    bracketed = reader.peek().is_fence("()", "[]", r"\{\}") and not reader.peek().scripted

    def ends(factors: list[Node]) -> bool:
        item = reader.peek()
        if not (item.is_atom(*TIMES) or reader.starts_factor(factors[-1])):
            return False
        if not bracketed and not item.is_atom(*TIMES):
            return False
        return reader.context.choose(
            "derivative",
            bracketed and not item.is_fence("()"),
            "d/dx covers one factor",
            "d/dx covers the whole product",
        )

    terms = [reader.signed(lambda: reader.term(ends))]
    while (
        not bracketed
        and reader.peek().is_atom(*SIGNS)
        and reader.context.choose(
            "derivative-sum", False, "d/dx covers the whole sum", "d/dx covers one term"
        )
    ):
        terms.append(reader.signed(reader.term))
    return total(terms)
