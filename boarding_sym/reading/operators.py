"""Integrals, sums, products, limits and extrema, and how far each one reaches."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from boarding_sym.reading.approaches import read_approach
from boarding_sym.reading.derivatives import differentials_in
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.extrema import extremum_word, read_subscript
from boarding_sym.reading.foreign import opaque_operator
from boarding_sym.reading.items import LoneOperator, ReadError, Unfamiliar
from boarding_sym.reading.layout import Item, walk
from boarding_sym.reading.names import base_name, full_name, is_mark, spell, word_of
from boarding_sym.reading.opaque import opaque
from boarding_sym.reading.ranges import read_range
from boarding_sym.reading.rows import (
    SIGNS,
    TIMES,
    is_differential,
    product,
    split,
    start_of,
    total,
    value_part,
)
from boarding_sym.reading.sets import read_set
from boarding_sym.reading.statements import VERBS
from boarding_sym.tree import Node, constant, is_bold, is_plain, number, symbol

OPERATORS = (r"\int", r"\sum", r"\prod", r"\lim")
_INTEGRALS = (r"\int", r"\oint", r"\pvint", r"\fint")
_PRINCIPAL = (r"\pvint", r"\fint", "PV", "P.V.", "p.v.", "pv", "v.p.", "P")


def _variable(item: Item) -> Node:
    name = full_name(item)
    if name is None or (item.sup and not is_mark(item.sup)):
        raise Unfamiliar("a variable is expected", item.start)
    return Node("symbol", name=name + "'" * item.primes, span=(item.start, item.end))


def _or_opaque(read: Callable[[Reader], Node], reader: Reader, is_integral: bool = False) -> Node:
    """An operator whose range or measure is unfamiliar is one opaque term with its operand."""
    first, open_integrals = reader.index, list(reader.integrals)
    try:
        return read(reader)
    except LoneOperator:
        raise
    except Unfamiliar:
        reader.index, reader.integrals[:] = first, open_integrals
    row = reader.row
    if not is_integral:
        return opaque_operator(reader)
    ends = [at + 2 for at in range(first, len(row) - 1) if base_name(row[at]) == "d"]
    later = [at for at in range(first + 2, len(row)) if row[at].is_atom(*_INTEGRALS)]
    later = [at for at in later if row[at - 1].is_atom(*SIGNS)]
    ends = [end for end in ends if not later or end < later[0]]
    reader.index = reader.end_of_term(ends[-1] - 1 if ends else first + 1)
    if reader.index == first + 1:
        raise reader.unexpected()
    return opaque(row[first : reader.index], reader.context)


def read_integral(reader: Reader) -> Node | None:
    is_announced = reader.peek(1).is_atom(r"\int") and word_of(reader.peek()) in _PRINCIPAL
    if not (is_announced or reader.peek().is_atom(*_INTEGRALS)):
        return None
    return _or_opaque(
        _principal_value if is_announced or reader.peek().text in _PRINCIPAL else _integral,
        reader,
        True,
    )


def _principal_value(reader: Reader) -> Node:
    start = reader.peek().start
    reader.index += reader.peek().kind != "atom"
    integral = _integral(reader)
    if integral.op != "integral":
        raise Unfamiliar("a principal value needs limits", start)
    return Node("integral", integral.args, "principal")


def _integral(reader: Reader) -> Node:
    sign = reader.take()
    over_the_line = sign.sub and not sign.sup and spell(sign.sub) == r"\mathbb{R}"
    if sign.sup and not sign.sub:
        raise Unfamiliar("an integral needs both limits or none", sign.start)
    first = reader.index
    reader.integrals.append(None)
    with reader.context.binding(*reader.context.differentials):
        body = _integrand(reader)
    variable = reader.integrals.pop()
    if variable is None:
        is_abstract = body.ops & {"apply", "operator", "opaque"}
        is_elementary = not (sign.sub or sign.text == r"\oint" or is_abstract)
        error = ReadError if is_elementary and body.op != "symbol" else Unfamiliar
        raise error("the integral has no differential", sign.start)
    if not _is_plain_measure(reader, first, variable):
        raise Unfamiliar("this measure is not understood", sign.start)
    if variable.name.endswith("'"):
        body = _with_primed_name(body, variable.name)
    if over_the_line:
        infinity = constant("infinity")
        return Node("integral", (body, variable, Node("neg", (infinity,)), infinity))
    if sign.sub and sign.sup and sign.text != r"\oint":
        bounds = (reader.read(value_part(row), sign) for row in (sign.sub, sign.sup))
        return Node("integral", (body, variable, *bounds))
    if sign.sup:
        raise Unfamiliar("a closed integral has no limits", sign.start)
    if sign.sub or sign.text == r"\oint" or is_bold(variable.name):
        region = [read_set(reader, sign.sub, sign)] if sign.sub else []
        return Node("integral_over", (body, variable, *region), "closed" * (sign.text == r"\oint"))
    return Node("antiderivative", (body, variable))


def _is_plain_measure(reader: Reader, first: int, variable: Node) -> bool:
    r"""Not d^3 x, d\mu(x), dW_t, or the dr of a scalar product F \cdot dr."""
    row, start = reader.row, start_of(variable)
    if any(d.sup and letter.start == start for d, letter in reader.context.neighbours):
        return False
    at = next((i for i in range(first, reader.index) if row[i].start == start), None)
    if at is None:
        return True
    is_dotted = row[at - 2].is_atom(r"\cdot", r"\times") and reader.context.shows_vectors
    is_applied = bool(row[at + 1 :]) and row[at + 1].is_fence("()") and at > first + 1
    is_applied = is_applied and len(row[at + 1].rows[0]) == 1 and not row[at + 1].gap
    is_process = row[at].text in ("W", "B", "X", "M", "N") and spell(row[at].sub or ()) in tuple(
        "stu"
    )
    return not (is_dotted or is_applied or is_process)


def _with_primed_name(body: Node, name: str) -> Node:
    """Under dx' the prime is part of a name."""
    plain = name.rstrip("'")
    primed = Node("prime", (symbol(plain),), str(len(name) - len(plain)))
    return body.rewrite(
        lambda node: Node("symbol", (), name, node.span) if node == primed else node
    )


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
    return _or_opaque(_series, reader) if reader.peek().is_atom(r"\sum", r"\prod") else None


def _series(reader: Reader) -> Node:
    sign = reader.take()
    op = "sum" if sign.text == r"\sum" else "product"
    span = read_range(reader, sign)
    body = _operand(reader, span.variables, extends=op == "sum")
    if span.limits is None:
        return Node(f"{op}_over", (body, span.condition, *span.variables))
    for variable in reversed(span.variables):
        body = reader.spanning(sign.start, Node(op, (body, variable, *span.limits)))
    return body


def read_extremum(reader: Reader) -> Node | None:
    """Over one index, or of plain numbers over a range of one letter. Any other is left opaque."""
    context, word = reader.context, extremum_word(reader.peek())
    if word is None:
        return None
    first, doubts, integrals = reader.index, dict(context.doubts), list(reader.integrals)
    with suppress(ReadError):
        variable, condition = read_subscript(reader, reader.take())
        node = Node("extremum", (_operand(reader, (variable,)), variable, condition), word)
        entries = (n for n in node.args[0].walk() if n.op == "apply" and n.name.endswith("_"))
        if word in ("max", "min") and any(variable in entry.args for entry in entries):
            return node
        unknown = {part.name for part in node.walk() if part.op == "apply"}
        is_real = is_plain(node) and constant("i") not in node.walk() and "prime" not in node.ops
        is_real &= not context.shows_vectors
        if (
            is_real
            and variable.name in node.args[0].letters
            and unknown <= context.notation.functions
        ):
            return node
    reader.index, reader.integrals[:], context.doubts = first, integrals, doubts
    return None


def read_limit(reader: Reader) -> Node | None:
    return _or_opaque(_limit, reader) if reader.peek().is_atom(r"\lim") else None


def _limit(reader: Reader) -> Node:
    sign = reader.take()
    approach = read_approach(reader, sign.sub or (), sign)
    if approach is None or sign.sup:
        raise Unfamiliar(r"a limit needs a subscript such as x \to 0", sign.start)
    variable, point, side = approach
    return Node("limit", (_operand(reader, (variable,)), variable, point), side)


def _operand(reader: Reader, variables: Sequence[Node], extends: bool = True) -> Node:
    """The term after an operator, and the further terms in which its variable is still free."""

    names = [variable.name for variable in variables]

    def ends(factors: list[Node]) -> bool:
        operator = reader.peek(int(reader.peek().is_atom(*TIMES, "/")))
        is_operator = operator.is_atom(*OPERATORS) or extremum_word(operator)
        if is_operator or (reader.peek().is_atom(*TIMES) and not extends):
            return not _uses_next(reader, names, 0)
        divides = not extends and reader.peek().is_atom("/") and not _uses_next(reader, names, 0)
        return divides and not reader.context.choose("operand", True)

    with reader.context.binding(*names):
        terms = [reader.signed(lambda: reader.term(ends))]
        while extends and reader.peek().is_atom(*SIGNS) and _uses_later(reader, names):
            if not reader.context.choose("operand", True):
                break
            terms.append(reader.signed(lambda: reader.term(ends)))
        if extends and _is_a_last_number(reader) and reader.context.choose("last-number", False):
            terms.append(reader.signed(lambda: reader.term(ends)))
    return total(terms)


def _ranges_over(extremum: Item, names: list[str]) -> bool:
    sides = split(extremum.sub or (), *VERBS, ":")
    return any(full_name(item) in names for item in sides[len(sides) == 3][:1])


def _is_a_last_number(reader: Reader) -> bool:
    """As the 1 of a sum of 6k + 1, which authors often leave without brackets."""
    rest = reader.row[reader.index :]
    return len(rest) == 2 and rest[0].is_atom(*SIGNS) and rest[1].kind == "digits"


def _uses_later(reader: Reader, names: list[str]) -> bool:
    """Whether any term still to come has the variable, with no other operator on the way."""
    for skip, item in enumerate(reader.row[reader.index :], 1):
        if item.is_atom(*SIGNS) and _uses_next(reader, names, skip):
            return True
        if item.is_atom(*OPERATORS):
            break
    return False


def _uses_next(reader: Reader, names: list[str], skip: int) -> bool:
    """Whether the rest of the term mentions the variable before an operator binds it anew."""
    for item in reader.row[reader.index + skip :]:
        if item.is_atom(*SIGNS):
            return False
        rows = walk((item,))
        for part in (part for row in rows for part in row):
            if part.is_atom(*OPERATORS) and part.sub and full_name(part.sub[0]) in names:
                return False
            if extremum_word(part) and _ranges_over(part, names):
                return False
            if full_name(part) in names:
                return True
    return False
