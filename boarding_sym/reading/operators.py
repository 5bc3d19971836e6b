"""Integrals, sums, products and limits, and how far each one reaches."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from boarding_sym.reading.derivatives import differentials_in
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.layout import Item, Row, walk
from boarding_sym.reading.names import full_name, is_mark, spell
from boarding_sym.reading.rows import (
    SIGNS,
    TIMES,
    is_differential,
    product,
    split,
    total,
    value_part,
)
from boarding_sym.reading.tokens import ReadError
from boarding_sym.tree import Node, constant, number, subtract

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
    over_the_line = sign.sub and not sign.sup and spell(sign.sub) == r"\mathbb{R}"
    if (sign.sub is None) != (sign.sup is None) and not over_the_line:
        raise ReadError("an integral needs both limits or none", sign.start)
    reader.integrals.append(None)
    with _binding(reader, *reader.context.differentials):
        body = _integrand(reader)
    variable = reader.integrals.pop()
    if variable is None:
        raise ReadError("the integral has no differential", sign.start)
    if over_the_line:
        infinity = constant("infinity")
        return Node("integral", (body, variable, Node("neg", (infinity,)), infinity))
    if sign.sub is None or sign.sup is None:
        return Node("antiderivative", (body, variable))
    bounds = (reader.read(value_part(row), sign) for row in (sign.sub, sign.sup))
    return Node("integral", (body, variable, *bounds))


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
    is_padded = leading and body.op == "mul" and body.args[0] == number(1)
    return product(list(body.args[1:])) if is_padded else body


def read_differential_fraction(reader: Reader) -> Node | None:
    """A fraction whose numerator ends with the differential of the open integral."""
    item = reader.peek()
    if not reader.integrals or reader.integrals[-1] or item.text != r"\frac" or item.scripted:
        return None
    top, bottom = item.rows
    if len(top) < 2 or not is_differential(*top[-2:]) or top[-1].sup or differentials_in(bottom):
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
        last = subtract(upper, number(1)) if marks[1] == "<" else upper
        return _variable(parts[1][0]), lower, last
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
        divides = not extends and reader.peek().is_atom("/") and not _uses_next(reader, variable, 0)
        return divides and not reader.context.choose("operand", True)

    with _binding(reader, variable.name):
        terms = [reader.signed(lambda: reader.term(ends))]
        while extends and reader.peek().is_atom(*SIGNS) and _uses_next(reader, variable, 1):
            if not reader.context.choose("operand", True):
                break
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
